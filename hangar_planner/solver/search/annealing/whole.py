"""Annealing all of a small instance."""

from __future__ import annotations

from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import Scope
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import Solution, is_better
from hangar_planner.solver.instance.teams import NOBODY
from hangar_planner.solver.parameters import ANNEALING, PIECES, PLACEMENTS_AN_ITERATION, SLICE
from hangar_planner.solver.search.annealing.annealer import anneal, justify, start_from
from hangar_planner.solver.search.annealing.energy import Energy, new_energy, working_clock
from hangar_planner.solver.search.annealing.moves import SMALL_INSTANCE
from hangar_planner.solver.search.annealing.state import effort_of, new_annealer
from hangar_planner.solver.search.worker import Search, Stage, Worker

_OVERHEAD = 10
"""What a pass costs beside its tasks, in placements."""


def placements_a_task(scope: Scope) -> float:
    """About how much work placing one of its tasks is."""
    instance = scope.forward.instance
    if not instance.in_pieces.any() or not len(scope.tasks):
        return 1.0
    is_staffed = instance.staffing[instance.mode_at[scope.tasks]] != NOBODY
    return 1 + float(
        PIECES.naming_work * is_staffed.mean() + PIECES.splitting_work * instance.can_split[scope.tasks].mean()
    )


def iterations_a_round(scope: Scope) -> float:
    """About how much work two passes over the scope are."""
    return 2 * (len(scope.tasks) * placements_a_task(scope) + _OVERHEAD) / PLACEMENTS_AN_ITERATION


def rounds_a_slice(scope: Scope) -> int:
    return max(1, round(SLICE / iterations_a_round(scope)))


def _energy(prepared: Prepared) -> Energy:
    aircraft = len(prepared.instance.due)
    makespan, completions = 1.0, ANNEALING.third_weight / aircraft
    if prepared.has(Feature.GROUND_TIME):
        makespan, completions = ANNEALING.third_weight, 1.0
    clock = working_clock(prepared)
    breaks = PIECES.break_cost * prepared.typical_minutes * (prepared.instance.task_count > PIECES.free_up_to_tasks)
    return new_energy(
        clock, aircraft, lateness=ANNEALING.lateness_weight, makespan=makespan, completions=completions, breaks=breaks
    )


def annealing(worker: Worker, stage: Stage, start: Solution, *, follows_others: bool = True) -> Search:
    """Anneals from `start`. If it `follows_others`, it goes on from the worker's best once it has fallen behind."""
    prepared, scope = worker.prepared, worker.prepared.scope
    annealer, energy = new_annealer(worker), _energy(prepared)
    typical = ANNEALING.temperature_with_due_dates if prepared.has(Feature.DUE_DATES) else ANNEALING.temperature
    rounds = rounds_a_slice(scope)
    start_from(annealer, scope, start)
    justify(annealer, scope, energy, SMALL_INSTANCE, ANNEALING.plain_rounds)
    next_look = stage.fraction() + ANNEALING.look_every
    while True:
        worker.offer(annealer.best)
        effort = effort_of(annealer, "annealing")
        yield effort._replace(iterations=max(effort.iterations, effort.tries * iterations_a_round(scope)))
        if follows_others and stage.fraction() >= next_look:
            next_look = stage.fraction() + ANNEALING.look_every
            if is_better(worker.best.cost, annealer.best.cost):
                start_from(annealer, scope, worker.best)
        temperature = prepared.typical_minutes * typical * (1.02 - stage.fraction())  # it never quite freezes
        anneal(annealer, scope, energy, SMALL_INSTANCE, rounds, temperature)
