"""Runs one of this program's modules in a process of its own, for work that may crash or must be killed.

`multiprocessing` would import the caller's main script again, which a user's script does not expect.
"""

from __future__ import annotations

import faulthandler
import importlib
import os
import pickle
import subprocess
import sys
import threading
import traceback
from pathlib import Path
from typing import IO, Any
from weakref import WeakSet

from hangar_planner import log

FLAG = "--child-process"
_FAILED = 70  # not 1, which is also what a killed process gives on Windows
_MOST_COMPLAINTS = 20_000  # bytes
_closed_by_the_other_side: WeakSet[IO[bytes]] = WeakSet()


class Process(subprocess.Popen[bytes]):
    """A child whose standard error, and any end that was not asked for, go to the log.

    After `end`, `complaints` holds the last of its standard error, and `logged_in` the log's path if it was written.
    """

    def __init__(self, command: list[str], module: str, *, warns_harmlessly: bool) -> None:
        self.was_killed = False
        self.complaints = ""
        self.logged_in: str | None = None
        self._module = module
        self._warns_harmlessly = warns_harmlessly
        super().__init__(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            start_new_session=True,  # Ctrl+C is for the parent, which then ends the child
        )
        self.listener = threading.Thread(target=self._listen, name="child's standard error", daemon=True)
        self.listener.start()

    def kill(self) -> None:
        # A dying process closes its pipes a moment before `poll` can tell.
        if self.poll() is None and self.stdout not in _closed_by_the_other_side:
            self.was_killed = True
        super().kill()

    def _listen(self) -> None:
        assert self.stderr is not None
        heard = b""
        with self.stderr:
            while more := os.read(self.stderr.fileno(), 4096):
                heard = (heard + more)[-_MOST_COMPLAINTS:]
        self.complaints = heard.decode(errors="replace").strip()
        status = self.wait()
        status_if_killed = 1 if sys.platform == "win32" else -9
        if status != 0 and not (self.was_killed and status == status_if_killed):
            heading = f"The process for {self._module} ended unexpectedly, with status {status}."
        elif self.complaints and not self._warns_harmlessly:
            heading = f"The process for {self._module} reported:"
        else:
            return
        self.logged_in = log.record(f"{heading}\n{self.complaints}")


def start(module: str, *, warns_harmlessly: bool = False) -> Process:
    """Starts `module.serve(requests, replies)`, joined to this process by its standard input and output.

    With `warns_harmlessly`, its standard error is logged only if it fails.
    """
    frozen = getattr(sys, "frozen", False)
    # -P keeps the working folder, which is the user's, off the import path.
    command = [sys.executable, FLAG, module] if frozen else [sys.executable, "-P", "-c", _BOOT, _ROOT, module]
    try:
        return Process(command, module, warns_harmlessly=warns_harmlessly)
    except OSError as error:
        log.record(f"The process for {module} could not be started: {error}")
        raise


def end(process: Process) -> None:
    """Kills it if it still runs, and waits until whatever it has to report is in the log."""
    process.kill()
    process.wait()
    process.listener.join(timeout=2)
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
        _closed_by_the_other_side.add(pipe)
        return None


def serve(module: str) -> None:
    # By number, since a Windows program without a console has no sys.stdout or sys.stderr.
    requests, replies = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # a library's print must not corrupt the replies
    sys.stderr = os.fdopen(2, "w", buffering=1, encoding="utf-8", errors="backslashreplace", closefd=False)
    faulthandler.enable()
    try:
        importlib.import_module(module).serve(requests, replies)
        replies.flush()
    except BaseException:  # left to itself, the stand-alone window program would show it in a box and wait
        traceback.print_exc()
        os._exit(_FAILED)
    os._exit(0)


_ROOT = str(Path(__file__).parent.parent)
_BOOT = "import sys; sys.path.append(sys.argv[1]); from hangar_planner.child import serve; serve(sys.argv[2])"
