"""Tables on paper. Cells wrap, and a table that is too long goes on over further pages."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

from hangar_planner.gui.common.colours import LIGHT
from hangar_planner.gui.gantt.text import bold, write
from hangar_planner.gui.printing.paper import BODY, Page, paper_font

_FONT_SIZE, _LEADING, _PADDING, _GAP = 12, 15, 3, 8
_ASIDE_TITLE = 160
_TITLE = _LEADING + 2 * _PADDING
_BETWEEN_TABLES = 18
_MOST_LINES = 30
"""Of one cell, so that any row fits on a page."""


class Column(NamedTuple):
    title: str
    width: float
    """Relative to the other columns."""
    is_tight: bool = False
    """It takes only what its text needs: up to `width` on the page, and beyond that what the others can spare."""


class Marked(NamedTuple):
    """A cell in bold, in the colour 'ink', 'good' or 'bad'."""

    text: str
    tone: str = "ink"


class Share(NamedTuple):
    """A cell that shows how much is done, from 0 to 1, as a bar and in percent."""

    done: float


class TickBox(NamedTuple):
    """A cell with a box to tick with a pen."""


class Aside(NamedTuple):
    """A row that ignores the columns: a title, and some lines beside it."""

    title: str
    lines: Sequence[str]
    tone: str = "ink"


Cell = str | Marked | Share | TickBox
Entry = Sequence[Cell] | Aside | str
"""What a row holds. A plain string is the heading of a section."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Entry]
    subtitle: str = ""


class _Row(NamedTuple):
    """`lines` holds each cell's text as it wraps."""

    cells: Sequence[Cell] | str
    widths: Sequence[float]
    lines: list[list[str]]
    height: float


