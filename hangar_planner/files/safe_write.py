"""Writing so that a failure leaves the old file whole and tells the planner what to do."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hangar_planner.files import locks
from hangar_planner.files.errors import FileError
from hangar_planner.files.locks import patiently


def same_file(one: str | Path, other: str | Path) -> bool:
    try:
        return Path(one).samefile(other)
    except OSError:
        return False


def ensure_writable(path: Path) -> None:
    """Finds out early what would otherwise fail after a long solve."""
    try:
        _check_target(path)
        _remove(_new_draft(path))  # on Windows only a try tells whether a folder takes new files
    except OSError as error:
        raise _not_written(path, error) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a path beside the target to write to, which takes the target's place only once it is complete."""
    try:
        _check_target(path)
        target = path.resolve()
        draft = _new_draft(path)
        try:
            yield draft
            with patiently(lambda: draft.open("r+b")) as written:
                os.fsync(written.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            patiently(lambda: draft.replace(target))
        finally:
            _remove(draft)
    except OSError as error:
        raise _not_written(path, error) from error


def _check_target(path: Path) -> None:
    if not path.resolve().parent.is_dir():
        raise FileError(f"{path.name} cannot be written: there is no folder {path.parent}.")
    if not path.exists():
        return
    if not path.is_file():
        raise FileError(f"{path.name} cannot be written: it is a folder or a device.")
    if not os.access(path, os.W_OK):
        raise FileError(f"{path.name} cannot be written: it is read-only. Choose another name.")
    is_open = f"{path.name} is open in Excel or another program. Close it there, or choose another name."
    try:
        patiently(lambda: path.open("r+b")).close()
    except PermissionError:
        raise FileError(is_open) from None
    # Windows has just told. Elsewhere an open file is not locked, and only the spreadsheet's marker shows it.
    if not locks.on_windows() and (marker := locks.spreadsheet_marker(path)):
        raise FileError(f"{is_open} If it is not open, delete {marker.name} beside it.")


def _new_draft(path: Path) -> Path:
    draft = path.resolve().with_name(f".hangar-{secrets.token_hex(4)}.tmp")
    try:
        draft.touch(exist_ok=False)
    except PermissionError:
        raise FileError(f"{path.name} cannot be written: its folder is read-only. Choose another place.") from None
    return draft


def _remove(draft: Path) -> None:
    with suppress(OSError):
        patiently(lambda: draft.unlink(missing_ok=True))


def _not_written(path: Path, error: OSError) -> FileError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        why = "the disk is full. Free some space or choose another place"
    elif error.errno == errno.EROFS:
        why = "its folder is read-only. Choose another place"
    elif isinstance(error, PermissionError):
        why = "it is open in Excel, or its folder is read-only. Close it there, or choose another place"
    else:
        why = error.strerror or str(error)
    kept = " The old file is unchanged." if os.path.exists(path) else ""  # noqa: PTH110 (Path.exists may raise)
    return FileError(f"{path.name} could not be written: {why}.{kept}")
