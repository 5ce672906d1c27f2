"""Overtime in which nobody works is not asked for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hangar_planner.analysis.fewest_hours.goal import Found, Goal
from hangar_planner.model.extra_shifts import STEP, Kind, Offer, Offers, Taken
from hangar_planner.model.load import loads
from hangar_planner.model.roster import Roster
from hangar_planner.model.steps import Stretch, clipped

if TYPE_CHECKING:
    from hangar_planner.solver.trials import Played

_Idle = Callable[[Offer, int, int], NDArray[Any]]
"""For each minute between two moments, how many like the offer's crew or person could be spared."""


def worked_in_replay(offers: Offers, taken: Taken, played: Played) -> Taken:
    """The hours that the replay uses. Where a working lag may pass in idle ones, that is all of them."""

    def idle(offer: Offer, first: int, last: int) -> NDArray[Any]:
        if offer.person is None:
            return played.idle_crews(offer.group, first, last)
        return played.is_idle(offer.person, first, last)

    return taken if played.translation.has_working_lags else _without_idle(offers, taken, idle)


def worked_in_plan(goal: Goal, found: Found) -> Taken:
    """The hours in which the plan has the crew or person at work."""
    problem = goal.with_hours(found.taken)
    roster = Roster(problem)
    load = loads(problem, found.schedule, roster)
    work: dict[str, list[Stretch]] = defaultdict(list)
    for piece in (piece for slot in found.schedule.slots.values() for piece in slot.pieces):
        for name in piece.people:
            work[name].append((piece.start, piece.end))

    def idle(offer: Offer, first: int, last: int) -> NDArray[Any]:
        minutes = np.arange(first, last)
        if offer.person is None:
            at_work = load[offer.group].used.at(minutes)
            on_duty = roster.on_duty(offer.group, first, last).at(minutes)
            return np.where(at_work > 0, on_duty - at_work, len(found.taken))
        is_idle = np.ones_like(minutes)
        for start, end in clipped(work[offer.person], first, last):
            is_idle[start - first : end - first] = 0
        return is_idle

    return _without_idle(goal.offers, found.taken, idle)


def _without_idle(offers: Offers, taken: Taken, idle: _Idle) -> Taken:
    """Each is dropped, or shortened towards its shift in whole steps, and to no less than its least."""
    stretches = {number: offers[number].stretch(minutes) for number, minutes in taken.items()}
    first = min((start for start, _ in stretches.values()), default=0)
    last = max((end for _, end in stretches.values()), default=0)
    spare: dict[tuple[str, str | None], NDArray[Any]] = {}
    worked = {}
    for number in sorted(taken, key=lambda number: (taken[number], -number)):
        offer, (start, end) = offers[number], stretches[number]
        if (who := (offer.group, offer.person)) not in spare:
            spare[who] = idle(offer, first, last)
        from_the_shift = spare[who][start - first : end - first]
        if offer.kind is Kind.COMING_EARLY:
            from_the_shift = from_the_shift[::-1]
        if from_the_shift[-1] <= 0:
            worked[number] = taken[number]
            continue
        if len(needed := np.flatnonzero(from_the_shift <= 0)):
            reach = int(needed[-1]) + 1
            worked[number] = min(taken[number], max(offer.least, reach + -reach % STEP))
        from_the_shift[worked.get(number, 0) :] -= 1
    return worked
