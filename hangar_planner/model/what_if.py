"""The things that happen to a plan, as changes to its problem."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal

from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import DAY, WEEK, Absence, Bay, Overtime, Problem, Shift, Task
from hangar_planner.model.progress import NO_TIME_LEFT
from hangar_planner.model.roster import Roster, most_on_shift, stretches_where
from hangar_planner.model.schedule import Schedule


def late_arrival(problem: Problem, aircraft: str, minutes: int, *, due_moves: bool = False) -> Problem:
    old = problem.aircraft_by_name[aircraft]
    due = old.due + minutes if due_moves and old.due is not None else old.due
    return edits.with_aircraft(problem, aircraft, arrival=(old.arrival or 0) + minutes, due=due)


def finding(problem: Problem, found_in: str, group: str, man_hours: Decimal, description: str) -> Problem:
    """New work on the same aircraft and zone. It follows the task that found it, and holds up what followed that."""
    source = problem.task_by_id[found_in]
    name = next(edits.free_names(problem.task_by_id, f"{found_in}-F"))
    added = Task(
        id=name,
        aircraft=source.aircraft,
        group=group,
        description=description,
        man_hours=man_hours,
        after=(found_in,),
        step=source.step if group == source.group else None,
        phase=source.phase,
        zone=source.zone,
    )
    followers = [replace(task, after=(*task.after, name)) for task in problem.tasks if found_in in task.after]
    return edits.with_tasks(problem, [added, *followers])


def overrun(problem: Problem, schedule: Schedule | None, name: str, minutes: int) -> Problem:
    task = problem.task_by_id[name]
    if task.actual_end is not None:
        raise EditError(f"{name} is already done.")
    crews = schedule.slots[name].crews if schedule and name in schedule.slots else task.crews
    if task.is_recorded and (left := task.minutes_left(crews)) is not None:
        return edits.with_tasks(problem, [replace(task, **NO_TIME_LEFT | {"remaining": left + minutes})])
    return edits.with_tasks(problem, [edits.lasting(task, task.minutes(crews) + minutes, crews)])


def late_part(problem: Problem, names: Collection[str], delivery: int) -> Problem:
    """A pin before the delivery cannot hold, so it goes."""
    tasks = [problem.task_by_id[name] for name in names]
    if begun := [task.id for task in tasks if task.is_recorded]:
        raise EditError(f"{begun[0]} has already started.")
    return edits.with_tasks(
        problem,
        (
            replace(t, not_before=delivery, pinned_start=t.pinned_start if (t.pinned_start or 0) >= delivery else None)
            for t in tasks
        ),
    )


def _check_period(start: int, end: int) -> None:
    if end <= start:
        raise EditError("The end must be after the start.")


def crew_change(problem: Problem, group: str, crews: int, start: int, end: int) -> Problem:
    """Fewer crews, or more of them in the hours in which the group works anyway."""
    _check_period(start, end)
    if crews <= 0:
        return replace(problem, absences=(*problem.absences, Absence(group=group, start=start, end=end, crews=-crews)))
    duty = Roster(problem).on_duty(group, start, end)
    rows = [Overtime(group=group, start=a, end=b, crews=crews) for a, b in stretches_where(duty.times, duty.levels > 0)]
    if not rows:
        raise EditError(f"{group} is not on duty in that period. Use overtime instead.")
    return replace(problem, overtime=(*problem.overtime, *rows))


def overtime(problem: Problem, group: str | None, crews: int | None, start: int, end: int) -> Problem:
    """Crews stay on in those hours of the period in which the group would be off duty.

    Without a number all of them do, also where the shifts have more crews than the Groups table.
    """
    _check_period(start, end)
    roster, rows = Roster(problem), []
    listed = {known.name: known.crews for known in problem.groups}
    for name in [group] if group else listed:
        duty = roster.on_duty(name, start, end)
        staying = crews
        if crews is None and (most := most_on_shift(problem, name)) > listed[name]:
            staying = most
        rows += [
            Overtime(group=name, start=a, end=b, crews=staying)
            for a, b in stretches_where(duty.times, duty.levels == 0)
        ]
    if not rows:
        raise EditError("The crews are on duty all through that period already.")
    holidays = [a for a in problem.absences if a.crews is None and a.start < end and start < a.end]
    if any(a.group in (None, row.group) and a.start < row.end and row.start < a.end for a in holidays for row in rows):
        raise EditError("An absence of all crews covers part of that period. Shorten it in the Absences table first.")
    return replace(problem, overtime=(*problem.overtime, *rows))


def copied_aircraft(problem: Problem, original: str, name: str, arrival: int, due: int | None) -> Problem:
    """The same work package, not yet begun and without the original's findings.

    Parts arrive as long after the aircraft as they did for the original.
    """
    if not name or name in problem.aircraft_by_name:
        raise EditError("Give it a name that is not in use yet.")
    model = problem.aircraft_by_name[original]
    tasks = [task for task in problem.tasks if task.aircraft == original and task.found_in is None]
    ids = {task.id: f"{name} {task.id}" for task in tasks}
    if not problem.task_by_id.keys().isdisjoint(ids.values()):
        raise EditError(f'Task ids that begin with "{name}" are already in use.')
    copies = [
        edits.as_new_work(
            edits.shifted(task, ["not_before"], arrival - (model.arrival or 0)),
            id=ids[task.id],
            aircraft=name,
            after=tuple(ids[other] for other in task.after if other in ids),
        )
        for task in tasks
    ]
    added = replace(model, name=name, arrival=arrival, due=due, bay=None, row=None)
    return replace(problem, aircraft=(*problem.aircraft, added), tasks=(*problem.tasks, *copies))


def advanced(problem: Problem, schedule: Schedule | None, now: int, not_started: Collection[str] = ()) -> Problem:
    """Moves Now on, and records the plan up to there as having happened, except for the tasks named.

    Crews and Max crews stay as the planner gave them; the plan holds the crews that are at work. A task under way with
    more than its Crews gets no Remaining, as that time would be too short if it were ever planned without the plan.
    """
    if now < (problem.settings.now or 0):
        raise EditError("Now cannot go back. Use Undo, or change it in the Settings table.")
    roster, tasks = Roster(problem), []
    for task in problem.tasks:
        slot = schedule.slots.get(task.id) if schedule else None
        if slot is None or task.id in not_started:
            missed = task.pinned_start is not None and task.pinned_start < now and not task.is_recorded
            tasks += [replace(task, pinned_start=None)] if missed else []
        elif task.actual_end is None and slot.start < now:
            left = sum(end - max(start, now) for start, end in roster.stretches(task, slot) if end > now)
            if slot.end <= now:
                task = replace(task, actual_end=slot.end, **NO_TIME_LEFT)
            elif slot.crews == task.crews or task.minutes_left(slot.crews) is not None:
                task = replace(task, remaining=left)
            tasks.append(replace(task, actual_start=slot.start))
    return edits.with_settings(edits.with_tasks(problem, tasks), now=now)


def _with_own_shifts(problem: Problem, group: str) -> tuple[Shift, ...]:
    if any(shift.group == group for shift in problem.shifts):
        return problem.shifts
    return (*problem.shifts, *(replace(s, group=group, row=None) for s in problem.shifts if s.group is None))


def one_more_crew(problem: Problem, group: str) -> Problem:
    """In every shift that the group works."""
    shifts = _with_own_shifts(problem, group)
    return replace(
        problem,
        groups=tuple(replace(g, crews=g.crews + 1) if g.name == group else g for g in problem.groups),
        shifts=tuple(replace(s, crews=s.crews + 1) if s.group == group and s.crews else s for s in shifts),
    )


def longer_days(problem: Problem, minutes: int) -> Problem:
    """Every group's last shift of the day stays on for so long."""
    usual = Roster(edits.with_settings(replace(problem, absences=(), overtime=()), start=None))
    for group in problem.groups:
        times, levels = (values.tolist() for values in usual.on_duty(group.name, -DAY, 2 * WEEK))
        days = defaultdict(list)
        for k in range(1, len(times) - 1):
            if 0 <= times[k] < WEEK and levels[k] == 0 < levels[k - 1]:
                back = next((times[n] for n in range(k, len(times)) if levels[n]), 2 * WEEK)
                days[times[k] % DAY, min(minutes, back - times[k]), levels[k - 1]].append(times[k] // DAY)
        extra = [
            Shift(group=group.name, days=tuple(when), start=start, end=(start + length) % DAY, crews=crews)
            for (start, length, crews), when in days.items()
        ]
        problem = replace(problem, shifts=(*_with_own_shifts(problem, group.name), *extra)) if extra else problem
    return problem


def one_more_bay(problem: Problem) -> Problem:
    name = next(edits.free_names({bay.name for bay in problem.bays}, "Extra bay "))
    return replace(problem, bays=(*problem.bays, Bay(name=name)))
