"""PDF, PNG and SVG files. They are drawn into memory, so that a full disk is noticed and the old file stays whole."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPageLayout, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from hangar_planner.analysis.running import Watch
from hangar_planner.files.safe_write import replacing
from hangar_planner.gui.gantt.layout import AIRCRAFT, GROUP, Layout
from hangar_planner.gui.printing.pages import LINE, Parts, chart_height, paint_chart, paint_heading, print_plan
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.project import Scenario

PAPER = QPageLayout(
    QPageSize(QPageSize.PageSizeId.A4),
    QPageLayout.Orientation.Landscape,
    QMarginsF(10, 10, 10, 8),
    QPageLayout.Unit.Millimeter,
)
_WIDTH, _MARGIN, _HEADING, _TALLEST = 1800, 16, 46, 6_000


def write_picture(path: Path, scenario: Scenario, parts: Parts | None = None, watch: Watch | None = None) -> None:
    view, buffer, kind = PlanView(scenario.problem, scenario.schedule), QBuffer(), path.suffix.lower()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if kind == ".pdf":
        writer = QPdfWriter(buffer)
        writer.setTitle(scenario.name)
        writer.setCreator("Hangar Planner")
        writer.setPageLayout(PAPER)
        writer.setResolution(300)
        print_plan(writer, view, scenario.name, parts or Parts(), None, watch or Watch())
    else:
        layouts = [Layout.of(view, mode, LINE, room=420) for mode in (AIRCRAFT, GROUP)]
        size = QSize(_WIDTH, int(_HEADING + sum(chart_height(layout.height) + _MARGIN for layout in layouts)) + _MARGIN)
        if kind == ".svg":
            drawing = QSvgGenerator()
            drawing.setOutputDevice(buffer)
            drawing.setSize(size)
            drawing.setViewBox(QRect(0, 0, size.width(), size.height()))
            _draw(drawing, size, 1, scenario.name, layouts)
        else:
            zoom = min(2.0, 2 * _TALLEST / size.height())
            image = QImage(size * zoom, QImage.Format.Format_RGB32)
            _draw(image, size, zoom, scenario.name, layouts)
            image.save(buffer, "PNG")  # type: ignore[call-overload]
    with replacing(path) as draft:
        draft.write_bytes(bytes(buffer.data().data()))


def _draw(device: QPaintDevice, size: QSize, zoom: float, name: str, layouts: list[Layout]) -> None:
    with QPainter(device) as painter:
        painter.scale(zoom, zoom)
        painter.fillRect(QRect(0, 0, size.width(), size.height()), QColor("white"))
        painter.translate(_MARGIN, _MARGIN)
        width, top = size.width() - 2 * _MARGIN, float(_HEADING)
        paint_heading(painter, layouts[0].view, name, width)
        for layout in layouts:
            paint_chart(layout, 0, layout.view.extent, 190, painter, QRectF(0, top, width, chart_height(layout.height)))
            top += chart_height(layout.height) + _MARGIN
