"""Our exports that carry no records: those of earlier versions, and those that have lost them in another program."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.files import carried
from hangar_planner.files.errors import Remark
from hangar_planner.files.reading.project.records import Constraint, ProjectPlan, ProjectTask
from hangar_planner.files.sources.project_xml import ProjectXml

_EARLIER = (
    "An earlier Hangar Planner exported this file, without shifts, moves, bays or the limits of zones. Work goes on "
    "round the clock, and a duration includes its pauses. An aircraft arrives when its first task starts. The workbook "
    "or project of that plan holds all of it."
)
_LOST = (
    "This file was exported from here, but the note of its project summary task is lost or damaged. It was read like "
    "any other from Project, so settings, moves, bays and the limits of zones are missing."
)


def as_we_meant_it(book: ProjectXml, plan: ProjectPlan) -> ProjectPlan:
    """With our ids and aircraft, and free to move: we schedule manually only so that Project keeps the dates.

    Any other plan is returned as it is.
    """
    if has_record_fields(book):
        note = _LOST
    elif _is_earlier_export(book, plan):
        note = _EARLIER
    else:
        return plan
    ids = _ids_in(plan)
    tasks = []
    aircraft = ""
    for task in plan.tasks:
        own = replace(task, is_manual=False, fields=tuple(field for field in task.fields if field[0] != "Task"))
        if task.level == 1:
            aircraft = task.name
            if task.constraint_date is None:  # its arrival is not known, only that it was there by then
                own = replace(own, constraint=Constraint.START_NO_EARLIER_THAN, constraint_date=task.start)
        elif task.level > 1:
            own = replace(own, fields=(("Aircraft", aircraft), *own.fields))
        if task.uid in ids:
            own = replace(own, id=ids[task.uid], name=carried.description_in(task.name, ids[task.uid]))
        tasks.append(own)
    return replace(plan, tasks=tuple(tasks), notes=(Remark(note), *plan.notes))


def has_record_fields(book: ProjectXml) -> bool:
    return any(row.get("Alias") == carried.RECORD_FIELDS[0] for row in book.rows["ExtendedAttribute"])


def _is_earlier_export(book: ProjectXml, plan: ProjectPlan) -> bool:
    """Other programs write when they saved the file, and a row for the whole project."""
    is_dated = "LastSaved" in book.project or "CurrentDate" in book.project
    is_ours = [row.get("Name") for row in book.rows["Calendar"]] == ["24 Hours"] and not is_dated
    return is_ours and all(task.is_manual and task.level in (1, 2) for task in plan.tasks)


def _ids_in(plan: ProjectPlan) -> dict[str, str]:
    """By unique id. None at all if two rows would share one, as where ids have spaces."""
    ids = {task.uid: name for task in plan.tasks if task.level > 1 and (name := _id_of(task))}
    all_ids = [ids.get(task.uid, task.id) for task in plan.tasks if task.level > 1]
    return ids if len(set(all_ids)) == len(all_ids) else {}


def _id_of(task: ProjectTask) -> str:
    """A name begins with the id, except that of the milestone between two steps or phases."""
    if task.is_milestone and task.name.startswith("End of "):
        return ""
    return str(dict(task.fields).get("Task", task.name.partition(" ")[0]))
