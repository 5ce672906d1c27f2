"""Short ways to state a tiny problem, a plan and a workbook."""

import openpyxl

from hangar_planner import ANY, Problem, Schedule, Settings, Shift, Task, solve
from hangar_planner.model.problem import HOUR
from hangar_planner.model.roster import Roster
from tests.synthetic import MONDAY

DAY_SHIFT = Shift(start=8 * HOUR, end=16 * HOUR)
HEADER = ["Task", "Aircraft", "Group", "Duration (min)"]


def task(name, minutes=60, aircraft="A", group="G", **more):
    return Task(id=name, aircraft=aircraft, group=group, duration=None if "man_hours" in more else minutes, **more)


def problem(*tasks, parallel=False, **more):
    settings = {key: more.pop(key) for key in list(more) if key in Settings.__dataclass_fields__}
    return Problem(
        tasks=tasks, settings=Settings(**{"start": MONDAY, "tasks_at_once": ANY if parallel else 1} | settings), **more
    )


def plan(of, bays=None, **starts):
    """Each start is a minute, or (minute, crews)."""
    roster, slots = Roster(of), {}
    for name, start in starts.items():
        one = of.task_by_id[name]
        slots[name] = roster.slot(one, *(start if isinstance(start, tuple) else (start, one.crews)))
    return Schedule(slots, bays or {})


def quick(of, iterations=60, **more):
    return solve(of, iterations=iterations, workers=1, **more)


def starts(schedule):
    return {name: slot.start for name, slot in schedule.slots.items()}


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def changed(path, change):
    """The workbook at the path, as a user would save it after an edit."""
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


def rows_of(path, sheet):
    header, *rows = openpyxl.load_workbook(path)[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]
