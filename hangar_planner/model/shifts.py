"""The hangar's shifts on the calendar, as a planner names them: 'Tue 2 Mar, late, 14:00-22:00'.

The Shifts sheet and people's rosters say who is on duty, in hours that may overlap and differ from group to group.
Here they become one series without overlaps, so that every minute in which work can be done belongs to exactly one
shift.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise

from hangar_planner.model import wording
from hangar_planner.model.attendance import shifts_of
from hangar_planner.model.problem import DAY, HOUR, WEEK, Overtime, Person, Problem, Settings
from hangar_planner.model.roster import Roster
from hangar_planner.model.stand_ins import ELAPSED_TIME, stand_in_groups
from hangar_planner.model.steps import Steps, Stretch, stretches_where

ALL_DAY = "all day"
OVERTIME = "overtime"

_LONGEST_HANDOVER = HOUR
"""Shifts that overlap by no more than this follow each other. The overlap goes to the later one."""
LONGEST_BREAK = 90
"""Up to so many minutes between two stretches of duty, such as for lunch, leave them one shift."""
_LONGEST_SHIFT_WITH_A_BREAK = 12 * HOUR
_LONGEST_EXTENSION = 4 * HOUR
"""Up to so much duty before or after a shift is part of it. More is a shift of its own."""
_NAMES_BY_MIDDLE = ((5 * HOUR, "night"), (11 * HOUR + 30, "early"), (16 * HOUR, "day"), (22 * HOUR, "late"))


@dataclass(frozen=True, order=True)
class DatedShift:
    """One shift on one day, in minutes from the plan's start. It belongs to the day on which it begins."""

    start: int
    end: int
    name: str
    """'early', 'day', 'late', 'night', 'all day' or 'overtime'."""

    def hours(self, settings: Settings) -> str:
        """'14:00-22:00'."""
        return hours_between(settings, self.start, self.end)

    def name_and_hours(self, settings: Settings) -> str:
        """'late, 14:00-22:00', or 'all day'."""
        if self.name == ALL_DAY and self.start == midnight_before(settings, self.start):
            return self.name
        return f"{self.name}, {self.hours(settings)}"

    def label(self, settings: Settings) -> str:
        """'Tue 2 Mar, late, 14:00-22:00'."""
        return f"{wording.day(settings, self.start)}, {self.name_and_hours(settings)}"


def hours_between(settings: Settings, start: int, end: int) -> str:
    """'14:00-17:30', or one time if they are the same."""
    offset = wording.minutes_past_midnight(settings)
    return "-".join(wording.STYLE.clock((minute + offset) % DAY) for minute in sorted({start, end}))


def belongs_to(stretch: Stretch, shift: DatedShift) -> bool:
    """Whether it shares more than a handover's time with the shift."""
    start, end = stretch
    shared = min(end, shift.end) - max(start, shift.start)
    return shared > _LONGEST_HANDOVER or 2 * shared >= end - start


def midnight_before(settings: Settings, minute: int) -> int:
    """The start of the day that holds this minute."""
    return minute - (minute + wording.minutes_past_midnight(settings)) % DAY


def shifts_between(problem: Problem, first: int, last: int, group: str | None = None) -> list[DatedShift]:
    """The shifts of one group, or of the whole hangar, that touch the period: whole, in order, without overlaps.

    Where hours differ, those that most crews work set the pattern. Other duty, such as overtime, lengthens the
    shift beside it or makes one of its own. Without any shifts, each day is one. Absences remove no shift.
    """
    # The margin makes a shift the same whichever period was asked for.
    begin = midnight_before(problem.settings, first) - WEEK
    end = midnight_before(problem.settings, last) + WEEK
    groups = _groups_meant(problem, group)
    alike = groups - problem.members.keys()
    people = [person for person in problem.people if groups.intersection(person.groups)]
    usual = _usual_duty(problem, alike, begin, end) + _rostered_duty(problem, people, begin, end)
    if not groups or any(not shifts_of(problem.shifts, name) for name in alike):
        usual[begin, end] = 1
    names = {person.name for person in people}
    overtime = [row for row in problem.overtime if row.person in names or _is_for_any(row, alike)]
    shifts = _as_shifts(problem.settings, usual, overtime, (begin, end))
    return [shift for shift in shifts if shift.start < last and first < shift.end]


