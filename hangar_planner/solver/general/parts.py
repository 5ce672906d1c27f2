"""Cuts one aircraft's work, or one phase of it, out of a plan, as a small network of its own.

The rest of the plan is booked in the part's profiles like recorded work. A change to a part is tried many times faster
than one to the whole, and its effect is not drowned by side effects elsewhere.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.model.problem import WEEK
from hangar_planner.solver.compiled import NEVER, UNSET, Array, Ints, filled, ints, kernel, offsets
from hangar_planner.solver.general.builder import take
from hangar_planner.solver.general.profiles import clear
from hangar_planner.solver.network import CREWS, NODE, TIME, Board, Draft, Network, link_sources, new_draft


@dataclass(frozen=True)
class Part:
    """Its nodes are the chosen tasks, then a milestone that ends the part, then the gates among them."""

    net: Network
    tasks: Array
    draft: Draft

    def modes(self, whole: Network) -> Array:
        """The draft's modes, as the whole network numbers them."""
        count = len(self.tasks)
        modes: Array = whole.mode_at[self.tasks] + self.draft.mode[:count] - self.net.mode_at[:count]
        return modes


@kernel
def book_all(net: Network, board: Board, plan: Draft, nodes: Ints) -> None:
    clear(net, board)
    for node in nodes:
        take(net, board, plan, node, plan.mode[node], plan.start[node], plan.end[node])


def _gathered(starts: Ints, rows: Array) -> tuple[Array, Array]:
    """The places of these rows' lists, end to end, and each list's length."""
    lengths = starts[rows + 1] - starts[rows]
    return np.arange(lengths.sum()) + np.repeat(starts[rows] - (np.cumsum(lengths) - lengths), lengths), lengths


def cut_out(net: Network, board: Board, plan: Draft, tasks: Array, not_before: int) -> Part:
    """`board` holds the bookings that the part must respect. The tasks are all of one aircraft."""
    aircraft, end_node = int(net.aircraft[tasks[0]]), len(tasks)
    earlier, later = link_sources(net), net.follower
    chosen = np.zeros(len(net.aircraft), bool)
    chosen[tasks] = True
    gates = np.intersect1d(later[chosen[earlier] & (later >= net.tasks)], earlier[chosen[later]])
    nodes = np.concatenate([tasks, tasks[:1], gates])  # the first task stands in for the milestone until it is set
    index = np.full(len(net.aircraft), end_node)
    index[tasks], index[gates] = np.arange(end_node), np.arange(len(gates)) + end_node + 1
    inside = index != end_node

    release = np.maximum(net.release[nodes], not_before)
    entering = inside[later] & ~inside[earlier]
    np.maximum.at(release, index[later[entering]], plan.end[earlier[entering]] + net.wait[entering])
    links = np.column_stack([index[earlier], index[later], net.wait])[inside[earlier]]
    links = links[np.argsort(links[:, 0], kind="stable")]
    first = int(release[:end_node].min())
    last = min(net.horizon, first + 2 * int(plan.end[tasks].max() - min(first, plan.start[tasks].min())) + WEEK)

    modes, mode_counts = _gathered(net.mode_at, tasks)
    needs, need_counts = _gathered(net.need_at, tasks)
    resources, resource, uses = np.unique(net.resource[needs], return_inverse=True, return_counts=True)
    profiles = [_profile(net, board, one, first, last) for one in resources]
    segment_at = offsets(len(profile) + 2 * count + 3 for profile, count in zip(profiles, uses, strict=True))
    segments = filled((int(segment_at[-1]), 4), 1)
    segments[:, TIME] = NEVER
    for at, profile in zip(segment_at, profiles, strict=False):
        segments[at : at + len(profile)] = profile
    stops = board.stops[net.stop_at[aircraft] : net.stop_at[aircraft + 1]].copy()
    stops[:, NODE] = -1
    extra = np.zeros(len(gates) + 1, int)
    part = Network(
        tasks=end_node + 1,
        horizon=last,
        ground_first=False,
        aircraft=filled(len(nodes)),
        group=net.group[nodes],
        release=ints(release),
        pin=ints(np.concatenate([net.pin[tasks], extra + UNSET])),
        can_pause=net.can_pause[nodes],
        old_start=filled(len(nodes), UNSET),
        leaders=ints(np.bincount(links[:, 1], minlength=len(nodes))),
        follower_at=offsets(np.bincount(links[:, 0], minlength=len(nodes))),
        follower=ints(links[:, 1]),
        wait=ints(links[:, 2]),
        mode_at=offsets(np.concatenate([mode_counts, extra + 1])),
        crews=ints(np.concatenate([net.crews[modes], extra])),
        minutes=ints(np.concatenate([net.minutes[modes], extra])),
        need_at=offsets(np.concatenate([need_counts, extra])),
        resource=ints(resource),
        amount=net.amount[needs],
        per_crew=net.per_crew[needs],
        kind=net.kind[resources],
        segment_at=segment_at,
        segments=segments,
        segment_count=ints(map(len, profiles)),
        arrival=filled(1),
        due=filled(1, NEVER),
        priority=np.ones(1),
        nodes=filled(1, len(nodes)),
        recorded_end=filled(1, UNSET),
        stop_at=ints([0, len(stops)]),
        stops=stops,
        stop_count=board.stop_count[[aircraft]],
        moves=net.moves,
        fits=filled((1, 0)),
        parked=filled(1, -1),
    )
    draft = new_draft(part)
    draft.start[:], draft.end[:] = plan.start[nodes], plan.end[nodes]
    draft.start[end_node] = draft.end[end_node] = (draft.end[links[:, 0]] + links[:, 2]).max(initial=first)
    draft.mode[:end_node] += plan.mode[tasks] - net.mode_at[tasks]
    return Part(part, tasks, draft)


def _profile(net: Network, board: Board, resource: int, first: int, last: int) -> Ints:
    rows = board.segments[net.segment_at[resource] : net.segment_at[resource] + board.segment_count[resource]]
    low, high = np.searchsorted(rows[:, TIME], [first + 1, last])
    kept = rows[low - 1 : max(low, high)].copy()
    kept[0, TIME] = 0
    return ints(np.vstack([kept, (last, 0, 0, 1)])) if net.kind[resource] == CREWS else kept
