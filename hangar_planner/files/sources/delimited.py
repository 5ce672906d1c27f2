"""Cells of CSV and TSV files, and of text pasted from Excel."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from hangar_planner.files import limits
from hangar_planner.files.cells import Book, Sheet, Unreadable, too_many_cells
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.sources import code_pages

_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def load(name: str, data: bytes, encoding: str | None) -> Book:
    text, notes = code_pages.decode(data, encoding)
    text = text.rstrip("\x1a\0")
    if re.search(r"[\x00-\x08]", text[:4000]):
        raise FileError("The file is neither a workbook nor a text table.")
    hint = re.match(r'"?sep=(.)"?\r?\n', text)
    separator = hint[1] if hint else _separator(text)
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=separator, strict=True, skipinitialspace=separator != " "
    )
    sheet = Sheet(name)
    cells = 0
    number = 0
    try:
        for number, row in enumerate(islice(reader, 1 if hint else 0, None), 1):
            sheet.add(number, enumerate(map(cell_value, row), 1))
            if (cells := cells + len(sheet.rows.get(number, ()))) > limits.CELLS:
                raise too_many_cells()
    except csv.Error:
        message = "A quotation mark is misplaced or never closed; the file may be cut short."
        raise FileError([Remark(message, name, number + 1)]) from None
    if re.search(rf"(?m)(^|{re.escape(separator)})  ", text):
        _note_indents(sheet, text[hint.end() :] if hint else text, separator)
    return Book([sheet], notes)


def _note_indents(sheet: Sheet, text: str, separator: str) -> None:
    """Microsoft Project shows its outline by them."""
    with suppress(csv.Error):
        for number, row in enumerate(csv.reader(io.StringIO(text, newline=None), delimiter=separator), 1):
            for column, cell in enumerate(row, 1):
                if cell.startswith(" ") and (bare := cell.lstrip(" ")) == sheet.rows.get(number, {}).get(column):
                    sheet.indents[number, column] = len(cell) - len(bare)


def cell_value(text: str) -> object:
    """What a cell means in a format that has only text."""
    if text in _ERRORS:
        return Unreadable.error(text)
    if text.startswith('="') and text.endswith('"'):  # how exports keep leading zeros from Excel
        return text[2:-1]
    return undefused(text)


def undefused(text: str) -> str:
    """Without the apostrophe that kept it from being run as a formula."""
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text


def _separator(text: str) -> str:
    """The one that splits the most rows into the same number of cells."""

    def fit(separator: str) -> int:
        rows = islice(csv.reader(io.StringIO(text[:100_000], newline=None), delimiter=separator), 200)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max((count * count * width for width, count in widths.items()), default=0)

    return max("\t;,|", key=fit)
