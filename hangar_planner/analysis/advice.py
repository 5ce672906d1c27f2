"""What would help most, found by really planning again with each change."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hangar_planner.analysis.advice_changes import NEEDS_NOTHING, Change, changes
from hangar_planner.analysis.fewest_hours.cutting import cut_down
from hangar_planner.analysis.fewest_hours.exchanging import Exchange
from hangar_planner.analysis.fewest_hours.finishing import Outcome, finished, without_unused
from hangar_planner.analysis.fewest_hours.goal import Found, Goal
from hangar_planner.analysis.running import Watch, on_all_cores
from hangar_planner.analysis.timed_search import Timer, releases_of, searched, sharing_the_time
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.checker import check
from hangar_planner.model.extra_shifts import ExtraShift, Offers, OvertimeLimits, rows_of, with_shifts
from hangar_planner.model.measures import measure, ranking
from hangar_planner.model.problem import HOUR, Problem
from hangar_planner.model.project import Scenario
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import Result, cores, solve

if TYPE_CHECKING:
    from hangar_planner.solver.trials import Replay

_WARM_UP, _TRIALS = 0.15, 0.4
"""Shares of the time that is left. The rest goes into making each gain cheap."""
_BASELINES = 2
_FEWEST_CHANGES = 3
_SET_UPS_A_CHANGE = 14
"""Trying a change, and making its gain cheap, take about so many times as long as setting up one replay."""
_GOES_FIRST = 100
"""The factor on the priority of an aircraft that is to be taken before the others."""
_LATENESS_BY_LUCK, _SECOND_BY_LUCK = 0.05, 0.01
"""Shares of the lateness, and of the time that is left. Searches of a large plan differ by about so much from seed to
seed. A few short ones from the same start do not show that, as they mostly find nothing."""
_WORTH_THE_MOVES = 0.75
"""Another order of work than the planner's is taken if it needs at most this share of the extra hours."""
_PATIENCE = 150
"""Trials in vain after which a gain is cheap enough, unless it has fewer tasks than that."""


class Figures(NamedTuple):
    """Of a plan, or the difference between two."""

    lateness: float
    second: int
    """The second objective: the finish, or ground time."""


@dataclass(frozen=True)
class Suggestion:
    scenario: Scenario
    lateness_saved: float
    minutes_saved: int
    """Of the second objective: the finish, or ground time."""
    is_clear: bool
    """The gain is more than a search can have by luck. Only then is it made cheap."""
    shifts: tuple[ExtraShift, ...] = ()
    """Those that the scenario adds."""
    moved: int = 0
    """Tasks with another start than in the plan that was asked about."""

    @property
    def man_hours(self) -> float:
        return sum(shift.man_hours for shift in self.shifts)


@dataclass(frozen=True)
class Advice:
    suggestions: tuple[Suggestion, ...]
    baseline: Scenario
    """The best that the same search time gave with nothing changed."""
    noise: Figures
    """The gains that may be luck."""
    by_solving: Suggestion | None = None
    """What the baseline gains on the plan that was asked about, if clear. The suggestions come on top of that."""


def advise(
    problem: Problem,
    schedule: Schedule,
    seconds: float = 11,
    watch: Watch | None = None,
    limits: OvertimeLimits | None = None,
    seed: int = 0,
) -> Advice:
    """Works for about `seconds` in all: first on the unchanged problem, to leave little for noise to find."""
    watch = watch or Watch()
    watch.ready_solver()
    timer = Timer.of(seconds, watch.cancel)
    warm_up = seconds * _WARM_UP
    start = solve(problem, initial=schedule, stable=False, time_limit=warm_up, seed=seed, cancel=watch.cancel)
    watch.tell(_WARM_UP)
    nothing = Change("Solve again, with nothing changed", problem)
    began = time.thread_time()
    replay = _replay_of(problem, start.schedule)
    # Setting a plan up and checking it can take longer than its search, with many named people. Then fewer are tried.
    affordable = int(seconds / (_SET_UPS_A_CHANGE * (time.thread_time() - began) + 1e-3))
    trials = changes(problem, [start.schedule, schedule], limits or OvertimeLimits(), replay)
    trials = trials[: max(_FEWEST_CHANGES, affordable)]
    trials += [nothing] * (0 if start.optimal else min(_BASELINES, max(1, affordable - 2)))
    each = timer.left * _TRIALS / max(1, math.ceil(len(trials) / cores()))

    def run(number: int) -> Schedule | None:
        return _tried(
            problem, start.schedule, replay, trials[number], Timer.of(each, watch.cancel), seed * 100 + number
        )

    results = on_all_cores(run, range(len(trials)), watch.part(_WARM_UP, 0.6))
    plans = [(change, plan) for change, plan in zip(trials, results, strict=True) if plan is not None]
    judge = _Judge(problem, schedule, start, [plan for change, plan in plans if change is nothing])
    tried = [(change, plan) for change, plan in plans if change is not nothing]
    noisy = [judge.as_noise(change, plan) for change, plan in tried if not judge.is_clear(plan)]
    clear = [(change, plan) for change, plan in tried if judge.is_clear(plan)]
    if judge.is_solving_a_gain:
        clear.append((nothing, judge.baseline))

    def finish(pair: tuple[Change, Schedule], own: Timer) -> Suggestion:
        return judge.by_solving(nothing, own) if pair[0] is nothing else judge.made_cheap(*pair, own)

    suggestions = sharing_the_time(finish, clear, timer, watch.part(0.6, 1))
    by_solving = suggestions.pop() if judge.is_solving_a_gain else None
    # Several changes can be cut down to the same one.
    best: dict[str, Suggestion] = {}
    for one in sorted(suggestions + noisy, key=_best_first):
        best.setdefault(one.scenario.name, one)
    return Advice(tuple(best.values()), Scenario("Unchanged", problem, judge.baseline), judge.noise, by_solving)


