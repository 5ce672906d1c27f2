"""Which tasks use the groups and licences that hold the whole hangar up."""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.instance import CREWS, DUTY, TIME, profile
from hangar_planner.solver.jit.arrays import Floats, owners
from hangar_planner.solver.parameters import LARGE


def bottleneck_shares(prepared: Prepared) -> Floats:
    """For each node, the share of one aircraft's stay for which it takes up a busy group.

    An hour that such a group stands idle is lost for every aircraft that follows, even if the one in hand is in no
    hurry for it. So it pays to have these tasks done early, as in bottleneck dynamics (Morton and Pentico 1993).
    """
    instance, first = prepared.instance, prepared.first
    mode = owners(instance.need_at)
    node = owners(instance.mode_at)[mode]
    counted = (mode == instance.mode_at[node]) & (instance.kind[instance.resource] == CREWS)
    node, group = node[counted], instance.resource[counted]
    work = instance.amount[counted].astype(np.float64) * instance.minutes[mode[counted]]
    since, until = first.first_start.min(), first.completion.max()
    supply = np.ones(len(instance.kind))
    for number in np.unique(group):
        duty = profile(instance, number)
        supply[number] += np.diff(np.append(duty[:, TIME], until).clip(since, until)) @ duty[:, DUTY]
    load = np.bincount(group, work, len(supply)) / supply
    price = (load / max(load.max(), 1e-9)) ** LARGE.bottleneck_sharpness
    stays_in_all = (until - since + 1) / ((first.completion - first.first_start).mean() + 1)
    shares = np.bincount(node, price[group] * work / supply[group] * stays_in_all, len(instance.aircraft))
    return shares.astype(np.float64)
