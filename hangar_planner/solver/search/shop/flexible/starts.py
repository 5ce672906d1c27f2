"""Fresh solutions of a flexible job shop, for tabu search to start from."""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.decoding.priority_rules import latest_starts
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.jit.arrays import Floats, Ints, filled, ints
from hangar_planner.solver.jit.compiling import kernel
from hangar_planner.solver.search.worker import Worker

_PASSES = 3


@kernel
def _balance(instance: Instance, nodes: Ints, mode: Ints, work: Ints) -> None:
    """Gives the nodes in turn the mode that adds least to the sum of the squares of the groups' work."""
    for turn in range(_PASSES):
        for node in nodes:
            if turn > 0:
                work[instance.group[mode[node]]] -= instance.minutes[mode[node]]
            least = np.inf
            for choice in range(instance.mode_at[node], instance.mode_at[node + 1]):
                growth = instance.minutes[choice] * (2.0 * work[instance.group[choice]] + instance.minutes[choice])
                if growth < least:
                    least = growth
                    mode[node] = choice
            work[instance.group[mode[node]]] += instance.minutes[mode[node]]


def balanced_start(worker: Worker) -> tuple[Floats, Ints]:
    """Moments and modes, with the work shared out evenly and the aircraft spread at random over the time it takes."""
    instance, random = worker.prepared.instance, worker.random
    nodes, aircraft = len(instance.aircraft), len(instance.due)
    mode, work = filled(nodes), filled(len(instance.moves))
    _balance(instance, ints(random.permutation(nodes)), mode, work)
    minutes = instance.minutes[mode]
    stay = np.bincount(instance.aircraft, minutes, aircraft)
    leaves = instance.arrival.clip(0) + stay + random.random(aircraft) * np.maximum(work.max() - stay, stay / 3)
    return latest_starts(instance, worker.prepared.order, minutes, leaves[instance.aircraft]), mode
