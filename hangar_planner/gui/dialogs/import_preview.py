"""What the import dialog shows of a file that can be read: a line that sums it up, and its first rows."""

from __future__ import annotations

from typing import NamedTuple

from hangar_planner.files import columns, kinds
from hangar_planner.files.writing.inputs import arrangement
from hangar_planner.gui.common.notation import as_typed
from hangar_planner.model.checker import check
from hangar_planner.model.problem import HOUR, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import count, day, moment

_PREVIEWED_TASKS = 200
_PREVIEWED_DAYS = 14
_SHOWN_FIRST = ("Task", "Description", "Aircraft", "Phase", "Group", "Crews", "Duration (min)", "Man-hours", "Start")


class Preview(NamedTuple):
    summary: str
    headers: list[str]
    rows: list[list[str]]
    has_conflicts: bool = False


def tasks_preview(problem: Problem) -> Preview:
    shown = [c for c in arrangement(columns.TASKS, problem.own_tasks, problem) if not isinstance(c, str)]
    shown.sort(key=lambda c: (c.name == "Description", columns.TASKS.columns.index(c)))
    notation = kinds.Notation(problem.settings.start, task_ids=problem.task_by_id)
    rows = [[as_typed(columns.TASKS.cell(t, c, notation)) for c in shown] for t in problem.own_tasks[:_PREVIEWED_TASKS]]
    hours = sum(task.minutes(task.crews) * task.crews for task in problem.own_tasks) / HOUR
    sizes = (
        f"{count(len(problem.own_tasks), 'task')} on {count(len(problem.aircraft), 'aircraft')} for "
        f"{count(len(problem.groups), 'group')}"
    )
    if problem.people:
        sizes += f" with {count(len(problem.people), 'person')}"
    return Preview(f"{sizes}, {hours:,.0f} crew hours in all", [c.name for c in shown], rows)


def plan_preview(problem: Problem, schedule: Schedule | None) -> Preview:
    """For a file that brings its dates, with the number of rules that those break."""
    summary, headers, rows, _ = tasks_preview(problem)
    has_conflicts = False
    if schedule is not None:
        headers.append("Start")
        for task, cells in zip(problem.own_tasks, rows, strict=False):
            slot = schedule.slots.get(task.id)
            cells.append(moment(problem.settings, slot.start) if slot else "")
        conflicts = check(problem, schedule)
        has_conflicts = bool(conflicts)
        verdict = f"have {count(len(conflicts), 'conflict')}" if conflicts else "keep every rule"
        summary += f". The file's dates {verdict}"
    in_order = [title for title in _SHOWN_FIRST if title in headers]
    in_order += [title for title in headers if title not in in_order]
    rows = [[cells[headers.index(title)] for title in in_order] for cells in rows]
    return Preview(summary, in_order, rows, has_conflicts)


def people_preview(problem: Problem, before: Problem) -> Preview:
    """The people whom the file adds or changes, with the first days of the roster that it brings."""
    old_days = {row.person: dict(row.days) for row in before.roster}
    new_days = {row.person: dict(row.days) for row in problem.roster}
    changed = [
        person
        for person in problem.people
        if before.person_by_name.get(person.name) != person or old_days.get(person.name) != new_days.get(person.name)
    ]
    brought = {at for name, days in new_days.items() for at, _ in days.items() - old_days.get(name, {}).items()}
    days = sorted(brought)[:_PREVIEWED_DAYS]
    notation = kinds.Notation(problem.settings.start)
    shown = [c for c in columns.PEOPLE.columns if c.required or any(getattr(person, c.field) for person in changed)]
    rows = [
        [as_typed(columns.PEOPLE.cell(person, column, notation)) for column in shown]
        + [new_days.get(person.name, {}).get(at, "") for at in days]
        for person in changed
    ]
    added = len(problem.people) - len(before.people)
    summary = f"Changes for {count(len(changed), 'person')}"
    if added:
        summary += f" ({added:,} new)"
    if brought:
        summary += f", from {day(problem.settings, min(brought))} to {day(problem.settings, max(brought))}"
    return Preview(summary, [c.name for c in shown] + [day(problem.settings, at) for at in days], rows)
