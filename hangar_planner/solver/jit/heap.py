"""A binary heap of nodes, from which the one with the lowest key comes first."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.jit.arrays import Floats, Ints, filled
from hangar_planner.solver.jit.compiling import inlined
from hangar_planner.solver.jit.structs import Struct


@dataclass(frozen=True, eq=False)
class Heap(Struct):
    node: Ints
    key: Floats
    size: Ints
    """One number."""


def new_heap(capacity: int) -> Heap:
    return Heap(filled(capacity + 1), np.zeros(capacity + 1), filled(1))


@inlined
def push(heap: Heap, node: int, key: float) -> None:
    place = heap.size[0]
    heap.size[0] += 1
    while place > 0:
        parent = (place - 1) >> 1
        if heap.key[parent] <= key:
            break
        heap.node[place] = heap.node[parent]
        heap.key[place] = heap.key[parent]
        place = parent
    heap.node[place] = node
    heap.key[place] = key


@inlined
def pop(heap: Heap) -> int:
    """Takes out the node with the lowest key. The heap must not be empty."""
    heap.size[0] -= 1
    size = heap.size[0]
    lowest = heap.node[0]
    node = heap.node[size]
    key = heap.key[size]
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1 + (heap.key[2 * place + 2] < heap.key[2 * place + 1])
        if heap.key[child] >= key:
            break
        heap.node[place] = heap.node[child]
        heap.key[place] = heap.key[child]
        place = child
    heap.node[place] = node
    heap.key[place] = key
    return int(lowest)
