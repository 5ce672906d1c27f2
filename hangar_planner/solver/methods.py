"""The searches that `auto` takes turns with.

Each is a generator that does a few milliseconds of compiled work, offers what it found, and yields the iterations that
this counts as. Amounts of work follow from the problem's size and never from the clock, so a run can repeat exactly.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from hangar_planner.solver.compiled import NEVER, UNSET, Array, Dice, Ints, ints
from hangar_planner.solver.general import justify
from hangar_planner.solver.general.builder import is_better, score
from hangar_planner.solver.general.first_plans import work_back
from hangar_planner.solver.general.walk import new_walk, restart
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import LATENESS, SECOND, Draft, Network, new_board, new_draft
from hangar_planner.solver.race import ITERATION, Race
from hangar_planner.solver.shop import dispatch, tabu

Method = Iterator[float]
_SLICE = 0.004
_LOOK_EVERY = 0.05
"""How often, as a share of the whole search, a walk looks at what the others have found."""
_POOL, _PATIENCE = 10, 1_500
"""The plans that the tabu search keeps, and its steps without a gain before it starts from another blend."""


def slice_of(seconds_a_round: float, most: float = math.inf) -> tuple[int, float]:
    """Rounds in a slice, and the iterations that they count as, which are about `most` at most."""
    rounds = max(1, int(min(_SLICE, most * ITERATION) / seconds_a_round))
    return rounds, rounds * seconds_a_round / ITERATION


def squeezing_seconds(net: Network) -> float:
    return 2e-6 + len(net.resource) * 2e-7 * math.pow(math.log10(10 + net.tasks), 1.5)


def _is_worth_the_stir(job: Job, race: Race, draft: Draft) -> bool:
    """A free walk moves nearly every task. In a large re-solve it should have more than a few minutes to show."""
    assert race.best is not None
    meets_bound = draft.cost[LATENESS] <= race.bounds.lateness and draft.cost[SECOND] <= race.bounds.second
    return not job.is_large or meets_bound or is_better(draft.cost, race.best.cost, 0.2)


def squeezing(job: Job, race: Race, dice: Dice, start: Draft, *, holding: bool, alone: bool = False) -> Method:
    """Anneals from `start`, and goes on from the others' best plan when it has fallen behind, unless `alone`."""
    walk = new_walk(
        job.net,
        job.back,
        dice,
        race.halt,
        detours=job.has_detours,
        change_cost=race.change_cost,
        crew_cost=job.crew_cost,
    )
    rounds, cost = slice_of(squeezing_seconds(job.net))
    restart(walk, start)
    next_look = race.fraction + _LOOK_EVERY
    for turn in count():
        if race.fraction >= next_look and race.best is not None:
            next_look = race.fraction + _LOOK_EVERY / (5 if holding else 1)
            if is_better(race.best.cost, walk.best.cost, race.change_cost) and not alone:
                restart(walk, race.best)
        heat = 1.0 if holding else job.usual_minutes * (0.3 if job.has_due_dates else 0.02)
        plain = turn * rounds < 3
        justify.anneal(walk, min(rounds, 3) if plain else rounds, heat * (1.02 - race.fraction), holding, plain)
        if holding or not job.holds or _is_worth_the_stir(job, race, walk.best):
            race.offer(walk.best)
        yield cost


class _ShopPlans:
    """Offers plans that are given by their starts alone."""

    def __init__(self, job: Job, race: Race) -> None:
        assert job.shop is not None
        self.shop, self._job, self._race = job.shop, job, race
        self._board, self._draft = new_board(job.net), new_draft(job.net)
        self._rank = np.argsort(job.order)

    def offer(self, start: Ints) -> None:
        self._draft.start[:], self._draft.end[:] = start, start + self.shop.minutes
        score(self._job.net, self._board, self._draft, 0.0)
        self._race.offer(self._draft)

    def order(self, start: np.ndarray) -> Ints:
        return ints(np.lexsort((self._rank, start)))


def _undisturbed(job: Job, nearest: Draft, margin: float) -> Array:
    """A mask of the nodes that start so long before the first that a change has moved. Empty if it moved none."""
    net = job.net
    moved = np.flatnonzero(nearest.start[: net.tasks] != net.old_start[: net.tasks])
    old = np.where(net.old_start[moved] == UNSET, NEVER, net.old_start[moved])
    return nearest.start < (np.minimum(old, nearest.start[moved]).min() - margin if len(moved) else UNSET)


