"""The solver's front door for the analyses: playing a plan with other working times, and the slack in it."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from hangar_planner.model.problem import LONGEST_PLAN, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import whole_scope
from hangar_planner.solver.decoding.serial import NO_ROOM, Decoder, decode, new_choices, new_decoder
from hangar_planner.solver.decoding.shifting import without_ending_later
from hangar_planner.solver.instance.duties import crews_needed
from hangar_planner.solver.instance.instance import (
    DUTY,
    FINISH_START,
    STATE,
    Instance,
    link_rows,
    links_both_ways,
    profile,
)
from hangar_planner.solver.instance.solution import BREACH, Solution, new_solution
from hangar_planner.solver.jit.arrays import UNSET, Ints, filled, ints, offsets, owners, table
from hangar_planner.solver.jit.compiling import inlined, kernel

_GROWTH = 3
"""Of the horizon, when a run does not fit."""
_MOST_PASSES = 20
"""To find the tasks that the plan holds back. After that all of them count as held."""


class OutOfTime(Exception):
    """A run went past the horizon."""


def latest_plan(problem: Problem, schedule: Schedule) -> Schedule:
    """The valid plan with everything as late as it can be while no aircraft ends later. The caller must check it."""
    prepared = Prepared(problem, schedule, implied_links=False)
    return prepared.translation.schedule(without_ending_later(prepared, prepared.translation.solution(schedule)))


class Simulation:
    """Plays a valid plan again with other working times, keeping its order and every rule.

    Crew sizes and bays are the plan's. Where only one task fits at a time, the sequence is the plan's; elsewhere the
    plan's order is the priority. A pin becomes an earliest start, since work before it may overrun.
    """

    def __init__(self, problem: Problem, schedule: Schedule, horizon: int = 0) -> None:
        prepared = self._prepared = Prepared(problem, schedule, implied_links=False, horizon=horizon)
        instance, plan = prepared.instance, prepared.translation.solution(schedule)
        count = instance.task_count
        self.tasks = prepared.translation.graph.tasks
        """Those not yet started. The arrays below have an entry for each."""
        self.aircraft = prepared.translation.aircraft
        self.aircraft_of = instance.aircraft[:count]
        self.planned = instance.minutes[plan.mode[:count]]
        self.longest = self._longest(plan)
        """The most minutes that a run may give it."""
        order = ints(np.lexsort((prepared.rank, plan.end, plan.start)))
        self._instance = _as_planned(instance, plan, order)
        self._choices = replace(
            new_choices(self._instance),
            key=np.argsort(order).astype(np.float64),
            mode=ints(range(len(order))),
            floor=np.maximum(instance.earliest_start, instance.pin),
            bay=plan.bay,
        )
        self._keep_deliberate_waits(plan)

    def with_later_horizon(self) -> Simulation | None:
        """For when a run was out of time. None if there is no later one."""
        prepared = self._prepared
        assert prepared.old is not None
        if prepared.instance.horizon >= LONGEST_PLAN:
            return None
        return Simulation(prepared.problem, prepared.old, prepared.instance.horizon * _GROWTH)

    def _longest(self, plan: Solution) -> Ints:
        """A task that cannot pause cannot be longer than its longest shift."""
        instance, duties = self._prepared.instance, self._prepared.translation.duties
        longest = filled(len(self.tasks), instance.horizon)
        for node, task in enumerate(self.tasks):
            if not task.can_pause and not task.is_milestone:
                longest[node] = np.diff(duties.windows(crews_needed(task, int(instance.crews[plan.mode[node]])))).max()
        return longest

    def _keep_deliberate_waits(self, plan: Solution) -> None:
        """A task that the plan holds back never starts earlier, so that unchanged times give the plan."""
        scope, count = whole_scope(self._instance), len(self.tasks)
        played, decoder = new_solution(self._instance), new_decoder(self._instance)
        for _ in range(_MOST_PASSES):
            decode(scope, decoder, self._choices, played)
            early = np.flatnonzero(played.start[:count] < plan.start[:count])
            if not len(early):
                return
            self._choices.floor[early] = plan.start[early]
        self._choices.floor[:count] = plan.start[:count]

    def play(self, minutes: Ints) -> tuple[Ints, Ints]:
        """For rows of working times: each aircraft's completion in each, and how often each task decided one.

        Raises OutOfTime. Several threads may play at once.
        """
        count, nodes = len(self.tasks), len(self._instance.aircraft)
        longest = np.concatenate([minutes.max(axis=0), filled(nodes - count)])
        pieces = self._prepared.translation.most_pieces(longest)
        instance = replace(self._instance, minutes=longest, piece_at=offsets(pieces))
        scope, decoder, played = whole_scope(instance), new_decoder(instance), new_solution(instance)
        completions, decided = filled((len(minutes), len(self.aircraft))), filled(nodes)
        for run, row in enumerate(minutes):
            instance.minutes[:count] = row
            decode(scope, decoder, self._choices, played)
            if played.cost[BREACH] >= NO_ROOM:
                raise OutOfTime
            completions[run] = played.completion
            by_end = ints(np.argsort(played.end))
            _count_deciders(instance, decoder, played, by_end, filled(nodes), filled(len(self.aircraft), -1), decided)
        return completions, decided[:count]


def _as_planned(instance: Instance, plan: Solution, order: Ints) -> Instance:
    """The instance with only the plan's modes, no pins, and links for its sequences. Mode and node numbers agree."""
    nodes = len(order)
    need_at = offsets(np.diff(instance.need_at)[plan.mode])
    node = owners(need_at)
    needs = instance.need_at[plan.mode[node]] + np.arange(len(node)) - need_at[node]
    fixed = replace(
        instance,
        pin=filled(nodes, UNSET),
        mode_at=ints(range(nodes + 1)),
        group=instance.group[plan.mode],
        crews=instance.crews[plan.mode],
        minutes=instance.minutes[plan.mode],
        need_at=need_at,
        resource=instance.resource[needs],
        amount=instance.amount[needs],
    )
    users: dict[int, list[int]] = {}
    for task in order.tolist():
        for resource in fixed.resource[need_at[task] : need_at[task + 1]].tolist():
            users.setdefault(resource, []).append(task)
    sequences = [
        (one, other, 0, FINISH_START)
        for resource, tasks in users.items()
        if instance.kind[resource] != STATE and profile(instance, resource)[:, DUTY].max() == 1
        for one, other in pairwise(tasks)
        if plan.end[one] <= plan.start[other]
    ]
    successors, predecessors = links_both_ways(np.concatenate([link_rows(instance), table(sequences, 4)]), nodes)
    return replace(fixed, successors=successors, predecessors=predecessors)


