"""What a drag or a new link says of itself before the planner lets go."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple


class Verdict(Enum):
    """What letting go would do, with the sign that says so."""

    UNDECIDED = ""
    FITS = "✓ "
    BREAKS_A_RULE = "⚠ "
    REFUSED = "✗ Not possible: "


class Caption(NamedTuple):
    verdict: Verdict
    words: str

    def __str__(self) -> str:
        return self.verdict.value + self.words
