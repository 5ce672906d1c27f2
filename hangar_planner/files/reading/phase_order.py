"""The order of named phases, as the rows of a file suggest it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise


def common_order(of_each_aircraft: Collection[Sequence[str]]) -> tuple[str, ...] | None:
    """All the names in an order that agrees with each aircraft's own. None if two aircraft differ."""
    names = (name for own in of_each_aircraft for name in own)
    order: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(names, ()))
    for own in of_each_aircraft:
        for earlier, later in pairwise(own):
            order.add(later, earlier)
    try:
        return tuple(order.static_order())
    except CycleError:
        return None
