"""Knows our own exports again, also after another program has saved them and dropped the document property."""

from __future__ import annotations

import io
import re
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import olefile

from hangar_planner.files import columns, own_parts
from hangar_planner.files.cells import Book, Sheet
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading.headers import OWN_SUFFIX, Located
from hangar_planner.model.problem import Problem

_ALWAYS_WRITTEN = {
    "Tasks": ("Task", "Aircraft", "Group"),
    "Aircraft": ("Aircraft", "Arrival", "Due"),
    "Groups": ("Group", "Crews"),
    "Shifts": ("Group", "Days", "From", "To", "Crews"),
    "Absences": ("From", "To"),
    "Settings": ("Setting", "Value"),
}
_PROPERTY_BYTES = 100_000
_MARK = re.compile(rb"(?P<kind>export|template) (?P<version>[1-9])")


@dataclass
class MarkedBook(Book):
    """A book whose file has the document property of an export. Release 1.0 did not record `own_parts`."""

    version: int = columns.VERSION
    own_parts: frozenset[str] | None = None


@dataclass
class TemplateBook(Book):
    """A book that was filled in from our template."""

    version: int = columns.VERSION


def with_mark(book: Book, path: Path) -> Book:
    """The book as a MarkedBook or a TemplateBook, if its file says that it is one."""
    properties = _properties_of(path)
    mark = _MARK.search(properties) if columns.MARK.encode() in properties else None
    if mark is None:
        return book
    if mark["kind"] == b"template":
        return TemplateBook(book.sheets, book.notes, int(mark["version"]))
    return MarkedBook(book.sheets, book.notes, int(mark["version"]), own_parts.recorded_in(properties))


def leave_own_columns(book: Book, located: Located) -> None:
    """Gives the user back each column of theirs that a later version has taken the name of, unless they map it."""
    for column, index in list(located.fields.items()):
        if column.since == 1 or column in located.mapped:
            continue
        is_recorded = _has(book, own_parts.column_code(located.table.name, located.headers[index]))
        if _is_older(book, column.since) or is_recorded:
            del located.fields[column]
            located.exported.add(index)  # so that it is not read by guessing either
        elif is_export(book) and not isinstance(book, MarkedBook) and index in located.filled:
            if column.since == 3 and _has_pieces(book):
                continue
            message = f'Read as {column.name}. If it is a column of your own, add "{OWN_SUFFIX}" to its header.'
            located.notes.append(located.remark(message, None, column))


def is_own_setting(book: Book, setting: Column, name: str) -> bool:
    """Whether the row is the user's own, although a later version has a setting of its name."""
    is_recorded = _has(book, own_parts.column_code(columns.SETTINGS.name, name))
    return setting.since > 1 and (_is_older(book, setting.since) or is_recorded)


def is_own_sheet(book: Book, sheet: Sheet, table: Table) -> bool:
    """Whatever it holds: the file is older than the table, or the sheet was exported as the user's."""
    return _is_older(book, table.since) or _has(book, own_parts.sheet_code(sheet.name))


def has_new_calendar(book: Book, problem: Problem) -> bool:
    """Whether the shifts, absences, overtime or crews are known to have changed since the export."""
    is_recorded = isinstance(book, MarkedBook) and book.own_parts is not None
    return is_recorded and not _has(book, own_parts.calendar_code(problem))


def _is_older(book: Book, version: int) -> bool:
    return isinstance(book, MarkedBook | TemplateBook) and book.version < version


def _has(book: Book, code: str) -> bool:
    return isinstance(book, MarkedBook) and code in (book.own_parts or ())


def _has_pieces(book: Book) -> bool:
    """As every export has, from version 3 on."""
    return any(sheet.name == columns.PIECES.name and "Start (min)" in _first_row(sheet) for sheet in book.sheets)


