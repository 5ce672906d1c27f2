"""Finding and booking room for one task. A resource's profile lists only the moments at which it changes."""

from __future__ import annotations

from hangar_planner.solver.compiled import NEVER, Ints, inlined, move_rows
from hangar_planner.solver.network import BEGINS, CREWS, DUTY, ENDS, FREE, KEPT, NODE, STATE, TIME, WITH, Board, Network


@inlined
def clear(net: Network, board: Board) -> None:
    for resource in range(len(net.kind)):
        at, board.segment_count[resource] = net.segment_at[resource], net.segment_count[resource]
        move_rows(net.segments, at, board.segments, at, net.segment_count[resource] + 1)
    for aircraft in range(len(net.due)):
        at, board.stop_count[aircraft] = net.stop_at[aircraft], net.stop_count[aircraft]
        move_rows(net.stops, at, board.stops, at, net.stop_count[aircraft])


@inlined
def _last_at_or_before(rows: Ints, column: int, low: int, count: int, moment: int) -> int:
    """Among `count` rows from `low`; `low` itself if there is none."""
    while count > 1:
        half = count >> 1
        low += half if rows[low + half, column] <= moment else 0
        count -= half
    return low


@inlined
def _lacks(kind: int, free: int, wanted: int) -> bool:
    return (free != 0 and free != wanted) if kind == STATE else free < wanted


@inlined
def _point(net: Network, board: Board, node: int, mode: int, moment: int) -> int:
    """Sets a cursor on the moment in each profile that the node needs, and returns how many there are."""
    first, count = net.need_at[node], net.need_at[node + 1] - net.need_at[node]
    for n in range(count):
        resource = net.resource[first + n]
        board.wanted[n] = net.amount[first + n] + net.per_crew[first + n] * net.crews[mode]
        at = net.segment_at[resource]
        board.cursor[n] = _last_at_or_before(board.segments, TIME, at, board.segment_count[resource], moment)
    return int(count)


@inlined
def _first_room(net: Network, board: Board, node: int, mode: int, moment: int, latest: int) -> tuple[int, int]:
    segments, first, count = board.segments, net.need_at[node], _point(net, board, node, mode, moment)
    while True:
        # Go on until every resource has room at one moment.
        n = agreed = 0
        while agreed < count:
            k, kind = board.cursor[n], net.kind[net.resource[first + n]]
            while segments[k + 1, TIME] <= moment:
                k += 1
            while _lacks(kind, segments[k, FREE], board.wanted[n]):
                k += 1
                moment, agreed = segments[k, TIME], 0
                if moment > latest:
                    return NEVER, NEVER
            board.cursor[n] = k
            agreed, n = agreed + 1, n + 1 if n + 1 < count else 0
        # Work from there until done or blocked. Any start before a block would run into that same block.
        start, left = moment, net.minutes[mode]
        while True:
            until, paused, no_crews, no_room = NEVER, False, False, False
            for n in range(count):
                k, kind = board.cursor[n], net.kind[net.resource[first + n]]
                k += segments[k + 1, TIME] <= moment
                board.cursor[n] = k
                until = min(until, segments[k + 1, TIME])
                if _lacks(kind, segments[k, FREE], board.wanted[n]):
                    no_room |= kind != CREWS
                    no_crews |= kind == CREWS
                    paused |= kind == CREWS and segments[k, DUTY] < board.wanted[n]
            if no_room or (no_crews and not (paused and net.can_pause[node])):
                break
            if not paused:
                if until - moment >= left:
                    return start, moment + left
                left -= until - moment
            if until == NEVER:
                return NEVER, NEVER
            moment = until


@inlined
def is_routed(net: Network, aircraft: int) -> bool:
    return bool(net.stop_at[aircraft + 1] > net.stop_at[aircraft])


@inlined
def _next_stop(net: Network, board: Board, aircraft: int, moment: int) -> int:
    """The aircraft's first stop that ends after the moment."""
    first, count = net.stop_at[aircraft], board.stop_count[aircraft]
    k = _last_at_or_before(board.stops, ENDS, first, count, moment)
    return k + 1 if count > 0 and board.stops[k, ENDS] <= moment else k


