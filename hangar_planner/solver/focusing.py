"""A search for large problems: improves one aircraft or phase at a time, then fits it back into the whole plan."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from hangar_planner.solver import bays
from hangar_planner.solver.compiled import Array, Dice, Ints, ints
from hangar_planner.solver.general import justify
from hangar_planner.solver.general.builder import build, copy_draft
from hangar_planner.solver.general.parts import Part, book_all, cut_out
from hangar_planner.solver.general.walk import new_walk, restart
from hangar_planner.solver.job import Job
from hangar_planner.solver.methods import Method, slice_of, squeezing_seconds
from hangar_planner.solver.network import (
    BREACH,
    LATENESS,
    SECOND,
    Draft,
    Network,
    mirrored,
    new_board,
    new_choices,
    new_draft,
    stays,
)
from hangar_planner.solver.race import ITERATION, Race
from hangar_planner.solver.shifting import as_late_as_possible

_HOPE = 6
"""How many times its own gain one aircraft may at first cost the others."""


def _following(net: Network, plan: Draft, tasks: Array) -> Array:
    """A mask of the nodes that come after these tasks on their aircraft."""
    later: Array = (net.aircraft == net.aircraft[tasks[0]]) & (plan.start >= plan.end[tasks].max())
    later[tasks] = False
    return later


def improve(job: Job, race: Race, dice: Dice, part: Part, iterations: float) -> Generator[float, None, Ints]:
    """Shortens the part's draft, and returns each task's slack in it."""
    net = part.net
    walk = new_walk(
        net, mirrored(net), dice, race.halt, detours=job.has_detours, change_cost=0, crew_cost=job.crew_cost
    )
    walk.choices.key[:], walk.choices.mode[:] = part.draft.start, part.draft.mode
    walk.choices.append[0] = job.has_detours
    build(net, walk.board, walk.choices, part.draft)
    restart(walk, part.draft)
    justify.anneal(walk, 2, 0.0, False, True)
    rounds, cost = slice_of(squeezing_seconds(net), iterations / 4)
    slices = max(1, round(iterations / cost))
    for turn in range(slices):
        justify.anneal(walk, rounds, job.usual_minutes * 0.05 * (1 - turn / slices), False, False)
        yield cost
    # Of two equally good plans, the later is the more different one.
    if walk.current.cost[SECOND] > walk.best.cost[SECOND] or walk.current.cost[BREACH]:
        restart(walk, walk.best)
    justify.anneal(walk, 1, 0.0, False, True)
    copy_draft(walk.current, part.draft)
    return walk.slack


class _Focus:
    """`alone` holds the ends that the aircraft could hope for with the hangar to themselves."""

    def __init__(self, job: Job, race: Race, dice: Dice, alone: Array) -> None:
        self._job, self._race, self._dice, self._alone = job, race, dice, alone
        self._random = np.random.default_rng(int(dice[0]))
        self._walk = new_walk(job.net, job.back, dice, race.halt, detours=job.has_detours, change_cost=0)
        self._board = new_board(job.net)
        self._owners = job.net.aircraft[[part[0] for part in job.parts]]
        self._promise = np.sqrt([len(part) for part in job.parts])
        self._whole = squeezing_seconds(job.net) / ITERATION

    def run(self) -> Method:
        job, race, net, whole = self._job, self._race, self._job.net, self._whole
        while True:
            plan = race.best
            assert plan is not None
            if plan.cost[BREACH]:
                yield whole
                continue
            ends = stays(net, plan)[1]
            tasks = self._promising_part(ends)
            owner = net.aircraft[tasks[0]]
            giving_way = (ends > ends[owner]) | (net.priority < net.priority[owner])
            ignored = giving_way & (self._random.random(len(ends)) < 0.7) & (self._random.random() < 0.5)
            if job.holds and self._random.random() < 0.7:  # a gain that leaves the others alone is worth more
                giving_way = ignored = np.zeros(len(ends), bool)
            spread = self._spread(plan, tasks, giving_way)
            part = self._cut(spread, tasks, ignored)
            yield whole + 4
            # Long enough to be worth the cutting, and short enough that every part gets its turns.
            worth = max(80 * squeezing_seconds(part.net) / ITERATION, 4 * whole)
            yield from improve(job, race, self._dice, part, worth * self._random.uniform(0.3, 1.7))
            latest = race.best
            assert latest is not None
            self._merge(part, spread if latest is plan else self._spread(latest, tasks, giving_way), ignored)
            yield 3 * whole
            if ignored.any():
                end = max(net.due[owner], stays(net, self._walk.best)[1][owner])
                yield from self._make_amends(net.priority[owner] * (ends[owner] - end))

    def _promising_part(self, ends: Array) -> Array:
        """More often one of an aircraft that is late or last, and of one that would be much less late alone."""
        net = self._job.net
        late = np.where(ends > net.due, net.priority / max(1e-9, net.priority.max()), 0)
        stake = late + 0.15 + 0.3 * (ends == ends.max())
        regret = net.priority * (ends - np.maximum(net.due, self._alone)).clip(0)
        odds = self._promise * (stake / stake.sum() + regret / max(1e-9, regret.sum()))[self._owners]
        return self._job.parts[self._random.choice(len(odds), p=odds / odds.sum())]

    def _make_amends(self, gain: float) -> Method:
        """The aircraft that were ignored come out of a merge rough. They are polished while the gain may yet pay."""
        race, walk, hope = self._race, self._walk, _HOPE * gain
        while race.best is not None and 0 < walk.best.cost[LATENESS] - race.best.cost[LATENESS] < hope:
            for _ in range(10):
                justify.anneal(walk, 1, 0.0, self._job.holds, False)
                yield self._whole
            race.offer(walk.best)
            hope *= 0.93

    def _spread(self, plan: Draft, tasks: Array, giving_way: Array) -> Draft:
        """The plan with all that comes after the part, or matters less, pushed as late as costs nothing."""
        plan = replace(plan, bay=bays.roomiest(self._job.net, plan, self._job.net.aircraft[tasks[0]]))
        net, late = self._job.net, as_late_as_possible(self._job, self._board, plan)
        pushed = giving_way[net.aircraft] | _following(net, plan, tasks)
        pushed[tasks], pushed[net.tasks :] = False, False
        choices, spread = new_choices(net), new_draft(net)
        choices.key[:], choices.mode[:], choices.bay[:] = late.start, plan.mode, plan.bay
        choices.floor[:], choices.append[0] = (
            np.where(pushed, np.maximum(late.start, net.release), net.release),
            self._job.has_detours,
        )
        kept = (plan.start == net.old_start) & ~pushed
        choices.home[kept] = plan.start[kept]
        build(net, self._board, choices, spread)
        return plan if spread.cost[BREACH] else spread

    def _cut(self, plan: Draft, tasks: Array, ignored: Array) -> Part:
        net, aircraft = self._job.net, self._job.net.aircraft[tasks[0]]
        others = ~ignored[net.aircraft]
        others[tasks] = False
        book_all(net, self._board, plan, ints(np.flatnonzero(others)[np.argsort(plan.start[others], kind="stable")]))
        return cut_out(net, self._board, plan, tasks, bays.free_from(net, plan, aircraft))

    def _merge(self, part: Part, rest: Draft, ignored: Array) -> None:
        net, walk, count = self._job.net, self._walk, len(part.tasks)
        choices = replace(new_choices(net), mode=rest.mode.copy(), bay=rest.bay.copy())
        choices.key[:] = rest.start
        choices.key[part.tasks] = part.draft.start[:count] - 0.5
        choices.mode[part.tasks] = part.modes(net)
        # Whoever was ignored goes after the part and the rest of its aircraft, in their own order.
        last = part.draft.start[:count].max()
        behind = ignored[net.aircraft] & (rest.start < last) & (rest.end > part.draft.start[:count].min())
        choices.key[behind] = last + (rest.start[behind] - last) / (last + 1.0) * 0.4
        if behind.any():
            rest_of_own = _following(net, rest, part.tasks)
            choices.key[rest_of_own] = last - 0.5 + 0.05 * rest.start[rest_of_own] / net.horizon
        choices.append[0] = self._job.has_detours
        if self._job.holds:
            kept = (rest.start == net.old_start) & (net.aircraft != net.aircraft[part.tasks[0]]) & ~behind
            choices.home[kept] = rest.start[kept]
        build(net, walk.board, choices, walk.trial)
        restart(walk, walk.trial)
        justify.anneal(walk, 3 if ignored.any() else 1, 0.0, self._job.holds, True)
        self._race.offer(walk.best, ties=True)


def focusing(job: Job, race: Race, dice: Dice, alone: Array) -> Method:
    return _Focus(job, race, dice, alone).run()