@inlined
def _share_a_resource(instance: Instance, one: int, other: int) -> bool:
    for mine in range(instance.need_at[one], instance.need_at[one + 1]):
        for theirs in range(instance.need_at[other], instance.need_at[other + 1]):
            if instance.resource[mine] == instance.resource[theirs]:
                return True
    return False


@kernel
def _count_deciders(
    instance: Instance, decoder: Decoder, played: Solution, by_end: Ints, place: Ints, last: Ints, decided: Ints
) -> None:
    """Counts each task that is on the chain of waits that leads to its aircraft's completion."""
    for k in range(len(by_end)):
        place[by_end[k]] = k
        last[instance.aircraft[by_end[k]]] = by_end[k]
    for aircraft in range(len(last)):
        node = last[aircraft]
        for _ in range(len(by_end)):
            if node < 0 or instance.aircraft[node] != aircraft:
                break
            decided[node] += 1
            cause = decoder.cause[node]
            # It may have waited for a resource after it was ready.
            for k in range(place[node] - 1, -1, -1):
                other = by_end[k]
                if played.end[other] <= decoder.ready_at[node]:
                    break
                if played.end[other] <= played.start[node] and _share_a_resource(instance, node, other):
                    if instance.aircraft[other] == aircraft:
                        cause = other
                    break
            node = cause
