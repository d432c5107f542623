"""Times Storm on a case that prepare.js wrote. Usage: storm.py FOLDER QUERY CAP [SETTING...]

Tries each setting, by default all that can finish, and prints the fastest as JSON. The setting "sound" is Storm's sound
mode with its own choice of methods. Building the model and checking it are timed apart.
"""

import json
import multiprocessing
import os
import statistics
import sys
import time
from pathlib import Path

import storm_queries
import stormpy

SETTINGS = [
    "topological",
    "value_iteration",
    "optimistic_value_iteration",
    "sound_value_iteration",
    "interval_iteration",
    "policy_iteration",
]
SHORT_SECONDS = 2
REPEATS = 3


def solve(question, setting, answer):
    model, query, to_acpc = question
    environment = stormpy.Environment()
    if setting == "sound":
        environment.solver().force_soundness = True
    else:
        environment.solver().min_max().method = getattr(stormpy.environments.MinMaxMethod, setting.upper())
    started = time.perf_counter()
    result = stormpy.model_checking(model, query, only_initial_states=True, environment=environment)
    seconds = time.perf_counter() - started
    (start,) = model.initial_states
    answer.send({"seconds": seconds, "value": to_acpc(result.get_value(start)), "setting": setting})


def attempt(question, setting, cap):
    """The result of one setting, with the value None if it is still running at the cap."""
    processes = multiprocessing.get_context("fork")
    receiver, sender = processes.Pipe(duplex=False)
    solver = processes.Process(target=solve, args=(question, setting, sender))
    solver.start()
    sender.close()
    result = receiver.recv() if receiver.poll(cap + 0.05) else {"seconds": cap, "value": None, "setting": setting}
    solver.kill()
    solver.join()
    return result


def main():
    folder, query, cap, *settings = sys.argv[1:]
    # Storm logs to standard output, where the answer goes.
    output = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    started = time.perf_counter()
    question = getattr(storm_queries, query)(Path(folder))
    build = time.perf_counter() - started
    first, *others = settings or SETTINGS
    best = attempt(question, first, float(cap))
    for setting in others:
        # A setting that is still running when the best so far had finished has lost.
        best = min(best, attempt(question, setting, best["seconds"]), key=lambda run: run["seconds"])
    if best["value"] is not None and best["seconds"] < SHORT_SECONDS:
        again = [attempt(question, best["setting"], float(cap)) for _ in range(REPEATS - 1)]
        best["seconds"] = statistics.median(run["seconds"] for run in [best, *again])
    print(json.dumps({**best, "build": build}), file=output, flush=True)


if __name__ == "__main__":
    main()
