"""How little an aircraft can spend on moves between its groups."""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.jit.arrays import NEVER, Array, Ints, filled, ints
from hangar_planner.solver.jit.compiling import kernel

_MOST_GROUPS_ROUTED = 13
"""The exact tour takes about a millisecond with so many, and twice as long for each one more."""
_MOST_GROUPS_COMPARED = 200
"""Finding the shortest ways between them takes cubic time."""


@kernel
def _shortest_tour(distance: Ints, best: Ints) -> int:
    """By Held and Karp (1962). `best[1 << g, g]` holds the cost of starting at g, and the rest NEVER."""
    count = len(distance)
    for visited in range(1, 1 << count):
        for here in range(count):
            if best[visited, here] < NEVER:
                for there in range(count):
                    if not visited >> there & 1:
                        wider = visited | 1 << there
                        best[wider, there] = min(best[wider, there], best[visited, here] + distance[here, there])
    shortest = NEVER
    for here in range(count):
        shortest = min(shortest, best[(1 << count) - 1, here])
    return shortest


def least_moving(moves: Ints, groups: Ints) -> int:
    """The least time that an aircraft spends moving to do tasks with these groups."""
    visited, tasks = np.unique(groups, return_counts=True)
    among = moves[np.ix_(visited, visited)].astype(np.int64)
    arriving = among.min(axis=0)  # every task but the first costs at least this
    rest = among - arriving
    if len(visited) > _MOST_GROUPS_COMPARED:
        return int(arriving @ tasks - arriving.max())
    for via in range(len(visited)):
        rest = np.minimum(rest, rest[:, [via]] + rest[[via], :])
    # A tour of the most remote groups bounds the tour of all; so does the tree that spans them all.
    np.fill_diagonal(rest, NEVER // 2)
    remote = np.argsort(-rest.min(axis=0), kind="stable")[:_MOST_GROUPS_ROUTED]
    whole = len(remote) == len(visited)
    best = filled((1 << len(remote), len(remote)), NEVER)
    best[1 << np.arange(len(remote)), np.arange(len(remote))] = -arriving[remote] if whole else -arriving.max()
    tour = _shortest_tour(ints(rest[np.ix_(remote, remote)]), best)
    return int(arriving @ tasks + (tour if whole else max(tour, _spanning_tree(rest) - arriving.max())))


def direct_tour(moves: Ints, groups: Ints) -> int:
    """The moves of one simple route, which the best is no longer than."""
    groups = np.sort(groups)
    return int(moves[groups[:-1], groups[1:]].sum())


def _spanning_tree(distance: Array) -> int:
    """The length of the shortest, by Prim's method."""
    both = np.minimum(distance, distance.T)
    nearest = both[0].copy()
    outside = np.arange(len(both)) > 0
    total = 0
    while outside.any():
        node = np.flatnonzero(outside)[nearest[outside].argmin()]
        total += int(nearest[node])
        outside[node] = False
        nearest = np.minimum(nearest, both[node])
    return total
