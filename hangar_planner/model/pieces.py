"""Plain operations on a task's pieces. None of them judges a rule."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from hangar_planner.model.problem import LONGEST_PLAN, Need, Task
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.model.steps import Stretch, clipped, united


class Part(NamedTuple):
    """A stretch of a task in which nothing changes for any of its groups."""

    start: int
    end: int
    pieces: tuple[Piece, ...]
    """Those under way, whole."""

    def crews_of(self, group: str) -> int:
        return sum(piece.crews for piece in self.pieces if piece.group == group)

    @property
    def people(self) -> tuple[str, ...]:
        return tuple(person for piece in self.pieces for person in piece.people)


def parts_of(pieces: Sequence[Piece]) -> list[Part]:
    """The task's work, cut wherever one of its pieces starts or ends."""
    if len(pieces) == 1:
        return [Part(pieces[0].start, pieces[0].end, (pieces[0],))]
    edges = sorted({edge for piece in pieces for edge in (piece.start, piece.end)})
    parts = (Part(a, b, tuple(piece for piece in pieces if piece.start <= a < piece.end)) for a, b in pairwise(edges))
    return [part for part in parts if part.pieces]


def own_crews(task: Task, part: Part) -> int:
    """The crews that do the task itself, without any of the same group that it also needs."""
    return part.crews_of(task.group) - sum(amount for group, amount in task.also_needs if group == task.group)


def worked(pieces: Iterable[Piece]) -> list[Stretch]:
    """When anybody is at work on it."""
    return united((piece.start, piece.end) for piece in pieces)


def people_of(pieces: Iterable[Piece]) -> tuple[str, ...]:
    """Everybody, once each, in the order in which they come to it."""
    return tuple(dict.fromkeys(person for piece in pieces for person in piece.people))


def coming_and_going(old: Iterable[Piece], new: Iterable[Piece]) -> tuple[list[str], list[str]]:
    """Those who are only in the new pieces, and those who are only in the old."""
    before, after = people_of(old), people_of(new)
    return [name for name in after if name not in before], [name for name in before if name not in after]


def last_team(pieces: Sequence[Piece]) -> tuple[str, ...]:
    """Those who are on it at its end."""
    end = max((piece.end for piece in pieces), default=0)
    return people_of(piece for piece in pieces if piece.end == end)


def between(pieces: Iterable[Piece], first: int, last: int) -> list[Piece]:
    """Their parts between these two minutes."""
    inside = (piece for piece in pieces if max(piece.start, first) < min(piece.end, last))
    return [piece._replace(start=max(piece.start, first), end=min(piece.end, last)) for piece in inside]


def joined(pieces: Iterable[Piece]) -> list[Piece]:
    """With each run of pieces that follow at once with the same crews made one."""
    result: list[Piece] = []
    for piece in sorted(pieces):
        last = result[-1] if result else None
        goes_on = last is not None and (last.group, last.end, last.crews) == (piece.group, piece.start, piece.crews)
        if last is not None and goes_on and set(last.people) == set(piece.people):
            result[-1] = last._replace(end=piece.end)
        else:
            result.append(piece)
    return result


def later_by(slot: Slot, minutes: int) -> Slot:
    """The slot with all its pieces, at another time."""
    pieces = (piece._replace(start=piece.start + minutes, end=piece.end + minutes) for piece in slot.pieces)
    return Slot(slot.start + minutes, slot.end + minutes, slot.crews).with_details(group=slot.group, pieces=pieces)


def as_it_went(planned: Slot | None, done: Stretch, on_duty: list[Stretch], needs: Sequence[Need]) -> list[Piece]:
    """The pieces of work that is over, as far as the plan tells. `on_duty` is when its crews were there.

    Work that started as planned went as planned. Otherwise each planned piece keeps its people, who matter to a second
    inspection, and the first and last are stretched to the recorded times.
    """
    start, end = done
    known = planned.pieces if planned else ()
    pieces: list[Piece] = []
    if planned and known and planned.start == start:
        pieces = between(known, start, end)
        start = planned.end
    for group, crews in needs:
        own = [piece for piece in known if piece.group == group] or [Piece(group, start, end, crews)]
        edges = [-LONGEST_PLAN, *(piece.start for piece in own[1:]), LONGEST_PLAN]
        for piece, (first, last) in zip(own, pairwise(edges), strict=True):
            if max(first, start) < min(last, end):
                stretches = clipped(on_duty, max(first, start), min(last, end))
                pieces += [piece._replace(start=since, end=until) for since, until in stretches]
    return joined(pieces)
