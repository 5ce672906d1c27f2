"""Puts a file's sheets together into one problem."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from hangar_planner.files import columns, kinds, limits
from hangar_planner.files.cells import Book, Sheet, header_key, name_key
from hangar_planner.files.columns import Table
from hangar_planner.files.errors import BadValue, FileError, Finding
from hangar_planner.files.reading import matrix
from hangar_planner.files.reading.headers import Located, locate, missing_columns
from hangar_planner.files.reading.options import AIRCRAFT_FIELDS, Options
from hangar_planner.files.reading.plan import read_plan
from hangar_planner.files.reading.report import Report
from hangar_planner.files.reading.rows import Record, RowReader, plain
from hangar_planner.files.reading.tasks import TaskMaker
from hangar_planner.model.problem import Aircraft, Group, Layout, Problem, Settings, Task
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import listing

_SIDE_TABLES = (*columns.ROW_TABLES[1:], columns.SETTING_ROWS, columns.SCHEDULE, columns.VISITS)


def _named(book: Book, name: str) -> Sheet | None:
    """The sheet with this name, in the singular or the plural."""
    alike = [sheet for sheet in book.sheets if header_key(sheet.name).rstrip("s") == header_key(name).rstrip("s")]
    return min(alike, key=lambda sheet: header_key(sheet.name) != header_key(name), default=None)


def locate_tasks(book: Book, options: Options) -> tuple[Located, bool]:
    """Where the tasks are, and whether they are in the paper's matrix layout."""
    if options.sheet and not any(name_key(sheet.name) == name_key(options.sheet) for sheet in book.sheets):
        raise FileError(f'There is no sheet "{options.sheet}".')
    chosen = [sheet for sheet in book.sheets if options.sheet and name_key(sheet.name) == name_key(options.sheet)]
    sheets = chosen or list(filter(None, [_named(book, "Tasks")])) or book.sheets
    found = [located for sheet in sheets if (located := locate(sheet, columns.TASKS, options))]
    if not found:
        raise FileError([Finding("There is nothing in it, not even a header row.", sheets[0].name if sheets else None)])
    found.sort(key=lambda at: (len(missing_columns(at, columns.TASKS)), at.sheet.hidden, -len(at.fields)))
    if len(missing_columns(found[0], columns.TASKS)) > 1 and not options.mapped:
        others = [_named(book, name) for name in (columns.MOVES_SHEET, *(table.name for table in _SIDE_TABLES))]
        for sheet in sheets:
            if not any(sheet is other for other in others) and (located := matrix.locate_matrix(sheet)):
                return located, True
    rivals = [at.sheet.name for at in found[1:] if not missing_columns(at, columns.TASKS) and not at.sheet.hidden]
    if rivals:
        message = f"Tasks were read from this sheet only, although {', '.join(rivals)} could hold tasks too."
        found[0].notes.append(Finding(message, found[0].sheet.name, asks="Sheet"))
    return found[0], False


