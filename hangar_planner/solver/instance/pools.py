"""Counting people before naming them.

Any set of people is a pool: tasks that together need more of it than are on duty cannot all work (Hall 1935). The
groups are pools already. These are the others that pay: they let the decoder pass busy hours quickly, they give bounds,
and between them they say exactly when a task pauses.
"""

from __future__ import annotations

from collections import Counter

import numpy as np

from hangar_planner.solver.instance.duties import Duties, Line, windows, without_repeats
from hangar_planner.solver.instance.instance import CREWS, PEOPLE
from hangar_planner.solver.instance.people import Names, People, Qualifications, Staffing
from hangar_planner.solver.instance.resources import Need, Resource

_MOST_LICENCE_POOLS = 40
"""Each costs a little in every pass over the resources, so only the most asked for get one."""


class Pools:
    """Adds its lines to the duties."""

    def __init__(self, people: People, qualifications: Qualifications, duties: Duties) -> None:
        self._people = people
        self._qualifications = qualifications
        self._duties = duties
        self._on_duty = people.on_duty(duties)
        self._needs: dict[Staffing, list[Need]] = {}
        groups = set(qualifications.members.values())
        licensed = Counter(
            holders & qualifications.eligible(staffing) for staffing in people.staffings for holders in staffing.holders
        )
        pools = [*_sharing_people(qualifications), *(names for names, _ in licensed.most_common(_MOST_LICENCE_POOLS))]
        self._pools = {
            names: self._resource(f"pool {number}", duties.count_of(names))
            for number, names in enumerate(dict.fromkeys(pools))
            if names and names not in groups
        }

    def words(self) -> list[Resource]:
        """A resource for each word of people, whose profile holds sets in place of numbers."""
        times = self._duties.attendance.times
        return [self._resource(f"word {k}", (times, sets), PEOPLE) for k, sets in enumerate(self._on_duty.T)]

    def _resource(self, name: str, line: Line, kind: int = CREWS) -> Resource:
        resource = Resource(("people", name), kind)
        self._duties.pools[resource.name] = without_repeats(*line)
        return resource

    def needs(self, staffing: Staffing) -> list[Need]:
        """Beside those of its groups."""
        if staffing not in self._needs:
            amounts = {resource: self._least_from(names, staffing) for names, resource in self._pools.items()}
            needs = [Need(resource, amount) for resource, amount in amounts.items() if amount]
            self._needs[staffing] = needs + self._calendar(staffing, needs)
        return self._needs[staffing]

    def _least_from(self, pool: Names, staffing: Staffing) -> int:
        members, eligible = self._qualifications.members, self._qualifications.eligible(staffing)
        seats = sum(seats for group, seats in staffing.roles if members[group] <= pool)
        has_holder = any(holders & eligible <= pool for holders in staffing.holders)
        return max(seats, int(has_holder), len(staffing.required & pool))

    def _calendar(self, staffing: Staffing, needs: list[Need]) -> list[Need]:
        """A resource that is there only while it can be staffed, if the pools would let it work at other times."""
        duties = self._duties
        counted = [(duties.lines[group], seats) for group, seats in staffing.roles]
        counted += [(duties.pools[need.resource.name], need.amount) for need in needs]
        times, level = self._people.could_staff(staffing, duties.attendance.times, self._on_duty)
        if counted and np.array_equal(windows(counted), windows([*counted, ((times, level), 1)])):
            return []
        no_limit = len(self._people.names)
        return [Need(self._resource(f"calendar {self._people.number[staffing]}", (times, level * no_limit)), 1)]


def _sharing_people(qualifications: Qualifications) -> list[Names]:
    """The people of each set of groups that are tied together by common members."""
    found: list[Names] = []
    for members in qualifications.members.values():
        tied = [names for names in found if names & members]
        found = [names for names in found if names not in tied] + [members.union(*tied)]
    return found
