"""A round of annealing: make a move, justify the solution, and keep it by the Metropolis rule.

Forward-backward improvement, or justification (Li and Willis 1992; Valls, Ballestín and Quintanilla 2005), plans every
task as late as it can go in order of its end, and then as early as it can go in order of that late start. It closes
gaps, and shows which tasks have no slack.
"""

from __future__ import annotations

from hangar_planner.solver.decoding.scope import Scope, copy_solution
from hangar_planner.solver.decoding.serial import decode, generate
from hangar_planner.solver.instance.solution import BREACH, PIECE_END, PIECE_START, SECOND, Solution, is_better
from hangar_planner.solver.jit.arrays import UNSET, copy
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.random_numbers import coin, log_uniform, tolerance, uniform
from hangar_planner.solver.search.annealing.energy import BREACH_WEIGHT, Energy, energy_of, working_time
from hangar_planner.solver.search.annealing.moves import Neighbourhood, hold_tasks, hurry_chain, perturb
from hangar_planner.solver.search.annealing.state import GAINS, TRIES, Annealer

# Where in a round its move is made.
_NO_MOVE, _BEFORE_DECODING, _BEFORE_BACKWARD, _BEFORE_FORWARD = range(4)
_ESCAPE_SHARE = 0.1
"""Of the rounds in which a rule is broken, those that may break it by a minute more, to get out of a corner."""


@kernel
def _follow(annealer: Annealer, scope: Scope, source: Solution, mirror: bool, backward: bool) -> None:
    """Sets choices that give the source's order again. With `mirror`, the source ran the other way in time."""
    instance, choices = scope.forward.instance, annealer.choices
    copy(source.bay, choices.bay)
    split_share = 0.0
    if annealer.has_splits and uniform(annealer.rng) < annealer.splitting_share:
        split_share = log_uniform(annealer.rng, annealer.least_split_share, 1.0)
    for node in scope.nodes:
        start = instance.horizon - source.end[node] if mirror else source.start[node]
        turn = start
        if source.breaks[node] > 0 and instance.can_split[node]:  # as `turns` says
            first = instance.piece_at[node]
            turn = source.pieces[first + source.piece_count[node] - 1, PIECE_START]
            if mirror:
                turn = instance.horizon - source.pieces[first, PIECE_END]
        choices.key[node] = turn + 0.5 * uniform(annealer.rng)  # ties are broken at random
        choices.mode[node] = source.mode[node]
        if annealer.has_splits:
            is_drawn = split_share > 0 and instance.is_worth_splitting[node] and uniform(annealer.rng) < split_share
            choices.splits[node] = source.breaks[node] > 0 or is_drawn
        if annealer.has_people:
            memory = annealer.team_memory if instance.can_hand_over[node] else annealer.fixed_team_memory
            teams = source.team if uniform(annealer.rng) < memory else instance.old_team
            for word in range(instance.staff.words):
                choices.team[node, word] = teams[node, word]
        choices.anchor[node] = instance.pin[node]
        choices.floor[node] = scope.earliest_start[node]
        if backward:
            deadline = annealer.deadline[instance.aircraft[node]] - scope.exit_lag[node]
            choices.floor[node] = max(0, instance.horizon - deadline)
            if instance.pin[node] != UNSET:
                choices.anchor[node] = start


@inlined
def _set_deadlines(annealer: Annealer, scope: Scope, source: Solution) -> None:
    """Each aircraft's completion or, half of the time, as much later as costs nothing. It then gives way to others."""
    instance = scope.forward.instance
    for aircraft in scope.aircraft:
        deadline = source.completion[aircraft]
        if not instance.ground_time_first and coin(annealer.rng):
            deadline = max(deadline, min(instance.due[aircraft], int(source.cost[SECOND])))
        annealer.deadline[aircraft] = deadline


