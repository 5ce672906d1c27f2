"""Hours that crews and people could work beyond their shifts, within limits that keep them workable."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import pairwise
from typing import NamedTuple

from hangar_planner.model.attendance import shifts_of, takes_away
from hangar_planner.model.problem import DAY, HOUR, WEEK, Overtime, Person, Problem
from hangar_planner.model.roster import Roster, possible_groups
from hangar_planner.model.steps import Stretch, clipped, stretches_where
from hangar_planner.model.wording import minutes_past_midnight

STEP = 30
"""Overtime is asked for in steps of so many minutes."""
_SHORTEST_BESIDE_A_SHIFT = HOUR
_SHORTEST_ON_A_DAY_OFF = 4 * HOUR
_USUAL_SHIFT = 8 * HOUR
"""For a group that is always on duty."""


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


def overtime_offers(
    problem: Problem, period: Stretch, limits: OvertimeLimits, groups: Collection[str] | None = None
) -> Offers:
    """Next to each shift and on days off within the period, for these groups or for all that have work left."""
    open_work = [task for task in problem.tasks if task.actual_end is None]
    wanted = {group for task in open_work for group in possible_groups(task) if groups is None or group in groups}
    offers, roster = Offers(limits), Roster(problem)
    for person in problem.people:
        if group := next((group for group in person.groups if group in wanted), None):
            _add_person(offers, problem, roster, person, group, period, limits)
    of_all_crews = [row for row in problem.absences if row.crews is None and row.person is None]
    does_tasks = {group for task in problem.tasks for group in task.group_choices}
    for group in (group.name for group in problem.groups if group.name in wanted - problem.members.keys()):
        is_equipment = group not in does_tasks and all(shift.group != group for shift in problem.shifts)
        away = [(row.start, row.end) for row in of_all_crews if row.group in (None, group)]
        crews = list(_crews_of(problem, group, period))
        if is_equipment:
            crews = _as_the_same_units(crews)
        for duty, days_off in crews:
            offers.add(_offers_around(group, None, duty, days_off, period, away, limits), duty)
    return offers


def _add_person(
    offers: Offers,
    problem: Problem,
    roster: Roster,
    person: Person,
    group: str,
    period: Stretch,
    limits: OvertimeLimits,
) -> None:
    attendance = roster.attendance
    first, last = period[0] - WEEK, period[1] + WEEK
    duty = attendance.on_duty(person, first, last)
    days = range(attendance.day_of(first), attendance.day_of(last))
    rostered = {day: shifts[0] for day in days if (shifts := attendance.beginning_on(person, day))}
    days_off = []
    for day in days if rostered else ():
        if day not in rostered:  # at the hours of their nearest shift
            nearest = min(rostered, key=lambda other: abs(other - day))
            start, end = rostered[nearest]
            days_off.append((start + (day - nearest) * DAY, end + (day - nearest) * DAY))
    away = [(row.start, row.end) for row in problem.absences if takes_away(row, person)]
    worked = [(row.start, row.end) for row in problem.overtime if row.person == person.name]
    offers.add(_offers_around(group, person.name, duty, days_off, period, away, limits), duty, worked)


_Crew = tuple[list[Stretch], list[Stretch]]
"""Its shifts, and the same hours on the days that it is off."""


def _crews_of(problem: Problem, group: str, period: Stretch) -> Iterator[_Crew]:
    """Each crew of each of the group's rows of Shifts. A shift that has overtime beside it already is left out."""
    size = next(known.crews for known in problem.groups if known.name == group)
    worked = [row for row in problem.overtime if row.group in (None, group) and row.person is None]
    start = problem.settings.start
    first_weekday = start.weekday() if start else 0
    past_midnight = minutes_past_midnight(problem.settings)
    days = range(period[0] // DAY - 2, period[1] // DAY + 3)
    crews_by_hours: dict[Stretch, Counter[int]] = defaultdict(Counter)
    for shift in shifts_of(problem.shifts, group):
        end = shift.end if shift.end > shift.start else shift.end + DAY
        for weekday in shift.days:
            crews_by_hours[shift.start, end][weekday] += size if shift.crews is None else shift.crews
    for (begins, ends), crews in crews_by_hours.items():
        most = max(crews.values())
        for crew in range(most):
            duty: list[Stretch] = []
            days_off: list[Stretch] = []
            for day in days:
                first, last = day * DAY + begins - past_midnight, day * DAY + ends - past_midnight
                on_shift = crews[(day + first_weekday) % 7]
                if crew < on_shift:
                    taken = (row for row in worked if row.start == last or row.end == first)
                    if crew >= sum(row.crews or size for row in taken):
                        duty.append((first, last))
                elif crew - on_shift >= sum(
                    row.crews or size for row in worked if row.start < last and first < row.end
                ):
                    days_off.append((first, last))
            yield duty, days_off


def _as_the_same_units(crews: list[_Crew]) -> list[_Crew]:
    """Equipment that follows everybody's shifts: the early shift's dock is the late shift's too."""
    units: list[_Crew] = []
    for duty, days_off in crews:
        hours = duty + days_off
        for unit in units:
            if not any(clipped(unit[0] + unit[1], start, end) for start, end in hours):
                unit[0].extend(duty)
                unit[1].extend(days_off)
                break
        else:
            units.append((duty, days_off))
    return units


def _offers_around(
    group: str,
    person: str | None,
    duty: Sequence[Stretch],
    days_off: Sequence[Stretch],
    period: Stretch,
    away: list[Stretch],
    limits: OvertimeLimits,
) -> Iterator[Offer]:
    """Each is cut short at the period's start and at an absence."""
    closed = [*away, (period[0] - 4 * WEEK, period[0]), (period[1] + DAY, period[1] + 4 * WEEK)]
    wishes = []
    for start, end in duty:
        if not clipped(away, start - 1, end + 1):
            wishes.append((Kind.STAYING_ON, end, _SHORTEST_BESIDE_A_SHIFT, limits.beside_a_shift))
            wishes.append((Kind.COMING_EARLY, start, _SHORTEST_BESIDE_A_SHIFT, limits.beside_a_shift))
    for start, end in days_off if limits.on_days_off else ():
        wishes.append((Kind.DAY_OFF, start, min(_SHORTEST_ON_A_DAY_OFF, end - start), end - start))
    for kind, edge, least, most in wishes:
        offer = Offer(kind, group, person, edge, least, most)
        for start, end in clipped(closed, *offer.stretch(most)):
            most = min(most, edge - end if kind is Kind.COMING_EARLY else start - edge)
        if most >= least:
            yield offer._replace(most=most)


def extra_crew_offers(problem: Problem, group: str, period: Stretch) -> Offers:
    """One more alike crew, for any whole shift of the group's within the period."""
    without_overtime = replace(problem, overtime=())
    duty = Roster(without_overtime).on_duty(group, *period)
    edges = {edge for shifts, _ in _crews_of(without_overtime, group, period) for shift in shifts for edge in shift}
    return _whole_shifts(group, None, stretches_where(duty.times, duty.levels > 0), edges)


def extra_person_offers(problem: Problem, like: str, name: str, group: str, period: Stretch) -> Offers:
    """A person of this name, for any of the shifts that somebody else has within the period."""
    shifts = Roster(problem).attendance.rostered(problem.person_by_name[like], *period)
    return _whole_shifts(group, name, clipped(sorted(set(shifts)), *period), ())


def _whole_shifts(group: str, person: str | None, duty: Iterable[Stretch], edges: Collection[int]) -> Offers:
    """The duty is cut at the edges, and into usual shifts where it goes on for a day or more."""
    offers = Offers()
    for first, last in duty:
        cuts = [first, *sorted(edge for edge in edges if first < edge < last), last]
        for start, end in pairwise(cuts):
            length = end - start if end - start < DAY else _USUAL_SHIFT
            for begins in range(start, end, length):
                minutes = min(length, end - begins)
                offers.add([Offer(Kind.EXTRA_CREW, group, person, begins, minutes, minutes)])
    return offers