class _LaidOutTable:
    """A table's rows, measured for one width."""

    def __init__(self, table: Table, width: float) -> None:
        self._width = width
        self._font = paper_font(_FONT_SIZE)
        self._bold = bold(self._font)
        self._widths = self._column_widths(table)
        self.header = self._measured([Marked(column.title, "faint") for column in table.columns])
        if not any(column.title for column in table.columns):
            self.header = self.header._replace(height=0)
        self.rows = [self._measured(cells) for cells in table.rows]

    def _column_widths(self, table: Table) -> list[float]:
        rows = [row for row in table.rows if not isinstance(row, str | Aside)]
        cells = [{row[place] for row in rows} for place in range(len(table.columns))]
        needed = {
            place: self._needed_width(column, cells[place])
            for place, column in enumerate(table.columns)
            if column.is_tight
        }
        tight = {place: min(width, table.columns[place].width) for place, width in needed.items()}
        scale = (self._width - sum(tight.values())) / sum(one.width for one in table.columns if not one.is_tight)
        widths = [tight.get(place, column.width * scale) for place, column in enumerate(table.columns)]
        lacking = {place: needed[place] - width for place, width in tight.items() if needed[place] > width}
        if not lacking:
            return widths
        spare = {
            place: max(0, widths[place] - self._needed_width(column, cells[place] | {column.title}))
            for place, column in enumerate(table.columns)
            if not column.is_tight and all(isinstance(one, str | Marked) for one in cells[place])
        }
        if moved := min(sum(lacking.values()), sum(spare.values())):
            for place, width in lacking.items():
                widths[place] += moved * width / sum(lacking.values())
            for place, width in spare.items():
                widths[place] -= moved * width / sum(spare.values())
        return widths

    def _needed_width(self, column: Column, cells: set[Cell]) -> float:
        texts = {cell.text if isinstance(cell, Marked) else str(cell) for cell in cells} - {""}
        if not texts:
            return 0
        widest = max(map(QFontMetricsF(self._bold).horizontalAdvance, [column.title, *texts]))
        return widest + 2 * _GAP

    def fitting(self, first: int, room: float) -> list[_Row]:
        """As many rows from `first` on as fit below the header. A section's heading stays with its first row."""
        rows: list[_Row] = []
        room -= self.header.height
        for row in self.rows[first:]:
            room -= row.height
            if room < 0:
                if len(rows) > 1 and isinstance(rows[-1].cells, str):
                    rows.pop()
                break
            rows.append(row)
        return rows

    def paint(self, painter: QPainter, corner: QPointF, rows: Sequence[_Row]) -> float:
        """The header and these rows. Returns where they end."""
        top = corner.y()
        for row in (self.header, *rows):
            area = QRectF(corner.x(), top, self._width, row.height)
            if isinstance(row.cells, str):
                painter.fillRect(area, QColor(LIGHT.band))
                write(painter, area.adjusted(4, 0, 0, 0), row.cells, LIGHT.ink, self._bold)
            else:
                lefts = accumulate(row.widths, initial=corner.x())
                for cell, lines, left, width in zip(row.cells, row.lines, lefts, row.widths, strict=False):
                    self._paint_cell(painter, QRectF(left, top + _PADDING, width - _GAP, _LEADING), cell, lines)
            top += row.height
            painter.setPen(QPen(QColor(LIGHT.faint if row is self.header else LIGHT.line), 0.6))
            painter.drawLine(QLineF(area.left(), top, area.right(), top))
        return top

    def _measured(self, entry: Entry) -> _Row:
        if isinstance(entry, str):
            return _Row(entry, [], [], _TITLE)
        cells: Sequence[Cell]
        if isinstance(entry, Aside):
            cells = (Marked(entry.title, entry.tone), "")
            widths = [_ASIDE_TITLE, self._width - _ASIDE_TITLE]
            beside = [part for line in entry.lines for part in _wrapped(line, self._font, widths[1] - _GAP)]
            lines = [self._lines_of(cells[0], widths[0]), beside[:_MOST_LINES]]
        else:
            cells, widths = entry, self._widths
            lines = [self._lines_of(cell, width) for cell, width in zip(cells, widths, strict=True)]
        return _Row(cells, widths, lines, max(1, *map(len, lines)) * _LEADING + 2 * _PADDING)

    def _lines_of(self, cell: Cell, width: float) -> list[str]:
        if not width:
            return []
        if isinstance(cell, Marked):
            return _wrapped(cell.text, self._bold, width - _GAP)
        if isinstance(cell, str):
            return _wrapped(cell, self._font, width - _GAP)
        return []

    def _paint_cell(self, painter: QPainter, line: QRectF, cell: Cell, lines: list[str]) -> None:
        if isinstance(cell, TickBox):
            painter.setPen(QPen(QColor(LIGHT.faint), 0.8))
            painter.drawRect(QRectF(line.left() + 2, line.top() + 2, 11, 11))
        elif isinstance(cell, Share):
            bar = line.adjusted(0, 3, -50, -3)
            painter.fillRect(bar, QColor(LIGHT.line))
            if cell.done:
                bar.setWidth(bar.width() * cell.done)
                painter.fillRect(bar, QColor(LIGHT.accent))
            percent = f"{cell.done:.0%}"
            write(painter, QRectF(line.right() - 46, line.top(), 44, _LEADING), percent, LIGHT.ink, self._font)
        else:
            is_marked = isinstance(cell, Marked)
            painter.setFont(self._bold if is_marked else self._font)
            painter.setPen(QColor(getattr(LIGHT, cell.tone) if isinstance(cell, Marked) else LIGHT.ink))
            for number, text in enumerate(lines):
                painter.drawText(QPointF(line.left(), line.top() + _FONT_SIZE + number * _LEADING), text)


