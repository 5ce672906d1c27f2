"""Where recorded work was done against the rules on people. As history it is no conflict, but it must be seen to."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from hangar_planner.model.checker.people import workers_of
from hangar_planner.model.pieces import between, parts_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.wording import licence_for, listing, moment


class RecordWarning(NamedTuple):
    """`text` is a sentence without its full stop."""

    task: Task
    text: str


def record_warnings(problem: Problem, schedule: Schedule, roster: Roster) -> list[RecordWarning]:
    """Inspections of one's own work come first, then missing licences, then people who were off duty."""
    if not problem.people:
        return []
    slots = schedule.slots
    recorded = [task for task in problem.tasks if task.is_recorded and not task.is_milestone and task.id in slots]
    texts = [(task, text) for task in recorded for text in _own_work(problem, schedule, task)]
    texts += [(task, text) for task in recorded for text in _unlicensed(problem, task, slots[task.id], roster)]
    texts += [(task, text) for task in recorded for text in _off_duty(problem, task, slots[task.id], roster)]
    return [RecordWarning(task, text) for task, text in texts]


def _own_work(problem: Problem, schedule: Schedule, task: Task) -> Iterator[str]:
    """Told with the later of the two tasks."""
    slots = schedule.slots
    for name in problem.independence.get(task.id, ()):
        other = problem.task_by_id[name]
        if other.is_recorded and name in slots and (slots[name].start, name) < (slots[task.id].start, task.id):
            both = workers_of(task, slots[task.id]) & workers_of(other, slots[name])
            if both:
                yield f"{listing(sorted(both))} worked on both {name} and {task.id}, which must be independent"


def _unlicensed(problem: Problem, task: Task, slot: Slot, roster: Roster) -> Iterator[str]:
    """Of those whom the planner has named, nobody knows who worked when. So any who was on duty may have been there."""
    if not task.licences:
        return
    named = roster.attendance.as_set(task.pinned_people)
    teams = [
        tuple(dict.fromkeys((*part.people, *roster.attendance.names(named & roster.attendance.at(part.start)))))
        for part in parts_of(slot.pieces)
        if part.people
    ]
    kind = problem.aircraft_by_name[task.aircraft].type
    for licence in task.licences:
        for team in teams:
            people = [problem.person_by_name[name] for name in team if name in problem.person_by_name]
            if len(people) == len(team) and not any(person.holds(licence, kind) for person in people):
                yield f"{listing(team)} worked on {task.id} without licence {licence_for(licence, kind)}"
                break


def _off_duty(problem: Problem, task: Task, slot: Slot, roster: Roster) -> Iterator[str]:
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
            yield f"{name} worked on {task.id} while off duty, on {moment(problem.settings, missed[0].start)}"
