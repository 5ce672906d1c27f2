"""Brings in what was changed in Project about the tasks of our own export, and the tasks that were added there."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain, count
from math import ceil
from typing import Any

from hangar_planner.files import carried, columns, kinds, limits
from hangar_planner.files.carried import Resource
from hangar_planner.files.errors import BadValue
from hangar_planner.files.reading.project.records import Constraint
from hangar_planner.files.reading.project.xml_calendars import Calendar
from hangar_planner.files.reading.project.xml_own_resources import OwnResources
from hangar_planner.files.reading.project.xml_own_rows import OwnFile, OwnRow
from hangar_planner.files.reading.tasks import task_faults
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Task
from hangar_planner.model.progress import NO_TIME_LEFT, man_hours_of
from hangar_planner.model.roster import needs_of
from hangar_planner.model.schedule import Slot
from hangar_planner.model.stand_ins import UNASSIGNED

_NOTHING_SHOWN = carried.Shown(duration=0, remaining=0, percent=0, work=0, assigned=0, implied_links=0, note=0)
_SHAPES_A_SLOT = (
    *("group", "duration", "man_hours", "crews", "also_needs", "or_groups", "licences", "pinned_people"),
    *("actual_start", "actual_end", "remaining"),
)


@dataclass
class Edited:
    """A task as the file has it. Its slot `was` as exported, and `stands` if nothing has changed that shapes it."""

    task: Task
    was: Slot | None
    crews: int
    group: str | None = None
    people: tuple[str, ...] = ()
    start: int | None = None
    stands: bool = False


class TaskEdits:
    def __init__(self, file: OwnFile, resources: OwnResources) -> None:
        self._file = file
        self._resources = resources
        self._ids: set[str] = set()
        self._last_group = next((group.name for group in resources.problem.groups), "")

    def of(self, row: OwnRow) -> Edited:
        """Its links are still those that it was exported with. Rows are asked for in order."""
        record = row.record or carried.TaskRecord(Task(id="", aircraft="", group="", duration=0), None, _NOTHING_SHOWN)
        exported = record.task
        was = record.slot
        edited = Edited(self._with_fields(row, exported), was, exported.crews if was is None else was.crews)
        if was is not None and edited.task.group == exported.group:
            edited.group = was.group
        has_new_resources = self._take_assignments(row, record, edited)
        self._take_length(row, record, edited, has_new_resources=has_new_resources)
        if not edited.task.group:
            edited.task = replace(edited.task, group=self._group_for(row, edited.task))
        self._last_group = edited.task.group
        task = self._with_constraint(row, exported, self._with_progress(row, record.shown, edited.task))
        if task != exported:
            for column, message in task_faults(vars(task), self._resources.problem.settings):
                self._file.fault(row, column, message)
        edited.task = task
        edited.start = self._file.minute(row.shown.start)
        if task.actual_start != exported.actual_start and task.is_recorded:
            edited.start = task.actual_start
        if task.minutes(1) > limits.MINUTES:
            self._file.fault(row, "Work", f"It is longer than {limits.YEARS} years, the longest that can be planned.")
        if abs(edited.start or 0) > 2 * limits.MINUTES:
            self._file.fault(row, "Start", f"It is more than {2 * limits.YEARS} years from the plan's start.")
        is_alike = all(getattr(task, name) == getattr(exported, name) for name in _SHAPES_A_SLOT)
        edited.stands = was is not None and was.start == edited.start and is_alike and not has_new_resources
        return edited

    def _with_fields(self, row: OwnRow, exported: Task) -> Task:
        """With its name, its aircraft, and the custom fields that no longer show what was exported."""
        shown = carried.shown_texts(exported)
        values: dict[str, Any] = {"aircraft": row.aircraft}
        for column in carried.SHOWN_COLUMNS:
            text = row.texts.get(column.name, "")
            if text == shown.get(column.name, ""):
                continue
            try:
                if text:
                    values[column.field] = column.kind.read(text, kinds.Notation())
                elif column.field in columns.TASKS.defaults:
                    values[column.field] = columns.TASKS.defaults[column.field]
            except BadValue as error:
                self._file.fault(row, column.name, str(error))
        if "man_hours" in values:
            values["duration"] = row.shown.duration or 0 if values["man_hours"] is None else None
        if not exported.description or row.shown.name != carried.name_of(exported):
            values["description"] = carried.description_in(row.shown.name, values.get("id", exported.id), exported.id)
        wish = values.get("id", exported.id) or f"P{row.uid}"
        names = chain([wish], (f"{wish} ({number})" for number in count(2)))
        values["id"] = next(name for name in names if name not in self._ids)
        self._ids.add(values["id"])
        return replace(exported, **values)

    def _take_assignments(self, row: OwnRow, record: carried.TaskRecord, edited: Edited) -> bool:
        """Says whether they have changed."""
        by_uid = self._resources.by_uid
        assigned = [one for one in row.shown.assignments if one.resource in by_uid]
        if carried.assignments_checksum((one.resource, one.units) for one in assigned) == record.shown.assigned:
            return False
        if not assigned:
            if row.record is not None:
                self._file.note("A task whose resources were all taken off keeps its group", row.title)
            return False
        if any(one.units.denominator != 1 for one in assigned):
            self._file.note("Units count in whole crews here, and were rounded up", row.title)
        task = edited.task
        units = {by_uid[one.resource]: max(1, ceil(one.units)) for one in assigned}
        before = dict(needs_of(task.done_by(edited.group), edited.crews))
        needs = self._needs(units, before, edited.was)
        also = dict(task.also_needs)
        choices = (edited.group, *task.group_choices, *(group for group in needs if group not in also), *needs)
        group = next(group for group in choices if group in needs)
        beside = min(also.get(group, 0), needs[group] - 1)
        edited.crews = needs[group] - beside
        edited.group = group if group in task.group_choices else None
        edited.people = tuple(resource.name for resource in units if resource.is_person)
        task = replace(task, also_needs=tuple((name, n) for name, n in (needs | {group: beside}).items() if n))
        if edited.crews not in task.crew_choices:
            task = replace(task, crews=edited.crews, max_crews=None)
        edited.task = task if edited.group else replace(task, group=group)
        return True

    def _needs(self, units: dict[Resource, int], before: dict[str, int], was: Slot | None) -> dict[str, int]:
        """The crews of each group. Where people took turns, their number does not tell the size of the crew."""
        pieces = was.pieces if was else ()
        worked_for = {person: piece.group for piece in pieces for person in piece.people}
        needs: Counter[str] = Counter()
        for resource, amount in units.items():
            person = self._resources.problem.person_by_name.get(resource.name) if resource.is_person else None
            groups = person.groups if person and person.groups else (resource.name,)
            likely = (worked_for.get(resource.name), *before, *groups)
            needs[next(group for group in likely if group in groups)] += 1 if person else amount
        for group, amount in before.items():
            if group in needs and len(people_of(piece for piece in pieces if piece.group == group)) > amount:
                needs[group] = amount
        return dict(needs)

    def _take_length(self, row: OwnRow, record: carried.TaskRecord, edited: Edited, *, has_new_resources: bool) -> None:
        """Project was shown any gaps as part of the duration, so it is the difference that counts."""
        task = edited.task
        shown = row.shown
        if (shown.actual_finish and row.record) or task.man_hours != record.task.man_hours:
            return
        longer = self._longer_by(row, record)
        more_work = 0 if shown.work is None or row.record is None else shown.work - record.shown.work
        as_done = task.done_by(edited.group)
        minutes = as_done.minutes(edited.was.crews if edited.was else edited.crews) + longer
        if minutes <= 0:
            minutes = max(0, record.shown.duration + longer)
        if as_done.duration is None and (longer or (more_work and has_new_resources)):
            task = replace(task, man_hours=man_hours_of(minutes, edited.crews))
        elif as_done.duration is None and more_work:
            task = replace(task, man_hours=man_hours_of(max(0, as_done.minutes(1) + more_work), crews=1))
        elif longer and minutes and dict(task.or_groups).get(as_done.group):
            times = dict(task.or_groups) | {as_done.group: minutes}
            task = replace(task, or_groups=tuple(times.items()))
        elif longer:
            task = replace(task, duration=minutes)
        elif more_work and not has_new_resources:
            self._file.note("A task with a fixed duration keeps it, although its work was changed", row.title)
        edited.task = task

    def _longer_by(self, row: OwnRow, record: carried.TaskRecord) -> int:
        """By its duration, or else by a finish that was moved alone."""
        shown = row.shown
        was = record.slot
        if shown.duration is not None and shown.duration != record.shown.duration:
            if shown.is_elapsed:
                self._file.note("An elapsed duration counts as working time here", row.title)
            return shown.duration - record.shown.duration
        if was is None or shown.start is None or shown.finish is None:
            return 0
        if self._file.minute(shown.start) != was.start or self._file.minute(shown.finish) == was.end:
            return 0
        calendar = shown.calendar or self._file.plan.calendar or Calendar()
        return calendar.minutes_between(shown.start, shown.finish) - record.shown.duration

    def _group_for(self, row: OwnRow, task: Task) -> str:
        if task.is_milestone and self._last_group:
            return self._last_group
        self._file.note(f"New tasks without a resource were given to the group {UNASSIGNED}", row.title)
        return self._resources.unassigned()

    def _with_progress(self, row: OwnRow, was: carried.Shown, task: Task) -> Task:
        shown = row.shown
        minute = self._file.minute
        started = shown.actual_start or (shown.start if shown.percent_complete or shown.actual_finish else None)
        ended = shown.actual_finish or (shown.finish if shown.percent_complete == 100 else None)
        if (minute(started), minute(ended)) != (task.actual_start, task.actual_end):
            task = replace(task, actual_start=minute(started), actual_end=minute(ended))
            if started is None or ended is not None:
                task = replace(task, **NO_TIME_LEFT)
        if started is None or ended is not None:
            return task
        duration = shown.duration or 0
        if shown.remaining is not None and shown.remaining != was.remaining:
            left = shown.remaining
        elif shown.percent_complete != was.percent:
            left = ceil(duration * (100 - shown.percent_complete) / 100)
        elif duration != was.duration:
            left = max(0, was.remaining + duration - was.duration)
        else:
            return task
        if self._file.plan.status_date is None and self._file.record.problem.settings.now is None:
            self._file.note("Without a status date, started work goes on for its whole duration", row.title)
            return task
        return replace(task, **NO_TIME_LEFT | {"remaining": left})

    def _with_constraint(self, row: OwnRow, exported: Task, task: Task) -> Task:
        kind = row.shown.constraint
        minute = self._file.minute(row.shown.constraint_date)
        if row.shown.deadline is not None:
            self._file.note("Only aircraft have a due date here, so a task's deadline was left out", row.title)
        was = carried.shown_constraint(exported)
        if (kind.value, minute) == was or (was is None and kind is Constraint.AS_SOON_AS_POSSIBLE):
            return task
        if was is not None and was[0] == carried.MUST_START_ON:
            task = replace(task, pinned_start=None)
        elif was is not None:
            task = replace(task, not_before=None)
        if kind is Constraint.MUST_START_ON:
            return replace(task, pinned_start=minute)
        if kind is Constraint.START_NO_EARLIER_THAN:
            return replace(task, not_before=minute)
        self._file.note_constraint(row)
        return task
