"""The solver's front door for the analyses: playing a plan with other working times, and the slack in it."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.decoding.delays import (
    DECIDED,
    LOST_TO_SHIFT,
    LOST_TO_TURN,
    MISSED_SHIFT,
    MISSED_TURN,
    new_delays,
    trace,
)
from hangar_planner.solver.decoding.in_place import postponed
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.priority_rules import in_link_order
from hangar_planner.solver.decoding.scope import whole_scope
from hangar_planner.solver.decoding.serial import NO_ROOM, decode, new_choices, new_decoder
from hangar_planner.solver.decoding.shifting import without_ending_later
from hangar_planner.solver.instance.duties import last_horizon, windows
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.instance import (
    CREWS,
    DUTY,
    TIME,
    Instance,
    profile,
)
from hangar_planner.solver.instance.solution import BREACH, PIECE_MODE, Solution, new_solution, turns
from hangar_planner.solver.jit.arrays import NEVER, UNSET, Array, Ints, filled, ints, offsets, owners

_GROWTH = 3
"""Of the horizon, when a run does not fit."""
_MOST_PASSES = 20
"""To find the tasks that the plan holds back. After that all of them count as held."""


class OutOfTime(Exception):
    """A run went past the horizon."""


class Runs(NamedTuple):
    completions: Ints
    """For each run and aircraft."""
    decided: Array
    """For each task, the runs in which it was on the chain of waits that ended its aircraft."""
    shift_losses: Array
    turn_losses: Array
    """For each task, the runs in which it lost time on that chain, and the minutes: by missing its shift's end, and by
    missing its turn with the crews."""


def latest_plan(problem: Problem, schedule: Schedule) -> Schedule:
    """The valid plan with everything as late as it can be while no aircraft ends later. The caller must check it."""
    prepared = Prepared(problem, schedule, implied_links=False)
    solution = prepared.translation.solution(schedule)
    if prepared.instance.in_pieces.any() or prepared.has(Feature.TYPED_LINKS):
        return prepared.translation.schedule(postponed(prepared.scope, prepared.with_pieces(solution)))
    return prepared.translation.schedule(without_ending_later(prepared, solution))


class Simulation:
    """Plays a valid plan again with other working times, keeping every rule.

    Groups, crew sizes and bays are the plan's, and so are the people while they are free. The plan's order is the
    priority: a later task goes first only where it holds up no earlier one, unless crews take any ready card.
    A pin becomes an earliest start, since work before it may overrun.
    """

    def __init__(self, problem: Problem, schedule: Schedule, horizon: int = 0) -> None:
        prepared = self._prepared = Prepared(problem, schedule, implied_links=False, horizon=horizon)
        instance, plan = prepared.instance, prepared.translation.solution(schedule)
        if instance.in_pieces.any():
            plan = prepared.with_pieces(plan)
        count = instance.task_count
        self.tasks = prepared.translation.graph.tasks
        """Those not yet started, and the rest of started ones that may split. The arrays below follow them."""
        self.aircraft = prepared.translation.aircraft
        self.aircraft_of = instance.aircraft[:count]
        self.planned = instance.minutes[plan.mode[:count]]
        self._windows: dict[object, Array] = {}
        self.longest = self._longest(plan)
        """The most minutes that a run may give it."""
        order = in_link_order(instance, turns(instance, plan), plan.end)
        self._instance = _as_planned(instance, plan)
        self._choices = replace(
            new_choices(self._instance),
            key=np.argsort(order).astype(np.float64),
            mode=self._instance.mode_at[1:] - 1,
            floor=np.maximum(instance.earliest_start, instance.pin),
            bay=plan.bay,
        )
        if prepared.must_go_by_time:
            self._choices.key[:] = np.argsort(np.lexsort((prepared.rank, plan.end, plan.start)))
            self._choices.overtakes[0] = 1
        self._keep_deliberate_waits(plan)
        self._as_given = replace(self._choices, anchor=plan.start) if instance.in_pieces.any() else self._choices
        self._planned_ends = plan.end
        self._any_ready_card = replace(self._choices, key=self._choices.key / len(order), dispatches=filled(1, 1))
        self.shift_ends = self._shift_ends(plan)
        """The end of the stretch on duty in which the plan ends it."""

    def with_later_horizon(self) -> Simulation | None:
        """For when a run was out of time. None if there is no later one."""
        prepared = self._prepared
        assert prepared.old is not None
        if prepared.instance.horizon >= last_horizon(prepared.problem):
            return None
        return Simulation(prepared.problem, prepared.old, prepared.instance.horizon * _GROWTH)

    def _on_duty_for(self, plan: Solution, node: int) -> Array:
        """Rows of (start, end) in which the task's crews are there."""
        instance, translation = self._prepared.instance, self._prepared.translation
        mode = plan.mode[node]
        team: tuple[str, ...] = ()
        if not instance.can_hand_over[node]:
            team = tuple(translation.people.names_in(plan.team[node].tolist()))
        own = slice(instance.need_at[mode], instance.need_at[mode + 1])
        needs = zip(instance.resource[own].tolist(), instance.amount[own].tolist(), strict=True)
        crews = tuple((resource, amount) for resource, amount in needs if instance.kind[resource] == CREWS)
        if (crews, team) not in self._windows:
            profiles = [(profile(instance, resource), amount) for resource, amount in crews]
            lines = [((segments[:, TIME], segments[:, DUTY]), amount) for segments, amount in profiles]
            if team:
                lines.append((translation.duties.count_of(team), len(team)))
            self._windows[crews, team] = windows(lines)
        return self._windows[crews, team]

    def _shift_ends(self, plan: Solution) -> Ints:
        ends = filled(len(self.tasks), NEVER)
        for node in np.flatnonzero(self.planned > 0).tolist():
            closes = self._on_duty_for(plan, node)[:, 1]
            ends[node] = closes[min(len(closes) - 1, np.searchsorted(closes, plan.end[node]))]
        return ends

    def _longest(self, plan: Solution) -> Ints:
        """A task that cannot pause cannot be longer than its longest shift."""
        longest = filled(len(self.tasks), self._prepared.instance.horizon)
        for node, task in enumerate(self.tasks):
            if not task.can_pause and not task.is_milestone:
                longest[node] = np.diff(self._on_duty_for(plan, node)).max()
        return longest

    def _keep_deliberate_waits(self, plan: Solution) -> None:
        """A task that the plan holds back never starts earlier, so that unchanged times give the plan."""
        scope, count = whole_scope(self._instance), len(self.tasks)
        played, decoder = new_solution(self._instance), new_decoder(self._instance)
        for _ in range(_MOST_PASSES):
            decode(scope, decoder, self._choices, played)
            ends_early = (played.end < plan.end) & (self._instance.in_pieces > 0) & (self._choices.floor < plan.start)
            early = np.flatnonzero(((played.start < plan.start) | ends_early)[:count])
            if not len(early):
                return
            self._choices.floor[early] = plan.start[early]
        self._choices.floor[:count] = plan.start[:count]

    def play(self, minutes: Ints, *, any_ready_card: bool = False) -> Runs:
        """A run for each row of working times. With `any_ready_card`, no crew stands idle while a task is ready.

        Raises OutOfTime. Several threads may play at once.
        """
        planned, count, nodes = self._instance, len(self.tasks), len(self._instance.aircraft)
        owner = owners(planned.mode_at)
        top = planned.mode_at[1:] - 1
        slowest = np.concatenate([minutes.max(axis=0), filled(nodes - count)]) * planned.pace[top]
        room = self._prepared.translation.most_pieces(slowest, planned.in_pieces, planned.can_split)
        instance = _with_room_for(planned, np.maximum(room, np.diff(planned.piece_at)))
        scope, decoder, played = whole_scope(instance), new_decoder(instance), new_solution(instance)
        completions = filled((len(minutes), len(self.aircraft)))
        delays = new_delays(self._planned_ends, self.shift_ends)
        choices = self._any_ready_card if any_ready_card else self._choices
        for run, row in enumerate(minutes):
            change = np.concatenate([row - self.planned, filled(nodes - count)]) * planned.pace[top]
            instance.work[:] = planned.work + change[owner]
            instance.minutes[:] = -(-instance.work // instance.pace)
            # The decoder's own choice of people and pieces need not give the plan again.
            decode(scope, decoder, choices if change.any() else self._as_given, played)
            if played.cost[BREACH] >= NO_ROOM:
                raise OutOfTime
            completions[run] = played.completion
            delays.longer_by[:count] = row - self.planned
            trace(instance, decoder, played, ints(np.argsort(played.end)), filled(len(self.aircraft), -1), delays)
        tally = delays.tally[:count]
        return Runs(
            completions,
            tally[:, DECIDED],
            tally[:, [MISSED_SHIFT, LOST_TO_SHIFT]],
            tally[:, [MISSED_TURN, LOST_TO_TURN]],
        )


def _with_room_for(instance: Instance, pieces: Ints) -> Instance:
    """With room for so many pieces of each node, and working times of its own that may be changed."""
    piece_at = offsets(pieces)
    owner = owners(instance.piece_at)
    old_pieces = filled((int(piece_at[-1]), instance.old_pieces.shape[1]))
    old_pieces[piece_at[owner] + np.arange(len(owner)) - instance.piece_at[owner]] = instance.old_pieces
    return replace(
        instance, piece_at=piece_at, old_pieces=old_pieces, minutes=instance.minutes.copy(), work=instance.work.copy()
    )


def _as_planned(instance: Instance, plan: Solution) -> Instance:
    """The instance with no pins, and only the plan's modes and what they can fall back on.

    So each node's last mode is the plan's. A task that the plan does in one piece is not split.
    """
    nodes = len(plan.mode)
    splits = (instance.can_split > 0) & ((plan.piece_count > 1) | (instance.held_from != UNSET))
    leanest = np.where(splits, instance.leanest[plan.mode], plan.mode)
    mode_at = offsets(plan.mode - leanest + 1)
    owner = owners(mode_at)
    modes = leanest[owner] + np.arange(len(owner)) - mode_at[owner]
    need_at = offsets(np.diff(instance.need_at)[modes])
    needs = instance.need_at[modes[owners(need_at)]] + np.arange(need_at[-1]) - need_at[owners(need_at)]
    old_pieces = instance.old_pieces.copy()
    old_pieces[:, PIECE_MODE] += (mode_at[:-1] - leanest)[owners(instance.piece_at)]
    return replace(
        instance,
        pin=filled(nodes, UNSET),
        can_split=ints(splits),
        piece_price=min(instance.piece_price, instance.shortest_piece),
        is_worth_splitting=ints(plan.breaks > 0),
        old_pieces=old_pieces,
        mode_at=mode_at,
        **{name: getattr(instance, name)[modes] for name in ("group", "crews", "minutes", "work", "pace", "staffing")},
        leanest=mode_at[owner],
        need_at=need_at,
        resource=instance.resource[needs],
        amount=instance.amount[needs],
    )
