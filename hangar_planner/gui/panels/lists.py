"""Panels that list something about the current plan. Each does its work only while it can be seen."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QWidget

from hangar_planner.files.errors import Remark
from hangar_planner.gui.common.widgets import ListTable, column
from hangar_planner.gui.dialogs.lists import remarks_table
from hangar_planner.gui.state.conflict_words import rule_name
from hangar_planner.gui.state.document import Document, Review
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import headlines
from hangar_planner.model.changes import Changes, changes_between
from hangar_planner.model.checker import Violation
from hangar_planner.model.pieces import coming_and_going
from hangar_planner.model.problem import Task
from hangar_planner.model.schedule import Slot
from hangar_planner.model.wording import capital, count, end_moment, listing, moment, one_line, sooner_or_later, span

_NO_MOVES = (
    "Tasks that your latest change moves are listed here, until you keep it. "
    "For all that the floor must be told, see Morning > Changes since the last issue."
)
_FEW_CONFLICTS = 6
"""So many can be taken in without a count of each kind."""


class Panel(QWidget):
    """Calls `refresh` when it is shown, and after each change to the document while it can be seen."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.later = QTimer(self, singleShot=True)
        self.later.timeout.connect(lambda: self.refresh() if self.isVisible() else None)
        document.changed.connect(self.later.start)

    def showEvent(self, event: QShowEvent) -> None:
        self.later.stop()  # or it would do the same work again in a moment
        self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError


def _side_by_side(*widgets: QWidget) -> QSplitter:
    splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
    for widget in widgets:
        splitter.addWidget(widget)
    splitter.setSizes([1000] * len(widgets))
    return splitter


def _load_line(name: str, at_work: float, on_duty: float) -> tuple[str, ...]:
    return name, f"{at_work / on_duty if on_duty else 0:.0%}", f"{at_work / 60:,.0f}", f"{on_duty / 60:,.0f}"


def _people_lines(view: PlanView, group: str) -> list[tuple[str, ...]]:
    people = view.people
    places = {name: people.index[name] for name in people.by_group.get(group, ())}
    return [
        _load_line(f"    {name}", people.minutes_at_work[k], people.minutes_on_duty[k]) for name, k in places.items()
    ]


class FiguresPanel(Panel):
    """Each aircraft's turnaround, and the utilisation of each group and person."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.visits = ListTable("Turnarounds", "Solve to see when each is released.")
        self.groups = ListTable("Utilisation", "Solve to see how busy each group is.")
        self.setLayout(column(splitter := _side_by_side(self.visits, self.groups)))
        splitter.setSizes([1500, 1000])
        self.visits.chosen.connect(self._select_last)

    def refresh(self) -> None:
        view = self.document.view
        settings, visits = view.problem.settings, view.measures.visits
        rows = [
            (
                v.aircraft,
                span(v.turnaround),
                moment(settings, v.end),
                None if v.due is None else end_moment(settings, v.due),
                headlines.margin(v),
                v.bay,
            )
            for v in visits
        ]
        headers = (capital(view.terms.aircraft), "Turnaround", "Released", "Due", "Against due", "Bay")
        used = [k for k in range(len(headers)) if any(cells[k] for cells in rows)]
        tones = {(r, used.index(4)): "bad" if v.late else "good" for r, v in enumerate(visits) if v.due is not None}
        self.visits.fill([headers[k] for k in used], [[cells[k] for k in used] for cells in rows], tones)
        loads = [(name, view.loads[name]) for name in view.staffed_groups if view.tasks]
        self.groups.fill(
            (capital(view.terms.group), "Utilisation", "Crew hours at work", "Crew hours on duty"),
            [
                line
                for name, load in loads
                for line in [_load_line(name, load.used.area(), load.on_duty.area()), *_people_lines(view, name)]
            ],
        )

    def _select_last(self, row: int) -> None:
        view = self.document.view
        own = view.aircraft == view.aircraft_index[view.measures.visits[row].aircraft]
        self.document.select([view.tasks[int(own.nonzero()[0][view.end[own].argmax()])].id], reveal=True)


class ConflictsPanel(Panel):
    """In the order of time. Many are also counted by kind, and a click on a kind lists only that."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.kinds = ListTable("Kinds of conflict")
        self.table = ListTable("Conflicts", "No conflicts. Any rule that an edit breaks is listed here.", wrap=True)
        self._rules: list[str | None] = []
        """Those in the rows of `kinds`. None is all of them."""
        self._rule: str | None = None
        self._listed: list[Violation] = []
        splitter = _side_by_side(self.kinds, self.table)
        splitter.setSizes([1000, 5000])
        self.setLayout(column(splitter))
        self.kinds.chosen.connect(self._list_only)
        self.table.chosen.connect(lambda row: document.select(reversed(self._listed[row].tasks), reveal=True))

    def _list_only(self, row: int) -> None:
        self._rule = self._rules[row]
        self.refresh()
        self.table.scrollToTop()

    def refresh(self) -> None:
        view = self.document.view
        numbers = Counter(conflict.rule for conflict in view.conflicts)
        has_kinds = len(view.conflicts) > _FEW_CONFLICTS and len(numbers) > 1
        if not has_kinds or self._rule not in numbers:
            self._rule = None
        self._rules = [None, *(rule for rule, _ in numbers.most_common())]
        counts = [(rule_name(rule), f"{number:,}") for rule, number in numbers.most_common()]
        self.kinds.fill(("Show", "Number"), [("All", f"{len(view.conflicts):,}"), *counts])
        self.kinds.selectRow(self._rules.index(self._rule))
        self.kinds.setVisible(has_kinds)
        self._listed = [conflict for conflict in view.conflicts if self._rule in (None, conflict.rule)]
        self._listed.sort(key=lambda conflict: (conflict.minute is not None, conflict.minute))
        rows = [(rule_name(one.rule), _aircraft_in(view, one), one.message) for one in self._listed]
        self.table.fill(("Rule", capital(view.terms.aircraft), "Click a conflict to go to it"), rows)


