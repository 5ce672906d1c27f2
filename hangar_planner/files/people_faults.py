"""What can be wrong with cells about people, shift codes and splitting that are typed in the window's tables."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from hangar_planner.files import columns
from hangar_planner.files.columns import Table
from hangar_planner.files.roster_edits import fits_a_pattern
from hangar_planner.model.problem import DAY_OFF, Problem
from hangar_planner.model.wording import listing

Fault = tuple[str, str]
"""A column's name, and a message."""


def of_task(problem: Problem, values: Mapping[str, Any], changed: Collection[str]) -> Iterator[Fault]:
    """`values` is the row by field, and `changed` the fields that the edit has given another value."""
    if values["id"] in values.get("independent_of", ()):
        yield "Independent of", "A task cannot be independent of itself."
    if "can_split" in changed and values.get("can_split") and not values.get("can_pause", True):
        yield "Can split", "Can pause is no, so the task is done in one piece. Change that first."
    if "or_groups" in changed and any(group == values["group"] for group, _ in values.get("or_groups", ())):
        yield "Or group", f"{values['group']} is its own group. List only the others."
    groups = [values["group"], *(name for field in ("or_groups", "also_needs") for name, _ in values.get(field, ()))]
    for name in values.get("pinned_people", ()) if "pinned_people" in changed else ():
        person = problem.person_by_name.get(name)
        if person is None:
            yield "Pinned people", _nobody_called(name)
        elif values.get("actual_end") is None and not any(group in person.groups for group in groups):
            yield "Pinned people", f"{name} is not in {listing(groups).replace(' and ', ' or ')}."


def of_row(
    problem: Problem, table: Table, values: Mapping[str, Any], before: Mapping[str, Any], changed: Collection[str]
) -> Iterator[Fault]:
    """For any table but Tasks. `before` is the row as it was."""
    if table is columns.PEOPLE and ";" in values["name"]:
        yield "Person", "A name cannot hold a ; since that separates the names in a list."
    elif table is columns.SHIFT_CODES:
        yield from _of_shift_code(problem, values, before)
    elif table is columns.GROUPS and "crews" in changed and values["name"] in problem.members:
        if values.get("crews") != len(problem.members[values["name"]]):
            yield "Crews", f"{values['name']} consists of people, one crew each. Add or remove them under People."
    elif table in (columns.ABSENCES, columns.OVERTIME):
        yield from _of_period(problem, table, values, changed)


def _of_shift_code(problem: Problem, values: Mapping[str, Any], before: Mapping[str, Any]) -> Iterator[Fault]:
    if values["name"] == DAY_OFF and values.get("start") is not None:
        yield "Code", f"{DAY_OFF} is always a day off."
    if not fits_a_pattern(values["name"]) and any(before.get("name") in person.pattern for person in problem.people):
        yield "Code", "It is in a pattern, where a space, a comma or a ; would make two codes of it."
    if (values.get("start") is None) != (values.get("end") is None):
        yield "From" if values.get("start") is None else "To", "Give both times, or neither for a day off."


def _of_period(problem: Problem, table: Table, values: Mapping[str, Any], changed: Collection[str]) -> Iterator[Fault]:
    person, group = values.get("person"), values.get("group")
    if person is None:
        if table is columns.OVERTIME and group in problem.members and ("group" in changed or "person" in changed):
            yield "Person", f"{group} consists of people. Say who stays on."
    elif person not in problem.person_by_name:
        yield "Person", _nobody_called(person)
    elif "crews" in changed and values.get("crews") not in (None, 1):
        yield "Crews", "A row with a Person is about that one person. Leave Crews empty."


def _nobody_called(name: str) -> str:
    return f'There is nobody called "{name}". Add them under People first.'
