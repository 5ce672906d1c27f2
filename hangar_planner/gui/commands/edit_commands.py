"""What the commands that edit the open plan have in common."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.model import edits
from hangar_planner.model.giving import Offer


class EditCommands(QObject):
    """Their dialogs open over the window, and what is `said` goes to its status bar."""

    said = Signal(str)

    def __init__(self, window: QWidget, document: Document, editing: Editing) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._editing = editing

    def _say_swap(self, task: str, giver: str, offer: Offer) -> None:
        """If giving the task away was a swap."""
        if offer.swapped:
            named = self._document.view.named
            self.said.emit(f"{offer.taker} takes {named(task)}, and {giver} takes {named(*offer.swapped)}.")

    def _refuses_reserve(self, names: Iterable[str]) -> bool:
        """Says why, if any of these tasks is reserve."""
        try:
            edits.refuse_reserve(self._document.problem.task_by_id[name] for name in names)
        except edits.EditError as error:
            self.said.emit(str(error))
            return True
        return False

    def _own_selection(self) -> list[str]:
        """The selected tasks, less any reserve among them. If that is all there is, it says why none is left."""
        tasks, selection = self._document.problem.task_by_id, self._document.selection
        own = [name for name in selection if not tasks[name].is_reserve]
        if not own:
            self._refuses_reserve(selection)
        return own
