"""A drag in progress: where the bars would land, and which rule that would break. Mouse and keys both steer it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import edits
from hangar_planner.model.checker import Violation
from hangar_planner.model.problem import Task
from hangar_planner.model.schedule import Slot
from hangar_planner.model.wording import count, minutes_past_midnight, moment, span

MOVE, START, END = "move", "start", "end"
_MOST_CHECKED = 24


class Drag:
    """`grip` is MOVE, or the edge that is being pulled. `held` is the task under the hand."""

    def __init__(self, view: PlanView, held: str, names: Sequence[str], grip: str) -> None:
        assert view.schedule is not None
        self.view, self.held, self.grip, self._slots = view, held, grip, view.schedule.slots
        chosen = [name for name in names if name in view.index and not view.problem.task_by_id[name].is_recorded]
        near_first = sorted(chosen, key=lambda name: abs(self._slots[name].start - self._slots[held].start))
        self.names = [held] if grip != MOVE else list(dict.fromkeys([held, *near_first]))
        self.minutes = 0
        self.group: str | None = None
        self.breaches: tuple[Violation, ...] = ()
        task, moving = view.problem.task_by_id[held], view.mask(self.names)
        beside = ~moving & (
            (view.aircraft == view.aircraft_index[task.aircraft]) | (view.group == view.group_index[task.group])
        )
        pieces = view.pieces
        self._edges = np.concatenate(
            [times[beside[pieces.task]] for times in (pieces.start, pieces.end)] + [[self.anchor]]
        )

    @property
    def anchor(self) -> int:
        slot = self._slots[self.held]
        return slot.end if self.grip == END else slot.start

    @property
    def changes_anything(self) -> bool:
        return self.landing(self.held) != (self.view.problem.task_by_id[self.held], self._slots[self.held]) or (
            self.group is not None
            and any(self.view.problem.task_by_id[name].group != self.group for name in self.names)
        )

    def snapped(self, minutes: float, grid: int, reach: float) -> int:
        """To a neighbour's edge within reach, else to the grid."""
        slot, wish = self._slots[self.held], self.anchor + minutes
        length = slot.end - slot.start if self.grip == MOVE else 0
        targets = np.concatenate([self._edges, self._edges - length])
        nearest = targets[np.abs(targets - wish).argmin()]
        if abs(nearest - wish) <= reach:
            return int(nearest) - self.anchor
        midnight = minutes_past_midnight(self.view.problem.settings)
        return round((wish + midnight) / grid) * grid - midnight - self.anchor

    def steer(self, minutes: int, group: str | None) -> None:
        self.minutes, self.group = minutes, group
        checked = self.names[:_MOST_CHECKED]
        unchecked = set(self.names[_MOST_CHECKED:])
        found = self.view.nearby.breaches({name: self.landing(name) for name in checked})
        self.breaches = tuple(breach for breach in found if unchecked.isdisjoint(breach.tasks))

    def landing(self, name: str) -> tuple[Task, Slot]:
        """The task and its slot after a drop. A start in an off shift goes on to when its crews are back."""
        task, slot, roster = self.view.problem.task_by_id[name], self._slots[name], self.view.roster
        if self.group is not None and task.group != self.group:
            task = replace(task, group=self.group)
        start = slot.start if self.grip == END else slot.start + self.minutes
        if not task.is_milestone and self.grip != END and (self.minutes or self.group):
            start = (roster.finish(task, slot.crews, start, 1) or start + 1) - 1
        if self.grip != MOVE and self.minutes:
            start = min(start, slot.end - 1) if self.grip == START else start
            end = slot.end + self.minutes if self.grip == END else slot.end
            worked = sum(last - first for first, last in roster.stretches(task, Slot(start, end, slot.crews)))
            task = edits.lasting(task, max(1, worked), slot.crews)
        if task.pinned_start is not None and task.pinned_start != start:
            task = replace(task, pinned_start=start)
        return task, roster.slot(task, start, slot.crews)

    def caption(self) -> str:
        (task, slot), settings = self.landing(self.held), self.view.problem.settings
        what = task.id if len(self.names) == 1 else count(len(self.names), "task")
        if self.grip == MOVE:
            text = f"{what} to {moment(settings, slot.start)}" + (f", with {self.group}" if self.group else "")
        else:
            text = f"{what} takes {span(task.minutes(slot.crews))}, until {moment(settings, slot.end)}"
        if not self.breaches:
            return f"✓ {text}"
        more = f" (And {count(len(self.breaches) - 1, 'more conflict')}.)" if len(self.breaches) > 1 else ""
        return f"✗ {text}\n{self.breaches[0]}{more}"
