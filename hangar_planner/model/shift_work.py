"""What each group does on each shift. The Today view and the printed shift sheets both show this."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hangar_planner.model import wording
from hangar_planner.model.attendance import shifts_of
from hangar_planner.model.problem import DAY, HOUR, WEEK, Problem, Settings, Task
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.shifts import DatedShift, shift_at, shifts_between
from hangar_planner.model.steps import clipped, columns_of
from hangar_planner.model.wording import count, span


@dataclass(frozen=True, kw_only=True)
class Card:
    """One group's part in one task during one shift."""

    task: Task
    group: str
    crews: int
    start: int
    end: int
    is_taken_over: bool
    """Work on it began before this shift."""
    left: int
    """The working minutes that are handed on to later shifts."""

    @property
    def is_done(self) -> bool:
        return self.task.actual_end is not None

    def hours(self, settings: Settings) -> str:
        """'14:00-17:30', or one time for a milestone."""
        offset = wording.minutes_past_midnight(settings)
        return "-".join(wording.STYLE.clock((minute + offset) % DAY) for minute in sorted({self.start, self.end}))

    @property
    def handover(self) -> str:
        if self.is_done:
            return "Done"
        parts = []
        if self.is_taken_over:
            parts.append("take over")
        if self.left:
            parts.append(f"hand on {span(self.left)}")
        return wording.capital(", ".join(parts))


@dataclass(frozen=True)
class GroupShift:
    """A group's own shift, with its cards in the order of their start."""

    group: str
    shift: DatedShift
    cards: tuple[Card, ...]


def remarks(task: Task, group: str) -> list[str]:
    """What the group should know beside the task's description."""
    parts = []
    if task.found_in is not None:
        parts.append(f"finding from {task.found_in}")
    if task.group != group:
        parts.append(f"for {task.group}")
    elif task.also_needs:
        helpers = (name if crews == 1 else f"{name} x{crews}" for name, crews in task.also_needs)
        parts.append(f"with {', '.join(helpers)}")
    parts += [f"{system}: {state}" for system, state in task.requires]
    if not task.can_pause:
        parts.append("in one piece")
    if task.wait_after:
        parts.append(f"then wait {span(task.wait_after)}")
    return parts


class ShiftWork:
    """A plan cut into shifts. Each is worked out when it is first asked for, so that a large plan costs little."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem = problem
        self.schedule = schedule
        self.roster = Roster(problem)
        self._tasks: dict[str, list[tuple[Task, Slot]]] = defaultdict(list)
        for task in problem.tasks:
            if slot := schedule.slots.get(task.id):
                for group, _ in needs_of(task, slot.crews):
                    self._tasks[group].append((task, slot))
        self._slots = {group: columns_of([slot for _, slot in work], 3) for group, work in self._tasks.items()}
        self.groups = [group.name for group in problem.groups if group.name in self._tasks]
        """Those with any work."""
        self.first = min((int(starts.min()) for starts, _, _ in self._slots.values()), default=0)
        self.last = max((int(ends.max()) for _, ends, _ in self._slots.values()), default=0)
        self.now = self.first if problem.settings.now is None else problem.settings.now
        """The plan's Now, or else the start of its work. The computer's clock plays no part."""
        self._shifts_near: dict[tuple[str | None, int], list[DatedShift]] = {}
        self._known: dict[tuple[str, DatedShift], GroupShift] = {}

    def current_shift(self) -> DatedShift:
        return shift_at(self.problem, self.now)

    def during(self, shift: DatedShift, group: str | None = None) -> list[GroupShift]:
        """The work of one group, or of each, in one of the hangar's shifts.

        A group whose hours differ from the hangar's gets its own shift whole, since that is when it hands over.
        """
        groups = self.groups if group is None else [group]
        return [self._work(name, own) for name in groups for own in self._own_shifts(name, shift)]

    def summary(self, work: GroupShift) -> str:
        """'12 cards, 2 taken over, 3 handed on · 4 crews on duty'."""
        open_cards = [card for card in work.cards if not card.is_done]
        parts = [count(len(open_cards), "card")]
        for number, words in (
            (sum(card.is_taken_over for card in open_cards), "taken over"),
            (sum(card.left > 0 for card in open_cards), "handed on"),
            (len(work.cards) - len(open_cards), "already done"),
        ):
            if number:
                parts.append(f"{number:,} {words}")
        levels = self.roster.on_duty(work.group, work.shift.start, work.shift.end).levels[:-1]
        fewest, most = int(levels.min()), int(levels.max())
        crews = count(most, "crew") if fewest == most else f"{fewest} to {count(most, 'crew')}"
        return f"{', '.join(parts)} · {crews} on duty"

    def _near(self, group: str, minute: int) -> list[DatedShift]:
        """The group's shifts, for a week or more either way. One that is always on duty follows the hangar's."""
        rostered = group if shifts_of(self.problem.shifts, group) else None
        week = minute // WEEK
        if (rostered, week) not in self._shifts_near:
            found = shifts_between(self.problem, (week - 1) * WEEK, (week + 2) * WEEK, rostered)
            self._shifts_near[rostered, week] = found
        return self._shifts_near[rostered, week]

    def _own_shifts(self, group: str, shift: DatedShift) -> Iterator[DatedShift]:
        """Those that share more than a handover's time with the hangar's shift."""
        for own in self._near(group, shift.start):
            shared = min(own.end, shift.end) - max(own.start, shift.start)
            if shared > HOUR or 2 * shared >= own.end - own.start:
                yield own

    def _work(self, group: str, shift: DatedShift) -> GroupShift:
        if (group, shift) not in self._known:
            cards = sorted(self._cards(group, shift), key=lambda card: (card.start, not card.is_taken_over, card.end))
            self._known[group, shift] = GroupShift(group, shift, tuple(cards))
        return self._known[group, shift]

    def _cards(self, group: str, shift: DatedShift) -> Iterator[Card]:
        if group not in self._slots:
            return
        # A milestone needs nobody, so it may fall between two shifts. The later one is told of it.
        earlier = [other.end for other in self._near(group, shift.start) if other.end <= shift.start]
        since = max(earlier, default=shift.start)
        starts, ends, _ = self._slots[group]
        for place in np.flatnonzero((starts < shift.end) & (ends >= since)).tolist():
            task, slot = self._tasks[group][place]
            if slot.start == slot.end:
                stretches = inside = [(slot.start, slot.end)]
            else:
                stretches = self.roster.stretches(task, slot)
                inside = clipped(stretches, shift.start, shift.end)
            if inside:
                yield Card(
                    task=task,
                    group=group,
                    crews=dict(needs_of(task, slot.crews))[group],
                    start=inside[0][0],
                    end=inside[-1][1],
                    is_taken_over=slot.start < min(shift.start, slot.end),
                    left=sum(end - start for start, end in clipped(stretches, shift.end, slot.end)),
                )
