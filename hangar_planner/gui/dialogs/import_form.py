"""The import dialog's pages. Their answers are those of `--map` and `--set`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QTabWidget, QWidget

from hangar_planner.files import columns
from hangar_planner.files.columns import Column
from hangar_planner.files.reading import fields
from hangar_planner.files.reading.choices import OWN, TASKS, Choices
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.survey import Survey
from hangar_planner.files.sources.code_pages import ENCODINGS
from hangar_planner.gui.common.widgets import Label, row
from hangar_planner.gui.dialogs.import_fields import (
    ChoiceBox,
    SettingField,
    TickBox,
    form_on,
    samples_label,
    samples_text,
    scrolling,
    setting_field,
)
from hangar_planner.gui.dialogs.import_sheets import SheetsPage

UNIT, _CAN_SPLIT = "Duration unit", "Can split"
_MAIN = {
    "Aircraft": (columns.TASKS["Aircraft"],),
    "Group": (columns.TASKS["Group"],),
    "Task or card": (columns.TASKS["Task"],),
    "Description": (columns.TASKS["Description"],),
    "Time or work": fields.TIME_FIELDS,
}
"""The fields that each drop-down of the main page stands for. The last of them is the one that it chooses."""


class ImportForm(QTabWidget):
    changed = Signal()

    def __init__(self, choices: Choices) -> None:
        super().__init__(accessibleName="Import settings")
        self.setFixedWidth(480)
        self._choices = choices
        self._tasks: Located | None = None
        self._columns: dict[str, tuple[ChoiceBox, Label]] = {}
        self.settings: dict[str, SettingField] = {}
        self.sheets = SheetsPage(choices)
        self.sheets.changed.connect(self.changed)
        self.addTab(scrolling(self._main_page()), "Main")
        self.addTab(self.sheets, "Sheets and columns")
        self.addTab(scrolling(self._file_page()), "Reading the file")

    def show_only_sheets(self) -> None:
        """For a file that is not read for its tasks."""
        self.setCurrentWidget(self.sheets)
        for index in range(self.count()):
            self.setTabVisible(index, self.widget(index) is self.sheets)

    @property
    def first_field(self) -> QWidget:
        if self.currentWidget() is self.sheets:
            return self.sheets.sheet
        return self._columns["Aircraft"][0]

    def _main_page(self) -> QWidget:
        form = form_on(page := QWidget())
        form.addRow(Label("Which column holds what", bold=True))
        for label, meanings in _MAIN.items():
            box = ChoiceBox(f"Column for {label}", partial(self._choose_column, meanings))
            samples = samples_label()
            box.setToolTip(meanings[0].help)
            self._columns[label] = (box, samples)
            form.addRow(label, row(box, samples, grow=samples))
        self._setting(form, UNIT, "Choose…", label="Its unit")
        self._setting(form, "Sum rows", "Sum the rows of one card and group")
        self._setting(form, "Row order", "Take the rows' order as the sequence")
        form.addRow(Label("Where the file does not say", bold=True))
        self._setting(form, "Tasks at once", "1, or type a number or any")
        self._setting(form, "Crews", "1, or such as 4; Avionics: 2", label="Crews in a group")
        self._setting(form, "Max crews", "1, or up to so many", label="Crews on one task")
        self._setting(form, _CAN_SPLIT, "Can split: a task may stop, and change its crew size")
        self.settings[_CAN_SPLIT].hide()
        self._setting(form, "Shifts", "Always, or such as Mon-Fri 6-14")
        self._setting(form, "Start", "No dates, or such as 2027-03-01", label="Plan starts")
        return page

    def _file_page(self) -> QWidget:
        form = form_on(page := QWidget())
        found = "Find out from the file"
        for name in ("Header row", "Date order", "Decimal mark"):
            self._setting(form, name, found)
        self._setting(form, "Encoding", found, choices=ENCODINGS)
        for name in ("Hours per day", "Shift clock", "Joined groups", "Weekday numbers"):
            self._setting(form, name, "Ask if it is needed")
        self._setting(form, "Closed statuses", "The usual words, or also such as CL; Signed")
        self._setting(form, "Error cells are empty", "Take error cells as empty")
        return page

    def _setting(
        self, form: QFormLayout, name: str, text: str, *, label: str = "", choices: Mapping[str, str] | None = None
    ) -> None:
        field = self.settings[name] = setting_field(name, partial(self._choose_setting, name), text, choices)
        if isinstance(field, TickBox):
            form.addRow(field)
        else:
            form.addRow(label or name, field)

    def _header_of(self, meanings: tuple[Column, ...]) -> str:
        """The column that is chosen for one of these fields, or else the one that was found for it."""
        names = [meaning.name for meaning in meanings]
        chosen = [header for header, its in self._choices.columns.get(TASKS, {}).items() if its in names]
        tasks = self._tasks
        found = [tasks.headers[tasks.fields[one]] for one in meanings if one in tasks.fields] if tasks else []
        return next(iter(chosen + found), "")

    def _choose_column(self, meanings: tuple[Column, ...], header: str) -> None:
        previous = self._header_of(meanings)
        if previous and previous != header:
            is_named_so = any(meaning is columns.TASKS.find(previous) for meaning in meanings)
            self._choices.choose_column(TASKS, previous, OWN if is_named_so or not header else "")
        if header:
            self._choices.choose_column(TASKS, header, meanings[-1].name)
        self.changed.emit()

    def _choose_setting(self, name: str, value: str) -> None:
        if name == UNIT and (header := self._header_of(fields.TIME_FIELDS)):
            self._choices.choose_column(TASKS, header, fields.BARE_DURATION.name)
        self._choices.choose_setting(name, value)
        self.changed.emit()

    def show_answers(self, survey: Survey | None) -> None:
        """Shows the answers so far and, where there are none, what was found in the file."""
        for name, field in self.settings.items():
            field.show_answer(self._choices.settings.get(name, ""))
        if survey is None:
            return
        self.sheets.show_survey(survey)
        tasks = self._tasks = survey.tasks if survey.tasks.table is columns.TASKS else None
        self.settings[_CAN_SPLIT].setVisible(_CAN_SPLIT in self._choices.settings or _could_split(survey))
        numbers = {header: index for index, header in tasks.headers.items()} if tasks else {}
        for label, (box, samples) in self._columns.items():
            header = self._header_of(_MAIN[label])
            box.offer({"": "(none)"} | {title: title for title in numbers})
            box.show_answer(header)
            box.setEnabled(tasks is not None)
            samples.say(samples_text(tasks.samples(numbers[header])) if tasks and header in numbers else "")
        for unit, column in fields.TIME_BY_UNIT.items():
            if tasks and column in tasks.fields:
                self.settings[UNIT].show_answer(unit)
                break


def _could_split(survey: Survey) -> bool:
    """Whether there is work in man-hours, and the file does not say whether it may be split."""
    is_shared = any(
        survey.tasks.fields.get(work) in survey.tasks.filled for work in (fields.MAN_HOURS, fields.MAN_DAYS)
    )
    return is_shared and _CAN_SPLIT not in survey.settings_given
