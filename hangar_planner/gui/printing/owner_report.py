"""A report on one aircraft for its owner, which shows nothing of any other."""

from __future__ import annotations

import re
from collections.abc import Iterator

from hangar_planner.gui.printing.paper import Page
from hangar_planner.gui.printing.tables import Cell, Column, Marked, Share, Table, flowing_pages
from hangar_planner.model import headlines
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.progress import Status, planned_hours, status
from hangar_planner.model.reserve_words import hours_text
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.standing import Standing, by_phase, tasks_by_aircraft, waiting_tasks
from hangar_planner.model.wording import Terms, capital, end_moment, moment

_NAMING = (Column("Task", 1.1), Column("Description", 3))
_STATE = (Column("Man-hours", 0.7), Column("Status", 1), Column("End", 1))
_SHORTEST_TELLING_NAME = 3
"""A name such as 'A' or '2' gives nobody away, and is an ordinary word too."""
_LEFT_OUT = "[…]"


class OwnerReport:
    """It is made from the aircraft's own tasks alone. Where their text names another aircraft, the name is left out."""

    def __init__(self, problem: Problem, schedule: Schedule, aircraft: str) -> None:
        self._problem = problem
        self._schedule = schedule
        self._aircraft = problem.aircraft_by_name[aircraft]
        self._tasks = tasks_by_aircraft(problem, schedule)[aircraft]
        self._visit = next(visit for visit in measure(problem, schedule).visits if visit.aircraft == aircraft)
        # Its own name is looked for too, in case another is part of it.
        others = [name for name in problem.aircraft_by_name if len(name) >= _SHORTEST_TELLING_NAME]
        names = sorted({aircraft, *others}, key=len, reverse=True)
        self._names = re.compile(rf"(?<![^\W_])(?:{'|'.join(map(re.escape, names))})(?![^\W_])", re.IGNORECASE)

    def pages(self, *, lists_open_work: bool) -> Iterator[Page]:
        tables = [self._summary(), self._stages(), self._findings(), self._waits()]
        if lists_open_work:
            tables.append(self._open_work())
        return flowing_pages(f"{self._aircraft.name} · progress report", self._subtitle(), tables)

    def _discreet(self, text: str) -> str:
        own = self._aircraft.name.casefold()
        return self._names.sub(lambda found: found[0] if found[0].casefold() == own else _LEFT_OUT, text)

    def _when(self, minute: int | None) -> str:
        return "" if minute is None else moment(self._problem.settings, minute)

    def _subtitle(self) -> str:
        now = self._problem.settings.now
        progress = "No progress recorded yet" if now is None else f"Progress as of {self._when(now)}"
        return " · ".join(filter(None, (self._discreet(self._aircraft.type or ""), progress)))

    def _summary(self) -> Table:
        visit, standing = self._visit, Standing.of(self._tasks, self._schedule)
        cells: dict[str, Cell] = {
            "Arrival": self._when(self._aircraft.arrival),
            "Work completed" if standing.is_done else "Forecast release": Marked(self._when(visit.end)),
            "Due": "" if visit.due is None else end_moment(self._problem.settings, visit.due),
            "Against due": Marked(headlines.margin(visit), "bad" if visit.late else "good"),
            "Done": Share(standing.share_done),
            "Cards done": f"{standing.tasks_done:,} of {standing.tasks:,}",
            "Man-hours done": f"{standing.hours_done:,.0f} of {standing.hours:,.0f}",
        }
        if (reserve := self._problem.reserves.get(self._aircraft.name)) and reserve.cards:
            cells["Reserve for findings"] = f"{hours_text(reserve.minutes)} man-hours"
        if self._aircraft.arrival is None:
            del cells["Arrival"]
        if visit.due is None:
            del cells["Due"], cells["Against due"]
        return Table("Summary", [Column(title, 1) for title in cells], [list(cells.values())])

    def _stages(self) -> Table:
        """By phase, or by group where there are no phases."""
        word, stages = "phase", by_phase(self._problem, self._schedule, self._tasks)
        if not stages:
            word = Terms.of(self._problem.settings).group
            chosen = {task.id: self._schedule.slots[task.id].group or task.group for task in self._tasks}
            for group in dict.fromkeys(chosen.values()):
                stages[group] = Standing.of([task for task in self._tasks if chosen[task.id] == group], self._schedule)
        elif others := [task for task in self._tasks if task.phase is None]:
            stages["Other work"] = Standing.of(others, self._schedule)
        rows: list[list[Cell]] = [
            [
                self._discreet(name),
                self._when(stage.start),
                self._when(stage.end),
                Share(stage.share_done),
                f"{stage.tasks_done:,} of {stage.tasks:,}",
                f"{stage.hours_done:,.0f} of {stage.hours:,.0f}",
            ]
            for name, stage in stages.items()
        ]
        titles = ((capital(word), 2), ("Start", 1), ("End", 1), ("Done", 1), ("Cards done", 1), ("Man-hours done", 1))
        return Table(f"Work by {word}", [Column(*title) for title in titles], rows)

    def _findings(self) -> Table:
        own = {task.id for task in self._tasks}
        rows = [
            [*self._naming(task), self._discreet(task.found_in) if task.found_in in own else "", *self._state(task)]
            for task in self._tasks
            if task.found_in is not None
        ]
        return Table("Findings", [*_NAMING, Column("Found in", 1), *_STATE], rows)

    def _waits(self) -> Table:
        waiting = waiting_tasks(self._problem, self._tasks)
        rows = [[*self._naming(task), self._when(until), *self._state(task)] for until, task in waiting]
        return Table("Work that waits", [*_NAMING, Column("Until", 1), *_STATE], rows)

    def _open_work(self) -> Table:
        rows = [
            [*self._naming(task), self._when(self._schedule.slots[task.id].start), *self._state(task)]
            for task in self._tasks
            if task.actual_end is None
        ]
        return Table("Open work", [*_NAMING, Column("Start", 1), *_STATE], rows)

    def _naming(self, task: Task) -> list[str]:
        return [self._discreet(task.id), self._discreet(task.description or task.group)]

    def _state(self, task: Task) -> list[str]:
        state = status(task, self._problem.settings.now)
        if state is Status.WAITING and not waiting_tasks(self._problem, [task]):
            state = Status.NOT_STARTED
        return [f"{planned_hours(task):,.1f}", state.value, self._when(self._schedule.slots[task.id].end)]
