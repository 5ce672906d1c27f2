"""Cells of Excel's "XML Spreadsheet 2003", which many maintenance systems export and name .xls."""

from __future__ import annotations

import io
import re
from datetime import datetime
from typing import Any

from defusedxml.ElementTree import iterparse
from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

from hangar_planner.files import limits
from hangar_planner.files.cells import Book, Merged, Sheet, Unreadable, too_many_cells
from hangar_planner.files.sources.number_formats import as_shown

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{NAMESPACE}}}"
_NAMED_FORMATS = {
    "General Date": "yyyy-mm-dd h:mm",
    "Long Date": "yyyy-mm-dd",
    "Medium Date": "yyyy-mm-dd",
    "Short Date": "yyyy-mm-dd",
    "Long Time": "h:mm",
    "Medium Time": "h:mm",
    "Short Time": "h:mm",
    "Percent": "0%",
    "General Number": "General",
    "Standard": "General",
    "Fixed": "General",
    "Scientific": "General",
    "Currency": "General",
    "Euro Currency": "General",
    "Yes/No": "General",
    "True/False": "General",
    "On/Off": "General",
}


def load(data: bytes) -> Book:
    formats: dict[str | None, str] = {}
    sheets = []
    reader = _SheetReader(formats)
    cells = 0
    for _, element in iterparse(io.BytesIO(re.sub(rb"^\s+", b"", data))):
        if element.tag == f"{_SS}Style":
            own = element.find(f"{_SS}NumberFormat")
            code = formats.get(_get(element, "Parent"), "") if own is None else _get(own, "Format") or ""
            formats[_get(element, "ID")] = _NAMED_FORMATS.get(code, code)
        elif element.tag == f"{_SS}Column":
            reader.describe_columns(element)
        elif element.tag == f"{_SS}Row":
            reader.add_row(element)
            cells += len(element)
            if cells > limits.CELLS:
                raise too_many_cells()
            element.clear()
        elif element.tag == f"{_SS}Worksheet":
            sheets.append(reader.finished(element))
            reader = _SheetReader(formats)
    return Book(sheets)


def _get(element: Any, name: str) -> str | None:
    value: str | None = element.get(f"{_SS}{name}", element.get(name))
    return value


def _number(element: Any, name: str, default: int = 0) -> int:
    return int(_get(element, name) or default)


def _numbers_of(element: Any, last: int) -> range:
    """The rows or columns that the element stands for, given the last one before it."""
    first = _number(element, "Index", last + 1)
    return range(first, first + _number(element, "Span") + 1)


class _SheetReader:
    def __init__(self, formats: dict[str | None, str]) -> None:
        self._formats = formats
        self._sheet = Sheet("")
        self._last_row = self._last_column = 0
        self._column_styles: list[tuple[range, str]] = []
        self._merged: list[Merged] = []
        self._hidden_rows: list[range] = []
        self._hidden_columns: list[range] = []

    def describe_columns(self, element: Any) -> None:
        numbers = _numbers_of(element, self._last_column)
        self._last_column = numbers[-1]
        if _get(element, "Hidden") == "1":
            self._hidden_columns.append(numbers)
        if style := _get(element, "StyleID"):
            self._column_styles.append((numbers, style))

    def add_row(self, element: Any) -> None:
        numbers = _numbers_of(element, self._last_row)
        self._last_row = numbers[-1]
        if _get(element, "Hidden") == "1":
            self._hidden_rows.append(numbers)
        row = numbers[0]
        column = 0
        values = []
        for cell in element.iterfind(f"{_SS}Cell"):
            column = _number(cell, "Index", column + 1)
            style = _get(cell, "StyleID") or _get(element, "StyleID") or self._style_of(column)
            values.append((column, _value(cell, self._formats.get(style, ""))))
            if down := _number(cell, "MergeDown"):
                self._merged.append((row, column, row + down, column))
            column += _number(cell, "MergeAcross")
        self._sheet.add(row, values)

    def finished(self, worksheet: Any) -> Sheet:
        sheet = self._sheet
        sheet.name = _get(worksheet, "Name") or "Sheet"
        state = worksheet.findtext("{*}WorksheetOptions/{*}Visible")
        sheet.hidden = state in ("SheetHidden", "SheetVeryHidden")
        sheet.very_hidden = state == "SheetVeryHidden"
        sheet.spread(self._merged)
        sheet.hide(self._hidden_rows, self._hidden_columns)
        return sheet

    def _style_of(self, column: int) -> str:
        return next((style for numbers, style in self._column_styles if column in numbers), "Default")


def _value(cell: Any, number_format: str) -> object:
    data = cell.find(f"{_SS}Data")
    if data is None:
        return Unreadable.no_result() if _get(cell, "Formula") else None
    kind = _get(data, "Type")
    text = "".join(data.itertext())
    if kind == "Error":
        return Unreadable.error(text)
    if kind == "Boolean":
        return text.strip() == "1"
    try:
        if kind == "DateTime":
            moment = datetime.fromisoformat(text.strip()).replace(tzinfo=None)
            return _dated(moment, number_format)
        if kind == "Number":
            return _numeric(float(text), number_format)
    except (ValueError, OverflowError):
        return text  # which whoever needs the cell will report
    return text


def _dated(moment: datetime, number_format: str) -> object:
    if moment.year > 1900:
        return as_shown(moment, number_format)
    # A time of day or a duration is written as a moment counted from the last day of 1899.
    length = moment - datetime(1899, 12, 31)
    return length if length.days or is_timedelta_format(number_format) else moment.time()


def _numeric(number: float, number_format: str) -> object:
    if is_date_format(number_format):
        value = from_excel(number, timedelta=is_timedelta_format(number_format))
        return as_shown(value, number_format)
    return as_shown(int(number) if number.is_integer() else number, number_format)
