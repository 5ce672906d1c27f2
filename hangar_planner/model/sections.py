"""The sections of a task that may split: the runs of its work that were set apart on purpose.

A night or a change of shift breaks a section into pieces, but does not end it.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from hangar_planner.model.pieces import Part, own_crews, parts_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster, fixed_team
from hangar_planner.model.schedule import Slot


class Section(NamedTuple):
    start: int
    minutes: int
    """Of working time."""
    crews: int
    people: tuple[str, ...]


def sections_of(roster: Roster, task: Task, slot: Slot, since: int | None = None) -> list[Section]:
    """In order. With `since`, only those of the work from that minute on."""
    chosen = task.done_by(slot.group)
    parts = parts_of(roster.pieces(task, slot))
    if since is not None:
        parts = [part._replace(start=max(since, part.start)) for part in parts if part.end > since]
    runs = [parts[:1]] if parts else []
    for before, part in pairwise(parts):
        if _is_set_apart(roster, chosen, slot, before, part):
            runs.append([])
        runs[-1].append(part)
    return [
        Section(
            start=run[0].start,
            minutes=sum(part.end - part.start for part in run),
            crews=own_crews(chosen, run[0]),
            people=tuple(dict.fromkeys(person for part in run for person in part.people)),
        )
        for run in runs
    ]


def is_split(problem: Problem, roster: Roster, task: Task, slot: Slot) -> bool:
    return bool(slot.pieces) and problem.may_split(task) and len(sections_of(roster, task, slot)) > 1


def piece_starts(problem: Problem, roster: Roster, task: Task, slot: Slot) -> list[int]:
    """Where each stretch begins that can be moved by itself. A task that may not split has only its start."""
    parts = parts_of(roster.pieces(task, slot)) if problem.may_split(task) else []
    return [slot.start, *(part.start for part in parts[1:])]


def _is_set_apart(roster: Roster, task: Task, slot: Slot, before: Part, part: Part) -> bool:
    crews = own_crews(task, before)
    if crews != own_crews(task, part):
        return True
    if before.end < part.start:
        return bool(roster.staffable(task, Slot(before.end, part.start, max(1, crews)), fixed_team(task, slot)))
    gone_home = roster.attendance.as_set(before.people) & ~roster.attendance.at(part.start)
    return not gone_home
