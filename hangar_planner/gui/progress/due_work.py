"""The rows of the progress grid: the work that was due, with what the planner has entered on it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor

from hangar_planner.gui.common import theme
from hangar_planner.gui.common.widgets import ROOT, Index, Role, tip
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Task
from hangar_planner.model.progress import (
    Status,
    earned_hours,
    hours_left,
    is_short_hold,
    planned_hours,
    spent_hours,
    waits_until,
)
from hangar_planner.model.recording import Entry, Recorder
from hangar_planner.model.turns import who_waits
from hangar_planner.model.wording import Terms, capital, count, hours, listing, moment, one_line, period

DESCRIPTION, START, HOURS, BOOKED, STATE, NOTE, WHO = range(3, 10)
_AS_PLANNED, _BEHIND, _AHEAD, _OTHERWISE = "faint", "bad", "good", "ink"
_MOST_WARNINGS = 4
_LEAST_SHOWN = 0.1
"""Man-hours. Less would read as 0 h left on a task that is still open."""


class Scope(Enum):
    DUE = "Work that was due"
    OFF_PLAN = "Off plan"
    OPEN = "All open work"
    DONE = "Done earlier"


@dataclass(frozen=True)
class Filter:
    """`search` may list several searches between commas. One that is a task's id finds that task in any scope."""

    scope: Scope = Scope.DUE
    aircraft: str | None = None
    group: str | None = None
    search: str = ""


def state_of(task: Task, recorder: Recorder) -> str:
    """'Done', or '60% done, 2 h left, on hold until Tue 2 Mar 14:00'."""
    if task.actual_end is not None:
        return Status.DONE.value
    text = Status.NOT_STARTED.value
    if task.is_recorded:
        left = _work_left(task, recorder)
        text = f"{hours(left and max(left, _LEAST_SHOWN))} left"
    if task.is_recorded and task.done_percent is not None:
        text = f"{task.done_percent:.0f}% done, {text}"
    until = waits_until(task)
    if until is not None and until > recorder.now:
        text += f", on hold until {moment(recorder.problem.settings, until)}"
    return text


def _work_left(task: Task, recorder: Recorder) -> float:
    crews = recorder.slot(task).crews
    task = recorder.as_chosen(task)
    left = hours_left(task, crews)
    return planned_hours(task) - earned_hours(task, crews) if left is None else left


