"""The plan as Microsoft Project XML. Tasks are manually scheduled, so that Project keeps their dates.

`files.carried` says how the rest of the problem travels with it.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import Any
from xml.etree import ElementTree as xml

from hangar_planner.files import carried
from hangar_planner.files.collector import collector_paused
from hangar_planner.files.safe_write import replacing
from hangar_planner.files.sources.project_xml import NAMESPACE, TEXT_FIELD_IDS
from hangar_planner.files.working_days import minutes_in
from hangar_planner.files.writing.project_calendars import Calendars
from hangar_planner.files.writing.project_elements import add, fill, length, moment
from hangar_planner.files.writing.project_links import Gate, Links
from hangar_planner.files.writing.project_resources import Resources, shares_in
from hangar_planner.files.writing.reports import PlanRows, remarks
from hangar_planner.model.problem import DAY, HOUR, Aircraft, Task
from hangar_planner.model.schedule import Slot
from hangar_planner.model.wording import clock

_MINUTES, _HOURS, _ELAPSED = 3, 5, 1
"""Project's formats for a length of time. That for elapsed time is one higher."""
_FIXED_DURATION = 1
_FIELD_NUMBERS = {
    **{column.name: number for number, column in enumerate(carried.SHOWN_COLUMNS, 1)},
    **dict(zip(carried.RECORD_FIELDS, count(len(TEXT_FIELD_IDS) - len(carried.RECORD_FIELDS) + 1))),
}


@collector_paused()
def write_project_xml(path: Path, plan: PlanRows) -> None:
    root = _Document(plan, path).root
    xml.indent(root)
    with replacing(path) as draft:
        xml.ElementTree(root).write(draft, encoding="UTF-8", xml_declaration=True)


