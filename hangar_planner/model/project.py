"""A planner's whole piece of work: named scenarios, each a problem with its plan."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import datetime

from hangar_planner.model.issues import History, Issue
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule


@dataclass(frozen=True)
class Scenario:
    name: str
    problem: Problem
    schedule: Schedule | None = None


@dataclass(frozen=True)
class Project:
    scenarios: tuple[Scenario, ...]
    current: int = 0
    baseline: int = 0
    source: str | None = None
    """The workbook that it was imported from, which an export must not replace unasked."""
    issues: History = field(default_factory=History)
    """One for all scenarios, since the floor has one plan."""

    @classmethod
    def of(cls, problem: Problem, schedule: Schedule | None = None, source: str | None = None) -> Project:
        return cls((Scenario("Main plan", problem, schedule),), source=source)

    @property
    def scenario(self) -> Scenario:
        return self.scenarios[self.current]

    def with_plan(self, problem: Problem, schedule: Schedule | None) -> Project:
        return self._replacing(self.current, Scenario(self.scenario.name, problem, schedule))

    def issued(self, time: datetime, note: str = "", revision: int | None = None) -> Project:
        """With the current scenario's plan as the next revision, or as the one given."""
        scenario = self.scenario
        if scenario.schedule is None:
            raise ValueError("There is no plan to issue.")
        issue = Issue(revision or self.issues.next_revision, time, scenario.problem, scenario.schedule, note)
        return replace(self, issues=self.issues.followed_by(issue))

    def branched(self, scenario: Scenario) -> Project:
        added = replace(scenario, name=self.free_name(scenario.name))
        return replace(self, scenarios=(*self.scenarios, added), current=len(self.scenarios))

    def renamed(self, index: int, name: str) -> Project:
        old = self.scenarios[index]
        return self if name == old.name else self._replacing(index, replace(old, name=self.free_name(name)))

    def without(self, index: int) -> Project:
        def follow(other: int) -> int:
            return 0 if other == index else other - (other > index)

        scenarios = self.scenarios[:index] + self.scenarios[index + 1 :]
        current = follow(self.baseline if self.current == index else self.current)
        return replace(self, scenarios=scenarios, current=current, baseline=follow(self.baseline))

    def free_name(self, wish: str) -> str:
        taken = {scenario.name for scenario in self.scenarios}
        return next(
            name for n in range(1, len(taken) + 2) if (name := wish if n == 1 else f"{wish} ({n})") not in taken
        )

    def _replacing(self, index: int, scenario: Scenario) -> Project:
        return replace(self, scenarios=(*self.scenarios[:index], scenario, *self.scenarios[index + 1 :]))
