"""The last step of a solve: of equally good plans, one with fewer pieces and with tasks at their own groups."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hangar_planner.solver.decoding.in_place import tidied
from hangar_planner.solver.decoding.serial import decode, new_choices, new_decoder
from hangar_planner.solver.instance.solution import UNTIDY, Solution, is_valid, new_solution, turns
from hangar_planner.solver.jit.arrays import UNSET, ints
from hangar_planner.solver.parameters import PIECES
from hangar_planner.solver.search.worker import Shared


def tidy_the_result(shared: Shared) -> None:
    """It runs after the budget is spent, and so does only a little work."""
    best = shared.result.best
    if best is None or not is_valid(best) or not best.cost[UNTIDY]:
        return
    if is_valid(best := shared.prepared.with_pieces(best)):
        shared.offer(best := tidied(shared.prepared.scope, best))
        _tidy_by_decoding(shared, best)


def _tidy_by_decoding(shared: Shared, best: Solution) -> None:
    """One task at a time goes unsplit to its own group, and the others give way to it where they must."""
    prepared, instance = shared.prepared, shared.prepared.instance
    own_mode = instance.mode_at[:-1]
    is_elsewhere = instance.group[best.mode] != instance.group[own_mode]
    untidy = np.flatnonzero(is_elsewhere | (best.breaks > 0))
    decoder, trial = new_decoder(instance), new_solution(instance)
    for node in untidy[: PIECES.tidying_work // len(own_mode)]:
        for anchor in (best.start, instance.pin):  # the others stay where they are, or else close up
            choices = replace(
                new_choices(instance),
                key=turns(instance, best) + prepared.rank / (2 * len(own_mode)),
                mode=best.mode.copy(),
                team=best.team,
                splits=best.breaks.copy(),
                anchor=ints(anchor),
                bay=best.bay,
            )
            choices.splits[node] = 0
            if is_elsewhere[node]:
                choices.mode[node] = own_mode[node]
            if instance.pin[node] == UNSET:
                choices.anchor[node] = UNSET
            decode(prepared.scope, decoder, choices, trial)
            if shared.result.offer(trial):
                assert shared.result.best is not None
                best = shared.result.best
                break
