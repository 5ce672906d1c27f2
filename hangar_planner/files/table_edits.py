"""Edits made in the window's tables. Typed and pasted text is read exactly as a workbook's cells are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from hangar_planner.files import columns, kinds, limits, people_faults
from hangar_planner.files.cells import is_blank, name_key, tidy
from hangar_planner.files.columns import Column, Table, duration_column
from hangar_planner.files.errors import BadValue, FileError, Remark
from hangar_planner.files.links import LagUnits, LinkReader
from hangar_planner.files.reading import statuses, vocabulary
from hangar_planner.files.reading.tasks import TIME_LEFT, task_faults
from hangar_planner.files.roster_edits import spelled_code
from hangar_planner.model import edits
from hangar_planner.model.attendance import shifts_of
from hangar_planner.model.circles import circle_closed, circle_words
from hangar_planner.model.holidays import is_holiday, with_holidays_for_additions
from hangar_planner.model.problem import Aircraft, Group, Problem, Row, Task
from hangar_planner.model.roster import most_on_shift
from hangar_planner.model.wording import Terms, capital, listing
from hangar_planner.model.workbook_layout import name_of

Texts = Mapping[Column | str, str]
"""New text for some of a row's columns. A str is a column of the user's own."""
Values = dict[str, Any]
"""A row's values by field."""
_NAME_FIELDS = ("id", "name")
_AFTER = columns.TASKS["After"]
_REMOVALS = {"groups": edits.without_groups, "people": edits.without_people, "shift_codes": edits.without_shift_codes}


class Cells:
    """Reads cells, and gives a name that is already known its known spelling."""

    def __init__(self, problem: Problem, notation: kinds.Notation) -> None:
        self._problem = problem
        self._notation = notation.typed_into(problem)
        names: dict[str, Iterable[str | None]] = {
            "aircraft": problem.aircraft_by_name,
            "groups": (group.name for group in problem.groups),
            "zones": {task.zone for task in problem.own_tasks} | {zone.name for zone in problem.zones},
            "bays": (bay.name for bay in problem.bays),
            "types": [aircraft.type for aircraft in problem.aircraft]
            + [fit for bay in problem.bays for fit in bay.fits],
            "people": problem.person_by_name,
            "phases": problem.settings.phases,
            "states": {word for task in problem.own_tasks for state in task.requires for word in state},
        }
        self._spellings = {(of, name_key(name)): name for of, known in names.items() for name in known if name}

    def read(self, table: Table, column: Column, text: str) -> Any:
        if is_blank(text):
            if column.field not in table.defaults:
                raise BadValue("It cannot be empty.")
            return table.defaults[column.field]
        value = column.kind.read(text if column.kind is kinds.TEXT else tidy(text), self._notation)

        def spelled(of: str, name: str) -> str:
            return self._spellings.setdefault((of, name_key(name)), name)

        if column.kind is kinds.PATTERN:
            return tuple(spelled_code(self._problem, code) for code in value)
        if column.kind in (kinds.NEEDS, kinds.OTHER_GROUPS):
            return tuple((spelled("groups", group), amount) for group, amount in value)
        if column.kind is kinds.STATES:
            return tuple((spelled("states", system), spelled("states", state)) for system, state in value)
        if column.field == "name":  # a row's own name may be respelled
            return value
        of = "phases" if column.kind is kinds.PHASE else column.names
        if of and isinstance(value, tuple):
            return tuple(spelled(of, name) for name in value)
        return spelled(of, value) if of and isinstance(value, str) else value


def next_task(problem: Problem) -> dict[str, str]:
    """The id, aircraft and group that a new task gets unless others are typed: a free id, and the last task's."""
    terms = Terms.of(problem.settings)
    values = {
        "id": next(edits.free_names(problem.task_by_id, "T", len(problem.own_tasks) + 1)),
        "aircraft": problem.aircraft[0].name if problem.aircraft else f"{capital(terms.aircraft)} 1",
        "group": problem.groups[0].name if problem.groups else f"{capital(terms.group)} 1",
    }
    if problem.own_tasks:
        values |= {"aircraft": problem.own_tasks[-1].aircraft, "group": problem.own_tasks[-1].group}
    return values


