"""The issued plans in a project file. Each is stored as its difference from the next, and the last as its difference
from the current scenario."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import Any

from hangar_planner.files.project_values import (
    details_in,
    details_out,
    fields_in,
    part_in,
    part_out,
    row_in,
    row_out,
    typed,
)
from hangar_planner.model.issues import EarlierIssue, History, Summary
from hangar_planner.model.plan_difference import PARTS, PlanDifference, difference, rebuilt
from hangar_planner.model.problem import RosterRow, Task
from hangar_planner.model.project import Scenario
from hangar_planner.model.schedule import Schedule

_NAMES = tuple[str, ...]
_PAIRS = tuple[tuple[str, str], ...]


def issues_out(history: History, current: Scenario) -> Iterator[dict[str, Any]]:
    """Oldest first."""
    for issue in history.earlier:
        yield _issue_out(issue)
    if (last := history.last) is not None:
        way_back = difference(current.problem, current.schedule or Schedule({}), last.problem, last.schedule)
        yield _issue_out(EarlierIssue(last.summary, way_back, {}))


def _issue_out(issue: EarlierIssue) -> dict[str, Any]:
    step = issue.difference
    entry = {
        "parts": {name: part_out(name, part) for name, part in step.parts.items()},
        "dropped": step.dropped,
        "added": [[place, row_out(task)] for place, task in step.added],
        "order": step.order,
        "edited": [[name, values] for name, values in step.edited.items()],
        "slots": step.slots.tolist(),
        "new_names": list(issue.new_names.items()),
    }
    entry = {key: value for key, value in entry.items() if value}
    if step.bays is not None:
        entry["bays"] = list(step.bays.items())
    if step.roster is not None:
        entry["roster"] = [row if isinstance(row, int) else row_out(row) for row in step.roster]
    return {"summary": row_out(issue.summary), **entry, **details_out(step.details)}


def issues_in(entries: list[dict[str, Any]], current: Scenario) -> History:
    if not entries:
        return History()
    issues = [_issue_in(entry) for entry in entries]
    ids = list(current.problem.task_by_id)
    roster_rows = len(current.problem.roster)
    for issue in reversed(issues):
        ids = _checked_ids(issue, ids)
        if (roster := issue.difference.roster) is not None:
            if not all(0 <= row < roster_rows for row in roster if isinstance(row, int)):
                raise ValueError(f"the roster of revision {issue.summary.revision} does not fit the one after it")
            roster_rows = len(roster)
    *earlier, last = issues
    problem, schedule = rebuilt(current.problem, current.schedule or Schedule({}), [last.difference])
    return History(last.summary.with_plan(problem, schedule), tuple(earlier))


def _issue_in(entry: dict[str, Any]) -> EarlierIssue:
    slots = array("q", entry.get("slots", []))
    roster = None
    if "roster" in entry:
        roster = tuple(row if type(row) is int else typed(row, RosterRow) for row in entry["roster"])
    step = PlanDifference(
        parts={name: part_in(name, part) for name, part in entry.get("parts", {}).items()},
        dropped=typed(entry.get("dropped", []), _NAMES),
        added=typed(entry.get("added", []), tuple[tuple[int, Task], ...]),
        order=typed(entry.get("order", []), _NAMES),
        edited={name: fields_in(Task, values) for name, values in entry.get("edited", [])},
        slots=slots,
        details=details_in(entry, len(slots) // 4),
        roster=roster,
        bays=dict(typed(entry["bays"], _PAIRS)) if "bays" in entry else None,
    )
    return EarlierIssue(row_in(Summary, entry["summary"]), step, dict(typed(entry.get("new_names", []), _PAIRS)))


def _checked_ids(issue: EarlierIssue, later_ids: list[str]) -> list[str]:
    """Its tasks' ids. An earlier issue is rebuilt only when it is looked at, but damage must be found on opening."""
    step = issue.difference
    ids = step.ids_after(later_ids)
    known = set(ids)
    places = step.slots[::4]
    fits = (
        len(known) == len(ids)
        and known.issuperset(step.edited)
        and (not step.order or set(later_ids).issuperset(step.order))
        and set(PARTS).issuperset(step.parts)
        and len(step.slots) % 4 == 0
        and (not places or 0 <= min(places) <= max(places) < len(ids))
    )
    if not fits:
        raise ValueError(f"revision {issue.summary.revision} does not fit the one after it")
    return ids
