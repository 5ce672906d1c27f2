"""Settles what each sheet and each column is, before any row is read."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace

from hangar_planner.files import columns, kinds, numbers
from hangar_planner.files.cells import Book, Sheet, header_key
from hangar_planner.files.columns import Table
from hangar_planner.files.errors import SHEET_NOT_USED, UNUSED_SHEET, BadValue, Finding
from hangar_planner.files.reading import fields, own_export, vocabulary
from hangar_planner.files.reading.closed_tasks import CLOSED_SHEET
from hangar_planner.files.reading.clues.verdicts import ASK, READ, STOP
from hangar_planner.files.reading.evidence import Names
from hangar_planner.files.reading.headers import Located, is_date, locate, missing_columns
from hangar_planner.files.reading.options import IMPORT_SETTINGS, Options, key_of, names_in
from hangar_planner.files.reading.task_sheet import locate_tasks, sheet_called
from hangar_planner.files.reading.unused_columns import judge_columns
from hangar_planner.files.reading.unused_sheets import guess_table
from hangar_planner.model.wording import listing

OWN_COLUMNS, OWN_SHEETS = "Own columns", "Own sheets"
SAVED_ANSWERS = tuple(map(header_key, (OWN_COLUMNS, OWN_SHEETS, numbers.HOURS_PER_DAY)))
"""Rows of the Settings sheet that speak to the importer."""
_LISTS_OF_DAYS = f"{vocabulary.HOLIDAYS} {vocabulary.LEAVE} {vocabulary.OVERTIME}"


@dataclass
class Survey:
    """`options` are the user's, with the answers that the file itself holds."""

    options: Options
    is_export: bool
    tasks: Located
    side_tables: list[Located] = field(default_factory=list)
    moves: Sheet | None = None
    unused: list[Sheet] = field(default_factory=list)
    faults: list[Finding] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)

    @property
    def tables(self) -> list[Located]:
        return [self.tasks, *self.side_tables]

    def table_of(self, sheet: str) -> Table | None:
        if self.moves and self.moves.name == sheet:
            return fields.MOVES
        return next((at.table for at in self.tables if at.sheet.name == sheet), None)

    def read_as(self, sheet: Sheet, table: Table) -> Located | None:
        """Takes a sheet that was unused as this table."""
        self.unused = [other for other in self.unused if other is not sheet]
        if table is fields.MOVES:
            if self.moves is not None:
                self.faults.append(Finding(f"The moves are already on the sheet {self.moves.name}.", sheet.name))
            self.moves = self.moves or sheet
            return None
        located = locate(sheet, table, self.options)
        assert located is not None
        self.side_tables.append(located)
        return located


def survey_of(book: Book, options: Options) -> Survey:
    """Raises FileError only where there is no sheet to take the tasks from."""
    sheets = [sheet for sheet in book.sheets if not own_export.is_report(sheet)]
    options = _with_saved_answers(sheets, options)
    found = Survey(options, own_export.is_export(book), locate_tasks(sheets, options))
    found.unused = [sheet for sheet in sheets if sheet.rows and sheet is not found.tasks.sheet]
    _take_named_sheets(found, sheets)
    for located in found.tables:
        own_export.leave_own_columns(book, located)
        if located.table in (columns.ABSENCES, columns.OVERTIME):
            located.fields.pop(located.table["Person"], None)
        is_the_plan = located.table in (columns.SCHEDULE, columns.VISITS)
        if located.table is not fields.MATRIX and not (is_the_plan and found.is_export):
            located.exported |= own_export.exported_columns(book, located)
            judge_columns(located, Names(found.tables, options.closed_statuses))
    if not missing_columns(found.tasks):
        _judge_unused_sheets(found, book)
    if found.is_export:  # which sheet holds the tasks was settled before it was exported
        found.tasks.notes = [note for note in found.tasks.notes if note.asks != "Sheet"]
    _check_that_answers_apply(found, sheets)
    return found


def _with_saved_answers(sheets: list[Sheet], options: Options) -> Options:
    sheet = sheet_called(sheets, columns.SETTINGS.name)
    pairs = [[cells[index] for index in sorted(cells)] for cells in sheet.rows.values()] if sheet else []
    saved = {header_key(pair[0]): pair[1] for pair in pairs if len(pair) > 1}
    own_columns, own_sheets, hours = (kinds.as_text(saved.get(key, "")) for key in SAVED_ANSWERS)
    mapped_sheets = {key_of(name) for names in options.sheets.values() for name in names} | {
        key_of(options.sheet or "")
    }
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
    for table in fields.TABLES[1:]:
        free = [s for s in found.unused if not options.is_own_sheet(s.name) and key_of(s.name) not in mapped]
        is_declined = options.sheets.get(table) == ()
        if not is_declined and (sheet := sheet_called(free, table.name)):
            found.read_as(sheet, table)
        for sheet in [sheet for sheet in found.unused if mapped.get(key_of(sheet.name)) is table]:
            found.read_as(sheet, table)
    for name in (name for names in options.sheets.values() for name in names):
        if key_of(name) not in (key_of(sheet.name) for sheet in sheets):
            known = listing((sheet.name for sheet in sheets), 30)
            found.faults.append(Finding(f'There is no sheet "{name}". The sheets are {known}.'))


def _judge_unused_sheets(found: Survey, book: Book) -> None:
    options = found.options
    rivals = {name for note in found.tasks.notes if note.asks == "Sheet" for name in note.choices}
    names = Names(found.tables, found.options.closed_statuses)
    present = {at.table for at in found.tables if at.filled} | {t for t, chosen in options.sheets.items() if not chosen}
    present |= {fields.MOVES} if found.moves else set()
    present |= {columns.SHIFTS} if options.shifts else set()
    # Lists of days come last, as another sheet may give the plan its dates.
    for sheet in sorted(found.unused, key=lambda sheet: vocabulary.has(sheet.name, _LISTS_OF_DAYS)):
        if options.is_own_sheet(sheet.name) or sheet.name in rivals or sheet.name.startswith(CLOSED_SHEET):
            continue
        guess = guess_table(sheet, names, present, options)
        if guess is None:
            continue
        if guess.table in (columns.ABSENCES, columns.OVERTIME) and not _has_dates(found):
            guess = guess._replace(verdict=ASK)  # in a plan without dates they would have no place
        was_exported = own_export.was_exported(book, sheet)
        if guess.verdict is READ and not was_exported:
            note = Finding(f"Read as {guess.table.name}, going by its name and what it holds.", sheet.name)
            present.add(guess.table)
            if located := found.read_as(sheet, guess.table):
                located.guesses.append(replace(note, asks=UNUSED_SHEET))
                located.exported = own_export.exported_columns(book, located)
                judge_columns(located, names)
            continue
        message = f"{SHEET_NOT_USED}It looks like {guess.table.name}."
        samples = tuple(" | ".join(map(kinds.as_text, cells.values()))[:60] for cells in list(sheet.rows.values())[:2])
        question = Finding(message, sheet.name, asks=UNUSED_SHEET, choices=(guess.table.name,), samples=samples)
        must_stop = guess.verdict is STOP and not was_exported
        (found.faults if must_stop else found.notes).append(question)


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
        found.faults.append(Finding(f"{entry.where}.{entry.field} is mapped, but {why}."))
