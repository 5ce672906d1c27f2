"""Rules about who works on a task. Started work counts from Now, and only against work that is still planned."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from hangar_planner.model.checker.evidence import Evidence, Violation
from hangar_planner.model.pieces import between, parts_of, people_of
from hangar_planner.model.problem import Task
from hangar_planner.model.roster import needs_in
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.model.wording import count, licence_for, listing, task_name


def _ahead(plan: Evidence, task: Task, slot: Slot) -> list[Piece]:
    """Its pieces, without what is history."""
    if not task.is_recorded:
        return list(slot.pieces)
    now = plan.problem.settings.now
    if task.actual_end is not None:
        return []
    return between(slot.pieces, slot.start if now is None else now, slot.end)


def names(plan: Evidence) -> Iterator[Violation]:
    """A piece of a group of people has one member on duty for each crew."""
    problem = plan.problem
    for task, slot in plan.placed:
        if slot.pieces:
            fault = next((f for piece in _ahead(plan, task, slot) for f in _of_one_piece(plan, task, piece)), None)
            if fault is not None:
                yield fault
        elif problem.people and not task.is_recorded and not task.is_milestone:
            groups = [group for group, _ in needs_in(task, slot) if group in problem.members]
            if groups:
                yield Violation(
                    "people", f"{task_name(task)} has nobody of {listing(groups)} named.", (task.id,), slot.start
                )


def _of_one_piece(plan: Evidence, task: Task, piece: Piece) -> Iterator[Violation]:
    problem, attendance = plan.problem, plan.roster.attendance
    for name in piece.people:
        person = problem.person_by_name.get(name)
        if person is None or piece.group not in person.groups:
            why = "is not among the people" if person is None else f"is not in {piece.group}"
            yield Violation("people", f"{task_name(task)} has {name}, who {why}.", (task.id,), piece.start)
    named = len(set(piece.people))
    if piece.group in problem.members and not named == len(piece.people) == piece.crews:
        message = (
            f"{task_name(task)} needs {count(piece.crews, 'person')} of {piece.group} at {plan.when(piece.start)}, "
            f"but has {named or 'nobody'} named."
        )
        yield Violation("people", message, (task.id,), piece.start)
    team = attendance.as_set(piece.people)
    for start, _, there in attendance.changes(piece.start, piece.end) if team else ():
        if away := attendance.names(team & ~there):
            verb = "is" if len(away) == 1 else "are"
            message = f"{listing(away)} {verb} not on duty at {plan.when(start)}, but {verb} on {task_name(task)}."
            yield Violation("off duty", message, (task.id,), start)


def one_thing_at_a_time(plan: Evidence) -> Iterator[Violation]:
    work: dict[str, list[tuple[int, int, str, bool]]] = defaultdict(list)
    for task, slot in plan.placed if plan.problem.people else ():
        for piece in _ahead(plan, task, slot):
            for person in set(piece.people):
                work[person].append((piece.start, piece.end, task.id, task.is_recorded))
    for person, own in work.items():
        running: list[tuple[int, int, str, bool]] = []
        for start, end, name, is_started in sorted(own):
            running = [other for other in running if other[1] > start]
            for _, _, other, has_started in running:
                if not (is_started and has_started):
                    what = f"both {plan.names((other, name))}" if other != name else f"{plan.names([name])} twice"
                    message = f"{person} is on {what} at {plan.when(start)}."
                    yield Violation("person", message, tuple(dict.fromkeys((name, other))), start)
            running.append((start, end, name, is_started))


def qualifications(plan: Evidence) -> Iterator[Violation]:
    """In every working minute, each licence is held by someone on the task, and those pinned to it are there."""
    problem = plan.problem
    for task, slot in plan.planned if problem.people else ():
        if task.licences or task.pinned_people:
            fault = next(_lacking(plan, task, slot), None)
            if fault is not None:
                yield fault


def _lacking(plan: Evidence, task: Task, slot: Slot) -> Iterator[Violation]:
    problem = plan.problem
    kind = problem.aircraft_by_name[task.aircraft].type
    for part in parts_of(plan.roster.pieces(task, slot)) or parts_of([Piece(task.group, *slot)]):
        team = [problem.person_by_name[name] for name in part.people if name in problem.person_by_name]
        for licence in task.licences if not task.is_milestone else ():
            if not any(person.holds(licence, kind) for person in team):
                who = f"none of {listing(part.people)} holds it" if team else "nobody is named for it"
                if len(team) == 1:
                    who = f"{team[0].name} does not hold it"
                wanted = licence_for(licence, kind)
                message = f"{task_name(task)} needs licence {wanted} at {plan.when(part.start)}, but {who}."
                yield Violation("licence", message, (task.id,), part.start)
        for name in task.pinned_people if not task.is_milestone else ():
            if name not in part.people:
                message = f"{name} is pinned to {task_name(task)}, but is not on it at {plan.when(part.start)}."
                yield Violation("pinned person", message, (task.id,), part.start)


def hand_overs(plan: Evidence) -> Iterator[Violation]:
    for task, slot in plan.planned:
        if not task.can_hand_over and slot.pieces:
            parts = parts_of(slot.pieces)
            change = next((part for part in parts if set(part.people) != set(parts[0].people)), None)
            if change is not None:
                message = (
                    f"{task_name(task)} cannot be handed over, but has other people from {plan.when(change.start)}."
                )
                yield Violation("hand over", message, (task.id,), change.start)


def workers_of(task: Task, slot: Slot) -> set[str]:
    """Everybody who works on it, or is known to have."""
    return {*people_of(slot.pieces), *(task.pinned_people if task.is_recorded else ())}


def independence(plan: Evidence) -> Iterator[Violation]:
    slots = plan.schedule.slots
    for name, others in plan.problem.independence.items():
        for other in others:
            if name < other and name in slots and other in slots:
                one, two = plan.tasks[name], plan.tasks[other]
                both = workers_of(one, slots[name]) & workers_of(two, slots[other])
                if both and not (one.is_recorded and two.is_recorded):
                    first, second = sorted((name, other), key=lambda task: slots[task].start)
                    message = (
                        f"{listing(sorted(both))} {'works' if len(both) == 1 else 'work'} on both "
                        f"{plan.names((first, second))}, which must be independent of each other."
                    )
                    yield Violation("independence", message, (second, first), slots[second].start)
