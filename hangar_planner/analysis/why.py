"""Why a task starts when it does, found by trying it earlier and asking the checker what breaks."""

from __future__ import annotations

from dataclasses import dataclass

from hangar_planner.analysis.running import Watch
from hangar_planner.model.checker import Violation
from hangar_planner.model.checker.nearby import Nearby
from hangar_planner.model.problem import LONGEST_PLAN, WEEK, Problem, Task
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.wording import moment, span

# A task can be held by several rules at once. The ones that no reshuffle could lift are named first.
_FIRMEST_FIRST = (
    "arrival",
    "not before",
    "now",
    "start",
    "after",
    "step",
    "phase",
    "bay",
    "move",
    "tasks at once",
    "state",
    "zone",
    "crews",
)


@dataclass(frozen=True)
class Reason:
    """`rule` is the checker's name for what holds the task, or 'pin', 'progress', 'shift' or 'nothing'."""

    task: str
    rule: str
    sentence: str
    blocker: str | None = None
    tried: int | None = None
    """An earlier start that breaks that rule."""


class Explainer:
    """For a valid plan."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem, self._schedule, self._roster = problem, schedule, Roster(problem)
        self._nearby = Nearby(problem, schedule, self._roster)
        self._known: dict[str, Reason] = {}

    def last_task(self, aircraft: str | None = None) -> str | None:
        """The task that decides an aircraft's release, or the whole plan's end."""
        own = (task.id for task in self._problem.tasks if aircraft in (None, task.aircraft))
        return max(own, key=lambda name: self._schedule.slots[name][1::-1], default=None)

    def chain(self, name: str, watch: Watch | None = None) -> list[Reason]:
        """From the task back to the root cause."""
        reasons: dict[str, Reason] = {}
        start = max(1, self._schedule.slots[name].start)
        task: str | None = name
        while task is not None and task not in reasons:
            reasons[task] = self.reason(task)
            if watch is not None:
                watch.tell(min(1.0, max(0.0, 1 - self._schedule.slots[task].start / start)))
            task = reasons[task].blocker
        return list(reasons.values())

    def reason(self, name: str) -> Reason:
        if name not in self._known:
            self._known[name] = self._find(self._problem.task_by_id[name], self._schedule.slots[name])
        return self._known[name]

    def _when(self, minute: int) -> str:
        return moment(self._problem.settings, minute)

    def _find(self, task: Task, slot: Slot) -> Reason:
        if task.is_recorded:
            text = f"{task.id} was started at {self._when(slot.start)}"
            if hold := task.hold(self._problem.settings.now):
                text += f", and is on hold until {self._when(hold[1])}"
            return Reason(task.id, "progress", f"{text}.")
        if task.pinned_start is not None:
            return Reason(task.id, "pin", f"{task.id} is pinned to {self._when(slot.start)}.")
        manned = self._previous_manned_start(task, slot)
        then = ""
        for tried in dict.fromkeys([slot.start - 1, slot.start - 1 if manned is None else manned]):
            breaches = self._nearby.breaches({task.id: (task, self._roster.slot(task, tried, slot.crews))})
            held = [breach for breach in breaches if breach.rule in _FIRMEST_FIRST]
            if held:
                firmest = min(held, key=lambda breach: _FIRMEST_FIRST.index(breach.rule))
                blocker, waits = self._waits_for(task, slot, firmest)
                return Reason(task.id, firmest.rule, f"{task.id} {waits}{then}.", blocker, tried)
            then = ", and then for its crews' shift" if task.can_pause else ", and then for a shift that it fits into"
        if manned is None:
            return Reason(
                task.id, "shift", f"{task.id} waits for the first shift that can do it.", None, slot.start - 1
            )
        return Reason(
            task.id,
            "nothing",
            f"Nothing holds {task.id}: it was put or kept here, and could start earlier.",
            None,
            manned,
        )

    def _previous_manned_start(self, task: Task, slot: Slot) -> int | None:
        """The latest earlier start at which its crews are on duty, for long enough if it cannot pause."""
        if task.is_milestone:
            return slot.start - 1
        needed = 1 if task.can_pause else task.minutes(slot.crews)
        for first in (max(-WEEK, slot.start - 2 * WEEK), max(-WEEK, slot.start - LONGEST_PLAN)):
            for start, end in reversed(self._roster.stretches(task, Slot(first, slot.start - 1 + needed, slot.crews))):
                if end - start >= needed:
                    return end - needed
        return None

    def _waits_for(self, task: Task, slot: Slot, breach: Violation) -> tuple[str | None, str]:
        tasks, slots, rule = self._problem.task_by_id, self._schedule.slots, breach.rule
        others = [tasks[name] for name in breach.tasks if name != task.id]
        if not others:
            arrival = self._problem.aircraft_by_name[task.aircraft].arrival
            return None, {
                "arrival": f"waits for {task.aircraft} to arrive at {self._when(arrival or 0)}",
                "not before": f"waits for its part or Not before, at {self._when(task.not_before or 0)}",
                "now": "cannot start before Now",
            }.get(rule, "cannot start before the plan does")
        # Of the tasks in its way, the one whose end let it start.
        other = max(others, key=lambda t: (slots[t.id].end <= slot.start, slots[t.id].end))
        cure = f" and its wait of {span(other.wait_after)}" if other.wait_after else ""
        shared = [group for group, _ in needs_of(task, 1) if group in dict(needs_of(other, 1))] or [task.group]
        clash = next((f"{s} to be {v}" for s, v in task.requires if dict(other.requires).get(s, v) != v), "")
        return other.id, {
            "after": f"waits for its predecessor {other.id}{cure}",
            "step": f"waits for the step before it, {other.id}{cure}",
            "phase": f"waits for {other.id}, the last of an earlier phase{cure}",
            "bay": f"waits for {other.aircraft} to leave bay {self._schedule.bays.get(task.aircraft)} after {other.id}",
            "move": f"waits for the move from {other.group} after {other.id}",
            "tasks at once": f"waits for {task.aircraft} to be free of {other.id}",
            "state": f"waits for {clash}, which {other.id} prevents",
            "zone": f"waits for room in zone {task.zone}, taken by {other.id}",
            "crews": f"waits for crews of {shared[0]}, busy with {other.id}",
        }[rule]
