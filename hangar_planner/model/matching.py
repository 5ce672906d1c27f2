"""Sets an earlier plan beside today's, although things have been renamed or the plan's start has changed since."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from hangar_planner.model import edits
from hangar_planner.model.pieces import later_by
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Schedule

_NAMED_BY_TASK: dict[str, Callable[[Task], list[str]]] = {
    "aircraft": lambda task: [task.aircraft],
    "groups": lambda task: [task.group, *(group for group, _ in (*task.also_needs, *task.or_groups))],
    "zones": lambda task: [task.zone or ""],
}


class Matched(NamedTuple):
    """An earlier plan in today's names, with its moments counted from today's start."""

    problem: Problem
    schedule: Schedule
    new_names: Mapping[str, Mapping[str, str]]
    """For each of the problem's tables in which something was renamed, the old names with the new."""


def matched(problem: Problem, schedule: Schedule, today: Problem) -> Matched:
    """No record of renaming is kept, since it can happen in Excel too. It is told from what stayed the same."""
    new_names = {}
    for table in (*_NAMED_BY_TASK, "bays", "shift_codes", "people", "tasks"):
        if names := _new_names(table, problem, today):
            new_names[table] = names
            problem = edits.renamed(problem, table, names)
    minutes = edits.offset_between(problem.settings.start, today.settings.start)
    if problem.settings.start != today.settings.start:
        problem = edits.counted_from(problem, today.settings.start)
    if new_names or minutes:
        ids, aircraft, bays = (new_names.get(table, {}) for table in ("tasks", "aircraft", "bays"))
        schedule = Schedule(
            {ids.get(name, name): later_by(slot, minutes) for name, slot in schedule.slots.items()},
            {aircraft.get(name, name): bays.get(bay, bay) for name, bay in schedule.bays.items()},
        )
        schedule = edits.renamed_in_plan(
            schedule, groups=new_names.get("groups", {}), people=new_names.get("people", {})
        )
    return Matched(problem, schedule, new_names)


def _new_names(table: str, old: Problem, new: Problem) -> dict[str, str]:
    if table == "tasks":
        return _new_ids(old, new)
    before = [row.name for row in getattr(old, table)]
    after = [row.name for row in getattr(new, table)]
    gone = set(before) - set(after)
    fresh = set(after) - set(before)
    if not gone or not fresh:
        return {}
    if table == "bays":  # no task names a bay, so it is known by its row
        pairs = list(zip(before, after, strict=False))
    elif table in ("shift_codes", "people"):  # known by their row, if all else in it is the same
        rows = zip(getattr(old, table), getattr(new, table), strict=False)
        pairs = [(was.name, now.name) for was, now in rows if replace(was, name=now.name) == now]
    else:
        named_by = _NAMED_BY_TASK[table]
        votes = Counter(
            pair
            for task in old.tasks
            if task.id in new.task_by_id
            for pair in zip(named_by(task), named_by(new.task_by_id[task.id]), strict=False)
        )
        pairs = [pair for pair, _ in votes.most_common()]
    names: dict[str, str] = {}
    for was, now in pairs:
        if was in gone and now in fresh:
            names[was] = now
            gone.remove(was)
            fresh.remove(now)
    return names


def _new_ids(old: Problem, new: Problem) -> dict[str, str]:
    """A task that has gone, and a new one for the very same work, are one task."""
    gone = defaultdict(list)
    for task in reversed(old.tasks):
        if task.id not in new.task_by_id:
            gone[_work(task)].append(task.id)
    if not gone:
        return {}
    fresh = (task for task in new.tasks if task.id not in old.task_by_id)
    return {gone[_work(task)].pop(): task.id for task in fresh if gone.get(_work(task))}


def _work(task: Task) -> tuple[object, ...]:
    return task.aircraft, task.group, task.description, task.duration, task.man_hours, task.step, task.phase, task.zone
