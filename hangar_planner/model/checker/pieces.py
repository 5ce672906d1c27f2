"""Rules about the pieces of one task, whoever works in them."""

from __future__ import annotations

from collections.abc import Iterator

from hangar_planner.model.checker.evidence import Evidence, Violation
from hangar_planner.model.pieces import Part, joined, own_crews, parts_of, people_of
from hangar_planner.model.problem import Task
from hangar_planner.model.roster import fixed_team, needs_of
from hangar_planner.model.schedule import Slot
from hangar_planner.model.steps import Stretch, clipped, without
from hangar_planner.model.teams import can_staff
from hangar_planner.model.wording import count, listing, span, task_name


def pieces(plan: Evidence) -> Iterator[Violation]:
    """The first fault of each task, since one wrong piece mostly breaks several of these rules."""
    for listed, slot in plan.placed:
        if not slot.pieces or listed.actual_end is not None:
            continue
        task = listed.done_by(slot.group)
        if _is_in_one_piece(task, slot):
            continue
        parts = parts_of(slot.pieces)
        if task.is_recorded:
            faults = _of_started_work(plan, task, slot, parts)
        else:
            faults = _of_planned_work(plan, task, slot, parts)
        if (fault := next(faults, None)) is not None:
            yield fault


def _is_in_one_piece(task: Task, slot: Slot) -> bool:
    """The usual case, which is quick to see: unstarted, and one piece of its own group that is just long enough."""
    if len(slot.pieces) > 1 or task.also_needs or task.is_recorded or slot.crews not in task.crew_choices:
        return False
    return slot.pieces[0][:4] == (task.group, *slot) and slot.end - slot.start == task.minutes(slot.crews) > 0


def _of_planned_work(plan: Evidence, task: Task, slot: Slot, parts: list[Part]) -> Iterator[Violation]:
    if not parts or (parts[0].start, parts[-1].end) != slot[:2] or any(p.end <= p.start for p in slot.pieces):
        message = (
            f"{task_name(task)} runs from {plan.when(slot.start)} to {plan.when(slot.end)}, but its pieces do not."
        )
        yield Violation("pieces", message, (task.id,), slot.start)
        return
    yield from _crews(plan, task, parts)
    sizes = {own_crews(task, part) for part in parts}
    if max(sizes) != slot.crews:
        message = (
            f"{task_name(task)} is planned with {count(slot.crews, 'crew')}, but its largest piece has {max(sizes)}."
        )
        yield Violation("crew size", message, (task.id,), slot.start)
    if plan.problem.may_split(task):
        yield from _total(task, parts, task.minutes(1), is_shared=task.duration is None)
        yield from _short_pieces(plan, task, slot, slot.start)
        return
    if len(sizes) > 1:
        message = f"{task_name(task)} changes its number of crews, but may not be split."
        yield Violation("split", message, (task.id,), slot.start)
    yield from _total(task, parts, task.minutes(slot.crews), is_shared=False)
    yield from _pauses(plan, task, slot)


def _of_started_work(plan: Evidence, task: Task, slot: Slot, parts: list[Part]) -> Iterator[Violation]:
    """Only what lies ahead is judged. `timing.progress` judges the end of one that may not split."""
    now = plan.problem.settings.now
    hold = task.hold(now)
    since = slot.start if now is None else max(now, slot.start)
    ahead = [part._replace(start=max(part.start, since)) for part in parts if part.end > since]
    resumes = hold[1] if hold else since
    if ahead and (ahead[0].start < resumes or ahead[-1].end != slot.end):
        message = (
            f"{task_name(task)} goes on from {plan.when(resumes)} to {plan.when(slot.end)}, but its pieces do not."
        )
        yield Violation("progress", message, (task.id,), since)
    if not plan.problem.may_split(task):
        if plan.roster.staffable(task, slot._replace(start=since), fixed_team(task, slot)) != _worked_from(
            plan, task, since
        ):
            message = (
                f"{task_name(task)} is under way, but its pieces are not the hours in which its crews are on duty."
            )
            yield Violation("progress", message, (task.id,), since)
        return
    yield from _crews(plan, task, ahead)
    is_shared = task.duration is None and task.remaining is None
    left = task.minutes_left(1 if is_shared else slot.crews)
    if left is None:
        behind = [part._replace(end=min(part.end, since)) for part in parts if part.start < since and not hold]
        left = max(0, task.minutes(1) - _work(task, behind, is_shared=is_shared))
    if ahead or left:
        yield from _total(task, ahead, left, is_shared=is_shared)
    elif slot.end != resumes:
        yield Violation(
            "progress", f"{task_name(task)} has no work left, but ends at {plan.when(slot.end)}.", (task.id,), since
        )
    yield from _short_pieces(plan, task, slot, since + 1)


