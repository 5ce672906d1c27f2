"""Where started work needs more crews than are on duty. As history it breaks no rule, but the floor cannot do it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hangar_planner.model.pieces import between
from hangar_planner.model.problem import Problem, Settings
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Piece, Schedule
from hangar_planner.model.steps import Steps
from hangar_planner.model.wording import count, moment

REMEDY = "Make some wait, with On hold until"


@dataclass(frozen=True, kw_only=True)
class Shortage:
    """A time in which one group's numbers stay the same."""

    group: str
    start: int
    end: int
    needed: int
    on_duty: int
    person: str | None = None
    """The group has crews enough, but this person is on two started cards."""

    def words(self, settings: Settings) -> str:
        when = moment(settings, self.start)
        if self.person is not None:
            return f"{self.person} is on two started cards on {when}"
        return f"Started cards need {count(self.needed, 'crew')} on {when}, with {self.on_duty} on duty"


def shortages(problem: Problem, schedule: Schedule, roster: Roster) -> list[Shortage]:
    """From Now on, the soonest first."""
    now = problem.settings.now or 0
    blocks: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
    by_person: dict[str, list[Piece]] = defaultdict(list)
    for task in problem.tasks:
        if task.is_recorded and task.actual_end is None and (slot := schedule.slots.get(task.id)):
            for piece in between(roster.pieces(task, slot), now, slot.end):
                blocks[piece.group].append((piece.start, piece.end, piece.crews))
                for person in piece.people:
                    by_person[person].append(piece)
    found = [shortage for group, work in blocks.items() for shortage in _of_group(group, Steps.of(work), roster)]
    for person, pieces in by_person.items():
        for one, other in pairwise(sorted(pieces, key=lambda piece: piece.start)):
            start, end = other.start, min(one.end, other.end)
            is_known = any(known.group == other.group and known.start <= start < known.end for known in found)
            if start < end and not is_known:
                found.append(Shortage(group=other.group, start=start, end=end, needed=2, on_duty=1, person=person))
    return sorted(found, key=lambda shortage: shortage.start)


def _of_group(group: str, used: Steps, roster: Roster) -> list[Shortage]:
    duty = roster.on_duty(group, int(used.times[0]), int(used.times[-1]))
    times = np.union1d(used.times, duty.times)
    needed = used.at(times)
    on_duty = duty.at(times)
    return [
        Shortage(
            group=group, start=int(times[k]), end=int(times[k + 1]), needed=int(needed[k]), on_duty=int(on_duty[k])
        )
        for k in np.flatnonzero(needed > on_duty)
    ]
