"""The empty workbook that a planner fills in."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path
from typing import Any

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from hangar_planner.files import columns, kinds
from hangar_planner.files.columns import Column
from hangar_planner.files.writing.looks import DATE_TIME, HEADER, HEADING, NAVY, TITLE, Look, Styled
from hangar_planner.files.writing.sheets import Book, new_book

_ROWS = 5_000
_LISTS = {"aircraft": "Aircraft", "groups": "Groups", "zones": "Zones", "bays": "Bays"}
_DAY = datetime(2027, 3, 1)
_EXAMPLES: dict[str, list[list[object]]] = {
    "Tasks": [
        ["Task", "Aircraft", "Group", "Description", "Duration (min)", "Man-hours", "Max crews", "After"],
        ["0520", "XA-ABC", "Airframe", "Open access panels", 90, None, None, None],
        ["3210", "XA-ABC", "Gear", "Inspect main gear", None, 12, 3, "0520"],
        ["0521", "XA-ABC", "Airframe", "Close access panels", 60, None, None, "3210"],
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
}


def _guide(sheet: Any, area: str, column: Column, own_sheet: str) -> None:
    """A tip for the cell and, where its values are known, a drop-down that still lets one type."""
    source = _LISTS.get(column.names or "")
    choices = column.kind.choices or {
        kinds.AT_ONCE: ("1", "2", "3", "any"),
        kinds.DAYS: ("Mon-Fri", "Mon-Sun", "Sat; Sun"),
    }.get(column.kind)
    formula = (
        f'"{",".join(choices)}"' if choices else f"{source}!$A$2:$A$500" if source and source != own_sheet else None
    )
    rule = DataValidation(type="list" if formula else None, formula1=formula, allow_blank=True, showInputMessage=True)
    rule.promptTitle, rule.prompt, rule.showErrorMessage = column.name, column.help, bool(column.kind.choices)
    rule.add(area)
    sheet.data_validations.append(rule)


def write_template(path: Path) -> None:
    with new_book(path, columns.TEMPLATE_MARK) as book:
        _write_help(book)
        for table in columns.ROW_TABLES:
            widths = [24 if c.kind in (*kinds.MOMENTS, kinds.TEXT) else max(14, len(c.name) + 4) for c in table.columns]
            sheet = book.sheet(table.name, widths, frozen="B2")
            for index, column in enumerate(table.columns, 1):
                letter = get_column_letter(index)
                _guide(sheet, f"{letter}2:{letter}{_ROWS}", column, table.name)
                if column.kind in (kinds.NAME, kinds.NAMES, kinds.TEXT):
                    sheet.column_dimensions[letter].number_format = "@"  # so that 0520 stays 0520
            book.append(sheet, [Styled(column.name, HEADER) for column in table.columns])
            if table is columns.GROUPS:
                book.append(book.sheet(columns.MOVES_SHEET, [16] * 12, frozen="B2"), [Styled("From", HEADER)])
        sheet = book.sheet(columns.SETTINGS.name, [22, 28], frozen="A2")
        book.append(sheet, [Styled("Setting", HEADER), Styled("Value", HEADER)])
        for row, column in enumerate(columns.SETTINGS.columns, 2):
            _guide(sheet, f"B{row}", column, "")
            dated = column.kind in (kinds.START, *kinds.MOMENTS)
            book.append(
                sheet, [column.name, Styled(None, Look(number_format=DATE_TIME if dated else None, align="left"))]
            )


def _write_help(book: Book) -> None:
    sheet = book.sheet(columns.HELP_SHEET, [20] + [23] * 7, tab=NAVY)
    sheet.sheet_view.showGridLines = False
    lines: list[list[object]] = [
        [Styled("How to fill in this workbook", TITLE)],
        ["Only Tasks is needed, with Aircraft, Group and a duration or man-hours. Every other sheet may stay empty."],
        ["An empty cell takes the default. Lists are separated by ; and your own columns are kept."],
        ["The example rows below are made up. Copy them under the same headers to try them."],
    ]
    described = {
        table.name: [(c.name, c.help) for c in table.columns] for table in (*columns.ROW_TABLES, columns.SETTINGS)
    }
    described[columns.MOVES_SHEET] = [("From", "Then one column for each group. " + columns.MOVES_HELP)]
    for name, entries in described.items():
        lines += [[], [Styled(name, HEADING)]]
        if example := _EXAMPLES.get(name):
            lines.append([Styled(title, HEADER) for title in example[0]])
            lines += [[Styled(value, Look(fill="#EEF2F7", align="left")) for value in row] for row in example[1:]]
        lines += [[Styled(title, Look(bold=True)), text] for title, text in entries]
    for line in lines:
        book.append(sheet, line)
