"""Getting one aircraft out on time: the least overtime found that does it, and makes no other aircraft later."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from hangar_planner.analysis.fewest_hours.cutting import cut_down
from hangar_planner.analysis.fewest_hours.exchanging import Exchange
from hangar_planner.analysis.fewest_hours.finishing import Outcome, finished
from hangar_planner.analysis.fewest_hours.goal import Found, Goal
from hangar_planner.analysis.on_time_obstacle import in_the_way
from hangar_planner.analysis.running import Watch, on_all_cores
from hangar_planner.analysis.timed_search import Timer, releases_of, searched
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.extra_shift_offers import overtime_offers
from hangar_planner.model.extra_shifts import Kind, Offers, OvertimeLimits, Taken
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import DAY, HOUR, WEEK, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import cores

_OTHERS_FIRST = 50
"""The priority of the other aircraft in the solver's searches, against 1 for this one."""
_PATIENCE = 3
"""A search ends early after so many rounds without a gain."""
_TRIALS_IN_VAIN = 20, 400
"""A round ends after a trial for each task has brought nothing, but after at least and at most so many."""
_SHARES = 0.7, 0.0, 0.4
"""Of the hours found so far, with which the solver looks for a better order of work in each further round."""
_SOLVER_FIRST = 0.3
"""Every second core first gives this share of its time to the solver, in case the plan is far from the best."""
_LEAST_ROUND = 0.15
"""Of the time. No round is begun with less."""
_REARRANGEMENTS = 3
"""With all the overtime that is allowed, before the solver is asked."""


@dataclass(frozen=True)
class OnTime:
    aircraft: str
    outcome: Outcome
    """The planner's own plan, without shifts, if nothing gains anything."""
    was_late: int
    late: int
    """0 if it gets out on time. Otherwise the least that was found within the limits."""
    moved: int
    obstacle: str = ""
    """What keeps it late all the same."""

    @property
    def man_hours(self) -> float:
        return sum(shift.man_hours for shift in self.outcome.shifts)


def widest_choices(offers: Offers, deadline: int) -> Iterator[Taken]:
    """All the overtime that the limits allow, shared out in several ways, since those allow only some of the offers."""
    in_time = sorted(range(len(offers)), key=lambda k: (offers[k].edge >= deadline, abs(offers[k].edge - deadline)))

    def first(kind: Kind) -> list[int]:
        return sorted(in_time, key=lambda k: (offers[k].edge >= deadline, offers[k].kind is not kind))

    yield offers.widened({}, first(Kind.STAYING_ON))
    yield offers.widened({}, first(Kind.COMING_EARLY))
    yield offers.widened(offers.widened({}, first(Kind.DAY_OFF), most=2 * HOUR), in_time)
    if any(offer.person for offer in offers):
        yield offers.widened({}, sorted(in_time, key=lambda k: offers[k].edge))
        yield offers.widened(offers.widened({}, first(Kind.STAYING_ON), most=2 * HOUR), in_time)


def get_out_on_time(
    problem: Problem,
    schedule: Schedule,
    aircraft: str,
    limits: OvertimeLimits | None = None,
    seconds: float = 11,
    watch: Watch | None = None,
    seed: int = 0,
) -> OnTime:
    """For a valid plan, and an aircraft with a due date. No other ends after both its due date and its release now."""
    watch = watch or Watch()
    watch.ready_solver()
    timer = Timer.of(seconds, watch.cancel)
    visits = {visit.aircraft: visit for visit in measure(problem, schedule).visits}
    visit = visits[aircraft]
    as_it_is = OnTime(aircraft, Outcome((), problem, schedule), visit.late, visit.late, moved=0)
    if visit.due is None or not visit.late:
        return as_it_is
    deadlines = {name: max(one.end, one.due or one.end) for name, one in visits.items()} | {aircraft: visit.due}
    settings = problem.settings
    period = max(settings.now or 0, min(visit.start, visit.due) - WEEK, 0), visit.end + 2 * DAY
    goal = Goal(problem, schedule, overtime_offers(problem, period, limits or OvertimeLimits()), deadlines)
    starts = _Starts(goal, aircraft, seed).found(timer.part(0.4))
    watch.tell(1 - timer.left / seconds)
    nearest = releases_of(problem, starts[0].schedule)[aircraft]
    obstacle = ""
    if nearest > visit.due:
        obstacle = in_the_way(goal.with_hours(starts[0].taken), starts[0].schedule, aircraft)
        if not goal.offers:
            obstacle = f"The shifts and the limits leave no room for any. {obstacle}"
        goal = replace(goal, deadlines=deadlines | {aircraft: nearest})
    if nearest >= visit.end:
        return replace(as_it_is, obstacle=obstacle)
    searching = timer.part(0.8)

    def search(number: int) -> list[Found]:
        return _with_fewer_hours(
            goal,
            starts[-number % len(starts)],
            seed * 100 + number,
            searching,
            lambda: watch.tell(1 - timer.left / seconds),
        )

    finds = [found for own in on_all_cores(search, range(cores()), Watch(cancel=watch.cancel)) for found in own]
    outcome = finished(goal, sorted([*finds, *starts], key=lambda found: found.minutes), timer)
    watch.tell(1)
    if outcome is None:
        return replace(as_it_is, obstacle=obstacle)
    late = max(0, releases_of(problem, outcome.schedule)[aircraft] - visit.due)
    return OnTime(
        aircraft, outcome, visit.late, late, len(outcome.schedule.moved_from(schedule)), obstacle if late else ""
    )


