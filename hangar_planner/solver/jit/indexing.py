"""The types of a struct's arrays, which are indexed as in C.

Numba lets a negative index count from the end, and tests for that at every access. That took a sixth of the decoder's
time. So in a kernel, an array of a struct must not be given a negative index; the bounds check catches one.
"""

from __future__ import annotations

import operator
from functools import cache
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model


class _Member(types.Array):  # type: ignore[misc]
    def __init__(self, dtype: Any, dimensions: int) -> None:
        super().__init__(dtype, dimensions, "C", name=f"member({dtype}, {dimensions}d)")

    @property
    def mangling_args(self) -> tuple[str, list[Any]]:
        return "Member", [self.dtype, self.ndim]


class _Vector(_Member):
    pass


class _Table(_Member):
    pass


@cache
def member_type(dtype: np.dtype[Any], dimensions: int) -> Any:
    """For a C-ordered array of one or two dimensions."""
    return {1: _Vector, 2: _Table}[dimensions](numba.from_dtype(dtype), dimensions)


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind, index_kind = signature.args[:2]
    array = context.make_array(kind)(context, builder, arguments[0])
    indices = [(arguments[1], index_kind)]
    if kind.ndim == 2:
        indices = list(zip(cgutils.unpack_tuple(builder, arguments[1]), index_kind, strict=True))
    wide = [context.cast(builder, index, own_kind, types.intp) for index, own_kind in indices]
    checks = context.enable_boundscheck
    return cgutils.get_item_pointer(context, builder, kind, array, wide, wraparound=False, boundscheck=checks)


def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_pointer(context, builder, signature, arguments))


def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = context.cast(builder, arguments[2], signature.args[2], signature.args[0].dtype)
    builder.store(value, _pointer(context, builder, signature, arguments))
    return context.get_dummy_value()


for _kind, _index in ((_Vector, types.Integer), (_Table, types.BaseTuple)):
    register_model(_kind)(models.ArrayModel)
    lower_builtin(operator.getitem, _kind, _index)(_get)
    lower_builtin(operator.setitem, _kind, _index, types.Any)(_set)
