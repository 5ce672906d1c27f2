"""Exporting and printing."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QWidget

from hangar_planner.files import exports, project_file
from hangar_planner.files.errors import FileError
from hangar_planner.files.safe_write import same_file
from hangar_planner.gui.common.widgets import ask
from hangar_planner.gui.common.workers import wait_for, watch_over
from hangar_planner.gui.dialogs import paths
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.gui.dialogs.lists import show_faults
from hangar_planner.gui.printing.pages import Parts, print_plan
from hangar_planner.gui.printing.pictures import PAPER, write_picture
from hangar_planner.gui.state.document import Document
from hangar_planner.model.wording import capital, count
from hangar_planner.planning import Cancelled

_MANY_TASKS, _TASKS_A_PAGE = 3_000, 14


class Exporting(QObject):
    """A plan with conflicts leaves the program only after a warning."""

    said = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document

    def _name(self) -> str:
        project = self._document.project
        return self._document.state.title + (f" - {project.scenario.name}" if len(project.scenarios) > 1 else "")

    def _despite_conflicts(self, verb: str) -> bool:
        conflicts = self._document.view.conflicts
        text, detail = (
            f"This plan has {count(len(conflicts), 'conflict')}.",
            f"{conflicts and conflicts[0]}\n\nRepair (F7) looks for a plan without any.",
        )
        return not conflicts or ask(self._window, text, detail, f"{verb} with the conflicts", warning=True) is not None

    def export(self, ending: str = ".xlsx") -> None:
        document = self._document
        if not self._despite_conflicts("Export"):
            return None
        parts = self._choose_parts("Export") if ending == ".pdf" else Parts()
        endings = [ending, *exports.KINDS] if document.schedule else [ending]
        kinds = {one: exports.KINDS[one] for one in endings if one != project_file.ENDING}
        path = parts and paths.to_save(self._window, "Export", f"{self._name()} plan", kinds)
        if not path:
            return None
        source = document.project.source
        lost = "An export keeps its values, but not its formulas, formats or macros."
        if (
            source
            and same_file(path, source)
            and not ask(
                self._window, f"{path.name} is the file that this plan came from.", lost, "Replace it", warning=True
            )
        ):
            return None
        state, scenario = document.state, replace(document.project.scenario, name=self._name())

        text = f"Writing {path.name}…"
        try:
            if exports.kind_of(path) in exports.PICTURES:
                watch_over(self._window, text, partial(write_picture, path, scenario, parts))
            else:
                wait_for(self._window, text, lambda: exports.write_data(path, scenario, allow_conflicts=True))
        except Cancelled:
            return self.said.emit("The export was cancelled.")
        except FileError as error:
            return show_faults(self._window, "The plan was not exported. Your work is still here.", error.findings)
        # A workbook holds one scenario whole, and no issues, so then nothing is left unsaved.
        whole = (
            exports.kind_of(path) == ".xlsx"
            and len(document.project.scenarios) == 1
            and not document.project.issues
            and state.origin not in document.paths
        )
        if whole and document.state is state:
            document.stack.setClean()
        return self.said.emit(f"Exported {path.name}.")

    def _choose_parts(self, verb: str) -> Parts | None:
        view, every = self._document.view, "All"
        about, first = "Choose the pages for the floor.", every
        if len(view.tasks) > _MANY_TASKS:
            chosen = (
                view.problem.task_by_id[self._document.selection[-1]] if self._document.selection else view.tasks[0]
            )
            about += f" The whole plan would take about {round(len(view.tasks) // _TASKS_A_PAGE, -2):,} pages."
            first = chosen.aircraft
        form = Form(self._window, "Pages", about, verb)
        overview, tasks = (
            form.tick("Overview of the whole plan", True),
            form.tick("Gantt with a line for each task", True),
        )
        handover = form.tick(f"Shift handover sheets for each {view.terms.group}", True)
        aircraft = form.choice(capital(view.terms.aircraft), [every, *view.aircraft_index], first)
        group = form.choice(capital(view.terms.group), [every, *view.group_index])
        return form.answer(
            lambda: Parts(
                overview(), tasks(), handover(), *(None if one() == every else one() for one in (aircraft, group))
            )
        )

    def print(self) -> None:
        parts = self._choose_parts("Preview") if self._despite_conflicts("Print") else None
        if parts is None:
            return
        view, name, printer = self._document.view, self._name(), QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageLayout(PAPER)
        printer.setDocName(name)

        def paint(device: QPrinter) -> None:
            only = range(device.fromPage(), device.toPage() + 1) if device.fromPage() else None
            try:
                watch_over(
                    preview if preview.isVisible() else self._window,
                    "Laying out the pages…",
                    partial(print_plan, device, view, name, parts, only),
                )
            except Cancelled:
                device.abort()
                QTimer.singleShot(0, preview, preview.reject)
            except OSError as error:
                ask(self._window, "The plan was not printed.", f"{capital(str(error))}.", warning=True)

        preview = QPrintPreviewDialog(printer, self._window)
        preview.resize(1100, 700)
        preview.paintRequested.connect(paint)
        preview.exec()
        preview.paintRequested.disconnect(paint)
        preview.setParent(None)  # it must not outlive its printer
