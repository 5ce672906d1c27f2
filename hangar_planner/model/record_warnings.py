"""Where recorded work was done against the rules on people. As history it is no conflict, but it must be seen to."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from hangar_planner.model.checker.people import workers_of
from hangar_planner.model.pieces import between, parts_of, people_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.wording import licence_for, listing, moment


class RecordWarning(NamedTuple):
    """`text` is a sentence without its full stop."""

    task: Task
    text: str
    takers: frozenset[str] = frozenset()
    """Those who are to go on with the task from Now, if it is about them and nothing has been done wrong yet."""


def record_warnings(problem: Problem, schedule: Schedule, roster: Roster) -> list[RecordWarning]:
    """Inspections of one's own work come first, then missing licences, then people who were off duty."""
    if not problem.people:
        return []
    slots = schedule.slots
    recorded = [task for task in problem.tasks if task.is_recorded and not task.is_milestone and task.id in slots]
    warnings = [one for task in recorded for one in _own_work(problem, schedule, task)]
    warnings += [one for task in recorded for one in _unlicensed(problem, task, slots[task.id], roster)]
    warnings += [one for task in recorded for one in _off_duty(problem, task, slots[task.id], roster)]
    return warnings


def _is_ahead(problem: Problem, task: Task, minute: int) -> bool:
    now = problem.settings.now
    return task.actual_end is None and now is not None and minute >= now


def _workers_so_far(problem: Problem, task: Task, slot: Slot) -> set[str]:
    past = (piece for piece in slot.pieces if not _is_ahead(problem, task, piece.start))
    return {*people_of(past), *task.pinned_people}


def _own_work(problem: Problem, schedule: Schedule, task: Task) -> Iterator[RecordWarning]:
    """Work done is told with the later of the two tasks, and work to come with the task that they are yet to take."""
    slots = schedule.slots
    for name in problem.independence.get(task.id, ()):
        other = problem.task_by_id[name]
        if other.is_recorded and name in slots and (slots[name].start, name) < (slots[task.id].start, task.id):
            both = workers_of(task, slots[task.id]) & workers_of(other, slots[name])
            on_task = _workers_so_far(problem, task, slots[task.id])
            did = on_task & _workers_so_far(problem, other, slots[name])
            pair = f"both {name} and {task.id}, which must be independent"
            if did:
                yield RecordWarning(task, f"{listing(sorted(did))} worked on {pair}")
            for taken, takers in ((task, both - on_task), (other, (both & on_task) - did)):
                if takers:
                    yield RecordWarning(taken, f"{listing(sorted(takers))} may not work on {pair}", frozenset(takers))


def _unlicensed(problem: Problem, task: Task, slot: Slot, roster: Roster) -> Iterator[RecordWarning]:
    """Of those whom the planner has named, nobody knows who worked when. So any who was on duty may have been there."""
    if not task.licences:
        return
    named = roster.attendance.as_set(task.pinned_people)
    teams = {
        part.start: dict.fromkeys((*part.people, *roster.attendance.names(named & roster.attendance.at(part.start))))
        for part in parts_of(slot.pieces)
        if part.people
    }
    kind = problem.aircraft_by_name[task.aircraft].type
    for licence in task.licences:
        for start, team in teams.items():
            people = [problem.person_by_name[name] for name in team if name in problem.person_by_name]
            if len(people) == len(team) and not any(person.holds(licence, kind) for person in people):
                takers = frozenset(team if _is_ahead(problem, task, start) else ())
                verb = "may not take over" if takers else "worked on"
                text = f"{listing(team)} {verb} {task.id} without licence {licence_for(licence, kind)}"
                yield RecordWarning(task, text, takers)
                break


def _off_duty(problem: Problem, task: Task, slot: Slot, roster: Roster) -> Iterator[RecordWarning]:
    """The plan's people are stretched over an overrun, so only one who was never there counts.

    One whom the planner has named counts with any piece.
    """
    until = slot.end if task.actual_end is not None else problem.settings.now or 0
    past = between(slot.pieces, slot.start, until)
    for name in sorted(workers_of(task, slot) & problem.person_by_name.keys()):
        is_named = name in task.pinned_people
        own = [piece for piece in past if name in piece.people]
        bit = roster.attendance.bit[name]
        missed = [
            piece
            for piece in own
            if not any(there & bit for _, _, there in roster.attendance.changes(piece.start, piece.end))
        ]
        if missed and (is_named or missed == own):
            when = moment(problem.settings, missed[0].start)
            yield RecordWarning(task, f"{name} worked on {task.id} while off duty, on {when}")
