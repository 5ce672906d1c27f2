"""Reads Project's Excel and CSV exports, and rows that were copied from it."""

from __future__ import annotations

import re
from collections.abc import Collection
from datetime import datetime, time
from fractions import Fraction
from functools import partial

from hangar_planner.files import kinds
from hangar_planner.files.cells import Book, header_key
from hangar_planner.files.errors import BadValue, Remark
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading.options import FIRST_ID, Options
from hangar_planner.files.reading.project import sheet_values
from hangar_planner.files.reading.project.records import Constraint, ProjectPlan, ProjectTask
from hangar_planner.files.reading.project.sheet_cells import USUAL_HOURS_PER_DAY, CellReader
from hangar_planner.files.reading.project.sheet_headers import (
    ProjectTable,
    assignment_table,
    check_mapping,
    resource_table,
)
from hangar_planner.files.reading.project.sheet_links import likely_first_id, links_by_row
from hangar_planner.files.reading.project.sheet_resources import SheetResources
from hangar_planner.files.reading.project.sheet_values import Length
from hangar_planner.files.reading.report import Report
from hangar_planner.files.reading.rows import plain
from hangar_planner.model.problem import HOUR
from hangar_planner.model.wording import listing

_DATES = ("Start", "Finish", "Actual Start", "Actual Finish", "Constraint Date", "Deadline")
_KEPT_TOO = ("WBS", "Unique ID")
_OUTLINE_NUMBER = re.compile(r"\w+(\.\w+)*")


def read_sheets(
    book: Book, table: ProjectTable, options: Options, report: Report, open_ids: Collection[str]
) -> ProjectPlan:
    """`table` holds the tasks, which may follow the open plan's `open_ids`. Raises FileError with every fault."""
    check_mapping(table, options)
    return _SheetReader(book, table, options, report, open_ids).plan(book.title)


