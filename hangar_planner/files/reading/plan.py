"""Reads the current plan from the Schedule, Pieces and Visits sheets."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from hangar_planner.files.columns import SCHEDULE, VISITS, Column
from hangar_planner.files.errors import BadValue
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.pieces import Planned, StoredPieces, time_columns
from hangar_planner.files.reading.rows import RowReader
from hangar_planner.model import reserve
from hangar_planner.model.measures import measure
from hangar_planner.model.naming import Naming
from hangar_planner.model.parking import park
from hangar_planner.model.problem import Problem
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot

_TASK, _GROUP = SCHEDULE["Task"], SCHEDULE["Group"]


def read_plan(
    problem: Problem, located: Located, visits: Located | None, pieces: StoredPieces, reader: RowReader
) -> Schedule | None:
    """Where no pieces hold, the end follows from the start and the crews, so a planner need only change the start."""
    rows = _planned_rows(problem, located, pieces, reader)
    if not rows:
        return None
    roster = Roster(problem)
    slots: dict[str, Slot] = {}
    for row in rows.values():
        if (slot := pieces.slot(row, roster)) is not None:
            slots[row.task.id] = slot
    naming = Naming(problem, slots, roster)
    for row in sorted((row for name, row in rows.items() if name not in slots), key=lambda row: row.start):
        slots[row.task.id] = naming.slot(row.task, row.start, row.crews, group=row.group, was=pieces.as_it_was(row))
        naming.book(row.task.id, slots[row.task.id])
        pieces.note_new_layout(row, slots[row.task.id])
    if problem.has_choice_of_group:
        for name, row in rows.items():
            if row.unknown_group is not None:
                written = pieces.restaffed.get(name, slots[name])
                pieces.restaffed[name] = written.with_details(group=row.unknown_group, pieces=written.pieces)
    slots = {name: slots[name] for name in rows}
    return Schedule(slots, _bays(problem, slots, visits, reader))


def _planned_rows(problem: Problem, located: Located, pieces: StoredPieces, reader: RowReader) -> dict[str, Planned]:
    start, end = time_columns(problem, located)
    if start not in located.fields:
        reader.report.fault(located.remark("The Schedule has no Start or Start (min) column.", located.row, None))
        return {}
    # These two count only for some tasks, so whatever else stands in them is no fault.
    optional = {column: located.fields.pop(column) for column in (_GROUP, end) if column in located.fields}

    def stated(row: int, column: Column) -> Any:
        if (cell := located.sheet.rows[row].get(optional.get(column, 0))) is not None:
            with suppress(BadValue):
                return column.kind.read(cell, reader.notation)
        return None

    rows: dict[str, Planned] = {}
    for record in reader.records(located):
        if record.faulty:
            continue
        task = problem.task_by_id.get(record.values[_TASK])
        if task is None and record.values[_TASK].startswith(reserve.ID_PREFIX) and problem.reserves:
            continue  # findings that were entered since have used it up
        if task is None:
            reader.report.note(located.remark("A task that is not in Tasks was left out.", record.row, _TASK))
        elif task.id in rows:
            reader.report.fault(located.remark(f"{task.id} is planned twice.", record.row, _TASK))
        elif start not in record.values:
            reader.report.note(located.remark("A task without a start is not planned yet.", record.row, start))
        else:
            crews = record.values.get(SCHEDULE["Crews"]) or task.crews
            row = Planned(task, record.values[start], crews)
            if task.id in pieces:
                row = row._replace(end=stated(record.row, end))
            if pieces.are_in_use:
                group = reader.spelling("groups", stated(record.row, _GROUP) or task.group)
                if group not in pieces.groups:
                    message = f"There is no group {group}, so the task was given to the one under Group in Tasks."
                    reader.report.note(located.remark(message, record.row, optional[_GROUP]))
                    row = row._replace(unknown_group=group)
                elif group != task.group:  # one that cannot do the task is for the checker to refuse
                    row = row._replace(group=group)
            rows[task.id] = row
    if pieces.are_in_use:
        located.fields.update(optional)
    reader.notation.notes.clear()
    return rows


def _bays(problem: Problem, slots: dict[str, Slot], visits: Located | None, reader: RowReader) -> dict[str, str]:
    bays: dict[str, str] = {}
    if visits and problem.bays:
        for record in reader.records(visits):
            name = record.values.get(VISITS["Aircraft"], "")
            if name in problem.aircraft_by_name and VISITS["Bay"] in record.values:
                bays[name] = record.values[VISITS["Bay"]]
    return with_missing_bays(problem, slots, bays)


def with_missing_bays(problem: Problem, slots: dict[str, Slot], stated: dict[str, str]) -> dict[str, str]:
    """The bays that a file states, and one for each other aircraft that has work."""
    if not problem.bays:
        return stated
    stays = {visit.aircraft: (visit.start, visit.end) for visit in measure(problem, Schedule(slots)).visits}
    if stays.keys() <= stated.keys():
        return stated
    return park(problem, stays, stated) | stated
