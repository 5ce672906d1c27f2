"""The plan as Microsoft Project XML.

Tasks are manually scheduled on a round-the-clock calendar, so that Project keeps their dates. Project insists on the
order of the elements, which is the order of the arguments here.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import chain, count, pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree as xml

from hangar_planner.files.kinds import as_text
from hangar_planner.files.safe_write import replacing
from hangar_planner.files.writing.project_links import Gate, Links
from hangar_planner.files.writing.reports import PlanRows, remarks
from hangar_planner.model.measures import Visit
from hangar_planner.model.pieces import between
from hangar_planner.model.problem import DAY, HOUR, WEEK, Task
from hangar_planner.model.roster import needs_of
from hangar_planner.model.schedule import Piece, Slot

_A_MONDAY = datetime(2024, 1, 1)
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_HOURS, _ELAPSED_MINUTES, _FINISH_TO_START, _WORK = 5, 4, 1, 1
_REMAINING_WORK, _ACTUAL_WORK, _BY_THE_HOUR, _CONTOURED = 1, 2, 1, 8
_MUST_START_ON, _START_NO_EARLIER = 2, 4
_TEXT_FIELDS = {"Step": 188743731, "Phase": 188743734, "Zone": 188743737}  # Project's numbers for Text1 to Text3
_NOT_IN_A_RESOURCE = str.maketrans("[],;", "()  ")
_LONGEST_NAME = 255


class _Resource(NamedTuple):
    """A person may be called as a group is."""

    name: str
    is_person: bool = False


def _fill(element: xml.Element, **children: object) -> xml.Element:
    for tag, value in children.items():
        if value is not None:
            xml.SubElement(element, tag).text = _NOT_XML.sub(" ", str(int(value) if isinstance(value, bool) else value))
    return element


def _add(parent: xml.Element, tag: str, **children: object) -> xml.Element:
    return _fill(xml.SubElement(parent, tag), **children)


def _length(minutes: int) -> str:
    return f"PT{minutes // HOUR}H{minutes % HOUR}M0S"


def _resource_names(wanted: Iterable[str]) -> list[str]:
    """A distinct name for each, without the square brackets and list separators that Project refuses."""
    names, taken = [], set()
    for wish in wanted:
        base = " ".join(_NOT_XML.sub(" ", wish).translate(_NOT_IN_A_RESOURCE).split())[: _LONGEST_NAME - 7] or "Group"
        numbered = chain([base], (f"{base} ({number})" for number in count(2)))
        names.append(next(name for name in numbered if name.casefold() not in taken))
        taken.add(names[-1].casefold())
    return names


def _shares_of(pieces: Iterable[Piece]) -> dict[_Resource, list[Piece]]:
    """The pieces in which each person works, and those of each group in which nobody is named."""
    shares = defaultdict(list)
    for piece in pieces:
        for person in piece.people:
            shares[_Resource(person, is_person=True)].append(piece._replace(crews=1))
        if not piece.people:
            shares[_Resource(piece.group)].append(piece)
    return shares


def _work_in(pieces: Iterable[Piece]) -> int:
    return sum((piece.end - piece.start) * piece.crews for piece in pieces)


def write_project_xml(path: Path, plan: PlanRows) -> None:
    root = _Document(plan, path).root
    xml.indent(root)
    with replacing(path) as draft:
        xml.ElementTree(root).write(draft, encoding="UTF-8", xml_declaration=True)


class _Document:
    def __init__(self, plan: PlanRows, path: Path) -> None:
        self._plan, self._links = plan, Links(plan)
        self.root = self._project(path)
        self._tasks = _add(self.root, "Tasks")
        self._resource_uids = self._add_resources()
        self._assignments = _add(self.root, "Assignments")
        outline = self._outline()
        self._uids = {_key(entry): uid for uid, entry in enumerate(outline, 1) if not isinstance(entry, Visit)}
        for entry in outline:
            if isinstance(entry, Visit):
                self._add_entry(entry.aircraft, entry.start, entry.end, summary=True, Deadline=self._at(entry.due))
            elif isinstance(entry, Gate):
                self._add_links(self._add_entry(entry.name, entry.minute, entry.minute), entry)
            else:
                self._add_task(entry, plan.schedule.slots[entry.id])

    def _at(self, minute: int | None) -> str | None:
        if minute is None:
            return None
        return ((self._plan.problem.settings.start or _A_MONDAY) + timedelta(minutes=minute)).isoformat()

    def _project(self, path: Path) -> xml.Element:
        measures = self._plan.measures
        root = _fill(
            xml.Element("Project", xmlns="http://schemas.microsoft.com/project"),
            SaveVersion=14,
            Name=path.name,
            Title=path.stem,
            Subject=self._plan.revision or None,
            ScheduleFromStart=1,
            StartDate=self._at(min((visit.start for visit in measures.visits), default=0)),
            FinishDate=self._at(measures.makespan),
            CalendarUID=1,
            DefaultStartTime="00:00:00",
            DefaultFinishTime="00:00:00",
            MinutesPerDay=DAY,
            MinutesPerWeek=WEEK,
        )
        fields = _add(root, "ExtendedAttributes")
        for number, (title, field_id) in enumerate(_TEXT_FIELDS.items(), 1):
            _add(fields, "ExtendedAttribute", FieldID=field_id, FieldName=f"Text{number}", Alias=title)
        week = _add(_add(_add(root, "Calendars"), "Calendar", UID=1, Name="24 Hours", IsBaseCalendar=1), "WeekDays")
        for day in range(1, 8):
            times = _add(_add(week, "WeekDay", DayType=day, DayWorking=1), "WorkingTimes")
            _add(times, "WorkingTime", FromTime="00:00:00", ToTime="00:00:00")
        return root

    def _add_resources(self) -> dict[_Resource, int]:
        """Each person, and each group of alike crews. A group of people is one only for work that names nobody."""
        problem = self._plan.problem
        assigned: dict[_Resource, object] = {}
        for task, slot in self._plan.rows:
            assigned |= _shares_of(slot.pieces or (Piece(group, 0, 0) for group, _ in needs_of(task, slot.crews)))
        crews = {group.name: group.crews for group in problem.groups}
        crews |= {group: len(members) for group, members in problem.members.items()}
        listed = [_Resource(group) for group in crews if group not in problem.members or _Resource(group) in assigned]
        listed += [_Resource(person.name, is_person=True) for person in problem.people]
        uids = {resource: uid for uid, resource in enumerate(dict.fromkeys((*listed, *assigned)), 1)}
        resources = _add(self.root, "Resources")
        for (resource, uid), name in zip(uids.items(), _resource_names(one.name for one in uids), strict=True):
            person = problem.person_by_name.get(resource.name) if resource.is_person else None
            notes = [] if name == resource.name else [f"Named {resource.name} in Hangar Planner"]
            if person and person.licences:
                notes.append(f"Licences: {'; '.join(person.licences)}")
            _add(
                resources,
                "Resource",
                UID=uid,
                ID=uid,
                Name=name,
                Type=_WORK,
                Group="; ".join(person.groups)[:_LONGEST_NAME] if person else None,
                MaxUnits=1 if resource.is_person else crews.get(resource.name, 1),
                Notes=". ".join(notes) or None,
            )
        return uids

    def _outline(self) -> list[Visit | Gate | Task]:
        """Each aircraft, followed by its tasks and gates in order of time."""
        timed: list[tuple[int, Gate | Task]] = [(gate.minute, gate) for gate in self._links.gates]
        timed += [(slot.start, task) for task, slot in self._plan.rows]
        under: dict[str, list[Visit | Gate | Task]] = {visit.aircraft: [visit] for visit in self._plan.measures.visits}
        for _, entry in sorted(timed, key=lambda pair: pair[0]):
            under[entry.aircraft].append(entry)
        return list(chain.from_iterable(under.values()))

    def _add_entry(self, name: str, start: int, end: int, *, summary: bool = False, **more: object) -> xml.Element:
        uid = len(self._tasks) + 1
        return _add(
            self._tasks,
            "Task",
            UID=uid,
            ID=uid,
            Name=name[:_LONGEST_NAME],
            Active=1,
            Manual=1,
            Type=1,
            OutlineLevel=1 if summary else 2,
            Start=self._at(start),
            Finish=self._at(end),
            Duration=_length(end - start),
            ManualStart=self._at(start),
            ManualFinish=self._at(end),
            ManualDuration=_length(end - start),
            DurationFormat=_HOURS,
            Milestone=start == end and not summary,
            Summary=summary,
            **more,
        )

    def _add_task(self, task: Task, slot: Slot) -> None:
        element = self._add_entry(f"{task.id} {task.description}".strip(), slot.start, slot.end)
        if task.is_recorded:
            length, share = slot.end - slot.start, self._share_done(task, slot)
            _fill(
                element,
                PercentComplete=int(100 * share),
                ActualStart=self._at(task.actual_start),
                ActualFinish=self._at(task.actual_end),
                ActualDuration=_length(int(length * share)),
                RemainingDuration=_length(length - int(length * share)),
            )
        elif task.pinned_start is not None:
            _fill(element, ConstraintType=_MUST_START_ON, ConstraintDate=self._at(task.pinned_start))
        elif task.not_before is not None:
            _fill(element, ConstraintType=_START_NO_EARLIER, ConstraintDate=self._at(task.not_before))
        _fill(element, Notes=remarks(task, task.group) or None)
        self._add_links(element, task.id)
        for title, value in (("Step", task.step), ("Phase", task.phase), ("Zone", task.zone)):
            if value is not None:
                _add(element, "ExtendedAttribute", FieldID=_TEXT_FIELDS[title], Value=as_text(value)[:_LONGEST_NAME])
        if slot.pieces:
            for resource, pieces in _shares_of(slot.pieces).items():
                self._assign_pieces(task, resource, pieces)
        elif not task.is_milestone:
            for group, crews in needs_of(task, slot.crews):
                work = task.minutes(slot.crews) * crews
                done = self._share_done(task, slot)
                self._add_assignment(task, _Resource(group), Slot(slot.start, slot.end, crews), work, done)

    def _share_done(self, task: Task, slot: Slot) -> Fraction:
        """Of the time from its start to its end. Project takes a task at 100% as finished, whatever else it says."""
        now = self._plan.problem.settings.now
        if task.actual_end is not None:
            return Fraction(1)
        if not task.is_recorded or now is None or now <= slot.start or slot.end <= slot.start:
            return Fraction(0)
        return min(Fraction(now - slot.start, slot.end - slot.start), Fraction(99, 100))

    def _add_links(self, element: xml.Element, later: str | Gate) -> None:
        for earlier, wait in self._links.before[later].items():
            _add(
                element,
                "PredecessorLink",
                PredecessorUID=self._uids[earlier],
                Type=_FINISH_TO_START,
                LinkLag=wait * 10,  # in tenths of a minute
                LagFormat=_ELAPSED_MINUTES,
            )

    def _assign_pieces(self, task: Task, resource: _Resource, pieces: list[Piece]) -> None:
        """Project holds a split as the assignment's work over time, with none between the pieces."""
        start, end = pieces[0].start, max(piece.end for piece in pieces)
        now = self._plan.problem.settings.now
        done_until = start
        if task.actual_end is not None:
            done_until = end
        elif task.is_recorded and now is not None:
            done_until = min(max(start, now), end)
        work = _work_in(pieces)
        done = Fraction(_work_in(between(pieces, start, done_until)), work or 1)
        span = Slot(start, end, max(piece.crews for piece in pieces))
        element = self._add_assignment(task, resource, span, work, done)
        if len(pieces) == 1:
            return
        _fill(element, WorkContour=_CONTOURED)
        edges = sorted({done_until, *(edge for piece in pieces for edge in (piece.start, piece.end))})
        for first, last in pairwise(edges):
            _add(
                element,
                "TimephasedData",
                Type=_ACTUAL_WORK if last <= done_until else _REMAINING_WORK,
                UID=len(self._assignments),
                Start=self._at(first),
                Finish=self._at(last),
                Unit=_BY_THE_HOUR,
                Value=_length(_work_in(between(pieces, first, last))),
            )

    def _add_assignment(self, task: Task, resource: _Resource, span: Slot, work: int, done: Fraction) -> xml.Element:
        """`span` has the resource's own first start, last end and most crews. `done` is a share of the work."""
        worked = int(work * done)
        uids = {
            "UID": len(self._assignments) + 1,
            "TaskUID": self._uids[task.id],
            "ResourceUID": self._resource_uids[resource],
        }
        element = _add(self._assignments, "Assignment", **uids)
        if done or span.start == task.actual_start:
            _fill(
                element,
                PercentWorkComplete=int(100 * done),
                ActualFinish=self._at(span.end) if done == 1 else None,  # or Project shows a finished task at 99%
                ActualStart=self._at(span.start),
                ActualWork=_length(worked),
            )
        return _fill(
            element,
            Finish=self._at(span.end),
            RemainingWork=_length(work - worked),
            Start=self._at(span.start),
            Units=span.crews,
            Work=_length(work),
        )


def _key(entry: Gate | Task) -> str | Gate:
    return entry.id if isinstance(entry, Task) else entry
