"""A search for which aircraft goes first, and what to hurry within it.

These few large choices decide more than any polishing, but a plan that has been polished hides their worth: a fresh
one with better choices still looks worse. So they are settled first, among plans that are all equally rough.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hangar_planner.solver.compiled import NEVER, Array, Dice, Floats
from hangar_planner.solver.general import justify
from hangar_planner.solver.general.builder import build
from hangar_planner.solver.general.first_plans import work_back
from hangar_planner.solver.general.walk import energy, new_walk, restart
from hangar_planner.solver.job import Job
from hangar_planner.solver.methods import Method, squeezing_seconds
from hangar_planner.solver.network import DUTY, STATE, TIME, Network, new_choices
from hangar_planner.solver.race import ITERATION, Race
from hangar_planner.solver.solos import Solos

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


class _Turns(NamedTuple):
    """A block is one phase of one aircraft. A task's key is its block's turn, less weights times its traits."""

    turn: Floats
    as_alone: Array
    """For each block: whether it takes its order and crew sizes from its aircraft's plan alone."""
    weights: Floats
    """Of the way to the end, the resources' load and the length; and of the start and slack in the plan alone."""


class _Ranking:
    def __init__(self, job: Job, race: Race, dice: Dice, solos: Solos) -> None:
        self._job, self._race, self._solos = job, race, solos
        self._random, net = np.random.default_rng(int(dice[0])), job.net
        phases = [job.problem.phase_rank(task) or 0 for task in job.translation.graph.tasks]
        pairs = np.column_stack([net.aircraft, phases + [0] * (len(net.aircraft) - net.tasks)])
        blocks, block = np.unique(pairs, axis=0, return_inverse=True)
        self._owner, self._phase, self._block = blocks[:, 0].astype(int), blocks[:, 1], block.ravel()

        tail, lengths = np.zeros(len(pairs)), net.minutes[net.mode_at[:-1]]
        work_back(net, job.order, net.minutes[net.mode_at[1:] - 1], tail)
        traits = (-tail, _pressure(net, self._block), lengths, -solos.plan.start, -solos.slack)
        self._traits = np.array([trait - self._means(trait)[self._block] for trait in traits])
        assert race.best is not None
        self._middle = self._means(race.best.start)
        spans = [np.ptp(self._middle[self._owner == aircraft]) for aircraft in self._owner]
        self._stay = np.array(spans) + np.ptp(self._traits[0]) + 1
        self._walk = new_walk(net, job.back, dice, race.halt, detours=job.has_detours, change_cost=0)
        self._choices = new_choices(net)

    def run(self) -> Method:
        best, lowest, openings = None, np.inf, self._openings()
        while True:
            turns = next(openings, None) or self._changed(best)
            if (found := self._try(turns)) <= lowest:
                best, lowest = turns, found
            yield (0.5 + _SQUEEZES) * squeezing_seconds(self._job.net) / ITERATION + 0.3

    def _means(self, values: Array) -> Floats:
        return np.bincount(self._block, values) / np.bincount(self._block)

    def _openings(self) -> Iterator[_Turns]:
        """The turns of the best plan so far; then those of the plans alone, with ever more regard for priority."""
        net, alone = self._job.net, self._solos.plan
        weights, every = np.array([1.0, 0.3, 0.1, 1.0, 0.5]), np.ones(len(self._owner), bool)
        yield _Turns(self._middle, ~every, weights)
        yield _Turns(self._middle, every, weights)
        ends = np.zeros(len(net.due))
        np.maximum.at(ends, net.aircraft[: net.tasks], alone.end[: net.tasks])
        spare = (np.minimum(net.due, ends.max()) - ends).clip(0)
        turn = self._means(alone.start + 0.5 * self._solos.slack) + spare[self._owner]
        for regard in (0, 0.3, 1):
            yield _Turns(turn - regard * self._stay.mean() * np.log(net.priority + 0.01)[self._owner], every, weights)

    def _changed(self, turns: _Turns | None) -> _Turns:
        assert turns is not None
        random, (turn, as_alone, weights) = self._random, map(np.copy, turns)
        for _ in range(random.geometric(0.6)):
            # One phase changes alone, with those after it, with those before it, or with its whole aircraft.
            one, (roll, before, after) = random.integers(len(turn)), random.random(3)
            later = self._phase - self._phase[one]
            blocks = (
                (self._owner == self._owner[one]) & ((before < 0.55) | (later >= 0)) & ((after < 0.55) | (later <= 0))
            )
            if roll < 0.2:
                weights *= np.exp(random.normal(0, 0.6, len(weights)))
            elif roll < 0.35:
                as_alone[blocks] = not as_alone[one]
            else:
                turn[blocks] += self._stay[one] * random.normal() * random.choice((0.1, 0.3, 1))
        return _Turns(turn, as_alone, weights)

    def _try(self, turns: _Turns) -> float:
        walk, as_alone, weighted = self._walk, turns.as_alone[self._block], turns.weights[:, None] * self._traits
        self._choices.key[:] = turns.turn[self._block] - np.where(as_alone, weighted[3:].sum(0), weighted[:3].sum(0))
        self._choices.mode[:] = np.where(as_alone, self._solos.plan.mode, -1)
        build(self._job.net, walk.board, self._choices, walk.trial)
        restart(walk, walk.trial)
        justify.anneal(walk, _SQUEEZES, 0.0, False, True)
        self._race.offer(walk.best)
        return energy(walk, walk.best, False)


def ranking(job: Job, race: Race, dice: Dice, solos: Solos) -> Method:
    yield from solos.work(dice)
    yield from _Ranking(job, race, dice, solos).run()
