"""Why the people who are free at some time cannot staff a task. It asks of every possible team, not of one."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from hangar_planner.analysis.why.duty import Duty, scarce_licences
from hangar_planner.analysis.why.periods import Cause, Kind, Period
from hangar_planner.model.checker.people import workers_of
from hangar_planner.model.pieces import parts_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.steps import Stretch, clipped
from hangar_planner.model.teams import Staffing, can_staff
from hangar_planner.model.wording import listing


class _Job(NamedTuple):
    end: int
    start: int
    task: str


class People:
    """Who is at work when, in a valid plan. Each task that it is asked about is as the group in question does it."""

    def __init__(self, problem: Problem, schedule: Schedule, roster: Roster, duty: Duty) -> None:
        self._problem = problem
        self._slots = schedule.slots
        self._roster = roster
        self._duty = duty
        self._attendance = roster.attendance
        self._jobs: dict[str, list[_Job]] = defaultdict(list)
        for name, slot in schedule.slots.items() if problem.people else ():
            for piece in slot.pieces if problem.task_by_id[name].actual_end is None else ():
                for person in piece.people:
                    self._jobs[person].append(_Job(piece.end, piece.start, name))
        for jobs in self._jobs.values():
            jobs.sort()

    def shortages(self, task: Task, crews: int, stretches: Sequence[Stretch]) -> Iterator[Period]:
        """Each time in these stretches at which no team is free for the task, once for each thing that is lacking."""
        staffing = self._roster.staffing(task, crews)
        if staffing is None:
            return
        barred = self._barred(task)
        allowed = staffing.eligible & ~self._attendance.as_set(barred)
        lacking = cache(lambda free: self._lacking(task, staffing, free))
        for first, last in stretches:
            for start, end, jobs in self._unchanged_times(task, staffing.eligible, (first, last)):
                idle = staffing.eligible & ~self._attendance.as_set(jobs)
                there = self._attendance.at(start) & idle
                usual = self._duty.usual.attendance.at(start) & idle
                for cause, useful in lacking(there & allowed):
                    if not lacking(there):
                        others = dict.fromkeys(barred[name] for name in self._attendance.names(there & ~allowed))
                        cause = cause._replace(detail=f"Those who are free work on {listing(others)}, of which it "
                                               "must be independent")  # fmt: skip
                    elif not lacking(usual & allowed):
                        groups = [group for group, _ in staffing.seats]
                        cause = cause._replace(absence=self._duty.absence(start, groups, useful & allowed))
                    taken_by = (name for person, name in jobs.items() if self._attendance.bit[person] & useful)
                    yield Period(start, end, task.id, cause, taken_by=tuple(dict.fromkeys(taken_by)))

    def own_team(self, task: Task, crews: int, sooner: Stretch, minutes: int) -> Period | None:
        """What keeps the task's first people from beginning in this time, unless one team could do the whole of it."""
        staffing, slot = self._roster.staffing(task, crews), self._slots[task.id]
        if staffing is None or not slot.pieces:
            return None
        parts = parts_of(slot.pieces)
        own = self._attendance.as_set(parts[0].people)
        start = sooner[1] - 1
        trial = slot._replace(start=start, end=self._roster.finish(task, crews, start, minutes) or slot.end)
        needed = self._roster.staffable(task, trial._replace(crews=crews))
        before = clipped(needed, start, slot.start)
        if task.can_hand_over:
            needed = before = before[:1]
            if needed and needed[0][1] == slot.start:
                needed = [(start, max(slot.start, min(trial.end, parts[0].end)))]
        missing = own & ~self._free(task, own, before)
        if not missing or can_staff(staffing, self._free(task, staffing.eligible, needed)):
            return None
        if task.can_hand_over:
            remark = "Others could begin it sooner, but would have to hand it over"
        else:
            remark = "It cannot be handed over, and nobody who is free sooner could stay on it to its end"
        cause = Cause(Kind.PERSON, listing(self._attendance.names(missing)), detail=remark)
        jobs = self._at_work(task, missing, (sooner[0], before[-1][1]))
        return Period(*sooner, task.id, cause, taken_by=tuple(dict.fromkeys(job.task for _, job in jobs)))

    def _lacking(self, task: Task, staffing: Staffing, free: int) -> list[tuple[Cause, int]]:
        """All that the task needs beside these people, each with those who could be it."""
        if can_staff(staffing, free):
            return []
        pinned = self._attendance.names(staffing.required & ~free)
        found = [(Cause(Kind.PERSON, name), self._attendance.bit[name]) for name in pinned]
        free |= staffing.required
        filled: list[tuple[str, int]] = []
        empty: Counter[tuple[str, int]] = Counter()
        for seat in staffing.seats:
            if can_staff(Staffing((*filled, seat)), free):
                filled.append(seat)
            else:
                empty[seat] += 1
        holders = dict(zip(task.licences, staffing.licences, strict=True))
        if empty:
            licences = [name for name, people in holders.items() if not people & free]
        elif can_staff(staffing, free):
            licences = []
        elif len(staffing.seats) == 1:  # one person must hold them all
            licences = list(holders)
        else:
            licences = scarce_licences(task, staffing, free)
        found += [(Cause(Kind.LICENCE, name), holders[name]) for name in licences]
        found += [(Cause(Kind.CREWS, group, short), members) for (group, members), short in empty.items()]
        return found or [(Cause(Kind.CREWS, task.group), staffing.eligible)]

    def _unchanged_times(self, task: Task, people: int, stretch: Stretch) -> Iterator[tuple[int, int, dict[str, str]]]:
        """(start, end, each busy person's task) for the parts of the stretch in which none of them comes or goes."""
        begun: dict[int, list[tuple[str, _Job]]] = defaultdict(list)
        edges = set(stretch)
        for name, job in self._at_work(task, people, stretch):
            begun[max(job.start, stretch[0])].append((name, job))
            edges.add(min(job.end, stretch[1]))
        for attendance in (self._attendance, self._duty.usual.attendance):
            edges.update(start for start, _, _ in attendance.changes(*stretch))
        running: list[tuple[str, _Job]] = []
        for start, end in pairwise(sorted(edges | begun.keys())):
            running = [(name, job) for name, job in running if job.end > start] + begun[start]
            yield start, end, {name: job.task for name, job in running}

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
