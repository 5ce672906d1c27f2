"""How sure is the date?"""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QSpinBox, QWidget

from hangar_planner.analysis.risk import DEFAULT_RUNS, DEFAULT_SPREAD, PROMISE, Outlook, Risk, simulate
from hangar_planner.analysis.risk_words import causes, caveat, chance, promise, source_of_findings
from hangar_planner.files import kinds
from hangar_planner.gui.analyses.results import ResultsWindow
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.plots import Plot, pen
from hangar_planner.gui.common.widgets import Label, ListTable, column, row
from hangar_planner.gui.state.document import Document
from hangar_planner.model.wording import capital, moment, one_line

_PERCENTILES = {50: "Even chance", PROMISE: "Can be promised", 95: "Nearly sure"}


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
        self.table, self.plot = (
            ListTable("Release dates", "Press Simulate."),
            Plot("Chance of being finished", "bottom"),
        )
        self.deciders = ListTable(
            "Deciding tasks", "Choose one above to see the tasks that most often decide its release."
        )
        self.deciders.setFixedWidth(420)
        self.answer = Label(wrap=True)
        self.about_findings = Label("Findings add")
        self.outlooks: dict[str, Outlook] = {}
        self._answers: dict[str, str] = {}
        labels = (
            Label("Working times vary by"),
            self.spread,
            self.about_findings,
            self.findings,
            Label("Runs"),
            self.runs,
        )
        lower = row(self.plot, self.deciders)
        self.arrange(
            row(*labels, self.start_button("Simulate"), None), column(self.table, self.answer, lower, grow=lower)
        )
        self.table.selectionModel().currentRowChanged.connect(lambda current: self._detail(max(0, current.row())))
        self.deciders.chosen.connect(lambda k: document.select([str(self.deciders.content.rows[k][0])], reveal=True))

    def start(self) -> None:
        problem, schedule = self.document.problem, self.document.schedule
        source = source_of_findings(problem)
        self.about_findings.setText(source or "Findings add")
        self.findings.setVisible(source is None)
        runs, spread, findings = self.runs.value(), self.spread.value(), self.findings.value()
        self.run(
            lambda watch: (
                schedule and simulate(problem, schedule, runs=runs, spread=spread, findings=findings, watch=watch)
            ),
            self._show,
        )

    def _show(self, risk: Risk) -> None:
        settings = self.view.problem.settings
        self.outlooks = outlooks = risk.aircraft | {"All finished": risk.finish}
        self._answers = self._worded(risk)
        first, last = (capital(self.view.terms.aircraft), "Planned"), ("Due", "Chance on time")
        headers = (*first, *(f"{title} ({percent}%)" for percent, title in _PERCENTILES.items()), *last)
        minutes = {name: [o.planned, *map(o.percentile, _PERCENTILES), o.due] for name, o in outlooks.items()}
        rows = [
            (
                n,
                *((m is not None and moment(settings, m)) or None for m in minutes[n]),
                None if o.due is None else chance(o.on_time),
            )
            for n, o in outlooks.items()
        ]
        shown = None if any(o.due is not None for o in outlooks.values()) else -2
        tones = {(k, 6): "good" if o.on_time >= 0.8 else "bad" for k, o in enumerate(outlooks.values())}
        self.table.fill(headers[:shown], [cells[:shown] for cells in rows], tones)
        self.table.fit_height(7)
        notation = kinds.Notation(settings.start)
        dates = [
            (
                n,
                *(None if m is None else kinds.write_moment(m, notation) for m in minutes[n]),
                None if o.due is None else o.on_time,
                self._answers.get(n),
            )
            for n, o in outlooks.items()
        ]
        deciders = [(name, task, share) for name, outlook in outlooks.items() for task, share in outlook.deciders]
        self.tables = {
            "Releases": ((*first, *(f"P{percent}" for percent in _PERCENTILES), *last, "Why"), dates),
            "Deciding tasks": ((headers[0], "Task", "Share of runs"), deciders),
        }
        verdict = f"In {PROMISE} of 100 runs all is finished by {moment(settings, risk.finish.percentile(PROMISE))}."
        self.status.say(" ".join(filter(None, (verdict, caveat(risk)))), "")
        least_sure = min(
            range(len(risk.aircraft)),
            key=lambda k: (list(outlooks.values())[k].on_time, -list(outlooks.values())[k].planned),
        )
        self.table.selectRow(least_sure)
        self._detail(least_sure)

    def _worded(self, risk: Risk) -> dict[str, str]:
        problem, schedule = self.view.problem, self.view.schedule
        assert schedule is not None
        return {
            name: " ".join([promise(problem, name, outlook), *causes(problem, schedule, risk, outlook)])
            for name, outlook in risk.aircraft.items()
        }

    def _detail(self, index: int) -> None:
        name, outlook = list(self.outlooks.items())[index]
        colours, tasks = theme.current.colours, self.view.problem.task_by_id
        last_to_leave = max(self._answers, key=lambda aircraft: self.outlooks[aircraft].percentile(PROMISE))
        self.answer.setText(self._answers.get(name) or self._answers[last_to_leave])
        self.deciders.fill(
            ("Deciding task", "In runs", "Description"),
            [(t, chance(share), one_line(tasks[t].description)) for t, share in outlook.deciders],
        )
        ends, counts = np.unique(outlook.ends, return_counts=True)
        marks = [outlook.planned, *([] if outlook.due is None else [outlook.due])]
        first, last = min(ends[0], *marks) - 30, max(ends[-1], *marks) + 30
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
        self.plot.mark(outlook.percentile(PROMISE), "promise", colours.accent, 0.25)
        if outlook.due is not None:
            self.plot.mark(outlook.due, "due", colours.bad, 0.65)
        self.plot.setRange(xRange=(first, last), yRange=(0, 100), padding=0.05)
