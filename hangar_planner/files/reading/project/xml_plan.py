"""Reads Project XML into the records of a plan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction

from hangar_planner.files import carried, limits
from hangar_planner.files.collector import collector_paused
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.reading.project import xml_remarks
from hangar_planner.files.reading.project.records import (
    Assignment,
    Availability,
    Constraint,
    Period,
    ProjectLink,
    ProjectPlan,
    ProjectResource,
    ProjectTask,
    ResourceKind,
)
from hangar_planner.files.reading.project.xml_calendars import Calendar, read_calendars
from hangar_planner.files.reading.project.xml_earlier import as_we_meant_it
from hangar_planner.files.reading.project.xml_values import Values, rows_of
from hangar_planner.files.sources.project_xml import TEXT_FIELD_IDS, ProjectXml
from hangar_planner.model.problem import DAY, HOUR

_ELAPSED_FORMATS = (4, 6, 8, 10, 12, 20)
_PERCENT_FORMATS = (19, 20)
_ESTIMATED = 32
"""Added to a format, it marks the length as an estimate."""
_FIXED_DURATION, _FINISH_TO_START = 1, 1
_KINDS: tuple[ResourceKind, ...] = ("material", "work", "cost")
_WORK_OVER_TIME = ("1", "2")  # remaining and actual
_SINCE_EVER, _FOR_EVER = datetime(1984, 1, 2), datetime(2049, 12, 31)
"""Project writes the first and last dates that it knows where a period has no limit."""
_MINUTE = timedelta(minutes=1)


@collector_paused()
def read_xml(book: ProjectXml) -> ProjectPlan:
    """Raises FileError with every value that cannot be read."""
    return as_we_meant_it(book, XmlReader(book).plan)


class XmlReader:
    """Beside the `plan`, it has the `calendars` and each task's element in `rows`, both by their unique ids."""

    def __init__(self, book: ProjectXml, *, is_own_export: bool = False) -> None:
        """The notes, custom fields and splits of our own export are left to its records."""
        self._is_own_export = is_own_export
        faults: list[Remark] = []
        project = Values(book.project, "The project", faults)
        self.calendars = read_calendars(rows_of(book, "Calendar", faults), project)
        bases = (row.text("UID") for row in rows_of(book, "Calendar", faults) if row.flag("IsBaseCalendar"))
        uid = project.text("CalendarUID")
        self._calendar = self.calendars.get(uid if uid in self.calendars else next(bases, ""))
        self._fields = {str(number): (f"Text{place}", "Text") for place, number in enumerate(TEXT_FIELD_IDS, 1)}
        for row in rows_of(book, "ExtendedAttribute", faults):
            if title := row.text("Alias") or row.text("FieldName"):
                self._fields[row.text("FieldID")] = title, row.text("FieldName")

        all_tasks = rows_of(book, "Task", faults)
        if all("ID" in row.entry for row in all_tasks):
            all_tasks.sort(key=lambda row: row.whole("ID"))
        self.rows = _by_uid([row for row in all_tasks if not _is_blank(row)])
        resource_rows = _by_uid([row for row in rows_of(book, "Resource", faults) if not _is_no_resource(row)])
        self._resources = {uid: self._resource(uid, row) for uid, row in resource_rows.items()}
        self._assignments: dict[str, list[Values]] = defaultdict(list)
        for row in rows_of(book, "Assignment", faults):
            if task := self.rows.get(row.text("TaskUID")):
                row.place = f"An assignment of {task.place[0].lower()}{task.place[1:]}"
                self._assignments[row.text("TaskUID")].append(row)

        self.plan = ProjectPlan(
            name=project.text("Title") or book.name.rsplit(".", 1)[0],
            tasks=tuple(self._task(uid, row) for uid, row in self.rows.items()),
            resources=tuple(self._resources.values()),
            calendar=self._calendar,
            start=project.moment("StartDate"),
            status_date=project.moment("StatusDate"),
            minutes_per_day=project.whole("MinutesPerDay", most=DAY) or 8 * HOUR,
            notes=(
                *xml_remarks.on_project(project, blank_rows=len(all_tasks) - len(self.rows)),
                *xml_remarks.on_tasks(self.rows, self._assignments, resource_rows),
                *xml_remarks.on_resources(resource_rows.values(), is_own_export=is_own_export),
            ),
        )
        if faults:
            raise FileError(dict.fromkeys(faults))

    def texts_of(self, row: Values) -> dict[str, str]:
        """A task's custom fields by their titles, as they are written."""
        values = ((one.text("FieldID"), one.text("Value")) for one in row.each("ExtendedAttribute"))
        return {self._fields.get(number, (f"Field {number}",))[0]: text for number, text in values if text}

    def _resource(self, uid: str, row: Values) -> ProjectResource:
        periods = [
            _availability(one, one.number("AvailableUnits", most=limits.CREWS) or Fraction(0))
            for one in row.each("AvailabilityPeriods", "AvailabilityPeriod")
        ]
        units = row.number("MaxUnits", most=limits.CREWS)
        periods = periods or [_availability(row, Fraction(1) if units is None else units)]
        is_constant = len(periods) == 1 and periods[0][:2] == (None, None)
        calendar = self.calendars.get(row.text("CalendarUID"))
        return ProjectResource(
            uid=uid,
            name=row.text("Name") or f"Resource {row.text('ID') or uid}",
            kind="cost" if row.flag("IsCostResource") else _KINDS[row.whole("Type", 1, most=2)],
            max_units=max(period[2] for period in periods) if units is None and not is_constant else units,
            group=row.text("Group"),
            calendar=None if calendar == self._calendar else calendar,
            availability=() if is_constant else tuple(periods),
        )

    def _task(self, uid: str, row: Values) -> ProjectTask:
        written_as = row.whole("DurationFormat")
        duration = row.minutes("Duration")
        task = ProjectTask(
            uid=uid,
            id=row.text("ID") or uid,
            name=row.text("Name"),
            level=row.whole("OutlineLevel", 0 if uid == "0" else row.text("OutlineNumber").count(".") + 1),
            is_active=row.flag("Active", default=True),
            is_milestone=row.flag("Milestone"),
            is_manual=row.flag("Manual"),
            is_fixed_duration=row.whole("Type") == _FIXED_DURATION,
            duration=row.minutes("ManualDuration") if duration is None else duration,
            is_elapsed=written_as % _ESTIMATED in _ELAPSED_FORMATS,
            is_estimated=row.flag("Estimated"),
            work=row.work(),
            start=row.moment("Start") or row.moment("ManualStart"),
            finish=row.moment("Finish") or row.moment("ManualFinish"),
            constraint=Constraint(row.whole("ConstraintType", most=len(Constraint) - 1)),
            constraint_date=row.moment("ConstraintDate"),
            deadline=row.moment("Deadline"),
            actual_start=row.moment("ActualStart"),
            actual_finish=row.moment("ActualFinish"),
            percent_complete=row.number("PercentComplete", most=100) or Fraction(0),
            remaining=row.minutes("RemainingDuration"),
            splits=() if self._is_own_export else self._splits(uid, row),
            calendar=self.calendars.get(row.text("CalendarUID")),
            links=tuple(_link(one) for one in row.each("PredecessorLink") if one.text("PredecessorUID") in self.rows),
            assignments=tuple(self._assigned(uid)),
            fields=() if self._is_own_export else tuple(self._own_fields(row)),
        )
        return _as_awaited(task) if row.flag("ExternalTask") else task

    def _assigned(self, uid: str) -> Iterator[Assignment]:
        for row in self._assignments.get(uid, ()):
            if resource := self._resources.get(row.text("ResourceUID")):
                units = row.number("Units", most=limits.CREWS if resource.kind == "work" else 10**12)
                yield Assignment(resource=resource.uid, units=Fraction(1) if units is None else units, work=row.work())

    def _own_fields(self, row: Values) -> Iterator[tuple[str, object]]:
        if row.text("WBS") not in ("", row.text("OutlineNumber")):
            yield "WBS", row.text("WBS")
        if note := carried.without_record(row.text("Notes")):
            yield "Notes", note
        for one in row.each("ExtendedAttribute"):
            title, kind = self._fields.get(one.text("FieldID"), (f"Field {one.text('FieldID')}", ""))
            if one.text("Value") and title not in carried.RECORD_FIELDS:
                yield title, _field_value(one, kind)

    def _splits(self, uid: str, row: Values) -> tuple[Period, ...]:
        """Project has a split as working time in which every assignment is given no work."""
        if not any("TimephasedData" in one.entry for one in self._assignments.get(uid, ())):
            return ()
        busy: list[Period] = []
        idle: list[Period] = []
        for assignment in self._assignments[uid]:
            blocks = [one for one in assignment.each("TimephasedData") if one.text("Type") in _WORK_OVER_TIME]
            for block in blocks or [assignment]:
                start = block.moment("Start")
                end = block.moment("Finish")
                work = block.work("Value" if blocks else "Work")
                if start and end and work is not None:
                    (busy if work else idle).append((start, end))
        if not idle or not busy:
            return ()
        calendar = self.calendars.get(row.text("CalendarUID")) or self._calendar or Calendar()
        parts = [min(busy)]
        for start, end in sorted(busy):
            stop = parts[-1][1]
            if stop < start and any(calendar.minutes_between(max(a, stop), min(b, start)) for a, b in idle):
                parts.append((start, end))
            else:
                parts[-1] = parts[-1][0], max(end, stop)
        return tuple(_trimmed(part, calendar) for part in parts) if len(parts) > 1 else ()


