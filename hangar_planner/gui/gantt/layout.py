"""Which rows a view has, and where each task's bar stands in them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hangar_planner.gui.state.plan_view import Array, Lanes, Pieces, PlanView
from hangar_planner.model import headlines
from hangar_planner.model.wording import count, rough_span

GROUP, AIRCRAFT, BAY, LOAD, PART, TASK = "group", "aircraft", "bay", "load", "part", "task"
_NOWHERE, _MANY_ROWS = -1e6, 12


@dataclass(frozen=True)
class Row:
    kind: str
    owner: str
    """The group, aircraft or bay that the row belongs to."""
    label: str
    note: str
    top: float
    height: float
    is_open: bool | None = None
    """None where there is nothing to fold."""
    is_late: bool = False


class Bars(NamedTuple):
    """Every bar in a layout: its task, and its lane."""

    task: Array
    lane: Array


class Layout:
    """`unit` is the height of a lane whose bars can carry a label. A folded row squeezes its lanes into a few units.

    `lane`, `bar_top` and `bar_height` place each task's own bar. By group, a task has a further bar in the row of each
    group under its Also needs; `bars` and `pieces` hold those too.
    """

    def __init__(self, view: PlanView, mode: str, unit: float) -> None:
        self.view, self.mode, self.unit = view, mode, unit
        self.rows: list[Row] = []
        self.height = 0.0
        self.lane = np.zeros(len(view.tasks), np.int64)
        self._lanes: list[tuple[float, float]] = [(_NOWHERE, 0.0)]
        self._further: list[Bars] = []
        self.visits = {visit.aircraft: visit for visit in view.measures.visits}
        self.colour = view.aircraft if mode == GROUP else view.group
        self._finish()

    @classmethod
    def of(
        cls,
        view: PlanView,
        mode: str,
        unit: float,
        *,
        opened: Collection[str] = (),
        split: str | None = None,
        room: float = 0,
    ) -> Layout:
        """Rows grow a little to fill `room`."""
        layout, problem = cls(view, mode, unit), view.problem
        names = {BAY: [bay.name for bay in problem.bays], AIRCRAFT: list(view.aircraft_index)}.get(
            mode, list(view.group_index)
        )
        share = room / max(1, len(names))
        for name in names:
            if mode == BAY:
                layout._add(
                    BAY,
                    name,
                    name,
                    count(list((view.schedule.bays if view.schedule else {}).values()).count(name), "visit"),
                    None,
                    1.7 * unit,
                )
            elif mode == LOAD:
                load = view.loads[name]
                note = f"{load.utilisation:.0%} of up to {count(int(load.on_duty.levels.max(initial=0)), 'crew')}"
                layout._add(LOAD, name, name, note, None, min(4 * unit, max(2 * unit, share)))
            else:
                layout._add_owner(name, name in opened, split if mode == AIRCRAFT else None, share)
        return layout._finish()

    @classmethod
    def of_tasks(cls, view: PlanView, tasks: Sequence[int], unit: float) -> Layout:
        """A row for each task, as on paper."""
        layout = cls(view, TASK, unit)
        for k in tasks:
            task = view.tasks[k]
            layout._add(
                TASK,
                task.group,
                task.id,
                " ".join(task.description.split()) or task.group,
                Lanes(np.array([k]), np.array([0]), 1),
                unit,
            )
        return layout._finish()

    def row_at(self, y: float) -> Row | None:
        return self.rows[bisect_right(self._tops, y) - 1] if 0 <= y < self.height else None

    def rows_between(self, top: float, bottom: float) -> list[Row]:
        return self.rows[max(0, bisect_right(self._tops, top) - 1) : bisect_right(self._tops, bottom)]

    def _add_owner(self, name: str, is_open: bool, split: str | None, share: float) -> None:
        view, unit = self.view, self.unit
        lanes, visit = view.lanes(self.mode).get(name), self.visits.get(name) if self.mode == AIRCRAFT else None
        depth = lanes.depth if lanes else 1
        if self.mode == GROUP:
            note = f"{view.loads[name].utilisation:.0%} busy" if view.tasks else ""
        else:
            note = (headlines.margin(visit, rough_span) or rough_span(visit.turnaround)) if visit else ""
        late = bool(visit and visit.late)
        crowded = len(view.lanes(self.mode)) > _MANY_ROWS
        folded = min(max(depth, 1.6) * unit + 4, max(share, 1.15 * unit, 0 if crowded else 1.2 * depth + 4))
        if is_open and split and lanes:
            self._add(self.mode, name, name, note, None, 1.7 * unit, True, late)
            parts = {key[1]: part for key, part in view.lanes(split).items() if key[0] == name}
            order = {
                key: view.problem.phase_rank(view.tasks[part.tasks[0]]) if split == "phase" else key
                for key, part in parts.items()
            }
            for key in sorted(parts, key=lambda key: (key is None, order[key] or 0)):
                label = f"No {split}" if key is None else key if isinstance(key, str) else f"Phase {key:g}"
                self._add(PART, name, label, "", parts[key], parts[key].depth * unit + 4)
        elif is_open and depth * unit + 4 > folded:
            self._add(self.mode, name, name, note, lanes, depth * unit + 4, True, late)
        else:
            foldable = bool(lanes) and ((depth * unit + 4 > folded + 2 and depth > 1) or split is not None)
            self._add(self.mode, name, name, note, lanes, folded, False if foldable else None, late)

    def _add(
        self,
        kind: str,
        owner: str,
        label: str,
        note: str,
        lanes: Lanes | None,
        height: float,
        is_open: bool | None = None,
        late: bool = False,
    ) -> None:
        height = round(height)
        self.rows.append(Row(kind, owner, label, note, self.height, height, is_open, late))
        if lanes is not None:
            each = (height - 4) / lanes.depth
            gap = 2 if each > 12 else 1 if each >= 3.5 else 0
            lane = lanes.lane + len(self._lanes)
            is_own = np.ones(len(lane), bool)
            if kind == GROUP:
                is_own = self.view.group[lanes.tasks] == self.view.group_index[owner]
                self._further.append(Bars(lanes.tasks[~is_own], lane[~is_own]))
            self.lane[lanes.tasks[is_own]] = lane[is_own]
            edges = [round(self.height + 2 + k * each) for k in range(lanes.depth + 1)]
            self._lanes += [(top + gap // 2, max(1, bottom - top - gap)) for top, bottom in pairwise(edges)]
        self.height += height

    def _finish(self) -> Layout:
        self._tops = [row.top for row in self.rows]
        self.lane_top, self.lane_height = np.array(self._lanes).T
        self.bar_top, self.bar_height = self.lane_top[self.lane], self.lane_height[self.lane]
        own = Bars(np.arange(len(self.lane)), self.lane)
        self.bars = Bars(*map(np.concatenate, zip(own, *self._further, strict=True)))
        return self

    @cached_property
    def pieces(self) -> tuple[Pieces, Array]:
        """The pieces of every bar, and the lane of each."""
        pieces = self.view.pieces
        chosen, lanes = [np.arange(len(pieces.task))], [self.lane[pieces.task]]
        for further in self._further:
            if len(further.task):
                lane_of = np.zeros_like(self.lane)
                lane_of[further.task] = further.lane
                chosen.append(np.flatnonzero(lane_of[pieces.task]))
                lanes.append(lane_of[pieces.task[chosen[-1]]])
        order = np.concatenate(chosen)
        return Pieces(*(values[order] for values in pieces)), np.concatenate(lanes)
