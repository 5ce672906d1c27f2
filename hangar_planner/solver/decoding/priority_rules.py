"""Choices that give a solution at once. They are latest-start rules (Kolisch 1996), with the aircraft in some order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hangar_planner.solver.decoding.serial import ANY_BAY, Choices, new_choices
from hangar_planner.solver.instance.instance import Instance, own_mode_counts, quickest_minutes, slowest_minutes
from hangar_planner.solver.instance.links import Links, from_finish_to_start, holds_end, leaves_from_start
from hangar_planner.solver.instance.solution import Solution
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Array, Floats, Ints, filled, ints
from hangar_planner.solver.jit.compiling import kernel


@kernel
def _work_back(successors: Links, order: Ints, minutes: Ints, part: Ints, starts: Floats, ends: Floats) -> None:
    for k in range(len(order) - 1, -1, -1):
        node = order[k]
        for link in range(successors.at[node], successors.at[node + 1]):
            later = successors.other[link]
            if part[later] == part[node]:
                moment = ends[later] if holds_end(successors, link) else starts[later]
                tied = starts if leaves_from_start(successors, link) else ends
                tied[node] = min(tied[node], moment - successors.lag[link] - successors.working_lag[link])
        starts[node] = min(starts[node], ends[node] - minutes[node])


def latest_times(
    successors: Links, order: Ints, minutes: Ints, latest_ends: Array, *, within: Array | None = None
) -> tuple[Floats, Floats]:
    """Starts and ends by the backward pass of the critical path method, without resources or calendars.

    `order` has every node after its predecessors. With `within`, only links between nodes of equal value count.
    """
    starts, ends = np.full(len(order), np.inf), latest_ends.astype(np.float64)
    _work_back(successors, order, minutes, filled(len(order)) if within is None else ints(within), starts, ends)
    return starts, ends


def latest_starts(
    instance: Instance, order: Ints, minutes: Ints, latest_ends: Array, *, within: Array | None = None
) -> Floats:
    """As `latest_times` gives them."""
    return latest_times(instance.successors, order, minutes, latest_ends, within=within)[0]


def in_link_order(instance: Instance, key: Array, tie: Array | None = None) -> Ints:
    """The nodes by rising key and then `tie`, but each before all that follow it."""
    links = from_finish_to_start(instance.successors, filled(len(instance.successors.lag)))
    wished = np.argsort(np.lexsort((instance.rank, key if tie is None else tie, key)))
    turn, _ = latest_times(links, ints(np.argsort(instance.rank)), filled(len(key)), wished)
    return ints(np.lexsort((instance.rank, turn)))


def aircraft_ranks(instance: Instance) -> list[Floats]:
    """Ranks by due date, by arrival, and by work for the priority (Smith's rule), each with begun aircraft first."""
    count, tasks = len(instance.due), instance.task_count
    ready = filled(count, NEVER)
    np.minimum.at(ready, instance.aircraft[:tasks], instance.earliest_start[:tasks])
    work = np.bincount(instance.aircraft, slowest_minutes(instance), count)
    rules: list[tuple[Array, Array]] = [
        (instance.due, ready),
        (ready, instance.due),
        (work / (instance.priority + 1e-9), ready),
    ]
    orders = {tuple(np.lexsort((tie, first, instance.parked < 0))): None for first, tie in rules}
    return [np.argsort(order).astype(np.float64) for order in orders]


def in_turn(instance: Instance, order: Ints, rank: Floats) -> Floats:
    """Keys that take the aircraft by rank, and on each the longest way to the end first."""
    quickest = quickest_minutes(instance)
    longest_way = -latest_starts(instance, order, quickest, np.zeros(len(quickest))).min(initial=0)
    # Working back makes a task that another aircraft waits for as urgent as that aircraft.
    return latest_starts(instance, order, quickest, rank[instance.aircraft] * (longest_way + 1))


def rules_of_thumb(instance: Instance, order: Ints) -> Iterator[Choices]:
    """The most promising first."""
    quickest = quickest_minutes(instance)
    across_aircraft = latest_starts(instance, order, quickest, np.zeros(len(quickest)))
    keys = [in_turn(instance, order, rank) for rank in aircraft_ranks(instance)]
    if instance.ground_time_first or instance.fits.size or (instance.due < NEVER).any():
        keys.append(across_aircraft)
    else:
        keys.insert(0, across_aircraft)
    likeliest = keys[0]
    if (pinned := instance.pin != UNSET).any():
        # What a pin waits for goes first.
        urgent = latest_starts(instance, order, quickest, np.where(pinned, instance.pin + quickest, np.inf))
        keys += [np.where(np.isfinite(urgent), urgent - NEVER, key) for key in (likeliest, across_aircraft)]
        likeliest = keys[-1]
    for key in keys:
        key[instance.held_from != UNSET] = -NEVER  # started work carries on, until a search finds a reason
        yield replace(new_choices(instance), key=key)
    if len(instance.crews) > len(instance.aircraft):
        for mode in (instance.mode_at[:-1], instance.mode_at[:-1] + own_mode_counts(instance) - 1):
            yield replace(new_choices(instance), key=likeliest.copy(), mode=mode.copy())


def in_the_old_order(instance: Instance, order: Ints, old: Solution) -> Iterator[Choices]:
    """The old plan again, in which what can no longer stay goes to the next free place. First in the old bays."""
    known = old.start != UNSET
    key = np.where(known, np.maximum(old.start, instance.earliest_start), np.inf)
    # A new task goes just before the first task that waits for it, or else last.
    key = np.where(known, key, latest_starts(instance, order, filled(len(key)), key) - 0.5)
    bays = [old.bay]
    if instance.fits.shape[1] > 1:
        bays.append(filled(len(old.bay), ANY_BAY))
    for bay in bays:
        choices = replace(new_choices(instance), key=np.minimum(key, NEVER), bay=bay.copy())
        choices.mode[known] = old.mode[known]
        choices.anchor[:] = np.where(instance.pin != UNSET, instance.pin, old.start)
        yield choices
