"""The parts into which the time up to a release is divided: each is work, or a wait for something."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple


class Kind(Enum):
    """The comment says what `Cause.name` is, where there is one."""

    WORK = "work"
    OTHER_AIRCRAFT = "other aircraft"  # the aircraft whose work a link waits for
    CREWS = "crews"  # the group, whether of alike crews or of people
    LICENCE = "licence"  # the licence
    PERSON = "person"  # somebody who is pinned to the task, or does it in the plan
    ZONE = "zone"  # the zone
    TASKS_AT_ONCE = "tasks at once"  # the aircraft
    STATE = "state"  # as in "Power off"
    OFF_DUTY = "off duty"  # the group that is not on duty
    SHIFT_END = "shift end"  # the group whose shift ends too soon for a task that cannot pause
    PART = "part"  # the task that has the Not before
    BAY = "bay"  # the bay
    ARRIVAL = "arrival"  # the aircraft
    CURING = "curing"
    LAG = "lag"
    MOVE = "move"
    PUT_ASIDE = "put aside"
    HOLD = "hold"
    PIN = "pin"
    RECORDED = "recorded"
    NOTHING = "nothing"


class Cause(NamedTuple):
    kind: Kind
    name: str = ""
    short: int = 1
    """How many more crews, or places in the zone or on the aircraft, the task would have needed."""
    absence: str = ""
    """The absence without which there would have been enough, as in 'the absence of A-M1 (sick)'."""
    detail: str = ""
    """For time off duty, what it is: 'nights', 'weekends' or 'a shift with licence B1'. Else a remark, if any."""


class Period(NamedTuple):
    """A stretch of time in which a task of the chain works or waits."""

    start: int
    end: int
    task: str
    cause: Cause
    also: tuple[Cause, ...] = ()
    """What else is in the way at the same time. The task could start sooner only with all of it."""
    taken_by: tuple[str, ...] = ()
    """The tasks that have what it waits for, on any aircraft."""
