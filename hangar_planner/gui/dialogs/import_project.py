"""The import dialog for a plan of Microsoft Project's. Its answers are those of `--set`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from hangar_planner.files.cells import Book
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.numbers import HOURS_PER_DAY
from hangar_planner.files.reading import Imported, options, translated
from hangar_planner.files.reading.choices import Choices
from hangar_planner.files.reading.options import (
    AIRCRAFT_FROM,
    AIRCRAFT_NAME,
    FIRST_ID,
    MANUAL_TASKS,
    PHASES_FROM,
    RESOURCES_AS,
)
from hangar_planner.files.reading.project.grouping import NONE, Grouping
from hangar_planner.files.reading.project.reader import translation_of
from hangar_planner.files.reading.project.sheet_shifts import shifts_text
from hangar_planner.files.reading.project.translation import Translation
from hangar_planner.files.reading.report import Report
from hangar_planner.files.sources.project_xml import ProjectXml
from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.notation import as_typed
from hangar_planner.gui.common.widgets import Label
from hangar_planner.gui.dialogs.import_fields import (
    ChoiceBox,
    NameBox,
    SettingField,
    TextBox,
    form_on,
    samples_label,
    samples_text,
    scrolling,
    setting_field,
)
from hangar_planner.gui.dialogs.import_preview import Preview, project_preview
from hangar_planner.gui.dialogs.import_reading import ReadingDialog
from hangar_planner.model.problem import Problem

_MEMORY = "import answers/project sheets"
_REMEMBERED = (HOURS_PER_DAY, "Shifts")
"""They are the hangar's own, and no sheet holds them."""
_UNDER_TIME = (HOURS_PER_DAY, "Shifts", MANUAL_TASKS, FIRST_ID, "Start", "Now")
_RESOURCES = {
    options.PEOPLE: "People: Solve may swap those of one Group",
    options.PINNED_PEOPLE: "People who keep their tasks",
}
_MANUAL = {options.FREE: "Solve may move them freely", options.PINNED: "They stay where they are"}


class _Reading(NamedTuple):
    translation: Translation | None
    imported: Imported | None
    remarks: Sequence[Remark]
    preview: Preview | None = None