def row_number(rows: Sequence[Row], index: int) -> int:
    """The row's number in the file that it came from, as in every message. Rows added since then count on."""
    if rows and rows[0].row is not None:
        for earlier in range(min(index, len(rows) - 1), -1, -1):
            if (number := rows[earlier].row) is not None:
                return number + index - earlier
    return (rows[index].row if index < len(rows) else None) or index + 1


def with_cells(problem: Problem, table: Table, changes: Mapping[int, Texts], notation: kinds.Notation) -> Problem:
    """Rows are counted from 0, and those past the last are added.

    Raises FileError with every cell that is wrong, is missing from a new row, or would have no effect.
    """
    if max(changes, default=0) >= limits.TASKS:
        raise FileError(f"A table can have {limits.TASKS:,} rows.")
    if table is columns.PEOPLE and max(changes, default=0) >= limits.PEOPLE:
        raise FileError(f"A plan can have {limits.PEOPLE:,} people.")
    old = columns.rows_of(problem, table)
    rows = _read_rows(problem, table, changes, notation)
    _check_rows(problem, table, changes, rows)

    key = table.columns[0].field
    names = {getattr(old[index], key): values[key] for index, values in rows.items() if index < len(old)}
    renames = {was: now for was, now in names.items() if was != now and key in _NAME_FIELDS}
    renamed = edits.renamed(problem, table.field, renames) if renames else problem
    assert table.row_type is not None
    result = dict(enumerate(columns.rows_of(renamed, table)))
    for index, values in rows.items():
        row = table.row_type(**values)
        result[index] = edits.relinked(row, renames) if isinstance(row, Task) else row
    edited = replace(renamed, **{table.field: tuple(result.values())})  # type: ignore[arg-type]
    if linked := {index: result[index] for index, texts in changes.items() if _AFTER in texts}:
        _refuse_circle(problem, edited, linked, renames)
    edited = with_holidays_for_additions(renamed, edited)
    return _without_leftovers(problem, edited) if table in (columns.TASKS, columns.PEOPLE) else edited


def _read_rows(
    problem: Problem, table: Table, changes: Mapping[int, Texts], notation: kinds.Notation
) -> dict[int, Values]:
    """The changed rows in their order, with the new text read into them."""
    old = columns.rows_of(problem, table)
    cells = Cells(problem, notation)
    typed_ids = {texts.get(columns.TASKS["Task"], "") for texts in changes.values()}
    free_ids = edits.free_names({*problem.task_by_id, *typed_ids}, "T", len(old) + 1)
    previous: Values = next_task(problem)
    rows = {}
    faults = []
    for index, texts in sorted(changes.items()):
        is_new = index >= len(old)
        values = {} if is_new else dict(vars(old[index]))
        for column, text in texts.items():
            if isinstance(column, str):
                own = dict(values.get("extra", ())) | {column: text}
                values["extra"] = tuple((title, value) for title, value in own.items() if value != "")
            elif not (is_new and is_blank(text)):
                try:
                    values[column.field] = cells.read(table, column, text)
                except BadValue as error:
                    faults.append(Remark(str(error), table.name, row_number(old, index), column.name))
        if table is columns.TASKS:
            if is_new:
                values = {"id": next(free_ids), "aircraft": previous["aircraft"], "group": previous["group"]} | values
                previous = values
            # Man-hours count only without a duration, so typing them in means that the duration is to go.
            fields = _fields_of(texts)
            if "man_hours" in fields and "duration" not in fields and values.get("man_hours") is not None:
                values["duration"] = None
            # Likewise for what is left, where an older figure would overrule the one typed.
            if any(column.field in fields and values.get(column.field) is not None for column in TIME_LEFT):
                values |= {column.field: None for column in TIME_LEFT if column.field not in fields}
        rows[index] = values
    if table is columns.TASKS:
        faults += _read_links(problem, rows, notation)
    if faults:
        raise FileError(faults)
    return rows