class _SheetReader:
    def __init__(
        self, book: Book, table: ProjectTable, options: Options, report: Report, open_ids: Collection[str]
    ) -> None:
        self._options = options
        self._report = report
        self._open_ids = open_ids
        self._others = [sheet for sheet in book.sheets if sheet is not table.sheet and sheet.rows]
        self._table = table = self._without_other_rows(table)
        self._reader = CellReader(table, options, report)
        modes = self._reader.column(table, "Task Mode", sheet_values.is_manual)
        self._manual = {row for row, is_manual in modes.items() if is_manual}
        cells = (cell for field in _DATES for cell in table.cells(field).values())
        read_date = partial(sheet_values.moment, order=options.date_order or sheet_values.date_order_of(cells))
        # A manually scheduled task may have any text for its dates and its duration.
        self._dates = {field: self._reader.column(table, field, read_date, self._manual) for field in _DATES}

    def _without_other_rows(self, table: ProjectTable) -> ProjectTable:
        """Project exports a blank row with its ID and some defaults. A printed table repeats its header."""
        header = table.sheet.rows.get(table.row)
        telling = [table.fields.get(field) for field in ("Name", "Duration", "Work")]
        blank = {row for row, cells in table.rows.items() if cells == header or cells.keys().isdisjoint(telling)}
        if blank:
            message = f"Rows without a task were left out: {listing(map(str, sorted(blank)))}."
            self._report.note(Remark(message, table.sheet.name))
        return table.without(blank)

    def plan(self, name: str) -> ProjectPlan:
        table = self._table
        reader = self._reader
        if not table.rows:
            return ProjectPlan(sheet=table.sheet.name)
        ids = self._ids()
        names = reader.column(table, "Name", as_text)
        resources = self._resources(names, ids)
        tasks = self._tasks(ids, names, resources)
        self._report.stop_if_faulty()
        self._note_what_is_missing(tasks)
        return ProjectPlan(
            name=name,
            sheet=table.sheet.name,
            tasks=tuple(tasks),
            resources=tuple(resources.resources.values()),
            minutes_per_day=round(HOUR * (self._options.hours_per_day or USUAL_HOURS_PER_DAY)),
            has_ids=bool(table.cells("ID")),
            has_times=any(moment.time() != time() for dates in self._dates.values() for moment in dates.values()),
        )

    def _ids(self) -> dict[int, str]:
        table = self._table
        ids = self._reader.column(table, "ID", sheet_values.row_numbers)
        if ids:
            for row in table.rows.keys() - table.cells("ID").keys():
                self._report.fault(table.remark("The task has no ID.", row, "ID"))
            return {row: ids.get(row, "") for row in table.rows}
        first_id = self._options.first_id
        if first_id is None:
            first_id = likely_first_id(table, self._dates["Start"], self._dates["Finish"], self._open_ids)
            if table.cells("Predecessors"):
                message = f"The rows have no IDs, so they were numbered from {first_id}. The links go by these numbers."
                self._report.note(Remark(message, table.sheet.name, asks=FIRST_ID))
        first_row = min(table.rows)
        return {row: str(row - first_row + first_id) for row in table.rows}

    def _resources(self, names: dict[int, str], ids: dict[int, str]) -> SheetResources:
        assigned = assignment_table(self._others)
        listed = resource_table([sheet for sheet in self._others if not assigned or sheet is not assigned.sheet])
        resources = SheetResources(self._reader, listed)
        resources.read_names(self._table)
        if assigned:
            resources.read_assignments(assigned, names, {name: row for row, name in ids.items()})
        used = [table for table in (listed, assigned) if table]
        for table in used:
            filled = set().union(*table.rows.values()) - set(table.fields.values())
            if titles := [table.headers[index] for index in sorted(filled) if table.headers[index] != "ID"]:
                message = f"These columns have no meaning here, and were left out: {listing(titles, 30)}."
                self._report.note(Remark(message, table.sheet.name))
        if unused := [sheet.name for sheet in self._others if all(sheet is not table.sheet for table in used)]:
            self._report.note(Remark(f"Sheets that are not Project's tables were left out: {listing(unused, 30)}."))
        return resources

    def _tasks(self, ids: dict[int, str], names: dict[int, str], resources: SheetResources) -> list[ProjectTask]:
        table = self._table
        reader = self._reader
        dates = self._dates
        durations = reader.lengths(table, "Duration", self._manual)
        work, remaining = (reader.lengths(table, field) for field in ("Work", "Remaining Duration"))
        active, milestones = (reader.column(table, field, sheet_values.yes_or_no) for field in ("Active", "Milestone"))
        constraints = reader.column(table, "Constraint Type", sheet_values.constraint)
        types = reader.column(table, "Type", header_key)
        done = reader.shares(table, "% Complete", largest=1)
        for row in (row for row, share in done.items() if share > 1):
            self._report.fault(table.remark("That is more than 100%.", row, "% Complete"))
        levels = self._levels()
        links = links_by_row(table, ids, self._open_ids, reader)
        own_ids = set(ids.values())
        first = min(levels)
        if 0 in (level for row, level in levels.items() if row != first):  # the planner's own count from 0
            levels = {row: level + 1 for row, level in levels.items()}
        elif ids[first] == "0" and not any(link.earlier == "0" for listed in links.values() for link in listed):
            self._report.note(
                Remark("The row with ID 0 sums up the project, and is not work.", table.sheet.name, first)
            )
            levels[first] = 0
        read = {index for field, index in table.fields.items() if field not in _KEPT_TOO}
        return [
            ProjectTask(
                uid=ids[row],
                id=ids[row],
                name=names.get(row, ""),
                level=levels[row],
                is_active=active.get(row, True),
                is_milestone=milestones.get(row, False),
                is_manual=row in self._manual,
                is_fixed_duration=types.get(row) == "fixedduration",
                duration=_minutes(durations.get(row)),
                is_elapsed=row in durations and durations[row].is_elapsed,
                is_estimated=row in durations and durations[row].is_estimated,
                work=_minutes(work.get(row)),
                start=dates["Start"].get(row),
                finish=dates["Finish"].get(row),
                constraint=constraints.get(row, self._unnamed_constraint(dates["Constraint Date"].get(row))),
                constraint_date=dates["Constraint Date"].get(row),
                deadline=dates["Deadline"].get(row),
                actual_start=dates["Actual Start"].get(row),
                actual_finish=dates["Actual Finish"].get(row),
                percent_complete=100 * done.get(row, Fraction(0)),
                remaining=_minutes(remaining.get(row)),
                links=tuple(link for link in links.get(row, ()) if link.earlier in own_ids),
                links_from_open_plan=tuple(link for link in links.get(row, ()) if link.earlier not in own_ids),
                assignments=tuple(resources.assignments.get(row, {}).values()),
                fields=tuple((table.headers[i], plain(cell)) for i, cell in cells.items() if i not in read),
                row=row,
            )
            for row, cells in table.rows.items()
        ]

    def _unnamed_constraint(self, date: datetime | None) -> Constraint:
        if date is None:
            return Constraint.AS_SOON_AS_POSSIBLE
        self._report.note(Remark("A Constraint Date without its type counts as Start No Earlier Than, as in Project."))
        return Constraint.START_NO_EARLIER_THAN

    def _levels(self) -> dict[int, int]:
        """From the first that shows an outline of Outline Level, Outline Number, the indents, WBS and Summary."""
        table = self._table
        if table.cells("Outline Level"):
            stated = self._reader.column(table, "Outline Level", _level)
            for row in table.rows.keys() - table.cells("Outline Level").keys():
                self._report.fault(table.remark("The task has no Outline Level.", row, "Outline Level"))
            return {row: stated.get(row, 1) for row in table.rows}
        for levels in (self._by_numbers("Outline Number"), self._by_indents(), self._by_numbers("WBS")):
            if len(set(levels.values())) > 1:
                return levels
        is_summary = self._reader.column(table, "Summary", sheet_values.yes_or_no)
        summaries = {row for row, is_one in is_summary.items() if is_one}
        if not summaries:
            message = "The rows show no outline, so all count as work. If some are summaries, export Outline Level too."
            self._report.note(Remark(message, table.sheet.name))
            return dict.fromkeys(table.rows, 1)
        message = "Without an Outline Level, each summary is taken to hold the tasks down to the next summary."
        self._report.note(table.remark(message, None, "Summary"))
        levels = {}
        depth = 0
        for row in table.rows:
            is_top = row in summaries and row - 1 not in summaries
            levels[row] = 1 if is_top else depth + 1
            depth = levels[row] if row in summaries else depth
        return levels

    def _by_numbers(self, field: str) -> dict[int, int]:
        """1.2.3 is at level 3, if there is a row 1.2 above it. Codes of the planner's own may mean anything."""
        codes = {row: as_text(cell) for row, cell in self._table.cells(field).items()}
        if codes.keys() != self._table.rows.keys() or not all(map(_OUTLINE_NUMBER.fullmatch, codes.values())):
            return {}
        depths: dict[str, int] = {}
        for code in codes.values():
            depths[code] = 0 if code == "0" else depths.get(code.rpartition(".")[0], 0) + 1
        return {row: depths[code] for row, code in codes.items()}

    def _by_indents(self) -> dict[int, int]:
        """Project indents by three spaces a level. A single one is a slip of the keys."""
        sheet = self._table.sheet
        index = self._table.fields["Name"]
        levels = {}
        for row, cells in self._table.rows.items():
            name = str(cells.get(index, ""))
            spaces = sheet.indents.get((row, index), len(name) - len(name.lstrip(" \xa0")))
            levels[row] = 1 + spaces // 2
        return levels

    def _note_what_is_missing(self, tasks: list[ProjectTask]) -> None:
        if self._options.hours_per_day is None:
            message = f"A day counts as {USUAL_HOURS_PER_DAY} hours of work, as is usual in Project."
            self._report.note(Remark(f"{message} The setting Hours per day gives another length."))
        if "Constraint Type" not in self._table.fields and any(task.start for task in tasks):
            message = "The file does not hold Project's constraints, so Solve may start a task before such a date."
            self._report.note(Remark(f"{message} Export Constraint Type and Constraint Date too, or save it as XML."))


def _minutes(length: Length | None) -> int | None:
    return None if length is None else length.minutes


def _level(cell: object) -> int:
    try:
        return int(kinds.CREWS_OR_NONE.read(cell, kinds.Notation()))
    except BadValue:
        raise BadValue(f'"{as_text(cell)}" is not an outline level, such as 1 or 2.') from None
