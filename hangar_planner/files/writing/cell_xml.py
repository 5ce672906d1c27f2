"""A sheet's cells as XML, and the one place where text is kept from becoming a formula.

Openpyxl writes everything else in a workbook. It makes several objects for each cell, which takes ten times as long
as all the rest of a large export, so it saves the sheets empty and `fill_sheet` puts the rows in.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import IO, Any
from xml.sax.saxutils import escape

from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from hangar_planner.files.writing.looks import DATE_TIME, PLAIN, Look, Styled

_FORMATS = {datetime: DATE_TIME, date: "ddd dd mmm yyyy", time: "hh:mm", timedelta: "[h]:mm"}
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_TEXT = 32_767
DATE_WIDTH, _TIME_WIDTH = 23, 9

StyleNumber = Callable[[Look, str], int]
"""Gives the workbook's number for a look with a number format."""


class SheetCells:
    """The rows of one sheet. `widths` holds the characters that each column needs."""

    def __init__(self, style_number: StyleNumber) -> None:
        self.count = 0
        self.widths: dict[int, int] = defaultdict(int)
        self._style_number = style_number
        self._rows: list[bytes] = []
        # Groups, aircraft and moments come again and again. `typed` keeps True from being taken for 1.
        self._cell = lru_cache(maxsize=10_000, typed=True)(self._make_cell)

    def append(self, values: Iterable[object], *, hidden: bool = False) -> None:
        self.count += 1
        row = self.count
        widths = self.widths
        cells = []
        for column, value in enumerate(values, 1):
            if value is not None:
                xml, width = self._cell(*value) if type(value) is Styled else self._cell(value)
                cells.append(f'<c r="{get_column_letter(column)}{row}"{xml}')
                if width > widths[column]:
                    widths[column] = width
        if cells:
            visibility = ' hidden="1"' if hidden else ""
            self._rows.append(f'<row r="{row}"{visibility}>{"".join(cells)}</row>'.encode())

    def fill_sheet(self, empty_sheet: bytes, target: IO[bytes]) -> None:
        """Writes the sheet's XML as openpyxl saved it, with the rows in it."""
        extent = f"A1:{get_column_letter(max(self.widths, default=1))}{max(self.count, 1)}"
        empty_sheet = re.sub(rb'<dimension ref="[^"]*"', f'<dimension ref="{extent}"'.encode(), empty_sheet, count=1)
        before, after = re.split(rb"<sheetData ?/>|<sheetData></sheetData>", empty_sheet)
        target.write(before + b"<sheetData>")
        for first in range(0, len(self._rows), 1_000):
            target.write(b"".join(self._rows[first : first + 1_000]))
        target.write(b"</sheetData>" + after)

    def _make_cell(self, value: Any, look: Look = PLAIN) -> tuple[str, int]:
        """What follows the cell's address in its element, and the width that it needs."""
        if value is None:
            return f' s="{self._style_number(look, "General")}"/>', 0
        if isinstance(value, date | time | timedelta):
            number_format = next(code for kind, code in _FORMATS.items() if isinstance(value, kind))
            width = DATE_WIDTH if isinstance(value, date) else _TIME_WIDTH
            days = to_excel(value)  # type: ignore[no-untyped-call]
            return f' s="{self._style_number(look, number_format)}"><v>{days}</v></c>', width
        if isinstance(value, bool):
            return f' s="{self._style_number(look, "General")}" t="b"><v>{int(value)}</v></c>', len("FALSE") + 2
        if isinstance(value, int | float | Decimal) and math.isfinite(value):
            number = str(value).removesuffix(".0")
            return f' s="{self._style_number(look, "General")}"><v>{number}</v></c>', len(number) + 2
        return self._text_cell(str(value), look)

    def _text_cell(self, text: str, look: Look) -> tuple[str, int]:
        # Excel shows a long text in the text format as a row of #.
        style = self._style_number(look, "General" if len(text) > 255 else "@")
        safe = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_LONGEST_TEXT]))
        spaces = ' xml:space="preserve"' if safe != safe.strip() else ""
        return f' s="{style}" t="inlineStr"><is><t{spaces}>{safe}</t></is></c>', len(text) + 2
