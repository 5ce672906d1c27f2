"""The two plots of one aircraft: its hours over time, and its forecast release over the issues."""

from __future__ import annotations

from collections.abc import Mapping

import pyqtgraph as pg

from hangar_planner.analysis.hours import Curve, Hours
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.plots import Plot, pen
from hangar_planner.model.measures import Visit
from hangar_planner.model.problem import HOUR, Settings

_SPENT_COLOUR = "#D55E00"
_HEADROOM = 1.08
"""Keeps the curves below the label of Now."""
_MOST_TICKS = 10
_LEAST_MARGIN = 2 * HOUR


def named_curves(hours: Hours) -> dict[str, Curve]:
    """Those that have anything to show."""
    curves = {
        f"Planned in revision {hours.revision}": hours.issued,
        "Earned": hours.earned,
        "Planned from now": hours.planned,
        "Spent": hours.spent,
    }
    return {name: curve for name, curve in curves.items() if curve is not None and len(curve.minutes)}


class HoursPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Man-hours over time", time_on="bottom")
        self._legend = self.addLegend(offset=(-12, -8), verSpacing=-4)
        self.time_axis.setHeight(2 * self.fontMetrics().height() + 12)  # a time over its date

    def show_hours(self, hours: Hours, settings: Settings) -> None:
        colours = theme.current.colours
        self.clear()
        self._legend.setLabelTextColor(colours.ink)
        self._legend.setBrush(colours.surface)
        self.time_axis.settings = settings
        self.titles(left="Man-hours")
        curves = named_curves(hours)
        for name, curve in curves.items():
            if curve is hours.issued:
                line = pen(colours.disabled, 4)
            elif curve is hours.spent:
                line = pen(_SPENT_COLOUR, 1.5)
            else:
                line = pen(colours.accent, 2.5, dashed=curve is hours.planned)
            self.plot(curve.minutes, curve.hours, pen=line, name=name, antialias=True)
        first = min(curve.minutes[0] for curve in curves.values())
        last = max(curve.minutes[-1] for curve in curves.values())
        if settings.now is not None and first <= settings.now <= last:
            self.mark(settings.now, "Now", colours.faint, 0.97)
        most = max(curve.total for curve in curves.values())
        self.setRange(xRange=(first, max(last, first + HOUR)), yRange=(0, max(most, 1) * _HEADROOM), padding=0.04)


class ReleasePlot(Plot):
    def __init__(self) -> None:
        super().__init__("Forecast release at each issue", time_on="left")

    def show_releases(self, releases: Mapping[int, int], visit: Visit, settings: Settings) -> None:
        """`releases` are by revision, and `visit` is from the plan as it is now."""
        colours = theme.current.colours
        self.clear()
        self.time_axis.settings = settings
        self.titles("Forecast release, by revision")
        ends = [*releases.values(), visit.end]
        labels = [*map(str, releases), "Now"]
        dots = {"symbol": "o", "symbolSize": 8, "symbolBrush": colours.accent, "symbolPen": None}
        self.plot(ends, pen=pen(colours.accent, 2), antialias=True, **dots)
        every = -(-len(labels) // _MOST_TICKS)
        self.getAxis("bottom").setTicks([list(enumerate(labels))[::-every]])
        if visit.due is not None:
            words = {"position": 0.08, "color": colours.bad, "fill": colours.surface}
            line = pen(colours.bad, 1.5, dashed=True)
            self.addItem(pg.InfiniteLine(visit.due, angle=0, pen=line, label="Due", labelOpts=words))
            ends = [*ends, visit.due]
        margin = max(_LEAST_MARGIN, (max(ends) - min(ends)) // 8)
        self.setRange(xRange=(-0.5, len(labels) - 0.5), yRange=(min(ends) - margin, max(ends) + margin), padding=0)
