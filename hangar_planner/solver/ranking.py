"""A search for which aircraft goes first, and what to hurry within it.

These few large choices decide more than any polishing, but a plan that has been polished hides their worth: a fresh
one with better choices still looks worse. So they are settled first, among plans that are all equally rough.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hangar_planner.solver.compiled import Array, Dice, Floats
from hangar_planner.solver.general import justify
from hangar_planner.solver.general.builder import build
from hangar_planner.solver.general.first_plans import work_back
from hangar_planner.solver.general.walk import LATENESS_WEIGHT, energy, new_walk, restart
from hangar_planner.solver.job import Job
from hangar_planner.solver.methods import Method, squeezing_seconds
from hangar_planner.solver.network import new_choices, stays
from hangar_planner.solver.race import ITERATION, Race
from hangar_planner.solver.solos import Solos

_SQUEEZES = 2
_ROUGHNESS = 0.3
"""The share of its stay by which an aircraft may be late in a rough plan, and still be on time once that is polished.

Counting that lateness would starve the less important aircraft for the sake of others that need no help.
"""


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
        blocks = job.blocks
        self._owner, self._phase, self._block, self._means = blocks.owner, blocks.phase, blocks.of, blocks.means
        tail, lengths = np.zeros(len(blocks.of)), net.minutes[net.mode_at[:-1]]
        work_back(net, job.order, net.minutes[net.mode_at[1:] - 1], tail)
        traits = (-tail, blocks.pressure, lengths, -solos.plan.start, -solos.slack)
        self._traits = np.array([trait - self._means(trait)[self._block] for trait in traits])
        assert race.best is not None
        self._middle = self._means(race.best.start)
        spans = [np.ptp(self._middle[self._owner == aircraft]) for aircraft in self._owner]
        self._stay = np.array(spans) + np.ptp(self._traits[0]) + 1
        self._walk = new_walk(net, job.back, dice, race.halt, detours=job.has_detours, change_cost=0)
        self._choices, self._lean = new_choices(net), blocks.lean_modes()
        first, last = stays(net, solos.plan)
        self._allowance = _ROUGHNESS * (last - first)

    def run(self) -> Method:
        best, lowest, openings = None, np.inf, self._openings()
        while True:
            turns = next(openings, None) or self._changed(best)
            if (found := self._try(turns)) <= lowest:
                best, lowest = turns, found
                self._race.offer(self._walk.best)
            yield (0.5 + _SQUEEZES) * squeezing_seconds(self._job.net) / ITERATION + 0.3

    def _openings(self) -> Iterator[_Turns]:
        """The turns of the best plan so far; then those of the plans alone, with ever more regard for priority."""
        net, alone = self._job.net, self._solos.plan
        weights, every = np.array([1.0, 0.3, 0.1, 1.0, 0.5]), np.ones(len(self._owner), bool)
        yield _Turns(self._middle, ~every, weights)
        yield _Turns(self._middle, every, weights)
        ends = stays(net, alone)[1]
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
        self._choices.mode[:] = np.where(as_alone, self._solos.plan.mode, self._lean)
        build(self._job.net, walk.board, self._choices, walk.trial)
        restart(walk, walk.trial)
        justify.anneal(walk, _SQUEEZES, 0.0, False, True)
        net = self._job.net
        forgiven = (stays(net, walk.best)[1] - net.due).clip(0, self._allowance)
        return energy(walk, walk.best, False) - LATENESS_WEIGHT * float(net.priority @ forgiven)


def ranking(job: Job, race: Race, dice: Dice, solos: Solos) -> Method:
    yield from solos.work(dice)
    yield from _Ranking(job, race, dice, solos).run()
