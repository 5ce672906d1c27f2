"""Settles what each sheet and each column is, before any row is read."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from hangar_planner.files import columns, kinds, numbers
from hangar_planner.files.cells import Book, Sheet, header_key
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.dates import is_date
from hangar_planner.files.errors import SHEET_NOT_USED, UNUSED_SHEET, BadValue, Remark
from hangar_planner.files.reading import fields, own_export, vocabulary
from hangar_planner.files.reading.closed_tasks import CLOSED_SHEET
from hangar_planner.files.reading.clues.verdicts import ASK, LEAVE, READ, STOP
from hangar_planner.files.reading.evidence import Names, Unused
from hangar_planner.files.reading.headers import Located, missing_columns
from hangar_planner.files.reading.options import IMPORT_SETTINGS, Options, key_of, names_in
from hangar_planner.files.reading.people.grid import has_days_across
from hangar_planner.files.reading.people.sheets import SheetJudge, locate_table
from hangar_planner.files.reading.task_sheet import locate_tasks, sheet_called
from hangar_planner.files.reading.unused_columns import judge_columns
from hangar_planner.files.reading.unused_sheets import guess_table, is_about_staffing
from hangar_planner.model.problem import Problem
from hangar_planner.model.wording import listing

OWN_COLUMNS, OWN_SHEETS = "Own columns", "Own sheets"
SAVED_ANSWERS = tuple(map(header_key, (OWN_COLUMNS, OWN_SHEETS, numbers.HOURS_PER_DAY)))
"""Rows of the Settings sheet that speak to the importer."""
_RULES_ON_A_SHEET = (
    f"{SHEET_NOT_USED}It looks like rules on who may do tasks. These are read only from columns of the tasks: "
    "Licence, Independent of, Can hand over, Or group and Can split."
)
_LISTS_OF_DAYS = f"{vocabulary.HOLIDAYS} {vocabulary.LEAVE} {vocabulary.OVERTIME}"


@dataclass
class Survey:
    """`options` are the user's, with the answers that the file itself holds.

    With a `plan`, the file is read for people to add to that, and `tasks` is empty.
    """

    options: Options
    is_export: bool
    tasks: Located
    side_tables: list[Located] = field(default_factory=list)
    moves: Sheet | None = None
    unused: list[Sheet] = field(default_factory=list)
    faults: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    plan: Problem | None = None
    own_settings: set[str] = field(default_factory=set)
    """The rows of Settings that are the user's own although they are named like ours."""

    @property
    def tables(self) -> list[Located]:
        return [self.tasks, *self.side_tables] if self.plan is None else list(self.side_tables)

    def names(self) -> Names:
        return Names(self.tables, self.options.closed_statuses, self.plan)

    def setting_called(self, name: str) -> Column | None:
        return None if name in self.own_settings else columns.SETTINGS.find(name)

    @property
    def settings_given(self) -> list[str]:
        """The names of the settings to which the file gives a value."""
        given = []
        for at in (at for at in self.side_tables if at.table is columns.SETTING_ROWS):
            names, values = (at.cells(at.fields.get(column)) for column in at.table.columns)
            given += [self.setting_called(kinds.as_text(name)) for row, name in names.items() if row in values]
        return [setting.name for setting in given if setting]

    def table_of(self, sheet: str) -> Table | None:
        if self.moves and self.moves.name == sheet:
            return fields.MOVES
        return next((at.table for at in self.tables if at.sheet.name == sheet), None)

    def read_as(self, sheet: Sheet, table: Table) -> Located | None:
        """Takes a sheet that was unused as this table."""
        self.unused = [other for other in self.unused if other is not sheet]
        if table is fields.MOVES:
            if self.moves is not None:
                self.faults.append(Remark(f"The moves are already on the sheet {self.moves.name}.", sheet.name))
            self.moves = self.moves or sheet
            return None
        located = locate_table(sheet, table, self.options, self.names())
        self.side_tables.append(located)
        return located


def survey_of(book: Book, options: Options, plan: Problem | None = None) -> Survey:
    """With a `plan`, only for people to add to it. Raises FileError only where there is no sheet for the tasks."""
    if plan is not None:
        return _survey_of_people(book, options, plan)
    sheets = [sheet for sheet in book.sheets if not own_export.is_report(sheet)]
    options = _with_saved_answers(sheets, options)
    found = Survey(options, own_export.is_export(book), locate_tasks(sheets, options))
    found.unused = [sheet for sheet in sheets if sheet.rows and sheet is not found.tasks.sheet]
    _take_named_sheets(found, sheets)
    for located in found.tables:
        own_export.leave_own_columns(book, located)
    _take_newer_sheets(found, book, columns.NEWER_TABLES)
    _find_own_settings(found, book)
    for located in found.tables:
        _judge_columns(found, located, book)
    if not missing_columns(found.tasks):
        _judge_unused_sheets(found, book)
    if found.is_export:  # which sheet holds the tasks was settled before it was exported
        found.tasks.notes = [note for note in found.tasks.notes if note.asks != "Sheet"]
    _check_that_answers_apply(found, sheets)
    return found


