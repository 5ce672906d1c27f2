"""What an export to Microsoft Project carries beside Project's own fields, so that it opens here as the same plan.

Each row has a record, as JSON in custom fields, of what it was here and of what Project was shown. Where the file still
shows that, the record holds. Where it shows something else, somebody has edited it, and the file holds.
The rest of the problem is a record in the note of the project's summary task.
"""

from __future__ import annotations

import json
import re
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from fractions import Fraction
from typing import Any, NamedTuple

from hangar_planner.files import columns, kinds
from hangar_planner.files.project_values import part_in, part_out, row_in, row_out, tag, typed, untag
from hangar_planner.files.working_days import Days
from hangar_planner.model.problem import Link, LinkType, Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.model.steps import Stretch

A_MONDAY = datetime(2024, 1, 1)
"""Where a plan without dates begins."""
LONGEST_TEXT = 255
NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
MUST_START_ON, START_NO_EARLIER = 2, 4
LINK_TYPES: tuple[LinkType, ...] = ("FF", "FS", "SF", "SS")
"""In the order of Project's numbers for them."""

SHOWN_COLUMNS = tuple(
    columns.TASKS[name]
    for name in (
        *("Step", "Phase", "Zone", "Requires", "Task", "Group", "Man-hours", "Max crews", "Wait after (min)"),
        *("Can pause", "Can split", "Or group", "Licence", "Independent of", "Can hand over", "Pinned people"),
        "Found in",
    )
)
"""The custom fields from Text1 on, which a planner may edit in Project."""
RECORD_FIELDS = tuple(f"Hangar Planner {number}" for number in range(1, 9))
"""The last custom fields up to Text30. What does not fit into them ends the task's note."""
VERSION = 1

_REST_MARK = "Hangar Planner, continued:"
_PLAN_MARK = "Hangar Planner needs the rest of this note to open the file as the same plan. Please leave it as it is."
_LINE = 200
_PARTS = (
    *("aircraft", "groups", "shifts", "absences", "overtime", "zones", "bays", "moves", "settings"),
    *("people", "shift_codes", "roster"),
)
_NOTATION = kinds.Notation()


class Resource(NamedTuple):
    """A person may be called as a group is."""

    name: str
    is_person: bool = False


class Shown(NamedTuple):
    """What Project was shown of a task, in minutes, where that does not follow from the task itself."""

    duration: int
    remaining: int
    percent: int
    work: int
    assigned: int
    """Its `assignments_checksum`."""
    implied_links: int
    """From how many rows it has a link only because of its step or phase."""
    note: int
    """The `checksum` of the words in its note."""


class ShownResource(NamedTuple):
    resource: Resource
    name: str
    units: int
    week: int
    """The `checksum` of its calendar's week."""


@dataclass(frozen=True)
class TaskRecord:
    task: Task
    slot: Slot | None
    shown: Shown

    def as_json(self) -> dict[str, Any]:
        """A description that the row's name holds whole is left to that."""
        task = row_out(replace(self.task, extra=(), row=None, links=()))
        if description_in(name_of(self.task), self.task.id) == self.task.description:
            task.pop("description", None)
        entry: dict[str, Any] = {"task": task, "shown": self.shown}
        if self.task.links:
            entry["links"] = [(link.earlier, link.type, link.lag, link.working) for link in self.task.links]
        if self.slot is not None:
            entry["slot"] = [*self.slot, self.slot.group, self.slot.pieces]
        return entry

    @classmethod
    def of(cls, entry: dict[str, Any]) -> TaskRecord:
        task: Task = row_in(Task, entry["task"])
        if "links" in entry:
            links = typed(entry["links"], tuple[tuple[str, str, int, bool], ...])
            task = replace(task, links=tuple(Link(*link) for link in links))
        slot = None
        if "slot" in entry:
            *plain, group, pieces = entry["slot"]
            pieces = typed(pieces, tuple[tuple[str, int, int, int, tuple[str, ...]], ...]) if pieces else ()
            slot = Slot(*map(int, plain)).with_details(group=typed(group, str | None), pieces=map(Piece._make, pieces))
        return cls(task, slot, Shown(*map(int, entry["shown"])))


