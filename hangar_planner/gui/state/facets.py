"""The ways to sort tasks into classes, by which the Gantt colours and filters them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.progress import Status, status

AIRCRAFT, GROUP, ZONE, PHASE, STATUS, ORIGIN = "aircraft", "group", "zone", "phase", "status", "origin"
PERSON = "person"
"""A filter can name people too. That is no facet, since a task can have several."""
NO_PHASE, NO_ZONE = "No phase", "No zone"
_ORIGINS = ["Planned work", "Findings"]


class Facet(NamedTuple):
    """The names of the classes in their natural order, and each task's place among them."""

    names: list[str]
    of_task: NDArray[np.int64]


def facet(by: str, problem: Problem, tasks: Sequence[Task], groups: list[str]) -> Facet:
    """`by` is one of the six names above. `groups` has the group that does each task."""
    if by == AIRCRAFT:
        return _facet([aircraft.name for aircraft in problem.aircraft], [task.aircraft for task in tasks])
    if by == GROUP:
        return _facet([group.name for group in problem.groups], groups)
    if by == STATUS:
        return _facet([one.value for one in Status], [status(task, problem.settings.now).value for task in tasks])
    if by == ORIGIN:
        return _facet(_ORIGINS, [_ORIGINS[task.found_in is not None] for task in tasks])
    if by == ZONE:
        zones = [task.zone or NO_ZONE for task in tasks]
        return _facet(sorted(set(zones), key=lambda zone: (zone == NO_ZONE, zone)), zones)
    return _phases(problem, tasks)


def _facet(names: list[str], of_task: list[str]) -> Facet:
    places = {name: place for place, name in enumerate(names)}
    return Facet(names, np.array([places[name] for name in of_task], np.int64))


def _phases(problem: Problem, tasks: Sequence[Task]) -> Facet:
    """Every named phase is listed, used or not, so that each keeps its colour from plan to plan."""
    named = dict(enumerate(problem.settings.phases, 1))
    examples = {task.phase: task for task in tasks}
    ranks = {phase: problem.phase_rank(task) for phase, task in examples.items()}
    in_order = sorted({*named, *(rank for rank in ranks.values() if rank is not None)})
    names: dict[float | None, str] = {rank: problem.phase_name(rank) for rank in in_order}
    if None in ranks:
        names[None] = NO_PHASE
    return _facet(list(dict.fromkeys(names.values())), [names[ranks[task.phase]] for task in tasks])
