"""Crews at work against crews on duty, for each group."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hangar_planner.model.problem import Problem
from hangar_planner.model.roster import Roster, needs_in
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.steps import Steps, Stretch


@dataclass(frozen=True)
class Load:
    used: Steps
    on_duty: Steps
    """Without people who are at work for another of their groups."""

    @property
    def utilisation(self) -> float:
        """Crew time at work as a share of crew time on duty."""
        available = self.on_duty.area()
        return self.used.area() / available if available else 0.0


def loads(
    problem: Problem, schedule: Schedule, roster: Roster, known: Mapping[str, list[Stretch]] | None = None
) -> dict[str, Load]:
    """Each group's load from the plan's first start to its last end. `known` saves finding the stretches again."""
    blocks: dict[str, list[tuple[int, int, int]]] = {group.name: [] for group in problem.groups}
    elsewhere: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
    versatile = {person.name: person.groups for person in problem.people if len(person.groups) > 1}
    for task in problem.tasks:
        if (slot := schedule.slots.get(task.id)) and slot.pieces:
            for piece in slot.pieces:
                blocks[piece.group].append((piece.start, piece.end, piece.crews))
                for group in (group for name in piece.people for group in versatile.get(name, ())):
                    if group != piece.group:
                        elsewhere[group].append((piece.start, piece.end, 1))
        elif slot:
            stretches = known[task.id] if known else roster.stretches(task, slot)
            for group, amount in needs_in(task, slot):
                blocks[group] += [(start, end, amount) for start, end in stretches]
    first = min((slot.start for slot in schedule.slots.values()), default=0)
    last = max((slot.end for slot in schedule.slots.values()), default=0)
    return {
        group: Load(Steps.of(used), _less(roster.on_duty(group, first, last), elsewhere[group]))
        for group, used in blocks.items()
    }


def _less(on_duty: Steps, blocks: list[tuple[int, int, int]]) -> Steps:
    if not blocks:
        return on_duty
    away = Steps.of(blocks)
    times = np.union1d(on_duty.times, away.times)
    return Steps(times, (on_duty.at(times) - away.at(times)).clip(0))
