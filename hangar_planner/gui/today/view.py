"""The Today view, which takes the Gantt's place while it is switched on."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QPoint, QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QSplitter, QWidget

from hangar_planner.analysis.revision import issue_to_compare
from hangar_planner.analysis.slack import slacks
from hangar_planner.gui.common.toolbar import ToolBar
from hangar_planner.gui.common.widgets import Label, button, column, row, tip
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.solving import Solving
from hangar_planner.gui.today.lists import CardList, Line, NoteList, PeopleShown
from hangar_planner.gui.today.week import WeekGrid
from hangar_planner.model.briefing import Briefing, Scope
from hangar_planner.model.problem import DAY
from hangar_planner.model.shift_work import ShiftWork
from hangar_planner.model.wording import day, moment
from hangar_planner.planning import Cancelled

_WHILE_SOLVING_MS = 1_000
"""A solve sends many plans a second, and each would be cut into shifts again."""
_DAYS = {"Shift": 0, "Day": 1, "Week": 7}
_BY_GROUP, _EVERYBODY = range(2)
"""The first two choices of what is listed. Each person's name follows."""


class TodayView(QWidget):
    """It works only while it is shown. `steps` is filled with the morning's actions by whoever knows them."""

    print_asked = Signal(object, object)
    """With the Scope that is shown, and the PeopleShown if it is listed by person."""
    menu_asked = Signal(QPoint)
    gantt_asked = Signal(str)
    """With a task to show there, or with no text."""

    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__()
        self._document = document
        self._solving = solving
        self._view: PlanView | None = None
        self._briefing: Briefing | None = None
        self._worker: Worker | None = None
        self._shown: tuple[Scope, PeopleShown | None] | None = None
        self.steps = ToolBar("Your morning")
        self.steps.setObjectName("inner")
        self.week = WeekGrid()
        self.cards = CardList()
        self.notes = NoteList()
        self.title = Label(size=1.15, bold=True, elide=True)
        self._now = Label(role="faint")
        self.pointed_at: Line | None = None
        """The line for which the menu was last asked."""
        self.listed = QComboBox(accessibleName="List", minimumContentsLength=10, maxVisibleItems=20)
        self.listed.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.length = QComboBox(accessibleName="For how long")
        self.length.addItems(list(_DAYS))
        self._printing = button("Print this shift…", lambda: self.print_asked.emit(self.scope, self.people_shown))
        self._lay_out()
        self._later = QTimer(self, singleShot=True, interval=_WHILE_SOLVING_MS)
        self._later.timeout.connect(self._refresh)
        self.week.chosen.connect(self._show_choice)
        for box in (self.listed, self.length):
            box.hide()
            box.currentIndexChanged.connect(self._show_choice)
        for lines in (self.cards, self.notes):
            lines.selected.connect(partial(self._select_from, lines))
            lines.opened.connect(self.gantt_asked)
            lines.customContextMenuRequested.connect(partial(self._ask_for_menu, lines))
        document.opened.connect(self._forget)
        document.changed.connect(self._follow)
        solving.ended.connect(self._refresh)
        solving.readiness.connect(self._find_slack)

    def _lay_out(self) -> None:
        buttons = (
            (button("◀", lambda: self.week.turn(-1)), "The week before", "Page Up"),
            (button("Now", self.week.go_to_now), "Go to Now", "Home"),
            (button("▶", lambda: self.week.turn(1)), "The week after", "Page Down"),
        )
        for one, name, key in buttons:
            one.setAccessibleName(name)
            one.setToolTip(tip(f"{name} ({key})"))
            one.setFixedWidth(one.fontMetrics().horizontalAdvance(one.text()) + 22)
            one.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the grid has keys for these
        turning = (one for one, _, _ in buttons)
        heading = row(self.title, self.listed, self.length, *turning, self._printing, spacing=4, grow=self.title)
        heading.setContentsMargins(8, 4, 6, 4)
        main = QWidget()
        main.setLayout(column(self.week, heading, self.cards, spacing=0, grow=self.cards))
        self.cards.setMinimumHeight(130)
        self.notes.setMinimumWidth(220)
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        splitter.addWidget(main)
        splitter.addWidget(self.notes)
        splitter.setStretchFactor(0, 1)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([1000, 366])
        top = row(self.steps, self._now, grow=self.steps)
        top.setContentsMargins(0, 0, 10, 2)
        self.setLayout(column(top, splitter, spacing=0, grow=splitter))
        self.setFocusProxy(self.week)
        self.setTabOrder(self.week, self.cards)
        self.setTabOrder(self.cards, self.notes)
        self.setTabOrder(self.notes, self.listed)
        self.setTabOrder(self.listed, self.length)
        self.setTabOrder(self.length, self._printing)

    @property
    def scope(self) -> Scope:
        return Scope(self.week.shift, self.week.group)

    @property
    def people_shown(self) -> PeopleShown | None:
        """None while the cards are listed by group."""
        if self.listed.currentIndex() <= _BY_GROUP:
            return None
        return PeopleShown(self.listed.currentData(), _DAYS[self.length.currentText()])

    def show_person(self, name: str) -> None:
        """Their own list. They belong to the group that is chosen."""
        self.listed.setCurrentIndex(max(_EVERYBODY, self.listed.findData(name)))

    def sizeHint(self) -> QSize:
        """It takes whatever is left. Asking for more would squeeze a banner of two lines above it."""
        return self.minimumSizeHint()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._stop_worker()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.gantt_asked.emit("")
        else:
            super().keyPressEvent(event)

    def _select_from(self, lines: CardList | NoteList) -> None:
        other = self.notes if lines is self.cards else self.cards
        with QSignalBlocker(other):
            other.clearSelection()
        self._document.select(lines.selected_tasks())

    def _ask_for_menu(self, lines: CardList | NoteList, place: QPoint) -> None:
        self.pointed_at = lines.line_at(place)
        if lines.selected_tasks() or (self.pointed_at and self.pointed_at.people):
            self.menu_asked.emit(lines.viewport().mapToGlobal(place))

    def _forget(self) -> None:
        self._stop_worker()
        self._view = self._briefing = self._shown = None
        self.week.forget()

    def _follow(self) -> None:
        if self._solving.run is None:
            self._refresh()
        elif not self._later.isActive():
            self._later.start()

    def _refresh(self) -> None:
        view = self._document.view
        if not self.isVisible() or view.schedule is None or not view.tasks:
            return
        issue = issue_to_compare(self._document.project)
        if view is self._view and self._briefing is not None:
            self._briefing = Briefing(self._briefing.work, issue, self._briefing.slack)
        else:
            self._stop_worker()
            self._view = view
            self._briefing = Briefing(ShiftWork(view.problem, view.schedule), issue, None if view.is_valid else {})
        now = view.problem.settings.now
        self._now.say("No progress recorded yet" if now is None else f"Now is {moment(view.problem.settings, now)}")
        self.week.show_work(self._briefing.work)
        self._find_slack()

    def _show_choice(self) -> None:
        if self._briefing is None or self._view is None:
            return
        scope = self.scope
        self._offer_people(self._briefing, scope.group)
        people = self.people_shown
        if (scope, people) != self._shown:
            self._shown = scope, people
            self.cards.start_over()
            self.notes.start_over()
        who = scope.group or f"All {self._view.terms.group_plural}"
        settings = self._view.problem.settings
        when = scope.shift.label(settings)
        if people is None:
            self.cards.show_cards(self._briefing, scope)
        else:
            self.cards.show_people(self._briefing, scope, people)
            who = people.person or who
            if people.days:
                days = (day(settings, scope.shift.start + later * DAY) for later in (0, people.days - 1))
                when = " to ".join(dict.fromkeys(days))
        self.title.say(f"{who} · {when}")
        self.length.setVisible(people is not None)
        self._printing.setText("Print this shift…" if people is None else "Print lists…")
        self.notes.show_topics(self._briefing.topics(scope))
        # Keys such as Delete must not work on a selection that is out of sight.
        self._document.select([*self.cards.selected_tasks(), *self.notes.selected_tasks()])

    def _offer_people(self, briefing: Briefing, group: str | None) -> None:
        """Keeps the choice, as far as this group has people, and that person among them."""
        names = [person.name for person in briefing.people.people(group)]
        self.listed.setVisible(bool(names))
        if names == [self.listed.itemData(place) for place in range(_EVERYBODY + 1, self.listed.count())]:
            return
        shown = self.people_shown
        with QSignalBlocker(self.listed):
            self.listed.clear()
            if names:
                self.listed.addItems(["All cards", "By person"])
            for name in names:
                self.listed.addItem(name, name)
            if names and shown is not None:
                self.listed.setCurrentIndex(self.listed.findData(shown.person) if shown.person in names else _EVERYBODY)

    def _find_slack(self) -> None:
        """In the background, once the solver is free: it takes a second or so for the largest plans."""
        briefing = self._briefing
        if briefing is None or briefing.slack is not None or self._worker is not None:
            return
        if not self.isVisible() or self._solving.run is not None or not self._solving.is_ready:
            return
        worker = Worker(lambda worker: slacks(briefing.work.problem, briefing.work.schedule, worker.watch))
        worker.ended.connect(lambda: self._take_slack(worker))
        self._worker = worker.begin(is_light=True)

    def _take_slack(self, worker: Worker) -> None:
        if worker is not self._worker or self._briefing is None:
            return
        self._worker = None
        if worker.error is not None and not isinstance(worker.error, Cancelled):
            raise worker.error
        self._briefing.slack = worker.result
        if self.isVisible():
            self._show_choice()

    def _stop_worker(self) -> None:
        if self._worker is not None:
            self._worker.watch.cancel.set()
            self._worker = None
