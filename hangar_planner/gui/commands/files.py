"""Opening, importing and saving."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, datetime, time
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from hangar_planner.files import project_file
from hangar_planner.files.cells import Book
from hangar_planner.files.differences import differences
from hangar_planner.files.errors import FileError
from hangar_planner.files.reading import Imported, open_book, read_as_it_is
from hangar_planner.files.reading.options import Options
from hangar_planner.files.samples import TEMPLATE, copy_sample
from hangar_planner.gui.common import preferences
from hangar_planner.gui.common.widgets import ask
from hangar_planner.gui.common.workers import wait_for
from hangar_planner.gui.dialogs import paths
from hangar_planner.gui.dialogs.import_dialog import ask_how_to_read
from hangar_planner.gui.dialogs.lists import ListDialog, differences_table, show_faults
from hangar_planner.gui.state import autosave
from hangar_planner.gui.state.document import Document, State
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import merging
from hangar_planner.model.edits import EditError
from hangar_planner.model.holidays import with_holidays_for_additions
from hangar_planner.model.problem import Problem, Settings
from hangar_planner.model.project import Project
from hangar_planner.model.wording import count, listing
from hangar_planner.places import shipped

_MOST_RECENT = 10


def _needs_answers(outcome: Imported | FileError) -> bool:
    """A file in our own layout opens at once. One in the planner's own gets the import dialog."""
    if isinstance(outcome, FileError):
        return any(fault.asks for fault in outcome.findings)
    return any(note.asks for note in outcome.warnings) or not outcome.account.is_in_our_words


def _is_sample(path: Path) -> bool:
    return path.resolve().parent == shipped("sample_data")


