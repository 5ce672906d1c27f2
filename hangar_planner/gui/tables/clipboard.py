"""Cells as the text that Excel puts on the clipboard and takes from it."""

from __future__ import annotations

import re
from collections.abc import Iterable

from hangar_planner.files.sources.delimited import undefused
from hangar_planner.files.writing.csv_file import defused
from hangar_planner.gui.common.notation import as_typed
from hangar_planner.model.problem import DAY_OFF

_QUOTED = re.compile(r'"([^"]*+(?:""[^"]*+)*+)"(?=[\t\n])')
_PLAIN = re.compile(r"[^\t\n]*")
_GAPS = ("\t", "\n")


def text_of(rows: Iterable[Iterable[object]]) -> str:
    """Text that `rows_of` and Excel read back as the same cells. A formula is marked as text."""
    return "".join("\t".join(map(_written, cells)) + "\n" for cells in rows)


def _written(cell: object) -> str:
    if cell == DAY_OFF:  # no formula, and a roster is full of them
        return DAY_OFF
    text = defused(cell) if isinstance(cell, str) else as_typed(cell)
    if _needs_quotes(text):
        return '"' + text.replace('"', '""') + '"'
    return text


def _needs_quotes(text: str) -> bool:
    return "\t" in text or "\n" in text or text.startswith('"')


def rows_of(text: str) -> list[list[str]]:
    """Excel quotes only a cell with a tab or a line break. Other quotation marks, as for inches or ditto, are text."""
    text = re.sub(r"\r\n?", "\n", text.replace("\0", ""))
    if not text:
        return []
    text = text.removesuffix("\n")
    lines = [line.split("\t") for line in text.split("\n")]
    rows = _unquoted(text + "\n")
    # What is copied is a rectangle. If the lines make one as they are, no quoted cell spans both rows and columns.
    is_rectangle = len({len(cells) for cells in lines}) == 1
    if is_rectangle and any("\t" in cell and "\n" in cell for cells in rows for cell in cells):
        rows = lines
    return [[undefused(cell) for cell in cells] for cells in rows]


def _unquoted(text: str) -> list[list[str]]:
    rows: list[list[str]] = [[]]
    place = 0
    while place < len(text):
        cell, place = _cell_at(text, place)
        rows[-1].append(cell)
        if text[place] == "\n":
            rows.append([])
        place += 1
    return rows[:-1]


def _cell_at(text: str, place: int) -> tuple[str, int]:
    """The cell that begins here, and where it ends."""
    if quoted := _QUOTED.match(text, place):
        inside = quoted[1].replace('""', '"')
        between_dittos = inside.startswith(_GAPS) and inside.endswith(_GAPS)
        if _needs_quotes(inside) and not between_dittos:
            return inside, quoted.end()
    plain = _PLAIN.match(text, place)
    assert plain is not None
    return plain[0], plain.end()
