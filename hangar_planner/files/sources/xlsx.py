"""Cells of .xlsx and .xlsm files.

This drives openpyxl's cell parser directly. Its public row iterator pads out to a stray far cell, and cannot tell a
formula without a result from an empty cell or see merged cells in one pass.
"""

from __future__ import annotations

import re
import warnings
from typing import Any

from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils import range_boundaries
from openpyxl.worksheet import _reader

from hangar_planner.files import columns, limits
from hangar_planner.files.cells import Book, Merged, Sheet, Unreadable, too_many_cells, too_many_rows
from hangar_planner.files.errors import Remark
from hangar_planner.files.sources.number_formats import as_shown
from hangar_planner.files.sources.xlsx_package import TAG, Package, SheetEntry, text_of

_ESCAPED = re.compile(r"_x(00[01][0-9A-F]|005F)_", re.IGNORECASE)
_MERGE_TAG, _FILTER_TAG, _FOOTER_TAG = f"{TAG}mergeCell", f"{TAG}autoFilter", f"{TAG}oddFooter"
_AREA = re.compile(r"[A-Z]{1,3}\d+:[A-Z]{1,3}\d+")
_FILLED = re.compile(rb"[^>]</(?:\w+:)?[vt]>")


def load(data: bytes) -> Book:
    package = Package(data)
    mark = package.custom_property(columns.MARK)
    wanted = []
    notes = []
    for entry in package.worksheets():
        if not package.has(entry.part):
            notes.append(Remark("The file lists this sheet but has lost its cells, so it was not read.", entry.name))
        elif not columns.is_generated(entry.name, mark):
            wanted.append(entry)
    if sum(_count_cells(package, entry) for entry in wanted) > limits.CELLS:
        raise too_many_cells()
    reader = _SheetReader(package)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about a date out of range, which becomes an error cell
        return Book([reader.read(entry) for entry in wanted], notes)


def _count_cells(package: Package, entry: SheetEntry) -> int:
    """A quick pass over the raw bytes, so that too large a sheet is refused in a second and not after parsing."""
    cells = rows = 0
    with package.open(entry.part) as stream:
        while chunk := stream.read(1 << 22):
            cells += chunk.count(b"</v>") + chunk.count(b"</is>")
            rows += sum(1 for row in chunk.split(b"</row>")[:-1] if _FILLED.search(row))
            if rows > limits.rows_in(entry.name):
                raise too_many_rows(entry.name)
    return cells


class _SheetReader(_reader.WorkSheetParser):
    row_dimensions: dict[str, Any]

    def __init__(self, package: Package) -> None:
        formats = package.number_formats()
        dates = {style for style, code in formats.items() if is_date_format(code)}
        durations = {style for style, code in formats.items() if is_timedelta_format(code)}
        unused_source: Any = None
        texts: Any = package.shared_texts()
        super().__init__(
            unused_source, texts, data_only=True, epoch=package.epoch, date_formats=dates, timedelta_formats=durations
        )
        self._package = package
        self._formats = formats

    def read(self, entry: SheetEntry) -> Sheet:
        """Parses only the cells in full, so that an odd filter or page set-up cannot stop it."""
        sheet = Sheet(entry.name, hidden=entry.state != "visible", very_hidden=entry.state == "veryHidden")
        merged: list[Merged] = []
        hidden_rows = []
        hidden_columns = []
        self.row_counter = 0
        for element in self._package.elements(entry.part):
            tag = element.tag
            if tag == _reader.ROW_TAG:
                number, cells = self.parse_row(element)
                sheet.add(number, ((cell["column"], self._value_of(cell)) for cell in cells))
                if _is_hidden(element, "ht"):
                    hidden_rows.append(range(number, number + 1))
                self.row_dimensions.clear()
                element.clear()
            elif tag == _reader.COL_TAG and _is_hidden(element, "width"):
                first = int(element.get("min", 1))
                hidden_columns.append(range(first, int(element.get("max", first)) + 1))
            elif tag == _MERGE_TAG and _AREA.fullmatch(element.get("ref", "")):
                corners: Any = range_boundaries(element.get("ref"))
                left, top, right, bottom = corners
                merged.append((top, left, bottom, right))
            elif tag == _FILTER_TAG and _AREA.fullmatch(element.get("ref", "")):
                corners = range_boundaries(element.get("ref"))
                sheet.filtered_columns = range(corners[0], corners[2] + 1)
            elif tag == _FOOTER_TAG:
                sheet.footer = element.text or ""
        sheet.spread(merged)
        sheet.hide(hidden_rows, hidden_columns)
        return sheet

    def parse_cell(self, element: Any) -> Any:
        if element.get("t") == "inlineStr":  # openpyxl would take ten times as long, and check the text's fonts
            inline = element.find(_reader.INLINE_STRING)
            element.set("t", "str")
            if inline is not None:
                inline.tag = _reader.VALUE_TAG
                inline.text = text_of(inline)
                element[:] = [inline]
        cell: Any = super().parse_cell(element)
        if cell["data_type"] == "e":
            cell["value"] = Unreadable.error(str(cell["value"]))
        elif cell["value"] is None and element.get("t") != "str" and element.find(_reader.FORMULA_TAG) is not None:
            cell["value"] = Unreadable.no_result()
        return cell

    def _value_of(self, cell: dict[str, Any]) -> object:
        value = cell["value"]
        if isinstance(value, str):
            return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value) if "_x" in value else value
        return as_shown(value, self._formats.get(cell["style_id"], ""))


def _is_hidden(row_or_column: Any, size: str) -> bool:
    return row_or_column.get("hidden") in ("1", "true") or row_or_column.get(size) in ("0", "0.0")