def _survey_of_people(book: Book, options: Options, plan: Problem) -> Survey:
    no_tasks = Located(Sheet(""), 0, {}, table=columns.TASKS)
    found = Survey(options, own_export.is_export(book), no_tasks, plan=plan)
    found.unused = [sheet for sheet in book.sheets if sheet.rows and not own_export.is_report(sheet)]
    _take_newer_sheets(found, book, fields.ABOUT_PEOPLE)
    for located in found.tables:
        _judge_columns(found, located, book)
    return found


def _judge_columns(found: Survey, located: Located, book: Book) -> None:
    names = found.names()
    if not names.people:
        _leave_columns_about_people(located, names)
    _leave_ticks_for_licences(located, names)
    is_our_plan = located.table in fields.PLAN_TABLES and found.is_export
    if located.table not in (fields.MATRIX, columns.ROSTER, columns.PIECES) and not is_our_plan:
        located.exported |= own_export.exported_columns(book, located)
        judge_columns(located, names)


def _leave_columns_about_people(located: Located, names: Names) -> None:
    """Without people, a Person is read as any name is, and a column that only resembles ours is the user's own."""
    for column in fields.NEED_PEOPLE:
        index = located.fields.get(column)
        if index is None or index not in located.filled or column in located.mapped:
            continue
        values = Unused(located, index, names)
        is_foreign = column is columns.TASKS["Licence"] and not values.is_all(column.kind)
        if column.field == "person" or is_foreign or not column.is_called(values.header):
            del located.fields[column]


def _leave_ticks_for_licences(located: Located, names: Names) -> None:
    """A yes under "Licence required" does not say which, so the column is asked about."""
    column = columns.TASKS["Licence"]
    index = located.fields.get(column)
    if index is None or index not in located.filled or column in located.mapped:
        return
    if not column.is_called(located.headers[index]) and Unused(located, index, names).is_ticks():
        del located.fields[column]


def _find_own_settings(found: Survey, book: Book) -> None:
    for located in (located for located in found.tables if located.table is columns.SETTING_ROWS):
        for name in map(kinds.as_text, located.cells(located.fields.get(located.table["Setting"])).values()):
            setting = columns.SETTINGS.find(name)
            if setting is not None and own_export.is_own_setting(book, setting, name):
                found.own_settings.add(name)


def _take_newer_sheets(found: Survey, book: Book, tables: tuple[Table, ...]) -> None:
    """People are looked for twice, since a list without groups is known as theirs once a skills matrix is found."""
    options = found.options
    mapped = {key_of(name): table for table, names in options.sheets.items() for name in names}
    roster, codes = (sheet_called(found.unused, table.name) for table in (columns.ROSTER, columns.SHIFT_CODES))
    has_roster = codes is not None or (roster is not None and has_days_across(roster))
    judge = partial(
        SheetJudge,
        options,
        is_expected=has_roster or found.plan is not None,
        is_ours=isinstance(book, own_export.MarkedBook | own_export.TemplateBook),
    )
    names = found.names()
    doubts: dict[str, Remark] = {}
    stopping: set[str] = set()
    for table in (columns.PEOPLE, *tables):
        named = sheet_called(found.unused, table.name)
        for sheet in sorted(found.unused, key=lambda sheet: sheet is not named):
            if mapped.get(key_of(sheet.name)) is table:
                found.read_as(sheet, table)
                names = found.names()
            if key_of(sheet.name) in mapped or options.is_own_sheet(sheet.name) or options.sheets.get(table) == ():
                continue
            is_own = own_export.is_own_sheet(book, sheet, table)
            was_exported = own_export.was_exported(book, sheet)
            if is_own and was_exported and not names.people:
                continue
            verdict = judge(names).verdict(sheet, table)
            if verdict is READ and not is_own:
                _read_by_guessing(found, sheet, table)
                names = found.names()
            elif verdict is not LEAVE and (sheet is named or not was_exported):
                doubts[sheet.name] = _question(sheet, table)
                if verdict is STOP and not is_own and not was_exported:
                    stopping.add(sheet.name)
    for name, question in doubts.items():
        if not found.table_of(name):
            (found.faults if name in stopping else found.notes).append(question)
    # The sheet called People comes before any skills matrix, as it says who there is.
    found.side_tables.sort(key=lambda at: at.table is columns.PEOPLE and not sheet_called([at.sheet], at.table.name))


def _read_by_guessing(found: Survey, sheet: Sheet, table: Table) -> Located | None:
    located = found.read_as(sheet, table)
    if located and not sheet_called([sheet], table.name):
        message = f"Read as {table.name}, going by its name and what it holds."
        located.guesses.append(Remark(message, sheet.name, asks=UNUSED_SHEET))
    return located


def _question(sheet: Sheet, table: Table) -> Remark:
    message = f"{SHEET_NOT_USED}It looks like {table.name}."
    samples = tuple(" | ".join(map(kinds.as_text, cells.values()))[:60] for cells in list(sheet.rows.values())[:2])
    return Remark(message, sheet.name, asks=UNUSED_SHEET, choices=(table.name,), samples=samples)


