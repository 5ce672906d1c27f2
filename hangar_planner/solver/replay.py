"""Plays a plan again with other working times, keeping its order and every rule."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from hangar_planner.solver.compiled import UNSET, Ints, filled, ints, kernel, offsets, table
from hangar_planner.solver.general.builder import NO_ROOM, build
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import BREACH, DUTY, STATE, Board, Choices, Draft, Network, new_board, new_draft
from hangar_planner.solver.translation import crews_needed


class OutOfTime(Exception):
    """A run went past the job's horizon."""


@kernel
def _share_a_need(net: Network, one: int, other: int) -> bool:
    for mine in range(net.need_at[one], net.need_at[one + 1]):
        for theirs in range(net.need_at[other], net.need_at[other + 1]):
            if net.resource[mine] == net.resource[theirs]:
                return True
    return False


@kernel
def mark_deciders(net: Network, board: Board, draft: Draft, by_end: Ints, place: Ints, counts: Ints) -> None:
    """Counts, for each task, a run in which it is on the chain of waits that leads to its aircraft's last end."""
    for k in range(len(by_end)):
        place[by_end[k]] = k
        board.left[net.aircraft[by_end[k]]] = by_end[k]
    for aircraft in range(len(net.due)):
        node = board.left[aircraft] if net.nodes[aircraft] else -1
        for _ in range(len(by_end)):
            if node < 0 or net.aircraft[node] != aircraft:
                break
            counts[node] += 1
            cause = board.cause[node]
            for k in range(place[node] - 1, -1, -1):
                other = by_end[k]
                if draft.end[other] <= board.ready[node]:
                    break
                if draft.end[other] <= draft.start[node] and _share_a_need(net, node, other):
                    cause = other if net.aircraft[other] == aircraft else cause
                    break
            node = cause


class Replay:
    """Crew sizes and bays are the plan's. Where only one task fits at a time, the sequence is the plan's; elsewhere
    the plan's order is the priority. A pin becomes an earliest start, since work before it may overrun."""

    def __init__(self, job: Job, plan: Draft) -> None:
        net, nodes = job.net, len(plan.start)
        order = ints(np.lexsort((np.argsort(job.order), plan.end, plan.start)))
        self.planned = net.minutes[plan.mode]
        links = [link[:3] for link in job.translation.graph.links] + self._sequences(net, plan, order)
        earlier, later, wait = table(sorted(links), 3).T
        self._net = replace(
            net,
            pin=filled(nodes, UNSET),
            mode_at=ints(range(nodes + 1)),
            crews=net.crews[plan.mode],
            minutes=self.planned,
            leaders=ints(np.bincount(later, minlength=nodes)),
            follower_at=offsets(np.bincount(earlier, minlength=nodes)),
            follower=ints(later),
            wait=ints(wait),
        )
        key = np.argsort(order).astype(np.float64)
        self._choices = Choices(
            key, ints(range(nodes)), np.maximum(net.release, net.pin), filled(nodes, UNSET), plan.bay, filled(1)
        )
        # A task that cannot pause cannot be longer than its longest shift.
        self.longest = np.full(nodes, net.horizon)
        for node, task in enumerate(job.translation.graph.tasks):
            if not task.can_pause and not task.is_milestone:
                self.longest[node] = np.diff(
                    job.translation.duties.windows(crews_needed(task, int(self._net.crews[node])))
                ).max()
        self._keep_deliberate_waits(plan)

    @staticmethod
    def _sequences(net: Network, plan: Draft, order: Ints) -> list[tuple[int, int, int]]:
        users: dict[int, list[int]] = {}
        for node in order.tolist():
            for resource in net.resource[net.need_at[node] : net.need_at[node + 1]].tolist():
                users.setdefault(resource, []).append(node)
        return [
            (one, other, 0)
            for resource, nodes in users.items()
            if net.kind[resource] != STATE
            and net.segments[net.segment_at[resource] :][: net.segment_count[resource], DUTY].max() == 1
            for one, other in pairwise(nodes)
            if plan.end[one] <= plan.start[other]
        ]

    def _keep_deliberate_waits(self, plan: Draft) -> None:
        """A task that the plan holds back never starts earlier, so that unchanged times give the plan."""
        net, draft, board = self._net, new_draft(self._net), new_board(self._net)
        for _ in range(20):
            build(net, board, self._choices, draft)
            early = np.flatnonzero(draft.start[: net.tasks] < plan.start[: net.tasks])
            if not len(early):
                return
            self._choices.floor[early] = plan.start[early]
        self._choices.floor[: net.tasks] = plan.start[: net.tasks]

    def play(self, minutes: Ints) -> tuple[Ints, Ints]:
        """For rows of working times: each aircraft's last end in each, and how often each task decided one."""
        net = replace(self._net, minutes=self.planned.copy())
        board, draft = new_board(net), new_draft(net)
        ends, counts, place = filled((len(minutes), len(net.due))), filled(len(self.planned)), filled(len(self.planned))
        for run, row in enumerate(minutes):
            net.minutes[:] = row
            build(net, board, self._choices, draft)
            if draft.cost[BREACH] >= NO_ROOM:
                raise OutOfTime
            ends[run] = board.last_end
            mark_deciders(net, board, draft, ints(np.argsort(draft.end)), place, counts)
        return ends, counts
