"""The plan as Microsoft Project XML.

Tasks are manually scheduled on a round-the-clock calendar, so that Project keeps their dates. Project insists on the
order of the elements, which is the order of the arguments here.
"""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree as xml

from hangar_planner.files.safe_write import replacing
from hangar_planner.files.writing.reports import PlanRows, remarks
from hangar_planner.model.problem import DAY, HOUR, WEEK
from hangar_planner.model.roster import needs_of

_A_MONDAY = datetime(2024, 1, 1)
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HOURS, _ELAPSED_MINUTES, _FINISH_TO_START, _WORK = 5, 4, 1, 1


def _fill(element: xml.Element, **children: object) -> xml.Element:
    for tag, value in children.items():
        if value is not None:
            xml.SubElement(element, tag).text = _NOT_XML.sub(" ", str(int(value) if isinstance(value, bool) else value))
    return element


def _add(parent: xml.Element, tag: str, **children: object) -> xml.Element:
    return _fill(xml.SubElement(parent, tag), **children)


def _length(minutes: int) -> str:
    return f"PT{minutes // HOUR}H{minutes % HOUR}M0S"


def write_project_xml(path: Path, plan: PlanRows) -> None:
    problem, visits = plan.problem, plan.measures.visits

    def at(minute: int | None) -> str | None:
        return (
            None if minute is None else ((problem.settings.start or _A_MONDAY) + timedelta(minutes=minute)).isoformat()
        )

    root = _fill(
        xml.Element("Project", xmlns="http://schemas.microsoft.com/project"),
        SaveVersion=14,
        Name=path.name,
        Title=path.stem,
        ScheduleFromStart=1,
        StartDate=at(min((visit.start for visit in visits), default=0)),
        FinishDate=at(plan.measures.makespan),
        CalendarUID=1,
        DefaultStartTime="00:00:00",
        DefaultFinishTime="00:00:00",
        MinutesPerDay=DAY,
        MinutesPerWeek=WEEK,
    )
    week = _add(_add(_add(root, "Calendars"), "Calendar", UID=1, Name="24 Hours", IsBaseCalendar=1), "WeekDays")
    for day in range(1, 8):
        times = _add(_add(week, "WeekDay", DayType=day, DayWorking=1), "WorkingTimes")
        _add(times, "WorkingTime", FromTime="00:00:00", ToTime="00:00:00")
    tasks, resources, assignments = (_add(root, tag) for tag in ("Tasks", "Resources", "Assignments"))
    group_ids = {group.name: uid for uid, group in enumerate(problem.groups, 1)}
    for group in problem.groups:
        uid = group_ids[group.name]
        _add(resources, "Resource", UID=uid, ID=uid, Name=group.name, Type=_WORK, MaxUnits=group.crews)

    def add_task(uid: int, name: str, level: int, start: int, end: int, **more: object) -> xml.Element:
        return _add(
            tasks,
            "Task",
            UID=uid,
            ID=uid,
            Name=name[:255],
            Active=1,
            Manual=1,
            Type=1,
            OutlineLevel=level,
            Start=at(start),
            Finish=at(end),
            Duration=_length(end - start),
            ManualStart=at(start),
            ManualFinish=at(end),
            ManualDuration=_length(end - start),
            DurationFormat=_HOURS,
            Milestone=start == end and level > 1,
            Summary=level == 1,
            **more,
        )

    place = {visit.aircraft: k for k, visit in enumerate(visits)}
    rows = sorted(plan.rows, key=lambda row: place[row[0].aircraft])
    uids = {task.id: k + place[task.aircraft] + 2 for k, (task, _) in enumerate(rows)}
    current = None
    for task, slot in rows:
        uid = uids[task.id]
        if task.aircraft != current:
            current, visit = task.aircraft, visits[place[task.aircraft]]
            add_task(uid - 1, current, 1, visit.start, visit.end, Deadline=at(visit.due))
        element = add_task(
            uid,
            f"{task.id} {task.description}".strip(),
            2,
            slot.start,
            slot.end,
            PercentComplete=100 if task.actual_end is not None else None,
            ActualStart=at(task.actual_start),
            ActualFinish=at(task.actual_end),
            Notes=remarks(task, task.group) or None,
        )
        for other in (other for other in task.after if other in uids):
            lag = problem.task_by_id[other].wait_after * 10  # in tenths of a minute
            _add(
                element,
                "PredecessorLink",
                PredecessorUID=uids[other],
                Type=_FINISH_TO_START,
                LinkLag=lag,
                LagFormat=_ELAPSED_MINUTES,
            )
        for name, crews in needs_of(task, slot.crews) if not task.is_milestone else ():
            _add(
                assignments,
                "Assignment",
                UID=len(assignments) + 1,
                TaskUID=uid,
                ResourceUID=group_ids[name],
                Finish=at(slot.end),
                Start=at(slot.start),
                Units=crews,
                Work=_length(task.minutes(slot.crews) * crews),
            )
    xml.indent(root)
    with replacing(path) as draft:
        xml.ElementTree(root).write(draft, encoding="UTF-8", xml_declaration=True)