def _best_first(one: Suggestion) -> tuple[float, ...]:
    """Of those that gain the same, the cheapest. A task moved counts as much as a man-hour."""
    second = 0 if one.lateness_saved > 0 else one.minutes_saved
    return not one.is_clear, -one.lateness_saved, -second, one.man_hours + one.moved


def _tried(
    problem: Problem, start: Schedule, replay: Replay, change: Change, timer: Timer, seed: int
) -> Schedule | None:
    """The best plan found with the change, and all the hours that it offers."""
    changed = with_shifts(change.problem, change.offers.shifts(change.taken)) if change.taken else change.problem
    if change.problem is not problem:
        replay = _replay_of(change.problem, start)
    plan = _closed_up(start, replay, change) or carried_over(problem, changed, start)
    if change.goes_first is not None:
        aircraft = tuple(
            replace(one, priority=one.priority * _GOES_FIRST) if one.name == change.goes_first else one
            for one in changed.aircraft
        )
        plan = searched(replace(changed, aircraft=aircraft), plan, timer.part(0.5), seed)
    return searched(changed, plan, timer, seed)


def _replay_of(problem: Problem, plan: Schedule) -> Replay:
    return Goal(problem, plan, Offers(), releases_of(problem, plan)).replay_of(plan)


def _closed_up(start: Schedule, replay: Replay, change: Change) -> Schedule | None:
    """The same order of work under the change, if that alone gains anything. It spares the search most of its way."""
    problem = change.problem
    if (played := replay.play(rows_of(change.offers.shifts(change.taken)))) is None:
        return None
    plan = played.schedule()
    return plan if ranking(problem, measure(problem, plan)) < ranking(problem, measure(problem, start)) else None


def _by_luck(problem: Problem, start: Result) -> Figures:
    """What a search may gain with nothing changed. That is never more than the bounds leave room for."""
    if start.optimal:
        return Figures(0, 0)
    lateness = min(max(HOUR, _LATENESS_BY_LUCK * start.lateness), start.lateness - start.lateness_bound)
    if problem.settings.objective == "ground time":
        return Figures(lateness, int(_SECOND_BY_LUCK * start.ground_time))
    time_left = start.makespan - (problem.settings.now or 0)
    return Figures(lateness, min(int(_SECOND_BY_LUCK * time_left), start.makespan - start.lower_bound))


def _is_clearly_less_late(before: Figures, after: Figures, noise: Figures) -> bool:
    """Curing all lateness counts however little that was, since no search without the change did it."""
    return before.lateness - after.lateness > noise.lateness or after.lateness == 0 < before.lateness


def _is_clear(before: Figures, after: Figures, noise: Figures) -> bool:
    is_sooner = after.lateness <= before.lateness and before.second - after.second > noise.second
    return is_sooner or _is_clearly_less_late(before, after, noise)


def _with_fewer_hours(goal: Goal, found: Found, timer: Timer) -> list[Found]:
    """The best first. The planner's own order of work moves fewest tasks, where it gains as much."""
    in_own_order = cut_down(goal, goal.current, found.taken, timer.part(0.35))
    exchange = Exchange(goal, np.random.default_rng(0), among=found.taken)
    exchange.run(found, min(_PATIENCE, len(goal.problem.tasks)), timer.part(0.85))
    reordered = [found, *exchange.finds][-1]
    if timer.left:
        reordered = cut_down(goal, reordered.schedule, reordered.taken, timer) or reordered
    if in_own_order is None:
        return [reordered]
    if reordered.minutes < _WORTH_THE_MOVES * in_own_order.minutes:
        return [reordered, in_own_order]
    return [in_own_order, reordered]


