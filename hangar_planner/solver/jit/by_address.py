"""Calling a large kernel through its address.

Numba copies a kernel into every kernel that reaches it, and optimises it again there. For the code that fits pieces,
that would make the first start four times as long.
"""

from __future__ import annotations

from typing import Any

import numba
from numba.core import cgutils
from numba.extending import intrinsic

_RESULT = numba.types.UniTuple(numba.int64, 3)
_addresses: dict[Any, int] = {}


def address_of(kernel: Any, *like: object) -> int:
    """Of a kernel that returns three integers, and always gets arguments of these kinds. It is compiled if need be."""
    if kernel not in _addresses:
        kinds = tuple(map(numba.typeof, like))
        kernel.compile(kinds)
        compiled = kernel.overloads[kinds]
        assert compiled.signature.return_type == _RESULT
        _addresses[kernel] = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
    return _addresses[kernel]


@intrinsic  # type: ignore[untyped-decorator]
def call_at(context: Any, address: Any, arguments: Any) -> Any:
    """Calls the kernel at that address with this tuple, which must hold the kinds that `address_of` was given."""
    kinds = [numba.int64 if isinstance(kind, numba.types.Integer) else kind for kind in arguments]

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = zip(cgutils.unpack_tuple(builder, values[1]), arguments, kinds, strict=True)
        passed = [context.cast(builder, value, own, kind) for value, own, kind in given]
        function = builder.inttoptr(values[0], context.call_conv.get_function_type(_RESULT, kinds).as_pointer())
        status, result = context.call_conv.call_function(builder, function, _RESULT, kinds, passed)
        with cgutils.if_unlikely(builder, status.is_error):
            context.call_conv.return_status_propagate(builder, status)
        return result

    return _RESULT(numba.int64, arguments), generate
