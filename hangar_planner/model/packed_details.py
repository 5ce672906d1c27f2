"""The chosen groups and the pieces of many slots as one run of numbers, which takes little room in memory or a file."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from hangar_planner.model.schedule import Piece, Slot

_OWN_GROUP = -1


@dataclass(frozen=True)
class PackedDetails:
    """For a list of slots. docs/project-file.md gives the order of the numbers."""

    names: tuple[str, ...] = ()
    """The groups and people, which the numbers give by their places here."""
    numbers: array[int] = field(default_factory=lambda: array("q"))

    def __bool__(self) -> bool:
        return bool(self.numbers)

    @classmethod
    def of(cls, slots: Iterable[Slot]) -> PackedDetails:
        names: dict[str, int] = {}
        numbers = array("q")

        def number(name: str) -> int:
            return names.setdefault(name, len(names))

        for place, slot in enumerate(slots):
            if slot.group is None and not slot.pieces:
                continue
            numbers.extend((place, _OWN_GROUP if slot.group is None else number(slot.group), len(slot.pieces)))
            for group, start, end, crews, people in slot.pieces:
                numbers.extend((number(group), start - slot.start, end - start, crews, len(people)))
                numbers.extend(map(number, people))
        return cls(tuple(names), numbers)

    def added_to(self, slots: Iterable[Slot]) -> list[Slot]:
        """The list that it was made of, given those slots without their details."""
        result = list(slots)
        names = self.names
        for place, group, packed in self._entries():
            slot = result[place]
            pieces = []
            for of, after, minutes, crews, _, *people in packed:
                start = slot.start + after
                pieces.append(Piece(names[of], start, start + minutes, crews, tuple(names[one] for one in people)))
            result[place] = slot.with_details(group=None if group == _OWN_GROUP else names[group], pieces=pieces)
        return result

    def fits(self, slots: int) -> bool:
        """Whether it is whole, and can be added to a list of so many slots."""
        known = range(len(self.names))
        try:
            return all(
                0 <= place < slots
                and (group == _OWN_GROUP or group in known)
                and all(piece[0] in known and all(one in known for one in piece[5:]) for piece in pieces)
                for place, group, pieces in self._entries()
            )
        except ValueError:
            return False

    def _entries(self) -> Iterator[tuple[int, int, list[array[int]]]]:
        """Each slot's place and group, and the numbers of each of its pieces. Raises ValueError if they run out."""
        numbers = self.numbers
        at = 0
        while at < len(numbers):
            place, group, count = numbers[at : at + 3]
            at += 3
            pieces = []
            for _ in range(count):
                *_, people = numbers[at : at + 5]
                end = at + 5 + people
                if people < 0 or end > len(numbers):
                    raise ValueError("a piece is cut short")
                pieces.append(numbers[at:end])
                at = end
            yield place, group, pieces
