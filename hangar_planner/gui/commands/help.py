"""The Help menu."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from hangar_planner import __version__
from hangar_planner.gui.common.widgets import ask
from hangar_planner.gui.dialogs.manual import Manual

_ABOUT = (
    "Plans aircraft maintenance. The manual credits the published method.\n\n"
    "Built with Qt for Python, pyqtgraph, NumPy, SciPy, Numba, OR-Tools, openpyxl and calamine."
)


class Help:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._manual: Manual | None = None

    def manual(self) -> None:
        """Opens at the page where it was left."""
        self._manual = self._manual or Manual(self._window)
        self._manual.show()
        self._manual.raise_()
        self._manual.activateWindow()

    def about(self) -> None:
        ask(self._window, f"Hangar Planner {__version__}", _ABOUT)
