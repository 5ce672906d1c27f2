"""A block is one phase of one aircraft. Its length follows from its longest chain, or from its busiest resource."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from hangar_planner.solver.compiled import NEVER, UNSET, Array, Floats, Ints, ints
from hangar_planner.solver.general.first_plans import work_back
from hangar_planner.solver.network import DUTY, STATE, TIME, Network, link_sources
from hangar_planner.solver.translation import Translation

_LEAN = 0.45


class Blocks:
    """`of` holds each node's block; `owner` and `phase` say for each block which it is."""

    def __init__(self, translation: Translation, order: Ints) -> None:
        net = self._net = translation.net
        phases = [translation.problem.phase_rank(task) or 0 for task in translation.graph.tasks]
        ranks, rank = np.unique(phases + [0] * (len(net.aircraft) - net.tasks), return_inverse=True)
        codes, self.of = np.unique(net.aircraft * len(ranks) + rank, return_inverse=True)
        self.owner, self.phase = divmod(codes, len(ranks))
        self.pressure = _pressure(net, self.of)
        within = replace(net, wait=ints(np.where(self.of[link_sources(net)] == self.of[net.follower], net.wait, UNSET)))
        quickest, latest = net.minutes[net.mode_at[1:] - 1], np.zeros(len(self.of))
        work_back(within, order, quickest, latest)
        length = np.zeros(len(codes))
        np.maximum.at(length, self.of, np.maximum(-latest, self.pressure))
        self._room = length[self.of] + latest + quickest

    def lean_modes(self) -> Ints:
        """For each task, the fewest crews that do it in under half of the time that its block leaves it.

        A task with many crews must find them all free at once, and stands still in a thin shift. Few crews pack better.
        """
        net = self._net
        node = np.repeat(np.arange(len(self.of)), np.diff(net.mode_at))
        too_slow = np.bincount(node[net.minutes > (_LEAN * self._room)[node]], minlength=len(self.of))
        return ints(np.minimum(net.mode_at[:-1] + too_slow, net.mode_at[1:] - 1))

    def means(self, values: Array) -> Floats:
        return np.bincount(self.of, values) / np.bincount(self.of)


def parts_of(translation: Translation) -> list[Array]:
    """The tasks of each aircraft's phases. Where there are tasks outside any phase, the aircraft is one part."""
    phases = defaultdict(list)
    tasks = translation.graph.tasks
    unphased = {task.aircraft for task in tasks if task.phase is None and not task.is_milestone}
    for node, task in enumerate(tasks):
        phases[task.aircraft, None if task.aircraft in unphased else translation.problem.phase_rank(task)].append(node)
    return [np.array(nodes) for nodes in phases.values() if len(nodes) > 1]


def _pressure(net: Network, block: Array) -> Floats:
    """For each node: how long the busiest of its resources needs for the work of the node's block."""
    node = np.repeat(np.arange(len(block)), np.diff(net.need_at))
    first = net.mode_at[node]
    duty = np.where(net.segments[:, TIME] < NEVER, net.segments[:, DUTY], 1)
    size = np.maximum.reduceat(duty, net.segment_at[:-1]).clip(1)
    work = (net.amount + net.per_crew * net.crews[first]) * (net.minutes[first] / size[net.resource])
    _, pair = np.unique(block[node] * len(net.kind) + net.resource, return_inverse=True)
    pressure = np.zeros(len(block))
    np.maximum.at(pressure, node, np.bincount(pair, work * (net.kind[net.resource] != STATE))[pair])
    return pressure
