"""Which search is best? The paper's experiment, and its Taguchi step."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox, QWidget

from hangar_planner.analysis.comparison import (
    DEFAULT_TRIALS,
    FACTORS,
    SEARCHES,
    SIGNIFICANT,
    Comparison,
    Suggested,
    Trials,
    compare,
    suggest_settings,
)
from hangar_planner.gui.analyses.results import ResultsWindow
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.plots import Plot, pen
from hangar_planner.gui.common.widgets import Label, ListTable, button, column, row
from hangar_planner.gui.dialogs.search_form import SEARCH_NAMES, TUNING_FIELDS, short_name
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.solving import Solving
from hangar_planner.model import palette
from hangar_planner.model.project import Scenario

_DECIMALS = (0, 1, 1, 2, 3, 1)


class SearchesWindow(ResultsWindow):
    """Compares the searches over seeded trials, and suggests settings for the published ones."""

    starts_at_once = False

    def __init__(self, parent: QWidget, document: Document, solving: Solving) -> None:
        about = (
            "Sets Auto against the published searches: immune-based (IBA), genetic (GA) and particle swarm (PSO). "
            "Each is run many times from different seeds, with the settings under Plan > Search settings."
        )
        super().__init__(parent, document, "Which search is best?", about)
        self._solving = solving
        self.comparison: Comparison | None = None
        self.suggested: tuple[str, Suggested] | None = None
        self.searches = {
            name: QCheckBox(short_name(name), checked=True, toolTip=SEARCH_NAMES[name]) for name in SEARCHES
        }
        self.trials = QSpinBox(minimum=2, maximum=1_000, value=DEFAULT_TRIALS, accessibleName="Trials")
        self.iterations = QSpinBox(
            maximum=10**6, singleStep=100, specialValueText="As published", accessibleName="Iterations"
        )
        self.tuned = QComboBox(accessibleName="Search to suggest settings for")
        self.tuned.addItems([short_name(name) for name in FACTORS])
        self.table, self.tests = (
            ListTable("Results", "Press Compare."),
            ListTable("Tests", "Whether a difference is more than chance is shown here."),
        )
        self.plot = Plot("Every trial's result")
        self.open_button, self.use_button = (
            button("Open the best plan", self._open),
            button("Use these settings", self._use),
        )
        for one in (self.open_button, self.use_button):
            one.hide()
        controls = row(
            *self.searches.values(), Label("Trials"), self.trials, Label("Iterations"), self.iterations,
            self.start_button("Compare"), None, self.tuned, button("Suggest settings", self.suggest),
        )  # fmt: skip
        self.tests.setFixedWidth(400)
        lower = row(self.plot, self.tests, grow=self.plot)
        self.arrange(controls, column(self.table, lower, grow=lower), [self.use_button, self.open_button])

    def start(self) -> None:
        problem, tuning, chosen = (
            self.document.problem,
            self._solving.choice.tuning,
            [n for n, box in self.searches.items() if box.isChecked()],
        )
        trials, iterations = self.trials.value(), self.iterations.value() or None
        if not chosen:
            return self.status.say("Tick at least one search.", "bad")
        return self.run(
            lambda watch: compare(problem, chosen, trials, iterations, tuning, watch), self._show, needs_plan=False
        )

    def suggest(self) -> None:
        problem, tuning, name = (
            self.document.problem,
            self._solving.choice.tuning,
            list(FACTORS)[self.tuned.currentIndex()],
        )
        trials, iterations = min(self.trials.value(), 8), self.iterations.value() or None
        self.run(
            lambda watch: (name, suggest_settings(problem, name, trials, iterations, tuning, watch)),
            self._show_settings,
            needs_plan=False,
        )

    def _show_trials(self, results: dict[str, Trials], measure: str) -> None:
        best, quickest = min(t.best for t in results.values()), min(t.seconds for t in results.values())
        headers = (
            "Search",
            f"Best {measure}, min",
            "Mean",
            "Standard deviation",
            "Seconds a trial",
            "Best ÷ best of all",
            "Time ÷ quickest",
        )
        rows: list[tuple[Any, ...]] = [
            (
                name,
                t.best,
                round(t.mean, 1),
                round(t.sd, 2),
                round(t.seconds, 2),
                round(t.best / best, 3) if best else None,
                round(t.seconds / max(quickest, 1e-6), 1),
            )
            for name, t in results.items()
        ]
        shown = [
            [name, *("" if n is None else f"{n:.{d}f}" for n, d in zip(figures, _DECIMALS, strict=True))]
            for name, *figures in rows
        ]
        self.table.fill(headers, shown)
        self.table.fit_height(4)
        self.tables = {
            "Results": (headers, rows),
            "Trials": (list(results), list(zip(*(t.values for t in results.values()), strict=True))),
        }
        self.plot.clear()
        self.plot.rows(list(results))
        self.plot.titles(f"{measure.capitalize()} in minutes: each trial, and a box around the middle half")
        for k, trials in enumerate(results.values()):
            low, middle, high = np.percentile(trials.values, (25, 50, 75))
            outline = pen(theme.current.colours.ink)
            self.plot.addItem(
                pg.BarGraphItem(
                    x0=[low, middle], x1=[middle, high], y=k, height=0.6, pen=outline, brush=pg.mkBrush(None)
                )
            )
            spread = k + np.linspace(-0.22, 0.22, len(trials.values))
            self.plot.plot(
                trials.values, spread, pen=None, symbol="o", symbolSize=6, symbolPen=None, symbolBrush=palette.colour(k)
            )
        self.plot.enableAutoRange(x=True)

    def _show(self, comparison: Comparison) -> None:
        self.comparison, found = comparison, comparison.searches
        self._show_trials({short_name(name): trials for name, trials in found.items()}, comparison.measure)
        verdicts = [
            (
                f"{short_name(a)} and {short_name(b)}",
                float(f"{p:.2g}"),
                f"{short_name(min(a, b, key=lambda n: found[n].mean))} is better"
                if p < SIGNIFICANT
                else "No clear difference",
            )
            for a, b, p in comparison.tests
        ]
        self.tables["Tests"] = ("Mann-Whitney test", "p", "At the 5% level"), verdicts
        self.tests.fill(
            self.tables["Tests"][0], [(pair, "< 0.001" if p < 0.001 else p, word) for pair, p, word in verdicts]
        )
        self.status.say(
            "By mean result: "
            + ", then ".join(short_name(name) for name in sorted(found, key=lambda n: found[n].mean))
            + ".",
            "",
        )
        self.use_button.hide()
        self.open_button.show()

    def _show_settings(self, answer: tuple[str, Suggested]) -> None:
        name, suggested = self.suggested = answer
        self._show_trials({"Your settings": suggested.before, "Suggested": suggested.after}, "result")
        rows = [
            (TUNING_FIELDS[f][0], getattr(suggested.tuning, f), f"{10 ** ((max(ratios) - min(ratios)) / 20) - 1:.1%}")
            for f, ratios in suggested.effects.items()
        ]
        self.tables["Settings"] = (
            ("Setting", "Suggested", "Effect"),
            [*rows, ("Iterations", suggested.iterations, None)],
        )
        self.tests.fill(*self.tables["Settings"])
        verdict = "did better than yours" if suggested.is_better else "did not do clearly better than yours"
        self.status.say(
            f"Nine combinations of {short_name(name)}'s settings were tried. "
            f"In fresh trials the suggested ones {verdict}.",
            "",
        )
        self.open_button.hide()
        self.use_button.show()

    def _open(self) -> None:
        document = self.document
        if self.comparison is not None and document.state.project is not None:
            project = document.project.branched(
                Scenario("Best of the comparison", self.view.problem, self.comparison.best)
            )
            document.do("Open the best plan", replace(document.state, project=project))
            self.status.say(f'"{project.scenario.name}" is now open as a scenario.', "good")

    def _use(self) -> None:
        assert self.suggested is not None
        name, suggested = self.suggested
        self._solving.choose(
            replace(self._solving.choice, algorithm=name, tuning=suggested.tuning, iterations=suggested.iterations)
        )
        self.status.say(
            f"Solve now uses {short_name(name)} with these settings. Change that under Plan > Search settings.", "good"
        )
