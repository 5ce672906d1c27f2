"""A problem's people as sets of bits, and what its tasks ask of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hangar_planner.model.problem import Need, Problem, Task
from hangar_planner.solver.instance.duties import Duties, Line, crews_needed, without_repeats
from hangar_planner.solver.instance.teams import (
    WORD,
    Picker,
    Staff,
    add_candidate,
    can_staff,
    choose_team,
    new_picker,
    people_in,
)
from hangar_planner.solver.jit.arrays import Array, Ints, filled, ints, offsets
from hangar_planner.solver.jit.compiling import kernel

Names = frozenset[str]


class Staffing(NamedTuple):
    """What one way of doing a task asks of its people."""

    roles: tuple[Need, ...]
    """Its groups that consist of people, and how many of each."""
    holders: tuple[Names, ...]
    """For each licence, who holds it for this aircraft."""
    required: Names

    @property
    def size(self) -> int:
        return sum(seats for _, seats in self.roles)


class Qualifications:
    """Who could work on which task, whatever the time."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.members = {group: frozenset(names) for group, names in problem.members.items()}
        self._holders: dict[tuple[str, str | None], Names] = {}

    def holders(self, licence: str, aircraft: str) -> Names:
        kind = self._problem.aircraft_by_name[aircraft].type
        if (licence, kind) not in self._holders:
            people = self._problem.people
            self._holders[licence, kind] = frozenset(one.name for one in people if one.holds(licence, kind))
        return self._holders[licence, kind]

    def staffing(self, task: Task, crews: int) -> Staffing | None:
        """None if it asks nothing of people."""
        if not self._problem.people or task.is_milestone:
            return None
        roles = tuple(need for need in crews_needed(task, crews).items() if need[0] in self.members)
        holders = tuple(self.holders(licence, task.aircraft) for licence in task.licences)
        required = frozenset(name for name in task.pinned_people if name in self._problem.person_by_name)
        return Staffing(roles, holders, required) if roles or holders or required else None

    def eligible(self, staffing: Staffing) -> Names:
        return frozenset().union(*(self.members[group] for group, _ in staffing.roles))


