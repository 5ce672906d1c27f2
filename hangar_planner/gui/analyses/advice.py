"""What would help most?"""

from __future__ import annotations

from dataclasses import replace

import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from hangar_planner.analysis.advice import Advice, Suggestion, advise
from hangar_planner.gui.analyses.results import ResultsWindow
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.plots import Plot
from hangar_planner.gui.common.widgets import ListTable, button, column, row
from hangar_planner.gui.state.document import Document
from hangar_planner.model.measures import measure
from hangar_planner.model.wording import span

SECONDS = 11.0
_LARGE = 3_000
"""With more tasks the time grows, or each trial would be over before its search had begun."""


def _listed(advice: Advice) -> list[Suggestion]:
    """Solving again comes first, as it costs nothing."""
    return [*filter(None, [advice.by_solving]), *advice.suggestions]


def verdict(advice: Advice) -> str:
    """What a plain Solve would gain, and then the best change."""
    best = next((one.scenario.name for one in advice.suggestions if one.is_clear), None)
    solved = advice.by_solving
    if solved is None:
        return f"Best: {best}." if best else "None of these changes brings a clear gain."
    assert solved.scenario.schedule is not None
    if solved.lateness_saved <= 0:
        gain = f"gains {span(solved.minutes_saved)}"
    elif measure(solved.scenario.problem, solved.scenario.schedule).lateness:
        gain = "cures at least some of the lateness"
    else:
        gain = "cures all the lateness"
    further = f"Best on top of that: {best}." if best else "No change brings a clear gain on top of that."
    return f"Solve alone {gain}, with nothing changed. {further}"


class AdviceWindow(ResultsWindow):
    """Ranks changes by the time that they save, and opens any of them as a scenario."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        about = (
            "Each change is really planned, "
            "and set against the best that the same search time gives with nothing changed."
        )
        super().__init__(parent, document, "What would help most?", about)
        self.advice: Advice | None = None
        self.table, self.plot = ListTable("Suggestions", "Press Find out."), Plot("Time saved by each change", "bottom")
        self.open_button = button("Open as a scenario", self._open)
        self.open_button.setEnabled(False)
        self.arrange(row(self.start_button("Find out"), None), column(self.table, self.plot), [self.open_button])
        self.first_field = self.main_button  # the table is greyed while the answer is worked out
        self.table.doubleClicked.connect(lambda _: self._open())

    def start(self) -> None:
        problem, schedule = self.document.problem, self.document.schedule
        seconds = SECONDS * max(1, len(problem.tasks) / _LARGE)
        self.run(lambda watch: schedule and advise(problem, schedule, seconds, watch), self._show)

    def _show(self, advice: Advice) -> None:
        self.advice = advice
        found = _listed(advice)
        second = "Ground time saved" if self.view.problem.settings.objective == "ground time" else "Finishes sooner by"
        rows = [
            (s.scenario.name, span(round(s.lateness_saved)), span(s.minutes_saved), "A real gain") if s.is_clear
            else (s.scenario.name, "–", "–", "No more than searching again gives")
            for s in found
        ]  # fmt: skip
        self.table.fill(
            ("Change", "Lateness saved, times priority", second, "Verdict"),
            rows,
            {(k, 3): "good" if s.is_clear else "faint" for k, s in enumerate(found)},
        )
        self.table.resizeColumnToContents(0)
        self.table.fit_height(9)
        self.table.selectRow(0)
        self.open_button.setEnabled(bool(found))
        by_lateness = any(s.lateness_saved > 0 for s in found if s.is_clear)
        gains = [max(0, s.lateness_saved if by_lateness else s.minutes_saved) for s in found]
        colours = theme.current.colours
        self.plot.clear()
        self.plot.rows([s.scenario.name for s in found], widest=self.width() * 3 // 5)
        self.plot.titles("Lateness saved, times priority" if by_lateness else second)
        if found:
            brushes = [colours.accent if s.is_clear else colours.line for s in found]
            self.plot.addItem(
                pg.BarGraphItem(x0=0, x1=gains, y=range(len(found)), height=0.6, brushes=brushes, pen=pg.mkPen(None))
            )
            self.plot.setXRange(0, max(*gains, 10))
        if noise := advice.noise[0 if by_lateness else 1]:
            self.plot.mark(noise, "search noise", colours.faint, 0.9)
        self.status.say(verdict(advice), "good" if found and found[0].is_clear else "")
        figures = [(s.scenario.name, s.lateness_saved, s.minutes_saved, "yes" if s.is_clear else "no") for s in found]
        self.tables = {
            "Suggestions": (
                ("Change", "Lateness saved, times priority (min)", f"{second} (min)", "Beyond search noise"),
                figures,
            )
        }

    def _open(self) -> None:
        document = self.document
        if self.advice is not None and self.table.currentIndex().isValid() and document.state.project is not None:
            scenario = _listed(self.advice)[self.table.currentIndex().row()].scenario
            document.do(f"Open {scenario.name}", replace(document.state, project=document.project.branched(scenario)))
            self.status.say(f'"{document.project.scenario.name}" is now open as a scenario.', "good")
