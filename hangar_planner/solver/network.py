"""A problem, and a plan for it, as the arrays that the kernels work on."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from hangar_planner.solver.bundle import Bundle
from hangar_planner.solver.compiled import NEVER, UNSET, Array, Floats, Ints, filled

# What a resource is: crews, which a paused task frees; room, which it keeps; or a system's state.
CREWS, ROOM, STATE = 0, 1, 2
# A profile's segment: from TIME on, so much is FREE of what is on DUTY. For a state, FREE is its value, or 0.
# A task with two groups pauses when either is short, so a group's profile is also cut, and the cut KEPT, wherever
# the duty of a group that it works with changes.
TIME, FREE, DUTY, KEPT = range(4)
# A stop on an aircraft's route: its times, its group, and its node or -1 for recorded work.
BEGINS, ENDS, WITH, NODE = range(4)
# A plan's cost, compared in this order. SECOND and THIRD are makespan and ground time, as the objective orders them.
BREACH, LATENESS, SECOND, MOVED, THIRD = range(5)


@dataclass(frozen=True, eq=False)
class Network(Bundle):
    """Lists are stored end to end: node i's followers are `follower[follower_at[i] : follower_at[i + 1]]`."""

    tasks: int
    """Nodes from this number on are gates."""
    horizon: int
    ground_first: bool
    # For each node
    aircraft: Ints
    group: Ints
    release: Ints
    pin: Ints
    can_pause: Ints
    old_start: Ints
    leaders: Ints
    follower_at: Ints
    follower: Ints
    wait: Ints
    # A node's modes: its choices of crew size
    mode_at: Ints
    crews: Ints
    minutes: Ints
    # A node's needs: so much of a resource, plus so much for each of its crews
    need_at: Ints
    resource: Ints
    amount: Ints
    per_crew: Ints
    # For each resource: its profile with only recorded work booked
    kind: Ints
    segment_at: Ints
    segments: Ints
    segment_count: Ints
    # For each aircraft
    arrival: Ints
    due: Ints
    priority: Floats
    nodes: Ints
    recorded_end: Ints
    stop_at: Ints
    stops: Ints
    stop_count: Ints
    moves: Ints
    fits: Ints
    """For each aircraft and bay: 0 if it may not stand there, else lower for a bay that fewer others want."""
    parked: Ints
    """The bay of an aircraft with recorded work, else -1."""


@dataclass(frozen=True, eq=False)
class Choices(Bundle):
    """What a search decides. The builder makes a plan of any choices."""

    key: Floats
    """Of the nodes that are ready, the one with the lowest key is placed next."""
    mode: Ints
    """-1: whichever ends first."""
    floor: Ints
    home: Ints
    """A start that the node takes if it can, or UNSET. A pinned node takes it regardless."""
    bay: Ints
    """-1: whichever is free first."""
    append: Ints
    """One flag: tasks may not slip into a gap of a route. Needed where a detour is quicker than the direct move."""


@dataclass(frozen=True, eq=False)
class Draft(Bundle):
    start: Ints
    end: Ints
    mode: Ints
    bay: Ints
    cost: Floats


@dataclass(frozen=True, eq=False)
class Board(Bundle):
    """The builder's working space."""

    segments: Ints
    segment_count: Ints
    stops: Ints
    stop_count: Ints
    cursor: Ints
    wanted: Ints
    ready: Ints
    waiting: Ints
    cause: Ints
    """The node whose end made this one ready, or -1."""
    heap: Ints
    heap_key: Floats
    outside: Ints
    left: Ints
    entered: Ints
    last_end: Ints
    route_end: Ints
    occupants: Ints
    free_from: Ints
    blamed: Ints
    """One node: the last that broke a rule."""


def new_choices(net: Network) -> Choices:
    nodes = len(net.aircraft)
    return Choices(
        np.zeros(nodes), filled(nodes, -1), net.release.copy(), net.pin.copy(), filled(len(net.due), -1), filled(1)
    )


