"""The fields in which a cell is typed, in a table or in a form."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QComboBox, QCompleter, QLineEdit, QWidget

from hangar_planner.files import kinds
from hangar_planner.files.columns import Column
from hangar_planner.model.problem import Problem


class DropDown(QComboBox):
    """Offers known values while one types, and takes any other too. Tab and Enter work at the first press."""

    def __init__(self, items: Iterable[str], parent: QWidget | None = None) -> None:
        super().__init__(parent, editable=True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.addItems(list(items))
        completer = self.completer()
        assert completer is not None
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        offers = completer.popup()
        assert offers is not None
        offers.setObjectName("offers")
        offers.installEventFilter(_KeysPastOffers(self))


class _KeysPastOffers(QObject):
    """While its list is open, Qt's completer keeps keys from the table or the form around the field."""

    def eventFilter(self, offers: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        assert isinstance(offers, QAbstractItemView)
        is_tab = event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        # Enter on an offer that the arrows have reached only picks it.
        if not is_tab and not (is_enter and not offers.selectionModel().hasSelection()):
            return False
        offers.hide()
        field = self.parent()
        assert field is not None
        QApplication.sendEvent(field, QKeyEvent(event.type(), event.key(), event.modifiers(), event.text()))
        return True


def suggestions(problem: Problem, column: Column) -> list[str]:
    """The values that the column is known to take in this problem."""
    if column.kind is kinds.PHASE:
        return list(problem.settings.phases)
    if column.kind is kinds.OTHER_GROUPS:
        return [group.name for group in problem.groups]
    if column.kind is kinds.PATTERN:
        return list(dict.fromkeys(" ".join(person.pattern) for person in problem.people if person.pattern))
    if column.field == "licences":
        return sorted({licence for person in problem.people for licence in person.licences})
    listed = getattr(problem, column.names or "", ()) if column.field != "name" else ()
    return list(column.kind.choices) or [row.name for row in listed]


def editor_for(problem: Problem, column: Column | None, parent: QWidget | None = None) -> QLineEdit | QComboBox:
    """A drop-down that still lets one type, where the column has known values."""
    known = suggestions(problem, column) if column else []
    return DropDown(known, parent) if known else QLineEdit(parent, maxLength=32_767)


def line_of(editor: QWidget) -> QLineEdit:
    """The line that holds the text of either kind of editor."""
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line
