"""What the searches for the fewest hours aim at, and what they find."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from hangar_planner.model.extra_shifts import Offers, Taken, rows_of, with_shifts
from hangar_planner.model.problem import Overtime, Problem
from hangar_planner.model.schedule import Schedule

if TYPE_CHECKING:
    from hangar_planner.solver.trials import Replay


class Found(NamedTuple):
    """A plan for some of the offers. It has not been checked."""

    taken: Taken
    schedule: Schedule

    @property
    def minutes(self) -> int:
        return sum(self.taken.values())


@dataclass(frozen=True)
class Goal:
    """Deadlines for a problem, to be met with some of the offers and few changes to the `current` plan."""

    problem: Problem
    current: Schedule
    offers: Offers
    deadlines: Mapping[str, int]

    def is_met(self, releases: Mapping[str, int]) -> bool:
        return all(end <= self.deadlines[name] for name, end in releases.items())

    def with_hours(self, taken: Taken) -> Problem:
        return with_shifts(self.problem, self.offers.shifts(taken))

    def as_problem(self, taken: Taken, priorities: Mapping[str, float] | None = None) -> Problem:
        """With these hours and the deadlines as its due dates, and with what starts in the frozen period pinned."""
        problem, slots = self.with_hours(taken), self.current.slots
        aircraft = tuple(
            replace(one, due=self.deadlines.get(one.name), priority=(priorities or {}).get(one.name, 1))
            for one in problem.aircraft
        )
        tasks = problem.tasks
        if (until := problem.settings.frozen_until) is not None:
            frozen = {task.id for task in tasks if slots[task.id].start < until and not task.is_recorded}
            tasks = tuple(replace(t, pinned_start=slots[t.id].start) if t.id in frozen else t for t in tasks)
        settings = replace(problem.settings, change_cost=0, frozen_until=None)
        return replace(problem, aircraft=aircraft, tasks=tasks, settings=settings)

    def replay_of(self, order: Schedule) -> Replay:
        from hangar_planner.solver.trials import Replay

        return Replay(self.as_problem({}), order, max(self.deadlines.values()))

    def rows(self, taken: Taken) -> list[Overtime]:
        """These hours, as a replay takes them."""
        return rows_of(self.offers.shifts(taken))
