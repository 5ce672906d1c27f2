"""Moving an existing plan without searching: pushing work along, and finding how late it could all be."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from hangar_planner.solver.compiled import NEVER, UNSET, Floats, filled, ints
from hangar_planner.solver.general.builder import build
from hangar_planner.solver.general.first_plans import work_back
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import (
    BREACH,
    LATENESS,
    MOVED,
    SECOND,
    THIRD,
    Board,
    Choices,
    Draft,
    new_choices,
    new_draft,
    stays,
)

_RELEASES_FIRST = [BREACH, LATENESS, SECOND, THIRD, MOVED]


def as_late_as_possible(job: Job, board: Board, plan: Draft) -> Draft:
    """The plan with every task as late as it can be, in the same order, without any aircraft ending later."""
    net, late = job.net, new_draft(job.net)
    ends = stays(net, plan)[1]
    choices = new_choices(net)
    choices.key[:] = -plan.end - np.argsort(job.order) / (len(job.order) + 1)
    choices.mode[:], choices.bay[:], choices.append[0] = plan.mode, plan.bay, job.has_detours
    choices.floor[:] = (net.horizon - ends[net.aircraft]).clip(0, net.horizon)
    choices.home[:] = np.where(net.pin != UNSET, net.horizon - plan.end, UNSET)
    build(job.back, board, choices, late)
    return replace(late, start=ints(net.horizon - late.end), end=ints(net.horizon - late.start), bay=plan.bay)


def _turns(job: Job, plan: Draft, floor: Floats) -> Iterator[Floats]:
    """Orders in which to place the tasks: each where its links push it to, where it was, and as late as it could be."""
    pushed = -floor
    work_back(
        replace(job.back, wait=ints(job.back.wait + (plan.end - plan.start)[job.back.follower])),
        job.order[::-1].copy(),
        filled(len(floor)),
        pushed,
    )
    yield -pushed
    known = plan.start != UNSET
    yield np.where(known, floor, NEVER)
    if known.all():
        yield as_late_as_possible(job, job.board, plan).start.astype(np.float64)


def pushed_along(job: Job, plan: Draft, placed: Collection[int]) -> Draft | None:
    """A valid plan in which nothing is earlier than in `plan`, and the nodes `placed` by hand stay if they can."""
    net = job.net
    by_hand = np.zeros(len(plan.start), bool)
    by_hand[list(placed)] = True
    floor = np.where(net.pin != UNSET, net.release, np.maximum(plan.start, net.release))
    floor[net.tasks :] = 0
    turns = list(_turns(job, plan, np.maximum(floor, net.pin).astype(np.float64)))
    holds = [np.where(by_hand & (net.pin == UNSET), floor, net.pin), net.pin] if placed else [net.pin]
    for pin in holds:
        held, drafts = replace(net, pin=ints(pin)), []
        for bay in (plan.bay, filled(len(plan.bay), -1)):
            for turn in turns:
                mode = np.where(plan.start != UNSET, plan.mode, -1)
                choices = Choices(
                    turn - 0.5 * by_hand + 0.1 * (plan.end > plan.start),
                    ints(mode),
                    ints(floor),
                    ints(pin),
                    bay,
                    filled(1, job.has_detours),
                )
                drafts.append(new_draft(net))
                build(held, job.board, choices, drafts[-1])
            if (best := min(drafts, key=lambda draft: tuple(draft.cost[_RELEASES_FIRST]))).cost[BREACH] == 0:
                return best
    return None
