"""A free search from the change on, for where no local repair keeps the dates.

A packed plan is fragile: each aircraft fits the holes that the others leave, so one cannot be planned afresh while the
rest stand. This search may therefore move anything after the change, and repair then puts back all that it can.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import replace

import numpy as np

from hangar_planner.model.problem import WEEK
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import Scope, narrowed
from hangar_planner.solver.decoding.serial import new_choices
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import Solution, turns
from hangar_planner.solver.jit.arrays import NEVER, UNSET, filled, ints
from hangar_planner.solver.parameters import REPLANNING
from hangar_planner.solver.search.annealing.energy import working_clock
from hangar_planner.solver.search.large.improver import Improver
from hangar_planner.solver.search.worker import Effort, Stage, Worker

_COOLED = 0.8
"""The search begins at a good solution, and has no time to wander."""


def scope_after_the_change(prepared: Prepared, old: Solution, mended: Solution) -> Scope | None:
    """What is not over when the first task moves, on as many of the next aircraft as can be searched at once.

    `mended` is a valid solution that was decoded. None if nothing has moved in it.
    """
    instance, tasks = prepared.instance, prepared.scope.tasks
    changed = tasks[(mended.start[tasks] != old.start[tasks]) | (mended.end[tasks] != old.end[tasks])]
    if not len(changed):
        return None
    since = int(np.where(old.start == UNSET, mended.start, np.minimum(old.start, mended.start))[changed].min())
    is_open = mended.end[tasks] >= since
    order = np.argsort(mended.first_start, kind="stable")
    open_tasks = np.bincount(instance.aircraft[tasks[is_open]], minlength=len(order))[order]
    is_reached = np.zeros(len(order), bool)
    is_reached[order[np.cumsum(open_tasks) - open_tasks < REPLANNING.widest]] = True
    is_over = mended.completion < since
    bay_free_from = filled(instance.fits.shape[1])
    if prepared.has(Feature.BAYS):
        np.maximum.at(bay_free_from, mended.bay[is_over], mended.completion[is_over])
    last = int(mended.completion[is_reached].max())
    return narrowed(
        prepared.scope,
        mended,
        tasks=tasks[is_open & is_reached[instance.aircraft[tasks]]],
        standing=tasks[~is_open],
        period=(0, min(NEVER, 2 * last - since + WEEK)),
        bay_free_from=bay_free_from,
    )


def search_freely(
    worker: Worker, scope: Scope, mended: Solution, stage: Stage, is_needless: Callable[[], bool]
) -> Generator[Effort, None, Solution]:
    """Returns a solution of the whole instance, in which what lies beyond the scope has stayed if it could."""
    prepared = worker.prepared
    improver = Improver(worker, scope, working_clock(prepared))
    found = improver.taken_up(mended, justifications=1)
    yield from improver.improve(
        found, lambda: _COOLED + (1 - _COOLED) * stage.fraction(), lambda: stage.is_over() or is_needless()
    )
    instance = prepared.instance
    is_beyond = (scope.node_count[instance.aircraft] == 0) & (mended.start >= found.start[scope.tasks].min())
    anchor = np.where(is_beyond, instance.old_start, found.start)
    choices = replace(
        new_choices(instance),
        key=turns(instance, found) + prepared.rank / len(anchor) + float(instance.horizon) * is_beyond,
        mode=found.mode,
        team=found.team,
        splits=found.breaks,
        anchor=ints(np.where(instance.pin != UNSET, instance.pin, anchor)),
        bay=found.bay,
    )
    return prepared.decode(choices)
