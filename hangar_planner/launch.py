"""Where both programs begin. Whatever fails before there is a window, it is said and logged."""

from __future__ import annotations

import io
import sys

from hangar_planner import cli, failed_start


def main() -> int:
    try:
        return cli.main()
    except SystemExit as stop:
        # Without a console, a complaint about the arguments has gone to a stand-in that nobody reads.
        if stop.code and isinstance(sys.stderr, io.StringIO):
            failed_start.say(sys.stderr.getvalue().strip())
        raise
    except Exception as error:
        failed_start.say(failed_start.logged(error))
        return cli.FAULT
