"""The fewest extra hours that let every aircraft meet a deadline, and the plan for them that is nearest the planner's.

The search starts from more hours than are needed. It gives up whole groups, days and shifts, and then single crews and
half hours, for as long as a replay of the plan's order of work still meets the deadlines. Then it takes some hours back
so as to give up more of others, and lets the solver look for an order that needs fewer.
"""

from __future__ import annotations

import random
import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from threading import Event
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hangar_planner.model.carrying import carried_over
from hangar_planner.model.checker import check
from hangar_planner.model.extra_shifts import STEP, ExtraShift, Kind, Offers, Taken, rows_of, with_shifts
from hangar_planner.model.load import loads
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import DAY, Problem
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.steps import Stretch, clipped
from hangar_planner.planning import Mender, solve
from hangar_planner.solver.errors import NoPlanError

if TYPE_CHECKING:
    from hangar_planner.solver.trials import Played, Replay

_ITERATIONS_A_SECOND = 4_000
"""More than a core manages. With such a limit a search keeps to one core, and a small problem ends early."""
_ITERATIONS_A_TASK = 30
"""More would be wasted on a small problem."""
_MOST_REVISITED = 12
"""So many of the shifts that are taken are tried against others at a time."""


@dataclass(frozen=True)
class Clock:
    """The time for a piece of work, which a cancel ends too."""

    ends: float
    cancel: Event

    @classmethod
    def of(cls, seconds: float, cancel: Event) -> Clock:
        return cls(time.monotonic() + seconds, cancel)

    @property
    def left(self) -> float:
        return 0 if self.cancel.is_set() else max(0, self.ends - time.monotonic())

    def part(self, share: float) -> Clock:
        """So much of the time that is left."""
        return Clock.of(self.left * share, self.cancel)


class Found(NamedTuple):
    taken: Taken
    schedule: Schedule

    @property
    def minutes(self) -> int:
        return sum(self.taken.values())


def releases_of(problem: Problem, schedule: Schedule) -> dict[str, int]:
    return {visit.aircraft: visit.end for visit in measure(problem, schedule).visits}


def _most_iterations(problem: Problem) -> int:
    return _ITERATIONS_A_TASK * (len(problem.tasks) + 5)


def searched(problem: Problem, start: Schedule | None, clock: Clock, seed: int = 0) -> Schedule | None:
    """The best dates that one core finds from this plan, which need not be valid. None if pins allow no plan."""
    seconds = clock.left
    iterations = min(int(seconds * _ITERATIONS_A_SECOND), _most_iterations(problem))
    try:
        return solve(
            problem,
            initial=start,
            stable=False,
            time_limit=seconds,
            iterations=iterations,
            seed=seed,
            workers=1,
            cancel=clock.cancel,
        ).schedule
    except NoPlanError:  # longer hours can make pinned tasks collide
        return None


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


class _State(NamedTuple):
    """Hours that meet the goal, with the order of work and the replay that show it."""

    taken: Taken
    replay: Replay
    played: Played
    refused: set[int]
    """The hashes of hours that do not, in that order of work."""


