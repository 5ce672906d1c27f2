"""The extra hours that each crew and person could be asked for."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from hangar_planner.model.attendance import Attendance, shifts_of, takes_away
from hangar_planner.model.extra_shifts import ExtraShift, Kind, Offer, Offers, OvertimeLimits
from hangar_planner.model.problem import DAY, DAY_OFF, HOUR, WEEK, Person, Problem
from hangar_planner.model.roster import Roster, possible_groups
from hangar_planner.model.shifts import is_one_shift
from hangar_planner.model.stand_ins import stand_in_groups
from hangar_planner.model.steps import Stretch, clipped, stretches_where
from hangar_planner.model.wording import minutes_past_midnight

_SHORTEST_BESIDE_A_SHIFT = HOUR
_SHORTEST_ON_A_DAY_OFF = 4 * HOUR
_USUAL_SHIFT = 8 * HOUR
"""For a group that is always on duty."""
_WORDS_FOR_A_DAY_OFF = {DAY_OFF, "off", "rest", "free", "x"}
"""Any other code without times may be leave or a course, unless a pattern has it."""

_Crew = tuple[list[Stretch], list[Stretch]]
"""Its shifts, and the same hours on the days that it is off."""


def overtime_offers(problem: Problem, period: Stretch, limits: OvertimeLimits) -> Offers:
    """Next to each shift and on days off within the period, for the groups that have work left and are somebody."""
    open_work = [task for task in problem.tasks if task.actual_end is None]
    wanted = {group for task in open_work for group in possible_groups(task)} - stand_in_groups(problem)
    offers, attendance = Offers(limits), Roster(problem).attendance
    around = period[0] - WEEK, period[1] + WEEK
    for person in problem.people:
        if group := next((group for group in person.groups if group in wanted), None):
            duty = _across_breaks(attendance.on_duty(person, *around))
            days_off = _days_off(attendance, person, around)
            away = _away(problem, attendance, person, duty, around)
            worked = [(row.start, row.end) for row in problem.overtime if row.person == person.name]
            offers.add(_offers_around(group, person.name, duty, days_off, period, away, limits), duty, worked)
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


def number_of_shifts(shifts: Iterable[ExtraShift]) -> int:
    """The hours before and after a break count as one."""
    stretches: dict[tuple[str, Kind, tuple[str, ...]], list[Stretch]] = defaultdict(list)
    for shift in shifts:
        stretches[shift.group, shift.kind, shift.people].append((shift.start, shift.end))
    return sum(len(_across_breaks(own)) for own in stretches.values())


def _across_breaks(stretches: Iterable[Stretch]) -> list[Stretch]:
    """Each stretch is one crew's or person's. Those with only a break between them are made one."""
    shifts: list[Stretch] = []
    for stretch in sorted(stretches):
        before = next((place for place, shift in enumerate(shifts) if is_one_shift(shift, stretch)), None)
        if before is None:
            shifts.append(stretch)
        else:
            shifts[before] = shifts[before][0], stretch[1]
    return shifts


def _days_off(attendance: Attendance, person: Person, period: Stretch) -> list[Stretch]:
    """At the hours of their nearest shift."""
    days = range(attendance.day_of(period[0]), attendance.day_of(period[1]))
    rostered = {day: shifts[0] for day in days if (shifts := _across_breaks(attendance.beginning_on(person, day)))}
    days_off = []
    for day in days:
        if rostered and day not in rostered:
            nearest = min(rostered, key=lambda other: abs(other - day))
            start, end = rostered[nearest]
            days_off.append((start + (day - nearest) * DAY, end + (day - nearest) * DAY))
    return days_off


def _away(
    problem: Problem, attendance: Attendance, person: Person, duty: Sequence[Stretch], period: Stretch
) -> list[Stretch]:
    """Their absences and days of leave. After one of their own they are not asked until they are back on duty."""
    away = []
    for row in (row for row in problem.absences if takes_away(row, person)):
        back = row.end
        if row.person is not None:
            back = next((max(start, row.end) for start, end in duty if end > row.end), period[1])
        away.append((row.start, max(row.end, back)))
    for day in range(attendance.day_of(period[0]), attendance.day_of(period[1])):
        code = attendance.code(person, day) or DAY_OFF
        is_day_off = code.casefold() in _WORDS_FOR_A_DAY_OFF or code in person.pattern
        if not is_day_off and problem.hours_of(code) is None:
            away.append((attendance.midnight(day), attendance.midnight(day + 1)))
    return away


def _usual_weeks(problem: Problem, group: str, size: int) -> list[dict[int, Stretch]]:
    """For each crew, its hours after midnight by weekday. Those on much the same hours on other days are the same."""
    weeks: list[dict[int, Stretch]] = []
    for weekday in range(7):
        hours: list[Stretch] = []
        for shift in (shift for shift in shifts_of(problem.shifts, group) if weekday in shift.days):
            end = shift.end if shift.end > shift.start else shift.end + DAY
            hours += [(shift.start, end)] * (size if shift.crews is None else shift.crews)
        for own in _across_breaks(hours):
            alike = [week for week in weeks if weekday not in week and _are_alike(own, _commonest(week))]
            if alike:
                min(alike, key=lambda week: _commonest(week) != own)[weekday] = own
            else:
                weeks.append({weekday: own})
    return weeks


def _commonest(week: dict[int, Stretch]) -> Stretch:
    return Counter(week.values()).most_common(1)[0][0]


def _are_alike(one: Stretch, other: Stretch) -> bool:
    """Whether they share at least half of the shorter."""
    shared = min(one[1], other[1]) - max(one[0], other[0])
    return 2 * shared >= min(one[1] - one[0], other[1] - other[0])


def _crews_of(problem: Problem, group: str, period: Stretch) -> Iterator[_Crew]:
    """Each of the group's alike crews, without the days on which it is away or has overtime already."""
    size = next(known.crews for known in problem.groups if known.name == group)
    worked = [row for row in problem.overtime if row.group in (None, group) and row.person is None]
    absent = [row for row in problem.absences if row.group in (None, group) and row.person is None]
    first_weekday = problem.settings.start.weekday() if problem.settings.start else 0
    past_midnight = minutes_past_midnight(problem.settings)
    seen: Counter[tuple[int, int, bool]] = Counter()
    for week in _usual_weeks(problem, group, size):
        duty: list[Stretch] = []
        days_off: list[Stretch] = []
        for day in range(period[0] // DAY - 2, period[1] // DAY + 3):
            is_on = (weekday := (day + first_weekday) % 7) in week
            first, last = (day * DAY + edge - past_midnight for edge in week.get(weekday) or _commonest(week))
            if is_on:
                taken = [row for row in worked if row.start == last or row.end == first]
            else:
                taken = [row for row in worked if row.start < last and first < row.end]
            away = sum(row.crews or 0 for row in absent if row.start < last and first < row.end)
            seen[first, last, is_on] += 1
            if seen[first, last, is_on] > away + sum(row.crews or size for row in taken):
                (duty if is_on else days_off).append((first, last))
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
        if not clipped(away, start, end):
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
    duty = Roster(replace(problem, overtime=())).on_duty(group, *period)
    usual = replace(problem, overtime=(), absences=())
    edges = {edge for shifts, _ in _crews_of(usual, group, period) for shift in shifts for edge in shift}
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