def _by_uid(rows: list[Values]) -> dict[str, Values]:
    found: dict[str, Values] = {}
    for row in rows:
        uid = row.text("UID")
        if not uid:
            row.fault("UID", "It has no unique id.")
        elif found.setdefault(uid, row) is not row:
            row.fault("UID", f"{found[uid].place} has the same unique id, {uid}.")
    return found


def _is_blank(row: Values) -> bool:
    return row.flag("IsNull")


def _is_no_resource(row: Values) -> bool:
    """Every file has a nameless resource 0."""
    return _is_blank(row) or (row.text("UID") == "0" and row.text("Name") in ("", "Unassigned"))


def _availability(period: Values, units: Fraction) -> Availability:
    since, until = period.moment("AvailableFrom"), period.moment("AvailableTo")
    if since is not None and since < _SINCE_EVER:
        since = None
    if until is None or until >= _FOR_EVER:
        return since, None, units
    is_days_end = (until.hour, until.minute) == (23, 59)
    return since, until + _MINUTE if is_days_end else until, units


def _link(entry: Values) -> ProjectLink:
    written_as = entry.whole("LagFormat") % _ESTIMATED
    lag = entry.number("LinkLag", -10 * limits.MINUTES, 10 * limits.MINUTES) or 0
    is_percent = written_as in _PERCENT_FORMATS
    return ProjectLink(
        earlier=entry.text("PredecessorUID"),
        type=carried.LINK_TYPES[entry.whole("Type", _FINISH_TO_START, most=3)],
        lag=0 if is_percent or not lag else round(lag / 10),  # it counts in tenths of a minute
        is_elapsed=written_as in _ELAPSED_FORMATS,
        percent=Fraction(lag) if is_percent and lag else None,
    )


