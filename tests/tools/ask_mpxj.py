"""MPXJ's view of Project XML files, in a process of its own since it starts a Java machine.

python -m tests.tools.ask_mpxj FOLDER

It adds a synthetic built.xml to the folder. Then it writes what it reads in each NAME.xml there to NAME.json, and saves
that file again as NAME.resaved.
"""

import json
import sys
from datetime import date, datetime, timedelta
from pathlib import Path

import jpype
import mpxj  # noqa: F401  (puts its jars on the class path)

jpype.startJVM("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Djava.awt.headless=true")
org, java = jpype.JPackage("org").mpxj, jpype.JPackage("java")
Unit, Day = org.TimeUnit, java.time.DayOfWeek
SAMPLE_DAYS = 420


def at(text):
    return java.time.LocalDateTime.parse(text)


def on(text):
    return java.time.LocalDate.parse(text)


def add_hours(hours, *times):
    for start, end in times:
        hours.add(org.LocalTimeRange(java.time.LocalTime.of(start, 0), java.time.LocalTime.of(end, 0)))


def recurring(calendar, kind, *hours, **values):
    rule = org.RecurringData()
    rule.setRecurrenceType(getattr(org.RecurrenceType, kind))
    rule.setStartDate(on("2027-03-03"))
    rule.setFinishDate(on("2028-03-30"))
    rule.setUseEndDate(True)
    for name, value in values.items():
        if name == "Weekdays":
            for day in value:
                rule.setWeeklyDay(day, True)
        else:
            getattr(rule, f"set{name}")(java.lang.Integer(value) if type(value) is int else value)
    add_hours(calendar.addCalendarException(rule), *hours)


def built_calendars(project):
    usual = project.addDefaultBaseCalendar()
    project.setDefaultCalendar(usual)
    usual.addCalendarException(on("2027-03-26"), on("2027-03-29"))
    add_hours(usual.addCalendarException(on("2027-03-06")), (7, 13))
    summer = usual.addWorkWeek()
    summer.setDateRange(org.LocalDateRange(on("2027-07-01"), on("2027-07-31")))
    for number, day in enumerate(Day.values()):  # MPXJ takes a day that is left at its default as a day off
        summer.setWorkingDay(day, number < 4)
        add_hours(summer.addCalendarHours(day), *[(6, 15)] * (number < 4))

    nights = project.addCalendar()
    nights.setName("Nights")
    for number, day in enumerate(Day.values()):
        nights.setWorkingDay(day, number < 6)
        add_hours(nights.addCalendarHours(day), *[(0, 6)] * (0 < number < 6), *[(22, 0)] * (number < 5))

    for name, kind, values in (
        ("Every third day", "DAILY", {"Frequency": 3}),
        ("Every other week", "WEEKLY", {"Frequency": 2, "Weekdays": (Day.MONDAY, Day.THURSDAY)}),
        ("The 2nd", "MONTHLY", {"Frequency": 2, "DayNumber": 2}),
        ("The 31st", "MONTHLY", {"Frequency": 1, "DayNumber": 31}),
        ("Last Friday", "MONTHLY", {"Frequency": 3, "Relative": True, "DayNumber": 5, "DayOfWeek": Day.FRIDAY}),
        ("Christmas Eve", "YEARLY", {"DayNumber": 24, "MonthNumber": 12}),
        ("In May", "YEARLY", {"Relative": True, "DayNumber": 2, "DayOfWeek": Day.MONDAY, "MonthNumber": 5}),
    ):
        calendar = project.addDefaultBaseCalendar()
        calendar.setName(name)
        recurring(calendar, kind, *[(9, 11)] * (kind == "MONTHLY"), **values)
    return nights


