"""Project's calendars as shifts, patterns, absences and overtime."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import TypeVar

from hangar_planner.files.errors import Remark
from hangar_planner.files.reading.project.records import Duty, Worker
from hangar_planner.files.reading.project.xml_calendars import Calendar
from hangar_planner.files.working_days import ALL_DAY, Days, Week
from hangar_planner.model.holidays import HOLIDAY, NAMELESS
from hangar_planner.model.problem import DAY, DAY_OFF, WEEK, Absence, Overtime, Shift
from hangar_planner.model.steps import Steps, Stretch, clipped, stretches_where, united
from hangar_planner.model.wording import listing, times_as_code

_Row = TypeVar("_Row", Absence, Overtime)
_MINUTE = timedelta(minutes=1)


def duty_of(usual: Calendar, workers: Sequence[Worker], start: datetime, until: datetime) -> Duty:
    """`start` is minute 0. Exceptions and limited availability are written out from there to `until`."""
    days = Days(start, 0, max(0, (until - start) // _MINUTE))
    is_always_open = usual.week == (ALL_DAY,) * 7
    shifts = [] if is_always_open else shifts_in(usual.week)
    patterns = {}
    absences: dict[Worker, list[Absence]] = {}
    overtime: dict[Worker, list[Overtime]] = {}
    with_breaks = []
    differences: dict[tuple[Week, Calendar], tuple[list[Stretch], list[Stretch]]] = {}
    for worker in workers:
        week = worker.calendar.week
        if week != usual.week and not worker.is_person:
            shifts += shifts_in(week, worker.name)
        elif week != usual.week:
            codes, week = _pattern_for(week)
            patterns[worker.name] = (*codes[start.weekday() :], *codes[: start.weekday()]), None
            if week != worker.calendar.week:
                with_breaks.append(worker.name)
        key = week, worker.calendar
        if key not in differences:
            differences[key] = changes(Calendar(week=week).stretches(days), worker.calendar.stretches(days), days)
        away, extra = differences[key]
        absences[worker] = [Absence(start=since, end=end) for since, end in away]
        overtime[worker] = [Overtime(start=since, end=end) for since, end in extra]
        for since, end, crews in _other_crews(worker, days):
            if crews < worker.crews:
                absences[worker].append(Absence(start=since, end=end, crews=worker.crews - crews if crews else None))
            elif not worker.is_person:
                on_duty = clipped(worker.calendar.stretches(days), since, end)
                overtime[worker] += [Overtime(start=a, end=b, crews=crews - worker.crews) for a, b in on_duty]
    # Overtime without a group reaches no people.
    of_groups = {worker: rows for worker, rows in overtime.items() if not worker.is_person}
    of_people = [_of(worker, row) for worker, rows in overtime.items() if worker.is_person for row in rows]
    return Duty(
        shifts=tuple(shifts),
        absences=tuple(_with_holidays(absences, usual, days)),
        overtime=(*_shared_and_own(of_groups), *of_people),
        patterns=patterns,
        notes=tuple(_notes(workers, with_breaks, until)),
    )


def shifts_in(week: Week, group: str | None = None) -> list[Shift]:
    """A week without work has one shift of no crews, since no shifts at all would mean round the clock."""
    weekdays = defaultdict(list)
    for start, end in _weekly_shifts(week):
        weekdays[start % DAY, end % DAY].append(start // DAY)
    rows = [Shift(group=group, days=tuple(days), start=start, end=end) for (start, end), days in weekdays.items()]
    return rows or [Shift(group=group, start=0, end=0, crews=0)]


def changes(usual: list[Stretch], actual: list[Stretch], days: Days) -> tuple[list[Stretch], list[Stretch]]:
    """When somebody is away from their usual duty, in whole days where that says the same, and when they do more."""
    if usual == actual:
        return [], []
    steps = Steps.of([(*stretch, -1) for stretch in usual] + [(*stretch, 1) for stretch in actual])
    missed = stretches_where(steps.times, steps.levels < 0)
    away = []
    place = 0
    for (_, free_from), (free_until, _) in pairwise([(days.first, days.first), *actual, (days.last, days.last)]):
        first = place
        while place < len(missed) and missed[place][1] <= free_until:
            place += 1
        if first < place:
            start, end = missed[first][0], missed[place - 1][1]
            day_start = start - (start - days.first) % DAY
            day_end = end + (days.first - end) % DAY
            away.append((day_start if day_start >= free_from else start, day_end if day_end <= free_until else end))
    return away, stretches_where(steps.times, steps.levels > 0)


def _weekly_shifts(week: Week) -> list[Stretch]:
    """In minutes from Monday 00:00. Project cuts a night at midnight, and here it is one shift again."""
    stretches = united((day * DAY + start, day * DAY + end) for day in range(7) for start, end in week[day])
    if len(stretches) > 1 and stretches[0][0] == 0 and stretches[-1][1] == WEEK:
        stretches = [*stretches[1:-1], (stretches[-1][0], WEEK + stretches[0][1])]
    shifts = []
    for start, end in stretches:
        midnights = range(start - start % DAY + DAY, end, DAY) if end - start > DAY else ()
        shifts += [(a % WEEK, a % WEEK + b - a) for a, b in pairwise([start, *midnights, end])]
    return sorted(shifts)


def _pattern_for(week: Week) -> tuple[list[str], Week]:
    """A code for each day from Monday, and the week that those give: a person's one shift a day has no breaks."""
    spans: dict[int, Stretch] = {}
    for start, end in _weekly_shifts(week):
        first = spans.get(start // DAY, (start, end))[0]
        spans[start // DAY] = first, min(end, first + DAY)
    codes = [times_as_code(spans[day][0] % DAY, spans[day][1] % DAY) if day in spans else DAY_OFF for day in range(7)]
    stretches = united((start + shift, end + shift) for start, end in spans.values() for shift in (-WEEK, 0))
    by_day = ([(start - at, end - at) for start, end in stretches] for at in range(0, WEEK, DAY))
    return codes, tuple(tuple(clipped(day, 0, DAY)) for day in by_day)


def _other_crews(worker: Worker, days: Days) -> Iterator[tuple[int, int, int]]:
    """(start, end, crews) for the periods in which its availability differs from its crews."""
    if not worker.availability:
        return
    blocks = [(days.first, days.last, 0)]
    for since, until, units in worker.availability:
        start = days.first if since is None else max(days.first, (since - days.start) // _MINUTE)
        end = days.last if until is None else min(days.last, (until - days.start) // _MINUTE)
        if start < end and units:
            blocks.append((start, end, max(1, int(units))))
    steps = Steps.of(blocks)
    for crews in sorted(set(steps.levels.tolist()) - {worker.crews}):
        yield from ((start, end, crews) for start, end in stretches_where(steps.times, steps.levels == crews))


def _with_holidays(absences: Mapping[Worker, list[Absence]], usual: Calendar, days: Days) -> list[Absence]:
    """A holiday of the project's calendar is one row for everybody, or else a marked row for each who has it off."""
    holidays, _ = changes(Calendar(week=usual.week).stretches(days), usual.stretches(days), days)
    moments = {holiday: [days.start + minute * _MINUTE for minute in holiday] for holiday in holidays}
    off = {
        calendar: [holiday for holiday in holidays if not calendar.minutes_between(*moments[holiday])]
        for calendar in {worker.calendar for worker in absences}
    }
    for_all = set(holidays).intersection(*off.values())
    rows = {}
    for start, end in holidays:
        name = usual.occasion_on(moments[start, end][0].date())
        is_marked = name or (start, end) not in for_all
        rows[start, end] = Absence(start=start, end=end, extra=((HOLIDAY, name or NAMELESS),) if is_marked else ())
    own = {}
    for worker, listed in absences.items():
        own_holidays = off[worker.calendar]
        own[worker] = [row for row in listed if not _is_within(row, own_holidays)]
        own[worker] += [rows[holiday] for holiday in own_holidays]
    return _shared_and_own(own)


def _is_within(row: Absence, periods: list[Stretch]) -> bool:
    """Whether one of these, which are in order, holds all of it."""
    place = bisect_right(periods, row.start, key=lambda period: period[0]) - 1
    return place >= 0 and row.end <= periods[place][1]


def _shared_and_own(rows: Mapping[Worker, list[_Row]]) -> list[_Row]:
    """A row that all have is written once, for everybody."""
    lists = list(rows.values())
    shared: set[_Row] = {row for row in set(lists[0]).intersection(*lists) if row.crews is None} if lists else set()
    own: list[_Row] = [_of(worker, row) for worker, own_rows in rows.items() for row in own_rows if row not in shared]
    return sorted(shared, key=lambda row: row.start) + sorted(own, key=lambda row: row.start)


def _of(worker: Worker, row: _Row) -> _Row:
    return replace(row, person=worker.name) if worker.is_person else replace(row, group=worker.name)


def _notes(workers: Sequence[Worker], with_breaks: list[str], until: datetime) -> Iterator[Remark]:
    last_day = f"{until:%Y-%m-%d}"
    if with_breaks:
        yield Remark(
            f"A person has one shift a day, so the breaks of {listing(with_breaks)} are absences, up to {last_day}."
        )
    rules = (rule for one in workers for rule in (*one.calendar.exceptions, *one.calendar.work_weeks))
    if any(rule.last > until.date() for rule in rules):
        yield Remark(f"Holidays and other exceptions of the calendars were taken over up to {last_day}, not beyond.")
    if limited := [one.name for one in workers if one.availability]:
        yield Remark(
            f"The availability of {listing(limited)} became absences and overtime, up to {last_day}. It counts in "
            "whole crews, rounded down but at least one."
        )
