"""What the analysis windows share: running off the window's thread with progress and cancel, and exporting."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QLayout, QProgressBar, QPushButton, QWidget

from hangar_planner.analysis.running import Watch
from hangar_planner.files.errors import FileError
from hangar_planner.files.safe_write import replacing
from hangar_planner.files.writing.reports import write_tables
from hangar_planner.gui.common.dialog import Dialog
from hangar_planner.gui.common.widgets import Label, ListTable, button, column, row
from hangar_planner.gui.common.workers import Worker, wait_for
from hangar_planner.gui.dialogs import paths
from hangar_planner.gui.dialogs.lists import Table, show_faults
from hangar_planner.gui.state.document import Document, Review
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.problem import Problem
from hangar_planner.model.project import Scenario
from hangar_planner.model.wording import span
from hangar_planner.planning import Cancelled
from hangar_planner.solver.errors import NoPlanError

SECONDS = 11.0
_LARGE = 3_000


def search_seconds(problem: Problem) -> float:
    """For an answer that plans several times. With many tasks it grows, or each trial would be over at once."""
    return SECONDS * max(1, len(problem.tasks) / _LARGE)


def export_tables(parent: QWidget, stem: str, tables: dict[str, Table]) -> None:
    """As a workbook, or the panel as it looks."""
    path = paths.to_save(parent, "Export", stem, {".xlsx": "Excel workbook", ".png": "PNG picture"})
    try:
        if path is not None and path.suffix.lower() == ".png":
            parent.grab().save(buffer := QBuffer(), "PNG")
            with replacing(path) as draft:
                draft.write_bytes(bytes(buffer.data().data()))
        elif path is not None:
            wait_for(parent, f"Writing {path.name}…", lambda: write_tables(path, tables))
    except FileError as error:
        show_faults(parent, "The results were not exported.", error.findings)


class ResultsWindow(Dialog):
    """A window that stays open beside the plan. Its answer is about the plan as it was when it was started."""

    starts_at_once = True
    """False where the work takes minutes, so that the planner sets it up first."""

    def __init__(self, parent: QWidget, document: Document, title: str, about: str) -> None:
        super().__init__(parent, title)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.document, self.view = document, document.view
        self.worker: Worker | None = None
        self.answer_field: QWidget | None = None
        """It gets the keys when the answer comes, unless the planner has gone on to some field."""
        self._began = 0.0
        self.tables: dict[str, Table] = {}
        self._show_result: Callable[[Any], None] = lambda _: None
        self._about, self.status = Label(about, "faint", wrap=True), Label(bold=True, wrap=True)
        self._bar = QProgressBar(textVisible=False, accessibleName="Progress", minimumWidth=160)
        self.cancel_button = button("Cancel", self.cancel)
        self.export_button = button("Export…", lambda: export_tables(self, title.rstrip("?"), self.tables))
        self.resize(1000, 640)
        document.changed.connect(self._check_age)
        self._idle()

    def start_button(self, text: str) -> QPushButton:
        """The button that works the answer out, which Enter presses too."""
        self.main_button = button(text, self.start, primary=True)
        return self.main_button

    def arrange(self, controls: QLayout, body: QWidget | QLayout, extra: Sequence[QWidget] = ()) -> None:
        """`extra` are buttons for the foot."""
        foot = row(self._bar, self.cancel_button, None, *extra, self.export_button, button("Close", self.reject))
        self.setLayout(column(self._about, controls, self.status, body, foot, margin=14, spacing=10, grow=body))

    def start(self) -> None:
        """Calls `run` with the settings that are shown."""
        raise NotImplementedError

    def run(self, work: Callable[[Watch], Any], show: Callable[[Any], None], *, needs_plan: bool = True) -> None:
        """Does `work` in the background, in place of any earlier work, and gives its result to `show`."""
        self.cancel()
        if not (self.document.view.is_valid if needs_plan else self.document.problem.tasks):
            lack = "This needs a plan without conflicts. Solve or repair it first."
            self.status.say(lack if needs_plan else "Add some tasks first.", "bad")
            return
        self.view, self._show_result = self.document.view, show
        self.worker = Worker(lambda worker: work(worker.watch))
        self.worker.progressed.connect(self._advance)
        self.worker.ended.connect(self._ended)
        self.worker.begin()
        self._began = time.monotonic()
        self.status.say("Working…", "faint")
        self._bar.setValue(0)
        self._bar.show()
        self._set_working(True)
        self.cancel_button.show()

    def apply(self, scenario: Scenario, cost: str = "") -> None:
        """Makes it the plan, as one step of undo, unless that has changed meanwhile. The banner tells the `cost`."""
        document = self.document
        if not self.is_up_to_date or document.schedule is None:
            return
        view = PlanView(scenario.problem, scenario.schedule)
        cause = f"{scenario.name}, for {cost}" if cost else scenario.name
        review = Review(document.schedule, document.view.measures, document.stack.undo, cause)
        document.do(scenario.name, document.with_new_dates(view), view)
        document.set_review(review)
        self.status.say(f"Applied: {scenario.name}. Undo takes it back.", "good")

    def open_scenario(self, scenario: Scenario) -> None:
        document = self.document
        if document.state.project is not None:
            document.do(f"Open {scenario.name}", replace(document.state, project=document.project.branched(scenario)))
            self.status.say(f'"{document.project.scenario.name}" is now open as a scenario.', "good")

    def cancel(self) -> None:
        if self.worker is not None:
            self.worker.watch.cancel.set()
            self.status.say("Cancelled.", "faint")
        self._idle()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.cancel()

    def _idle(self) -> None:
        self.worker = None
        self._bar.hide()
        self.cancel_button.hide()
        self.export_button.setEnabled(bool(self.tables))
        self._set_working(False)

    def _set_working(self, working: bool) -> None:
        """Old results are greyed meanwhile, and empty tables do not ask for what is already under way."""
        for table in self.findChildren(ListTable):
            table.setEnabled(not working)

    def _advance(self, share: float) -> None:
        if self.sender() is not self.worker:
            return
        self._bar.setValue(round(100 * share))
        spent = time.monotonic() - self._began
        if spent > 5 and share > 0.02:
            left = spent * (1 - share) / share
            self.status.say(
                f"Working… about {span(round(left / 60)) if left > 90 else f'{left // 5 * 5 + 5:.0f} s'} left."
            )

    def _ended(self) -> None:
        worker = self.worker
        if worker is None or self.sender() is not worker:
            return
        if worker.error is None:
            self._show_result(worker.result)
        is_waiting = self.focusWidget() is None or isinstance(self.focusWidget(), QPushButton)
        self._idle()
        if is_waiting and self.answer_field is not None and self.answer_field.isVisible():
            self.answer_field.setFocus()
        self._check_age()
        if isinstance(worker.error, NoPlanError):
            self.status.say(" ".join(worker.error.reasons[:2]), "bad")
        elif worker.error is not None and not isinstance(worker.error, Cancelled):
            raise worker.error

    @property
    def is_up_to_date(self) -> bool:
        """Whether the answer is about the plan that is shown, which it is again after an undo."""
        return self.document.problem is self.view.problem and self.document.schedule is self.view.schedule

    def _check_age(self) -> None:
        if self.tables and self.worker is None and not self.is_up_to_date:
            self.status.say("The plan has changed since this was worked out.", "faint")
