"""Questions what is legal but unlikely to be meant."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache, partial

from hangar_planner.files import columns
from hangar_planner.files.cells import name_key
from hangar_planner.files.errors import Remark
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import vocabulary
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.options import JOINED_GROUPS, SHORT_TIMES
from hangar_planner.files.reading.report import Report
from hangar_planner.files.reading.rows import RowReader
from hangar_planner.model.checker.sequence import done_out_of_order
from hangar_planner.model.problem import DAY, HOUR, Absence, Overtime, Problem, Shift, Task
from hangar_planner.model.roster import most_on_shift
from hangar_planner.model.wording import clock, count, listing, moment, span

_NOON = 12 * HOUR
_JOINS = re.compile(r" ?[,;/+&|\n] ?| (?:and|und|et|y|e|en|og|och|with|mit|avec) ", re.IGNORECASE)
_LONGEST_LIKELY_TASK = 60 * DAY


def settled_shift(
    shift: Shift, typed: tuple[object, object], twelve_hours: bool | None, place: Remark, report: Report
) -> Shift:
    """A shift from 9 to 5, which may end in the afternoon. `typed` is its From and To as written.

    Bare hours stop the import. Times written in full keep the meaning that the rules give them, and are asked about.
    """
    start, end = map(as_text, typed)
    is_bare = bool(re.fullmatch(r"[1-9]\d?([:.]\d\d)?", end))
    is_whole_day = shift.start == shift.end
    if not HOUR <= shift.end <= shift.start < _NOON + HOUR or "m" in end.lower() or (is_whole_day and not is_bare):
        return shift
    if twelve_hours is not None:
        return replace(shift, end=(shift.end + _NOON) % DAY) if twelve_hours else shift
    message = (
        f"From {start} to {end} is a shift of {span(shift.end + DAY - shift.start)}, until {clock(shift.end)} "
        f"next day. On a clock of 12 hours it would end at {clock(shift.end + _NOON)}."
    )
    question = replace(place, message=message, asks=SHORT_TIMES, samples=(f"{start}-{end}",))
    if is_bare and not is_whole_day:
        report.fault(question)
    else:
        report.note(question)
    return shift


def joined_names(text: str) -> list[str]:
    """The names in a text such as "Airframe, Inspector" or "Cabin and NDT"."""
    return [part.strip() for part in _JOINS.split(text) if part.strip()]


def settled_groups(
    tasks: list[Task], listed: Collection[str], split: bool | None, at: Located, reader: RowReader
) -> list[Task]:
    """Finds groups whose names join other groups, and splits them if told to. One that is `listed` is meant so."""
    first_use: dict[str, Task] = {}
    for task in tasks:
        for name in (task.group, *(name for name, _ in task.also_needs)):
            first_use.setdefault(name, task)
    parts = {name: joined_names(name) for name in first_use}
    known = {name_key(name) for name in (*listed, *first_use)}
    in_lists = Counter(name_key(part) for name in parts if re.search("[,;]", name) for part in parts[name])
    joined = {
        name: pieces
        for name, pieces in parts.items()
        if len(pieces) > 1
        and name_key(name) not in map(name_key, listed)
        and (split or any(name_key(piece) in known or in_lists[name_key(piece)] > 1 for piece in pieces))
    }
    if split is None:
        for name, pieces in joined.items():
            message = (
                f'"{name}" would be a group of its own, which works at the same time as {listing(pieces)}. '
                "If it is split, the first is the task's group, and the task also needs the others."
            )
            task = first_use[name]
            column = columns.TASKS["Group" if task.group == name else "Also needs"]
            reader.report.fault(replace(at.remark(message, task.row, column, JOINED_GROUPS), samples=tuple(joined)[:3]))
    if not split or not joined:
        return tasks

    def apart(task: Task) -> Task:
        def pieces(name: str) -> list[str]:
            return [reader.spelling("groups", piece) for piece in joined.get(name, [name])]

        group, *others = pieces(task.group)
        needs = dict.fromkeys((other for other in others if other != group), 1)
        needs |= {piece: amount for name, amount in task.also_needs for piece in pieces(name)}
        return replace(task, group=group, also_needs=tuple(needs.items()))

    reader.report.note(
        at.remark(f"Split into their groups: {'; '.join(list(joined)[:6])}.", None, columns.TASKS["Group"])
    )
    return list(map(apart, tasks))


def notes_on_tasks(problem: Problem, at: Located) -> Iterator[Remark]:
    settings = problem.settings
    tasks = columns.TASKS
    for task in problem.own_tasks:
        for name, minute in (("Actual end", task.actual_end), ("Actual start", task.actual_start)):
            if minute is not None and settings.now is not None and minute > settings.now:
                message = f"Work is recorded after Now ({moment(settings, settings.now)}). Is the date or Now wrong?"
                yield at.remark(message, task.row, tasks[name])
                break
        if task.duration is not None and task.duration > _LONGEST_LIKELY_TASK:
            yield at.remark(
                f"A task takes over {span(_LONGEST_LIKELY_TASK)} of work. Is the unit right?", task.row, None
            )
    for task, earlier in done_out_of_order(problem):
        message = (
            f"{task.id} was {'started' if task.actual_end is None else 'done'} out of order, as {earlier.id} comes "
            f"before it and is not finished. What follows {task.id} is still planned after {earlier.id}."
        )
        yield at.remark(message, task.row, tasks["Actual start"])
    keys = {name_key(group.name): group.name for group in problem.groups}
    for key, name in keys.items():
        if len(key) > 3 and (plural := keys.get(f"{key}s")):
            yield at.remark(f"{name} and {plural} are planned as two groups.", None, tasks["Group"])


def notes_on_crews(problem: Problem, at: Located) -> Iterator[Remark]:
    """Work to come that needs more crews than a group has. A group with overtime may have enough, so Solve decides."""
    with_overtime = {row.group for row in problem.overtime}
    if None in with_overtime:
        return
    most = cache(partial(most_on_shift, problem))
    for task in (task for task in problem.own_tasks if not task.is_recorded and not task.or_groups):
        needs = Counter({task.group: task.crews}) + Counter(dict(task.also_needs))
        for group, amount in needs.items():
            if group in problem.members:
                if amount > len(problem.members[group]):
                    message = (
                        f"This task needs {amount} people of {group}, which has {len(problem.members[group])}, so it "
                        "cannot be planned."
                    )
                    yield at.remark(message, task.row, columns.TASKS["Crews" if group == task.group else "Also needs"])
            elif amount > 1 and group not in with_overtime and amount > most(group):
                message = (
                    f"This task needs {count(amount, 'crew')} of {group}, which has at most {most(group)} on duty, so "
                    f"it cannot be planned. Give {group} more crews (in Groups, or with the setting Crews), or the "
                    "task fewer."
                )
                is_own = group == task.group and task.crews > most(group)
                yield at.remark(message, task.row, columns.TASKS["Crews" if is_own else "Also needs"])


def notes_on_aircraft(problem: Problem, at: Located) -> Iterator[Remark]:
    for aircraft in problem.aircraft:
        if aircraft.due is not None and aircraft.due < (aircraft.arrival or 0):
            before = "it arrives" if aircraft.arrival else "the plan starts"
            row = aircraft.row if at.table is columns.AIRCRAFT else None
            yield at.remark(
                f"{aircraft.name} is due before {before}, so it must be late.", row, columns.AIRCRAFT["Due"]
            )


def remark_on_period(problem: Problem, row: Shift | Absence | Overtime) -> str | None:
    """Where the rules give an absence or overtime a meaning that its writer may not expect."""
    if not isinstance(row, Shift) and row.person is not None:
        return None
    groups = [group for group in problem.groups if row.group in (None, group.name)]
    if isinstance(row, Overtime) and (named := [group.name for group in groups if group.name in problem.members]):
        return f"Overtime without a Person adds nothing to a group of people ({listing(named)}). Say who stays on."
    if isinstance(row, Absence) and row.group and row.crews is None:
        is_personal = any(vocabulary.has(as_text(cell), vocabulary.LEAVE) for _, cell in row.extra)
        if is_personal and most_on_shift(problem, row.group) > 1:
            return f"Crews is empty, so all of {row.group} is away. For one person's leave, write 1 there."
    if not isinstance(row, Overtime):
        return None
    for absence in problem.absences:
        is_theirs = absence.crews is None and (absence.group is None or row.group in (None, absence.group))
        if is_theirs and absence.start < row.end and row.start < absence.end:
            return (
                f"This overtime is not worked during the absence from {moment(problem.settings, absence.start)}, "
                "which is for all crews. To work it, shorten the absence."
            )
    if row.crews is None:
        for group in groups:
            if (most := most_on_shift(problem, group.name)) > group.crews:
                return (
                    f"Crews is empty, so this adds {count(group.crews, 'crew')} to {group.name}, as in Groups, "
                    f"and not the {most} of its shifts. Write the number under Crews."
                )
    return None
