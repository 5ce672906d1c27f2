"""The two decorators, @kernel and @inlined, that compile a function with numba."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from hangar_planner.solver.jit.cache import keep_compiled

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they go without numba's reference counting, which would cost more than their work.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _compiled(function: _Function, **options: bool) -> _Function:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    usual = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)

    # Numba would compile a callee again for each constant and each width of integer that it is called with.
    dispatcher.get_call_template = lambda arguments, named: usual(
        tuple(map(widened, arguments)), {name: widened(kind) for name, kind in dict(named).items()}
    )
    return cast(_Function, dispatcher)


def kernel(function: _Function) -> _Function:
    """Compiled code that Python may call. It releases the interpreter, so threads run side by side."""
    dispatcher = _compiled(function)
    keep_compiled(dispatcher)
    return dispatcher


def inlined(function: _Function) -> _Function:
    """Compiled code that only kernels call."""
    return _compiled(function, forceinline=True, no_cpython_wrapper=True)
