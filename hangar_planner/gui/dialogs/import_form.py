"""The import dialog's questions. Their answers are those of `--map` and `--set`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QFrame,
    QLineEdit,
    QScrollArea,
    QTabWidget,
    QWidget,
)

from hangar_planner.files import columns, kinds
from hangar_planner.files.cells import Book
from hangar_planner.files.errors import BadValue, FileError
from hangar_planner.files.reading.headers import TIME_COLUMNS, Located, suggestions
from hangar_planner.files.reading.importer import locate_tasks
from hangar_planner.files.reading.options import AIRCRAFT_FIELDS, BARE_DURATION, IMPORT_SETTINGS, Options
from hangar_planner.files.sources import load_book
from hangar_planner.files.sources.code_pages import ENCODINGS
from hangar_planner.gui.common.notation import as_typed, local_notation
from hangar_planner.gui.common.widgets import Label

_NONE, _TIME, UNIT = "(none)", "Time or work", "Duration unit"
_UNITS = dict(zip(IMPORT_SETTINGS[UNIT].kind.choices, TIME_COLUMNS, strict=True))
_MAIN = ("Aircraft", "Group", "Task", "Description")
_OF_ONE_FILE = ("Start", "Error cells are empty", "Header row", "Sheet")


@dataclass
class Answers:
    mapping: dict[str, str] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)

    def options(self) -> Options:
        return Options.parse(self.mapping, self.settings)


class ImportForm(QTabWidget):
    changed = Signal()

    def __init__(self, path: Path, book: Book | None) -> None:
        super().__init__(accessibleName="Import settings", minimumWidth=410)
        self._path = path
        self._books: dict[str | None, Book] = {None: book} if book else {}
        self._located: Located | None = None
        self._offered_for: dict[str, str] | None = None
        self.columns: dict[str, QComboBox] = {}
        self.settings: dict[str, QComboBox | QLineEdit | QCheckBox] = {}
        self.addTab(self._page(self._main_fields), "Main")
        self.addTab(self._page(self._more_columns), "More columns")
        self.addTab(self._page(self._file_fields), "Reading the file")
        self.offer_columns()

    def _announce(self) -> None:
        self.changed.emit()

    def _page(self, fill: Callable[[QFormLayout], None]) -> QScrollArea:
        page, area = QWidget(), QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        fill(QFormLayout(page, fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow))
        area.setWidget(page)
        return area

    def _column(self, form: QFormLayout, name: str, label: str = "", help: str = "") -> None:
        box = self.columns[name] = QComboBox(
            accessibleName=f"Column for {name}", toolTip=help, minimumContentsLength=14
        )
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.currentIndexChanged.connect(self._announce)
        form.addRow(label or name, box)

    def _setting(
        self, form: QFormLayout, name: str, label: str = "", *, empty: str = "", choices: dict[str, str] | None = None
    ) -> None:
        setting = IMPORT_SETTINGS.find(name) or columns.SETTINGS[name]
        widget: QComboBox | QLineEdit | QCheckBox
        if setting.kind is kinds.YES_NO:
            widget, label = QCheckBox(label), ""
            widget.toggled.connect(self._announce)
        elif choices := choices or {choice: choice for choice in setting.kind.choices}:
            widget = QComboBox()
            for value, text in ({"": empty} | choices).items():
                widget.addItem(text, value)
            widget.currentIndexChanged.connect(self._announce)
        else:
            widget = QLineEdit(placeholderText=empty)
            widget.textChanged.connect(self._announce)
        widget.setAccessibleName(name)
        widget.setToolTip(setting.help)
        self.settings[name] = widget
        form.addRow(widget) if isinstance(widget, QCheckBox) else form.addRow(label or name, widget)

    def _main_fields(self, form: QFormLayout) -> None:
        form.addRow(Label("Which column holds what", bold=True))
        for name in _MAIN:
            self._column(form, name, "Task or card" if name == "Task" else "", columns.TASKS[name].help)
        self._column(form, _TIME)
        self._setting(form, UNIT, "Its unit", empty="Choose…")
        self._setting(form, "Sum rows", "Sum the rows of one card and group")
        self._setting(form, "Row order", "Take the rows' order as the sequence")
        form.addRow(Label("Where the file does not say", bold=True))
        self._setting(form, "Tasks at once", "Tasks at once", empty="1, or type a number or any")
        self._setting(form, "Crews", "Crews in a group", empty="1, or such as 4; Avionics: 2")
        self._setting(form, "Max crews", "Crews on one task", empty="1, or up to so many")
        self._setting(form, "Shifts", empty="Always, or such as Mon-Fri 6-14")
        self._setting(form, "Start", "Plan starts", empty="No dates, or such as 2027-03-01")

    def _more_columns(self, form: QFormLayout) -> None:
        for one in columns.TASKS.columns:
            if one.name not in _MAIN and one not in TIME_COLUMNS:
                self._column(form, one.name, help=one.help)
        form.addRow(Label("About the aircraft, on each of its rows", bold=True))
        for one in AIRCRAFT_FIELDS:
            self._column(form, one.name, help=one.help)

    def _file_fields(self, form: QFormLayout) -> None:
        found = "Find out from the file"
        book = self._books.get(None)
        self._setting(
            form, "Sheet", empty=found, choices={sheet.name: sheet.name for sheet in book.sheets} if book else None
        )
        for name in ("Header row", "Date order", "Decimal mark"):
            self._setting(form, name, empty=found)
        self._setting(form, "Encoding", empty=found, choices=ENCODINGS)
        self._setting(form, "Error cells are empty", "Take error cells as empty")

    def _value(self, name: str) -> str:
        widget = self.settings[name]
        if isinstance(widget, QCheckBox):
            return "yes" * widget.isChecked()
        return str(widget.currentData()) if isinstance(widget, QComboBox) else widget.text().strip()

    def _set(self, name: str, value: str) -> None:
        widget = self.settings[name]
        if isinstance(widget, QCheckBox):
            widget.setChecked(bool(value))
        elif isinstance(widget, QComboBox):
            widget.setCurrentIndex(max(0, widget.findData(value)))
        else:
            widget.setText(value)

    def _where(self) -> dict[str, str]:
        return {name: value for name in ("Sheet", "Header row", "Encoding") if (value := self._value(name))}

    def offer_columns(self) -> None:
        """Lists the headers, and fills in what the reader matches and what is likely, once for each table."""
        if self._offered_for == self._where():
            return
        self._offered_for = self._where()
        try:
            options = Options.parse({}, self._offered_for)
            located, is_matrix = locate_tasks(self.book(options.encoding), options)
        except FileError:  # the preview says why
            return
        self._located = None if is_matrix else located
        fields = {} if is_matrix else suggestions(located) | located.fields
        chosen = {column.name: index for column, index in fields.items()}
        timed = [column for column in (*TIME_COLUMNS, BARE_DURATION) if column in fields]
        if timed:
            chosen[_TIME] = fields[timed[0]]
            self._set(UNIT, next((unit for unit, column in _UNITS.items() if column is timed[0]), ""))
        for name, box in self.columns.items():
            box.clear()
            box.addItems([_NONE, *located.headers.values()])
            box.setCurrentText(located.headers.get(chosen.get(name, 0), _NONE))
            box.setEnabled(not is_matrix)
        keys = [chosen.get(name) for name in ("Aircraft", "Group", "Task")]
        cards = [
            tuple(cells.get(index or 0) for index in keys) for n, cells in located.sheet.rows.items() if n > located.row
        ]
        if keys[2] and len(set(cards)) < 0.9 * len(cards):  # bookings, of real checks on which many work at once
            self._set("Sum rows", "yes")
            self._set("Tasks at once", "any")

    def restore(self, remembered: dict[str, dict[str, str]]) -> None:
        for name, header in remembered.get("columns", {}).items():
            if name in self.columns:
                self.columns[name].setCurrentText(header)
        for name, value in remembered.get("settings", {}).items():
            if name in self.settings:
                self._set(name, value)

    def book(self, encoding: str | None) -> Book:
        if encoding not in self._books:
            self._books[encoding] = load_book(self._path, encoding)
        return self._books[encoding]

    def answers(self) -> Answers:
        """Only what differs from the reader's own matching, so that a file in our layout keeps its strict checks."""
        answers = Answers(settings={name: value for name in self.settings if (value := self._value(name))})
        if start := answers.settings.get("Start"):
            # Typed here, so in the user's date order and not the file's. The preview reports what is no date.
            with suppress(BadValue):
                answers.settings["Start"] = as_typed(kinds.START.read(start, local_notation()))
        if self._located is not None:
            matched = {column.name: self._located.headers[index] for column, index in self._located.fields.items()}
            chosen = {
                name: "" if box.currentText() == _NONE else box.currentText() for name, box in self.columns.items()
            }
            unit = _UNITS.get(self._value(UNIT), BARE_DURATION).name
            if matched.get(unit, "") != (header := chosen.pop(_TIME)):
                chosen |= {column.name: "" for column in TIME_COLUMNS} | {unit: header}
            answers.mapping = {name: header for name, header in chosen.items() if header != matched.get(name, "")}
        return answers

    def to_remember(self) -> dict[str, dict[str, str]]:
        """What would hold for the next file of this kind."""
        return {
            "columns": {name: box.currentText() for name, box in self.columns.items()},
            "settings": {name: self._value(name) for name in self.settings if name not in _OF_ONE_FILE},
        }
