"""Recognises the tables that Project exports or copies, by their headers or, without any, by their cells."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from openpyxl.utils import get_column_letter

from hangar_planner.files import columns
from hangar_planner.files.cells import Book, Sheet, header_key
from hangar_planner.files.dates import is_date
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.reading.fields import SIDE_TABLES
from hangar_planner.files.reading.headers import distinct_titles
from hangar_planner.files.reading.options import Options, key_of
from hangar_planner.files.reading.project.sheet_values import is_duration, is_manual
from hangar_planner.files.reading.task_sheet import sheet_called
from hangar_planner.model.wording import listing

_ROWS_SEARCHED = 12


def _keyed(spellings: Mapping[str, str]) -> dict[str, str]:
    return {
        header_key(title): name for name, titles in spellings.items() for title in (name, *titles.split(";")) if title
    }


# Project's name for each field, then those in its export maps and in German, French, Spanish and Portuguese.
_TASK_FIELDS = _keyed(
    {
        "ID": "Task ID;Nr.;N°;Id.",
        "Unique ID": "",
        "Name": "Task Name;Vorgangsname;Nom de la tâche;Nom;Nombre de tarea;Nombre;Nome da tarefa;Nome",
        "Active": "Aktiv;Actif;Activo;Ativo",
        "Task Mode": "Vorgangsmodus;Mode Tâche;Modo de tarea;Modo da tarefa",
        "Duration": "Scheduled Duration;Dauer;Durée;Duración;Duração",
        "Work": "Scheduled Work;Arbeit;Travail;Trabajo;Trabalho",
        "Start": "Start Date;Scheduled Start;Anfang;Début;Comienzo;Início",
        "Finish": "Finish Date;Scheduled Finish;Ende;Fertig stellen;Fin;Término",
        "Predecessors": "Vorgänger;Prédécesseurs;Predecesoras;Predecessoras",
        "Unique ID Predecessors": "",
        "Successors": "Nachfolger;Successeurs;Sucesoras;Sucessoras",
        "Resource Names": "Ressourcennamen;Noms ressources;Nombres de los recursos;Nomes dos recursos",
        "Outline Level": "Gliederungsebene;Niveau hiérarchique;Nivel de esquema;Nível da estrutura de tópicos",
        "Outline Number": "Gliederungsnummer",
        "WBS": "PSP-Code;EDT;EDT (WBS)",
        "Summary": "Sammelvorgang",
        "Milestone": "Meilenstein;Jalon;Hito;Marco",
        "Type": "Task Type",
        "Constraint Type": "",
        "Constraint Date": "",
        "Deadline": "Stichtag;Échéance;Fecha límite;Data limite",
        "Actual Start": "",
        "Actual Finish": "",
        "% Complete": "Percent Complete;% Abgeschlossen;% achevé;% completado;% concluída",
        "Remaining Duration": "",
    }
)
_RESOURCE_FIELDS = _keyed(
    {"Name": "Resource Name", "Type": "", "Group": "Resource Group", "Max Units": "Maximum Units"}
)
_ASSIGNMENT_FIELDS = _keyed(
    {"Task ID": "", "Task Name": "", "Resource Name": "", "Units": "Assignment Units", "Work": "Scheduled Work"}
)
_ONLY_IN_PROJECT = {"Resource Names", "Outline Level", "Outline Number", "Task Mode", "Constraint Type"}
_FOR_OUR_COLUMNS = {
    "id": "ID",
    "description": "Name",
    "group": "Resource Names",
    "duration": "Duration",
    "man_hours": "Work",
    "written_links": "Predecessors",
    "actual_start": "Actual Start",
    "actual_end": "Actual Finish",
    "done_percent": "% Complete",
}
"""Project's field for each of ours that `--map` can name."""
_ENTRY_TABLE = ("Start", "Finish", "Predecessors", "Resource Names")
"""What follows Duration in Project's usual view."""


