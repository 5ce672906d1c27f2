"""A search for large problems: improves one aircraft or phase at a time, then fits it back into the whole plan."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from hangar_planner.solver.compiled import Dice, ints
from hangar_planner.solver.general import justify
from hangar_planner.solver.general.builder import build, copy_draft, score
from hangar_planner.solver.general.parts import Array, Part, book_all, cut_out
from hangar_planner.solver.general.walk import new_walk, restart
from hangar_planner.solver.job import Job
from hangar_planner.solver.methods import Method, slice_of, squeezing_seconds
from hangar_planner.solver.network import BREACH, SECOND, Draft, mirrored, new_board, new_choices, new_draft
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
            spread = self._spread(plan, parts[k], giving_way)
            part = self._cut(spread, parts[k], ignored)
            yield whole + 4
            yield from self._improve(part)
            latest = race.best
            assert latest is not None
            self._merge(part, spread if latest is plan else self._spread(latest, parts[k], giving_way), ignored)
            yield 3 * whole

    def _spread(self, plan: Draft, tasks: Array, giving_way: Array) -> Draft:
        """The plan with all that comes after the part, or matters less, pushed as late as costs nothing."""
        net, late = self._job.net, as_late_as_possible(self._job, self._board, plan)
        pushed = giving_way[net.aircraft] | (
            (net.aircraft == net.aircraft[tasks[0]]) & (plan.start >= plan.end[tasks].max())
        )
        pushed[tasks], pushed[net.tasks :] = False, False
        choices, spread = new_choices(net), new_draft(net)
        choices.key[:], choices.mode[:], choices.bay[:] = late.start, plan.mode, plan.bay
        choices.floor[:], choices.append[0] = (
            np.where(pushed, np.maximum(late.start, net.release), net.release),
            self._job.has_detours,
        )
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

    def _improve(self, part: Part) -> Method:
        race, net = self._race, part.net
        walk = new_walk(net, mirrored(net), self._dice, race.halt, detours=self._job.has_detours, change_cost=0)
        score(net, walk.board, part.draft, 0.0)
        restart(walk, part.draft)
        justify.anneal(walk, 2, 0.0, False, True)
        rounds, cost = slice_of(squeezing_seconds(net))
        # Long enough to be worth the cutting, and short enough that every part gets its turns.
        wanted = max(80, 4 * squeezing_seconds(self._job.net) / squeezing_seconds(net))
        slices = max(1, round(wanted * self._random.uniform(0.3, 1.7) / rounds))
        for turn in range(slices):
            justify.anneal(walk, rounds, self._job.usual_minutes * 0.05 * (1 - turn / slices), False, False)
            yield cost
        # Of two equally good plans, the later is the more different one.
        worse = walk.current.cost[SECOND] > walk.best.cost[SECOND] or walk.current.cost[BREACH]
        copy_draft(walk.best if worse else walk.current, part.draft)

    def _merge(self, part: Part, rest: Draft, ignored: Array) -> None:
        net, walk, count = self._job.net, self._walk, len(part.tasks)
        choices = replace(new_choices(net), mode=rest.mode.copy(), bay=rest.bay.copy())
        choices.key[:] = rest.start
        choices.key[part.tasks] = part.draft.start[:count] - 0.5
        choices.mode[part.tasks] = net.mode_at[part.tasks] + part.draft.mode[:count] - part.net.mode_at[:count]
        # Whoever was ignored goes after the part, in their own order.
        last = part.draft.start[:count].max()
        behind = ignored[net.aircraft] & (rest.start < last) & (rest.end > part.draft.start[:count].min())
        choices.key[behind] = last + (rest.start[behind] - last) / (last + 1.0) * 0.4
        choices.append[0] = self._job.has_detours
        build(net, walk.board, choices, walk.trial)
        restart(walk, walk.trial)
        justify.anneal(walk, 3 if ignored.any() else 1, 0.0, False, True)
        self._race.offer(walk.best, ties=True)


def focusing(job: Job, race: Race, dice: Dice) -> Method:
    return _Focus(job, race, dice).run()
