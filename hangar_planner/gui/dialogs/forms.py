"""A short form whose OK button stays put until the answers make sense."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QSpinBox,
    QTableWidget,
    QWidget,
)

from hangar_planner.files import kinds, numbers
from hangar_planner.files.errors import BadValue, FileError
from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.editors import DropDown
from hangar_planner.gui.common.moment_edit import MomentEdit
from hangar_planner.gui.common.notation import end_cell, local_notation
from hangar_planner.gui.common.widgets import Label, column, menu_text
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import DAY, Problem, Task
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import clock, minutes_past_midnight, one_line

_Answer = TypeVar("_Answer")
_Widget = TypeVar("_Widget", bound=QWidget)
_MOST_REASONS = 4
_PLAIN_TIME = re.compile(r"\d{1,2}:\d\d(\s*[ap]m)?", re.IGNORECASE)


def _reasons(error: Exception) -> str:
    if not isinstance(error, FileError):
        return str(error)
    return "\n".join(f"{f.column}: {f.message}" if f.column else f.message for f in error.findings[:_MOST_REASONS])


def _reader(label: str, line: QLineEdit, kind: kinds.Kind, notation: kinds.Notation) -> Callable[[], Any]:
    def read() -> Any:
        try:
            return kind.read(line.text().strip(), notation)
        except BadValue as error:
            raise BadValue(f"{label}: {error}") from None

    return read


def moment_field(problem: Problem, minute: int, kind: kinds.Kind = kinds.MOMENT) -> QLineEdit:
    """A field that shows this moment as a cell of this kind is typed, with a calendar if the plan has dates."""
    if kind is kinds.END_MOMENT:
        shown = end_cell(minute, problem.settings)
    else:
        shown = kinds.write_moment(minute, kinds.Notation(problem.settings.start))
    return MomentEdit(shown) if isinstance(shown, date) else QLineEdit(shown)


def read_moment(label: str, line: QLineEdit, problem: Problem, kind: kinds.Kind = kinds.MOMENT) -> int:
    """In minutes from the plan's start. Raises BadValue with the label in front."""
    minute: int = _reader(label, line, kind, local_notation().typed_into(problem))()
    return minute


