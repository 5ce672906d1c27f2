"""The chain of tasks that leads to a release, and what becomes of every minute along it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from hangar_planner.analysis.running import Watch
from hangar_planner.analysis.why.order import Order, Predecessor
from hangar_planner.analysis.why.periods import Cause, Kind, Period
from hangar_planner.analysis.why.shortages import Shortages
from hangar_planner.analysis.why.waits import Waits, joined
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule


class Stage(NamedTuple):
    """A task of a chain, with its waits since the task before it, and then its own work and pauses."""

    task: str
    follows: Predecessor | None
    periods: tuple[Period, ...]

    @property
    def is_kept(self) -> bool:
        """Whether it starts later than anything asks."""
        return any(period.cause.kind is Kind.NOTHING for period in self.periods)


@dataclass(frozen=True)
class Chain:
    """Its periods hold every minute from `start` to `end` exactly once."""

    start: int
    end: int
    stages: tuple[Stage, ...]
    """In the order of time."""

    @property
    def periods(self) -> tuple[Period, ...]:
        return tuple(period for stage in self.stages for period in stage.periods)

    @property
    def waits(self) -> tuple[Period, ...]:
        return tuple(period for period in self.periods if period.cause.kind is not Kind.WORK)


class Chains:
    """Of a valid plan.

    A chain goes back from each task to the last of those that it follows. It does not go on to the work that has the
    task's crews: that time is a wait for the crews. So it leaves an aircraft only by a link.
    """

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem = problem
        self._slots = schedule.slots
        self._now = max(0, problem.settings.now or 0)
        self.roster = Roster(problem)
        self._order = Order(problem, schedule, self.roster)
        self.shortages = Shortages(problem, schedule, self.roster, self._order.on_aircraft)
        self._waits = Waits(problem, self.roster, self.shortages)
        self.visits = {visit.aircraft: visit for visit in measure(problem, schedule).visits}
        self._begun = {task.aircraft for task in problem.tasks if task.is_recorded}
        self._last_tasks = {
            aircraft: max(tasks, key=lambda task: (self._slots[task.id].end, self._slots[task.id].start))
            for aircraft, tasks in self._order.on_aircraft.items()
        }

    def of_release(self, aircraft: str, watch: Watch | None = None) -> Chain:
        """From its arrival, or from Now if that is later."""
        last = self._last_tasks[aircraft]
        return self._chain(last, self._present_from(aircraft), self._slots[last.id].end, aircraft, watch)

    def of_task(self, name: str, watch: Watch | None = None) -> Chain:
        """From its aircraft's arrival, or from Now, until it starts."""
        task = self._problem.task_by_id[name]
        return self._chain(task, self._present_from(task.aircraft), self._slots[name].start, task.aircraft, watch)

    def of_finish(self, watch: Watch | None = None) -> Chain:
        """From the plan's start, or from Now, until the last release."""
        visit = max(self.visits.values(), key=lambda visit: visit.end)
        return self._chain(self._last_tasks[visit.aircraft], self._now, visit.end, visit.aircraft, watch)

    def _present_from(self, aircraft: str) -> int:
        return max(self._now, self._problem.aircraft_by_name[aircraft].arrival or 0)

    def _chain(self, task: Task, start: int, end: int, aircraft: str, watch: Watch | None) -> Chain:
        start = min(start, end)
        stages: dict[str, Stage] = {}
        until = end
        while True:
            follows = None
            if not task.is_recorded and until > start:
                follows = self._order.last_before(task, start)
            if follows is not None and (follows.task == task.id or follows.task in stages):
                follows = None
            periods = [
                period._replace(start=max(start, period.start), end=min(until, period.end))
                for period in self._periods(task, follows, (start, until), aircraft)
                if max(start, period.start) < min(until, period.end)
            ]
            stages[task.id] = Stage(task.id, follows, tuple(periods))
            if periods:
                until = periods[0].start
            if follows is None or until == start:
                return Chain(start, end, tuple(reversed(stages.values())))
            if watch is not None:
                watch.tell((end - until) / (end - start))
            task = self._problem.task_by_id[follows.task]

    def _periods(self, task: Task, follows: Predecessor | None, window: tuple[int, int], aircraft: str) -> list[Period]:
        """All from where the task before it leaves off, or else from the window's start. Some may lie outside that."""
        slot, (first, last) = self._slots[task.id], window
        work = Cause(Kind.WORK) if task.aircraft == aircraft else Cause(Kind.OTHER_AIRCRAFT, task.aircraft)
        own = self._waits.within(task, slot, (max(first, slot.start), min(last, slot.end)), work)
        if task.is_recorded:
            return [Period(first, slot.start, task.id, Cause(Kind.RECORDED)), *own]
        periods = self._gap_after(task, follows) if follows else []
        ready = follows.allows if follows else first
        limits = self._limits(task)
        while limits := [limit for limit in limits if limit.end > ready]:
            until = min(limit.end for limit in limits)
            also = tuple(limit.cause for limit in limits[1:])
            periods += self._with_shortages(task, limits[0]._replace(start=ready, end=until, also=also))
            ready = until
        if task.pinned_start is not None:
            return [*periods, Period(ready, slot.start, task.id, Cause(Kind.PIN)), *own]
        return [*periods, *self._waits.before(task, slot, ready), *own]

    def _with_shortages(self, task: Task, wait: Period) -> list[Period]:
        """A wait for a part or a bay, divided by what else would be in the task's way if it had that."""
        if wait.cause.kind is Kind.ARRIVAL:
            return [wait._replace(also=())]
        if task.pinned_start is not None:
            return [wait]
        parts = []
        for other in self._waits.before(task, self._slots[task.id], wait.start):
            if other.start < wait.end:
                more = () if other.cause.kind in (Kind.NOTHING, Kind.OFF_DUTY) else (other.cause, *other.also)
                parts.append(wait._replace(start=other.start, end=min(other.end, wait.end), also=wait.also + more))
        return list(joined(parts))

    def _gap_after(self, task: Task, follows: Predecessor) -> list[Period]:
        """The curing, lag or move between two tasks. Where they overlap, the time counts for the earlier one."""
        end = self._slots[follows.task].end
        if follows.rule == "turn":
            return [Period(end, follows.allows, task.id, Cause(Kind.MOVE))]
        cured = end
        if follows.link is None or not follows.link.from_start:
            cured = min(follows.allows, end + self._problem.task_by_id[follows.task].wait_after)
        return [
            Period(end, cured, task.id, Cause(Kind.CURING)),
            Period(cured, follows.allows, task.id, Cause(Kind.LAG)),
        ]

    def _limits(self, task: Task) -> list[Period]:
        """The waits that end at a fixed moment: for the aircraft first, and then the longest first."""
        arrival = self._problem.aircraft_by_name[task.aircraft].arrival or 0
        limits = [Period(0, task.not_before or 0, task.id, Cause(Kind.PART, task.id))]
        own = self.visits[task.aircraft]
        if own.bay is not None and self._problem.bays and task.aircraft not in self._begun:
            earlier = (v for v in self.visits.values() if v.bay == own.bay and v is not own and v.end <= own.start)
            if (visit := max(earlier, key=lambda visit: visit.end, default=None)) is not None:
                last = self._last_tasks[visit.aircraft].id
                limits.append(Period(0, visit.end, task.id, Cause(Kind.BAY, own.bay), taken_by=(last,)))
        limits.sort(key=lambda limit: limit.end, reverse=True)
        return [Period(0, arrival, task.id, Cause(Kind.ARRIVAL, task.aircraft)), *limits]
