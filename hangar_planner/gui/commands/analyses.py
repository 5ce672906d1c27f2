"""Opens the analyses that have a window of their own."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from hangar_planner.gui.analyses.advice import AdviceWindow
from hangar_planner.gui.analyses.man_hours import ManHoursWindow
from hangar_planner.gui.analyses.newcomer import NewcomerWindow, ReadPackage
from hangar_planner.gui.analyses.results import ResultsWindow
from hangar_planner.gui.analyses.risk import RiskWindow
from hangar_planner.gui.analyses.searches import SearchesWindow
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.solving import Solving


class Analyses:
    """Keeps one window for each analysis, so that an answer is still there when it is opened again."""

    def __init__(self, window: QWidget, document: Document, solving: Solving, read_package: ReadPackage) -> None:
        self._document = document
        self._solving = solving
        self._makers: dict[str, Callable[[], ResultsWindow]] = {
            "advice": lambda: AdviceWindow(window, document),
            "man_hours": lambda: ManHoursWindow(window, document),
            "newcomer": lambda: NewcomerWindow(window, document, solving, read_package),
            "risk": lambda: RiskWindow(window, document),
            "searches": lambda: SearchesWindow(window, document, solving),
        }
        self.windows: dict[str, ResultsWindow] = {}
        document.opened.connect(self._close_all)

    def open(self, name: str) -> None:
        """A quick analysis starts at once, unless its answer is already about the plan that is shown."""
        if name not in self.windows:
            self.windows[name] = self._makers[name]()
        window = self.windows[name]
        window.show()
        window.raise_()
        window.activateWindow()
        if window.starts_at_once and (not window.tables or window.view is not self._document.view):
            self._solving.abandon()  # it would take the cores, and change the plan under the answer
            window.start()

    def _close_all(self) -> None:
        """Their answers are about another file, and must not be opened as scenarios of this one."""
        for window in self.windows.values():
            window.close()
            window.deleteLater()
        self.windows.clear()
