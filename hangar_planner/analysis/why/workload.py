"""Whether a release is decided by one group's amount of work, rather than by a chain of tasks.

Where tasks have few links, the chain is whichever card happens to come last, and says little.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import dropwhile

from hangar_planner.analysis.why.chain import Chain
from hangar_planner.analysis.why.periods import Kind
from hangar_planner.model.load import lent_work
from hangar_planner.model.pieces import between
from hangar_planner.model.problem import Problem
from hangar_planner.model.roster import Roster, needs_in
from hangar_planner.model.schedule import Schedule

_FULLY_BUSY = 0.85
"""Below this share of its time on duty, a group is waited for because of how its work fits, not how much there is."""


@dataclass(frozen=True)
class Workload:
    """A group's work from `start` until a release."""

    group: str
    start: int
    by_aircraft: Counter[str]
    """Minutes of one crew."""
    busy: float
    """The share of its time on duty."""


def deciding_workload(problem: Problem, schedule: Schedule, roster: Roster, chain: Chain) -> Workload | None:
    """That of a group which is fully busy, and for which the chain waits most of the time that it could work."""
    periods = list(dropwhile(lambda period: period.cause.kind is Kind.ARRIVAL, chain.periods))
    on_duty = [period for period in periods if period.cause.kind is not Kind.OFF_DUTY]
    waits: Counter[str] = Counter()
    for period in on_duty:
        if period.cause.kind is Kind.CREWS:
            waits[period.cause.name] += period.end - period.start
    if not waits:
        return None
    ((group, waited),) = waits.most_common(1)
    if 2 * waited <= sum(period.end - period.start for period in on_duty):
        return None
    start = periods[0].start
    by_aircraft = _work_by_aircraft(problem, schedule, roster, group, start, chain.end)
    pieces = (piece for slot in schedule.slots.values() for piece in between(slot.pieces, start, chain.end))
    available = roster.on_duty(group, start, chain.end).area() - lent_work(problem, pieces)[group].area()
    busy = min(1.0, by_aircraft.total() / max(1, available))
    return Workload(group, start, by_aircraft, busy) if busy >= _FULLY_BUSY else None


def _work_by_aircraft(
    problem: Problem, schedule: Schedule, roster: Roster, group: str, start: int, end: int
) -> Counter[str]:
    minutes: Counter[str] = Counter()
    for task in problem.tasks:
        slot = schedule.slots[task.id]
        if slot.start < end and start < slot.end and group in dict(needs_in(task, slot)):
            for piece in between(roster.pieces(task, slot), start, end):
                if piece.group == group:
                    minutes[task.aircraft] += (piece.end - piece.start) * piece.crews
    return minutes
