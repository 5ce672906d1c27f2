"""Rules about what may happen at the same time. An excess made of recorded work alone is history."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hangar_planner.model.checker.evidence import Evidence, Placed, Violation
from hangar_planner.model.pieces import own_crews, parts_of
from hangar_planner.model.problem import ANY, Task
from hangar_planner.model.roster import needs_in
from hangar_planner.model.steps import Steps, columns_of, stretches_where
from hangar_planner.model.wording import count, listing, task_name


class _Excess(NamedTuple):
    minute: int
    used: int
    allowed: int
    tasks: tuple[str, ...]


def _excesses(uses: list[tuple[int, int, int, Task]], limit: Steps | int) -> Iterator[_Excess]:
    """Where (start, end, amount, task) uses add up to more than the limit."""
    if not uses:
        return
    starts, ends, amounts, planned = columns_of([(s, e, n, t.actual_start is None) for s, e, n, t in uses], 4)
    used = Steps.adding(starts, ends, amounts)
    times = np.union1d(used.times, limit.times) if isinstance(limit, Steps) else used.times
    allowed = limit.at(times) if isinstance(limit, Steps) else np.full(len(times), limit)
    level = used.at(times)
    over = level > allowed
    if over.any():
        over &= Steps.adding(starts, ends, planned).at(times) > 0
        for first, last in stretches_where(times, over):
            k = np.searchsorted(times, first)
            involved = dict.fromkeys(uses[i][3].id for i in np.flatnonzero((starts < last) & (ends > first)))
            yield _Excess(first, int(level[k]), int(allowed[k]), tuple(involved))


def crews(plan: Evidence) -> Iterator[Violation]:
    uses = defaultdict(list)
    for task, slot in plan.placed:
        for piece in slot.pieces:
            uses[piece.group].append((piece.start, piece.end, piece.crews, task))
        for group, amount in needs_in(task, slot) if not slot.pieces else ():
            for start, end in plan.stretches[task.id]:
                uses[group].append((start, end, amount, task))
    known = {group.name for group in plan.problem.groups}
    for group, work in uses.items():
        if group not in known:  # the rules of the task's own pieces say so
            continue
        on_duty = plan.roster.on_duty(group, min(use[0] for use in work), max(use[1] for use in work))
        for excess in _excesses(work, on_duty):
            message = (
                f"{group} needs {count(excess.used, 'crew')} at {plan.when(excess.minute)} "
                f"but has {excess.allowed} on duty. The tasks are {plan.names(excess.tasks)}."
            )
            yield Violation("crews", message, excess.tasks, excess.minute)


def tasks_at_once(plan: Evidence) -> Iterator[Violation]:
    for name in plan.by_aircraft:
        limit = plan.problem.tasks_at_once(plan.problem.aircraft_by_name[name])
        if limit == ANY:
            continue
        for excess in _excesses([(slot.start, slot.end, 1, task) for task, slot in plan.occupying(name)], limit):
            message = (
                f"{name} has {excess.used} tasks at once at {plan.when(excess.minute)} "
                f"but may have {limit}: {plan.names(excess.tasks)}."
            )
            yield Violation("tasks at once", message, excess.tasks, excess.minute)


def zones(plan: Evidence) -> Iterator[Violation]:
    limits: dict[str | None, int] = {zone.name: zone.crews for zone in plan.problem.zones if zone.crews is not None}
    for name in plan.by_aircraft if limits else ():
        uses: dict[str | None, list[tuple[int, int, int, Task]]] = defaultdict(list)
        for task, slot in plan.occupying(name):
            if task.zone in limits and plan.problem.may_split(task):
                chosen = task.done_by(slot.group)
                parts = parts_of(plan.roster.pieces(task, slot))
                uses[task.zone] += [(part.start, part.end, own_crews(chosen, part), task) for part in parts]
            elif task.zone in limits:
                uses[task.zone].append((slot.start, slot.end, slot.crews, task))
        for zone, work in uses.items():
            for excess in _excesses(work, limits[zone]):
                message = (
                    f"Zone {zone} of {name} has {count(excess.used, 'crew')} at {plan.when(excess.minute)} "
                    f"but has room for {excess.allowed}: {plan.names(excess.tasks)}."
                )
                yield Violation("zone", message, excess.tasks, excess.minute)


def states(plan: Evidence) -> Iterator[Violation]:
    for name in plan.by_aircraft:
        running: dict[str, list[tuple[str, Placed]]] = defaultdict(list)
        for task, slot in sorted((p for p in plan.occupying(name) if p[0].requires), key=lambda p: p[1].start):
            for system, value in task.requires:
                running[system] = [entry for entry in running[system] if entry[1][1].end > slot.start]
                for other_value, (other, _) in running[system]:
                    if other_value != value and not (task.is_recorded and other.is_recorded):
                        message = (
                            f"{task_name(task)} needs {system} {value} on {name} at {plan.when(slot.start)}, "
                            f"while {task_name(other)} needs it {other_value}."
                        )
                        yield Violation("state", message, (task.id, other.id), slot.start)
                running[system].append((value, (task, slot)))


def bays(plan: Evidence) -> Iterator[Violation]:
    known = {bay.name: bay for bay in plan.problem.bays}
    stays = defaultdict(list)
    for name, placed in plan.by_aircraft.items() if known else ():
        aircraft, bay = plan.problem.aircraft_by_name[name], plan.schedule.bays.get(name)
        first, last = min(placed, key=lambda p: p[1].start), max(placed, key=lambda p: p[1].end)
        begun = any(task.is_recorded for task, _ in placed)
        if bay is None or bay not in known:
            fault = f"{name} has no bay." if bay is None else f"{name} stands in {bay}, which is not a bay."
        elif aircraft.bay not in (None, bay):
            fault = f"{name} stands in {bay}, but is fixed to {aircraft.bay}."
        elif not known[bay].takes(aircraft) and not (begun and aircraft.bay == bay):
            fault = f"{name} stands in {bay}, which fits only {listing(known[bay].fits)}."
        else:
            stays[bay].append((first[1].start, last[1].end, name, first[0].id, last[0].id, begun))
            continue
        yield Violation("bay", fault, (first[0].id,), first[1].start)
    for bay, visits in stays.items():
        visits.sort()
        for k, (start, end, name, first_id, _, begun) in enumerate(visits):
            for _, other_end, other, _, last_id, other_begun in visits[:k]:
                if start < min(end, other_end) and not (begun and other_begun):
                    message = (
                        f"{name} enters bay {bay} at {plan.when(start)}, "
                        f"but {other} stands there until {plan.when(other_end)}."
                    )
                    yield Violation("bay", message, (first_id, last_id), start)
