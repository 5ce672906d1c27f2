"""Reads what goes into a PDF, with no reader of PDF files."""

from contextlib import contextmanager

from PySide6.QtGui import QPainter, QPdfWriter

from hangar_planner.gui.printing.paper import Printout


@contextmanager
def text_of(monkeypatch):
    """Gives a list that gains, for each page written to a PDF meanwhile, its texts in the order drawn."""
    pages = []
    paint_page, draw_text = Printout.paint_page, QPainter.drawText

    def begin_page(printout, painter, number):
        if isinstance(painter.device(), QPdfWriter):
            pages.append([])
        paint_page(printout, painter, number)

    def note_text(painter, *arguments):
        if isinstance(painter.device(), QPdfWriter):
            pages[-1].append(arguments[-1])
        return draw_text(painter, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Printout, "paint_page", begin_page)
        patch.setattr(QPainter, "drawText", note_text)
        yield pages
