"""Why the people who are free at some time cannot staff a task. It asks of every possible team, not of one."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hangar_planner.model.checker.people import workers_of
from hangar_planner.model.pieces import parts_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.steps import Stretch
from hangar_planner.model.teams import Staffing, can_staff, each_of
from hangar_planner.model.wording import listing


class Wait(NamedTuple):
    """`words` follow the task's id, as in 'waits for ...'. `blocker` is the task in its way, and `more` a sentence."""

    rule: str
    words: str
    blocker: str | None = None
    more: str = ""

    def told(self, then: str = "") -> str:
        """With `then` at the end of its first sentence, and without a last full stop."""
        return ". ".join(filter(None, (self.words + then, self.more)))


class _Job(NamedTuple):
    end: int
    start: int
    task: str


class People:
    """Who is at work when, in a valid plan. Each task that it is asked about is as the group in question does it."""

    def __init__(self, problem: Problem, schedule: Schedule, roster: Roster) -> None:
        self._problem = problem
        self._slots = schedule.slots
        self._roster = roster
        self._attendance = roster.attendance
        self._jobs: dict[str, list[_Job]] = defaultdict(list)
        for name, slot in schedule.slots.items() if problem.people else ():
            for piece in slot.pieces if problem.task_by_id[name].actual_end is None else ():
                for person in piece.people:
                    self._jobs[person].append(_Job(piece.end, piece.start, name))
        for jobs in self._jobs.values():
            jobs.sort()

    def lack(self, task: Task, crews: int, stretches: Sequence[Stretch]) -> Wait | None:
        """The first thing for want of which no team could work on the task at some time in these stretches."""
        staffing = self._roster.staffing(task, crews)
        if staffing is None:
            return None
        for first, last in stretches:
            minutes = {start for start, _, _ in self._attendance.changes(first, last)}
            minutes.update(max(first, job.start) for _, job in self._at_work(task, staffing.eligible, (first, last)))
            for minute in sorted(minutes):
                if wait := self._lack_at(task, staffing, minute):
                    return wait
        return None

    def own_team(self, task: Task, slot: Slot, crews: int, sooner: Stretch) -> Wait | None:
        """What keeps the task's first people from it in this earlier time, unless others could do all of their part."""
        staffing = self._roster.staffing(task, crews)
        if staffing is None or not slot.pieces:
            return None
        parts = parts_of(slot.pieces)
        team = parts[0].people
        # What it gains at its start, it saves at its end.
        needed = [sooner, *((part.start, part.end) for part in (parts[:1] if task.can_hand_over else parts))]
        if needed[-1][1] == slot.end:
            needed[-1] = needed[-1][0], slot.end - (sooner[1] - sooner[0])
        own = self._attendance.as_set(team)
        if self._free(task, own, [sooner]) == own or can_staff(staffing, self._free(task, staffing.eligible, needed)):
            return None
        words, blocker = self._whereabouts(task, own & ~self._free(task, own, [sooner]), sooner)
        if task.can_hand_over:
            rest = "Others could begin it sooner, but would have to hand it over"
        else:
            rest = "It cannot be handed over, and nobody who is free sooner could stay on it to its end"
        return Wait("hand over", f"waits for {words}", blocker, rest)

    def missing_from_duty(self, task: Task, crews: int, minute: int) -> str | None:
        """'somebody with licence B1', or some names, if the task has crews enough on duty but not these."""
        staffing, there = self._roster.staffing(task, crews), self._attendance.at(minute) if self._problem.people else 0
        if staffing is None or can_staff(staffing, there) or not can_staff(Staffing(staffing.seats), there):
            return None
        if absent := self._attendance.names(staffing.required & ~there):
            return listing(absent)
        return f"somebody with licence {self._scarce_licence(task, staffing, there)[0]}"

    def _at_work(self, task: Task, people: int, stretch: Stretch) -> Iterator[tuple[str, _Job]]:
        """Those of these people who are on another task in this time, with each such job."""
        first, last = stretch
        for name in self._attendance.names(people):
            jobs = self._jobs.get(name, [])
            for job in jobs[bisect_right(jobs, first, key=lambda job: job.end) :]:
                if job.start >= last:
                    break
                if job.task != task.id:
                    yield name, job

    def _barred(self, task: Task) -> dict[str, str]:
        """Who may not work on it, each with the task of theirs that it must be independent of."""
        tasks = self._problem.task_by_id
        others = self._problem.independence.get(task.id, ())
        return {person: other for other in others for person in workers_of(tasks[other], self._slots[other])}

    def _free(self, task: Task, people: int, stretches: Sequence[Stretch]) -> int:
        """Those of these people who are on duty and on no other task all through, and may work on this one."""
        people &= ~self._attendance.as_set(self._barred(task))
        for first, last in (stretch for stretch in stretches if stretch[0] < stretch[1]):
            for _, _, there in self._attendance.changes(first, last):
                people &= there
            people &= ~self._attendance.as_set(name for name, _ in self._at_work(task, people, (first, last)))
        return people

    def _lack_at(self, task: Task, staffing: Staffing, minute: int) -> Wait | None:
        attendance, moment = self._attendance, (minute, minute + 1)
        there = attendance.at(minute) & staffing.eligible
        free = self._free(task, there, [moment])
        if can_staff(staffing, free) or not can_staff(staffing, there):
            return None
        busy = attendance.as_set(name for name, _ in self._at_work(task, there, moment))
        idle = there & ~busy
        if can_staff(staffing, idle):
            return self._for_independence(task, staffing, idle, busy, moment)
        if staffing.required & busy:
            words, blocker = self._whereabouts(task, staffing.required & busy, moment, "pinned to it and ")
            return Wait("person", f"waits for {words}", blocker)
        if can_staff(staffing._replace(licences=()), idle):
            licence, holders = self._scarce_licence(task, staffing, idle)
            words, blocker = self._whereabouts(task, self._likeliest(task, holders & busy or busy), moment)
            return Wait("licence", f"waits for somebody with licence {licence}, such as {words}", blocker)
        seats = Counter(staffing.seats)
        short = [seat for seat, amount in seats.items() if (seat[1] & idle).bit_count() < amount] or list(seats)
        members = Staffing(tuple(short)).eligible
        words, blocker = self._whereabouts(task, self._likeliest(task, members & busy), moment)
        return Wait("crews", f"waits for people of {listing(group for group, _ in short)}, such as {words}", blocker)

    def _for_independence(self, task: Task, staffing: Staffing, idle: int, busy: int, moment: Stretch) -> Wait:
        barred = self._barred(task)
        allowed = ~self._attendance.as_set(barred)
        names = [name for name in self._attendance.names(idle) if name in barred]
        others = listing(dict.fromkeys(barred[name] for name in names))
        are = "is free, but works" if len(names) == 1 else "are free, but work"
        reason = f"It must be independent of {others}: {listing(names)} {are} on that"
        useful = [bit for bit in each_of(busy & allowed) if can_staff(staffing, (idle & allowed) | bit)]
        if not useful:
            return Wait("independence", "waits for other people", None, reason)
        words, blocker = self._whereabouts(task, self._likeliest(task, sum(useful)), moment)
        return Wait("independence", f"waits for {words}", blocker, reason)

    def _scarce_licence(self, task: Task, staffing: Staffing, people: int) -> tuple[str, int]:
        """One that no team of these people can bring, with its holders. All of them, if each by itself could be had."""
        for licence, holders in zip(task.licences, staffing.licences, strict=True):
            if not can_staff(staffing._replace(licences=(holders,)), people):
                return licence, holders
        return listing(task.licences), Staffing(tuple(("", holders) for holders in staffing.licences)).eligible

    def _likeliest(self, task: Task, people: int) -> int:
        """Those of them with whom the task begins, if there are any."""
        parts = parts_of(self._slots[task.id].pieces)
        return people & self._attendance.as_set(parts[0].people if parts else ()) or people

    def _whereabouts(self, task: Task, people: int, stretch: Stretch, also: str = "") -> tuple[str, str | None]:
        """'A, who is busy with T1', and that task. Of several, the one whose end let this task start."""
        start = self._slots[task.id].start
        at_work = list(self._at_work(task, people, stretch))
        if not at_work:
            names = self._attendance.names(people)
            return f"{listing(names)}, who {'is' if len(names) == 1 else 'are'} not on duty before", None
        name, job = max(at_work, key=lambda pair: (pair[1].end <= start, pair[1].end))
        return f"{name}, who is {also}busy with {job.task}", job.task
