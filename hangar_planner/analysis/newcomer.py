"""Can we take this aircraft? Its earliest release that makes no other later, for each of some arrivals."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from hangar_planner.analysis.running import Watch, on_all_cores
from hangar_planner.model import edits
from hangar_planner.model.checker import check
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import DAY, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import Mender, cores, solve
from hangar_planner.solver.errors import NoPlanError

MOST_ARRIVALS = 8
"""Each gets a search of its own, and with more of them those would be too short to compare."""
_LENIENT, _STRICT = 3.0, 1000.0
"""The other aircraft's priority, against the newcomer's 1. A high one draws the search away from the newcomer, so it
is used only where the low one has made another aircraft late."""
_LENIENT_SHARE, _LEAST_SHARE = 0.8, 0.2
"""Of one arrival's search."""
_SEARCH_SHARE, _SETTLING_SHARE = 0.8, 0.2
_ITERATIONS_A_SECOND = 4_000
"""More than a core manages. A search with an iteration limit keeps to one core."""


@dataclass(frozen=True)
class Offer:
    """A valid plan with the newcomer, in which no other aircraft is released later than is allowed."""

    arrival: int
    release: int
    problem: Problem
    schedule: Schedule
    moved: int
    """Tasks of the other aircraft."""

    @property
    def ground_time(self) -> int:
        return self.release - self.arrival


