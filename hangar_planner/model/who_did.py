"""Brings the names in recorded work into line with what the planner says of who did it."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.model.pieces import between, joined, parts_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Piece, Slot


def as_stated(problem: Problem, task: Task, slot: Slot, roster: Roster) -> Slot:
    """The slot of a recorded task, with its `pinned_people` in place of those whom the plan had for their groups.

    Of a task that is done, they did all of it. Of one that is under way, they are on it from its latest piece on.
    People who belong only to another group that could do the task give it to that group. No time changes.
    """
    if not task.is_recorded or not task.pinned_people or task.is_milestone:
        return slot
    group = _group_of(problem, task, slot)
    pieces = _given_to(group, task, slot, roster)
    since = slot.start
    if task.actual_end is None:
        now = problem.settings.now or 0
        since = max((piece.start for piece in pieces if piece.start < now), default=slot.start)
    renamed: list[Piece] = []
    for piece in pieces:
        beside = _beside(piece, renamed)
        renamed.append(_renamed(problem, task, piece, beside, roster) if piece.end > since else piece)
    return slot.with_details(group=None if group == task.group else group, pieces=joined(renamed))


def with_people_now(
    problem: Problem, task: Task, slot: Slot, people: tuple[str, ...], *, is_correction: bool = False
) -> Slot:
    """The slot of a task that is under way, with these people on it from Now until the plan's next hand-over.

    What is past stays, unless this `is_correction`: then they have also been on it since the last hand-over.
    """
    roster, now = Roster(problem), problem.settings.now or 0
    group = _group_of(problem, replace(task, pinned_people=people), slot)
    pieces = _given_to(group, task, slot, roster)
    parts = parts_of(pieces)
    since = now
    if is_correction:
        since = max((part.start for part in parts if part.start < now), default=now)
    until = next((part.end for part in parts if part.end > now), slot.end)
    if not task.can_hand_over:
        until = slot.end
    renamed: list[Piece] = []
    for piece in [*between(pieces, since, now), *between(pieces, now, until)]:
        there = people
        if piece.start >= now and task.can_hand_over:
            on_duty = roster.attendance.names(roster.attendance.at(piece.start))
            there = tuple(name for name in people if name in on_duty)
        renamed.append(_renamed(problem, replace(task, pinned_people=there), piece, _beside(piece, renamed), roster))
    whole = [*between(pieces, slot.start, since), *renamed, *between(pieces, until, slot.end)]
    return slot.with_details(group=None if group == task.group else group, pieces=joined(whole))


def _beside(piece: Piece, others: list[Piece]) -> set[str]:
    return {name for other in others if other.start < piece.end and piece.start < other.end for name in other.people}


def _group_of(problem: Problem, task: Task, slot: Slot) -> str:
    """The plan's, unless the people stated cannot have done it for that one."""
    planned = slot.group or task.group
    helpers = {name for group, _ in task.also_needs for name in problem.members.get(group, ())}
    workers = set(task.pinned_people) - helpers
    fitting = (group for group in (planned, *task.group_choices) if workers <= set(problem.members.get(group, ())))
    return next(fitting, planned)


def _given_to(group: str, task: Task, slot: Slot, roster: Roster) -> list[Piece]:
    """The slot's pieces, with this group doing the task in place of the plan's."""
    planned, pieces = slot.group or task.group, list(roster.pieces(task, slot))
    if group == planned:
        return pieces
    helping = dict(task.also_needs).get(planned, 0)
    result = []
    for piece in pieces:
        if piece.group == planned:
            needs = needs_of(task.done_by(group), piece.crews - helping)
            result += [Piece(name, piece.start, piece.end, crews) for name, crews in needs if name in (group, planned)]
        elif piece.group != group:
            result.append(piece)
    return result


def _renamed(problem: Problem, task: Task, piece: Piece, beside: set[str], roster: Roster) -> Piece:
    """Those who were on it already come first, and then those who were on duty. `beside` work for its other groups."""
    members = problem.members.get(piece.group, ())
    stated = [name for name in task.pinned_people if name in members and name not in beside]
    if not stated:
        return piece
    on_duty = roster.attendance.names(roster.attendance.at(piece.start))
    stated.sort(key=lambda name: (name not in piece.people, name not in on_duty))
    if task.actual_end is None:  # work that goes on needs a full crew
        stated += [name for name in piece.people if name not in stated and name not in beside]
    return piece._replace(people=tuple(stated[: piece.crews]))
