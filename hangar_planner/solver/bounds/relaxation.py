"""Bounds on each aircraft's completion and on the makespan, each from leaving some of the rules out."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hangar_planner.solver.bounds.lateness import least_lateness
from hangar_planner.solver.bounds.routes import direct_tour, least_moving
from hangar_planner.solver.bounds.workload import demands, shared_demands
from hangar_planner.solver.decoding.earliest import Earliest, earliest_times
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.priority_rules import latest_times
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.instance import BEGINS, ENDS, TIME, quickest_minutes
from hangar_planner.solver.instance.links import EARLIER, FINISH_START, KIND, LAG, LATER, TO_END, WORKING_LAG, link_rows
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Array, ints

_MOST_PHASES = 8
"""Each takes one more pass over the instance."""
_TAILS_TRIED, _TAILS_TRIED_AN_AIRCRAFT, _FEW_TASKS = 12, 3, 2_000
"""Above so many tasks, the work so outweighs the tails that one try is enough."""


class Relaxation:
    """`completion`, `makespan` and `lateness` hold for every valid solution."""

    def __init__(self, prepared: Prepared) -> None:
        instance = self._instance = prepared.instance
        self._prepared = prepared
        self._quickest = quickest_minutes(instance)
        self._demands = [*demands(instance), *shared_demands(instance)]
        earliest = self._through_gates()
        self._head = earliest.ready
        # Links to other aircraft count towards the makespan, but not towards this aircraft's completion.
        self._tail = self._tails(None)
        self._own_tail = self._tails(instance.aircraft)

        self.completion = instance.recorded_end.astype(np.int64)
        np.maximum.at(self.completion, instance.aircraft, earliest.end)
        self._stay = np.zeros(len(instance.due), np.int64)
        np.maximum.at(self._stay, instance.aircraft, self._own_tail + self._quickest)
        self.makespan = 0 if instance.task_count else UNSET
        self._count_workloads()
        self._count_routes()
        self._count_bays()
        self.makespan = self._on_the_grid(max(self.makespan, int(self.completion.max())))
        self.lateness = least_lateness(instance, self._demands, self._head, self._own_tail, self.completion)

    def _tails(self, within: Array | None) -> Array:
        """The least time from each node's end to the end of all that follows it."""
        no_deadline = np.zeros(len(self._quickest))
        links = self._instance.successors
        # A lead in working time can be any length by the clock.
        links = replace(links, working_lag=ints(np.where(links.working_lag < 0, -NEVER, links.working_lag)))
        _, ends = latest_times(links, self._prepared.order, self._quickest, no_deadline, within=within)
        return -ends.astype(np.int64)

    def _through_gates(self) -> Earliest:
        """Later earliest times: a phase is not over before each resource has got through that phase's work."""
        instance, earliest = self._instance, self._prepared.earliest
        rows = link_rows(instance.successors)
        waits_for_the_end = (rows[:, KIND] == FINISH_START) & (rows[:, LAG] >= 0) & (rows[:, WORKING_LAG] >= 0)
        earlier, later = rows[waits_for_the_end][:, [EARLIER, LATER]].T
        # A task that is all of its phase serves as a gate too.
        is_join = (later >= instance.task_count) | (np.diff(instance.predecessors.at)[later] > 2)
        gate = np.full(len(instance.aircraft), -1)
        gate[earlier[is_join]] = later[is_join]
        batches = []
        for demand in self._demands:
            inside = np.flatnonzero(gate[demand.nodes] >= 0)
            inside = inside[np.argsort(gate[demand.nodes[inside]], kind="stable")]
            gates, firsts = np.unique(gate[demand.nodes[inside]], return_index=True)
            if len(gates):
                batches.append(
                    (demand, demand.nodes[inside], gates, firsts, np.add.reduceat(demand.work[inside], firsts))
                )
        for _ in range(_MOST_PHASES):
            ready = earliest.ready.astype(np.int64)
            for demand, nodes, gates, firsts, work in batches:
                over = demand.supply.finish(np.minimum.reduceat(earliest.ready[nodes], firsts), work)
                ready[gates] = np.maximum(ready[gates], over)
            if (ready == earliest.ready).all() or ready.max() > instance.horizon:
                break
            tighter = earliest_times(self._prepared.scope, self._prepared.order, ints(ready))
            if tighter.without_room or tighter.impossible_pin >= 0:
                break
            earliest = tighter
        return earliest

    def _count_workloads(self) -> None:
        instance = self._instance
        tries = _TAILS_TRIED if instance.task_count <= _FEW_TASKS else 1
        matters = (instance.due < NEVER) | instance.ground_time_first
        for demand in self._demands:
            head, owner = self._head[demand.nodes], instance.aircraft[demand.nodes]
            busy_until = demand.supply.busy_until(head, demand.work, self._tail[demand.nodes], tries)
            self.makespan = max(self.makespan, busy_until)
            for aircraft in np.unique(owner[matters[owner]]):
                own = owner == aircraft
                tail = self._own_tail[demand.nodes[own]]
                busy_until = demand.supply.busy_until(
                    head[own], demand.work[own], tail, min(tries, _TAILS_TRIED_AN_AIRCRAFT)
                )
                self.completion[aircraft] = max(self.completion[aircraft], busy_until)

    def _count_routes(self) -> None:
        """An aircraft with one task at a time needs all its work, and the shortest way between its groups."""
        instance = self._instance
        for aircraft in np.flatnonzero(np.diff(instance.stop_at)):
            nodes = np.flatnonzero((instance.aircraft == aircraft) & (self._quickest > 0))
            if not len(nodes):
                continue
            head, tail, work = self._head[nodes], self._own_tail[nodes], self._quickest[nodes]
            groups = instance.group[instance.mode_at[nodes]]
            if self._prepared.has(Feature.GROUP_CHOICE):  # its route is not known, and may need no move at all
                groups = groups[:1]
            matters = instance.ground_time_first or instance.due[aircraft] < NEVER or instance.fits.size
            # The tour is costly to find, and is skipped where even a longer one could not raise a bound.
            if not matters and (head + tail).min() + work.sum() + direct_tour(instance.moves, groups) <= self.makespan:
                continue
            stay = work.sum()
            past = instance.recorded.stops[instance.stop_at[aircraft] :][: instance.recorded.stop_count[aircraft]]
            if not len(past) or past[-1, ENDS] <= head.min() + work.min():  # else recorded work may give a detour
                stay += least_moving(instance.moves, groups)
            self._stay[aircraft] = max(self._stay[aircraft], stay)
            self.completion[aircraft] = max(self.completion[aircraft], head.min() + stay + tail.min())

    def _count_bays(self) -> None:
        instance = self._instance
        if (bays := instance.fits.shape[1]) and instance.task_count:
            in_each_bay = -(-self._stay[instance.parked < 0].sum() // bays)
            self.makespan = max(self.makespan, int(self._head[: instance.task_count].min() + in_each_bay))

    def _on_the_grid(self, makespan: int) -> int:
        """Where every time in the problem is a multiple of, say, 15 minutes, so is the shortest makespan."""
        instance, recorded = self._instance, self._instance.recorded
        links = instance.successors
        # An end that is held until a shift begins comes one minute into it.
        holds_ends = (links.kind & TO_END).any() or instance.earliest_end.any()
        if self._prepared.has(Feature.SPLITTING) or (holds_ends and self._prepared.has(Feature.CALENDARS)):
            return makespan
        stops = recorded.stops[:, [BEGINS, ENDS]].ravel()
        moments = np.concatenate(
            [
                recorded.segments[:, TIME],
                instance.pin,
                instance.earliest_start,
                instance.earliest_end,
                instance.recorded_end,
                stops,
            ]
        )
        within = moments[(moments > 0) & (moments < instance.horizon)]
        spans = np.concatenate([instance.minutes, links.lag, links.working_lag, instance.moves.ravel(), within])
        grid = int(np.gcd.reduce(spans)) or 1
        return -(-makespan // grid) * grid if makespan > 0 else makespan
