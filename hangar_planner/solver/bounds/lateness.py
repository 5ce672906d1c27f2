"""A bound on lateness from the crews that aircraft share.

Whichever aircraft is the last of a set to be released cannot leave before every group has done that set's work. Dynamic
programming over the sets (Held and Karp 1962) finds the order of releases for which that costs least.
"""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.bounds.workload import Demand
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.jit.arrays import NEVER, Array

_AIRCRAFT_TOGETHER = 8
"""The sets double with each one more. Leaving the others out only weakens the bound, so batches add up."""
_MOST_BATCHES = 16
"""Each takes a few milliseconds. Later aircraft count by themselves."""


def least_lateness(instance: Instance, demands: list[Demand], head: Array, tail: Array, completion: Array) -> float:
    """`head` and `tail` are for each node, within its aircraft. No aircraft is released before its `completion`."""
    alone = instance.priority * (completion - instance.due).clip(0)
    promised = np.flatnonzero((instance.due < NEVER) & (instance.priority > 0))
    promised = promised[np.argsort(instance.due[promised], kind="stable")]
    shared = [demand for demand in demands if np.ptp(instance.aircraft[demand.nodes])]
    total = float(alone.sum())
    for first in range(0, min(len(promised), _AIRCRAFT_TOGETHER * _MOST_BATCHES), _AIRCRAFT_TOGETHER):
        batch = promised[first : first + _AIRCRAFT_TOGETHER]
        if len(batch) > 1 and shared:
            members = (np.arange(2 ** len(batch))[:, None] >> np.arange(len(batch))) & 1 == 1
            last_release = np.where(members, completion[batch], 0).max(axis=1)
            for demand in shared:
                last_release = np.maximum(last_release, _cleared(instance, demand, batch, members, head, tail))
            total += max(0.0, _best_order(instance, batch, last_release) - alone[batch].sum())
    return round(float(total), 6)


def _cleared(instance: Instance, demand: Demand, batch: Array, members: Array, head: Array, tail: Array) -> Array:
    """For each set of the batch's aircraft, when this resource lets the last of them be released."""
    owner = instance.aircraft[demand.nodes]
    work = np.bincount(owner, demand.work, len(instance.due))[batch].astype(np.int64)
    least_head, least_tail = np.full((2, len(instance.due)), NEVER, np.int64)
    np.minimum.at(least_head, owner, head[demand.nodes])
    np.minimum.at(least_tail, owner, tail[demand.nodes])
    cleared = np.zeros(len(members), np.int64)
    for since in np.unique(least_head[batch][work > 0]):
        counted = members & (least_head[batch] >= since) & (work > 0)
        over = demand.supply.finish(np.full(len(members), since), counted @ work)
        then = np.where(counted, least_tail[batch], NEVER).min(axis=1)
        cleared = np.where(counted.any(axis=1), np.maximum(cleared, over + then), cleared)
    return cleared


def _best_order(instance: Instance, batch: Array, last_release: Array) -> float:
    as_last = (instance.priority[batch] * (last_release[:, None] - instance.due[batch]).clip(0)).tolist()
    least = [0.0]
    for members in range(1, len(as_last)):
        last = (k for k in range(len(batch)) if members >> k & 1)
        least.append(min(least[members ^ 1 << k] + as_last[members][k] for k in last))
    return least[-1]
