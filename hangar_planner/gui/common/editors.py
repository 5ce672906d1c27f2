"""The fields in which a cell is typed, in a table or in a form."""

from __future__ import annotations

from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit, QWidget

from hangar_planner.files import kinds
from hangar_planner.files.columns import Column
from hangar_planner.model.problem import Problem


def suggestions(problem: Problem, column: Column) -> list[str]:
    if column.kind is kinds.PHASE:
        return list(problem.settings.phases)
    listed = getattr(problem, column.names or "", ()) if column.field != "name" else ()
    return list(column.kind.choices) or [row.name for row in listed]


def editor_for(problem: Problem, column: Column | None, parent: QWidget | None = None) -> QLineEdit | QComboBox:
    """A drop-down that still lets one type, where the column has known values."""
    known = suggestions(problem, column) if column else []
    if not known:
        return QLineEdit(parent, maxLength=32_767)
    box = QComboBox(parent, editable=True)
    box.addItems(known)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    if (completer := box.completer()) is not None:
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
    return box


def line_of(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line
