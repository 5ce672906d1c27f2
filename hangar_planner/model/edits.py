"""Changes to a problem. Each returns a new one, and keeps links and names consistent."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import count
from typing import Any, TypeVar

from hangar_planner.model.problem import HOUR, Problem, Row, Task
from hangar_planner.model.progress import NO_PROGRESS
from hangar_planner.model.schedule import Schedule

_Row = TypeVar("_Row", bound=Row)
TASK_MOMENTS = ("not_before", "pinned_start", "actual_start", "actual_end", "hold_until")
_MOMENTS = {
    "tasks": TASK_MOMENTS,
    "aircraft": ("arrival", "due"),
    "absences": ("start", "end"),
    "overtime": ("start", "end"),
}
_MENTIONS = {
    "aircraft": {"tasks": "aircraft"},
    "groups": dict.fromkeys(("tasks", "shifts", "absences", "overtime"), "group"),
    "zones": {"tasks": "zone"},
    "bays": {"aircraft": "bay"},
}


class EditError(ValueError):
    """The change cannot be made; the message is for the planner."""


def with_tasks(problem: Problem, tasks: Iterable[Task]) -> Problem:
    """Tasks with a known id take its place; the others are added."""
    return replace(problem, tasks=tuple((dict(problem.task_by_id) | {task.id: task for task in tasks}).values()))


def without_tasks(problem: Problem, ids: Collection[str]) -> Problem:
    gone = dict.fromkeys(ids)
    return replace(problem, tasks=tuple(relinked(task, gone) for task in problem.tasks if task.id not in gone))


def relinked(task: Task, names: Mapping[str, str | None]) -> Task:
    """With the tasks that it follows under their new ids. None removes a link, and other ids stay."""
    if not any(other in names for other in task.follows):
        return task
    after = (names.get(other, other) for other in task.after)
    found_in = task.found_in and names.get(task.found_in, task.found_in)
    return replace(task, after=tuple(filter(None, after)), found_in=found_in)


def with_aircraft(problem: Problem, name: str, **changes: Any) -> Problem:
    return replace(problem, aircraft=tuple(replace(a, **changes) if a.name == name else a for a in problem.aircraft))


def with_settings(problem: Problem, **changes: Any) -> Problem:
    return replace(problem, settings=replace(problem.settings, **changes))


def free_names(taken: Collection[str], stem: str, first: int = 1) -> Iterator[str]:
    return (name for number in count(first) if (name := f"{stem}{number}") not in taken)


def as_new_work(task: Task, **changes: Any) -> Task:
    return replace(task, pinned_start=None, row=None, **NO_PROGRESS, **changes)


def duplicates(problem: Problem, ids: Iterable[str]) -> list[Task]:
    """Links among the originals become links among the copies."""
    names = {name: next(free_names(problem.task_by_id, f"{name}-", 2)) for name in ids}
    originals = (problem.task_by_id[name] for name in names)
    return [as_new_work(relinked(task, names), id=names[task.id]) for task in originals]


def lasting(task: Task, minutes: int, crews: int) -> Task:
    """The task with this much working time. Shared work stays in man-hours."""
    if task.duration is not None:
        return replace(task, duration=minutes)
    return replace(task, man_hours=Decimal(minutes * crews * 10**6 // HOUR) / 10**6)


def with_crews_at_work(problem: Problem, schedule: Schedule | None) -> Problem:
    """For a search that ignores the plan: tasks that have started keep the number of crews that it gave them."""
    slots = schedule.slots if schedule else {}
    begun = [
        replace(task, crews=slots[task.id].crews, max_crews=None)
        for task in problem.tasks
        if task.is_recorded and task.id in slots and slots[task.id].crews in task.crew_choices[1:]
    ]
    return with_tasks(problem, begun) if begun else problem


def linked(problem: Problem, earlier: str, later: str) -> Problem:
    task = problem.task_by_id[later]
    if later in leaders_of(problem, earlier) or earlier == later:
        raise EditError(f"{earlier} already has to follow {later}, so this link would close a circle.")
    return with_tasks(problem, [replace(task, after=tuple(dict.fromkeys((*task.after, earlier))))])


def unlinked(problem: Problem, earlier: str, later: str) -> Problem:
    return with_tasks(problem, [relinked(problem.task_by_id[later], {earlier: None})])


def leaders_of(problem: Problem, name: str) -> set[str]:
    """All tasks that must end before this one starts, by links, steps and phases."""
    rungs: dict[object, list[tuple[float, str]]] = {}

    def ladders(task: Task) -> list[tuple[object, float]]:
        both = (((task.aircraft, task.group), task.step), (task.aircraft, problem.phase_rank(task)))
        return [(ladder, rung) for ladder, rung in both if rung is not None]

    for task in problem.tasks:
        for ladder, rung in ladders(task):
            rungs.setdefault(ladder, []).append((rung, task.id))
    for members in rungs.values():
        members.sort(reverse=True)
    found: set[str] = set()
    waiting = [name]
    while waiting:
        task = problem.task_by_id[waiting.pop()]
        before = list(task.follows)
        for ladder, rung in ladders(task):
            while rungs[ladder] and rungs[ladder][-1][0] < rung:
                before.append(rungs[ladder].pop()[1])
        waiting += [other for other in before if other not in found]
        found.update(before)
    return found


def renamed(problem: Problem, kind: str, names: Mapping[str, str]) -> Problem:
    """Renames tasks, aircraft, groups, zones or bays everywhere. `kind` is the problem's field for them."""

    def new(name: str) -> str:
        return names.get(name, name)

    def follow(row: Any, attribute: str) -> Any:
        changes: dict[str, Any] = {attribute: new(getattr(row, attribute))}
        if kind == "tasks":
            row = relinked(row, names)
        elif kind == "groups" and isinstance(row, Task):
            changes["also_needs"] = tuple((new(group), amount) for group, amount in row.also_needs)
        return row if all(getattr(row, name) == value for name, value in changes.items()) else replace(row, **changes)

    places = {"tasks": "id"} if kind == "tasks" else {kind: "name"} | _MENTIONS[kind]
    changes: dict[str, Any] = {
        field: tuple(follow(row, name) for row in getattr(problem, field)) for field, name in places.items()
    }
    if kind == "groups":
        changes["moves"] = {(new(a), new(b)): minutes for (a, b), minutes in problem.moves.items()}
    return replace(problem, **changes)


def shifted(row: _Row, moments: Iterable[str], minutes: int) -> _Row:
    changes = {name: getattr(row, name) + minutes for name in moments if getattr(row, name) is not None}
    if isinstance(row, Task) and row.bookings:
        changes["bookings"] = tuple((minute + minutes, hours) for minute, hours in row.bookings)
    return replace(row, **changes) if changes and minutes else row


def counted_from(problem: Problem, start: datetime | None) -> Problem:
    """The same dates, counted from another start. A plan without dates keeps its minutes."""
    old = problem.settings.start
    minutes = (old - start) // timedelta(minutes=1) if old and start else 0
    changes = {
        field: tuple(shifted(row, names, minutes) for row in getattr(problem, field))
        for field, names in _MOMENTS.items()
    }
    settings = replace(shifted(problem.settings, ("now", "frozen_until"), minutes), start=start)
    return replace(problem, settings=settings, **changes)  # type: ignore[arg-type]
