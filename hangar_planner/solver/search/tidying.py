"""The last steps of a solve: of equally good plans, one with fewer pieces, tasks at their own groups, and no idling."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hangar_planner.solver.decoding.hand_overs import with_fewer_hand_overs
from hangar_planner.solver.decoding.in_place import advanced, tidied
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import Scope
from hangar_planner.solver.decoding.serial import Choices, decode, new_choices, new_decoder
from hangar_planner.solver.decoding.shifting import with_pins
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import PIECE_TEAM, UNTIDY, Solution, copy_of, is_valid, new_solution, turns
from hangar_planner.solver.jit.arrays import UNSET, ints
from hangar_planner.solver.parameters import PIECES
from hangar_planner.solver.search.annealing.whole import placements_a_task
from hangar_planner.solver.search.worker import Shared


def tidy_the_result(shared: Shared) -> None:
    """It runs after the budget is spent, and so does only a little work."""
    best = shared.result.best
    if best is None or not is_valid(best) or not best.cost[UNTIDY]:
        return
    if is_valid(best := shared.prepared.with_pieces(best)):
        shared.offer(best := tidied(shared.prepared.scope, best))
        if shared.prepared.has(Feature.PEOPLE):
            tries = PIECES.exchanging_work // len(best.mode)
            if shared.offer(exchanged := with_fewer_hand_overs(shared.prepared.scope, best, tries)):
                best = exchanged
        _tidy_by_decoding(shared, best)


def close_up_the_result(shared: Shared) -> None:
    """Starts every task as soon as it can while the others stand. Not for a plan that should stay close to another."""
    best, prepared = shared.result.best, shared.prepared
    if best is None or not is_valid(best) or not prepared.instance.task_count:
        return
    work = prepared.instance.task_count * placements_a_task(prepared.scope)
    if (passes := int(PIECES.closing_up_work / work)) and is_valid(best := prepared.with_pieces(best)):
        shared.result.offer(advanced(prepared.scope, best, passes), wins_ties=True)


def close_up_the_releases(shared: Shared) -> None:
    """Starts each milestone that comes after its aircraft's last work as soon as its links allow.

    Moving one disturbs nobody, and left at its old start it would show a release that is later than the real one.
    """
    best, prepared = shared.result.best, shared.prepared
    if best is None or not is_valid(best):
        return
    instance = prepared.instance
    is_work = instance.minutes[best.mode] > 0
    last_work = instance.recorded_end.copy()
    np.maximum.at(last_work, instance.aircraft[is_work], best.end[is_work])
    may_move = (best.start > last_work[instance.aircraft]) & (instance.pin == UNSET)
    if may_move[: instance.task_count].any() and is_valid(best := prepared.with_pieces(best)):
        rest_standing = with_pins(prepared.scope, ints(np.where(may_move, UNSET, best.start)))
        closed = advanced(rest_standing, best, most_passes=1)
        if closed.completion.sum() < best.completion.sum():
            shared.result.settle_on(closed)


def _tidy_by_decoding(shared: Shared, best: Solution) -> None:
    """One task at a time is made tidy, and the others give way to it where they must."""
    prepared, instance = shared.prepared, shared.prepared.instance
    is_elsewhere = instance.group[best.mode] != instance.group[instance.mode_at[:-1]]
    untidy = np.flatnonzero(is_elsewhere | (best.breaks > 0))
    decoder, trial = new_decoder(instance), new_solution(instance)
    for node in untidy[: PIECES.tidying_work // len(best.mode)]:
        for scope, choices in _ways_to_tidy(prepared, best, node):
            decode(scope, decoder, choices, trial)
            if shared.result.offer(trial):
                best = copy_of(trial)
                break


def _ways_to_tidy(prepared: Prepared, best: Solution, node: int) -> Iterator[tuple[Scope, Choices]]:
    """The node unsplit with its own group: first as soon as it can be, and then in its place with one of its teams."""
    instance, scope = prepared.instance, prepared.scope
    choices = replace(
        new_choices(instance),
        key=turns(instance, best) + prepared.rank / (2 * len(best.mode)),
        mode=best.mode.copy(),
        team=best.team.copy(),
        splits=best.breaks.copy(),
        anchor=best.start.copy(),
        bay=best.bay,
    )
    choices.splits[node] = 0
    if instance.group[best.mode[node]] != instance.group[instance.mode_at[node]]:
        choices.mode[node] = instance.mode_at[node]
    choices.anchor[node] = instance.pin[node]
    yield scope, choices
    yield scope, replace(choices, anchor=instance.pin)  # the others close up
    if instance.needs_people[node] and best.breaks[node]:
        pin = instance.pin.copy()
        pin[node] = choices.anchor[node] = best.start[node]
        pinned = with_pins(scope, pin)
        for team in np.unique(best.pieces[instance.piece_at[node] :][: best.piece_count[node], PIECE_TEAM:], axis=0):
            choices.team[node] = team
            yield pinned, choices
