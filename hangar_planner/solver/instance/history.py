"""Recorded work: where it lies, and what it has booked before anything is planned."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from hangar_planner.model.problem import LONGEST_PLAN, Problem, Task
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.solver.errors import NoPlanError, cell
from hangar_planner.solver.instance.duties import Duties, crews_needed
from hangar_planner.solver.instance.instance import CREWS, FREE, HOLDERS, STATE, VALUE
from hangar_planner.solver.instance.resources import Resource, Resources
from hangar_planner.solver.jit.arrays import Array, ints

_Booking = tuple[int, int, int]
"""(start, end, amount)"""
_SUITS_NO_TASK = -1


def recorded_slots(problem: Problem, old: Schedule | None, horizon: int) -> dict[str, Slot]:
    """The slot of each started or done task. One with a choice of crews keeps those of the old plan."""
    recorded = [task for task in problem.tasks if task.is_recorded]
    first = min((task.actual_start or 0 for task in recorded), default=0)
    duties: dict[int, Duties] = {}

    def work_off(task: Task, crews: int, start: int, minutes: int) -> int:
        for last in (horizon, LONGEST_PLAN):
            if last not in duties:
                duties[last] = Duties(problem, first, last)
            if (end := duties[last].work_off(crews_needed(task, crews), start, minutes)) is not None:
                return end
        raise NoPlanError([f"{cell(task, 'Remaining (min)')} cannot be finished: its crews are never on duty."])

    slots = {}
    for task in recorded:
        assert task.actual_start is not None
        planned = old.slots.get(task.id) if old else None
        crews = planned.crews if planned and planned.crews in task.crew_choices else task.crews
        resume = task.actual_start if problem.settings.now is None else max(problem.settings.now, task.actual_start)
        if task.actual_end is not None:
            end = task.actual_end
        elif hold := task.hold(problem.settings.now):
            left = task.minutes_left(crews)
            end = work_off(task, crews, hold[1], task.minutes(crews) if left is None else left)
        elif (left := task.minutes_left(crews)) is not None:
            end = work_off(task, crews, resume, left)
        else:
            end = max(resume, work_off(task, crews, task.actual_start, task.minutes(crews)))
        slots[task.id] = Slot(task.actual_start, end, crews)
    return slots


def occupying(problem: Problem, recorded: Mapping[str, Slot]) -> list[tuple[Task, Slot]]:
    """The recorded tasks that take any time."""
    pairs = ((problem.task_by_id[name], slot) for name, slot in recorded.items())
    return [(task, slot) for task, slot in pairs if slot.end > slot.start and not task.is_milestone]


def profiles(problem: Problem, recorded: Mapping[str, Slot], resources: Resources, duties: Duties) -> list[Array]:
    """Each resource's segments, with the recorded work that is not over by Now booked."""
    booked: dict[int, list[_Booking]] = defaultdict(list)
    for task, slot in occupying(problem, recorded):
        if slot.end <= max(0, problem.settings.now or 0):
            continue
        held = [(max(0, slot.start), slot.end)]
        hold = task.hold(problem.settings.now)
        works_from = max(0, slot.start if hold is None else hold[1])
        working = duties.windows(crews_needed(task, slot.crews)).clip(works_from, slot.end).tolist()
        for number, amount, per_crew in resources.needs(task):
            spans = working if resources.known[number].kind == CREWS else held
            booked[number] += [(start, end, amount + per_crew * slot.crews) for start, end in spans if start < end]
    return [_profile(resource, duties, booked[number]) for number, resource in enumerate(resources.known)]


def _profile(resource: Resource, duties: Duties, bookings: list[_Booking]) -> Array:
    if resource.kind == CREWS:
        times, levels = duties.lines[resource.name[0]]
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
        else:
            segments[during, FREE] -= amount
    return segments
