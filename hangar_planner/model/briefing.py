"""What a shift must know beside its cards: what decides a release, what is behind, waits, absences and movements."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from hangar_planner.model import headlines
from hangar_planner.model.absence_words import reason_for
from hangar_planner.model.crew_shortage import REMEDY, shortages
from hangar_planner.model.deadlines import missed_deadlines
from hangar_planner.model.issues import Issue
from hangar_planner.model.matching import matched
from hangar_planner.model.measures import measure
from hangar_planner.model.person_work import PersonWork
from hangar_planner.model.problem import DAY, DAY_OFF, HOUR, WEEK, Absence, Overtime, Task
from hangar_planner.model.progress import work_in
from hangar_planner.model.record_warnings import record_warnings
from hangar_planner.model.reserve_on_shift import ReserveOnShift
from hangar_planner.model.roster import fixed_team, needs_in
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.shift_work import GroupShift, ShiftWork, working_time
from hangar_planner.model.shifts import DatedShift, belongs_to, hours_between, midnight_before, own_shifts
from hangar_planner.model.standing import waiting_tasks
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import count, listing, moment, period, rough_span, shortened, span

_MOST_NAMED = 8
_LONGEST_DESCRIPTION = 50
_LITTLE_SLACK = 30
_SHORTEST_HOLD_TOLD = HOUR
"""From Now. A shorter one is a card that waits its turn, as its time on the sheet shows."""


class Note(NamedTuple):
    """One line, about a task, an aircraft or a group."""

    subject: str
    text: str
    task: str | None = None
    is_bad: bool = False


class Topic(NamedTuple):
    title: str
    notes: Sequence[Note]
    if_empty: str


@dataclass(frozen=True)
class Scope:
    """A shift, or any other period, for all the work or for that of one group or aircraft."""

    shift: DatedShift
    group: str | None = None
    aircraft: str | None = None

    def holds(self, task: Task, slot: Slot) -> bool:
        if self.aircraft not in (None, task.aircraft):
            return False
        return self.group is None or any(group == self.group for group, _ in needs_in(task, slot))


class Briefing:
    """Work is behind or not against `issue`.

    `slack` gives the minutes by which each task can slip. It is None until known, and empty if it cannot be.
    """

    def __init__(self, work: ShiftWork, issue: Issue | None, slack: Mapping[str, int] | None = None) -> None:
        self.work = work
        self.people = PersonWork(work)
        self.reserve = ReserveOnShift(work.problem, work.schedule)
        self.slack = slack
        self._problem = problem = work.problem
        self._issue = issue
        self._issued = None if issue is None else matched(issue.problem, issue.schedule, problem).schedule
        self._visits = measure(problem, work.schedule).visits
        self._open = [task for task in problem.own_tasks if task.actual_end is None and task.id in work.schedule.slots]
        self._waiting = [
            (until, task)
            for until, task in waiting_tasks(problem, self._open)
            if not task.is_recorded or until - work.now >= _SHORTEST_HOLD_TOLD
        ]
        self._shortages = shortages(problem, work.schedule, work.roster)
        self._warnings = record_warnings(problem, work.schedule, work.roster)
        self._missed_deadlines = missed_deadlines(problem, work.schedule)
        self._slipped = self._open if self._issued is None else list(self._later_than(self._issued))

    def topics(self, scope: Scope) -> list[Topic]:
        """A doubtful record, a shortage of crews and overtime are rare, and are topics only where there are any."""
        usual = [self.deciding(scope), self.behind(scope), self.waits(scope), self.away(scope), self.movements(scope)]
        rare = (self.doubtful_records(scope), self.short_of_crews(scope), self.overtime(scope))
        return [*(topic for topic in rare if topic.notes), *usual]

    def doubtful_records(self, scope: Scope) -> Topic:
        """Whatever the shift, as they stand until they are corrected."""
        warnings = (one for one in self._warnings if self._is_in(scope, one.task))
        notes = [Note(one.task.id, one.text, one.task.id, is_bad=True) for one in warnings]
        return Topic("Check the record", notes, "Nothing.")

    def short_of_crews(self, scope: Scope) -> Topic:
        """Each group's worst moment in the shift."""
        notes = []
        for group in dict.fromkeys(one.group for one in self._shortages if scope.group in (None, one.group)):
            within = [
                replace(one, start=max(one.start, work.shift.start))
                for work in self.work.during(scope.shift, group)
                for one in self._shortages
                if one.group == group and one.start < work.shift.end and work.shift.start < one.end
            ]
            if worst := max(within, key=lambda one: one.needed - one.on_duty, default=None):
                notes.append(Note(group, f"{worst.words(self._problem.settings)}. {REMEDY}", is_bad=True))
        return Topic("Too few crews", notes, "None.")

    def overtime(self, scope: Scope) -> Topic:
        """What is still to be worked in the shift, and what its people work before their next one."""
        notes = dict.fromkeys(note for work in self._work_in(scope) for note in self._overtime_of(work))
        return Topic("Overtime", list(notes), "None.")

    def _overtime_of(self, work: GroupShift) -> Iterator[Note]:
        """A note for each stretch of time, without people who are absent or on their own shift all through it."""
        problem = self._problem
        members = problem.members.get(work.group, ())
        all_crews = next(group.crews for group in problem.groups if group.name == work.group)
        names: dict[Stretch, list[str]] = defaultdict(list)
        crews: Counter[Stretch] = Counter()
        for row in problem.overtime:
            stretch = row.start, row.end
            if row.end <= max(work.shift.start, problem.settings.now or 0):
                continue
            if row.start > work.shift.end and not (row.person in members and self._is_last_before(work.shift, row)):
                continue
            if row.person is None:
                if not members and row.group in (None, work.group):
                    crews[stretch] += all_crews if row.crews is None else row.crews
            elif row.person in members and self.people.works_extra(problem.person_by_name[row.person], stretch):
                names[stretch].append(row.person)
        for start, end in sorted({*names, *crews}):
            who = listing(names[start, end], _MOST_NAMED) or count(crews[start, end], "crew")
            when = hours_between if end - start < DAY and start <= work.shift.end else period
            text = f"{who}, {when(problem.settings, start, end)}"
            if start > work.shift.end:
                text += ", before their next shift"
            elif start == work.shift.end and names[start, end]:
                text += ", listed with the shift after this"
            yield Note(work.group, text)

    def _is_last_before(self, shift: DatedShift, overtime: Overtime) -> bool:
        """Whether it is the last that the person works before this overtime, and so the last chance to tell them."""
        if overtime.person is None or overtime.start > shift.end + WEEK:
            return False
        attendance = self.work.roster.attendance
        person = self._problem.person_by_name[overtime.person]
        rostered = attendance.rostered(person, shift.start, overtime.start)
        worked = [one for one in rostered if one[0] < overtime.start and attendance.on_duty(person, *one)]
        return bool(worked) and belongs_to(max(worked), shift)

    def decides_a_release(self, task: Task) -> bool:
        return task.actual_end is None and self.slack is not None and self.slack.get(task.id) == 0

    def deciding(self, scope: Scope) -> Topic:
        """The cards of the shift that cannot slip without some aircraft leaving later."""
        title = "Decides a release"
        if not self.slack:
            return Topic(title, [], "Working it out…" if self.slack is None else "Not known for this plan.")
        cards = (card for work in self._work_in(scope) for card in work.cards)
        tasks = {card.task.id: card.task for card in cards if not card.is_done and self._is_in(scope, card.task)}
        slots = self.work.schedule.slots
        notes = [
            _about(task, f"No slack: ends {self._when(slots[task.id].end)}")
            for task in sorted(tasks.values(), key=lambda task: slots[task.id].end)
            if self.decides_a_release(task)
        ]
        tight = Counter(task.group for name, task in tasks.items() if self.slack[name] < _LITTLE_SLACK)
        if tight.total() > 1:
            groups = listing((f"{cards:,} of {group}" for group, cards in tight.most_common()), 3)
            return Topic(title, notes, f"None alone, but cards with under {span(_LITTLE_SLACK)} of slack: {groups}.")
        if tightest := min(tasks, key=self.slack.__getitem__, default=None):
            return Topic(title, notes, f"None. The tightest card, {tightest}, can slip {span(self.slack[tightest])}.")
        return Topic(title, notes, "None.")

    def behind(self, scope: Scope) -> Topic:
        """The cards that should be further on by the shift's start, or by Now. Then what will be late."""
        late = [
            Note(visit.aircraft, f"Release {self._when(visit.end)}, {headlines.margin(visit)}", is_bad=True)
            for visit in self._visits
            if visit.late
            and scope.aircraft in (None, visit.aircraft)
            and visit.start < scope.shift.end
            and visit.end > scope.shift.start
        ]
        for name, minutes in self._missed_deadlines.items():
            task = self._problem.task_by_id[name]
            if self._is_in(scope, task) and self.work.schedule.slots[name].end > scope.shift.start:
                late.append(_about(task, f"Ends {rough_span(minutes)} after its deadline", is_bad=True))
        if self._issue is None or self._issued is None:
            return Topic("Behind", [*self._behind_own_plan(scope), *late], "Nothing.")
        cards = self._behind_issue(scope, self._issued, self._issue.revision)
        return Topic("Behind", [*cards, *late], f"Nothing, against revision {self._issue.revision}.")

    def waits(self, scope: Scope) -> Topic:
        """For the aircraft that are here by the shift's end. A date does not say what is awaited.

        Those that decide a release come first. Holds come last, as most are a short wait for a crew.
        """
        notes = []
        waiting = sorted(self._waiting, key=lambda wait: (not self.decides_a_release(wait[1]), wait[1].is_recorded))
        for due, task in waiting:
            arrival = self._problem.aircraft_by_name[task.aircraft].arrival or 0
            if self._is_in(scope, task) and arrival < scope.shift.end and due > scope.shift.start:
                text = f"{'On hold until' if task.is_recorded else 'Not before'} {self._when(due)}"
                notes.append(_about(task, text, is_bad=self.decides_a_release(task)))
        notes += self._waits_for_people(scope)
        return Topic("Awaited parts and other waits", notes, "None.")

    def _waits_for_people(self, scope: Scope) -> Iterator[Note]:
        """Started cards that nobody else may take over, and that lie still for all that is left of the shift."""
        since = max(scope.shift.start, self.work.now)
        for task in self._open if self._problem.people and since < scope.shift.end else ():
            slot = self.work.schedule.slots[task.id]
            if not task.is_recorded or task.hold(self.work.now) or not scope.holds(task, slot):
                continue
            team = task.pinned_people or fixed_team(task, slot)
            goes_on = min((piece.start for piece in slot.pieces if piece.end > since), default=since)
            if team and goes_on >= scope.shift.end:
                text = f"Waits for {listing(team)} until {self._when(goes_on)}"
                yield _about(task, text, is_bad=self.decides_a_release(task))

    def away(self, scope: Scope) -> Topic:
        """Absences in hours in which the group, or the person, would be on duty. Then the roster's leave."""
        shifts = self._work_in(scope)
        notes = []
        for absence in sorted(self._problem.absences, key=lambda absence: absence.start):
            when = period(self._problem.settings, absence.start, absence.end)
            if reason := reason_for(absence):
                when += f" ({reason})"
            if absence.person is not None:
                if self._is_missed(absence, shifts):
                    notes.append(Note(absence.person, when))
            elif any(
                absence.group in (None, work.group)
                and absence.start < work.shift.end
                and work.shift.start < absence.end
                for work in shifts
            ):
                crews = "All crews" if absence.crews is None else count(absence.crews, "crew")
                notes.append(Note(absence.group or "Everyone", f"{crews}, {when}"))
        notes += self._on_leave(scope, but={note.subject for note in notes})
        return Topic("Away", notes, "Nobody.")

    def _on_leave(self, scope: Scope, but: set[str]) -> list[Note]:
        """A line for each code without times that the roster has on the shift's day, such as AL."""
        problem = self._problem
        day = midnight_before(problem.settings, scope.shift.start)
        people: dict[str, list[str]] = {}
        for row in problem.roster:
            code = dict(row.days).get(day, DAY_OFF)
            is_in_scope = scope.group is None or row.person in problem.members.get(scope.group, ())
            if is_in_scope and row.person not in but and code != DAY_OFF and problem.hours_of(code) is None:
                people.setdefault(code, []).append(row.person)
        notes = []
        for code, names in people.items():
            if len(names) == 1:
                notes.append(Note(names[0], f"{code}, by the roster"))
            else:
                who = listing(names, _MOST_NAMED)
                notes.append(Note(count(len(names), "person"), f"{code}, by the roster: {who}"))
        return notes

    def movements(self, scope: Scope) -> Topic:
        """From the start of the shift's day until a day after the shift begins."""
        first = midnight_before(self._problem.settings, scope.shift.start)
        last = max(scope.shift.start + DAY, scope.shift.end)
        events = []
        for visit in self._visits:
            if scope.aircraft not in (None, visit.aircraft):
                continue
            arrival = self._problem.aircraft_by_name[visit.aircraft].arrival
            if arrival is not None and first <= arrival <= last:
                text = ", ".join(filter(None, (f"Arrives {self._when(arrival)}", visit.bay)))
                events.append((arrival, Note(visit.aircraft, text)))
            if first <= visit.end <= last:
                text = ", ".join(filter(None, (f"Release {self._when(visit.end)}", headlines.margin(visit))))
                events.append((visit.end, Note(visit.aircraft, text, is_bad=visit.late > 0)))
        events.sort(key=lambda event: event[0])
        return Topic("Arrivals and releases", [note for _, note in events], "None within 24 hours.")

    def _is_in(self, scope: Scope, task: Task) -> bool:
        return scope.holds(task, self.work.schedule.slots[task.id])

    def _is_missed(self, absence: Absence, shifts: list[GroupShift]) -> bool:
        """Whether the absent person would have worked on one of these shifts."""
        person = self._problem.person_by_name.get(absence.person or "")
        for work in shifts:
            first, last = max(absence.start, work.shift.start), min(absence.end, work.shift.end)
            if person is not None and work.group in person.groups and first < last:
                own = own_shifts(self._problem, person, first, last)
                if any(belongs_to((one.start, one.end), work.shift) for one in own):
                    return True
        return False

    def _when(self, minute: int) -> str:
        return moment(self._problem.settings, minute)

    def _work_in(self, scope: Scope) -> list[GroupShift]:
        return self.work.during(scope.shift, scope.group)

    def _later_than(self, issued: Schedule) -> Iterator[Task]:
        slots = self.work.schedule.slots
        return (
            task for task in self._open if task.id in issued.slots and slots[task.id].end > issued.slots[task.id].end
        )

    def _behind_issue(self, scope: Scope, issued: Schedule, revision: int) -> list[Note]:
        """The longest delay first."""
        by_then = max(scope.shift.start, min(self.work.now, scope.shift.end))
        found = []
        for task in self._slipped:
            was, slot = issued.slots[task.id], self.work.schedule.slots[task.id]
            if was.start < by_then < slot.end and scope.holds(task, slot):
                delay = slot.end - was.end
                text = f"Ends {rough_span(delay)} later than in revision {revision}"
                found.append((delay, _about(task, text, is_bad=self.decides_a_release(task))))
        found.sort(key=lambda pair: -pair[0])
        return [note for _, note in found]

    def _behind_own_plan(self, scope: Scope) -> Iterator[Note]:
        """Without an issue to compare with: work that Now has overtaken, and work that takes longer than it should."""
        now = self._problem.settings.now
        if now is None:
            return
        for task in self._open:
            slot = self.work.schedule.slots[task.id]
            if slot.start >= now or not scope.holds(task, slot):
                continue
            if not task.is_recorded:
                yield _about(task, f"Not started, planned for {self._when(slot.start)}", is_bad=True)
                continue
            chosen = task.done_by(slot.group)
            if self._problem.may_split(task) and slot.pieces:  # it may end late only for having been put aside
                more = work_in(chosen, slot.pieces) - chosen.minutes(1)
                if more >= slot.crews and slot.end > scope.shift.start:
                    yield _about(task, f"Overruns, and takes {working_time(more)} more work")
                continue
            team = fixed_team(task, slot)
            planned_end = self.work.roster.finish(chosen, slot.crews, slot.start, chosen.minutes(slot.crews), team)
            if planned_end is not None and slot.end > max(planned_end, scope.shift.start):
                yield _about(task, f"Overruns, and ends {rough_span(slot.end - planned_end)} later")


def _about(task: Task, text: str, *, is_bad: bool = False) -> Note:
    aircraft = "" if task.aircraft in task.id else task.aircraft
    what = ": ".join(filter(None, (aircraft, shortened(task.description, _LONGEST_DESCRIPTION))))
    return Note(task.id, ". ".join(filter(None, (text, what))), task.id, is_bad)
