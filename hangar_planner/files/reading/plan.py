"""Reads the current plan from the Schedule and Visits sheets."""

from __future__ import annotations

from hangar_planner.files.columns import SCHEDULE, VISITS
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.rows import RowReader
from hangar_planner.model.measures import measure
from hangar_planner.model.parking import park
from hangar_planner.model.problem import Problem
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot


def read_plan(problem: Problem, located: Located, visits: Located | None, reader: RowReader) -> Schedule | None:
    """Each end follows from the start and the crews, so that a planner need only change the start."""
    dated, counted = SCHEDULE["Start"], SCHEDULE["Start (min)"]
    column = dated if dated in located.fields and (problem.settings.start or counted not in located.fields) else counted
    located.fields.pop(counted if column is dated else dated, None)
    for name in ("Group", "End", "End (min)"):
        located.fields.pop(SCHEDULE[name], None)
    if column not in located.fields:
        reader.report.fault(located.finding("The Schedule has no Start or Start (min) column.", located.row, None))
        return None
    roster, task_column = Roster(problem), SCHEDULE["Task"]
    slots: dict[str, Slot] = {}
    for record in reader.records(located):
        if record.faulty:
            continue
        task = problem.task_by_id.get(record.values[task_column])
        if task is None:
            reader.report.note(located.finding("A task that is not in Tasks was left out.", record.row, task_column))
        elif task.id in slots:
            reader.report.fault(located.finding(f"{task.id} is planned twice.", record.row, task_column))
        elif column not in record.values:
            reader.report.note(located.finding("A task without a start is not planned yet.", record.row, column))
        else:
            crews = record.values.get(SCHEDULE["Crews"]) or task.crews
            slots[task.id] = roster.slot(task, record.values[column], crews)
    if not slots:
        return None
    bays: dict[str, str] = {}
    for record in reader.records(visits) if visits and problem.bays else ():
        name = record.values.get(VISITS["Aircraft"], "")
        if name in problem.aircraft_by_name and VISITS["Bay"] in record.values:
            bays[name] = record.values[VISITS["Bay"]]
    stays = {visit.aircraft: (visit.start, visit.end) for visit in measure(problem, Schedule(slots)).visits}
    if problem.bays and not stays.keys() <= bays.keys():
        bays = park(problem, stays, bays) | bays
    return Schedule(slots, bays)
