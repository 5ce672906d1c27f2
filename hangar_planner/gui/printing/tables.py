"""Tables on paper. Cells wrap, and a table that is too long goes on over further pages."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

from hangar_planner.gui.common.colours import LIGHT
from hangar_planner.gui.gantt.painter import bold, write
from hangar_planner.gui.printing.paper import BODY, Page, paper_font

_FONT_SIZE, _LEADING, _PADDING, _GAP = 12, 15, 3, 8
_MOST_LINES = 30
"""Of one cell, so that any row fits on a page."""


class Column(NamedTuple):
    title: str
    width: float
    """Relative to the other columns."""


class Marked(NamedTuple):
    """A cell in bold, in the colour 'ink', 'good' or 'bad'."""

    text: str
    tone: str = "ink"


class Share(NamedTuple):
    """A cell that shows how much is done, from 0 to 1, as a bar and in percent."""

    done: float


class TickBox(NamedTuple):
    """A cell with a box to tick with a pen."""


Cell = str | Marked | Share | TickBox


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell] | str]
    """A plain string is the heading of a section."""
    subtitle: str = ""


class _Row(NamedTuple):
    """`lines` holds each cell's text as it wraps."""

    cells: Sequence[Cell] | str
    lines: list[list[str]]
    height: float


class LaidOutTable:
    """A table's rows, measured for one width."""

    def __init__(self, table: Table, width: float) -> None:
        scale = width / sum(column.width for column in table.columns)
        self._width = width
        self._widths = [column.width * scale for column in table.columns]
        self._font = paper_font(_FONT_SIZE)
        self._bold = bold(self._font)
        self.header = self._measured([Marked(column.title, "faint") for column in table.columns])
        self.rows = [self._measured(cells) for cells in table.rows]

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
                lefts = accumulate(self._widths, initial=corner.x())
                for cell, lines, left, width in zip(row.cells, row.lines, lefts, self._widths, strict=False):
                    self._paint_cell(painter, QRectF(left, top + _PADDING, width - _GAP, _LEADING), cell, lines)
            top += row.height
            painter.setPen(QPen(QColor(LIGHT.faint if row is self.header else LIGHT.line), 0.6))
            painter.drawLine(QLineF(area.left(), top, area.right(), top))
        return top

    def _measured(self, cells: Sequence[Cell] | str) -> _Row:
        lines = []
        if not isinstance(cells, str):
            for cell, width in zip(cells, self._widths, strict=True):
                if isinstance(cell, Marked):
                    lines.append(_wrapped(cell.text, self._bold, width - _GAP))
                elif isinstance(cell, str):
                    lines.append(_wrapped(cell, self._font, width - _GAP))
                else:
                    lines.append([])
        return _Row(cells, lines, max([1, *map(len, lines)]) * _LEADING + 2 * _PADDING)

    def _paint_cell(self, painter: QPainter, line: QRectF, cell: Cell, lines: list[str]) -> None:
        if isinstance(cell, TickBox):
            painter.setPen(QPen(QColor(LIGHT.faint), 0.8))
            painter.drawRect(QRectF(line.left() + 2, line.top() + 2, 11, 11))
        elif isinstance(cell, Share):
            bar = line.adjusted(0, 3, -40, -3)
            painter.fillRect(bar, QColor(LIGHT.line))
            bar.setWidth(bar.width() * cell.done)
            painter.fillRect(bar, QColor(LIGHT.accent))
            percent = f"{int(100 * cell.done + 1e-6)}%"  # rounded down, so that 100% means done
            write(painter, QRectF(line.right() - 36, line.top(), 44, _LEADING), percent, LIGHT.ink, self._font)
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
    laid_out = LaidOutTable(table, BODY.width())
    title, first = table.title, 0
    while True:
        rows = laid_out.fitting(first, BODY.height())
        yield Page(title, table.subtitle, partial(_paint_rows, laid_out, rows))
        first += len(rows)
        if first >= len(laid_out.rows):
            return
        title = f"{table.title} (continued)"


def _paint_rows(table: LaidOutTable, rows: Sequence[_Row], painter: QPainter) -> None:
    table.paint(painter, BODY.topLeft(), rows)


def paint_within(painter: QPainter, area: QRectF, table: Table, if_empty: str = "None.") -> float:
    """The title and as much of the table as fits in the area, saying how much is left out. Returns where it ends."""
    line = QRectF(area.left(), area.top(), area.width(), _LEADING + 2 * _PADDING)
    write(painter, line, table.title, LIGHT.ink, bold(paper_font(14)))
    line.translate(0, line.height())
    if not table.rows:
        write(painter, line, if_empty, LIGHT.faint, paper_font(_FONT_SIZE))
        return line.bottom()
    room = area.bottom() - line.top()
    candidates = table.rows[: int(room // _LEADING) + 1]
    laid_out = LaidOutTable(Table(table.title, table.columns, candidates), area.width())
    rows = laid_out.fitting(0, room)
    if len(rows) == len(table.rows):
        return laid_out.paint(painter, line.topLeft(), rows)
    rows = laid_out.fitting(0, room - line.height())
    line.moveTop(laid_out.paint(painter, line.topLeft(), rows))
    write(painter, line, f"and {len(table.rows) - len(rows):,} more", LIGHT.faint, paper_font(_FONT_SIZE))
    return line.bottom()
