"""The empty workbook that a planner fills in."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from hangar_planner.files import columns, kinds
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.writing.looks import (
    DATE_TIME,
    GREY,
    HEADER,
    HEADING,
    NAVY,
    QUIET_HEADER,
    ROSTER_DAY,
    TITLE,
    Look,
    Styled,
)
from hangar_planner.files.writing.sheets import BookWriter, column_of, new_book

_ROWS, _ROSTER_DAYS = 5_000, 62
_BASIC_TABLES = [table for table in columns.ROW_TABLES if table not in columns.PEOPLE_TABLES]
_TERM = Look(bold=True)
_LISTS = {"aircraft": "Aircraft", "groups": "Groups", "zones": "Zones", "bays": "Bays", "people": "People"}
_SUGGESTIONS = {kinds.AT_ONCE: ("1", "2", "3", "any"), kinds.DAYS: ("Mon-Fri", "Mon-Sun", "Sat; Sun")}
_DAY = datetime(2027, 3, 1)
_EXAMPLES: dict[str, list[list[object]]] = {
    "Tasks": [
        ["Task", "Aircraft", "Group", "Description", "Duration (min)", "Man-hours", "Max crews", "After"],
        ["0520", "XA-ABC", "Airframe", "Open access panels", 90, None, None, None],
        ["3210", "XA-ABC", "Gear", "Inspect main gear", None, 12, 3, "0520"],
        ["0521", "XA-ABC", "Airframe", "Close access panels", 60, None, None, "3210"],
        ["2510", "XA-ABC", "Airframe", "Clean the cabin", 120, None, None, "0520 SS+30 min"],
    ],
    "Aircraft": [
        ["Aircraft", "Type", "Arrival", "Due", "Tasks at once"],
        ["XA-ABC", "A320", _DAY.replace(hour=6), _DAY.replace(day=3, hour=18), "any"],
    ],
    "Groups": [["Group", "Crews"], ["Airframe", 4], ["Gear", 3]],
    "Moves": [["From", "Airframe", "Gear"], ["Airframe", 0, 15], ["Gear", 15, 0]],
    "Shifts": [
        ["Group", "Days", "From", "To"],
        [None, "Mon-Fri", "06:00", "14:00"],
        ["Gear", "Sat; Sun", "22:00", "06:00"],
    ],
    "Absences": [["Group", "From", "To", "Crews"], ["Gear", _DAY.replace(day=2).date(), _DAY.replace(day=2).date(), 1]],
    "People": [
        ["Person", "Groups", "Licences", "Pattern"],
        ["M01", "Airframe; Gear", "B1 A320", "E E L L - -"],
        ["M02", "Gear", None, "L L - - E E"],
    ],
    "Shift codes": [["Code", "From", "To"], ["E", "06:00", "14:00"], ["L", "14:00", "22:00"], ["Leave", None, None]],
    "Roster": [
        ["Person", _DAY.date(), _DAY.replace(day=2).date()],
        ["M01", None, "06:00-18:00"],
        ["M02", "Leave", None],
    ],
}


def _guide(sheet: Any, area: str, column: Column, own_sheet: str) -> None:
    """A tip for the cell and, where its values are known, a drop-down that still lets one type."""
    source = _LISTS.get(column.names or "")
    choices = column.kind.choices or _SUGGESTIONS.get(column.kind)
    formula = None
    if choices:
        formula = f'"{",".join(choices)}"'
    elif source and source != own_sheet:
        formula = f"{source}!$A$2:$A$500"
    rule = DataValidation(type="list" if formula else None, formula1=formula, allow_blank=True, showInputMessage=True)
    rule.promptTitle = column.name
    rule.prompt = column.help
    rule.showErrorMessage = bool(column.kind.choices)
    rule.add(area)
    sheet.data_validations.append(rule)


def write_template(path: Path) -> None:
    """What only people, splitting, a choice of group and reserve need comes last, and in grey."""
    with new_book(path, columns.TEMPLATE_MARK) as book:
        _write_help(book)
        for table in _BASIC_TABLES:
            _write_table(book, table)
            if table is columns.GROUPS:
                book.append(book.sheet(columns.MOVES_SHEET, [16] * 12, frozen="B2"), [Styled("From", HEADER)])
        _write_settings(book)
        for table in columns.PEOPLE_TABLES:
            _write_table(book, table)
        _write_roster(book)


def _is_advanced(part: Table | Column) -> bool:
    return part.since >= 3


def _write_table(book: BookWriter, table: Table) -> None:
    wide = (*kinds.MOMENTS, kinds.TEXT, kinds.PATTERN)
    widths = [24 if column.kind in wide else max(14, len(column.name) + 4) for column in table.columns]
    sheet = book.sheet(table.name, widths, frozen="B2", tab=GREY if _is_advanced(table) else None)
    for index, column in enumerate(table.columns, 1):
        letter = get_column_letter(index)
        _guide(sheet, f"{letter}2:{letter}{_ROWS}", column, table.name)
        if column.kind in (kinds.NAME, kinds.NAMES, kinds.LINKS, kinds.TEXT, kinds.PATTERN):
            column_of(sheet, index).number_format = "@"  # so that 0520 stays 0520, and "- D D" is no formula
    book.append(sheet, [Styled(c.name, QUIET_HEADER if _is_advanced(c) else HEADER) for c in table.columns])


def _write_settings(book: BookWriter) -> None:
    sheet = book.sheet(columns.SETTINGS.name, [22, 28], frozen="A2")
    book.append(sheet, [Styled("Setting", HEADER), Styled("Value", HEADER)])
    for row, column in enumerate(columns.SETTINGS.columns, 2):
        _guide(sheet, f"B{row}", column, "")
        dated = column.kind in (kinds.START, *kinds.MOMENTS)
        book.append(sheet, [column.name, Styled(None, Look(number_format=DATE_TIME if dated else None, align="left"))])


def _write_roster(book: BookWriter) -> None:
    sheet = book.sheet(columns.ROSTER.name, [16] + [12] * _ROSTER_DAYS, frozen="B2", tab=GREY)
    last = get_column_letter(1 + _ROSTER_DAYS)
    _guide(sheet, f"A2:A{_ROWS}", columns.ROSTER["Person"], columns.ROSTER.name)
    _guide(sheet, f"B1:{last}1", Column("Date", "", kinds.DATE, "Type the first date, and fill it to the right."), "")
    _guide(sheet, f"B2:{last}{_ROWS}", Column("Shift", "", kinds.ROSTER_ENTRY, columns.ROSTER_HELP), "")
    for index in range(1, _ROSTER_DAYS + 2):
        column_of(sheet, index).number_format = "@"  # so that 6-14 does not become a date
    dates = [Styled(None, HEADER._replace(number_format=ROSTER_DAY))] * _ROSTER_DAYS
    book.append(sheet, [Styled("Person", HEADER), *dates])


def _write_help(book: BookWriter) -> None:
    sheet = book.sheet(columns.HELP_SHEET, [20] + [23] * 7, tab=NAVY)
    sheet.sheet_view.showGridLines = False
    lines: list[list[object]] = [
        [Styled("How to fill in this workbook", TITLE)],
        ["Only Tasks is needed, with Aircraft, Group and a duration or man-hours. Every other sheet may stay empty."],
        ["An empty cell takes the default. Lists are separated by ; and your own columns are kept."],
        ["Leave the grey columns and sheets empty at first. They are explained at the end."],
        ["The example rows below are made up. Copy them under the same headers to try them."],
    ]
    basic = (*_BASIC_TABLES, columns.SETTINGS)
    for table in basic:
        lines += _explained(table.name, [column for column in table.columns if not _is_advanced(column)])
    lines += _explained(columns.MOVES_SHEET, [])
    lines.append([Styled("From", _TERM), "Then one column for each group. " + columns.MOVES_HELP])
    lines += [
        [],
        [Styled("When you need more: people, splitting, a choice of group and reserve", TITLE)],
        ["List people, and the plan names who does each task. Groups without people keep their alike crews."],
    ]
    for table in (*columns.PEOPLE_TABLES, columns.ROSTER):
        lines += _explained(table.name, table.columns)
    lines.append([Styled("Each date", _TERM), columns.ROSTER_HELP])
    for table in basic:
        if more := [column for column in table.columns if _is_advanced(column)]:
            lines += _explained(f"More in {table.name}", more)
    for line in lines:
        book.append(sheet, line)


def _explained(heading: str, listed: Iterable[Column]) -> list[list[object]]:
    """With the example rows, where there are any for this heading."""
    lines: list[list[object]] = [[], [Styled(heading, HEADING)]]
    if example := _EXAMPLES.get(heading):
        lines.append([Styled(title, HEADER._replace(align="left")) for title in example[0]])
        lines += [[Styled(value, Look(fill="#EEF2F7", align="left")) for value in row] for row in example[1:]]
    return lines + [[Styled(column.name, _TERM), column.help] for column in listed]
