"""Moves Now on, and records what has happened up to then: the plan itself, except where the planner says otherwise."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from math import inf

from hangar_planner.model import edits
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.checker.people import workers_of
from hangar_planner.model.edits import EditError
from hangar_planner.model.naming import Naming
from hangar_planner.model.passed_reserve import with_passed_reserve
from hangar_planner.model.pieces import between, parts_of, people_of
from hangar_planner.model.problem import DAY, HOUR, LONGEST_PLAN, WEEK, Booking, Link, Problem, Task
from hangar_planner.model.progress import NO_TIME_LEFT, NO_WORK_DONE, Status, crew_minutes, man_hours_of, spent_hours
from hangar_planner.model.record_warnings import RecordWarning, record_warnings
from hangar_planner.model.roster import Roster, possible_groups
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.shifts import midnight_before, shifts_between
from hangar_planner.model.turns import held_for_their_turn
from hangar_planner.model.unmet_links import UnmetLinks
from hangar_planner.model.who_did import as_stated, with_people_now
from hangar_planner.model.wording import count, listing, moment

_LEAST_LEFT = Decimal("0.1")
"""The share of its hours that an open task is taken to have left, however many have been booked on it."""
_ROUNDED_TO = 15
LIFTED = -LONGEST_PLAN
"""As an entry's `hold_until`, it lifts a hold wherever Now is put."""


@dataclass(frozen=True, kw_only=True)
class Entry:
    """What is known of one task. Whatever is None follows from the plan."""

    status: Status | None = None
    hours_left: Decimal | None = None
    """In man-hours."""
    percent: Decimal | None = None
    hold_until: int | None = None
    """A time up to Now lifts a hold."""
    start: int | None = None
    end: int | None = None
    booked_hours: Decimal | None = None
    bookings: tuple[Booking, ...] | None = None
    people: tuple[str, ...] | None = None
    """Who did it, or who is on it if it is under way."""
    is_correction: bool = False
    """Those on a task that is under way have not just taken over: they have been on it in place of the plan's."""

    @classmethod
    def with_left(cls, hours: Decimal) -> Entry:
        return cls(status=Status.STARTED, hours_left=hours) if hours else cls(status=Status.DONE)

    @classmethod
    def with_done(cls, percent: Decimal) -> Entry:
        if percent == 0:
            return cls(status=Status.NOT_STARTED)
        return cls(status=Status.DONE) if percent == 100 else cls(status=Status.STARTED, percent=percent)

    def restated(self, newer: Entry) -> Entry:
        """With the newer one's word on how far the work has come. Times, bookings, people and the hold stay."""
        return replace(self, status=newer.status, hours_left=newer.hours_left, percent=newer.percent)


@dataclass(frozen=True)
class Outcome:
    tasks: Mapping[str, Task]
    """Every task that was due or has an entry, as it is to be recorded."""
    waits_for: Mapping[str, str]
    """The tasks that cannot have started, or ended, as planned, each with the one that it waits for."""
    gone_ahead: Mapping[str, str]
    """The tasks that are taken to have started as planned, each with an unfinished one of an earlier phase."""
    held: Mapping[str, Task]
    """The started tasks that have to wait for crews or room, with the hold that they get on top of `tasks`."""
    barred: Mapping[str, str]
    """The tasks that cannot have gone as planned, as their people worked on one that they are independent of: why."""


def likely_now(problem: Problem, schedule: Schedule, clock: datetime, *, is_same_day: bool = False) -> int:
    """The computer's time if that falls within the plan.

    Otherwise the start of the next day's first shift, or the problem's own Now if it `is_same_day`.
    """
    settings = problem.settings
    first = max(settings.now or 0, min((slot.start for slot in schedule.slots.values()), default=0))
    last = max((slot.end for slot in schedule.slots.values()), default=0)
    if settings.start is not None:
        rounded = clock.replace(minute=clock.minute - clock.minute % _ROUNDED_TO, second=0, microsecond=0)
        minute = (rounded - settings.start) // timedelta(minutes=1)
        if 0 <= minute <= last + DAY:
            return max(minute, settings.now or 0)
    if is_same_day and settings.now is not None:
        return settings.now
    tomorrow = midnight_before(settings, first) + DAY
    starts = (shift.start for shift in shifts_between(problem, tomorrow, tomorrow + WEEK) if shift.start >= tomorrow)
    return next(starts, tomorrow)


