"""Leaves out the tasks that a status calls over, without losing their rows or the order that runs through them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import cast

from hangar_planner.files.cells import Sheet
from hangar_planner.files.columns import TASKS
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import statuses, vocabulary
from hangar_planner.files.reading.fields import COMPLETE, STATUS
from hangar_planner.files.reading.headers import Located, locate
from hangar_planner.files.reading.options import CLOSED_STATUSES, Options
from hangar_planner.files.reading.report import Report
from hangar_planner.files.reading.rows import Record
from hangar_planner.model.links import with_links
from hangar_planner.model.problem import Link, LinkType, Task
from hangar_planner.model.wording import count, listing
from hangar_planner.model.workbook_layout import Layout

CLOSED_SHEET = "Closed tasks"
"""Where an export gives their rows back."""
_FOUND_IN_CLOSED = "Found in closed task"
"""The column that keeps the id which Found in can no longer refer to."""


def closed_rows(located: Located, report: Report, more_words: Collection[str]) -> set[int]:
    """The rows of tasks that are over and have no Actual end. One that has is recorded work, and stays."""
    closed: set[int] = set()
    if STATUS in located.fields:
        cells = located.cells(located.fields[STATUS])
        has_ticks = not vocabulary.has(located.headers[located.fields[STATUS]], vocabulary.STATUS)
        meanings = {cell: statuses.is_over(cell, more_words) for cell in dict.fromkeys(cells.values())}
        if has_ticks:
            meanings |= {cell: statuses.is_ticked(cell) for cell, meaning in meanings.items() if meaning is None}
        closed |= {row for row, cell in cells.items() if meanings[cell]}
        unknown = [as_text(cell) for cell, meaning in meanings.items() if meaning is None]
        if unknown:
            message = f"Tasks with the status {listing(unknown)} are taken to be open, and are planned."
            report.note(located.remark(message, None, STATUS, CLOSED_STATUSES))
        present = set(map(statuses.word_of, meanings))
        if absent := [f'"{word}"' for word in more_words if statuses.word_of(word) not in present]:
            report.note(located.remark(f"No task has the closed status {listing(absent)}.", None, STATUS))
    if COMPLETE in located.fields:
        cells = located.cells(located.fields[COMPLETE])
        shares = statuses.shares_done(set(cells.values()))
        if shares is None:
            report.fault(located.remark("These are not all percentages from 0 to 100.", None, COMPLETE))
            return closed
        closed |= {row for row, cell in cells.items() if shares[cell] == 1}
        for row in (row for row, cell in cells.items() if 0 < shares[cell] < 1 and row not in closed):
            message = "A task that is partly done counts in full, unless it has an Actual start and Remaining."
            report.note(located.remark(message, row, COMPLETE))
    return closed - located.cells(located.fields.get(TASKS["Actual end"])).keys()


def finished_rows(records: list[Record]) -> set[int]:
    """The rows that are 100% done but have no Actual start, and so no place in the plan."""
    done = TASKS["Done (%)"]
    start = TASKS["Actual start"]
    return {record.row for record in records if record.values.get(done) == 100 and start not in record.values}


def closed_ids(sheets: Iterable[Sheet]) -> set[str]:
    """The ids on an export's sheets of closed tasks."""
    found = (locate(sheet, TASKS, Options()) for sheet in sheets if sheet.name.startswith(CLOSED_SHEET))
    return {as_text(cell) for at in found if at for cell in at.cells(at.fields.get(TASKS["Task"])).values()}


def closed_in(layout: Layout) -> set[str]:
    """The ids of the tasks that were left out of this plan as closed."""
    sheets = []
    for name, cells in layout.other_sheets:
        if name.startswith(CLOSED_SHEET):
            sheets.append(Sheet(name))
            for row, column, value in cells:
                sheets[-1].rows.setdefault(row, {})[column] = value
    return closed_ids(sheets)


def without_closed(tasks: list[Task], closed: set[int], located: Located, report: Report) -> list[Task]:
    """A task that came after a closed one now comes after the open tasks that the closed one came after."""
    gone = {task.id: task for task in tasks if task.row in closed}
    if not gone:
        return tasks
    message = (
        f"Left out as closed: {count(len(gone), 'task')} ({listing(gone)}). "
        f"An export lists them on the sheet {CLOSED_SHEET}."
    )
    said_by = next(column for column in (STATUS, COMPLETE, TASKS["Done (%)"]) if column in located.fields)
    report.note(located.remark(message, None, said_by))

    def relinked(task: Task) -> Task:
        if not gone.keys().isdisjoint(task.independent_of):
            message = "A closed task is not planned, so nobody is kept from this task for having worked on it."
            report.note(located.remark(message, task.row, TASKS["Independent of"]))
            task = replace(task, independent_of=tuple(other for other in task.independent_of if other not in gone))
        if gone.keys().isdisjoint(task.follows):
            return task
        if any(link.lag > 0 and link.earlier in gone for link in task.links):
            message = "A lag after a closed task is left out with it. If that time is not over yet, give a Not before."
            report.note(located.remark(message, task.row, TASKS["After"]))
        links = _links_past(gone, task)
        if task.found_in not in task.after:
            links = [link for link in links if link.earlier != task.found_in or not link.is_plain]
        task = with_links(task, links)
        if task.found_in in gone:
            return replace(task, found_in=None, extra=(*task.extra, (_FOUND_IN_CLOSED, task.found_in)))
        return task

    return [relinked(task) for task in tasks if task.id not in gone]


def _links_past(gone: Mapping[str, Task], task: Task) -> list[Link]:
    """The task's links to open tasks, and those that reach it through closed ones, each with the open task's lag.

    No order runs through a closed task from a link to its end to one that leaves its start.
    """
    reached = list(task.all_links)
    seen = set(reached)
    for link in reached:
        if link.earlier in gone:
            for further in gone[link.earlier].all_links:
                if further.to_end and link.from_start:
                    continue
                joined = replace(further, type=cast(LinkType, further.type[0] + link.type[1]))
                if joined not in seen:
                    seen.add(joined)
                    reached.append(joined)
    return [link for link in reached if link.earlier not in gone]
