"""A week of shifts across and the groups down, so that one click chooses both."""

from __future__ import annotations

from typing import Any, cast

from PySide6.QtCore import QAbstractTableModel, QEvent, QObject, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QHeaderView

from hangar_planner.gui.common import theme, widgets
from hangar_planner.gui.common.widgets import ROOT, HintedTable, Index, Label, Role, scaled, tip
from hangar_planner.model import wording
from hangar_planner.model.problem import WEEK
from hangar_planner.model.shift_work import ShiftWork
from hangar_planner.model.shifts import DatedShift, midnight_before, shift_at, shifts_between

_MOST_ROWS = 9
_WIDEST_NAME = 170


class _Counts(QAbstractTableModel):
    """How many cards each group has on each shift. The first row is for all groups."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.work: ShiftWork | None = None
        self.shifts: list[DatedShift] = []
        self.groups: list[str | None] = []
        self.holidays: set[DatedShift] = set()
        self._texts: dict[tuple[int, int], str] = {}

    def fill(self, work: ShiftWork, shifts: list[DatedShift]) -> None:
        self.beginResetModel()
        self.work = work
        self.shifts = shifts
        self.holidays = set(filter(work.is_holiday, shifts))
        self.groups = [None, *work.groups]
        self._texts = {}
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.groups)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.shifts)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if self.work is None or role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        settings = self.work.problem.settings
        if orientation == Qt.Orientation.Horizontal:
            text = self.shifts[section].label(settings)
        else:
            text = self.groups[section] or f"All {wording.Terms.of(settings).group_plural}"
        return text if role == Role.DisplayRole else tip(text)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self._text(index.row(), index.column())
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role == Role.BackgroundRole and not self._text(index.row(), index.column()):
            return QColor(theme.current.colours.band)
        if role == Role.ForegroundRole and self.work and self.shifts[index.column()].end <= self.work.now:
            return QColor(theme.current.colours.faint)
        if role == Role.ToolTipRole and self.work is not None:
            who = self.headerData(index.row(), Qt.Orientation.Vertical)
            number = self._text(index.row(), index.column())
            what = f"Cards: {number}" if number else "Not on duty"
            if self.shifts[index.column()] in self.holidays:
                what = f"Holiday. {what}"
            return tip(f"{who}, {self.shifts[index.column()].label(self.work.problem.settings)}. {what}")
        return None

    def _text(self, row: int, column: int) -> str:
        """Empty where the group has no shift."""
        if (row, column) not in self._texts and self.work is not None:
            shifts = self.work.during(self.shifts[column], self.groups[row])
            tasks = {card.task.id for work in shifts for card in work.cards}
            self._texts[row, column] = f"{len(tasks):,}" if shifts else ""
        return self._texts[row, column]


class _Days(QHeaderView):
    """Two lines: each day, over the names of its shifts. The shift that holds Now is underlined."""

    def __init__(self, counts: _Counts) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._counts = counts

    def sizeHint(self) -> QSize:
        return QSize(0, 2 * self.fontMetrics().height() + 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        work, colours = self._counts.work, theme.current.colours
        if work is None:
            return
        settings, half = work.problem.settings, self.height() // 2
        coming = next((shift for shift in self._counts.shifts if shift.end > work.now), None)
        days: dict[str, QRect] = {}
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), QColor(colours.window))
            for section, shift in enumerate(self._counts.shifts):
                area = QRect(self.sectionViewportPosition(section), 0, self.sectionSize(section), half)
                day = wording.day(settings, shift.start)
                days[day] = days.get(day, area).united(area)
                area.moveTop(half)
                painter.setPen(QColor(colours.faint))
                if shift is coming and shift == work.current_shift():
                    painter.fillRect(area.left(), self.height() - 2, area.width(), 2, QColor(colours.accent))
                    painter.setPen(QColor(colours.accent))
                is_holiday = shift in self._counts.holidays
                self._write(painter, area, ["holiday", "hol."] if is_holiday else [shift.name, shift.name[:4] + "."])
            painter.setFont(scaled(self.font(), 1, bold=True))
            for day, area in days.items():
                painter.fillRect(area.left() - 1, 2, 1, self.height(), QColor(colours.line))
                painter.setPen(QColor(colours.ink))
                self._write(painter, area, [day, day.rsplit(" ", 1)[0], day.split()[0]])

    @staticmethod
    def _write(painter: QPainter, area: QRect, texts: list[str]) -> None:
        """The first of the texts that fits."""
        fitting = (text for text in texts if painter.fontMetrics().horizontalAdvance(text) < area.width())
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, next(fitting, texts[-1]))


def _is_for_the_grid(key: QKeyEvent) -> bool:
    is_letter = key.text().isalpha() and key.modifiers() == Qt.KeyboardModifier.NoModifier
    return is_letter or key.matches(QKeySequence.StandardKey.SelectAll)


class WeekGrid(HintedTable):
    """The arrow keys go on into the weeks before and after. Page Up and Page Down turn a week, and Home is Now."""

    chosen = Signal()

    def __init__(self) -> None:
        super().__init__("Shifts and groups")
        self.counts = _Counts(self)
        self._first_day = 0
        self.setHorizontalHeader(_Days(self.counts))
        self.setModel(self.counts)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setCornerButtonEnabled(False)
        if corner := self.findChild(QAbstractButton):
            meaning = Label("Cards", "faint")
            meaning.setIndent(6)
            meaning.setAutoFillBackground(True)
            meaning.setBackgroundRole(QPalette.ColorRole.Window)
            corner.setLayout(widgets.row(meaning))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("night") + 4)
        names = self.verticalHeader()
        names.setMinimumSectionSize(1)
        names.setDefaultSectionSize(self.fontMetrics().height() + 5)
        names.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        names.setMaximumWidth(_WIDEST_NAME)
        names.setTextElideMode(Qt.TextElideMode.ElideRight)
        names.setStyleSheet("QHeaderView::section { padding: 0 6px; }")
        names.sectionPressed.disconnect()
        names.sectionPressed.connect(lambda row: self._choose(row, self.currentIndex().column()))
        self.horizontalHeader().setSectionsClickable(True)
        self.horizontalHeader().sectionPressed.disconnect()
        self.horizontalHeader().sectionPressed.connect(lambda column: self._choose(self.currentIndex().row(), column))

    @property
    def shift(self) -> DatedShift:
        return self.counts.shifts[max(0, self.currentIndex().column())]

    @property
    def group(self) -> str | None:
        """None for all."""
        return self.counts.groups[self.currentIndex().row()] if self.currentIndex().isValid() else None

    def show_work(self, work: ShiftWork) -> None:
        """Keeps the choice, unless Now has moved."""
        before = self.counts.work
        if before is None or before.problem.settings.now != work.problem.settings.now or not self.counts.shifts:
            self._show_week(work, work.now, work.now)
        else:
            self._show_week(work, self._first_day, (self.shift.start + self.shift.end) // 2)

    def forget(self) -> None:
        self.counts.beginResetModel()
        self.counts.work = None
        self.counts.shifts = []
        self.counts.groups = []
        self.counts.endResetModel()

    def go_to_now(self) -> None:
        if work := self.counts.work:
            self._show_week(work, work.now, work.now)

    def turn(self, weeks: int) -> None:
        if work := self.counts.work:
            self._show_week(work, self._first_day + weeks * WEEK, self.shift.start + weeks * WEEK)

    def _show_week(self, work: ShiftWork, first: int, chosen: int) -> None:
        """From the day that holds `first`, with the shift at or after the minute `chosen`."""
        problem, group = work.problem, self.group
        shift = shift_at(problem, chosen)
        day = midnight_before(problem.settings, min(first, shift.start))
        if shift.start >= day + WEEK:
            day = midnight_before(problem.settings, shift.start)
        shifts = [one for one in shifts_between(problem, day, day + WEEK) if one.start >= day]
        if shift not in shifts:
            shifts = sorted([*shifts, shift])
        self._first_day = day
        self.counts.fill(work, shifts)
        rows = min(_MOST_ROWS, len(self.counts.groups)) * self.verticalHeader().defaultSectionSize()
        self.setMaximumHeight(self.horizontalHeader().sizeHint().height() + rows + 2)
        self._choose(self.counts.groups.index(group) if group in self.counts.groups else 0, shifts.index(shift))

    def sizeHint(self) -> QSize:
        return QSize(600, min(self.maximumHeight(), 600))

    def _choose(self, row: int, column: int) -> None:
        self.setCurrentIndex(self.counts.index(row, column))

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.isValid():
            self.chosen.emit()

    def event(self, event: QEvent) -> bool:
        """Here a letter is a group's initial, and not the window's shortcut for an edit."""
        is_offered = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if is_offered and _is_for_the_grid(cast(QKeyEvent, event)):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        work, key, column = self.counts.work, event.key(), self.currentIndex().column()
        if work is None:
            super().keyPressEvent(event)
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self.turn(-1 if key == Qt.Key.Key_PageUp else 1)
        elif key == Qt.Key.Key_Home:
            self.go_to_now()
        elif key == Qt.Key.Key_Right and column == len(self.counts.shifts) - 1:
            self._show_week(work, self._first_day + WEEK, self.shift.end)
        elif key == Qt.Key.Key_Left and column == 0:
            earlier = shifts_between(work.problem, self._first_day - WEEK, self.shift.start)
            self._show_week(work, self._first_day - WEEK, earlier[-1].start if earlier else self._first_day - WEEK)
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """A letter goes to the next group that begins with it."""
        groups, row = self.counts.groups, self.currentIndex().row()
        for step in range(1, len(groups) + 1):
            other = (row + step) % len(groups)
            if search and (groups[other] or "").casefold().startswith(search.casefold()):
                self._choose(other, self.currentIndex().column())
                return
