"""What the import dialog shows of a file that can be read: a line that sums it up, and its first rows."""

from __future__ import annotations

from typing import NamedTuple

from hangar_planner.files import columns, kinds
from hangar_planner.files.columns import Column
from hangar_planner.files.reading import Imported
from hangar_planner.files.writing.inputs import arrangement
from hangar_planner.gui.common.notation import as_typed
from hangar_planner.model.checker import check
from hangar_planner.model.problem import HOUR, Problem, Task
from hangar_planner.model.roster import needs_of
from hangar_planner.model.stand_ins import stand_in_groups
from hangar_planner.model.wording import count, day, listing, moment

_PREVIEWED_TASKS = 200
_PREVIEWED_DAYS = 14
_SHOWN_FIRST = ("Task", "Description", "Aircraft", "Group", "Crews", "Duration (min)", "Man-hours", "After", "Phase")
"""Of a plan from Project, whose tasks are known by their names."""


class Preview(NamedTuple):
    summary: str
    headers: list[str]
    rows: list[list[str]]
    has_conflicts: bool = False


def tasks_preview(imported: Imported) -> Preview:
    problem = imported.problem
    shown = _filled_columns(problem, problem.own_tasks)
    shown.sort(key=lambda column: (column.name == "Description", columns.TASKS.columns.index(column)))
    summary = _sizes(problem, problem.own_tasks) + _guessed_crews(imported)
    return Preview(summary, [column.name for column in shown], _rows(problem, problem.own_tasks, shown))


def project_preview(imported: Imported, open_plan: Problem | None) -> Preview:
    """With the file's dates, and the number of rules that those break. Or the rows that are added to an `open_plan`."""
    problem = imported.problem
    schedule = imported.schedule
    tasks = problem.own_tasks[len(open_plan.own_tasks) :] if open_plan else problem.own_tasks
    filled = {column.name: column for column in _filled_columns(problem, tasks)}
    headers = [title for title in dict.fromkeys((*_SHOWN_FIRST, *filled)) if title in filled]
    rows = _rows(problem, tasks, [filled[title] for title in headers])
    summary = _sizes(problem, tasks)
    conflicts = check(problem, schedule) if schedule is not None else ()
    if schedule is not None:
        place = headers.index("Aircraft")
        headers.insert(place, "Start")
        for task, cells in zip(tasks, rows, strict=False):
            slot = schedule.slots.get(task.id)
            cells.insert(place, moment(problem.settings, slot.start) if slot else "")
        verdict = f"have {count(len(conflicts), 'conflict')}" if conflicts else "keep every rule"
        summary += f". The file's dates {verdict}"
    return Preview(summary + _guessed_crews(imported), headers, rows, has_conflicts=bool(conflicts))


def _filled_columns(problem: Problem, tasks: tuple[Task, ...]) -> list[Column]:
    return [column for column in arrangement(columns.TASKS, tasks, problem) if isinstance(column, Column)]


def _rows(problem: Problem, tasks: tuple[Task, ...], shown: list[Column]) -> list[list[str]]:
    notation = kinds.Notation(problem.settings.start, task_ids=problem.task_by_id)
    return [
        [as_typed(columns.TASKS.cell(task, column, notation)) for column in shown] for task in tasks[:_PREVIEWED_TASKS]
    ]


def _sizes(problem: Problem, tasks: tuple[Task, ...]) -> str:
    """A task that needs nobody, such as curing, adds neither a group nor hours."""
    stand_ins = stand_in_groups(problem)
    groups = {group.name for group in problem.groups}
    if len(tasks) < len(problem.own_tasks):
        groups = {task.group for task in tasks} | {group for task in tasks for group, _ in task.also_needs}
    aircraft = {task.aircraft for task in tasks}
    crew_minutes = (
        task.minutes(task.crews) * crews
        for task in tasks
        for group, crews in needs_of(task, task.crews)
        if group not in stand_ins
    )
    sizes = f"{count(len(tasks), 'task')} on {count(len(aircraft), 'aircraft')}"
    if working := groups - stand_ins:
        sizes += f" for {count(len(working), 'group')}"
    if people := {person for group in groups for person in problem.members.get(group, ())}:
        sizes += f" with {count(len(people), 'person')}"
    return f"{sizes}, {sum(crew_minutes) / HOUR:,.0f} crew hours in all"


def _guessed_crews(imported: Imported) -> str:
    """A sentence to append, or nothing."""
    guessed = {
        group.name: group.crews for group in imported.problem.groups if group.name in imported.account.guessed_crews
    }
    if not guessed:
        return ""
    sizes = listing(f"{name} ({crews:,})" for name, crews in guessed.items())
    return f". Crews are only guessed: {sizes}. Give yours under Crews in a group"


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
