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
from hangar_planner.solver.decoding.serial import ANY_BAY, decode, evaluate, new_decoder
from hangar_planner.solver.decoding.shifting import as_late_as_possible
from hangar_planner.solver.instance.instance import slowest_minutes
from hangar_planner.solver.instance.solution import BREACH, copy_of, new_solution
from hangar_planner.solver.jit.arrays import UNSET, Array, Floats, Ints, ints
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
_ODDS = {"rule": 0.35, "tasks": 0.3, "pull": 0.2, "ahead": 0.13, "bays": 0.02}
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
        """How much later each node could start: if all kept their order, and if only the links of its block counted."""
        prepared, instance, old = self._prepared, self._instance, copy_of(self._prices.old)
        is_new = old.start == UNSET
        old.start[is_new], old.end[is_new] = prepared.first.start[is_new], prepared.first.end[is_new]
        evaluate(prepared.scope, old, 0.0)
        deadlines = np.maximum(old.completion, np.minimum(instance.due, old.completion.max()))
        late = as_late_as_possible(prepared, prepared.scope, self._decoder, old, deadlines)
        block_end = np.zeros(len(prepared.blocks.size) + 1, np.int64)
        np.maximum.at(block_end, self._block, old.end)
        ends = working_times(self._clock, block_end)[self._block]
        minutes = instance.minutes[old.mode]
        latest = clock_time(self._clock, latest_starts(instance, prepared.order, minutes, ends, within=self._block))
        self._old_key[is_new] = np.minimum(self._old_key, old.start)[is_new]
        return (late.start - old.start).clip(0).astype(np.float64), (latest - self._old_key).clip(0)

    def try_once(self) -> Effort:
        """Changes the policy at random, and keeps that if it is no worse."""
        self._tries += 1
        everything = np.ones(len(self._old_key), bool)
        policy = self._with_rule(everything) if self._tries <= _OPENINGS else self._changed()
        choices, trial = self._choices, self._trial
        choices.key[:] = self._old_key + policy.yielding * self._slack - policy.head_start
        choices.second_key[:] = self._old_key + policy.waiting * self._time_left - policy.head_start
        choices.anchor[:] = np.where(policy.is_anchored, self._old_anchor, self._instance.pin)
        choices.mode[:] = policy.mode
        choices.bay[:] = policy.bay
        decode(self._prepared.scope, self._decoder, choices, trial)
        value = BREACH_WEIGHT * trial.cost[BREACH] + price_of(
            self._prices, trial.start, trial.mode, trial.bay, trial.cost
        )
        value += energy_of(self._prepared.scope, self._energy, trial)
        gained = value < self._lowest
        if value <= self._lowest:
            self._lowest, self._policy = value, policy
            self.best, self._trial = trial, self.best
        placements = self._decoder.timetable.placements
        effort = Effort("postponing", int(placements[0]) / PLACEMENTS_AN_ITERATION, gains=int(gained))
        placements[0] = 0
        return effort

    def _with_rule(self, among: Array) -> _Policy:
        """Short tasks wait and long ones do not, by a limit that is drawn at random."""
        random, policy = self._random, self._policy
        long = self._prepared.typical_minutes * np.exp(random.uniform(*np.log(_LONG)))
        waiting = (slowest_minutes(self._instance) < long) * min(1.0, random.uniform(0.5, 1.3))
        yielding = np.clip(random.uniform(-0.3, 1.3), 0, 1)
        return replace(
            policy,
            waiting=np.where(among, waiting, policy.waiting),
            yielding=np.where(among, yielding, policy.yielding),
        )

    def _changed(self) -> _Policy:
        random, policy, best, instance = self._random, self._policy, self.best, self._instance
        tasks = instance.task_count
        moved = np.flatnonzero(best.start[:tasks] != self._prices.old.start[:tasks])
        if not len(moved):
            return policy
        # Early changes cause the later ones, so they are picked more often.
        moved = moved[np.argsort(best.start[moved], kind="stable")]
        task = moved[int(len(moved) * random.random() ** 2)]
        in_block = self._block == self._block[task]
        kind = random.choice(list(_ODDS), p=list(_ODDS.values()))
        if kind == "rule":
            return self._with_rule(in_block if random.random() < 0.7 else instance.aircraft == instance.aircraft[task])
        if kind == "ahead":
            shift = self._prepared.typical_minutes * np.exp(random.uniform(0, 4)) * random.choice((-1, 1))
            return replace(policy, head_start=policy.head_start + shift * in_block)
        if kind == "bays":
            return replace(
                policy, bay=ints(np.where(random.random(len(policy.bay)) < 0.5, ANY_BAY, self._prices.old.bay))
            )
        last = np.flatnonzero(in_block)
        last = last[np.argsort(-best.end[last], kind="stable")][: random.geometric(0.25)]
        if kind == "pull":
            is_anchored = policy.is_anchored.copy()
            is_anchored[last] = random.random() < 0.2
            return replace(policy, is_anchored=is_anchored)
        waiting, mode = policy.waiting.copy(), policy.mode.copy()
        for one in last[:3] if random.random() < 0.5 else [task]:
            waiting[one] = np.clip(random.uniform(-0.5, 1.3), 0, 1)
            if random.random() < 0.3:
                mode[one] = random.choice([ANY_MODE, *range(instance.mode_at[one], instance.mode_at[one + 1])])
        return replace(policy, waiting=waiting, mode=mode)
