"""What would help most, found by really planning again with each change."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

from hangar_planner.analysis.running import Watch, on_all_cores
from hangar_planner.model import edits, people_what_if, what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.load import loads
from hangar_planner.model.measures import measure, ranking
from hangar_planner.model.pieces import between
from hangar_planner.model.problem import HOUR, Problem
from hangar_planner.model.project import Scenario
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import listing, span
from hangar_planner.planning import Result, cores, solve
from hangar_planner.solver.errors import NoPlanError

_BUSY_GROUPS, _OVERTIME, _BASELINES, _WARM_UP = 5, 2 * HOUR, 3, 0.25
_STAYING_ON = 4
"""So many of the busiest people are asked for overtime."""


@dataclass(frozen=True)
class Suggestion:
    scenario: Scenario
    lateness_saved: float
    minutes_saved: int
    """Of the second objective: the finish, or ground time."""
    is_clear: bool
    """The gain is larger than the differences between searches of the unchanged problem."""


@dataclass(frozen=True)
class Advice:
    suggestions: tuple[Suggestion, ...]
    baseline: Scenario
    """The best that the same search time gave with nothing changed."""
    noise: tuple[float, int]
    by_solving: Suggestion | None = None
    """What the baseline gains on the plan that was asked about, if anything. The suggestions come on top of that."""


def _busiest_people(problem: Problem, schedule: Schedule, group: str | None = None) -> list[str]:
    """Those with any work from Now on, or with any for this group. The one with most of it comes first."""
    minutes: Counter[str] = Counter()
    for slot in schedule.slots.values():
        for piece in between(slot.pieces, problem.settings.now or 0, slot.end):
            if group in (None, piece.group):
                minutes.update(dict.fromkeys(piece.people, piece.end - piece.start))
    return [name for name, _ in minutes.most_common()]


def _overtime_for_people(problem: Problem, schedule: Schedule, busiest: list[str]) -> list[tuple[str, Problem]]:
    """One change, or none if nobody's shifts ever end."""
    period = problem.settings.now or 0, max((slot.end for slot in schedule.slots.values()), default=0)
    names: list[str] = []
    for name in busiest:
        if len(names) < _STAYING_ON:
            longer = people_what_if.longer_shifts(problem, name, _OVERTIME, period)
            if longer.overtime != problem.overtime:
                names.append(name)
                problem = longer
    return [(f"{span(_OVERTIME)} of overtime a shift for {listing(names)}", problem)] if names else []


def changes(problem: Problem, schedule: Schedule) -> list[tuple[str, Problem]]:
    by_load = sorted(loads(problem, schedule, Roster(problem)).items(), key=lambda item: -item[1].utilisation)
    found = []
    copied = set()
    for group in (group for group, load in by_load[:_BUSY_GROUPS] if load.utilisation):
        if group not in problem.members:
            found.append((f"One more crew in {group}", what_if.one_more_crew(problem, group)))
            continue
        model = next(iter(_busiest_people(problem, schedule, group)), None)
        if model is not None and model not in copied:
            copied.add(model)
            found.append((f"One more person like {model} in {group}", people_what_if.one_more_like(problem, model)))
    if (longer := what_if.longer_days(problem, _OVERTIME)) != problem:
        when = "a day for crews without names" if problem.people else "after each day's last shift"
        found.append((f"{span(_OVERTIME)} of overtime {when}", longer))
    found += _overtime_for_people(problem, schedule, _busiest_people(problem, schedule))
    if problem.bays:
        found.append(("Another bay", what_if.one_more_bay(problem)))
    awaited: dict[tuple[int, str], int] = {}
    for task in problem.tasks:
        if task.not_before is not None and not task.is_recorded and task.not_before > (problem.settings.now or 0):
            gap = schedule.slots[task.id].start - task.not_before
            awaited[task.not_before, task.aircraft] = min(gap, awaited.get((task.not_before, task.aircraft), gap))
    for delivery, aircraft in sorted(awaited, key=awaited.__getitem__)[:2]:
        waiting = [t for t in problem.tasks if (t.not_before, t.aircraft) == (delivery, aircraft)]
        others = f" and {len(waiting) - 1} more" if len(waiting) > 1 else ""
        early = edits.with_tasks(problem, (replace(task, not_before=None) for task in waiting))
        found.append((f"No waiting on the date or part for {waiting[0].id}{others}", early))
    return found


def advise(problem: Problem, schedule: Schedule, seconds: float = 11, watch: Watch | None = None) -> Advice:
    """Searches for `seconds` in all: first on the unchanged problem, to leave little for noise to find."""
    watch = watch or Watch()
    watch.ready_solver()
    start = solve(problem, initial=schedule, stable=False, time_limit=seconds * _WARM_UP, cancel=watch.cancel)
    watch.tell(_WARM_UP)
    trials = [("Unchanged", problem)] * (0 if start.optimal else _BASELINES) + changes(problem, start.schedule)
    each = seconds * (1 - _WARM_UP) / max(1, -(-len(trials) // cores()))

    def run(numbered: tuple[int, tuple[str, Problem]]) -> Result | None:
        seed, (_, changed) = numbered
        initial = carried_over(problem, changed, start.schedule)
        try:
            # An iteration limit that is never reached keeps each trial to its one core.
            return solve(
                changed,
                initial=initial,
                stable=False,
                time_limit=each,
                iterations=int(each * 4_000),
                seed=seed,
                workers=1,
                cancel=watch.cancel,
            )
        except NoPlanError:  # longer hours can make pinned tasks collide
            return None

    results = on_all_cores(run, list(enumerate(trials)), watch.part(_WARM_UP, 1))
    plans = [
        Scenario(name, changed, result.schedule)
        for (name, changed), result in zip(trials, results, strict=True)
        if result
    ]

    def rank(scenario: Scenario) -> tuple[float, int, int]:
        assert scenario.schedule is not None
        return ranking(scenario.problem, measure(scenario.problem, scenario.schedule))

    unchanged = [plan for plan in plans if plan.problem is problem] + [Scenario("Unchanged", problem, start.schedule)]
    baseline = min(unchanged, key=rank)
    best = rank(baseline)
    noise = max(rank(plan)[0] for plan in unchanged) - best[0], max(abs(rank(plan)[1] - best[1]) for plan in unchanged)
    suggestions = []
    for plan in (plan for plan in plans if plan.problem is not problem):
        lateness, second = best[0] - rank(plan)[0], best[1] - rank(plan)[1]
        suggestions.append(
            Suggestion(plan, lateness, second, lateness > noise[0] or (lateness >= 0 and second > noise[1]))
        )
    suggestions.sort(key=lambda one: (not one.is_clear, -one.lateness_saved, -one.minutes_saved))
    shown = rank(Scenario("Unchanged", problem, schedule))
    by_solving = None
    if best[:2] < shown[:2]:
        solved = replace(baseline, name="Solve again, with nothing changed")
        by_solving = Suggestion(solved, shown[0] - best[0], shown[1] - best[1], is_clear=True)
    return Advice(tuple(suggestions), baseline, noise, by_solving)
