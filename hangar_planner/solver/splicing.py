"""Takes back what a re-solve changed for nothing: a search may stir the whole plan to gain in one place."""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.compiled import UNSET, Dice
from hangar_planner.solver.general import justify
from hangar_planner.solver.general.builder import build
from hangar_planner.solver.general.walk import new_walk, restart
from hangar_planner.solver.job import Job
from hangar_planner.solver.methods import Method, squeezing_seconds
from hangar_planner.solver.network import Draft, new_choices
from hangar_planner.solver.race import ITERATION, Race


def splicing(job: Job, race: Race, dice: Dice, nearest: Draft) -> Method:
    """Puts a stretch of time, or an aircraft's part of one, back as it is in `nearest`, the old plan just mended."""
    net, random, choices = job.net, np.random.default_rng(int(dice[0])), new_choices(job.net)
    walk = new_walk(net, job.back, dice, race.halt, detours=job.has_detours, change_cost=race.change_cost)
    while True:
        best = race.best
        assert best is not None
        moved = np.flatnonzero(best.start[: net.tasks] != nearest.start[: net.tasks])
        if len(moved):
            one, roll = random.choice(moved), random.random()
            since = nearest.start - nearest.start[one]
            near = abs(since) <= np.ptp(nearest.start) * random.random() ** 3
            back = since <= 0 if roll < 0.5 else since >= 0 if roll < 0.7 else near
            if random.random() < 0.3:
                back &= net.aircraft == net.aircraft[one]
            start = np.where(back, nearest.start, best.start)
            choices.key[:], choices.mode[:] = start - 0.5 * back, np.where(back, nearest.mode, best.mode)
            choices.home[:] = np.where(net.pin != UNSET, net.pin, np.where(start == net.old_start, start, UNSET))
            choices.bay[:] = random.choice((nearest.bay, best.bay))
            build(net, walk.board, choices, walk.trial)
            restart(walk, walk.trial)
            justify.anneal(walk, 1, 0.0, True, True)
            race.offer(walk.best)
        yield 1.5 * squeezing_seconds(net) / ITERATION + 0.3
