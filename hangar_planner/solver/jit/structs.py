"""A group of named arrays that kernels receive as one pointer.

Numba spreads a named tuple into seven arguments for each array. With the decoder's fifty arrays that took three times
as long to compile and slowed every call. A struct reads the same in a kernel (`instance.pin[node]`), and nobody who
adds a field needs to know what is in this file. But see `indexing`: its arrays take no negative index in a kernel.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox

from hangar_planner.solver.jit.indexing import member_type

_WORD = ir.IntType(64)


@dataclass(frozen=True, eq=False)
class Struct:
    """Subclass as a frozen dataclass whose fields are C-ordered arrays, numbers and other structs."""

    def __post_init__(self) -> None:
        words: list[int] = []
        members = []
        for field in fields(self):
            value = getattr(self, field.name)
            offset = len(words)
            if isinstance(value, np.ndarray):
                assert value.flags.c_contiguous, field.name
                kind = member_type(value.dtype, value.ndim)
                # Numba's own array layout: two owners (none), item count, item size, data, shape, strides.
                words += [0, 0, value.size, value.itemsize, value.ctypes.data, *value.shape, *value.strides]
            elif isinstance(value, Struct):
                kind = vars(value)["_numba_type_"]
                words.append(vars(value)["address"])
            else:
                kind = types.float64 if isinstance(value, float) else types.int64
                words.append(int(np.float64(value).view(np.int64)) if isinstance(value, float) else int(value))
            members.append((field.name, offset, kind))
        table = np.array(words, dtype=np.int64)
        vars(self).update(
            table=table, address=table.ctypes.data, _numba_type_=_struct_type(type(self).__name__, tuple(members))
        )


class _StructType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, members: tuple[tuple[str, int, Any], ...]) -> None:
        self.members = members
        super().__init__(name)

    @property
    def key(self) -> object:
        return self.name, self.members

    def __hash__(self) -> int:
        """Hashing every member of every nested struct would take a tenth of a search's time."""
        return hash(self.name)

    def member(self, name: str) -> tuple[int, Any]:
        return next(((offset, kind) for known, offset, kind in self.members if known == name), (0, None))


@cache
def _struct_type(name: str, members: tuple[tuple[str, int, Any], ...]) -> Any:
    return _StructType(name, members)


class _Members(AttributeTemplate):  # type: ignore[misc]
    key = _StructType

    def generic_resolve(self, struct: _StructType, name: str) -> Any:
        return struct.member(name)[1]


def _load_member(context: Any, builder: Any, struct: _StructType, pointer: Any, name: str) -> Any:
    offset, kind = struct.member(name)
    place = builder.gep(builder.bitcast(pointer, _WORD.as_pointer()), [_WORD(offset)])
    value = builder.load(builder.bitcast(place, context.get_value_type(kind).as_pointer()))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))  # lets loops keep it in registers
    return value


def _from_python(struct: _StructType, instance: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(instance, "address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


register_model(_StructType)(models.OpaqueModel)
infer_getattr(_Members)
lower_getattr_generic(_StructType)(_load_member)
unbox(_StructType)(_from_python)
