"""A table whose keys work as in Excel. It moves the cursor and opens editors; its `TableEntry` makes the changes."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QAbstractItemModel, QEvent, QItemSelection, QItemSelectionRange, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from hangar_planner.gui.common.editors import editor_for, line_of
from hangar_planner.gui.common.widgets import HintedTable, Index, Role
from hangar_planner.gui.tables import clipboard
from hangar_planner.gui.tables.frozen_column import FrozenColumn
from hangar_planner.gui.tables.pasting import Place
from hangar_planner.gui.tables.sheet_model import FIXED, PendingRow, SheetModel

Standard, Key, Keys = QKeySequence.StandardKey, Qt.Key, Qt.KeyboardModifier
_ENTER = (Key.Key_Return, Key.Key_Enter)
_TAB = (Key.Key_Tab, Key.Key_Backtab)
_EDGES = {Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0), Key.Key_Left: (0, -1), Key.Key_Right: (0, 1)}
_ENSURE_VISIBLE = QAbstractItemView.ScrollHint.EnsureVisible
_SHEET_STEPS = {Key.Key_PageUp: -1, Key.Key_PageDown: 1}


def _is_plain(event: QKeyEvent) -> bool:
    return not event.modifiers() & ~(Keys.ShiftModifier | Keys.KeypadModifier)


def _is_fill_down(event: QKeyEvent) -> bool:
    return event.key() == Key.Key_D and event.modifiers() == Keys.ControlModifier


class _Editors(QStyledItemDelegate):
    """Hands the keys that end an entry on to the table."""

    def __init__(self, view: SheetView) -> None:
        super().__init__(view)
        self._view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        self._view.uncover(index.column())
        model = self._view.sheet
        described = model.described(model.order[index.row()], model.keys[index.column()])
        return editor_for(model.view.problem, described, parent)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt calls this again whenever the table repaints, which would wipe what is being typed.
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            line_of(editor).setText(index.data(Role.EditRole))
            line_of(editor).selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        model.setData(index, line_of(editor).text())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and self._view.ends_entry(event):
            self._view.end_entry()
            self._view.keyPressEvent(event)
            return True
        return super().eventFilter(editor, event)


class SheetView(HintedTable):
    """`finish_row` is called as the cursor leaves a pending row. While it returns False, the cursor stays there."""

    paste_asked = Signal()
    clear_asked = Signal()
    fill_asked = Signal()
    spread_asked = Signal(str)
    """Ctrl+Enter: this text for all the selected cells."""
    fixed_cell_typed = Signal()
    entry_ended = Signal()
    sheet_step_asked = Signal(int)
    leave_asked = Signal(bool)
    """Ctrl+Tab, since Tab itself stays in the table. True for forwards."""

    def __init__(self, model: SheetModel) -> None:
        super().__init__(f"{model.name} table")
        self.sheet = model
        self.finish_row: Callable[[], bool] = lambda: True
        self._began_by_typing = False
        self._tabbed_from: int | None = None
        self._cursor: Place = (-1, -1)
        self._scrolled = (0, 0)
        self.setModel(model)
        self.setItemDelegate(_Editors(self))
        self.setTabKeyNavigation(True)
        self.setAccessibleDescription("Enter or leaving a row applies it, Esc drops it, and Ctrl+Tab leaves the table.")
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.frozen = None if model.name_key is None else FrozenColumn(self, self._may_press)
        model.modelAboutToBeReset.connect(self._note_cursor)
        model.modelReset.connect(self._restore_cursor)

    def _note_cursor(self) -> None:
        self._cursor = self.currentIndex().row(), self.currentIndex().column()
        self._scrolled = self.horizontalScrollBar().value(), self.verticalScrollBar().value()

    def _restore_cursor(self) -> None:
        """Without selecting, as another task may be in that place now."""
        down, across = self._cursor
        index = self.sheet.index(min(down, self.sheet.rowCount() - 1), min(across, self.sheet.columnCount() - 1))
        self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.NoUpdate)
        self.horizontalScrollBar().setValue(self._scrolled[0])
        self.verticalScrollBar().setValue(self._scrolled[1])

    def _areas(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(k) for k in range(selection.count())]

    def chosen_rows(self) -> list[int]:
        """As they are shown."""
        return sorted({row for area in self._areas() for row in range(area.top(), area.bottom() + 1)})

    def chosen_cells(self) -> list[Place]:
        areas = self._areas()
        return [(r, c) for a in areas for r in range(a.top(), a.bottom() + 1) for c in range(a.left(), a.right() + 1)]

    def go_to(self, down: int, across: int) -> None:
        """Puts the cursor on this cell and selects it alone, whatever keys are held."""
        index = self.sheet.index(down, across)
        self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.ClearAndSelect)
        self.scrollTo(index)
        self.uncover(across)

    def scrollTo(self, index: Index, hint: QAbstractItemView.ScrollHint = _ENSURE_VISIBLE) -> None:
        """The frozen column is always in sight, so going to it scrolls only up or down."""
        across = self.horizontalScrollBar().value()
        super().scrollTo(index, hint)
        if self.frozen is not None and index.column() == 0:
            self.horizontalScrollBar().setValue(across)
        elif index.isValid():
            self.uncover(index.column())

    def uncover(self, across: int) -> None:
        """Scrolls this column out from under the frozen one."""
        bar = self.horizontalScrollBar()
        if self.frozen is not None and (hidden := self.frozen.covered - self.columnViewportPosition(across)) > 0:
            bar.setValue(bar.value() - hidden)

    def begin_row(self, across: int = 0) -> None:
        """An empty pending row below the last."""
        self.sheet.set_pending(PendingRow(self.sheet.size()))
        self.go_to(self.sheet.rowCount() - 1, across)

    def copy(self) -> None:
        model = self.sheet
        keys = [model.keys[across] for across in sorted({across for _, across in self.chosen_cells()})]
        rows = ([model.content(model.order[down], key) for key in keys] for down in self.chosen_rows())
        QApplication.clipboard().setText(clipboard.text_of(rows))

    @property
    def is_editing(self) -> bool:
        return self.state() == self.State.EditingState

    def ends_entry(self, event: QKeyEvent) -> bool:
        """Left and Right move within the text only after F2 or a double click."""
        if event.key() in _TAB or event.key() in _ENTER:
            return True
        sideways = (Key.Key_Left, Key.Key_Right) if self._began_by_typing else ()
        return event.key() in (Key.Key_Up, Key.Key_Down, *sideways) and not event.modifiers() & ~Keys.KeypadModifier

    def end_entry(self) -> None:
        """Puts what is in an open editor into the pending row."""
        if (editor := self.indexWidget(self.currentIndex())) is not None:
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        self._began_by_typing = False
        self.entry_ended.emit()

    def _may_go_to(self, down: int) -> bool:
        pending, order = self.sheet.pending, self.sheet.order
        return pending is None or (0 <= down < len(order) and order[down] == pending.row) or self.finish_row()

    def _may_press(self, event: QMouseEvent) -> bool:
        """Ends what was being typed. False if that keeps the cursor in its row."""
        self.end_entry()
        self.setFocus()
        self._tabbed_from = None
        return self._may_go_to(self.rowAt(event.position().toPoint().y()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._may_press(event):
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._may_go_to(self.rowAt(event.position().toPoint().y())):
            super().mouseDoubleClickEvent(event)

    def event(self, event: QEvent) -> bool:
        # Typing in a table must not set off the window's one-key shortcuts.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            is_own = event.matches(Standard.SelectAll) or event.matches(Standard.Delete) or self._drops_row(event)
            if is_own or _is_fill_down(event) or (_is_plain(event) and event.text()):
                event.accept()
                return True
        return super().event(event)

    def _drops_row(self, event: QKeyEvent) -> bool:
        return self.sheet.pending is not None and (event.key() == Key.Key_Escape or event.matches(Standard.Undo))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Key(event.key())
        with_control = bool(event.modifiers() & Keys.ControlModifier)
        with_shift = bool(event.modifiers() & Keys.ShiftModifier)
        backwards = key == Key.Key_Backtab or with_shift
        if self.is_editing:
            event.accept()  # what the editor had no use for must not move the cursor from under it
        elif event.matches(Standard.Copy):
            self.copy()
        elif event.matches(Standard.Paste):
            self.paste_asked.emit()
        elif event.matches(Standard.Delete):
            self.clear_asked.emit()
        elif _is_fill_down(event):
            self.fill_asked.emit()
        elif key in _EDGES and with_control:
            self._jump(*_EDGES[key], selecting=with_shift)
        elif self._drops_row(event):
            self.sheet.set_pending(None)
        elif key in _SHEET_STEPS and with_control:
            self.sheet_step_asked.emit(_SHEET_STEPS[key])
        elif key in _TAB and (with_control or not self.sheet.order):
            self.leave_asked.emit(not backwards)
        elif key in _TAB:
            self._tab(-1 if backwards else 1)
        elif key in _ENTER and with_control and self.currentIndex().isValid():
            self.spread_asked.emit(self.currentIndex().data(Role.EditRole))
        elif key in _ENTER:
            self._enter(-1 if backwards else 1)
        elif self._may_go_to(self.currentIndex().row()):
            self._other_key(event)

    def _other_key(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row(), self.currentIndex().column()
        is_typing = bool(event.text()) and event.text().isprintable()
        if is_typing and self.currentIndex().isValid() and self.sheet.flags(self.currentIndex()) == FIXED:
            self.fixed_cell_typed.emit()
            return
        super().keyPressEvent(event)
        self._began_by_typing = self.is_editing and is_typing
        after = self.currentIndex().row(), self.currentIndex().column()
        if after != before:
            self._tabbed_from = None
        if after[0] != before[0] and self.sheet.pending is not None and self.finish_row():
            self.go_to(*after)

    def _jump(self, step_down: int, step_across: int, *, selecting: bool) -> None:
        """To the table's edge."""
        if not self.currentIndex().isValid() or (step_down and not self.finish_row()) or not self.sheet.order:
            return
        model, here = self.sheet, self.currentIndex()
        down = {-1: 0, 0: here.row(), 1: model.rowCount() - 1}[step_down]
        across = {-1: 0, 0: here.column(), 1: model.columnCount() - 1}[step_across]
        corners = [(down, across), *self.chosen_cells()]
        self._tabbed_from = None
        self.go_to(down, across)
        if selecting:
            rows, columns = zip(*corners, strict=True)
            area = QItemSelection(model.index(min(rows), min(columns)), model.index(max(rows), max(columns)))
            self.selectionModel().select(area, self.selectionModel().SelectionFlag.ClearAndSelect)

    def _tab(self, step: int) -> None:
        """To the next cell that can be typed in, and from a row's last to the next row's first."""
        model = self.sheet
        down, across = max(0, self.currentIndex().row()), self.currentIndex().column()
        editable = [k for k, key in enumerate(model.keys) if model.is_editable(key)][::step]
        ahead = [k for k in editable if (k - across) * step > 0]
        if ahead:
            if self._tabbed_from is None and across >= 0:
                self._tabbed_from = across
            self.go_to(down, ahead[0])
        else:
            self._next_row(step, editable[0], may_add=model.can_grow and not model.has_new_row)

    def _enter(self, step: int) -> None:
        """Down, to the column where a run of Tabs began."""
        across = max(0, self.currentIndex().column()) if self._tabbed_from is None else self._tabbed_from
        self._next_row(step, across, may_add=False)

    def _next_row(self, step: int, across: int, *, may_add: bool) -> None:
        """A new row that was filled in is followed by another, so that a list can be typed in one go."""
        model, down = self.sheet, self.currentIndex().row() + step
        filled_new_row = model.has_new_row and model.pending is not None and bool(model.pending.texts)
        if not self.finish_row():
            return
        self._tabbed_from = None
        if step > 0 and (filled_new_row or (may_add and down >= model.rowCount())):
            self.begin_row(across)
        elif model.order:
            self.go_to(min(max(down, 0), model.rowCount() - 1), across)
