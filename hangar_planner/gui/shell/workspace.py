"""The middle of the window: the headline, and below it either Today or the Gantt with its switches and panels."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import QByteArray, Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget, QWidget

from hangar_planner.files.errors import Remark
from hangar_planner.gui.analyses.why import WhyPanel
from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.toolbar import ToolBar
from hangar_planner.gui.common.widgets import Label, column, row
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, PERSON
from hangar_planner.gui.gantt.plan_board import MODES, PlanBoard
from hangar_planner.gui.panels.headline import Headline
from hangar_planner.gui.panels.lists import ChangesPanel, ConflictsPanel, FiguresPanel, NotesPanel
from hangar_planner.gui.panels.solver_plot import SolverPlot
from hangar_planner.gui.shell.panel_splitter import PanelSplitter, Share
from hangar_planner.gui.shell.search_box import SearchBox
from hangar_planner.gui.shell.side_panel import SidePanel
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
        self._failure: tuple[Problem, str] | None = None
        """The last problem for which there was no plan, and the first reason."""
        self.empty = Label(role="faint", size=1.15, wrap=True)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._chart = QStackedWidget()
        self._chart.addWidget(self.empty)
        self._chart.addWidget(self.board)
        self.why = WhyPanel(document)
        self._side = SidePanel("Why here?", self.why, self.why.subject)
        self.tables = TablesPanel(document, editing)
        self.solver = SolverPlot(document, solving)
        self.figures, self.conflicts = FiguresPanel(document), ConflictsPanel(document)
        self.changes, self.notes = ChangesPanel(document), NotesPanel()
        self._notes: list[Remark] = []
        self.panels = QTabWidget(accessibleName="Panels", tabPosition=QTabWidget.TabPosition.South, documentMode=True)
        for name in ("tables", "solver", "figures", "conflicts", "changes", "notes"):
            self.panels.addTab(getattr(self, name), name.capitalize())
        self.panels.setMinimumHeight(100)
        self.below = PanelSplitter(self._chart, self.panels)
        self.beside = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self.beside.addWidget(self.below)
        self.beside.addWidget(self._side)
        self.beside.setStretchFactor(0, 1)
        self.beside.setSizes([1000, 330])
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
        self._connect(editing)
        self.board.show_views(self._possible(self.views))

    def _connect(self, editing: Editing) -> None:
        document, solving = self._document, self._solving
        editing.noted.connect(self._add_notes)
        self._side.closed.connect(self.board.take_keys)
        self.today.gantt_asked.connect(self._show_on_gantt)
        self.headline.changes_asked.connect(lambda: self.show_panel(self.changes))
        self.headline.conflicts_asked.connect(lambda: self.show_panel(self.conflicts))
        self.headline.solve_asked.connect(self._solve_unless_solving)
        self.headline.focus_released.connect(self._take_focus)
        self.search.left.connect(self.board.take_keys)
        self.search.textEdited.connect(self._uncover_for_search)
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

    @property
    def shows_today(self) -> bool:
        return not self.today.isHidden()

    def switch_today(self) -> None:
        if self.shows_today:
            self._leave_today()
            return
        self._plan.hide()
        self.today.show()
        self._take_focus()

    def show_gantt(self) -> None:
        """Leaves whatever has taken its place: Today, or the roster on a small screen."""
        self._leave_today()
        if self.below.hides_chart:
            self.tables.turn_to("Tasks")
            self._take_focus()

    def _leave_today(self) -> None:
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
        if self.shows_today:
            self.today.setFocus()
        elif self.below.hides_chart:
            self.tables.current.setFocus()
        else:
            self._chart.setFocus()

    def show_panel(self, panel: QWidget) -> None:
        self._leave_today()
        self.panels.setCurrentWidget(panel)
        self.panels.show()
        self._share_room()
        self.rearranged.emit()

    def _add_notes(self, notes: Sequence[Remark]) -> None:
        self._notes += notes
        self.notes.show_notes(self._notes)
        self._count_on_tab(self.notes, "Notes", len(self._notes))

    def show_notes(self, notes: Sequence[Remark]) -> None:
        """What had to be assumed in reading the file, brought to the front if there is anything."""
        self._notes = []
        self._add_notes(notes)
        state = self._document.state
        if state.has_foreign_dates and state.came_with_conflicts:  # the import dialog has just shown the notes
            self.show_panel(self.conflicts)
        elif notes:
            self.show_panel(self.notes)

    def switch_panels(self) -> None:
        """From Today it goes to them."""
        self.panels.setVisible(self.panels.isHidden() or self.shows_today)
        self._leave_today()
        self._share_room()

    def show_why(self) -> None:
        self.show_gantt()
        self._side.open()

    def find_tasks(self) -> None:
        self.show_gantt()
        self.search.begin()

    def _uncover_for_search(self) -> None:
        self.show_gantt()
        self.search.setFocus()

    def switch_view(self, mode: str) -> None:
        """The last view that shows anything stays on. Many people take the others' room while they are shown.

        A view that is on but out of sight is shown, and stays on.
        """
        was_covered = self.shows_today or self.below.hides_chart
        self.show_gantt()
        if was_covered and mode in self.views:
            return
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
        return {"below": self.below.usual_state(), "beside": self.beside.saveState()}

    def restore_layout(self, stored: Callable[[str], QByteArray]) -> None:
        self.below.restoreState(stored("below"))
        self.beside.restoreState(stored("beside"))

    def _share_room(self) -> None:
        if not self._document.view.tasks and self._solving.run is None:
            self.below.share(Share.NO_PLAN)
        elif not self.panels.isHidden() and self.panels.currentWidget() is self.tables and self.tables.wants_room:
            self.below.share(Share.ROSTER)
        else:
            self.below.share(Share.USUAL)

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
            self._leave_today()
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
