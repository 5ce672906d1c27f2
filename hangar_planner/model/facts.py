"""What has really happened is true of every scenario. This brings it from one problem into another."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.model import edits
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.progress import NO_PROGRESS
from hangar_planner.model.recording import at_now

_WAITS = ("not_before", "pinned_start")


def progress_alone(before: Problem, after: Problem) -> Problem | None:
    """`before` with the progress that an edit has entered, and none of its other changes. None if it entered none."""
    after = _on_clock_of(before, after)
    tasks = [
        _with_progress(old, task)
        for task in after.tasks
        if (old := before.task_by_id.get(task.id, task)) is not task and _progress_differs(old, task)
    ]
    if not tasks:
        return None
    return _at_later_now(edits.with_tasks(before, tasks), after)


def carried(before: Problem, after: Problem, other: Problem) -> Problem:
    """Another scenario's problem, with the facts that turned `before` into `after`.

    Those are Now, progress, holds, new findings and new absences. Facts about tasks that it lacks are left out.
    """
    before = _on_clock_of(other, before)
    after = _on_clock_of(other, after)
    findings = [
        task
        for task in after.tasks
        if task.found_in in other.task_by_id and task.id not in before.task_by_id and task.id not in other.task_by_id
    ]
    other = edits.with_tasks(other, (_in_known_phase(task, other) for task in findings))
    changed = []
    for task in after.tasks:
        old = before.task_by_id.get(task.id, task)
        if old is task or task.id not in other.task_by_id:
            continue
        theirs = other.task_by_id[task.id]
        if _progress_differs(old, task):
            theirs = _with_progress(theirs, task)
        waits = {name: getattr(task, name) for name in _WAITS if getattr(task, name) != getattr(old, name)}
        links = [name for name in task.after if name not in old.after and name in other.task_by_id]
        changed.append(replace(theirs, after=tuple(dict.fromkeys((*theirs.after, *links))), **waits))
    absences = (*other.absences, *after.absences[len(before.absences) :])
    return _at_later_now(replace(edits.with_tasks(other, changed), absences=absences), after)


def _on_clock_of(model: Problem, problem: Problem) -> Problem:
    start = model.settings.start
    return problem if problem.settings.start == start else edits.counted_from(problem, start)


def _progress_differs(one: Task, other: Task) -> bool:
    return any(getattr(one, name) != getattr(other, name) for name in NO_PROGRESS)


def _with_progress(task: Task, model: Task) -> Task:
    return replace(task, **{name: getattr(model, name) for name in NO_PROGRESS})


def _in_known_phase(finding: Task, problem: Problem) -> Task:
    is_unknown = isinstance(finding.phase, str) and finding.phase not in problem.settings.phases
    return replace(finding, phase=None) if is_unknown else finding


def _at_later_now(problem: Problem, other: Problem) -> Problem:
    now = other.settings.now
    if now is None or (problem.settings.now is not None and now <= problem.settings.now):
        return problem
    return at_now(problem, now)
