"""A table that behaves as a spreadsheet does: type to edit, copy, paste and clear."""

from __future__ import annotations

import csv
import io

from PySide6.QtCore import QAbstractItemModel, QEvent, QItemSelectionRange, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from hangar_planner.files.sources.delimited import undefused
from hangar_planner.files.writing.csv_file import defused
from hangar_planner.gui.common.editors import editor_for, line_of
from hangar_planner.gui.common.notation import as_typed
from hangar_planner.gui.common.widgets import HintedTable, Index, Role
from hangar_planner.gui.tables.sheet_model import SheetModel

Standard = QKeySequence.StandardKey


class _Editors(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        assert isinstance(model, SheetModel)
        return editor_for(model.view.problem, model.described(model.order[index.row()], index.column()), parent)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        line_of(editor).setText(index.data(Role.EditRole))
        line_of(editor).selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        model.setData(index, line_of(editor).text())


class SheetView(HintedTable):
    typed = Signal(object, str)
    """Cells for the model, and what to call the change."""

    def __init__(self, model: SheetModel, hint: str) -> None:
        super().__init__(f"{model.name} table", hint)
        self.sheet = model
        self.setModel(model)
        self.setItemDelegate(_Editors(self))
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.setSortingEnabled(True)

    def _areas(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(k) for k in range(selection.count())]

    def chosen_rows(self) -> list[int]:
        return sorted({row for area in self._areas() for row in range(area.top(), area.bottom() + 1)})

    def _chosen_cells(self) -> list[tuple[int, int]]:
        areas = self._areas()
        return [(r, c) for a in areas for r in range(a.top(), a.bottom() + 1) for c in range(a.left(), a.right() + 1)]

    def copy(self) -> None:
        cells, model = self._chosen_cells(), self.sheet
        across = sorted({column for _, column in cells})
        text = io.StringIO()
        rows = ([model.cell(model.order[row], column) for column in across] for row in self.chosen_rows())
        csv.writer(text, "excel-tab").writerows(
            [defused(c) if isinstance(c, str) else as_typed(c) for c in row] for row in rows
        )
        QApplication.clipboard().setText(text.getvalue())

    def paste(self) -> None:
        """From the top left of the selection, adding rows as needed. A header row says which column is which."""
        model, chosen = self.sheet, self._chosen_cells()
        text = QApplication.clipboard().text().replace("\0", "")
        try:
            rows = [
                [undefused(cell) for cell in row] for row in csv.reader(io.StringIO(text, newline=None), "excel-tab")
            ]
        except csv.Error:  # an unclosed quotation mark: take the lines as they are
            rows = [line.split("\t") for line in text.splitlines()]
        if not any(rows):
            return None
        top, left = min(chosen, default=(model.rowCount() if model.can_grow else 0, 0))
        places = model.columns_for(rows[0]) if len(rows) > 1 else None
        if places is not None:
            rows = rows[1:]
        elif len(rows) == len(rows[0]) == 1 and chosen:
            return self.typed.emit(dict.fromkeys(chosen, rows[0][0]), "Paste")
        places = places or list(range(left, left + max(map(len, rows))))
        cells = {(top + r, c): text for r, row in enumerate(rows) for c, text in zip(places, row, strict=False)}
        return self.typed.emit(cells, "Paste")

    def event(self, event: QEvent) -> bool:
        # Typing in a table must not set off the window's one-key shortcuts.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            plain = not event.modifiers() & ~(Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.KeypadModifier)
            if (plain and event.text()) or event.matches(Standard.SelectAll) or event.matches(Standard.Delete):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(Standard.Copy):
            self.copy()
        elif event.matches(Standard.Paste):
            self.paste()
        elif event.matches(Standard.Delete):
            self.typed.emit(dict.fromkeys(self._chosen_cells(), ""), "Clear")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() != self.State.EditingState:
            self.setCurrentIndex(self.moveCursor(self.CursorAction.MoveDown, Qt.KeyboardModifier.NoModifier))
        else:
            super().keyPressEvent(event)
