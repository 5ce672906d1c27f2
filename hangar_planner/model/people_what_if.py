"""The things that happen to named people, as changes to a problem."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import DAY, DAY_OFF, WEEK, Absence, Overtime, Person, Problem
from hangar_planner.model.roster import Roster
from hangar_planner.model.steps import Stretch, without

_LOOKING_BACK = 2 * WEEK


def from_now(problem: Problem, start: int, end: int) -> Stretch:
    """What is still ahead of the period. Raises EditError if nothing is."""
    if end <= start:
        raise EditError("The end must be after the start.")
    now = problem.settings.now or 0
    if end <= now:
        raise EditError("That period is over by Now.")
    return max(start, now), end


def away(problem: Problem, name: str, start: int, end: int) -> Problem:
    start, end = from_now(problem, start, end)
    return replace(problem, absences=(*problem.absences, Absence(person=name, start=start, end=end)))


def overtime(problem: Problem, name: str, start: int, end: int) -> Problem:
    """The person works in those hours of the period in which they would be off duty."""
    start, end = from_now(problem, start, end)
    person = problem.person_by_name[name]
    off_duty = without([(start, end)], Roster(problem).attendance.on_duty(person, start, end))
    if not off_duty:
        raise EditError(f"{name} is on duty all through that period already.")
    changed = _with_overtime(problem, name, off_duty)
    if Roster(changed).attendance.on_duty(person, start, end) != [(start, end)]:
        raise EditError(f"An absence covers part of that period for {name}. Shorten it in the Absences table first.")
    return changed


def longest_stretch(problem: Problem, name: str, period: Stretch) -> int:
    """The most minutes that they are on duty without a stop, in or across the period."""
    start, end = period
    duty = Roster(problem).attendance.on_duty(problem.person_by_name[name], start - DAY, end + DAY)
    return max((last - first for first, last in duty if first < end and start < last), default=0)


def _with_overtime(problem: Problem, name: str, stretches: Iterable[Stretch]) -> Problem:
    rows = (Overtime(person=name, start=start, end=end) for start, end in stretches)
    return replace(problem, overtime=(*problem.overtime, *rows))


def staying_on(problem: Problem, group: str, stretch: Stretch, most: int | None) -> list[str]:
    """Those of the group who were last on duty before the stretch, or else are next, and are not away in it.

    Those with most licences come first.
    """
    start, end = stretch
    attendance = Roster(problem).attendance
    absent = {row.person for row in problem.absences if row.start < end and start < row.end}
    members = attendance.as_set(name for name in problem.members[group] if name not in absent)
    shifts = [*reversed(list(attendance.changes(start - _LOOKING_BACK, start))), *attendance.changes(end, end + WEEK)]
    names = attendance.names(next((there & members for _, _, there in shifts if there & members), 0))
    names.sort(key=lambda name: -len(problem.person_by_name[name].licences))
    return names[:most]


def with_helpers(problem: Problem, group: str, number: int, stretches: list[Stretch]) -> Problem:
    """So many new people without licences in the group, who are there only in these stretches."""
    names = edits.free_names(problem.person_by_name, f"Extra {group} ")
    for _ in range(number):
        helper = Person(name=next(names), groups=(group,), pattern=(DAY_OFF,))
        problem = _with_overtime(replace(problem, people=(*problem.people, helper)), helper.name, stretches)
    return problem


def with_stand_in(problem: Problem, name: str) -> Problem:
    """With a new last person who has the groups and licences of this one, and no shifts until overtime gives some."""
    new_name = next(edits.free_names(problem.person_by_name, "Extra person "))
    like = problem.person_by_name[name]
    person = Person(name=new_name, groups=like.groups, licences=like.licences, pattern=(DAY_OFF,))
    return replace(problem, people=(*problem.people, person))