def new_draft(net: Network) -> Draft:
    nodes = len(net.aircraft)
    return Draft(filled(nodes), filled(nodes), net.mode_at[:-1].copy(), filled(len(net.due), -1), np.full(5, np.inf))


def copy_of(draft: Draft) -> Draft:
    return Draft(draft.start.copy(), draft.end.copy(), draft.mode.copy(), draft.bay.copy(), draft.cost.copy())


def new_board(net: Network) -> Board:
    nodes, aircraft, bays = len(net.aircraft), len(net.due), net.fits.shape[1]
    most_needs = int(np.diff(net.need_at).max(initial=0))
    return Board(
        segments=net.segments.copy(),
        segment_count=net.segment_count.copy(),
        stops=net.stops.copy(),
        stop_count=net.stop_count.copy(),
        cursor=filled(most_needs),
        wanted=filled(most_needs),
        ready=filled(nodes),
        waiting=filled(nodes),
        cause=filled(nodes, -1),
        heap=filled(nodes + 1),
        heap_key=np.zeros(nodes + 1),
        outside=filled(nodes),
        left=filled(aircraft),
        entered=filled(aircraft),
        last_end=filled(aircraft),
        route_end=filled(aircraft),
        occupants=filled(bays),
        free_from=filled(bays),
        blamed=filled(1, -1),
    )


def link_sources(net: Network) -> Ints:
    """For each entry of `follower`, the node that it follows."""
    return np.repeat(np.arange(len(net.aircraft), dtype=np.int32), np.diff(net.follower_at))


def close_gates(net: Network, plan: Draft) -> None:
    """Puts each gate where its last leader lets it be."""
    gated = net.follower >= net.tasks
    plan.end[net.tasks :] = 0
    np.maximum.at(plan.end, net.follower[gated], plan.end[link_sources(net)[gated]] + net.wait[gated])
    plan.start[net.tasks :] = plan.end[net.tasks :]


def stays(net: Network, plan: Draft) -> tuple[Array, Array]:
    """Each aircraft's first planned start, and its last end."""
    owners, first, last = net.aircraft[: net.tasks], filled(len(net.due), NEVER), net.recorded_end.copy()
    np.minimum.at(first, owners, plan.start[: net.tasks])
    np.maximum.at(last, owners, plan.end[: net.tasks])
    return np.minimum(first, last).astype(np.int64), last.astype(np.int64)


def mirrored(net: Network) -> Network:
    """The same network with time running back from the horizon, so that the builder can plan as late as possible."""
    earlier = link_sources(net)
    order = np.argsort(net.follower, kind="stable")
    segments, counts = net.segments.copy(), net.segment_count.copy()
    for resource, at in enumerate(net.segment_at[:-1]):
        old = net.segments[at : at + counts[resource]]
        old = old[old[:, TIME] < net.horizon]
        if net.kind[resource] != CREWS and len(old) == 1:
            continue
        new = old[::-1].copy()
        new[:, KEPT] = 1
        new[:, TIME] = net.horizon - np.append(old[1:, TIME], net.horizon)[::-1]
        # Before minute 0 everything is free, so that a backward plan never fails and still gives an order.
        most = 0 if net.kind[resource] == STATE else old[:, DUTY].max()
        segments[at : at + len(new) + 2] = [*new, (net.horizon, most, most, 1), (NEVER, 0, 0, 1)]
        counts[resource] = len(new) + 1
    stops = net.stops.copy()
    for at, count in zip(net.stop_at, net.stop_count, strict=False):
        old = net.stops[at : at + count][::-1]
        stops[at : at + count] = np.column_stack([net.horizon - old[:, [ENDS, BEGINS]], old[:, [WITH, NODE]]])
    return replace(
        net,
        leaders=np.diff(net.follower_at),
        follower_at=np.concatenate([[0], np.cumsum(net.leaders)]).astype(np.int32),
        follower=earlier[order],
        wait=net.wait[order],
        segments=segments,
        segment_count=counts,
        stops=stops,
        moves=net.moves.T.copy(),
        parked=filled(len(net.due), -1),
        recorded_end=filled(len(net.due), UNSET),
    )
