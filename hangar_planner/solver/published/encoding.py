"""The paper's encoding: any permutation stands for a feasible plan.

Here values and positions count from 0; the paper's rule, which counts both from 1, therefore gains a 2.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.bundle import Bundle
from hangar_planner.solver.compiled import Floats, Ints, copy, fill, filled, inlined, ints, kernel, offsets
from hangar_planner.solver.general.builder import build, copy_draft, is_better, score
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import Board, Choices, Draft, Network, new_board, new_choices, new_draft


@dataclass(frozen=True, eq=False)
class Decoder(Bundle):
    net: Network
    board: Board
    choices: Choices
    draft: Draft
    best: Draft
    plain: bool
    """The paper's own problem, for which its own step 3 is used. Any other goes to the general builder."""
    piece: Ints
    """The aircraft that each position belongs to."""
    chains_at: Ints
    chain_at: Ints
    chain_nodes: Ints
    position: Ints
    unfinished: Ints
    unfinished_count: Ints
    next_in_chain: Ints
    order: Ints
    aircraft_free: Ints
    aircraft_with: Ints
    group_free: Ints


def new_decoder(job: Job) -> Decoder:
    """A chain is an aircraft's steps with one group. A task without a step is a chain of its own."""
    net, tasks = job.net, job.translation.graph.tasks
    found = defaultdict(list)
    for node in job.order[job.order < net.tasks].tolist():
        found[int(net.aircraft[node]), int(net.group[node]), -1 if tasks[node].step is not None else node].append(node)
    names = sorted(found)
    chains = [found[name] for name in names]
    chain_of = {node: k for k, chain in enumerate(chains) for node in chain}
    links = job.translation.graph.links
    return Decoder(
        net=net,
        board=new_board(net),
        choices=new_choices(net),
        draft=new_draft(net),
        best=new_draft(net),
        plain=job.shop is not None
        and bool(net.minutes.all())
        and all(not wait and chain_of[earlier] == chain_of[later] for earlier, later, wait, _ in links),
        piece=np.sort(net.aircraft[: net.tasks]),
        chains_at=offsets(np.bincount(ints(name[0] for name in names), minlength=len(net.due))),
        chain_at=offsets(map(len, chains)),
        chain_nodes=ints(node for chain in chains for node in chain),
        position=filled(net.tasks),
        unfinished=filled(len(chains)),
        unfinished_count=filled(len(net.due)),
        next_in_chain=filled(len(chains)),
        order=filled(net.tasks),
        aircraft_free=filled(len(net.due)),
        aircraft_with=filled(len(net.due)),
        group_free=filled(len(net.moves)),
    )


@kernel
def decode(d: Decoder, permutation: Ints) -> None:
    """Steps 1 and 2: fills `d.order` with the tasks in rising order of their values."""
    for position in range(len(permutation)):
        d.position[permutation[position]] = position
    for chain in range(len(d.unfinished)):
        d.unfinished[chain], d.next_in_chain[chain] = chain, d.chain_at[chain]
    for aircraft in range(len(d.unfinished_count)):
        d.unfinished_count[aircraft] = d.chains_at[aircraft + 1] - d.chains_at[aircraft]
    for value in range(len(permutation)):
        aircraft = d.piece[d.position[value]]
        first, candidates = d.chains_at[aircraft], d.unfinished_count[aircraft]
        chosen = first + np.uint32(value + d.position[value] + 2) % np.uint32(candidates)
        chain = d.unfinished[chosen]
        d.order[value] = d.chain_nodes[d.next_in_chain[chain]]
        d.next_in_chain[chain] += 1
        if d.next_in_chain[chain] == d.chain_at[chain + 1]:
            d.unfinished_count[aircraft] -= 1
            for k in range(chosen, first + candidates - 1):
                d.unfinished[k] = d.unfinished[k + 1]


@inlined
def _start_in_order(d: Decoder) -> None:
    """Step 3: each task starts as soon as its aircraft, after the move, and its group are free."""
    net, draft = d.net, d.draft
    fill(d.aircraft_free, 0)
    fill(d.aircraft_with, -1)
    fill(d.group_free, 0)
    for node in d.order:
        aircraft, group = net.aircraft[node], net.group[node]
        moving = d.aircraft_with[aircraft] >= 0 and net.stop_at[aircraft + 1] > net.stop_at[aircraft]
        there = d.aircraft_free[aircraft] + (net.moves[d.aircraft_with[aircraft], group] if moving else 0)
        draft.start[node] = max(there, d.group_free[group], net.release[node])
        draft.end[node] = d.aircraft_free[aircraft] = d.group_free[group] = draft.start[node] + net.minutes[node]
        d.aircraft_with[aircraft] = group
    score(net, d.board, draft, 0.0)


@kernel
def evaluate(d: Decoder, permutations: Ints, costs: Floats, first: int, last: int) -> None:
    for member in range(first, last):
        decode(d, permutations[member])
        if d.plain:
            _start_in_order(d)
        else:
            for turn in range(len(d.order)):
                d.choices.key[d.order[turn]] = turn
            build(d.net, d.board, d.choices, d.draft)
        copy(d.draft.cost, costs[member])
        if is_better(d.draft.cost, d.best.cost, 0.0):
            copy_draft(d.draft, d.best)
