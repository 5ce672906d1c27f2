"""What would help most, the overtime that gets an aircraft out on time, and taking one more: gains, costs and seconds.

python -m tests.benchmarks.advice [--seeds 1] [--cases crews-5x400,people-5x400 | all]

Each case and seed takes under a minute. The two usual cases have 2,000 tasks.
Every hangar is synthetic. Each is planned with an iteration limit, so a seed gives the same plan to ask about.
Where that has no late aircraft, the last one is made due a day before its release.
"""

import argparse
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from hangar_planner import check, measure, read_workbook, solve
from hangar_planner.analysis.advice import advise
from hangar_planner.analysis.newcomer import arrivals_between, best_first, offers_for
from hangar_planner.analysis.on_time import get_out_on_time
from hangar_planner.model import edits, what_if
from hangar_planner.model.problem import DAY, WEEK
from tests import synthetic
from tests.benchmarks.hangar_cases import half_under_way
from tests.benchmarks.results import table

_SAMPLES = Path(__file__).parents[2] / "sample_data"
_ITERATIONS = 6_000


def _split(problem):
    return replace(problem, settings=replace(problem.settings, can_split=True))


CASES = {
    "fortnight": lambda _: read_workbook(_SAMPLES / "hangar-fortnight.xlsx").problem,
    "roster": lambda _: read_workbook(_SAMPLES / "rotating-roster.xlsx").problem,
    "crews-5x400": lambda seed: synthetic.hangar(5, 400, seed),
    "people-4x100": lambda seed: synthetic.with_people(synthetic.hangar(4, 100, seed), 60),
    "people-5x400": lambda seed: synthetic.with_people(synthetic.hangar(5, 400, seed), 90),
    "split-3x100": lambda seed: _split(synthetic.hangar(3, 100, seed)),
    "under-way-4x300": lambda seed: half_under_way(synthetic.hangar(4, 300, seed)),
    "linked-300": lambda seed: synthetic.linked_check(300, seed),
}


def late_plan(name, seed):
    """A problem, its plan and its latest aircraft."""
    problem = CASES[name](seed)
    schedule = solve(problem, iterations=_ITERATIONS, seed=seed, workers=1).schedule
    visit = max(measure(problem, schedule).visits, key=lambda visit: (visit.late, visit.end))
    if not visit.late:
        problem = edits.with_aircraft(problem, visit.aircraft, due=visit.end - DAY)
    return problem, schedule, visit.aircraft


def timed(work, *arguments, **options):
    began, cpu = time.perf_counter(), time.process_time()
    answer = work(*arguments, **options)
    return answer, f"{time.perf_counter() - began:.1f} / {time.process_time() - cpu:.1f}"


def rows(name, seed):
    """One for each of the three tables."""
    problem, schedule, aircraft = late_plan(name, seed)
    advice, seconds = timed(advise, problem, schedule, seed=seed)
    clear = [one for one in advice.suggestions if one.is_clear]
    assert not any(check(one.scenario.problem, one.scenario.schedule) for one in clear)
    best = ["–"] * 4
    if clear:
        best = [clear[0].scenario.name, clear[0].lateness_saved, f"{clear[0].man_hours:.1f}", clear[0].moved]
    lateness = (measure(problem, plan).lateness for plan in (schedule, advice.baseline.schedule))
    yield [name, seed, *lateness, *best, f"{len(clear)} of {len(advice.suggestions)}", seconds]
    answer, seconds = timed(get_out_on_time, problem, schedule, aircraft, seed=seed)
    assert not check(answer.outcome.problem, answer.outcome.schedule)
    shifts = len(answer.outcome.shifts)
    yield [name, seed, answer.was_late, answer.late, f"{answer.man_hours:.1f}", shifts, answer.moved, seconds]
    arriving_at = partial(what_if.copied_aircraft, problem, aircraft, "Newcomer", due=None)
    first = (problem.settings.now or 0) + DAY
    arrivals = arrivals_between(arriving_at(first), "Newcomer", first, first + 2 * WEEK)
    answer, seconds = timed(offers_for, problem, schedule, "Newcomer", arriving_at, arrivals)
    offer = best_first(answer.offers, wanted=None)[0]
    assert not check(offer.problem, offer.schedule)
    searched = sum(one.is_searched for one in answer.offers)
    yield [name, seed, f"{len(answer.offers)} of {len(arrivals)}", searched, offer.ground_time, offer.moved, seconds]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--cases", default="crews-5x400,people-5x400")
    options = parser.parse_args()
    names = list(CASES) if options.cases == "all" else options.cases.split(",")
    found = [[list(map(str, row)) for row in rows(name, seed)] for name in names for seed in range(options.seeds)]
    helps = ["Lateness", "Solved again", "Best change", "Saves", "Man-hours", "Moved", "Clear"]
    on_time = ["Late (min)", "Still late", "Man-hours", "Shifts", "Moved"]
    newcomer = ["Days", "Searched", "Best stay (min)", "Moved"]
    for place, titles in enumerate((helps, on_time, newcomer)):
        print(table(["Case", "Seed", *titles, "Seconds / CPU"], [own[place] for own in found]))


if __name__ == "__main__":
    main()
