"""Brings in what was changed in Project about the resources and calendars of our own export."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.files import carried
from hangar_planner.files.carried import Resource, ShownResource
from hangar_planner.files.reading.project.records import ProjectResource
from hangar_planner.files.reading.project.xml_calendars import Calendar
from hangar_planner.files.reading.project.xml_duty import changes, shifts_in
from hangar_planner.files.reading.project.xml_own_rows import OwnFile
from hangar_planner.files.working_days import Days
from hangar_planner.model.attendance import shifts_of, takes_away
from hangar_planner.model.edits import without_people
from hangar_planner.model.problem import Absence, Group, Overtime, Person
from hangar_planner.model.roster import Roster
from hangar_planner.model.stand_ins import UNASSIGNED
from hangar_planner.model.steps import Stretch, united, without


class OwnResources:
    """`problem` is the exported one with these changes, and `by_uid` has the resources that do work."""

    def __init__(self, file: OwnFile) -> None:
        self._file = file
        self.problem = file.record.problem
        self._days = Days(file.start, *file.record.period)
        self._usual = file.plan.calendar or Calendar()
        self.by_uid: dict[str, Resource] = {}
        exported = {str(uid): one for uid, one in enumerate(file.record.resources, 1)}
        calendars = {}
        for shown in file.plan.resources:
            if shown.kind != "work":
                file.note("Material and cost resources are not planned, and were left out", shown.name)
                continue
            was = exported.pop(shown.uid, None)
            resource = self.by_uid[shown.uid] = self._added(shown) if was is None else self._changed(shown, was)
            calendars[resource] = shown.calendar or self._usual
            if shown.availability:
                file.note("Availability periods were left out; enter them under Absences", shown.name)
        self.removed_people = {one.resource.name for one in exported.values() if one.resource.is_person}
        self.problem = without_people(self.problem, self.removed_people)
        self._take_exceptions(calendars)
        self.has_new_hours = self.problem != file.record.problem
        for calendar in file.calendars.values():
            written = file.record.task_calendars.get(calendar.name)
            if written is not None and written != carried.checksum(map(calendar.hours_on, self._days.dates)):
                message = "Hours come from the resources' calendars, so a change in one for tasks has no effect"
                file.note(message, calendar.name)

    def unassigned(self) -> str:
        """The group for new work that has no resource. It gets a crew for each such task."""
        if all(group.name != UNASSIGNED for group in self.problem.groups):
            self._set_group(UNASSIGNED, 0)
            self._set_week(UNASSIGNED, self._usual)
        crews = next(group.crews for group in self.problem.groups if group.name == UNASSIGNED)
        self._set_group(UNASSIGNED, crews + 1)
        return UNASSIGNED

    def _added(self, shown: ProjectResource) -> Resource:
        """A person, if its Group is one of people."""
        groups = tuple(name.strip() for name in shown.group.split(";") if name.strip() in self.problem.members)
        if groups:
            if shown.name not in self.problem.person_by_name:
                people = (*self.problem.people, Person(name=shown.name, groups=groups))
                self.problem = replace(self.problem, people=people)
        elif shown.name not in self.problem.members:
            self._set_group(shown.name, max(1, int(shown.max_units or 1)))
            self._set_week(shown.name, shown.calendar or self._usual)
        return Resource(shown.name, is_person=bool(groups))

    def _changed(self, shown: ProjectResource, was: ShownResource) -> Resource:
        name = was.resource.name
        if shown.name != was.name:
            self._file.note("A resource that was renamed in Project keeps its name here", name)
        if was.resource.is_person or name in self.problem.members:
            return was.resource
        calendar = shown.calendar or self._usual
        has_new_week = carried.checksum(calendar.week) != was.week
        crews = was.units if shown.max_units is None else int(shown.max_units) or bool(shown.max_units)
        if crews != was.units or has_new_week:
            if len({row.crews for row in shifts_of(self.problem.shifts, name)}) > 1:
                self._file.note("Changed in Project, these now have their Max Units on every shift", name)
            self._set_group(name, int(crews))
            if has_new_week or any(row.crews is not None for row in shifts_of(self.problem.shifts, name)):
                self._set_week(name, calendar)
        return was.resource

    def _set_group(self, name: str, crews: int) -> None:
        groups = {group.name: group for group in self.problem.groups}
        groups[name] = replace(groups.get(name, Group(name=name)), crews=crews)
        self.problem = replace(self.problem, groups=tuple(groups.values()))

    def _set_week(self, group: str, calendar: Calendar) -> None:
        others = (row for row in self.problem.shifts if row.group != group)
        self.problem = replace(self.problem, shifts=(*others, *shifts_in(calendar.week, group)))

    def _take_exceptions(self, calendars: dict[Resource, Calendar]) -> None:
        """Wherever a calendar differs from the hours that the problem gives, the calendar holds."""
        differences = self._differences(calendars)
        if not differences:
            return
        for resource, (_, extra) in differences.items():
            self._cut_absences(resource, extra)
            message = (
                f"Calendars that were changed in Project became absences and overtime, up to {self._days.dates[-1]}"
            )
            self._file.note(message, resource.name)
        absences = list(self.problem.absences)
        overtime = list(self.problem.overtime)
        for resource, (away, extra) in self._differences(calendars).items():
            person, group = (resource.name, None) if resource.is_person else (None, resource.name)
            absences += [Absence(start=start, end=end, group=group, person=person) for start, end in away]
            overtime += [Overtime(start=start, end=end, group=group, person=person) for start, end in extra]
        self.problem = replace(self.problem, absences=tuple(absences), overtime=tuple(overtime))

    def _differences(self, calendars: dict[Resource, Calendar]) -> dict[Resource, tuple[list[Stretch], list[Stretch]]]:
        """For each resource whose calendar differs: when it has less duty than the problem gives it, and when more."""
        days = self._days
        roster = Roster(self.problem)
        found = {}
        for resource, calendar in calendars.items():
            expected = days.hours(carried.duty_of(resource, self.problem, roster, days))
            if any(calendar.hours_on(day) != hours for day, hours in expected.items()):
                at = days.midnight
                usual = united((at(day) + a, at(day) + b) for day, hours in expected.items() for a, b in hours)
                found[resource] = changes(usual, calendar.stretches(days), days)
        return found

    def _cut_absences(self, resource: Resource, extra: list[Stretch]) -> None:
        """Overtime would not undo an absence, so time that is worked again is taken out of it."""
        person = self.problem.person_by_name.get(resource.name) if resource.is_person else None
        absences = []
        for row in self.problem.absences:
            applies = takes_away(row, person) if person else row.person is None and row.group in (None, resource.name)
            left = without([(row.start, row.end)], extra if applies else ())
            absences += [replace(row, start=start, end=end) for start, end in left]
        self.problem = replace(self.problem, absences=tuple(absences))