@kernel
def _make_trial(annealer: Annealer, scope: Scope, moves: Neighbourhood, when: int) -> bool:
    """Makes `trial` from `current`. False if it was halted halfway."""
    source = annealer.current
    if annealer.may_overtake:
        annealer.choices.overtakes[0] = coin(annealer.rng)
    if when == _BEFORE_DECODING:
        _follow(annealer, scope, source, mirror=False, backward=False)
        culprit = annealer.decoder.culprit[0]
        holds_tasks = annealer.may_hold and coin(annealer.rng)
        if holds_tasks:
            hold_tasks(annealer, scope)
        elif culprit >= 0 and scope.is_member[culprit] and coin(annealer.rng):
            hurry_chain(annealer, scope, culprit)
        else:
            perturb(annealer, scope, moves)
        decode(scope, annealer.decoder, annealer.choices, annealer.trial)
        # Justification could not mend a broken rule, and can undo a good detour or a hold.
        if annealer.trial.cost[BREACH] > 0 or holds_tasks or (annealer.has_detours and coin(annealer.rng)):
            return True
        source = annealer.trial
        could_be_lost = annealer.current.cost[BREACH] > 0 or annealer.has_people or annealer.may_hold
        if could_be_lost and is_better(source.cost, annealer.best.cost):
            copy_solution(scope, source, annealer.best)
    _set_deadlines(annealer, scope, source)
    _follow(annealer, scope, source, mirror=True, backward=True)
    if when == _BEFORE_BACKWARD:
        perturb(annealer, scope, moves)
    generate(scope, scope.backward, annealer.decoder, annealer.choices, annealer.backward)
    if annealer.halt[0]:
        return False
    _follow(annealer, scope, annealer.backward, mirror=True, backward=False)
    if when == _BEFORE_FORWARD:
        perturb(annealer, scope, moves)
    decode(scope, annealer.decoder, annealer.choices, annealer.trial)
    return True


@inlined
def _when_to_move(annealer: Annealer, moves: Neighbourhood) -> int:
    if annealer.current.cost[BREACH] > 0 or uniform(annealer.rng) < moves.decode_first:
        return _BEFORE_DECODING
    if moves.decode_first > 0 or coin(annealer.rng):
        return _BEFORE_BACKWARD
    return _BEFORE_FORWARD


@inlined
def _accept(annealer: Annealer, scope: Scope, energy: Energy) -> None:
    copy_solution(scope, annealer.trial, annealer.current)
    horizon = scope.forward.instance.horizon
    for node in scope.tasks:
        latest = working_time(energy.clock, horizon - annealer.backward.end[node])
        annealer.slack[node] = max(0.0, latest - working_time(energy.clock, annealer.trial.start[node]))


@kernel
def anneal(
    annealer: Annealer, scope: Scope, energy: Energy, moves: Neighbourhood, rounds: int, temperature: float
) -> None:
    """Goes on from `current`, and keeps the solution with the best cost in `best`.

    At a temperature below 0 it makes no moves, and only justifies for as long as that does no harm.
    """
    current = energy_of(scope, energy, annealer.current)
    for _ in range(rounds):
        when = _NO_MOVE if temperature < 0 else _when_to_move(annealer, moves)
        if annealer.halt[0] or not _make_trial(annealer, scope, moves, when):
            return
        if is_better(annealer.trial.cost, annealer.best.cost):
            copy_solution(scope, annealer.trial, annealer.best)
        allowed = current + tolerance(annealer.rng, max(0.0, temperature))
        if annealer.current.cost[BREACH] > 0 and uniform(annealer.rng) < _ESCAPE_SHARE:
            allowed += BREACH_WEIGHT
        trial = energy_of(scope, energy, annealer.trial)
        annealer.counts[TRIES] += 1
        annealer.counts[GAINS] += trial < current
        if trial <= allowed:
            current = trial
            _accept(annealer, scope, energy)


def justify(annealer: Annealer, scope: Scope, energy: Energy, moves: Neighbourhood, rounds: int) -> None:
    """Forward-backward improvement alone."""
    anneal(annealer, scope, energy, moves, rounds, -1.0)


def start_from(annealer: Annealer, scope: Scope, solution: Solution) -> None:
    """The solution must have been evaluated in this scope."""
    copy_solution(scope, solution, annealer.current)
    copy_solution(scope, solution, annealer.best)
