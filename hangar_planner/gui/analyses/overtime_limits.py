"""The limits within which overtime is suggested."""

from __future__ import annotations

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QWidget

from hangar_planner.gui.common.widgets import Label, column, row
from hangar_planner.model.extra_shifts import STEP, OvertimeLimits
from hangar_planner.model.problem import HOUR


def _hours_box(name: str, minutes: int, most_hours: int) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=1, maximum=most_hours, singleStep=STEP / HOUR, suffix=" h", accessibleName=name)
    box.setValue(minutes / HOUR)
    return box


class OvertimeLimitsForm(QWidget):
    """One line, and a second for the limits that only named people have."""

    def __init__(self) -> None:
        super().__init__()
        usual = OvertimeLimits()
        self.beside_a_shift = _hours_box("Most overtime next to a shift", usual.beside_a_shift, 12)
        self.on_days_off = QCheckBox("and extra shifts on days off", checked=usual.on_days_off)
        self.longest_day = _hours_box("Longest working day", usual.longest_day, 24)
        self.least_rest = _hours_box("Least rest", usual.least_rest, 24)
        self.a_week = _hours_box("Most overtime in seven days", usual.a_week, 72)
        self.for_people = QWidget()
        self.for_people.setLayout(
            row(
                Label("A person works at most"),
                self.longest_day,
                Label("at a stretch, rests at least"),
                self.least_rest,
                Label("and does at most"),
                self.a_week,
                Label("of overtime in seven days"),
                None,
            )
        )
        first = row(
            Label("Overtime may be up to"), self.beside_a_shift, Label("next to a shift,"), self.on_days_off, None
        )
        self.setLayout(column(first, self.for_people))

    def limits(self) -> OvertimeLimits:
        return OvertimeLimits(
            beside_a_shift=round(self.beside_a_shift.value() * HOUR),
            on_days_off=self.on_days_off.isChecked(),
            longest_day=round(self.longest_day.value() * HOUR),
            least_rest=round(self.least_rest.value() * HOUR),
            a_week=round(self.a_week.value() * HOUR),
        )
