"""The paper's encoding: any permutation stands for a feasible plan.

Here values and positions count from 0; the paper's rule, which counts both from 1, therefore gains a 2.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.decoding import serial
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import Scope, copy_solution
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import Solution, is_better, new_solution
from hangar_planner.solver.jit.arrays import Floats, Ints, copy, fill, filled, ints, offsets
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.search.shop.layout import as_shop


@dataclass(frozen=True, eq=False)
class Encoding(Struct):
    scope: Scope
    decoder: serial.Decoder
    choices: serial.Choices
    solution: Solution
    best: Solution
    plain: bool
    """The paper's own problem, for which its own step 3 is used. Any other goes to the general decoder."""
    aircraft_at: Ints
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


def new_encoding(prepared: Prepared) -> Encoding:
    """A chain is an aircraft's steps with one group. A task without a step is a chain of its own."""
    instance, tasks = prepared.instance, prepared.translation.graph.tasks
    found = defaultdict(list)
    for node in prepared.order[prepared.order < instance.task_count].tolist():
        alone = node if tasks[node].step is None else -1
        found[int(instance.aircraft[node]), int(instance.group[instance.mode_at[node]]), alone].append(node)
    names = sorted(found)
    chains = [found[name] for name in names]
    chain_of = {node: k for k, chain in enumerate(chains) for node in chain}
    links = prepared.translation.graph.links
    return Encoding(
        scope=prepared.scope,
        decoder=serial.new_decoder(instance),
        choices=serial.new_choices(instance),
        solution=new_solution(instance),
        best=new_solution(instance),
        plain=as_shop(prepared) is not None
        and not prepared.has(Feature.GROUP_CHOICE)
        and bool(instance.minutes.all())
        and all(not link.lag and chain_of[link.earlier] == chain_of[link.later] for link in links),
        aircraft_at=np.sort(instance.aircraft[: instance.task_count]),
        chains_at=offsets(np.bincount(ints(name[0] for name in names), minlength=len(instance.due))),
        chain_at=offsets(map(len, chains)),
        chain_nodes=ints(node for chain in chains for node in chain),
        position=filled(instance.task_count),
        unfinished=filled(len(chains)),
        unfinished_count=filled(len(instance.due)),
        next_in_chain=filled(len(chains)),
        order=filled(instance.task_count),
        aircraft_free=filled(len(instance.due)),
        aircraft_with=filled(len(instance.due)),
        group_free=filled(len(instance.moves)),
    )


@kernel
def order_tasks(encoding: Encoding, permutation: Ints) -> None:
    """Steps 1 and 2: fills `encoding.order` with the tasks in rising order of their values."""
    for position in range(len(permutation)):
        encoding.position[permutation[position]] = position
    for chain in range(len(encoding.unfinished)):
        encoding.unfinished[chain], encoding.next_in_chain[chain] = chain, encoding.chain_at[chain]
    for aircraft in range(len(encoding.unfinished_count)):
        encoding.unfinished_count[aircraft] = encoding.chains_at[aircraft + 1] - encoding.chains_at[aircraft]
    for value in range(len(permutation)):
        aircraft = encoding.aircraft_at[encoding.position[value]]
        first, candidates = encoding.chains_at[aircraft], encoding.unfinished_count[aircraft]
        chosen = first + np.uint32(value + encoding.position[value] + 2) % np.uint32(candidates)
        chain = encoding.unfinished[chosen]
        encoding.order[value] = encoding.chain_nodes[encoding.next_in_chain[chain]]
        encoding.next_in_chain[chain] += 1
        if encoding.next_in_chain[chain] == encoding.chain_at[chain + 1]:
            encoding.unfinished_count[aircraft] -= 1
            for k in range(chosen, first + candidates - 1):
                encoding.unfinished[k] = encoding.unfinished[k + 1]


@inlined
def _start_in_order(encoding: Encoding) -> None:
    """Step 3: each task starts as soon as its aircraft, after the move, and its group are free."""
    instance, solution = encoding.scope.forward.instance, encoding.solution
    fill(encoding.aircraft_free, 0)
    fill(encoding.aircraft_with, -1)
    fill(encoding.group_free, 0)
    for node in encoding.order:
        aircraft, group = instance.aircraft[node], instance.group[node]  # each node has one mode, of its own number
        there = encoding.aircraft_free[aircraft]
        if encoding.aircraft_with[aircraft] >= 0 and instance.stop_at[aircraft + 1] > instance.stop_at[aircraft]:
            there += instance.moves[encoding.aircraft_with[aircraft], group]
        solution.start[node] = max(there, encoding.group_free[group], instance.earliest_start[node])
        solution.end[node] = encoding.aircraft_free[aircraft] = encoding.group_free[group] = (
            solution.start[node] + instance.minutes[node]
        )
        encoding.aircraft_with[aircraft] = group
    serial.evaluate(encoding.scope, solution, 0.0)


@kernel
def evaluate(encoding: Encoding, permutations: Ints, costs: Floats, first: int, last: int) -> None:
    """Fills in the costs of the permutations from `first` up to `last`, and keeps the best solution."""
    for member in range(first, last):
        order_tasks(encoding, permutations[member])
        if encoding.plain:
            _start_in_order(encoding)
        else:
            for turn in range(len(encoding.order)):
                encoding.choices.key[encoding.order[turn]] = turn
            serial.decode(encoding.scope, encoding.decoder, encoding.choices, encoding.solution)
        copy(encoding.solution.cost, costs[member])
        if is_better(encoding.solution.cost, encoding.best.cost):
            copy_solution(encoding.scope, encoding.solution, encoding.best)
