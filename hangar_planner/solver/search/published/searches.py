"""IBA, GA and PSO. Each is a generator that yields the population's costs after every iteration."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from hangar_planner.solver.instance.solution import BREACH, COST_SIZE, LATENESS, SECOND
from hangar_planner.solver.jit.arrays import Floats, Ints, filled, ints
from hangar_planner.solver.jit.random_numbers import Rng, new_rng
from hangar_planner.solver.options import Tuning
from hangar_planner.solver.search.published import operators
from hangar_planner.solver.search.published.encoding import evaluate, new_encoding
from hangar_planner.solver.search.worker import Shared

Costs = Callable[[Ints], Floats]
_PLAIN_BATCH, _GENERAL_BATCH = 200_000, 5_000
"""Tasks to decode between two looks at the limits: a few milliseconds."""


class _Over(Exception):
    """On a large problem one iteration is long, so the time can run out in the middle of one."""


def _ranking(costs: Floats) -> np.ndarray:
    """Best first. Among equals the earlier row wins, so newcomers are put first and can drift across a plateau."""
    return np.lexsort((costs[:, SECOND], costs[:, LATENESS], costs[:, BREACH]))


def _genetic(start: Ints, costs_of: Costs, tuning: Tuning, rng: Rng, *, immune: bool) -> Iterator[Floats]:
    members, costs = start, costs_of(start)
    size, spare = len(members), filled(members.shape[1])
    kept = filled(max(1, round(size * tuning.memory)) if immune else 1)
    while True:
        order = _ranking(costs)
        members, costs = members[order], costs[order]
        yield costs[:size]
        # GA carries over only its best. IBA carries over its memory set, and clones it.
        elite = kept[: operators.remember(members, kept, tuning.similarity)]
        children = np.empty_like(start[len(elite) :])
        operators.breed(members[:size], children, tuning.crossover, tuning.mutation, spare, rng)
        if immune:
            clones = np.empty_like(start)
            operators.clone(members[elite], clones, rng)
            children = np.concatenate([clones, children])
        members, costs = np.concatenate([children, members[elite]]), np.concatenate([costs_of(children), costs[elite]])


def _swarm(place: Floats, costs_of: Costs, tuning: Tuning, rng: Rng) -> Iterator[Floats]:
    speed = (place[::-1] - place) / 2
    own_best, own_costs = place.copy(), np.full((len(place), COST_SIZE), np.inf)
    permutations, values = np.empty(place.shape, np.int32), ints(range(place.shape[1]))[None, :]
    while True:
        np.put_along_axis(permutations, np.argsort(place, axis=1), values, axis=1)
        costs = costs_of(permutations)
        places = np.argsort(_ranking(np.concatenate([costs, own_costs])))
        better = places[: len(place)] < places[len(place) :]
        own_best[better], own_costs[better] = place[better], costs[better]
        yield costs
        operators.fly(place, speed, own_best, int(_ranking(own_costs)[0]), tuning.inertia, tuning.c1, tuning.c2, rng)


def run(shared: Shared, algorithm: str, seed: int, tuning: Tuning, report_mean: Callable[[Floats], object]) -> None:
    """Runs to the budget's limit. As published, it knows no bound, and so does not stop at one.

    `report_mean` is told the population's mean cost after each iteration.
    """
    budget, instance = shared.budget, shared.prepared.instance
    encoding = new_encoding(shared.prepared)
    rng = new_rng(seed)
    batch = max(1, (_PLAIN_BATCH if encoding.plain else _GENERAL_BATCH) // len(instance.aircraft))

    def costs_of(permutations: Ints) -> Floats:
        costs = np.empty((len(permutations), COST_SIZE))
        for first in range(0, len(permutations), batch):
            evaluate(encoding, permutations, costs, first, min(first + batch, len(permutations)))
            shared.offer(encoding.best)
            if first + batch < len(permutations) and budget.is_over():
                raise _Over
        return costs

    place = np.random.default_rng(seed % 2**64).random((tuning.population, instance.task_count))
    if algorithm == "pso":
        search = _swarm(place, costs_of, tuning, rng)
    else:
        search = _genetic(ints(np.argsort(place, axis=1)), costs_of, tuning, rng, immune=algorithm == "iba")
    with suppress(_Over):
        for iteration, costs in enumerate(search):
            report_mean(costs.mean(axis=0))
            budget.spend(min(iteration, 1))  # the first population is no iteration
            if budget.iteration_limit is not None and iteration >= budget.iteration_limit:
                budget.stop("iteration limit")
            if budget.is_over():
                return
