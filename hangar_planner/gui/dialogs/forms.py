"""A short form whose OK button stays put until the answers make sense."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import timedelta
from typing import Any, TypeVar

from PySide6.QtCore import QDate, QDateTime, Qt, QTime, QTimeZone, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDateTimeEdit,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from hangar_planner.files import kinds, limits, numbers
from hangar_planner.files.errors import BadValue, FileError
from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.editors import DropDown
from hangar_planner.gui.common.notation import as_typed, day_pattern, local_notation
from hangar_planner.gui.common.widgets import Label, column, menu_text
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import Problem, Task

_Answer = TypeVar("_Answer")
_Widget = TypeVar("_Widget", bound=QWidget)
_MOST_REASONS = 4


def _reasons(error: Exception) -> str:
    if not isinstance(error, FileError):
        return str(error)
    return "\n".join(f"{f.column}: {f.message}" if f.column else f.message for f in error.findings[:_MOST_REASONS])


class _MomentEdit(QDateTimeEdit):
    """Takes a pasted date in any form that a workbook may hold. Qt's own ignores what is not in its pattern."""

    pasted = Signal(str)

    def __init__(self) -> None:
        super().__init__(calendarPopup=True, contextMenuPolicy=Qt.ContextMenuPolicy.NoContextMenu)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.pasted.emit(QApplication.clipboard().text().strip())
        else:
            super().keyPressEvent(event)


class Form(Dialog):
    """Each method adds a field and returns a function that reads it."""

    def __init__(self, parent: QWidget, title: str, about: str = "", verb: str = "OK") -> None:
        super().__init__(parent, title)
        self.setMinimumWidth(460)
        self.fields = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.complaint = Label(role="bad", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.main_button = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(
            column(
                *([Label(about, "faint", wrap=True)] if about else []),
                self.fields,
                self.complaint,
                None,
                self.buttons,
                margin=16,
                spacing=10,
            )
        )

    def add(self, label: str, widget: _Widget, help: str = "") -> _Widget:
        widget.setAccessibleName(label or widget.accessibleName())
        widget.setToolTip(help)
        self.fields.addRow(Label(label), widget)
        return widget

    def answer(self, make: Callable[[], _Answer]) -> _Answer | None:
        """Shows the form until `make` succeeds; None if it is cancelled."""
        made: list[_Answer] = []

        def attempt() -> None:
            try:
                made.append(make())
            except (EditError, BadValue, FileError) as error:
                self._complain(_reasons(error))
            else:
                self.accept()

        self.buttons.accepted.connect(attempt)
        self._grow()
        self.exec()
        self.deleteLater()
        return made[0] if made else None

    def _complain(self, text: str) -> None:
        self.complaint.say(text)
        self._grow()

    def _grow(self) -> None:
        """Qt would stop at two thirds of the screen, and not allow for lines that wrap."""
        width = max(self.sizeHint().width(), self.minimumWidth(), self.width() if self.isVisible() else 0)
        self.resize(width, self.heightForWidth(width))

    def choice(self, label: str, items: Iterable[str], current: str | None = None) -> Callable[[], str]:
        box = self.add(label, QComboBox())
        box.addItems(list(items))
        box.setCurrentText(current or box.currentText())
        return box.currentText

    def text(self, label: str, value: str = "") -> Callable[[], str]:
        line = self.add(label, QLineEdit(value))
        return lambda: line.text().strip()

    def tick(self, label: str, value: bool = False) -> Callable[[], bool]:
        return self.add("", QCheckBox(menu_text(label), checked=value, accessibleName=label)).isChecked

    def number(
        self, label: str, value: int, least: int, most: int, *, zero: str = "", help: str = ""
    ) -> Callable[[], int]:
        return self.add(label, QSpinBox(minimum=least, maximum=most, value=value, specialValueText=zero), help).value

    def typed(self, label: str, kind: kinds.Kind, value: str, help: str = "") -> Callable[[], Any]:
        """Text that is read as a cell of this kind would be."""
        line = self.add(label, QLineEdit(value), help)

        def read() -> Any:
            try:
                return kind.read(line.text().strip(), local_notation())
            except BadValue as error:
                raise BadValue(f"{label}: {error}") from None

        return read

    def length(self, label: str, value: str) -> Callable[[], int]:
        """A bare number could be minutes or hours, so the unit is asked for."""

        def read(cell: object, notation: kinds.Notation) -> int:
            if numbers.stated_minutes(cell, notation.decimal_mark, days=True) is None:
                raise BadValue(f"Add a unit, such as {cell} min or {cell} h.")
            return int(kinds.WAIT.read(cell, notation))

        return self.typed(label, kinds.Kind(read), value, "Such as 45 min, 1h 30m, 2:15 or 2 d")

    def moment(self, label: str, problem: Problem, minute: int) -> Callable[[], int]:
        """A date and time, read as minutes from the plan's start."""
        start = problem.settings.start
        if start is None:
            return self.typed(label, kinds.MOMENT, as_typed(kinds.write_moment(minute, kinds.Notation())))

        def at(offset: int) -> QDateTime:
            when = start + timedelta(minutes=offset)
            # In UTC, which has no clock changes, as the hangar's wall clock here has none.
            return QDateTime(QDate(when.year, when.month, when.day), QTime(when.hour, when.minute), QTimeZone.utc())

        edit = self.add(label, _MomentEdit())
        edit.setTimeZone(QTimeZone.utc())
        edit.setDisplayFormat(f"{day_pattern()} HH:mm")
        edit.setDateTimeRange(at(-limits.MINUTES), at(limits.MINUTES))
        edit.setDateTime(at(minute))

        def paste(text: str) -> None:
            try:
                edit.setDateTime(at(kinds.MOMENT.read(text, replace(local_notation(), start=start))))
            except BadValue as error:
                self._complain(f"{label}: nothing was pasted. {error}")
            else:
                self.complaint.say("")

        edit.pasted.connect(paste)
        return lambda: at(0).secsTo(edit.dateTime()) // 60

    def task(self, label: str, tasks: Iterable[Task], current: str | None) -> Callable[[], str]:
        """One of these tasks, found by any part of its id or description, and read as its id."""
        ids = {" · ".join(filter(None, (t.id, t.aircraft, " ".join(t.description.split())[:60]))): t.id for t in tasks}
        box = self.add(label, DropDown(ids))
        box.setMinimumContentsLength(32)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setCurrentIndex(next((k for k, name in enumerate(ids.values()) if name == current), 0))
        if (completer := box.completer()) is not None:
            completer.setFilterMode(Qt.MatchFlag.MatchContains)

        def read() -> str:
            if (name := ids.get(box.currentText(), box.currentText().strip())) not in ids.values():
                raise EditError(f"{label}: choose a task from the list, or type its id.")
            return name

        return read
