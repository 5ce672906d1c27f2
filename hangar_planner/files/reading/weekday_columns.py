"""Shifts with a column for each weekday, whose cells hold ticks, numbers of crews or the hours of a rota."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from hangar_planner.files import columns, dates
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import unlikely
from hangar_planner.files.reading.fields import DAY_COLUMNS, Hours
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.options import WEEKDAY_NUMBERS, Options
from hangar_planner.files.reading.report import Report
from hangar_planner.files.reading.rows import Record
from hangar_planner.model.problem import DAY, Shift


class WeekdayColumns:
    """Makes the shifts of one sheet's rows."""

    def __init__(self, located: Located, options: Options, report: Report) -> None:
        self._located = located
        self._options = options
        self._report = report

    @cached_property
    def _has_counts(self) -> bool:
        """A sheet of ones and noughts alone is ticked."""
        cells = (cell for day in DAY_COLUMNS for cell in self._located.cells(self._located.fields.get(day)).values())
        return any(text.isdecimal() and text not in ("0", "1") for text in map(as_text, cells))

    def shifts(self, shift: Shift, record: Record) -> list[Shift]:
        """The row's shift on its days: one for each different entry. None, with a fault, if they make no sense."""
        days_by_entry: dict[Hours | int, list[int]] = defaultdict(list)
        for day, column in enumerate(DAY_COLUMNS):
            if entry := record.values.get(column):
                days_by_entry[entry].append(day)
        if not days_by_entry and not self._located.is_rota and not self._has_counts:
            return self._refuse("No day is ticked for this shift.", record)
        if any(isinstance(entry, Hours) != self._located.is_rota for entry in days_by_entry):
            message = "Write the hours either under From and To, or like 08:00-16:00 under every day that is worked."
            return self._refuse(message, record)
        counts_crews = self._options.weekday_crews
        if self._has_counts and counts_crews is None:
            message = "The numbers under the weekdays may be crews on duty, or only mark the days, as hours would."
            return self._refuse(message, record, WEEKDAY_NUMBERS)
        shifts = []
        for entry, days in days_by_entry.items():
            on_days = replace(shift, days=tuple(days))
            if isinstance(entry, Hours):
                on_days = self._with_hours(on_days, entry, record)
            elif counts_crews:
                on_days = replace(on_days, crews=entry)
            shifts.append(on_days)
        # A group without any shift would work round the clock.
        return shifts or [replace(shift, crews=0)]

    def _with_hours(self, shift: Shift, hours: Hours, record: Record) -> Shift:
        start, end = (dates.time_of_day(time) % DAY for time in hours)
        place = self._located.remark("", record.row, DAY_COLUMNS[shift.days[0]])
        timed = replace(shift, start=start, end=end)
        return unlikely.settled_shift(timed, hours, self._options.twelve_hours, place, self._report)

    def _refuse(self, message: str, record: Record, asks: str | None = None) -> list[Shift]:
        self._report.fault(self._located.remark(message, record.row, columns.SHIFTS["Days"], asks))
        return []