def _field_value(entry: Values, kind: str) -> object:
    """By the name that Project has for the field, such as Flag3. Whatever is not of that kind stays text."""
    value = Values(entry.entry, entry.place, [])
    if kind.startswith("Flag"):
        return "yes" if value.flag("Value") else "no"
    if kind.startswith("Number") and (number := value.number("Value", -(10**12))) is not None:
        return int(number) if number.denominator == 1 else float(number)
    if kind.startswith("Duration") and (minutes := value.minutes("Value")) is not None:
        return f"{minutes} min"
    if kind.startswith(("Date", "Start", "Finish")) and (moment := value.moment("Value")):
        return moment
    return value.text("Value")


def _trimmed(part: Period, calendar: Calendar) -> Period:
    """From its first working minute to its last."""
    working = calendar.working_between(*part)
    return (part[0] + working[0][0] * _MINUTE, part[0] + working[-1][1] * _MINUTE) if working else part


def _as_awaited(task: ProjectTask) -> ProjectTask:
    """A task of another project is no work here, but a moment that others wait for."""
    milestone = ProjectTask(uid=task.uid, id=task.id, name=task.name, level=task.level, duration=0, is_milestone=True)
    if task.finish is None:
        return milestone
    held = replace(milestone, constraint=Constraint.START_NO_EARLIER_THAN, constraint_date=task.finish)
    return replace(held, start=task.finish, finish=task.finish)