class Importer:
    def __init__(self, book: Book, options: Options) -> None:
        self._book, self._options = book, options
        self.report = Report(book.notes)
        notation = kinds.Notation(None, options.date_order, options.decimal_mark)
        self._reader = RowReader(
            self.report, notation, blank_errors=options.blank_errors, hides_midnight=book.hides_midnight
        )
        self._tables: dict[Table, Located] = {}

    def read(self) -> tuple[Problem, Schedule | None]:
        tasks_at, is_matrix = locate_tasks(self._book, self._options)
        if not is_matrix:
            self._adopt(columns.TASKS, tasks_at)
        for table in _SIDE_TABLES:
            sheet = _named(self._book, table.name)
            if sheet and sheet is not tasks_at.sheet and (located := locate(sheet, table, self._options)):
                self._adopt(table, located)
        self._reader.learn_notation(self._tables.values())
        settings = self._settings()
        # The sheets that define names come first, so that their spelling wins.
        defining = (columns.GROUPS, columns.BAYS, columns.ZONES, columns.AIRCRAFT)
        rows: dict[str, Any] = {
            table.field: self._rows(table) for table in dict.fromkeys((*defining, *columns.ROW_TABLES[1:]))
        }
        if is_matrix:
            records = matrix.matrix_records(tasks_at, self._reader, self._options.unit)
        else:
            records = list(self._reader.records(tasks_at)) if columns.TASKS in self._tables else []
        rows["aircraft"] = self._with_facts_from_tasks(rows["aircraft"], records, tasks_at)
        tasks = TaskMaker(tasks_at, self.report, self._options, settings).make(records)
        rows["groups"] += self._unlisted_groups(rows["groups"], tasks, tasks_at)
        rows["shifts"] = rows["shifts"] or list(self._options.shifts)
        moves_sheet = _named(self._book, columns.MOVES_SHEET)
        groups = {group.name for group in rows["groups"]}
        moves = matrix.read_moves(moves_sheet, self._reader, groups) if moves_sheet and moves_sheet.rows else {}
        known = [tasks_at.sheet, moves_sheet, *(located.sheet for located in self._tables.values())]
        problem = Problem(tasks=tuple(tasks), moves=moves, settings=settings, layout=self._layout(known), **rows)
        self._cross_check(problem, tasks_at, listed=len(rows["aircraft"]))
        self.report.stop_if_faulty()
        plan_at = self._tables.get(columns.SCHEDULE)
        schedule = read_plan(problem, plan_at, self._tables.get(columns.VISITS), self._reader) if plan_at else None
        self.report.stop_if_faulty()
        return problem, schedule

    def _adopt(self, table: Table, located: Located) -> None:
        missing = missing_columns(located, table)
        for fault in located.faults:
            self.report.fault(fault)
        for name in missing:
            asks = "Columns" if table is columns.TASKS else None
            message = f"There is no column {name}. The headers are {listing(located.headers.values(), 20)}."
            self.report.fault(Finding(message, located.sheet.name, located.row, name.partition(",")[0], asks))
        for note in located.notes:
            self.report.note(note)
        if not missing:
            self._tables[table] = located

    def _settings(self) -> Settings:
        located = self._tables.get(columns.SETTING_ROWS)
        name_column, value_column = columns.SETTING_ROWS.columns
        given: dict[columns.Column, tuple[Located, int | None, object]] = {}
        extra = []
        for record in self._reader.records(located) if located else ():
            assert located is not None
            if record.faulty:
                continue
            name, cell = record.values[name_column], record.values.get(value_column)
            if (column := columns.SETTINGS.find(name)) is None:
                extra.append((name, plain(cell)))
                self.report.note(
                    located.finding(f'"{name}" is not a setting; it is only kept.', record.row, name_column)
                )
            elif column in given:
                self.report.fault(located.finding(f"{column.name} is set twice.", record.row, name_column))
            elif cell is not None:
                given[column] = (located, record.row, cell)
        for column, text in self._options.settings.items():
            given[column] = (Located(Sheet("Settings"), 0, {}), None, text)
        values: dict[str, Any] = {}
        for column in columns.SETTINGS.columns:
            if column in given and given[column][2] != "":
                at, row, cell = given[column]
                with suppress(BadValue):
                    values[column.field] = self._reader.value(
                        at, row, value_column if row else column, column.kind, cell
                    )
            if column.field == "start":  # the first, as the other moments count from it
                values["start"] = self._reader.notation.start = values.get("start") or self._earliest_arrival()
        return Settings(**values, extra=tuple(extra))

    def _earliest_arrival(self) -> Any:
        arrivals = []
        for located in self._tables.values():
            index = located.fields.get(columns.AIRCRAFT["Arrival"])
            for cell in {cells[index] for cells in located.sheet.rows.values() if index in cells} if index else ():
                with suppress(BadValue):  # reported when its row is read
                    arrivals.append(kinds.START.read(cell, self._reader.notation))
        return min(arrivals, default=None)

    def _rows(self, table: Table) -> list[Any]:
        located, rows = self._tables.get(table), []
        seen: dict[str, int] = {}
        for record in self._reader.records(located) if located else ():
            assert located is not None and table.row_type is not None
            values = record.arguments(table.columns)
            if record.faulty:
                continue
            if "name" in values and seen.setdefault(values["name"], record.row) != record.row:
                message = f"{values['name']} is already listed in row {seen[values['name']]}."
                self.report.fault(located.finding(message, record.row, table.columns[0]))
            elif table in (columns.ABSENCES, columns.OVERTIME) and values["end"] < values["start"]:
                self.report.fault(located.finding("To is before From.", record.row, table["To"]))
            else:
                rows.append(table.row_type(**values))
        return rows

    def _with_facts_from_tasks(self, listed: list[Aircraft], records: list[Record], at: Located) -> list[Aircraft]:
        by_name = {aircraft.name: aircraft for aircraft in listed}
        facts: dict[tuple[str, columns.Column], object] = {}
        for column in (column for column in AIRCRAFT_FIELDS if column in at.fields):
            for record in records:
                name, value = record.values.get(columns.TASKS["Aircraft"]), record.values.pop(column, None)
                if name is None or value is None:
                    continue
                if (name, column) not in facts:
                    facts[name, column] = value
                    by_name[name] = replace(by_name.get(name) or Aircraft(name=name), **{column.field: value})
                elif facts[name, column] != value:
                    self.report.fault(
                        at.finding(f"An earlier row gives {name} another {column.name}.", record.row, column)
                    )
        return list(by_name.values())

    def _unlisted_groups(self, listed: list[Group], tasks: list[Task], at: Located) -> list[Group]:
        crews = {name and name_key(name): number for name, number in self._options.crews.items()}
        known, added = {group.name for group in listed}, []
        for task in tasks:
            for name in (task.group, *(group for group, _ in task.also_needs)):
                if name not in known:
                    known.add(name)
                    given = crews.get(name_key(name), crews.get(None))
                    added.append(Group(name=name, crews=given or 1))
                    if given is None and columns.GROUPS in self._tables:
                        column = columns.TASKS["Group" if name == task.group else "Also needs"]
                        self.report.note(at.finding(f"{name} is not in Groups, so it has one crew.", task.row, column))
        for name in filter(None, self._options.crews):
            if name_key(name) not in map(name_key, known) and not self.report.faults:
                self.report.fault(Finding(f'Setting Crews: there is no group "{name}".'))
        return added

    def _cross_check(self, problem: Problem, tasks_at: Located, listed: int) -> None:
        for what, number, limit in (
            ("aircraft", len(problem.aircraft), limits.AIRCRAFT),
            ("groups", len(problem.groups), limits.GROUPS),
        ):
            if number > limit:
                self.report.fault(tasks_at.finding(f"There are {number:,} {what}; the limit is {limit:,}.", None, None))
        groups = {group.name for group in problem.groups}
        for table in (columns.SHIFTS, columns.ABSENCES, columns.OVERTIME):
            for row in getattr(problem, table.field):
                if row.group is not None and row.group not in groups:
                    message = f"No task needs {row.group}, so this row has no effect."
                    self.report.note(self._tables[table].finding(message, row.row, table["Group"]))
        if located := self._tables.get(columns.AIRCRAFT):
            for aircraft in problem.aircraft[listed:] if listed else ():
                message = f"{aircraft.name} has tasks but is not listed, so it has no arrival or due date."
                self.report.note(located.finding(message, None, None))
            for aircraft in problem.aircraft:
                if aircraft.bay and not problem.bays:
                    message = "Bay has no effect without a Bays sheet."
                    self.report.note(located.finding(message, aircraft.row, columns.AIRCRAFT["Bay"]))

    def _layout(self, known: list[Sheet | None]) -> Layout:
        def titles(located: Located) -> tuple[str, ...]:
            ours = {index: column.name for column, index in located.fields.items()}
            return tuple(ours.get(index, title) for index, title in located.headers.items())

        return Layout(
            columns=tuple((table.name, titles(at)) for table, at in self._tables.items() if table.row_type),
            other_sheets=tuple(
                (sheet.name, tuple((n, i, plain(cell)) for n, cells in sheet.rows.items() for i, cell in cells.items()))
                for sheet in self._book.sheets
                if sheet.rows and not any(sheet is other for other in known)
            ),
        )
