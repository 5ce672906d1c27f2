"""How far an aircraft has come, in all and by phase, and what it waits for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.progress import earned_hours, is_short_hold, planned_hours
from hangar_planner.model.schedule import Schedule


@dataclass(frozen=True, kw_only=True)
class Standing:
    """Of some planned tasks together."""

    start: int
    end: int
    tasks: int
    tasks_done: int
    hours: float
    hours_done: float

    @classmethod
    def of(cls, tasks: Sequence[Task], schedule: Schedule) -> Standing:
        slots = [schedule.slots[task.id] for task in tasks]
        return cls(
            start=min(slot.start for slot in slots),
            end=max(slot.end for slot in slots),
            tasks=len(tasks),
            tasks_done=sum(task.actual_end is not None for task in tasks),
            hours=sum(map(planned_hours, tasks)),
            hours_done=sum(earned_hours(task, slot.crews, slot.group) for task, slot in zip(tasks, slots, strict=True)),
        )

    @property
    def is_done(self) -> bool:
        return self.tasks_done == self.tasks

    @property
    def share_done(self) -> float:
        """By man-hours. It is 1 only when every task is done, milestones too."""
        if self.is_done:
            return 1.0
        return min(0.99, self.hours_done / self.hours) if self.hours else 0.0


def tasks_by_aircraft(problem: Problem, schedule: Schedule) -> dict[str, list[Task]]:
    """The planned ones, in the order of their start. Reserve is left out."""
    found = defaultdict(list)
    planned = (task for task in problem.own_tasks if task.id in schedule.slots)
    for task in sorted(planned, key=lambda task: schedule.slots[task.id]):
        found[task.aircraft].append(task)
    return dict(found)


def waiting_tasks(problem: Problem, tasks: Sequence[Task]) -> list[tuple[int, Task]]:
    """Those on a long hold, or that wait beyond Now and their aircraft's arrival. With that time, soonest first."""
    now = problem.settings.now
    found = []
    for task in tasks:
        arrival = problem.aircraft_by_name[task.aircraft].arrival
        if (hold := task.hold(now)) and not is_short_hold(task, now):
            found.append((hold[1], task))
        elif not task.is_recorded and task.not_before is not None and task.not_before > max(now or 0, arrival or 0):
            found.append((task.not_before, task))
    return sorted(found, key=lambda pair: pair[0])


def by_phase(problem: Problem, schedule: Schedule, tasks: Sequence[Task]) -> dict[str, Standing]:
    """In the phases' order. Tasks without a phase are left out."""
    members = defaultdict(list)
    for task in tasks:
        if (rank := problem.phase_rank(task)) is not None:
            members[rank].append(task)
    return {problem.phase_name(rank): Standing.of(members[rank], schedule) for rank in sorted(members)}
