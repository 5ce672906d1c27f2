"""A search for which aircraft goes first, and what to hurry within it.

These few large choices decide more than any polishing, but a plan that has been polished hides their worth: a fresh
one with better choices still looks worse. So they are settled first, among plans that are all equally rough.
"""

from __future__ import annotations

import os
from dataclasses import replace

import numpy as np

from hangar_planner.solver.compiled import NEVER, Dice, Floats, ints
from hangar_planner.solver.general import justify
from hangar_planner.solver.general.builder import build, score
from hangar_planner.solver.general.first_plans import work_back
from hangar_planner.solver.job import Job
from hangar_planner.solver.methods import Method, squeezing_seconds
from hangar_planner.solver.network import BREACH, DUTY, STATE, Network, new_choices
from hangar_planner.solver.race import ITERATION, Race

R = eval(os.environ.get("R", "dict()"))


def _pressure(net: Network, block: np.ndarray) -> Floats:
    """For each node: how long the busiest of its resources needs for the work of the node's block."""
    node = np.repeat(np.arange(len(block)), np.diff(net.need_at))
    first = net.mode_at[node]
    size = np.maximum.reduceat(
        np.where(net.segments[:, 0] < NEVER, net.segments[:, DUTY], 1), net.segment_at[:-1]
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
    # Polishing will shorten every stay, so lateness that it will cure must not make one aircraft be given up here.
    grace = R.get("g", 0.08) * (net.due - net.arrival.astype(float)).clip(0)
    lenient = replace(net, due=ints(np.where(net.due < NEVER // 2, net.due + grace, net.due)))
    walk = justify.new_walk(lenient, job.back, dice, race.halt, detours=job.has_detours, change_cost=0)
    choices, squeezes = new_choices(net), R.get("sq", 1)
    while True:
        new_turns, new_weights = turns.copy(), weights.copy()
        for _ in range(random.geometric(0.6) if lowest < np.inf else 0):
            one, roll = random.integers(len(turns)), random.random()
            if roll < 0.25:
                new_weights *= np.exp(random.normal(0, 0.6, len(weights)))
            else:
                own = owner == owner[one]
                moved = own & (
                    blocks[:, 1] >= blocks[one, 1]
                    if roll < 0.45
                    else blocks[:, 1] <= blocks[one, 1]
                    if roll < 0.65
                    else roll < 0.85
                )
                moved[one] = True
                new_turns[moved] += stay[one] * random.normal() * random.choice((0.1, 0.3, 1))
        choices.key[:] = new_turns[block] - new_weights @ traits
        build(lenient, walk.board, choices, walk.trial)
        justify.restart(walk, walk.trial)
        justify.anneal(walk, squeezes, 0.0, False, True)
        energy = justify.energy(walk, walk.best, False)
        if energy <= lowest * (1 + R.get("t", 0.0) * random.exponential()):
            turns, weights, lowest = new_turns, new_weights, energy
            score(net, walk.board, walk.best, walk.best.cost[BREACH])
            race.offer(walk.best)
        yield (0.5 + squeezes) * squeezing_seconds(net) / ITERATION + 0.3
