"""The rows of the view by person: each group's load, and under it a row for each of its people."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property

import numpy as np

from hangar_planner.gui.gantt.display import Display
from hangar_planner.gui.gantt.layout import GROUP, PERSON, Bars, Layout, Row
from hangar_planner.gui.state.plan_view import WORK, Array, Lanes, Segments, stacked
from hangar_planner.model.schedule import Slot


def places_only_in(slot: Slot, other: Slot) -> list[tuple[str, int, int]]:
    """(person, start, end) for each bar that a task has in one slot, and not in the other."""
    known = {(person, piece.start, piece.end) for piece in other.pieces for person in piece.people}
    places = ((person, piece.start, piece.end) for piece in slot.pieces for person in piece.people)
    return [place for place in places if place not in known]


class PeopleLayout(Layout):
    """A bar is one person's place in one piece, so a task can have many. Its own lane is that of the earliest.

    `seats` has the place of each bar among the view's seats. The `folded` groups show only their load,
    and so do those without named people.
    """

    def __init__(self, display: Display, unit: float, folded: Collection[str] = ()) -> None:
        super().__init__(display, PERSON, unit)
        self._lane_of_seat = np.zeros(len(self.view.people.seats.task), np.int64)
        self.row_of: dict[str, Row] = {}
        """For each person who has one."""
        for group, names in display.people.items():
            is_open = group not in folded
            note = f"{self.view.loads[group].utilisation:.0%} busy"
            self._add(Row(GROUP, group, group, note, 0, unit + 6, is_open=is_open, is_summary=True))
            for name in names if is_open else ():
                self._add_person(name)
        for group in display.owners(GROUP):
            if group not in self.view.problem.members and group in display.lanes(GROUP):
                note = f"{self.view.loads[group].utilisation:.0%} busy"
                self._add(Row(GROUP, group, group, note, 0, unit + 6, is_summary=True))
        self._finish()

    def _add_person(self, name: str) -> None:
        people = self.view.people
        own = people.seats_of(name)
        own = own[self.display.shown[people.seats.task[own]]]
        starts, ends = people.seats.start[own], people.seats.end[own]
        lanes = Lanes(own, np.zeros(len(own), np.int64), 1)
        if (starts[1:] < ends[:-1]).any():  # they are on two tasks at once, and both must be seen
            lanes = stacked(list(range(len(own))), starts.tolist(), ends.tolist())._replace(tasks=own)
        note = "not on duty"
        if people.minutes_on_duty[people.index[name]]:
            note = f"{people.utilisation[people.index[name]]:.0%} busy"
        licences = self.view.problem.person_by_name[name].licences
        self._add(Row(PERSON, name, name, note, 0, lanes.depth * self.unit + 2, licences=licences), lanes)
        self.row_of[name] = self.rows[-1]

    def _place(self, row: Row, tasks: Array, lane: Array) -> None:
        self._lane_of_seat[tasks] = lane

    def _all_bars(self) -> Bars:
        seats = self.view.people.seats
        self.seats = np.flatnonzero(self._lane_of_seat)
        bars = Bars(*(values[self.seats] for values in (seats.task, self._lane_of_seat, seats.start, seats.end)))
        by_start = np.argsort(bars.start, kind="stable")
        tasks, first = np.unique(bars.task[by_start], return_index=True)
        self.lane[tasks] = bars.lane[by_start[first]]
        return bars

    def person_of(self, bar: int) -> str:
        return self.view.problem.people[self.view.people.seats.person[self.seats[bar]]].name

    @cached_property
    def has_pinned_person(self) -> Array:
        return self.view.people.seats.is_pinned[self.seats].astype(bool)

    @cached_property
    def segments(self) -> tuple[Segments, Array]:
        task, lane, start, end = self.bars
        return Segments(task, start, end, np.full(len(task), WORK), np.zeros(len(task), np.int64)), lane
