"""What the entries mean for the rest of the work that was due: a task that follows a late one is late too."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf

from hangar_planner.model.checker.people import workers_of
from hangar_planner.model.problem import Link, Problem, Task
from hangar_planner.model.progress import Status
from hangar_planner.model.recording.entry import Entry
from hangar_planner.model.recording.single_task import TaskRecorder
from hangar_planner.model.recording.unmet_links import UnmetLinks
from hangar_planner.model.turns import held_for_their_turn
from hangar_planner.model.wording import listing

_NONE_BEHIND = (inf, "")
"""A step or a phase that no task comes after, in place of the lowest that is behind."""


@dataclass(frozen=True)
class Outcome:
    tasks: dict[str, Task] = field(default_factory=dict)
    """Every task that was due or has an entry, as it is to be recorded."""
    waits_for: dict[str, str] = field(default_factory=dict)
    """The tasks that cannot have started, or ended, as planned, each with the one that it waits for."""
    gone_ahead: dict[str, str] = field(default_factory=dict)
    """The tasks that are taken to have started as planned, each with an unfinished one of an earlier phase."""
    held: dict[str, Task] = field(default_factory=dict)
    """The started tasks that have to wait for crews or room, with the hold that they get on top of `tasks`."""
    barred: dict[str, str] = field(default_factory=dict)
    """The tasks that cannot have gone as planned, as their people worked on one that they are independent of: why."""


def outcome_of(recorder: TaskRecorder, entries: Mapping[str, Entry]) -> Outcome:
    """Raises EditError for an entry that cannot be true."""
    problem = recorder.problem
    rounds = _Rounds(recorder, entries)
    outcome = rounds.settled()
    every_task = (outcome.tasks.get(task.id, task) for task in problem.own_tasks)
    held = held_for_their_turn(problem, recorder.schedule, every_task, recorder.now)
    return replace(outcome, held={task.id: task for task in held})


def last_phases(problem: Problem, tasks: Iterable[Task]) -> dict[str, float]:
    """For each aircraft, the rank of the latest phase among these tasks."""
    last: dict[str, float] = {}
    for task in tasks:
        if (rank := problem.phase_rank(task)) is not None:
            last[task.aircraft] = max(rank, last.get(task.aircraft, rank))
    return last


class _Behind:
    """The tasks that should be done by Now and are not, and whom they keep waiting."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._names: set[str] = set()
        self._lowest_step: dict[tuple[str, str], tuple[float, str]] = {}
        self._lowest_phase: dict[str, tuple[float, str]] = {}

    def add(self, task: Task) -> None:
        self._names.add(task.id)
        lowest_step, _ = self._lowest_step.get((task.aircraft, task.group), _NONE_BEHIND)
        if task.step is not None and task.step < lowest_step:
            self._lowest_step[task.aircraft, task.group] = (task.step, task.id)
        rank = self._problem.phase_rank(task)
        lowest_rank, _ = self._lowest_phase.get(task.aircraft, _NONE_BEHIND)
        if rank is not None and rank < lowest_rank:
            self._lowest_phase[task.aircraft] = (rank, task.id)

    def by_link(self, task: Task) -> str | None:
        """One that has a plain link to this task."""
        return next((name for name in task.must_end_first if name in self._names), None)

    def by_step(self, task: Task) -> str | None:
        """One of a lower step than this task."""
        step, name = self._lowest_step.get((task.aircraft, task.group), _NONE_BEHIND)
        return name if task.step is not None and step < task.step else None

    def by_phase(self, task: Task) -> str | None:
        """One of an earlier phase than this task."""
        rank = self._problem.phase_rank(task)
        lowest_rank, name = self._lowest_phase.get(task.aircraft, _NONE_BEHIND)
        return name if rank is not None and lowest_rank < rank else None


