"""What would help most, found by really planning again with each change."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

from hangar_planner.analysis.advice_changes import NEEDS_NOTHING, Change, changes
from hangar_planner.analysis.fewest_hours.cutting import cut_down
from hangar_planner.analysis.fewest_hours.finishing import Outcome, finished, without_unused
from hangar_planner.analysis.fewest_hours.goal import Found, Goal
from hangar_planner.analysis.running import Watch, on_all_cores
from hangar_planner.analysis.timed_search import Timer, releases_of, searched, sharing_the_time
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.checker import check
from hangar_planner.model.extra_shifts import ExtraShift, Offers, OvertimeLimits, rows_of, with_shifts
from hangar_planner.model.measures import measure, ranking
from hangar_planner.model.problem import Problem
from hangar_planner.model.project import Scenario
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import cores, solve

if TYPE_CHECKING:
    from hangar_planner.solver.trials import Replay

_WARM_UP, _TRIALS = 0.15, 0.5
"""Shares of the time that is left. The rest goes into making each gain cheap."""
_BASELINES = 3
_FEWEST_CHANGES = 3
_SET_UPS_A_CHANGE = 14
"""Trying a change, and making its gain cheap, take about so many times as long as setting up one replay."""
_GOES_FIRST = 100
"""The factor on the priority of an aircraft that is to be taken before the others."""

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Suggestion:
    scenario: Scenario
    lateness_saved: float
    minutes_saved: int
    """Of the second objective: the finish, or ground time."""
    is_clear: bool
    """The gain is larger than the differences between searches of the unchanged problem. Only then is it made cheap."""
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
    noise: tuple[float, int]
    by_solving: Suggestion | None = None
    """What the baseline gains on the plan that was asked about, if anything. The suggestions come on top of that."""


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
    each = timer.left * _TRIALS / max(1, -(-len(trials) // cores()))

    def run(number: int) -> Schedule | None:
        return _tried(
            problem, start.schedule, replay, trials[number], Timer.of(each, watch.cancel), seed * 100 + number
        )

    results = on_all_cores(run, range(len(trials)), watch.part(_WARM_UP, 0.6))
    plans = [(change, plan) for change, plan in zip(trials, results, strict=True) if plan is not None]
    unchanged = [schedule, start.schedule, *(plan for change, plan in plans if change is nothing)]
    judge = _Judge(problem, schedule, unchanged)
    tried = [(change, plan) for change, plan in plans if change is not nothing]
    noisy = [judge.as_noise(change, plan) for change, plan in tried if not judge.is_clear(plan)]
    clear = [(change, plan) for change, plan in tried if judge.is_clear(plan)]
    if judge.baseline is not schedule:
        clear.append((nothing, judge.baseline))

    def finish(pair: tuple[Change, Schedule], own: Timer) -> Suggestion:
        return judge.by_solving(nothing, own) if pair[0] is nothing else judge.made_cheap(*pair, own)

    suggestions = sharing_the_time(finish, clear, timer, watch.part(0.6, 1))
    by_solving = suggestions.pop() if judge.baseline is not schedule else None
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


class _Judge:
    """Sets plans against the best of those that were found with nothing changed. The first of them is the planner's."""

    def __init__(self, problem: Problem, current: Schedule, unchanged: Sequence[Schedule]) -> None:
        self._problem = problem
        self._current = current
        self.baseline = min(unchanged, key=self._rank)
        self._best = self._rank(self.baseline)
        searches = [self._rank(plan) for plan in unchanged[1:]]
        self.noise = (
            max(lateness for lateness, _ in searches) - self._best[0],
            max(abs(second - self._best[1]) for _, second in searches),
        )

    def _rank(self, plan: Schedule) -> tuple[float, int]:
        """No change alters an arrival, a due date or a priority."""
        return ranking(self._problem, measure(self._problem, plan))[:2]

    def _gain(self, plan: Schedule, on: tuple[float, int]) -> tuple[float, int]:
        lateness, second = self._rank(plan)
        return on[0] - lateness, on[1] - second

    def is_clear(self, plan: Schedule) -> bool:
        lateness, second = self._gain(plan, self._best)
        return lateness > self.noise[0] or (lateness >= 0 and second > self.noise[1])

    def as_noise(self, change: Change, plan: Schedule) -> Suggestion:
        changed = with_shifts(change.problem, change.offers.shifts(change.taken))
        return Suggestion(Scenario(change.name, changed, plan), *self._gain(plan, self._best), is_clear=False)

    def by_solving(self, nothing: Change, timer: Timer) -> Suggestion:
        goal = Goal(self._problem, self._current, nothing.offers, self._deadlines(self.baseline, keeps_second=True))
        outcome = finished(goal, [Found({}, self.baseline)], timer) or Outcome((), self._problem, self.baseline)
        return self._suggestion(nothing, outcome, self._rank(self._current))

    def made_cheap(self, change: Change, plan: Schedule, timer: Timer) -> Suggestion:
        """With only the hours that its gain needs, and as few tasks moved as can be."""
        current = carried_over(self._problem, change.problem, self._current)
        assert current is not None
        cures_lateness = self._gain(plan, self._best)[0] > self.noise[0]
        goal = Goal(change.problem, current, change.offers, self._deadlines(plan, keeps_second=not cures_lateness))
        finds = [Found(change.taken, plan)]
        if change.taken and timer.left:
            cutting = timer.part(0.55)
            # The planner's own order of work moves fewest tasks, where it gains as much.
            for order in (current, plan):
                if cutting.left and (fewer := cut_down(goal, order, change.taken, cutting)):
                    finds.insert(0, fewer)
                    break
        outcome = finished(goal, finds, timer) if timer.left or len(finds) > 1 else None
        return self._suggestion(change, outcome or without_unused(goal, finds[-1]), self._best)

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

    def _suggestion(self, change: Change, outcome: Outcome, on: tuple[float, int]) -> Suggestion:
        name, changed = change.as_used(outcome)
        adds_something = bool(change.taken) or change.problem is not self._problem
        if adds_something and not outcome.shifts and not check(self._problem, outcome.schedule):
            name, changed = NEEDS_NOTHING, self._problem
        moved = len(outcome.schedule.moved_from(self._current))
        gain = self._gain(outcome.schedule, on)
        return Suggestion(
            Scenario(name, changed, outcome.schedule), *gain, is_clear=True, shifts=outcome.shifts, moved=moved
        )
