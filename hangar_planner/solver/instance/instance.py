"""A problem as the arrays that the kernels work on.

It is a multi-mode resource-constrained project (Brucker and others 1999) with calendars, setup times and bays. A node
is a task that is still to plan, or a gate: a node without length that stands between two large steps or phases in
place of a link for every pair. Lists are stored end to end, so node i's modes are `mode_at[i]` to `mode_at[i + 1]`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from hangar_planner.solver.instance.links import Links, mirrored_links
from hangar_planner.solver.instance.teams import Staff
from hangar_planner.solver.jit.arrays import UNSET, Array, Floats, Ints, filled, ints, owners
from hangar_planner.solver.jit.structs import Struct

# The kinds of resource: crews, which a paused task frees; room, which it keeps; a zone, which it keeps unless it may
# split; the state of a system; and a word of people, whose profile holds sets and which no mode lists as a need.
CREWS, ROOM, ZONE, STATE, PEOPLE = range(5)
# The columns of a profile. From TIME on, so much is FREE of what is on DUTY.
TIME, FREE, DUTY = range(3)
# A state's profile uses them for the VALUE that it is held at, or 0, and the number of tasks that are its HOLDERS.
VALUE, HOLDERS = FREE, DUTY
# The columns of a stop on an aircraft's route. NODE is -1 for recorded work.
BEGINS, ENDS, GROUP, NODE = range(4)
SPARE_PIECES = 4
"""The most breaks that the decoder gives a task, or twice that if it may split."""


@dataclass(frozen=True, eq=False)
class Occupancy(Struct):
    """What is booked: each resource's profile, and each aircraft's route. The instance says where each begins.

    A profile has a segment for each moment at which it changes, and after the last a row whose TIME is NEVER.
    """

    segments: Ints
    segment_count: Ints
    stops: Ints
    stop_count: Ints
    teams: Ints
    """Who works on each node that has a `team_row`. Nobody while it is not booked."""


@dataclass(frozen=True, eq=False)
class Instance(Struct):
    task_count: int
    """Nodes from this number on are gates."""
    horizon: int
    """Nobody is on duty from here on."""
    ground_time_first: bool
    shortest_piece: int
    piece_price: int
    """The minutes by which a break must let a task end sooner."""
    staff: Staff
    first_word: int
    """The resource for the first word of people. The others follow it."""

    # For each node
    aircraft: Ints
    earliest_start: Ints
    earliest_end: Ints
    """Where a link from recorded work holds back its end. Otherwise 0."""
    pin: Ints
    can_pause: Ints
    can_split: Ints
    can_hand_over: Ints
    in_pieces: Ints
    """Whether it is planned piece by piece, because it may split or needs people."""
    needs_people: Ints
    """In any of its modes."""
    is_worth_splitting: Ints
    held_from: Ints
    """For started work that may split, the moment from which it keeps its room on the aircraft. Otherwise UNSET."""
    old_start: Ints
    """Where the plan that should be disturbed least has it, or UNSET."""
    old_piece_count: Ints
    old_pieces: Ints
    old_team: Ints
    """These three are as in a solution."""
    team_row: Ints
    """For a task that must share nobody with some others, its row in the tables about that. Otherwise -1."""
    successors: Links
    predecessors: Links
    rank: Ints
    """Its place in an order that has every node after all that it follows."""
    mode_at: Ints
    piece_at: Ints
    """Where a solution has room for its pieces."""

    # For each team row
    partner_at: Ints
    partners: Ints
    """The nodes that it is independent of."""
    barred: Ints
    """Those who worked on a recorded partner, or whom a partner cannot do without."""

    # For each mode, which is one way to do a task. A node's own group comes first, and each group's fewest crews.
    group: Ints
    crews: Ints
    minutes: Ints
    work: Ints
    pace: Ints
    """So much of the `work` gets done in a minute. It is 1, but for split work that crews share."""
    leanest: Ints
    """The mode with the fewest crews that a piece can fall back on. Itself, unless the node may split."""
    staffing: Ints
    need_at: Ints
    # For each need of a mode. Its own group comes first, and the amount of a state is the value wanted.
    resource: Ints
    amount: Ints

    # For each resource. The groups come first, in the problem's order.
    kind: Ints
    segment_at: Ints

    # For each aircraft
    arrival: Ints
    due: Ints
    priority: Floats
    recorded_end: Ints
    stop_at: Ints
    """Only an aircraft to which moves apply has room for a route."""
    fits: Ints
    """For each aircraft and bay: 0 if it may not stand there, else lower for a bay that fewer others want."""
    parked: Ints
    """The bay of an aircraft with recorded work, else -1."""

    moves: Ints
    """Setup times, from group to group."""
    recorded: Occupancy
    """With only recorded work booked."""


def slowest_minutes(instance: Instance) -> Ints:
    """For each node."""
    return _over_modes(np.maximum, instance)


def quickest_minutes(instance: Instance) -> Ints:
    """For each node."""
    return _over_modes(np.minimum, instance)


def _over_modes(choose: np.ufunc, instance: Instance) -> Ints:
    return ints(choose.reduceat(instance.minutes, instance.mode_at[:-1])) if len(instance.minutes) else filled(0)


def own_mode_counts(instance: Instance) -> Ints:
    """For each node, how many of its modes are with its own group. They come first, and the last is the quickest."""
    node = owners(instance.mode_at)
    is_own = instance.group == instance.group[instance.mode_at[node]]
    return ints(np.bincount(node[is_own], minlength=len(instance.aircraft)))


def profile(instance: Instance, resource: int) -> Ints:
    """The resource's segments with only recorded work booked."""
    first = instance.segment_at[resource]
    return instance.recorded.segments[first : first + instance.recorded.segment_count[resource]]


def crews_on_duty(instance: Instance, groups: Array) -> tuple[Array, Array]:
    """The moments at which any of these groups' profiles changes, and their crews on duty together from each."""
    duties = [profile(instance, group) for group in groups]
    times = np.unique(np.concatenate([duty[:, TIME] for duty in duties]))
    levels = [duty[np.searchsorted(duty[:, TIME], times, "right") - 1, DUTY] for duty in duties]
    return times, np.sum(levels, axis=0)


def new_occupancy(instance: Instance) -> Occupancy:
    """Room for any bookings. It means nothing until a kernel has filled it."""
    like = instance.recorded
    return Occupancy(
        segments=np.empty_like(like.segments),
        segment_count=np.zeros_like(like.segment_count),
        stops=np.empty_like(like.stops),
        stop_count=np.zeros_like(like.stop_count),
        teams=np.zeros_like(like.teams),
    )


def mirrored(instance: Instance) -> Instance:
    """The same nodes and links with time running back from the horizon. A scope mirrors the bookings."""
    return replace(
        instance,
        successors=mirrored_links(instance.predecessors),
        predecessors=mirrored_links(instance.successors),
        rank=-instance.rank,
        moves=instance.moves.T.copy(),
        held_from=filled(len(instance.aircraft), UNSET),
        old_piece_count=filled(len(instance.aircraft)),
        parked=filled(len(instance.due), -1),
        recorded_end=filled(len(instance.due), UNSET),
    )