class _Document:
    def __init__(self, plan: PlanRows, path: Path) -> None:
        problem = plan.problem
        slots = plan.schedule.slots
        self._plan = plan
        self._links = Links(plan)
        self._calendars = Calendars(plan)
        self._as_done = {task.id: task for task in problem.tasks} | {task.id: task for task, _ in plan.rows}
        self._shares = {name: shares_in(task, slots.get(name)) for name, task in self._as_done.items()}
        self._resources = Resources(plan, self._calendars, (one for own in self._shares.values() for one in own))
        self._uids: dict[str | Gate, int] = dict(zip([*problem.task_by_id, *self._links.gates], count(1)))
        self._fields_used: set[str] = set()
        self._tasks = xml.Element("Tasks")

        first = min((slot.start for _, slot in plan.rows), default=0)
        whole = self._add_row(0, path.stem, (first, plan.measures.makespan), level=0)
        self._add_outline()
        record = carried.PlanRecord(
            problem=problem,
            bays=plan.schedule.bays,
            tasks=len(problem.tasks),
            outlined=tuple(dict.fromkeys(task.aircraft for task in problem.tasks)),
            resources=self._resources.shown,
            period=self._calendars.period,
            task_calendars=self._calendars.checksums(),
        )
        fill(whole, Notes=record.as_note())
        self.root = self._project(path, first)
        self.root.extend([self._tasks, self._resources.element, self._resources.assignments])

    def _at(self, minute: int | None) -> str | None:
        return moment(self._plan.problem.settings, minute)

    def _project(self, path: Path, first: int) -> xml.Element:
        week = self._calendars.of_project.week
        longest_day = max(week, key=minutes_in)
        root = fill(
            xml.Element("Project", xmlns=NAMESPACE),
            SaveVersion=14,
            Name=path.name,
            Title=path.stem,
            Subject=self._plan.revision or None,
            ScheduleFromStart=1,
            StartDate=self._at(first),
            FinishDate=self._at(self._plan.measures.makespan),
            CalendarUID=self._calendars.of_project.uid,
            DefaultStartTime=f"{clock(longest_day[0][0])}:00",
            DefaultFinishTime=f"{clock(longest_day[-1][1] % DAY)}:00",
            MinutesPerDay=minutes_in(longest_day),
            MinutesPerWeek=sum(map(minutes_in, week)),
            StatusDate=self._at(self._plan.problem.settings.now),
        )
        fields = add(root, "ExtendedAttributes")
        for title, number in _FIELD_NUMBERS.items():
            if title in self._fields_used:
                field_id = TEXT_FIELD_IDS[number - 1]
                add(fields, "ExtendedAttribute", FieldID=field_id, FieldName=f"Text{number}", Alias=title)
        self._calendars.write(add(root, "Calendars"))
        return root

    def _add_outline(self) -> None:
        """Each aircraft, followed by its tasks and gates in order of time, and then any tasks without a place."""
        plan = self._plan
        timed: list[tuple[int, Gate | Task]] = [(gate.minute, gate) for gate in self._links.gates]
        timed += [(slot.start, plan.problem.task_by_id[task.id]) for task, slot in plan.rows]
        rows = [row for _, row in sorted(timed, key=lambda pair: pair[0])]
        rows += [task for task in plan.problem.tasks if task.id not in plan.schedule.slots]
        stays = {visit.aircraft: (visit.start, visit.end) for visit in plan.measures.visits}
        under: dict[str, list[Gate | Task]] = {name: [] for name in stays}
        for row in rows:
            under.setdefault(row.aircraft, []).append(row)
        for uid, name in enumerate(under, len(self._uids) + 1):
            self._add_aircraft(uid, plan.problem.aircraft_by_name[name], stays.get(name))
            for row in under[name]:
                if isinstance(row, Task):
                    self._add_task(row, plan.schedule.slots.get(row.id))
                else:
                    gate = self._add_row(self._uids[row], row.name, (row.minute, row.minute))
                    self._finish_row(gate, {"gate": True}, row)

    def _add_row(
        self,
        uid: int,
        name: str,
        span: tuple[int, int] | None,
        *,
        level: int = 2,
        duration: int | None = None,
        work: int | None = None,
    ) -> xml.Element:
        """Without a `duration` it has the working time of the project's calendar."""
        start, end = map(self._at, span or (None, None))
        if duration is None:
            duration = self._calendars.minutes(self._calendars.of_project, *(span or (0, 0)))
        return add(
            self._tasks,
            "Task",
            UID=uid,
            ID=len(self._tasks),
            Name=carried.as_shown(name),
            Active=1,
            Manual=level > 0,
            Type=_FIXED_DURATION,
            OutlineLevel=level,
            Start=start,
            Finish=end,
            Duration=length(duration),
            ManualStart=start,
            ManualFinish=end,
            ManualDuration=length(duration),
            DurationFormat=_HOURS,
            Work=None if work is None else length(work),
            Milestone=level == 2 and not duration,
            Summary=level < 2,
        )

    def _add_aircraft(self, uid: int, aircraft: Aircraft, stay: tuple[int, int] | None) -> None:
        element = self._add_row(uid, aircraft.name, stay, level=1)
        if aircraft.arrival is not None:
            fill(element, ConstraintType=carried.START_NO_EARLIER, ConstraintDate=self._at(aircraft.arrival))
        fill(element, Deadline=self._at(aircraft.due))
        self._finish_row(element, {"aircraft": aircraft.name})

    def _add_task(self, task: Task, slot: Slot | None) -> None:
        uid = self._uids[task.id]
        shares = self._shares[task.id]
        as_done = self._as_done[task.id]
        calendar = self._calendars.of_task(as_done, slot or Slot(0, 0, task.crews))
        duration = task.minutes(task.crews)
        worked = 0
        if slot is not None:
            duration = self._calendars.minutes(calendar, slot.start, slot.end)
            worked = self._calendars.minutes(calendar, slot.start, self._done_until(task, slot))
        done = Fraction(1)
        if task.actual_end is None:  # Project takes a task at 100% as finished, whatever else it says
            done = min(Fraction(worked, duration or 1), Fraction(99, 100))
        note = carried.NOT_XML.sub(" ", remarks(self._plan.problem, as_done, as_done.group))
        shown = carried.Shown(
            duration=duration,
            remaining=duration - int(duration * done),
            percent=int(100 * done),
            work=sum(share.work for share in shares),
            assigned=carried.assignments_checksum((self._resources.uids[one.resource], one.units) for one in shares),
            implied_links=self._links.implied[task.id],
            note=carried.checksum(note.split()),
        )
        span = slot and (slot.start, slot.end)
        element = self._add_row(uid, carried.name_of(task), span, duration=duration, work=shown.work)
        if task.is_recorded:
            fill(
                element,
                PercentComplete=shown.percent,
                ActualStart=self._at(task.actual_start),
                ActualFinish=self._at(task.actual_end),
                ActualDuration=length(duration - shown.remaining),
            )
        constraint, minute = carried.shown_constraint(task) or (None, None)
        has_own_calendar = calendar is not self._calendars.of_project or len(shares) > 1
        fill(
            element,
            RemainingDuration=length(shown.remaining),
            ConstraintType=constraint,
            CalendarUID=calendar.uid if has_own_calendar else None,
            ConstraintDate=self._at(minute),
        )
        record = carried.TaskRecord(task, slot, shown).as_json()
        self._finish_row(element, record, task.id, carried.shown_texts(task), note)
        for share in shares:
            self._resources.assign(uid, as_done, slot, share, done)

    def _done_until(self, task: Task, slot: Slot) -> int:
        now = self._plan.problem.settings.now
        if not task.is_recorded or now is None:
            return slot.start
        return min(max(now, slot.start), slot.end)

    def _finish_row(
        self,
        element: xml.Element,
        record: dict[str, Any],
        later: str | Gate | None = None,
        texts: dict[str, str] | None = None,
        note: str = "",
    ) -> None:
        """Adds its note, the links to `later`, and its custom fields with the record."""
        record_fields, rest = carried.packed(record)
        fill(element, Notes=f"{note}\n{rest}".strip() or None)
        if later is not None:
            for tie in self._links.before.get(later, ()):
                unit = _MINUTES if tie.lag % HOUR else _HOURS
                add(
                    element,
                    "PredecessorLink",
                    PredecessorUID=self._uids[tie.earlier],
                    Type=carried.LINK_TYPES.index(tie.type),
                    LinkLag=tie.lag * 10,  # in tenths of a minute
                    LagFormat=unit + _ELAPSED if tie.lag and not tie.working else unit,
                )
        for title, text in ((texts or {}) | record_fields).items():
            self._fields_used.add(title)
            add(element, "ExtendedAttribute", FieldID=TEXT_FIELD_IDS[_FIELD_NUMBERS[title] - 1], Value=text)
