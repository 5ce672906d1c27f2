"""Reads a column of one of Project's tables, and reports each cell that cannot be read."""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from hangar_planner.files import kinds, numbers
from hangar_planner.files.cells import Percentage, Unreadable
from hangar_planner.files.errors import BadValue
from hangar_planner.files.links import LagUnits
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.project import sheet_values
from hangar_planner.files.reading.project.sheet_headers import ProjectTable
from hangar_planner.files.reading.project.sheet_values import Length
from hangar_planner.files.reading.report import Report

_Value = TypeVar("_Value")
USUAL_HOURS_PER_DAY = 8


class CellReader:
    def __init__(self, tasks: ProjectTable, options: Options, report: Report) -> None:
        self.options = options
        self.report = report
        texts = (kinds.as_text(cell) for field in ("Duration", "Work") for cell in tasks.cells(field).values())
        marks = {numbers.decimal_mark_in(text.partition(" ")[0]) for text in set(texts)} - {None}
        mark = options.decimal_mark or (marks.pop() if len(marks) == 1 else None)
        hours = options.hours_per_day or USUAL_HOURS_PER_DAY
        self.units = LagUnits(hours_per_day=hours, decimal_mark=mark, as_in_project=True)

    def column(
        self, table: ProjectTable, field: str, read: Callable[[object], _Value], excused: Container[int] = ()
    ) -> dict[int, _Value]:
        """The values by row. In the `excused` rows, a cell that cannot be read counts as empty."""
        values = {}
        known: dict[str, _Value] = {}
        for row, cell in table.cells(field).items():
            if isinstance(cell, Unreadable):
                if not self.options.blank_errors:
                    self.report.fault(table.remark(cell.reason, row, field, "Error cells are empty"))
            elif isinstance(cell, str) and cell in known:
                values[row] = known[cell]
            elif field == "Name" or kinds.as_text(cell).casefold() not in sheet_values.NOTHING:
                try:
                    values[row] = read(cell)
                except BadValue as error:
                    if row in excused and not error.asks:
                        self.report.note(table.remark("Text that is no value here counts as empty.", row, field))
                    else:
                        self.report.fault(table.remark(str(error), row, field, error.asks))
                    continue
                if isinstance(cell, str):
                    known[cell] = values[row]
        return values

    def lengths(self, table: ProjectTable, field: str, excused: Container[int] = ()) -> dict[int, Length]:
        """A bare number counts as in Project: in hours for work, and else in days."""
        unit = "hours" if field == "Work" else "days"
        if self.options.unit and field != "Work":
            unit = "minutes" if self.options.unit.kind is kinds.MINUTES else "hours"

        def read(cell: object) -> Length:
            text = kinds.as_text(cell)
            if not isinstance(cell, str | int | float):
                return Length(kinds.MINUTES.read(cell, kinds.Notation()))
            if not text[-1].isdigit() or ":" in text:
                return sheet_values.length(text, self.units)
            if not self.options.unit:
                self.report.note(table.remark(f"A number without a unit counts in {unit}, as in Project.", None, field))
            mark = self.units.decimal_mark if isinstance(cell, str) else "."
            return sheet_values.length(f"{text} {unit}", replace(self.units, decimal_mark=mark))

        return self.column(table, field, read, excused)

    def shares(self, table: ProjectTable, field: str, largest: int) -> dict[int, Fraction]:
        """Bare numbers are percentages if any of them is above the `largest` share that is likely."""
        bare = (kinds.as_text(cell) for cell in table.cells(field).values() if not isinstance(cell, Percentage))
        in_percent = any(text.isdecimal() and int(text[:9]) > largest for text in bare)
        return self.column(table, field, lambda cell: sheet_values.share(cell, counts_in_percent=in_percent))
