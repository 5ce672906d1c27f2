"""What every printed page has: a title, the revision, the project's name and a page number."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPen,
)

from hangar_planner.analysis.revision import Revision
from hangar_planner.analysis.running import Watch
from hangar_planner.files.safe_write import replacing
from hangar_planner.gui.common.colours import LIGHT
from hangar_planner.gui.gantt.text import CENTRE, RIGHT, bold, write
from hangar_planner.model.wording import count

PAPER = QPageLayout(
    QPageSize(QPageSize.PageSizeId.A4),
    QPageLayout.Orientation.Landscape,
    QMarginsF(10, 10, 10, 8),
    QPageLayout.Unit.Millimeter,
)
# Pages are drawn in these units, and scaled to the paper. On A4 a unit is about a quarter of a millimetre.
WIDTH, HEIGHT, LINE = 1100, 760, 17
HEADING = 50
BODY = QRectF(0, HEADING, WIDTH, HEIGHT - HEADING - LINE - 4)


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    paint: Callable[[QPainter], None]
    """Fills BODY."""


@dataclass(frozen=True)
class Stamp:
    """Says on each page which plan it is from."""

    name: str
    revision: Revision
    conflicts: int = 0

    @property
    def is_draft(self) -> bool:
        return self.revision.issue is None or self.revision.is_changed

    @property
    def mark(self) -> str:
        return f"DRAFT · {self.revision}" if self.is_draft else str(self.revision)

    def in_file_name(self, stem: str) -> str:
        """So that the file of one revision does not replace that of another."""
        issue = self.revision.issue
        if issue is None:
            return stem
        return f"{stem} draft after rev {issue.revision}" if self.is_draft else f"{stem} rev {issue.revision}"


def paper_font(size: int = 11) -> QFont:
    font = QFont(QGuiApplication.font().family())
    font.setPixelSize(size)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def paint_heading(painter: QPainter, title: str, subtitle: str, stamp: Stamp, width: float) -> None:
    """A draft's mark is white on a dark ground, so that it stands out without colour too."""
    font = bold(paper_font(12))
    mark_width = QFontMetricsF(font).horizontalAdvance(stamp.mark) + 20
    mark = QRectF(width - mark_width - 1, 1, mark_width, 21)
    if not stamp.is_draft:
        painter.setPen(QPen(QColor(LIGHT.ink), 0.8))
        painter.drawRect(mark)
        write(painter, mark, stamp.mark, LIGHT.ink, font, CENTRE)
    else:
        painter.fillRect(mark, QColor(LIGHT.bad))
        write(painter, mark, stamp.mark, LIGHT.surface, font, CENTRE)
    write(painter, QRectF(0, 0, mark.left() - 12, 24), title, LIGHT.ink, bold(paper_font(18)))

    second_line = QRectF(0, 25, width, LINE)
    if stamp.conflicts:
        warning = f"NOT A VALID PLAN: {count(stamp.conflicts, 'conflict')}"
        second_line.setRight(width - 12 - write(painter, second_line, warning, LIGHT.bad, font, RIGHT))
    write(painter, second_line, subtitle, LIGHT.faint, paper_font(12))


@dataclass(frozen=True)
class Printout:
    """Pages that are laid out, for the preview, a printer or a PDF file."""

    name: str
    """For the file and the print job."""
    stamp: Stamp
    pages: Sequence[Page]

    def paint_page(self, painter: QPainter, number: int) -> None:
        """Pages count from 1."""
        page = self.pages[number - 1]
        paint_heading(painter, page.title, page.subtitle, self.stamp, WIDTH)
        painter.save()
        page.paint(painter)
        painter.restore()
        foot = QRectF(0, HEIGHT - LINE, WIDTH, LINE)
        write(painter, foot.adjusted(0, 0, -200, 0), self.stamp.name, LIGHT.faint, paper_font(10))
        write(painter, foot, f"Page {number} of {len(self.pages)}", LIGHT.faint, paper_font(10), RIGHT)

    def print_on(self, device: QPagedPaintDevice, numbers: Sequence[int], watch: Watch) -> None:
        painter = QPainter()
        if not painter.begin(device):
            raise OSError("the printer or file cannot be opened")
        try:
            scale = min(device.width() / WIDTH, device.height() / HEIGHT)
            painter.scale(scale, scale)
            for printed, number in enumerate(numbers):
                watch.tell(printed / len(numbers))
                if printed:
                    device.newPage()
                self.paint_page(painter, number)
        finally:
            painter.end()

    def write_pdf(self, path: Path, watch: Watch) -> None:
        """It is drawn into memory, so that a full disk is noticed and the old file stays whole."""
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self.name)
        writer.setCreator("Hangar Planner")
        writer.setPageLayout(PAPER)
        writer.setResolution(300)
        self.print_on(writer, range(1, len(self.pages) + 1), watch)
        with replacing(path) as draft:
            draft.write_bytes(bytes(buffer.data().data()))