class Recorder:
    """Records the time from the problem's own Now up to a later `now`."""

    def __init__(self, problem: Problem, schedule: Schedule, now: int) -> None:
        if now < (problem.settings.now or 0):
            earliest = moment(problem.settings, problem.settings.now or 0)
            raise EditError(f"Now cannot go back before {earliest}. Use Undo, or change it in the Settings table.")
        self.problem = problem
        self.schedule = schedule
        self.now = now
        self._roster = Roster(problem)
        slots = schedule.slots
        due = [task for task in problem.own_tasks if task.id in slots and slots[task.id].start < now]
        due.sort(key=lambda task: slots[task.id])
        self.due = {task.id: self._as_planned(task) for task in due if task.actual_end is None}
        """The open tasks that the plan starts before `now`, in its order, each as the plan would have it by then."""

    def slot(self, task: Task) -> Slot:
        """A task that is not in the plan counts as planned for Now."""
        return self.schedule.slots.get(task.id) or self._roster.slot(task, self.now, task.crews)

    def as_chosen(self, task: Task) -> Task:
        """With the group that the plan chose for it, and that group's time. Only to be read, never recorded."""
        slot = self.schedule.slots.get(task.id)
        return task.done_by(slot.group) if slot else task

    def who(self, task: Task, entry: Entry) -> tuple[str, ...]:
        """Who has worked on it by Now or is on it, with the task as it is to be recorded. Or who is to start it."""
        slot = self._as_entered(task, entry)
        pieces = list(slot.pieces)
        if task.is_recorded and task.actual_end is None:
            ahead = self._on_it(slot) if entry.people else ()
            pieces = between(pieces, slot.start, self.now) or pieces[:1]
            return tuple(dict.fromkeys((*people_of(pieces), *ahead, *task.pinned_people)))
        return tuple(dict.fromkeys((*people_of(pieces), *task.pinned_people)))

    def who_is_on(self, task: Task, entry: Entry) -> tuple[str, ...]:
        """At Now, for a task that is to be recorded as under way."""
        return self._on_it(self._as_entered(task, entry))

    def _on_it(self, slot: Slot) -> tuple[str, ...]:
        parts = parts_of(slot.pieces)
        return next((part.people for part in parts if part.end > self.now), people_of(slot.pieces[-1:]))

    def _as_entered(self, task: Task, entry: Entry) -> Slot:
        """The plan's slot with the people who were entered, for the task as it is to be recorded."""
        if entry.people is None or not task.is_recorded:
            return self.slot(task)
        if task.actual_end is not None:
            return as_stated(self._problem_at_now, task, self.slot(task), self._roster)
        problem, slot = self._problem_at_now, self._brought_up_to_date(task)
        return with_people_now(problem, task, slot, entry.people, is_correction=entry.is_correction)

    def _brought_up_to_date(self, task: Task) -> Slot:
        """The slot of a task that is under way, with what it now has left."""
        slot = self.slot(task)
        planned = self.due.get(task.id, self.problem.task_by_id[task.id])
        if task == planned:
            return slot
        naming = Naming(self._problem_at_now, self.schedule.slots, self._roster)
        return naming.slot(task, task.actual_start or 0, slot.crews, group=slot.group, was=slot)

    def restated(self, entries: Mapping[str, Entry]) -> dict[str, Slot]:
        """The slots of the tasks under way whose people were entered. Only the plan keeps these: they are no pin."""
        named = {name: entry for name, entry in entries.items() if entry.people is not None}
        tasks = (self.entered(self.problem.task_by_id[name], entry) for name, entry in named.items())
        under_way = (task for task in tasks if task.is_recorded and task.actual_end is None)
        return {task.id: self._as_entered(task, named[task.id]) for task in under_way}

    def warnings(self, entries: Mapping[str, Entry], outcome: Outcome | None = None) -> list[RecordWarning]:
        """Those that would stand once this is recorded, and do not yet. Give its `outcome` if that is known."""
        if not self.problem.people:
            return []
        recorded = self._problem_after(outcome or self.outcome(entries))
        known = Schedule({**self.schedule.slots, **self.restated(entries)}, self.schedule.bays)
        schedule = carried_over(self.problem, recorded, known)
        assert schedule is not None
        return [one for one in record_warnings(recorded, schedule, self._roster) if one.text not in self._standing]

    def double_bookings(self, entries: Mapping[str, Entry]) -> list[str]:
        """A sentence, without its full stop, for each person entered who has another task in those hours before Now.

        The times of recorded work are often only the plan's, so this is a hint and no lasting warning.
        """
        named = {name: entry for name, entry in entries.items() if entry.people is not None}
        if not named:
            return []
        tasks = self.problem.task_by_id
        entered = {name: self.entered(tasks[name], entry) for name, entry in entries.items()}
        slots = dict(self.schedule.slots) | {name: self._as_entered(entered[name], named[name]) for name in named}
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

    @cached_property
    def _standing(self) -> set[str]:
        return {one.text for one in record_warnings(self.problem, self.schedule, self._roster)}

    def has_later_phase_due(self, task: Task) -> bool:
        """Whether the plan has its aircraft in a later phase by Now, which then waits for as long as it is open."""
        rank = self.problem.phase_rank(task)
        return rank is not None and rank < self._latest_phases.get(task.aircraft, rank)

    @cached_property
    def _problem_at_now(self) -> Problem:
        return edits.with_settings(self.problem, now=self.now)

    @cached_property
    def _unmet_links(self) -> UnmetLinks:
        return UnmetLinks(self._problem_at_now, self.schedule, self.due)

    @cached_property
    def _latest_phases(self) -> dict[str, float]:
        return _last_phases(self.problem, self.due.values())

    @cached_property
    def _release_phases(self) -> dict[str, float]:
        return _last_phases(self.problem, self.problem.own_tasks)

    def idle(self, task: Task) -> Entry:
        """The entry for a task on which nothing was done since the last Now."""
        if not task.is_recorded or task.actual_end is not None:
            return Entry(status=Status.NOT_STARTED)
        return Entry(status=Status.STARTED, hours_left=self._hours_after(task, self.problem.settings.now or 0))

    def outcome(self, entries: Mapping[str, Entry]) -> Outcome:
        """Raises EditError for an entry that cannot be true."""
        unmet: dict[str, Link] = {}
        tasks: Mapping[str, Task] = {}
        # With a lead or a link to its end, a task may start before the one that it follows. So one round may not do.
        while True:
            known = (len(unmet), tasks)
            outcome = self._in_order_of_start(entries, unmet, tasks)
            tasks = outcome.tasks
            if not self._has_links_against_order or known == (len(unmet), tasks):
                break
        every_task = (tasks.get(task.id, task) for task in self.problem.own_tasks)
        held = held_for_their_turn(self.problem, self.schedule, every_task, self.now)
        return replace(outcome, held={task.id: task for task in held})

    @cached_property
    def _has_links_against_order(self) -> bool:
        """Whether a due task has a link from one that is due later."""
        place = {name: number for number, name in enumerate(self.due)}
        return any(place.get(link.earlier, -1) > place[task.id] for task in self.due.values() for link in task.links)

    def _in_order_of_start(
        self, entries: Mapping[str, Entry], unmet: dict[str, Link], last_round: Mapping[str, Task]
    ) -> Outcome:
        """One round through the due tasks, without holds. It adds to `unmet` the link that has kept a task back."""
        tasks = {name: self.entered(self.problem.task_by_id[name], entry) for name, entry in entries.items()}
        so_far = ChainMap(tasks, dict(last_round))
        waits_for: dict[str, str] = {}
        gone_ahead: dict[str, str] = {}
        barred: dict[str, str] = {}
        behind: set[str] = set()
        phase_behind: dict[str, tuple[float, str]] = {}
        lowest_behind: dict[tuple[str, str], tuple[float, str]] = {}
        for name, planned in self.due.items():
            task, entry = self.problem.task_by_id[name], entries.get(name, Entry())
            is_in_doubt = entry.status is None and (name not in unmet or unmet[name].to_end)
            if task.links and is_in_doubt and (link := self._unmet_links.of(task, so_far)):
                unmet[name] = link
            leaders = [other for other in task.must_end_first if other in behind]
            if name in unmet and (not unmet[name].to_end or task.is_milestone):
                leaders.append(unmet[name].earlier)
            step, holder = lowest_behind.get((task.aircraft, task.group), (None, ""))
            if step is not None and task.step is not None and step < task.step:
                leaders.append(holder)
            rank = self.problem.phase_rank(task)
            open_rank, opener = phase_behind.get(task.aircraft, (inf, ""))
            is_too_early = rank is not None and open_rank < rank
            if is_too_early and rank == self._release_phases[task.aircraft]:
                leaders.append(opener)
            if entry.status is None and not task.is_recorded:
                if leaders:
                    waits_for[name] = leaders[0]
                    tasks[name] = self.entered(task, replace(entry, status=Status.NOT_STARTED))
                elif entry.people is None and (reason := self._why_barred(planned, tasks, entries)):
                    barred[name] = reason
                    tasks[name] = self.entered(task, replace(entry, status=Status.NOT_STARTED))
                elif is_too_early and tasks.get(name, planned).is_recorded:
                    gone_ahead[name] = opener
            if name in unmet and tasks.get(name, planned).actual_end is not None:
                waits_for[name] = unmet[name].earlier
                tasks[name] = self.entered(task, entry.restated(self._nearly_done(task)))
            current = tasks.setdefault(name, planned)
            may_be_held = current.is_recorded and current.actual_end is None and entry.hold_until is None
            if task.links and may_be_held and (hold := self._unmet_links.hold_for(current, so_far)):
                waits_for[name] = hold[0].earlier
                tasks[name] = replace(current, hold_until=hold[1])
            if current.actual_end is None and planned.actual_end is not None:
                behind.add(name)
                if task.step is not None and (step is None or task.step < step):
                    lowest_behind[task.aircraft, task.group] = (task.step, name)
                if rank is not None and rank < open_rank:
                    phase_behind[task.aircraft] = (rank, name)
        return Outcome(tasks, waits_for, gone_ahead, {}, barred)

    def _nearly_done(self, task: Task) -> Entry:
        """For one that has gone as planned, but may not end yet."""
        crews = self.slot(task).crews
        left = man_hours_of(self.as_chosen(task).minutes(crews), crews) * _LEAST_LEFT
        return Entry(status=Status.STARTED, hours_left=min(left, self.idle(task).hours_left or left))

    def _why_barred(self, planned: Task, tasks: Mapping[str, Task], entries: Mapping[str, Entry]) -> str:
        """'A worked on T1', if the plan's people may not have done the task. `tasks` are those before it."""
        own = self.slot(planned)
        for name in self.problem.independence.get(planned.id, ()):
            other = tasks.get(name, self.problem.task_by_id[name])
            if other.is_recorded and self.slot(other).start <= own.start:
                theirs = workers_of(other, self._as_entered(other, entries.get(name, Entry())))
                if both := theirs.intersection(self.who(planned, Entry())):
                    return f"{listing(sorted(both))} worked on {name}"
        return ""

    def recorded(self, entries: Mapping[str, Entry]) -> Problem:
        """The problem at the new Now."""
        return self._problem_after(self.outcome(entries))

    def _problem_after(self, outcome: Outcome) -> Problem:
        recorded = edits.with_tasks(self.problem, (*outcome.tasks.values(), *outcome.held.values()))
        return with_passed_reserve(at_now(recorded, self.now), self.schedule)

    def entered(self, task: Task, entry: Entry) -> Task:
        """The task as this entry has it. Raises EditError if that cannot be true."""
        planned = self.due.get(task.id, task)
        is_held = entry.hold_until is not None and entry.hold_until > self.now
        if entry.status is None and is_held and planned.actual_end is not None:
            entry = entry.restated(self.idle(task))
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

    def arrival(self, task: Task) -> int:
        """Of its aircraft."""
        return self.problem.aircraft_by_name[task.aircraft].arrival or 0

    def _as_planned(self, task: Task) -> Task:
        slot = self.slot(task)
        if slot.end <= self.now:
            return replace(task, **NO_WORK_DONE | {"actual_start": slot.start, "actual_end": slot.end})
        started = replace(task, actual_start=slot.start, **NO_TIME_LEFT)
        if task.hold(self.now) is None:
            started = replace(started, hold_until=None)
        if self.as_chosen(task).duration is None:  # man-hours stay true whatever the number of crews
            return replace(started, remaining_man_hours=self._hours_after(task, self.now))
        return replace(started, remaining=self._roster.minutes_after(task, slot, self.now))

    def _hours_after(self, task: Task, minute: int) -> Decimal:
        """The man-hours that the plan has for it from that minute on."""
        slot = self.slot(task)
        if slot.pieces:
            return man_hours_of(crew_minutes(self.as_chosen(task), between(slot.pieces, minute, slot.end)), 1)
        return man_hours_of(self._roster.minutes_after(task, slot, minute), slot.crews)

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
        slot = self._as_entered(task, entry)
        seats = len(self._on_it(slot))
        if len(people) > seats:
            raise EditError(f"{task.id} is under way with {count(seats, 'person')}. Name only who is on it now.")
        if absent := [name for name in people if name not in self.who(task, entry)]:
            raise EditError(
                f"{listing(absent)} cannot take over {task.id} while off duty. "
                'Give them overtime first, or choose "Also before Now".'
            )
        return task

    def _times(self, planned: Task, entry: Entry, worked: int) -> tuple[int, int]:
        """When the work began and last stopped. If nothing says so, it took the last minutes on duty before Now."""
        if not planned.is_recorded and self.arrival(planned) >= self.now:
            arrival = moment(self.problem.settings, self.arrival(planned))
            raise EditError(f"{planned.id} cannot have started, as {planned.aircraft} is not here until {arrival}.")
        last_week = Slot(self.now - WEEK, self.now, self.slot(planned).crews)
        duty = self._roster.staffable(self.as_chosen(planned), last_week)
        since, stopped = duty[-1] if duty else (self.now - worked, self.now)
        end = next(minute for minute in (entry.end, planned.actual_end, stopped) if minute is not None)
        guessed = max(min(since, end), end - worked, self.arrival(planned))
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
        worked = max(0, chosen.minutes(crews) - (chosen.minutes_left(crews) or 0))
        return replace(started, actual_start=self._times(planned, entry, worked)[0])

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


def _last_phases(problem: Problem, tasks: Iterable[Task]) -> dict[str, float]:
    """For each aircraft, the rank of the latest phase among these tasks."""
    last: dict[str, float] = {}
    for task in tasks:
        if (rank := problem.phase_rank(task)) is not None:
            last[task.aircraft] = max(rank, last.get(task.aircraft, rank))
    return last


def at_now(problem: Problem, now: int) -> Problem:
    """With this Now, and without the pins that it has passed on tasks that have not started."""
    missed = [
        replace(task, pinned_start=None)
        for task in problem.own_tasks
        if task.pinned_start is not None and task.pinned_start < now and not task.is_recorded
    ]
    return edits.with_settings(edits.with_tasks(problem, missed) if missed else problem, now=now)


def hours_left(task: Task, crews: int) -> float | None:
    """The man-hours that a started task has left, if it says so."""
    if task.actual_end is not None or not task.is_recorded:
        return None
    if task.remaining is None and task.remaining_man_hours is not None:
        return float(task.remaining_man_hours)
    left = task.minutes_left(crews)
    return None if left is None else left * crews / HOUR
