"""Writing so that a failure leaves the old file whole and tells the planner what to do."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hangar_planner.files.errors import FileError


def same_file(one: str | Path, other: str | Path) -> bool:
    try:
        return Path(one).samefile(other)
    except OSError:
        return False


def ensure_writable(path: Path) -> None:
    """Finds out early what would otherwise fail after a long solve."""
    try:
        if not path.resolve().parent.is_dir():
            raise FileError(f"{path.name} cannot be written: there is no folder {path.parent}.")
        if path.exists() and not path.is_file():
            raise FileError(f"{path.name} cannot be written: it is a folder or a device.")
        if not os.access(path.resolve().parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
            raise FileError(f"{path.name} cannot be written: it or its folder is read-only. Choose another place.")
        # Windows refuses to replace an open file. Elsewhere only the spreadsheet's marker file tells.
        for marker in (f"~${path.name}", f".~lock.{path.name}#") if os.name != "nt" and path.exists() else ():
            if path.with_name(marker).exists():
                raise FileError(
                    f"{path.name} is open in Excel or another spreadsheet. Close it there, or choose another name. "
                    f"If it is not open, delete {marker} beside it."
                )
    except OSError as error:
        raise FileError(f"{path.name} cannot be written: {error.strerror}.") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a path beside the target to write to, which takes the target's place only once it is complete."""
    ensure_writable(path)
    target = path.resolve()
    draft = target.with_name(f".hangar-{secrets.token_hex(4)}.tmp")
    try:
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            why = "the disk is full. Free some space or choose another place"
        elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
            why = "it is open in Excel, or its folder is read-only. Close it there, or choose another place"
        else:
            why = error.strerror or str(error)
        kept = " The old file is unchanged." if target.exists() else ""
        raise FileError(f"{path.name} could not be written: {why}.{kept}") from error
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)
