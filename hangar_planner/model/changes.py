"""What differs between two plans for the same work."""

from __future__ import annotations

from dataclasses import dataclass

from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import count, listing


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
