"""Which search is best? The paper's experiment, and its Taguchi step."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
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
"""Of the columns of results, after the name."""
_MOST_TUNING_TRIALS = 8


class SearchesWindow(ResultsWindow):
    """Compares the searches over seeded trials, and suggests settings for the published ones."""

    starts_at_once = False

    def __init__(self, parent: QWidget, document: Document, solving: Solving) -> None:
        about = (
            "Sets Auto against the published searches: immune-based (IBA), genetic (GA) and particle swarm (PSO). "
            "Each is run many times from different seeds, with the settings under Tools > Search settings."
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
        self.table = ListTable("Results", "Press Compare.")
        self.tests = ListTable("Tests", "Whether a difference is more than chance is shown here.")
        self.plot = Plot("Every trial's result")
        self.open_button = button("Open the best plan", self._open)
        self.use_button = button("Use these settings", self._use)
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
        chosen = [name for name, box in self.searches.items() if box.isChecked()]
        if not chosen:
            self.status.say("Tick at least one search.", "bad")
            return
        iterations = self.iterations.value() or None
        tuning = self._solving.choice.tuning
        work = partial(compare, self.document.problem, chosen, self.trials.value(), iterations, tuning)
        self.run(work, self._show, needs_plan=False)

    def suggest(self) -> None:
        name = list(FACTORS)[self.tuned.currentIndex()]
        trials = min(self.trials.value(), _MOST_TUNING_TRIALS)
        iterations = self.iterations.value() or None
        work = partial(suggest_settings, self.document.problem, name, trials, iterations, self._solving.choice.tuning)
        self.run(work, partial(self._show_settings, name), needs_plan=False)

    def _show_trials(self, results: dict[str, Trials], measure: str) -> None:
        best = min(t.best for t in results.values())
        quickest = min(t.seconds for t in results.values())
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
        self._draw(results, measure)

    def _draw(self, results: dict[str, Trials], measure: str) -> None:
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
        self.comparison = comparison
        found = comparison.searches
        self._show_trials({short_name(name): trials for name, trials in found.items()}, comparison.measure)
        ranked = sorted(found, key=lambda name: found[name].mean)
        verdicts = []
        for one, other, p in comparison.tests:
            verdict = "No clear difference"
            if p < SIGNIFICANT:
                verdict = f"{short_name(min(one, other, key=ranked.index))} is better"
            verdicts.append((f"{short_name(one)} and {short_name(other)}", float(f"{p:.2g}"), verdict))
        headers = "Mann-Whitney test", "p", "At the 5% level"
        self.tables["Tests"] = headers, verdicts
        self.tests.fill(headers, [(pair, "< 0.001" if p < 0.001 else p, verdict) for pair, p, verdict in verdicts])
        self.status.say(f"By mean result: {', then '.join(map(short_name, ranked))}.", "")
        self.use_button.hide()
        self.open_button.show()

    def _show_settings(self, name: str, suggested: Suggested) -> None:
        self.suggested = name, suggested
        self._show_trials({"Your settings": suggested.before, "Suggested": suggested.after}, "result")
        rows = [
            (TUNING_FIELDS[factor][0], getattr(suggested.tuning, factor), f"{suggested.effect_of(factor):.1%}")
            for factor in suggested.effects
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
        assert self.comparison is not None
        self.open_scenario(Scenario("Best of the comparison", self.view.problem, self.comparison.best))

    def _use(self) -> None:
        assert self.suggested is not None
        name, suggested = self.suggested
        self._solving.choose(
            replace(self._solving.choice, algorithm=name, tuning=suggested.tuning, iterations=suggested.iterations)
        )
        self.status.say(
            f"Solve now uses {short_name(name)} with these settings. Change that under Tools > Search settings.", "good"
        )