class DueWork(QAbstractTableModel):
    """Holds the planner's entries. Nothing reaches the plan until they are recorded."""

    changed = Signal()

    def __init__(self, parent: QObject, recorder: Recorder) -> None:
        super().__init__(parent)
        self.recorder = recorder
        self.entries: dict[str, Entry] = {}
        self.doubts: dict[str, str] = {}
        """What a file left in doubt about a task, until the planner has entered something on it."""
        self.tasks: list[Task] = []
        self._judge(recorder, {})
        self._filter = Filter()
        problem = recorder.problem
        terms = Terms.of(problem.settings)
        names = (capital(terms.aircraft), capital(terms.group))
        self._headers: tuple[str, ...] = (
            *names,
            "Task",
            "Description",
            "Planned start",
            "Man-hours",
            "Booked",
            "State",
            "Against the plan",
        )
        if problem.people:
            self._headers += ("Who",)
        aircraft = {row.name: place for place, row in enumerate(problem.aircraft)}
        groups = {row.name: place for place, row in enumerate(problem.groups)}
        self._in_order = sorted(
            problem.own_tasks,
            key=lambda task: (aircraft[task.aircraft], groups[self._group(task)], recorder.slot(task)),
        )
        self._texts: dict[str, str] = {}
        self.show(self._filter)

    def _judge(self, recorder: Recorder, entries: Mapping[str, Entry]) -> None:
        outcome = recorder.outcome(entries)
        self.warnings = recorder.warnings(entries, outcome)
        """What would be recorded against the rules on people."""
        self._outcome = outcome
        self._double_bookings = recorder.double_bookings(entries)

    def move_now(self, recorder: Recorder) -> None:
        """Raises EditError, and changes nothing, if an entry cannot be true at that time."""
        self._judge(recorder, self.entries)
        self.recorder = recorder
        self.show(self._filter)

    def enter(self, entries: Mapping[str, Entry], *, is_checked: bool = False) -> None:
        """Raises EditError, and changes nothing, if one cannot be true. The rows stay where they are.

        With `is_checked` they are the planner's own word, which settles any doubt about these tasks.
        """
        merged = {name: entry for name, entry in (self.entries | dict(entries)).items() if entry != Entry()}
        self._judge(self.recorder, merged)
        self.entries = merged
        if is_checked:
            self.doubts = {name: doubt for name, doubt in self.doubts.items() if name not in entries}
        if self.tasks:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.tasks) - 1, self.columnCount() - 1))
        self.changed.emit()

    def entry(self, task: Task) -> Entry:
        return self.entries.get(task.id, Entry())

    def waits(self, task: Task) -> bool:
        """Whether it counts as not started, or open, only for a task that is behind or as its people are barred."""
        return task.id in self._outcome.waits_for or self.is_barred(task)

    def is_barred(self, task: Task) -> bool:
        """Whether the plan's people for it worked on a task that it must be independent of."""
        return task.id in self._outcome.barred

    def warning(self) -> str:
        """The sentences on what would be recorded against the rules on people, or is left out for that. Or nothing."""
        texts = [one.text for one in self.warnings]
        texts += [f"{name} counts as not started, as {reason}" for name, reason in self._outcome.barred.items()]
        texts += self._double_bookings
        if len(texts) > _MOST_WARNINGS:
            texts[_MOST_WARNINGS - 1 :] = [f"And {len(texts) - _MOST_WARNINGS + 1:,} more"]
        return " ".join(f"{text}." for text in texts)

    def who_waits(self) -> str:
        """A sentence on the started tasks that get a hold, as there are not crews or room for all. Or nothing."""
        return who_waits(self.recorder.problem, list(self._outcome.held.values()), self.recorder.now)

    def gone_ahead(self) -> str:
        """A sentence on the tasks that are taken to have started although an earlier phase is open. Or nothing."""
        ahead = self._outcome.gone_ahead
        if not ahead:
            return ""
        still_open = listing(dict.fromkeys(ahead.values()), 2)
        return f"Taken to have gone ahead: {count(len(ahead), 'task')} of a later phase than the open {still_open}."

    def let_later_phases_wait(self) -> None:
        waited = Entry(status=Status.NOT_STARTED)
        self.enter({name: self.entries.get(name, Entry()).with_state_of(waited) for name in self._outcome.gone_ahead})

    def show(self, chosen: Filter) -> None:
        self._filter = chosen
        searches = [part.strip().casefold() for part in re.split(r"[,;\t\n]", chosen.search) if part.strip()]
        named = {task.id.casefold() for task in self._in_order}.intersection(searches) if searches else set()
        words = [search.split() for search in searches if search not in named]

        def is_shown(task: Task) -> bool:
            if task.id.casefold() in named:
                return True
            if chosen.aircraft not in (None, task.aircraft) or chosen.group not in (None, self._group(task)):
                return False
            if not self._is_in(task, chosen.scope):
                return False
            return not searches or any(all(word in self._text(task) for word in some) for some in words)

        self.beginResetModel()
        self.tasks = list(filter(is_shown, self._in_order))
        self.endResetModel()
        self.changed.emit()

    def summary(self) -> str:
        """What recording would come to, in a sentence or two."""
        tasks = list(self._outcome.tasks.values())
        if not tasks:
            return "No work was due by then."
        done = sum(task.actual_end is not None for task in tasks)
        begun = sum(task.is_recorded for task in tasks) - done
        text = f"{done:,} done, {begun:,} under way and {len(tasks) - done - begun:,} not started."
        if self.doubts:
            text = f"{len(self.doubts):,} to check. {text}"
        off_plan = [task for task in tasks if self._is_off_plan(task)]
        if not off_plan:
            return text if self.doubts else f"{text} All as planned."
        gain = sum(map(self._gain, off_plan))
        balance = f"{hours(abs(gain))} {'behind' if gain < 0 else 'ahead'} in all"
        if hours(abs(gain)) == hours(0):
            balance = "with no hours lost or gained"
        return f"{text} {count(len(off_plan), 'task')} off plan, {balance}."

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.tasks)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self._headers[section] if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        task = self.tasks[index.row()]
        if role == Role.DisplayRole:
            return self._cell(task, index.column())
        if role == Role.ToolTipRole and index.column() == START:
            slot = self.recorder.slot(task)
            return tip(period(self.recorder.problem.settings, slot.start, slot.end))
        if role == Role.ToolTipRole:
            return tip(self._cell(task, index.column()))
        if role == Role.ForegroundRole and index.column() == NOTE:
            tone = _BEHIND if self._doubt(task) else self._verdict(task)[1]
            return QColor(getattr(theme.current.colours, tone))
        return None

    def rows_of(self, names: Iterable[str]) -> list[int]:
        wanted = set(names)
        return [row for row, task in enumerate(self.tasks) if task.id in wanted]

    def who(self, task: Task) -> tuple[str, ...]:
        """As it is to be recorded."""
        return self.recorder.who(self._recorded(task), self.entry(task))

    def named(self, task: Task) -> tuple[str, ...]:
        """Whom the planner would correct: those who are on it if it is under way, and else all."""
        recorded = self._recorded(task)
        if recorded.is_recorded and recorded.actual_end is None:
            return self.recorder.who_is_on(recorded, self.entry(task))
        return self.who(task)

    def has_bookings(self) -> bool:
        """Whether any task has hours booked, or is about to."""
        return any(spent_hours(self._recorded(task)) for task in self._in_order)

    def has_started(self, task: Task) -> bool:
        """As it is to be recorded."""
        return self._recorded(task).is_recorded

    def _group(self, task: Task) -> str:
        return self.recorder.as_chosen(task).group

    def _text(self, task: Task) -> str:
        if task.id not in self._texts:
            own = (str(value) for _, value in task.extra)
            people = people_of(self.recorder.slot(task).pieces)
            parts = (task.id, task.aircraft, self._group(task), task.description, task.zone or "", *own, *people)
            self._texts[task.id] = " ".join(parts).casefold()
        return self._texts[task.id]

    def _is_in(self, task: Task, scope: Scope) -> bool:
        if scope is Scope.DUE:
            return task.id in self._outcome.tasks or task.id in self.doubts
        if scope is Scope.OFF_PLAN:
            return task.id in self.doubts or self._is_off_plan(task)
        return (task.actual_end is not None) == (scope is Scope.DONE)

    def _is_off_plan(self, task: Task) -> bool:
        is_entered = task.id in self.entries or self.waits(task) or task.id in self._outcome.held
        return is_entered and self._verdict(task)[1] != _AS_PLANNED

    def _recorded(self, task: Task) -> Task:
        return self._outcome.held.get(task.id) or self._outcome.tasks.get(task.id, task)

    def _planned(self, task: Task) -> Task:
        return self.recorder.due.get(task.id) or self.recorder.problem.task_by_id[task.id]

    def _gain(self, task: Task) -> float:
        """The man-hours by which it is ahead of the plan."""
        return _work_left(self._planned(task), self.recorder) - _work_left(self._recorded(task), self.recorder)

    def _cell(self, task: Task, column: int) -> str:
        if column <= DESCRIPTION:
            return (task.aircraft, self._group(task), task.id, one_line(task.description))[column]
        if column == WHO:
            return ", ".join(self.who(task))
        if column == STATE:
            return state_of(self._recorded(task), self.recorder)
        if column == NOTE:
            return self._doubt(task) or self._note(task)
        if column == START:
            return moment(self.recorder.problem.settings, self.recorder.slot(task).start)
        if column == HOURS:
            return hours(planned_hours(self.recorder.as_chosen(task)))
        spent = spent_hours(self._recorded(task))
        return hours(spent) if spent else ""

    def _doubt(self, task: Task) -> str:
        return self.doubts.get(task.id) or ". ".join(one.text for one in self.warnings if one.task.id == task.id)

    def _note(self, task: Task) -> str:
        words, tone = self._verdict(task)
        if task.id in self._outcome.gone_ahead:
            return f"{words}, though {self._outcome.gone_ahead[task.id]} is open"
        if tone == _BEHIND and not self.waits(task) and self.recorder.has_later_phase_due(task):
            return f"{words}, holds the next phase"
        return words

    def _verdict(self, task: Task) -> tuple[str, str]:
        """How it stands against the plan, and the colour to say that in."""
        planned, recorded = self._planned(task), self._recorded(task)
        if self.is_barred(task):
            return f"Needs somebody else: {self._outcome.barred[task.id]}", _BEHIND
        if self.waits(task):
            return f"Waits for {self._outcome.waits_for[task.id]}", _BEHIND
        gain = round(self._gain(task), 1)
        if gain:
            return (f"{hours(gain)} ahead", _AHEAD) if gain > 0 else (f"{hours(-gain)} behind", _BEHIND)
        if task.id in self._outcome.held:
            if is_short_hold(recorded, self.recorder.now):
                return "Goes on within the hour", _AS_PLANNED
            return "Waits for crews or room", _BEHIND
        if (recorded.hold_until, recorded.not_before) != (planned.hold_until, planned.not_before):
            is_held = (self.entry(task).hold_until or 0) > self.recorder.now
            return ("On hold", _BEHIND) if is_held else ("Hold lifted", _AHEAD)
        if recorded.is_recorded != planned.is_recorded:
            return ("Early", _AHEAD) if recorded.is_recorded else ("Not reached", _BEHIND)
        if self.entry(task).people is not None and recorded.is_recorded:
            if recorded.actual_end is None:
                return f"Now with {listing(self.named(task))}", _OTHERWISE
            return "By other people", _OTHERWISE
        if task.id in self.recorder.due:
            return "As planned", _AS_PLANNED
        return ("Recorded earlier" if planned.is_recorded else "Not due yet"), _AS_PLANNED
