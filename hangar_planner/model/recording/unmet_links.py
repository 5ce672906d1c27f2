"""Which links with a type or a lag have kept work from going as planned up to Now."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace

from hangar_planner.model.links import cleared
from hangar_planner.model.problem import LONGEST_PLAN, Link, Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot


class UnmetLinks:
    """`problem` has the new Now, and `due` the tasks as the plan would have them by then."""

    def __init__(self, problem: Problem, schedule: Schedule, due: Mapping[str, Task]) -> None:
        self._problem = problem
        self._slots = schedule.slots
        self._due = due
        self._now = problem.settings.now or 0
        self._roster = Roster(problem)

    def of(self, task: Task, recorded: Mapping[str, Task]) -> Link | None:
        """A link by which this due task cannot have started yet, or else one by which it cannot have ended.

        `recorded` has tasks as they are to be recorded. Any other is taken to have gone as planned.
        """
        for link in sorted(task.links, key=lambda link: link.to_end):
            earlier = self._problem.task_by_id.get(link.earlier)
            if earlier is None:
                continue
            planned = self._due.get(earlier.id, earlier)
            earlier = recorded.get(earlier.id, planned)
            if link.to_end:
                if self._due[task.id].actual_end is not None and self._cleared(link, earlier, task) > self._now:
                    return link
            elif not task.is_recorded and earlier != planned and self._cleared(link, earlier, task) >= self._now:
                return link
        return None

    def hold_for(self, task: Task, recorded: Mapping[str, Task]) -> tuple[Link, int] | None:
        """For a task under way that would end too soon: the link, and the end of the shortest hold that keeps it.

        No rule moves started work, so without a hold all that follows it would be planned too early.
        """
        allowed: dict[Link, int] = {}
        for link in task.links:
            earlier = self._problem.task_by_id.get(link.earlier)
            if earlier is None or not link.to_end:
                continue
            planned = self._due.get(earlier.id, earlier)
            earlier = recorded.get(earlier.id, planned)
            if earlier != planned or task != self._due[task.id]:
                allowed[link] = cleared(self._roster, link, earlier, self._expected(earlier), task)
        if not allowed:
            return None
        link = max(allowed, key=allowed.__getitem__)
        if not self._soonest(task).end < allowed[link] < self._now + LONGEST_PLAN // 2:
            return None
        holds = range(self._now + 1, allowed[link])
        too_short = bisect_left(holds, allowed[link], key=lambda end: self._soonest(replace(task, hold_until=end)).end)
        return link, holds.start + too_short

    def _expected(self, task: Task) -> Slot:
        """A re-plan leaves work that has not started where it is, if it can."""
        soonest = self._soonest(task)
        planned = self._slots.get(task.id, soonest)
        return planned if not task.is_recorded and planned.start > soonest.start else soonest

    def _cleared(self, link: Link, earlier: Task, later: Task) -> int:
        return cleared(self._roster, link, earlier, self._soonest(earlier), later)

    def _soonest(self, task: Task) -> Slot:
        """Where it lies on record, with the rest of its work done as soon as its crews are on duty."""
        planned = self._slots.get(task.id) or Slot(self._now, self._now, task.crews)
        start = task.actual_start
        if start is None:
            start = max(self._now, task.not_before or self._now)
        return self._roster.slot(task, start, planned.crews, planned.group)
