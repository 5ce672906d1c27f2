"""Shifts, rosters, absences and overtime as the calendars of a Microsoft Project file.

The project's calendar is open whenever anybody works, and each resource's is derived from it. A task's is open when
those on duty could staff it, so that its duration in Project is its working time and its dates hold.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import groupby
from xml.etree.ElementTree import Element

from hangar_planner.files import carried
from hangar_planner.files.carried import Resource
from hangar_planner.files.working_days import ALL_DAY, Days, Hours, Week, usual_week
from hangar_planner.files.writing.project_elements import add, fill
from hangar_planner.files.writing.reports import PlanRows
from hangar_planner.model.holidays import name_of_holiday
from hangar_planner.model.problem import DAY, WEEK, Task
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Slot
from hangar_planner.model.steps import Stretch, united
from hangar_planner.model.wording import clock

_MARGIN = 6 * WEEK
"""Exceptions are written for so long after the plan's end, which leaves room for delays in Project."""
_DAILY = 1


@dataclass(frozen=True)
class Calendar:
    uid: int
    name: str
    week: Week
    hours: dict[date, Hours]
    base: Calendar | None = None

    def inherited(self, day: date) -> Hours:
        """Its hours if it had no exception of its own: an exception of its base goes before its week."""
        if self.base is not None and self.base.hours[day] != self.base.week[day.weekday()]:
            return self.base.hours[day]
        return self.week[day.weekday()]


class Calendars:
    def __init__(self, plan: PlanRows) -> None:
        problem = self._problem = plan.problem
        self._roster = plan.roster
        self._usual = Roster(replace(problem, absences=(), overtime=()))
        first = min([0, *(slot.start for _, slot in plan.rows)])
        self.period = first, max(0, plan.measures.makespan) + _MARGIN
        self.days = Days(problem.settings.start or carried.A_MONDAY, *self.period)
        self.all: list[Calendar] = []
        self._by_hours: dict[tuple[Hours, ...], Calendar] = {}
        self._by_demand: dict[object, Calendar] = {}
        groups = {task.group for task in problem.tasks}
        usual, actual = (
            united(stretch for group in groups for stretch in self.days.duty(roster, group))
            for roster in (self._usual, self._roster)
        )
        self.of_project = self._shared("Hangar", usual, actual)

    def most_on_shift(self, group: str) -> int:
        return int(self._usual.on_duty(group, self.days.first, self.days.last).levels.max())

    def of_resource(self, resource: Resource, name: str) -> Calendar:
        duties = (carried.duty_of(resource, self._problem, roster, self.days) for roster in (self._usual, self._roster))
        usual, actual = map(self.days.hours, duties)
        self.all.append(Calendar(len(self.all) + 1, name, usual_week(usual), actual, self.of_project))
        return self.all[-1]

    def of_task(self, task: Task, slot: Slot) -> Calendar:
        """Work that begins or ends when nobody could do it, as recorded work may, goes round the clock."""
        if task.is_milestone:  # a working lag before it goes by its group
            task = Task(id=task.id, aircraft=task.aircraft, group=task.group, duration=1)
            return self._of_demand(task, 1)
        calendar = self._of_demand(task, slot.crews)
        if slot.start < slot.end and not self.minutes(calendar, slot.start, slot.start + 1):
            return self._round_the_clock()
        if slot.start < slot.end and not self.minutes(calendar, slot.end - 1, slot.end):
            return self._round_the_clock()
        return calendar

    def minutes(self, calendar: Calendar, start: int, end: int) -> int:
        """Its working time between two minutes of the plan."""
        total = 0
        for number in range((start - self.days.first) // DAY, (end - self.days.first) // DAY + 1):
            midnight = self.days.first + number * DAY
            for since, until in calendar.hours[self.days.dates[number]]:
                total += max(0, min(end, midnight + until) - max(start, midnight + since))
        return total

    def checksums(self) -> dict[str, int]:
        """Of the calendars that only tasks have, by name."""
        own = (one for one in self._by_hours.values() if one is not self.of_project)
        return {one.name: carried.checksum(one.hours.values()) for one in own}

    def write(self, parent: Element) -> None:
        holidays = {
            (self.days.start + timedelta(minutes=row.start)).date(): name
            for row in self._problem.absences
            if (name := name_of_holiday(row))
        }
        for calendar in self.all:
            base = calendar.base
            element = add(
                parent,
                "Calendar",
                UID=calendar.uid,
                Name=calendar.name,
                IsBaseCalendar=base is None,
                BaseCalendarUID=-1 if base is None else base.uid,
            )
            week = add(element, "WeekDays")
            for number in range(1, 8):  # from Sunday
                hours = calendar.week[number - 2]
                _add_times(add(week, "WeekDay", DayType=number, DayWorking=bool(hours)), hours)
            _add_exceptions(element, calendar, holidays)

    def _of_demand(self, task: Task, crews: int) -> Calendar:
        demand = needs_of(task, crews), self._roster.staffing(task, crews)
        if demand not in self._by_demand:
            always = Slot(self.days.first, self.days.last, crews)
            task = replace(task, hold_until=None)
            name = f"Task hours {len(self._by_hours)}"  # tasks of any group that has these hours share it
            usual, actual = (roster.staffable(task, always) for roster in (self._usual, self._roster))
            self._by_demand[demand] = self._shared(name, usual, actual)
        return self._by_demand[demand]

    def _round_the_clock(self) -> Calendar:
        if None not in self._by_demand:
            always = [(self.days.first, self.days.last)]
            self._by_demand[None] = self._shared("24 Hours", always, always)
        return self._by_demand[None]

    def _shared(self, name: str, usual: list[Stretch], actual: list[Stretch]) -> Calendar:
        """A base calendar with these hours, which is new only if there is none yet."""
        hours = self.days.hours(actual)
        key = tuple(hours.values())
        if key not in self._by_hours:
            uid = len(self.all) + 1
            name = carried.as_shown(name[:40])  # Project cuts a calendar's name at 51 characters
            if any(one.name == name for one in self._by_hours.values()):
                name = f"{name} ({uid})"
            week = usual_week(self.days.hours(usual))
            if not any(week):  # Project refuses a base calendar without a working weekday
                week = (ALL_DAY,) * 7
            self._by_hours[key] = Calendar(uid, name, week, hours)
            self.all.append(self._by_hours[key])
        return self._by_hours[key]


def _add_exceptions(element: Element, calendar: Calendar, holidays: dict[date, str]) -> None:
    """Days in a row with the same hours are one exception. `holidays` has names for some, by their first days."""

    def own_hours(day: date) -> Hours | None:
        return None if calendar.hours[day] == calendar.inherited(day) else calendar.hours[day]

    runs = [(hours, list(days)) for hours, days in groupby(calendar.hours, own_hours) if hours is not None]
    if not runs:
        return
    exceptions = add(element, "Exceptions")
    for hours, days in runs:
        exception = add(exceptions, "Exception", EnteredByOccurrences=0)
        add(exception, "TimePeriod", FromDate=f"{days[0]}T00:00:00", ToDate=f"{days[-1]}T23:59:00")
        name = "Other hours" if hours else holidays.get(days[0], "Off")
        _add_times(fill(exception, Occurrences=len(days), Name=name, Type=_DAILY, DayWorking=bool(hours)), hours)


def _add_times(element: Element, hours: Hours) -> None:
    if hours:
        times = add(element, "WorkingTimes")
        for start, end in hours:
            add(times, "WorkingTime", FromTime=f"{clock(start)}:00", ToTime=f"{clock(end % DAY)}:00")