def _read_links(problem: Problem, rows: Mapping[int, Values], notation: kinds.Notation) -> list[Remark]:
    """Turns the entries typed under After into links, now that the ids of all rows are known. Returns the faults."""
    typed = {index: values for index, values in rows.items() if _AFTER.field in values}
    if not typed:
        return []
    ids = {*(task.id for task in problem.own_tasks), *(values["id"] for values in rows.values())}
    reader = LinkReader(ids, LagUnits(hours_per_day=notation.hours_per_day, decimal_mark=notation.decimal_mark))
    faults = []
    for index, values in typed.items():
        entries = reader.entries(";".join(values.pop(_AFTER.field)))
        try:
            values.update(after=(), links=tuple(map(reader.fixed_link, entries)))
        except BadValue as error:
            faults.append(Remark(str(error), columns.TASKS.name, row_number(problem.own_tasks, index), _AFTER.name))
    return faults


def _refuse_circle(before: Problem, after: Problem, tasks: Mapping[int, Task], renames: Mapping[str, str]) -> None:
    """If a link that is new in one of these tasks, which are given by their row, closes one."""
    row_of: dict[tuple[str, str], int] = {}
    for index, task in tasks.items():
        had = before.own_tasks[index].follows if index < len(before.own_tasks) else ()
        known = {renames.get(name, name) for name in had}
        row_of |= {(earlier, task.id): index for earlier in task.follows if earlier not in known}
    if link := circle_closed(after, row_of):
        earlier, later = link
        message = circle_words(after, earlier, later)
        if earlier == later:
            message = "A task cannot come after itself."
        raise FileError([Remark(message, columns.TASKS.name, row_number(before.own_tasks, row_of[link]), _AFTER.name)])


def _fields_of(texts: Texts) -> set[str]:
    return {column.field for column in texts if isinstance(column, Column)}


def _check_rows(problem: Problem, table: Table, changes: Mapping[int, Texts], rows: Mapping[int, Values]) -> None:
    old = columns.rows_of(problem, table)
    key = table.columns[0]
    names = Counter(getattr(row, key.field) for index, row in enumerate(old) if index not in rows)
    names.update(values.get(key.field) for values in rows.values())
    faults = []
    for index, values in rows.items():
        found = [(c.name, _asking_for(c)) for c in table.columns if c.required and c.field not in values]
        if not found:
            before = vars(old[index]) if index < len(old) else table.defaults
            typed = _fields_of(changes[index])
            changed = {field for field in typed if values.get(field) != before.get(field)}
            if key.field in _NAME_FIELDS and names[values[key.field]] > 1:
                found.append((key.name, f'"{values[key.field]}" is already in use.'))
            if table is columns.TASKS:
                found += task_faults(values, problem.settings)
                found += _without_effect(values, typed, changed)
                found += _closing_statuses(values, before)
                found += people_faults.of_task(problem, values, changed)
                found += _unknown_tasks(values, names, problem)
            else:
                found += people_faults.of_row(problem, table, values, before, changed)
                found += _row_faults(problem, table, values, changed)
        number = row_number(columns.rows_of(problem, table), index) if found else None
        faults += [Remark(message, table.name, number, _as_shown(problem, column)) for column, message in found]
    if faults:
        raise FileError(faults)


def _unknown_tasks(values: Values, typed_ids: Container[object], problem: Problem) -> Iterator[tuple[str, str]]:
    """(column, message) for the ids under Independent of and Found in that name no other task."""
    for name in values.get("independent_of", ()):
        if name not in typed_ids and name not in problem.task_by_id:
            yield "Independent of", f'There is no task "{name}".'
    source = values.get("found_in")
    if source is not None and source not in typed_ids and source not in problem.task_by_id:
        yield "Found in", f'There is no task "{source}".'
    elif source == values["id"]:
        yield "Found in", "A task cannot be found in itself."


