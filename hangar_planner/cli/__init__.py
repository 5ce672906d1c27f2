"""The command line. docs/command-line.md describes it."""

from __future__ import annotations

import io
import sys
from collections.abc import Sequence

from hangar_planner import child

DONE, NO_PLAN, BAD_INPUT, FAULT = 0, 1, 2, 3


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words[:1] == [child.FLAG] and getattr(sys, "frozen", False):
        child.serve(words[1])
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # on Windows, without a console
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows console cannot show every name

    from hangar_planner.cli.arguments import parse

    options = parse(words)
    if options.command is None:
        from hangar_planner.gui.start import open_window

        return open_window(options.file)

    from hangar_planner.cli.commands import run

    return run(options)
