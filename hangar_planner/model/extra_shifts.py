"""Hours beyond the usual shifts, and the limits that keep them workable together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from hangar_planner.model.problem import HOUR, WEEK, Overtime, Problem
from hangar_planner.model.steps import Stretch, clipped

STEP = 30
"""Overtime is asked for in steps of so many minutes."""


@dataclass(frozen=True, kw_only=True)
class OvertimeLimits:
    """In minutes. The last three hold for named people, since nobody knows who is in an alike crew."""

    beside_a_shift: int = 4 * HOUR
    """Before and after it together."""
    on_days_off: bool = True
    longest_day: int = 12 * HOUR
    least_rest: int = 11 * HOUR
    a_week: int = 12 * HOUR
    """In any seven days."""


class Kind(Enum):
    STAYING_ON = "Stay on"
    COMING_EARLY = "Come in early"
    DAY_OFF = "Work on a day off"
    EXTRA_CREW = "Join the shift"


class Offer(NamedTuple):
    """One crew or person could work `least` to `most` minutes from `edge` on, or up to it if they come early."""

    kind: Kind
    group: str
    person: str | None
    edge: int
    least: int
    most: int

    @property
    def shift(self) -> tuple[str, Kind, int]:
        """The same for all of a group's crews or people who would do this together."""
        return self.group, self.kind, self.edge

    def stretch(self, minutes: int) -> Stretch:
        if self.kind is Kind.COMING_EARLY:
            return self.edge - minutes, self.edge
        return self.edge, self.edge + minutes


class ExtraShift(NamedTuple):
    """So many crews of a group, or these people, beyond the usual shifts."""

    start: int
    end: int
    group: str
    kind: Kind
    crews: int
    people: tuple[str, ...]

    @property
    def man_hours(self) -> float:
        """A crew counts as one, as in a task's man-hours."""
        return self.crews * (self.end - self.start) / HOUR

    def rows(self) -> list[Overtime]:
        """As the Overtime table has it."""
        if self.people:
            return [Overtime(person=name, start=self.start, end=self.end) for name in self.people]
        return [Overtime(group=self.group, crews=self.crews, start=self.start, end=self.end)]


def with_shifts(problem: Problem, shifts: Iterable[ExtraShift]) -> Problem:
    return replace(problem, overtime=(*problem.overtime, *rows_of(shifts)))


def rows_of(shifts: Iterable[ExtraShift]) -> list[Overtime]:
    return [row for shift in shifts for row in shift.rows()]


class _Worker(NamedTuple):
    """A person, or one of the crews of a row of Shifts."""

    duty: Sequence[Stretch]
    overtime: Sequence[Stretch]
    """That which the problem has already."""
    offers: list[int]


Taken = dict[int, int]
"""For each offer that is taken up, by its number, the minutes."""


class Offers(list[Offer]):
    """Offers, with what keeps those of one crew or person workable together."""

    def __init__(self, limits: OvertimeLimits | None = None) -> None:
        super().__init__()
        self._limits = limits
        self._workers: list[_Worker] = []

    def add(self, offers: Iterable[Offer], duty: Sequence[Stretch] = (), overtime: Sequence[Stretch] = ()) -> None:
        """Those of one crew or person, who is on duty in these stretches anyway."""
        worker = _Worker(duty, overtime, [])
        for offer in offers:
            worker.offers.append(len(self))
            self.append(offer)
            self._workers.append(worker)

    def widened(self, taken: Taken, numbers: Iterable[int], most: int = WEEK) -> Taken:
        """With each of these offers in turn made as long as the limits allow, up to `most` minutes beside a shift."""
        taken = dict(taken)
        for number in numbers:
            offer = self[number]
            room = min(offer.most, self._room(number, taken))
            if offer.kind in (Kind.STAYING_ON, Kind.COMING_EARLY):
                room = min(room, most)
            if room < offer.most:
                room -= room % STEP
            if room >= max(offer.least, taken.get(number, 0)):
                taken[number] = room
        return taken

    def _room(self, number: int, taken: Taken) -> int:
        offer, worker, limits = self[number], self._workers[number], self._limits
        if limits is None:
            return offer.most
        extra = [self[k].stretch(taken[k]) for k in worker.offers if k != number and k in taken]
        busy = [*worker.duty, *extra]
        extra += worker.overtime
        edge, rest = offer.edge, limits.least_rest if offer.person else 0
        if offer.kind is Kind.COMING_EARLY:  # the mirror image of staying on
            edge, busy, extra = -edge, _mirrored(busy), _mirrored(extra)
        room = min((start - edge - rest for start, end in busy if end > edge), default=WEEK)
        began = edge
        if offer.kind is Kind.DAY_OFF:
            if any(edge - rest < end <= edge for _, end in busy):
                return 0
        else:
            starts = {end: start for start, end in busy}
            while began in starts and (began == edge or (starts[began], began) in extra):
                began = starts[began]
            room = min(room, limits.beside_a_shift - _length(clipped(extra, began, edge)))
        if not offer.person:
            return room
        if any(began - rest < end < began for _, end in busy):  # the roster has cut their rest short already
            return 0
        weeks = [edge - WEEK + offer.most, edge, *(start for start, _ in extra if edge - WEEK < start < edge)]
        busiest = max(_length(clipped(extra, first, first + WEEK)) for first in weeks)
        return min(room, limits.longest_day - (edge - began), limits.a_week - busiest)

    def shifts(self, taken: Taken) -> list[ExtraShift]:
        """In the order of time, with those of one group who work the same hours together."""
        together: dict[tuple[int, int, str, Kind], list[str | None]] = defaultdict(list)
        for number, minutes in taken.items():
            offer = self[number]
            together[*offer.stretch(minutes), offer.group, offer.kind].append(offer.person)
        shifts = (ExtraShift(*key, len(who), tuple(sorted(filter(None, who)))) for key, who in together.items())
        return sorted(shifts, key=lambda shift: shift[:3])


def _mirrored(stretches: Iterable[Stretch]) -> list[Stretch]:
    return [(-end, -start) for start, end in stretches]


def _length(stretches: Iterable[Stretch]) -> int:
    return sum(end - start for start, end in stretches)
