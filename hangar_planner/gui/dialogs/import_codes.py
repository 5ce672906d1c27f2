"""The import dialog's question about shift codes that the file does not explain, all in one block."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from hangar_planner.files import kinds
from hangar_planner.files.errors import BadValue, Remark
from hangar_planner.files.reading.choices import Choices
from hangar_planner.files.reading.fields import CODE_HOURS
from hangar_planner.files.reading.options import CODE_MEANINGS, IMPORT_SETTINGS, as_list_entry
from hangar_planner.gui.common.widgets import Label, button, column, row, tip
from hangar_planner.gui.dialogs.import_fields import TextBox
from hangar_planner.model.wording import listing

_ACROSS = 3
_OFF = "off"
_HOW_TO_ANSWER = "For each shift code, type its times, such as 6-14 or 22:00-06:30, or off."


class CodeQuestions(QWidget):
    """A field for each code's times. A code stays once it is answered, so that the answer can be changed."""

    changed = Signal()

    def __init__(self, choices: Choices) -> None:
        super().__init__(accessibleName="Unknown shift codes")
        self._choices = choices
        self.boxes: dict[str, TextBox] = {}
        self._labels: dict[str, Label] = {}
        self._grid = QGridLayout(horizontalSpacing=8, verticalSpacing=4)
        self.rest_off = button("The rest are days off", self._call_the_rest_off)
        self.rest_off.setAutoDefault(False)
        self._proposals: dict[str, str] = {}
        self.text = Label(_HOW_TO_ANSWER, wrap=True)
        self.setLayout(column(row(self.text, self.rest_off, grow=self.text), self._grid, spacing=6))
        self.hide()

    def first_open(self) -> TextBox | None:
        return next((box for box in self.boxes.values() if not _is_an_answer(box.text())), None)

    def ask(self, questions: Iterable[Remark]) -> None:
        for question in questions:
            if (code := as_list_entry(question.header or "")) not in self.boxes:
                self._add(code, question)
        for code, times in self._answers().items():
            if code in self.boxes and not self.boxes[code].text() and not self.boxes[code].hasFocus():
                self.boxes[code].show_answer(times or _OFF)
        self._show_state()
        self.setVisible(bool(self.boxes))

    def take_proposals(self) -> bool:
        """Fills in what the file suggests for codes that have no answer, once. True if there was any."""
        answers = {code: times or _OFF for code, times in self._answers().items()}
        proposed = {code: answer for code, answer in self._proposals.items() if code not in answers}
        self._proposals = {}
        if proposed:
            self._choose(answers | proposed)
            self.text.say(f"{_HOW_TO_ANSWER} Please check {listing(proposed)}, filled in from the file's own words.")
        return bool(proposed)

    def _choose(self, answers: dict[str, str]) -> None:
        self._choices.choose_setting(CODE_MEANINGS, "; ".join(f"{name}: {times}" for name, times in answers.items()))

    def _add(self, code: str, question: Remark) -> None:
        if question.choices:
            self._proposals[code] = question.choices[0]
        label = self._labels[code] = Label(code, bold=True, elide=True)
        label.setMinimumWidth(56)
        label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        box = self.boxes[code] = TextBox(f"Times of {code}", partial(self._answer, code), "Times, or off")
        box.setToolTip(tip(str(question)))
        line, place = divmod(len(self.boxes) - 1, _ACROSS)
        self._grid.addWidget(label, line, 2 * place)
        self._grid.addWidget(box, line, 2 * place + 1)
        self._grid.setColumnStretch(2 * place, 1)
        self._grid.setColumnStretch(2 * place + 1, 3)

    def _answers(self) -> dict[str, str]:
        """So far, including those that were remembered from an earlier file."""
        try:
            return dict(
                IMPORT_SETTINGS[CODE_MEANINGS].kind.read(
                    self._choices.settings.get(CODE_MEANINGS, ""), kinds.Notation()
                )
            )
        except BadValue:
            return {}

    def _answer(self, code: str, text: str) -> None:
        """What is only half typed counts as no answer yet."""
        answers = {other: times or _OFF for other, times in self._answers().items() if other != code}
        if _is_an_answer(text):
            answers[code] = text
        self._choose(answers)
        self._show_state()
        self.changed.emit()

    def _call_the_rest_off(self) -> None:
        for box in self.boxes.values():
            if not box.text().strip():
                box.setText(_OFF)

    def _show_state(self) -> None:
        for code, box in self.boxes.items():
            self._labels[code].say(code, "" if _is_an_answer(box.text()) else "bad")
        self.rest_off.setEnabled(any(not box.text().strip() for box in self.boxes.values()))


def _is_an_answer(text: str) -> bool:
    try:
        CODE_HOURS.kind.read(text, kinds.Notation())
    except BadValue:
        return False
    return True
