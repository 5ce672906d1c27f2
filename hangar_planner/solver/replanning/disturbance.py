"""What a solution costs against the old plan, counted in moved tasks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.model.measures import measure, ranking
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.instance.solution import BREACH, LATENESS, SECOND, THIRD, UNTIDY, Solution, has_same_pieces
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Floats, Ints
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.parameters import REPLANNING

_TIE_BREAK = 1e-5
"""Of whatever may never outweigh one change: the extent of the moves, or a minute of the second objective."""
_STRICT = 1e3
"""Of a minute that no number of moves that a repair can put back may outweigh."""


@dataclass(frozen=True, eq=False)
class Prices(Struct):
    """Each is in moved tasks."""

    instance: Instance
    old: Solution
    # For each node
    stake: Floats
    """Of a change to it. 0 for a new task or a gate."""
    nearness: Floats
    """From 1 for work that was to start now, towards 0."""
    piece_break: Floats
    crew_change: float
    """Of another crew size or group."""
    person_change: float
    bay_change: float
    large_shift: float
    free_lateness: float
    """So much costs nothing."""
    lateness: float
    """For each minute beyond that."""
    not_absorbed: float
    """For having any beyond that."""
    extent: float
    """For a move that is large and near. It counts only where there is lateness to weigh it against."""
    second: float
    old_second: float = float(NEVER)
    delay: float = 0.0
    long_delay: float = 1.0
    """The most that a second objective above the old one can cost, and the minutes at which it costs half of that."""


def _prices(prepared: Prepared, **weights: float) -> Prices:
    assert prepared.old is not None
    old, settings = prepared.translation.solution(prepared.old), prepared.problem.settings
    was = prepared.instance.old_start
    is_known = was != UNSET
    stake = is_known.astype(np.float64)
    now = settings.now if settings.now is not None else was[is_known].min(initial=NEVER)
    return Prices(
        instance=prepared.instance,
        old=old,
        stake=stake,
        nearness=1 / (1 + (was.astype(np.float64) - now).clip(0) / REPLANNING.near),
        crew_change=REPLANNING.crew_change,
        person_change=REPLANNING.person_change,
        piece_break=np.where(prepared.instance.can_split, REPLANNING.piece_break, REPLANNING.hand_over),
        bay_change=REPLANNING.bay_change,
        large_shift=REPLANNING.large_shift,
        **{name: float(weight) for name, weight in weights.items()},
    )


def replanning_prices(prepared: Prepared, issued: Schedule | None = None) -> Prices:
    """The fewest changes with no more lateness if that can be had, and otherwise lateness against disturbance.

    A task that is still where the `issued` plan has it counts for more than one that must be announced anyway.
    """
    assert prepared.old is not None
    change_cost = prepared.problem.settings.change_cost
    old_lateness, old_second, _ = ranking(prepared.problem, measure(prepared.problem, prepared.old))
    prices = _prices(
        prepared,
        free_lateness=old_lateness,
        old_second=old_second,
        delay=REPLANNING.delay,
        long_delay=REPLANNING.long_delay,
        lateness=1 / (change_cost or REPLANNING.minutes_a_task),
        not_absorbed=REPLANNING.absorbing_bonus,
        extent=REPLANNING.extent,
        second=_TIE_BREAK,
    )
    is_known = prices.stake > 0
    if issued is not None and is_known.any():
        was_issued = prepared.translation.solution(issued).start == prices.old.start
        prices.stake[~was_issued] *= REPLANNING.changed_since_issue
        prices.stake[:] /= prices.stake[is_known].mean()  # so that lateness buys as many moves as before
    reserve = [node for node, task in enumerate(prepared.translation.graph.tasks) if task.is_reserve]
    prices.stake[reserve] *= REPLANNING.reserve
    return prices


def settling_prices(prepared: Prepared) -> Prices:
    """The dates first, unless the planner has set a change cost."""
    lateness, second = _STRICT**2, _STRICT
    if change_cost := prepared.problem.settings.change_cost:
        lateness = second = 1 / change_cost
    return _prices(prepared, free_lateness=0, lateness=lateness, not_absorbed=0, extent=0, second=second)


def thawing_prices(prepared: Prepared, frozen_until: int) -> Prices:
    """Changes in the frozen period outweigh all else. Lateness decides between equally few."""
    lateness = 1 / REPLANNING.minutes_a_task
    prices = _prices(prepared, free_lateness=0, lateness=lateness, not_absorbed=0, extent=0, second=0)
    prices.stake[prepared.instance.old_start < frozen_until] *= REPLANNING.frozen
    return prices


@inlined
def change_of(prices: Prices, node: int, start: int, mode: int) -> tuple[float, float]:
    """What this place for the node adds to the changes, and to their extent."""
    if prices.stake[node] == 0:
        return 0.0, 0.0
    shift = abs(start - prices.old.start[node])
    changes = prices.stake[node] * ((shift > 0) + prices.crew_change * (mode != prices.old.mode[node]))
    return changes, prices.nearness[node] * shift / (shift + prices.large_shift)


@inlined
def change_of_pieces(prices: Prices, solution: Solution, node: int) -> float:
    """What other people, other pieces and more breaks add to the changes, beyond its start and its mode."""
    instance, old = prices.instance, prices.old
    if not instance.in_pieces[node] or has_same_pieces(instance, solution, old, node):
        return 0.0
    is_news = solution.start[node] == old.start[node]  # otherwise its move is counted, and other pieces go with that
    for word in range(instance.staff.words):
        is_news |= solution.team[node, word] != old.team[node, word]
    more_breaks = max(0, solution.breaks[node] - max(0, old.piece_count[node] - 1))
    return float(prices.stake[node] * prices.person_change * is_news + prices.piece_break[node] * more_breaks)


@kernel
def changes_of_pieces(prices: Prices, solution: Solution) -> float:
    changes = 0.0
    for node in range(prices.instance.task_count):
        changes += change_of_pieces(prices, solution, node)
    return changes


@inlined
def total_of(prices: Prices, changes: float, extent: float, lateness: float, second: float) -> float:
    total = changes + _TIE_BREAK * extent + prices.second * second
    if second > prices.old_second:
        total += prices.delay * (second - prices.old_second) / (second - prices.old_second + prices.long_delay)
    if lateness > prices.free_lateness + 1e-6:
        total += prices.not_absorbed + prices.extent * extent + prices.lateness * (lateness - prices.free_lateness)
    return total


@inlined
def bay_changes(prices: Prices, bay: Ints) -> float:
    changed = 0
    for aircraft in range(len(bay)):
        changed += prices.old.bay[aircraft] >= 0 and prices.old.bay[aircraft] != bay[aircraft]
    return prices.bay_change * changed


@kernel
def _price_of_parts(prices: Prices, start: Ints, mode: Ints, bay: Ints, cost: Floats) -> float:
    changes = bay_changes(prices, bay)
    extent = 0.0
    for node in range(len(start)):
        own_changes, own_extent = change_of(prices, node, start[node], mode[node])
        changes += own_changes
        extent += own_extent
    return total_of(prices, changes, extent, cost[LATENESS], cost[SECOND])


def price_of(prices: Prices, solution: Solution) -> float:
    in_parts = _price_of_parts(prices, solution.start, solution.mode, solution.bay, solution.cost)
    return in_parts + changes_of_pieces(prices, solution)


@kernel
def _cheapest(prices: Prices, costs: Floats, starts: Ints, modes: Ints, bays: Ints) -> int:
    best = 0
    lowest = np.inf
    for row in range(len(costs)):
        if costs[row, BREACH] == 0:
            price = _price_of_parts(prices, starts[row], modes[row], bays[row], costs[row])
            if price < lowest:
                best, lowest = row, price
    return best


class ByPrice:
    """Ranks solutions by their price, one at a time for an incumbent or in rows for enumeration."""

    def __init__(self, prices: Prices) -> None:
        self.prices = prices

    def __call__(self, solution: Solution) -> tuple[float, ...]:
        return solution.cost[BREACH], price_of(self.prices, solution), solution.cost[THIRD], solution.cost[UNTIDY]

    def cheapest(self, costs: Floats, starts: Ints, modes: Ints, bays: Ints) -> int:
        return _cheapest(self.prices, costs, starts, modes, bays)
