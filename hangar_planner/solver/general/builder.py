"""Makes a plan of any choices: takes the ready node with the lowest key, and places it as early as the rules allow.

Pins can leave a rule no way to be kept. The builder then places the node anyway and adds to the plan's BREACH,
which the searches drive to zero before anything else.
"""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.compiled import NEVER, UNSET, Floats, copy, fill, inlined, kernel
from hangar_planner.solver.general.profiles import book, clear, fit, forced_end
from hangar_planner.solver.network import (
    BEGINS,
    BREACH,
    ENDS,
    LATENESS,
    MOVED,
    NODE,
    SECOND,
    THIRD,
    WITH,
    Board,
    Choices,
    Draft,
    Network,
)

NO_ROOM = 1e9
"""The breach for a node that fits nowhere before the horizon."""
_CLASH = 1e4
_LATEST = NEVER - 1


@inlined
def _push(board: Board, size: int, node: int, key: float) -> None:
    while size > 0 and board.heap_key[(size - 1) >> 1] > key:
        parent = (size - 1) >> 1
        board.heap[size], board.heap_key[size] = board.heap[parent], board.heap_key[parent]
        size = parent
    board.heap[size], board.heap_key[size] = node, key


@inlined
def _pop(board: Board, size: int) -> int:
    """`size` is the heap's size without the node that is taken."""
    top, node, key, k = board.heap[0], board.heap[size], board.heap_key[size], 0
    while 2 * k + 1 < size:
        child = 2 * k + 1 + (board.heap_key[2 * k + 2] < board.heap_key[2 * k + 1])
        if board.heap_key[child] >= key:
            break
        board.heap[k], board.heap_key[k] = board.heap[child], board.heap_key[child]
        k = child
    board.heap[k], board.heap_key[k] = node, key
    return int(top)


@kernel
def place(net: Network, board: Board, node: int, wish: int, moment: int, exactly: bool) -> tuple[int, int, int]:
    """(start, end, mode) from `moment` on, or `exactly` there: in the mode wished for if that fits anywhere, else in
    the one that ends first. The start is NEVER if none fits."""
    first, last = net.mode_at[node], net.mode_at[node + 1]
    best_start, best_end, best_mode = NEVER, NEVER, max(wish, first)
    moves = not (exactly and net.pin[node] != UNSET)  # other tasks may yet come between a pin and its neighbours
    for turn in range(first - (wish >= 0), last):
        mode = wish if turn < first else turn
        if turn != wish:
            start, end = fit(net, board, node, mode, moment, moment if exactly else min(best_end, _LATEST), moves)
            if end < best_end:
                best_start, best_end, best_mode = start, end, mode
                if turn < first:
                    break
    return best_start, best_end, best_mode


@kernel
def take(net: Network, board: Board, draft: Draft, node: int, mode: int, start: int, end: int) -> None:
    draft.start[node], draft.end[node], draft.mode[node] = start, end, mode
    book(net, board, node, mode, start, end)


@inlined
def _place_pins(net: Network, board: Board, choices: Choices, draft: Draft) -> float:
    breach = 0.0
    for node in range(net.tasks):
        if net.pin[node] != UNSET:
            pin = max(choices.home[node], 0)
            start, end, mode = place(net, board, node, choices.mode[node], pin, True)
            if start == NEVER:
                breach, board.blamed[0] = breach + _CLASH, node
                end = forced_end(net, board, node, mode, pin)
            take(net, board, draft, node, mode, pin, end)
    return breach


@inlined
def _best_bay(net: Network, board: Board, aircraft: int, wish: int, moment: int, share: bool) -> int:
    """The bay that lets the aircraft start soonest; among equals, the one least wanted. -1 if all are taken."""
    best, best_rank = -1, (np.int64(0), np.int64(0), np.int64(0))
    for bay in range(len(board.occupants)):
        if net.fits[aircraft, bay] and (wish < 0 or wish == bay) and (share or board.occupants[bay] == 0):
            rank = (
                max(moment, board.free_from[bay]),
                np.int64(net.fits[aircraft, bay]),
                -np.int64(board.free_from[bay]),
            )
            if best < 0 or rank < best_rank:
                best, best_rank = bay, rank
    return best


@inlined
def _open_bays(net: Network, board: Board, draft: Draft) -> None:
    fill(board.occupants, 0)
    fill(board.free_from, 0)
    for aircraft in range(len(net.due)):
        bay = draft.bay[aircraft] = net.parked[aircraft]
        board.left[aircraft], board.entered[aircraft] = net.nodes[aircraft], 0
        board.last_end[aircraft], board.route_end[aircraft] = UNSET, 0
        if bay >= 0:
            board.occupants[bay] += net.nodes[aircraft] > 0
            board.free_from[bay] = max(board.free_from[bay], net.recorded_end[aircraft])


@inlined
def _short_moves(net: Network, board: Board) -> float:
    """Minutes missing between neighbours on a route, which only pins can cause."""
    missing, stops = 0.0, board.stops
    for aircraft in range(len(net.due)):
        for k in range(net.stop_at[aircraft] + 1, net.stop_at[aircraft] + board.stop_count[aircraft]):
            short = stops[k - 1, ENDS] + net.moves[stops[k - 1, WITH], stops[k, WITH]] - stops[k, BEGINS]
            if short > 0 and max(stops[k - 1, NODE], stops[k, NODE]) >= 0:
                missing, board.blamed[0] = missing + short, max(stops[k - 1, NODE], stops[k, NODE])
    return missing


