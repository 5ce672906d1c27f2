"""One look for every plot."""

from __future__ import annotations

import html
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt

from hangar_planner.gui.common import theme
from hangar_planner.model.problem import DAY, HOUR, Settings
from hangar_planner.model.wording import day, minutes_past_midnight, moment, span

_STEPS = (
    1,
    2,
    5,
    10,
    15,
    30,
    HOUR,
    2 * HOUR,
    3 * HOUR,
    6 * HOUR,
    12 * HOUR,
    *(n * DAY for n in (1, 2, 4, 7, 14, 28, 91, 182, 364, 3640)),
)


class TimeAxis(pg.AxisItem):  # type: ignore[misc]
    """Minutes as lengths of time or, given settings, as moments."""

    settings: Settings | None = None

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        step = next((step for step in _STEPS if step * size >= self._room(step) * abs(high - low)), _STEPS[-1])
        return [(step, -minutes_past_midnight(self.settings) if self.settings else 0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.settings is None:
            return [span(round(value)) for value in values]
        days = [day(self.settings, round(value)) for value in values]
        if spacing >= DAY:
            return days
        moments = [moment(self.settings, round(value)) for value in values]
        if self.orientation == "left":
            return moments
        return [f"{text.removeprefix(f'{date} ')}\n{date}" for text, date in zip(moments, days, strict=True)]

    def _room(self, step: int) -> int:
        """The pixels that a label needs."""
        if self.orientation == "left":
            return 44 if self.settings else 22
        return 80 if self.settings else 100


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """Follows the theme and takes no mouse. `time_on` names the side, if any, whose values are minutes."""

    def __init__(self, name: str, time_on: str | None = None) -> None:
        self.time_axis = TimeAxis(time_on or "left")
        super().__init__(axisItems={time_on: self.time_axis} if time_on else None, enableMenu=False)
        self.setAccessibleName(name)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setAntialiasing(True)
        self.getPlotItem().setContentsMargins(6, 8, 14, 4)
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
        self.hide_axes()
        self.restyle()
        theme.current.changed.connect(self.restyle)

    def restyle(self) -> None:
        colours = theme.current.colours
        self.setBackground(colours.surface)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(colours.line)
            self.getAxis(side).setTextPen(colours.faint)

    def hide_axes(self) -> None:
        """While there is nothing to show."""
        for side in ("left", "bottom"):
            self.hideAxis(side)

    def titles(self, bottom: str = "", left: str = "") -> None:
        """Shows the axes, with these titles."""
        for side, text in (("bottom", bottom), ("left", left)):
            self.showAxis(side)
            self.setLabel(side, html.escape(text), color=theme.current.colours.faint)
            self.getAxis(side).showLabel(bool(text))

    def rows(self, labels: Sequence[str], widest: int = 330) -> None:
        """Names down the side, the first on top. They are cut short at `widest` pixels."""
        self.invertY(True)
        labels = [self.fontMetrics().elidedText(label, Qt.TextElideMode.ElideRight, widest) for label in labels]
        self.getAxis("left").setTicks([list(enumerate(labels))])
        self.getAxis("left").setWidth(14 + max(map(self.fontMetrics().horizontalAdvance, labels), default=0))
        self.setYRange(-0.6, len(labels) - 0.4, padding=0)

    def mark(self, x: float, label: str, colour: str, height: float) -> None:
        options = {"position": height, "color": colour, "fill": theme.current.colours.surface}
        self.addItem(pg.InfiniteLine(x, pen=pen(colour, 1.5, dashed=True), label=label, labelOpts=options))


def pen(colour: str, width: float = 1, *, dashed: bool = False) -> Any:
    return pg.mkPen(colour, width=width, dash=[5, 4] if dashed else None)