@dataclass(frozen=True)
class PlanRecord:
    problem: Problem
    """Its tasks are not part of the record, and nor are the user's own columns and sheets."""
    bays: Mapping[str, str]
    tasks: int
    """How many there were. They had the unique ids from 1, in their order here."""
    outlined: tuple[str, ...]
    """The aircraft that have a summary task."""
    resources: tuple[ShownResource, ...]
    """By their unique ids, from 1."""
    period: tuple[int, int]
    """The minutes between which the calendars were written out."""
    task_calendars: Mapping[str, int]
    """By name, the `checksum` of the working times in that period."""

    def as_note(self) -> str:
        entry = {name: part_out(name, getattr(self.problem, name)) for name in _PARTS}
        for rows in (entry[name] for name in _PARTS if name != "moves"):
            for row in rows if isinstance(rows, list) else [rows]:
                row.pop("extra", None)
                row.pop("row", None)
        entry |= {"version": VERSION, "parked": list(self.bays.items()), "tasks": self.tasks, "period": self.period}
        entry["resources"] = [(*one.resource, *one[1:]) for one in self.resources]
        entry["outlined"] = self.outlined
        entry["calendars"] = list(self.task_calendars.items())
        return "\n".join([_PLAN_MARK, *_cut(_as_text(entry), _LINE)])

    @classmethod
    def of(cls, entry: dict[str, Any]) -> PlanRecord:
        resources = typed(entry["resources"], tuple[tuple[str, bool, str, int, int], ...])
        return cls(
            problem=Problem(**{name: part_in(name, entry[name]) for name in _PARTS}),
            bays=dict(typed(entry["parked"], tuple[tuple[str, str], ...])),
            tasks=typed(entry["tasks"], int),
            outlined=typed(entry["outlined"], tuple[str, ...]),
            resources=tuple(ShownResource(Resource(*one[:2]), *one[2:]) for one in resources),
            period=typed(entry["period"], tuple[int, int]),
            task_calendars=dict(typed(entry["calendars"], tuple[tuple[str, int], ...])),
        )


def checksum(values: Iterable[object]) -> int:
    return zlib.crc32(repr(list(values)).encode())


def assignments_checksum(assigned: Iterable[tuple[object, Fraction | int]]) -> int:
    """Of each resource's unique id and units."""
    return checksum(sorted(f"{uid} x{units}" for uid, units in assigned))


def duty_of(resource: Resource, problem: Problem, roster: Roster, days: Days) -> list[Stretch]:
    """The working time that its calendar is written with."""
    if not resource.is_person:
        return days.duty(roster, resource.name)
    person = problem.person_by_name.get(resource.name)
    return roster.attendance.on_duty(person, days.first, days.last) if person else []


def as_shown(text: str) -> str:
    """As a name or a custom field holds it."""
    return " ".join(NOT_XML.sub(" ", text).split())[:LONGEST_TEXT].rstrip()


def name_of(task: Task) -> str:
    return as_shown(f"{task.id} {task.description}")


def description_in(name: str, *ids: str) -> str:
    """A row's name, less the one of these ids that it begins with."""
    shown = next((one for one in map(as_shown, ids) if f"{name} ".startswith(f"{one} ")), "")
    return name.removeprefix(shown).strip()


def shown_texts(task: Task) -> dict[str, str]:
    """By the names of the custom fields. A default leaves its field empty."""
    cells = ((column.name, columns.TASKS.cell(task, column, _NOTATION)) for column in SHOWN_COLUMNS)
    return {name: as_shown(kinds.as_text(cell)) for name, cell in cells if cell is not None}


def shown_constraint(task: Task) -> tuple[int, int] | None:
    """Project's number for it, and its minute. A task has only one there."""
    if task.is_recorded:
        return None
    if task.pinned_start is not None:
        return MUST_START_ON, task.pinned_start
    return None if task.not_before is None else (START_NO_EARLIER, task.not_before)


def shown_link(link: Link, earlier: Task) -> Link:
    """With the earlier task's Wait after in its lag. A lag in working time has no room for that."""
    if link.from_start or link.working or not earlier.wait_after:
        return link
    return replace(link, lag=link.lag + earlier.wait_after)


def packed(record: dict[str, Any]) -> tuple[dict[str, str], str]:
    """The texts of a row's custom fields, and what must end its note."""
    text = _as_text(record)
    room = LONGEST_TEXT * len(RECORD_FIELDS)
    fields = dict(zip(RECORD_FIELDS, _cut(text[:room], LONGEST_TEXT), strict=False))
    return fields, "\n".join([_REST_MARK, *_cut(text[room:], _LINE)]) if len(text) > room else ""


def unpacked(fields: Mapping[str, str], note: str) -> dict[str, Any] | None:
    """A row's record, if it has one."""
    if RECORD_FIELDS[0] not in fields:
        return None
    return _from_text("".join(fields.get(name, "") for name in RECORD_FIELDS) + note.partition(_REST_MARK)[2])


def without_record(note: str) -> str:
    """What a note says to a reader."""
    return note.partition(_REST_MARK)[0].partition(_PLAN_MARK)[0].strip()


def plan_in(note: str) -> dict[str, Any] | None:
    """The record in the note of the project's summary task, if it has one."""
    _, mark, text = " ".join(note.split()).partition(_PLAN_MARK)
    return _from_text(text) if mark else None


def _as_text(record: dict[str, Any]) -> str:
    """Plain ASCII without white space, since other programs trim and wrap text."""
    return json.dumps(record, default=tag, separators=(",", ":")).replace(" ", r"\u0020")


def _from_text(text: str) -> dict[str, Any]:
    record, _ = _DECODER.raw_decode("".join(text.split()))  # a planner may have written on below it
    if not isinstance(record, dict):
        raise TypeError("not a record")
    return record


_DECODER = json.JSONDecoder(object_hook=untag)


def _cut(text: str, length: int) -> list[str]:
    return [text[at : at + length] for at in range(0, len(text), length)]
