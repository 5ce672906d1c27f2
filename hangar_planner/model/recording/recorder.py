"""Makes the problem at a new Now, and says what is doubtful in the record."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from hangar_planner.model import edits
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.edits import EditError
from hangar_planner.model.pieces import between, people_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.record_warnings import RecordWarning, record_warnings
from hangar_planner.model.recording.entry import Entry
from hangar_planner.model.recording.now import at_now
from hangar_planner.model.recording.outcome import Outcome, last_phases, outcome_of
from hangar_planner.model.recording.passed_reserve import with_passed_reserve
from hangar_planner.model.recording.single_task import TaskRecorder
from hangar_planner.model.schedule import Schedule, Slot


class Recorder(TaskRecorder):
    """Records the time from the problem's own Now up to a later `now`, for all tasks together."""

    def outcome(self, entries: Mapping[str, Entry]) -> Outcome:
        """Raises EditError for an entry that cannot be true."""
        return outcome_of(self, entries)

    def recorded(self, entries: Mapping[str, Entry]) -> Problem:
        """The problem at the new Now."""
        return self._problem_after(self.outcome(entries))

    def restated(self, entries: Mapping[str, Entry]) -> dict[str, Slot]:
        """What only the plan can hold of the record: who is on a task that is under way, and when one lay idle."""
        outcome = self.outcome(entries)
        recorded = (outcome.tasks | outcome.held).values()
        gaps = {task.id: self.slot_with_gap(task, entries.get(task.id, Entry())) for task in recorded}
        return {name: slot for name, slot in gaps.items() if slot is not None} | self._with_other_people(entries)

    def _with_other_people(self, entries: Mapping[str, Entry]) -> dict[str, Slot]:
        """The slots of the tasks under way whose people were entered. They are no pin."""
        named = {name: entry for name, entry in entries.items() if entry.people is not None}
        tasks = (self.entered(self.problem.task_by_id[name], entry) for name, entry in named.items())
        under_way = (task for task in tasks if task.is_recorded and task.actual_end is None)
        return {task.id: self.slot_as_entered(task, named[task.id]) for task in under_way}

    def warnings(self, entries: Mapping[str, Entry], outcome: Outcome | None = None) -> list[RecordWarning]:
        """Those that would stand once this is recorded, and do not yet. Give its `outcome` if that is known.

        Raises EditError for a handover from Now against the rules: that is no history, and can still be avoided.
        """
        if not self.problem.people:
            return []
        recorded = self._problem_after(outcome or self.outcome(entries))
        known = Schedule({**self.schedule.slots, **self._with_other_people(entries)}, self.schedule.bays)
        schedule = carried_over(self.problem, recorded, known)
        assert schedule is not None
        standing = record_warnings(recorded, schedule, self.roster)
        warnings = [one for one in standing if one.text not in self._earlier_warnings]
        for one in warnings:
            entry = entries.get(one.task.id, Entry())
            if not entry.is_correction and one.takers.intersection(entry.people or ()):
                raise EditError(f'{one.text}. Name somebody else, or choose "Also before Now" if they were on it.')
        return warnings

    def double_bookings(self, entries: Mapping[str, Entry]) -> list[str]:
        """A sentence, without its full stop, for each person entered who has another task in those hours before Now.

        The times of recorded work are often only the plan's, so this is a hint and no lasting warning.
        """
        named = {name: entry for name, entry in entries.items() if entry.people is not None}
        if not named:
            return []
        tasks = self.problem.task_by_id
        entered = {name: self.entered(tasks[name], entry) for name, entry in entries.items()}
        slots = dict(self.schedule.slots) | {name: self.slot_as_entered(entered[name], named[name]) for name in named}
        found: dict[tuple[str, frozenset[str]], str] = {}
        for name, entry in named.items():
            own = between(slots[name].pieces, slots[name].start, self.now) if entered[name].is_recorded else []
            for other, slot in slots.items():
                is_beside = other != name and slot.start < slots[name].end and slots[name].start < slot.end
                if not is_beside or (other in entered and not entered[other].is_recorded):
                    continue
                for piece in own:
                    both = set(people_of(between(slot.pieces, piece.start, piece.end))).intersection(piece.people)
                    for person in sorted(both.intersection(entry.people or ())):
                        text = f"{person} is on {other} at the same time as on {name}, so check who did that"
                        found.setdefault((person, frozenset((name, other))), text)
        return list(found.values())

    def has_later_phase_due(self, task: Task) -> bool:
        """Whether the plan has its aircraft in a later phase by Now, which then waits for as long as it is open."""
        rank = self.problem.phase_rank(task)
        return rank is not None and rank < self._latest_phases.get(task.aircraft, rank)

    def _problem_after(self, outcome: Outcome) -> Problem:
        recorded = edits.with_tasks(self.problem, (*outcome.tasks.values(), *outcome.held.values()))
        return with_passed_reserve(at_now(recorded, self.now), self.schedule)

    @cached_property
    def _earlier_warnings(self) -> set[str]:
        return {one.text for one in record_warnings(self.problem, self.schedule, self.roster)}

    @cached_property
    def _latest_phases(self) -> dict[str, float]:
        return last_phases(self.problem, self.due.values())
