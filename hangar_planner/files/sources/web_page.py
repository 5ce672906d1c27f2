"""Cells of the tables in a web page. Many maintenance systems export one and name it .xls."""

from __future__ import annotations

import codecs
import email
import email.policy
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from hangar_planner.files import limits
from hangar_planner.files.cells import Book, Merged, Sheet, too_many_cells
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.sources import code_pages
from hangar_planner.files.sources.delimited import cell_value

_SAVE_AS = "If Excel opens it, save it there as .xlsx."
_HEADINGS = ("h1", "h2", "h3", "h4")
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)


def load(name: str, data: bytes, encoding: str | None) -> Book:
    """Each table is a sheet, named by its caption or heading. One that repeats the last header is its next page."""
    text, notes = _decode(data, encoding)
    if "<x:worksheetsource" in text.lower():
        raise FileError(f"The file is a web page whose sheets are kept in other files. {_SAVE_AS}")
    parser = _TableParser()
    parser.feed(text)
    parser.close()
    if parser.open_tables:
        raise FileError("The file is a web page whose table never ends; it may be cut short.")
    sheets: list[Sheet] = []
    for table in parser.tables:
        if sheets and _first_row(table) == _first_row(sheets[-1]):
            _append_page(sheets[-1], table)
        else:
            table.name = table.name or name
            if any(sheet.name == table.name for sheet in sheets):
                table.name += f" ({len(sheets) + 1})"
            sheets.append(table)
    if not any(len(sheet.rows) > 1 for sheet in sheets):
        raise FileError(f"The file is a web page (HTML) without a table of data, not a workbook. {_SAVE_AS}")
    return Book(sheets, notes)


def load_archive(name: str, data: bytes, encoding: str | None) -> Book:
    """A "single file web page", or MHTML: the page packed like an e-mail."""
    message = email.message_from_bytes(data.removeprefix(codecs.BOM_UTF8).lstrip(), policy=email.policy.default)
    pages = [part for part in message.walk() if part.get_content_type() == "text/html"]
    page = pages[0].get_payload(decode=True) if len(pages) == 1 else None
    if not isinstance(page, bytes):
        raise FileError(f"The file is a web archive (MHTML) that does not hold just one page. {_SAVE_AS}")
    return load(name, page, encoding or _if_it_fits(pages[0].get_content_charset(), page))


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[Remark]]:
    declared = re.search(rb"<meta[^>]+charset\s*=\s*[\"']?([\w-]+)", data[:4000], re.IGNORECASE)
    if encoding is None and declared and not data.startswith(codecs.BOM_UTF8):
        encoding = _if_it_fits(declared[1].decode(), data)
    return code_pages.decode(data, encoding)


def _if_it_fits(declared: str | None, data: bytes) -> str | None:
    """Pages often declare an encoding that they do not have."""
    try:
        encoding = codecs.lookup(declared or "").name
        encoding = {"iso8859-1": "cp1252"}.get(encoding, encoding)  # as browsers read it
        return encoding if "<" in data.decode(encoding) and not encoding.startswith("utf-16") else None
    except (LookupError, UnicodeError):
        return None


def _first_row(sheet: Sheet) -> dict[int, object]:
    return next(iter(sheet.rows.values()))


def _append_page(sheet: Sheet, page: Sheet) -> None:
    header, *body = page.rows
    shift = next(reversed(sheet.rows)) - header
    for number in body:
        sheet.add(number + shift, page.rows[number].items())
    sheet.hidden_rows.update(number + shift for number in page.hidden_rows)


