"""Makes groups or people of Project's resources, and crews of its units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from hangar_planner.files import limits
from hangar_planner.files.cells import name_key
from hangar_planner.files.errors import FileError
from hangar_planner.files.reading.options import GROUPS, Options
from hangar_planner.files.reading.project.outline import Outline
from hangar_planner.files.reading.project.records import Assignment, ProjectPlan, ProjectResource, ProjectTask
from hangar_planner.files.reading.project.remarks import Remarks
from hangar_planner.model.edits import free_names
from hangar_planner.model.problem import Group, Need, Person
from hangar_planner.model.stand_ins import ELAPSED_TIME, UNASSIGNED


class Team(NamedTuple):
    """Who does a task. The first of `needs` is its own group."""

    needs: tuple[Need, ...]
    people: tuple[str, ...] = ()


class Staffing:
    """`teams` goes by the task's `uid`, and `resource_of` by the name of a group of alike crews or of a person."""

    def __init__(
        self, plan: ProjectPlan, outline: Outline, options: Options, remarks: Remarks, known: Iterable[Group] = ()
    ) -> None:
        """A resource with the name of one of the `known` groups is that group."""
        self._plan = plan
        self._options = options
        self._remarks = remarks
        self._known = {name_key(group.name): group for group in known}
        self.guessed: list[str] = []
        """The groups whose crews nothing states."""
        self._resources = {resource.uid: resource for resource in plan.resources}
        self._assigned = {task.uid: self._work_assignments(task) for task in outline.work}
        self._most_needed: Counter[str] = Counter()
        for assignment in (one for listed in self._assigned.values() for one in listed):
            self._most_needed[assignment.resource] = max(self._most_needed[assignment.resource], _crews(assignment))
        self.people: dict[str, Person] = {}
        """By the resource's `uid`."""
        self.crews: dict[str, int] = {}
        """Of each group that does not consist of people."""
        self.resource_of: dict[str, ProjectResource] = {}
        self.unlimited: dict[str, ProjectTask] = {}
        """The groups that stand in where a task has no resource, each with one of its tasks."""
        self._group_of: dict[str, str] = {}
        self._stand_ins: dict[str, str] = {}
        self._taken: set[str] = set()
        self._add_resources()
        self.teams = {task.uid: self._team(task) for task in outline.work}
        self._apply_crews_setting()
        for uid in outline.under:
            if outline.rows[uid].assignments:
                done = "A summary is not work, so they are not kept busy by it."
                remarks.add("Summaries with resources", outline.rows[uid].id, done)

    @property
    def groups(self) -> tuple[Group, ...]:
        members = Counter(group for person in self.people.values() for group in person.groups)
        return tuple(Group(name=name, crews=crews) for name, crews in (dict(members) | self.crews).items())

    def group_without_resource(self, task: ProjectTask) -> str:
        """It has a crew for each of its tasks, so it limits nothing."""
        wish = UNASSIGNED
        if task.is_elapsed:
            wish = ELAPSED_TIME
        elif task.calendar is not None and task.calendar != self._plan.calendar:
            wish = f"{UNASSIGNED} ({task.calendar.name})"
        if wish not in self._stand_ins:
            self._stand_ins[wish] = self._free_name(wish)
            self.unlimited[self._stand_ins[wish]] = task
        name = self._stand_ins[wish]
        self.crews[name] = min(self.crews.get(name, 0) + 1, limits.CREWS)
        return name

    def _work_assignments(self, task: ProjectTask) -> list[Assignment]:
        kept = []
        for assignment in task.assignments:
            resource = self._resources[assignment.resource]
            if resource.kind != "work":
                self._remarks.add("Material and cost resources", resource.name, "They take no time, and were left out.")
            elif not assignment.units:
                self._remarks.add("Tasks with a resource at 0%", task.id, "It is not kept busy by them.")
            elif task.is_elapsed:
                done = "They run round the clock, so their resources are not kept busy by them."
                self._remarks.add("Elapsed tasks with resources", task.id, done)
            elif _crews(assignment) > limits.CREWS:
                raise FileError(f"Task {task.id} takes more than {limits.CREWS:,} of {resource.name}, the limit.")
            else:
                kept.append(assignment)
        return kept

    def _free_name(self, wish: str) -> str:
        """Lists of names are divided by semicolons, and names that differ only in case are one."""
        name = wish = " ".join(wish.replace(";", ",").split()) or "Resource"
        numbered = free_names((), f"{wish} ", 2)
        while name_key(name) in self._taken:
            name = next(numbered)
        self._taken.add(name_key(name))
        return name

    def _add_resources(self) -> None:
        resources = [resource for resource in self._plan.resources if resource.kind == "work"]
        wants_people = (self._options.resources_as or GROUPS) != GROUPS
        trades: dict[str, str] = {}
        for resource in resources:
            if wants_people and max(resource.max_units or 1, self._most_needed[resource.uid]) <= 1:
                self._add_person(resource, trades)
        for resource in resources:
            if resource.uid in self.people:
                continue
            if resource.uid not in self._most_needed:
                self._remarks.add("Resources without work", resource.name, "They were left out.")
                continue
            known = self._known.get(name_key(resource.name))
            name = self._group_of[resource.uid] = self._free_name((known or resource).name)
            self.crews[name] = known.crews if known else self._crews_of(resource, name)
            self.resource_of[name] = resource
            if wants_people:
                self._remarks.add("Resources of more than 100%", name, "Each is a group of alike crews, not a person.")

    def _add_person(self, resource: ProjectResource, trades: dict[str, str]) -> None:
        """Without a Group they are a group by themselves, as nothing says who could take their place."""
        name = self._free_name(resource.name)
        groups = []
        for trade in filter(None, map(str.strip, re.split("[;,]", resource.group))):
            if name_key(trade) not in trades:
                trades[name_key(trade)] = self._free_name(trade)
            groups.append(trades[name_key(trade)])
        self.people[resource.uid] = Person(name=name, groups=tuple(dict.fromkeys(groups)) or (name,))
        self._group_of[resource.uid] = self.people[resource.uid].groups[0]
        self.resource_of[name] = resource
        if resource.max_units is not None and resource.max_units < 1:
            self._remarks.add("People at less than 100%", name, "Each counts as there for all of their hours.")

    def _crews_of(self, resource: ProjectResource, group: str) -> int:
        needed = self._most_needed[resource.uid]
        if resource.max_units is None:
            if not any(name is None or name_key(name) == name_key(group) for name in self._options.crews):
                self.guessed.append(group)
                done = "Each has as many crews as its largest task takes. The setting Crews gives other numbers."
                self._remarks.add("Resources without Max Units", resource.name, done)
            return needed
        most = max((resource.max_units, *(units for _, _, units in resource.availability)))
        if floor(most) < needed:
            done = "Each has as many crews as its largest task takes, or that could never be done."
            self._remarks.add("Resources of which one task takes more than there is", resource.name, done)
        elif most != floor(most):
            self._remarks.add("Max Units that are no whole number of crews", resource.name, "They were rounded down.")
        return min(max(floor(most), needed), limits.CREWS)

    def _apply_crews_setting(self) -> None:
        """A number without a name is only for the resources whose size the file does not give."""
        groups = {name_key(name): name for name in self.crews}
        for name in self.crews:
            resource = self.resource_of.get(name)
            if resource and resource.max_units is None and None in self._options.crews:
                self.crews[name] = max(self._options.crews[None], self.crews[name])
        for wanted, crews in self._options.crews.items():
            if wanted is not None and name_key(wanted) not in groups:
                raise FileError(f'Setting Crews: there is no group "{wanted}" of alike crews.')
            if wanted is not None:
                self.crews[groups[name_key(wanted)]] = crews

    def _team(self, task: ProjectTask) -> Team:
        assigned = self._assigned[task.uid]
        if not assigned:
            group = self.group_without_resource(task)
            if task.is_elapsed:
                done = f'They are in the group "{group}", which works round the clock and has no limit.'
                self._remarks.add("Tasks with an elapsed duration", task.id, done)
            elif task.duration != 0:
                self._remarks.add("Tasks without a resource", task.id, f'They are in "{group}", which has no limit.')
            return Team(((group, 1),))
        needs: Counter[str] = Counter()
        for assignment in assigned:
            needs[self._group_of[assignment.resource]] += _crews(assignment)
            self._note_assignment(task, assignment)
        if task.calendar is not None and task.calendar != self._plan.calendar:
            self._remarks.add("Tasks with a calendar of their own", task.id, "They go by their resources' hours.")
        people = (self.people[one.resource].name for one in assigned if one.resource in self.people)
        return Team(tuple(needs.items()), tuple(dict.fromkeys(people)))

    def _note_assignment(self, task: ProjectTask, assignment: Assignment) -> None:
        if not task.duration:
            return
        if assignment.units != _crews(assignment):
            done = "A crew does one thing at a time, so the units were rounded up to whole crews."
            self._remarks.add("Tasks that take part of a resource, such as 50%", task.id, done)
        if assignment.work is not None and assignment.work < task.duration * assignment.units * Fraction(99, 100):
            done = "It is kept busy from their start to their end."
            self._remarks.add("Tasks on which a resource works only part of the time", task.id, done)


def _crews(assignment: Assignment) -> int:
    return ceil(round(assignment.units, 3))
