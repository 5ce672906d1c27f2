"""What no plan can beat."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hangar_planner.solver.compiled import NEVER, UNSET, Array, Ints, ints, kernel
from hangar_planner.solver.general.builder import place, take
from hangar_planner.solver.general.first_plans import work_back
from hangar_planner.solver.general.profiles import clear
from hangar_planner.solver.network import (
    CREWS,
    DUTY,
    FREE,
    STATE,
    TIME,
    Board,
    Draft,
    Network,
    link_sources,
    new_board,
    new_draft,
)
from hangar_planner.solver.routes import direct_tour, least_moving

_MOST_PHASES = 8


@dataclass(frozen=True)
class Bounds:
    lateness: float = 0
    makespan: int = 0
    """Holds for every feasible plan."""
    second: int = 0
    """On the second objective, for plans with the least lateness."""


@dataclass(frozen=True)
class Earliest:
    """Each task's earliest times if it had only recorded and pinned work to share the hangar with."""

    ready: Ints
    end: Ints
    homeless: list[int]
    """Nodes that fit nowhere before the horizon."""
    clashing: int
    """A pinned node that no plan can start at its pin, or -1."""


@kernel
def _go_forward(net: Network, board: Board, draft: Draft, order: Ints) -> int:
    clear(net, board)
    clashing = -1
    for node in range(net.tasks):
        if net.pin[node] != UNSET and net.mode_at[node + 1] - net.mode_at[node] == 1:
            start, end, mode = place(net, board, node, -1, max(0, net.pin[node]), True)
            if start == NEVER:
                clashing = node
            else:
                take(net, board, draft, node, mode, start, end)
    for node in order:
        pinned = net.pin[node] != UNSET
        if pinned and board.ready[node] > net.pin[node] and clashing < 0:
            clashing = node
        if pinned:
            board.ready[node] = max(0, net.pin[node])
        if not pinned or net.mode_at[node + 1] - net.mode_at[node] > 1:
            draft.end[node] = place(net, board, node, -1, board.ready[node], pinned)[1]
        if pinned and draft.end[node] == NEVER:
            clashing = node
        for k in range(net.follower_at[node], net.follower_at[node + 1] if draft.end[node] < NEVER else 0):
            board.ready[net.follower[k]] = max(board.ready[net.follower[k]], draft.end[node] + net.wait[k])
    return clashing


def earliest(net: Network, order: Ints) -> Earliest:
    # Without routes: a detour through a task that is not placed here could be quicker than the direct move.
    plain = replace(net, stop_at=np.zeros_like(net.stop_at), stop_count=np.zeros_like(net.stop_count))
    board, draft = new_board(plain), new_draft(plain)
    board.ready[:], draft.end[:] = net.release, NEVER
    clashing = _go_forward(plain, board, draft, order)
    homeless = np.flatnonzero((draft.end > net.horizon) & (net.pin == UNSET)).tolist()
    return Earliest(board.ready, draft.end, homeless, int(clashing))


def _supply(times: Array, levels: Array) -> Callable[[Array, Array], Array]:
    """A function from (start, work) to when so much work can be over, at these levels of capacity."""
    times, levels = np.append(times, NEVER).astype(np.int64), np.append(levels.clip(0), 1).astype(np.int64)
    given = np.concatenate([[0], np.cumsum(np.diff(times) * levels[:-1])])

    def finish(start: Array, work: Array) -> Array:
        k = np.searchsorted(times, start, "right") - 1
        goal = given[k] + (start - times[k]) * levels[k] + work
        k = (np.searchsorted(given, goal) - 1).clip(0)
        return times[k] - (given[k] - goal) // levels[k].clip(1)  # type: ignore[no-any-return]

    return finish


def _busy_until(finish: Callable[[Array, Array], Array], head: Array, work: Array, tail: Array, tries: int) -> int:
    """The best of: the tasks that start late and leave much to follow must all pass through this resource."""
    order = np.argsort(-head, kind="stable")
    head, work, tail = head[order], work[order], tail[order]
    levels = np.unique(tail)
    best = 0
    for level in levels[np.unique(np.geomspace(1, len(levels), tries).astype(int)) - 1]:
        keep = tail >= level
        best = max(best, (finish(head[keep], np.cumsum(work[keep])) + np.minimum.accumulate(tail[keep])).max())
    return int(best)


def _tails(net: Network, order: Ints, quickest: Ints) -> Array:
    """The least time from each node's end to the end of all that follows it."""
    latest = np.zeros(len(quickest))
    work_back(net, order, quickest, latest)
    return -latest.astype(np.int64) - quickest


class _Demand(NamedTuple):
    """On one resource: the nodes that need it, the least work that each brings, and when it can have work done."""

    nodes: Array
    work: Array
    finish: Callable[[Array, Array], Array]


def _demands(net: Network, quickest: Ints) -> Iterator[_Demand]:
    if not len(net.resource):
        return
    node = np.repeat(np.arange(len(quickest)), np.diff(net.need_at))
    least_shared = np.minimum.reduceat(net.crews.astype(np.int64) * net.minutes, net.mode_at[:-1])
    work = net.amount.astype(np.int64) * quickest[node] + net.per_crew * least_shared[node]
    by_resource = np.argsort(net.resource, kind="stable")
    for needs in np.split(by_resource, np.flatnonzero(np.diff(net.resource[by_resource])) + 1):
        if net.kind[resource := net.resource[needs[0]]] != STATE:
            yield _Demand(node[needs], work[needs], _supply(*_capacity(net, resource, net.group[node[needs]])))


