"""A whole plan as a PDF, PNG or SVG file."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPaintDevice, QPainter
from PySide6.QtSvg import QSvgGenerator

from hangar_planner.analysis.revision import Revision
from hangar_planner.analysis.running import Watch
from hangar_planner.files.safe_write import replacing
from hangar_planner.gui.gantt.display import Display
from hangar_planner.gui.gantt.layout import Layout
from hangar_planner.gui.gantt.names import names_width
from hangar_planner.gui.printing.choice import Choice, Kind
from hangar_planner.gui.printing.gantt_pages import chart_height, overview_layouts, paint_chart, plan_in_brief
from hangar_planner.gui.printing.paper import HEADING, Stamp, paint_heading, paper_font
from hangar_planner.gui.printing.printouts import Printouts
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.issues import History
from hangar_planner.model.project import Project, Scenario

_WIDTH, _MARGIN, _TALLEST = 1800, 16, 6_000


def write_picture(
    path: Path, scenario: Scenario, watch: Watch | None = None, *, revision: Revision | None = None
) -> None:
    """The path's ending chooses the kind. Without a revision, the plan is marked as not issued."""
    view = PlanView(scenario.problem, scenario.schedule)
    stamp = Stamp(scenario.name, revision or Revision(), len(view.conflicts))
    watch = watch or Watch()
    if path.suffix.lower() == ".pdf":
        printouts = Printouts(view, stamp, Project((scenario,), issues=History(stamp.revision.issue)))
        printouts.lay_out(Choice(kind=Kind.WHOLE_PLAN), watch.part(0, 0.3)).write_pdf(path, watch.part(0.3, 1))
        return

    # It is drawn into memory, so that a full disk is noticed and the old file stays whole.
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    layouts = overview_layouts(Display(view), room=420)
    size = QSize(_WIDTH, int(HEADING + sum(chart_height(layout.height) + _MARGIN for layout in layouts)) + _MARGIN)
    if path.suffix.lower() == ".svg":
        drawing = QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setSize(size)
        drawing.setViewBox(QRect(0, 0, size.width(), size.height()))
        _draw(drawing, size, 1, stamp, layouts)
    else:
        zoom = min(2.0, 2 * _TALLEST / size.height())
        image = QImage(size * zoom, QImage.Format.Format_RGB32)
        _draw(image, size, zoom, stamp, layouts)
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    with replacing(path) as draft:
        draft.write_bytes(bytes(buffer.data().data()))


def _draw(device: QPaintDevice, size: QSize, zoom: float, stamp: Stamp, layouts: list[Layout]) -> None:
    with QPainter(device) as painter:
        painter.scale(zoom, zoom)
        painter.fillRect(QRect(0, 0, size.width(), size.height()), QColor("white"))
        painter.translate(_MARGIN, _MARGIN)
        width = size.width() - 2 * _MARGIN
        paint_heading(painter, stamp.name, plan_in_brief(layouts[0].view), stamp, width)
        top = float(HEADING)
        for layout in layouts:
            area = QRectF(0, top, width, chart_height(layout.height))
            paint_chart(layout, 0, layout.view.extent, names_width(layout.view, paper_font()), area, painter)
            top = area.bottom() + _MARGIN