@dataclass(frozen=True)
class ProjectTable:
    """`row` is that of the header, or 0 without one. `fields` has the columns' numbers by Project's names for them."""

    sheet: Sheet
    row: int
    headers: dict[int, str]
    fields: dict[str, int]

    @cached_property
    def rows(self) -> dict[int, dict[int, object]]:
        """Those below the header."""
        return {number: cells for number, cells in self.sheet.rows.items() if number > self.row}

    def cells(self, field: str) -> dict[int, object]:
        """A column's filled cells, by row."""
        index = self.fields.get(field)
        return {n: cells[index] for n, cells in self.rows.items() if index in cells}

    def without(self, rows: Container[int]) -> ProjectTable:
        kept = {number: cells for number, cells in self.sheet.rows.items() if number not in rows}
        return replace(self, sheet=replace(self.sheet, rows=kept))

    def remark(self, message: str, row: int | None, field: str, asks: str | None = None) -> Remark:
        index = self.fields[field]
        return Remark(message, self.sheet.name, row, f"{get_column_letter(index)} ({self.headers[index]})", asks)


def task_table(book: Book, options: Options) -> ProjectTable | None:
    """None for any other file. One with columns for the aircraft and the group is a workbook, if it can be one."""
    if options.from_project is False:
        return None
    sheets = [sheet for sheet in book.sheets if options.sheet is None or key_of(sheet.name) == key_of(options.sheet)]
    if options.from_project is None and any(_our_columns(sheet, options) == 2 for sheet in sheets):
        has_rules = any(sheet_called(book.sheets, table.name) for table in SIDE_TABLES)
        sheets = [] if has_rules or options.mapped else [s for s in sheets if _has_summaries(s) and _lacks_a_group(s)]
    tables = [table for sheet in sheets if (table := _tasks_on(sheet, options))]
    if not options.from_project:
        tables = [table for table in tables if _is_from_project(table, options)]
    elif not tables:
        raise FileError("No table of Project's was found. It has the columns Task Name and Duration.")
    return _with_groups_as_resources(max(tables, key=lambda table: len(table.fields))) if tables else None


def summaries_read_as_work(book: Book) -> list[Remark]:
    """For a book that was read as a workbook, although its outline looks like Project's."""
    message = (
        "Every row is planned as work, although Outline Level shows summaries. "
        "If this comes from Microsoft Project, the setting From Project = yes leaves them out."
    )
    return [Remark(message, sheet.name) for sheet in book.sheets if _has_summaries(sheet)]


def _group_columns(table: ProjectTable) -> list[int]:
    return [i for i, title in table.headers.items() if columns.TASKS.find(title) is columns.TASKS["Group"]]


def _lacks_a_group(sheet: Sheet) -> bool:
    """In some row with a duration, so that it cannot be a workbook."""
    table = _located(sheet, _TASK_FIELDS)
    groups = _group_columns(table)
    return any(sheet.rows[row].keys().isdisjoint(groups) for row in table.cells("Duration"))


def _with_groups_as_resources(table: ProjectTable) -> ProjectTable:
    """A column such as Trade stands in where no resources are named."""
    groups = _group_columns(table)
    if groups and not table.cells("Resource Names"):
        return replace(table, fields=table.fields | {"Resource Names": groups[0]})
    return table


def resource_table(sheets: Sequence[Sheet]) -> ProjectTable | None:
    for table in (_located(sheet, _RESOURCE_FIELDS) for sheet in sheets):
        is_named_so = header_key(table.sheet.name).startswith("resourcetable")
        if "Name" in table.fields and (is_named_so or "Max Units" in table.fields):
            return table
    return None


def assignment_table(sheets: Sequence[Sheet]) -> ProjectTable | None:
    tables = (_located(sheet, _ASSIGNMENT_FIELDS) for sheet in sheets)
    return next((t for t in tables if "Resource Name" in t.fields and t.fields.keys() & {"Task ID", "Task Name"}), None)


def _top_rows(sheet: Sheet) -> list[int]:
    return list(islice(sheet.rows, _ROWS_SEARCHED))


def _our_columns(sheet: Sheet, options: Options) -> int:
    """How many of the columns Aircraft and Group it has, by their headers or by the planner's word."""
    mapped = {columns.TASKS.find(entry.field) for entry in options.mapped if entry.header}
    most = 0
    for number in [options.header_row] if options.header_row else _top_rows(sheet):
        keys = {header_key(cell) for cell in sheet.rows.get(number, {}).values() if isinstance(cell, str)}
        ours = (columns.TASKS["Aircraft"], columns.TASKS["Group"])
        most = max(most, sum(c in mapped or not keys.isdisjoint((header_key(c.name), *c.synonym_keys)) for c in ours))
    return most


