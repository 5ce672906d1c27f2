"""Rules of thumb that give a plan at once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hangar_planner.solver.compiled import NEVER, UNSET, Floats, Ints, filled, kernel
from hangar_planner.solver.network import Choices, Draft, Network, new_choices


@kernel
def work_back(net: Network, order: Ints, minutes: Ints, latest: Floats) -> None:
    """Lowers each node's `latest` end to what its followers leave it, then makes that a latest start."""
    for k in range(len(order) - 1, -1, -1):
        node = order[k]
        for link in range(net.follower_at[node], net.follower_at[node + 1]):
            latest[node] = min(latest[node], latest[net.follower[link]] - net.wait[link])
        latest[node] -= minutes[node]


def _latest_starts(net: Network, order: Ints, minutes: Ints, latest_ends: Floats) -> Floats:
    latest = latest_ends.astype(np.float64)
    work_back(net, order, minutes, latest)
    return latest


def _aircraft_orders(net: Network, minutes: Ints) -> list[Floats]:
    """Ranks by due date, by arrival, and by priority for the work, each with aircraft already begun first."""
    count = len(net.due)
    ready = filled(count, NEVER)
    np.minimum.at(ready, net.aircraft[: net.tasks], net.release[: net.tasks])
    work = np.bincount(net.aircraft, minutes, count)
    keys: list[tuple[Any, Any]] = [(ready, net.due), (net.due, ready), (ready, work / (net.priority + 1e-9))]
    orders = {tuple(np.lexsort((*key, net.parked < 0))): None for key in keys}
    return [np.argsort(order).astype(np.float64) for order in orders]


def rules_of_thumb(net: Network, order: Ints) -> Iterator[Choices]:
    """The longest way to the end goes first: across all aircraft, or aircraft by aircraft."""
    quickest, slowest = net.minutes[net.mode_at[1:] - 1], net.minutes[net.mode_at[:-1]]
    tail = _latest_starts(net, order, quickest, np.zeros(len(quickest)))
    span = 1 - tail.min(initial=0)
    keys = []
    for rank in _aircraft_orders(net, slowest):
        # Work that another aircraft waits for is as urgent as that aircraft.
        keys.append(_latest_starts(net, order, quickest, rank[net.aircraft] * span))
    by_turn = net.ground_first or net.fits.shape[1] > 0 or (net.due < NEVER).any()
    keys.insert(len(keys) if by_turn else 0, tail)
    if (pinned := net.pin != UNSET).any():
        urgent = _latest_starts(net, order, quickest, np.where(pinned, net.pin + quickest, np.inf))
        keys += [np.where(np.isfinite(urgent), urgent - NEVER, key) for key in (keys[0], tail)]
    for key in keys:
        choices = new_choices(net)
        choices.key[:] = key
        yield choices
    if len(net.crews) > len(net.aircraft):
        for mode in (net.mode_at[:-1], net.mode_at[1:] - 1):
            yield replace(new_choices(net), key=keys[-1 if pinned.any() else 0].copy(), mode=mode.copy())


def repairs(net: Network, order: Ints, old: Draft) -> Iterator[Choices]:
    """The old plan again, with what can no longer stay going to the next free place.

    A task that is new or too early either takes its turn and pushes others along, or goes after all that can stay.
    """
    known = old.start != UNSET
    key = np.where(known, np.maximum(old.start, net.release), np.inf)
    # A new task goes just before the first task that waits for it.
    key = np.where(known, key, _latest_starts(net, order, filled(len(key)), key) - 0.5)
    displaced = ~known | (old.start < net.release)
    for turn in (np.where(np.isfinite(key), key, NEVER), np.where(np.isfinite(key), key, net.release - 0.5)):
        for bay in (old.bay, filled(len(old.bay), -1))[: 1 + (net.fits.shape[1] > 1)]:
            choices = new_choices(net)
            choices.key[:], choices.bay[:] = turn, bay
            choices.mode[known] = old.mode[known]
            choices.home[:] = np.where(net.pin != UNSET, net.pin, np.where(displaced, UNSET, net.old_start))
            yield choices
