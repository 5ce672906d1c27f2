"""One outcome of a replay, and what it shows about where hours are short or to spare."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hangar_planner.model.problem import HOUR
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.instance.instance import FREE, TIME, Occupancy
from hangar_planner.solver.instance.solution import LATENESS, Solution
from hangar_planner.solver.jit.arrays import Array, Floats, Ints
from hangar_planner.solver.trials.retiming import Retimable

_CLOCK_WEIGHT = 0.02
"""Of a minute by the clock, against a working minute. It shows the worth of ending before a night."""
_SPARE_WEIGHT = 0.02
"""Of a working minute that an aircraft has in hand, which a later trial may use."""
_WORK_WEIGHT = 5.0
"""Of a man-minute of work past a due date. Without it, all other groups would be free to be as late as the latest."""
_URGENT_SLACK = 0.5
"""Of a typical task's length. So much slack makes a task less urgent by the factor e."""
_WITHIN = 4 * HOUR
"""Work that starts within so much working time after some moment could gain by overtime then."""


class Demand(NamedTuple):
    """What some tasks take together."""

    crews: Counter[str]
    """By group."""
    people: set[str]


class Played:
    """A valid solution, with what is `booked` in it. `latest_starts` are known where it was rearranged."""

    def __init__(
        self, translation: Retimable, solution: Solution, booked: Occupancy, latest_starts: Array | None = None
    ) -> None:
        self.translation = translation
        self.solution = solution
        self._booked = booked
        self._latest_starts = solution.start if latest_starts is None else latest_starts
        self._instance = translation.instance
        names = (aircraft.name for aircraft in translation.aircraft)
        self.releases: Mapping[str, int] = dict(zip(names, solution.completion.tolist(), strict=True))

    def schedule(self) -> Schedule:
        """The caller must check it, as a replay takes short cuts with licences and working lags."""
        return self.translation.schedule(self.solution)

    @cached_property
    def _past_due(self) -> Floats:
        """For each aircraft, in working minutes. Below 0 if it has time in hand."""
        working_minutes = self.translation.working_minutes
        return working_minutes(self.solution.completion) - working_minutes(self._instance.due)

    @cached_property
    def _work_past_due(self) -> float:
        instance, solution, working_minutes = self._instance, self.solution, self.translation.working_minutes
        late = np.flatnonzero(solution.end > instance.due[instance.aircraft])
        past_due = working_minutes(solution.end[late]) - working_minutes(instance.due[instance.aircraft[late]])
        modes = solution.mode[late]
        return float(np.minimum(past_due, instance.minutes[modes]) @ instance.crews[modes])

    def overrun(self, margin: float) -> float:
        """How far it is from the due dates, in man-minutes of the whole hangar. Unlike lateness, this has no cliffs.

        It begins to rise about `margin` of a typical task's length before a due date.
        """
        scale = margin * self.translation.typical_minutes
        minutes = scale * np.logaddexp(0, self._past_due / scale).sum()
        minutes += _CLOCK_WEIGHT * self.solution.cost[LATENESS] + _SPARE_WEIGHT * self._past_due.sum()
        return float(minutes * self.translation.most_crews + _WORK_WEIGHT * self._work_past_due)

    @cached_property
    def _slack(self) -> Floats:
        """For each task in typical lengths, counting the time that its aircraft has over the tightest one."""
        tasks, working_minutes = slice(self._instance.task_count), self.translation.working_minutes
        own = (working_minutes(self._latest_starts[tasks]) - working_minutes(self.solution.start[tasks])).clip(0)
        in_hand = self._past_due.max() - self._past_due
        slack: Floats = (own + in_hand[self._instance.aircraft[tasks]]) / self.translation.typical_minutes
        return slack

    def urgent_task(self, before: int, random: np.random.Generator) -> tuple[int, Demand] | None:
        """A moment in a task that begins `before`, and what that takes. Long tasks with little slack are likeliest."""
        solution = self.solution
        tasks = np.flatnonzero(solution.start[: self._instance.task_count] < before)
        slack = self._slack[tasks] - self._slack[tasks].min(initial=np.inf)
        odds = np.exp(-slack / _URGENT_SLACK) * self._instance.minutes[solution.mode[tasks]]
        if not odds.any():
            return None
        task = random.choice(tasks, p=odds / odds.sum())
        return int(random.uniform(solution.start[task], solution.end[task])), self._demand(task[None])

    def urgent_work(self, moment: int, most_slack: float) -> Demand:
        """Of the tasks that go on past the moment or start soon after, with less slack than so many typical lengths."""
        tasks, working_minutes = slice(self._instance.task_count), self.translation.working_minutes
        is_soon = working_minutes(self.solution.start[tasks]) < working_minutes(np.array(moment)) + _WITHIN
        return self._demand(np.flatnonzero(is_soon & (self.solution.end[tasks] > moment) & (self._slack < most_slack)))

    def _demand(self, tasks: Array) -> Demand:
        instance, groups = self._instance, self.translation.problem.groups
        crews: Counter[str] = Counter()
        for mode in self.solution.mode[tasks].tolist():
            needs = slice(instance.need_at[mode], instance.need_at[mode + 1])
            for resource, amount in zip(
                instance.resource[needs].tolist(), instance.amount[needs].tolist(), strict=True
            ):
                if resource < len(groups):
                    crews[groups[resource].name] += amount
        team = np.bitwise_or.reduce(self.solution.team[tasks], axis=0)
        return Demand(crews, set(self.translation.people.names_in(team.tolist())))

    def idle_crews(self, group: str, first: int, last: int) -> Array:
        """In each minute between the two, those who are on duty and not at work."""
        names = [known.name for known in self.translation.problem.groups]
        return self._free(names.index(group), first, last)

    def is_idle(self, person: str, first: int, last: int) -> Array:
        """In each minute between the two, 1 if they are on duty and not at work."""
        as_set = self.translation.people.as_set([person])
        word = next(word for word, bit in enumerate(as_set) if bit)
        free = self._free(self._instance.first_word + word, first, last)
        return np.where(free & as_set[word], 1, 0)

    def _free(self, resource: int, first: int, last: int) -> Ints:
        is_booked = self._booked.segment_count[resource] > 0  # not if only started work needs it
        occupancy = self._booked if is_booked else self._instance.recorded
        at = self._instance.segment_at[resource]
        segments = occupancy.segments[at : at + occupancy.segment_count[resource] + 1]
        return np.repeat(segments[:-1, FREE], np.diff(segments[:, TIME].clip(first, last)))