def _has_summaries(sheet: Sheet) -> bool:
    """Under Outline Level, with durations as Project writes them. A workbook would count such rows as work."""
    if not any(header_key(cell) == "outlinelevel" for row in _top_rows(sheet) for cell in sheet.rows[row].values()):
        return False
    table = _located(sheet, _TASK_FIELDS)
    return len(set(table.cells("Outline Level").values())) > 1 and _has_projects_durations(table)


def _has_projects_durations(table: ProjectTable) -> bool:
    durations = list(islice(table.cells("Duration").values(), 50))
    return 2 * sum(map(is_duration, durations)) > len(durations)


def _located(sheet: Sheet, known: Mapping[str, str], header_row: int | None = None) -> ProjectTable:
    def fields_in(number: int) -> dict[str, int]:
        titles = ((index, header_key(cell)) for index, cell in reversed(sheet.rows.get(number, {}).items()))
        return {known[key]: index for index, key in titles if key in known}

    row = header_row or max(_top_rows(sheet), key=lambda number: len(fields_in(number)), default=0)
    filled = set().union(*(cells for number, cells in sheet.rows.items() if number > row))
    return ProjectTable(sheet, row, distinct_titles(sheet.rows.get(row, {}), filled), fields_in(row))


def _tasks_on(sheet: Sheet, options: Options) -> ProjectTable | None:
    known = dict(_TASK_FIELDS)
    for entry in options.mapped:
        column = columns.TASKS.find(entry.field)
        if field := _FOR_OUR_COLUMNS.get(column.field if column else "") or _TASK_FIELDS.get(header_key(entry.field)):
            known = {key: name for key, name in known.items() if name != field} | {header_key(entry.header): field}
    table = _located(sheet, known, options.header_row)
    own = [title for title in table.headers.values() if options.is_own_column(sheet.name, columns.TASKS, title)]
    table = replace(table, fields={name: i for name, i in table.fields.items() if table.headers[i] not in own})
    is_timed = "Duration" in table.fields or ("Work" in table.fields and assignment_table([sheet]) is None)
    if "Name" in table.fields and is_timed:
        return table
    return _without_header(sheet) if options.header_row is None else None


def _is_from_project(table: ProjectTable, options: Options) -> bool:
    if table.fields.keys() & _ONLY_IN_PROJECT or header_key(table.sheet.name).startswith("tasktable") or not table.row:
        return True
    return _has_projects_durations(table) and not _our_columns(table.sheet, options)


def _without_header(sheet: Sheet) -> ProjectTable | None:
    """Rows of the Entry table: a name and a duration, with a task mode before them or two dates behind."""
    rows = list(islice(sheet.rows.values(), 50))

    def mostly(test: Callable[[object], bool], index: int) -> bool:
        return 2 * sum(index in cells and test(cells[index]) for cells in rows) > len(rows)

    duration = next((index for index in range(2, 6) if mostly(is_duration, index)), None)
    if duration is None or not mostly(lambda cell: isinstance(cell, str), duration - 1):
        return None
    if not is_duration(rows[0].get(duration, "1 day")):  # a header, but not Project's
        return None
    fields = {"Name": duration - 1, "Duration": duration}
    for index in range(1, duration - 1):
        if mostly(lambda cell: is_manual(cell) is not None, index):
            fields["Task Mode"] = index
        elif mostly(lambda cell: str(cell).isdecimal(), index):
            fields.setdefault("ID", index)
    has_dates = mostly(is_date, duration + 1) and mostly(is_date, duration + 2)
    if not has_dates and "Task Mode" not in fields:
        return None
    fields |= {name: duration + place for place, name in enumerate(_ENTRY_TABLE, 1)}
    headers = distinct_titles({index: name for name, index in fields.items()}, set().union(*sheet.rows.values()))
    return ProjectTable(sheet, 0, headers, fields)


def check_mapping(table: ProjectTable, options: Options) -> None:
    """Raises FileError for a `--map` that names no column of the table."""
    present = set(map(key_of, table.headers.values()))
    for entry in options.mapped:
        if entry.header and key_of(entry.header) not in present:
            known = listing(table.headers.values(), 30)
            message = f'There is no column "{entry.header}" to read as {entry.field}. The headers are {known}.'
            raise FileError([Remark(message, table.sheet.name, table.row or None)])


def can_be_mapped(column: columns.Column | None) -> bool:
    return column is not None and column.field in _FOR_OUR_COLUMNS
