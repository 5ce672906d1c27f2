"""The rules that limit what runs at once, each as a resource that tasks need.

To add one, write a function from a task to its needs and list it in `RULES`. The decoder takes any resource.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from hangar_planner.model.problem import ANY, Problem, Task
from hangar_planner.solver.instance.duties import crews_needed
from hangar_planner.solver.instance.features import NO_FEATURES, Feature
from hangar_planner.solver.instance.instance import CREWS, ROOM, STATE, ZONE


class Resource(NamedTuple):
    name: tuple[str, ...]
    """What tells it from the others. A group's is its own name alone."""
    kind: int
    size: int = 0
    """How much ROOM there is. Crews follow the shifts instead."""
    feature: Feature = NO_FEATURES


class Need(NamedTuple):
    """So much of a resource, plus so much for each of the task's own crews. For a state, `value` is what it wants."""

    resource: Resource
    amount: int = 0
    per_crew: int = 0
    value: str | None = None


Rule = Callable[[Task], Iterator[Need]]


def group_resource(group: str) -> Resource:
    return Resource((group,), CREWS)


def crews(problem: Problem) -> Rule:
    """A task's own group, and those under Also needs."""
    resources = {group.name: group_resource(group.name) for group in problem.groups}

    def needs(task: Task) -> Iterator[Need]:
        for group, amount in crews_needed(task, 0).items():
            yield Need(resources[group], amount, per_crew=int(group == task.group))

    return needs


def tasks_at_once(problem: Problem) -> Rule:
    limited = {
        aircraft.name: Need(Resource(("aircraft", aircraft.name), ROOM, limit, Feature.TASKS_AT_ONCE), amount=1)
        for aircraft in problem.aircraft
        if (limit := problem.tasks_at_once(aircraft)) != ANY
    }

    def needs(task: Task) -> Iterator[Need]:
        if task.aircraft in limited:
            yield limited[task.aircraft]

    return needs


def zones(problem: Problem) -> Rule:
    room = {zone.name: zone.crews for zone in problem.zones if zone.crews is not None}

    def needs(task: Task) -> Iterator[Need]:
        if task.zone in room:
            yield Need(Resource(("zone", task.aircraft, task.zone), ZONE, room[task.zone], Feature.ZONES), per_crew=1)

    return needs


def states(_: Problem) -> Rule:
    def needs(task: Task) -> Iterator[Need]:
        for system, value in task.requires:
            yield Need(Resource(("state", task.aircraft, system), STATE, feature=Feature.STATES), value=value)

    return needs


RULES: tuple[Callable[[Problem], Rule], ...] = (crews, tasks_at_once, zones, states)
"""`crews` comes first, since a mode's first need is its own group."""


class Resources:
    """Numbers the resources that a problem's tasks need, groups first."""

    def __init__(self, problem: Problem) -> None:
        self._rules = [rule(problem) for rule in RULES]
        self._numbers: dict[tuple[str, ...], int] = {
            (group.name,): number for number, group in enumerate(problem.groups)
        }
        self._values: dict[str, int] = {}
        self.known = [group_resource(group.name) for group in problem.groups]

    def number(self, resource: Resource) -> int:
        number = self._numbers.setdefault(resource.name, len(self.known))
        if number == len(self.known):
            self.known.append(resource)
        return number

    def needs(self, task: Task, pools: Iterable[Need] = ()) -> list[tuple[int, int, int]]:
        """(resource, amount, amount for each crew). A state's value is numbered from 1, and stands as the amount."""
        if task.is_milestone:
            return []
        found = []
        for needs in (*(rule(task) for rule in self._rules), pools):
            for resource, amount, per_crew, value in needs:
                if value is not None:
                    amount = self._values.setdefault(value, len(self._values) + 1)
                found.append((self.number(resource), amount, per_crew))
        return found
