"""The main window. It only puts the parts together; each part has a file of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QComboBox, QDialog, QMainWindow, QStackedWidget

from hangar_planner import __version__, log
from hangar_planner.files.errors import Finding
from hangar_planner.gui.analyses.advice import AdviceWindow
from hangar_planner.gui.analyses.results import ResultsWindow
from hangar_planner.gui.analyses.risk import RiskWindow
from hangar_planner.gui.analyses.searches import SearchesWindow
from hangar_planner.gui.commands.exporting import Exporting
from hangar_planner.gui.commands.files import Files
from hangar_planner.gui.commands.scenarios import Scenarios
from hangar_planner.gui.commands.tasks import Tasks
from hangar_planner.gui.common import preferences, theme
from hangar_planner.gui.common.widgets import ask
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.dialogs import search_form
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.gui.dialogs.lists import show_reasons
from hangar_planner.gui.dialogs.manual import Manual
from hangar_planner.gui.dialogs.what_if import QUESTIONS
from hangar_planner.gui.shell.menus import Menus
from hangar_planner.gui.shell.search_box import SearchBox
from hangar_planner.gui.shell.start_page import StartPage
from hangar_planner.gui.shell.status import Status
from hangar_planner.gui.shell.workspace import Workspace
from hangar_planner.gui.state.autosave import Autosave
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.state.solving import Run, Solving
from hangar_planner.solver.impossible import NoPlanError

_PATIENCE = {
    "for 1 s": 1.0,
    "for 3 s": 3.0,
    "for 10 s": 10.0,
    "for 30 s": 30.0,
    "for 2 min": 120.0,
    "for 10 min": 600.0,
}


class MainWindow(QMainWindow):
    faulted = Signal(object)
    """An unexpected error, from any thread."""

    def __init__(self) -> None:
        super().__init__(acceptDrops=True)
        self.document = document = Document(self)
        self.solving, self.autosave = Solving(document), Autosave(document)
        self.editing = Editing(self, document, self.solving)
        self.files, self.exporting = Files(self, document, self.editing), Exporting(self, document)
        self.tasks, self.scenarios = Tasks(self, document, self.editing), Scenarios(self, document)
        self.start_page, self.workspace = StartPage(), Workspace(document, self.solving, self.editing)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        self.search = SearchBox(document)
        self.patience = QComboBox(
            accessibleName="How long to search",
            toolTip="The longest that Solve searches. It stops sooner at a proven best plan.",
        )
        self.patience.addItems(list(_PATIENCE))
        self.patience.setCurrentText(
            min(_PATIENCE, key=lambda text: abs(_PATIENCE[text] - self.solving.choice.seconds))
        )
        self.scenario_box = QComboBox(
            accessibleName="Scenario", toolTip="The scenario that is shown.", minimumContentsLength=24
        )
        self.scenario_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.menus, self.status = Menus(self), Status(self.document, self.solving)
        self.setStatusBar(self.status)
        self.results: dict[str, ResultsWindow] = {}
        self._manual: Manual | None = None
        self._is_apologising = False
        self._connect()
        self._restore_layout()
        self._refresh()
        QTimer.singleShot(50, self, self.solving.warm_up)

    def _connect(self) -> None:
        document, solving, page = self.document, self.solving, self.start_page
        for signal in (document.changed, document.stack.indexChanged, document.stack.cleanChanged, solving.ended):
            signal.connect(self._refresh)
        document.selected.connect(self.menus.refresh)
        solving.began.connect(self._solve_began)
        solving.failed.connect(self._solve_failed)
        for said in (
            self.editing.said,
            self.files.said,
            self.exporting.said,
            self.tasks.said,
            self.search.said,
            self.autosave.failed,
        ):
            said.connect(self.status.say)
        self.files.noted.connect(self._show_notes)
        self.files.recovered.connect(self.autosave.take_over)
        page.open_asked.connect(self.files.open)
        page.new_asked.connect(self.files.new)
        page.template_asked.connect(self.files.save_template)
        page.file_chosen.connect(self.files.open_path)
        page.recovery_chosen.connect(self.files.recover)
        for pane in self.workspace.board.by.values():
            pane.busy.connect(solving.hold)
            pane.dropped.connect(self.tasks.drop)
            pane.linked.connect(self.tasks.link)
            pane.edit_asked.connect(self.tasks.edit)
            pane.menu_asked.connect(self.menus.context_menu)
            pane.hinted.connect(self.status.say)
        self.patience.currentTextChanged.connect(
            lambda text: solving.choose(replace(solving.choice, seconds=_PATIENCE[text]))
        )
        self.scenario_box.activated.connect(self.scenarios.switch)
        self.faulted.connect(self._apologise, Qt.ConnectionType.QueuedConnection)
        theme.current.changed.connect(self._restyle)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def _refresh(self) -> None:
        document, project = self.document, self.document.state.project
        self._pages.setCurrentWidget(self.workspace if project else self.start_page)
        self.menus.toolbar.setVisible(project is not None)
        path = document.paths.get(document.state.origin)
        self.setWindowTitle(
            f"{path.stem if path else document.state.title}[*] – Hangar Planner" if project else "Hangar Planner[*]"
        )
        self.setWindowModified(document.is_modified)
        several = project is not None and len(project.scenarios) > 1
        names = (
            [s.name + " (baseline)" * (several and k == project.baseline) for k, s in enumerate(project.scenarios)]
            if project
            else []
        )
        if names != [self.scenario_box.itemText(k) for k in range(self.scenario_box.count())]:
            self.scenario_box.clear()
            self.scenario_box.addItems(names)
        self.scenario_box.setCurrentIndex(project.current if project else -1)
        self.menus.refresh()

    def _restyle(self) -> None:
        self.menus.actions.paint_icons()

    def _follow_system(self) -> None:
        theme.apply()

    def _solve_began(self, run: Run) -> None:
        if run.step is None and not run.is_quick:
            self.workspace.panels.setCurrentWidget(self.workspace.progress)
        self._refresh()

    def _solve_failed(self, error: Exception) -> None:
        if isinstance(error, NoPlanError):
            show_reasons(self, "There is no valid plan until this is put right.", error.reasons)
        else:
            self._apologise(error)

    def _show_notes(self, notes: Sequence[Finding]) -> None:
        self.workspace.notes.show_notes(notes)
        self.workspace.count_on_tab(self.workspace.notes, "Notes", len(notes))
        if notes:
            self.workspace.show_panel(self.workspace.notes)

    def _apologise(self, error: BaseException) -> None:
        where = log.fault(error)
        self.autosave.save()
        if not self._is_apologising:  # a fault in painting would otherwise pile up dialogs
            self._is_apologising = True
            detail = (
                "Your work is still here, and a copy has been kept in case the program "
                f"closes.\n\n{error}\n\nDetails are in {where}"
            )
            ask(self, "Something went wrong inside the program.", detail, warning=True)
            self._is_apologising = False

    def focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def ask_what_if(self, name: str) -> None:
        question = QUESTIONS[name]
        self.solving.hold(True)  # the answers are about the plan that the planner is looking at
        answer = question.ask(Form(self, self.menus.actions[name].iconText(), question.about, "Try it"), self.document)
        if answer is not None:
            self.editing.what_if(answer[0], answer[1], branch=answer[2])
        self.solving.hold(False)

    def choose_search(self) -> None:
        if choice := search_form.choose_search(self, self.solving.choice):
            self.solving.choose(choice)

    def choose_stability(self) -> None:
        if answer := search_form.choose_stability(self, self.solving.choice, self.document.problem):
            self.solving.choose(answer[0])
            self.editing.edit("Change the stability settings", answer[1])

    def open_results(self, name: str) -> None:
        if name not in self.results:
            kind = {"advice": AdviceWindow, "risk": RiskWindow}.get(name)
            self.results[name] = (
                kind(self, self.document) if kind else SearchesWindow(self, self.document, self.solving)
            )
        window = self.results[name]
        window.show()
        window.raise_()
        if name != "searches" and (not window.tables or window.view is not self.document.view):
            self.solving.abandon()  # it would take the cores, and change the plan under the answer
            window.start()

    def open_manual(self) -> None:
        self._manual = self._manual or Manual(self)
        self._manual.show()
        self._manual.raise_()

    def about(self) -> None:
        built_with = (
            "Built with Qt for Python, pyqtgraph, NumPy, SciPy, Numba, OR-Tools, openpyxl, "
            "calamine and Material Design Icons."
        )
        ask(
            self,
            f"Hangar Planner {__version__}",
            f"Plans aircraft maintenance. The manual credits the published method.\n\n{built_with}",
        )

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        QTimer.singleShot(0, self, lambda: self.files.open_path(path))  # the file manager waits until this returns

    def _restore_layout(self) -> None:
        def stored(key: str) -> QByteArray:
            return QByteArray.fromHex(preferences.recall(f"layout/{key}", "").encode())

        if not self.restoreGeometry(stored("window")):
            room = self.screen().availableSize()
            self.resize(room.boundedTo(QSize(1500, 900)))
            if room.height() < 1000:  # the title bar comes on top of the size, and would push the foot off the screen
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self.workspace.restore_layout(stored)
        self.workspace.panels.setHidden(not preferences.recall("layout/panels", True))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            return event.ignore()
        states = {"window": self.saveGeometry()} | self.workspace.save_layout()
        for key, state in states.items():
            preferences.remember(f"layout/{key}", bytes(state.data()).hex())
        preferences.remember("layout/panels", not self.workspace.panels.isHidden())
        self.solving.abandon()
        for dialog in self.findChildren(QDialog):
            dialog.hide()
        self.hide()
        Worker.stop_all()
        self.autosave.close()
        self.document.stack.blockSignals(True)  # it announces its own destruction, to widgets that are gone by then
        return event.accept()