def dispatching(job: Job, race: Race, dice: Dice, nearest: Draft) -> Method:
    """Runs of growing length, each of which tunes fresh weights and then anneals the keys.

    In a re-solve, most runs leave the start of `nearest`, the old plan just mended, as it is.
    """
    plans = _ShopPlans(job, race)
    shop, scale, nodes = plans.shop, job.usual_minutes, len(job.net.aircraft)
    aircraft, chains = len(shop.aircraft_work), int((job.net.leaders == 0).sum())
    rounds, cost = slice_of(1e-6 + nodes * 4e-9 * (10 + aircraft + chains / aircraft))
    for run in count(1):
        if job.holds and run % 4:
            kept = _undisturbed(job, nearest, scale * 2 * (run % 4) ** 2)
            held = replace(shop, net=replace(job.net, release=np.where(kept, nearest.start, job.net.release)))
            state = dispatch.new_dispatcher(held, dice, plans.order(nearest.start)[: kept.sum()].tolist())
        else:
            state = dispatch.new_dispatcher(shop, dice)
        length = (run & -run) * max(8, nodes // 12)  # 1, 2, 1, 4, 1, 2, 1, 8 ...
        tuning = max(2, length // 3)
        for turn in range(tuning + length):
            before, state.energy[dispatch.TARGET] = state.energy[dispatch.BEST], race.bounds.makespan
            if turn < tuning:
                dispatch.tune(state, rounds if turn or run > 1 else 1, scale)
            else:
                left = 1 - (turn - tuning) / length
                dispatch.anneal(state, rounds, scale, scale * 0.03 * left * min(1, 200 / nodes))
            if state.energy[dispatch.BEST] < before:
                plans.offer(state.best_start)
            yield cost


def tabu_searching(job: Job, race: Race, dice: Dice) -> Method:
    """Keeps a few good and different plans, and searches on from blends of two of them."""
    plans = _ShopPlans(job, race)
    nodes, state = len(job.net.aircraft), tabu.new_tabu(plans.shop, dice)
    rounds, cost = slice_of(2e-6 + nodes * 2.2e-8)
    random = np.random.default_rng(int(dice[0]))
    pool: list[tuple[int, Ints]] = []
    offered = math.inf
    while True:
        assert race.best is not None
        if len(pool) < _POOL:
            start = (
                race.best.start
                if not pool or race.best.cost[SECOND] < pool[0][0]
                else _shuffled(job, race.best.start, random)
            )
        else:
            one, other = random.choice(len(pool), 2, replace=False)
            share = random.uniform(0.3, 0.7)
            start = share * pool[one][1] + (1 - share) * pool[other][1]
        tabu.load(state, plans.order(start))
        going = True
        while going:
            before = state.state[tabu.STEP]
            going = tabu.search(state, rounds, _PATIENCE, race.bounds.makespan)
            if state.state[tabu.BEST] < offered:
                offered = state.state[tabu.BEST]
                plans.offer(state.best_start)
            yield cost * max(0.05, (state.state[tabu.STEP] - before) / rounds)
        _join(
            pool,
            (int(state.state[tabu.BEST]), state.best_start.copy()),
            job.usual_minutes * 0.2 * (1.05 - race.fraction),
        )
        if race.best.cost[SECOND] < pool[0][0] and race.best.cost[LATENESS] == 0 and not job.net.ground_first:
            _join(pool, (int(race.best.cost[SECOND]), race.best.start), 0)


def _shuffled(job: Job, start: Ints, random: np.random.Generator) -> np.ndarray:
    """Starts with each aircraft shifted at random, then put back in the order of the links."""
    shift = random.uniform(0, start.max() / 2 + 1, len(job.net.due))
    latest = (start + shift[job.net.aircraft]).astype(np.float64)
    work_back(job.net, job.order, np.ones_like(start), latest)
    return latest


def _join(pool: list[tuple[int, Ints]], plan: tuple[int, Ints], near: float) -> None:
    """A plan takes the place of worse ones that are near it, and is dropped if a better one is."""
    alike = [np.abs(start - plan[1]).mean() <= near for _, start in pool]
    if not any(close and member[0] < plan[0] for close, member in zip(alike, pool, strict=True)):
        kept = [member for close, member in zip(alike, pool, strict=True) if not close]
        pool[:] = sorted([plan, *kept], key=lambda member: member[0])[:_POOL]
