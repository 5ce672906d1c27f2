"""The import dialog's page on which any sheet, and any column of it, is given its meaning."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from hangar_planner.files.reading import fields
from hangar_planner.files.reading.choices import OWN, Choices, sheet_key
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.survey import Survey
from hangar_planner.gui.common.widgets import Label, column, row
from hangar_planner.gui.dialogs.import_fields import ChoiceBox, form_on, samples_label, scrolling

_UNUSED = {"": "Not used", OWN: "My own: leave it"}


def _choosable(at: Located) -> list[int]:
    """A roster's days are found by their headers."""
    return sorted(index for index in at.filled if at.continued.get(index) is not fields.DAY)


class SheetsPage(QWidget):
    changed = Signal()

    def __init__(self, choices: Choices) -> None:
        super().__init__()
        self._choices = choices
        self._survey: Survey | None = None
        self._listed: object = None
        self._boxes: dict[int, ChoiceBox] = {}
        self.sheet = ChoiceBox("Sheet to look at", lambda _: self._show_sheet())
        self.meaning = ChoiceBox("Read the sheet as", self._choose_sheet)
        self._area = scrolling(QWidget())
        top = QWidget()
        form = form_on(top)
        form.addRow("Sheet", self.sheet)
        form.addRow("Read it as", self.meaning)
        self.setLayout(column(top, self._area, spacing=0, grow=self._area))

    def show_survey(self, survey: Survey) -> None:
        self._survey = survey
        shown = self.sheet.currentData() or survey.tasks.sheet.name
        sheets = [*(at.sheet for at in survey.tables), *filter(None, [survey.moves]), *survey.unused]
        self.sheet.offer({name: name for name in sorted(sheet.name for sheet in sheets)})
        self.sheet.show_answer(shown)
        self._show_sheet()

    def _choose_sheet(self, meaning: str) -> None:
        assert self._survey is not None
        name = self.sheet.currentData()
        # A sheet that is read by its name would be read again if the answer were only taken back.
        self._choices.choose_sheet(name, meaning or (OWN if self._survey.table_of(name) else ""))
        self.changed.emit()

    def _choose_column(self, index: int, meaning: str) -> None:
        at = self._table()
        assert at is not None
        if not meaning and index in at.used:
            meaning = OWN
        self._choices.choose_column(sheet_key(at), at.headers[index], meaning)
        self.changed.emit()

    def _table(self) -> Located | None:
        """That of the sheet which is shown, if its columns can be chosen."""
        tables = self._survey.tables if self._survey else []
        name = self.sheet.currentData()
        return next((at for at in tables if at.sheet.name == name and at.table is not fields.MATRIX), None)

    def _show_sheet(self) -> None:
        if self._survey is None or not self.sheet.count():
            return
        name = self.sheet.currentData()
        survey = self._survey
        table = survey.table_of(name)
        tables = fields.TABLES if survey.plan is None else fields.ABOUT_PEOPLE
        self.meaning.offer(_UNUSED | {table.name: table.name for table in tables})
        unused = OWN if survey.options.is_own_sheet(name) else ""
        self.meaning.show_answer(table.name if table else unused)
        self.meaning.setEnabled(name != survey.tasks.sheet.name)
        at = self._table()
        listed = (name, at and at.table, at and {index: at.headers[index] for index in _choosable(at)})
        if listed != self._listed:  # otherwise the boxes stay, and one of them keeps the focus
            self._listed = listed
            self._list_columns(at)
        if at is not None:
            meanings = dict.fromkeys(at.own, OWN) | {index: field.name for index, field in at.used.items()}
            for index, box in self._boxes.items():
                box.show_answer(meanings.get(index, ""))

    def _list_columns(self, at: Located | None) -> None:
        page = QWidget()
        self._boxes = {}
        form = form_on(page)
        if at is None:
            form.addRow(Label("This sheet has no columns to choose.", "faint"))
        else:
            meanings = _UNUSED | {field.name: field.name for field in fields.fields_of(at.table).columns}
            for index in _choosable(at):
                header = at.headers[index]
                box = ChoiceBox(f"Read {header} as", partial(self._choose_column, index), meanings)
                title = Label(header, elide=True)
                samples = samples_label(at.samples(index))
                title.setFixedWidth(130)
                title.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
                form.addRow(row(title, box, samples, grow=samples))
                self._boxes[index] = box
        self._area.setWidget(page)
        previous: QWidget = self.meaning
        for box in self._boxes.values():
            QWidget.setTabOrder(previous, box)
            previous = box