def _with_fewer_hours(goal: Goal, start: Found, seed: int, timer: Timer, tell: Callable[[], None]) -> list[Found]:
    """In rounds. All but the first begin with the solver's plan for some of the hours, as it can change crew sizes."""
    random = np.random.default_rng(seed)
    exchange = Exchange(goal, random, among=range(len(goal.offers)))
    patience = int(np.clip(len(goal.problem.tasks), *_TRIALS_IN_VAIN))
    finds = [start]
    if seed % 2:
        solved = _reordered(goal, start, 0, random, timer.part(_SOLVER_FIRST))
        if goal.is_met(releases_of(goal.problem, solved.schedule)):
            return [solved, start]
        start = start._replace(schedule=solved.schedule)
    worth_a_round = timer.left * _LEAST_ROUND
    without_gain = 0
    for share in cycle(_SHARES):
        before = min(found.minutes for found in finds)
        exchange.run(start, patience, timer.part(0.9), tell)
        best = min(finds + exchange.finds, key=lambda found: found.minutes)
        if (cut := cut_down(goal, best.schedule, best.taken, timer.part(0.5))) is not None:
            finds.append(cut)
        finds.append(best)
        best = min(finds, key=lambda found: found.minutes)
        without_gain = 0 if best.minutes < before else without_gain + 1
        if timer.left <= worth_a_round or not best.minutes or without_gain == _PATIENCE:
            break
        start = _reordered(goal, best, share, random, timer.part(0.4))
    return finds


def _reordered(goal: Goal, found: Found, share: float, random: np.random.Generator, timer: Timer) -> Found:
    """The solver's plan for about this share of the shifts. It need not meet the goal."""
    shifts = dict.fromkeys(goal.offers[number].shift for number in found.taken)
    kept = {shift for shift in shifts if random.random() < share}
    fewer = {number: minutes for number, minutes in found.taken.items() if goal.offers[number].shift in kept}
    problem = goal.as_problem(fewer)
    start = carried_over(goal.problem, problem, found.schedule)
    schedule = searched(problem, start, timer, int(random.integers(2**30)))
    return found if schedule is None else Found(fewer, schedule)


class _Starts:
    """Looks for plans that get the aircraft out on time, or as near to that as can be, whatever the overtime."""

    def __init__(self, goal: Goal, aircraft: str, seed: int) -> None:
        self._goal = goal
        self._aircraft = aircraft
        self._seed = seed
        self._priorities = {name: _OTHERS_FIRST for name in goal.deadlines if name != aircraft}

    def _miss(self, releases: Mapping[str, int]) -> tuple[int, int]:
        """The minutes past their deadlines: of the others, and of this aircraft."""
        over = {name: max(0, end - self._goal.deadlines[name]) for name, end in releases.items()}
        return sum(over.values()) - over[self._aircraft], over[self._aircraft]

    def _miss_of(self, found: Found) -> tuple[int, int]:
        return self._miss(releases_of(self._goal.problem, found.schedule))

    def found(self, timer: Timer) -> list[Found]:
        """Those that get equally near. At worst that is the current plan."""
        goal = self._goal
        choices = list(widest_choices(goal.offers, goal.deadlines[self._aircraft]))
        replayed = self._replayed(goal.current, choices)
        widest = min(replayed, key=self._miss_of, default=Found(choices[0], goal.current))
        if self._miss_of(widest) == (0, 0):
            return [widest]
        # An order that suits the usual hours leads to less overtime, and one that suits all of it gets furthest.
        starts = [Found({}, goal.current), widest]

        def search(number: int) -> list[Found]:
            own = timer.part(0.4 if cores() == 1 and number == 0 else 0.8)
            return self._searched(starts[number], own, self._seed * 100 + number, choices)

        finds = starts[:1] + replayed
        finds += [found for own in on_all_cores(search, [0, 1], Watch(cancel=timer.cancel)) for found in own]
        nearest = min(map(self._miss_of, finds))
        return [found for found in finds if self._miss_of(found) == nearest]

    def _searched(self, start: Found, timer: Timer, seed: int, choices: list[Taken]) -> list[Found]:
        goal = self._goal
        problem = goal.as_problem(start.taken, self._priorities)
        schedule = searched(problem, carried_over(goal.problem, problem, start.schedule), timer, seed)
        if schedule is None:
            return []
        return [Found(start.taken, schedule), *self._replayed(schedule, choices)]

    def _replayed(self, order: Schedule, choices: list[Taken]) -> list[Found]:
        """The best that this order of work gives with any of the choices of overtime."""
        goal, random = self._goal, np.random.default_rng(self._seed)
        replay = goal.replay_of(order)
        plays = []
        for taken in choices:
            rows = goal.rows(taken)
            played = replay.play(rows)
            for _ in range(1 + _REARRANGEMENTS):
                if played is None:
                    break
                if goal.is_met(played.releases):
                    return [Found(taken, played.schedule())]
                plays.append((taken, played))
                played = replay.rearrange(played, rows, random)
        plays.sort(key=lambda pair: self._miss(pair[1].releases))
        return [Found(taken, played.schedule()) for taken, played in plays[:1]]