class _Rounds:
    """Goes through the due tasks in the order of their start, as often as it takes."""

    def __init__(self, recorder: TaskRecorder, entries: Mapping[str, Entry]) -> None:
        self._recorder = recorder
        self._problem = recorder.problem
        self._entries = entries
        self._last_phases = last_phases(self._problem, self._problem.own_tasks)
        self._unmet: dict[str, Link] = {}
        """For each task that a link with a type or a lag has kept back, that link. It lasts from round to round."""
        self._outcome = Outcome()
        self._so_far: Mapping[str, Task] = {}
        """The tasks as this round has them, or else as the last one had."""

    def settled(self) -> Outcome:
        """Without the holds for crews and room."""
        # With a lead or a link to its end, a task may start before the one that it follows. So one round may not do.
        may_need_more = self._has_links_against_order()
        while True:
            known = (len(self._unmet), self._outcome.tasks)
            self._go_round()
            if not may_need_more or known == (len(self._unmet), self._outcome.tasks):
                return self._outcome

    @cached_property
    def _links(self) -> UnmetLinks:
        return UnmetLinks(self._recorder.problem_at_now, self._recorder.schedule, self._recorder.due)

    def _has_links_against_order(self) -> bool:
        """Whether a due task has a link from one that is due later."""
        due = self._recorder.due
        place = {name: number for number, name in enumerate(due)}
        return any(place.get(link.earlier, -1) > place[task.id] for task in due.values() for link in task.links)

    def _go_round(self) -> None:
        own = self._problem.task_by_id
        tasks = {name: self._recorder.entered(own[name], entry) for name, entry in self._entries.items()}
        self._so_far = ChainMap(tasks, self._outcome.tasks)
        self._outcome = Outcome(tasks)
        behind = _Behind(self._problem)
        for name, planned in self._recorder.due.items():
            task = own[name]
            entry = self._entries.get(name, Entry())
            self._note_unmet_link(task, entry)
            tasks.setdefault(name, planned)
            if entry.status is None and not task.is_recorded:
                self._judge_start(task, entry, behind)
            self._judge_end(task, entry)
            if tasks[name].actual_end is None and planned.actual_end is not None:
                behind.add(task)

    def _note_unmet_link(self, task: Task, entry: Entry) -> None:
        """Unless the planner has said how far the task is, or its start is known to be kept back."""
        known = self._unmet.get(task.id)
        is_in_doubt = entry.status is None and (known is None or known.to_end)
        if task.links and is_in_doubt and (link := self._links.of(task, self._so_far)):
            self._unmet[task.id] = link

    def _judge_start(self, task: Task, entry: Entry, behind: _Behind) -> None:
        """Of a task that only the plan says has started."""
        outcome = self._outcome
        if awaited := self._awaited_by(task, behind):
            outcome.waits_for[task.id] = awaited
        elif entry.people is None and (reason := self._why_barred(self._recorder.due[task.id])):
            outcome.barred[task.id] = reason
        else:
            if (still_open := behind.by_phase(task)) and outcome.tasks[task.id].is_recorded:
                outcome.gone_ahead[task.id] = still_open
            return
        outcome.tasks[task.id] = self._recorder.entered(task, replace(entry, status=Status.NOT_STARTED))

    def _awaited_by(self, task: Task, behind: _Behind) -> str | None:
        """A task that has kept this one from starting. Of the phases, only an aircraft's last is sure to wait."""
        awaited = [behind.by_link(task)]
        if (link := self._unmet.get(task.id)) and (not link.to_end or task.is_milestone):
            awaited.append(link.earlier)
        awaited.append(behind.by_step(task))
        if self._problem.phase_rank(task) == self._last_phases.get(task.aircraft):
            awaited.append(behind.by_phase(task))
        return next(filter(None, awaited), None)

    def _judge_end(self, task: Task, entry: Entry) -> None:
        """A link to its end keeps a task open, and puts one on hold that would end too soon."""
        tasks, waits_for = self._outcome.tasks, self._outcome.waits_for
        if task.id in self._unmet and tasks[task.id].actual_end is not None:
            waits_for[task.id] = self._unmet[task.id].earlier
            tasks[task.id] = self._recorder.entered(task, entry.with_state_of(self._recorder.nearly_done(task)))
        current = tasks[task.id]
        may_be_held = current.is_recorded and current.actual_end is None and entry.hold_until is None
        if task.links and may_be_held and (hold := self._links.hold_for(current, self._so_far)):
            link, until = hold
            waits_for[task.id] = link.earlier
            tasks[task.id] = replace(current, hold_until=until)

    def _why_barred(self, planned: Task) -> str:
        """'A worked on T1', if the plan's people may not have done the task."""
        recorder = self._recorder
        for name in self._problem.independence.get(planned.id, ()):
            other = self._outcome.tasks.get(name, self._problem.task_by_id[name])
            if other.is_recorded and recorder.slot(other).start <= recorder.slot(planned).start:
                theirs = workers_of(other, recorder.slot_as_entered(other, self._entries.get(name, Entry())))
                if both := theirs.intersection(recorder.who(planned, Entry())):
                    return f"{listing(sorted(both))} worked on {name}"
        return ""