def _aircraft_in(view: PlanView, conflict: Violation) -> str:
    tasks = view.problem.task_by_id
    return listing(dict.fromkeys(tasks[name].aircraft for name in conflict.tasks if name in tasks), 2)


class ChangesPanel(Panel):
    """The plan against the one before a change, until that is kept or discarded."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.releases = ListTable("Release times", "After a change, each new release time is listed here.")
        self.moved = ListTable("Moved tasks", _NO_MOVES)
        self._splitter = _side_by_side(self.releases, self.moved)
        self._splitter.setSizes([1000, 1500])
        self.setLayout(column(self._splitter))
        self.moved.chosen.connect(lambda row: document.select([str(self.moved.content.rows[row][0])], reveal=True))
        document.emphasised.connect(self.later.start)

    def refresh(self) -> None:
        view, review = self.document.view, self.document.review
        if review is None or view.schedule is None:
            self.releases.fill((), ())
            return self.moved.fill((), ())
        changes = changes_between(review.schedule, view.schedule)
        self._list_releases(view, review, changes)
        return self._list_tasks(view, review, changes)

    def _list_releases(self, view: PlanView, review: Review, changes: Changes) -> None:
        before = {visit.aircraft: visit for visit in review.measures.visits}
        headers = [capital(view.terms.aircraft), "Released now", "Change", "Against due"]
        rows: list[tuple[str, ...]] = []
        tones = {}
        for place, visit in enumerate(view.measures.visits):
            old = before.get(visit.aircraft, visit)
            change = sooner_or_later(visit.end - old.end) if visit.aircraft in before else "new"
            if visit.aircraft in changes.bays:
                bay = f"{visit.bay} instead of {old.bay}"
                change = f"{change}, {bay}" if visit.end != old.end else bay
            rows.append((visit.aircraft, moment(view.problem.settings, visit.end), change, headlines.margin(visit)))
            if visit.end != old.end:
                tones[place, 2] = "bad" if visit.end > old.end else "good"
            elif visit.aircraft not in changes.bays:
                tones[place, 2] = "faint"
        if review.conflicts:  # the old dates may have been promised to somebody
            self._splitter.setSizes([1000, 1000])
            headers.insert(1, "Original")
            olds = (moment(view.problem.settings, before[name].end) if name in before else "" for name, *_ in rows)
            rows = [(cells[0], old, *cells[1:]) for cells, old in zip(rows, olds, strict=True)]
            tones = {(place, 3): tone for (place, _), tone in tones.items()}
        self.releases.fill(headers, rows, tones)

    def _list_tasks(self, view: PlanView, review: Review, changes: Changes) -> None:
        assert view.schedule is not None
        slots, rows = view.schedule.slots, []
        for name in sorted(changes.tasks, key=lambda name: (slots[name].start, name)):
            task, old, new = view.problem.task_by_id[name], review.schedule.slots[name], slots[name]
            parts = _differences(task, old, new) or [
                f"Divided differently, until {moment(view.problem.settings, new.end)}"
            ]
            start = moment(view.problem.settings, new.start)
            rows.append((name, task.aircraft, start, ", ".join(parts), one_line(task.description)))
        self.moved.fill(("Task", capital(view.terms.aircraft), "Starts now", "Change", "Description"), rows)


def _differences(task: Task, old: Slot, new: Slot) -> list[str]:
    parts = []
    if new.start != old.start:
        parts.append(sooner_or_later(new.start - old.start))
    if new.crews != old.crews:
        parts.append(f"{count(new.crews, 'crew')} instead of {old.crews}")
    if new.group != old.group:
        parts.append(f"{new.group or task.group} instead of {old.group or task.group}")
    came, left = map(listing, coming_and_going(old.pieces, new.pieces))
    if came and left:
        parts.append(f"{came} instead of {left}")
    elif came or left:
        parts.append(f"with {came}" if came else f"without {left}")
    return parts


class NotesPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table = ListTable(
            "Import notes", "Whatever had to be assumed in reading a file is listed here.", wrap=True
        )
        self.setLayout(column(self.table))

    def show_notes(self, notes: Sequence[Remark]) -> None:
        self.table.fill(*remarks_table(notes))