class Form(Dialog):
    """Each method adds a field and returns a function that reads it."""

    def __init__(self, parent: QWidget, title: str, about: str = "", verb: str = "OK") -> None:
        super().__init__(parent, title)
        self.setMinimumWidth(460)
        self.fields = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.complaint = Label(role="bad", wrap=True)
        self._effect: Label | None = None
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
        self.grow()
        self.exec()
        self.deleteLater()
        return made[0] if made else None

    def foretell(self, effect: Callable[[], str]) -> None:
        """Shows below the fields what they would do, and keeps that true as they change. Call it after the last."""
        label = self._effect = Label(bold=True, wrap=True)
        label.setAccessibleName("Effect")
        label.setMinimumHeight(2 * label.fontMetrics().lineSpacing() + 4)
        self.fields.addRow(label)

        def refresh() -> None:
            self.complaint.say("")
            try:
                label.say(effect(), "")
            except (EditError, BadValue) as error:
                label.say(str(error), "faint")
            if self.isVisible():
                self.grow()

        for line in self.findChildren(QLineEdit):  # also those within spin boxes and drop-downs
            line.textChanged.connect(refresh)
        for box in self.findChildren(QComboBox):
            box.currentIndexChanged.connect(refresh)
        for spinner in self.findChildren(QSpinBox):
            spinner.valueChanged.connect(refresh)
        for tick in self.findChildren(QCheckBox):
            tick.toggled.connect(refresh)
        for shown in self.findChildren(QListWidget):
            shown.currentRowChanged.connect(refresh)
        for table in self.findChildren(QTableWidget):
            table.itemSelectionChanged.connect(refresh)
        refresh()

    def _complain(self, text: str) -> None:
        """Goes to the field whose label the complaint begins with."""
        self.complaint.say(text)
        if self._effect is not None:
            self._effect.say("")  # it would only say the same
        for field in self.findChildren(QWidget):
            if field.accessibleName() and text.startswith(f"{field.accessibleName()}: "):
                field.setFocus(Qt.FocusReason.TabFocusReason)
                if isinstance(field, QLineEdit):
                    field.selectAll()
        self.grow()

    def grow(self) -> None:
        """Qt would stop at two thirds of the screen, and not allow for lines that wrap."""
        if (layout := self.layout()) is not None:
            layout.activate()  # or the fields would answer with their height for the text before
        width = max(self.sizeHint().width(), self.minimumWidth(), self.width() if self.isVisible() else 0)
        self.resize(width, self.heightForWidth(width))

    def choice(self, label: str, items: Iterable[str], current: str | None = None) -> Callable[[], str]:
        box = self.add(label, QComboBox())
        box.addItems(list(items))
        box.setCurrentText(current or box.currentText())
        return box.currentText

    def open_choice(self, label: str, items: Iterable[str], current: str) -> QListWidget:
        """A choice that takes one click, as its items lie side by side."""
        shown = self.add(label, QListWidget(spacing=2))
        shown.setFlow(QListWidget.Flow.LeftToRight)
        shown.setWrapping(True)
        shown.setResizeMode(QListWidget.ResizeMode.Adjust)
        shown.addItems(list(items))
        shown.setCurrentItem(shown.findItems(current, Qt.MatchFlag.MatchExactly)[0])
        lines = min(3, 1 + shown.count() // 6)
        shown.setFixedHeight(lines * (shown.sizeHintForRow(0) + 4) + 6)
        return shown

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
        return _reader(label, self.add(label, QLineEdit(value), help), kind, local_notation())

    def length(self, label: str, value: str, *, is_work: bool = False) -> Callable[[], int]:
        """A bare number could be minutes or hours, so the unit is asked for. So are the hours in a day of work."""
        examples = "45 min, 1h 30m or 2:15" if is_work else "45 min, 1h 30m, 2:15 or 2 d"

        def read(cell: object, notation: kinds.Notation) -> int:
            try:
                minutes = numbers.stated_minutes(cell, notation.decimal_mark, days=not is_work)
            except BadValue as error:
                if error.asks == numbers.HOURS_PER_DAY:
                    raise BadValue("A day of work can have any length. Give the hours, such as 8 h.") from None
                raise BadValue(f'"{cell}" is not a length of time. Write it like {examples}.') from None
            if minutes is None:
                raise BadValue(f"Add a unit, such as {cell} min or {cell} h.")
            return int(kinds.WAIT.read(cell, notation))

        return self.typed(label, kinds.Kind(read), value, f"Such as {examples}")

    def moment(self, label: str, problem: Problem, minute: int, kind: kinds.Kind = kinds.MOMENT) -> Callable[[], int]:
        """A date and time, read as a table's cell of this kind is, in minutes from the plan's start."""
        line = self.add(label, moment_field(problem, minute, kind))
        return lambda: read_moment(label, line, problem, kind)

    def moment_during(self, label: str, problem: Problem, minute: int, work: Sequence[Stretch]) -> Callable[[], int]:
        """As `moment`. A time of day is enough if the work is under way at that time on just one day."""
        line = self.add(label, moment_field(problem, minute))

        def read() -> int:
            if not _PLAIN_TIME.fullmatch(line.text().strip()):
                return read_moment(label, line, problem)
            time: int = _reader(label, line, kinds.TIME_OF_DAY, local_notation())()
            first = time - minutes_past_midnight(problem.settings)
            found = [at for start, end in work for at in range(start + (first - start) % DAY, end, DAY)]
            if not found:
                raise BadValue(f"{label}: nobody works on it at {clock(time)}.")
            if len(found) > 1:
                raise BadValue(f"{label}: it is under way at {clock(time)} on {len(found)} days. Add the day.")
            return found[0]

        return read

    def tick_when_changed(self, tick: str, field: str) -> None:
        """For a field that counts only with its box ticked, so that what is entered there is never dropped."""
        box = next(one for one in self.findChildren(QCheckBox) if one.accessibleName() == tick)
        line = next(one for one in self.findChildren(QLineEdit) if one.accessibleName() == field)
        line.textChanged.connect(lambda text: box.setChecked(bool(text.strip())))

    def task(self, label: str, tasks: Iterable[Task], current: str | None) -> Callable[[], str]:
        """One of these tasks, found by any part of its id or description, and read as its id."""
        ids = {" · ".join(filter(None, (t.id, t.aircraft, one_line(t.description)[:60]))): t.id for t in tasks}
        box = self.add(label, DropDown(ids))
        box.setMinimumContentsLength(32)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setCurrentIndex(next((k for k, name in enumerate(ids.values()) if name == current), 0))
        if (line := box.lineEdit()) is not None:  # the id comes first, and a long text would scroll it out of sight
            line.setCursorPosition(0)
            box.activated.connect(lambda: line.setCursorPosition(0))
        if (completer := box.completer()) is not None:
            completer.setFilterMode(Qt.MatchFlag.MatchContains)

        def read() -> str:
            typed = box.currentText().strip()
            if (name := ids.get(typed, typed)) in ids.values():
                return name
            matches = [name for text, name in ids.items() if typed and typed.casefold() in text.casefold()]
            if len(matches) != 1:
                raise EditError(f"{label}: choose a task from the list, or type its id.")
            return matches[0]

        return read
