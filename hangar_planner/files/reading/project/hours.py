"""Gives the groups and people their working hours: from Project's calendars, or likely ones if there are none."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime, time, timedelta

from hangar_planner.files.errors import Remark
from hangar_planner.files.reading import unlikely
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.project.records import ProjectPlan, Worker
from hangar_planner.files.reading.project.sheet_shifts import shifts_text
from hangar_planner.files.reading.project.staffing import Staffing
from hangar_planner.files.reading.project.xml_calendars import Calendar
from hangar_planner.files.reading.project.xml_duty import duty_of
from hangar_planner.files.reading.report import Report
from hangar_planner.model.edits import counted_from
from hangar_planner.model.holidays import is_holiday
from hangar_planner.model.problem import DAY, Problem, Settings, Shift
from hangar_planner.model.stand_ins import stand_in_groups
from hangar_planner.model.wording import listing, period

_LEAST_MARGIN = timedelta(days=366)
"""How far past the file's own end holidays are written out, since a plan without overbooking may be longer."""


def hangar_of(
    plan: ProjectPlan, staffing: Staffing, start: datetime | None, likely: list[Shift], options: Options, report: Report
) -> Problem:
    """The groups and people with their hours, and no tasks yet. The `likely` shifts hold where nothing gives any."""
    hangar = Problem(groups=staffing.groups, people=tuple(staffing.people.values()), settings=Settings(start=start))
    if plan.calendar is not None and start is not None:
        if options.shifts:
            report.note(Remark("The Shifts setting is not used, as the file has calendars of its own."))
        return _with_calendars(hangar, plan, plan.calendar, staffing, start, report)
    place = Remark("", "Settings", column="Shifts")
    shifts = [
        unlikely.settled_shift(shift, (since, until), options.twelve_hours, place, report)
        for shift, since, until in options.shifts
    ]
    if not shifts:
        shifts = list(likely)
        message = f"The file has no calendar, so work is taken to be {shifts_text(shifts)}, without holidays."
        report.note(Remark(f"{message} The setting Shifts gives other hours."))
    shifts += [Shift(group=name, start=0, end=0) for name, task in staffing.unlimited.items() if task.is_elapsed]
    return replace(hangar, shifts=tuple(shifts))


def calendars_account(problem: Problem) -> str:
    """What became of a file's calendars."""
    common = [shift for shift in problem.shifts if shift.group is None]
    sentences = [f"Working hours: {shifts_text(common) or 'round the clock'}."]
    stand_ins = stand_in_groups(problem)
    own = [shift.group for shift in problem.shifts if shift.group and shift.group not in stand_ins]
    own += [person.name for person in problem.people if person.pattern]
    if own:
        sentences.append(f"With hours of their own: {listing(dict.fromkeys(own))}.")
    for_all = (row for row in problem.absences if is_holiday(row) or not (row.group or row.person))
    if holidays := dict.fromkeys(period(problem.settings, row.start, row.end) for row in for_all):
        sentences.append(f"Holidays, under Absences: {listing(holidays)}.")
    return " ".join(sentences)


def _with_calendars(
    hangar: Problem, plan: ProjectPlan, usual: Calendar, staffing: Staffing, start: datetime, report: Report
) -> Problem:
    always = Calendar(name="24 Hours", week=(((0, DAY),),) * 7)
    workers = [
        Worker(name=name, calendar=always if task.is_elapsed else task.calendar or usual, crews=staffing.crews[name])
        for name, task in staffing.unlimited.items()
    ]
    workers += [
        Worker(
            name=name,
            calendar=resource.calendar or usual,
            crews=staffing.crews.get(name, 1),
            is_person=resource.uid in staffing.people,
            availability=resource.availability,
        )
        for name, resource in staffing.resource_of.items()
    ]
    midnight = datetime.combine(start, time())
    last = max((start, *(task.finish for task in plan.tasks if task.finish)))
    duty = duty_of(usual, workers, midnight, last + max(_LEAST_MARGIN, last - start))
    report.note_all(duty.notes)
    people = []
    for person in hangar.people:
        pattern, pattern_start = duty.patterns.get(person.name, ((), None))
        people.append(replace(person, pattern=pattern, pattern_start=pattern_start))
    from_midnight = replace(
        hangar,
        people=tuple(people),
        shifts=duty.shifts,
        absences=duty.absences,
        overtime=duty.overtime,
        settings=Settings(start=midnight),
    )
    return counted_from(from_midnight, start)