def _properties_of(path: Path) -> bytes:
    """Looks where xlsx, ods and xls each keep custom properties. A file whose properties are damaged has none."""
    properties = b""
    with suppress(Exception):
        if olefile.isOleFile(str(path)):
            with olefile.OleFileIO(io.BytesIO(path.read_bytes())) as container:
                properties = container.openstream("\x05DocumentSummaryInformation").read(_PROPERTY_BYTES)
        else:
            with zipfile.ZipFile(path) as archive:
                part = "meta.xml" if "meta.xml" in archive.namelist() else "docProps/custom.xml"
                properties = archive.open(part).read(_PROPERTY_BYTES)
    return properties.replace(b"\0", b"")  # xls may hold them as UTF-16


def _first_row(sheet: Sheet) -> list[object]:
    return list(sheet.rows.get(1, {}).values())


def is_schedule_alone(headers: list[str]) -> bool:
    """Whether these are the headers of our CSV export."""
    return tuple(headers[: len(columns.SCHEDULE_HEADERS)]) == columns.SCHEDULE_HEADERS


def is_report(sheet: Sheet) -> bool:
    """Whether the sheet is one that we write anew each time. Both its name and its shape must be ours."""
    first = _first_row(sheet)
    if sheet.name == columns.SUMMARY_SHEET:
        return first == ["Maintenance plan"] and any(cells.get(1) == "All finished" for cells in sheet.rows.values())
    if sheet.name == columns.GANTT_SHEET:
        return bool(first) and str(first[0]).startswith("One column is ") and sheet.rows.get(2, {}).get(1) == "Task"
    if sheet.name == columns.MAN_HOURS_SHEET:
        return tuple(first[: len(columns.MAN_HOURS_HEADERS)]) == columns.MAN_HOURS_HEADERS
    if sheet.name == columns.HELP_SHEET:
        return first == ["How to fill in this workbook"]
    is_work_list = first[:3] == ["Task", "Start", "End"] and "Work (h:mm)" in first
    return sheet.name.startswith(columns.WORK_LIST_PREFIX) and is_work_list


def exported_columns(book: Book, located: Located) -> set[int]:
    """The table's columns that may have been exported as the user's own, and so did not steer the exported plan.

    Without a record, these are the columns under the filter that an export puts on each table.
    """
    if isinstance(book, MarkedBook) and book.own_parts is not None:
        header = located.sheet.rows.get(located.row, {})
        codes = {i: own_parts.column_code(located.table.name, as_text(header.get(i, ""))) for i in located.headers}
        return {index for index, code in codes.items() if code in book.own_parts}
    is_one_renamed = not set(_ALWAYS_WRITTEN.get(located.table.name, ())) <= set(located.headers.values())
    if is_one_renamed or not was_exported(book, located.sheet):
        return set()
    return set(located.headers).intersection(located.sheet.filtered_columns or located.headers)


def was_exported(book: Book, sheet: Sheet) -> bool:
    """Whether a sheet that is not ours may have come with the export, and was not added to it.

    Without a record, it was added if it lacks our footer while other sheets still have it.
    """
    if isinstance(book, MarkedBook) and book.own_parts is not None:
        return own_parts.sheet_code(sheet.name) in book.own_parts
    has_footers = any(columns.FOOTER in other.footer for other in book.sheets)
    return is_export(book) and (columns.FOOTER in sheet.footer or not has_footers)


def had_idle_group(book: Book, group: str) -> bool:
    """Whether a shift, absence or overtime of this group, which no task needs, may have come with the export."""
    if isinstance(book, MarkedBook) and book.own_parts is not None:
        return own_parts.idle_group_code(group) in book.own_parts
    return is_export(book)


def is_export(book: Book) -> bool:
    if isinstance(book, MarkedBook):
        return True
    if any(is_report(sheet) and sheet.name != columns.HELP_SHEET for sheet in book.sheets):
        return True
    first_rows = {sheet.name: tuple(_first_row(sheet)) for sheet in book.sheets}
    return first_rows.get("Schedule") == columns.SCHEDULE_HEADERS and first_rows.get("Visits") == columns.VISIT_HEADERS
