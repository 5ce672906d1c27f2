"""Exporting and printing."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from hangar_planner.files import exports, project_file
from hangar_planner.files.errors import FileError
from hangar_planner.files.safe_write import same_file
from hangar_planner.gui.common.widgets import ask
from hangar_planner.gui.common.workers import wait_for, watch_over
from hangar_planner.gui.dialogs import paths
from hangar_planner.gui.dialogs.lists import show_faults
from hangar_planner.gui.printing.choice import Choice, Kind
from hangar_planner.gui.printing.pictures import write_picture
from hangar_planner.gui.printing.preview import stamp_of
from hangar_planner.gui.printing.print_dialog import PrintDialog
from hangar_planner.gui.printing.printouts import Printouts
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.today.lists import PeopleShown
from hangar_planner.model.briefing import Scope
from hangar_planner.model.problem import DAY
from hangar_planner.model.shifts import midnight_before, shift_at
from hangar_planner.model.wording import count
from hangar_planner.planning import Cancelled


class Exporting(QObject):
    """A plan with conflicts leaves the program only after a warning."""

    said = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document

    def _despite_conflicts(self, verb: str) -> bool:
        conflicts = self._document.view.conflicts
        if not conflicts:
            return True
        text = f"This plan has {count(len(conflicts), 'conflict')}."
        detail = f"{conflicts[0]}\n\nRepair (F7) looks for a plan without any."
        return ask(self._window, text, detail, f"{verb} with the conflicts", warning=True) is not None

    def export(self, ending: str = ".xlsx") -> None:
        """A PDF is offered in the print dialog, to choose its pages."""
        if ending == ".pdf":
            self._offer_pages(self._usual_choice(), to_file=True)
        elif self._despite_conflicts("Export") and (path := self._choose_file(ending)):
            self._write(path)

    def _choose_file(self, ending: str) -> Path | None:
        document, stamp = self._document, stamp_of(self._document)
        endings = [ending, *exports.KINDS] if document.schedule else [ending]
        kinds = {one: exports.KINDS[one] for one in endings if one != project_file.ENDING}
        stem = f"{stamp.name.removesuffix(' plan')} plan"
        path = paths.to_save(self._window, "Export", stamp.in_file_name(stem), kinds)
        source = document.project.source
        if path is not None and source and same_file(path, source):
            text = f"{path.name} is the file that this plan came from."
            lost = exports.what_is_left_out(path, document.problem)
            lost = lost or "An export keeps its values, but not its formulas, formats or macros."
            if not ask(self._window, text, lost, "Replace it", warning=True):
                return None
        return path

    def _write(self, path: Path) -> None:
        document, stamp = self._document, stamp_of(self._document)
        state, scenario = document.state, replace(document.project.scenario, name=stamp.name)
        text = f"Writing {path.name}…"
        try:
            if exports.kind_of(path) in exports.PICTURES:
                watch_over(self._window, text, partial(write_picture, path, scenario, revision=stamp.revision))
            else:
                write = partial(exports.write_data, path, scenario, allow_conflicts=True, revision=stamp.mark)
                wait_for(self._window, text, write)
        except Cancelled:
            self.said.emit("The export was cancelled.")
            return
        except FileError as error:
            show_faults(self._window, "The plan was not exported. Your work is still here.", error.findings)
            return
        # A workbook holds one scenario whole, and no issues, so then nothing is left unsaved.
        whole = (
            exports.kind_of(path) == ".xlsx"
            and len(document.project.scenarios) == 1
            and not document.project.issues
            and state.origin not in document.paths
        )
        if whole and document.state is state:
            document.stack.setClean()
        self.said.emit(f"Exported {path.name}.")
        if left_out := exports.what_is_left_out(path, scenario.problem):
            ask(self._window, f"Exported {path.name}.", left_out)

    def print(self) -> None:
        """Opens the print dialog on the shift sheets for the day of Now."""
        self._offer_pages(self._usual_choice())

    def print_shift(self, scope: Scope, people: PeopleShown | None = None) -> None:
        """What Today shows: the shift's sheets, or the lists of these people."""
        day = midnight_before(self._document.problem.settings, scope.shift.start)
        choice = Choice(kind=Kind.SHIFT_SHEETS, days=(day, day + DAY), shift=scope.shift.name, group=scope.group)
        if people is not None:
            choice = replace(choice, kind=Kind.PERSON_LISTS, person=people.person)
            if people.days:
                choice = replace(choice, days=(day, day + people.days * DAY), shift=None)
        self._offer_pages(choice)

    def _usual_choice(self) -> Choice:
        """The day of the coming shift. In a night that began the day before, both days."""
        problem = self._document.problem
        now = self._document.view.extent[0] if problem.settings.now is None else problem.settings.now
        start = shift_at(problem, now).start
        last = midnight_before(problem.settings, max(start, now))
        days = midnight_before(problem.settings, start), last + DAY
        return Choice(kind=Kind.SHIFT_SHEETS, days=days, lists_changes=bool(self._document.project.issues))

    def _offer_pages(self, choice: Choice, *, to_file: bool = False) -> None:
        if not self._despite_conflicts("Export" if to_file else "Print"):
            return
        document = self._document
        dialog = PrintDialog(self._window, Printouts(document.view, stamp_of(document), document.project), choice)
        if document.selection:
            dialog.offer_report_on(document.problem.task_by_id[document.selection[-1]].aircraft)
        if to_file:
            dialog.main_button = dialog.pdf_button
        dialog.exec()
        dialog.deleteLater()
        if dialog.outcome:
            self.said.emit(dialog.outcome)
