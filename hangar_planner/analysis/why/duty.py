"""Why nobody is there for a task: a night, a weekend, another group's shift, or an absence."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

from hangar_planner.analysis.why.periods import Cause, Kind, Period
from hangar_planner.model.absence_words import absence_in_words
from hangar_planner.model.problem import DAY, DAY_OFF, HOUR, Absence, Problem, Task
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Slot
from hangar_planner.model.shifts import LONGEST_BREAK
from hangar_planner.model.steps import Stretch, without
from hangar_planner.model.teams import Staffing, can_staff
from hangar_planner.model.wording import listing, minutes_past_midnight

_DEAD_OF_NIGHT = 3 * HOUR
_SATURDAY = 5


class Duty:
    """Tells time off duty from absence, by setting the roster beside one in which nobody is absent."""

    def __init__(self, problem: Problem, roster: Roster) -> None:
        self._problem = problem
        self._roster = roster
        # A code without times, such as for leave, that the roster has in place of a pattern's shift.
        patterned = {person.name for person in problem.people if person.pattern}
        self._leave = {
            (row.person, day): Absence(start=day, end=day + 2 * DAY, person=row.person, extra=(("Code", code),))
            for row in problem.roster
            for day, code in row.days
            if row.person in patterned and code != DAY_OFF and problem.hours_of(code) is None
        }

    @cached_property
    def usual(self) -> Roster:
        """The roster as it would be if nobody were absent."""
        if not self._problem.absences and not self._leave:
            return self._roster
        rows = [
            replace(row, days=tuple(cell for cell in row.days if (row.person, cell[0]) not in self._leave))
            for row in self._problem.roster
        ]
        return Roster(replace(self._problem, absences=(), roster=tuple(rows)))

    def absence(self, minute: int, groups: Collection[str], people: int | None = None) -> str:
        """What takes crews of these groups away then. Of their people, only those in `people` count, if given."""
        missing = self.usual.attendance.at(minute) & ~self._roster.attendance.at(minute)
        members = (name for group in groups for name in self._problem.members.get(group, ()))
        if people is None:
            people = self._roster.attendance.as_set(members)
        away = self._roster.attendance.names(missing & people)
        found: dict[str | None, str] = {}
        for one in (*self._problem.absences, *self._leave.values()):
            concerns = one.person in away if one.person is not None else one.group in (None, *groups)
            if concerns and one.start <= minute < one.end:
                found[one.person or one.group] = absence_in_words(one)
        return found.get(None) or listing(found.values(), 3)

    def time_off(self, task: Task, crews: int, stretch: Stretch, team: Collection[str] = ()) -> Iterator[Period]:
        """Divides a stretch in which those on duty could not staff the task."""
        groups = [group for group, _ in needs_of(task, crews)]
        absent = self.usual.staffable(task, Slot(*stretch, crews), team)
        for first, last in absent:
            name, _ = self._missing(task, crews, first, team)
            yield Period(first, last, task.id, Cause(Kind.OFF_DUTY, name, absence=self.absence(first, groups)))
        # With a day to each side, since the wait may hold only a part of the weekend.
        around = stretch[0] - DAY, stretch[1] + DAY
        anybody = replace(task, also_needs=(), licences=(), pinned_people=(), hold_until=None)
        closed = without([around], self.usual.staffable(anybody, Slot(*around, 1)))
        for first, last in without([stretch], absent):
            for whole in closed:
                if max(first, whole[0]) < min(last, whole[1]):
                    cause = Cause(Kind.OFF_DUTY, task.group, detail=self._closed_for(whole))
                    yield Period(max(first, whole[0]), min(last, whole[1]), task.id, cause)
            for since, until in without([(first, last)], closed):
                name, detail = self._missing(task, crews, since, team)
                yield Period(since, until, task.id, Cause(Kind.OFF_DUTY, name, detail=detail))

    def _closed_for(self, stretch: Stretch) -> str:
        """What a planner calls a whole stretch in which a group is off duty."""
        settings = self._problem.settings
        first, last = (minute + minutes_past_midnight(settings) for minute in stretch)
        if last - first <= LONGEST_BREAK:
            return "breaks"
        if last - first > DAY:
            first_weekday = settings.start.weekday() if settings.start else 0
            noons = range((first + DAY // 2) // DAY, (last + DAY // 2) // DAY)
            return "weekends" if any((first_weekday + day) % 7 >= _SATURDAY for day in noons) else "days off"
        if (_DEAD_OF_NIGHT - first) % DAY < last - first:
            return "nights"
        return "the next shift"

    def _missing(self, task: Task, crews: int, minute: int, team: Collection[str]) -> tuple[str, str]:
        """The group that lacks crews on duty in this minute, and the shift that the task waits for."""
        for group, amount in needs_of(task, crews):
            if self._roster.on_duty(group, minute, minute + 1).levels[0] < amount:
                return group, f"a shift with {group}" if amount == 1 else f"a shift with {amount} of {group}"
        if (staffing := self._roster.staffing(task, crews, team)) is not None:
            there = self._roster.attendance.at(minute)
            if absent := self._roster.attendance.names(staffing.required & ~there):
                return task.group, f"a shift with {listing(absent)}"
            if can_staff(Staffing(staffing.seats), there):
                return task.group, f"a shift with licence {listing(scarce_licences(task, staffing, there))}"
        return task.group, "a shift with enough people"


def scarce_licences(task: Task, staffing: Staffing, people: int) -> list[str]:
    """Those that no team of these people can bring. All of them, if each by itself could be had."""
    pairs = zip(task.licences, staffing.licences, strict=True)
    scarce = [name for name, holders in pairs if not can_staff(staffing._replace(licences=(holders,)), people)]
    return scarce or list(task.licences)
