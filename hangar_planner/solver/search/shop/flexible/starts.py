"""Fresh solutions of a flexible job shop, for tabu search to start from."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hangar_planner.solver.decoding.priority_rules import latest_starts
from hangar_planner.solver.decoding.serial import new_choices
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.instance.solution import Solution
from hangar_planner.solver.jit.arrays import Ints, filled, ints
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


def balanced_start(worker: Worker, spread: float) -> Solution:
    """With the work shared out evenly, and the task with the most work after it first.

    For variety, each aircraft is put back at random by up to `spread` times the work of the busiest group.
    """
    prepared, random = worker.prepared, worker.random
    instance = prepared.instance
    mode, work = filled(len(instance.aircraft)), filled(len(instance.moves))
    _balance(instance, ints(random.permutation(len(mode))), mode, work)
    put_back = random.random(len(instance.due)) * spread * work.max()
    key = latest_starts(instance, prepared.order, instance.minutes[mode], put_back[instance.aircraft])
    return prepared.decode(replace(new_choices(instance), key=key, mode=mode))
