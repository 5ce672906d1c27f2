"""What has really happened is true of every scenario. This brings it from one problem into another."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.model import edits
from hangar_planner.model.pieces import later_by
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.progress import NO_PROGRESS
from hangar_planner.model.project import Scenario
from hangar_planner.model.recording import at_now
from hangar_planner.model.schedule import Schedule

_WAITS = ("not_before", "pinned_start")
_LINKS = ("after", "independent_of")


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

    Those are Now, progress, holds, who did recorded work, new findings, passed reserve and new absences. Facts about
    tasks or people that it lacks are left out.
    """
    before = _on_clock_of(other, before)
    after = _on_clock_of(other, after)
    findings = [
        task
        for task in after.tasks
        if task.found_in in other.task_by_id and task.id not in before.task_by_id and task.id not in other.task_by_id
    ]
    known = {*other.task_by_id, *(task.id for task in findings)}
    findings = [replace(task, independent_of=tuple(n for n in task.independent_of if n in known)) for task in findings]
    other = edits.with_tasks(other, (_in_known_phase(task, other) for task in findings))
    changed = []
    for task in after.tasks:
        old = before.task_by_id.get(task.id, task)
        if old is task or task.id not in other.task_by_id:
            continue
        theirs = other.task_by_id[task.id]
        if _progress_differs(old, task):
            theirs = _with_progress(theirs, task)
            if theirs.is_recorded:
                people = tuple(name for name in theirs.pinned_people if name in other.person_by_name)
                theirs = replace(theirs, pinned_people=people)
        waits = {name: getattr(task, name) for name in _WAITS if getattr(task, name) != getattr(old, name)}
        links = {}
        for field in _LINKS:
            new = (
                name for name in getattr(task, field) if name not in getattr(old, field) and name in other.task_by_id
            )
            links[field] = tuple(dict.fromkeys((*getattr(theirs, field), *new)))
        gained = (link for link in task.links if link not in old.links and link.earlier in other.task_by_id)
        changed.append(replace(theirs, links=(*theirs.links, *gained), **waits | links))
    for aircraft in after.aircraft:
        if aircraft.passed_reserve != before.aircraft_by_name.get(aircraft.name, aircraft).passed_reserve:
            other = edits.with_aircraft(other, aircraft.name, passed_reserve=aircraft.passed_reserve)
    away = (row for row in after.absences[len(before.absences) :] if row.person in (None, *other.person_by_name))
    return _at_later_now(replace(edits.with_tasks(other, changed), absences=(*other.absences, *away)), after)


def with_recorded_work(source: Scenario, other: Scenario, problem: Problem) -> Schedule | None:
    """The other scenario's plan, with the groups, people and pieces that newly recorded work has in the `source`.

    `problem` is the other's with the facts, as `carried` gives it. The plan has yet to be carried over to it.
    """
    if source.schedule is None or other.schedule is None:
        return other.schedule
    offset = edits.offset_between(source.problem.settings.start, other.problem.settings.start)
    slots = dict(other.schedule.slots)
    for task in problem.tasks:
        slot, own = source.schedule.slots.get(task.id), slots.get(task.id)
        if slot is None or not task.is_recorded or task is other.problem.task_by_id.get(task.id):
            continue
        if any(one and (one.pieces or one.group) for one in (slot, own)):
            slots[task.id] = later_by(slot, offset)
    return Schedule(slots, other.schedule.bays)


def _on_clock_of(model: Problem, problem: Problem) -> Problem:
    start = model.settings.start
    return problem if problem.settings.start == start else edits.counted_from(problem, start)


def _progress_differs(one: Task, other: Task) -> bool:
    if other.is_recorded and one.pinned_people != other.pinned_people:
        return True
    return any(getattr(one, name) != getattr(other, name) for name in NO_PROGRESS)


def _with_progress(task: Task, model: Task) -> Task:
    people = model.pinned_people if model.is_recorded else task.pinned_people
    return replace(task, pinned_people=people, **{name: getattr(model, name) for name in NO_PROGRESS})


def _in_known_phase(finding: Task, problem: Problem) -> Task:
    is_unknown = isinstance(finding.phase, str) and finding.phase not in problem.settings.phases
    return replace(finding, phase=None) if is_unknown else finding


def _at_later_now(problem: Problem, other: Problem) -> Problem:
    now = other.settings.now
    if now is None or (problem.settings.now is not None and now <= problem.settings.now):
        return problem
    return at_now(problem, now)
