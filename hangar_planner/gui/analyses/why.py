"""Why here? Where the time goes up to a release, a task or the plan's finish, and the chain of tasks behind it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from PySide6.QtGui import QGuiApplication, QHideEvent
from PySide6.QtWidgets import QComboBox, QProgressBar

from hangar_planner.analysis.running import Watch
from hangar_planner.analysis.slack import slacks
from hangar_planner.analysis.why.explainer import Answer, Explainer
from hangar_planner.gui.analyses.results import export_tables
from hangar_planner.gui.analyses.why_text import ChainText
from hangar_planner.gui.common.widgets import Label, button, column, row
from hangar_planner.gui.common.workers import Worker, wait_for
from hangar_planner.gui.panels.lists import Panel
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.problem import HOUR
from hangar_planner.model.wording import span
from hangar_planner.planning import Cancelled

_TASK, _FINISH, _FIRST_RELEASE = range(3)
"""Places in the list of what to explain."""


@dataclass
class _Study:
    """What is kept from one answer to the next, while the plan stays the same."""

    view: PlanView
    explainer: Explainer
    _slacks: dict[str, int] | None = None

    def slacks(self, watch: Watch) -> dict[str, int]:
        """Worked out when first wanted, since they take the solver and far longer than an answer."""
        assert self.view.schedule is not None
        if self._slacks is None:
            self._slacks = slacks(self.view.problem, self.view.schedule, watch)
        return self._slacks


def _about_slack(minutes: int | None) -> str:
    if minutes is None:
        return "Its slack could not be worked out."
    return f"It can slip by {span(minutes)} without delaying any release." if minutes else "It has no slack."


class WhyPanel(Panel):
    """Explains in the background, and lights the chain of waits on the Gantt."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.subject = QComboBox(accessibleName="What to explain", minimumContentsLength=12)
        self.subject.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.sentence = Label(bold=True, wrap=True)
        self.text = ChainText()
        self._bar = QProgressBar(textVisible=False, accessibleName="Progress")
        self._stop = button("Stop", self._cancel)
        self._export = button("Export…", self._export_all)
        self._copy = button("Copy", self._copy_text)
        self._copy.setToolTip("Copies the answer and the chain as text.")
        foot = row(self._bar, self._stop, None, self._copy, self._export, grow=self._bar)
        self.setLayout(column(self.subject, self.sentence, self.text, foot, margin=8, grow=self.text))
        self.setMinimumWidth(290)
        self.answer: Answer | None = None
        self._slack_wanted_for: str | None = None
        self._study: _Study | None = None
        self._worker: Worker | None = None
        self.later.setInterval(120)
        self.subject.activated.connect(lambda _: self.refresh())
        self.text.task_chosen.connect(document.reveal)
        document.selected.connect(self._selected)

    def hideEvent(self, event: QHideEvent) -> None:
        self._cancel()
        self.document.set_chain(())

    def _selected(self) -> None:
        if self.document.selection:
            self.subject.setCurrentIndex(_TASK)
        self.later.start()

    def _cancel(self) -> None:
        if self._worker is not None:
            self._worker.watch.cancel.set()
        self._worker = None
        self._bar.hide()
        self._stop.hide()

    def _list_subjects(self) -> None:
        """Without a selection it begins with the latest aircraft, or else with the plan's finish."""
        visits = self.document.view.measures.visits
        subjects = ["The selected task", "The whole plan's finish", *(f"The release of {v.aircraft}" for v in visits)]
        if subjects != [self.subject.itemText(k) for k in range(self.subject.count())]:
            self.subject.clear()
            self.subject.addItems(subjects)
        if not self.document.selection and self.subject.currentIndex() == _TASK:
            late = [visit.late for visit in visits]
            self.subject.setCurrentIndex(_FIRST_RELEASE + late.index(max(late)) if any(late) else _FINISH)

    def refresh(self) -> None:
        view, selection = self.document.view, self.document.selection
        self._list_subjects()
        self._cancel()
        self._export.setEnabled(False)
        self._copy.setEnabled(False)
        if not view.is_valid or not view.measures.visits:
            self.answer = None
            self.sentence.say("Solve or repair the plan first. Then select a task to see what it waits for.")
            self.text.show_answer(None)
            self.document.set_chain(())
            return
        choice, known = self.subject.currentIndex(), self._study

        def explain(worker: Worker) -> tuple[_Study, Answer]:
            assert view.schedule is not None
            study = known
            if study is None or study.view is not view:
                study = _Study(view, Explainer(view.problem, view.schedule))
            if choice == _FINISH:
                return study, study.explainer.finish(worker.watch)
            if choice != _TASK:
                aircraft = view.measures.visits[choice - _FIRST_RELEASE].aircraft
                return study, study.explainer.release(aircraft, worker.watch)
            return study, study.explainer.task(selection[-1], worker.watch)

        is_open = choice == _TASK and view.problem.task_by_id[selection[-1]].actual_end is None
        self._slack_wanted_for = selection[-1] if is_open else None
        self._begin(explain)

    def _add_slack(self, name: str, study: _Study, answer: Answer) -> None:
        def with_slack(worker: Worker) -> tuple[_Study, Answer]:
            slack = _about_slack(study.slacks(worker.watch).get(name))
            return study, replace(answer, notes=(*answer.notes, slack))

        self._slack_wanted_for = None
        self._begin(with_slack)

    def _begin(self, work: Callable[[Worker], tuple[_Study, Answer]]) -> None:
        self._worker = Worker(work)
        self._worker.progressed.connect(self._advance)
        self._worker.ended.connect(self._explained)
        self._worker.begin(is_light=True)
        self._bar.show()
        self._stop.show()

    def _advance(self, share: float) -> None:
        self._bar.setValue(round(100 * share))

    def _explained(self) -> None:
        worker = self._worker
        if worker is None or self.sender() is not worker or isinstance(worker.error, Cancelled):
            return
        self._cancel()
        if worker.error is not None:
            raise worker.error
        study, answer = worker.result
        self._study = study
        if study.view is self.document.view:
            self._show(answer)
            if self._slack_wanted_for is not None:
                self._add_slack(self._slack_wanted_for, study, answer)

    def _show(self, answer: Answer) -> None:
        self.answer = answer
        self.sentence.say(answer.headline)
        self.text.show_answer(answer)
        self.document.set_chain(stage.task for stage in reversed(answer.chain.stages))
        self._export.setEnabled(True)
        self._copy.setEnabled(True)

    def _copy_text(self) -> None:
        assert self.answer is not None
        QGuiApplication.clipboard().setText(f"{self.subject.currentText()}\n{self.answer.as_text()}")

    def _export_all(self) -> None:
        study, answer = self._study, self.answer
        assert study is not None and answer is not None and study.view.schedule is not None
        slots = study.view.schedule.slots
        slack = wait_for(self, "Working out each task's slack…", lambda: study.slacks(Watch()))
        slack_rows = [
            (task.id, task.aircraft, slots[task.id].group or task.group, task.description, slack.get(task.id))
            for task in study.view.tasks
        ]
        chain = [(entry.when, entry.title, entry.why, "; ".join(entry.tasks)) for entry in answer.entries]
        tables = {
            "Answer": ((self.subject.currentText(),), [(text,) for text in (answer.headline, *answer.notes)]),
            "Time": (("What", "Hours", "Minutes"), [(what, round(n / HOUR, 2), n) for what, n in answer.parts]),
            "Chain": (("When", "What", "Why", "Tasks"), chain),
            "Slack": (("Task", "Aircraft", "Group", "Description", "Slack (min)"), slack_rows),
        }
        export_tables(self, "why", tables)  # type: ignore[arg-type]
