"""Runs one of this program's modules in a process of its own, for work that may crash or must be killed.

`multiprocessing` would import the caller's main script again, which a user's script does not expect.
"""

from __future__ import annotations

import importlib
import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import IO, Any

FLAG = "--child-process"


def start(module: str) -> subprocess.Popen[bytes]:
    """Starts `module.serve(requests, replies)`, joined to this process by its standard input and output."""
    frozen = getattr(sys, "frozen", False)
    # -P keeps the working folder, which is the user's, off the import path.
    command = [sys.executable, FLAG, module] if frozen else [sys.executable, "-P", "-c", _BOOT, _ROOT, module]
    return subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        start_new_session=True,  # Ctrl+C is for the parent, which then ends the child
    )


def end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in (process.stdin, process.stdout):
        try:
            if pipe is not None:
                pipe.close()
        except OSError:  # unsent bytes for a process that is gone
            continue


def send(pipe: IO[bytes] | None, message: object) -> None:
    assert pipe is not None
    pickle.dump(message, pipe)
    pipe.flush()


def receive(pipe: IO[bytes] | None) -> Any:
    """The next message, or None once the other side has gone."""
    assert pipe is not None
    try:
        return pickle.load(pipe)
    except (EOFError, OSError, ValueError, pickle.UnpicklingError):
        return None


def serve(module: str) -> None:
    # By number, since a Windows program without a console has no sys.stdout.
    requests, replies = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # a library's print must not corrupt the replies
    importlib.import_module(module).serve(requests, replies)
    replies.flush()
    os._exit(0)


_ROOT = str(Path(__file__).parent.parent)
_BOOT = "import sys; sys.path.append(sys.argv[1]); from hangar_planner.child import serve; serve(sys.argv[2])"
