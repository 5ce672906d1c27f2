"""Moving a standing solution without searching: pushing work along, and finding how late it could all be."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.priority_rules import latest_times
from hangar_planner.solver.decoding.profiles import ANY_MODE
from hangar_planner.solver.decoding.scope import Scope
from hangar_planner.solver.decoding.serial import (
    ANY_BAY,
    Decoder,
    decode,
    evaluate,
    generate,
    new_choices,
    new_decoder,
)
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.links import FROM_START, TO_END, from_finish_to_start
from hangar_planner.solver.instance.solution import (
    BREACH,
    LATENESS,
    MOVED,
    SECOND,
    THIRD,
    UNTIDY,
    Solution,
    copy_of,
    is_valid,
    new_solution,
)
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Floats, Ints, filled, ints, owners

_DATES_FIRST = [BREACH, LATENESS, SECOND, THIRD, MOVED, UNTIDY]


def with_pins(scope: Scope, pin: Ints) -> Scope:
    """The scope with these in place of its own pins, for passes that go forwards."""
    forward = scope.forward
    return replace(scope, forward=replace(forward, instance=replace(forward.instance, pin=pin)))


def as_late_as_possible(
    prepared: Prepared, scope: Scope, decoder: Decoder, solution: Solution, deadlines: Ints
) -> Solution:
    """Right justification: every node of the scope as late as it can be, in the same order, by its aircraft's deadline.

    Only the starts, ends, modes, teams and bays of the result mean anything.
    """
    instance = prepared.instance
    horizon = instance.horizon
    choices = new_choices(instance)
    choices.splits[:] = solution.breaks
    choices.key[:] = -solution.end - prepared.rank / (len(prepared.rank) + 1)
    choices.mode[:] = solution.mode
    choices.team[:] = solution.team
    choices.bay[:] = solution.bay
    choices.appends[0] = prepared.has(Feature.DETOURS)
    choices.floor[:] = (horizon - deadlines[instance.aircraft] + scope.exit_lag).clip(0, horizon)
    choices.anchor[:] = np.where(instance.pin != UNSET, horizon - solution.end, UNSET)
    late = new_solution(instance)
    generate(scope, scope.backward, decoder, choices, late)
    return replace(late, start=ints(horizon - late.end), end=ints(horizon - late.start), bay=solution.bay)


def without_ending_later(prepared: Prepared, solution: Solution) -> Solution:
    """The whole solution as late as it can be without any aircraft's completion changing."""
    measured = copy_of(solution)
    evaluate(prepared.scope, measured, 0.0)
    return as_late_as_possible(prepared, prepared.scope, new_decoder(prepared.instance), measured, measured.completion)


def _orders(prepared: Prepared, solution: Solution, floor: Floats) -> Iterator[Floats]:
    """Keys by where each node's links push it to, by where it was, and by how late it could be."""
    links, length = prepared.instance.predecessors, solution.end - solution.start
    between_starts = links.lag + links.working_lag
    between_starts += np.where(links.kind & FROM_START, 0, length[links.other])
    between_starts -= np.where(links.kind & TO_END, length[owners(links.at)], 0)
    order = prepared.order[::-1].copy()
    yield -latest_times(from_finish_to_start(links, between_starts), order, filled(len(floor)), -floor)[0]
    known = solution.start != UNSET
    yield np.where(known, floor, NEVER)
    if known.all():
        yield without_ending_later(prepared, solution).start.astype(np.float64)


def pushed_along(prepared: Prepared, solution: Solution, placed: Collection[int] = ()) -> Solution | None:
    """A valid solution in which nothing is earlier than in this one, or None if pins stand in the way.

    The nodes `placed` by hand stay where they are if they can.
    """
    instance, scope = prepared.instance, prepared.scope
    by_hand = np.zeros(len(solution.start), bool)
    by_hand[list(placed)] = True
    is_pinned = instance.pin != UNSET
    floor = np.where(is_pinned, instance.earliest_start, np.maximum(solution.start, instance.earliest_start))
    floor[instance.task_count :] = 0
    # Of tasks that start together, one placed by hand goes first, and a milestone before one that takes time.
    ties = 0.1 * (solution.end > solution.start) - 0.5 * by_hand
    keys = [key + ties for key in _orders(prepared, solution, np.maximum(floor, instance.pin).astype(np.float64))]
    mode = ints(np.where(solution.start != UNSET, solution.mode, ANY_MODE))
    choices = replace(new_choices(instance), mode=mode, floor=ints(floor))
    choices.appends[0] = prepared.has(Feature.DETOURS)
    choices.overtakes[0] = prepared.must_go_by_time
    pins = [ints(np.where(by_hand & ~is_pinned, floor, instance.pin)), instance.pin] if placed else [instance.pin]
    decoder = new_decoder(instance)
    for pin in pins:
        pinned = with_pins(scope, pin)
        for bay in (solution.bay, filled(len(solution.bay), ANY_BAY)):
            found = [new_solution(instance) for _ in keys]
            for key, one in zip(keys, found, strict=True):
                decode(pinned, decoder, replace(choices, key=key, anchor=pin, bay=bay), one)
            if is_valid(best := min(found, key=lambda one: tuple(one.cost[_DATES_FIRST]))):
                return best
    return None
