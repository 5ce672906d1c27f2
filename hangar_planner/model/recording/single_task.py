"""Records one task at a time: as the plan has it by Now, or as an entry says."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from math import ceil

from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.naming import Naming
from hangar_planner.model.pieces import between, parts_of, people_of
from hangar_planner.model.problem import HOUR, WEEK, Problem, Task
from hangar_planner.model.progress import (
    NO_TIME_LEFT,
    NO_WORK_DONE,
    Status,
    crew_minutes,
    earned_hours,
    man_hours_of,
    spent_hours,
)
from hangar_planner.model.recording.entry import Entry
from hangar_planner.model.roster import Roster, needs_in, possible_groups
from hangar_planner.model.schedule import Piece, Schedule, Slot
from hangar_planner.model.steps import clipped
from hangar_planner.model.who_did import as_stated, with_people_now
from hangar_planner.model.wording import count, listing, moment

_LEAST_LEFT = Decimal("0.1")
"""The share of its hours that an open task is taken to have left, however many have been booked on it."""


class TaskRecorder:
    """From the problem's own Now up to a later `now`. It knows nothing of what one task does to another."""

    def __init__(self, problem: Problem, schedule: Schedule, now: int) -> None:
        if now < (problem.settings.now or 0):
            earliest = moment(problem.settings, problem.settings.now or 0)
            raise EditError(f"Now cannot go back before {earliest}. Use Undo, or change it in the Settings table.")
        self.problem = problem
        self.schedule = schedule
        self.now = now
        self.roster = Roster(problem)
        slots = schedule.slots
        due = [task for task in problem.own_tasks if task.id in slots and slots[task.id].start < now]
        due.sort(key=lambda task: slots[task.id])
        self.due = {task.id: self._as_planned(task) for task in due if task.actual_end is None}
        """The open tasks that the plan starts before `now`, in its order, each as the plan would have it by then."""

    def slot(self, task: Task) -> Slot:
        """A task that is not in the plan counts as planned for Now."""
        return self.schedule.slots.get(task.id) or self.roster.slot(task, self.now, task.crews)

    def as_chosen(self, task: Task) -> Task:
        """With the group that the plan chose for it, and that group's time. Only to be read, never recorded."""
        slot = self.schedule.slots.get(task.id)
        return task.done_by(slot.group) if slot else task

    def arrival(self, task: Task) -> int:
        """Of its aircraft."""
        return self.problem.aircraft_by_name[task.aircraft].arrival or 0

    def idle(self, task: Task) -> Entry:
        """The entry for a task on which nothing was done since the last Now."""
        if not task.is_recorded or task.actual_end is not None:
            return Entry(status=Status.NOT_STARTED)
        return Entry(status=Status.STARTED, hours_left=self._hours_after(task, self.problem.settings.now or 0))

    def nearly_done(self, task: Task) -> Entry:
        """For one that has gone as planned, but may not end yet."""
        crews = self.slot(task).crews
        left = man_hours_of(self.as_chosen(task).minutes(crews), crews) * _LEAST_LEFT
        return Entry(status=Status.STARTED, hours_left=min(left, self.idle(task).hours_left or left))

    def entered(self, task: Task, entry: Entry) -> Task:
        """The task as this entry has it. Raises EditError if that cannot be true."""
        planned = self.due.get(task.id, task)
        is_held = entry.hold_until is not None and entry.hold_until > self.now
        if entry.status is None and is_held and planned.actual_end is not None:
            entry = entry.with_state_of(self.idle(task))
        if entry.booked_hours is not None:
            planned = replace(planned, booked_hours=entry.booked_hours)
        if entry.bookings is not None:
            planned = replace(planned, bookings=entry.bookings)

        if entry.status is Status.NOT_STARTED:
            result = replace(planned, **NO_WORK_DONE)
        elif entry.status is Status.DONE or (entry.status is Status.STARTED and task.is_milestone):
            result = self._done(planned, entry)
        elif entry.status is Status.STARTED:
            result = self._started(planned, entry)
        else:
            result = planned
        if entry.people is not None:
            result = self._with_people(result, entry)
        return result if entry.hold_until is None else self._held(result, entry.hold_until)

    def who(self, task: Task, entry: Entry) -> tuple[str, ...]:
        """Who has worked on it by Now or is on it, with the task as it is to be recorded. Or who is to start it."""
        slot = self.slot_as_entered(task, entry)
        pieces = list(slot.pieces)
        if task.is_recorded and task.actual_end is None:
            ahead = self._on_it(slot) if entry.people else ()
            pieces = between(pieces, slot.start, self.now) or pieces[:1]
            return tuple(dict.fromkeys((*people_of(pieces), *ahead, *task.pinned_people)))
        return tuple(dict.fromkeys((*people_of(pieces), *task.pinned_people)))

    def who_is_on(self, task: Task, entry: Entry) -> tuple[str, ...]:
        """At Now, for a task that is to be recorded as under way."""
        return self._on_it(self.slot_as_entered(task, entry))

    def slot_as_entered(self, task: Task, entry: Entry) -> Slot:
        """The plan's slot with the people who were entered, for the task as it is to be recorded."""
        if entry.people is None or not task.is_recorded:
            return self.slot(task)
        if task.actual_end is not None:
            return as_stated(self.problem_at_now, task, self.slot(task), self.roster)
        problem, slot = self.problem_at_now, self._brought_up_to_date(task, entry)
        return with_people_now(problem, task, slot, entry.people, is_correction=entry.is_correction)

    @cached_property
    def problem_at_now(self) -> Problem:
        return edits.with_settings(self.problem, now=self.now)

    def _on_it(self, slot: Slot) -> tuple[str, ...]:
        parts = parts_of(slot.pieces)
        return next((part.people for part in parts if part.end > self.now), people_of(slot.pieces[-1:]))

    def _brought_up_to_date(self, task: Task, entry: Entry) -> Slot:
        """The slot of a task that is under way, with what it now has left."""
        slot = self.slot(task)
        planned = self.due.get(task.id, self.problem.task_by_id[task.id])
        if task == planned:
            return slot
        was = self.slot_with_gap(task, entry) or slot
        naming = Naming(self.problem_at_now, self.schedule.slots)
        return naming.slot(task, task.actual_start or 0, slot.crews, group=slot.group, was=was)

    def slot_with_gap(self, recorded: Task, entry: Entry) -> Slot | None:
        """For a task that has lain idle in working hours: its slot in pieces, so that those hours count as no work.

        None for any other. The slot of an open task may end at Now, and gets its rest when the plan is carried over.
        """
        task = self.problem.task_by_id[recorded.id]
        slot = self.slot(task)
        if recorded.actual_start is None or task.actual_end is not None or task.is_milestone:
            return None
        end = self.now if recorded.actual_end is None else recorded.actual_end
        so_far = Slot(recorded.actual_start, end, slot.crews)
        on_duty = self.roster.staffable(replace(self.as_chosen(task), hold_until=None), so_far)
        if recorded.actual_start == slot.start:
            pieces = list(self.roster.pieces(task, slot))
            until = self._worked_until(task, entry)
        elif not people_of(slot.pieces):
            needs = needs_in(task, slot)
            pieces = [Piece(group, *stretch, crews) for stretch in on_duty for group, crews in needs]
            until = self._enough_for_its_hours(recorded)
        else:  # nobody knows which of its people worked when
            return None
        if clipped(on_duty, until, end) and (past := between(pieces, so_far.start, until)):
            return so_far.with_details(group=slot.group, pieces=past)
        if not slot.pieces and slot.start == so_far.start and task.hold(self.problem.settings.now):
            return slot.with_details(group=slot.group, pieces=pieces)  # only the problem knew of the hold so far
        return None

    def _worked_until(self, task: Task, entry: Entry) -> int:
        """For one that started as planned: its planned end, or the last Now if nothing was done on it since."""
        if task.is_recorded and entry.hours_left is not None and entry.hours_left == self.idle(task).hours_left:
            return self.problem.settings.now or 0
        return self.slot(task).end

    def _enough_for_its_hours(self, recorded: Task) -> int:
        """For one that started at another time: when its crews have put in the hours that are done or booked."""
        slot, start = self.slot(recorded), recorded.actual_start or 0
        hours = max(earned_hours(recorded, slot.crews, slot.group), spent_hours(recorded))
        minutes = max(1, ceil(hours * HOUR / slot.crews))
        return self.roster.finish(self.as_chosen(recorded), slot.crews, start, minutes) or self.now

    def _as_planned(self, task: Task) -> Task:
        slot = self.slot(task)
        if slot.end <= self.now:
            return replace(task, **NO_WORK_DONE | {"actual_start": slot.start, "actual_end": slot.end})
        started = replace(task, actual_start=slot.start, **NO_TIME_LEFT)
        if task.hold(self.now) is None:
            started = replace(started, hold_until=None)
        if self.as_chosen(task).duration is None:  # man-hours stay true whatever the number of crews
            return replace(started, remaining_man_hours=self._hours_after(task, self.now))
        return replace(started, remaining=self.roster.minutes_after(task, slot, self.now))

    def _hours_after(self, task: Task, minute: int) -> Decimal:
        """The man-hours that the plan has for it from that minute on."""
        slot = self.slot(task)
        if slot.pieces:
            return man_hours_of(crew_minutes(self.as_chosen(task), between(slot.pieces, minute, slot.end)), 1)
        return man_hours_of(self.roster.minutes_after(task, slot, minute), slot.crews)

    def _with_people(self, task: Task, entry: Entry) -> Task:
        """Only a task that is done holds its people itself. Those of one under way are in `restated`."""
        people = entry.people or ()
        if not task.is_recorded:
            return task
        groups = possible_groups(task)
        for name in people:
            if not any(name in self.problem.members.get(group, ()) for group in groups):
                raise EditError(f"{name} is not in {' or '.join(groups)}, and so cannot have worked on {task.id}.")
        if task.actual_end is not None:
            return replace(task, pinned_people=people)
        if pinned := [name for name in task.pinned_people if name not in people]:
            raise EditError(f"{task.id} is pinned to {listing(pinned)}. Name them too, or remove the pin first.")
        slot = self.slot_as_entered(task, entry)
        seats = len(self._on_it(slot))
        if len(people) > seats:
            raise EditError(f"{task.id} is under way with {count(seats, 'person')}. Name only who is on it now.")
        if absent := [name for name in people if name not in self.who(task, entry)]:
            raise EditError(
                f"{listing(absent)} cannot take over {task.id} while off duty. "
                'Give them overtime first, or choose "Also before Now".'
            )
        return task

    def _times(self, planned: Task, entry: Entry, minutes: int) -> tuple[int, int]:
        """When the work began and last stopped. If nothing says so, it took the last minutes on duty before Now."""
        if not planned.is_recorded and self.arrival(planned) >= self.now:
            arrival = moment(self.problem.settings, self.arrival(planned))
            raise EditError(f"{planned.id} cannot have started, as {planned.aircraft} is not here until {arrival}.")
        last_week = Slot(self.now - WEEK, self.now, self.slot(planned).crews)
        duty = self.roster.staffable(self.as_chosen(planned), last_week)
        since, stopped = duty[-1] if duty else (self.now - minutes, self.now)
        end = next(minute for minute in (entry.end, planned.actual_end, stopped) if minute is not None)
        guessed = max(min(since, end), end - minutes, self.arrival(planned))
        start = next(minute for minute in (entry.start, planned.actual_start, guessed) if minute is not None)
        if entry.end is not None:
            start = min(start, end)
        return start, max(start, end)

    def _done(self, planned: Task, entry: Entry) -> Task:
        start, end = self._times(planned, entry, self.as_chosen(planned).minutes(self.slot(planned).crews))
        return replace(planned, **NO_WORK_DONE | {"actual_start": start, "actual_end": end})

    def _started(self, planned: Task, entry: Entry) -> Task:
        started = replace(planned, actual_end=None)
        if entry.hours_left is not None or entry.percent is not None:
            started = replace(started, remaining=None, remaining_man_hours=entry.hours_left, done_percent=entry.percent)
        elif not planned.is_recorded or planned.actual_end is not None:
            started = replace(started, **NO_TIME_LEFT | {"remaining_man_hours": self._likely_left(planned)})
        crews = self.slot(planned).crews
        chosen = self.as_chosen(started)
        minutes = max(0, chosen.minutes(crews) - (chosen.minutes_left(crews) or 0))
        return replace(started, actual_start=self._times(planned, entry, minutes)[0])

    def _likely_left(self, planned: Task) -> Decimal:
        """For a task that is only known to be open: the hours that are not booked yet, and no more than it had left."""
        crews = self.slot(planned).crews
        whole = man_hours_of(self.as_chosen(planned).minutes(crews), crews)
        left = max(whole - Decimal(f"{spent_hours(planned):.2f}"), whole * _LEAST_LEFT)
        return min(left, self.idle(self.problem.task_by_id[planned.id]).hours_left or left)

    def _held(self, task: Task, until: int) -> Task:
        if task.actual_end is not None:
            return task
        hold = until if until > self.now else None
        if task.is_recorded:
            return replace(task, hold_until=hold)
        if task.pinned_start is not None and task.pinned_start < until:
            task = replace(task, pinned_start=None)
        return replace(task, not_before=hold)
