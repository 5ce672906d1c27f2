"""Names people for tasks whose times are given, one task at a time and without a search."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from hangar_planner.model.checker.people import workers_of
from hangar_planner.model.pieces import as_it_went, between, joined, people_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster, fixed_team, needs_of
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.model.steps import Stretch
from hangar_planner.model.teams import Staffing, each_of, find_team


class Naming:
    """Knows who is busy in the slots that it is given, and in those that it is told to `book`.

    It takes the people wished for if they can do it, and else free ones, the least qualified first. Where nobody is
    free it takes somebody who is busy, so that the checker can say what is in the way.
    """

    def __init__(self, problem: Problem, slots: Mapping[str, Slot], roster: Roster | None = None) -> None:
        self._problem = problem
        self._roster = roster or Roster(problem)
        self._slots = dict(slots) if problem.people else {}
        self._work: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
        self._longest = 0
        for name, slot in list(self._slots.items()):
            self.book(name, slot)
        by_scarcity = sorted(problem.people, key=lambda person: len(person.licences) + len(person.groups))
        self._people = {self._roster.attendance.bit[person.name]: person.name for person in by_scarcity}
        self._rank = {bit: rank for rank, bit in enumerate(self._people)}

    def book(self, name: str, slot: Slot) -> None:
        """For a task that it does not know yet."""
        self._slots[name] = slot
        for piece in slot.pieces:
            self._longest = max(self._longest, piece.end - piece.start)
            for person in piece.people:
                insort(self._work[person], (piece.start, piece.end, name))

    def is_free(self, person: str, start: int, end: int, ignoring: Collection[str] = ()) -> bool:
        """Whether no task but those ignored has them between these minutes. They may be off duty."""
        work = self._work.get(person, [])
        near = work[bisect_left(work, (start - self._longest,)) : bisect_left(work, (end,))]
        return not any(until > start and name not in ignoring for _, until, name in near)

    def slot(
        self,
        task: Task,
        start: int,
        crews: int,
        *,
        group: str | None = None,
        wish: Sequence[str] = (),
        was: Slot | None = None,
    ) -> Slot:
        """The task from this start, unsplit, with people named.

        `was` is its slot so far. Its people are wished for after `wish`, and recorded work keeps its past from it.
        """
        roster = self._roster
        slot = roster.slot(task, start, crews, group)
        task = task.done_by(slot.group)
        needs_people = task.actual_end is None and roster.staffing(task, crews) is not None
        if not needs_people and not (task.is_recorded and was and was.pieces):
            return slot
        since = self._resumes(task, slot)
        known = list(was.pieces if was else ())
        if task.is_recorded:  # those who are on it now, and then the latest
            known = [*between(known, since, since + 1), *reversed(known)]
        wish = [*wish, *people_of(known)]
        team = fixed_team(task, was) if was and task.is_recorded else ()
        if not task.can_hand_over and not team and (first := roster.staffable(task, slot._replace(start=since))):
            team = people_of(between(self._named(task, crews, first[:1], wish, ()), first[0][0], first[0][0] + 1))
        if team and roster.finish(task, crews, since, 1, team) is not None:
            slot = roster.slot(task, start, crews, team=team).with_details(group=slot.group)
        else:
            team = ()
        past = as_it_went(was, (start, since), roster.staffable(task, slot), needs_of(task, crews))
        ahead = self._named(task, crews, roster.staffable(task, slot._replace(start=since), team), wish, team)
        return slot.with_details(group=slot.group, pieces=joined([*past, *ahead]))

    def _resumes(self, task: Task, slot: Slot) -> int:
        """From when on it is not history."""
        now = self._problem.settings.now
        if slot.start != task.actual_start:
            return slot.start
        if task.actual_end is not None:
            return slot.end
        return slot.start if now is None else max(now, slot.start)

    def _named(
        self, task: Task, crews: int, stretches: list[Stretch], wish: Sequence[str], team: Sequence[str]
    ) -> list[Piece]:
        attendance, needs = self._roster.attendance, needs_of(task, crews)
        staffing = self._roster.staffing(task, crews, team) or Staffing(())
        pieces: list[Piece] = []
        seated: list[int] = []
        for stretch in stretches:
            for start, end, there in attendance.changes(*stretch):
                if not seated or sum(seated) & ~there:
                    until = self._first_to_leave(there & staffing.eligible, (start, stretch[1]))
                    seated = self._team(task, staffing, until, start, wish, sum(seated))
                for group, amount in needs:
                    own = zip(staffing.seats, seated, strict=False)
                    names = tuple(self._people[person] for seat, person in own if seat[0] == group)
                    pieces.append(Piece(group, start, end, amount, names))
        return pieces

    def _first_to_leave(self, people: int, stretch: Stretch) -> dict[int, int]:
        """For each of these people, until when in the stretch they stay on duty."""
        until = dict.fromkeys(each_of(people), stretch[1])
        for start, _, there in self._roster.attendance.changes(*stretch):
            until.update(dict.fromkeys(each_of(people & ~there), start))
            people &= there
        return until

    def _team(
        self, task: Task, staffing: Staffing, until: Mapping[int, int], start: int, wish: Sequence[str], so_far: int
    ) -> list[int]:
        tasks = self._problem.task_by_id
        others = (name for name in self._problem.independence.get(task.id, ()) if name in self._slots)
        barred = {person for name in others for person in workers_of(tasks[name], self._slots[name])}

        def preference(person: int) -> tuple[bool, bool, int, int, int]:
            name = self._people[person]
            is_in_the_way = name in barred or not self.is_free(name, start, until[person], (task.id,))
            place = wish.index(name) if name in wish else len(wish)
            return is_in_the_way, not person & so_far, place, -until[person], self._rank[person]

        return find_team(staffing, sorted(until, key=preference)) or []