@inlined
def fit(net: Network, board: Board, node: int, mode: int, moment: int, latest: int, moves: bool) -> tuple[int, int]:
    """The first (start, end) from `moment` that breaks no rule, or NEVER if none starts by `latest`."""
    if net.minutes[mode] == 0:
        return moment, moment
    aircraft, group, stops = net.aircraft[node], net.group[node], board.stops
    while moment <= latest:
        start, end = _first_room(net, board, node, mode, moment, latest)
        if start == NEVER or not moves or not is_routed(net, aircraft):
            return start, end
        k, first = _next_stop(net, board, aircraft, start), net.stop_at[aircraft]
        moment = stops[k - 1, ENDS] + net.moves[stops[k - 1, WITH], group] if k > first else start
        if moment <= start:
            if k == first + board.stop_count[aircraft] or end + net.moves[group, stops[k, WITH]] <= stops[k, BEGINS]:
                return start, end
            moment = stops[k, ENDS]
        elif k < first + board.stop_count[aircraft]:
            moment = min(moment, stops[k, ENDS])  # after the next stop, another move applies
    return NEVER, NEVER


@inlined
def forced_end(net: Network, board: Board, node: int, mode: int, moment: int) -> int:
    """The end of a task that starts at the moment whatever is in its way. It waits only for crews to come on duty."""
    segments, first, count = board.segments, net.need_at[node], _point(net, board, node, mode, moment)
    start, left = moment, net.minutes[mode]
    while left > 0 and moment < NEVER:
        until, paused = NEVER, False
        for n in range(count):
            k = board.cursor[n] + (segments[board.cursor[n] + 1, TIME] <= moment)
            board.cursor[n] = k
            until = min(until, segments[k + 1, TIME])
            paused |= net.kind[net.resource[first + n]] == CREWS and segments[k, DUTY] < board.wanted[n]
        if not paused:
            until = min(until, moment + left)
            left -= until - moment
        moment = until
    return moment if moment < NEVER else start + net.minutes[mode]


@inlined
def _cut(net: Network, board: Board, resource: int, k: int, moment: int) -> int:
    """Makes a segment start at the moment, looking from segment k on, and returns it."""
    segments = board.segments
    while segments[k + 1, TIME] <= moment:
        k += 1
    if segments[k, TIME] >= moment:
        return k
    move_rows(segments, k, segments, k + 1, net.segment_at[resource] + board.segment_count[resource] + 1 - k)
    segments[k + 1, TIME], segments[k + 1, KEPT] = moment, 0
    board.segment_count[resource] += 1
    return k + 1


@inlined
def _heal(net: Network, board: Board, resource: int, k: int) -> None:
    """Joins segment k to the one before if they are alike, so that a full stretch is passed in one step."""
    segments = board.segments
    if k == net.segment_at[resource] or segments[k, FREE] != segments[k - 1, FREE]:
        return
    if segments[k, DUTY] == segments[k - 1, DUTY] and not segments[k, KEPT]:
        move_rows(segments, k + 1, segments, k, net.segment_at[resource] + board.segment_count[resource] - k)
        board.segment_count[resource] -= 1


@inlined
def _works_at(net: Network, board: Board, node: int, count: int, moment: int) -> bool:
    for n in range(count):
        resource = net.resource[net.need_at[node] + n]
        if net.kind[resource] == CREWS:
            k = _last_at_or_before(
                board.segments, TIME, net.segment_at[resource], board.segment_count[resource], moment
            )
            if board.segments[k, DUTY] < board.wanted[n]:
                return False
    return True


@inlined
def book(net: Network, board: Board, node: int, mode: int, start: int, end: int) -> None:
    if end <= start:
        return
    segments, first, count = board.segments, net.need_at[node], _point(net, board, node, mode, start)
    pauses = end - start > net.minutes[mode]
    shared = pauses and count > 1 and net.kind[net.resource[first + 1]] == CREWS
    for n in range(count):
        resource, wanted = net.resource[first + n], board.wanted[n]
        kind = net.kind[resource]
        low = _cut(net, board, resource, board.cursor[n], start)
        high = _cut(net, board, resource, low, end)
        for k in range(low, high):
            if kind == STATE:
                segments[k, FREE] = wanted
            elif (
                kind != CREWS
                or not pauses
                or (_works_at(net, board, node, count, segments[k, TIME]) if shared else segments[k, DUTY] >= wanted)
            ):
                segments[k, FREE] -= wanted
        _heal(net, board, resource, high)
        _heal(net, board, resource, low)
    aircraft = net.aircraft[node]
    if is_routed(net, aircraft):
        k = _next_stop(net, board, aircraft, end)
        move_rows(board.stops, k, board.stops, k + 1, net.stop_at[aircraft] + board.stop_count[aircraft] - k)
        board.stops[k, BEGINS], board.stops[k, ENDS], board.stops[k, WITH] = start, end, net.group[node]
        board.stops[k, NODE] = node
        board.stop_count[aircraft] += 1
