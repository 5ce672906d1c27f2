"""Recording what has happened on the floor."""

from __future__ import annotations

from datetime import datetime

from PySide6.QtWidgets import QWidget

from hangar_planner.gui.commands.edit_commands import EditCommands
from hangar_planner.gui.common.widgets import ask
from hangar_planner.gui.dialogs import reserve_form, what_if
from hangar_planner.gui.progress import file_preview
from hangar_planner.gui.progress.findings_window import FindingsWindow
from hangar_planner.gui.progress.progress_window import ProgressWindow
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.model import edits, turns
from hangar_planner.model.problem import Problem
from hangar_planner.model.progress import Status, why_not_done
from hangar_planner.model.recording import Entry, Recorder, likely_now
from hangar_planner.model.reserve_words import about_passed_reserve, about_reserve
from hangar_planner.model.wording import count, moment

_MOST_SOURCES = 10


class Progress(EditCommands):
    """Each command is one step of undo, and holds for every scenario."""

    def __init__(self, window: QWidget, document: Document, editing: Editing) -> None:
        super().__init__(window, document, editing)
        self._last_recorded: tuple[datetime | None, int] | None = None
        """The plan's start and the Now that progress was last recorded up to, since the program was started."""
        self._has_selected_findings = False
        """The selection only shows the findings that were added last, and is not the planner's."""
        document.selected.connect(self._note_new_selection)

    def _note_new_selection(self) -> None:
        self._has_selected_findings = False

    def record(self) -> None:
        with self._editing.holding():
            window = ProgressWindow(self._window, self._recorder())
            accepted = window.exec()
        self._finish(window, accepted)

    def read_file(self) -> None:
        with self._editing.holding():
            settings = self._document.problem.settings
            recorder = self._recorder(is_same_day=self._last_recorded == (settings.start, settings.now))
            answer = file_preview.ask_for(self._window, recorder, {}, is_now_chosen=False)
            if answer is None:
                return
            window = ProgressWindow(self._window, recorder)
            window.take_file(answer)
            accepted = window.exec()
        self._finish(window, accepted)

    def mark_done(self) -> None:
        """The selected tasks are done by Now. If they cannot be, Now has to move on, and so the grid opens."""
        problem = self._document.problem
        tasks = [problem.task_by_id[name] for name in self._own_selection()]
        if not tasks:
            return None
        tasks = [task for task in tasks if task.actual_end is None]
        if not tasks:
            return self.said.emit("That is done already. To reopen it, search for its id in Record progress.")
        done = Entry(status=Status.DONE)
        recorder = self._recorder(problem.settings.now or 0)
        if problem.settings.now is not None and all(t.is_recorded or recorder.arrival(t) < recorder.now for t in tasks):
            name = tasks[0].id if len(tasks) == 1 else count(len(tasks), "task")
            with self._editing.holding():
                doubt = why_not_done(problem, tasks)
                if doubt and not ask(self._window, f"Mark {name} done?", doubt, "Mark done"):
                    return None
            changed = edits.with_tasks(problem, (recorder.entered(task, done) for task in tasks))
            return self._record(f"{name} marked done", *turns.taking_turns(changed, recorder.schedule))
        with self._editing.holding():
            last_end = max(recorder.now, *(recorder.slot(task).end for task in tasks))
            window = ProgressWindow(self._window, self._recorder(last_end))
            window.take({task.id: done for task in tasks})
            accepted = window.exec()
        return self._finish(window, accepted)

    def add_findings(self) -> None:
        tasks = self._document.problem.task_by_id
        selection = [name for name in self._document.selection if not tasks[name].is_reserve]
        if self._has_selected_findings or len(selection) > _MOST_SOURCES:
            selection = []
        with self._editing.holding():
            window = FindingsWindow(self._window, self._document.view, self._document.project.issues.last, selection)
            accepted = window.exec()
        window.deleteLater()
        names = [task.id for task in window.findings.values()]
        if accepted and names:
            found = f"Finding {names[0]}" if len(names) == 1 else count(len(names), "finding")
            if window.is_trial:
                self._editing.what_if(f"{found} added", window.problem)
            else:
                self._editing.record(f"{found} added", window.problem, replanned=window.replanned)
            self._document.select(names)
            self._has_selected_findings = True

    def plan_for_findings(self) -> None:
        with self._editing.holding():
            problem = reserve_form.ask_for_reserve(self._window, self._document.problem)
        if problem is not None:
            self._change_reserve("Plan for findings", problem)

    def end_findings(self) -> None:
        """Offers the aircraft of the selected task first."""
        problem = self._document.problem
        selection = self._document.selection
        likeliest = problem.task_by_id[selection[-1]].aircraft if selection else None
        with self._editing.holding():
            name = reserve_form.ask_where_findings_are_in(self._window, problem, likeliest)
        if name is not None:
            problem = edits.with_aircraft(self._document.problem, name, no_more_findings=True)
            self._change_reserve(f"No more findings on {name}", problem)

    def _change_reserve(self, text: str, problem: Problem) -> None:
        """Only a search uses the room that reserve leaves, or finds the best place for much of it."""
        if problem == self._document.problem:
            return
        self._editing.edit(text, problem)
        advice = ["Solve to get the best dates with that."] if self._document.schedule else []
        self.said.emit(" ".join([*about_reserve(problem)[:1], *advice]))

    def add_absence(self) -> None:
        with self._editing.holding():
            change = what_if.ask_who_is_away(self._window, self._document)
        if change is not None:
            self._record(change.name, change.problem, change.who_waits)

    def _record(self, name: str, problem: Problem, who_waits: str) -> None:
        self._editing.record(name, problem)
        if who_waits:
            self.said.emit(who_waits)

    def _recorder(self, now: int | None = None, *, is_same_day: bool = False) -> Recorder:
        problem, schedule = self._document.problem, self._document.schedule
        assert schedule is not None
        if now is None:
            now = likely_now(problem, schedule, datetime.now(), is_same_day=is_same_day)
        return Recorder(problem, schedule, now)

    def _finish(self, window: ProgressWindow, accepted: int) -> None:
        window.deleteLater()
        self._window.activateWindow()  # where two dialogs close at once, the keys may be left with neither
        if accepted:
            recorder = window.work.recorder
            name = f"Progress up to {moment(recorder.problem.settings, recorder.now)}"
            self._last_recorded = (recorder.problem.settings.start, recorder.now)
            work = window.work
            self._editing.record(name, recorder.recorded(work.entries), recorder.restated(work.entries))
            reserve = about_passed_reserve(recorder.problem, self._document.problem)
            if notice := " ".join(filter(None, [work.warning(), work.who_waits(), reserve])):
                self.said.emit(notice)
