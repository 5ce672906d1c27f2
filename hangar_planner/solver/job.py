"""One problem made ready for the searches, with what they all want to know about it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from hangar_planner.model.problem import LONGEST_PLAN, WEEK, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import count, listing, moment, span
from hangar_planner.solver import bounds
from hangar_planner.solver.blocks import Blocks, parts_of
from hangar_planner.solver.compiled import NEVER, UNSET, Array, Ints, ints
from hangar_planner.solver.general.builder import NO_ROOM, build
from hangar_planner.solver.general.first_plans import repairs, rules_of_thumb
from hangar_planner.solver.impossible import NoPlanError, cell
from hangar_planner.solver.network import BREACH, WITH, Board, Choices, Draft, Network, mirrored, new_board, new_draft
from hangar_planner.solver.shop.layout import Shop, as_shop
from hangar_planner.solver.translation import Translation, crews_needed, first_horizon

_MOST_SEGMENTS, _LARGE = 10_000_000, 200


def _room_for(plan: Schedule | None) -> int:
    return max((slot.end for slot in plan.slots.values()), default=0) * 3 // 2 if plan else 0


class Job:
    def __init__(self, problem: Problem, old: Schedule | None, *, stable: bool = True, horizon: int = 0) -> None:
        """Unrolls the shifts until a first plan fits with room to spare."""
        self.problem, self.old = problem, old
        self.holds = old is not None and stable
        """Whether tasks should keep their old starts."""
        horizon = min(LONGEST_PLAN, max(horizon, first_horizon(problem), _room_for(old)))
        while True:
            self.translation = Translation(problem, old, horizon)
            self.net: Network = self.translation.net
            if not stable:
                self.net.old_start[:] = UNSET
            self.order: Ints = ints(self.translation.graph.order)
            self.board: Board = new_board(self.net)
            self.earliest = bounds.earliest(self.net, self.order)
            final = horizon == LONGEST_PLAN or len(self.net.segments) > _MOST_SEGMENTS
            if self.earliest.homeless and final:
                raise NoPlanError(map(self._why_homeless, self.earliest.homeless))
            if not self.earliest.homeless:
                self._first_choices = self._choices()
                self.first = self.build(next(self._first_choices))
                roomy = self.first.cost[BREACH] < NO_ROOM and self.first.end.max(initial=0) * 5 // 4 + WEEK <= horizon
                if roomy or final:
                    return
            horizon = min(LONGEST_PLAN, horizon * 3)

    def serves(self, problem: Problem, plan: Schedule) -> bool:
        """Whether a job made from this plan would differ only in its old starts."""
        recorded = self.translation.recorded
        return (
            problem is self.problem
            and self.old is not None
            and min(LONGEST_PLAN, _room_for(plan) * 9 // 10) <= self.net.horizon
            and (not recorded or plan.bays == self.old.bays)
            and all(plan.slots.get(name) == self.old.slots.get(name) for name in recorded)
        )

    def build(self, choices: Choices) -> Draft:
        draft = new_draft(self.net)
        build(self.net, self.board, choices, draft)
        return draft

    def more_first_plans(self) -> Iterator[Draft]:
        return map(self.build, self._first_choices)

    def _choices(self) -> Iterator[Choices]:
        if self.old is not None:
            yield from repairs(self.net, self.order, self.translation.draft(self.old))
        for rank, choices in enumerate(rules_of_thumb(self.net, self.order)):
            yield choices
            if rank == 0 and self.has_crew_choices:
                yield replace(choices, mode=self.blocks.lean_modes())

    @cached_property
    def back(self) -> Network:
        return mirrored(self.net)

    @cached_property
    def blocks(self) -> Blocks:
        return Blocks(self.translation, self.order)

    @cached_property
    def parts(self) -> list[Array]:
        return parts_of(self.translation)

    @property
    def has_crew_choices(self) -> bool:
        return len(self.net.crews) > len(self.net.aircraft)

    @property
    def crew_cost(self) -> float:
        return 0.03 * self.usual_minutes if self.has_crew_choices and self.is_large and self.has_due_dates else 0

    @cached_property
    def shop(self) -> Shop | None:
        return as_shop(self.translation, self.back) if self.net.tasks else None

    @property
    def is_large(self) -> bool:
        """Too large for the general search to do well on the whole at once."""
        return self.net.tasks >= _LARGE and self.shop is None

    @cached_property
    def has_due_dates(self) -> bool:
        return bool(((self.net.due < NEVER) & (self.net.priority > 0)).any())

    @cached_property
    def has_timeless_aircraft(self) -> bool:
        """Whether some aircraft has nothing but milestones left."""
        net = self.net
        return not np.bincount(net.aircraft, net.minutes[net.mode_at[:-1]], len(net.due))[net.nodes > 0].all()

    @cached_property
    def has_detours(self) -> bool:
        """Whether going by way of a third task can be quicker than a direct move."""
        net = self.net
        if not net.stop_at[-1]:
            return False
        quickest = net.minutes[net.mode_at[1:] - 1]
        shortest = np.full(len(net.moves), NEVER)
        np.minimum.at(shortest, net.group[quickest > 0], quickest[quickest > 0])
        shortest[net.stops[net.stops[:, WITH] >= 0, WITH]] = 0
        return any(
            (net.moves[:, [via]] + shortest[via] + net.moves[[via]] < net.moves).any()
            for via in np.flatnonzero(shortest < NEVER)
        )

    @cached_property
    def usual_minutes(self) -> float:
        return max(
            1.0, float(self.net.minutes[self.net.mode_at[1 : self.net.tasks + 1] - 1].sum()) / max(1, self.net.tasks)
        )

    def _why_homeless(self, node: int) -> str:
        task, duties = self.translation.graph.tasks[node], self.translation.duties
        ready = min(int(self.earliest.ready[node]), self.net.horizon - 1)
        since = f" from {moment(self.problem.settings, ready)} on" if ready else ""
        needs = crews_needed(task, task.crews)
        for group, amount in needs.items():
            times, levels = duties.lines[group]
            if (most := int(levels[np.searchsorted(times, ready, "right") - 1 :].max())) < amount:
                column = "Crews" if group == task.group and task.crews > most else "Also needs"
                return (
                    f"{cell(task, column)} needs {count(amount, 'crew')} of {group}, but "
                    f"{f'at most {most} are' if most > 1 else 'only 1 is' if most else 'none is'} ever on duty{since} "
                    "(sheets Groups, Shifts and Absences)."
                )
        lengths = np.diff(duties.windows(needs).clip(ready)).ravel()
        if not lengths.any():
            groups = listing(needs)
            return f"{cell(task, 'Also needs')} needs {groups} together, but their shifts never overlap{since}."
        if not task.can_pause and lengths.max() < task.minutes(task.crews):
            return (
                f"{cell(task, 'Can pause')} takes {span(task.minutes(task.crews))} in one piece, but the longest "
                f"that its crews are on duty without a break is {span(int(lengths.max()))} (sheet Shifts)."
            )
        column = "Man-hours" if task.duration is None else "Duration (min)"
        return (
            f"{cell(task, column)} finds too little working time{since} to end within "
            f"{self.net.horizon // (52 * WEEK)} years."
        )
