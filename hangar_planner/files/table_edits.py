"""Edits made in the window's tables. Typed and pasted text is read exactly as a workbook's cells are."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from hangar_planner.files import columns, kinds, limits
from hangar_planner.files.cells import is_blank, name_key, tidy
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.errors import BadValue, FileError, Finding
from hangar_planner.files.reading.tasks import task_faults
from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import DAY, HOUR, Aircraft, Group, Problem
from hangar_planner.model.wording import Terms, capital, count, listing

Texts = Mapping[Column | str, str]
"""New text for some of a row's columns. A str is a column of the user's own."""


class _Cells:
    def __init__(self, problem: Problem, notation: kinds.Notation) -> None:
        self._notation = replace(notation, start=problem.settings.start, notes=[])
        self.faults: list[Finding] = []
        names: dict[str, Iterable[str | None]] = {
            "aircraft": problem.aircraft_by_name,
            "groups": (group.name for group in problem.groups),
            "zones": {task.zone for task in problem.tasks} | {zone.name for zone in problem.zones},
            "bays": (bay.name for bay in problem.bays),
            "types": [aircraft.type for aircraft in problem.aircraft]
            + [fit for bay in problem.bays for fit in bay.fits],
            "phases": problem.settings.phases,
            "states": {word for task in problem.tasks for state in task.requires for word in state},
        }
        self._spellings = {(of, name_key(name)): name for of, known in names.items() for name in known if name}

    def read(self, table: Table, column: Column, text: str) -> Any:
        if is_blank(text):
            if column.field not in table.defaults:
                raise BadValue(f"{column.name} cannot be empty.")
            return table.defaults[column.field]
        value = column.kind.read(text if column.kind is kinds.TEXT else tidy(text), self._notation)

        def spelled(of: str, name: str) -> str:
            return self._spellings.setdefault((of, name_key(name)), name)

        if column.kind is kinds.NEEDS:
            return tuple((spelled("groups", group), amount) for group, amount in value)
        if column.kind is kinds.STATES:
            return tuple((spelled("states", system), spelled("states", state)) for system, state in value)
        of = "phases" if column.kind is kinds.PHASE else column.names if column.field != "name" else None
        if of and isinstance(value, tuple):
            return tuple(spelled(of, name) for name in value)
        return spelled(of, value) if of and isinstance(value, str) else value

    def stop_if_faulty(self) -> None:
        if self.faults:
            raise FileError(self.faults)


def _new_row(problem: Problem, table: Table, rows: list[dict[str, Any]], fresh: Any) -> dict[str, Any]:
    terms, now = Terms.of(problem.settings), problem.settings.now or 0
    if table is columns.TASKS:
        aircraft = next(iter(problem.aircraft_by_name), f"{capital(terms.aircraft)} 1")
        group = problem.groups[0].name if problem.groups else f"{capital(terms.group)} 1"
        last = rows[-1] if rows else {"aircraft": aircraft, "group": group}
        return {"id": next(fresh), "aircraft": last["aircraft"], "group": last["group"]}
    if table is columns.SHIFTS:
        return {"start": 6 * HOUR, "end": 14 * HOUR}
    if table in (columns.ABSENCES, columns.OVERTIME):
        return {"start": now, "end": now}  # of no effect until it is filled in
    return {"name": next(fresh)}


def with_cells(problem: Problem, table: Table, changes: Mapping[int, Texts], notation: kinds.Notation) -> Problem:
    """Rows are counted from 0, and those past the last are added. Raises FileError with every cell that is wrong."""
    old = getattr(problem, table.field)
    cells, key = _Cells(problem, notation), table.columns[0]
    named = key.field in ("id", "name")
    rows = [vars(row) for row in old]
    taken = {row[key.field] for row in rows} | {texts.get(key, "") for texts in changes.values()}
    fresh = edits.free_names(taken, "T" if table is columns.TASKS else f"{key.name} ", len(rows) + 1)
    if max(changes, default=0) >= limits.TASKS:
        raise FileError(f"A table can have {limits.TASKS:,} rows.")
    while len(rows) <= max(changes, default=-1):
        rows.append(_new_row(problem, table, rows, fresh))
    for index, texts in changes.items():
        values = rows[index] = dict(rows[index])
        for column, text in texts.items():
            if isinstance(column, str):
                values["extra"] = tuple(
                    (t, v) for t, v in (dict(values.get("extra", ())) | {column: text}).items() if v != ""
                )
            elif not (index >= len(old) and is_blank(text)):
                try:
                    values[column.field] = cells.read(table, column, text)
                except BadValue as error:
                    cells.faults.append(Finding(str(error), table.name, index + 1, column.name))
        if table is columns.TASKS and index >= len(old) and values.get("man_hours") is None:
            values.setdefault("duration", HOUR)
        # Man-hours count only without a duration, so typing them in means that the duration is to go.
        if (
            table is columns.TASKS
            and table["Man-hours"] in texts
            and len(texts) == 1
            and values["man_hours"] is not None
        ):
            values["duration"] = None
    cells.stop_if_faulty()

    names = [row.get(key.field, "") for row in rows]
    places: dict[str, list[int]] = {}
    for index, name in enumerate(names if named else ()):
        places.setdefault(name, []).append(index)
    for index in changes:
        values, faults = rows[index], []
        if named and len(places[names[index]]) > 1:
            faults.append((key.name, f'"{names[index]}" is already in use.'))
        if table is columns.TASKS:
            faults += task_faults(values, problem.settings)
            faults += [
                ("After", f'There is no task "{a}".')
                for a in values.get("after", ())
                if a not in places and a not in problem.task_by_id
            ]
        elif table in (columns.ABSENCES, columns.OVERTIME) and values["end"] < values["start"]:
            if table["To"] in changes[index]:
                faults.append(("To", "To is before From."))
            values["end"] = values["start"] + DAY  # From is typed first, so To goes with it
        cells.faults += [Finding(message, table.name, index + 1, column) for column, message in faults]
    cells.stop_if_faulty()

    before = problem
    renames = {
        getattr(old[i], key.field): names[i]
        for i in changes
        if named and i < len(old) and getattr(old[i], key.field) != names[i]
    }
    problem = edits.renamed(problem, table.field, renames) if renames else problem
    assert table.row_type is not None
    result = list(getattr(problem, table.field)) + [None] * (len(rows) - len(old))
    for index, values in enumerate(rows):
        if index in changes or index >= len(old):
            if table is columns.TASKS:
                values["after"] = tuple(renames.get(other, other) for other in values.get("after", ()))
            result[index] = table.row_type(**values)
    problem = replace(problem, **{table.field: tuple(result)})  # type: ignore[arg-type]
    return _without_leftovers(before, problem) if table is columns.TASKS else problem


def _without_leftovers(before: Problem, after: Problem) -> Problem:
    """An aircraft or group that only ever came from a task's cell goes when no task names it any more."""

    def used(problem: Problem) -> tuple[set[str], set[str]]:
        groups = {task.group for task in problem.tasks} | {g for task in problem.tasks for g, _ in task.also_needs}
        return {task.aircraft for task in problem.tasks}, groups

    aircraft, groups = (was - now for was, now in zip(used(before), used(after), strict=True))
    if not aircraft and not groups:
        return after
    groups -= {row.group for rows in (after.shifts, after.absences, after.overtime) for row in rows}
    groups -= {group for pair in after.moves for group in pair}
    return replace(
        after,
        aircraft=tuple(a for a in after.aircraft if a.name not in aircraft or a != Aircraft(name=a.name)),
        groups=tuple(g for g in after.groups if g.name not in groups or g != Group(name=g.name)),
    )


