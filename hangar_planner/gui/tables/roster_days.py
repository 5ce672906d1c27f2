"""What the roster's grid shows of each person's day, and who is on duty in each group."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from hangar_planner.model import wording
from hangar_planner.model.attendance import Attendance, takes_away
from hangar_planner.model.problem import DAY, HOUR, Absence, Overtime, Person, Problem
from hangar_planner.model.steps import Stretch


class Duty(NamedTuple):
    """One person's day. A night belongs to the day on which it begins."""

    code: str | None
    """None for one who works their group's shifts."""
    is_entered: bool
    """Whether the code is the roster's own, and not the pattern's."""
    shifts: list[Stretch]
    absences: list[Stretch]
    """Those that touch the shifts."""
    overtime: list[Stretch]
    is_there: bool
    """For any of the shifts or the overtime."""


class RosterDays:
    """Worked out as it is asked for. Days count from the plan's first, which is 0."""

    def __init__(self, problem: Problem, attendance: Attendance) -> None:
        self.problem = problem
        self.attendance = attendance
        self._entered: dict[str, set[int]] = {}
        self._duties: dict[tuple[str, int], Duty] = {}
        self._periods: dict[int, list[Absence | Overtime]] = {}

    def duty(self, person: Person, day: int) -> Duty:
        if (person.name, day) not in self._duties:
            self._duties[person.name, day] = self._duty(person, day)
        return self._duties[person.name, day]

    def _duty(self, person: Person, day: int) -> Duty:
        attendance = self.attendance
        midnight = attendance.midnight(day)
        code = attendance.code(person, day)
        if code is None:
            shifts = attendance.beginning_on(person, day)
        else:
            hours = self.problem.hours_of(code)
            shifts = [(midnight + hours[0], midnight + hours[1])] if hours else []
        absences, overtime = [], []
        for row in self._periods_near(day):
            if isinstance(row, Overtime):
                is_of_this_day = midnight <= row.start < midnight + DAY or row.start < midnight + DAY // 2 < row.end
                if row.person == person.name and is_of_this_day:
                    overtime.append((row.start, row.end))
            elif takes_away(row, person) and any(row.start < end and start < row.end for start, end in shifts):
                absences.append((row.start, row.end))
        is_there = bool(shifts or overtime)
        if absences:
            is_there = any(attendance.on_duty(person, *stretch) for stretch in (*shifts, *overtime))
        return Duty(code, midnight in self._days_entered(person), shifts, absences, overtime, is_there)

    def _days_entered(self, person: Person) -> set[int]:
        if person.name not in self._entered:
            rows = (row for row in self.problem.roster if row.person == person.name)
            self._entered[person.name] = {day for row in rows for day, _ in row.days}
        return self._entered[person.name]

    def _periods_near(self, day: int) -> list[Absence | Overtime]:
        if day not in self._periods:
            first = self.attendance.midnight(day)
            rows: list[Absence | Overtime] = [*self.problem.absences, *self.problem.overtime]
            self._periods[day] = [row for row in rows if row.start < first + 2 * DAY and first < row.end]
        return self._periods[day]

    def on_duty(self, group: str, day: int) -> Counter[str]:
        """How many of the group's people work that day, by their shift."""
        duties = (self.duty(self.problem.person_by_name[name], day) for name in self.problem.members[group])
        return Counter(self.shift_of(duty, day) if duty.shifts else "overtime" for duty in duties if duty.is_there)

    def shift_of(self, duty: Duty, day: int) -> str:
        """Short enough for a cell: the code, or times as in 6–14:30."""
        if duty.code is not None and (not duty.shifts or any(c.name == duty.code for c in self.problem.shift_codes)):
            return duty.code
        midnight = self.attendance.midnight(day)
        if duty.shifts == [(midnight, midnight + DAY)]:
            return "all day"
        times = (f"{_short(start - midnight)}–{_short(end - midnight)}" for start, end in duty.shifts)
        return " ".join(times) or "-"

    def in_words(self, person: Person, day: int) -> str:
        """'A-M1, Tue 2 Mar: D, 06:00 – 18:00, from the pattern.', and any absence or overtime."""
        settings, duty = self.problem.settings, self.duty(person, day)
        date = wording.day(settings, self.attendance.midnight(day))
        times = (wording.period(settings, *shift).removeprefix(f"{date} ") for shift in duty.shifts)
        parts = [" and ".join(times) or "off"]
        if any(code.name == duty.code for code in self.problem.shift_codes):
            parts.insert(0, str(duty.code))
        if duty.is_entered and person.pattern:
            parts.append("in place of the pattern")
        elif person.pattern:
            parts.append("from the pattern")
        elif duty.code is None:
            parts.append("with neither a pattern nor a roster")
        sentences = [f"{person.name}, {date}: {', '.join(parts)}."]
        sentences += [f"Away {wording.period(settings, *stretch)}." for stretch in duty.absences]
        sentences += [f"Overtime {wording.period(settings, *stretch)}." for stretch in duty.overtime]
        return " ".join(sentences)

    def total_in_words(self, group: str, day: int) -> str:
        """'Airframe 8 (4 on D, 4 on N)'."""
        shifts = self.on_duty(group, day)
        detail = ", ".join(f"{number} on {shift}" for shift, number in sorted(shifts.items()))
        return f"{group} {shifts.total()} ({detail})" if shifts else f"{group} 0"


def _short(minute: int) -> str:
    hour, minutes = divmod(minute if minute <= DAY else minute - DAY, HOUR)
    return f"{hour}:{minutes:02}" if minutes else str(hour)
