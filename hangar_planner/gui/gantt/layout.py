"""Which rows a view has, and where each task's bar stands in them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hangar_planner.gui.gantt.display import Display
from hangar_planner.gui.state import facets
from hangar_planner.gui.state.plan_view import Array, Lanes, PlanView, Segments
from hangar_planner.model import headlines
from hangar_planner.model.wording import count, one_line, rough_span

GROUP, AIRCRAFT, PERSON = facets.GROUP, facets.AIRCRAFT, facets.PERSON
BAY, PART, TASK = "bay", "part", "task"
"""The kinds of row. A part is one zone or phase of an aircraft. Each of the others is also a view's mode."""
FOOT = 8
"""The height of the lane at the foot of a summary."""
_NOWHERE, _MANY_ROWS = -1e6, 12


@dataclass(frozen=True)
class Row:
    kind: str
    owner: str
    """The group, aircraft, bay or person that the row belongs to."""
    label: str
    note: str
    top: float
    height: float
    is_open: bool | None = None
    """None where there is nothing to fold."""
    is_late: bool = False
    is_summary: bool = False
    """Shows phase bands, work by day or a load in place of its tasks."""
    licences: tuple[str, ...] = ()


class Bars(NamedTuple):
    """Every bar in a layout: its task, its lane and its times."""

    task: Array
    lane: Array
    start: Array
    end: Array


