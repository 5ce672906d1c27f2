"""The Gantt on paper: an overview, and pages with a line for each task."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from hangar_planner.gui.common.colours import LIGHT
from hangar_planner.gui.gantt.axis import paint_axis, paint_caption
from hangar_planner.gui.gantt.display import Display
from hangar_planner.gui.gantt.layout import AIRCRAFT, GROUP, PERSON, Layout
from hangar_planner.gui.gantt.names import names_width
from hangar_planner.gui.gantt.painter import paint_rows
from hangar_planner.gui.gantt.people_layout import PeopleLayout
from hangar_planner.gui.gantt.stage import Emphasis, Stage
from hangar_planner.gui.gantt.timeline import Scale
from hangar_planner.gui.printing.choice import Choice
from hangar_planner.gui.printing.paper import BODY, LINE, Page, paper_font
from hangar_planner.gui.state.plan_view import Array, PlanView
from hangar_planner.model import headlines
from hangar_planner.model.problem import HOUR
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import moment

_TASK_NAMES = 380
_AXIS = 32
_ROOM = BODY.height() - _AXIS - LINE


def chart_height(rows_height: float) -> float:
    return rows_height + _AXIS + LINE


def paint_chart(layout: Layout, scroll: float, period: Stretch, names: float, area: QRectF, painter: QPainter) -> None:
    """The legend, the axis, and as much of the layout from `scroll` as fills the area."""
    scale = Scale.fitting(*period, names, area.right())
    font = paper_font()
    stage = Stage(layout, scale, area.top() + _AXIS + LINE, area.bottom(), scroll, LIGHT, font, on_screen=False)
    paint_caption(painter, layout, QRectF(0, area.top(), area.width(), LINE), scale, LIGHT, font)
    paint_axis(painter, layout.view, scale, QRectF(0, area.top() + LINE, area.width(), _AXIS), LIGHT, font)
    paint_rows(painter, stage, 0, Emphasis(has_all_links=layout.view.links.has_typed))


def plan_in_brief(view: PlanView) -> str:
    facts = (headlines.punctuality(view.problem, view.measures), headlines.finish(view.problem, view.measures))
    return " · ".join(filter(None, facts))


def overview_layouts(display: Display, room: float) -> list[Layout]:
    """By aircraft, by group and, where there are any, by person."""
    layouts = [Layout.of(display.view, mode, LINE, display=display, room=room) for mode in (AIRCRAFT, GROUP)]
    return [*layouts, PeopleLayout(display, LINE)] if display.people else layouts


def overview_pages(view: PlanView, choice: Choice) -> Iterator[Page]:
    tasks = _chosen_tasks(view, choice)
    if not len(tasks):
        return
    period = _period(view, tasks, choice) if choice.is_narrowed else view.extent
    display = _display(view, choice)
    only = [f"only {name}" for name in (choice.aircraft, choice.group) if name is not None]
    words = {AIRCRAFT: view.terms.aircraft, GROUP: view.terms.group, PERSON: "person"}
    for layout in overview_layouts(display, _ROOM - 20):
        top = 0.0
        while top < layout.height:
            ends = [row.top + row.height for row in layout.rows if top < row.top + row.height <= top + _ROOM]
            bottom = max(ends, default=top + _ROOM)
            area = QRectF(0, BODY.top(), BODY.width(), chart_height(bottom - top))
            paint = partial(paint_chart, layout, top, period, names_width(view, paper_font()), area)
            yield Page(" · ".join([f"Overview by {words[layout.mode]}", *only]), plan_in_brief(view), paint)
            top = bottom


def task_pages(view: PlanView, choice: Choice) -> Iterator[Page]:
    """Each page's time axis covers just its own tasks, so that even short ones can be read."""
    chosen, lines = _chosen_tasks(view, choice), int(_ROOM // LINE)
    for visit in view.measures.visits:
        own = chosen[view.aircraft[chosen] == view.aircraft_index[visit.aircraft]]
        facts = (
            choice.group,
            f"Release {moment(view.problem.settings, visit.end)}",
            headlines.margin(visit),
            visit.bay,
        )
        for first in range(0, len(own), lines):
            tasks = own[first : first + lines]
            title = f"{visit.aircraft}: tasks {first + 1} to {first + len(tasks)} of {len(own)}"
            paint = partial(_paint_tasks, view, tasks, _period(view, tasks, choice))
            yield Page(title, " · ".join(filter(None, facts)), paint)


def _paint_tasks(view: PlanView, tasks: Array, period: Stretch, painter: QPainter) -> None:
    paint_chart(Layout.of_tasks(view, tasks.tolist(), LINE), 0, period, _TASK_NAMES, BODY, painter)


def _display(view: PlanView, choice: Choice) -> Display:
    names = {AIRCRAFT: choice.aircraft, GROUP: choice.group}
    return Display(view, only={facet: frozenset({name}) for facet, name in names.items() if name is not None})


def _chosen_tasks(view: PlanView, choice: Choice) -> Array:
    """In the order of their start."""
    wanted = _display(view, choice).matching.copy()
    if choice.days is not None:
        first, last = choice.days
        wanted &= (view.start < last) & ((view.end > first) | (view.start >= first))
    order = np.lexsort((view.end, view.start))
    return order[wanted[order]]


def _period(view: PlanView, tasks: Array, choice: Choice) -> Stretch:
    first, last = int(view.start[tasks].min()), int(view.end[tasks].max())
    if choice.days is not None:
        first, last = max(first, choice.days[0]), min(last, choice.days[1])
    return first, max(last, first + HOUR)
