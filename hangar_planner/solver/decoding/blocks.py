"""A block is one phase of one aircraft, or all of an aircraft whose work is not all in phases."""

from __future__ import annotations

import numpy as np

from hangar_planner.solver.decoding.priority_rules import latest_starts
from hangar_planner.solver.instance.instance import DUTY, STATE, TIME, Instance, own_mode_counts, quickest_minutes
from hangar_planner.solver.instance.translation import Translation
from hangar_planner.solver.jit.arrays import NEVER, Floats, Ints, ints, owners

_LEAN_SHARE = 0.45
"""A task that takes under half of the time that its block leaves it can be fitted in around the others."""


class Blocks:
    def __init__(self, translation: Translation, order: Ints) -> None:
        instance = self._instance = translation.instance
        self._order = order
        tasks, problem = translation.graph.tasks, translation.problem
        unphased = {task.aircraft for task in tasks if task.phase is None and not task.is_milestone}
        phases = [0 if task.aircraft in unphased else problem.phase_rank(task) or 0 for task in tasks]
        ranks, rank = np.unique(phases, return_inverse=True)
        codes, block = np.unique(instance.aircraft[: len(tasks)] * np.int64(len(ranks)) + rank, return_inverse=True)
        self.of = ints(block)
        """For each task."""
        self.aircraft = ints(codes // max(1, len(ranks)))
        """For each block. An aircraft's blocks are numbered in a row, in the order of their phases."""
        self.size = ints(np.bincount(block, minlength=len(codes)))
        self.tasks = np.split(ints(np.argsort(block, kind="stable")), np.cumsum(self.size)[:-1])
        self.pressure = _pressure(instance, self.of)
        """For each node: how long the busiest of its resources needs for the work of its block."""

    def lean_modes(self) -> Ints:
        """For each node, the fewest crews of its own group that leave it ample time in its block.

        A task with many crews must find them all free at once, and stands still in a thin shift. Few crews pack better.
        """
        instance = self._instance
        tasks = instance.task_count
        block = np.concatenate([self.of, np.full(len(instance.aircraft) - tasks, -1)])
        quickest = quickest_minutes(instance)
        to_the_end = -latest_starts(instance, self._order, quickest, np.zeros(len(block)), within=block)
        length = np.zeros(len(self.size))
        np.maximum.at(length, self.of, np.maximum(to_the_end, self.pressure)[:tasks])
        time_left = length[block] - to_the_end + quickest
        node = owners(instance.mode_at)
        own = own_mode_counts(instance)
        is_own = np.arange(len(node)) < (instance.mode_at[:-1] + own)[node]
        too_slow = np.bincount(
            node[is_own & (instance.minutes > (_LEAN_SHARE * time_left)[node])], minlength=len(block)
        )
        return ints(instance.mode_at[:-1] + np.minimum(too_slow, own - 1))


def _pressure(instance: Instance, block: Ints) -> Floats:
    mode = owners(instance.need_at)
    node = owners(instance.mode_at)[mode]
    counted = (mode == instance.mode_at[node]) & (instance.kind[instance.resource] != STATE)
    mode, node, resource = mode[counted], node[counted], instance.resource[counted]
    segments = instance.recorded.segments
    size = np.maximum.reduceat(np.where(segments[:, TIME] < NEVER, segments[:, DUTY], 1), instance.segment_at[:-1])
    work = instance.amount[counted] * (instance.minutes[mode] / size.clip(1)[resource])
    _, pair = np.unique(block[node] * np.int64(len(instance.kind)) + resource, return_inverse=True)
    pressure = np.zeros(len(instance.aircraft))
    np.maximum.at(pressure, node, np.bincount(pair, work)[pair])
    return pressure
