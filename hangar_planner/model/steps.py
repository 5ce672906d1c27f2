"""Levels that change over time, and stretches of minutes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Minutes = NDArray[np.int64]
Stretch = tuple[int, int]


def columns_of(rows: Sequence[tuple[int, ...]], width: int) -> Minutes:
    """Several times quicker than numpy's own reading of a list of tuples."""
    return np.fromiter(chain.from_iterable(rows), np.int64, width * len(rows)).reshape(-1, width).T.copy()


class Steps(NamedTuple):
    """A level that changes over time: `levels[k]` holds from `times[k]` to the next time."""

    times: Minutes
    levels: Minutes

    @classmethod
    def adding(cls, starts: Minutes, ends: Minutes, amounts: Minutes) -> Steps:
        times, place = np.unique(np.concatenate([starts, ends]), return_inverse=True)
        changes = np.bincount(place, np.concatenate([amounts, -amounts]), len(times))
        return cls(times, np.cumsum(changes).astype(np.int64))

    @classmethod
    def of(cls, blocks: list[tuple[int, int, int]]) -> Steps:
        """The sum of (start, end, amount) blocks."""
        return cls.adding(*columns_of(blocks, 3))

    def at(self, moments: Minutes) -> Minutes:
        levels: Minutes = np.concatenate([[0], self.levels])[np.searchsorted(self.times, moments, side="right")]
        return levels

    def area(self) -> int:
        return int(np.diff(self.times) @ self.levels[:-1])


def clipped(stretches: list[Stretch], first: int, last: int) -> list[Stretch]:
    """Their parts between these two minutes."""
    return [(max(start, first), min(end, last)) for start, end in stretches if start < last and first < end]


def stretches_where(times: Minutes, holds: NDArray[np.bool_]) -> list[Stretch]:
    """Joins up the intervals `times[k]` to `times[k + 1]` in which `holds[k]`."""
    edges = times[np.flatnonzero(np.diff(np.concatenate([[False], holds[:-1], [False]])))] if len(times) else times
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def united(stretches: Iterable[Stretch]) -> list[Stretch]:
    """In order, with those that touch or overlap made one."""
    result: list[Stretch] = []
    for start, end in sorted(stretches):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(end, result[-1][1])
        elif start < end:
            result.append((start, end))
    return result


def without(stretches: list[Stretch], holes: Iterable[Stretch]) -> list[Stretch]:
    """What is left of the stretches outside the holes."""
    for first, last in holes:
        if first < last:
            halves = (half for start, end in stretches for half in ((start, min(end, first)), (max(start, last), end)))
            stretches = [(start, end) for start, end in halves if start < end]
    return stretches
