"""Crews at work against crews on duty, for each group."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from hangar_planner.model.problem import Problem
from hangar_planner.model.roster import Roster, needs_in
from hangar_planner.model.schedule import Piece, Schedule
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
    for task in problem.tasks:
        if (slot := schedule.slots.get(task.id)) and slot.pieces:
            for piece in slot.pieces:
                blocks[piece.group].append((piece.start, piece.end, piece.crews))
        elif slot:
            stretches = known[task.id] if known else roster.stretches(task, slot)
            for group, amount in needs_in(task, slot):
                blocks[group] += [(start, end, amount) for start, end in stretches]
    slots = (slot for name, slot in schedule.slots.items() if name in problem.task_by_id)
    lent = lent_work(problem, (piece for slot in slots for piece in slot.pieces))
    first = min((slot.start for slot in schedule.slots.values()), default=0)
    last = max((slot.end for slot in schedule.slots.values()), default=0)
    return {
        group: Load(Steps.of(used), above(roster.on_duty(group, first, last), lent[group]))
        for group, used in blocks.items()
    }


def lent_work(problem: Problem, pieces: Iterable[Piece]) -> dict[str, Steps]:
    """For each group, how many of its people are at work for another of their groups in these pieces."""
    versatile = {person.name: person.groups for person in problem.people if len(person.groups) > 1}
    blocks: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
    for piece in pieces if versatile else ():
        for name in piece.people:
            for group in versatile.get(name, ()):
                if group != piece.group:
                    blocks[group].append((piece.start, piece.end, 1))
    return {group.name: Steps.of(blocks[group.name]) for group in problem.groups}


def above(one: Steps, other: Steps) -> Steps:
    """By how much the one is above the other, and 0 where it is not."""
    times = np.union1d(one.times, other.times)
    return Steps(times, (one.at(times) - other.at(times)).clip(0))
