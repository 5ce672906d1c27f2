"""The man-hour plan: each group's hours planned against those available, week by week."""

from __future__ import annotations

from itertools import groupby

import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from hangar_planner.analysis.man_hours_words import about_shortfalls
from hangar_planner.files import columns
from hangar_planner.files.writing.man_hours_sheet import man_hours_table
from hangar_planner.gui.analyses.results import ResultsWindow
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.plots import Plot, pen
from hangar_planner.gui.common.widgets import ListTable, column, row
from hangar_planner.gui.state.document import Document
from hangar_planner.model.man_hours import GroupWeek, man_hour_plan
from hangar_planner.model.problem import Problem
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.stand_ins import stand_in_groups
from hangar_planner.model.wording import capital, day, hours

_MOST_ROWS = 8
_MOST_LABELS = 10
_BAR = 0.5
_SHORTFALL_BAR = 0.15


def _weeks_of(problem: Problem, schedule: Schedule) -> list[GroupWeek]:
    """Of the groups whose hours are somebody's."""
    roster, tasks = Roster(problem), problem.task_by_id
    pieces = {name: roster.pieces(tasks[name], slot) for name, slot in schedule.slots.items() if name in tasks}
    stand_ins = stand_in_groups(problem)
    return [week for week in man_hour_plan(problem, pieces, roster) if week.group not in stand_ins]


def _cell(week: GroupWeek) -> str:
    lent = f" + {week.lent:,.0f} elsewhere" if round(week.lent) else ""
    text = f"{week.planned:,.0f}{lent} of {week.available:,.0f} h"
    return f"{text}, {hours(max(0.1, week.shortfall))} short" if week.shortfall else text


class ManHoursWindow(ResultsWindow):
    """It also serves a plan with conflicts, where it shows the overbooking."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        about = (
            "Hours planned, of those on duty. A shortfall is the least that is missing: work that cannot be done by "
            "its due date even if no hour is left idle, or work for more crews than are there."
        )
        super().__init__(parent, document, columns.MAN_HOURS_SHEET, about)
        self.by_group: dict[str, list[GroupWeek]] = {}
        self.table = ListTable("Hours by week", "Press Update.")
        self.plot = Plot("Hours planned and available")
        self.plot.addLegend(offset=(8, 2), colCount=5)
        self.arrange(row(), column(self.table, self.plot, grow=self.plot), [self.start_button("Update")])
        self.table.selectionModel().currentRowChanged.connect(lambda _: self._draw())
        theme.current.changed.connect(self._draw)

    def start(self) -> None:
        problem, schedule = self.document.problem, self.document.schedule or Schedule({})
        self.run(lambda _: _weeks_of(problem, schedule), self._show, needs_plan=False)

    def _show(self, weeks: list[GroupWeek]) -> None:
        problem = self.view.problem
        self.by_group = {group: list(own) for group, own in groupby(weeks, key=lambda week: week.group)}
        self.tables = {columns.MAN_HOURS_SHEET: man_hours_table(problem.settings, weeks)}
        answer = about_shortfalls(problem, self.view.schedule or Schedule({}), weeks)
        is_bad = any(week.shortfall for week in weeks) or self.view.measures.lateness > 0
        self.status.say(answer, "bad" if is_bad else "")
        if not weeks:
            self.status.say("No task has anybody assigned, so there are no man-hours.", "")
            self.table.fill((), ())
            self.plot.clear()
            return
        lines = list(self.by_group.values())
        self.table.fill(
            [capital(self.view.terms.group), *(f"From {day(problem.settings, week.start)}" for week in lines[0])],
            [[own[0].group, *map(_cell, own)] for own in lines],
            {(k, place): "bad" for k, own in enumerate(lines) for place, week in enumerate(own, 1) if week.shortfall},
        )
        self.table.resizeColumnsToContents()
        self.table.fit_height(_MOST_ROWS)
        # Many weeks bring a scroll bar, which would cover the last row.
        self.table.setFixedHeight(self.table.height() + self.table.horizontalScrollBar().sizeHint().height())
        tightest = max(weeks, key=lambda week: (week.shortfall, week.load or 0))
        self.table.selectRow(list(self.by_group).index(tightest.group))
        self._draw()

    def _draw(self) -> None:
        if not self.by_group:
            return
        group, weeks = list(self.by_group.items())[max(0, self.table.currentIndex().row())]
        colours, places = theme.current.colours, range(len(weeks))
        self.plot.clear()
        self.plot.getPlotItem().legend.setLabelTextColor(colours.ink)
        self.plot.titles("Week from", f"{group}, hours")
        stacked = (
            ("Planned", colours.accent, [week.planned - week.reserve for week in weeks]),
            ("Reserve for findings", colours.tint, [week.reserve for week in weeks]),
            ("For other groups", colours.faint, [week.lent for week in weeks]),
        )
        tops = [0.0] * len(weeks)
        for name, colour, amounts in stacked:
            if any(amounts):
                shown = [place for place in places if amounts[place]]
                bars = {"x": shown, "y0": [tops[k] for k in shown], "height": [amounts[k] for k in shown]}
                self.plot.addItem(pg.BarGraphItem(**bars, width=_BAR, brush=colour, pen=pen(colours.line), name=name))
                tops = [top + amount for top, amount in zip(tops, amounts, strict=True)]
        # Beside the others, since those hours are planned too, only later than they are due.
        if short := [place for place in places if weeks[place].shortfall]:
            beside = [place + (_BAR + _SHORTFALL_BAR) / 2 for place in short]
            heights = [weeks[place].shortfall for place in short]
            self.plot.addItem(
                pg.BarGraphItem(x=beside, height=heights, width=_SHORTFALL_BAR, brush=colours.bad, name="Shortfall")
            )
        available = [week.available for week in weeks]
        edges = [place - 0.5 for place in range(len(weeks) + 1)]
        self.plot.plot(edges, available, stepMode="center", pen=pen(colours.ink, 2), name="Available")
        labelled = places[:: -(-len(weeks) // _MOST_LABELS)]
        self.plot.getAxis("bottom").setTicks([[(k, day(self.view.problem.settings, weeks[k].start)) for k in labelled]])
        # Room above the bars for the legend.
        highest = max(1, *tops, *available, *(week.shortfall for week in weeks))
        self.plot.setRange(xRange=(edges[0], edges[-1]), yRange=(0, 1.25 * highest), padding=0)
