"""The solver's convergence, live, beside earlier runs."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem, QWidget

from hangar_planner.gui.common import theme
from hangar_planner.gui.common.plots import Plot, pen
from hangar_planner.gui.common.widgets import Label, button, column, row
from hangar_planner.gui.dialogs.search_form import short_name
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.solving import Run, Solving
from hangar_planner.model import palette
from hangar_planner.model.problem import Objective
from hangar_planner.model.wording import span
from hangar_planner.planning import Progress


class _Measure(NamedTuple):
    """The fields of a Progress for the best plan, the bound and the population's mean."""

    best: str
    bound: str = ""
    mean: str = ""


_FINISH, _LATENESS, _GROUND_TIME = "Time to finish", "Lateness, times priority", "Ground time"
_MEASURES = {
    _FINISH: _Measure("makespan", "lower_bound", "mean_makespan"),
    _LATENESS: _Measure("lateness", "lateness_bound", "mean_lateness"),
    _GROUND_TIME: _Measure("ground_time"),
}
_LEAST_SECONDS, _LEAST_MINUTES = 1, 10
"""The shortest axes. A search that is over at once gives a single point, which has no range of its own."""
_NOTHING_YET = "Once Solve has its first plan, you can watch it improve here."
_MOST_RUNS, _MOST_POINTS = 8, 1_000


@dataclass
class Trace:
    """The figures that one run reported."""

    name: str
    colour: str
    objective: Objective
    points: list[dict[str, Any]] = field(default_factory=list)

    def series(self, key: str) -> tuple[list[float], list[float]]:
        """The seconds and the values of one figure."""
        known = [point for point in self.points if point.get(key) is not None and (point[key] or key != "lower_bound")]
        # Of a level stretch, its two ends are enough.
        turns = [
            point
            for k, point in enumerate(known)
            if k in (0, len(known) - 1) or not known[k - 1][key] == point[key] == known[k + 1][key]
        ]
        return [point["seconds"] for point in turns], [point[key] for point in turns]

    @property
    def ranked_by(self) -> str:
        """The measure by which the best plan was chosen. In any other, a worse plan may do better."""
        if any(point["lateness"] or point["mean_lateness"] for point in self.points):
            return _LATENESS
        return _GROUND_TIME if self.objective == "ground time" else _FINISH


class _Lines(NamedTuple):
    best: pg.PlotCurveItem
    bound: pg.PlotCurveItem
    mean: pg.PlotCurveItem
    dot: pg.ScatterPlotItem
    entry: QListWidgetItem


