"""Who works on what, and who is on duty when, as arrays for drawing."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hangar_planner.model.attendance import Attendance
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Slot
from hangar_planner.model.steps import Stretch, columns_of, stretches_where, united

Array = NDArray[Any]


class Seats(NamedTuple):
    """Each person's place in each piece, by person and then by time."""

    person: Array
    start: Array
    end: Array
    task: Array
    is_pinned: Array


class PeopleView:
    """People are numbered as in the problem, and tasks as in `placed`. Duty is known within `around`."""

    def __init__(
        self, problem: Problem, placed: Sequence[tuple[Task, Slot]], attendance: Attendance, around: Stretch
    ) -> None:
        self._problem = problem
        self._placed = placed
        self._attendance = attendance
        self._around = around
        self.index = {person.name: k for k, person in enumerate(problem.people)}
        self._off_duty: dict[str, Array] = {}

    @cached_property
    def seats(self) -> Seats:
        rows = [
            (self.index[name], piece.start, piece.end, k, name in task.pinned_people and not task.is_recorded)
            for k, (task, slot) in enumerate(self._placed)
            for piece in slot.pieces
            for name in piece.people
            if name in self.index
        ]
        columns = columns_of(rows, 5)
        return Seats(*columns[:, np.lexsort((columns[1], columns[0]))])

    @cached_property
    def _first_seats(self) -> list[int]:
        return np.searchsorted(self.seats.person, np.arange(len(self.index) + 1)).tolist()

    def seats_of(self, name: str) -> Array:
        """The places of this person's seats, in order of time. None for a name that is nobody's."""
        if (k := self.index.get(name)) is None:
            return np.zeros(0, np.int64)
        return np.arange(self._first_seats[k], self._first_seats[k + 1])

    def tasks_of(self, name: str) -> Array:
        return np.unique(self.seats.task[self.seats_of(name)])

    @cached_property
    def by_group(self) -> dict[str, list[str]]:
        """Everybody once, under the first of their groups."""
        found: dict[str, list[str]] = {group.name: [] for group in self._problem.groups}
        for person in self._problem.people:
            if person.groups:
                found[person.groups[0]].append(person.name)
        return {group: names for group, names in found.items() if group in self._problem.members}

    @cached_property
    def _duty(self) -> tuple[Array, Array]:
        """Times, and for each person a row that says whether they are on duty from each of these."""
        changes = list(self._attendance.changes(*self._around))
        width = len(self.index) // 8 + 1
        packed = b"".join(there.to_bytes(width, "little") for _, _, there in changes) + bytes(width)
        bits = np.unpackbits(np.frombuffer(packed, np.uint8).reshape(-1, width), axis=1, bitorder="little")
        times = np.array([*(start for start, _, _ in changes), self._around[1]])
        return times, bits.T[: len(self.index)].astype(bool)

    def off_duty(self, name: str) -> Array:
        """Rows of (start, end)."""
        if name not in self._off_duty:
            times, is_there = self._duty
            stretches = stretches_where(times, ~is_there[self.index[name]])
            self._off_duty[name] = np.array(stretches, np.int64).reshape(-1, 2)
        return self._off_duty[name]

    @cached_property
    def absences(self) -> dict[str, list[Stretch]]:
        """Of those who have any of their own."""
        found: dict[str, list[Stretch]] = {}
        for absence in self._problem.absences:
            if absence.person is not None:
                found.setdefault(absence.person, []).append((absence.start, absence.end))
        return {name: united(stretches) for name, stretches in found.items()}

    @cached_property
    def minutes_at_work(self) -> Array:
        return np.bincount(self.seats.person, self.seats.end - self.seats.start, len(self.index))

    @cached_property
    def minutes_on_duty(self) -> Array:
        """From the plan's first start to its last end."""
        first = min((slot.start for _, slot in self._placed), default=0)
        last = max((slot.end for _, slot in self._placed), default=0)
        times, is_there = self._duty
        return is_there[:, :-1] @ np.diff(times.clip(first, last))

    @cached_property
    def utilisation(self) -> Array:
        return self.minutes_at_work / np.maximum(1, self.minutes_on_duty)  # type: ignore[no-any-return]
