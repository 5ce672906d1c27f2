"""What is done about a column or a sheet that may mean something."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from hangar_planner.files.columns import Column
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.evidence import Unused
from hangar_planner.files.reading.vocabulary import Hint, has


class Verdict(IntEnum):
    LEAVE = 0
    ASK = 1
    """Go on without the column, and ask."""
    STOP = 2
    """Ask, and read nothing until there is an answer: going on would widen or drop a rule."""
    READ = 3


LEAVE, ASK, STOP, READ = Verdict


class Clue(NamedTuple):
    """That a column may hold a field. `remark` says what it looks like, and what leaving it would mean."""

    field: Column
    verdict: Verdict
    remark: str
    can_be_mapped: bool = True


def by_header(said: Hint, *, wholly: Verdict, partly: Verdict, otherwise: Verdict = LEAVE) -> Verdict:
    """The verdict that goes with how far the header says it."""
    return {Hint.WHOLLY: wholly, Hint.PARTLY: partly, Hint.NONE: otherwise}[said]


def on_values_alone(column: Unused, verdict: Verdict) -> Verdict:
    """One step milder under a header such as Notes."""
    return Verdict(verdict - 1) if has(column.header, v.REMARK) else verdict