def own_shifts(problem: Problem, person: Person, first: int, last: int) -> list[DatedShift]:
    """As `shifts_between`, for one person. One who is always there has the hangar's."""
    begin = midnight_before(problem.settings, first) - 2 * DAY
    end = midnight_before(problem.settings, last) + 3 * DAY
    usual = _rostered_duty(problem, [person], begin, end)
    if (begin, end) in usual:
        return shifts_between(problem, first, last)
    overtime = [row for row in problem.overtime if row.person == person.name]
    shifts = _as_shifts(problem.settings, usual, overtime, (begin, end))
    return [shift for shift in shifts if shift.start < last and first < shift.end]


def begins_with_overtime(problem: Problem, shift: DatedShift) -> bool:
    return any(row.start == shift.start for row in problem.overtime)


def has_shifts(problem: Problem, group: str) -> bool:
    """Whether it has hours of its own, and is not simply always on duty."""
    if group not in problem.members:
        return bool(shifts_of(problem.shifts, group))
    rostered = {row.person for row in problem.roster}
    people = (problem.person_by_name[name] for name in problem.members[group])
    return any(one.pattern or one.name in rostered or shifts_of(problem.shifts, one.groups[0]) for one in people)


def _is_for_any(overtime: Overtime, alike: set[str]) -> bool:
    return overtime.person is None and bool(alike) and overtime.group in (None, *alike)


def _as_shifts(
    settings: Settings, usual: Counter[Stretch], overtime: list[Overtime], period: Stretch
) -> list[DatedShift]:
    """Duty that lasts the whole period sets no pattern, and only fills the gaps."""
    pattern = Counter({stretch: crews for stretch, crews in usual.items() if stretch != period})
    shifts = [_named(settings, stretch) for stretch in _without_breaks(_main_pattern(pattern))]
    shifts = _covering(settings, shifts, list(usual))
    extra = [(max(row.start, period[0]), min(row.end, period[1])) for row in overtime]
    return _covering(settings, shifts, extra, OVERTIME)


def shift_at(problem: Problem, minute: int, group: str | None = None) -> DatedShift:
    """The shift that holds this minute, or else the next. If there is none within a week, the minute's whole day."""
    if coming := shifts_between(problem, minute, minute + WEEK, group):
        return coming[0]
    midnight = midnight_before(problem.settings, minute)
    return DatedShift(midnight, midnight + DAY, ALL_DAY)


def _groups_meant(problem: Problem, group: str | None) -> set[str]:
    """Equipment that is always there and has no tasks of its own gives the hangar no night shift. Nor does curing."""
    if group is not None:
        return {group}
    groups = {row.name for row in problem.groups}
    if len(groups) > 1 and ELAPSED_TIME in groups and ELAPSED_TIME in stand_in_groups(problem):
        groups.remove(ELAPSED_TIME)
    rostered = {name for name in groups if has_shifts(problem, name)}
    if not rostered or rostered == groups:
        return groups
    return rostered | (groups & {name for task in problem.tasks for name in task.group_choices})


def _rostered_duty(problem: Problem, people: list[Person], begin: int, end: int) -> Counter[Stretch]:
    """How many of these people work each stretch. One who is always there has the whole period."""
    if not people:
        return Counter()
    attendance = Roster(problem).attendance
    return Counter(stretch for person in people for stretch in set(attendance.rostered(person, begin, end)))


