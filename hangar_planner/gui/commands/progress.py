"""Recording what has happened on the floor."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.state.solving import Solving


class Progress(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, document: Document, solving: Solving, editing: Editing) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._solving = solving
        self._editing = editing
