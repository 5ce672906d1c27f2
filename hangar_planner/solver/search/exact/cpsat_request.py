"""What the CP-SAT process is told. It is plain Python, so that the process need load neither numba nor Qt."""

from __future__ import annotations

from typing import NamedTuple


class Mode(NamedTuple):
    minutes: int
    needs: list[tuple[int, int]]
    """(resource, amount)"""
    windows: list[list[int]]
    """The stretches in which its crews are on duty."""


class Link(NamedTuple):
    later: int
    lag: int
    from_start: bool
    to_end: bool


class Node(NamedTuple):
    aircraft: int
    group: int
    earliest_start: int
    earliest_end: int
    pin: int | None
    modes: list[Mode]
    successors: list[Link]
    hinted_start: int
    hinted_mode: int
    """Its place in `modes`."""


class Resource(NamedTuple):
    is_state: bool
    spans: list[tuple[int, int, int]]
    """(start, end, what is free or the value that is held), up to the horizon."""


class Aircraft(NamedTuple):
    arrival: int
    due: int | None
    priority: int
    recorded_end: int | None
    recorded_stops: list[list[int]] | None
    """(start, end, group) for each. None where moves do not apply."""
    bays: list[int]
    parked: int
    hinted_bay: int


class Request(NamedTuple):
    """The objective is lateness times `lateness_weight`, plus the second objective."""

    horizon: int
    nodes: list[Node]
    resources: list[Resource]
    aircraft: list[Aircraft]
    moves: list[list[int]]
    ground_time_first: bool
    least_makespan: int
    lateness_weight: int
    best: int
    seed: int
    cores: int
