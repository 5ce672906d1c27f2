"""IBA, GA and PSO. Each is a generator that yields the population's costs after every iteration."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from hangar_planner.solver.compiled import Dice, Floats, Ints, filled, ints, new_dice
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import BREACH, LATENESS, SECOND
from hangar_planner.solver.options import Tuning
from hangar_planner.solver.published import operators
from hangar_planner.solver.published.encoding import evaluate, new_decoder
from hangar_planner.solver.race import Race

Costs = Callable[[Ints], Floats]


class _Over(Exception):
    """On a large problem one iteration is long, so the race can end in the middle of one."""


def _ranking(costs: Floats) -> np.ndarray:
    """Best first. Among equals the earlier row wins, so newcomers are put first and can drift across a plateau."""
    return np.lexsort((costs[:, SECOND], costs[:, LATENESS], costs[:, BREACH]))


def _genetic(start: Ints, costs_of: Costs, tuning: Tuning, dice: Dice, *, immune: bool) -> Iterator[Floats]:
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
        operators.breed(members[:size], children, tuning.crossover, tuning.mutation, spare, dice)
        if immune:
            clones = np.empty_like(start)
            operators.clone(members[elite], clones, dice)
            children = np.concatenate([clones, children])
        members, costs = np.concatenate([children, members[elite]]), np.concatenate([costs_of(children), costs[elite]])


def _swarm(place: Floats, costs_of: Costs, tuning: Tuning, dice: Dice) -> Iterator[Floats]:
    speed = (place[::-1] - place) / 2
    own_best, own_costs = place.copy(), np.full((len(place), 5), np.inf)
    permutations, values = np.empty(place.shape, np.int32), ints(range(place.shape[1]))[None, :]
    while True:
        np.put_along_axis(permutations, np.argsort(place, axis=1), values, axis=1)
        costs = costs_of(permutations)
        places = np.argsort(_ranking(np.concatenate([costs, own_costs])))
        better = places[: len(place)] < places[len(place) :]
        own_best[better], own_costs[better] = place[better], costs[better]
        yield costs
        operators.fly(place, speed, own_best, int(_ranking(own_costs)[0]), tuning.inertia, tuning.c1, tuning.c2, dice)


def run(job: Job, race: Race, algorithm: str, seed: int, tuning: Tuning) -> None:
    """Runs to the race's limit. As published, it knows no bound, and so does not stop at one."""
    decoder, dice = new_decoder(job), new_dice(seed)
    batch = max(1, (200_000 if decoder.plain else 5_000) // len(job.net.aircraft))

    def costs_of(permutations: Ints) -> Floats:
        costs = np.empty((len(permutations), 5))
        for first in range(0, len(permutations), batch):
            evaluate(decoder, permutations, costs, first, min(first + batch, len(permutations)))
            race.offer(decoder.best)
            if first + batch < len(permutations) and race.is_over():
                raise _Over
        return costs

    place = np.random.default_rng(seed % 2**64).random((tuning.population, job.net.tasks))
    if algorithm == "pso":
        search = _swarm(place, costs_of, tuning, dice)
    else:
        search = _genetic(ints(np.argsort(place, axis=1)), costs_of, tuning, dice, immune=algorithm == "iba")
    with suppress(_Over):
        for iteration, costs in enumerate(search):
            race.mean = costs.mean(axis=0)
            race.spend(min(iteration, 1))
            if race.is_over():
                return
