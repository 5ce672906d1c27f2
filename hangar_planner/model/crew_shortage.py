"""Where started work needs more crews than are on duty. As history it breaks no rule, but the floor cannot do it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hangar_planner.model.problem import Problem, Settings
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.steps import Steps, clipped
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

    def words(self, settings: Settings) -> str:
        when = moment(settings, self.start)
        return f"Started cards need {count(self.needed, 'crew')} on {when}, with {self.on_duty} on duty"


def shortages(problem: Problem, schedule: Schedule, roster: Roster) -> list[Shortage]:
    """From Now on, the soonest first."""
    now = problem.settings.now or 0
    blocks: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
    for task in problem.tasks:
        if task.is_recorded and task.actual_end is None and (slot := schedule.slots.get(task.id)):
            ahead = clipped(roster.stretches(task, slot), now, slot.end)
            for group, crews in needs_of(task, slot.crews):
                blocks[group] += [(start, end, crews) for start, end in ahead]
    found = []
    for group, work in blocks.items():
        if work:
            found += _of_group(group, Steps.of(work), roster)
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
