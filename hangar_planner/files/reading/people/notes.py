"""Says what will have no effect, or leave no plan, where a workbook speaks of people."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from hangar_planner.files.columns import GROUPS, PEOPLE, TASKS
from hangar_planner.files.errors import Finding
from hangar_planner.files.reading.fields import NEED_PEOPLE
from hangar_planner.files.reading.headers import Located
from hangar_planner.model.attendance import Attendance, shifts_of
from hangar_planner.model.problem import DAY, HOUR, Problem, Task
from hangar_planner.model.wording import count, day, hours, listing


def _groups_of(task: Task) -> tuple[str, ...]:
    return (*task.group_choices, *(group for group, _ in task.also_needs))


def notes_on_tasks(problem: Problem, at: Located) -> Iterator[Finding]:
    if not problem.people:
        for column in (column for column in NEED_PEOPLE if column in at.fields):
            if any(getattr(task, column.field) != TASKS.defaults[column.field] for task in problem.tasks):
                message = f"{column.name} steers the plan only where there are people, as on a sheet People."
                yield at.finding(message, None, column)
        return

    @cache
    def is_held(licence: str, kind: str | None, groups: tuple[str, ...]) -> bool:
        members = (problem.person_by_name[name] for group in groups for name in problem.members.get(group, ()))
        return any(person.holds(licence, kind) for person in members)

    for task in (task for task in problem.tasks if not task.is_recorded and not task.is_milestone):
        kind, groups = problem.aircraft_by_name[task.aircraft].type, _groups_of(task)
        for licence in (licence for licence in task.licences if not is_held(licence, kind, groups)):
            wanted = f"{licence} for the {kind}" if kind and not licence.endswith(kind) else licence
            message = f"Nobody in {listing(groups)} holds {wanted}, so a task that needs it cannot be planned."
            yield at.finding(message, task.row, TASKS["Licence"])
        for name in task.pinned_people:
            if any(name in problem.members.get(group, ()) for group in groups):
                continue
            message = f"{name} is not in {listing(groups)}, so a task that they are pinned to cannot be planned."
            yield at.finding(message, task.row, TASKS["Pinned people"])
        if task.independent_of and problem.members.keys().isdisjoint(groups):
            message = f"Independent of has no effect, as {listing(groups)} has no people."
            yield at.finding(message, task.row, TASKS["Independent of"])


def notes_on_groups(problem: Problem, at: Located) -> Iterator[Finding]:
    for group in problem.groups:
        members = problem.members.get(group.name, ())
        if members and group.crews not in (1, len(members)):
            message = f"Crews is not used, as {group.name} consists of its {count(len(members), 'person')}."
            yield at.finding(message, group.row, GROUPS["Crews"])


def notes_on_people(problem: Problem, places: Mapping[str, tuple[Located, int]]) -> Iterator[Finding]:
    """`places` has the first row of each person that the file names."""
    needed = {group for task in problem.tasks for group in _groups_of(task)}
    rostered = {row.person for row in problem.roster}
    alike: dict[str, list[str]] = defaultdict(list)
    for person in (person for person in problem.people if person.name in places):
        is_unplanned = not person.pattern and person.name not in rostered
        if not person.groups:
            alike["Given no work until People or a skills matrix puts them in a group"].append(person.name)
        elif needed and needed.isdisjoint(person.groups):
            alike[f"Given no work, as no task needs {listing(person.groups)}"].append(person.name)
        elif is_unplanned and rostered and not shifts_of(problem.shifts, person.groups[0]):
            alike["Always on duty, having no pattern, no row in the roster and no shifts"].append(person.name)
        if person.pattern_start is not None and not person.pattern:
            alike[f"{PEOPLE['Pattern start'].name} is not used without a Pattern"].append(person.name)
    for what, names in alike.items():
        at, row = places[names[0]]
        yield at.finding(f"{what}: {listing(names)}.", row, None)


def notes_on_roster(problem: Problem, at: Located) -> Iterator[Finding]:
    """For each group whose people all stop with the roster, if that is before its work can be done."""
    rostered = {row.person for row in problem.roster}
    last_day = max((row.days[-1][0] for row in problem.roster if row.days), default=None)
    if last_day is None:
        return
    attendance, now = Attendance(problem), problem.settings.now or 0
    end = last_day + 2 * DAY  # a night shift runs on
    for group, names in problem.members.items():
        people = [problem.person_by_name[name] for name in names]
        tasks = [task for task in problem.tasks if task.group_choices == (group,) and not task.is_recorded]
        tasks = [task for task in tasks if not task.is_milestone]
        if not tasks or any(person.pattern or person.name not in rostered for person in people):
            continue
        earliest = [
            max(now, problem.aircraft_by_name[task.aircraft].arrival or 0, task.not_before or 0) for task in tasks
        ]
        work = sum(task.minutes(task.crews) * task.crews for task in tasks)
        available = last_end = 0
        for person in people:
            for since, until in attendance.on_duty(person, min(earliest), max(end, now)):
                available += until - since
                last_end = max(last_end, until)
            if available >= work and last_end > max(earliest):
                break
        if available < work:
            why = f"{group} has {hours(available / HOUR)} on duty by then, for {hours(work / HOUR)} of work"
        elif max(earliest) >= last_end:
            why = f"{tasks[earliest.index(max(earliest))].id} cannot start while anybody of {group} is left on duty"
        else:
            continue
        message = (
            f"The roster ends on {day(problem.settings, last_day)}, and {why}. Add days, or give people a Pattern."
        )
        yield at.finding(message, None, None)
