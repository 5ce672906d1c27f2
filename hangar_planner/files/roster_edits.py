"""Edits made in the window's roster. Days count from the plan's first, which is 0."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache

from hangar_planner.files import columns, kinds, limits
from hangar_planner.files.cells import is_blank, name_key, tidy
from hangar_planner.files.errors import BadValue, FileError, Remark
from hangar_planner.model import wording
from hangar_planner.model.attendance import Attendance, shifts_of
from hangar_planner.model.problem import DAY, DAY_OFF, Overtime, Person, Problem, RosterRow
from hangar_planner.model.steps import Stretch


def spelled_code(problem: Problem, text: str) -> str:
    """The shift code that differs from this text at most in case and spacing, or else the text."""
    alike = [code.name for code in problem.shift_codes if name_key(code.name) == name_key(text)]
    return alike[0] if len(alike) == 1 else text


def with_roster(problem: Problem, changes: Mapping[str, Mapping[int, str]], notation: kinds.Notation) -> Problem:
    """`changes` has new text by person and day. An empty text, like the pattern's own code, leaves the pattern.

    An unknown code is taken as it is, for `unknown_codes` to find. Raises FileError if the roster gets too long.
    """
    attendance = Attendance(replace(problem, roster=()))
    listed = {code.name for code in problem.shift_codes}

    @cache
    def read(text: str) -> str | None:
        if is_blank(text):
            return None
        code = spelled_code(problem, tidy(text))
        return code if code in listed else kinds.ROSTER_ENTRY.read(code, notation)

    roster = list(problem.roster)
    for name, texts in changes.items():
        person = problem.person_by_name[name]
        places = [place for place, row in enumerate(roster) if row.person == name]
        days = {attendance.day_of(day): code for place in places for day, code in roster[place].days}
        before = dict(days)
        for day, text in texts.items():
            try:
                code = read(text)
            except BadValue as error:
                when = wording.day(problem.settings, attendance.midnight(day))
                raise FileError([Remark(f"{name}, {when}: {error}", columns.ROSTER.name)]) from None
            usual = attendance.code(person, day) or (DAY_OFF if places else None)
            if code is None or (code == usual and code != days.get(day)):
                days.pop(day, None)
            else:
                days[day] = code
        if days != before:
            row = roster[places[0]] if places else RosterRow(person=name)
            row = replace(row, days=tuple((attendance.midnight(day), code) for day, code in sorted(days.items())))
            roster = [other for other in roster if other.person != name]
            if row.days or row.extra or not person.pattern:
                roster.insert(places[0] if places else len(roster), row)
    if len({day for row in roster for day, _ in row.days}) > limits.ROSTER_DAYS:
        raise FileError(f"A roster can have {limits.ROSTER_DAYS:,} days. Clear some that are past.")
    return replace(problem, roster=tuple(roster))


def without_roster_of(problem: Problem, names: Collection[str]) -> Problem:
    """These people work their patterns again or, without one, their groups' shifts."""
    return replace(problem, roster=tuple(row for row in problem.roster if row.person not in names))


def unknown_codes(before: Problem, after: Problem) -> list[str]:
    """Those that an edit has brought into the patterns or the roster."""

    def codes_in(problem: Problem, other: Problem) -> dict[str, None]:
        untouched = set(map(id, (*other.people, *other.roster)))
        codes = [code for person in problem.people if id(person) not in untouched for code in person.pattern]
        codes += [code for row in problem.roster if id(row) not in untouched for _, code in row.days]
        return dict.fromkeys(codes)

    had = codes_in(before, after)
    return [code for code in codes_in(after, before) if code not in had and not after.knows_code(code)]


def taken_off_shifts(before: Problem, after: Problem) -> list[Person]:
    """Those who worked their group's shifts, and whose first entry in the roster makes all their other days free."""
    new = {row.person for row in after.roster} - {row.person for row in before.roster}
    return [
        person
        for person in before.people
        if person.name in new and not person.pattern and person.groups and shifts_of(before.shifts, person.groups[0])
    ]


def overtime_on_new_days_off(before: Problem, after: Problem) -> list[Overtime]:
    """People's overtime to come that lies on a day which the edit makes a day off, or adjoins the shift it takes."""
    if before.settings.start != after.settings.start:  # the days are only counted anew
        return []
    old, new = Attendance(before), Attendance(after)

    def is_affected(row: Overtime, name: str, day: int) -> bool:
        was, code = old.code(before.person_by_name[name], day), new.code(after.person_by_name[name], day)
        if code is None or code == was or after.hours_of(code):
            return False
        midnight = new.midnight(day)
        lost = old.beginning_on(before.person_by_name[name], day)
        is_renamed = was is not None and not after.knows_code(was)
        if not lost and (code == DAY_OFF or is_renamed):
            return False
        is_on_the_day = row.start < midnight + DAY and midnight < row.end
        return is_on_the_day or any(row.start <= end and start <= row.end for start, end in lost)

    found = []
    for row in after.overtime:
        is_past = after.settings.now is not None and row.end <= after.settings.now
        if row.person is None or row.person not in before.person_by_name or is_past:
            continue
        days = range(new.day_of(row.start) - 1, new.day_of(row.end) + 1)
        if row.person in after.person_by_name and any(is_affected(row, row.person, day) for day in days):
            found.append(row)
    return found


def shifts_as_pattern(problem: Problem, person: Person) -> tuple[str, ...] | None:
    """The week of one who works their group's shifts, from the plan's first day. None if no pattern can say it."""
    attendance = Attendance(problem)
    codes = []
    for day in range(7):
        midnight = attendance.midnight(day)
        shifts = attendance.beginning_on(person, day)
        if len(shifts) > 1 or (shifts and shifts[0][1] - shifts[0][0] > DAY):
            return None
        codes.append(_code_for(problem, (shifts[0][0] - midnight, shifts[0][1] - midnight)) if shifts else DAY_OFF)
    return tuple(codes)


def _code_for(problem: Problem, hours: Stretch) -> str:
    fitting = (code.name for code in problem.shift_codes if problem.hours_of(code.name) == hours)
    return next((name for name in fitting if fits_a_pattern(name)), wording.times_as_code(*hours))


def fits_a_pattern(code: str) -> bool:
    """A pattern is read by the gaps between its codes."""
    return not any(letter.isspace() or letter in ";," for letter in code)
