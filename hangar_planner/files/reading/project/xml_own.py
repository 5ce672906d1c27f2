"""Opens our own export as the plan that it was, with whatever has been edited in Project since.

`files.carried` says what the export holds for this. `xml_own_resources`, `xml_own_tasks` and `xml_own_links` each
compare a part of the file with it.
"""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.files import carried, limits
from hangar_planner.files.collector import collector_paused
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.project_values import DAMAGE
from hangar_planner.files.reading.plan import with_missing_bays
from hangar_planner.files.reading.project.records import Constraint
from hangar_planner.files.reading.project.xml_earlier import has_record_fields
from hangar_planner.files.reading.project.xml_own_links import with_file_links
from hangar_planner.files.reading.project.xml_own_resources import OwnResources
from hangar_planner.files.reading.project.xml_own_rows import OwnFile, OwnRow
from hangar_planner.files.reading.project.xml_own_tasks import Edited, TaskEdits
from hangar_planner.files.sources.project_xml import ProjectXml
from hangar_planner.model.edits import without_people
from hangar_planner.model.naming import Naming
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Aircraft, Problem
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot


def is_own_export(book: ProjectXml) -> bool:
    """Whether it still has our records. Without them it is read like any other file from Project."""
    return has_record_fields(book) and _plan_record(book) is not None


@collector_paused()
def read_own_export(book: ProjectXml) -> tuple[Problem, Schedule | None, list[Remark]]:
    """The problem, the plan, and notes on edits that did not come in as they stand. Raises FileError."""
    record = _plan_record(book)
    assert record is not None
    file = OwnFile(book, record)
    resources = OwnResources(file)
    edits = TaskEdits(file, resources)
    edited = {row.uid: edits.of(row) for row in file.work}
    tasks = with_file_links(file, {uid: one.task for uid, one in edited.items()})
    if file.faults:
        raise FileError(file.faults)
    if not tasks:
        raise FileError(f"{book.name} has no tasks.")
    if len(tasks) > limits.TASKS:
        raise FileError(f"{book.name} has over {limits.TASKS:,} tasks, the limit.")
    settings = record.problem.settings
    if file.plan.status_date is not None:
        settings = replace(settings, now=file.minute(file.plan.status_date))
    problem = replace(resources.problem, tasks=tuple(tasks.values()), aircraft=_aircraft(file), settings=settings)
    if resources.removed_people:  # again, now that it has the tasks, which may have them pinned
        problem = without_people(problem, resources.removed_people)
    has_new_hours = resources.has_new_hours or settings != record.problem.settings
    rows = [
        replace(edited[uid], task=task if task.is_reserve else problem.task_by_id[task.id])
        for uid, task in tasks.items()
    ]
    slots = _slots(problem, _with_present_reserve(file, problem, rows), has_new_hours=has_new_hours)
    bays = {name: bay for name, bay in record.bays.items() if name in problem.aircraft_by_name}
    schedule = Schedule(slots, with_missing_bays(problem, slots, bays)) if slots else None
    return problem, schedule, list(file.notes())


def _plan_record(book: ProjectXml) -> carried.PlanRecord | None:
    note = next((row.get("Notes") for row in book.rows["Task"] if row.get("UID") == "0"), None)
    try:
        entry = carried.plan_in(note) if isinstance(note, str) else None
        if entry is not None and entry["version"] > carried.VERSION:
            raise FileError(f"{book.name} was exported by a newer Hangar Planner. Update the program to open it.")
        return None if entry is None else carried.PlanRecord.of(entry)
    except DAMAGE:
        return None


def _aircraft(file: OwnFile) -> tuple[Aircraft, ...]:
    """In their old order. One whose summary task was deleted has left."""
    known = file.record.problem.aircraft_by_name
    found = {}
    for row in file.aircraft:
        exported = known.get(row.exported_aircraft or "", Aircraft(name=row.aircraft))
        found[row.aircraft] = _with_dates(file, replace(exported, name=row.aircraft), row)
    staying = (name for name in known if name in found or name not in file.record.outlined)
    return tuple({**{name: known[name] for name in staying}, **found}.values())


def _with_dates(file: OwnFile, aircraft: Aircraft, row: OwnRow) -> Aircraft:
    aircraft = replace(aircraft, due=file.minute(row.shown.deadline))
    if row.shown.constraint is Constraint.START_NO_EARLIER_THAN:
        return replace(aircraft, arrival=file.minute(row.shown.constraint_date))
    file.note_constraint(row)
    return aircraft


def _with_present_reserve(file: OwnFile, problem: Problem, rows: list[Edited]) -> list[Edited]:
    """The problem has made its reserve afresh, so only the starts count of the reserve in the file."""
    found = [row for row in rows if not row.task.is_reserve]
    for row in (row for row in rows if row.task.is_reserve):
        card = problem.task_by_id.get(row.task.id)
        if card is None or not card.is_reserve:
            continue
        is_alike = card.duration == row.task.duration and card.group == row.task.group and not row.task.is_recorded
        if not is_alike:
            file.note("Reserve follows from Findings (%) and the findings, and was worked out again", card.id)
        found.append(replace(row, task=card, crews=1, group=None, stands=row.stands and is_alike))
    return found


def _slots(problem: Problem, tasks: list[Edited], *, has_new_hours: bool) -> dict[str, Slot]:
    """A task that was moved or changed is laid out again from its start, as is plain work if the hours changed."""
    slots = {}
    for one in tasks:
        if one.was is None or not one.stands:
            continue
        has_its_people = all(name in problem.person_by_name for name in people_of(one.was.pieces))
        if has_its_people and (one.was.pieces or not has_new_hours):
            slots[one.task.id] = one.was
    moved = [(one.start, one) for one in tasks if one.start is not None and one.task.id not in slots]
    naming = Naming(problem, slots, Roster(problem))
    for start, one in sorted(moved, key=lambda pair: pair[0]):
        slots[one.task.id] = naming.slot(one.task, start, one.crews, group=one.group, wish=one.people, was=one.was)
        naming.book(one.task.id, slots[one.task.id])
    return {name: slots[name] for name in problem.task_by_id if name in slots}
