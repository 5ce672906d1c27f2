"""Small widgets and prompts that every screen uses. All of them show a user's text as text, never as markup."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QSizePolicy,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from hangar_planner.gui.common import theme

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole


def scaled(font: QFont, factor: float, *, bold: bool = False) -> QFont:
    result = QFont(font)
    if font.pixelSize() > 0:
        result.setPixelSize(round(font.pixelSize() * factor))
    else:
        result.setPointSizeF(font.pointSizeF() * factor)
    result.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return result


def tip(text: str) -> str:
    """A tooltip that wraps, and shows the text as it is."""
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def menu_text(text: str) -> str:
    """Keeps an ampersand from marking a shortcut key."""
    return text.replace("&", "&&")


def unbroken(text: str) -> str:
    """For text that wraps: keeps a registration such as G-ABCD on one line, and a number with its unit."""
    text = re.sub(r"(?<=\b[A-Z0-9])-(?=[A-Z])|(?<=\b[A-Z0-9]{2})-(?=[A-Z])", "-\N{WORD JOINER}", text)
    return re.sub(r"(?<=\d) (?=(?:d|h|min)\b)|(?<=\d h) (?=\d\d\b)", "\N{NO-BREAK SPACE}", text)


class Label(QLabel):
    """With `elide`, a text that is too long ends in dots and is whole in the tooltip."""

    def __init__(
        self,
        text: str = "",
        role: str = "",
        size: float = 1,
        *,
        bold: bool = False,
        wrap: bool = False,
        elide: bool = False,
    ) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self._elide = elide
        if size != 1 or bold:
            self.setFont(scaled(self.font(), size, bold=bold))
        if elide:
            self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.say(text, role)

    def say(self, text: str, role: str | None = None) -> None:
        """`role` colours it: 'good', 'bad', 'faint' or ''. None keeps its colour."""
        self.setText(text)
        self.setToolTip(tip(text) if self._elide else "")
        if role is not None and role != self.property("role"):
            self.setProperty("role", role)
            self.style().polish(self)

    def setText(self, text: str) -> None:
        self._text = text
        super().setText(unbroken(text) if self.wordWrap() else text)

    def text(self) -> str:
        """As it was given, without what keeps its words together."""
        return self._text

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._elide:
            return super().paintEvent(event)
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), self.alignment(), text)
        return None


def button(text: str, act: Callable[[], object], *, primary: bool = False) -> QPushButton:
    """In a dialog, Enter presses it while it has the focus."""
    made = QPushButton(text, objectName="primary" if primary else "")
    made.clicked.connect(lambda: act())
    return made


def _filled(
    box: QBoxLayout, items: Sequence[QWidget | QLayout | None], margin: int, spacing: int, grow: object
) -> None:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item, int(item is grow))
        else:
            box.addWidget(item, int(item is grow))


def row(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = 8, grow: object = None) -> QHBoxLayout:
    """None is empty space that stretches."""
    _filled(box := QHBoxLayout(), items, margin, spacing, grow)
    return box


def column(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = 8, grow: object = None) -> QVBoxLayout:
    _filled(box := QVBoxLayout(), items, margin, spacing, grow)
    return box


def ask(parent: QWidget, text: str, detail: str, *answers: str, warning: bool = False) -> str | None:
    """The answer chosen, or None for Cancel. Enter gives the first. With no answers it only tells."""
    icon = (
        QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Question if answers else QMessageBox.Icon.Information
    )
    box = QMessageBox(icon, "Hangar Planner", f"<b>{html.escape(text)}</b>", parent=parent)
    box.setTextFormat(Qt.TextFormat.RichText)
    box.setInformativeText(tip(detail).replace("\n", "<br>"))
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    last = box.addButton(QMessageBox.StandardButton.Cancel if answers else QMessageBox.StandardButton.Ok)
    box.setDefaultButton(buttons[0] if buttons else last)
    box.exec()
    chosen = next((answer for answer, one in zip(answers, buttons, strict=True) if box.clickedButton() is one), None)
    box.deleteLater()
    return chosen


class HintedTable(QTableView):
    """A table that says what to do while it is empty."""

    def __init__(self, name: str, hint: str = "") -> None:
        super().__init__(accessibleName=name, wordWrap=False, tabKeyNavigation=False)
        self.hint = hint
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(40)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)

    def fit_columns(self, widest: int = 340) -> None:
        self.resizeColumnsToContents()
        for index in range(self.model().columnCount()):
            self.setColumnWidth(index, min(widest, self.columnWidth(index) + 4))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.model().rowCount() and self.isEnabled():
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.current.colours.faint))
                area = self.viewport().rect().adjusted(12, 0, -12, 0)
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.hint)


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.headers: Sequence[str] = ()
        self.rows: Sequence[Sequence[object]] = ()
        self.tones: dict[tuple[int, int], str] = {}

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self.headers[section] if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.ToolTipRole):
            value = self.rows[index.row()][index.column()]
            text = "" if value is None else str(value)
            return text if role == Role.DisplayRole else tip(text)
        tone = self.tones.get((index.row(), index.column())) if role == Role.ForegroundRole else None
        return tone and QColor(getattr(theme.current.colours, tone))


class ListTable(HintedTable):
    """Rows to read and to choose from."""

    chosen = Signal(int)

    def __init__(self, name: str, hint: str = "", *, wrap: bool = False) -> None:
        super().__init__(name, hint)
        self.content = _Rows(self)
        self.setModel(self.content)
        self.verticalHeader().hide()
        self.setShowGrid(False)
        self.setWordWrap(wrap)
        self.setAlternatingRowColors(wrap)
        self.horizontalHeader().setStretchLastSection(True)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.clicked.connect(lambda index: self.chosen.emit(index.row()))
        self.activated.connect(lambda index: self.chosen.emit(index.row()))
        if wrap:
            # Columns get their widths one by one, and the rows need fitting only after the last.
            later = QTimer(self, singleShot=True, interval=0)
            later.timeout.connect(self._fit_rows)
            self.horizontalHeader().sectionResized.connect(lambda: later.start())
            self.verticalScrollBar().valueChanged.connect(self._fit_rows)

    def fill(
        self, headers: Sequence[str], rows: Sequence[Sequence[object]], tones: dict[tuple[int, int], str] | None = None
    ) -> None:
        """`tones` gives some (row, column) cells the colour 'good', 'bad' or 'faint'."""
        place = self.verticalScrollBar().value()
        self.content.beginResetModel()
        self.content.headers, self.content.rows, self.content.tones = headers, rows, tones or {}
        self.content.endResetModel()
        self.horizontalHeader().setVisible(bool(rows) and any(headers))
        for index in range(len(headers)):
            texts = [headers[index], *(str(cells[index] or "") for cells in rows[:100])]
            width = min(360, max(map(self.fontMetrics().horizontalAdvance, texts)) + 16)
            self.setColumnWidth(index, width if index < len(headers) - 1 else min(width, 60))  # the last one stretches
        self.verticalScrollBar().setValue(place)
        self._fit_rows()

    def fit_height(self, most_rows: int) -> None:
        """Just tall enough for its rows, to leave the rest to a plot."""
        rows = min(most_rows, max(2, len(self.content.rows)))
        header = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(header + rows * self.verticalHeader().defaultSectionSize() + 2)

    def _fit_rows(self) -> None:
        first = max(0, self.rowAt(0))
        for index in range(first, min(len(self.content.rows), first + 40) if self.wordWrap() else 0):
            self.resizeRowToContents(index)
