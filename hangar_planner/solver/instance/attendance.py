"""When each person is on duty, unrolled for the solver. The checker has its own reading of that, on purpose."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from hangar_planner.model.problem import DAY, HOUR, Person, Problem
from hangar_planner.solver.jit.arrays import Array

_Spans = tuple[Array, Array]
"""Starts and ends, which may overlap."""


class Attendance:
    """`present[k, person]` holds from `times[k]` on, in the problem's order of people. From `last` on, nobody is."""

    def __init__(self, problem: Problem, first: int, last: int) -> None:
        self._problem = problem
        start = problem.settings.start
        self._past_midnight = 0 if start is None else start.hour * HOUR + start.minute
        self._days = np.arange(self._day(first) - 1, self._day(last) + 1)
        self._weekdays = (self._days + (0 if start is None else start.weekday())) % 7
        self._rostered: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for row in problem.roster:
            self._rostered[row.person] += row.days
        there = [self._shifts_and_overtime(person, first, last) for person in problem.people]
        away = [self._absences(person) for person in problem.people]
        edges = np.concatenate([[first, last], *(side for spans in there + away for side in spans)])
        self.times = np.unique(edges.clip(first, last))
        self.present = np.zeros((len(self.times), len(there)), bool)
        for number in range(len(there)):
            self.present[:-1, number] = (self._inside(there[number]) & ~self._inside(away[number]))[:-1]

    def _day(self, minute: int) -> int:
        return (minute + self._past_midnight) // DAY

    def _inside(self, spans: _Spans) -> Array:
        begun, over = (np.searchsorted(np.sort(side), self.times, "right") for side in spans)
        return begun > over

    def _shifts_and_overtime(self, person: Person, first: int, last: int) -> _Spans:
        problem, midnights = self._problem, self._days * DAY - self._past_midnight
        rows = [np.array([[row.start, row.end]]) for row in problem.overtime if row.person == person.name]
        group = person.groups[0] if person.groups else None
        shifts = [s for s in problem.shifts if s.group == group] or [s for s in problem.shifts if s.group is None]
        if person.pattern or person.name in self._rostered:
            rows.append(midnights[:, None] + self._hours_each_day(person))
        elif shifts:
            for shift in (shift for shift in shifts if shift.crews != 0):
                starts = midnights[np.isin(self._weekdays, shift.days)] + shift.start
                rows.append(np.column_stack([starts, starts + ((shift.end - shift.start) % DAY or DAY)]))
        else:
            rows.append(np.array([[first, last]]))
        return _spans(rows)

    def _hours_each_day(self, person: Person) -> Array:
        """Rows of start and end after each day's midnight, which are equal on a day off."""

        def hours(code: str) -> tuple[int, int]:
            return self._problem.hours_of(code) or (0, 0)

        cycle = np.array([hours(code) for code in person.pattern] or [(0, 0)])
        rows: Array = cycle[(self._days - self._day(person.pattern_start or 0)) % len(cycle)]
        for midnight, code in self._rostered.get(person.name, ()):
            if 0 <= (row := self._day(midnight) - self._days[0]) < len(rows):
                rows[row] = hours(code)
        return rows

    def _absences(self, person: Person) -> _Spans:
        """Their own, and those in which all of their groups are away."""
        rows = [
            np.array([[row.start, row.end]])
            for row in self._problem.absences
            if row.person == person.name
            or (row.person is None and row.crews is None and (row.group is None or person.groups == (row.group,)))
        ]
        return _spans(rows)


def _spans(rows: list[Array]) -> _Spans:
    both = np.concatenate([np.zeros((0, 2), np.int64), *rows])
    both = both[both[:, 0] < both[:, 1]]
    return both[:, 0], both[:, 1]