@kernel
def build(net: Network, board: Board, choices: Choices, draft: Draft) -> None:
    clear(net, board)
    _open_bays(net, board, draft)
    board.blamed[0] = -1
    breach = _place_pins(net, board, choices, draft)
    size = outside = 0
    for node in range(len(net.aircraft)):
        board.ready[node], board.waiting[node], board.cause[node] = choices.floor[node], net.leaders[node], -1
        if net.leaders[node] == 0:
            _push(board, size, node, choices.key[node])
            size += 1
    while size > 0 or outside > 0:
        stuck = size == 0  # the aircraft in the bays wait for work on aircraft that wait for a bay
        size, outside = (size, outside - 1) if stuck else (size - 1, outside)
        node = board.outside[outside] if stuck else _pop(board, size)
        aircraft, moment = net.aircraft[node], board.ready[node]
        if len(board.occupants) > 0 and draft.bay[aircraft] < 0:
            bay = _best_bay(net, board, aircraft, choices.bay[aircraft], moment, stuck)
            if bay < 0:
                board.outside[outside] = node
                outside += 1
                continue
            if stuck:
                breach, board.blamed[0] = breach + _CLASH, node
            draft.bay[aircraft], board.entered[aircraft] = bay, board.free_from[bay]
            board.occupants[bay] += 1
        moment = max(moment, board.entered[aircraft])

        if net.pin[node] != UNSET:
            if moment > choices.home[node]:
                breach, board.blamed[0] = breach + moment - choices.home[node], node
        else:
            if (
                choices.append[0]
                and net.stop_at[aircraft + 1] > net.stop_at[aircraft]
                and net.minutes[net.mode_at[node]]
            ):
                moment = max(moment, board.route_end[aircraft])
            start = NEVER
            if moment <= choices.home[node] < net.horizon:
                start, end, mode = place(net, board, node, choices.mode[node], choices.home[node], True)
            if start == NEVER:
                start, end, mode = place(net, board, node, choices.mode[node], moment, False)
            if start == NEVER or start > 2 * net.horizon:
                breach, board.blamed[0] = breach + NO_ROOM, node
                start = end = net.horizon
            take(net, board, draft, node, mode, start, end)
        if net.minutes[draft.mode[node]]:
            board.route_end[aircraft] = draft.end[node]

        for k in range(net.follower_at[node], net.follower_at[node + 1]):
            later = net.follower[k]
            if draft.end[node] + net.wait[k] > board.ready[later]:
                board.ready[later], board.cause[later] = draft.end[node] + net.wait[k], node
            board.waiting[later] -= 1
            if board.waiting[later] == 0:
                _push(board, size, later, choices.key[later] if later < net.tasks else -1e18)
                size += 1
        board.last_end[aircraft] = max(board.last_end[aircraft], draft.end[node])
        board.left[aircraft] -= 1
        if board.left[aircraft] == 0 and draft.bay[aircraft] >= 0:
            bay = draft.bay[aircraft]
            board.occupants[bay] -= 1
            board.free_from[bay] = max(board.free_from[bay], board.last_end[aircraft])
            for k in range(outside):
                _push(board, size + k, board.outside[k], choices.key[board.outside[k]])
            size, outside = size + outside, 0
    score(net, board, draft, breach + _short_moves(net, board))


@kernel
def score(net: Network, board: Board, draft: Draft, breach: float) -> None:
    """Fills in the draft's cost, and each aircraft's last end on the board."""
    copy(net.recorded_end, board.last_end)
    moved = 0
    for node in range(net.tasks):
        board.last_end[net.aircraft[node]] = max(board.last_end[net.aircraft[node]], draft.end[node])
        moved += net.old_start[node] != UNSET and net.old_start[node] != draft.start[node]
    lateness, makespan, ground = 0.0, float(UNSET if len(net.due) else 0), 0.0
    for aircraft in range(len(net.due)):
        end = board.last_end[aircraft]
        lateness += net.priority[aircraft] * max(0, end - net.due[aircraft])
        makespan, ground = max(makespan, end), ground + end - net.arrival[aircraft]
    cost = draft.cost
    cost[BREACH], cost[LATENESS], cost[MOVED] = breach, round(lateness * 1e6) / 1e6, moved
    cost[SECOND], cost[THIRD] = (ground, makespan) if net.ground_first else (makespan, ground)


@kernel
def is_better(one: Floats, other: Floats, change_cost: float) -> bool:
    """With a price on changes, a minute of lateness or makespan saved must outweigh the tasks moved for it."""
    if change_cost > 0 and one[BREACH] == other[BREACH]:
        gain = other[LATENESS] - one[LATENESS] + other[SECOND] - one[SECOND] + change_cost * (other[MOVED] - one[MOVED])
        if gain != 0 or one[MOVED] != other[MOVED]:
            return bool(gain > 0 or (gain == 0 and one[MOVED] < other[MOVED]))
    for k in range(len(one)):
        if one[k] != other[k]:
            return bool(one[k] < other[k])
    return False


@kernel
def copy_draft(source: Draft, target: Draft) -> None:
    copy(source.start, target.start)
    copy(source.end, target.end)
    copy(source.mode, target.mode)
    copy(source.bay, target.bay)
    copy(source.cost, target.cost)