class SolverPlot(QWidget):
    """Plots one measure of the best plan against the time searched, and says what each line is."""

    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__()
        self._solving = solving
        self.traces: list[Trace] = []
        self._runs = 0
        self._lines: _Lines | None = None
        self.plot = Plot("The best plan over time", "left")
        self.measure = QComboBox(accessibleName="What to plot")
        self.measure.addItems(list(_MEASURES))
        self.key = Label(_NOTHING_YET, "faint", wrap=True)
        self._legend = QListWidget(accessibleName="Runs", minimumHeight=20)
        side = QWidget(minimumWidth=300, maximumWidth=400)
        side.setLayout(
            column(
                row(self.measure, button("Clear", self._clear), grow=self.measure),
                self.key,
                self._legend,
                margin=6,
                spacing=4,
            )
        )
        self.setLayout(row(self.plot, side, spacing=0, grow=self.plot))
        self._later = QTimer(self, singleShot=True, interval=200)
        self._later.timeout.connect(self._follow)
        self.measure.currentIndexChanged.connect(self._draw)
        theme.current.changed.connect(self._draw)
        document.opened.connect(self._clear)
        solving.began.connect(self._begin)
        solving.progressed.connect(self._add)

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def _clear(self) -> None:
        """A run that is still going stays."""
        self.traces = self.traces[-1:] if self._solving.run is not None else []
        self._lines = None
        self._draw()

    def _begin(self, run: Run) -> None:
        self._lines = None
        self._runs = self._runs + 1 if self.traces else 1
        name = f"{self._runs}. {'Re-plan' if run.is_replan else short_name(run.choice.algorithm)}"
        self.traces = [
            *self.traces[1 - _MOST_RUNS :],
            Trace(name, palette.colour((self._runs - 1) % 6), run.problem.settings.objective),
        ]

    def _add(self, progress: Progress) -> None:
        if not self.traces:
            return
        points = self.traces[-1].points
        # The figures only: the progress itself would keep the whole search alive.
        points.append({name: value for name, value in vars(progress).items() if name != "schedule"})
        if len(self.traces) == len(points) == 1:
            self.measure.setCurrentText(_LATENESS if progress.lateness else _FINISH)
        if len(points) > _MOST_POINTS:
            del points[1:-1:2]
        if not self._later.isActive():
            self._later.start()

    def _draw(self) -> None:
        """Everything anew. While a run goes on, only its own lines are redrawn, as the window must stay quick."""
        if not self.isVisible():
            return
        colours = theme.current.colours
        self.plot.clear()
        self._legend.clear()
        self._lines = None
        for trace in (trace for trace in self.traces if trace.points):
            latest = trace is self.traces[-1]
            pens = pen(trace.colour, 2.5 if latest else 1), pen(colours.good, 1.5, dashed=True), pen(colours.faint)
            dot = pg.ScatterPlotItem(size=7, brush=trace.colour, pen=None)
            lines = _Lines(*(pg.PlotCurveItem(pen=one) for one in pens), dot, QListWidgetItem())
            for item in lines[:-1]:
                self.plot.addItem(item)
            lines.entry.setData(Qt.ItemDataRole.DecorationRole, QColor(trace.colour))
            self._legend.insertItem(0, lines.entry)
            self._fill(lines, trace)
            self._lines = lines if latest else None
        self._frame()

    def _follow(self) -> None:
        if self._lines is None:
            self._draw()
        elif self.isVisible():
            self._fill(self._lines, self.traces[-1])
            self._frame()

    def _frame(self) -> None:
        """Fits the axes to all that is drawn."""
        items = self.plot.getPlotItem().items
        drawn = [item.getData() for item in items if isinstance(item, pg.PlotCurveItem) and len(item.getData()[0])]
        if not drawn:
            self.plot.hide_axes()
            self.key.say(_NOTHING_YET)
            return
        low = min(values.min() for _, values in drawn)
        high = max(values.max() for _, values in drawn)
        margin = max((high - low) / 12, _LEAST_MINUTES / 2, high / 200)
        seconds = max(_LEAST_SECONDS, *(times.max() for times, _ in drawn))
        self.plot.titles("Seconds of search")
        self.plot.setXRange(0, seconds, padding=0.02)
        self.plot.setYRange(low - margin, high + margin, padding=0)

    def _fill(self, lines: _Lines, trace: Trace) -> None:
        best, bound, mean = _MEASURES[self.measure.currentText()]
        times, values = trace.series(best)
        lines.best.setData(times, values, stepMode="right")
        lines.dot.setData(times[-1:], values[-1:])
        lines.entry.setText(f"{trace.name}: {span(round(values[-1]))} after {times[-1]:.1f} s")
        if trace is self.traces[-1]:
            limits, means = trace.series(bound), trace.series(mean)
            if limits[0]:
                lines.bound.setData([0, *limits[0]], limits[1][:1] + limits[1], stepMode="right")
            if means[0]:  # in steps like the best, or a slope between two reports would cut below that
                lines.mean.setData(*means, stepMode="right")
            self.key.say(self._explanation(trace, has_bound=bool(limits[0]), has_mean=bool(means[0])))

    def _explanation(self, trace: Trace, *, has_bound: bool, has_mean: bool) -> str:
        measure = self.measure.currentText()
        sentences = ["Thick: the best plan so far."]
        if has_bound:
            sentences.append("Dashed: no plan can be below this.")
        if has_mean:
            sentences.append("Grey: the mean of the plans being tried.")
        best, _, mean = _MEASURES[measure]
        if measure != trace.ranked_by:
            first = "lateness" if trace.ranked_by == _LATENESS else trace.ranked_by.lower()
            sentences.append(f"The best is chosen by {first} first, so others may be lower here.")
        elif any(point.get(mean) is not None and point[mean] < point[best] for point in trace.points):
            sentences.append("It is lower where they break a rule or move more tasks.")
        return " ".join(sentences)
