"""A plan: when each task is done, by whom, and in which bay each aircraft stands."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import NamedTuple


class Piece(NamedTuple):
    """An unbroken stretch in which the same crews of one group work on a task."""

    group: str
    start: int
    end: int
    crews: int = 1
    people: tuple[str, ...] = ()
    """Empty for a group of alike crews, and for recorded work of which nobody knows who did it."""


class Slot(NamedTuple):
    """A task's place in the plan. The end is exclusive, and includes any pauses. `crews` is its largest crew size.

    It always unpacks to these three. `group` and `pieces` are read by name only, and `_replace` leaves them behind.
    """

    start: int
    end: int
    crews: int = 1

    @property
    def group(self) -> str | None:
        """The group chosen, if that is not the task's own."""
        return None

    @property
    def pieces(self) -> tuple[Piece, ...]:
        """Of all its groups, by their starts. Empty where nobody is named and only the shifts break the work."""
        return ()

    def with_details(self, *, group: str | None = None, pieces: Iterable[Piece] = ()) -> Slot:
        """The same three values, with this group and these pieces in place of any that it has."""
        in_order = tuple(sorted(pieces, key=lambda piece: (piece.start, piece.group)))
        if group is None and not in_order:
            return Slot(*self)
        slot = _DetailedSlot(*self)
        slot.details = group, in_order
        return slot


class _DetailedSlot(Slot):
    """Most slots have no details, and stay plain tuples: there can be 20,000 in each step of undo."""

    details: tuple[str | None, tuple[Piece, ...]] = (None, ())

    @property
    def group(self) -> str | None:
        return self.details[0]

    @property
    def pieces(self) -> tuple[Piece, ...]:
        return self.details[1]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Slot) and (other.group, other.pieces) != self.details:
            return False
        return tuple.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        is_equal = self.__eq__(other)
        return is_equal if is_equal is NotImplemented else not is_equal

    def __hash__(self) -> int:
        return tuple.__hash__(self)

    def __repr__(self) -> str:
        return f"{Slot(*self)!r}.with_details(group={self.group!r}, pieces={self.pieces!r})"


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
