"""When each person is on duty, from their pattern, the roster, overtime and absences."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from operator import xor

from hangar_planner.model.problem import DAY, DAY_OFF, WEEK, Absence, Person, Problem, Shift
from hangar_planner.model.steps import Stretch, clipped, united, without
from hangar_planner.model.wording import minutes_past_midnight


def shifts_of(shifts: Sequence[Shift], group: str) -> list[Shift]:
    """The group's own shifts, or else those without a group."""
    return [shift for shift in shifts if shift.group == group] or [shift for shift in shifts if shift.group is None]


def takes_away(absence: Absence, person: Person) -> bool:
    """So many crews fewer of a group is nobody's absence in particular."""
    if absence.person is not None:
        return absence.person == person.name
    return absence.crews is None and (absence.group is None or person.groups == (absence.group,))


class Attendance:
    """Unrolled on demand. Days count from the plan's first, which is 0.

    A set of people is a number with one bit for each, in the order of `Problem.people`.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._past_midnight = minutes_past_midnight(problem.settings)
        self._first_weekday = problem.settings.start.weekday() if problem.settings.start else 0
        self.bit = {person.name: 1 << number for number, person in enumerate(problem.people)}
        self._rostered: dict[str, dict[int, str]] = {}
        for row in problem.roster:
            self._rostered.setdefault(row.person, {}).update((self.day_of(day), code) for day, code in row.days)
        self._unrolled: tuple[int, int, list[int], list[int]] = (0, 0, [0], [0])

    def day_of(self, minute: int) -> int:
        return (minute + self._past_midnight) // DAY

    def midnight(self, day: int) -> int:
        """The minute at which the day begins."""
        return day * DAY - self._past_midnight

    def as_set(self, names: Iterable[str]) -> int:
        """A name that is nobody's is left out."""
        return sum(self.bit.get(name, 0) for name in set(names))

    def names(self, people: int) -> list[str]:
        return [name for name, bit in self.bit.items() if people & bit] if people else []

    def code(self, person: Person, day: int) -> str | None:
        """What the roster or the pattern has for that day. None for a person who is in neither."""
        if (code := self._rostered.get(person.name, {}).get(day)) is not None:
            return code
        if person.pattern:
            return person.pattern[(day - self.day_of(person.pattern_start or 0)) % len(person.pattern)]
        return DAY_OFF if person.name in self._rostered else None

    def rostered(self, person: Person, first: int, last: int) -> list[Stretch]:
        """Each of their ordinary shifts that overlaps the period, whole. One who is always there has the period."""
        days = range(self.day_of(first) - 1, self.day_of(last) + 1)
        if self.code(person, 0) is not None:
            hours = [(day, self._problem.hours_of(self.code(person, day) or DAY_OFF)) for day in days]
        elif person.groups and (shifts := shifts_of(self._problem.shifts, person.groups[0])):
            hours = [
                (day, (shift.start, shift.end if shift.end > shift.start else shift.end + DAY))
                for day in days
                for shift in shifts
                if (day + self._first_weekday) % 7 in shift.days and shift.crews != 0
            ]
        else:
            return [(first, last)]
        found = [(self.midnight(day) + own[0], self.midnight(day) + own[1]) for day, own in hours if own]
        return sorted((start, end) for start, end in found if start < last and first < end)

    def beginning_on(self, person: Person, day: int) -> list[Stretch]:
        """Their ordinary shifts that begin on that day, with those that touch made one."""
        midnight = self.midnight(day)
        return united(shift for shift in self.rostered(person, midnight, midnight + DAY) if shift[0] >= midnight)

    def on_duty(self, person: Person, first: int, last: int) -> list[Stretch]:
        """Their shifts and overtime between two minutes, less their absences and those of all their groups."""
        problem = self._problem
        extra = [(row.start, row.end) for row in problem.overtime if row.person == person.name]
        away = [(row.start, row.end) for row in problem.absences if takes_away(row, person)]
        return without(clipped(united(self.rostered(person, first, last) + extra), first, last), away)

    def changes(self, first: int, last: int) -> Iterator[tuple[int, int, int]]:
        """(start, end, who is on duty) for each part of the period in which that stays the same."""
        _, _, times, present = self._covering(first, last)
        k = bisect_right(times, first) - 1
        while times[k] < last:
            yield max(first, times[k]), min(last, times[k + 1]), present[k]
            k += 1

    def at(self, minute: int) -> int:
        """Who is on duty in this minute."""
        return next(self.changes(minute, minute + 1))[2]

    def _covering(self, first: int, last: int) -> tuple[int, int, list[int], list[int]]:
        known = self._unrolled
        if known[0] <= first and last < known[1]:
            return known
        first = min(first, known[0]) - WEEK
        if last >= known[1]:
            last += (last - first) // 2  # growing by a share keeps the unrolling linear overall
        last = max(last, known[1])
        flips: dict[int, int] = defaultdict(int, {first: 0, last: 0})
        for person in self._problem.people:
            for stretch in self.on_duty(person, first, last):
                for edge in stretch:
                    flips[edge] ^= self.bit[person.name]
        times = sorted(flips)
        known = self._unrolled = first, last, times, list(accumulate((flips[time] for time in times), xor))
        return known
