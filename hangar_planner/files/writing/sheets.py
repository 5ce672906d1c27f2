"""One look for every sheet that we write, and the one place where text is kept from becoming a formula."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple, cast

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from hangar_planner.files import columns
from hangar_planner.files.safe_write import replacing
from hangar_planner.model.palette import ink_on

NAVY, RED = "#1F3A5F", "#B3261E"
DATE_TIME = "ddd dd mmm yyyy hh:mm"
_FORMATS = {datetime: DATE_TIME, date: "ddd dd mmm yyyy", time: "hh:mm", timedelta: "[h]:mm", str: "@"}
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Look(NamedTuple):
    fill: str | None = None
    ink: str | None = None
    bold: bool = False
    size: int = 11
    number_format: str | None = None
    wrap: bool = False
    align: str | None = None


class Styled(NamedTuple):
    value: object
    look: Look


PLAIN, HEADER, TITLE, HEADING = (
    Look(),
    Look(fill=NAVY, bold=True),
    Look(ink=NAVY, bold=True, size=16),
    Look(bold=True, size=12),
)


class Book:
    def __init__(self, mark: str) -> None:
        self.workbook = cast(Any, Workbook(write_only=True))
        self.workbook.properties.creator = columns.MARK
        self.workbook.custom_doc_props.append(StringProperty(name=columns.MARK, value=mark))
        self._style = cache(self._make_style)

    def sheet(self, wish: str, widths: Iterable[float], *, frozen: str | None = None, tab: str | None = None) -> Any:
        """A new sheet, set up to print across one landscape page."""
        taken = {name.casefold() for name in self.workbook.sheetnames}
        base = re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", wish).strip("'") or "Sheet"
        names = (base[: 31 - len(end)].rstrip("'") + end for end in chain([""], (f" ({n})" for n in range(2, 9999))))
        sheet = self.workbook.create_sheet(next(name for name in names if name.casefold() not in taken))
        for index, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(index)].width = width
        sheet.freeze_panes = frozen
        sheet.sheet_properties.tabColor = tab and tab[1:]
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.orientation, sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = "landscape", 9, 0
        sheet.page_margins.left = sheet.page_margins.right = 0.4
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&F – &A", "Page &P of &N"
        return sheet

    def table(
        self, name: str, headers: Sequence[str], rows: Iterable[Sequence[object]], *, tab: str | None = None
    ) -> Any:
        """Header in row 1, frozen, filtered and repeated on every printed page."""
        rows = iter(rows)
        first = list(islice(rows, 300))
        widths = [
            min(52, max(len(header) + 4, *(_width(row[k]) for row in first if k < len(row)), 9))
            for k, header in enumerate(headers)
        ]
        sheet = self.sheet(name, widths, frozen="B2", tab=tab)
        sheet.print_title_rows, sheet.print_options.gridLines = "1:1", True
        sheet.oddHeader.left.text, sheet.oddHeader.left.size = "&A", 14
        self.append(sheet, [Styled(header, HEADER) for header in headers])
        count = 1
        for row in chain(first, rows):
            self.append(sheet, row)
            count += 1
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(headers))}{count}"
        sheet.close()
        return sheet

    def append(self, sheet: Any, row: Iterable[object]) -> None:
        sheet.append(
            [value if value is None or type(value) in (int, float) else self._cell(sheet, value) for value in row]
        )

    def _cell(self, sheet: Any, value: Any) -> Any:
        value, look = value if isinstance(value, Styled) else (value, PLAIN)
        cell: Any = WriteOnlyCell(sheet)
        if isinstance(value, str):
            cell._value = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:32_767])
            cell.data_type = "s"
        else:
            cell.value = value
        # Excel shows a long text in the text format as a row of #.
        long_text = isinstance(value, str) and len(value) > 255
        cell._style = self._style(look, "General" if long_text else _FORMATS.get(type(value), "General"))
        return cell

    def _make_style(self, look: Look, number_format: str) -> Any:
        cell: Any = WriteOnlyCell(self.workbook.worksheets[-1])
        ink = look.ink or (ink_on(look.fill) if look.fill else "#000000")
        cell.font = Font(name="Calibri", size=look.size, bold=look.bold, color=ink[1:])
        cell.number_format = look.number_format or number_format
        if look.fill:
            cell.fill = PatternFill("solid", fgColor=look.fill[1:])
        if look.wrap or look.align:
            cell.alignment = Alignment(wrap_text=look.wrap, vertical="top", horizontal=look.align)  # type: ignore[arg-type]
        return cell._style


def _width(value: object) -> int:
    value = value.value if isinstance(value, Styled) else value
    return 23 if isinstance(value, date) else 9 if isinstance(value, timedelta | None) else len(str(value)) + 2


@contextmanager
def new_book(path: Path, mark: str) -> Iterator[Book]:
    with replacing(path) as draft:
        book = Book(mark)
        try:
            yield book
            book.workbook.save(draft)
        except BaseException:
            for sheet in book.workbook.worksheets:  # each holds a temporary file
                with suppress(Exception):
                    sheet.close()
                with suppress(Exception):
                    sheet._writer.cleanup()
            raise
