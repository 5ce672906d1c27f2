"""All that the floor must be told, between an issued plan and a later one."""

from __future__ import annotations

from collections.abc import Iterator

from hangar_planner.analysis.issue_changes.change import Change, Plans
from hangar_planner.analysis.issue_changes.hangar import hangar_changes
from hangar_planner.analysis.issue_changes.tasks import task_changes
from hangar_planner.model.issues import Issue
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule


def changes_since(issue: Issue, problem: Problem, schedule: Schedule | None) -> Iterator[Change]:
    """Every edit, in no particular order. Moving Now, booked hours and progress that went to plan are none.

    They are worked out one at a time, so it is cheap to ask whether there is any.
    """
    if issue.problem is problem and issue.schedule is schedule:
        return
    plans = Plans(issue, problem, schedule or Schedule({}))
    yield from task_changes(plans)
    yield from hangar_changes(plans)
