"""How a cell of an exported workbook can look."""

from __future__ import annotations

from typing import NamedTuple

NAVY, RED, GREY = "#1F3A5F", "#B3261E", "#DDE4EE"
DATE_TIME = "ddd dd mmm yyyy hh:mm"
ROSTER_DAY = "ddd d mmm"


class Look(NamedTuple):
    fill: str | None = None
    ink: str | None = None
    bold: bool = False
    size: int = 11
    number_format: str | None = None
    wrap: bool = False
    align: str | None = None


class Styled(NamedTuple):
    value: object
    look: Look


PLAIN = Look()
HEADER = Look(fill=NAVY, bold=True)
QUIET_HEADER = Look(fill=GREY, bold=True)
TITLE = Look(ink=NAVY, bold=True, size=16)
HEADING = Look(bold=True, size=12)
