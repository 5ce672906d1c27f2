"""The plan as pages: an overview, a Gantt with a line for each task, and each group's handover sheets."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPagedPaintDevice, QPainter, QPen

from hangar_planner.analysis.running import Watch
from hangar_planner.files.writing.reports import PlanRows, remarks
from hangar_planner.gui.common.colours import LIGHT
from hangar_planner.gui.gantt.bars import Emphasis, Stage
from hangar_planner.gui.gantt.layout import AIRCRAFT, GROUP, Layout
from hangar_planner.gui.gantt.painter import RIGHT, bold, paint_axis, paint_caption, paint_rows, write
from hangar_planner.gui.gantt.timeline import Scale
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import headlines, wording
from hangar_planner.model.problem import DAY, Task
from hangar_planner.model.schedule import Slot
from hangar_planner.model.wording import capital, count, moment, span

# Pages are drawn this many units wide whatever the paper. On A4 a unit is about a quarter of a millimetre.
WIDTH, LINE = 1100, 17
_HEAD, _AXIS, _FOOT = 46, 32, 18
_HANDOVER_COLUMNS = (22, 100, 90, 290, 90, 44, 70, 70, 324)


@dataclass(frozen=True)
class Parts:
    """What to print. None means all."""

    overview: bool = True
    tasks: bool = True
    handover: bool = True
    aircraft: str | None = None
    group: str | None = None


@dataclass(frozen=True)
class Page:
    title: str
    paint: Callable[[QPainter, QRectF], None]


def paper_font(size: int = 11) -> QFont:
    (font := QFont(QGuiApplication.font().family())).setPixelSize(size)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def paint_heading(painter: QPainter, view: PlanView, title: str, width: float) -> None:
    write(painter, QRectF(0, 0, width, 24), title, LIGHT.ink, bold(paper_font(17)))
    facts = filter(
        None, (headlines.punctuality(view.problem, view.measures), headlines.finish(view.problem, view.measures))
    )
    write(painter, QRectF(0, 23, width, LINE), " · ".join(facts), LIGHT.faint, paper_font())
    if view.conflicts:
        write(
            painter,
            QRectF(0, 23, width, LINE),
            f"NOT A VALID PLAN: {count(len(view.conflicts), 'conflict')}",
            LIGHT.bad,
            bold(paper_font()),
            RIGHT,
        )


def paint_chart(
    layout: Layout, scroll: float, period: tuple[int, int], names: float, painter: QPainter, area: QRectF
) -> None:
    """The axis, the legend, and as much of the layout from `scroll` as fills the area."""
    scale, font, top = Scale.fitting(*period, names, area.right()), paper_font(), area.top() + _AXIS + LINE
    paint_caption(painter, layout, QRectF(0, area.top(), area.width(), LINE), scale, LIGHT, font)
    paint_axis(painter, layout.view, scale, QRectF(0, area.top() + LINE, area.width(), _AXIS), LIGHT, font)
    paint_rows(painter, Stage(layout, scale, top, area.bottom(), scroll, LIGHT, font, on_screen=False), 0, Emphasis())


def chart_height(rows_height: float) -> float:
    return rows_height + _AXIS + LINE


def _overview(view: PlanView, room: float) -> Iterator[Page]:
    for mode, word in ((AIRCRAFT, view.terms.aircraft), (GROUP, view.terms.group)):
        layout, top = Layout.of(view, mode, LINE, room=room - 20), 0.0
        while top < layout.height:
            ends = [row.top + row.height for row in layout.rows if top < row.top + row.height <= top + room]
            bottom = max(ends, default=top + room)

            def paint(
                painter: QPainter, area: QRectF, layout: Layout = layout, top: float = top, bottom: float = bottom
            ) -> None:
                paint_chart(
                    layout,
                    top,
                    view.extent,
                    170,
                    painter,
                    QRectF(0, area.top(), area.width(), chart_height(bottom - top)),
                )

            yield Page(f"Overview by {word}", paint)
            top = bottom


def _task_pages(view: PlanView, parts: Parts, lines: int) -> Iterator[Page]:
    """Each page's time axis covers just its own tasks, so that even short ones can be read."""
    order = np.lexsort((view.end, view.start))
    if parts.group is not None:
        work = view.lanes(GROUP).get(parts.group)
        order = order[np.isin(order, work.tasks if work else [])]
    for visit in view.measures.visits:
        own = order[view.aircraft[order] == view.aircraft_index[visit.aircraft]]
        for first in range(0, len(own) if parts.aircraft in (None, visit.aircraft) else 0, lines):
            tasks = own[first : first + lines]

            def paint(painter: QPainter, area: QRectF, tasks: np.ndarray = tasks) -> None:
                period = (
                    int(view.start[tasks].min()),
                    max(int(view.end[tasks].max()), int(view.start[tasks].min()) + 60),
                )
                paint_chart(Layout.of_tasks(view, tasks.tolist(), LINE), 0, period, 340, painter, area)

            released = " · ".join(
                filter(
                    None, (f"released {moment(view.problem.settings, visit.end)}", headlines.margin(visit), visit.bay)
                )
            )
            yield Page(f"{visit.aircraft}: tasks {first + 1} to {first + len(tasks)} of {len(own)} · {released}", paint)


