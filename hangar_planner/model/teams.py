"""Which people could staff a task together. A set of people is a number with a bit for each, as in `attendance`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Staffing(NamedTuple):
    """What a task asks of the people on it."""

    seats: tuple[tuple[str, int], ...]
    """For each person that it takes: their group, and that group's members."""
    licences: tuple[int, ...] = ()
    """For each licence, those who hold it."""
    required: int = 0

    @property
    def eligible(self) -> int:
        people = 0
        for _, members in self.seats:
            people |= members
        return people


def each_of(people: int) -> list[int]:
    """The set's people, each as a set of one."""
    found = []
    while people:
        found.append(people & -people)
        people ^= found[-1]
    return found


def can_staff(staffing: Staffing, available: int) -> bool:
    return find_team(staffing, each_of(available & staffing.eligible)) is not None


def find_team(staffing: Staffing, candidates: Sequence[int]) -> list[int] | None:
    """A person for each seat, from as early among the candidates as can be. None if they cannot staff it."""
    required = each_of(staffing.required)
    if not set(required) <= set(candidates):
        return None
    return _with_licences(staffing, candidates, required)


def _with_licences(staffing: Staffing, candidates: Sequence[int], chosen: list[int]) -> list[int] | None:
    """A team that has all the chosen, by trying each holder of a licence that they lack."""
    team = _seated(staffing, chosen, candidates)
    if team is None:
        return None
    if all(holders & sum(team) for holders in staffing.licences):
        return team
    lacking = next(holders for holders in staffing.licences if not holders & sum(chosen))
    tried = set()
    for person in (person for person in candidates if person & lacking):
        kind = tuple(bool(person & people) for people in (*staffing.licences, *(seat[1] for seat in staffing.seats)))
        if kind not in tried and (team := _with_licences(staffing, candidates, [*chosen, person])):
            return team
        tried.add(kind)
    return None


def _seated(staffing: Staffing, chosen: list[int], candidates: Sequence[int]) -> list[int] | None:
    """Fills every seat, with all the chosen first. Those seated change seats to make room (Kuhn's matching)."""
    team = [0] * len(staffing.seats)

    def seat(person: int, asked: set[int]) -> bool:
        for place, (_, members) in enumerate(staffing.seats):
            if person & members and place not in asked:
                asked.add(place)
                if not team[place] or seat(team[place], asked):
                    team[place] = person
                    return True
        return False

    if not all(seat(person, set()) for person in chosen):
        return None
    for person in candidates:
        if all(team):
            break
        if person not in chosen:
            seat(person, set())
    return team if all(team) else None
