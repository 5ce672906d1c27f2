"""Cells of .xlsx and .xlsm files.

This drives openpyxl's sheet parser directly. Its public row iterator pads out to a stray far cell, and cannot tell a
formula without a result from an empty cell or see merged cells in one pass.
"""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from datetime import datetime
from functools import cache
from typing import Any

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet import _reader
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from hangar_planner.files import columns, limits
from hangar_planner.files.cells import Book, Padded, Percentage, Sheet, Unreadable, too_many_rows
from hangar_planner.files.errors import FileError

_NO_RESULT = Unreadable(
    "(formula)", "The formula was saved without its result. Open the file in Excel, save it, and try again."
)
_STRICT = re.compile(rb"purl\.oclc\.org/ooxml/(\w+)/")
_ESCAPED = re.compile(r"_x(00[01][0-9A-F]|005F)_", re.IGNORECASE)
_FILLED = re.compile(rb"[^>]</(?:\w+:)?[vt]>")


class _Parser(_reader.WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        if element.get("t") == "inlineStr" and len(element) == 1 and len(element[0]) == 1 and not len(element[0][0]):
            # Plain inline text, which openpyxl would take ten times as long over.
            element.set("t", "str")
            element[0].tag, element[0].text = _reader.VALUE_TAG, element[0][0].text
        cell: Any = super().parse_cell(element)
        if cell["data_type"] == "e":
            cell["value"] = Unreadable.error(str(cell["value"]))
        elif cell["value"] is None and element.get("t") != "str" and element.find(_reader.FORMULA_TAG) is not None:
            cell["value"] = _NO_RESULT
        return cell


class _Worksheet(ReadOnlyWorksheet):
    def _get_size(self) -> None:
        """Of no use here, and found by parsing the whole sheet where the file does not state it."""


class _Reader(ExcelReader):
    def read_worksheets(self) -> None:
        book: Any = self.wb
        for entry, link in self.parser.find_sheets():
            if link.target in self.valid_files and "chartsheet" not in link.Type:
                sheet: Any = _Worksheet(book, entry.name, link.target, self.shared_strings)
                sheet.sheet_state = entry.state
                book._sheets.append(sheet)


def load(data: bytes) -> Book:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about shapes and styles, which do not matter to the values
        reader = _Reader(_transitional(data), read_only=True, data_only=True, keep_links=False)
        reader.read()
        workbook: Any = reader.wb
        mark = next((item.value for item in workbook.custom_doc_props if item.name == columns.MARK), None)
        wanted = [sheet for sheet in workbook.worksheets if not columns.is_generated(sheet.title, mark)]
        if sum(map(_count_cells, wanted)) > limits.CELLS:
            raise FileError(f"The workbook has more than {limits.CELLS:,} filled cells, the most that can be read.")
        return Book([_read(workbook, sheet) for sheet in wanted])


def _transitional(data: bytes) -> io.BytesIO:
    """Excel's 'Strict Open XML' differs in its namespaces, and openpyxl would find no sheets in it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if b"purl.oclc.org/ooxml" not in archive.read("_rels/.rels"):
            return io.BytesIO(data)
        with zipfile.ZipFile(result := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                usual = _STRICT.sub(rb"schemas.openxmlformats.org/\1/2006/", archive.read(name))
                copy.writestr(name, usual.replace(b' conformance="strict"', b""))
    return result


def _count_cells(source: Any) -> int:
    """A quick pass over the raw bytes, so that too large a sheet is refused in a second and not after parsing."""
    cells = rows = 0
    with source._get_source() as stream:
        while chunk := stream.read(1 << 22):
            cells += chunk.count(b"</v>") + chunk.count(b"</is>")
            rows += sum(1 for row in chunk.split(b"</row>")[:-1] if _FILLED.search(row))
            if rows > limits.ROWS:
                raise too_many_rows(source.title)
    return cells


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in ("1", "true") or attributes.get(size) in ("0", "0.0")


def _read(workbook: Any, source: Any) -> Sheet:
    @cache
    def shown_as(style: int) -> str:
        number_format = ReadOnlyCell(source, 1, 1, None, style_id=style).number_format
        return re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', "", number_format.split(";")[0]).lower()

    def value_of(cell: dict[str, Any]) -> object:
        value, style = cell["value"], cell["style_id"]
        if isinstance(value, str):
            return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value) if "_x" in value else value
        if isinstance(value, datetime) and value.year > 1904 and "h" not in shown_as(style):
            return value.date() if (value.hour, value.minute) == (0, 0) else value
        if style and type(value) in (int, float) and "%" in shown_as(style):
            return Percentage(value)
        if style and type(value) is int and re.fullmatch("00+", shown_as(style)):
            value = Padded(value)
            value.digits = len(shown_as(style))
        return value

    sheet = Sheet(source.title, hidden=source.sheet_state != "visible", very_hidden=source.sheet_state == "veryHidden")
    hidden_rows = []
    with source._get_source() as stream:
        parser: Any = _Parser(
            stream, source._shared_strings, True, workbook.epoch, workbook._date_formats, workbook._timedelta_formats
        )
        for number, cells in parser.parse():
            sheet.add(number, ((cell["column"], value_of(cell)) for cell in cells))
            if _is_hidden(parser.row_dimensions.pop(str(number), {}), "ht"):
                hidden_rows.append(range(number, number + 1))
    hidden_columns = [
        range(int(span["min"]), int(span.get("max", span["min"])) + 1)
        for span in parser.column_dimensions.values()
        if _is_hidden(span, "width")
    ]
    sheet.hide(hidden_rows, hidden_columns)
    merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
    sheet.spread((area.min_row, area.min_col, area.max_row, area.max_col) for area in merged)
    return sheet
