"""Builds PRISM programs with Storm. Reads a JSON list of {file, constants?, whole?, drn?}, and prints the models."""

import json
import sys

import stormpy
import stormpy.io


def build(job):
    program = stormpy.parse_prism_program(job["file"])
    if job.get("constants"):
        program = stormpy.instantiate_constants(program, job["constants"])[0]
    options = stormpy.BuilderOptions(build_full=True)
    options.set_build_state_valuations(job.get("whole", False) or "drn" in job)
    return stormpy.build_model(program, options=options)


def reward(rewards, state, row):
    of_state = rewards.state_rewards[state] if rewards.has_state_rewards else 0
    return of_state + (rewards.state_action_rewards[row] if rewards.has_state_action_rewards else 0)


def describe(model, state):
    matrix = model.transition_matrix
    choices = [
        {
            "rewards": {name: reward(rewards, state, row) for name, rewards in model.reward_models.items()},
            "outcomes": [[entry.column, entry.value] for entry in matrix.get_row(row)],
        }
        for row in range(matrix.get_row_group_start(state), matrix.get_row_group_end(state))
    ]
    values = json.loads(str(model.state_valuations.to_json(state)))
    return {"values": values, "labels": sorted(model.labeling.get_labels_of_state(state)), "choices": choices}


def examine(job):
    try:
        model = build(job)
    except Exception as error:
        return {"error": str(error)}
    if "drn" in job:
        stormpy.io.export_to_drn(model, job["drn"])
    found = {"states": model.nr_states, "choices": model.nr_choices, "transitions": model.nr_transitions}
    if job.get("whole"):
        found["whole"] = [describe(model, state) for state in range(model.nr_states)]
    return found


# Storm logs to standard output, so the answer is the last line.
print("\n" + json.dumps([examine(job) for job in json.load(sys.stdin)]))