class Layout:
    """`unit` is the height of a lane whose bars can carry a label.

    A folded row is a summary, whose tasks all share one lane at its foot and are drawn only when singled out. In a
    plan that keeps its bars, a folded row squeezes its lanes into a few units instead.

    `lane`, `bar_top` and `bar_height` place each task's own bar; lane 0 is nowhere. By group, a task has a further bar
    in the row of each group under its Also needs; `bars` and `segments` hold those too.
    """

    def __init__(self, display: Display, mode: str, unit: float, period: tuple[float, float] | None = None) -> None:
        self.display, self.view, self.mode, self.unit = display, display.view, mode, unit
        self.rows: list[Row] = []
        self.height = 0.0
        self.lane = np.zeros(len(self.view.tasks), np.int64)
        self._period = period
        self._lanes: list[tuple[float, float]] = [(_NOWHERE, 0.0)]
        self._feet: list[int] = []
        self._further: list[tuple[Array, Array]] = []
        """Tasks and their lanes, for each row that has further bars."""
        self.visits = {visit.aircraft: visit for visit in self.view.measures.visits}

    @classmethod
    def of(
        cls,
        view: PlanView,
        mode: str,
        unit: float,
        *,
        display: Display | None = None,
        opened: Collection[str] = (),
        split: str | None = None,
        room: float = 0,
        period: tuple[float, float] | None = None,
    ) -> Layout:
        """Rows grow a little to fill `room`. With a `period`, unfolded rows have only the lanes that it needs."""
        layout = cls(display or Display(view), mode, unit, period)
        if mode == BAY:
            for bay in view.problem.bays:
                visits = sum(visit.bay == bay.name for visit in view.measures.visits)
                layout._add(Row(BAY, bay.name, bay.name, count(visits, "visit"), 0, 1.7 * unit))
            return layout._finish()
        names = layout.display.owners(mode)
        for name in names:
            layout._add_owner(name, split if mode == AIRCRAFT else None, room / len(names), is_open=name in opened)
        return layout._finish()

    @classmethod
    def of_tasks(cls, view: PlanView, tasks: Sequence[int], unit: float) -> Layout:
        """A row for each task, as on paper. Colours mean groups."""
        layout = cls(Display(view, GROUP), TASK, unit)
        for k in tasks:
            task, group = view.tasks[k], view.group_names[k]
            note = one_line(task.description) or group
            layout._add(Row(TASK, group, task.id, note, 0, unit), Lanes(np.array([k]), np.array([0]), 1))
        return layout._finish()

    def row_at(self, y: float) -> Row | None:
        return self.rows[bisect_right(self._tops, y) - 1] if 0 <= y < self.height else None

    def rows_between(self, top: float, bottom: float) -> list[Row]:
        return self.rows[max(0, bisect_right(self._tops, top) - 1) : bisect_right(self._tops, bottom)]

    def _heading(self, name: str) -> Row:
        """An aircraft's or a group's row, before it has a place and a height."""
        if self.mode == GROUP:
            load = self.view.loads[name]
            note = f"{load.utilisation:.0%} busy"
            if name in self.view.stand_ins:
                note = "needs nobody"
            elif not self.view.keeps_bars and name in self.view.problem.members:
                note = f"{count(len(self.view.problem.members[name]), 'person')} · {note}"
            elif not self.view.keeps_bars:
                note = f"{count(self.view.usual_crews[name], 'crew')} · {note}"
            return Row(GROUP, name, name, note, 0, 0)
        if (visit := self.visits.get(name)) is None:
            return Row(AIRCRAFT, name, name, "", 0, 0)
        note = headlines.margin(visit, rough_span) or rough_span(visit.turnaround)
        return Row(AIRCRAFT, name, name, note, 0, 0, is_late=visit.late > 0)

    def _add_owner(self, name: str, split: str | None, share: float, *, is_open: bool) -> None:
        row, lanes, unit = self._heading(name), self.display.lanes(self.mode).get(name), self.unit
        least = 1.15 * unit
        if not self.view.keeps_bars:
            least = 2 * unit - 4 if self.mode == AIRCRAFT else unit
        if lanes is None:
            self._add(replace(row, height=least))
        elif is_open and split:
            self._add(replace(row, height=max(least, 1.7 * unit), is_open=True, is_summary=not self.view.keeps_bars))
            self._add_parts(name, split)
        elif self.view.keeps_bars:
            self._add_bars(row, lanes, share, is_open=is_open, can_split=split is not None)
        elif is_open:
            lanes = self._for_period(lanes)
            self._add(replace(row, height=max(least, lanes.depth * unit + 4), is_open=True), lanes)
        else:
            self._add(replace(row, height=min(4 * unit, max(least, share)), is_open=False, is_summary=True), lanes)

    def _add_bars(self, row: Row, lanes: Lanes, share: float, *, is_open: bool, can_split: bool) -> None:
        """A row that shows its bars even when folded. It can be unfolded only if that would show more."""
        unit, whole = self.unit, lanes.depth * self.unit + 4
        least = 1.15 * unit
        if len(self.display.lanes(self.mode)) <= _MANY_ROWS:
            least = max(least, 1.2 * lanes.depth + 4)
        folded = min(max(whole, 1.6 * unit + 4), max(share, least))
        if is_open and whole > folded:
            self._add(replace(row, height=whole, is_open=True), lanes)
        elif can_split or (whole > folded + 2 and lanes.depth > 1):
            self._add(replace(row, height=folded, is_open=False), lanes)
        else:
            self._add(replace(row, height=folded), lanes)

    def _add_parts(self, aircraft: str, split: str) -> None:
        facet = self.view.facet(split)
        parts = [lanes for (owner, _), lanes in self.display.lanes(split).items() if owner == aircraft]
        for part in sorted(parts, key=lambda lanes: facet.of_task[lanes.tasks[0]]):
            label, lanes = facet.names[facet.of_task[part.tasks[0]]], self._for_period(part)
            self._add(Row(PART, aircraft, label, "", 0, lanes.depth * self.unit + 4), lanes)

    def _for_period(self, lanes: Lanes) -> Lanes:
        """Tasks of other times, which are out of sight, share the last lane if theirs is gone."""
        if self._period is None:
            return lanes
        first, last = self._period
        within = (self.view.end[lanes.tasks] >= first) & (self.view.start[lanes.tasks] <= last)
        deepest = int(lanes.lane[within].max(initial=0))
        return Lanes(lanes.tasks, lanes.lane.clip(max=deepest), deepest + 1)

    def _add(self, row: Row, lanes: Lanes | None = None) -> None:
        """Puts the row below the others."""
        row = replace(row, top=self.height, height=int(row.height))
        self.rows.append(row)
        self.height += row.height
        if lanes is None:
            return
        if row.is_summary:
            self._feet.append(len(self._lanes))
            self._place(row, lanes.tasks, np.full(len(lanes.tasks), len(self._lanes)))
            self._lanes.append((self.height - FOOT - 2, FOOT))
            return
        self._place(row, lanes.tasks, lanes.lane + len(self._lanes))
        each = min((row.height - 4) / lanes.depth, 1.6 * self.unit)
        gap = 2 if each > 12 else 1 if each >= 3.5 else 0
        edges = [round(row.top + 2 + k * each) for k in range(lanes.depth + 1)]
        self._lanes += [(top + gap // 2, max(1, bottom - top - gap)) for top, bottom in pairwise(edges)]

    def _place(self, row: Row, tasks: Array, lane: Array) -> None:
        is_own = np.ones(len(tasks), bool)
        if row.kind == GROUP:
            is_own = self.view.group[tasks] == self.view.group_index[row.owner]
            if row.owner in self.display.only.get(GROUP, ()):
                # The task's own group may have no row. Its bar here is then the one that keys and links go to.
                has_row = np.isin(self.view.group[tasks], self._groups_with_rows)
                is_own |= ~has_row & (self.lane[tasks] == 0)
            self._further.append((tasks[~is_own], lane[~is_own]))
        self.lane[tasks[is_own]] = lane[is_own]

    @cached_property
    def _groups_with_rows(self) -> list[int]:
        return [self.view.group_index[name] for name in self.display.owners(GROUP)]

    def _finish(self) -> Layout:
        self._tops = [row.top for row in self.rows]
        self.lane_top, self.lane_height = np.array(self._lanes).T
        self.is_foot = np.isin(np.arange(len(self._lanes)), self._feet)
        self.bars = self._all_bars()
        self.bar_top, self.bar_height = self.lane_top[self.lane], self.lane_height[self.lane]
        return self

    def _all_bars(self) -> Bars:
        """Each task's own bar, in the order of the tasks, and then the further ones."""
        task, lane = map(np.concatenate, zip((np.arange(len(self.lane)), self.lane), *self._further, strict=True))
        return Bars(task, lane, self.view.start[task], self.view.end[task])

    @cached_property
    def has_pinned_person(self) -> Array:
        """For each bar."""
        return self.view.has_pinned_people[self.bars.task]  # type: ignore[no-any-return]

    @cached_property
    def segments(self) -> tuple[Segments, Array]:
        """The segments of every bar, and the lane of each."""
        segments = self.view.segments
        chosen, lanes = [np.arange(len(segments.task))], [self.lane[segments.task]]
        for tasks, lane in self._further:
            if len(tasks):
                lane_of = np.zeros_like(self.lane)
                lane_of[tasks] = lane
                chosen.append(np.flatnonzero(lane_of[segments.task]))
                lanes.append(lane_of[segments.task[chosen[-1]]])
        order = np.concatenate(chosen)
        return Segments(*(values[order] for values in segments)), np.concatenate(lanes)
