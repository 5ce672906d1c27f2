"""What differs between two plans for the same work."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import count, listing, sooner_or_later, span


@dataclass(frozen=True)
class Changes:
    """What the floor must be told. Tasks and aircraft that are in only one of the plans do not count."""

    moved: tuple[str, ...]
    """Tasks with another start."""
    crews: tuple[str, ...]
    """Tasks with another number of crews, whether they moved or not."""
    bays: tuple[str, ...]
    """Aircraft in another bay."""

    def __bool__(self) -> bool:
        return bool(self.moved or self.crews or self.bays)

    def __str__(self) -> str:
        """'3 tasks moved', or '0 tasks moved, 1 crew size changed and 2 bays changed'."""
        parts = [f"{count(len(self.moved), 'task')} moved"]
        if self.crews:
            parts.append(f"{count(len(self.crews), 'crew size')} changed")
        if self.bays:
            parts.append(f"{count(len(self.bays), 'bay')} changed")
        return listing(parts)


def changes_between(before: Schedule, after: Schedule) -> Changes:
    old = before.slots
    return Changes(
        moved=after.moved_from(before),
        crews=tuple(name for name, slot in after.slots.items() if name in old and old[name].crews != slot.crews),
        bays=tuple(name for name, bay in after.bays.items() if before.bays.get(name, bay) != bay),
    )


def moved_releases(before: Mapping[str, int], after: Mapping[str, int], problem: Problem) -> dict[str, str]:
    """'5 h later (3 h late)' for each aircraft whose release differs, against the due dates of `problem`.

    The most late come first, and then those that leave soonest.
    """
    moved = [name for name, end in after.items() if end != before.get(name, end)]
    due = {one.name: one.due for one in problem.aircraft if one.due is not None}
    late = {name: max(0, after[name] - due.get(name, after[name])) for name in moved}
    words = {}
    for name in sorted(moved, key=lambda name: (-late[name], after[name])):
        words[name] = sooner_or_later(after[name] - before[name])
        if late[name]:
            words[name] += f" ({span(late[name])} late)"
    return words
