"""From what a search found to a checked plan that can be applied."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from hangar_planner.analysis.fewest_hours.goal import Found, Goal
from hangar_planner.analysis.fewest_hours.worked import worked_in_plan
from hangar_planner.analysis.timed_search import Timer, nearer_to, releases_of
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.checker import check
from hangar_planner.model.extra_shifts import ExtraShift
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import Mender
from hangar_planner.solver.errors import NoPlanError


class Outcome(NamedTuple):
    """A valid plan, for the problem with these shifts added."""

    shifts: tuple[ExtraShift, ...]
    problem: Problem
    schedule: Schedule


def finished(goal: Goal, finds: Iterable[Found], timer: Timer) -> Outcome | None:
    """The first of these that really meets the goal, brought near to the current plan and rid of unused hours."""
    for found in finds:
        problem = goal.as_problem(found.taken)
        schedule = _valid(problem, found.schedule, goal.problem)
        if schedule is None or not goal.is_met(releases_of(problem, schedule)):
            continue
        if timer.left:
            old = carried_over(goal.problem, problem, goal.current)
            assert old is not None
            nearer = nearer_to(old, problem, schedule, timer)
            if goal.is_met(releases_of(problem, nearer)) and not check(problem, nearer):
                schedule = nearer
        return without_unused(goal, Found(found.taken, schedule))
    return None


def _valid(problem: Problem, schedule: Schedule, before: Problem) -> Schedule | None:
    """The replayed plan, pushed along where it breaks a rule. None if pins forbid that."""
    if not check(problem, schedule):
        return schedule
    carried = carried_over(before, problem, schedule)
    assert carried is not None
    if not check(problem, carried):
        return carried
    try:
        mended = Mender().mend(problem, carried)
    except NoPlanError:
        return None
    return None if mended is None else mended.schedule


def without_unused(goal: Goal, found: Found) -> Outcome:
    """For a valid plan. Hours in which nobody works can still be needed, to let a working lag pass or a piece end."""
    taken = found.taken
    if taken:
        worked = worked_in_plan(goal, found)
        whole_shifts = {number: taken[number] for number in worked}
        for fewer in (worked, whole_shifts):
            if fewer == taken or not check(goal.with_hours(fewer), found.schedule):
                taken = fewer
                break
    return Outcome(tuple(goal.offers.shifts(taken)), goal.with_hours(taken), found.schedule)