def _asking_for(column: Column) -> str:
    if column in (columns.ABSENCES["To"], columns.OVERTIME["To"]):
        return "It must be filled in. For one whole day, give the same date as From."
    return "It must be filled in."


def _as_shown(problem: Problem, column: str) -> str:
    return duration_column(problem).name if column == "Duration (min)" else column


def _closing_statuses(values: Values, before: Values) -> Iterator[tuple[str, str]]:
    """(column, message) for a status that would have closed the task on import, but is now only text."""
    for title, cell in values.get("extra", ()):
        is_entered = (title, cell) not in before.get("extra", ()) and values.get("actual_end") is None
        if is_entered and vocabulary.has(title, vocabulary.STATUS) and statuses.is_over(cell):
            yield (
                title,
                "A status closes a task only on import. Remove the row, or give it an Actual start and an Actual end.",
            )


def _without_effect(values: Values, typed: set[str], changed: set[str]) -> Iterator[tuple[str, str]]:
    """(column, message) for what was entered for a task, but which another of its cells overrules.

    Where both cells come together, as in pasted rows, they are taken as a workbook's are.
    """
    entered = {field for field in changed if values.get(field) is not None}
    has_started = values.get("actual_start") is not None
    for column in (column for column in (*TIME_LEFT, columns.TASKS["On hold until"]) if column.field in entered):
        when_done = 100 if column.field == "done_percent" else 0
        if values.get("actual_end") is not None and values[column.field] != when_done and "actual_end" not in entered:
            yield column.name, "The task is done. Clear its Actual end to reopen it."
        if not has_started and "actual_start" not in typed:
            instead = "a Not before" if column.field == "hold_until" else "change its time"
            yield column.name, f"The task has not started. Give it an Actual start, or {instead}."
    if "max_crews" in entered and values.get("duration") is not None and "duration" not in typed:
        yield "Max crews", "More crews do not shorten a duration. Give the task Man-hours instead."
    for name in ("Pinned start", "Not before"):
        if columns.TASKS[name].field in entered and has_started and "actual_start" not in typed:
            yield name, "The task has started, so it stays at its Actual start."


def _row_faults(problem: Problem, table: Table, values: Values, changed: set[str]) -> Iterator[tuple[str, str]]:
    """(column, message) for a row of any table but Tasks."""
    if table in (columns.ABSENCES, columns.OVERTIME) and changed & {"start", "end"}:  # noqa: SIM102
        if values["end"] <= values["start"]:
            yield "To", "It must be after From."
    if table is columns.GROUPS and "crews" in changed and _shifts_overrule(problem, values["name"], values["crews"]):
        yield "Crews", "Each of its shifts says how many crews are on duty. Change them in the Shifts table."
    group = values.get("group")
    bay = values.get("bay")
    if "group" in changed and group is not None and all(known.name != group for known in problem.groups):
        terms = Terms.of(problem.settings)
        yield "Group", f'There is no {terms.group} "{group}". Add it under {capital(terms.group_plural)} first.'
    if "bay" in changed and bay is not None and all(known.name != bay for known in problem.bays):
        yield "Bay", f'There is no bay "{bay}". Add it under Bays first.'


def _shifts_overrule(problem: Problem, group: str, crews: int) -> bool:
    """Whether this number of the group's crews would count nowhere, and is not that of its shifts either."""
    shifts = shifts_of(problem.shifts, group)
    overtime = [row for row in problem.overtime if row.group in (None, group)]
    if not shifts or group in problem.members or all(known.name != group for known in problem.groups):
        return False
    is_stated = all(shift.crews is not None for shift in shifts) and all(row.crews is not None for row in overtime)
    return is_stated and crews != most_on_shift(problem, group)


