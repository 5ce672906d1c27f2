"""Each aircraft planned as if it had the hangar to itself. That shows which of its tasks decide its release."""

from __future__ import annotations

import time

import numpy as np

from hangar_planner.solver.compiled import Dice, filled
from hangar_planner.solver.focusing import improve
from hangar_planner.solver.general.parts import book_all, cut_out
from hangar_planner.solver.job import Job
from hangar_planner.solver.methods import Method
from hangar_planner.solver.network import close_gates, copy_of, new_board
from hangar_planner.solver.race import Race


class Solos:
    """`plan` is no valid plan: its aircraft ignore each other. The workers share out the aircraft."""

    def __init__(self, job: Job, race: Race, iterations: float) -> None:
        first = race.best
        assert first is not None
        self._job, self._race, self._each_task = job, race, iterations / job.net.tasks
        self.plan, self.slack = copy_of(first), filled(len(first.start))
        self.plan.mode[:] = job.blocks.lean_modes()
        phases: dict[int, list[np.ndarray]] = {}
        for tasks in sorted(job.parts, key=lambda tasks: first.start[tasks].min()):
            phases.setdefault(int(job.net.aircraft[tasks[0]]), []).append(tasks)
        self._waiting, self._unfinished = iter(phases.items()), set(phases)

    def work(self, dice: Dice) -> Method:
        net, plan, board = self._job.net, copy_of(self.plan), new_board(self._job.net)
        book_all(net, board, plan, filled(0))
        for aircraft, phases in self._waiting:
            for tasks in phases:
                part = cut_out(net, board, plan, tasks, 0)
                slack = yield from improve(self._job, self._race, dice, part, self._each_task * len(tasks))
                plan.start[tasks], plan.end[tasks] = part.draft.start[: len(tasks)], part.draft.end[: len(tasks)]
                self.plan.mode[tasks], self.slack[tasks] = part.modes(net), slack[: len(tasks)]
                close_gates(net, plan)
                self.plan.start[tasks], self.plan.end[tasks] = plan.start[tasks], plan.end[tasks]
            gates = net.tasks + np.flatnonzero(net.aircraft[net.tasks :] == aircraft)
            self.plan.start[gates] = self.plan.end[gates] = plan.end[gates]
            self._unfinished.discard(aircraft)
        while self._unfinished:
            time.sleep(0.002)
            yield 0.1
