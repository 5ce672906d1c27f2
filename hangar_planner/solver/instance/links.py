"""Links between nodes: generalised precedence relations (Elmaghraby and Kamburowski 1992), in a graph without circles.

A lag has a part in clock minutes, and then perhaps one in the minutes in which some group is on duty.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hangar_planner.solver.jit.arrays import UNSET, Array, Ints, filled, ints, last_at_or_before, offsets, owners
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.structs import Struct

# A link's kind is a sum of these: it leaves from the earlier node's start, and it holds back the later node's end.
FINISH_START, FROM_START, TO_END = 0, 1, 2
# The columns of a table of links.
EARLIER, LATER, LAG, KIND, WORKING_LAG, CALENDAR = range(6)
LINK_COLUMNS = 6
# The columns of a stretch on duty. WORKED counts the calendar's minutes before it.
_BEGINS, _ENDS, _WORKED = range(3)


@dataclass(frozen=True, eq=False)
class Calendars(Struct):
    """For each calendar, its stretches on duty from minute 0, and last one without length at the horizon."""

    at: Ints
    stretches: Ints
    horizon: int


@dataclass(frozen=True, eq=False)
class Links(Struct):
    """For each node, its links to its successors or to its predecessors: `at[node]` to `at[node + 1]`."""

    at: Ints
    other: Ints
    lag: Ints
    """In clock minutes."""
    kind: Ints
    working_lag: Ints
    calendar: Ints
    """The one that a working lag counts in."""
    calendars: Calendars
    are_plain: bool
    """Whether all are from finish to start, with clock time of 0 or more. Most code has a short way for that."""
    are_mirrored: bool = False


def calendars_of(windows: Sequence[Array], horizon: int) -> Calendars:
    """From rows of (start, end) for each."""
    tables = [filled((0, 3))]
    for rows in windows:
        closed = np.vstack([rows, [horizon, horizon]])
        tables.append(ints(np.column_stack([closed, np.concatenate([[0], np.cumsum(rows[:, 1] - rows[:, 0])])])))
    return Calendars(offsets(len(one) for one in tables[1:]), np.concatenate(tables), horizon)


def links_both_ways(rows: Ints, nodes: int, calendars: Calendars) -> tuple[Links, Links]:
    """Successors and predecessors, from a table of links."""
    are_plain = not (rows[:, KIND].any() or rows[:, WORKING_LAG].any() or (rows[:, LAG] < 0).any())

    def seen_from(own: int, other: int) -> Links:
        by_node = rows[np.lexsort((rows[:, other], rows[:, own]))]
        at = offsets(np.bincount(rows[:, own], minlength=nodes))
        columns = (ints(by_node[:, column]) for column in (other, LAG, KIND, WORKING_LAG, CALENDAR))
        other_node, lag, kind, working_lag, calendar = columns
        return Links(at, other_node, lag, kind, working_lag, calendar, calendars, are_plain)

    return seen_from(EARLIER, LATER), seen_from(LATER, EARLIER)


def link_rows(successors: Links) -> Ints:
    """The table that they were made from."""
    links = successors
    return ints(
        np.column_stack([owners(links.at), links.other, links.lag, links.kind, links.working_lag, links.calendar])
    )


def mirrored_links(links: Links) -> Links:
    """With time running back from the horizon, in which a start is an end and the later node the earlier."""
    kind = FROM_START * (links.kind & TO_END > 0) + TO_END * (links.kind & FROM_START > 0)
    return replace(links, kind=ints(kind), are_mirrored=True)


def from_finish_to_start(links: Links, lag: Array) -> Links:
    """Between the same nodes, with these lags in clock time."""
    nothing = filled(len(lag))
    return replace(links, lag=ints(lag), kind=nothing, working_lag=nothing, are_plain=not (lag < 0).any())


@inlined
def _worked_by(calendars: Calendars, calendar: int, moment: int) -> int:
    """Before minute 0 everybody counts as on duty."""
    if moment < 0:
        return moment
    rows, first = calendars.stretches, calendars.at[calendar]
    k = last_at_or_before(rows, _BEGINS, first, calendars.at[calendar + 1] - first, moment)
    return int(rows[k, _WORKED] + max(0, min(moment, rows[k, _ENDS]) - rows[k, _BEGINS]))


@inlined
def _last_with(calendars: Calendars, calendar: int, worked: int) -> int:
    """The last moment by which no more minutes than these are worked. Far past the horizon, if that is always."""
    if worked < 0:
        return worked
    rows, first = calendars.stretches, calendars.at[calendar]
    k = last_at_or_before(rows, _WORKED, first, calendars.at[calendar + 1] - first, worked)
    if k + 1 == calendars.at[calendar + 1]:
        return 2 * calendars.horizon
    return int(rows[k, _BEGINS] + worked - rows[k, _WORKED])


@kernel
def _across_working_lag(links: Links, link: int, moment: int, onwards: bool) -> int:
    """Onwards, the first moment that the earlier node allows the later. Else the last that the later allows it."""
    calendars, calendar = links.calendars, links.calendar[link]
    if links.are_mirrored:
        moment, onwards = calendars.horizon - moment, not onwards
    if onwards:
        worked = _worked_by(calendars, calendar, moment + links.lag[link]) + links.working_lag[link]
        moment = _last_with(calendars, calendar, worked - 1) + 1
    else:
        worked = _worked_by(calendars, calendar, moment) - links.working_lag[link]
        moment = _last_with(calendars, calendar, worked) - links.lag[link]
    return calendars.horizon - moment if links.are_mirrored else moment


@inlined
def holds_end(links: Links, link: int) -> bool:
    return bool(links.kind[link] & TO_END)


@inlined
def leaves_from_start(links: Links, link: int) -> bool:
    return bool(links.kind[link] & FROM_START)


@inlined
def may_overtake(links: Links, link: int) -> bool:
    """Whether the link may let the later node start before the earlier one."""
    return holds_end(links, link) or links.lag[link] < 0 or links.working_lag[link] < 0


def overtaking_links(links: Links) -> Array:
    """`may_overtake` for every link at once."""
    may_pass: Array = (links.kind & TO_END > 0) | (links.lag < 0) | (links.working_lag < 0)
    return may_pass


@inlined
def cleared(links: Links, link: int, start: int, end: int) -> int:
    """For an earlier node at these times: the first moment at which the later may start, or end if that is held."""
    moment = start if leaves_from_start(links, link) else end
    if links.working_lag[link]:
        return _across_working_lag(links, link, moment, True)
    return int(moment + links.lag[link])


@inlined
def needed_by(links: Links, link: int, start: int, end: int) -> int:
    """For a later node at these times: the last moment at which the earlier may end, or start if that is tied."""
    moment = end if holds_end(links, link) else start
    if links.working_lag[link]:
        return _across_working_lag(links, link, moment, False)
    return int(moment - links.lag[link])


@inlined
def floors(predecessors: Links, node: int, starts: Ints, ends: Ints, start: int, end: int) -> tuple[int, int]:
    """The node's earliest start and end, raised from these by its predecessors at their times."""
    for link in range(predecessors.at[node], predecessors.at[node + 1]):
        earlier = predecessors.other[link]
        moment = cleared(predecessors, link, starts[earlier], ends[earlier])
        if holds_end(predecessors, link):
            end = max(end, moment)
        else:
            start = max(start, moment)
    return int(start), int(end)


@inlined
def binding_predecessor(predecessors: Links, node: int, starts: Ints, ends: Ints) -> tuple[int, int]:
    """The start that its links allow the node at the length that it has, and the predecessor that sets it.

    UNSET and -1 for a node without links.
    """
    latest, binding = UNSET, -1
    for link in range(predecessors.at[node], predecessors.at[node + 1]):
        earlier = predecessors.other[link]
        moment = cleared(predecessors, link, starts[earlier], ends[earlier])
        if holds_end(predecessors, link):
            moment -= ends[node] - starts[node]
        if moment > latest:
            latest, binding = moment, earlier
    return int(latest), int(binding)


@kernel
def keeps_links(predecessors: Links, starts: Ints, ends: Ints) -> bool:
    for node in range(len(starts)):
        start, end = floors(predecessors, node, starts, ends, starts[node], ends[node])
        if start > starts[node] or end > ends[node]:
            return False
    return True