class People:
    """Numbers the people and some staffings. `work` has the minutes that are expected of each staffing."""

    def __init__(self, problem: Problem, qualifications: Qualifications, work: Mapping[Staffing, float]) -> None:
        self._qualifications = qualifications
        self.staffings = list(work)
        self.number = {staffing: number for number, staffing in enumerate(work)}
        # Those of one group stand together, so that a task looks at few words.
        self._order = sorted(range(len(problem.people)), key=lambda k: problem.people[k].groups[:1])
        self.names = [problem.people[k].name for k in self._order]
        self._place = {name: place for place, name in enumerate(self.names)}
        self.words = -(-len(self.names) // WORD)
        self._marked: dict[Names, Array] = {}
        self.staff = self._staff(work)
        self._picker = new_picker(self.staff)

    def _marks(self, names: Names) -> Array:
        """For each person by number, whether they are among these."""
        if names not in self._marked:
            self._marked[names] = np.zeros(len(self.names), bool)
            self._marked[names][[self._place[name] for name in names if name in self._place]] = True
        return self._marked[names]

    def _packed(self, marks: Array) -> Ints:
        """Rows of marks as sets."""
        padded = np.zeros((len(marks), self.words * WORD), np.int32)
        padded[:, : len(self.names)] = marks
        return ints(padded.reshape(len(marks), self.words, WORD) @ (1 << np.arange(WORD, dtype=np.int32)))

    def as_set(self, names: Iterable[str]) -> list[int]:
        """A name that is nobody's is left out."""
        people = [0] * self.words
        for place in (self._place[name] for name in names if name in self._place):
            people[place // WORD] |= 1 << place % WORD
        return people

    def names_in(self, people: Sequence[int]) -> list[str]:
        return [self.names[person] for person in people_in(people)]

    def _staff(self, work: Mapping[Staffing, float]) -> Staff:
        shape = len(self.staffings), len(self.names)
        roles, licences, required = filled(shape), filled(shape), np.zeros(shape, bool)
        for number, staffing in enumerate(self.staffings):
            for role, (group, _) in enumerate(staffing.roles):
                roles[number, self._marks(self._qualifications.members[group])] |= 1 << role
            for licence, holders in enumerate(staffing.holders):
                licences[number, self._marks(holders)] |= 1 << licence
            required[number] = self._marks(staffing.required)
        return Staff(
            words=self.words,
            scarcity=self._scarcity(work),
            size=ints(staffing.size for staffing in self.staffings),
            role_at=offsets([len(staffing.roles) for staffing in self.staffings]),
            all_licences=ints((1 << len(staffing.holders)) - 1 for staffing in self.staffings),
            eligible=self._packed(roles > 0),
            required=self._packed(required),
            roles=roles,
            licences=licences,
            seats=ints(seats for staffing in self.staffings for _, seats in staffing.roles),
        )

    def _scarcity(self, work: Mapping[Staffing, float]) -> Array:
        """Each person's share of the work, if each group's, licence's and pin's were spread over all who can do it."""
        demand: dict[Names, float] = defaultdict(float)
        for staffing, minutes in work.items():
            eligible = self._qualifications.eligible(staffing)
            for group, seats in staffing.roles:
                demand[self._qualifications.members[group]] += seats * minutes
            for names in (*(holders & eligible for holders in staffing.holders), staffing.required):
                demand[names] += minutes
        share = np.zeros(len(self.names))
        for names, minutes in demand.items():
            share[self._marks(names)] += minutes / max(1, len(names))
        scarcity: Array = share / (1 + 2 * share.max(initial=0))
        return scarcity

    def on_duty(self, duties: Duties) -> Ints:
        """A set for each of the attendance's times."""
        return self._packed(duties.attendance.present[:, self._order])

    def could_staff(self, staffing: Staffing, times: Array, on_duty: Ints) -> Line:
        """1 while those on duty could, and otherwise 0."""
        number = self.number[staffing]
        level = filled(len(times))
        _mark_staffable(self.staff, self._picker, number, on_duty, level)
        return without_repeats(times, level)

    def suffice(self, staffing: Staffing, names: Iterable[str]) -> bool:
        """Whether some of these could staff it together."""
        return can_staff(self.staff, self._picker, self.number[staffing], ints(self.as_set(names)))

    def scarcity_of(self, name: str) -> float:
        return float(self.staff.scarcity[self._place[name]])

    def indispensable(self, staffings: Sequence[Staffing], available: set[str]) -> set[str]:
        """Those of the available without whom none of these staffings could be met."""
        teams = (self.best_team(staffing, sorted(available)) for staffing in staffings)
        one_team = next((team for team in teams if team is not None), {})
        suspects = (person for names in one_team.values() for person in names)
        return {p for p in suspects if not any(self.suffice(staffing, available - {p}) for staffing in staffings)}

    def best_team(self, staffing: Staffing, candidates: Sequence[str]) -> dict[str, tuple[str, ...]] | None:
        """For each of its groups, people from as early among the candidates as can be. None if they cannot staff it."""
        number, picker = self.number[staffing], self._picker
        eligible = self._qualifications.eligible(staffing)
        if not _choose_among(self.staff, picker, number, ints(self._place[c] for c in candidates if c in eligible)):
            return None
        seated = sorted(zip(picker.seated[: staffing.size].tolist(), picker.role_of.tolist(), strict=False))
        return {
            group: tuple(self.names[person] for person, own in seated if own == role)
            for role, (group, _) in enumerate(staffing.roles)
        }


@kernel
def _mark_staffable(staff: Staff, picker: Picker, staffing: int, on_duty: Ints, level: Ints) -> None:
    for k in range(len(level)):
        level[k] = can_staff(staff, picker, staffing, on_duty[k])


@kernel
def _choose_among(staff: Staff, picker: Picker, staffing: int, candidates: Ints) -> bool:
    picker.count[0] = 0
    for word in range(staff.words):
        picker.required[word] = staff.required[staffing, word]
    for place in range(len(candidates)):
        add_candidate(picker, candidates[place], float(place))
    return choose_team(staff, picker, staffing)
