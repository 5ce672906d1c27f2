"""Why here? The selected task's reason, its chain back to the root cause, and its slack."""

from __future__ import annotations

from dataclasses import dataclass

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QComboBox, QProgressBar

from hangar_planner.analysis.slack import slacks
from hangar_planner.analysis.why import Explainer, Reason
from hangar_planner.gui.analyses.results import export_tables
from hangar_planner.gui.common.widgets import Label, ListTable, button, column, row
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.panels.lists import Panel
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.wording import count, moment, span
from hangar_planner.planning import Cancelled


@dataclass
class _Study:
    view: PlanView
    explainer: Explainer
    slack: dict[str, int]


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
        self.sentence, self.slack = Label(bold=True, wrap=True), Label(role="faint", wrap=True)
        self.table = ListTable("Chain of waits", wrap=True)
        self._bar = QProgressBar(textVisible=False, accessibleName="Progress")
        self._stop, self._export = button("Stop", self._cancel), button("Export…", self._export_all)
        foot = row(self._bar, self._stop, None, self._export, grow=self._bar)
        self.setLayout(column(self.subject, self.sentence, self.slack, self.table, foot, margin=8, grow=self.table))
        self.setMinimumWidth(290)
        self.reasons: list[Reason] = []
        self._study: _Study | None = None
        self._worker: Worker | None = None
        self.later.setInterval(120)
        self.subject.activated.connect(lambda _: self.refresh())
        self.table.chosen.connect(lambda k: document.reveal.emit(self.reasons[k].task))
        document.selected.connect(self._selected)

    def hideEvent(self, event: QHideEvent) -> None:
        self._cancel()
        self.document.set_chain(())

    def _selected(self) -> None:
        if self.document.selection:
            self.subject.setCurrentIndex(0)
        self.later.start()

    def _cancel(self) -> None:
        if self._worker is not None:
            self._worker.watch.cancel.set()
        self._worker = None
        self._bar.hide()
        self._stop.hide()

    def refresh(self) -> None:
        view, selection = self.document.view, self.document.selection
        subjects = [
            "The selected task",
            "The whole plan's finish (critical chain)",
            *(f"The release of {v.aircraft}" for v in view.measures.visits),
        ]
        if subjects != [self.subject.itemText(k) for k in range(self.subject.count())]:
            self.subject.clear()
            self.subject.addItems(subjects)
        if not selection and self.subject.currentIndex() == 0:
            self.subject.setCurrentIndex(1)
        self._cancel()
        self._export.setEnabled(False)
        if not view.is_valid:
            return self._say("Solve or repair the plan first. Then select a task to see what it waits for.", "", [])
        choice, known = self.subject.currentIndex(), self._study

        def explain(worker: Worker) -> tuple[_Study, list[Reason], list[str]]:
            assert view.schedule is not None
            study = (
                known
                if known and known.view is view
                else _Study(
                    view, Explainer(view.problem, view.schedule), slacks(view.problem, view.schedule, worker.watch)
                )
            )
            last = study.explainer.last_task(view.measures.visits[choice - 2].aircraft if choice > 1 else None)
            name = selection[-1] if choice == 0 else last or ""
            return study, study.explainer.chain(name, worker.watch), study.explainer.choices(name)

        self._worker = Worker(explain)
        self._worker.progressed.connect(self._advance)
        self._worker.ended.connect(self._explained)
        self._worker.begin(is_light=True)
        self._bar.show()
        return self._stop.show()

    def _advance(self, share: float) -> None:
        self._bar.setValue(round(100 * share))

    def _explained(self) -> None:
        worker = self._worker
        if worker is None or self.sender() is not worker or isinstance(worker.error, Cancelled):
            return
        self._cancel()
        if worker.error is not None:
            raise worker.error
        study, reasons, choices = worker.result
        self._study = study
        if study.view is self.document.view:
            task = study.view.problem.task_by_id[reasons[0].task]
            room = "" if task.actual_end is not None else _about_slack(study.slack.get(task.id))
            root = (
                f" The chain of {count(len(reasons), 'task')} goes back to this: {reasons[-1].sentence}"
                if len(reasons) > 1
                else ""
            )
            self._say(reasons[0].sentence, " ".join([*choices, room + root]).strip(), reasons)
            self._export.setEnabled(True)

    def _say(self, sentence: str, more: str, reasons: list[Reason]) -> None:
        self.reasons = reasons
        self.sentence.say(sentence)
        self.slack.say(more)
        self.table.fill(("Step by step, back in time",), [(reason.sentence,) for reason in reasons])
        self.document.set_chain(reason.task for reason in reasons)

    def _export_all(self) -> None:
        study = self._study
        assert study is not None
        view, settings = study.view, study.view.problem.settings
        chain = [(r.task, moment(settings, int(view.start[view.index[r.task]])), r.sentence) for r in self.reasons]
        slots = view.schedule.slots if view.schedule else {}
        slack = [
            (task.id, task.aircraft, slots[task.id].group or task.group, task.description, study.slack.get(task.id))
            for task in view.tasks
        ]
        tables = {
            "Chain": (("Task", "Start", "Why"), chain),
            "Slack": (("Task", "Aircraft", "Group", "Description", "Slack (min)"), slack),
        }
        export_tables(self, "why", tables)  # type: ignore[arg-type]