class Files(QObject):
    said = Signal(str)
    noted = Signal(object)
    recovered = Signal(object)
    solve_asked = Signal()

    def __init__(self, window: QWidget, document: Document, editing: Editing) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._editing = editing

    def may_leave(self) -> bool:
        """Asks about unsaved work."""
        if not self._document.is_modified:
            return True
        answer = ask(
            self._window,
            f"Save the changes to {self._document.state.title}?",
            "They are lost if you don't.",
            "Save",
            "Don't save",
            warning=True,
        )
        return answer == "Don't save" or (answer == "Save" and self.save())

    def new(self) -> None:
        if self.may_leave():
            self._begin(
                "New plan",
                Project.of(Problem(settings=Settings(start=datetime.combine(date.today(), time())))),
                "New plan",
            )

    def close(self) -> None:
        if self.may_leave():
            self._document.show(State())
            self._document.stack.clear()

    def open(self, *, with_dialog: bool = False) -> None:
        if path := paths.to_open(self._window, "Import" if with_dialog else "Open", projects=not with_dialog):
            self.open_path(path, with_dialog=with_dialog)

    def open_path(self, path: Path, *, with_dialog: bool = False) -> None:
        """Whatever goes wrong, the open plan stays as it is."""
        is_project = path.suffix.lower() == project_file.ENDING
        imported = project = None
        if is_project:
            project = self._load(path)
        elif imported := self._import(path, with_dialog=with_dialog):
            project = Project.of(imported.problem, imported.schedule, str(path.resolve()))
        if project is None or not self.may_leave():
            return
        # Save must not write over the program's own sample.
        saved_at = path if is_project and not _is_sample(path) else None
        is_foreign = imported is not None and imported.schedule is not None and not imported.account.is_in_our_words
        self._begin(f"Open {path.name}", project, path.stem, saved_at, has_foreign_dates=is_foreign)
        self._remember(path)
        if imported is not None:
            self._give_account(path, imported)

    def _give_account(self, path: Path, imported: Imported) -> None:
        """In the Notes panel, unless one line says it all. A sample's sheet About is no news."""
        account = imported.account
        is_plain = account.is_in_our_words and (account.is_complete or _is_sample(path))
        if imported.warnings or not is_plain:
            self.noted.emit((*imported.warnings, *account.lines))
        else:
            self.noted.emit(())
            sheets = listing((line.sheet for line in account.lines if line.sheet), 12)
            self.said.emit(f"Read {path.name}, and used every column of {sheets}. {account.assumptions}".strip())

    def recover(self, orphan: autosave.Orphan) -> None:
        if (project := self._load(orphan.path)) is not None and self.may_leave():
            self._begin("Recover", project, orphan.title, orphan.project_file)
            self._document.stack.resetClean()
            self.recovered.emit(orphan.path)

    def add_package(self) -> None:
        self._merge("Add a work package", merging.with_package, "Add")

    def read_package(self) -> tuple[str, Problem] | None:
        """The name and the work of a file that the planner chooses. Nothing is added to the plan."""
        path = paths.to_open(self._window, "Choose a work package")
        imported = path and self._import(path)
        if not path or not imported:
            return None
        self.noted.emit((*imported.warnings, *imported.account.lines))
        return path.name, imported.problem

    def update(self) -> None:
        self._merge("Update from file", merging.updated, "Update")

    def add_people(self) -> None:
        """A list of people, a skills matrix or a roster. Next month's roster adds to this month's."""
        current = self._document.problem
        path = paths.to_open(self._window, "Add people or a roster")
        if path and (imported := self._import(path, plan=current)):
            self._offer(path, imported, imported.problem, "Add")
        view = self._document.view
        if view.problem is not current and view.tasks and view.is_valid:
            detail = (
                "The plan was made without what you have added, and is only mended to fit. Solve may find much better "
                "dates. If you have more to add, cancel this and press Solve afterwards."
            )
            if ask(self._window, "Added. Solve now?", detail, "Solve"):
                self.solve_asked.emit()

    def save(self) -> bool:
        path = self._document.paths.get(self._document.state.origin)
        return self._save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        path = paths.to_save(
            self._window, "Save project", self._document.state.title, {project_file.ENDING: "Hangar Planner project"}
        )
        return path is not None and self._save_to(path)

    def save_template(self) -> None:
        if path := paths.to_save(self._window, "Save the empty template", "template", {".xlsx": "Excel workbook"}):
            try:
                copy_sample(TEMPLATE, path)
            except FileError as error:
                return show_faults(self._window, "The template was not saved.", error.findings)
            self.said.emit(f"Saved {path.name}. Fill it in with Excel, then open it here.")
        return None

    def _save_to(self, path: Path) -> bool:
        document = self._document
        state = self._document.state
        project = document.project
        try:
            wait_for(self._window, f"Saving {path.name}…", lambda: project_file.save_project(path, project))
        except FileError as error:
            show_faults(self._window, "The project was not saved. Your work is still here.", error.findings)
            return False
        document.paths[state.origin] = path
        if document.state is state:  # and not a better plan that the solver found meanwhile
            document.stack.setClean()
        document.changed.emit()
        self._remember(path)
        self.said.emit(f"Saved {path.name}.")
        return True

    def _begin(
        self, text: str, project: Project, title: str, path: Path | None = None, *, has_foreign_dates: bool = False
    ) -> None:
        document = self._document
        scenario = project.scenario
        origin = object()
        view = wait_for(
            self._window, "Checking the plan…", lambda: PlanView(scenario.problem, scenario.schedule).prepared()
        )
        if path is not None:
            document.paths[origin] = path
        state = State(
            project, title, origin, came_with_conflicts=bool(view.conflicts), has_foreign_dates=has_foreign_dates
        )
        document.do(text, state, view)
        document.stack.setClean()

    def _remember(self, path: Path) -> None:
        if not _is_sample(path):
            recent = dict.fromkeys([str(path.resolve()), *preferences.recall("recent", [])])
            preferences.remember("recent", list(recent)[:_MOST_RECENT])
            paths.start_beside(path)

    def _load(self, path: Path) -> Project | None:
        try:
            return wait_for(self._window, f"Opening {path.name}…", lambda: project_file.load_project(path))
        except FileError as error:
            show_faults(self._window, f"{path.name} cannot be opened.", error.findings)
            return None

    def _import(self, path: Path, *, with_dialog: bool = False, plan: Problem | None = None) -> Imported | None:
        """With a `plan`, the result is that with the file's people."""

        def read() -> tuple[Book | None, Imported | FileError]:
            book = None
            try:
                book = open_book(path)
                return book, read_as_it_is(book, Options(), plan)
            except FileError as error:
                return book, error

        book, outcome = wait_for(self._window, f"Reading {path.name}…", read)
        if _needs_answers(outcome) or (with_dialog and book is not None):
            return ask_how_to_read(self._window, path, book, plan)
        if isinstance(outcome, FileError):
            heading = f"{path.name} cannot be used as it is."
            if len(outcome.findings) > 1:
                heading += f" Mend these {len(outcome.findings):,} places in it, and open it again."
            show_faults(self._window, heading, outcome.findings)
            return None
        return outcome

    def _merge(self, title: str, merge: Callable[[Problem, Problem], Problem], verb: str) -> None:
        path = paths.to_open(self._window, title)
        imported = path and self._import(path)
        if not path or not imported:
            return
        try:
            merged = merge(self._document.problem, imported.problem)
        except EditError as error:
            ask(self._window, f"{path.name} was not added.", str(error), warning=True)
            return
        self._offer(path, imported, merged, verb)

    def _offer(self, path: Path, imported: Imported, merged: Problem, verb: str) -> None:
        """Lists what would change, and changes it if the planner agrees."""
        current = self._document.problem
        merged = with_holidays_for_additions(current, merged)
        changes = wait_for(self._window, "Comparing…", lambda: differences(current, merged))
        heading = f"{path.name} brings {count(len(changes), 'change')}. Pins and progress are kept."
        if not changes:
            ask(self._window, f"{path.name} has nothing new.", "The plan is already up to date with it.")
        elif ListDialog(self._window, heading, differences_table(changes), verb).confirmed():
            self._editing.edit(f"{verb} from {path.name}", merged)
            self.noted.emit((*imported.warnings, *imported.account.lines))
