"""Shows pages as they will print, and sends them to a printer or a PDF file."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QKeySequence, QPainter, QPaintEvent, QShortcut, QWheelEvent
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QSpinBox, QWidget

from hangar_planner.analysis.revision import revision_of
from hangar_planner.files.errors import FileError
from hangar_planner.gui.common import theme
from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.widgets import Label, ask, button, column, row
from hangar_planner.gui.common.workers import watch_over
from hangar_planner.gui.dialogs import paths
from hangar_planner.gui.dialogs.lists import show_faults
from hangar_planner.gui.printing.paper import HEIGHT, PAPER, WIDTH, Printout, Stamp
from hangar_planner.gui.printing.tables import Table, table_pages
from hangar_planner.gui.state.document import Document
from hangar_planner.model.wording import capital, count
from hangar_planner.planning import Cancelled

_MARGIN = 30
_WHEEL_NOTCH = 120


class _PageView(QWidget):
    """One page, as large as there is room for. The wheel turns the pages."""

    def __init__(self, number: QSpinBox) -> None:
        super().__init__(accessibleName="Preview", minimumWidth=360, minimumHeight=250)
        self.printout: Printout | None = None
        self.hint = ""
        self._number = number
        self._turned = 0
        number.valueChanged.connect(lambda _: self.update())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.current.colours.line))
            if self.printout is None:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.hint)
                return
            sheet = QRectF(-_MARGIN, -_MARGIN, WIDTH + 2 * _MARGIN, HEIGHT + 2 * _MARGIN)
            scale = min((self.width() - 12) / sheet.width(), (self.height() - 12) / sheet.height())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self.width() / 2, self.height() / 2)
            painter.scale(scale, scale)
            painter.translate(-sheet.center())
            painter.fillRect(sheet, QColor("white"))
            self.printout.paint_page(painter, self._number.value())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._turned += event.angleDelta().y()
        notches = int(self._turned / _WHEEL_NOTCH)
        self._turned -= notches * _WHEEL_NOTCH
        self._number.setValue(self._number.value() - notches)


class Preview(Dialog):
    """It closes once the pages are printed or saved, and `outcome` then says so."""

    def __init__(self, parent: QWidget, choices: QWidget | None = None) -> None:
        """`choices` stands beside the page."""
        super().__init__(parent, "Print")
        self.outcome = ""
        self.printout: Printout | None = None
        self.number = QSpinBox(accessibleName="Page", prefix="Page ", minimum=1, minimumWidth=96)
        self._total = Label(role="faint")
        self._page = _PageView(self.number)
        self.print_button = button("&Print…", self._print)
        self.pdf_button = button("Save as PD&F…", self._save)
        self._previous = button("Previous", partial(self._turn, -1))
        self._next = button("Next", partial(self._turn, 1))
        self.main_button = self.print_button
        QShortcut(QKeySequence(Qt.Key.Key_PageUp), self, partial(self._turn, -1))
        QShortcut(QKeySequence(Qt.Key.Key_PageDown), self, partial(self._turn, 1))
        body = row(*([choices] if choices else []), self._page, spacing=12, grow=self._page)
        turning = row(self._previous, self._next, self.number, self._total)
        foot = row(turning, None, self.print_button, self.pdf_button, button("Close", self.reject))
        self.setLayout(column(body, foot, margin=12, grow=body))
        self.show_nothing("")
        self.resize(1240 if choices else 960, 720)

    def show_pages(self, printout: Printout) -> None:
        if not printout.pages:
            self.show_nothing("There is nothing to print for this choice.")
            return
        self._show(printout, len(printout.pages))

    def show_nothing(self, why: str) -> None:
        self._page.hint = why
        self._show(None, 0)

    def withdraw_pages(self) -> None:
        """They are out of date and cannot be printed, but stay in sight until the new ones come."""
        self.printout = None
        self.print_button.setEnabled(False)
        self.pdf_button.setEnabled(False)

    def _show(self, printout: Printout | None, pages: int) -> None:
        self.printout = self._page.printout = printout
        self.number.setValue(1)
        self.number.setMaximum(max(1, pages))
        self._total.say(f"of {pages:,}" if pages else "")
        for widget in (self.print_button, self.pdf_button):
            widget.setEnabled(pages > 0)
        for turner in (self.number, self._previous, self._next):
            turner.setEnabled(pages > 1)
        self._page.update()

    def _turn(self, pages: int) -> None:
        self.number.setValue(self.number.value() + pages)

    def _print(self) -> None:
        printout = self.printout
        assert printout is not None
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageLayout(PAPER)
        printer.setDocName(printout.name)
        if not choose_printer(self, printer, len(printout.pages)):
            return
        numbers = _numbers_to_print(printer, len(printout.pages))
        try:
            watch_over(self, "Printing…", partial(printout.print_on, printer, numbers))
        except Cancelled:
            printer.abort()
        except OSError as error:
            ask(self, "The pages were not printed.", f"{capital(str(error))}.", warning=True)
        else:
            self.outcome = f"Sent {count(len(numbers), 'page')} to the printer."
            self.accept()

    def _save(self) -> None:
        printout = self.printout
        assert printout is not None
        path = paths.to_save(self, "Save as PDF", printout.stamp.in_file_name(printout.name), {".pdf": "PDF"})
        if path is None:
            return
        try:
            watch_over(self, f"Writing {path.name}…", partial(printout.write_pdf, path))
        except Cancelled:
            return
        except FileError as error:
            show_faults(self, "The PDF was not saved.", error.findings)
        else:
            self.outcome = f"Saved {count(len(printout.pages), 'page')} as {path.name}."
            self.accept()


def choose_printer(parent: QWidget, printer: QPrinter, pages: int) -> bool:
    """Lets the system's own dialog set up the printer. False if it is cancelled."""
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, pages)
    accepted = bool(dialog.exec())
    dialog.setParent(None)  # it must not outlive its printer
    return accepted


def _numbers_to_print(printer: QPrinter, pages: int) -> list[int]:
    """The pages chosen in the system's dialog, with the copies that the printer cannot make by itself."""
    ranges = printer.pageRanges()
    numbers = [number for number in range(1, pages + 1) if ranges.isEmpty() or ranges.contains(number)]
    return numbers if printer.supportsMultipleCopies() else numbers * printer.copyCount()


def stamp_of(document: Document) -> Stamp:
    """For the plan that is shown."""
    project, name = document.project, document.state.title
    if path := document.paths.get(document.state.origin):
        name = path.stem
    if len(project.scenarios) > 1:
        name += f" - {project.scenario.name}"
    return Stamp(name, revision_of(project), len(document.view.conflicts))


def preview_tables(parent: QWidget, document: Document, tables: Sequence[Table], stamp: Stamp | None = None) -> str:
    """Offers to print the tables, each from a new page. Returns what was done, for the status bar.

    `stamp` is for tables that are about another plan than the one shown.
    """
    stamp = stamp or stamp_of(document)
    pages = [page for table in tables for page in table_pages(table)]
    preview = Preview(parent)
    preview.show_pages(Printout(tables[0].title if tables else stamp.name, stamp, pages))
    preview.exec()
    preview.deleteLater()
    return preview.outcome