def _with_saved_answers(sheets: list[Sheet], options: Options) -> Options:
    sheet = sheet_called(sheets, columns.SETTINGS.name)
    pairs = [[cells[index] for index in sorted(cells)] for cells in sheet.rows.values()] if sheet else []
    saved = {header_key(pair[0]): pair[1] for pair in pairs if len(pair) > 1}
    own_columns, own_sheets, hours = (kinds.as_text(saved.get(key, "")) for key in SAVED_ANSWERS)
    mapped_sheets = {key_of(name) for names in options.sheets.values() for name in names} | {
        key_of(options.sheet or "")
    }
    # An export calls the user's sheet so where it has one of ours by that name.
    titles = {sheet.name for sheet in sheets}
    own_sheets = "; ".join(f"Own {name}" if f"Own {name}" in titles else name for name in names_in(own_sheets))
    options = replace(
        options,
        own_columns=options.own_columns + names_in(own_columns),
        own_sheets=options.own_sheets
        + tuple(name for name in names_in(own_sheets) if key_of(name) not in mapped_sheets),
    )
    if hours and options.hours_per_day is None:
        with suppress(BadValue):  # asked for if it is needed
            hours_per_day = IMPORT_SETTINGS[numbers.HOURS_PER_DAY].kind.read(hours, kinds.Notation())
            options = replace(options, hours_per_day=hours_per_day)
    return options


def _take_named_sheets(found: Survey, sheets: list[Sheet]) -> None:
    options = found.options
    mapped = {key_of(name): table for table, names in options.sheets.items() for name in names}
    for table in (table for table in fields.TABLES[1:] if table not in columns.NEWER_TABLES):
        free = [s for s in found.unused if not options.is_own_sheet(s.name) and key_of(s.name) not in mapped]
        is_declined = options.sheets.get(table) == ()
        if not is_declined and (sheet := sheet_called(free, table.name)):
            found.read_as(sheet, table)
        for sheet in [sheet for sheet in found.unused if mapped.get(key_of(sheet.name)) is table]:
            found.read_as(sheet, table)
    for name in (name for names in options.sheets.values() for name in names):
        if key_of(name) not in (key_of(sheet.name) for sheet in sheets):
            known = listing((sheet.name for sheet in sheets), 30)
            found.faults.append(Remark(f'There is no sheet "{name}". The sheets are {known}.'))


def _judge_unused_sheets(found: Survey, book: Book) -> None:
    options = found.options
    rivals = {name for note in found.tasks.notes if note.asks == "Sheet" for name in note.choices}
    asked = {question.sheet for question in found.notes + found.faults}
    names = found.names()
    present = {at.table for at in found.tables if at.filled} | {t for t, chosen in options.sheets.items() if not chosen}
    present |= {fields.MOVES} if found.moves else set()
    present |= {columns.SHIFTS} if options.shifts else set()
    # Lists of days come last, as another sheet may give the plan its dates.
    for sheet in sorted(found.unused, key=lambda sheet: vocabulary.has(sheet.name, _LISTS_OF_DAYS)):
        if options.is_own_sheet(sheet.name) or sheet.name in rivals | asked or sheet.name.startswith(CLOSED_SHEET):
            continue
        guess = guess_table(sheet, names, present, options)
        if guess is None:
            if is_about_staffing(sheet, names) and not own_export.was_exported(book, sheet):
                found.faults.append(Remark(_RULES_ON_A_SHEET, sheet.name, asks=UNUSED_SHEET))
            continue
        if guess.table in (columns.ABSENCES, columns.OVERTIME) and not _has_dates(found):
            guess = guess._replace(verdict=ASK)  # in a plan without dates they would have no place
        was_exported = own_export.was_exported(book, sheet)
        if guess.verdict is READ and not was_exported:
            present.add(guess.table)
            if located := _read_by_guessing(found, sheet, guess.table):
                own_export.leave_own_columns(book, located)
                _judge_columns(found, located, book)
            continue
        must_stop = guess.verdict is STOP and not was_exported
        (found.faults if must_stop else found.notes).append(_question(sheet, guess.table))


def _has_dates(found: Survey) -> bool:
    """Whether the plan starts on a date, by a setting or by an arrival."""
    dated = (columns.SETTING_ROWS["Value"], columns.AIRCRAFT["Arrival"])
    cells = (cell for at in found.tables for column in dated for cell in at.cells(at.fields.get(column)).values())
    return bool(found.options.settings.get(columns.SETTINGS["Start"])) or any(map(is_date, cells))


def _check_that_answers_apply(found: Survey, sheets: list[Sheet]) -> None:
    applied = {entry for at in found.tables for entry in found.options.mapped_on(at.sheet.name, at.table)}
    for entry in found.options.mapped:
        if entry in applied:
            continue
        if key_of(entry.where) in (key_of(sheet.name) for sheet in sheets):
            why = f"the sheet {entry.where} is not read. Map the sheet too"
        else:
            why = f"there is no sheet {entry.where}"
        found.faults.append(Remark(f"{entry.where}.{entry.field} is mapped, but {why}."))