@dataclass
class _Table:
    """A table that is being read."""

    sheet: Sheet = field(default_factory=lambda: Sheet(""))
    row: int = 0
    cells: dict[int, list[str]] = field(default_factory=dict)
    """The pieces of text in the current row, by column."""
    open_cell: list[str] | None = None
    next_column: int = 1
    taken_until: dict[int, int] = field(default_factory=dict)
    """The last row that a cell from above covers, by column."""
    merged: list[Merged] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    described_columns: int = 0
    hidden_columns: list[range] = field(default_factory=list)
    shown_columns: set[int] = field(default_factory=set)

    def start_row(self, *, hidden: bool) -> None:
        self.end_row()
        self.row += 1
        if hidden:
            self.hidden_rows.append(range(self.row, self.row + 1))

    def end_row(self) -> None:
        self.sheet.add(self.row, ((column, cell_value(_joined(pieces))) for column, pieces in self.cells.items()))
        self.cells = {}
        self.open_cell = None
        self.next_column = 1

    def describe_columns(self, count: int, *, hidden: bool) -> None:
        first = self.described_columns + 1
        self.described_columns += count
        if hidden:
            self.hidden_columns.append(range(first, first + count))

    def start_cell(self, across: int, down: int, *, hidden: bool) -> None:
        self.row = max(self.row, 1)
        while self.taken_until.get(self.next_column, 0) >= self.row:
            self.next_column += 1
        column = self.next_column
        self.open_cell = self.cells[column] = []
        self.next_column += across
        if not hidden:
            self.shown_columns.add(column)
        if down > 1:
            self.merged.append((self.row, column, self.row + down - 1, column + across - 1))
            self.taken_until |= dict.fromkeys(range(column, column + across), self.row + down - 1)

    def finished(self) -> Sheet:
        self.end_row()
        self.sheet.spread(self.merged)
        self.sheet.hide(self.hidden_rows, self.hidden_columns)
        self.sheet.hidden_columns |= set().union(*self.sheet.rows.values()) - self.shown_columns
        return self.sheet


def _joined(pieces: list[str]) -> str:
    return "\n".join(" ".join(line.split()) for line in "".join(pieces).split("\n")).strip()


def _span(text: str | None) -> int:
    return min(max(int(text), 1), limits.ROWS) if text and text.isdecimal() else 1


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[Sheet] = []
        self.open_tables: list[_Table] = []
        self._in_code = False
        self._cells = 0
        self._heading: list[str] = []
        self._in_heading = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._in_code = tag in ("script", "style")
        if tag == "caption" or (tag in _HEADINGS and not self.open_tables):
            self._heading = []
            self._in_heading = True
        elif tag == "table":
            self.open_tables.append(_Table())
        if not self.open_tables:
            return
        table = self.open_tables[-1]
        attributes = dict(attrs)
        hidden = "hidden" in attributes or bool(_HIDDEN.search(attributes.get("style") or ""))
        if tag == "table":
            table.sheet.hidden = hidden
        elif tag == "tr":
            self._in_heading = False
            table.start_row(hidden=hidden)
        elif tag == "col":
            table.describe_columns(_span(attributes.get("span")), hidden=hidden)
        elif tag in ("td", "th"):
            across = min(_span(attributes.get("colspan")), limits.COLUMNS)
            table.start_cell(across, _span(attributes.get("rowspan")), hidden=hidden)
            self._cells += across
            if self._cells > limits.CELLS:
                raise too_many_cells()
        elif tag in ("br", "p", "div", "li") and table.open_cell is not None:
            table.open_cell.append("\n")

    def handle_endtag(self, tag: str) -> None:
        self._in_code = False
        if tag == "caption" or tag in _HEADINGS:
            self._in_heading = False
        elif tag in ("td", "th", "tr") and self.open_tables:
            self.open_tables[-1].open_cell = None
        elif tag == "table" and self.open_tables:
            self._end_table()

    def handle_data(self, data: str) -> None:
        if self._in_heading:
            self._heading.append(data)
        elif self.open_tables and not self._in_code and (cell := self.open_tables[-1].open_cell) is not None:
            cell.append(data.replace("\n", " "))

    def _end_table(self) -> None:
        sheet = self.open_tables.pop().finished()
        if len(sheet.rows) == 1 and self.open_tables:  # only a way to lay out the outer cell's text
            self.handle_data(" ".join(map(str, _first_row(sheet).values())))
        elif sheet.rows:
            heading = " ".join("".join(self._heading).split())
            sheet.name = re.sub(r"^\w+ \d+: ", "", heading)  # LibreOffice writes "Sheet 2: Shifts"
            self._heading = []
            self.tables.append(sheet)