class Economy:
    """One thread's search. `finds` are ever cheaper ways to meet the goal, as far as a replay can tell."""

    def __init__(self, goal: Goal, seed: int = 0) -> None:
        self._goal = goal
        self._offers = goal.offers
        self._random = random.Random(seed)
        self._plain = goal.as_problem({})
        self._state: _State
        self._best: _State
        self.finds: list[Found] = []

    @property
    def _taken(self) -> Taken:
        return self._state.taken

    def replay_of(self, order: Schedule) -> Replay:
        from hangar_planner.solver.trials import Replay

        return Replay(self._plain, order, max(self._goal.deadlines.values()))

    def play(self, replay: Replay, taken: Taken, *, in_place: bool = False) -> Played | None:
        return replay.play(rows_of(self._offers.shifts(taken)), in_place=in_place)

    def _accepts(self, taken: Taken) -> bool:
        """Whether these hours meet the goal. If so the search goes on from them."""
        _, replay, before, refused = self._state
        if (mark := hash(frozenset(taken.items()))) in refused:
            return False
        played = self.play(replay, taken, in_place=before.is_in_place)
        if played is None or not self._goal.is_met(played.releases):
            refused.add(mark)
            return False
        self._state = _State(taken, replay, played, refused)
        return True

    def _begins(self, replay: Replay, choices: Sequence[Taken]) -> bool:
        """Goes on from the first of these that meets the goal, if any does."""
        for in_place, taken in product((False, True), choices):
            played = self.play(replay, taken, in_place=in_place)
            if played is not None and self._goal.is_met(played.releases):
                self._state = _State(taken, replay, played, set())
                return True
        return False

    def descend(self, replay: Replay, choices: Sequence[Taken], clock: Clock) -> bool:
        """Gives up all that it can of the first of these choices of hours that meets the goal. False if none does."""
        if not self._begins(replay, choices):
            return False
        offers = self._offers

        def group(number: int) -> Hashable:
            return offers[number].group

        def day(number: int) -> Hashable:
            return offers[number].edge // DAY

        def group_on_day(number: int) -> Hashable:
            return day(number), group(number)

        for key in (*self._random.sample([group, day], 2), group_on_day):
            self._give_up(self._batches(self._taken, key), clock)
        if clock.left:
            self._drop_unused()
        self._refine(list(self._taken), clock)
        self._keep()
        return True

    def _keep(self) -> None:
        """Goes on from these hours if they are no more than the fewest so far, and otherwise from those."""
        minutes = sum(self._taken.values())
        if not self.finds or minutes < self.finds[-1].minutes:
            self.finds.append(Found(self._taken, self._state.played.schedule()))
        if minutes == self.finds[-1].minutes:
            self._best = self._state
        self._state = self._best

    def _drop_unused(self) -> None:
        if (used := used_part(self._goal, Found(self._taken, self._state.played.schedule()))) != self._taken:
            self._accepts(used)

    def _batches(self, numbers: Iterable[int], key: Callable[[int], Hashable]) -> list[list[int]]:
        """Those of them that are taken, by key, and roughly the dearest first."""
        batches: dict[Hashable, list[int]] = defaultdict(list)
        for number in numbers:
            if number in self._taken:
                batches[key(number)].append(number)
        return sorted(
            batches.values(), key=lambda own: -sum(map(self._taken.__getitem__, own)) * self._random.uniform(0.5, 1)
        )

    def _shift_of(self, number: int) -> Hashable:
        offer = self._offers[number]
        return offer.group, offer.kind, offer.edge

    def _give_up(self, batches: Sequence[Sequence[int]], clock: Clock) -> None:
        """Each batch that the goal can do without. After a success it tries twice as many at once."""
        at, size = 0, 1
        while at < len(batches) and clock.left:
            gone = {number for batch in batches[at : at + size] for number in batch}
            rest = {number: minutes for number, minutes in self._taken.items() if number not in gone}
            if self._accepts(rest):
                at += size
                size *= 2
            elif size > 1:
                size = 1
            else:
                at += 1

    def _refine(self, numbers: Sequence[int], clock: Clock) -> None:
        self._give_up(self._batches(numbers, self._shift_of), clock)
        for batch in self._batches(numbers, self._shift_of):
            if len(batch) > 1:
                self._give_up([[number] for number in sorted(batch, reverse=True)], clock)
        for batch in self._batches(numbers, self._shift_of):
            self._shorten(batch, clock)
            for number in batch if len(batch) > 1 else ():
                self._shorten([number], clock)

    def _shorten(self, numbers: Sequence[int], clock: Clock) -> None:
        """By bisection, after one step less has shown that there is something to gain."""
        least = max(self._offers[number].least for number in numbers)
        lengths = range(least, max(self._taken[number] for number in numbers), STEP)
        low, high = 0, len(lengths)
        middle = high - 1
        while low < high and clock.left:
            if self._accepts(self._taken | {k: min(self._taken[k], lengths[middle]) for k in numbers}):
                high = middle
            else:
                low = middle + 1
            middle = (low + high) // 2

    def exchange(self, clock: Clock) -> None:
        """Takes up some other offers, and then gives up what it can: first of the old hours, and then of the new."""
        before = self._taken
        if not before:
            return
        old = self._batches(before, self._shift_of)
        old = self._random.sample(old, min(len(old), _MOST_REVISITED))
        new = self._others(self._offers[old[0][0]].group)
        without_first = {number: minutes for number, minutes in before.items() if number not in old[0]}
        others = [number for number in new if number not in old[0]]
        # Giving up one shift first makes room for others, where a person's limits stand in their way.
        if self._accepts(self._offers.widened(without_first, others)) or self._accepts(
            self._offers.widened(before, new)
        ):
            changed = [number for number, minutes in self._taken.items() if before.get(number) != minutes]
            self._give_up(old[: self._random.randint(1, len(old))], clock)
            self._give_up(self._batches(changed, lambda number: self._offers[number].group), clock)
            self._refine(list(dict.fromkeys([*changed, *(number for batch in old for number in batch)])), clock)
        self._keep()

    def _others(self, likely_group: str) -> list[int]:
        """The offers of one day, or those of one group on a few days."""
        offers = self._offers
        some = self._random.choice(offers)
        if self._random.random() < 0.4:
            numbers = [k for k, offer in enumerate(offers) if abs(offer.edge - some.edge) <= DAY // 2]
        else:
            group = self._random.choice([likely_group, some.group])
            numbers = [k for k, one in enumerate(offers) if one.group == group and abs(one.edge - some.edge) <= 3 * DAY]
        kinds = self._random.sample(list(Kind), len(Kind))
        return sorted(numbers, key=lambda number: kinds.index(offers[number].kind))

    def reorder(self, widest: Taken, share: float, clock: Clock) -> None:
        """Has the solver find an order of work for this share of the hours, and keeps it if it needs fewer."""
        best = self._taken
        batches = self._batches(best, self._shift_of)
        fewer = {k: best[k] for batch in batches if self._random.random() < share for k in batch}
        problem = self._goal.as_problem(fewer)
        start = carried_over(self._plain, problem, self._state.played.schedule())
        order = searched(problem, start, clock.part(0.5), self._random.randrange(2**30))
        if order is not None:
            edges = {self._offers[number].edge for number in best}
            wider = self._offers.widened(best, [k for k, offer in enumerate(self._offers) if offer.edge in edges])
            self.descend(self.replay_of(order), [fewer, best, wider, widest], clock)

    def begin_again(self, widest: Taken, clock: Clock) -> None:
        """With the best order of work so far."""
        self.descend(self._state.replay, [widest], clock)


def used_part(goal: Goal, found: Found) -> Taken:
    """The hours without those in which the plan leaves the crew or person idle, as far as an offer can be shortened."""
    offers, schedule = goal.offers, found.schedule
    if not found.taken:
        return {}
    problem = goal.with_hours(found.taken)
    roster = Roster(problem)
    stretches = {number: offers[number].stretch(minutes) for number, minutes in found.taken.items()}
    first = min(start for start, _ in stretches.values())
    minutes = np.arange(first, max(end for _, end in stretches.values()))
    groups = {offers[number].group for number in stretches if offers[number].person is None}
    load = loads(problem, schedule, roster) if groups else {}
    at_work = {group: load[group].used.at(minutes) for group in groups}
    on_duty = {group: roster.on_duty(group, first, first + len(minutes)).at(minutes) for group in groups}
    work: dict[str, list[Stretch]] = defaultdict(list)
    for piece in (piece for slot in schedule.slots.values() for piece in slot.pieces):
        for name in piece.people:
            work[name].append((piece.start, piece.end))
    used = {}
    for number in sorted(stretches, reverse=True):
        offer, (start, end) = offers[number], stretches[number]
        if offer.person is None:
            during = slice(start - first, end - first)
            is_needed = at_work[offer.group][during] >= on_duty[offer.group][during].clip(1)
            needed = [(start + k, start + k + 1) for k in np.flatnonzero(is_needed).tolist()]
        else:
            needed = clipped(work[offer.person], start, end)
        length = 0
        if needed:
            reach = end - min(needed)[0] if offer.kind is Kind.COMING_EARLY else max(needed)[1] - start
            length = used[number] = min(end - start, max(offer.least, reach + -reach % STEP))
        if offer.person is None:
            kept = offer.stretch(length)
            on_duty[offer.group][start - first : end - first] -= 1
            on_duty[offer.group][kept[0] - first : kept[1] - first] += 1
    return used


class Outcome(NamedTuple):
    """A valid plan, for the problem with these shifts added."""

    shifts: tuple[ExtraShift, ...]
    problem: Problem
    schedule: Schedule


def finished(goal: Goal, finds: Iterable[Found], clock: Clock) -> Outcome | None:
    """The first of these that really meets the goal, brought near to the current plan and rid of unused hours."""
    from hangar_planner.solver.budget import Budget
    from hangar_planner.solver.trials import nearest_plan

    for found in finds:
        problem = goal.as_problem(found.taken)
        schedule = _valid(problem, found.schedule, goal.problem)
        if schedule is None or not goal.is_met(releases_of(problem, schedule)):
            continue
        if clock.left:
            old = carried_over(goal.problem, problem, goal.current)
            assert old is not None
            budget = Budget(clock.left, _most_iterations(problem), clock.cancel.is_set)
            nearer = nearest_plan(problem, schedule, old, budget)
            if goal.is_met(releases_of(problem, nearer)) and not check(problem, nearer):
                schedule = nearer
        return without_unused(goal, Found(found.taken, schedule))
    return None


def _valid(problem: Problem, schedule: Schedule, before: Problem) -> Schedule | None:
    """The replayed plan, pushed along where it breaks a rule. None if pins forbid that."""
    if not check(problem, schedule):
        return schedule
    carried = carried_over(before, problem, schedule)
    assert carried is not None
    if not check(problem, carried):
        return carried
    try:
        mended = Mender().mend(problem, carried)
    except NoPlanError:
        return None
    return None if mended is None else mended.schedule


def without_unused(goal: Goal, found: Found) -> Outcome:
    """For a valid plan. Hours in which nobody works can still be needed, to let a working lag pass or a piece end."""
    used = used_part(goal, found)
    whole_shifts = {number: found.taken[number] for number in used}
    taken = found.taken
    for fewer in (used, whole_shifts):
        if fewer == found.taken or not check(goal.with_hours(fewer), found.schedule):
            taken = fewer
            break
    return Outcome(tuple(goal.offers.shifts(taken)), goal.with_hours(taken), found.schedule)