def _through_gates(net: Network, order: Ints, early: Earliest, demands: list[_Demand]) -> Earliest:
    """Later earliest times: a phase is not over before each resource has got through that phase's work."""
    gated = net.follower >= net.tasks
    gate = np.full(len(net.aircraft), -1)
    gate[link_sources(net)[gated]] = net.follower[gated]
    batches = []
    for nodes, work, finish in demands if gated.any() else ():
        inside = np.flatnonzero(gate[nodes] >= 0)
        inside = inside[np.argsort(gate[nodes[inside]], kind="stable")]
        gates, firsts = np.unique(gate[nodes[inside]], return_index=True)
        batches += [(nodes[inside], gates, firsts, np.add.reduceat(work[inside], firsts), finish)] if len(gates) else []
    for _ in range(_MOST_PHASES if batches else 0):
        ready = early.ready.astype(np.int64)
        for nodes, gates, firsts, work, finish in batches:
            ready[gates] = np.maximum(ready[gates], finish(np.minimum.reduceat(early.ready[nodes], firsts), work))
        if (ready == early.ready).all() or ready.max() > net.horizon:
            break
        later = earliest(replace(net, release=ints(ready)), order)
        if later.homeless or later.clashing >= 0:
            break
        early = later
    return early


def lower_bounds(net: Network, order: Ints, early: Earliest) -> Bounds:
    if not len(net.due):
        return Bounds()
    quickest = net.minutes[net.mode_at[1:] - 1]
    demands = list(_demands(net, quickest))
    early = _through_gates(net, order, early, demands)
    earlier = link_sources(net)
    # Links to other aircraft count towards the makespan, but not towards this aircraft's end.
    own_links = ints(np.where(net.aircraft[earlier] == net.aircraft[net.follower], net.wait, UNSET))
    tail, own_tail = _tails(net, order, quickest), _tails(replace(net, wait=own_links), order, quickest)

    ends = net.recorded_end.astype(np.int64)
    np.maximum.at(ends, net.aircraft, early.end)
    stays = np.zeros(len(ends), np.int64)
    np.maximum.at(stays, net.aircraft, own_tail + quickest)
    makespan = 0 if net.tasks else UNSET
    tries = 12 if net.tasks <= 2_000 else 1
    for nodes, work, finish in demands:
        makespan = max(makespan, _busy_until(finish, early.ready[nodes], work, tail[nodes], tries))
        owners = np.unique(net.aircraft[nodes])
        for aircraft in owners if net.ground_first else owners[net.due[owners] < NEVER]:
            own = net.aircraft[nodes] == aircraft
            until = _busy_until(finish, early.ready[nodes[own]], work[own], own_tail[nodes[own]], min(tries, 3))
            ends[aircraft] = max(ends[aircraft], until)
    for aircraft in np.flatnonzero(np.diff(net.stop_at)):
        nodes = np.flatnonzero((net.aircraft == aircraft) & (quickest > 0))
        # The tour is costly to find, and is skipped where even the longest could not raise a bound.
        longest = (early.ready + own_tail)[nodes].min(initial=NEVER) + quickest[nodes].sum() + direct_tour(net, nodes)
        if len(nodes) and (longest > makespan or net.ground_first or net.due[aircraft] < NEVER or net.fits.size):
            # Recorded work may stand between two of its tasks, and so give a detour.
            past = net.stops[net.stop_at[aircraft] : net.stop_at[aircraft] + net.stop_count[aircraft]]
            between = len(past) and past[-1, 1] > early.ready[nodes].min() + quickest[nodes].min()
            stay = quickest[nodes].sum() + (0 if between else least_moving(net.moves, net.group[nodes]))
            stays[aircraft] = max(stays[aircraft], stay)
            ends[aircraft] = max(ends[aircraft], early.ready[nodes].min() + stay + own_tail[nodes].min())
    if (bays := net.fits.shape[1]) and net.tasks:
        makespan = max(makespan, int(early.ready[: net.tasks].min() - (-stays[net.parked < 0].sum() // bays)))
    makespan = _on_the_grid(net, max(makespan, int(ends.max())))
    lateness = round(float(net.priority @ (ends - net.due).clip(0)), 6)
    return Bounds(lateness, makespan, int((ends - net.arrival).sum()) if net.ground_first else makespan)


def _capacity(net: Network, resource: int, groups: Ints) -> tuple[Array, Array]:
    def profile(of: int) -> Ints:
        return net.segments[net.segment_at[of] : net.segment_at[of] + net.segment_count[of]]

    if net.kind[resource] == CREWS:
        return profile(resource)[:, TIME], profile(resource)[:, FREE]
    # Room on an aircraft gets work done only as fast as the groups that use it have crews on duty.
    duties = [profile(group) for group in np.unique(groups)]
    times = np.unique(np.concatenate([duty[:, TIME] for duty in duties]))
    manned = np.sum([duty[np.searchsorted(duty[:, TIME], times, "right") - 1, DUTY] for duty in duties], axis=0)
    return times, np.minimum(manned, profile(resource)[0, DUTY])


def _on_the_grid(net: Network, makespan: int) -> int:
    """Where every time in the problem is a multiple of, say, 15 minutes, so is the shortest makespan."""
    moments = np.concatenate([net.segments[:, TIME], net.pin, net.release, net.recorded_end, net.stops[:, :2].ravel()])
    spans = [net.minutes, net.wait, net.moves.ravel(), moments[(moments > 0) & (moments < net.horizon)]]
    grid = int(np.gcd.reduce(np.concatenate(spans))) or 1
    return -(-makespan // grid) * grid if makespan > 0 else makespan