def _wrapped(text: str, font: QFont, width: float) -> list[str]:
    text = " ".join(text.split())
    if not text:
        return []
    if QFontMetricsF(font).horizontalAdvance(text) <= width:
        return [text]
    layout = QTextLayout(text, font)
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout.setTextOption(option)
    units = text.encode("utf-16-le", "surrogatepass")  # Qt counts in these
    lines = []
    layout.beginLayout()
    while (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        first = 2 * line.textStart()
        lines.append(units[first : first + 2 * line.textLength()].decode("utf-16-le", "surrogatepass"))
    layout.endLayout()
    if len(lines) > _MOST_LINES:
        return [*lines[: _MOST_LINES - 1], "…"]
    return lines


def table_pages(table: Table) -> Iterator[Page]:
    """At least one page, which the table has to itself."""
    laid_out = _LaidOutTable(table, BODY.width())
    title, first = table.title, 0
    while True:
        rows = laid_out.fitting(first, BODY.height())
        yield Page(title, table.subtitle, partial(_paint_rows, laid_out, rows))
        first += len(rows)
        if first >= len(laid_out.rows):
            return
        title = f"{table.title} (continued)"


def _paint_rows(table: _LaidOutTable, rows: Sequence[_Row], painter: QPainter) -> None:
    table.paint(painter, BODY.topLeft(), rows)


def flowing_pages(title: str, subtitle: str, tables: Sequence[Table]) -> Iterator[Page]:
    """The tables one below the other, each whole and under its own title."""
    parts: list[Callable[[QPainter], object]] = []
    top = BODY.top()
    for table in tables:
        laid_out = _LaidOutTable(table, BODY.width())
        first = 0
        while True:
            rows = laid_out.fitting(first, BODY.bottom() - top - _TITLE)
            if rows or (not table.rows and top + 2 * _TITLE <= BODY.bottom()):
                name = f"{table.title} (continued)" if first else table.title
                area = QRectF(0, top, BODY.width(), BODY.bottom() - top)
                parts.append(partial(_paint_part, area, name, laid_out, rows, "" if rows else "None."))
                top += _TITLE + laid_out.header.height + sum(row.height for row in rows) + _BETWEEN_TABLES
                first += len(rows)
                if first == len(table.rows):
                    break
            yield Page(title, subtitle, partial(_paint_all, parts))
            parts = []
            top = BODY.top()
    yield Page(title, subtitle, partial(_paint_all, parts))


def _paint_all(parts: Sequence[Callable[[QPainter], object]], painter: QPainter) -> None:
    for paint in parts:
        paint(painter)


def height_of(table: Table, width: float) -> float:
    """The room in which `paint_within` leaves nothing out. Rows beyond a page are not counted."""
    if not table.rows:
        return 2 * _TITLE
    laid_out = _LaidOutTable(replace(table, rows=table.rows[: int(BODY.height() // _LEADING)]), width)
    return _TITLE + laid_out.header.height + sum(row.height for row in laid_out.rows)


def paint_within(painter: QPainter, area: QRectF, table: Table, if_empty: str = "None.") -> float:
    """The title and as much of the table as fits in the area, saying how much is left out. Returns where it ends."""
    room = area.height() - _TITLE
    laid_out = _LaidOutTable(replace(table, rows=table.rows[: int(room // _LEADING) + 1]), area.width())
    rows = laid_out.fitting(0, room)
    last_line = "" if table.rows else if_empty
    if len(rows) < len(table.rows):
        rows = laid_out.fitting(0, room - _TITLE)
        last_line = f"and {len(table.rows) - len(rows):,} more"
    return _paint_part(area, table.title, laid_out, rows, last_line, painter)


def _paint_part(
    area: QRectF, title: str, table: _LaidOutTable, rows: Sequence[_Row], last_line: str, painter: QPainter
) -> float:
    line = QRectF(area.left(), area.top(), area.width(), _TITLE)
    write(painter, line, title, LIGHT.ink, bold(paper_font(14)))
    line.translate(0, _TITLE)
    if rows:
        line.moveTop(table.paint(painter, line.topLeft(), rows))
    if not last_line:
        return line.top()
    write(painter, line, last_line, LIGHT.faint, paper_font(_FONT_SIZE))
    return line.bottom()
