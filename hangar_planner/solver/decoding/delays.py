"""Where the time went, when a plan was decoded again with other working times."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.decoding.serial import Decoder
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.instance.links import binding_predecessor
from hangar_planner.solver.instance.solution import Solution
from hangar_planner.solver.jit.arrays import NEVER, Array, Ints, filled
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.structs import Struct

# The columns of the tally, summed over the runs. DECIDED counts those in which the node was on the chain of waits that
# ended its aircraft. The others count those in which it lost time there that no overrun explains, and the minutes.
DECIDED, MISSED_SHIFT, LOST_TO_SHIFT, MISSED_TURN, LOST_TO_TURN = range(5)
_NOTABLE = 30
"""Minutes. A smaller loss is not counted."""


@dataclass(frozen=True, eq=False)
class Delays(Struct):
    # For each node
    planned_end: Ints
    shift_end: Ints
    longer_by: Ints
    """Than planned, in the run in hand."""
    place: Ints
    """Working space."""
    tally: Array


def new_delays(planned_ends: Ints, shift_ends: Ints) -> Delays:
    """`shift_ends` need not cover the gates."""
    nodes = len(planned_ends)
    shift_end = np.concatenate([shift_ends, filled(nodes - len(shift_ends), NEVER)])
    return Delays(planned_ends, shift_end, filled(nodes), filled(nodes), np.zeros((nodes, 5), np.int64))


@inlined
def _share_a_resource(instance: Instance, one: int, other: int) -> bool:
    """Of two modes."""
    for mine in range(instance.need_at[one], instance.need_at[one + 1]):
        for theirs in range(instance.need_at[other], instance.need_at[other + 1]):
            if instance.resource[mine] == instance.resource[theirs]:
                return True
    return False


@inlined
def _ready(instance: Instance, decoder: Decoder, played: Solution, node: int) -> tuple[int, int]:
    """When its links let it start, at the length that it has, and the predecessor that held it until then, or -1."""
    ready, last = decoder.ready_at[node], decoder.cause[node]
    links = instance.predecessors
    if links.are_plain:
        return int(ready), int(last)
    latest, last = binding_predecessor(links, node, played.start, played.end)
    return int(max(ready, latest)), int(last if latest >= ready else -1)


@inlined
def _awaited(instance: Instance, decoder: Decoder, played: Solution, by_end: Ints, delays: Delays, node: int) -> int:
    """The task whose resource it waited for after it was ready, or else its last predecessor, or -1."""
    ready, predecessor = _ready(instance, decoder, played, node)
    for k in range(delays.place[node] - 1, -1, -1):
        other = by_end[k]
        if played.end[other] <= ready:
            break
        if played.end[other] <= played.start[node] and _share_a_resource(
            instance, played.mode[node], played.mode[other]
        ):
            if instance.aircraft[other] == instance.aircraft[node]:
                return int(other)
            break
    return predecessor


@inlined
def _count_loss(played: Solution, delays: Delays, node: int, awaited: int, most: int) -> None:
    """What the node is later by, beyond the delay that it took over and its own overrun."""
    taken_over = max(0, played.end[awaited] - delays.planned_end[awaited]) if awaited >= 0 else 0
    expected = delays.planned_end[node] + taken_over + delays.longer_by[node]
    lost = min(most, played.end[node] - max(expected, delays.planned_end[node]))
    if lost >= _NOTABLE:
        misses_shift = expected > delays.shift_end[node]
        delays.tally[node, MISSED_SHIFT if misses_shift else MISSED_TURN] += 1
        delays.tally[node, LOST_TO_SHIFT if misses_shift else LOST_TO_TURN] += lost


@kernel
def trace(instance: Instance, decoder: Decoder, played: Solution, by_end: Ints, last: Ints, delays: Delays) -> None:
    """Adds the run that the decoder has just made to the tally. `last` is -1 for each aircraft."""
    for k in range(len(by_end)):
        delays.place[by_end[k]] = k
        last[instance.aircraft[by_end[k]]] = by_end[k]
    for aircraft in range(len(last)):
        node = last[aircraft]
        reaching_the_end = NEVER
        for _ in range(len(by_end)):
            if node < 0 or instance.aircraft[node] != aircraft:
                break
            delays.tally[node, DECIDED] += 1
            awaited = _awaited(instance, decoder, played, by_end, delays, node)
            reaching_the_end = min(reaching_the_end, played.end[node] - delays.planned_end[node])
            _count_loss(played, delays, node, awaited, reaching_the_end)
            node = awaited
