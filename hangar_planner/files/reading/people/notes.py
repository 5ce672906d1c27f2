"""Says what will have no effect, or leave no plan, where a workbook speaks of people."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from hangar_planner.files.columns import GROUPS, PEOPLE, TASKS
from hangar_planner.files.errors import Remark
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.clues.staffing import says_not
from hangar_planner.files.reading.fields import NEED_PEOPLE, OPPOSITES, means_day_off
from hangar_planner.files.reading.headers import Located
from hangar_planner.model.attendance import Attendance, shifts_of
from hangar_planner.model.problem import DAY, HOUR, Overtime, Problem
from hangar_planner.model.roster import possible_groups
from hangar_planner.model.wording import count, day, hours, licence_for, listing

_REST_DAYS = ("r", "rd", "o", "x")


def notes_on_tasks(problem: Problem, at: Located) -> Iterator[Remark]:
    yield from _notes_on_yes_and_no(problem, at)
    if not problem.people:
        for column in (column for column in NEED_PEOPLE if column in at.fields):
            if any(getattr(task, column.field) != TASKS.defaults[column.field] for task in problem.own_tasks):
                message = f"{column.name} steers the plan only where there are people, as on a sheet People."
                yield at.remark(message, None, column)
        return

    @cache
    def is_held(licence: str, kind: str | None, groups: tuple[str, ...]) -> bool:
        members = (problem.person_by_name[name] for group in groups for name in problem.members.get(group, ()))
        return any(person.holds(licence, kind) for person in members)

    to_plan = [task for task in problem.own_tasks if not task.is_recorded and not task.is_milestone]
    has_licences = any(person.licences for person in problem.people)
    if not has_licences and (needing := sum(bool(task.licences) for task in to_plan)):
        message = (
            f"Nobody holds a licence yet, so {count(needing, 'task')} cannot be planned. "
            "Fill in Licences under People, or add a skills matrix."
        )
        yield at.remark(message, None, TASKS["Licence"])
    for task in to_plan:
        kind = problem.aircraft_by_name[task.aircraft].type
        groups = possible_groups(task)
        for licence in (licence for licence in task.licences if has_licences and not is_held(licence, kind, groups)):
            wanted = licence_for(licence, kind)
            message = f"Nobody in {listing(groups)} holds {wanted}, so a task that needs it cannot be planned."
            yield at.remark(message, task.row, TASKS["Licence"])
        for name in task.pinned_people:
            if any(name in problem.members.get(group, ()) for group in groups):
                continue
            message = f"{name} is not in {listing(groups)}, so a task that they are pinned to cannot be planned."
            yield at.remark(message, task.row, TASKS["Pinned people"])
        if task.independent_of and problem.members.keys().isdisjoint(groups):
            message = f"Independent of has no effect, as {listing(groups)} has no people."
            yield at.remark(message, task.row, TASKS["Independent of"])


def _notes_on_yes_and_no(problem: Problem, at: Located) -> Iterator[Remark]:
    """On a column that may be meant the other way round."""
    for column, opposite in OPPOSITES.items():
        index = at.fields.get(column)
        if index is None or index not in at.filled:
            continue
        has_gaps = len(at.cells(index)) < len(problem.own_tasks)
        if says_not(at.headers[index]):
            message = f"A yes here allows it, although the header says no. To forbid it, read it as {opposite.name}."
            yield at.remark(message, None, column)
        elif column.field == "can_hand_over" and has_gaps and all(task.can_hand_over for task in problem.own_tasks):
            yield at.remark("It has no effect, as an empty cell means yes too. Write no to forbid it.", None, column)


def notes_on_own_columns(plan: Problem) -> Iterator[Remark]:
    """For the first people of a plan, whose tasks were read while such columns made no difference."""
    for title in dict.fromkeys(title for task in plan.tasks for title, _ in task.extra):
        if v.has(title, f"licen* {v.INDEPENDENT} handover*") or v.hint(title, v.SECOND, v.INSPECTION):
            message = (
                "This column of your own does not steer the plan. If it says who may do the tasks, copy it to "
                "Licence, Independent of or Can hand over, under All columns."
            )
            yield Remark(message, TASKS.name, None, title)


def notes_on_groups(problem: Problem, at: Located) -> Iterator[Remark]:
    for group in problem.groups:
        members = problem.members.get(group.name, ())
        if members and group.crews not in (1, len(members)):
            message = f"Crews is not used, as {group.name} consists of its {count(len(members), 'person')}."
            yield at.remark(message, group.row, GROUPS["Crews"])


def notes_on_people(problem: Problem, places: Mapping[str, tuple[Located, int]]) -> Iterator[Remark]:
    """`places` has the first row of each person that the file names."""
    needed = {group for task in problem.own_tasks for group in possible_groups(task)}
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
        yield at.remark(f"{what}: {listing(names)}.", row, None)


def overtime_on_leave(problem: Problem) -> dict[Overtime, str]:
    """A remark for each person's overtime to come that falls on their leave. On a rest day it is nothing unusual."""
    attendance = Attendance(problem)
    remarks = {}
    for row in problem.overtime:
        person = problem.person_by_name.get(row.person or "")
        if person is None or row.end <= (problem.settings.now or 0):
            continue
        code = attendance.code(person, attendance.day_of(row.start))
        when = day(problem.settings, row.start)
        if code is None or problem.hours_of(code) or means_day_off(code) or code.casefold() in _REST_DAYS:
            continue
        if not attendance.rostered(person, row.start - 1, row.end + 1):  # or else it lengthens the night before
            remarks[row] = (
                f"{person.name} has {code} on {when}, but overtime too, and is given work in it. "
                "If that is leave, remove the overtime."
            )
    return remarks


def notes_on_roster(problem: Problem, at: Located) -> Iterator[Remark]:
    """For each group whose people all stop with the roster, if that is before its work can be done."""
    rostered = {row.person for row in problem.roster}
    last_day = max((row.days[-1][0] for row in problem.roster if row.days), default=None)
    if last_day is None:
        return
    attendance = Attendance(problem)
    now = problem.settings.now or 0
    end = last_day + 2 * DAY  # a night shift runs on
    for group, names in problem.members.items():
        people = [problem.person_by_name[name] for name in names]
        tasks = [task for task in problem.own_tasks if task.group_choices == (group,) and not task.is_recorded]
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
        yield at.remark(message, None, None)
