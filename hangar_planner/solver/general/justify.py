"""The search for problems with any rules: change a few choices, then squeeze the plan backwards and forwards.

Planning every task as late as it can go, in order of its end, and then as early as it can go, in order of that late
start, never makes a plan worse and usually closes gaps. Simulated annealing decides which changes to keep.
"""

from __future__ import annotations

import math

from hangar_planner.solver.compiled import NEVER, UNSET, chance, copy, fill, inlined, kernel
from hangar_planner.solver.general.builder import build, copy_draft, is_better, score
from hangar_planner.solver.general.changes import change
from hangar_planner.solver.general.walk import Walk, energy
from hangar_planner.solver.network import BREACH, SECOND, Draft


@kernel
def _prepare(walk: Walk, source: Draft, backwards: bool, mirror: bool, holding: bool) -> None:
    """Choices that give the source's order again. With `mirror` the source ran in the other direction of time.

    While holding, a task aims for its old start wherever that is no further on than the source has it. That cannot
    delay any other task.
    """
    net, choices, horizon = walk.net, walk.choices, walk.net.horizon
    copy(source.mode, choices.mode)
    copy(source.bay, choices.bay)
    for node in range(len(net.aircraft)):
        start = horizon - source.end[node] if mirror else source.start[node]
        choices.key[node] = start + 0.5 * chance(walk.dice)
        choices.floor[node] = max(0, horizon - walk.deadline[net.aircraft[node]]) if backwards else net.release[node]
        home = net.old_start[node] if holding else UNSET
        if backwards and home != UNSET:
            home = horizon - home - (source.end[node] - source.start[node])
        if net.pin[node] != UNSET:
            home = start if backwards else net.pin[node]
        elif home > start:
            home = UNSET
        choices.home[node] = home


@kernel
def _measure_stays(walk: Walk, draft: Draft, relaxed: bool) -> None:
    """Each aircraft's first start, and how late it may end: as now or, `relaxed`, as late as costs nothing."""
    net = walk.net
    score(net, walk.board, draft, draft.cost[BREACH])
    fill(walk.first_start, NEVER)
    for node in range(net.tasks):
        walk.first_start[net.aircraft[node]] = min(walk.first_start[net.aircraft[node]], draft.start[node])
    for aircraft in range(len(net.due)):
        end = walk.board.last_end[aircraft]
        walk.first_start[aircraft] = min(walk.first_start[aircraft], end)
        free_until = min(net.due[aircraft], int(draft.cost[SECOND])) if relaxed and not net.ground_first else end
        walk.deadline[aircraft] = max(end, free_until)


@inlined
def _keep_if_best(walk: Walk) -> None:
    if is_better(walk.trial.cost, walk.best.cost, walk.change_cost):
        copy_draft(walk.trial, walk.best)


@kernel
def anneal(walk: Walk, rounds: int, temperature: float, holding: bool, plain: bool) -> None:
    """With `holding`, tasks keep their old starts where that costs nothing. `plain` rounds only squeeze."""
    net, dice, trial, current = walk.net, walk.dice, walk.trial, walk.current
    for _ in range(rounds if net.tasks > 0 else 0):
        allowed = energy(walk, current, holding) - temperature * math.log(1 - chance(dice))
        forwards = not plain and (chance(dice) < 0.5 or current.cost[BREACH] > 0 or holding)
        if forwards:
            _measure_stays(walk, current, False)
            _prepare(walk, current, False, False, holding)
            change(walk, holding, True)
            build(net, walk.board, walk.choices, trial)
            _keep_if_best(walk)
            if trial.cost[BREACH] > 0 or (walk.detours and chance(dice) < 0.5):
                if energy(walk, trial, holding) <= allowed + (
                    1e3 if current.cost[BREACH] > 0 and chance(dice) < 0.1 else 0
                ):
                    copy_draft(trial, current)
                continue
        if walk.halt[0]:
            return
        source = trial if forwards else current
        _measure_stays(walk, source, holding or chance(dice) < 0.5)
        _prepare(walk, source, True, True, holding)
        if not forwards and not plain:
            change(walk, holding, False)
        build(walk.back, walk.board, walk.choices, walk.late)
        if walk.halt[0]:
            return
        _prepare(walk, walk.late, False, True, holding)
        build(net, walk.board, walk.choices, trial)
        _keep_if_best(walk)
        if energy(walk, trial, holding) <= allowed:
            copy_draft(trial, current)
            for node in range(net.tasks):
                walk.slack[node] = max(0, net.horizon - walk.late.end[node] - trial.start[node])