class ProjectDialog(ReadingDialog[_Reading]):
    """It shows only the choices that matter for this file. `settings` has their fields.

    With an `open_plan`, the result is that with the rows added.
    """

    def __init__(
        self,
        parent: QWidget,
        path: Path,
        book: Book | None,
        *,
        is_pasted: bool = False,
        open_plan: Problem | None = None,
    ) -> None:
        super().__init__(parent, path, book, "tasks")
        self._open_plan = open_plan
        self.setWindowTitle(
            "Paste rows from Microsoft Project" if is_pasted else f"Import {path.name} from Microsoft Project"
        )
        self.settings: dict[str, SettingField] = {}
        self._samples = {AIRCRAFT_FROM: samples_label(), PHASES_FROM: samples_label()}
        self._form = form_on(page := QWidget())
        self._time_heading = Label("Time", bold=True)
        self._add_fields()
        self.notes.setMaximumHeight(270)
        if book is not None and not isinstance(book, ProjectXml):
            remembered = preferences.recall(_MEMORY, {})
            self._choices.settings |= {name: str(remembered[name]) for name in _REMEMBERED if remembered.get(name)}
            text = "Paste as plain cells" if is_pasted else "Read as an ordinary table…"
            self.other_button = self._buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
            self.other_button.setAutoDefault(False)
            self.other_button.clicked.connect(lambda: self._hand_over(book))
        form = scrolling(page)
        form.setFixedWidth(440)
        self._begin(form, self.settings[AIRCRAFT_FROM], self.settings["Now"])

    def _add_fields(self) -> None:
        form = self._form
        form.addRow(Label("The outline", bold=True))
        self._add(AIRCRAFT_FROM, "Aircraft", "", {NONE: ""})
        self._add_aircraft_name()
        self._add(PHASES_FROM, "Phases", "", {NONE: ""})
        form.addRow(Label("Who does the work", bold=True))
        self._add(RESOURCES_AS, "Resources are", "Groups of alike crews", _RESOURCES)
        self._add("Crews", "Crews in a group", "Such as 4; Avionics: 2")
        self._add("Max crews", "Crews on one task", "As in the file, or up to so many")
        form.addRow(self._time_heading)
        self._add(HOURS_PER_DAY, HOURS_PER_DAY, "8")
        self._add("Shifts", "Shifts", "")
        self._add(MANUAL_TASKS, "Manual tasks", "They start no earlier than in the file", _MANUAL)
        self._add(FIRST_ID, "ID of the first row", "")
        self._add("Start", "Plan starts", "No dates, or such as 2027-03-01")
        self._add("Now", "Now, for progress", "")
        for name in (AIRCRAFT_NAME, MANUAL_TASKS, FIRST_ID, "Start", "Now"):
            form.setRowVisible(self.settings[name], False)

    def _add_aircraft_name(self) -> None:
        plan = self._open_plan
        if plan is None or not plan.aircraft:
            self._add(AIRCRAFT_NAME, "Aircraft's name", "Type it here, such as OK-ABC")
            return
        box = NameBox(AIRCRAFT_NAME, partial(self._choose, AIRCRAFT_NAME), plan.aircraft_by_name)
        self.settings[AIRCRAFT_NAME] = box
        self._form.addRow("Aircraft's name", box)

    def _add(self, name: str, label: str, hint: str, choices: Mapping[str, str] | None = None) -> None:
        self.settings[name] = setting_field(name, partial(self._choose, name), hint, choices)
        self._form.addRow(label, self.settings[name])
        if name in self._samples:
            self._form.addRow("", self._samples[name])

    def _choose(self, name: str, answer: str) -> None:
        self._choices.choose_setting(name, answer)
        if name == AIRCRAFT_NAME:  # or a name could change which level is likely
            self._choices.choose_setting(AIRCRAFT_FROM, self._box(AIRCRAFT_FROM).currentData())
        self._changed()

    def _box(self, name: str) -> ChoiceBox:
        box = self.settings[name]
        assert isinstance(box, ChoiceBox)
        return box

    def _hint(self, name: str, text: str) -> None:
        box = self.settings[name]
        assert isinstance(box, TextBox)
        box.setPlaceholderText(text)

    def _reading(self, choices: Choices) -> _Reading:
        translation = None
        try:
            answers = choices.options()
            book = self._book_in(answers.encoding)
            report = Report(book.notes)
            translation = translation_of(book, answers, report, self._open_plan)
            imported = translated(translation, report)
        except FileError as error:
            return _Reading(translation, None, error.findings)
        return _Reading(translation, imported, imported.warnings, project_preview(imported, self._open_plan))

    def _show_reading(self, reading: _Reading) -> None:
        for name, field in self.settings.items():
            if name not in self._samples and not isinstance(field, NameBox):
                field.show_answer(self._choices.settings.get(name, ""))
        if reading.translation is not None:
            self._show_grouping(reading.translation.grouping)
            self._show_what_matters(reading.translation)
        if reading.imported is None:
            for name in self.settings.keys() & {remark.asks for remark in reading.remarks}:
                self._form.setRowVisible(self.settings[name], True)
        has_times = any(self._form.isRowVisible(self.settings[name]) for name in _UNDER_TIME)
        self._form.setRowVisible(self._time_heading, has_times)
        questions = [remark for remark in reading.remarks if remark.asks and remark.asks not in self.settings]
        self.questions.ask(questions, None)
        notes = [remark for remark in reading.remarks if remark not in questions]
        preview = reading.preview or Preview(str(notes[0]) if notes else "Please answer below.", [], [])
        if self._is_untouched and any(remark.asks == AIRCRAFT_NAME for remark in notes):
            self.settings[AIRCRAFT_NAME].setFocus()
        self._show_outcome(reading.imported, notes, preview)

    def _show_grouping(self, grouping: Grouping) -> None:
        sources = {
            source: f"The summaries at {source}" if source in grouping.levels else f"The column {source}"
            for source in grouping.sources
        }
        for name, chosen, without in (
            (AIRCRAFT_FROM, grouping.aircraft_from, "It is all one aircraft"),
            (PHASES_FROM, grouping.phases_from, "None: only the links set the order"),
        ):
            self._box(name).offer({NONE: without} | sources)
            self._box(name).show_answer(chosen)
            self._samples[name].say(samples_text(grouping.sources.get(chosen, ())))
            self._form.setRowVisible(self._samples[name], chosen != NONE)
        self._form.setRowVisible(self.settings[AIRCRAFT_NAME], bool(grouping.other_aircraft))
        if isinstance(box := self.settings[AIRCRAFT_NAME], NameBox) and self._is_untouched:
            box.show_answer(grouping.other_aircraft)
        label = self._form.labelForField(self.settings[AIRCRAFT_NAME])
        label.setProperty("text", "Aircraft's name" if grouping.aircraft_from == NONE else "The rest is on")

    def _show_what_matters(self, translation: Translation) -> None:
        plan = translation.plan
        matters = {
            HOURS_PER_DAY: plan.sheet is not None,
            "Shifts": plan.calendar is None and self._open_plan is None,
            MANUAL_TASKS: any(task.is_manual for task in plan.tasks),
            FIRST_ID: not plan.has_ids,
            "Start": self._open_plan is None and plan.start is None and not any(task.start for task in plan.tasks),
            "Now": any(task.percent_complete or task.actual_start for task in plan.tasks),
        }
        for name, is_shown in matters.items():
            self._form.setRowVisible(self.settings[name], is_shown)
        if plan.calendar is None:
            self._hint("Shifts", shifts_text(translation.likely_shifts))
        self._hint(FIRST_ID, plan.tasks[0].id)
        self._hint("Now", as_typed(plan.status_date) if plan.status_date else "As planned, or such as 2027-03-08 06:00")

    def _remember(self) -> None:
        if not any(isinstance(book, ProjectXml) for book in self._books.values()):
            preferences.remember(_MEMORY, {name: self._choices.settings.get(name, "") for name in _REMEMBERED})
