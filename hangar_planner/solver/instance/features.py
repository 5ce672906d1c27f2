"""What an instance can ask of a plan.

Each search and bound lists the features that it handles, and is left out where an instance has any other. So a new
feature is safe by default: until they opt in, only the decoder and the searches built on it will touch it.
"""

from __future__ import annotations

from enum import Flag, auto


class Feature(Flag):
    CALENDARS = auto()
    """Shifts, absences or overtime."""
    SEVERAL_CREWS = auto()
    """Some group that has work has more than one crew."""
    CREW_CHOICE = auto()
    ALSO_NEEDS = auto()
    TASKS_AT_ONCE = auto()
    ZONES = auto()
    STATES = auto()
    PARALLEL_WORK = auto()
    """Some aircraft can have several tasks under way."""
    MOVES = auto()
    DETOURS = auto()
    """Going by way of a third task can be quicker than a direct move."""
    BAYS = auto()
    PINS = auto()
    PROGRESS = auto()
    DUE_DATES = auto()
    GROUND_TIME = auto()
    """It comes before the makespan."""
    GROUP_CHOICE = auto()
    PEOPLE = auto()
    """Some task needs people to be named."""
    SPLITTING = auto()
    TYPED_LINKS = auto()
    """Links other than from finish to start with a lag of 0 or more in clock time."""
    WORKING_LAGS = auto()
    OVERTAKING = auto()
    """Some task may start before one that it follows."""


NO_FEATURES = Feature(0)
ALL_LINKS = Feature.TYPED_LINKS | Feature.WORKING_LAGS | Feature.OVERTAKING

RULES_OF_A_HANGAR = (
    Feature.CALENDARS
    | Feature.SEVERAL_CREWS
    | Feature.CREW_CHOICE
    | Feature.ALSO_NEEDS
    | Feature.TASKS_AT_ONCE
    | Feature.ZONES
    | Feature.STATES
    | Feature.PARALLEL_WORK
    | Feature.MOVES
    | Feature.DETOURS
    | Feature.BAYS
    | Feature.PINS
    | Feature.PROGRESS
    | Feature.DUE_DATES
    | Feature.GROUND_TIME
)
"""Spelled out, so that a new feature does not join it unseen. Add one only once all that use this handle it."""
