"""How long each resource needs for its work, if that could be divided freely over the hours on duty."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.instance.instance import CREWS, DUTY, FREE, STATE, TIME, Instance, crews_on_duty, profile
from hangar_planner.solver.jit.arrays import NEVER, Array, owners

_MOST_CHOICES = 20
"""Sets of groups that get a bound of their own: the most common."""


class Supply:
    """A resource's capacity over time: `levels[k]` from `times[k]` on."""

    def __init__(self, times: Array, levels: Array) -> None:
        self._times = np.append(times, NEVER).astype(np.int64)
        self._levels = np.append(levels.clip(0), 1).astype(np.int64)
        self._given = np.concatenate([[0], np.cumsum(np.diff(self._times) * self._levels[:-1])])

    def finish(self, start: Array, work: Array) -> Array:
        """When so much work, begun at these moments, can be over."""
        times, levels, given = self._times, self._levels, self._given
        k = np.searchsorted(times, start, "right") - 1
        goal = given[k] + (start - times[k]) * levels[k] + work
        k = (np.searchsorted(given, goal) - 1).clip(0)
        return times[k] - (given[k] - goal) // levels[k].clip(1)  # type: ignore[no-any-return]

    def busy_until(self, head: Array, work: Array, tail: Array, tries: int) -> int:
        """The one-machine bound (Carlier 1982): the least head, the work and the least tail of some of the tasks.

        It tries every least head with up to `tries` least tails.
        """
        order = np.argsort(-head, kind="stable")
        head, work, tail = head[order], work[order], tail[order]
        tails = np.unique(tail)
        best = 0
        for least in tails[np.unique(np.geomspace(1, len(tails), tries).astype(int)) - 1]:
            kept = tail >= least
            over = self.finish(head[kept], np.cumsum(work[kept]))
            best = max(best, (over + np.minimum.accumulate(tail[kept])).max())
        return int(best)


@dataclass(frozen=True)
class Demand:
    """On one resource: the nodes that need it in every mode, and the least work that each brings."""

    nodes: Array
    work: Array
    supply: Supply


def demands(instance: Instance) -> Iterator[Demand]:
    """For each resource that has a capacity, and that some node cannot do without."""
    by_resource = np.argsort(instance.resource, kind="stable")
    mode_of_need = owners(instance.need_at)
    node_of_mode = owners(instance.mode_at)
    for needs in np.split(by_resource, np.flatnonzero(np.diff(instance.resource[by_resource])) + 1):
        if not len(needs) or instance.kind[instance.resource[needs[0]]] == STATE:
            continue
        modes = mode_of_need[needs]
        nodes, first, count = np.unique(node_of_mode[modes], return_index=True, return_counts=True)
        work = np.minimum.reduceat(_work(instance, needs, modes), first)
        unavoidable = (count == np.diff(instance.mode_at)[nodes]) & (work > 0)
        if unavoidable.any():
            yield Demand(nodes[unavoidable], work[unavoidable], _supply(instance, needs, modes))


def shared_demands(instance: Instance) -> Iterator[Demand]:
    """For each set of groups among which some tasks can choose, and for all of those together."""
    node_of_mode = owners(instance.mode_at)
    modes = np.flatnonzero(instance.minutes > 0)
    options = np.zeros((len(instance.aircraft), len(instance.moves)), bool)
    options[node_of_mode[modes], instance.group[modes]] = True
    choices, counts = np.unique(options[options.sum(axis=1) > 1], axis=0, return_counts=True)
    if not len(choices):
        return
    least = np.full(len(options), NEVER, np.int64)
    np.minimum.at(least, node_of_mode[modes], _work(instance, instance.need_at[modes], modes))
    for groups in np.unique([choices.any(axis=0), *choices[np.argsort(-counts)[:_MOST_CHOICES]]], axis=0):
        nodes = np.flatnonzero(options.any(axis=1) & ~options[:, ~groups].any(axis=1))
        yield Demand(nodes, least[nodes], Supply(*crews_on_duty(instance, np.flatnonzero(groups))))


def _work(instance: Instance, needs: Array, modes: Array) -> Array:
    """Split work is not rounded up to whole minutes of all its crews, since it can mix crew sizes."""
    return instance.amount[needs].astype(np.int64) * instance.work[modes] // instance.pace[modes]  # type: ignore[no-any-return]


def _supply(instance: Instance, needs: Array, modes: Array) -> Supply:
    resource = instance.resource[needs[0]]
    own = profile(instance, resource)
    if instance.kind[resource] == CREWS:
        return Supply(own[:, TIME], own[:, FREE])
    # Room gets work done only while crews work in it, and each crew takes up no more of it than this.
    most_a_crew = int(np.ceil(instance.amount[needs] / instance.crews[modes]).max())
    times, on_duty = crews_on_duty(instance, np.unique(instance.group[modes]))
    return Supply(times, np.minimum(on_duty * most_a_crew, own[0, DUTY]))
