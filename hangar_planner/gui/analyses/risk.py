"""How sure is the date?"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from PySide6.QtWidgets import QSpinBox, QWidget

from hangar_planner.analysis.risk import DEFAULT_RUNS, DEFAULT_SPREAD, PROMISE, Outlook, Risk, simulate
from hangar_planner.analysis.risk_words import causes, caveat, chance, promise, source_of_findings
from hangar_planner.analysis.running import Watch
from hangar_planner.files import kinds
from hangar_planner.gui.analyses.results import ResultsWindow
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.plots import Plot, pen
from hangar_planner.gui.common.widgets import Label, ListTable, column, row
from hangar_planner.gui.state.document import Document
from hangar_planner.model.problem import Settings
from hangar_planner.model.wording import capital, end_moment, moment, one_line

_PERCENTILES = {50: "Even chance", PROMISE: "Can be promised", 95: "Nearly sure"}
_MOST_ROWS = 7
_PLOT_MARGIN = 30


def _dates(outlook: Outlook) -> list[int]:
    return [outlook.planned, *map(outlook.percentile, _PERCENTILES)]


def _shown_cells(settings: Settings, outlook: Outlook) -> list[str | None]:
    dates = [moment(settings, minute) for minute in _dates(outlook)]
    if outlook.due is None:
        return [*dates, None, None]
    return [*dates, end_moment(settings, outlook.due), chance(outlook.on_time)]


def _exported_cells(settings: Settings, outlook: Outlook) -> list[object]:
    notation = kinds.Notation(settings.start)
    dates = [kinds.write_moment(minute, notation) for minute in _dates(outlook)]
    if outlook.due is None:
        return [*dates, None, None]
    return [*dates, kinds.write_moment(outlook.due, notation), outlook.on_time]


class RiskWindow(ResultsWindow):
    """Each aircraft's likely release and chance of being on time, and the tasks that decide it."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        about = (
            "Plays the plan many times under every rule, with uncertain working times and unplanned findings. "
            "Your Optimistic, Pessimistic and Findings columns override these figures."
        )
        super().__init__(parent, document, "How sure is the date?", about)
        self.spread = QSpinBox(
            maximum=100, value=int(DEFAULT_SPREAD), prefix="± ", suffix=" %", accessibleName="Spread"
        )
        self.findings = QSpinBox(
            maximum=300,
            suffix=" %",
            accessibleName="Findings",
            toolTip="Extra work, on top of the planned hours. Heavy checks often see 30 to 50 %.",
        )
        self.runs = QSpinBox(minimum=10, maximum=100_000, value=DEFAULT_RUNS, singleStep=500, accessibleName="Runs")
        self.table = ListTable("Release dates", "Press Simulate.")
        self.plot = Plot("Chance of being finished", "bottom")
        self.deciders = ListTable(
            "Deciding tasks", "Choose one above to see the tasks that most often decide its release."
        )
        self.deciders.setFixedWidth(420)
        self.answer = Label(wrap=True)
        self.about_findings = Label("Findings add")
        self.outlooks: dict[str, Outlook] = {}
        self._answers: dict[str, str] = {}
        controls = row(
            row(Label("Working times vary by"), self.spread),
            row(self.about_findings, self.findings),
            row(Label("Runs"), self.runs),
            self.start_button("Simulate"),
            None,
        )
        lower = row(self.plot, self.deciders)
        self.arrange(controls, column(self.table, self.answer, lower, grow=lower))
        self.table.selectionModel().currentRowChanged.connect(lambda current: self._detail(max(0, current.row())))
        self.deciders.chosen.connect(lambda k: document.select([str(self.deciders.content.rows[k][0])], reveal=True))

    def start(self) -> None:
        problem, schedule = self.document.problem, self.document.schedule
        source = source_of_findings(problem)
        self.about_findings.setText(source or "Findings add")
        self.findings.setVisible(source is None)
        runs, spread, findings = self.runs.value(), self.spread.value(), self.findings.value()

        def work(watch: Watch) -> Risk:
            assert schedule is not None
            return simulate(problem, schedule, runs=runs, spread=spread, findings=findings, watch=watch)

        self.run(work, self._show)

    def _show(self, risk: Risk) -> None:
        settings = self.view.problem.settings
        self.outlooks = risk.aircraft | {"All finished": risk.finish}
        self._answers = self._worded(risk)
        self._fill_table()
        self._make_export()
        verdict = f"In {PROMISE} of 100 runs all is finished by {moment(settings, risk.finish.percentile(PROMISE))}."
        self.status.say(" ".join(filter(None, (verdict, caveat(risk)))), "")
        aircraft = list(risk.aircraft.values())
        least_sure = min(range(len(aircraft)), key=lambda k: (aircraft[k].on_time, -aircraft[k].planned))
        self.table.selectRow(least_sure)
        self._detail(least_sure)

    def _headers(self, percentiles: Iterable[str]) -> list[str]:
        return [capital(self.view.terms.aircraft), "Planned", *percentiles, "Due", "Chance on time"]

    def _fill_table(self) -> None:
        """Without the last two columns where nothing is due."""
        headers = self._headers(f"{title} ({percent}%)" for percent, title in _PERCENTILES.items())
        rows = [[name, *_shown_cells(self.view.problem.settings, one)] for name, one in self.outlooks.items()]
        tones = {
            (place, len(headers) - 1): "good" if outlook.on_time >= PROMISE / 100 else "bad"
            for place, outlook in enumerate(self.outlooks.values())
        }
        if all(outlook.due is None for outlook in self.outlooks.values()):
            headers = headers[:-2]
        self.table.fill(headers, [cells[: len(headers)] for cells in rows], tones)
        self.table.fit_height(_MOST_ROWS)

    def _make_export(self) -> None:
        settings, outlooks = self.view.problem.settings, self.outlooks.items()
        headers = self._headers(f"P{percent}" for percent in _PERCENTILES)
        dates = [(name, *_exported_cells(settings, one), self._answers.get(name)) for name, one in outlooks]
        deciders = [(name, task, share) for name, one in outlooks for task, share in one.deciders]
        self.tables = {
            "Releases": ((*headers, "Why"), dates),
            "Deciding tasks": ((headers[0], "Task", "Share of runs"), deciders),
        }

    def _worded(self, risk: Risk) -> dict[str, str]:
        problem, schedule = self.view.problem, self.view.schedule
        assert schedule is not None
        return {
            name: " ".join([promise(problem, name, outlook), *causes(problem, schedule, risk, outlook)])
            for name, outlook in risk.aircraft.items()
        }

    def _detail(self, index: int) -> None:
        name, outlook = list(self.outlooks.items())[index]
        tasks = self.view.problem.task_by_id
        last_to_leave = max(self._answers, key=lambda aircraft: self.outlooks[aircraft].percentile(PROMISE))
        self.answer.setText(self._answers.get(name) or self._answers[last_to_leave])
        self.deciders.fill(
            ("Deciding task", "In runs", "Description"),
            [(t, chance(share), one_line(tasks[t].description)) for t, share in outlook.deciders],
        )
        self._draw(name, outlook)

    def _draw(self, name: str, outlook: Outlook) -> None:
        colours = theme.current.colours
        ends, counts = np.unique(outlook.ends, return_counts=True)
        marks = [outlook.planned, *([] if outlook.due is None else [outlook.due])]
        first = min(ends[0], *marks) - _PLOT_MARGIN
        last = max(ends[-1], *marks) + _PLOT_MARGIN
        self.plot.clear()
        self.plot.time_axis.settings = self.view.problem.settings
        self.plot.titles(name, "Done by then, %")
        self.plot.plot(
            [first, *ends, last],
            [0, *(100 * np.cumsum(counts) / counts.sum()), 100],
            pen=pen(colours.accent, 2.5),
            stepMode="right",
        )
        self.plot.mark(outlook.planned, "planned", colours.faint, 0.85)
        # A label stands towards the middle. The curve is low to the left of the promise, and high to its right.
        promised = outlook.percentile(PROMISE)
        self.plot.mark(promised, "promise", colours.accent, 0.95 if 2 * promised > first + last else 0.25)
        if outlook.due is not None:
            self.plot.mark(outlook.due, "due", colours.bad, 0.65)
        self.plot.setRange(xRange=(first, last), yRange=(0, 100), padding=0.05)
