"""Tells a shift of the time that is held for findings, and of the work that is ready while none has come.

Reserve is on no shift sheet. Without this, a crew would have no cards and no reason for it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from hangar_planner.model.checker.nearby import Nearby
from hangar_planner.model.pieces import between
from hangar_planner.model.problem import DAY, HOUR, Problem, Task
from hangar_planner.model.reserve_words import hours_text
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.shift_work import GroupShift
from hangar_planner.model.steps import Steps, Stretch, stretches_where
from hangar_planner.model.wording import listing

_RULES_OF_THE_AIRCRAFT = {"after", "step", "phase", "zone", "state", "bay"}
"""A card that keeps these is ready. Who takes it is left to the floor, which knows whether findings have come."""
_WORTH_TELLING = HOUR // 2
_MOST_NAMED = 8
_MOST_TRIED = 30
"""For one group and shift. Each try takes a millisecond or two."""


def held_minutes(problem: Problem, schedule: Schedule, first: int, last: int) -> Counter[str]:
    """By group, the man-minutes of reserve that the plan has between two minutes."""
    roster = Roster(problem)
    held: Counter[str] = Counter()
    for card in problem.tasks[len(problem.own_tasks) :]:
        slot = schedule.slots.get(card.id)
        if slot is not None and slot.start < last and first < slot.end:
            for piece in between(roster.pieces(card, slot), first, last):
                held[piece.group] += (piece.end - piece.start) * piece.crews
    return held


def about_reserve_today(problem: Problem, schedule: Schedule) -> str:
    """A sentence, without its full stop, on the reserve in the 24 hours from Now. Empty if there is none."""
    now = problem.settings.now or 0
    held = held_minutes(problem, schedule, now, now + DAY)
    if not held:
        return ""
    groups = listing((group for group, _ in held.most_common()), 4)
    amount = hours_text(held.total())
    return f"{amount} man-hours of the next 24 hours are held for findings that have not come, in {groups}"


class ReserveOnShift:
    """Each note is worked out when it is first asked for."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem = problem
        self._schedule = schedule
        self._roster = Roster(problem)
        self._now = problem.settings.now or 0
        self._notes: dict[GroupShift, list[str]] = {}

    def note(self, work: GroupShift) -> list[str]:
        """A sentence on the time held, and one on the cards that are ready. Either is left out if there are none."""
        if not self._problem.reserves or work.shift.end <= self._now:
            return []
        if work not in self._notes:
            self._notes[work] = list(self._sentences(work))
        return self._notes[work]

    def _sentences(self, work: GroupShift) -> Iterator[str]:
        first = max(self._now, work.shift.start)
        held = held_minutes(self._problem, self._schedule, first, work.shift.end)[work.group]
        if held >= _WORTH_TELLING:
            yield f"{hours_text(held)} man-hours are held for findings that have not come."
        if (held or self._may_have_lapsed_time(work)) and (ready := list(islice(self._ready(work), _MOST_NAMED))):
            yield f"Ready for a free crew, though planned for later: {', '.join(task.id for task in ready)}."

    def _may_have_lapsed_time(self, work: GroupShift) -> bool:
        """Reserve that lapses leaves the rest of its time empty, as no re-plan moves work only to fill it."""
        has_passed = any(aircraft.passed_reserve for aircraft in self._problem.aircraft)
        has_lapsed = any(reserve.has_lapsed for reserve in self._problem.reserves.values())
        return work.shift.start < self._now + DAY and (has_passed or has_lapsed)

    def _ready(self, work: GroupShift) -> Iterator[Task]:
        """The group's cards of later shifts that could start while a crew has no card, in the plan's order."""
        for task, start in islice(self._candidates(work), _MOST_TRIED):
            breaches = self._nearby.breaches({task.id: (task, self._roster.slot(task, start, task.crews))})
            if not any(breach.rule in _RULES_OF_THE_AIRCRAFT for breach in breaches):
                yield task

    def _candidates(self, work: GroupShift) -> Iterator[tuple[Task, int]]:
        """Each with the first minute at which its crews are free for an hour, or for all of it."""
        free: dict[int, list[Stretch]] = {}
        for task in self._unstarted[work.group]:
            if self._schedule.slots[task.id].start < work.shift.end:
                continue
            if task.crews not in free:
                free[task.crews] = self._free_times(work, task.crews)
            earliest = self._earliest(task)
            for first, last in free[task.crews]:
                start = max(first, earliest)
                if start + min(HOUR, task.minutes(task.crews)) <= last:
                    yield task, start
                    break

    def _free_times(self, work: GroupShift, crews: int) -> list[Stretch]:
        """From Now on, those in which so many of the group's crews have no card."""
        duty = self._roster.on_duty(work.group, max(self._now, work.shift.start), work.shift.end)
        blocks = list(zip(duty.times[:-1], duty.times[1:], duty.levels[:-1], strict=True))
        free = Steps.of(blocks + [(card.start, card.end, -card.crews) for card in work.cards])
        return stretches_where(free.times, free.levels >= crews)

    def _earliest(self, task: Task) -> int:
        """By its dates, its plain links and the phases. That spares the checker most of the cards that must wait."""
        problem, slots = self._problem, self._schedule.slots
        minutes = [task.not_before or 0, problem.aircraft_by_name[task.aircraft].arrival or 0]
        minutes += [slots[name].end for name in task.must_end_first if name in slots]
        if (rank := problem.order_rank(task)) is not None:
            minutes += [end for other, end in self._phase_ends[task.aircraft].items() if other < rank]
        return max(minutes)

    @cached_property
    def _unstarted(self) -> dict[str, list[Task]]:
        """By the group that is to do them and as it does them, in the plan's order. Pinned tasks cannot come sooner."""
        slots = self._schedule.slots
        planned = (task for task in self._problem.own_tasks if task.id in slots)
        found = defaultdict(list)
        for task in sorted(planned, key=lambda task: slots[task.id].start):
            if not task.is_recorded and not task.is_milestone and task.pinned_start is None:
                chosen = task.done_by(slots[task.id].group)
                found[chosen.group].append(chosen)
        return found

    @cached_property
    def _phase_ends(self) -> dict[str, dict[float, int]]:
        """By aircraft and rank."""
        ends: dict[str, dict[float, int]] = defaultdict(dict)
        for task in self._problem.tasks:
            rank, slot = self._problem.order_rank(task), self._schedule.slots.get(task.id)
            if rank is not None and slot is not None:
                ends[task.aircraft][rank] = max(slot.end, ends[task.aircraft].get(rank, slot.end))
        return ends

    @cached_property
    def _nearby(self) -> Nearby:
        return Nearby(self._problem, self._schedule, self._roster)
