"""Today's two lists: the cards of a shift, by group or by person, and the notes beside them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QObject,
    QPoint,
    QSignalBlocker,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QFont, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView

from hangar_planner.gui.common import theme
from hangar_planner.gui.common.widgets import ROOT, HintedTable, Index, Role, scaled, tip, unbroken
from hangar_planner.model.briefing import Briefing, Scope, Topic
from hangar_planner.model.person_work import OwnCard, PersonShift
from hangar_planner.model.problem import DAY, Person
from hangar_planner.model.shift_work import Card
from hangar_planner.model.shifts import hours_between, midnight_before
from hangar_planner.model.wording import Terms, capital, one_line

_FIRST_NOTES = 3
"""Of each topic, so that all topics are in sight at once."""
_MEASURED_LINES = 80
_MOST_WRAPPED = 5
"""The lines of text in one row."""


class Line(NamedTuple):
    """A line with one cell runs across the list. `tones` colours cells, by their column."""

    cells: Sequence[str]
    task: str | None = None
    tones: Sequence[tuple[int, str]] = ()
    is_heading: bool = False
    people: Sequence[str] = ()
    """Those whom it names."""
    minute: int | None = None
    """One in which they are on the shift that it is about."""


class PeopleShown(NamedTuple):
    """Whose lists are shown, and for how many days from the chosen shift's. None is everybody, and 0 that shift."""

    person: str | None
    days: int


class _Lines(QAbstractTableModel):
    def __init__(self, parent: QObject, heading_font: QFont) -> None:
        super().__init__(parent)
        self.headers: Sequence[str] = ()
        self.lines: Sequence[Line] = ()
        self._heading_font = heading_font

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self.headers[section] if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        line, column = self.lines[index.row()], index.column()
        if column >= len(line.cells):
            return None
        if role == Role.DisplayRole:
            return unbroken(line.cells[column])
        if role == Role.ToolTipRole:
            return tip(line.cells[column])
        if role == Role.ForegroundRole and (tone := dict(line.tones).get(column)):
            return QColor(getattr(theme.current.colours, tone))
        if line.is_heading and role == Role.FontRole:
            return self._heading_font
        if line.is_heading and role == Role.BackgroundRole:
            return QColor(theme.current.colours.band)
        return None


class _LineList(HintedTable):
    """Lines under headings, most of them about a task. A row is as tall as its last cells need."""

    _PADDING = 5
    _wrapped = 1
    """So many columns at the right may take several lines."""

    selected = Signal()
    opened = Signal(str)
    """Enter or a double click on a task."""

    def __init__(self, name: str, hint: str = "") -> None:
        super().__init__(name, hint)
        self.content = _Lines(self, scaled(self.font(), 1, bold=True))
        self.setModel(self.content)
        self.verticalHeader().hide()
        self.setShowGrid(False)
        self.horizontalHeader().setStretchLastSection(True)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.selectionModel().selectionChanged.connect(lambda: self.selected.emit())
        self.activated.connect(self._open)
        self.setWordWrap(True)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().sectionResized.connect(self._fit_rows)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)

    def start_over(self) -> None:
        """For another shift or group."""
        self.clearSelection()
        self.scrollToTop()

    def selected_tasks(self) -> list[str]:
        lines = (self.content.lines[index.row()] for index in self.selectionModel().selectedRows())
        return [line.task for line in lines if line.task is not None]

    def line_at(self, place: QPoint) -> Line | None:
        index = self.indexAt(place)
        return self.content.lines[index.row()] if index.isValid() else None

    def event(self, event: QEvent) -> bool:
        """Ctrl+A selects this list, where the window's shortcut would select every task of the plan."""
        is_offered = event.type() == QEvent.Type.ShortcutOverride
        if is_offered and isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.SelectAll):
            event.accept()
            return True
        return super().event(event)

    def _open(self, index: Index) -> None:
        if task := self.content.lines[index.row()].task:
            self.opened.emit(task)

    def _fill(self, headers: Sequence[str], lines: Sequence[Line]) -> None:
        """Keeps the selection and its place in the list, as far as those tasks are still there."""
        scrolled = self.verticalScrollBar().value()
        selected = set(self.selected_tasks())
        self.content.beginResetModel()
        self.content.headers = headers
        self.content.lines = lines
        self.content.endResetModel()
        self.clearSpans()
        for row, line in enumerate(lines):
            if len(line.cells) == 1:
                self.setSpan(row, 0, 1, len(headers))
        kept = QItemSelection()
        for row, line in enumerate(lines):
            if line.task in selected:
                selected.remove(line.task)
                kept.select(self.content.index(row, 0), self.content.index(row, len(headers) - 1))
        if not kept.isEmpty():
            with QSignalBlocker(self):
                self.selectionModel().setCurrentIndex(kept.at(0).topLeft(), QItemSelectionModel.SelectionFlag.NoUpdate)
                self.selectionModel().select(kept, QItemSelectionModel.SelectionFlag.Select)
        self.verticalScrollBar().setValue(scrolled)

    def _fit_rows(self) -> None:
        """Only those in sight, as there may be thousands."""
        first = max(0, self.rowAt(0))
        metrics = self.fontMetrics()
        for row, line in enumerate(self.content.lines[first : first + 50], first):
            height = 0
            for column in range(len(line.cells))[-self._wrapped :]:
                width = self.viewport().width() if len(line.cells) == 1 else self.columnWidth(column)
                text = unbroken(line.cells[column])
                height = max(height, metrics.boundingRect(0, 0, width - 8, 0, Qt.TextFlag.TextWordWrap, text).height())
            self.setRowHeight(row, min(height, _MOST_WRAPPED * metrics.lineSpacing()) + self._PADDING)

    def _needed_width(self, column: int) -> int:
        texts = [line.cells[column] for line in self.content.lines[:_MEASURED_LINES] if len(line.cells) > 1]
        return max(map(self.fontMetrics().horizontalAdvance, [self.content.headers[column], *texts])) + 16


