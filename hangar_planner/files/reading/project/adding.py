"""Adds rows of Project's to a plan that is open. They go by its shifts and crews, and may follow its tasks."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.files import limits
from hangar_planner.files.errors import FileError
from hangar_planner.files.reading.project.linking import fixed_link
from hangar_planner.files.reading.project.outline import Outline
from hangar_planner.files.reading.project.remarks import Remarks
from hangar_planner.model import edits, merging
from hangar_planner.model.holidays import with_holidays_for_additions
from hangar_planner.model.links import with_links
from hangar_planner.model.problem import Problem
from hangar_planner.model.stand_ins import stand_in_groups


def added_to(open_plan: Problem, rows: Problem, outline: Outline, remarks: Remarks) -> Problem:
    """The open plan with the rows' tasks behind its own. `outline` is that of the rows. Raises FileError."""
    try:
        merged = _merged(open_plan, edits.counted_from(rows, open_plan.settings.start))
    except edits.EditError as error:
        raise FileError(str(error)) from None
    # Ids that clash have been changed, but the order is the same.
    added = dict(zip(rows.task_by_id, merged.own_tasks[len(open_plan.own_tasks) :], strict=True))
    for row in outline.rows.values():
        for written in row.links_from_open_plan:
            earlier = open_plan.task_by_id[written.earlier]
            link = fixed_link(written, earlier.id, earlier.minutes(earlier.crews))
            remarks.add("Tasks of the open plan that the rows follow", earlier.id, "The links are kept.")
            for task in outline.work_of(row):
                added[task.id] = with_links(added[task.id], (*added[task.id].written_links, link))
    merged = _with_larger_stand_ins(edits.with_tasks(merged, added.values()), open_plan, rows)
    return with_holidays_for_additions(open_plan, merged)


def _merged(open_plan: Problem, rows: Problem) -> Problem:
    """Unlike a work package, the rows may be more work for an aircraft that has some, which keeps its own dates."""
    shared = open_plan.aircraft_by_name.keys() & rows.aircraft_by_name.keys()
    aside = {name: f"\0{name}" for name in shared}
    merged = merging.with_package(edits.renamed(open_plan, "aircraft", aside), rows)
    back = {other: name for name, other in aside.items()}
    return replace(
        merged,
        tasks=tuple(replace(task, aircraft=back.get(task.aircraft, task.aircraft)) for task in merged.own_tasks),
        aircraft=tuple(replace(a, name=back.get(a.name, a.name)) for a in merged.aircraft if a.name not in shared),
    )


def _with_larger_stand_ins(merged: Problem, open_plan: Problem, rows: Problem) -> Problem:
    """A group that stands in for no resource in both has the crews of both, so that it still limits nothing."""
    shared = stand_in_groups(open_plan)
    more = {group.name: group.crews for group in rows.groups if group.name in shared}
    groups = (replace(one, crews=min(one.crews + more.get(one.name, 0), limits.CREWS)) for one in merged.groups)
    return replace(merged, groups=tuple(groups))
