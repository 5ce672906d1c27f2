"""What is different about the tasks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hangar_planner.analysis.issue_changes.change import Change, Kind, Plans, Remark
from hangar_planner.analysis.issue_changes.people import piece_changes, stints
from hangar_planner.files import columns
from hangar_planner.model.links import link_words, wait_before
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Link, Problem, Task
from hangar_planner.model.progress import NO_PROGRESS
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Slot
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import count, listing, one_line, span

_WORDED_APART = {"group", "description", "duration", "man_hours", "written_links", *NO_PROGRESS}


def task_changes(plans: Plans) -> Iterator[Change]:
    known, renamed = plans.old.task_by_id, plans.former_names.get("tasks", {})
    old_slots, new_slots = plans.old_schedule.slots, plans.new_schedule.slots
    for task in plans.new.own_tasks:
        was, old, new = known.get(task.id), old_slots.get(task.id), new_slots.get(task.id)
        if was is task and old == new and task.id not in renamed:
            continue
        if was is None:
            remarks = [(Kind.ADDED, _addition(plans, task, new))]
        else:
            remarks = [
                *_timing(plans, was, task, old, new),
                *_reassignment(was, task, old, new),
                *piece_changes(plans, was, task, old, new),
                *_edits(plans, was, task),
                *plans.renaming("tasks", task.id),
            ]
        if remarks:
            change = Change(
                remarks=tuple(remarks),
                task=task.id,
                aircraft=task.aircraft,
                description=one_line(task.description),
                groups=_groups(_as_planned(task, new), _as_planned(was or task, old or new)),
                periods=(*_at_work(plans.new_roster, task, new), *_at_work(plans.old_roster, was or task, old)),
            )
            if was and old and new and {Kind.PIECES, Kind.PEOPLE}.intersection(change.kinds):
                former, present = stints(plans, plans.old_roster, was, old), stints(plans, plans.new_roster, task, new)
                if Kind.PIECES in change.kinds or len({stint.who for stint in present}) > 1:
                    change = replace(change, stints=present, former_stints=former)
                if {Kind.PIECES, Kind.PEOPLE}.issuperset(change.kinds) and change.other_hours:
                    change = replace(change, periods=tuple(change.other_hours))  # no news for its other shifts
            yield change
    for was in plans.old.own_tasks:
        if was.id not in plans.new.task_by_id:
            old = old_slots.get(was.id)
            yield Change(
                remarks=((Kind.REMOVED, f"Removed from {plans.moment(old.start)}" if old else "Removed"),),
                task=was.id,
                aircraft=was.aircraft,
                description=one_line(was.description),
                groups=_groups(_as_planned(was, old)),
                periods=tuple(_at_work(plans.old_roster, was, old)),
            )


def _as_planned(task: Task, slot: Slot | None) -> Task:
    return task.done_by(slot.group if slot else None)


def _groups(*tasks: Task) -> tuple[str, ...]:
    names = [task.group for task in tasks] + [name for task in tasks for name, _ in task.also_needs]
    return tuple(dict.fromkeys(names))


def _at_work(roster: Roster, task: Task, slot: Slot | None) -> list[Stretch]:
    if slot is None:
        return []
    return roster.stretches(task, slot) or [(slot.start, slot.end)]


def _addition(plans: Plans, task: Task, slot: Slot | None) -> str:
    what = "New" if task.found_in is None else f"Finding from {task.found_in}"
    if slot is None:
        return f"{what}, not planned yet"
    return f"{what}: {_place(plans, slot)}"


def _place(plans: Plans, slot: Slot) -> str:
    who = listing(people_of(slot.pieces)) or count(slot.crews, "crew")
    if slot.group is not None:
        who += f" of {slot.group}"
    return f"{plans.moment(slot.start)} to {plans.moment_after(slot.start, slot.end)}, {who}"


def _timing(plans: Plans, was: Task, task: Task, old: Slot | None, new: Slot | None) -> Iterator[Remark]:
    if old is not None and new is not None:
        if task.is_recorded:
            yield from _progress(plans, was, task, old, new)
        else:
            yield from _move(plans, was, old, new)
        if new.crews != old.crews:
            yield Kind.CREWS, f"{count(new.crews, 'crew')} instead of {old.crews}"
    elif new is not None:
        yield Kind.ADDED, f"Now planned: {_place(plans, new)}"
    elif old is not None:
        yield Kind.REMOVED, f"No longer planned for {plans.moment(old.start)}"


def _move(plans: Plans, was: Task, old: Slot, new: Slot) -> Iterator[Remark]:
    if was.is_recorded:
        yield Kind.PROGRESS, "Not started after all"
    elif old.start < plans.now <= new.start:
        yield Kind.PROGRESS, "Not started"
    if new.start != old.start:
        yield Kind.MOVED, f"Starts {plans.moved(old.start, new.start)}"
    elif new.end != old.end:
        yield Kind.MOVED, f"Ends {plans.moved(old.end, new.end)}"


def _progress(plans: Plans, was: Task, task: Task, old: Slot, new: Slot) -> Iterator[Remark]:
    if task.actual_end is not None:
        if new.end != old.end:
            yield Kind.PROGRESS, f"Done {plans.moved(old.end, new.end)}"
        elif new.start != old.start:
            yield Kind.PROGRESS, f"Done on time, but started {plans.moved(old.start, new.start)}"
        return
    if was.actual_end is not None:
        yield Kind.PROGRESS, "Not done after all"
    if task.hold_until != was.hold_until:
        if task.hold_until is not None:
            yield Kind.PROGRESS, f"On hold until {plans.moment(task.hold_until)}"
        elif (was.hold_until or 0) > plans.now:
            yield Kind.PROGRESS, "No longer on hold"
    if new.end != old.end:
        yield Kind.PROGRESS, f"Under way, and ends {plans.moved(old.end, new.end)}"
    elif new.start != old.start:
        yield Kind.PROGRESS, f"Started {plans.moved(old.start, new.start)}"


def _reassignment(was: Task, task: Task, old: Slot | None, new: Slot | None) -> Iterator[Remark]:
    before, after = _as_planned(was, old).group, _as_planned(task, new).group
    if before != after:
        yield Kind.REASSIGNED, f"Goes to {after} from {before}"
    elif task.group != was.group:
        yield Kind.DETAILS, f"Group: {task.group} instead of {was.group}, but it stays with {after}"


def _edits(plans: Plans, was: Task, task: Task) -> Iterator[Remark]:
    if was is task or was == task:
        return
    if _work(task) != _work(was):
        yield Kind.DURATION, f"Takes {_work(task)} instead of {_work(was)}"
    if task.description != was.description:
        yield (
            Kind.DETAILS,
            f'The description was "{one_line(was.description)}"' if was.description else "New description",
        )
    yield from ((Kind.DETAILS, sentence) for sentence in _link_changes(plans.new, was, task))
    old, new = plans.old_schedule.slots.get(task.id), plans.new_schedule.slots.get(task.id)
    worded = set(_WORDED_APART)
    if old and new and (old.crews, new.crews) == (was.crews, task.crews):
        worded.add("crews")
    if task.is_recorded:  # then it says who did the work, which is progress
        worded.add("pinned_people")
    for sentence in plans.other_cells(columns.TASKS, was, task, worded):
        yield Kind.DETAILS, sentence


def _link_changes(problem: Problem, was: Task, task: Task) -> Iterator[str]:
    """A link that only has another type or lag is one change."""
    gained = [link for link in task.written_links if link not in was.written_links]
    lost = {link: None for link in was.written_links if link not in task.written_links}
    now_follows = []

    def words(link: Link) -> str:
        return link_words(link, wait=wait_before(problem, link))

    for link in gained:
        if former := next((old for old in lost if old.earlier == link.earlier), None):
            del lost[former]
            yield f"May now {words(link)}, instead of {words(former)}"
        elif link.is_plain:
            now_follows.append(link.earlier)
        else:
            yield f"Now waits to {words(link)}"
    if now_follows:
        yield f"Now follows {listing(now_follows)}"
    if no_longer := [link.earlier for link in lost if link.is_plain]:
        yield f"No longer follows {listing(no_longer)}"
    yield from (f"No longer waits to {words(link)}" for link in lost if not link.is_plain)


def _work(task: Task) -> str:
    if task.duration is not None:
        return span(task.duration)
    return "1 man-hour" if task.man_hours == 1 else f"{float(task.man_hours or 0):g} man-hours"
