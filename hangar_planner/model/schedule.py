"""A plan: when each task is done, by how many crews, and in which bay each aircraft stands."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import NamedTuple


class Slot(NamedTuple):
    """A task's place in the plan. The end is exclusive, and includes any pauses."""

    start: int
    end: int
    crews: int = 1


@dataclass(frozen=True)
class Schedule:
    slots: Mapping[str, Slot] = field(hash=False)
    bays: Mapping[str, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "slots", MappingProxyType(dict(self.slots)))
        object.__setattr__(self, "bays", MappingProxyType(dict(self.bays)))

    def moved_from(self, earlier: Schedule) -> tuple[str, ...]:
        """Ids of the tasks in both plans whose start differs."""
        old = earlier.slots
        return tuple(task for task, slot in self.slots.items() if task in old and old[task].start != slot.start)
