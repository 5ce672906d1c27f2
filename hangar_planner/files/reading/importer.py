"""Puts a file's sheets together into one problem."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from hangar_planner.files import columns, kinds, limits
from hangar_planner.files.cells import Book, name_key
from hangar_planner.files.columns import Table
from hangar_planner.files.errors import UNUSED_SHEET, FileError, Remark
from hangar_planner.files.reading import closed_tasks, matrix, own_export, unlikely
from hangar_planner.files.reading.account import notes_on_hidden_parts
from hangar_planner.files.reading.fields import ABOUT_PEOPLE, AIRCRAFT_FIELDS, CALENDARS, MATRIX
from hangar_planner.files.reading.headers import Located, missing_columns
from hangar_planner.files.reading.layout import layout_of
from hangar_planner.files.reading.people import notes as people_notes
from hangar_planner.files.reading.people.grid import has_days_across
from hangar_planner.files.reading.people.reader import PeopleReader
from hangar_planner.files.reading.pieces import StoredPieces
from hangar_planner.files.reading.plan import read_plan
from hangar_planner.files.reading.report import Report
from hangar_planner.files.reading.rows import Record, RowReader
from hangar_planner.files.reading.side_tables import SideTables
from hangar_planner.files.reading.survey import Survey
from hangar_planner.files.reading.tasks import TaskMaker
from hangar_planner.model.attendance import shifts_of
from hangar_planner.model.problem import Aircraft, Group, Problem, Shift, Task
from hangar_planner.model.reserve_words import NO_PERCENTAGES, about_reserve
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.wording import listing

_SCHEDULE_ALONE = (
    "This is a schedule that was exported as CSV. It holds neither the working times nor the rules, so no plan can "
    "be made of it. Open the exported workbook (.xlsx) or the project instead."
)
_ROSTER_ALONE = (
    "No tasks were found, and this looks like a roster. If so, open the tasks first and use File > Add people or a "
    "roster, or copy the sheet into their workbook."
)
_NO_PEOPLE = (
    "No people were found. A roster has names down the side and days across the top. A list of people, or a skills "
    "matrix, has names and the plan's groups or licences."
)


class Importer:
    def __init__(self, book: Book, survey: Survey) -> None:
        self._survey = survey
        self._options = survey.options
        self._book = book
        self.report = Report(book.notes)
        options = survey.options
        notation = kinds.Notation(None, options.date_order, options.decimal_mark, hours_per_day=options.hours_per_day)
        self._reader = RowReader(self.report, notation, blank_errors=options.blank_errors, is_export=survey.is_export)
        self._tables: list[Located] = []
        self.as_written: dict[str, Slot] = {}
        """The file's own slots of the tasks that had to be given other people or another group."""

    def read(self) -> tuple[Problem, Schedule | None]:
        """Raises FileError with every fault in the file."""
        survey = self._survey
        tasks_at = self._survey.tasks
        self._adopt_tables()
        self._reader.learn_notation(self._tables)
        side = SideTables(self._book, survey, self._tables, self._reader)
        settings = side.settings()
        # The sheets that define names come first, so that their spelling wins.
        defining = (columns.GROUPS, columns.BAYS, columns.ZONES, columns.AIRCRAFT)
        in_order = (*defining, *CALENDARS)
        rows: dict[str, Any] = {table.field: side.rows(table, settings) for table in in_order}
        if rows["shifts"] and self._options.shifts:
            self.report.note(Remark("The Shifts setting is not used, as the file has shifts of its own."))
        rows["shifts"] = rows["shifts"] or side.shifts_of_setting()

        records = self._task_records()
        closed = closed_tasks.closed_rows(tasks_at, self.report, self._options.closed_statuses)
        closed |= closed_tasks.finished_rows(records)
        rows["aircraft"] = self._with_facts_from_tasks(rows["aircraft"], records, tasks_at)
        maker = TaskMaker(tasks_at, self.report, self._options, settings, closed_tasks.closed_ids(survey.unused))
        tasks = maker.make(records, closed)
        tasks = closed_tasks.without_closed(tasks, closed, tasks_at, self.report)
        if tasks_at.table is not MATRIX:
            listed = [*(group.name for group in rows["groups"]), *filter(None, self._options.crews)]
            tasks = unlikely.settled_groups(tasks, listed, self._options.split_groups, tasks_at, self._reader)
        people = PeopleReader(survey, self._tables, self._reader)
        rows |= people.read(settings)
        tasks = list(map(people.with_people_named, tasks))
        for table in (columns.ABSENCES, columns.OVERTIME):
            rows[table.field] = [people.with_person_named(*place) for place in side.places[table]]
        manned = {group for person in rows["people"] for group in person.groups}
        rows["groups"] += self._unlisted_groups(rows["groups"], tasks, rows["shifts"], manned)
        groups = {group.name for group in rows["groups"]}
        moves = matrix.read_moves(survey.moves, self._reader, groups) if survey.moves else {}
        self.report.put_off("Start", until="Date order")  # the start may be among the ambiguous dates
        self._question_faulty_guesses()
        self.report.stop_if_faulty()

        layout = layout_of(survey, closed.intersection(record.row for record in records))
        problem = Problem(tasks=tuple(tasks), moves=moves, settings=settings, layout=layout, **rows)
        self._check_limits(problem)
        self.report.stop_if_faulty()
        self._cross_check(problem, side, listed=len(rows["aircraft"]))
        self.report.note_all(notes_on_hidden_parts(survey))
        self._note_people(problem, people)
        self._note_reserve(problem)
        schedule = self._plan(problem, people)
        self.report.stop_if_faulty()
        return problem, schedule

    def read_people(self, plan: Problem) -> Problem:
        """The plan with the file's people, skills and roster. Raises FileError with every fault in the file."""
        self._adopt_tables()
        if not self._survey.tables:
            sheet = next((sheet.name for sheet in self._survey.unused), None)
            choices = tuple(table.name for table in ABOUT_PEOPLE)
            raise FileError([Remark(_NO_PEOPLE, sheet, asks=sheet and UNUSED_SHEET, choices=choices)])
        self._reader.learn_notation(self._tables)
        self._reader.notation.start = plan.settings.start
        for group in plan.groups:
            self._reader.spelling("groups", group.name)
        people = PeopleReader(self._survey, self._tables, self._reader)
        rows = people.read(plan.settings)
        if any(fault.asks == "Start" for fault in self.report.faults):
            raise FileError("The file has dates, but the plan has none. Give the plan a Start under Settings first.")
        self._question_faulty_guesses()
        self.report.stop_if_faulty()
        problem = replace(plan, **rows)
        self.report.note_all(notes_on_hidden_parts(self._survey))
        self._note_people(problem, people)
        for remark in people_notes.overtime_on_leave(problem).values():
            self.report.note(Remark(remark))
        if not plan.people:
            self.report.note_all(people_notes.notes_on_own_columns(plan))
        return problem

    def _note_people(self, problem: Problem, people: PeopleReader) -> None:
        notes = [*people_notes.notes_on_tasks(problem, self._survey.tasks)]
        notes += people_notes.notes_on_people(problem, people.persons.places)
        if groups_at := self._first(columns.GROUPS):
            notes += people_notes.notes_on_groups(problem, groups_at)
        if roster_at := self._first(columns.ROSTER):
            notes += people_notes.notes_on_roster(problem, roster_at)
        for note in notes:
            self.report.note(note if note.sheet else Remark(note.message))

    def _note_reserve(self, problem: Problem) -> None:
        """Where there is none, or its place is a guess that the planner has not seen yet."""
        if not problem.settings.plan_for_findings:
            return
        is_guess = not all(reserve.inspections.is_as_set for reserve in problem.reserves.values())
        if not problem.reserves:
            self.report.note(Remark(NO_PERCENTAGES))
        elif is_guess and (problem.settings.reserve_after or not self._survey.is_export):
            sentences = [*about_reserve(problem), "The setting Reserve after can name the inspections."]
            self.report.note(Remark(" ".join(sentences)))

    def _plan(self, problem: Problem, people: PeopleReader) -> Schedule | None:
        located = self._first(columns.SCHEDULE)
        if located is None:
            return None
        pieces = StoredPieces(problem, self._reader, has_new_calendar=own_export.has_new_calendar(self._book, problem))
        if pieces_at := self._first(columns.PIECES):
            pieces.read(pieces_at, people.persons.find)
        self.as_written = pieces.restaffed
        return read_plan(problem, located, self._first(columns.VISITS), pieces, self._reader)

    @property
    def date_order_used(self) -> str:
        """In a sentence with an example. Empty if no date that was read could be taken two ways."""
        return self._reader.date_order_used

    def _first(self, table: Table) -> Located | None:
        return next((located for located in self._tables if located.table is table), None)

    def _adopt_tables(self) -> None:
        """Reports on every sheet's columns. The rows of one that lacks a column would only give false faults."""
        survey = self._survey
        if not survey.tasks.is_timed and own_export.is_schedule_alone(list(survey.tasks.headers.values())):
            raise FileError(_SCHEDULE_ALONE)
        if survey.plan is None and len(missing_columns(survey.tasks)) > 1 and has_days_across(survey.tasks.sheet):
            self.report.fault(Remark(_ROSTER_ALONE, survey.tasks.sheet.name))
        for located in survey.tables:
            missing = missing_columns(located)
            for fault in (*located.faults, *missing):
                self.report.fault(fault)
            self.report.note_all(located.notes)
            is_mismatched = any(fault.asks is None and fault.column is None for fault in located.faults)
            if not missing and not is_mismatched:
                self._tables.append(located)
            elif located.alternatives:
                message = f"The tasks were looked for on this sheet. They may be on {listing(located.alternatives)}."
                self.report.fault(Remark(message, located.sheet.name, asks="Sheet", choices=located.alternatives))
        for fault in survey.faults:
            self.report.fault(fault)
        self.report.note_all(survey.notes)

    def _question_faulty_guesses(self) -> None:
        """What was read by guessing and has faults may be the user's own after all."""
        faulty = {
            (fault.sheet, fault.column) for fault in self.report.faults if fault.row and fault.asks in (None, "Start")
        }
        faulty |= {(sheet, None) for sheet, _ in faulty}
        for guess in (guess for located in self._survey.tables for guess in located.guesses):
            if (guess.sheet, guess.column) in faulty:
                self.report.fault(guess)

    def _task_records(self) -> list[Record]:
        tasks_at = self._survey.tasks
        if tasks_at.table is MATRIX:
            return matrix.matrix_records(tasks_at, self._reader, self._options.unit)
        return list(self._reader.records(tasks_at)) if self._first(columns.TASKS) else []

    def _with_facts_from_tasks(self, listed: list[Aircraft], records: list[Record], at: Located) -> list[Aircraft]:
        by_name = {aircraft.name: aircraft for aircraft in listed}
        for column in (column for column in AIRCRAFT_FIELDS if column in at.fields):
            first_rows: dict[str, int] = {}
            seen = set()
            for record in records:
                name = record.values.get(columns.TASKS["Aircraft"])
                value = record.values.pop(column, None)
                if name is None or value is None or (name, value) in seen:
                    continue
                seen.add((name, value))
                if name not in first_rows:
                    first_rows[name] = record.row
                    by_name[name] = replace(by_name.get(name) or Aircraft(name=name), **{column.field: value})
                else:
                    message = f"Row {first_rows[name]} gives {name} another {column.name}. It can have only one."
                    self.report.fault(at.remark(message, record.row, column))
        return list(by_name.values())

    def _unlisted_groups(
        self, listed: list[Group], tasks: list[Task], shifts: list[Shift], manned: set[str]
    ) -> list[Group]:
        """`manned` are the groups that consist of people, and so need no number of crews."""
        at = self._survey.tasks
        crews = {name and name_key(name): number for name, number in self._options.crews.items()}
        known = {group.name for group in listed}
        added = []
        for task in tasks:
            for name in (task.group, *(group for group, _ in (*task.also_needs, *task.or_groups))):
                if name not in known:
                    known.add(name)
                    given = crews.get(name_key(name), crews.get(None))
                    added.append(Group(name=name, crews=given or 1))
                    if given is None and name not in manned and self._first(columns.GROUPS):
                        column = columns.TASKS["Group" if name == task.group else "Also needs"]
                        if name in dict(task.or_groups):
                            column = columns.TASKS["Or group"]
                        message = f"{name} is not in Groups, so it has one crew"
                        if any(shift.crews is not None for shift in shifts_of(shifts, name)):
                            message += " wherever Shifts does not say how many"
                        self.report.note(at.remark(f"{message}.", task.row, column))
        for name in filter(None, self._options.crews):
            if name_key(name) not in map(name_key, known) and not self.report.faults:
                self.report.fault(Remark(f'Setting Crews: there is no group "{name}".'))
        return added

    def _check_limits(self, problem: Problem) -> None:
        for what, number, limit in (
            ("aircraft", len(problem.aircraft), limits.AIRCRAFT),
            ("groups", len(problem.groups), limits.GROUPS),
        ):
            if number > limit:
                message = f"There are {number:,} {what}; the limit is {limit:,}."
                self.report.fault(self._survey.tasks.remark(message, None, None))

    def _cross_check(self, problem: Problem, side: SideTables, listed: int) -> None:
        groups = {group.name for group in problem.groups}
        aircraft_at = self._first(columns.AIRCRAFT)
        on_leave = people_notes.overtime_on_leave(problem)
        for table in CALENDARS:
            for row, located, number in side.places[table]:
                if row.group is not None and row.group not in groups and not getattr(row, "person", None):
                    message = f"No task needs {row.group}, so this row has no effect."
                    self.report.note(located.remark(message, number, table["Group"]))
                elif remark := on_leave.get(row) or unlikely.remark_on_period(problem, row):
                    self.report.note(located.remark(remark, number, None))
        if aircraft_at:
            if listed:
                for aircraft in problem.aircraft[listed:]:
                    message = f"{aircraft.name} has tasks but is not listed, so it has no arrival or due date."
                    self.report.note(aircraft_at.remark(message, None, None))
            for aircraft in problem.aircraft:
                if aircraft.bay and not problem.bays:
                    message = "Bay has no effect without a Bays sheet."
                    self.report.note(aircraft_at.remark(message, aircraft.row, columns.AIRCRAFT["Bay"]))
        self.report.note_all(unlikely.notes_on_tasks(problem, self._survey.tasks))
        self.report.note_all(unlikely.notes_on_crews(problem, self._survey.tasks))
        self.report.note_all(unlikely.notes_on_aircraft(problem, aircraft_at or self._survey.tasks))
