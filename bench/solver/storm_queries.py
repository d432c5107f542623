"""A benchmark case as a question for Storm. Each returns the model, the property, and what makes its answer an ACPC."""

import json

import numpy as np
import stormpy

STATES_PER_BATCH = 50_000


def read_product(folder):
    indices = ("choiceStart", "outcomeStart", "outcomeState")
    choice_start, outcome_start, target = (np.fromfile(folder / name, np.uint32).astype(np.int64) for name in indices)
    cost, probability = (np.fromfile(folder / name) for name in ("choiceCost", "outcomeProbability"))
    return choice_start, outcome_start, target, probability, cost


def with_loops(choice_start, outcome_start, target, probability, reward, loop_reward):
    """Storm wants a choice in every state, so each dead end gets a loop."""
    empty = np.diff(choice_start) == 0
    stuck = np.flatnonzero(empty)
    first_choice = choice_start[stuck]
    first_outcome = outcome_start[first_choice]
    return (
        np.append(0, np.cumsum(np.diff(choice_start) + empty)),
        np.append(0, np.cumsum(np.insert(np.diff(outcome_start), first_choice, 1))),
        np.insert(target, first_outcome, stuck),
        np.insert(probability, first_outcome, 1),
        np.insert(reward, first_choice, loop_reward),
    )


def build_model(choice_start, outcome_start, target, probability, reward, labelled):
    states = len(choice_start) - 1
    builder = stormpy.datastructures.SparseMatrixBuilder[float](len(reward), states, 0, False, True, states)
    for first in range(0, states, STATES_PER_BATCH):
        groups = choice_start[first : first + STATES_PER_BATCH + 1]
        starts = outcome_start[groups[0] : groups[-1] + 1]
        rows = np.repeat(np.arange(groups[0], groups[-1]), np.diff(starts))
        order = starts[0] + np.argsort(rows * states + target[starts[0] : starts[-1]], kind="stable")
        batch = (rows, target[order], probability[order], groups[:-1])
        builder.add_next_values(*(array.tolist() for array in batch))
    labels = stormpy.models.StateLabeling(states)
    for name, state in labelled.items():
        labels.add_label(name)
        labels.add_label_to_state(name, state)
    rewards = {"cost": stormpy.models.SparseRewardModel[float](optional_state_action_reward_vector=reward.tolist())}
    components = stormpy.models.SparseModelComponents[float](builder.build(), labels, rewards)
    return stormpy.models.SparseMdp[float](components)


def cycle(folder):
    """The cost from the pickup pair to a new state, the goal, which takes every step into that pair."""
    choice_start, outcome_start, target, probability, cost = read_product(folder)
    pickup = int((folder / "pickup").read_text())
    goal = len(choice_start) - 1
    target[target == pickup] = goal
    rows = with_loops(np.append(choice_start, choice_start[-1]), outcome_start, target, probability, cost, 1)
    return build_model(*rows, {"init": pickup, "goal": goal}), stormpy.parse_property('Rmin=? [F "goal"]'), float


def average(folder):
    """A long-run average over steps of one length: a longer step may be repeated, so that its mean length is right.

    With durations that is the least cost for each unit of time. Otherwise it is the most cycles for each unit of cost.
    """
    choice_start, outcome_start, target, probability, cost = read_product(folder)
    first = outcome_start[:-1]
    is_timed = (folder / "choiceDuration").exists()
    length = np.fromfile(folder / "choiceDuration") if is_timed else cost
    gained = cost if is_timed else np.add.reduceat(probability * np.fromfile(folder / "endsCycle", np.uint8), first)
    rate, moving = gained / length, length.min() / length
    owner = np.repeat(np.arange(len(choice_start) - 1), np.diff(choice_start))
    slow = moving < 1
    probability = np.insert(probability * np.repeat(moving, np.diff(outcome_start)), first[slow], 1 - moving[slow])
    target = np.insert(target, first[slow], owner[slow])
    outcome_start = outcome_start + np.append(0, np.cumsum(slow))
    rows = with_loops(choice_start, outcome_start, target, probability, rate, rate.max() if is_timed else 0)
    query = stormpy.parse_property("Rmin=? [LRA]" if is_timed else "Rmax=? [LRA]")
    return build_model(*rows, {"init": 0}), query, float if is_timed else lambda cycles: 1 / cycles


def program(folder):
    """The mission's own PRISM program, built only as far as the property needs."""
    model = json.loads((folder / "mission.json").read_text())["model"]
    constants = ",".join(f"{name}={value}" for name, value in model["constants"].items())
    parsed = stormpy.instantiate_constants(stormpy.parse_prism_program(model["file"]), constants)[0]
    goal, cost = model["restart"], model["cost"]
    operator = f'R{{"{cost}"}}' if parsed.has_reward_model(cost) else "T"
    target = f'"{goal}"' if goal.isidentifier() else goal
    properties = stormpy.parse_properties(f"{operator}min=? [F {target}]", parsed)
    return stormpy.build_model(parsed, properties), properties[0], float
