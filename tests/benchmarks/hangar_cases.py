"""The kinds of hangar that the benchmarks plan. None of them depends on what the solver does."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from hangar_planner import Schedule, Shift, check, read_workbook
from hangar_planner.model.parking import bays_for
from hangar_planner.model.problem import DAY, HOUR, WEEK
from hangar_planner.model.roster import Roster, needs_of
from tests import synthetic

ONE_CALENDAR = "one-calendar"
"""How the names begin of the hangars that CP-SAT can model."""

_SAMPLE = Path(__file__).parents[2] / "sample_data" / "hangar-fortnight.xlsx"
_SEED = 101


def catalogue(folder):
    """Each name, with a function that makes the problem. `folder` holds cases/, or is None."""
    cases = {
        "fortnight": lambda: read_workbook(_SAMPLE).problem,
        "long-check": long_check,
        "half-under-way": lambda: half_under_way(fresh(4, 300)),
        "fresh-4x300": partial(fresh, 4, 300),
        "fresh-6x200": partial(fresh, 6, 200),
        f"{ONE_CALENDAR}-3x100": lambda: with_one_calendar(fresh(3, 100)),
        f"{ONE_CALENDAR}-4x300": lambda: with_one_calendar(fresh(4, 300)),
    }
    if folder is not None:
        cases[f"{ONE_CALENDAR}-5x400"] = lambda: with_one_calendar(workbook(folder, "hangar-5x400"))
        for name in ("hangar-5x400", "heavy-4x80", "hangar-50x400"):
            cases[name] = partial(workbook, folder, name)
    return cases


def workbook(folder, name):
    return read_workbook(Path(folder, "cases", f"{name}.xlsx")).problem


def fresh(aircraft, cards):
    return synthetic.hangar(aircraft, cards, _SEED)


def long_check():
    """One aircraft alone, with more work than the crews can do by its due date."""
    problem = fresh(1, 1500)
    (aircraft,) = problem.aircraft
    return replace(problem, aircraft=[replace(aircraft, due=aircraft.arrival + 21 * DAY)])


def with_one_calendar(problem):
    """All crews of every group work the same hours, and nobody is away. Every other rule stays."""
    shifts = [Shift(start=6 * HOUR, end=14 * HOUR), Shift(days=synthetic.WEEKDAYS, start=14 * HOUR, end=22 * HOUR)]
    return replace(problem, shifts=shifts, absences=(), overtime=())


def half_under_way(problem):
    """The problem at the moment when half of its tasks have started, had the crews followed `first_come_plan`."""
    plan = first_come_plan(problem)
    roster = Roster(problem)
    now = sorted(slot.start for slot in plan.slots.values())[len(plan.slots) // 2]

    def with_progress(task):
        slot = plan.slots[task.id]
        if slot.start >= now:
            return task
        begun = replace(task, actual_start=slot.start, crews=slot.crews, max_crews=None)
        if slot.end <= now:
            return replace(begun, actual_end=slot.end)
        left = sum(end - max(start, now) for start, end in roster.stretches(task, slot) if end > now)
        return replace(begun, remaining=left)

    tasks = [with_progress(task) for task in problem.tasks]
    docked = {task.aircraft for task in tasks if task.is_recorded}
    aircraft = [replace(one, bay=plan.bays[one.name]) if one.name in docked else one for one in problem.aircraft]
    return replace(problem, tasks=tasks, aircraft=aircraft, settings=replace(problem.settings, now=now))


def first_come_plan(problem):
    """A valid plan for a synthetic hangar, with no search: aircraft as they arrive, each task where it first fits."""
    room = _Room(problem)
    bay_free = {bay.name: 0 for bay in problem.bays}
    slots, bays, cleared = {}, {}, {}
    for aircraft in sorted(problem.aircraft, key=lambda one: one.arrival):
        bay = bays[aircraft.name] = min(bays_for(problem, aircraft), key=bay_free.get)
        tasks = [task for task in problem.tasks if task.aircraft == aircraft.name]
        gate = max(aircraft.arrival, bay_free[bay])
        for phase in sorted({task.phase for task in tasks}):
            in_phase = [task for task in tasks if task.phase == phase]
            for task in in_phase:
                ready = max(gate, task.not_before or 0, *(cleared[other] for other in task.after))
                slots[task.id] = room.book(task, ready)
                cleared[task.id] = slots[task.id].end + task.wait_after
            gate = max(cleared[task.id] for task in in_phase)
        bay_free[bay] = max(slots[task.id].end for task in tasks)
    plan = Schedule(slots, bays)
    assert not check(problem, plan), check(problem, plan)[0]
    return plan


class _Room:
    """Minute by minute, what is still free of each group and zone, and which states an aircraft is held in."""

    _MINUTES = 26 * WEEK
    _STEP = 15
    """Minutes between the starts that are tried."""

    def __init__(self, problem):
        self._roster = Roster(problem)
        minutes = np.arange(self._MINUTES)
        self._crews = {g.name: self._roster.on_duty(g.name, 0, self._MINUTES).at(minutes) for g in problem.groups}
        self._zones = {
            (aircraft.name, zone.name): np.full(self._MINUTES, zone.crews)
            for aircraft in problem.aircraft
            for zone in problem.zones
        }
        self._states = defaultdict(lambda: np.full(self._MINUTES, "", dtype=object))

    def book(self, task, ready):
        crews = min(2, task.crew_choices[-1])  # every synthetic group and zone has room for two
        tries = (self._roster.slot(task, start, crews) for start in range(ready, self._MINUTES, self._STEP))
        slot = next(slot for slot in tries if self._fits(task, slot))
        for group, amount in needs_of(task, crews):
            for start, end in self._roster.stretches(task, slot):
                self._crews[group][start:end] -= amount
        self._zones[task.aircraft, task.zone][slot.start : slot.end] -= crews
        for system, value in task.requires:
            self._states[task.aircraft, system][slot.start : slot.end] = value
        return slot

    def _fits(self, task, slot):
        stretches = self._roster.stretches(task, slot)
        whole = slice(slot.start, slot.end)
        if stretches[0][0] != slot.start or (len(stretches) > 1 and not task.can_pause):
            return False
        if self._zones[task.aircraft, task.zone][whole].min() < slot.crews:
            return False
        if any(set(self._states[task.aircraft, system][whole]) - {"", value} for system, value in task.requires):
            return False
        return all(
            self._crews[group][start:end].min() >= amount
            for group, amount in needs_of(task, slot.crews)
            for start, end in stretches
        )