def _without_leftovers(before: Problem, after: Problem) -> Problem:
    """An aircraft or group that only ever came from a task's or a person's cell goes when none names it any more."""

    aircraft = {task.aircraft for task in before.own_tasks} - {task.aircraft for task in after.own_tasks}
    groups = _groups_in_use(before) - _groups_in_use(after)
    if not aircraft and not groups:
        return after
    groups -= {row.group for rows in (after.shifts, after.overtime) for row in rows}
    groups -= {row.group for row in after.absences if not is_holiday(row)}
    groups -= {group for pair in after.moves for group in pair}
    groups &= {group.name for group in after.groups if group == Group(name=group.name)}
    return replace(
        after,
        aircraft=tuple(a for a in after.aircraft if a.name not in aircraft or a != Aircraft(name=a.name)),
        groups=tuple(group for group in after.groups if group.name not in groups),
        absences=tuple(row for row in after.absences if row.group not in groups),
    )


def _groups_in_use(problem: Problem) -> set[str]:
    groups = {task.group for task in problem.own_tasks}
    groups |= {group for task in problem.own_tasks for group, _ in (*task.also_needs, *task.or_groups)}
    return groups | set(problem.members)


def without_rows(problem: Problem, table: Table, indexes: Collection[int]) -> Problem:
    """An aircraft takes its tasks with it. A group that still has work stays."""
    rows = columns.rows_of(problem, table)
    gone = [rows[k] for k in indexes]
    kept = tuple(row for k, row in enumerate(rows) if k not in indexes)
    if table is columns.TASKS:
        return edits.without_tasks(problem, [task.id for task in gone])
    names = set(map(name_of, gone))
    if table is columns.AIRCRAFT:
        problem = edits.without_tasks(problem, [task.id for task in problem.own_tasks if task.aircraft in names])
    elif table is columns.BAYS:
        problem = replace(
            problem, aircraft=tuple(replace(a, bay=None) if a.bay in names else a for a in problem.aircraft)
        )
    elif table.field in _REMOVALS:
        return _REMOVALS[table.field](problem, names)
    return replace(problem, **{table.field: kept})  # type: ignore[arg-type]


def with_moves(problem: Problem, changes: Mapping[tuple[str, str], str], notation: kinds.Notation) -> Problem:
    """`changes` are by the groups that are moved from and to."""
    moves = dict(problem.moves)
    faults = []
    for (source, target), text in changes.items():
        try:
            moves[source, target] = 0 if is_blank(text) else kinds.MINUTES.read(tidy(text), notation)
        except BadValue as error:
            faults.append(Remark(f"From {source}: {error}", columns.MOVES_SHEET, None, target))
    if faults:
        raise FileError(faults)
    return replace(problem, moves=moves)


def with_settings(problem: Problem, changes: Mapping[Column, str], notation: kinds.Notation) -> Problem:
    """A new Start keeps every date where it is, as it would in the workbook."""
    for column in (column for column in columns.SETTINGS.columns if column in changes):
        try:
            value = Cells(problem, notation).read(columns.SETTINGS, column, changes[column])
        except BadValue as error:
            raise FileError([Remark(str(error), columns.SETTINGS.name, None, column.name)]) from None
        if column.field == "start":
            problem = _with_start(problem, value)
        else:
            problem = edits.with_settings(problem, **{column.field: value})
    if lost := {t.phase for t in problem.own_tasks if isinstance(t.phase, str)} - set(problem.settings.phases):
        message = f"Tasks are still in {listing(sorted(lost))}."
        raise FileError([Remark(message, columns.SETTINGS.name, None, "Phases")])
    return problem


def _with_start(problem: Problem, start: datetime | None) -> Problem:
    if abs(edits.offset_between(problem.settings.start, start)) > limits.MINUTES:
        message = f"Start can move by {limits.YEARS} years at most."
        raise FileError([Remark(message, columns.SETTINGS.name, None, "Start")])
    return edits.counted_from(problem, start)
