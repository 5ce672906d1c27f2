"""Recorded work: where it lies, who carries it on, and what is left to plan of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hangar_planner.model.pieces import as_it_went, between, joined, own_crews, parts_of, people_of
from hangar_planner.model.problem import HOUR, Problem, Task
from hangar_planner.model.schedule import Piece, Schedule, Slot
from hangar_planner.solver.errors import NoPlanError, cell
from hangar_planner.solver.instance.duties import Duties, crews_needed, last_horizon, windows, work_off
from hangar_planner.solver.instance.people import People, Qualifications, Staffing
from hangar_planner.solver.jit.arrays import Array


class Rest(NamedTuple):
    """A started task that may split, and so is planned on from Now."""

    task: Task
    """With only the work that is left, its group chosen, and `not_before` where it can go on."""
    past: list[Piece]


class History:
    """`slots` holds the recorded tasks that stay as they are. Crew sizes, groups and people come from the old plan."""

    def __init__(self, problem: Problem, old: Schedule | None, horizon: int, qualifications: Qualifications) -> None:
        self._problem = problem
        self._old = old.slots if old else {}
        self._qualifications = qualifications
        self._horizons = horizon, last_horizon(problem)
        recorded = [self._as_planned(task) for task in problem.tasks if task.is_recorded]
        self._first = min((task.actual_start or 0 for task, _ in recorded), default=0)
        self._duties: dict[int, Duties] = {}
        self._open: dict[object, Array] = {}
        staffings = (qualifications.staffing(task, crews) for task, crews in recorded)
        self._people = People(problem, qualifications, dict.fromkeys(filter(None, staffings), 1.0))
        self._taken: dict[str, list[tuple[int, int]]] = defaultdict(list)
        """When each person carries on some started task."""
        self.slots: dict[str, Slot] = {}
        self.rests: dict[str, Rest] = {}
        # Those that can least choose their people come first.
        recorded.sort(key=lambda pair: (pair[0].can_hand_over, not pair[0].pinned_people, -len(pair[0].licences)))
        for task, crews in recorded:
            if task.actual_end is not None:
                self.slots[task.id] = self._done(task, crews)
            elif problem.may_split(task) and (rest := self._rest(task, crews)) is not None:
                self.rests[task.id] = rest
            else:
                self.slots[task.id] = self._started(task, crews)

    def _as_planned(self, task: Task) -> tuple[Task, int]:
        planned = self._old.get(task.id)
        if planned is not None and planned.group in task.group_choices:
            task = task.done_by(planned.group)
        return task, planned.crews if planned and planned.crews in task.crew_choices else task.crews

    def _detailed(self, task: Task, slot: Slot, pieces: list[Piece]) -> Slot:
        is_own = task.group == self._problem.task_by_id[task.id].group
        return slot.with_details(group=None if is_own else task.group, pieces=pieces)

    def _now(self, task: Task) -> int:
        assert task.actual_start is not None
        now = self._problem.settings.now
        return task.actual_start if now is None else max(now, task.actual_start)

    def _team(self, task: Task) -> tuple[str, ...]:
        """Who must carry on a task that cannot be handed over, as far as the old plan says."""
        planned = self._old.get(task.id)
        if task.can_hand_over or planned is None:
            return ()
        team = people_of(piece for piece in planned.pieces if piece.end == planned.pieces[-1].end)
        return team if set(team) <= self._problem.person_by_name.keys() else ()

    def _unrolled(self, last: int) -> Duties:
        if last not in self._duties:
            self._duties[last] = Duties(self._problem, self._first, last)
        return self._duties[last]

    def _windows(self, task: Task, crews: int, last: int, team: tuple[str, ...] = ()) -> Array:
        """Rows of (start, end) in which those on duty could staff it."""
        duties, needs = self._unrolled(last), crews_needed(task, crews)
        staffing = self._qualifications.staffing(task, crews)
        if staffing is None:
            return duties.windows(needs)
        if (key := (last, tuple(needs.items()), staffing, team)) not in self._open:
            lines = [(duties.lines[group], amount) for group, amount in needs.items()]
            could_staff = self._people.could_staff(staffing, duties.attendance.times, self._people.on_duty(duties))
            self._open[key] = windows([*lines, (could_staff, 1), (duties.count_of(team), len(team))])
        return self._open[key]

    def _past(self, task: Task, crews: int, until: int) -> list[Piece]:
        assert task.actual_start is not None
        on_duty = _within(self._windows(task, crews, self._horizons[0]), task.actual_start, until)
        needs = list(crews_needed(task, crews).items())
        return as_it_went(self._old.get(task.id), (task.actual_start, until), on_duty, needs)

    def _done(self, task: Task, crews: int) -> Slot:
        assert task.actual_start is not None and task.actual_end is not None
        slot, planned = Slot(task.actual_start, task.actual_end, crews), self._old.get(task.id)
        if planned is None or not planned.pieces:
            return self._detailed(task, slot, [])
        return self._detailed(task, slot, self._past(task, crews, task.actual_end))

    def _rest(self, task: Task, crews: int) -> Rest | None:
        """None if no work is left."""
        hold = task.hold(self._problem.settings.now)
        past = self._past(task, crews, self._now(task))
        is_shared = task.duration is None and task.remaining is None
        left = task.minutes_left(1 if is_shared else crews)
        if left is None:
            done = ((p.end - p.start) * (own_crews(task, p) if is_shared else 1) for p in parts_of(past) if not hold)
            left = task.minutes(1) - sum(done)
        if left <= 0:
            return None
        rest = replace(
            task,
            or_groups=(),
            requires=(),  # links stand for them
            pinned_start=None,
            not_before=hold[1] if hold else self._now(task),
            pinned_people=(*task.pinned_people, *self._team(task)),
        )
        if is_shared:
            # Rounded down, so that rounding up to minutes gives exactly what is left.
            return Rest(replace(rest, man_hours=Decimal(left * 10**9 // HOUR) / 10**9), past)
        return Rest(replace(rest, duration=left, crews=crews), past)

    def _started(self, task: Task, crews: int) -> Slot:
        assert task.actual_start is not None
        now, hold = self._now(task), task.hold(self._problem.settings.now)
        resumes = hold[1] if hold else now
        left = 0 if self._problem.may_split(task) else task.minutes_left(crews)
        since = task.actual_start if left is None and not hold else resumes
        minutes = task.minutes(crews) if left is None else left
        staffing = self._qualifications.staffing(task, crews)
        team = self._team(task)
        if staffing is not None and not task.can_hand_over and not team:
            first = _within(self._windows(task, crews, self._horizons[0]), resumes, self._horizons[0])[:1]
            team = people_of(self._named(task, crews, staffing, [(start, start + 1) for start, _ in first], ()))
        for last, fixed in ((last, fixed) for fixed in (team, ()) for last in self._horizons):
            open_times = self._windows(task, crews, last, fixed)
            if (end := work_off(open_times, since, minutes)) is not None:
                break
        else:
            who = "its crews are" if staffing is None else "people who can do it are"
            raise NoPlanError([f"{cell(task, 'Remaining (min)')} cannot be finished: {who} never on duty."])
        slot, planned = Slot(task.actual_start, max(resumes, end), crews), self._old.get(task.id)
        if staffing is None and not (planned and planned.pieces) and not self._problem.may_split(task):
            return self._detailed(task, slot, [])
        ahead = _within(open_times, resumes, slot.end)
        if staffing is None:
            pieces = [Piece(group, *span, n) for span in ahead for group, n in crews_needed(task, crews).items()]
        else:
            pieces = list(self._named(task, crews, staffing, ahead, fixed, last))
        for piece in pieces:
            for person in piece.people:
                self._taken[person].append((piece.start, piece.end))
        return self._detailed(task, slot, joined([*self._past(task, crews, now), *pieces]))

    def _named(
        self,
        task: Task,
        crews: int,
        staffing: Staffing,
        ahead: list[tuple[int, int]],
        team: tuple[str, ...],
        last: int | None = None,
    ) -> Iterator[Piece]:
        """Those whom the old plan has on it, while they can be. History may overbook, so somebody is always found."""
        attendance = self._unrolled(last or self._horizons[0]).attendance
        planned = self._old[task.id].pieces if task.id in self._old else ()
        edges = [edge for piece in planned for edge in (piece.start, piece.end)]
        edges += [edge for stretches in self._taken.values() for stretch in stretches for edge in stretch]
        cuts = np.union1d(attendance.times, edges)
        so_far = people_of(planned[-1:])
        for first, until in ahead:
            for start, end in pairwise([first, *map(int, cuts[(first < cuts) & (cuts < until)]), until]):
                present = attendance.present[np.searchsorted(attendance.times, start, "right") - 1]
                there = [
                    person.name for person, is_there in zip(self._problem.people, present, strict=True) if is_there
                ]
                as_planned = between(planned, start, end)
                liked = (*team, *people_of(as_planned), *so_far)
                if not self._can_stay(staffing, as_planned, there):
                    as_planned = []
                teams = {piece.group: piece.people for piece in as_planned} or self._people.best_team(
                    staffing, self._by_preference(task, there, liked, start, end)
                )
                assert teams is not None
                so_far = tuple(person for names in teams.values() for person in names)
                for group, amount in crews_needed(task, crews).items():
                    yield Piece(group, start, end, amount, teams.get(group, ()))

    def _is_taken(self, person: str, start: int, end: int) -> bool:
        return any(first < end and start < last for first, last in self._taken[person])

    def _can_stay(self, staffing: Staffing, pieces: list[Piece], there: list[str]) -> bool:
        members, people = self._qualifications.members, people_of(pieces)
        return (
            {(piece.group, len(piece.people)) for piece in pieces if piece.people} == set(staffing.roles)
            and all(set(piece.people) <= members.get(piece.group, set()) for piece in pieces)
            and all(name in there and not self._is_taken(name, pieces[0].start, pieces[0].end) for name in people)
            and self._people.suffice(staffing, people)
        )

    def _by_preference(self, task: Task, there: list[str], liked: tuple[str, ...], start: int, end: int) -> list[str]:
        """Those who are liked, then those whom the old plan leaves free, and the least qualified first."""
        problem = self._problem
        busy: dict[str, bool] = {}
        for name, slot in self._old.items():
            if slot.start < end and start < slot.end and name != task.id and name in problem.task_by_id:
                for person in people_of(between(slot.pieces, start, end)):
                    busy[person] = busy.get(person, False) or problem.task_by_id[name].is_recorded
        others = (self._old[other] for other in problem.independence.get(task.id, ()) if other in self._old)
        barred = {person for slot in others for person in people_of(slot.pieces)}

        def preference(name: str) -> tuple[bool, bool, int, bool, bool, int]:
            person = problem.person_by_name[name]
            place = liked.index(name) if name in liked else len(liked)
            qualified = len(person.groups) + len(person.licences)
            is_fixed = place < len(liked) and not task.can_hand_over
            is_taken = self._is_taken(name, start, end) and not is_fixed
            return is_taken, name in barred and not is_fixed, place, busy.get(name, False), name in busy, qualified

        return sorted(there, key=preference)


def _within(open_times: Array, first: int, last: int) -> list[tuple[int, int]]:
    rows = open_times.clip(first, max(first, last))
    return [(start, end) for start, end in rows[rows[:, 0] < rows[:, 1]].tolist()]
