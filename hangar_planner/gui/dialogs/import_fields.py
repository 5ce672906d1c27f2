"""The fields of which the import dialog is made. Each shows an answer, and tells when the planner changes it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QFrame, QLineEdit, QScrollArea, QWidget

from hangar_planner.files import columns, kinds
from hangar_planner.files.reading.options import IMPORT_SETTINGS
from hangar_planner.gui.common.widgets import Label

Answered = Callable[[str], object]


class ChoiceBox(QComboBox):
    """A drop-down of answers, each with the text that stands for it."""

    def __init__(self, name: str, answered: Answered, choices: Mapping[str, str] | None = None) -> None:
        super().__init__(accessibleName=name, minimumContentsLength=13, maxVisibleItems=18)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._choices: dict[str, str] = {}
        self.offer(choices or {})
        self.currentIndexChanged.connect(lambda _: answered(self.currentData() or ""))

    def offer(self, choices: Mapping[str, str]) -> None:
        if list(choices.items()) == list(self._choices.items()):
            return
        self._choices = dict(choices)
        with QSignalBlocker(self):
            self.clear()
            for value, text in choices.items():
                self.addItem(text, value)
        self.view().setMinimumWidth(min(420, self.view().sizeHintForColumn(0) + 30))

    def show_answer(self, value: str) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(max(0, self.findData(value)))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a list of these must not change the answers."""
        event.ignore()


class TickBox(QCheckBox):
    def __init__(self, name: str, answered: Answered, text: str) -> None:
        super().__init__(text, accessibleName=name)
        self.toggled.connect(lambda is_ticked: answered("yes" if is_ticked else ""))

    def show_answer(self, value: str) -> None:
        with QSignalBlocker(self):
            self.setChecked(bool(value))


class TextBox(QLineEdit):
    def __init__(self, name: str, answered: Answered, hint: str) -> None:
        super().__init__(accessibleName=name, placeholderText=hint)
        self.textChanged.connect(lambda text: answered(text.strip()))

    def show_answer(self, value: str) -> None:
        if self.text().strip() != value:
            with QSignalBlocker(self):
                self.setText(value)


class NameBox(QComboBox):
    """Takes any name, and offers those that are known."""

    def __init__(self, name: str, answered: Answered, known: Iterable[str]) -> None:
        super().__init__(accessibleName=name, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.addItems(list(known))
        self.setCompleter(None)  # type: ignore[arg-type]  # or a new name could not be the beginning of a known one
        self.currentTextChanged.connect(lambda text: answered(text.strip()))

    def show_answer(self, value: str) -> None:
        if self.currentText().strip() != value:
            with QSignalBlocker(self):
                self.setCurrentText(value)


SettingField = ChoiceBox | TickBox | TextBox | NameBox


def setting_field(name: str, answered: Answered, text: str, choices: Mapping[str, str] | None = None) -> SettingField:
    """The field for a setting. `text` is a tick's label, or else what stands in the field while it is unanswered."""
    setting = IMPORT_SETTINGS.find(name) or columns.SETTINGS[name]
    choices = choices or {choice: choice for choice in setting.kind.choices}
    field: SettingField
    if setting.kind is kinds.YES_NO:
        field = TickBox(name, answered, text)
    elif choices:
        field = ChoiceBox(name, answered, {"": text, **choices})
    else:
        field = TextBox(name, answered, text)
    field.setToolTip(setting.help)
    return field


def samples_text(samples: Iterable[str]) -> str:
    return "  ·  ".join(samples)


def samples_label(samples: Iterable[str] = ()) -> Label:
    label = Label(samples_text(samples), "faint", elide=True)
    label.setMinimumWidth(120)
    return label


def scrolling(page: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame, focusPolicy=Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(page)
    return area


def form_on(page: QWidget) -> QFormLayout:
    return QFormLayout(page, fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
