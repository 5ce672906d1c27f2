"""The toolbars' own controls: how long and with which search Solve works, and which scenario is shown."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolButton, QWidget

from hangar_planner.gui.common.widgets import row
from hangar_planner.gui.dialogs.search_form import short_name
from hangar_planner.gui.shell.context import Context
from hangar_planner.gui.state.solving import SearchChoice
from hangar_planner.model.wording import count

_TIME_LIMITS = {
    "for 1 s": 1.0,
    "for 3 s": 3.0,
    "for 10 s": 10.0,
    "for 30 s": 30.0,
    "for 2 min": 120.0,
    "for 10 min": 600.0,
}


def _limits_of(choice: SearchChoice) -> list[str]:
    """What holds the search back beside the time limit."""
    limits = []
    if choice.iterations:
        limits.append(count(choice.iterations, "iteration"))
    if choice.workers:
        limits.append(count(choice.workers, "core"))
    return limits


class SearchControls(QWidget):
    """Stands beside Solve. The search settings outlast the file, so any but the usual ones are always in sight."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._solving = context.solving
        self.time_limit = QComboBox(
            accessibleName="How long to search",
            toolTip="The longest that Solve searches. It stops sooner at a proven best plan.",
        )
        self.time_limit.addItems(list(_TIME_LIMITS))
        self.search = QToolButton(objectName="unusual", focusPolicy=Qt.FocusPolicy.TabFocus)
        self.setLayout(row(self.time_limit, self.search, spacing=4))
        self.time_limit.textActivated.connect(self._choose_time_limit)
        self.search.clicked.connect(lambda: context.planning.choose_search())
        self._solving.chosen.connect(self._refresh)
        self._refresh()

    def _choose_time_limit(self, text: str) -> None:
        self._solving.choose(replace(self._solving.choice, seconds=_TIME_LIMITS[text]))

    def _refresh(self) -> None:
        choice = self._solving.choice
        self.time_limit.setCurrentText(min(_TIME_LIMITS, key=lambda text: abs(_TIME_LIMITS[text] - choice.seconds)))
        limits = _limits_of(choice)
        self.search.setText(", ".join([f"with {short_name(choice.algorithm)}", *limits]))
        self.search.setToolTip("Solve does not use the usual search settings. Click to change them.")
        self.search.setVisible(choice.algorithm != "auto" or bool(limits))


class ScenarioBox(QComboBox):
    """Names the scenario that is shown, and switches to another."""

    def __init__(self, context: Context) -> None:
        super().__init__(accessibleName="Scenario", toolTip="The scenario that is shown.", minimumContentsLength=8)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMaximumWidth(280)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._document = context.document
        self.activated.connect(context.scenarios.switch)
        self._document.changed.connect(self._refresh)

    def _refresh(self) -> None:
        project = self._document.state.project
        if project is None:
            self.clear()
            return
        names = [scenario.name for scenario in project.scenarios]
        if len(names) > 1:
            names[project.baseline] += " (baseline)"
        if names != [self.itemText(k) for k in range(self.count())]:
            self.clear()
            self.addItems(names)
        self.setCurrentIndex(project.current)
