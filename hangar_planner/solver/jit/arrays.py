"""Making the arrays that kernels work on, and the few array operations that kernels need."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from hangar_planner.solver.jit.compiling import inlined

Array = NDArray[Any]
Ints = NDArray[np.int32]
Floats = NDArray[np.float64]

NEVER = 2**30
"""Later than any moment."""
UNSET = -NEVER
"""No moment at all, and earlier than any."""


def ints(values: Iterable[Any] | Array) -> Ints:
    """A new array of the one integer type that kernels are compiled for."""
    return np.array(values if isinstance(values, np.ndarray) else list(values), dtype=np.int32, order="C")


def table(rows: Iterable[Iterable[int]], width: int) -> Ints:
    """Rows of integers as a two-dimensional array, even if there are none."""
    return np.fromiter(chain.from_iterable(rows), np.int32).reshape(-1, width)


def filled(shape: int | tuple[int, int], value: int = 0) -> Ints:
    return np.full(shape, value, dtype=np.int32)


def offsets(sizes: Iterable[int] | Array) -> Ints:
    """Where each of several lists starts when they are stored end to end, and where the last one ends."""
    return ints(np.concatenate([[0], np.cumsum(ints(sizes))]))


def owners(starts: Ints) -> Ints:
    """For lists stored end to end from these offsets: the list that each entry belongs to."""
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))


@inlined
def copy(source: Array, target: Array) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@inlined
def fill(target: Array, value: float) -> None:
    for k in range(len(target)):
        target[k] = value


@intrinsic  # type: ignore[untyped-decorator]
def _memmove(context: Any, target: Any, source: Any, size: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        to, origin = (builder.inttoptr(address, cgutils.voidptr_t) for address in arguments[:2])
        cgutils.raw_memmove(builder, to, origin, arguments[2], 1)

    return numba.void(numba.int64, numba.int64, numba.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def _trailing_zeros(context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return numba.int64(numba.int64), generate


@inlined
def lowest_bit(bits: int) -> int:
    """The place, from 0, of the lowest bit that is set. There must be one."""
    return int(_trailing_zeros(np.int64(bits)))


@inlined
def move_rows(source: Ints, row: int, target: Ints, to: int, count: int) -> None:
    """Copies rows of a table, which may overlap. Much quicker than a loop, and decoding does little else."""
    if count > 0:
        # The indexing is for the bounds check, when that is on.
        _ = target[to + count - 1, 0] + source[row + count - 1, 0]
        size = source.strides[0]
        _memmove(np.int64(target.ctypes.data) + to * size, np.int64(source.ctypes.data) + row * size, count * size)


@inlined
def last_at_or_before(rows: Ints, column: int, first: int, count: int, value: int) -> int:
    """Among `count` sorted rows from `first`, the last whose column is at most the value; `first` if none is."""
    while count > 1:
        half = count >> 1
        first += half * (rows[first + half, column] <= value)  # no branch, as it could not be predicted
        count -= half
    return first
