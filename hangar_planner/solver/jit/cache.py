"""Where the compiled solver is kept between runs."""

from __future__ import annotations

import hashlib
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

from hangar_planner import __version__
from hangar_planner.places import cache_folder

_SOLVER = Path(__file__).parent.parent
_SIGNS_OF_COMPILED_CODE = (b"@kernel", b"@inlined", b"(Struct)", b"from numba")


def _fingerprint() -> str:
    """Changes with any of the compiled code. Numba's own check misses an edit to a callee in another file."""
    digest = hashlib.sha256(f"{__version__} {numba.__version__} {sys.version}".encode())
    for source in sorted(_SOLVER.rglob("*.py")):
        text = source.read_bytes()
        if any(sign in text for sign in _SIGNS_OF_COMPILED_CODE):
            digest.update(text)
    return digest.hexdigest()[:16]


def writable_folder() -> Path | None:
    """The folder for this code's kernels, or None if nothing can be written there."""
    folder = cache_folder() / f"kernels-{_fingerprint()}"
    # Not by `tempfile`: on Windows it takes a refusal for a clash of names, and tries again for hours.
    probe = folder / f"probe-{secrets.token_hex(4)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
    except OSError:
        return None
    with suppress(OSError):
        probe.unlink()
    return folder


CACHE = writable_folder()


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    """Numba's own locators probe with `tempfile`, and tie a stand-alone program's cache to its executable."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._py_file = source  # numba names it in a warning
        self._function = function

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> _Locator:
        return cls(function, source)

    def get_cache_path(self) -> str:
        assert CACHE is not None
        return str(CACHE / Path(self._py_file).parent.name)

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return "The folder's name holds the fingerprint."

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)


class _Storage(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _KernelCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Storage

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs the next start its time, but not this run its plan
            super().save_overload(signature, compiled)


def keep_compiled(dispatcher: Any) -> None:
    """Has a numba function load its machine code from `CACHE`, and save it there. Does nothing without a cache."""
    if CACHE is not None:
        dispatcher._cache = _KernelCache(dispatcher.py_func)
