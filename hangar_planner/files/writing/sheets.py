"""A workbook that is being written, with one look for all its sheets."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any, cast

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from hangar_planner.files import columns, own_parts
from hangar_planner.files.safe_write import replacing
from hangar_planner.files.writing.cell_xml import SheetCells
from hangar_planner.files.writing.looks import HEADER, Look, Styled
from hangar_planner.model.palette import ink_on
from hangar_planner.model.workbook_layout import Hidden

_NARROWEST, _WIDEST = 9, 52
_LONGEST_NAME = 31
_NOT_IN_A_NAME = re.compile(r"[\\/*?:\[\]\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class BookWriter:
    """Its sheets are openpyxl's, for setting up. Their cells go through `append`.

    `own_parts` gathers the codes of the user's own columns and sheets, which an export records.
    """

    def __init__(self, mark: str, revision: str = "") -> None:
        """`revision` is printed at the head of every page."""
        self._workbook = cast(Any, Workbook())
        self._workbook.remove(self._workbook.active)
        self._workbook.properties.creator = columns.MARK
        self._workbook.custom_doc_props.append(StringProperty(name=columns.MARK, value=mark))
        self._mark = mark
        self._revision = revision
        self.own_parts: set[str] = set()
        self._style_number = cache(self._new_style)
        self._cells: dict[str, SheetCells] = {}

    def sheet(self, wish: str, widths: Iterable[float], *, frozen: str | None = None, tab: str | None = None) -> Any:
        """A new sheet, set up to print across one landscape page."""
        sheet = self._workbook.create_sheet(_free_name(wish, {name.casefold() for name in self._cells}))
        self._cells[sheet.title] = SheetCells(self._style_number)
        for number, width in enumerate(widths, 1):
            column_of(sheet, number).width = width
        sheet.freeze_panes = frozen
        sheet.sheet_properties.tabColor = tab and tab[1:]
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.paperSize = 9
        sheet.page_setup.fitToHeight = 0
        sheet.page_margins.left = sheet.page_margins.right = 0.4
        sheet.oddFooter.left.text = columns.FOOTER
        sheet.oddFooter.right.text = "Page &P of &N"
        sheet.oddHeader.right.text = self._revision or None
        return sheet

    def table(
        self,
        name: str,
        headers: Sequence[str],
        rows: Iterable[Sequence[object]],
        *,
        tab: str | None = None,
        hidden_rows: Container[int] = (),
    ) -> Any:
        """Header in row 1, frozen, filtered and repeated on every page. `hidden_rows` are places in `rows`, from 0."""
        sheet = self.sheet(name, (), frozen="B2", tab=tab)
        sheet.print_title_rows = "1:1"
        sheet.print_options.gridLines = True
        sheet.oddHeader.left.text = "&A"
        sheet.oddHeader.left.size = 14
        cells = self._cells[sheet.title]
        cells.append(Styled(header, HEADER) for header in headers)
        for place, row in enumerate(rows):
            cells.append(row, hidden=place in hidden_rows)
        for number, header in enumerate(headers, 1):
            beside_the_filter = len(header) + 4
            column_of(sheet, number).width = min(_WIDEST, max(beside_the_filter, cells.widths[number], _NARROWEST))
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(headers))}{cells.count}"
        return sheet

    def has(self, sheet: str) -> bool:
        return sheet in self._cells

    def append(self, sheet: Any, row: Iterable[object], *, hidden: bool = False) -> None:
        self._cells[sheet.title].append(row, hidden=hidden)

    def save(self, path: Path) -> None:
        sheets = self._workbook.worksheets
        # Excel refuses a workbook with no sheet to show, and shows the active one even if it is hidden.
        first_shown = next((sheet for sheet in sheets if sheet.sheet_state == "visible"), sheets[0])
        first_shown.sheet_state = "visible"
        self._workbook.active = first_shown
        if self._mark == columns.EXPORT_MARK:
            for name, value in own_parts.as_properties(self.own_parts).items():
                self._workbook.custom_doc_props.append(StringProperty(name=name, value=value))
        self._workbook.save(without_cells := io.BytesIO())
        cells_of = {sheet.path.lstrip("/"): self._cells[sheet.title] for sheet in sheets}
        with zipfile.ZipFile(without_cells) as empty, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as filled:
            for part in empty.namelist():
                with filled.open(part, "w") as target:
                    if part in cells_of:
                        cells_of[part].fill_sheet(empty.read(part), target)
                    else:
                        target.write(empty.read(part))

    def _new_style(self, look: Look, number_format: str) -> int:
        cell: Any = Cell(self._workbook.worksheets[-1], row=1, column=1)
        ink = look.ink or (ink_on(look.fill) if look.fill else "#000000")
        cell.font = Font(name="Calibri", size=look.size, bold=look.bold, color=ink[1:])
        cell.number_format = look.number_format or number_format
        if look.fill:
            cell.fill = PatternFill("solid", fgColor=look.fill[1:])
        if look.wrap or look.align:
            cell.alignment = Alignment(wrap_text=look.wrap, vertical="top", horizontal=look.align)  # type: ignore[arg-type]
        return int(cell.style_id)


def column_of(sheet: Any, number: int) -> Any:
    """Where a column's width is set, and whether it is hidden."""
    return sheet.column_dimensions[get_column_letter(number)]


def hide(sheet: Any, hidden: Hidden, titles: Sequence[str | int]) -> None:
    """Hides the sheet and its columns as the user had them. `titles` names the columns as `hidden` does."""
    sheet.sheet_state = hidden.state
    for number, title in enumerate(titles, 1):
        if title in hidden.columns:
            column_of(sheet, number).hidden = True


def _free_name(wish: str, taken: Container[str]) -> str:
    """The nearest name that Excel allows and no sheet has."""
    base = _NOT_IN_A_NAME.sub(" ", wish).strip("'") or "Sheet"
    if base.strip().casefold() == "history":  # reserved for Excel's list of tracked changes
        base = f"Own {base}"
    numbers = count(2)
    ending = ""
    while True:
        # Excel counts a character beyond the basic plane, such as an emoji, as two.
        start = base.encode("utf-16-le")[: 2 * (_LONGEST_NAME - len(ending))].decode("utf-16-le", errors="ignore")
        name = start.rstrip("'") + ending
        if name.casefold() not in taken:
            return name
        ending = f" ({next(numbers)})"


@contextmanager
def new_book(path: Path, mark: str, revision: str = "") -> Iterator[BookWriter]:
    with replacing(path) as draft:
        book = BookWriter(mark, revision)
        yield book
        book.save(draft)
