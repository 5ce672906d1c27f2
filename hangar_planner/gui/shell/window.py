"""The main window. It only puts the parts together; each part has a file of its own."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QDialog, QMainWindow, QStackedWidget

from hangar_planner import log
from hangar_planner.gui.commands.analyses import Analyses
from hangar_planner.gui.commands.exporting import Exporting
from hangar_planner.gui.commands.files import Files
from hangar_planner.gui.commands.help import Help
from hangar_planner.gui.commands.issuing import Issuing
from hangar_planner.gui.commands.links import Links
from hangar_planner.gui.commands.pieces import Pieces
from hangar_planner.gui.commands.planning import Planning
from hangar_planner.gui.commands.progress import Progress
from hangar_planner.gui.commands.scenarios import Scenarios
from hangar_planner.gui.commands.tasks import Tasks
from hangar_planner.gui.common import preferences, theme
from hangar_planner.gui.common.widgets import ask
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.dialogs.lists import show_reasons
from hangar_planner.gui.shell.context import Context
from hangar_planner.gui.shell.menus import Menus
from hangar_planner.gui.shell.start_page import StartPage
from hangar_planner.gui.shell.status import Status
from hangar_planner.gui.shell.workspace import Workspace
from hangar_planner.gui.state.autosave import Autosave
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.state.solving import Run, Solving
from hangar_planner.solver.errors import NoPlanError

_WARM_UP_AFTER_MS = 50
"""Lets the window paint itself before the solver is loaded."""


class MainWindow(QMainWindow):
    """Shows the start page or the open project. Closing it asks about unsaved work, and leaves no thread behind."""

    faulted = Signal(object)
    """An unexpected error, from any thread."""

    def __init__(self) -> None:
        super().__init__(acceptDrops=True)
        self.document = document = Document(self)
        self.solving = Solving(document)
        self.autosave = Autosave(document)
        self.editing = Editing(self, document, self.solving)
        self.files = Files(self, document, self.editing)
        self.exporting = Exporting(self, document)
        self.tasks = Tasks(self, document, self.editing)
        self.links = Links(self, document, self.editing)
        self.pieces = Pieces(self, document, self.editing)
        self.progress = Progress(self, document, self.editing)
        self.issuing = Issuing(self, document, self.solving)
        self.scenarios = Scenarios(self, document)
        self.analyses = Analyses(self, document, self.solving, self.files.read_package)
        self.start_page = StartPage()
        self.workspace = Workspace(document, self.solving, self.editing)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        self.menus = Menus(self, self._context())
        self.status = Status(document, self.solving)
        self.setStatusBar(self.status)
        self._is_apologising = False
        self._warm_up = QTimer(self, singleShot=True, interval=_WARM_UP_AFTER_MS)
        self._connect()
        self._restore_layout()
        self._refresh()
        self._warm_up.start()

    def _context(self) -> Context:
        return Context(
            document=self.document,
            solving=self.solving,
            editing=self.editing,
            workspace=self.workspace,
            files=self.files,
            exporting=self.exporting,
            tasks=self.tasks,
            links=self.links,
            pieces=self.pieces,
            planning=Planning(self, self.document, self.solving, self.editing),
            progress=self.progress,
            issuing=self.issuing,
            scenarios=self.scenarios,
            analyses=self.analyses,
            help=Help(self),
            quit=self.close,
        )

    def _connect(self) -> None:
        document, solving, page = self.document, self.solving, self.start_page
        for signal in (document.changed, document.stack.indexChanged, document.stack.cleanChanged, solving.ended):
            signal.connect(self._refresh)
        document.selected.connect(self.menus.refresh)
        document.emphasised.connect(self.menus.refresh)
        self.workspace.rearranged.connect(self.menus.refresh)
        self._warm_up.timeout.connect(solving.warm_up)
        solving.began.connect(self._solve_began)
        solving.failed.connect(self._solve_failed)
        for said in (
            self.editing.said,
            self.files.said,
            self.exporting.said,
            self.tasks.said,
            self.links.said,
            self.pieces.said,
            self.progress.said,
            self.issuing.said,
            self.workspace.search.said,
            self.workspace.tables.said,
            self.autosave.failed,
        ):
            said.connect(self.status.say)
        self.files.noted.connect(self.workspace.show_notes)
        self.files.solve_asked.connect(solving.start)
        self.files.recovered.connect(self.autosave.take_over)
        page.open_asked.connect(self.files.open)
        page.new_asked.connect(self.files.new)
        page.template_asked.connect(self.files.save_template)
        page.file_chosen.connect(self.files.open_path)
        page.recovery_chosen.connect(self.files.recover)
        for pane in self.workspace.board.by.values():
            pane.gripped.connect(solving.hold)
            pane.released.connect(solving.let_go)
            pane.pushes = lambda: self.editing.pushes
            pane.dropped.connect(self.tasks.drop)
            pane.linked.connect(self.links.add)
            pane.link_opened.connect(self.links.change)
            pane.link_menu_asked.connect(self.menus.link_menu)
            pane.edit_asked.connect(self.tasks.edit)
            pane.menu_asked.connect(self.menus.context_menu)
            pane.hinted.connect(self.status.say)
        self.workspace.headline.comparison_asked.connect(self.scenarios.compare)
        self.workspace.today.print_asked.connect(self.exporting.print_shift)
        self.workspace.today.menu_asked.connect(self.menus.today_menu)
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
        self.menus.refresh()

    def _restyle(self) -> None:
        self.menus.actions.paint_icons()

    def _follow_system(self) -> None:
        theme.apply()

    def _solve_began(self, run: Run) -> None:
        if run.step is None and not run.is_quick:
            self.workspace.panels.setCurrentWidget(self.workspace.solver)
        self._refresh()

    def _solve_failed(self, error: Exception) -> None:
        if isinstance(error, NoPlanError):
            show_reasons(self, "No valid plan was found.", error.reasons)
        else:
            self._apologise(error)

    def _apologise(self, error: BaseException) -> None:
        where = log.fault(error)
        self.autosave.save()
        if not self._is_apologising:  # a fault in painting would otherwise pile up dialogs
            self._is_apologising = True
            detail = f"Your work is still here. Save it, to be safe.\n\n{error}\n\nDetails are in {where}"
            ask(self, "Something went wrong inside the program.", detail, warning=True)
            self._is_apologising = False

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.workspace.tables.finish_row()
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
        self.workspace.tables.finish_row()
        if not self.files.may_leave():
            return event.ignore()
        states = {"window": self.saveGeometry()} | self.workspace.save_layout()
        for key, state in states.items():
            preferences.remember(f"layout/{key}", bytes(state.data()).hex())
        preferences.remember("layout/panels", not self.workspace.panels.isHidden())
        preferences.remember("layout/today", self.workspace.shows_today)
        self._warm_up.stop()
        self.solving.abandon()
        for dialog in self.findChildren(QDialog):
            dialog.hide()
        self.hide()
        Worker.stop_all()
        self.autosave.close()
        self.document.stack.blockSignals(True)  # it announces its own destruction, to widgets that are gone by then
        return event.accept()
