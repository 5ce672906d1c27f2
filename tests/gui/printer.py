"""A printer for the tests. The system's own dialog cannot be driven."""

from PySide6.QtGui import QPageRanges

from hangar_planner.gui.printing import preview


def print_into(path, monkeypatch, pages=""):
    """From now on Print goes to this PDF file, with pages such as "1,3" or else all."""

    def choose_printer(parent, printer, count):
        printer.setOutputFileName(str(path))
        printer.setPageRanges(QPageRanges.fromString(pages))
        return True

    monkeypatch.setenv("CUPS_SERVER", str(path.parent / "none"))  # keeps this computer's printers out of it
    monkeypatch.setattr(preview, "choose_printer", choose_printer)
