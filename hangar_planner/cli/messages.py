"""Progress, warnings and errors, which go to standard error so that standard output holds only the result."""

from __future__ import annotations

import sys

_MOST_LINES = 200


def say(*lines: str) -> None:
    for line in lines[:_MOST_LINES]:
        print(line, file=sys.stderr)
    if len(lines) > _MOST_LINES:
        print(f"And {len(lines) - _MOST_LINES:,} more.", file=sys.stderr)
