"""Makes the rows of the sheets beside Tasks, and the settings."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

from hangar_planner.files import columns, kinds
from hangar_planner.files.cells import Book, Sheet, header_key, name_key
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.errors import BadValue, Remark
from hangar_planner.files.reading import fields, own_export, unlikely, vocabulary
from hangar_planner.files.reading.evidence import Names
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.layout import saved_answers
from hangar_planner.files.reading.rows import Record, RowReader, plain
from hangar_planner.files.reading.survey import SAVED_ANSWERS, Survey
from hangar_planner.files.reading.weekday_columns import WeekdayColumns
from hangar_planner.model.problem import DAY, Settings, Shift
from hangar_planner.model.wording import clock, minutes_past_midnight

_EVERY_GROUP = ("*", "all", "all groups", "all teams", "everyone", "alle", "alla", "tous", "toutes", "todos", "tutti")


class SideTables:
    """`tables` are those whose columns are settled. `places` has each row made, with its sheet and number."""

    def __init__(self, book: Book, survey: Survey, tables: list[Located], reader: RowReader) -> None:
        self._survey = survey
        self._tables = tables
        self._reader = reader
        self._book = book
        self._report = reader.report
        self._names = Names(tables, ())
        self.places: dict[Table, list[tuple[Any, Located, int]]] = {}

    def _sheets(self, table: Table) -> list[Located]:
        return [located for located in self._tables if located.table is table]

    def settings(self) -> Settings:
        """Read before any other rows, as it gives the start from which their moments count."""
        name_column, value_column = columns.SETTING_ROWS.columns
        given: dict[Column, tuple[Located, int | None, object]] = {}
        extra = []
        answers = saved_answers(self._survey)
        for located in self._sheets(columns.SETTING_ROWS):
            for record in self._reader.records(located):
                if record.faulty:
                    continue
                name = record.values[name_column]
                cell = record.values.get(value_column)
                column = self._survey.setting_called(name)
                if column in given:
                    self._report.fault(located.remark(f"{column.name} is set twice.", record.row, name_column))
                elif column is not None and cell is not None:
                    given[column] = (located, record.row, cell)
                elif column is None and header_key(name) not in map(header_key, answers):
                    extra.append((name, plain(cell)))
                    if header_key(name) not in SAVED_ANSWERS:
                        message = f'"{name}" is not a setting; it is only kept.'
                        self._report.note(located.remark(message, record.row, name_column))
        for column, text in self._survey.options.settings.items():
            given[column] = (Located(Sheet("Settings"), 0, {}), None, text)
        values: dict[str, Any] = {}
        for column in columns.SETTINGS.columns:
            if column in given and given[column][2] != "":
                at, row, cell = given[column]
                with suppress(BadValue):
                    value = self._reader.value(at, row, value_column if row else column, column.kind, cell)
                    values |= {} if value is None else {column.field: value}
            if column.field == "start":  # the first, as the other moments count from it
                values["start"] = self._reader.notation.start = values.get("start") or self._earliest_arrival()
        return Settings(**values, extra=(*extra, *answers.items()))

    def _earliest_arrival(self) -> datetime | None:
        arrival = columns.AIRCRAFT["Arrival"]
        arrivals = []
        for located in (located for located in self._tables if arrival in located.fields):
            cells = set()
            for row in located.cells(located.fields[arrival]):
                try:
                    cells.add(self._reader.cell(located, arrival, located.sheet.rows[row]))
                except BadValue:  # reported when its row is read; the date alone keeps other dates from being faults
                    cells.add(located.sheet.rows[row][located.fields[arrival]])
            for cell in cells:
                with suppress(BadValue):
                    arrivals.append(kinds.START.read(cell, self._reader.notation))
        return min(arrivals, default=None)

    def rows(self, table: Table, settings: Settings) -> list[Any]:
        assert table.row_type is not None
        places = self.places[table] = []
        seen: dict[str, int] = {}
        for position, located in enumerate(self._sheets(table)):
            by_weekday = WeekdayColumns(located, self._survey.options, self._report)
            for record in self._reader.records(located):
                if record.faulty:
                    continue
                values = record.arguments(table.columns)
                if position > 0:  # a row's number means the row of the table's first sheet
                    values["row"] = None
                if fields.ONE_PERSON in located.fields:
                    self._count_one_person(located, record, values)
                if located.is_rota:  # each day has its own
                    values |= {"start": 0, "end": 0}
                if table in (columns.ABSENCES, columns.OVERTIME) and not self._close_period(
                    located, record, values, settings
                ):
                    continue
                if values.get("name") in seen:
                    message = f"{values['name']} is already listed in row {seen[values['name']]}."
                    self._report.fault(located.remark(message, record.row, table.columns[0]))
                    continue
                if "name" in values:
                    seen[values["name"]] = record.row
                row = table.row_type(**values)
                if isinstance(row, Shift) and not located.is_rota:
                    row = self._likely_shift(row, located, record.row)
                made: list[Any] = [row]
                if isinstance(row, Shift) and located.has_day_columns and ("days" not in values or located.is_rota):
                    made = by_weekday.shifts(row, record)
                for row in made:
                    places += [(one, located, record.row) for one in self._for_each_group(row, located, record.row)]
        return [row for row, _, _ in places]

    def _for_each_group(self, row: Any, located: Located, number: int) -> list[Any]:
        """A shift, absence or overtime whose Group is no group, but lists several or says "all".

        One that may have come with an export had no effect on the exported plan, and is left as it is.
        """
        group = getattr(row, "group", None)
        if group is None or name_key(group) in self._names.groups or own_export.had_idle_group(self._book, group):
            return [row]
        column = located.table["Group"]
        names = unlikely.joined_names(group)
        if group.casefold() in _EVERY_GROUP:
            self._report.note(located.remark(f'"{group}" is no group, and was read as empty.', number, column))
            return [replace(row, group=None)]
        if self._names.groups.isdisjoint(map(name_key, names)):
            return [row]
        self._report.note(located.remark(f'"{group}" was read as one row for each of its groups.', number, column))
        spelled = dict.fromkeys(self._reader.spelling("groups", name) for name in names)
        return [replace(row, group=name) for name in spelled]

    def shifts_of_setting(self) -> list[Shift]:
        options = self._survey.options
        place = Remark("", "Settings", column="Shifts")
        return [
            unlikely.settled_shift(shift, (start, end), options.twelve_hours, place, self._report)
            for shift, start, end in options.shifts
        ]

    def _likely_shift(self, shift: Shift, located: Located, row: int) -> Shift:
        twelve_hours = self._survey.options.twelve_hours
        start, end = (located.sheet.rows[row][located.fields[columns.SHIFTS[name]]] for name in ("From", "To"))
        is_as_exported = self._survey.is_export and (start, end) == (clock(shift.start), clock(shift.end))
        if is_as_exported and twelve_hours is None:
            return shift
        place = located.remark("", row, columns.SHIFTS["To"])
        return unlikely.settled_shift(shift, (start, end), twelve_hours, place, self._report)

    def _count_one_person(self, located: Located, record: Record, values: dict[str, Any]) -> None:
        """A row that names somebody is about one crew of their group, unless it says how many."""
        name = kinds.as_text(located.sheet.rows[record.row].get(located.fields[fields.ONE_PERSON], ""))
        if "crews" in values or "person" in values or not vocabulary.may_name_somebody(name):
            return
        if "group" in values:
            values["crews"] = 1
        else:
            message = f'Say which group "{name}" is in. If the row is for every group, clear the name.'
            self._report.fault(located.remark(message, record.row, located.table["Group"]))

    def _close_period(self, located: Located, record: Record, values: dict[str, Any], settings: Settings) -> bool:
        """Gives an absence of one day its end. False, with a fault, if the period has no end that makes sense."""
        end_column = located.table["To"]
        fault = None
        if "end" not in values and (values["start"] + minutes_past_midnight(settings)) % DAY:
            fault = "To is empty, but is needed where From has a time of day."
        elif "end" not in values:
            values["end"] = values["start"] + DAY
            if end_column in located.fields:
                self._report.note(located.remark("An absence without a To lasts that one day.", record.row, None))
        elif values["end"] < values["start"]:
            fault = "To is before From."
        elif values["end"] == values["start"] and not self._survey.is_export:
            message = "To is the same moment as From, so the row has no effect. For a whole day, write dates alone."
            self._report.note(located.remark(message, record.row, end_column))
        if fault:
            self._report.fault(located.remark(fault, record.row, end_column))
        return fault is None