def _worked_from(plan: Evidence, task: Task, since: int) -> list[Stretch]:
    stretches = plan.stretches[task.id]
    return clipped(stretches, since, stretches[-1][1]) if stretches else []


def _crews(plan: Evidence, task: Task, parts: list[Part]) -> Iterator[Violation]:
    """In every minute it has a crew size that it can have, all that it also needs, and nothing else."""
    for part in parts:
        crews = own_crews(task, part)
        present = {piece.group: part.crews_of(piece.group) for piece in part.pieces}
        if crews not in task.crew_choices:
            choices = task.crew_choices
            allowed = f"{choices[0]} to {choices[-1]}" if len(choices) > 1 else f"{task.crews}"
            has = f"{count(crews, 'crew')} of {task.group}"
            message = f"{task_name(task)} has {has} at {plan.when(part.start)}, but takes {allowed}."
            yield Violation("crew size", message, (task.id,), part.start)
        elif present != dict(needs := needs_of(task, crews)):
            has = listing(f"{amount} of {group}" for group, amount in present.items())
            wants = listing(f"{amount} of {group}" for group, amount in needs)
            message = f"{task_name(task)} has {has} at {plan.when(part.start)}, but needs {wants}."
            yield Violation("pieces", message, (task.id,), part.start)


def _work(task: Task, parts: list[Part], *, is_shared: bool) -> int:
    """In minutes, of each crew if the work is shared."""
    return sum((part.end - part.start) * (own_crews(task, part) if is_shared else 1) for part in parts)


def _total(task: Task, parts: list[Part], needed: int, *, is_shared: bool) -> Iterator[Violation]:
    given = _work(task, parts, is_shared=is_shared)
    last_minute = own_crews(task, parts[-1]) if is_shared and parts else 1
    if not given - last_minute < needed <= given:
        what = "work, counting each crew" if is_shared else "working time"
        message = f"{task_name(task)} gets {span(given)} of {what}, but takes {span(needed)}."
        yield Violation("duration", message, (task.id,), parts[0].start if parts else None)


def _pauses(plan: Evidence, task: Task, slot: Slot) -> Iterator[Violation]:
    """Working while it cannot be staffed is left to the rules of crews and people, which can say who is missing."""
    stretches = plan.stretches[task.id]
    if len(stretches) == 1:
        return
    if not task.can_pause:
        message = f"{task_name(task)} must be done in one piece, but pauses at {plan.when(stretches[0][1])}."
        yield Violation("pause", message, (task.id,), stretches[0][1])
    team = fixed_team(task, slot)
    for start, end in without(plan.roster.staffable(task, slot, team), stretches):
        if (minute := _could_go_on(plan, task, slot, start, end)) is not None:
            message = (
                f"{task_name(task)} stops at {plan.when(minute)} although its crews are on duty, but may not be split."
            )
            yield Violation("split", message, (task.id,), minute)


def _could_go_on(plan: Evidence, task: Task, slot: Slot, start: int, end: int) -> int | None:
    """The first minute of a stop in which it would not need somebody who works on a task that it is independent of."""
    others = plan.problem.independence.get(task.id, ())
    staffing = plan.roster.staffing(task, slot.crews, fixed_team(task, slot))
    if not others or staffing is None:
        return start
    attendance, slots = plan.roster.attendance, plan.schedule.slots
    barred = attendance.as_set(name for other in others if other in slots for name in people_of(slots[other].pieces))
    return next((at for at, _, there in attendance.changes(start, end) if can_staff(staffing, there & ~barred)), None)


def _short_pieces(plan: Evidence, task: Task, slot: Slot, since: int) -> Iterator[Violation]:
    """Of the pieces that start from this minute on."""
    shortest = plan.problem.settings.shortest_piece
    for piece in joined(slot.pieces):
        is_short = piece.end - piece.start < shortest and piece.start >= since and piece.end < slot.end
        if is_short and not _duty_changes(plan, task, piece.end):
            message = (
                f"{task_name(task)} has a piece of {span(piece.end - piece.start)} at {plan.when(piece.start)}, "
                f"but the shortest piece is {span(shortest)}."
            )
            yield Violation("short piece", message, (task.id,), piece.start)


def _duty_changes(plan: Evidence, task: Task, minute: int) -> bool:
    roster = plan.roster
    for group, _ in needs_of(task, 1):
        members = roster.attendance.as_set(plan.problem.members.get(group, ()))
        if members and (roster.attendance.at(minute - 1) ^ roster.attendance.at(minute)) & members:
            return True
        if len(set(roster.on_duty(group, minute - 1, minute + 1).levels[:-1].tolist())) > 1:
            return True
    return False
