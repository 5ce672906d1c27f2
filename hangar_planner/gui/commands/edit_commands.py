"""What the commands that edit the open plan have in common."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing


class EditCommands(QObject):
    """Their dialogs open over the window, and what is `said` goes to its status bar."""

    said = Signal(str)

    def __init__(self, window: QWidget, document: Document, editing: Editing) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._editing = editing