class _Judge:
    """Sets plans against the best with nothing changed: the `current` one, the `start` of all trials, or another."""

    def __init__(self, problem: Problem, current: Schedule, start: Result, unchanged: Sequence[Schedule]) -> None:
        self._problem = problem
        self._current = current
        self.baseline = min((current, start.schedule, *unchanged), key=self._figures)
        best, as_it_is = self._figures(self.baseline), self._figures(current)
        searches = [self._figures(plan) for plan in (start.schedule, *unchanged)]
        by_luck = _by_luck(problem, start)
        self.noise = Figures(
            max(by_luck.lateness, *(one.lateness - best.lateness for one in searches)),
            max([by_luck.second, *(one.second - best.second for one in searches if one.lateness == best.lateness)]),
        )
        # The least late plan may have paid for that with its finish, which a change must not get credit for undoing.
        about_as_late = [one for one in (as_it_is, *searches) if one.lateness <= best.lateness + self.noise.lateness]
        self._best = best._replace(second=min(one.second for one in about_as_late))
        worth_moving = Figures(max(HOUR, by_luck.lateness), max(HOUR, by_luck.second))
        self.is_solving_a_gain = _is_clear(as_it_is, best, worth_moving)
        self._compared_with = best if self.is_solving_a_gain else as_it_is

    def _figures(self, plan: Schedule) -> Figures:
        """No change alters an arrival, a due date or a priority."""
        return Figures(*ranking(self._problem, measure(self._problem, plan))[:2])

    def _gain(self, plan: Schedule, before: Figures) -> Figures:
        after = self._figures(plan)
        return Figures(before.lateness - after.lateness, before.second - after.second)

    def is_clear(self, plan: Schedule) -> bool:
        return _is_clear(self._best, self._figures(plan), self.noise)

    def as_noise(self, change: Change, plan: Schedule) -> Suggestion:
        changed = with_shifts(change.problem, change.offers.shifts(change.taken))
        return Suggestion(Scenario(change.name, changed, plan), *self._gain(plan, self._best), is_clear=False)

    def by_solving(self, nothing: Change, timer: Timer) -> Suggestion:
        goal = Goal(self._problem, self._current, nothing.offers, self._deadlines(self.baseline, keeps_second=True))
        outcome = finished(goal, [Found({}, self.baseline)], timer) or Outcome((), self._problem, self.baseline)
        return self._suggestion(nothing, outcome, self._figures(self._current))

    def made_cheap(self, change: Change, plan: Schedule, timer: Timer) -> Suggestion:
        """With only the hours that its gain needs, and as few tasks moved as can be."""
        current = carried_over(self._problem, change.problem, self._current)
        assert current is not None
        is_less_late = _is_clearly_less_late(self._best, self._figures(plan), self.noise)
        goal = Goal(change.problem, current, change.offers, self._deadlines(plan, keeps_second=not is_less_late))
        found = Found(change.taken, plan)
        cheaper = _with_fewer_hours(goal, found, timer.part(0.7)) if change.taken and timer.left else []
        outcome = finished(goal, [*cheaper, found], timer) if timer.left or cheaper else None
        return self._suggestion(change, outcome or without_unused(goal, found), self._compared_with)

    def _deadlines(self, plan: Schedule, *, keeps_second: bool) -> dict[str, int]:
        """They keep the plan's lateness. Its second objective is kept too, or else only that of the baseline."""
        problem = self._problem
        reached = releases_of(problem, plan)
        latest = reached
        if not keeps_second:
            latest = {name: max(end, reached[name]) for name, end in releases_of(problem, self.baseline).items()}
        if problem.settings.objective == "finish":
            latest = dict.fromkeys(latest, max(latest.values()))
        dues = {name: problem.aircraft_by_name[name].due for name in reached}
        return {
            name: latest[name] if due is None else min(latest[name], max(due, reached[name]))
            for name, due in dues.items()
        }

    def _suggestion(self, change: Change, outcome: Outcome, before: Figures) -> Suggestion:
        name, changed = change.as_used(outcome)
        adds_something = bool(change.taken) or change.problem is not self._problem
        if adds_something and not outcome.shifts and not check(self._problem, outcome.schedule):
            name, changed = NEEDS_NOTHING, self._problem
        moved = len(outcome.schedule.moved_from(self._current))
        gain = self._gain(outcome.schedule, before)
        return Suggestion(
            Scenario(name, changed, outcome.schedule), *gain, is_clear=True, shifts=outcome.shifts, moved=moved
        )
