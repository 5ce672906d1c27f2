"""Keeps the Tasks table and the Gantt on the same selection."""

from __future__ import annotations

from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QObject

from hangar_planner.gui.state.document import Document
from hangar_planner.gui.tables.sheet_view import SheetView


class SharedSelection(QObject):
    def __init__(self, view: SheetView, document: Document) -> None:
        super().__init__(view)
        self._view = view
        self._document = document
        self._following = False
        view.selectionModel().selectionChanged.connect(self._share)
        document.selected.connect(self.follow)

    def _chosen_tasks(self) -> list[str]:
        view = self._view
        tasks = view.sheet.view.problem.tasks
        places = (view.sheet.order[down] for down in view.chosen_rows())
        return [tasks[place].id for place in places if place < len(tasks)]

    def _share(self) -> None:
        if not self._following:
            self._following = True
            chosen = self._chosen_tasks()
            self._document.select(chosen, reveal=len(chosen) == 1)
            self._following = False

    def follow(self) -> None:
        """Selects the document's tasks in the table, unless a row is being typed there."""
        view, wanted = self._view, set(self._document.selection)
        model = view.sheet
        if self._following or not view.isVisible() or model.pending or wanted == set(self._chosen_tasks()):
            return
        tasks = model.view.problem.tasks
        rows = [down for down, place in enumerate(model.order) if tasks[place].id in wanted]
        selection = QItemSelection()
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            adjacent = [down for _, down in run]
            selection.select(model.index(adjacent[0], 0), model.index(adjacent[-1], model.columnCount() - 1))
        self._following = True
        view.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if rows and view.currentIndex().row() not in rows:
            first = model.index(rows[0], 0)
            view.selectionModel().setCurrentIndex(first, QItemSelectionModel.SelectionFlag.NoUpdate)
            view.scrollTo(first)
        self._following = False
