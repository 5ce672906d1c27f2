"""Each resource's profile before anything is planned: who is on duty, less what started work has booked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from hangar_planner.model.pieces import between, worked
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Slot
from hangar_planner.solver.instance.duties import Duties, crews_needed
from hangar_planner.solver.instance.instance import CREWS, FREE, HOLDERS, PEOPLE, STATE, TIME, VALUE, ZONE
from hangar_planner.solver.instance.modes import Modes
from hangar_planner.solver.instance.resources import Resource
from hangar_planner.solver.instance.teams import NOBODY
from hangar_planner.solver.jit.arrays import NEVER, Array, Ints, filled, ints, offsets, owners

_Booking = tuple[int, int, int]
"""(start, end, amount)"""
_SUITS_NO_TASK = -1
_SPARE_SEGMENTS = 4
"""Room in each profile for the rows that close it, and that a scope or its mirror image adds."""


def occupying(problem: Problem, recorded: Mapping[str, Slot]) -> list[tuple[Task, Slot]]:
    """The recorded tasks that take any time, each as done by the group chosen."""
    pairs = ((problem.task_by_id[name].done_by(slot.group), slot) for name, slot in recorded.items())
    return [(task, slot) for task, slot in pairs if slot.end > slot.start and not task.is_milestone]


def under_way(problem: Problem, recorded: Mapping[str, Slot]) -> list[tuple[Task, Slot]]:
    """Those of them that are not over by Now."""
    return [pair for pair in occupying(problem, recorded) if pair[1].end > max(0, problem.settings.now or 0)]


def profiles(problem: Problem, recorded: Mapping[str, Slot], modes: Modes, duties: Duties) -> list[Array]:
    """Each resource's segments."""
    booked: dict[int, list[_Booking]] = defaultdict(list)
    known = modes.resources.known
    for task, slot in under_way(problem, recorded):
        held = [(max(0, slot.start), slot.end)]
        hold = task.hold(problem.settings.now)
        works_from = max(0, slot.start if hold is None else hold[1])
        pieces = between(slot.pieces, works_from, slot.end)
        working = worked(pieces)
        if not slot.pieces:
            working = duties.windows(crews_needed(task, slot.crews)).clip(works_from, slot.end).tolist()
        for number, amount, per_crew in modes.needs(task, slot.crews):
            spans = working if known[number].kind == CREWS else held
            booked[number] += [(start, end, amount + per_crew * slot.crews) for start, end in spans if start < end]
        for piece in pieces:
            for word, people in enumerate(modes.people.as_set(piece.people)):
                booked[modes.first_word + word].append((piece.start, piece.end, people))
    return [_profile(resource, duties, booked[number]) for number, resource in enumerate(known)]


def _profile(resource: Resource, duties: Duties, bookings: list[_Booking]) -> Array:
    if resource.kind in (CREWS, PEOPLE):
        times, levels = duties.pools.get(resource.name) or duties.lines[resource.name[0]]
    elif bookings:
        times, levels = ints([0]), ints([resource.size])
    else:
        return np.array([[0, resource.size, resource.size]])
    cuts = np.unique(np.concatenate([times, ints(edge for booking in bookings for edge in booking[:2])]))
    level = levels[np.searchsorted(times, cuts, "right") - 1]
    segments = np.column_stack([cuts, level, level])
    for start, end, amount in bookings:
        during = (start <= cuts) & (cuts < end)
        if resource.kind == STATE:
            held = segments[during, VALUE]
            segments[during, VALUE] = np.where((held == 0) | (held == amount), amount, _SUITS_NO_TASK)
            segments[during, HOLDERS] += 1
        elif resource.kind == PEOPLE:
            segments[during, FREE] &= ~amount
        else:
            segments[during, FREE] -= amount
    return segments


def room_needed(modes: Modes, arrays: Mapping[str, Any], pieces: Ints, duties: Duties) -> Array:
    """For each resource, the most segments that booking all nodes can add to its profile.

    `arrays` are those of the modes. `pieces` is the most for each node that is planned in pieces, and otherwise 0.
    """
    kinds = ints(resource.kind for resource in modes.resources.known)
    node, mode = owners(arrays["mode_at"]), owners(arrays["need_at"])
    pairs = np.unique(arrays["resource"] * np.int64(len(pieces)) + node[mode])
    resource, user = np.divmod(pairs, max(1, len(pieces)))
    room = 2 * ints(np.bincount(resource, pieces[user].clip(1), len(kinds))) + _SPARE_SEGMENTS
    is_staffed = arrays["staffing"] != NOBODY
    for word, eligible in enumerate(modes.people.staff.eligible.T):
        users = np.unique(node[is_staffed][eligible[arrays["staffing"][is_staffed]] != 0])
        room[modes.first_word + word] += 2 * pieces[users].sum()
    # A piece can also end where the duty of another resource changes.
    if pieces.any():
        room += np.isin(kinds, (CREWS, ZONE, PEOPLE)) * len(duties.changes())
    elif np.bincount(mode, kinds[arrays["resource"]] == CREWS, 1).max() > 1:
        room += (kinds == CREWS) * len(duties.changes())
    return room


def end_to_end(each: list[Array], room: Array) -> tuple[Ints, Ints, Ints]:
    """Where each profile begins, all their segments with so much room after each, and how many each has."""
    counts = ints(map(len, each))
    segment_at = offsets(counts + room)
    segments = filled((int(segment_at[-1]), 3))
    segments[:, TIME] = NEVER
    for at, profile in zip(segment_at, each, strict=False):
        segments[at : at + len(profile)] = profile
    return segment_at, segments, counts
