"""A plan for an instance, as arrays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.jit.arrays import UNSET, Floats, Ints, filled
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.structs import Struct

# A solution's cost, compared in this order. BREACH measures the rules broken, and is 0 in a valid plan. SECOND and
# THIRD are makespan and ground time, as the objective orders them. MOVED counts the tasks off their old starts.
# UNTIDY counts the breaks, and the tasks that are not with their own group.
BREACH, LATENESS, SECOND, MOVED, THIRD, UNTIDY = range(6)
COST_SIZE = 6
# The columns of a piece, which is an unbroken stretch of work. From PIECE_TEAM on come the words of its people.
PIECE_START, PIECE_END, PIECE_MODE, PIECE_TEAM = range(4)


@dataclass(frozen=True, eq=False)
class Solution(Struct):
    # For each node
    start: Ints
    end: Ints
    mode: Ints
    """That of its largest piece."""
    piece_count: Ints
    """0 until the node has been booked. Crews are booked, and given back, piece by piece."""
    pieces: Ints
    breaks: Ints
    """How often its crew size changes, or it stops or is handed over although those on it are still on duty."""
    team: Ints
    """Everybody who works on it."""
    # For each aircraft
    bay: Ints
    first_start: Ints
    completion: Ints
    cost: Floats


def new_solution(instance: Instance) -> Solution:
    """Worse than any real one."""
    nodes = len(instance.aircraft)
    aircraft = len(instance.due)
    return Solution(
        start=filled(nodes),
        end=filled(nodes),
        mode=instance.mode_at[:-1].copy(),
        piece_count=filled(nodes),
        pieces=filled((int(instance.piece_at[-1]), PIECE_TEAM + instance.staff.words)),
        breaks=filled(nodes),
        team=filled((nodes, instance.staff.words)),
        bay=filled(aircraft, -1),
        first_start=filled(aircraft),
        completion=filled(aircraft),
        cost=np.full(COST_SIZE, np.inf),
    )


def copy_of(solution: Solution) -> Solution:
    return Solution(
        start=solution.start.copy(),
        end=solution.end.copy(),
        mode=solution.mode.copy(),
        piece_count=solution.piece_count.copy(),
        pieces=solution.pieces.copy(),
        breaks=solution.breaks.copy(),
        team=solution.team.copy(),
        bay=solution.bay.copy(),
        first_start=solution.first_start.copy(),
        completion=solution.completion.copy(),
        cost=solution.cost.copy(),
    )


def turns(instance: Instance, solution: Solution) -> Floats:
    """Keys that give the solution again: the starts, but for a task with breaks that of its last piece.

    It must come after those that it gave way to. Placed before them it would run on, and push them all along.
    """
    last_start = solution.pieces[instance.piece_at[:-1] + (solution.piece_count - 1).clip(0), PIECE_START]
    return np.where((solution.breaks > 0) & (instance.can_split > 0), last_start, solution.start).astype(np.float64)


def is_valid(solution: Solution) -> bool:
    return bool(solution.cost[BREACH] == 0)


def makespan_column(instance: Instance) -> int:
    """Where the cost holds the makespan."""
    return THIRD if instance.ground_time_first else SECOND


def ground_time_column(instance: Instance) -> int:
    """Where the cost holds the ground time."""
    return SECOND if instance.ground_time_first else THIRD


@inlined
def copy_node(instance: Instance, source: Solution, target: Solution, node: int) -> None:
    target.start[node] = source.start[node]
    target.end[node] = source.end[node]
    target.mode[node] = source.mode[node]
    target.piece_count[node] = source.piece_count[node]
    for piece in range(instance.piece_at[node], instance.piece_at[node] + source.piece_count[node]):
        for column in range(PIECE_TEAM):
            target.pieces[piece, column] = source.pieces[piece, column]
    if instance.in_pieces[node]:
        target.breaks[node] = source.breaks[node]
        for word in range(instance.staff.words):
            target.team[node, word] = source.team[node, word]
            for piece in range(instance.piece_at[node], instance.piece_at[node] + source.piece_count[node]):
                target.pieces[piece, PIECE_TEAM + word] = source.pieces[piece, PIECE_TEAM + word]


@inlined
def has_same_pieces(instance: Instance, one: Solution, other: Solution, node: int) -> bool:
    if one.piece_count[node] != other.piece_count[node]:
        return False
    is_same = True
    for piece in range(instance.piece_at[node], instance.piece_at[node] + one.piece_count[node]):
        for column in range(one.pieces.shape[1]):
            is_same &= one.pieces[piece, column] == other.pieces[piece, column]
    return bool(is_same)


@kernel
def is_better(cost: Floats, other: Floats) -> bool:
    for k in range(len(cost)):
        if cost[k] != other[k]:
            return bool(cost[k] < other[k])
    return False


@kernel
def close_gates(instance: Instance, solution: Solution) -> None:
    """Puts each gate where its last predecessor lets it be."""
    links = instance.predecessors
    for gate in range(instance.task_count, len(instance.aircraft)):
        moment = 0
        for link in range(links.at[gate], links.at[gate + 1]):
            if solution.end[links.other[link]] != UNSET:
                moment = max(moment, solution.end[links.other[link]] + links.lag[link])
        solution.start[gate] = moment
        solution.end[gate] = moment
