"""Brings a plan up to date after its problem has changed, without moving anything."""

from __future__ import annotations

from hangar_planner.model.checker import pieces, timing
from hangar_planner.model.checker.evidence import Evidence
from hangar_planner.model.edits import following_renames, offset_between
from hangar_planner.model.naming import Naming
from hangar_planner.model.pieces import later_by
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.who_did import as_stated

_CALENDAR = ("groups", "shifts", "absences", "overtime", "settings", "people", "shift_codes", "roster")


def carried_over(old: Problem, new: Problem, schedule: Schedule | None) -> Schedule | None:
    """The plan's starts under a changed problem: same dates, with ends, pins and progress brought up to date.

    A task keeps its pieces and people while they still make up its work, even if somebody can no longer come. A new
    task is left out. The result may break rules; mending it is the solver's job.
    """
    if schedule is None:
        return None
    schedule = following_renames(old, new, schedule)
    offset = offset_between(old.settings.start, new.settings.start)
    same_calendar = all(getattr(old, part) == getattr(new, part) for part in _CALENDAR)
    # A task whose id alone has changed is still in its row.
    has_same_rows = len(old.tasks) == len(new.tasks) and len(old.own_tasks) == len(new.own_tasks)
    in_row = zip(old.tasks, new.tasks, strict=True) if has_same_rows else ()
    former = {now.id: was.id for was, now in in_row if now.id not in old.task_by_id and was.id not in new.task_by_id}
    slots: dict[str, Slot] = {}
    changed: list[tuple[Task, Slot | None]] = []
    for task in new.tasks:
        slot = schedule.slots.get(former.get(task.id, task.id))
        if slot is not None and same_calendar and old.task_by_id.get(task.id) is task:
            slots[task.id] = slot
        elif slot is not None or task.is_recorded or task.pinned_start is not None:
            changed.append((task, later_by(slot, offset) if slot and offset else slot))
    roster = Roster(new)
    for place, (task, slot) in enumerate(changed):
        if slot and task.pinned_people != old.task_by_id.get(task.id, task).pinned_people:
            changed[place] = task, as_stated(new, task, slot, roster)
    slots |= _still_whole(new, roster, {task.id: slot for task, slot in changed if slot and slot.pieces})
    naming = Naming(new, slots, roster)
    for task, was in sorted(changed, key=lambda pair: pair[1].start if pair[1] else 0) if new.people else changed:
        if task.id not in slots:
            slots[task.id] = _laid_out_again(naming, task, was)
            naming.book(task.id, slots[task.id])
    bays = {bay.name for bay in new.bays}
    kept = {a.name: bay for a in new.aircraft if (bay := a.bay or schedule.bays.get(a.name)) and bay in bays}
    return Schedule({task.id: slots[task.id] for task in new.tasks if task.id in slots}, kept)


def _still_whole(problem: Problem, roster: Roster, slots: dict[str, Slot]) -> dict[str, Slot]:
    """Those whose pieces are still the task's work at its pin or its recorded times, and name whom they should."""
    plan = Evidence(problem, Schedule(slots), roster)
    rules = (timing.progress, timing.groups, timing.pins, pieces.pieces)
    broken = {name for rule in rules for violation in rule(plan) for name in violation.tasks}
    groups = {group.name for group in problem.groups}
    return {
        name: slot
        for name, slot in slots.items()
        if name not in broken
        and all(piece.group in groups for piece in slot.pieces)
        and (problem.task_by_id[name].actual_end is not None or _names_members(problem, slot))
        and slot.start <= slot.pieces[0].start <= max(piece.end for piece in slot.pieces) <= slot.end
    }


def _names_members(problem: Problem, slot: Slot) -> bool:
    now = problem.settings.now or 0
    return all(
        bool(piece.people) == (piece.group in problem.members)
        and set(piece.people) <= set(problem.members.get(piece.group, ()))
        for piece in slot.pieces
        if piece.end > now
    )


def _laid_out_again(naming: Naming, task: Task, was: Slot | None) -> Slot:
    start, _, crews = was or Slot(0, 0, task.crews)
    start = next(at for at in (task.actual_start, task.pinned_start, start) if at is not None)
    group = was.group if was and was.group in task.group_choices else None
    crews = min(max(crews, task.crews), task.done_by(group).crew_choices[-1])
    return naming.slot(task, start, crews, group=group, was=was)
