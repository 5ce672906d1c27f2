"""The import dialog's questions, each with sample values and the field that answers it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from hangar_planner.files.errors import (
    COLUMN_NOT_USED,
    MISSING_COLUMN,
    SHEET_NOT_USED,
    UNUSED_COLUMN,
    UNUSED_SHEET,
    Remark,
)
from hangar_planner.files.reading.choices import OWN, TASKS, Choices
from hangar_planner.files.reading.fields import ABOUT_PEOPLE
from hangar_planner.files.reading.options import CODE_MEANINGS, PHASES, ROSTER_MONTH, as_list_entry
from hangar_planner.files.reading.survey import Survey
from hangar_planner.files.sources.code_pages import ENCODINGS
from hangar_planner.gui.common.widgets import Label, column, row
from hangar_planner.gui.dialogs.import_codes import CodeQuestions
from hangar_planner.gui.dialogs.import_fields import (
    ChoiceBox,
    SettingField,
    TextBox,
    samples_label,
    samples_text,
    scrolling,
    setting_field,
)

ON_THE_MAIN_PAGE = ("Duration unit", "Start")
_MOST_HEIGHT = 320
_FIELD_WIDTH = 210
_LIST_WIDTH = 520
_UNANSWERED = "Choose…"
_WORDING = {
    "Joined groups": {"split": "Split it into its groups", "keep": "It is one group"},
    "Shift clock": {"12 hours": "It ends in the afternoon", "24 hours": "It ends next morning"},
    "Weekday numbers": {"crews": "They are crews on duty", "ticks": "They only mark the days"},
    "Missing links": {"leave out": "Leave such links out"},
    "Encoding": ENCODINGS,
}
_HINTS = {
    PHASES: "In their order, such as Open up; Inspect; Close up",
    "Hours per day": "Hours, such as 8",
    "Closed statuses": "Closed ones, such as CL; N/A",
    "Error cells are empty": "Take them as empty",
}


def is_asked_here(remark: Remark) -> bool:
    """The main page has the fields for the rest."""
    is_main_column = remark.asks == MISSING_COLUMN and remark.is_about_tasks
    return remark.asks is not None and remark.asks not in ON_THE_MAIN_PAGE and not is_main_column


def _is_about_people(question: Remark) -> bool:
    """Such a sheet is asked about first, as the whole plan and other questions depend on it."""
    return question.asks == UNUSED_SHEET and any(table.name in question.choices for table in ABOUT_PEOPLE)


def _identity(question: Remark) -> tuple[object, ...]:
    """A setting is asked for once, however many cells need it."""
    if question.asks in (UNUSED_COLUMN, UNUSED_SHEET, MISSING_COLUMN):
        return question.asks, question.sheet, question.column
    if question.asks == ROSTER_MONTH:
        return question.asks, question.sheet
    return (question.asks,)


def _asked(question: Remark) -> str:
    """Without the words that it is not used, which its answer may make untrue."""
    message = question.message.removeprefix(COLUMN_NOT_USED).removeprefix(SHEET_NOT_USED)
    return str(replace(question, message=message))


class Questions(QWidget):
    """A question stays once it is answered, so that the answer can be seen and changed."""

    changed = Signal()

    def __init__(self, choices: Choices) -> None:
        super().__init__(accessibleName="Questions")
        self._choices = choices
        self._asked: dict[tuple[object, ...], tuple[QWidget, SettingField, Callable[[], str]]] = {}
        self._months: dict[str, str] = {}
        self._proposals: dict[str, str] = {}
        self._page = QWidget()
        self.codes = CodeQuestions(choices)
        self.codes.changed.connect(self.changed)
        self._list = column(self.codes, None, spacing=10)
        self._page.setLayout(self._list)
        self.setLayout(column(scrolling(self._page)))
        self.hide()

    @property
    def fields(self) -> list[QWidget]:
        fields: list[QWidget] = [field for block, field, _ in self._asked.values() if not block.isHidden()]
        return [*fields, *self.codes.boxes.values(), self.codes.rest_off] if self.codes.boxes else fields

    def first_open(self) -> SettingField | None:
        fields = (field for block, field, answer in self._asked.values() if not block.isHidden() and not answer())
        return next(fields, None) or self.codes.first_open()

    def ask(self, remarks: Sequence[Remark], survey: Survey | None) -> None:
        """Adds the new questions, and hides those that were left unanswered and no longer arise."""
        current: dict[tuple[object, ...], Remark] = {}
        self.codes.ask(question for question in remarks if question.asks == CODE_MEANINGS)
        for question in sorted(filter(is_asked_here, remarks), key=_is_about_people, reverse=True):
            if question.asks != CODE_MEANINGS:
                current.setdefault(_identity(question), question)
        for identity, question in current.items():
            if identity not in self._asked:
                self._add(identity, question, survey)
            self._asked[identity][0].findChildren(Label)[0].say(_asked(question))
        for identity, (block, field, answer) in self._asked.items():
            field.show_answer(answer())
            block.setHidden(identity not in current and not answer())
        self.setVisible(bool(self.fields))
        self.fit()

    def take_proposals(self) -> bool:
        """Fills in, once, the answers that the file suggests. True if there was any."""
        has_new_codes = self.codes.take_proposals()
        proposals = self._proposals
        self._proposals = {}
        for name, answer in proposals.items():
            self._choices.choose_setting(name, answer)
        return has_new_codes or bool(proposals)

    def fit(self) -> None:
        self.setFixedHeight(min(_MOST_HEIGHT, max(0, self._list.totalHeightForWidth(self.width() - 20))))

    def _add(self, identity: tuple[object, ...], question: Remark, survey: Survey | None) -> None:
        field, answer = self._field_for(question, survey)
        field.setFixedWidth(_LIST_WIDTH if question.asks == PHASES else _FIELD_WIDTH)
        samples = samples_label(question.samples)
        block = QWidget()
        block.setLayout(column(Label(_asked(question), wrap=True), row(field, samples, grow=samples), spacing=3))
        self._list.insertWidget(len(self._asked), block)
        self._asked[identity] = (block, field, answer)

    def _field_for(self, question: Remark, survey: Survey | None) -> tuple[SettingField, Callable[[], str]]:
        """The field that answers it, and a function that gives the answer so far."""
        choices = self._choices
        name = question.asks or ""
        sheet = TASKS if question.is_about_tasks else question.sheet or ""
        meanings = {"": _UNANSWERED} | {choice: f"Read it as {choice}" for choice in question.choices}
        meanings[OWN] = "My own: leave it"
        if name == UNUSED_COLUMN:
            header = question.header or ""
            answered = self._telling(partial(choices.choose_column, sheet, header))
            box = ChoiceBox(f"What is {header}", answered, meanings)
            return box, lambda: choices.columns.get(sheet, {}).get(header, "")
        if name == UNUSED_SHEET:
            answered = self._telling(partial(choices.choose_sheet, sheet))
            return ChoiceBox(f"What is {sheet}", answered, meanings), lambda: choices.sheets.get(sheet, "")
        if name == MISSING_COLUMN:
            assert survey is not None
            return self._column_field(sheet, question.choices[0], survey)
        if name == ROSTER_MONTH:
            return self._month_field(sheet)
        offered = _WORDING.get(name) or {choice: choice for choice in question.choices}
        if name == PHASES:  # its one choice is a proposal to type over
            offered = {}
            self._proposals[name] = question.choices[0]
        answered = self._telling(partial(choices.choose_setting, name))
        field = setting_field(name, answered, _HINTS.get(name, _UNANSWERED), offered)
        return field, lambda: choices.settings.get(name, "")

    def _month_field(self, sheet: str) -> tuple[SettingField, Callable[[], str]]:
        """One setting holds the months of all sheets."""

        def choose(month: str) -> None:
            self._months[sheet] = month
            months = (f"{as_list_entry(name)}: {text}" for name, text in self._months.items() if text)
            self._choices.choose_setting(ROSTER_MONTH, "; ".join(months))

        field = TextBox(f"Month of {sheet}", self._telling(choose), "Such as March 2027")
        return field, lambda: self._months.get(sheet, "")

    def _column_field(self, sheet: str, wanted: str, survey: Survey) -> tuple[SettingField, Callable[[], str]]:
        choices = self._choices
        at = next(at for at in survey.tables if at.sheet.name == sheet)
        whole_sheet = "\n"  # no header has a line break
        headers = {at.headers[i]: f"{at.headers[i]}:  {samples_text(at.samples(i))}" for i in sorted(at.filled)}

        def choose(header: str) -> None:
            if header == whole_sheet:
                choices.choose_sheet(sheet, OWN)
            elif header:
                if choices.sheets.get(sheet) == OWN:
                    choices.choose_sheet(sheet, at.table.name)
                choices.choose_column(sheet, header, wanted)

        def answer() -> str:
            if choices.sheets.get(sheet) == OWN:
                return whole_sheet
            return next((header for header, its in choices.columns.get(sheet, {}).items() if its == wanted), "")

        offered = {"": _UNANSWERED, **headers, whole_sheet: "The sheet is my own: leave it"}
        return ChoiceBox(f"Column for {sheet} {wanted}", self._telling(choose), offered), answer

    def _telling(self, choose: Callable[[str], None]) -> Callable[[str], None]:
        def answered(value: str) -> None:
            choose(value)
            self.changed.emit()

        return answered
