"""How much each task can slip before some aircraft leaves later."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import replace

from hangar_planner.analysis.running import Watch
from hangar_planner.model.checker import check
from hangar_planner.model.checker.nearby import Nearby
from hangar_planner.model.measures import measure
from hangar_planner.model.naming import Naming
from hangar_planner.model.pieces import joined, own_crews, parts_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.progress import NO_WORK_DONE
from hangar_planner.model.roster import Roster, fixed_team
from hangar_planner.model.schedule import Schedule, Slot


def slacks(problem: Problem, schedule: Schedule, watch: Watch | None = None) -> dict[str, int]:
    """How much later each task could start, or end if it is under way, with crews and every other rule counted.

    The figures are those of one valid plan that has all open work as late as it can be, so they hold all at once.
    A task under way is judged by itself against that plan. There are none where no such plan is found, as where
    history already shares a bay.
    """
    from hangar_planner.solver.simulation import latest_plan

    (watch or Watch()).ready_solver()
    late = latest_plan(problem, schedule)
    slack = {name: late.slots[name].start - slot.start for name, slot in schedule.slots.items()}
    if min(slack.values(), default=0) < 0 or check(problem, late):
        return {}
    if under_way := [task for task in problem.tasks if task.is_recorded and task.actual_end is None]:
        overruns = _Overruns(problem, late)
        for task in under_way:  # the rest of one that may split is later in that plan too
            slack[task.id] = late.slots[task.id].end - schedule.slots[task.id].end + overruns.longest(task)
    return slack


class _Overruns:
    """Of tasks that are under way, in a plan that has all other work as late as it can be."""

    def __init__(self, problem: Problem, late: Schedule) -> None:
        self._problem = problem
        self._late = late
        self._roster = Roster(problem)
        self._nearby = Nearby(problem, late, self._roster)
        self._naming = Naming(problem, late.slots, self._roster)
        self._releases = {visit.aircraft: visit.end for visit in measure(problem, late).visits}

    def longest(self, task: Task) -> int:
        """The clock minutes by which its end can slip."""
        slot = self._late.slots[task.id]
        release = self._releases[task.aircraft]

        def is_too_long(minutes: int) -> bool:
            longer, place = self._longer(task, minutes)
            if place.end > release:
                return True
            # What was its last piece may be a short one. That makes a plan untidy, and no release later.
            return any(breach.rule != "short piece" for breach in self._nearby.breaches({task.id: (longer, place)}))

        most = bisect_left(range(1, release - slot.end + 1), True, key=is_too_long)
        return self._longer(task, most)[1].end - slot.end if most else 0

    def _longer(self, task: Task, minutes: int) -> tuple[Task, Slot]:
        slot = self._late.slots[task.id]
        left = self._roster.minutes_after(task, slot, self._problem.settings.now or 0)
        longer = replace(task, remaining=left + minutes)
        if not slot.pieces:
            return longer, self._roster.slot(longer, slot.start, slot.crews, slot.group)
        chosen, last = task.done_by(slot.group), parts_of(slot.pieces)[-1]
        team = tuple(dict.fromkeys((*task.pinned_people, *fixed_team(task, slot))))
        rest = replace(chosen, duration=minutes, pinned_people=team, **NO_WORK_DONE)
        more = self._naming.slot(rest, slot.end, own_crews(chosen, last), wish=last.people)
        pieces = joined([*slot.pieces, *self._roster.pieces(rest, more)])
        return longer, Slot(slot.start, more.end, slot.crews).with_details(group=slot.group, pieces=pieces)