def without_rows(problem: Problem, table: Table, indexes: Collection[int]) -> Problem:
    """An aircraft takes its tasks with it. A group that still has work stays."""
    rows = getattr(problem, table.field)
    gone, kept = [rows[k] for k in indexes], tuple(row for k, row in enumerate(rows) if k not in indexes)
    if table is columns.TASKS:
        return edits.without_tasks(problem, [task.id for task in gone])
    names = {getattr(row, "name", None) for row in gone}
    if table is columns.AIRCRAFT:
        problem = edits.without_tasks(problem, [task.id for task in problem.tasks if task.aircraft in names])
    elif table is columns.BAYS:
        problem = replace(
            problem, aircraft=tuple(replace(a, bay=None) if a.bay in names else a for a in problem.aircraft)
        )
    elif table is columns.GROUPS:
        if busy := [
            t.id for t in problem.tasks if t.group in names or any(group in names for group, _ in t.also_needs)
        ]:
            raise EditError(f"{count(len(busy), 'task')} still need it: {listing(busy)}. Move or delete them first.")
        calendars = {
            f: tuple(r for r in getattr(problem, f) if r.group not in names) for f in ("shifts", "absences", "overtime")
        }
        problem = replace(problem, moves={p: n for p, n in problem.moves.items() if names.isdisjoint(p)}, **calendars)  # type: ignore[arg-type]
    return replace(problem, **{table.field: kept})  # type: ignore[arg-type]


def with_moves(problem: Problem, changes: Mapping[tuple[str, str], str], notation: kinds.Notation) -> Problem:
    moves, faults = dict(problem.moves), []
    for (source, target), text in changes.items():
        try:
            moves[source, target] = 0 if is_blank(text) else kinds.MINUTES.read(tidy(text), notation)
        except BadValue as error:
            faults.append(Finding(f"From {source}: {error}", columns.MOVES_SHEET, None, target))
    if faults:
        raise FileError(faults)
    return replace(problem, moves=moves)


def with_settings(problem: Problem, changes: Mapping[Column, str], notation: kinds.Notation) -> Problem:
    """A new Start keeps every date where it is, as it would in the workbook."""
    for column in (column for column in columns.SETTINGS.columns if column in changes):
        try:
            value = _Cells(problem, notation).read(columns.SETTINGS, column, changes[column])
        except BadValue as error:
            raise FileError([Finding(str(error), columns.SETTINGS.name, None, column.name)]) from None
        if (
            column.field == "start"
            and value
            and problem.settings.start
            and abs(value - problem.settings.start).days * DAY > limits.MINUTES
        ):
            raise FileError(
                [Finding(f"Start can move by {limits.YEARS} years at most.", columns.SETTINGS.name, None, column.name)]
            )
        problem = (
            edits.counted_from(problem, value)
            if column.field == "start"
            else edits.with_settings(problem, **{column.field: value})
        )
    if lost := {t.phase for t in problem.tasks if isinstance(t.phase, str)} - set(problem.settings.phases):
        raise FileError(
            [Finding(f"Tasks are still in {listing(sorted(lost))}.", columns.SETTINGS.name, None, "Phases")]
        )
    return problem