def _usual_duty(problem: Problem, groups: set[str], begin: int, end: int) -> Counter[Stretch]:
    """The crews who work each stretch that the Shifts sheet gives these groups, on the days from `begin` to `end`."""
    weekly: list[Counter[Stretch]] = [Counter() for _ in wording.WEEKDAYS]
    for group in problem.groups:
        if group.name not in groups:
            continue
        for row in shifts_of(problem.shifts, group.name):
            until = row.end if row.end > row.start else row.end + DAY
            for weekday in row.days:
                weekly[weekday][row.start, until] += group.crews if row.crews is None else row.crews

    start = problem.settings.start
    first_weekday = 0 if start is None else start.weekday()
    offset = wording.minutes_past_midnight(problem.settings)
    duty: Counter[Stretch] = Counter()
    for midnight in range(begin, end, DAY):
        weekday = (first_weekday + (midnight + offset) // DAY) % len(weekly)
        for (since, until), crews in weekly[weekday].items():
            if crews:
                duty[midnight + since, midnight + until] = crews
    return duty


def _main_pattern(duty: Counter[Stretch]) -> list[Stretch]:
    """Of stretches that overlap, keeps the one with more crews."""
    kept_by_day: dict[int, list[Stretch]] = {}
    for start, end in sorted(duty, key=lambda stretch: (-duty[stretch], stretch[0] % DAY, stretch[1] - stretch[0])):
        day = start // DAY
        near = [stretch for other in (day - 1, day, day + 1) for stretch in kept_by_day.get(other, ())]
        if not any(_clash((start, end), stretch) for stretch in near):
            kept_by_day.setdefault(day, []).append((start, end))
    kept = sorted(stretch for stretches in kept_by_day.values() for stretch in stretches)
    return [(start, min(end, following)) for (start, end), (following, _) in pairwise(kept)] + kept[-1:]


def _clash(one: Stretch, other: Stretch) -> bool:
    overlap = min(one[1], other[1]) - max(one[0], other[0])
    return overlap > _LONGEST_HANDOVER or overlap >= min(one[1] - one[0], other[1] - other[0])


def is_one_shift(earlier: Stretch, later: Stretch) -> bool:
    """Whether there is only a break between them, as for lunch."""
    return 0 < later[0] - earlier[1] <= LONGEST_BREAK and later[1] - earlier[0] <= _LONGEST_SHIFT_WITH_A_BREAK


def _without_breaks(stretches: list[Stretch], other_starts: Collection[int] = ()) -> list[Stretch]:
    """08:00-12:00 and 13:00-17:00 are one shift, unless another shift starts between them."""
    joined: list[Stretch] = []
    for start, end in stretches:
        goes_on = bool(joined) and is_one_shift(joined[-1], (start, end))
        if goes_on and not any(joined[-1][1] <= other < start for other in other_starts):
            joined[-1] = (joined[-1][0], end)
        else:
            joined.append((start, end))
    return joined


def _named(settings: Settings, stretch: Stretch) -> DatedShift:
    start, end = stretch
    if end - start == DAY:
        return DatedShift(start, end, ALL_DAY)
    middle = ((start + end) // 2 + wording.minutes_past_midnight(settings)) % DAY
    return DatedShift(start, end, next((name for until, name in _NAMES_BY_MIDDLE if middle < until), "night"))


def _covering(
    settings: Settings, shifts: list[DatedShift], duty: list[Stretch], name: str | None = None
) -> list[DatedShift]:
    """The shifts, lengthened and added to until they hold all this duty. New ones get `name`, if it is given."""
    blocks = [(start, end, 1) for start, end in duty if start < end]
    if not blocks:
        return shifts
    steps = Steps.of(blocks + [(shift.start, shift.end, -len(blocks)) for shift in shifts])
    covering = list(shifts)
    ending_at = {shift.end: place for place, shift in enumerate(shifts)}
    starting_at = {shift.start: place for place, shift in enumerate(shifts)}
    separate = []
    for start, end in stretches_where(steps.times, steps.levels > 0):
        is_short = end - start <= _LONGEST_EXTENSION
        if is_short and start in ending_at:
            covering[ending_at[start]] = replace(covering[ending_at[start]], end=end)
        elif is_short and end in starting_at:
            covering[starting_at[end]] = replace(covering[starting_at[end]], start=start)
        else:
            separate += _by_day(settings, start, end)
    for stretch in _without_breaks(separate, starting_at):
        covering.append(_named(settings, stretch) if name is None else DatedShift(*stretch, name))
    return sorted(covering)


def _by_day(settings: Settings, start: int, end: int) -> list[Stretch]:
    """A stretch of more than a day is cut at each midnight."""
    if end - start <= DAY:
        return [(start, end)]
    return list(pairwise([start, *range(midnight_before(settings, start) + DAY, end, DAY), end]))