def built():
    project = org.ProjectFile()
    project.getProjectProperties().setStartDate(at("2027-03-01T08:00"))
    project.getProjectProperties().setStatusDate(at("2027-03-02T12:00"))
    nights = built_calendars(project)
    resources = []
    for name, units in (("Airframe", 300), ("Inspector", 100), ("Night crew", 200)):
        resource = project.addResource()
        resource.setName(name)
        resource.getAvailability().add(org.Availability(at("1984-01-01T00:00"), at("2049-12-31T23:59"), float(units)))
        resource.addCalendar().setParent(nights if name == "Night crew" else project.getDefaultCalendar())
        resources.append(resource)
    resources[1].getCalendar().addCalendarException(on("2027-03-10"), on("2027-03-12"))

    lags = [(0, "DAYS"), (2, "DAYS"), (-90, "MINUTES"), (1, "ELAPSED_DAYS"), (50, "PERCENT"), (1.5, "ELAPSED_HOURS")]
    lags += [(1, "WEEKS"), (25, "ELAPSED_PERCENT")]
    lengths = [(1, "DAYS"), (6, "HOURS"), (2, "ELAPSED_DAYS"), (45, "MINUTES"), (0, "DAYS"), (0.5, "WEEKS")]
    aircraft = project.addTask()
    aircraft.setName("SYN-01")
    aircraft.setDeadline(at("2027-04-02T17:00"))
    earlier = None
    for number in range(9):
        task = aircraft.addTask()
        task.setName(f"Card {number}")
        amount, unit = lengths[number % len(lengths)]
        task.setDuration(org.Duration.getInstance(float(amount), getattr(Unit, unit)))
        task.setStart(at("2027-03-01T08:00").plusWeeks(number))
        task.setFinish(project.getDefaultCalendar().getDate(task.getStart(), task.getDuration()))
        task.setConstraintType(org.ConstraintType.values()[number % 8])
        if number % 8 > 1:
            task.setConstraintDate(task.getStart())
        if number < 2:
            task.setActualStart(task.getStart())
            task.setActualFinish(None if number else task.getFinish())
            task.setPercentageComplete(java.lang.Double(50 if number else 100))
            task.setRemainingDuration(org.Duration.getInstance(3.0 * number, Unit.HOURS))
        assignment = task.addResourceAssignment(resources[number % 3])
        assignment.setUnits(java.lang.Double(50 * (1 + number % 4)))
        assignment.setWork(org.Duration.getInstance(number + 0.5, Unit.HOURS))
        if earlier is not None:
            amount, unit = lags[number - 1]
            link = org.Relation.Builder().predecessorTask(earlier).type(org.RelationType.values()[number % 4])
            task.addPredecessor(link.lag(org.Duration.getInstance(float(amount), getattr(Unit, unit))))
        earlier = task
    return project


def values_in(project):
    properties = project.getProjectProperties()

    def moment(value):
        return value and datetime.fromisoformat(str(value)).isoformat()

    def is_elapsed(length):
        return length is not None and "ELAPSED" in str(length.getUnits().name())

    def minutes(length):
        unit = Unit.ELAPSED_MINUTES if is_elapsed(length) else Unit.MINUTES
        return None if length is None else round(length.convertUnits(unit, properties).getDuration())

    def link(relation):
        lag = relation.getLag()
        is_percent = "PERCENT" in str(lag.getUnits().name())
        size = lag.getDuration() if is_percent else minutes(lag)
        kind = f"{'elapsed' if is_elapsed(lag) else 'working'}{' %' * is_percent}" if size else ""
        return [str(relation.getPredecessorTask().getUniqueID()), str(relation.getType()), size, kind]

    def task_values(task):
        assigned = [one for one in task.getResourceAssignments() if one.getResource() is not None]
        calendar = task.getEffectiveCalendar()
        worked = (
            task.getStart() and task.getFinish() and calendar.getWork(task.getStart(), task.getFinish(), Unit.MINUTES)
        )
        return {
            "name": str(task.getName() or ""),
            "level": int(task.getOutlineLevel()),
            "start": moment(task.getStart()),
            "finish": moment(task.getFinish()),
            "duration": minutes(task.getDuration()),
            "is_elapsed": is_elapsed(task.getDuration()),
            "working time": minutes(worked),
            "work": minutes(task.getWork()) or 0,
            "constraint": task.getConstraintType().getValue() if task.getConstraintType() else 0,
            "constraint_date": moment(task.getConstraintDate()),
            "deadline": moment(task.getDeadline()),
            "actual_start": moment(task.getActualStart()),
            "actual_finish": moment(task.getActualFinish()),
            "percent_complete": float(task.getPercentageComplete() or 0),
            "remaining": minutes(task.getRemainingDuration()),
            "links": sorted(map(link, task.getPredecessors())),
            "assignments": sorted(
                [str(one.getResource().getName()), float(one.getUnits()) / 100, minutes(one.getWork())]
                for one in assigned
            ),
        }

    def hours(calendar):
        first = date.fromisoformat(str(properties.getStartDate().toLocalDate()))
        days = (str(first + timedelta(days=number)) for number in range(SAMPLE_DAYS if is_built else 30))
        return {day: [edges(one) for one in calendar.getHours(on(day))] for day in days}

    def edges(times):
        return [times.getStart().toSecondOfDay() // 60, times.getEnd().toSecondOfDay() // 60 or 1440]

    is_built = project.getCalendarByName("Nights") is not None
    resources = [one for one in project.getResources() if one.getName()]
    return {
        "status_date": moment(properties.getStatusDate()),
        "tasks": {str(task.getUniqueID()): task_values(task) for task in project.getTasks() if not task.getNull()},
        "calendars": {str(one.getUniqueID()): hours(one) for one in project.getCalendars()},
        "resources": {str(one.getName()): str(one.getCalendarUniqueID()) for one in resources},
    }


def main(folder):
    org.mspdi.MSPDIWriter().write(built(), str(folder / "built.xml"))
    for path in sorted(folder.glob("*.xml")):
        project = org.mspdi.MSPDIReader().read(str(path))
        path.with_suffix(".json").write_text(json.dumps(values_in(project)), encoding="ascii")
        org.mspdi.MSPDIWriter().write(project, str(path.with_suffix(".resaved")))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
