"""Scenarios side by side: their figures, the inputs that differ, and their Gantts on one time axis."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from hangar_planner.files.differences import differences
from hangar_planner.gui.analyses.results import export_tables
from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.widgets import ListTable, button, column, row
from hangar_planner.gui.dialogs.lists import Table
from hangar_planner.gui.gantt.board import Board
from hangar_planner.gui.gantt.layout import AIRCRAFT
from hangar_planner.gui.gantt.pane import Pane
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import edits, headlines
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.changes import changes_between
from hangar_planner.model.project import Scenario
from hangar_planner.model.wording import moment, span


class Compared:
    """The first scenario is the baseline. Uses no Qt, so it can be worked out off the window's thread."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self.names = [scenario.name for scenario in scenarios]
        start = min(filter(None, (scenario.problem.settings.start for scenario in scenarios)), default=None)
        self.views = []
        for scenario in scenarios:
            problem = edits.counted_from(scenario.problem, start)
            self.views.append(PlanView(problem, carried_over(scenario.problem, problem, scenario.schedule)).prepared())
        self.inputs: Table = (
            ("Scenario", "Sheet", "Row", "Column", f"In {self.names[0]}", "In this scenario"),
            [
                (other.name, *change)
                for other in scenarios[1:]
                for change in differences(scenarios[0].problem, other.problem)
            ],
        )
        self.tones: dict[tuple[int, int], str] = {}
        self.figures: Table = ("", f"{self.names[0]} (baseline)", *self.names[1:]), self._figures()

    def _figures(self) -> list[list[object]]:
        views, base = self.views, self.views[0]
        rows: list[list[object]] = []

        def add(title: str, texts: Sequence[object], minutes: Sequence[float | None] = ()) -> None:
            """A row, in which each scenario's `minutes` are set against the baseline's."""
            cells = [text if view.tasks else "not planned" for text, view in zip(texts, views, strict=True)]
            for place, own in enumerate(minutes):
                if own is None or minutes[0] is None or not views[place].tasks or not base.tasks:
                    continue
                if more := round(own - minutes[0]):
                    cells[place] = f"{cells[place]}  ({'+' if more > 0 else ''}{span(more)})"
                    self.tones[len(rows), place + 1] = "bad" if more > 0 else "good"
            rows.append([title, *cells])

        measures, settings = [view.measures for view in views], base.problem.settings
        if any(on_time := [headlines.punctuality(view.problem, view.measures) for view in views]):
            add("On time", on_time)
            add("Lateness, times priority", [span(round(m.lateness)) for m in measures], [m.lateness for m in measures])
        add("All finished", [moment(settings, m.makespan) for m in measures], [m.makespan for m in measures])
        add("Ground time", [span(m.ground_time) for m in measures], [m.ground_time for m in measures])
        changes = [
            changes_between(base.schedule, view.schedule)
            if view.schedule and base.schedule and view is not base
            else None
            for view in views
        ]
        for title, kind in (
            ("Tasks moved", "moved"),
            ("Crew sizes changed", "crews"),
            ("Bays changed", "bays"),
            ("Tasks with another group", "groups"),
            ("Tasks with other people", "people"),
            ("Tasks with other breaks or handovers", "pieces"),
        ):
            counts = [None if one is None else len(getattr(one, kind)) for one in changes]
            if kind == "moved" or any(counts):
                add(title, counts)
        if any(view.conflicts for view in views):
            add("Conflicts", [len(view.conflicts) for view in views])
        ends = [{visit.aircraft: visit.end for visit in m.visits} for m in measures]
        for name in dict.fromkeys(name for released in ends for name in released):
            add(
                f"{name} released",
                [moment(settings, e[name]) if name in e else None for e in ends],
                [e.get(name) for e in ends],
            )
        return rows


class ScenariosWindow(Dialog):
    """Shows the scenarios as they were when they were compared."""

    def __init__(self, parent: QWidget, compared: Compared) -> None:
        super().__init__(parent, "Compare scenarios")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.figures = ListTable("Figures")
        self.inputs = ListTable("Inputs that differ", "The inputs are the same; only the plans differ.")
        self.figures.fill(*compared.figures, compared.tones)
        self.inputs.fill(*compared.inputs)
        tabs = QTabWidget(accessibleName="Comparison")
        tabs.addTab(self.figures, "Figures")
        tabs.addTab(self.inputs, f"Inputs that differ ({len(compared.inputs[1]):,})")
        self.board = Board()
        self.board.add(
            [
                Pane(AIRCRAFT, self.board.timeline, view, name)
                for name, view in zip(compared.names, compared.views, strict=True)
            ]
        )
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(tabs)
        splitter.addWidget(self.board)
        splitter.setSizes([240, 420])
        export = button(
            "Export…",
            lambda: export_tables(self, "scenarios", {"Figures": compared.figures, "Inputs": compared.inputs}),
        )
        self.main_button = button("Close", self.accept)
        self.first_field = self.figures
        foot = row(button("Fit", self.board.timeline.fit), None, export, self.main_button)
        self.setLayout(column(splitter, foot, margin=10, grow=splitter))
        self.resize(1180, 690)
