"""The things that happen to a plan, as changes to its problem."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from hangar_planner.model import edits, people_what_if
from hangar_planner.model.deadlines import FINISH_BY
from hangar_planner.model.edits import EditError
from hangar_planner.model.findings import FindingCard, with_finding
from hangar_planner.model.pieces import between
from hangar_planner.model.problem import Absence, Bay, Overtime, Problem
from hangar_planner.model.progress import NO_TIME_LEFT, Status, man_hours_of, work_in
from hangar_planner.model.recording import Entry, Recorder
from hangar_planner.model.roster import Roster, most_on_shift
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.steps import Stretch, stretches_where, united


def late_arrival(problem: Problem, aircraft: str, minutes: int, *, due_moves: bool = False) -> Problem:
    old = problem.aircraft_by_name[aircraft]
    due = old.due + minutes if due_moves and old.due is not None else old.due
    return edits.with_aircraft(problem, aircraft, arrival=(old.arrival or 0) + minutes, due=due)


def finding(problem: Problem, found_in: str, group: str, man_hours: Decimal, description: str) -> Problem:
    """The worst case of a finding: in the phase of the task that found it, so that the next phase waits for it."""
    phase = problem.task_by_id[found_in].phase
    card = FindingCard(found_in=found_in, group=group, man_hours=man_hours, description=description, phase=phase)
    return with_finding(problem, None, card)


def overrun(problem: Problem, schedule: Schedule | None, name: str, minutes: int) -> Problem:
    task = problem.task_by_id[name]
    if task.actual_end is not None:
        raise EditError(f"{name} is already done.")
    slot = schedule.slots.get(name) if schedule else None
    crews = slot.crews if slot else task.crews
    chosen = task.done_by(slot.group if slot else None)
    if task.is_recorded and slot and slot.pieces and problem.may_split(task):
        work = work_in(chosen, between(slot.pieces, problem.settings.now or slot.start, slot.end))
        rest: dict[str, Any] = {"remaining": work + minutes}
        if chosen.duration is None:  # its crews may yet change
            rest = {"remaining_man_hours": man_hours_of(work + minutes * crews, 1)}
        return edits.with_tasks(problem, [replace(task, **NO_TIME_LEFT | rest)])
    left = chosen.minutes_left(crews) if task.is_recorded else None
    if left is None and task.actual_start is not None and problem.settings.now is not None:
        worked = Roster(problem).staffable(chosen, Slot(task.actual_start, problem.settings.now, crews))
        if sum(end - start for start, end in worked) > chosen.minutes(crews):
            left = 0  # it has overrun already, and a longer time would only cover that
    if left is not None:
        return edits.with_tasks(problem, [replace(task, **NO_TIME_LEFT | {"remaining": left + minutes})])
    or_groups = tuple((group, own and own + minutes) for group, own in task.or_groups)
    longer = edits.lasting(task, task.minutes(crews) + minutes, crews)
    return edits.with_tasks(problem, [replace(longer, or_groups=or_groups)])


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


def crew_change(problem: Problem, group: str, crews: int, start: int, end: int) -> Problem:
    """Fewer crews, or more of them in the hours in which the group works anyway.

    A group of people loses any of its people, and gains new ones without licences.
    """
    if end <= start:
        raise EditError("The end must be after the start.")
    return crew_change_in(problem, group, crews, [(start, end)])


def crew_change_in(problem: Problem, group: str, crews: int, periods: Iterable[Stretch]) -> Problem:
    """As `crew_change`, for each of these periods. Those that join up make one row."""
    if crews <= 0:
        absences = (Absence(group=group, start=start, end=end, crews=-crews) for start, end in united(periods))
        return replace(problem, absences=(*problem.absences, *absences))
    roster, manned = Roster(problem), []
    for start, end in united(periods):
        duty = roster.on_duty(group, start, end)
        if not duty.levels.any():
            raise EditError(f"{group} is not on duty in that period. Use overtime instead.")
        manned += stretches_where(duty.times, duty.levels > 0)
    if group in problem.members:
        return people_what_if.with_helpers(problem, group, crews, manned)
    rows = (Overtime(group=group, start=start, end=end, crews=crews) for start, end in manned)
    return replace(problem, overtime=(*problem.overtime, *rows))


def overtime(problem: Problem, group: str | None, crews: int | None, start: int, end: int) -> Problem:
    """Crews stay on in those hours of the period in which the group would be off duty.

    Without a number all of them do, also where the shifts have more crews than the Groups table. Of a group of
    people, those of its last shift stay on.
    """
    start, end = people_what_if.from_now(problem, start, end)
    roster, rows = Roster(problem), []
    listed = {known.name: known.crews for known in problem.groups}
    for name in [group] if group else listed:
        duty = roster.on_duty(name, start, end)
        off_duty = stretches_where(duty.times, duty.levels == 0)
        if name in problem.members:
            for first, last in off_duty:
                names = people_what_if.staying_on(problem, name, (first, last), crews)
                rows += [Overtime(group=name, person=person, start=first, end=last) for person in names]
            continue
        staying = crews
        if crews is None and (most := most_on_shift(problem, name)) > listed[name]:
            staying = most
        rows += [Overtime(group=name, start=first, end=last, crews=staying) for first, last in off_duty]
    if not rows:
        hint = ' To bring in somebody who is off, use "A person works overtime".' if problem.people else ""
        raise EditError(f"The crews are on duty all through that period already.{hint}")
    holidays = [a for a in problem.absences if a.crews is None and a.person is None]
    if any(a.group in (None, row.group) and a.start < row.end and row.start < a.end for a in holidays for row in rows):
        raise EditError("An absence of all crews covers part of that period. Shorten it in the Absences table first.")
    # A person stays on for all of their groups, and once.
    rows = [replace(row, group=None) if row.person else row for row in rows]
    return replace(problem, overtime=(*problem.overtime, *dict.fromkeys(rows)))


def copied_aircraft(problem: Problem, original: str, name: str, arrival: int, due: int | None) -> Problem:
    """The same work package, not yet begun and without the original's findings.

    Parts arrive as long after the aircraft as for the original. Once work on that has begun they may be its own delays,
    and are left out. So are deadlines of single tasks.
    """
    if not name or name in problem.aircraft_by_name:
        raise EditError("Give it a name that is not in use yet.")
    if due is not None and due <= arrival:
        raise EditError("Due: it must be after the arrival.")
    model = problem.aircraft_by_name[original]
    tasks = [task for task in problem.own_tasks if task.aircraft == original and task.found_in is None]
    ids = {task.id: f"{name} {task.id}" for task in tasks}
    if not problem.task_by_id.keys().isdisjoint(ids.values()):
        raise EditError(f'Task ids that begin with "{name}" are already in use.')
    if any(task.is_recorded for task in tasks):
        tasks = [replace(task, not_before=None) for task in tasks]
    copies = [
        edits.as_new_work(
            edits.shifted(task, ["not_before"], arrival - (model.arrival or 0)),
            extra=tuple((title, value) for title, value in task.extra if title != FINISH_BY),
            id=ids[task.id],
            aircraft=name,
            after=tuple(ids[other] for other in task.after if other in ids),
            links=tuple(replace(link, earlier=ids[link.earlier]) for link in task.links if link.earlier in ids),
            independent_of=tuple(ids[other] for other in task.independent_of if other in ids),
        )
        for task in tasks
    ]
    added = replace(
        model, name=name, arrival=arrival, due=due, bay=None, no_more_findings=False, passed_reserve=(), row=None
    )
    return replace(problem, aircraft=(*problem.aircraft, added), tasks=(*problem.tasks, *copies))


def advanced(problem: Problem, schedule: Schedule | None, now: int, not_started: Collection[str] = ()) -> Problem:
    """Moves Now on, with all work going as planned except for the tasks named."""
    entries = dict.fromkeys(not_started, Entry(status=Status.NOT_STARTED))
    return Recorder(problem, schedule or Schedule({}), now).recorded(entries)


def one_more_bay(problem: Problem) -> Problem:
    name = next(edits.free_names({bay.name for bay in problem.bays}, "Extra bay "))
    return replace(problem, bays=(*problem.bays, Bay(name=name)))
