"""Groups and people as the resources of a Microsoft Project file, and their work as its assignments."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain, count, pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from hangar_planner.files import carried
from hangar_planner.files.carried import LONGEST_TEXT, Resource, ShownResource
from hangar_planner.files.writing.project_calendars import Calendars
from hangar_planner.files.writing.project_elements import add, fill, length, moment
from hangar_planner.files.writing.reports import PlanRows
from hangar_planner.model.pieces import between
from hangar_planner.model.problem import Task
from hangar_planner.model.roster import needs_of
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.model.steps import Stretch

_WORK = 1
_REMAINING_WORK, _ACTUAL_WORK, _BY_THE_HOUR, _CONTOURED = 1, 2, 1, 8
_NOT_IN_A_NAME = str.maketrans("[],;", "()  ")


class Share(NamedTuple):
    """One resource's part in a task. `pieces` is empty where only the shifts break the work."""

    resource: Resource
    units: int
    work: int
    pieces: list[Piece]


def shares_in(task: Task, slot: Slot | None) -> list[Share]:
    """One for each person, and for each group in which nobody is named."""
    if slot is None or not slot.pieces:
        crews = task.crews if slot is None else slot.crews
        needs = () if task.is_milestone else needs_of(task, crews)
        return [Share(Resource(group), units, task.minutes(crews) * units, []) for group, units in needs]
    found = defaultdict(list)
    for piece in slot.pieces:
        for person in piece.people:
            found[Resource(person, is_person=True)].append(piece._replace(crews=1))
        if not piece.people:
            found[Resource(piece.group)].append(piece)
    return [Share(one, max(piece.crews for piece in own), _work_in(own), own) for one, own in found.items()]


def _work_in(pieces: Iterable[Piece]) -> int:
    return sum((piece.end - piece.start) * piece.crews for piece in pieces)


def _distinct_names(wanted: Iterable[str]) -> list[str]:
    """Without the square brackets and list separators that Project refuses."""
    names = []
    taken = set()
    for wish in wanted:
        base = carried.as_shown(wish.translate(_NOT_IN_A_NAME)[: LONGEST_TEXT - 7]) or "Group"
        numbered = chain([base], (f"{base} ({number})" for number in count(2)))
        names.append(next(name for name in numbered if name.casefold() not in taken))
        taken.add(names[-1].casefold())
    return names


class Resources:
    """Each person, and each group of alike crews. A group of people is one only for work that names nobody."""

    def __init__(self, plan: PlanRows, calendars: Calendars, shares: Iterable[Share]) -> None:
        problem = self._problem = plan.problem
        assigned = dict.fromkeys(share.resource for share in shares)
        groups = (Resource(group.name) for group in problem.groups)
        listed = [group for group in groups if group.name not in problem.members or group in assigned]
        listed += [Resource(person.name, is_person=True) for person in problem.people]
        self.uids = {resource: uid for uid, resource in enumerate(dict.fromkeys((*listed, *assigned)), 1)}
        self.element = Element("Resources")
        self.assignments = Element("Assignments")
        names = _distinct_names(resource.name for resource in self.uids)
        self.shown = tuple(self._add(*named, calendars) for named in zip(self.uids, names, strict=True))

    def _add(self, resource: Resource, name: str, calendars: Calendars) -> ShownResource:
        person = self._problem.person_by_name.get(resource.name) if resource.is_person else None
        notes = [] if name == resource.name else [f"Named {resource.name} in Hangar Planner"]
        if person and person.licences:
            notes.append(f"Licences: {'; '.join(person.licences)}")
        if resource.is_person:
            units = 1
        else:
            units = len(self._problem.members.get(resource.name, ())) or calendars.most_on_shift(resource.name)
        calendar = calendars.of_resource(resource, name)
        add(
            self.element,
            "Resource",
            UID=self.uids[resource],
            ID=self.uids[resource],
            Name=name,
            Type=_WORK,
            Group="; ".join(person.groups)[:LONGEST_TEXT] if person else None,
            MaxUnits=units,
            CalendarUID=calendar.uid,
            Notes=". ".join(notes) or None,
        )
        return ShownResource(resource, name, units, carried.checksum(calendar.week))

    def assign(self, uid: int, task: Task, slot: Slot | None, share: Share, done: Fraction) -> None:
        """`done` is how much of the whole task is. Project holds a split as work over time, with none in the gaps."""
        pieces = share.pieces
        if not pieces:
            self._add_assignment(uid, task, share, slot and (slot.start, slot.end), done)
            return
        start, end = pieces[0].start, max(piece.end for piece in pieces)
        settings = self._problem.settings
        done_until = start
        if task.actual_end is not None:
            done_until = end
        elif task.is_recorded and settings.now is not None:
            done_until = min(max(start, settings.now), end)
        done = Fraction(_work_in(between(pieces, start, done_until)), share.work or 1)
        element = self._add_assignment(uid, task, share, (start, end), done)
        if len(pieces) == 1:
            return
        fill(element, WorkContour=_CONTOURED)
        edges = sorted({done_until, *(edge for piece in pieces for edge in (piece.start, piece.end))})
        for first, last in pairwise(edges):
            add(
                element,
                "TimephasedData",
                Type=_ACTUAL_WORK if last <= done_until else _REMAINING_WORK,
                UID=len(self.assignments),
                Start=moment(settings, first),
                Finish=moment(settings, last),
                Unit=_BY_THE_HOUR,
                Value=length(_work_in(between(pieces, first, last))),
            )

    def _add_assignment(self, uid: int, task: Task, share: Share, span: Stretch | None, done: Fraction) -> Element:
        """`span` is the resource's own first start and last end. `done` is a share of its work."""
        settings = self._problem.settings
        start, end = span or (None, None)
        worked = int(share.work * done)
        element = add(
            self.assignments,
            "Assignment",
            UID=len(self.assignments) + 1,
            TaskUID=uid,
            ResourceUID=self.uids[share.resource],
        )
        if span and (done or start == task.actual_start):
            fill(
                element,
                PercentWorkComplete=int(100 * done),
                ActualFinish=moment(settings, end) if done == 1 else None,  # or Project shows a finished task at 99%
                ActualStart=moment(settings, start),
                ActualWork=length(worked),
            )
        return fill(
            element,
            Finish=moment(settings, end),
            RemainingWork=length(share.work - worked),
            Start=moment(settings, start),
            Units=share.units,
            Work=length(share.work),
        )
