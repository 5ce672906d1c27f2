"""Lives a plan for some days, as a hangar would: with slips, findings, a late part, sickness and a daily issue."""

import random
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from hangar_planner import Absence, Task, replan, solve
from hangar_planner.model import edits, what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.progress import earned_hours
from hangar_planner.model.project import Project
from hangar_planner.model.turns import taking_turns

FAULTS = ("Corrosion at", "Crack in", "Worn seal on", "Chafed wiring at", "Loose fasteners on")
NOTES = ("First issue", "Monday's findings", "Tuesday's findings, and a part on order")


def lived_in(problem, days):
    """The project on the last morning, with its news entered and not yet issued."""
    rng = random.Random(1)
    project = Project.of(problem, solve(problem, iterations=6_000, workers=1).schedule)
    for day in range(days):
        project = project.issued(problem.settings.start + timedelta(days=day, minutes=10), NOTES[day])
        schedule, now = project.scenario.schedule, (day + 1) * DAY
        before, problem = problem, with_progress(problem, schedule, now, rng)
        problem = with_bookings(before, problem, schedule, rng)
        problem = with_findings(problem, now, rng, part=now + 2 * DAY + 4 * HOUR if day == days - 2 else None)
        if day == days - 1:
            sick = Absence(group="Airframe", start=now, end=now + 8 * HOUR, crews=1, extra=(("Reason", "Sick"),))
            problem = replace(problem, absences=(*problem.absences, sick))
        problem, _ = taking_turns(problem, schedule)
        known = carried_over(before, problem, schedule)
        project = project.with_plan(problem, replan(problem, known, iterations=2_000, workers=1).schedule)
    return project


def with_progress(problem, schedule, now, rng):
    """All went to plan, but for the last two cards of the day, which are only partly done."""
    problem = what_if.advanced(problem, schedule, now)
    done = [task for task in problem.tasks if task.actual_end is not None and task.actual_end > now - DAY]
    done.sort(key=lambda task: task.actual_end)
    behind = [replace(task, actual_end=None, done_percent=Decimal(rng.choice((25, 50, 75)))) for task in done[-2:]]
    return edits.with_tasks(problem, behind)


def with_bookings(before, problem, schedule, rng):
    """Each card is booked with about the hours that it earned since yesterday, and mostly a few more."""
    booked = []
    for task in problem.tasks:
        crews = schedule.slots[task.id].crews
        hours = earned_hours(task, crews) - earned_hours(before.task_by_id[task.id], crews)
        if hours > 0:
            minute = task.actual_end or min(schedule.slots[task.id].end, problem.settings.now)
            booking = minute, Decimal(max(1, round(4 * hours * rng.uniform(0.9, 1.35)))) / 4
            booked.append(replace(task, bookings=(*task.bookings, booking)))
    return edits.with_tasks(problem, booked)


def with_findings(problem, now, rng, part):
    """Three, from yesterday's inspections. The first waits for the `part`, if that is a minute."""
    inspections = [
        task for task in problem.tasks if task.description.startswith("Inspect ") and (task.actual_end or 0) > now - DAY
    ]
    findings = [
        Task(
            id=f"{source.id}-F1",
            aircraft=source.aircraft,
            group=source.group,
            description=source.description.replace("Inspect", rng.choice(FAULTS)),
            man_hours=Decimal(rng.randint(3, 9)),
            phase="Repair",
            zone=source.zone,
            found_in=source.id,
            not_before=part if place == 0 else None,
        )
        for place, source in enumerate(rng.sample(inspections, min(3, len(inspections))))
    ]
    return edits.with_tasks(problem, findings)