def arrivals_between(first: int, last: int) -> list[int]:
    """At the first one's time of day: every day, or every few days where those would be too many."""
    days = (last - first) // DAY + 1
    return list(range(first, last + 1, DAY * -(-days // MOST_ARRIVALS)))


def offers_for(
    problem: Problem,
    schedule: Schedule,
    name: str,
    arriving_at: Callable[[int], Problem],
    arrivals: Sequence[int],
    *,
    up_to_due_dates: bool = False,
    in_place: bool = False,
    seconds: float = 11,
    watch: Watch | None = None,
) -> list[Offer]:
    """One for each arrival, for a valid plan. `arriving_at` gives the problem with the aircraft of this name added.

    With `up_to_due_dates`, the others may be later as long as they are on time. With `in_place`, none of their tasks
    moves. Raises NoPlanError where the newcomer fits nowhere.
    """
    watch = watch or Watch()
    watch.ready_solver()
    allowed = {visit.aircraft: visit.end for visit in measure(problem, schedule).visits}
    if up_to_due_dates:
        allowed = {other: max(end, problem.aircraft_by_name[other].due or end) for other, end in allowed.items()}
    each = seconds / -(-len(arrivals) // cores())
    visits = [_Visit(arriving_at(arrival), schedule, name, allowed, watch) for arrival in arrivals]
    if in_place:
        on_all_cores(lambda visit: visit.search_in_place(each * _SEARCH_SHARE), visits, watch)
    else:
        on_all_cores(lambda visit: visit.search(each * _SEARCH_SHARE), visits, watch.part(0, _SEARCH_SHARE))
        on_all_cores(lambda visit: visit.settle(each * _SETTLING_SHARE), visits, watch.part(_SEARCH_SHARE, 1))
    # A plan for one arrival may serve another too. So coming earlier never means leaving later.
    found = sorted((visit.best for visit in visits if visit.best), key=lambda offer: (offer.release, offer.moved))
    for visit in visits:
        for offer in found:
            visit.consider(offer.schedule)
    if not found:
        raise NoPlanError([f"No plan was found that takes {name} and makes no other aircraft later."])
    return [visit.best for visit in visits if visit.best]


class _Visit:
    """The search for one arrival. `allowed` is the latest release of each other aircraft."""

    def __init__(self, problem: Problem, old: Schedule, name: str, allowed: Mapping[str, int], watch: Watch) -> None:
        self._problem = problem
        self._old = old
        self._name = name
        self._allowed = allowed
        self._watch = watch
        self._arrival = problem.aircraft_by_name[name].arrival or 0
        self.best: Offer | None = None

    def _guarded(self, due: int, priority_of_others: float) -> Problem:
        """The problem in which the others are due at their limits, so that its lateness is what is to be minimised."""
        aircraft = (
            replace(one, due=due, priority=1)
            if one.name == self._name
            else replace(one, due=self._allowed.get(one.name), priority=priority_of_others)
            for one in self._problem.aircraft
        )
        return replace(self._problem, aircraft=tuple(aircraft))

    def _releases(self, schedule: Schedule) -> dict[str, int]:
        return {visit.aircraft: visit.end for visit in measure(self._problem, schedule).visits}

    def _delays_nobody(self, schedule: Schedule) -> bool:
        releases = self._releases(schedule)
        return all(releases[other] <= limit for other, limit in self._allowed.items())

    def consider(self, schedule: Schedule) -> None:
        """Makes it the best if it is sooner or moves less, keeps every rule, and makes no other aircraft too late."""
        release, moved = self._releases(schedule)[self._name], len(schedule.moved_from(self._old))
        if self.best is not None and (release, moved) >= (self.best.release, self.best.moved):
            return
        if self._delays_nobody(schedule) and not check(self._problem, schedule):
            self.best = Offer(self._arrival, release, self._problem, schedule, moved)

    def _fill_gaps(self) -> Schedule | None:
        """The old plan with the newcomer's work in the room that is left, without a search."""
        filled = Mender().mend(self._guarded(self._arrival, _STRICT), self._old)
        return None if filled is None else filled.schedule

    def search_in_place(self, seconds: float) -> None:
        """Plans the newcomer in the room that is left, with every task of the others at its old time."""
        problem, old = self._guarded(self._arrival, _STRICT), self._old.slots
        found = []
        if (filled := self._fill_gaps()) is not None:
            found.append(filled)
        waiting = (task for task in problem.own_tasks if task.id in old and not task.is_recorded)
        pinned = edits.with_tasks(problem, (replace(task, pinned_start=old[task.id].start) for task in waiting))
        with suppress(NoPlanError):  # pins do not say who does the work, so the search may miss the old plan
            result = solve(
                pinned,
                initial=found[0] if found else self._old,
                stable=False,
                time_limit=seconds,
                iterations=int(seconds * _ITERATIONS_A_SECOND),
                workers=1,
                cancel=self._watch.cancel,
            )
            found.append(result.schedule)
        for schedule in found:
            # The old crews, people and bays come first, where the newcomer leaves them free.
            self.consider(Schedule({**schedule.slots, **old}, {**schedule.bays, **self._old.bays}))
            if not schedule.moved_from(self._old):
                self.consider(schedule)

    def search(self, seconds: float) -> None:
        """First the newcomer only fills the room that is left. Then the others may give way."""
        until = time.monotonic() + seconds
        if (filled := self._fill_gaps()) is not None:
            self.consider(filled)
        for priority, share in ((_LENIENT, _LENIENT_SHARE), (_STRICT, 1)):
            left = max(seconds * _LEAST_SHARE, share * (until - time.monotonic()))
            try:
                result = solve(
                    self._guarded(self._arrival, priority),
                    initial=self.best.schedule if self.best else self._old,
                    stable=False,
                    time_limit=left,
                    iterations=int(left * _ITERATIONS_A_SECOND),
                    workers=1,
                    cancel=self._watch.cancel,
                )
            except NoPlanError:  # pins can stand in the way of this arrival alone
                return
            self.consider(result.schedule)
            if self._delays_nobody(result.schedule):
                return

    def settle(self, seconds: float) -> None:
        """Takes the other aircraft's tasks back to their old times where that costs the newcomer nothing."""
        from hangar_planner.solver.budget import Budget
        from hangar_planner.solver.trials import nearest_plan

        if self.best is None or not self.best.moved:
            return
        found = self.best.schedule
        wished = Schedule({**found.slots, **self._old.slots}, {**found.bays, **self._old.bays})
        budget = Budget(seconds, int(seconds * _ITERATIONS_A_SECOND), self._watch.cancel.is_set)
        self.consider(nearest_plan(self._guarded(self.best.release, _STRICT), found, wished, budget))
