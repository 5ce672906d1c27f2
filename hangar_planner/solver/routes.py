"""How little an aircraft can spend on moves between its groups."""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.compiled import NEVER, Array, Ints, filled, ints, kernel
from hangar_planner.solver.network import Network

_MOST_GROUPS_ROUTED = 13


@kernel
def _shortest_tour(distance: Ints, best: Ints) -> int:
    """Held-Karp. `best[1 << g, g]` holds the cost of starting at g, and the rest NEVER."""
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
    if len(visited) > 200:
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


def direct_tour(net: Network, nodes: Array) -> int:
    """The moves of one simple route, which the best is no longer than."""
    groups = np.sort(net.group[nodes])
    return int(net.moves[groups[:-1], groups[1:]].sum())


def _spanning_tree(distance: Array) -> int:
    both = np.minimum(distance, distance.T)
    nearest, outside, total = both[0].copy(), np.arange(len(both)) > 0, 0
    while outside.any():
        node = np.flatnonzero(outside)[nearest[outside].argmin()]
        total, outside[node], nearest = total + int(nearest[node]), False, np.minimum(nearest, both[node])
    return total
