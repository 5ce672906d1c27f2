"""Mends a plan by decoding it again in its old order, in which a task that has lost its place may wait.

If it takes the first free room at once, it takes the place of the next task, and so on down a busy resource until
everything has moved a little. If it waits until its time is nearly up, all between stay where they are, and only the
end of its phase gives way. But a long task leaves a hole that nothing fills. So which tasks wait, and for how long, is
searched for, by hill climbing.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from hangar_planner.solver.decoding.priority_rules import in_the_old_order, latest_starts
from hangar_planner.solver.decoding.profiles import ANY_MODE
from hangar_planner.solver.decoding.serial import ANY_BAY, decode, new_decoder
from hangar_planner.solver.decoding.shifting import as_late_as_possible
from hangar_planner.solver.instance.instance import slowest_minutes
from hangar_planner.solver.instance.solution import BREACH, copy_of, new_solution
from hangar_planner.solver.jit.arrays import UNSET, Array, Floats, Ints, filled, ints
from hangar_planner.solver.parameters import LARGE, PLACEMENTS_AN_ITERATION
from hangar_planner.solver.replanning.disturbance import Prices, price_of
from hangar_planner.solver.search.annealing.energy import (
    BREACH_WEIGHT,
    clock_time,
    energy_of,
    new_energy,
    working_clock,
    working_times,
)
from hangar_planner.solver.search.worker import Effort, Worker

_OPENINGS = 12
"""Tries that draw one rule for the whole plan, before the rules of single blocks are changed."""
_LONG = (0.3, 30.0)
"""Typical. The range of the length from which a task does not wait."""
_OPENINGS_FOR_BAYS = 4
"""One in so many also gives out the bays afresh."""
_HEAD_STARTS = (1.0, 50.0)
"""Typical. From passing a neighbour in the list to passing a whole phase."""
_OVERSHOOT = 0.4
"""Shares are drawn this far beyond their range and then clipped, as all or nothing is mostly best."""
_LAST_TASKS = 3
"""On average, those that count as ending a block."""
_OTHER_MODES = 0.3
_ODDS = {
    "block's rule": 0.25,
    "aircraft's rule": 0.1,
    "head start": 0.12,
    "bays": 0.03,
    "last tasks fill holes": 0.2,
    "last tasks": 0.15,
    "the task itself": 0.15,
}
_SLOPE = 0.5
"""Of the price of lateness, for lateness in working time, which has no cliffs."""


@dataclass(frozen=True)
class _Policy:
    """For each node, but for the bays."""

    yielding: Floats
    """The share of its slack by which it claims its place late, so that more urgent work may take it."""
    waiting: Floats
    """The share of the time until its latest start that it waits for, once it has lost its place."""
    head_start: Floats
    is_anchored: Array
    """Otherwise it goes to the first free room even if its place is free, and so can fill a hole."""
    mode: Ints
    bay: Ints


class Postponing:
    """`best` is the solution with the lowest price so far, counting a little for lateness in working time."""

    def __init__(self, worker: Worker, prices: Prices) -> None:
        prepared = self._prepared = worker.prepared
        instance = self._instance = prepared.instance
        self._random = worker.random
        self._prices = prices
        self._decoder = new_decoder(instance)
        self._choices = next(in_the_old_order(instance, prepared.order, prices.old))
        self._old_key = self._choices.key.copy()
        self._old_anchor = self._choices.anchor.copy()
        self._block = np.concatenate([prepared.blocks.of, np.full(len(self._old_key) - instance.task_count, -1)])
        self._clock = working_clock(prepared)
        self._slack, self._time_left = self._room_to_move()
        self._energy = new_energy(
            self._clock,
            len(instance.due),
            working_lateness=_SLOPE * prices.lateness,
            margin=LARGE.margin * prepared.typical_minutes,
            softness=LARGE.block_softness * prepared.typical_minutes,
        )
        nothing = np.zeros(len(self._old_key))
        self._policy = _Policy(
            nothing, nothing, nothing, nothing == 0, self._choices.mode.copy(), self._choices.bay.copy()
        )
        self._trial = new_solution(instance)
        self.best = copy_of(prepared.first)
        self._lowest = np.inf
        self._tries = 0

    def _room_to_move(self) -> tuple[Floats, Floats]:
        """How much later each node could start: if all kept their order, and if only the links of its block counted.

        It also moves each new task up the order, to where it would not yet make its block end later.
        """
        prepared, instance, old = self._prepared, self._instance, copy_of(self._prices.old)
        is_new = old.start == UNSET
        block_end = self._ends_of(self._block, len(prepared.blocks.size) + 1)
        completion = self._ends_of(instance.aircraft, len(instance.due))
        deadlines = np.maximum(completion, np.minimum(instance.due, completion.max()))
        old.start[is_new], old.end[is_new] = prepared.first.start[is_new], prepared.first.end[is_new]
        late = as_late_as_possible(prepared, prepared.scope, self._decoder, old, deadlines)
        ends = working_times(self._clock, block_end)[self._block]
        minutes = instance.minutes[old.mode]
        latest = clock_time(self._clock, latest_starts(instance, prepared.order, minutes, ends, within=self._block))
        time_left = (latest - self._old_key).clip(0)
        at_first_room = np.minimum(self._old_key, old.start)
        in_time = np.minimum(at_first_room, latest)
        self._old_key[is_new] = in_time[is_new]
        time_left[is_new] = (at_first_room - in_time)[is_new]
        return (late.start - old.start).clip(0).astype(np.float64), time_left

    def _ends_of(self, part: Ints, parts: int) -> Ints:
        """When each part ended in the old plan. One that is all new ends as in the first solution."""
        old_end, first_end = filled(parts, UNSET), filled(parts)
        np.maximum.at(old_end, part, self._prices.old.end)
        np.maximum.at(first_end, part, self._prepared.first.end)
        return ints(np.where(old_end == UNSET, first_end, old_end))

    def try_once(self) -> Effort:
        """Changes the policy at random, and keeps that if it is no worse."""
        self._tries += 1
        policy = self._opening() if self._tries <= _OPENINGS else self._changed()
        choices, trial = self._choices, self._trial
        choices.key[:] = self._old_key + policy.yielding * self._slack - policy.head_start
        choices.second_key[:] = self._old_key + policy.waiting * self._time_left - policy.head_start
        choices.anchor[:] = np.where(policy.is_anchored, self._old_anchor, self._instance.pin)
        choices.mode[:] = policy.mode
        choices.bay[:] = policy.bay
        decode(self._prepared.scope, self._decoder, choices, trial)
        value = BREACH_WEIGHT * trial.cost[BREACH] + price_of(self._prices, trial)
        value += energy_of(self._prepared.scope, self._energy, trial)
        gained = value < self._lowest
        if value <= self._lowest:
            self._lowest, self._policy = value, policy
            self.best, self._trial = trial, self.best
        placements = self._decoder.timetable.placements
        effort = Effort("postponing", int(placements[0]) / PLACEMENTS_AN_ITERATION, gains=int(gained))
        placements[0] = 0
        return effort

    def _share(self) -> float:
        """From 0 to 1, and often exactly one of those."""
        return float(np.clip(self._random.uniform(-_OVERSHOOT, 1 + _OVERSHOOT), 0, 1))

    def _typical_times(self, limits: tuple[float, float]) -> float:
        return float(self._prepared.typical_minutes * np.exp(self._random.uniform(*np.log(limits))))

    def _opening(self) -> _Policy:
        policy = self._with_rule(np.ones(len(self._old_key), bool))
        if self._tries % _OPENINGS_FOR_BAYS == 0:
            return replace(policy, bay=self._other_bays())
        return policy

    def _with_rule(self, among: Array) -> _Policy:
        """Short tasks wait and long ones do not, by a limit that is drawn at random."""
        is_short = slowest_minutes(self._instance) < self._typical_times(_LONG)
        waiting = is_short * max(self._share(), self._share())
        return replace(
            self._policy,
            waiting=np.where(among, waiting, self._policy.waiting),
            yielding=np.where(among, self._share(), self._policy.yielding),
        )

    def _other_bays(self) -> Ints:
        """Each aircraft keeps its old bay, or takes whichever is free first."""
        old = self._prices.old.bay
        return ints(np.where(self._random.random(len(old)) < 0.5, ANY_BAY, old))

    def _changed(self) -> _Policy:
        """The policy with one change to the block of some task that has moved."""
        random, policy, best, instance = self._random, self._policy, self.best, self._instance
        moved = np.flatnonzero((best.start != self._prices.old.start)[: instance.task_count])
        if not len(moved):
            return policy
        # Early changes cause the later ones, so they are picked more often.
        moved = moved[np.argsort(best.start[moved], kind="stable")]
        task = moved[int(len(moved) * random.random() ** 2)]
        in_block = self._block == self._block[task]
        last = np.flatnonzero(in_block)
        last = last[np.argsort(-best.end[last], kind="stable")][: random.geometric(1 / _LAST_TASKS)]
        match random.choice(list(_ODDS), p=list(_ODDS.values())):
            case "block's rule":
                return self._with_rule(in_block)
            case "aircraft's rule":
                return self._with_rule(instance.aircraft == instance.aircraft[task])
            case "head start":
                shift = self._typical_times(_HEAD_STARTS) * random.choice((-1, 1))
                return replace(policy, head_start=policy.head_start + shift * in_block)
            case "bays":
                return replace(policy, bay=self._other_bays())
            case "last tasks fill holes":
                is_anchored = policy.is_anchored.copy()
                is_anchored[last] = not is_anchored[last[0]]
                return replace(policy, is_anchored=is_anchored)
            case "last tasks":
                return self._with_other_choices(last)
            case _:
                return self._with_other_choices(np.array([task]))

    def _with_other_choices(self, tasks: Array) -> _Policy:
        """These tasks wait for another time, and some take another crew size."""
        waiting, mode, mode_at = self._policy.waiting.copy(), self._policy.mode.copy(), self._instance.mode_at
        for task in tasks:
            waiting[task] = self._share()
            if self._random.random() < _OTHER_MODES:
                mode[task] = self._random.choice([ANY_MODE, *range(mode_at[task], mode_at[task + 1])])
        return replace(self._policy, waiting=waiting, mode=mode)
