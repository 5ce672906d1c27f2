"""Who carries on the started work that may not split. It is booked before any search, so it chooses with care."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from hangar_planner.model.pieces import between, people_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.solver.instance.attendance import Attendance
from hangar_planner.solver.instance.duties import crews_needed
from hangar_planner.solver.instance.people import People, Qualifications, Staffing
from hangar_planner.solver.jit.arrays import NEVER


def people_for(problem: Problem, qualifications: Qualifications, recorded: Sequence[tuple[Task, int]]) -> People:
    """With the staffings of the recorded tasks. If any is under way, all open work counts towards who is scarce."""
    tasks = list(recorded)
    if problem.people and any(task.actual_end is None for task, _ in recorded):
        tasks += [(task, task.crews) for task in problem.tasks if not task.is_recorded]
    work: dict[Staffing, float] = defaultdict(float)
    for task, crews in tasks:
        if (staffing := qualifications.staffing(task, crews)) is not None:
            work[staffing] += task.minutes(crews) if task.actual_end is None else 0
    return People(problem, qualifications, work)


class StartedTeams:
    """History may overbook, so somebody is always found. `overbooked` has the tasks that took somebody who is busy."""

    def __init__(
        self, problem: Problem, old: Mapping[str, Slot], qualifications: Qualifications, people: People
    ) -> None:
        self._problem = problem
        self._old = old
        self._qualifications = qualifications
        self._people = people
        self._taken: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._named: dict[str, tuple[str, ...]] = {}
        self.overbooked: set[str] = set()

    def soonest_team(self, task: Task, staffing: Staffing, resumes: int, ends: Mapping[str, int]) -> tuple[str, ...]:
        """For a task that cannot be handed over. `ends` says when it would end with each person on it."""
        barred = self._barred(task)

        def preference(name: str) -> tuple[bool, bool, bool, int, float, str]:
            is_taken = self._is_taken(name, resumes, ends[name])
            return ends[name] == NEVER, is_taken, name in barred, ends[name], self._people.scarcity_of(name), name

        team = self._people.best_team(staffing, sorted(ends, key=preference)) or {}
        return tuple(name for names in team.values() for name in names)

    def pieces(
        self, task: Task, crews: int, ahead: list[tuple[int, int]], team: tuple[str, ...], attendance: Attendance
    ) -> list[Piece]:
        """Books these stretches: with its fixed `team`, or those whom the old plan has on it while they can be."""
        staffing = self._qualifications.staffing(task, crews)
        assert staffing is not None
        planned = self._old[task.id].pieces if task.id in self._old else ()
        edges = [edge for piece in planned for edge in (piece.start, piece.end)]
        edges += [edge for stretches in self._taken.values() for stretch in stretches for edge in stretch]
        cuts = np.union1d(attendance.times, edges)
        so_far = people_of(planned[-1:])
        pieces: list[Piece] = []
        for first, until in ahead:
            for start, end in pairwise([first, *map(int, cuts[(first < cuts) & (cuts < until)]), until]):
                present = attendance.present[np.searchsorted(attendance.times, start, "right") - 1]
                there = list(team) or [self._problem.people[number].name for number in np.flatnonzero(present)]
                as_planned = between(planned, start, end)
                if self._can_stay(staffing, as_planned, there):
                    teams = {piece.group: piece.people for piece in as_planned}
                else:
                    liked = (*people_of(as_planned), *so_far)
                    teams = self._people.best_team(staffing, self._by_preference(task, there, liked, start, end)) or {}
                so_far = tuple(person for names in teams.values() for person in names)
                if any(self._is_taken(person, start, end) for person in so_far):
                    self.overbooked.add(task.id)
                pieces += [Piece(g, start, end, n, teams.get(g, ())) for g, n in crews_needed(task, crews).items()]
        self._named[task.id] = people_of(pieces)
        for piece in pieces:
            for person in piece.people:
                self._taken[person].append((piece.start, piece.end))
        return pieces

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

    def _barred(self, task: Task) -> set[str]:
        """Those on a task that it is independent of, and those whom such a task could not do without."""
        barred: set[str] = set()
        for other in (self._problem.task_by_id[name] for name in self._problem.independence.get(task.id, ())):
            barred.update(other.pinned_people, self._named.get(other.id, ()))
            if other.id in self._old:
                barred.update(people_of(self._old[other.id].pieces))
            staffing = self._qualifications.staffing(other, other.crews)
            if other.actual_end is None and staffing is not None and staffing in self._people.number:
                barred |= self._people.indispensable([staffing], set(self._people.names))
        return barred

    def _by_preference(self, task: Task, there: list[str], liked: tuple[str, ...], start: int, end: int) -> list[str]:
        """Those who are free and liked, then those whom the old plan leaves free, and the least scarce first."""
        tasks = self._problem.task_by_id
        on_started_work: dict[str, bool] = {}
        for name, slot in self._old.items():
            if slot.start < end and start < slot.end and name != task.id and name in tasks:
                for person in people_of(between(slot.pieces, start, end)):
                    on_started_work[person] = on_started_work.get(person, False) or tasks[name].is_recorded
        barred = self._barred(task)

        def preference(name: str) -> tuple[bool, bool, int, bool, bool, float]:
            place = liked.index(name) if name in liked else len(liked)
            in_the_old_plan = on_started_work.get(name, False), name in on_started_work
            is_taken = self._is_taken(name, start, end)
            return is_taken, name in barred, place, *in_the_old_plan, self._people.scarcity_of(name)

        return sorted(there, key=preference)
