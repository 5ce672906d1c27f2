"""A search for large problems: improves one aircraft or phase at a time, then fits it back into the whole plan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from hangar_planner.solver.compiled import Array, Dice, Ints, ints
from hangar_planner.solver.general import justify
from hangar_planner.solver.general.builder import build, copy_draft, score
from hangar_planner.solver.general.parts import Part, book_all, cut_out
from hangar_planner.solver.general.walk import new_walk, restart
from hangar_planner.solver.job import Job
from hangar_planner.solver.methods import Method, slice_of, squeezing_seconds
from hangar_planner.solver.network import BREACH, SECOND, Draft, Network, mirrored, new_board, new_choices, new_draft
from hangar_planner.solver.race import ITERATION, Race
from hangar_planner.solver.shifting import as_late_as_possible


def parts_of(job: Job) -> list[Array]:
    """The tasks of each aircraft's phases. Where there are tasks outside any phase, the aircraft is one part."""
    phases = defaultdict(list)
    tasks = job.translation.graph.tasks
    unphased = {task.aircraft for task in tasks if task.phase is None and not task.is_milestone}
    for node, task in enumerate(tasks):
        phases[task.aircraft, None if task.aircraft in unphased else job.problem.phase_rank(task)].append(node)
    return [np.array(nodes) for nodes in phases.values() if len(nodes) > 1]


def _following(net: Network, plan: Draft, tasks: Array) -> Array:
    """A mask of the nodes that come after these tasks on their aircraft."""
    later: Array = (net.aircraft == net.aircraft[tasks[0]]) & (plan.start >= plan.end[tasks].max())
    later[tasks] = False
    return later


def improve(job: Job, race: Race, dice: Dice, part: Part, iterations: float) -> Generator[float, None, Ints]:
    """Shortens the part's draft, and returns each task's slack in it."""
    net = part.net
    walk = new_walk(net, mirrored(net), dice, race.halt, detours=job.has_detours, change_cost=0)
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
    def __init__(self, job: Job, race: Race, dice: Dice) -> None:
        self._job, self._race, self._dice = job, race, dice
        self._random = np.random.default_rng(int(dice[0]))
        self._walk = new_walk(job.net, job.back, dice, race.halt, detours=job.has_detours, change_cost=0)
        self._board = new_board(job.net)

    def run(self) -> Method:
        job, race, net = self._job, self._race, self._job.net
        parts = parts_of(job)
        owners = net.aircraft[[part[0] for part in parts]]
        promise = np.array([len(part) ** 0.5 for part in parts])
        whole = squeezing_seconds(net) / ITERATION
        while True:
            plan = race.best
            assert plan is not None
            if plan.cost[BREACH]:
                yield whole
                continue
            score(net, self._board, plan, 0.0)
            ends = self._board.last_end.copy()
            stake = (
                np.where(ends > net.due, net.priority / max(1e-9, net.priority.max()), 0)
                + 0.15
                + 0.3 * (ends == ends.max())
            )
            odds = promise * stake[owners]
            k = self._random.choice(len(parts), p=odds / odds.sum())
            giving_way = (ends > ends[owners[k]]) | (net.priority < net.priority[owners[k]])
            ignored = giving_way & (self._random.random(len(ends)) < 0.7) & (self._random.random() < 0.5)
            if job.holds and self._random.random() < 0.7:  # a gain that leaves the others alone is worth more
                giving_way = ignored = np.zeros(len(ends), bool)
            spread = self._spread(plan, parts[k], giving_way)
            part = self._cut(spread, parts[k], ignored)
            yield whole + 4
            # Long enough to be worth the cutting, and short enough that every part gets its turns.
            worth = max(80 * squeezing_seconds(part.net) / ITERATION, 4 * whole)
            yield from improve(job, race, self._dice, part, worth * self._random.uniform(0.3, 1.7))
            latest = race.best
            assert latest is not None
            self._merge(part, spread if latest is plan else self._spread(latest, parts[k], giving_way), ignored)
            yield 3 * whole

    def _spread(self, plan: Draft, tasks: Array, giving_way: Array) -> Draft:
        """The plan with all that comes after the part, or matters less, pushed as late as costs nothing."""
        net, late = self._job.net, as_late_as_possible(self._job, self._board, plan)
        pushed = giving_way[net.aircraft] | _following(net, plan, tasks)
        pushed[tasks], pushed[net.tasks :] = False, False
        choices, spread = new_choices(net), new_draft(net)
        choices.key[:], choices.mode[:], choices.bay[:] = late.start, plan.mode, plan.bay
        choices.floor[:], choices.append[0] = (
            np.where(pushed, np.maximum(late.start, net.release), net.release),
            self._job.has_detours,
        )
        stays = (plan.start == net.old_start) & ~pushed
        choices.home[stays] = plan.start[stays]
        build(net, self._board, choices, spread)
        return plan if spread.cost[BREACH] else spread

    def _cut(self, plan: Draft, tasks: Array, ignored: Array) -> Part:
        net, aircraft = self._job.net, self._job.net.aircraft[tasks[0]]
        others = ~ignored[net.aircraft]
        others[tasks] = False
        book_all(net, self._board, plan, ints(np.flatnonzero(others)[np.argsort(plan.start[others], kind="stable")]))
        score(net, self._board, plan, 0.0)
        ends, begins = self._board.last_end, plan.start[: net.tasks][net.aircraft[: net.tasks] == aircraft].min()
        before = (plan.bay == plan.bay[aircraft]) & (plan.bay >= 0) & (ends <= begins)
        return cut_out(net, self._board, plan, tasks, int(ends[before].max(initial=0)))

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
            stays = (rest.start == net.old_start) & (net.aircraft != net.aircraft[part.tasks[0]]) & ~behind
            choices.home[stays] = rest.start[stays]
        build(net, walk.board, choices, walk.trial)
        restart(walk, walk.trial)
        justify.anneal(walk, 3 if ignored.any() else 1, 0.0, self._job.holds, True)
        self._race.offer(walk.best, ties=True)


def focusing(job: Job, race: Race, dice: Dice) -> Method:
    return _Focus(job, race, dice).run()