def shift_changes(view: PlanView, group: str) -> list[int]:
    """Every moment in the plan at which one of the group's shifts can begin or end; midnight where it has none."""
    problem = view.problem
    shifts = [s for s in problem.shifts if s.group == group] or [s for s in problem.shifts if s.group is None]
    clock_times = sorted({time % DAY for shift in shifts for time in (shift.start, shift.end)} or {0})
    offset, (first, last) = wording.minutes_past_midnight(problem.settings), view.extent
    return [day * DAY + time - offset for day in range(first // DAY - 1, last // DAY + 4) for time in clock_times]


def handover_lines(view: PlanView, group: str, work: list[tuple[Task, Slot]]) -> Iterator[tuple[str, list[list[str]]]]:
    """For each shift with work: its title, and a line for each task that works in it."""
    settings, changes = view.problem.settings, shift_changes(view, group)
    offset, by_shift = wording.minutes_past_midnight(settings), defaultdict(list)

    def clock(minute: int, *, ending: bool = False) -> str:
        """Work that ends at midnight belongs to the day before."""
        return "24:00" if ending and (minute + offset) % DAY == 0 else wording.clock((minute + offset) % DAY)

    for task, slot in work:
        stretches = view.roster.stretches(task, slot) or [(slot.start, slot.end)]
        for k in range(
            bisect_right(changes, slot.start) - 1,
            max(bisect_right(changes, slot.start), bisect_left(changes, slot.end)),
        ):
            inside = [
                (max(a, changes[k]), min(b, changes[k + 1]))
                for a, b in stretches
                if a < changes[k + 1] and (b > changes[k] or a == b)
            ]
            if inside and task.actual_end is None:
                left = sum(b - max(a, changes[k + 1]) for a, b in stretches if b > changes[k + 1])
                notes = (
                    "taken over" * (slot.start < changes[k]),
                    f"hand over with {span(left)} left" * bool(left),
                    remarks(task, group),
                )
                crews = slot.crews if task.group == group else dict(task.also_needs)[group]
                times = [clock(inside[0][0]), clock(inside[-1][1], ending=True)]
                by_shift[k].append(
                    [
                        "",
                        task.id,
                        task.aircraft,
                        task.description,
                        task.zone or "",
                        str(crews),
                        *times,
                        "; ".join(filter(None, notes)),
                    ]
                )
    for k, (start, end) in enumerate(pairwise(changes)):
        if k in by_shift:
            yield f"{wording.day(settings, start)}, {clock(start)} to {clock(end, ending=True)}", by_shift[k]


def _handover_pages(view: PlanView, parts: Parts, lines: int) -> Iterator[Page]:
    assert view.schedule is not None
    header = ["", "Task", capital(view.terms.aircraft), "Description", "Zone", "Crews", "From", "To", "Remarks"]
    for group, work in PlanRows(view.problem, view.schedule).by_group().items():
        page: list[str | list[str]] = []
        pages = [page]
        wanted = [pair for pair in work if parts.aircraft in (None, pair[0].aircraft) and parts.group in (None, group)]
        for title, rows in handover_lines(view, group, wanted) if wanted else ():
            for k, cells in enumerate(rows):
                # A shift that fits on one page is not split over two.
                if len(page) + (min(len(rows) + 1, lines) if k == 0 else 1) > lines and page:
                    pages.append(page := [])
                if k == 0 or not page:
                    page.append(title + ", continued" * (k > 0))
                page.append(cells)
        yield from (Page(f"Shift handover: {group}", partial(_paint_handover, header, page)) for page in pages if page)


def _paint_handover(header: list[str], lines: list[str | list[str]], painter: QPainter, area: QRectF) -> None:
    font = paper_font()
    for k, line in enumerate([header, *lines]):
        place = QRectF(0, area.top() + k * LINE, area.width(), LINE)
        if isinstance(line, str):
            painter.fillRect(place, QColor(LIGHT.band))
            write(painter, place.adjusted(4, 0, 0, 0), line, LIGHT.ink, bold(font))
            continue
        for text, width in zip(line, _HANDOVER_COLUMNS, strict=True):
            write(
                painter, QRectF(place.left(), place.top(), width - 6, LINE), text, LIGHT.ink if k else LIGHT.faint, font
            )
            place.setLeft(place.left() + width)
        painter.setPen(QPen(QColor(LIGHT.line), 0.5))
        painter.drawLine(QLineF(0, place.bottom(), area.right(), place.bottom()))
        if k:
            painter.setPen(QPen(QColor(LIGHT.faint), 0.7))
            painter.drawRect(QRectF(4, place.top() + 4, 9, 9))


def print_plan(
    device: QPagedPaintDevice, view: PlanView, name: str, parts: Parts, only: range | None, watch: Watch
) -> None:
    """`only` are the page numbers to print, from 1."""
    height = WIDTH * device.height() / device.width()
    body = QRectF(0, _HEAD, WIDTH, height - _HEAD - _FOOT)
    room = body.height() - chart_height(0)
    pages = [
        *(_overview(view, room) if parts.overview else ()),
        *(_task_pages(view, parts, int(room // LINE)) if parts.tasks else ()),
        *(_handover_pages(view, parts, int(body.height() // LINE) - 1) if parts.handover else ()),
    ] or [Page("There is nothing to print for this choice", lambda *_: None)]
    painter = QPainter()
    if not painter.begin(device):
        raise OSError("the printer or file cannot be opened")
    try:
        painter.scale(device.width() / WIDTH, device.width() / WIDTH)
        for printed, (number, page) in enumerate(
            pair for pair in enumerate(pages, 1) if only is None or pair[0] in only
        ):
            watch.tell(number / len(pages))
            if printed:
                device.newPage()
            paint_heading(painter, view, page.title, WIDTH)
            painter.save()
            page.paint(painter, body)
            painter.restore()
            foot = QRectF(0, height - LINE, WIDTH, LINE)
            write(painter, foot.adjusted(0, 0, -200, 0), name, LIGHT.faint, paper_font(10))
            write(painter, foot, f"Page {number} of {len(pages)}", LIGHT.faint, paper_font(10), RIGHT)
    finally:
        painter.end()
