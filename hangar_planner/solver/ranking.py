"""A search for which aircraft goes first, and what to hurry within it.

These few large choices decide more than any polishing, but a plan that has been polished hides their worth: a fresh
one with better choices still looks worse. So they are settled first, among plans that are all equally rough.
"""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.compiled import NEVER, Dice, Floats
from hangar_planner.solver.general import justify
from hangar_planner.solver.general.builder import build
from hangar_planner.solver.general.first_plans import work_back
from hangar_planner.solver.general.walk import energy, new_walk, restart
from hangar_planner.solver.job import Job
from hangar_planner.solver.methods import Method, squeezing_seconds
from hangar_planner.solver.network import DUTY, STATE, TIME, Network, new_choices
from hangar_planner.solver.race import ITERATION, Race

_SQUEEZES = 2


def _pressure(net: Network, block: np.ndarray) -> Floats:
    """For each node: how long the busiest of its resources needs for the work of the node's block."""
    node = np.repeat(np.arange(len(block)), np.diff(net.need_at))
    first = net.mode_at[node]
    size = np.maximum.reduceat(
        np.where(net.segments[:, TIME] < NEVER, net.segments[:, DUTY], 1), net.segment_at[:-1]
    ).clip(1)
    work = (net.amount + net.per_crew * net.crews[first]) * (net.minutes[first] / size[net.resource])
    _, pair = np.unique(block[node] * len(net.kind) + net.resource, return_inverse=True)
    pressure = np.zeros(len(block))
    np.maximum.at(pressure, node, np.bincount(pair, work * (net.kind[net.resource] != STATE))[pair])
    return pressure


def ranking(job: Job, race: Race, dice: Dice) -> Method:
    """A task's key is its block's turn, less weights times its way to the end, its resources' load and its length.
    A block is one phase of one aircraft."""
    net, random, tasks = job.net, np.random.default_rng(int(dice[0])), job.translation.graph.tasks
    phases = [job.problem.phase_rank(task) or 0 for task in tasks] + [0] * (len(net.aircraft) - net.tasks)
    blocks, block = np.unique(np.column_stack([net.aircraft, phases]), axis=0, return_inverse=True)
    owner, block = blocks[:, 0].astype(int), block.ravel()
    quickest, tail = net.minutes[net.mode_at[1:] - 1], np.zeros(len(block))
    work_back(net, job.order, quickest, tail)
    traits = np.array([-tail, _pressure(net, block), net.minutes[net.mode_at[:-1]]])
    traits -= np.array([np.bincount(block, trait) / np.bincount(block) for trait in traits])[:, block]

    assert race.best is not None
    middle = np.bincount(block, race.best.start) / np.bincount(block)
    stay = np.array([np.ptp(middle[owner == aircraft]) for aircraft in owner]) + np.ptp(traits[0]) + 1
    turns, weights, lowest = middle, np.array([1.0, 0.3, 0.1]), np.inf
    walk = new_walk(net, job.back, dice, race.halt, detours=job.has_detours, change_cost=0)
    choices = new_choices(net)
    while True:
        new_turns, new_weights = turns.copy(), weights.copy()
        for _ in range(random.geometric(0.6) if lowest < np.inf else 0):
            one = random.integers(len(turns))
            if random.random() < 0.25:
                new_weights *= np.exp(random.normal(0, 0.6, len(weights)))
            else:
                # One phase moves alone, with those after it, with those before it, or with its whole aircraft.
                phase, before, after = blocks[:, 1] - blocks[one, 1], random.random() < 0.55, random.random() < 0.55
                moved = (owner == owner[one]) & (before | (phase >= 0)) & (after | (phase <= 0))
                new_turns[moved] += stay[one] * random.normal() * random.choice((0.1, 0.3, 1))
        choices.key[:] = new_turns[block] - new_weights @ traits
        build(net, walk.board, choices, walk.trial)
        restart(walk, walk.trial)
        justify.anneal(walk, _SQUEEZES, 0.0, False, True)
        race.offer(walk.best)
        if (found := energy(walk, walk.best, False)) <= lowest:
            turns, weights, lowest = new_turns, new_weights, found
        yield (0.5 + _SQUEEZES) * squeezing_seconds(net) / ITERATION + 0.3
