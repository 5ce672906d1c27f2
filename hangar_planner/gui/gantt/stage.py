"""What every painter of the Gantt is given: where the rows are drawn, and which tasks stand out."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QFont

from hangar_planner.gui.common.colours import Colours
from hangar_planner.gui.gantt.layout import Layout, Row
from hangar_planner.gui.gantt.timeline import Scale
from hangar_planner.gui.state.plan_links import Arrow
from hangar_planner.gui.state.plan_view import Array
from hangar_planner.model.steps import Stretch


@dataclass(frozen=True)
class Stage:
    """Where and how a layout is drawn. Layout y = `scroll` falls on the painter's y = `top`."""

    layout: Layout
    scale: Scale
    top: float
    bottom: float
    scroll: float
    colours: Colours
    font: QFont
    on_screen: bool = True

    def y(self, y: float) -> float:
        return y - self.scroll + self.top

    @property
    def rows(self) -> list[Row]:
        """Those in view."""
        return self.layout.rows_between(self.scroll, self.scroll + self.bottom - self.top)

    def lines_between_rows(self, left: float, right: float) -> list[QLineF]:
        return [QLineF(left, y, right, y) for row in self.rows for y in [self.y(row.top + row.height) - 1]]

    def across(self, start: float, end: float, top: float, height: float) -> QRectF:
        """The area of a period, cut off a little outside the view."""
        scale = self.scale
        left, right = (min(max(scale.x(minute), scale.left - 5), scale.right + 5) for minute in (start, end))
        return QRectF(left, top, right - left, height)

    def bar(self, k: int, start: float | None = None, end: float | None = None, lane: int | None = None) -> QRectF:
        """Where task `k` is drawn: at its planned times and in its own lane, unless others are given."""
        view, layout = self.layout.view, self.layout
        lane = layout.lane[k] if lane is None else lane
        left, right = (
            self.scale.x(view.start[k] if start is None else start),
            self.scale.x(view.end[k] if end is None else end),
        )
        left, right = max(left, self.scale.left - 50), min(right, self.scale.right + 50)
        return QRectF(left, self.y(layout.lane_top[lane]), max(2.0, right - left), layout.lane_height[lane])

    def area_of(self, bar: int) -> QRectF:
        """Of one of the layout's bars."""
        task, lane, start, end = (values[bar] for values in self.layout.bars)
        return self.bar(task, start, end, lane)

    def in_view(self, lane: Array, start: Array, end: Array) -> Array:
        """Which of these bars can be seen."""
        top = self.layout.lane_top - self.scroll
        lanes = (top + self.layout.lane_height > 0) & (top < self.bottom - self.top)
        first, last = math.floor(self.scale.first), math.ceil(self.scale.last)
        return lanes[lane] & (end >= first) & (start <= last)  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Emphasis:
    """Masks over the view's tasks."""

    selected: Array | None = None
    dimmed: Array | None = None
    ghosts: Array | None = None
    """Rows of (task, old start, old end)."""
    links: tuple[Arrow, ...] = ()
    """Those of the selected tasks and of a chain, which are stressed."""
    singled_out: Array | None = None
    """The tasks that show even in a summary: selected, found, moved, in a chain or in conflict."""
    former_places: Mapping[str, list[Stretch]] = field(default_factory=dict)
    """The ghosts of the view by person: where each had work that has moved or gone to somebody else."""
    has_all_links: bool = False
    """Whether the other links are drawn too."""

    def shows(self, layout: Layout, task: Array, lane: Array) -> Array:
        """Which of these bars are drawn at all."""
        if not layout.is_foot.any():
            return np.ones(len(lane), bool)
        if self.singled_out is None:
            return ~layout.is_foot[lane]
        return ~layout.is_foot[lane] | self.singled_out[task]
