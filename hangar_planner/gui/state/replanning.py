"""The window's re-plan. `replan` spends any time in hand to spare a move, which a planner wants only within reason."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from hangar_planner.model.issues import Issue, issued_schedule
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import DAY, HOUR, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import Mender, Result, replan

_LONG_STAND = DAY
_WORTH_A_MOVE = HOUR
"""Of ground time. Where the aircraft would stand the one longer, each of the other is worth moving one more task."""


def replanned(problem: Problem, unmended: Schedule, issue: Issue | None, **options: Any) -> Result:
    """As `replan` with these options, unless pushing work along lets the aircraft leave far sooner for few moves."""
    result = replan(problem, unmended, issued=issued_schedule(issue, problem), **options)
    stands_longer = result.ground_time - measure(problem, unmended).ground_time
    if stands_longer < _LONG_STAND or problem.settings.change_cost:
        return result
    if (pushed := pushed_instead(problem, unmended, result.schedule)) is None:
        return result
    measures, moved = measure(problem, pushed), len(pushed.moved_from(unmended))
    saved = result.ground_time - measures.ground_time
    if measures.lateness > result.lateness or saved < max(_LONG_STAND, _WORTH_A_MOVE * (moved - result.moved)):
        return result
    return replace(
        result,
        schedule=pushed,
        lateness=measures.lateness,
        makespan=measures.makespan,
        ground_time=measures.ground_time,
        moved=moved,
        optimal=result.optimal and measures.makespan <= result.makespan,
    )


def pushed_instead(problem: Problem, unmended: Schedule, mended: Schedule) -> Schedule | None:
    """The plan with work only pushed along. None if pins forbid that, or it would move frozen work that stayed."""
    if (pushed := Mender().mend(problem, unmended)) is None:
        return None
    until = problem.settings.frozen_until
    if until is not None and any(mended.slots[name].start < until for name in pushed.schedule.moved_from(mended)):
        return None
    return pushed.schedule
