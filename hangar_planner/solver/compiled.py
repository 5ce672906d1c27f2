"""How the kernels are compiled, and the few helpers that they all use."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from hangar_planner.solver.jit.cache import keep_compiled

Array = NDArray[Any]
Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Dice = NDArray[np.uint64]
_Function = TypeVar("_Function", bound=Callable[..., Any])

NEVER = 2**30
"""Later than any moment."""
UNSET = -NEVER
"""No moment at all, and earlier than any."""

# Kernels allocate nothing, so they go without numba's reference counting, which would cost more than their work.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _compiled(function: _Function, **options: bool) -> _Function:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    usual = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)

    # Numba would compile a callee again for each constant and each width of integer that it is called with.
    dispatcher.get_call_template = lambda arguments, named: usual(tuple(map(widened, arguments)), named)
    return cast(_Function, dispatcher)


def kernel(function: _Function) -> _Function:
    """Compiled code that Python may call. It releases the interpreter, so threads run side by side."""
    dispatcher = _compiled(function)
    keep_compiled(dispatcher)
    return dispatcher


def inlined(function: _Function) -> _Function:
    """Compiled code that only kernels call."""
    return _compiled(function, forceinline=True, no_cpython_wrapper=True)


def ints(values: Iterable[Any] | NDArray[Any]) -> Ints:
    return np.array(values if isinstance(values, np.ndarray) else list(values), dtype=np.int32, order="C")


def table(rows: Iterable[Iterable[int]], width: int) -> Ints:
    return np.fromiter(chain.from_iterable(rows), np.int32).reshape(-1, width)


def filled(shape: int | tuple[int, int], value: int = 0) -> Ints:
    return np.full(shape, value, dtype=np.int32)


def offsets(sizes: Iterable[int] | NDArray[Any]) -> Ints:
    """Where each of several lists starts when they are stored end to end, and where the last one ends."""
    return ints(np.concatenate([[0], np.cumsum(ints(sizes))]))


def new_dice(*seed: int) -> Dice:
    return np.random.SeedSequence([number % 2**64 for number in seed]).generate_state(1, np.uint64) | np.uint64(1)


@inlined
def chance(dice: Dice) -> float:
    """Uniform in [0, 1), by xorshift64*."""
    state = dice[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    dice[0] = state
    return float((state * np.uint64(2685821657736338717)) >> np.uint64(11)) / 9007199254740992.0


@inlined
def pick(dice: Dice, count: int) -> int:
    return int(chance(dice) * count)


@inlined
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@inlined
def fill(target: NDArray[Any], value: float) -> None:
    for k in range(len(target)):
        target[k] = value


@intrinsic  # type: ignore[untyped-decorator]
def _memmove(context: Any, target: Any, source: Any, size: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        to, origin = (builder.inttoptr(address, cgutils.voidptr_t) for address in arguments[:2])
        cgutils.raw_memmove(builder, to, origin, arguments[2], 1)

    return numba.void(numba.int64, numba.int64, numba.int64), generate


@inlined
def move_rows(source: Ints, row: int, target: Ints, to: int, count: int) -> None:
    """Copies rows of a table, which may overlap. Much quicker than a loop, and the builder does little else."""
    if count > 0:
        # The indexing is for the bounds check, when that is on.
        _ = target[to + count - 1, 0] + source[row + count - 1, 0]
        size = source.strides[0]
        _memmove(np.int64(target.ctypes.data) + to * size, np.int64(source.ctypes.data) + row * size, count * size)
