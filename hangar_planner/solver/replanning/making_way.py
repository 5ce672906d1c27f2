"""Making way for a change by hand, where people are named or work is split.

Pushing along lets a displaced task take the people of the next, and so on through a packed plan. Local repair leaves
all else standing, so it is tried too, for a moment.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import numpy as np

from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.serial import evaluate
from hangar_planner.solver.instance.solution import Solution, copy_of
from hangar_planner.solver.jit.arrays import UNSET
from hangar_planner.solver.jit.random_numbers import new_rng
from hangar_planner.solver.parameters import REPLANNING
from hangar_planner.solver.replanning.disturbance import price_of, replanning_prices
from hangar_planner.solver.replanning.repair import new_repairer, repair
from hangar_planner.solver.replanning.standing import load


@contextmanager
def _nothing_earlier(prepared: Prepared, by_hand: Collection[int]) -> Iterator[None]:
    """Meanwhile no task of the instance can start before its old start, and those placed by hand are pinned there."""
    instance = prepared.instance
    earliest_start, pin = instance.earliest_start.copy(), instance.pin.copy()
    instance.earliest_start[:] = np.where(pin == UNSET, np.maximum(earliest_start, instance.old_start), earliest_start)
    free = [node for node in by_hand if pin[node] == UNSET]
    instance.pin[free] = instance.earliest_start[free]
    try:
        yield
    finally:
        instance.earliest_start[:] = earliest_start
        instance.pin[:] = pin


def with_least_upheaval(prepared: Prepared, by_hand: Collection[int], pushed: Solution | None) -> Solution | None:
    """The old plan made valid with nothing earlier: as it was `pushed` along, or repaired if that is better.

    What was placed by hand counts most, and then the price of a re-plan.
    """
    prices = replanning_prices(prepared)
    old = prices.old
    prices.stake[list(by_hand)] *= REPLANNING.frozen
    found = [] if pushed is None else [pushed]
    has_bays = (old.bay >= 0).all() or not prepared.instance.fits.size
    if has_bays and (pushed is None or price_of(prices, pushed) >= REPLANNING.person_change * 2):
        with _nothing_earlier(prepared, by_hand):
            repairer = new_repairer(prepared, prices, new_rng(0))
            for source in (old, *found):
                if load(repairer.plan, source, prepared.rank, first=by_hand):
                    repairer.lowest[0] = np.inf
                    repair(repairer, REPLANNING.making_way, REPLANNING.least_temperature)
                    found.append(copy_of(repairer.best))
                    evaluate(prepared.scope, found[-1], 0.0)
    nodes = list(by_hand)

    def rank(one: Solution) -> tuple[int, float]:
        is_kept = (one.start[nodes] == old.start[nodes]) & (one.team[nodes] == old.team[nodes]).all(axis=1)
        return -int(is_kept.sum()), price_of(prices, one)

    return min(found, key=rank, default=None)
