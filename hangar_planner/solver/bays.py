"""Changing a plan's bays without changing any of its times."""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.compiled import Array, Ints, ints
from hangar_planner.solver.network import Draft, Network, stays


def _before(net: Network, plan: Draft, aircraft: int) -> tuple[Array, list[int]]:
    """A mask of the aircraft that have left when this one enters, and when the last of them left each bay."""
    first, last = stays(net, plan)
    gone = last <= first[aircraft]
    gone[aircraft] = False
    return gone, [int(last[gone & (plan.bay == bay)].max(initial=0)) for bay in range(net.fits.shape[1])]


def free_from(net: Network, plan: Draft, aircraft: int) -> int:
    """When the aircraft's bay is free for it."""
    return 0 if plan.bay[aircraft] < 0 else _before(net, plan, aircraft)[1][plan.bay[aircraft]]


def roomiest(net: Network, plan: Draft, aircraft: int) -> Ints:
    """Bays with which the aircraft waits the least for its own. Two bays swap all their visits from its entry on."""
    if (own := plan.bay[aircraft]) < 0:
        return plan.bay
    (gone, free), first = _before(net, plan, aircraft), stays(net, plan)[0]
    ready = net.release[: net.tasks][net.aircraft[: net.tasks] == aircraft].min()
    for other in np.argsort(free, kind="stable"):
        if max(ready, free[other]) >= free[own]:
            break
        leaving, coming = ~gone & (plan.bay == own), ~gone & (plan.bay == other)
        fitting = net.fits[leaving, other].all() and net.fits[coming, own].all()
        if fitting and (net.parked[leaving | coming] < 0).all() and (first[coming] >= free[own]).all():
            return ints(np.where(leaving, other, np.where(coming, own, plan.bay)))
    return plan.bay
