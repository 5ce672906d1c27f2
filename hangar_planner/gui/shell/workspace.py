"""The middle of the window: the headline, and below it either Today or the Gantt with its switches and panels."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import QByteArray, Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget, QWidget

from hangar_planner.files.errors import Finding
from hangar_planner.gui.analyses.why import WhyPanel
from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.toolbar import ToolBar
from hangar_planner.gui.common.widgets import Label, column, row
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, PERSON
from hangar_planner.gui.gantt.plan_board import MODES, PlanBoard
from hangar_planner.gui.panels.headline import Headline
from hangar_planner.gui.panels.lists import ChangesPanel, ConflictsPanel, FiguresPanel, NotesPanel
from hangar_planner.gui.panels.solver_plot import SolverPlot
from hangar_planner.gui.shell.search_box import SearchBox
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.state.solving import Solving
from hangar_planner.gui.tables.panel import TablesPanel
from hangar_planner.gui.today.view import TodayView
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Problem
from hangar_planner.solver.errors import NoPlanError

_MANY_PEOPLE = 12
"""More than these do not fit beside other views on a small screen."""


class Workspace(QWidget):
    """Holds what is shown of an open project, and remembers how the planner arranged it."""

    rearranged = Signal()
    """A panel or the Gantt was shown without the planner's switching it on."""

    def __init__(self, document: Document, solving: Solving, editing: Editing) -> None:
        super().__init__()
        self._document, self._solving = document, solving
        self.headline, self.board = Headline(document, solving.second_choice), PlanBoard(document)
        self.tools = ToolBar("Gantt", keeps_left=True)
        self.tools.setObjectName("inner")
        self.search = SearchBox(document)
        self.views: set[str] = set(preferences.recall("views", [AIRCRAFT, GROUP])) & set(MODES)
        """The Gantt views that are switched on."""
        self._set_aside: set[str] = set()
        """The views that gave way to that by person."""
        self._views_before_roster: set[str] = set()
        self._failure: tuple[Problem, str] | None = None
        """The last problem for which there was no plan, and the first reason."""
        self.empty = Label(role="faint", size=1.15, wrap=True)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._chart = QStackedWidget()
        self._chart.addWidget(self.empty)
        self._chart.addWidget(self.board)
        self.why = WhyPanel(document)
        self.why.hide()
        self.tables = TablesPanel(document, editing)
        self.solver = SolverPlot(document, solving)
        self.figures, self.conflicts = FiguresPanel(document), ConflictsPanel(document)
        self.changes, self.notes = ChangesPanel(document), NotesPanel()
        self._notes: list[Finding] = []
        editing.noted.connect(self._add_notes)
        self.panels = QTabWidget(accessibleName="Panels", tabPosition=QTabWidget.TabPosition.South, documentMode=True)
        for name in ("tables", "solver", "figures", "conflicts", "changes", "notes"):
            self.panels.addTab(getattr(self, name), name.capitalize())
        self.panels.setMinimumHeight(100)
        self._usual_split: QByteArray | None = None
        self.beside = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self.below = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for splitter, main, side, sizes in (
            (self.below, self._chart, self.panels, [400, 185]),
            (self.beside, self.below, self.why, [1000, 330]),
        ):
            splitter.addWidget(main)
            splitter.addWidget(side)
            splitter.setStretchFactor(0, 1)
            splitter.setSizes(sizes)
        # The search box is not in the toolbar, which would hide it in a narrow window.
        tools = row(self.tools, self.search, spacing=0, grow=self.tools)
        tools.setContentsMargins(0, 0, 8, 0)
        self._plan = QWidget()
        self._plan.setLayout(column(tools, self.beside, spacing=0, grow=self.beside))
        self.today = TodayView(document, solving)
        self.today.hide()
        self._may_open_today = False
        self.setLayout(box := column(self.headline, self._plan, self.today, spacing=0, grow=self._plan))
        box.setStretchFactor(self.today, 1)
        self.today.gantt_asked.connect(self._show_on_gantt)
        self.headline.changes_asked.connect(lambda: self.show_panel(self.changes))
        self.headline.conflicts_asked.connect(lambda: self.show_panel(self.conflicts))
        self.headline.solve_asked.connect(self._solve_unless_solving)
        self.headline.focus_released.connect(self._take_focus)
        self.search.left.connect(self.board.take_keys)
        self.search.person_found.connect(self.board.people.bring_person)
        self.headline.repair_asked.connect(editing.repair)
        self.tables.turned.connect(self._share_room)
        self.panels.currentChanged.connect(self._share_room)
        solving.ended.connect(self._show_comparison)
        solving.failed.connect(self._keep_reason)
        document.opened.connect(self._start_over)
        document.reveal.connect(lambda name: self._find_view_for([name]))
        self.search.found.connect(self._find_view_for)
        for signal in (document.changed, solving.began, solving.ended):
            signal.connect(self._refresh)
        self.board.show_views(self._possible(self.views))

    @property
    def shows_today(self) -> bool:
        return not self.today.isHidden()

    def switch_today(self) -> None:
        if self.shows_today:
            self.show_gantt()
            return
        self._plan.hide()
        self.today.show()
        self._take_focus()

    def show_gantt(self) -> None:
        if self.shows_today:
            self.today.hide()
            self._plan.show()
            self._take_focus()
            self.rearranged.emit()

    def _show_on_gantt(self, task: str) -> None:
        self.show_gantt()
        if task:
            self._document.select([task], reveal=True)

    def _take_focus(self) -> None:
        (self.today if self.shows_today else self._chart).setFocus()

    def show_panel(self, panel: QWidget) -> None:
        self.show_gantt()
        self.panels.setCurrentWidget(panel)
        self.panels.show()
        self.rearranged.emit()

    def _add_notes(self, notes: Sequence[Finding]) -> None:
        self._notes += notes
        self.notes.show_notes(self._notes)
        self._count_on_tab(self.notes, "Notes", len(self._notes))

    def show_notes(self, notes: Sequence[Finding]) -> None:
        """What had to be assumed in reading the file, brought to the front if there is anything."""
        self._notes = []
        self._add_notes(notes)
        state = self._document.state
        if state.has_foreign_dates and state.came_with_conflicts:  # the import dialog has just shown the notes
            self.show_panel(self.conflicts)
        elif notes:
            self.show_panel(self.notes)

    def switch_panels(self) -> None:
        self.panels.setVisible(self.panels.isHidden())

    def switch_why(self) -> None:
        self.why.setVisible(self.why.isHidden() or self.shows_today)
        self.show_gantt()

    def find_tasks(self) -> None:
        self.show_gantt()
        self.search.begin()

    def switch_view(self, mode: str) -> None:
        """The last view that shows anything stays on. Many people take the others' room while they are shown."""
        views = self.views ^ {mode}
        if mode == PERSON and mode in views and len(self._document.problem.people) > _MANY_PEOPLE:
            self._set_aside = self.views
            views = {PERSON}
        elif mode == PERSON and not self._possible(views):
            views = self._set_aside - {PERSON} or {AIRCRAFT, GROUP}
        if self._possible(views):
            self.views = views
            preferences.remember("views", sorted(self.views))
            self._refresh()

    def _find_view_for(self, names: Sequence[str]) -> None:
        """Adds the view by group for tasks that nobody is named for, if only that by person has bars."""
        view = self._document.view
        planned = [name for name in names if name in view.index]
        if not planned or self._possible(self.views) - {BAY} != {PERSON}:
            return
        if not any(people_of(view.slots[view.index[name]].pieces) for name in planned):
            self._show_views(self.views | {GROUP})
            self.board.reveal(planned[0])

    def _possible(self, modes: set[str]) -> set[str]:
        problem = self._document.problem
        return modes - {mode for mode, rows in ((BAY, problem.bays), (PERSON, problem.people)) if not rows}

    def _count_on_tab(self, panel: QWidget, name: str, number: int) -> None:
        self.panels.setTabText(self.panels.indexOf(panel), f"{name} ({number:,})" if number else name)

    def _start_over(self) -> None:
        self.show_gantt()
        self.show_notes(())
        self.panels.setCurrentWidget(self.conflicts if self._document.view.conflicts else self.tables)
        self._chart.setFocus()  # or the toolbar's first button would take it
        self._may_open_today = preferences.recall("layout/today", False)

    def save_layout(self) -> dict[str, QByteArray]:
        return {"below": self._usual_split or self.below.saveState(), "beside": self.beside.saveState()}

    def restore_layout(self, stored: Callable[[str], QByteArray]) -> None:
        self.below.restoreState(stored("below"))
        self.beside.restoreState(stored("beside"))

    def _share_room(self) -> None:
        """Until there is a plan, the tables are all that there is to work on. The roster always needs their room."""
        has_no_plan = not self._document.view.tasks and self._solving.run is None
        wanted = has_no_plan or (self.panels.currentWidget() is self.tables and self.tables.wants_room)
        if wanted and self._usual_split is None:
            self._usual_split = self.below.saveState()
            chart = 1
            if not has_no_plan and PERSON in self._possible(self.views):
                self._views_before_roster = self.views
                self._show_views({PERSON})
                chart = 3 * self.below.height() // 10
            self.below.setSizes([chart, max(self.below.height() - chart, 100)])
        elif not wanted and self._usual_split is not None:
            if self._views_before_roster and self.views == {PERSON}:
                self._show_views(self._views_before_roster)
            self._views_before_roster = set()
            self.below.restoreState(self._usual_split)
            self._usual_split = None

    def _show_views(self, modes: set[str]) -> None:
        """For the moment only: the next start of the program has those that the planner chose."""
        self.views = modes
        self.board.show_views(self._possible(modes))
        self.rearranged.emit()

    def _solve_unless_solving(self) -> None:
        self.tables.finish_row()
        if self._solving.run is None:
            self._solving.start()

    def _show_comparison(self) -> None:
        """Once a plan that came with conflicts is solved, its releases before and after matter more than the search."""
        review = self._document.review
        if review is not None and review.conflicts and self.panels.currentWidget() is self.solver:
            self.panels.setCurrentWidget(self.changes)

    def _keep_reason(self, error: BaseException) -> None:
        if isinstance(error, NoPlanError) and error.reasons:
            self._failure = self._document.problem, error.reasons[0]
            self._refresh()

    def _refresh(self) -> None:
        view = self._document.view
        if not view.tasks:
            self.show_gantt()
        if view.tasks and not self._possible(self.views):
            self.views |= {AIRCRAFT, GROUP} if PERSON in self.views else {AIRCRAFT}
        self.board.show_views(self._possible(self.views))
        self._chart.setCurrentWidget(self.board if view.tasks else self.empty)
        self._share_room()
        self.empty.say(
            "Press Solve, and the plan appears here."
            if view.problem.tasks
            else "Add or paste tasks in the table below, then press Solve."
        )
        if self._failure is not None and self._failure[0] is self._document.problem:
            self.empty.say(f"No valid plan was found. {self._failure[1]}")
        if self._solving.run is not None:
            self.empty.say("The first plan is on its way…")
        self._count_on_tab(self.conflicts, "Conflicts", len(view.conflicts))
        if self._may_open_today:
            self._may_open_today = False
            # Who left the program on Today comes back to it, for a plan that the floor works to.
            if view.tasks and self._document.project.issues:
                self.switch_today()