def _introduced(person: Person) -> str:
    """'M-04 (Mechanics, B1)'."""
    about = ", ".join((*person.groups, *person.licences))
    return f"{person.name} ({about})" if about else person.name


class CardList(_LineList):
    """Each group's cards in order, under a heading that sums up its shift. Those that are done come last.

    Or else each person's, with their free times between.
    """

    _DESCRIPTION, _ZONE, _WHO, _HANDOVER, _REMARKS = range(3, 8)
    _PADDING = 8

    def __init__(self) -> None:
        super().__init__("Cards")

    def show_cards(self, briefing: Briefing, scope: Scope) -> None:
        settings = briefing.work.problem.settings
        lines = []
        for work in briefing.work.during(scope.shift, scope.group):
            own_hours = "" if work.shift == scope.shift else f" ({work.shift.name_and_hours(settings)})"
            lines.append(Line([f"{work.group}{own_hours}: {briefing.work.summary(work)}"], is_heading=True))
            lines += [Line([sentence]) for sentence in briefing.reserve.note(work)]
            if idle := briefing.people.idle(work):
                middle = (work.shift.start + work.shift.end) // 2
                lines.append(Line([f"Nothing to do: {', '.join(idle)}"], people=idle, minute=middle))
            lines += [self._line(briefing, card) for card in sorted(work.cards, key=lambda card: card.is_done)]
        self.hint = "Not on duty in this shift."
        self._show(briefing, lines, "Who" if briefing.work.problem.people else "Crews")

    def show_people(self, briefing: Briefing, scope: Scope, shown: PeopleShown) -> None:
        """Those who have no shift in that time are left out."""
        midnight = midnight_before(briefing.work.problem.settings, scope.shift.start)
        lines = []
        for person in briefing.people.people(scope.group):
            if shown.person not in (None, person.name):
                continue
            if shown.days:
                shifts = briefing.people.beginning(person, midnight, midnight + shown.days * DAY)
            else:
                shifts = briefing.people.during(person, scope.shift)
            for work in shifts:
                lines += self._lines_of(briefing, work)
        self.hint = "Not on duty then."
        self._show(briefing, lines, "With")

    def _lines_of(self, briefing: Briefing, work: PersonShift) -> list[Line]:
        settings, name = briefing.work.problem.settings, work.person.name
        heading = f"{_introduced(work.person)} · {work.shift.label(settings)}: {briefing.people.summary(work)}"
        lines = [Line([heading], is_heading=True, people=[name], minute=work.shift.start)]
        for entry in work.in_order():
            if isinstance(entry, Card):
                lines.append(self._line(briefing, entry))
            elif work.cards:
                cells = [hours_between(settings, *entry), "Free", *[""] * (self._REMARKS - 1)]
                lines.append(Line(cells, tones=[(0, "faint"), (1, "faint")], people=[name], minute=entry[0]))
        return lines

    def _show(self, briefing: Briefing, lines: list[Line], who: str) -> None:
        problem = briefing.work.problem
        aircraft = capital(Terms.of(problem.settings).aircraft)
        self._wrapped = self._REMARKS - self._WHO + 1 if problem.people else 1
        self._fill(("Time", "Task", aircraft, "Description", "Zone", who, "Handover", "Remarks"), lines)
        self.setColumnHidden(self._ZONE, not any(task.zone for task in problem.tasks))
        self._fit_columns()

    def _line(self, briefing: Briefing, card: Card) -> Line:
        """In the list of one person, it names only the others."""
        task, notes = card.task, card.remarks(briefing.work.problem)
        who = briefing.work.staff_of(card)
        if who and briefing.work.problem.people:  # among names, a bare number would say nothing
            who = card.who
        if isinstance(card, OwnCard):
            who = card.others(briefing.work.problem.settings)
        tones = [(column, "faint") for column in range(self._REMARKS + 1)] if card.is_done else []
        if briefing.decides_a_release(task):
            notes.insert(0, "Decides a release")
            tones = [(1, "bad"), (self._REMARKS, "bad")]
        cells = (
            card.hours(briefing.work.problem.settings),
            briefing.work.card_numbers[task.id],
            task.aircraft,
            one_line(task.description),
            task.zone or "",
            who,
            card.handover,
            "; ".join(notes),
        )
        return Line(cells, task.id, tones, people=card.people, minute=card.start)

    def _fit_columns(self) -> None:
        """The description and the remarks share what the others leave."""
        widths = [self._needed_width(column) for column in range(len(self.content.headers))]
        if not widths:
            return
        wanted, handover = widths[self._DESCRIPTION], widths[self._HANDOVER]
        widths = [0 if self.isColumnHidden(column) else min(width, 200) for column, width in enumerate(widths)]
        left = self.viewport().width() - sum(widths) + widths[self._DESCRIPTION] + widths[self._REMARKS]
        widths[self._DESCRIPTION] = min(wanted, max(180, left * 3 // 5))
        spare = left - widths[self._DESCRIPTION] - 200
        widths[self._HANDOVER] = min(handover, widths[self._HANDOVER] + max(0, spare))
        widths[self._REMARKS] = 130  # the last column stretches
        for column, width in enumerate(widths):
            if width:
                self.setColumnWidth(column, width)
        self._fit_rows()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()


class NoteList(_LineList):
    """The first few notes on each topic. A last line opens the rest."""

    def __init__(self) -> None:
        super().__init__("Notes on the shift")
        self.horizontalHeader().hide()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._topics: Sequence[Topic] = ()
        self._unfolded: set[int] = set()
        self._more: dict[int, int] = {}
        """The topic that each such last line opens, by its row."""
        self.clicked.connect(self._unfold)
        self.activated.connect(self._unfold)

    def start_over(self) -> None:
        super().start_over()
        self._unfolded.clear()

    def show_topics(self, topics: Sequence[Topic]) -> None:
        self._topics = topics
        self._more = {}
        lines = []
        for place, (title, notes, if_empty) in enumerate(topics):
            lines.append(Line([f"{title} ({len(notes):,})" if notes else title], is_heading=True))
            is_whole = place in self._unfolded or len(notes) <= _FIRST_NOTES + 1
            for note in notes if is_whole else notes[:_FIRST_NOTES]:
                lines.append(Line([note.subject, note.text], note.task, [(0, "bad")] if note.is_bad else []))
            if not notes:
                lines.append(Line([if_empty], tones=[(0, "faint")]))
            elif not is_whole:
                self._more[len(lines)] = place
                lines.append(Line([f"Show {len(notes) - _FIRST_NOTES:,} more"], tones=[(0, "accent")]))
        self._fill(("About", "Note"), lines)
        self.setColumnWidth(0, min(130, self._needed_width(0)))
        self._fit_rows()

    def _unfold(self, index: Index) -> None:
        if (row := index.row()) in self._more:
            self._unfolded.add(self._more[row])
            self.show_topics(self._topics)
            self.selectRow(row)
