"""Says in hours and dates what a what-if changes, before any work is moved."""

from __future__ import annotations

import numpy as np

from hangar_planner.model.pieces import between, people_of
from hangar_planner.model.problem import HOUR, Absence, Overtime, Problem
from hangar_planner.model.progress import planned_hours
from hangar_planner.model.roster import Roster, fixed_team
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.steps import Steps
from hangar_planner.model.wording import count, end_moment, hours, listing, moment, period, rough_span, span


def of_late_arrival(before: Problem, after: Problem, name: str) -> str:
    old, new, settings = before.aircraft_by_name[name], after.aircraft_by_name[name], before.settings
    text = f"{name} arrives {moment(settings, new.arrival or 0)} instead of {moment(settings, old.arrival or 0)}."
    if new.due is None:
        return text
    verb = "is still" if new.due == old.due else "is then"
    room = f"which leaves {rough_span(new.due - (new.arrival or 0))}"
    if new.due <= (new.arrival or 0):
        room = "before it arrives"
    return f"{text} It {verb} due {end_moment(settings, new.due)}, {room}."


def of_overrun(after: Problem, schedule: Schedule | None, name: str, minutes: int) -> str:
    task = after.task_by_id[name]
    slot = schedule.slots.get(name) if schedule else None
    crews = slot.crews if slot else task.crews
    text = (
        f"{name} works {span(minutes)} longer with {count(crews, 'crew')}: {hours(minutes * crews / HOUR)} more work."
    )
    if slot is None:
        return text
    roster, team = Roster(after), fixed_team(task, slot)
    if after.may_split(task) and slot.pieces:
        end = roster.finish(task.done_by(slot.group), crews, slot.end, minutes, team) or slot.end
    else:
        end = roster.slot(task, slot.start, crews, slot.group, team).end
    ends = f"{moment(after.settings, end)} instead of {moment(after.settings, slot.end)}"
    text = f"{text} From the same start it ends {ends}."
    if task.is_recorded or task.pinned_start is not None:
        return text
    return f"{text} It has not started, so the re-plan may start it earlier or later."


def of_late_part(before: Problem, schedule: Schedule | None, name: str, delivery: int) -> str:
    settings = before.settings
    text = f"{name} can start no earlier than {moment(settings, delivery)}."
    if schedule is None or name not in schedule.slots:
        return text
    start = schedule.slots[name].start
    if delivery <= start:
        return f"{text} It is planned for {moment(settings, start)}, so nothing has to move."
    return f"{text} That is {span(delivery - start)} after its planned start, {moment(settings, start)}."


def of_other_duty(before: Problem, after: Problem) -> str:
    """For absences and overtime that were added: the hours on duty that each group gains or loses."""
    rows: list[Absence | Overtime] = [*after.absences[len(before.absences) :], *after.overtime[len(before.overtime) :]]
    first, last = min(row.start for row in rows), max(row.end for row in rows)
    old, new = Roster(before), Roster(after)
    changes = {}
    people = [after.person_by_name[name] for name in dict.fromkeys(row.person for row in rows) if name]
    for group in dict.fromkeys(row.group for row in rows if row.group):
        changes[group] = (new.on_duty(group, first, last).area() - old.on_duty(group, first, last).area()) / HOUR
    for person in people:
        changes[person.name] = (
            _minutes_on_duty(after, person.name, first, last) - _minutes_on_duty(before, person.name, first, last)
        ) / HOUR
    total = sum(changes.values())
    when = period(before.settings, first, last)
    if not total:
        return f"No hours are lost, as nobody is on duty then ({when})."
    text = f"{hours(abs(total))} of work {'gained' if total > 0 else 'lost'}, {when}."
    if len(changes) > 1:
        return f"{text} {listing((f'{group} {hours(abs(change))}' for group, change in changes.items()), 4)}."
    (group,) = changes
    if total > 0:
        return f"{group} is on duty {hours(total)} more, {when}." if people else text
    left = _fewest_left(old.on_duty(group, first, last), new.on_duty(group, first, last))
    text = f"{text} At its thinnest, {group} has {count(left, 'crew') if left else 'nobody'} left."
    if group in after.members:
        text += ' The re-plan chooses whom to do without. To name somebody, use "A person is off sick".'
    return text


def _fewest_left(before: Steps, after: Steps) -> int:
    """The fewest on duty at any time at which somebody is lost. A break, in which nobody works anyway, is none."""
    times = np.union1d(before.times, after.times)
    left = after.at(times)
    return int(left[left < before.at(times)].min())


def _minutes_on_duty(problem: Problem, name: str, first: int, last: int) -> int:
    if name not in problem.person_by_name:
        return 0
    duty = Roster(problem).attendance.on_duty(problem.person_by_name[name], first, last)
    return sum(end - start for start, end in duty)


def of_person_away(before: Problem, schedule: Schedule | None, absence: Absence) -> str:
    """The hours that are lost, the tasks that need somebody else, and those that cannot have anybody else."""
    name, start, end = absence.person or "", absence.start, absence.end
    when = period(before.settings, start, end)
    lost = _minutes_on_duty(before, name, start, end)
    if not lost:
        return f"No hours are lost, as {name} is not on duty then ({when})."
    text = f"{hours(lost / HOUR)} of work lost, {when}."
    slots = schedule.slots if schedule else {}
    placed = sorted((slots[task.id].start, task.id) for task in before.tasks if task.id in slots)
    tasks = [
        before.task_by_id[task]
        for _, task in placed
        if name in people_of(between(slots[task].pieces, start, end)) and before.task_by_id[task].actual_end is None
    ]
    if not tasks:
        return f"{text} {name} has no task then." if schedule else text
    text += f" {name} is on {count(len(tasks), 'task')} then: {listing((task.id for task in tasks), 5)}."
    if bound := [t.id for t in tasks if name in t.pinned_people or (t.is_recorded and not t.can_hand_over)]:
        text += f" Nobody else may take over {listing(bound, 4)}, which must wait for {name}."
    return text


def of_new_aircraft(after: Problem, name: str) -> str:
    aircraft = after.aircraft_by_name[name]
    tasks = [task for task in after.tasks if task.aircraft == name]
    text = f"{count(len(tasks), 'task')} of {hours(sum(map(planned_hours, tasks)))} more"
    if aircraft.due is None:
        return f"{text}, from {moment(after.settings, aircraft.arrival or 0)}."
    visit = period(after.settings, aircraft.arrival or 0, aircraft.due)
    return f"{text}, with {rough_span(aircraft.due - (aircraft.arrival or 0))} to do them in: {visit}."
