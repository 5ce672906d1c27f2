"""The paper's experiment on any problem: seeded trials of each search, and a Taguchi run that suggests settings."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

from hangar_planner.analysis.running import Watch, on_all_cores
from hangar_planner.model.measures import measure, ranking
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.planning import solve
from hangar_planner.solver.options import PUBLISHED_ITERATIONS, Tuning

DEFAULT_TRIALS = 50
SIGNIFICANT = 0.05
SEARCHES = ("iba", "ga", "pso", "auto")
_AUTO_ITERATIONS = 2_000

# Taguchi's L9 array: four factors at three levels, every pair of levels exactly once.
_L9 = [(a, b, (a + b) % 3, (2 * a + b) % 3) for a in range(3) for b in range(3)]
_GENETIC = {"population": (50, 100, 150), "crossover": (0.5, 0.6878, 0.9), "mutation": (0.05, 0.1, 0.4)}
FACTORS: dict[str, dict[str, tuple[Any, ...]]] = {
    "iba": _GENETIC | {"memory": (0.05, 0.1, 0.2)},
    "ga": _GENETIC,
    "pso": {"population": (50, 100, 150), "c1": (0.8, 1.2, 1.8), "c2": (0.8, 1.2, 1.8), "inertia": (0.6, 0.729, 0.85)},
}


@dataclass(frozen=True)
class Trials:
    """The results of one search, a value for each seed."""

    values: tuple[float, ...]
    seconds: float
    """The mean search time of a trial."""

    @property
    def best(self) -> float:
        return min(self.values)

    @property
    def mean(self) -> float:
        return statistics.fmean(self.values)

    @property
    def sd(self) -> float:
        return statistics.stdev(self.values) if len(self.values) > 1 else 0.0


def p_value(one: Trials, other: Trials) -> float:
    """Of a two-sided Mann-Whitney U test."""
    from scipy.stats import mannwhitneyu

    return 1.0 if len({*one.values, *other.values}) == 1 else float(mannwhitneyu(one.values, other.values).pvalue)


@dataclass(frozen=True)
class Comparison:
    measure: str
    """What the values are: lateness where any trial was late, else the makespan or the ground time."""
    searches: dict[str, Trials]
    tests: tuple[tuple[str, str, float], ...]
    """Two searches, and the p-value of their difference."""
    best: Schedule


@dataclass(frozen=True)
class Suggested:
    tuning: Tuning
    iterations: int
    effects: dict[str, tuple[float, ...]]
    """For each factor, the mean signal-to-noise ratio in dB at each of its levels. Higher is better."""
    before: Trials
    after: Trials
    """Fresh trials with the starting settings and with the suggested ones."""
    is_better: bool
    """The suggested ones did better there, by more than chance explains."""

    def effect_of(self, factor: str) -> float:
        """By what share the result at its worst level is above that at its best."""
        ratios = self.effects[factor]
        return float(10 ** ((max(ratios) - min(ratios)) / 20) - 1)


class _Run(NamedTuple):
    algorithm: str
    iterations: int
    tuning: Tuning


def _trials(problem: Problem, runs: Sequence[_Run], seeds: range, watch: Watch) -> tuple[str, list[Trials], Schedule]:
    """Each run with each seed. Returns the name of what is measured, each run's trials, and the best plan."""
    best: list[tuple[tuple[float, int, int], int, Schedule]] = []

    def trial(job: tuple[_Run, int]) -> tuple[tuple[float, int, int], float]:
        (algorithm, iterations, tuning), seed = job
        result = solve(
            problem,
            algorithm=algorithm,
            iterations=iterations,
            seed=seed,
            workers=1,
            tuning=tuning,
            cancel=watch.cancel,
        )
        rank = ranking(problem, measure(problem, result.schedule))
        if all(rank <= other for other, _, _ in best):
            best.append((rank, seed, result.schedule))
        return rank, result.seconds

    watch.ready_solver()
    results = on_all_cores(trial, [(run, seed) for seed in seeds for run in runs], watch)
    if any(rank[0] for rank, _ in results):
        name, place = "lateness", 0
    elif problem.settings.objective == "ground time":
        name, place = "ground time", 1
    else:
        name, place = "makespan", 1
    trials = []
    for first in range(len(runs)):
        ranks, seconds = zip(*results[first :: len(runs)], strict=True)
        trials.append(Trials(tuple(rank[place] for rank in ranks), statistics.fmean(seconds)))
    return name, trials, min(best, key=lambda entry: entry[:2])[2]


def compare(
    problem: Problem,
    searches: Sequence[str] = SEARCHES,
    trials: int = DEFAULT_TRIALS,
    iterations: int | None = None,
    tuning: Tuning | None = None,
    watch: Watch | None = None,
) -> Comparison:
    """Trial k of every search has seed k and one core. Without `iterations`, each has its published number."""
    runs = [
        _Run(name, iterations or PUBLISHED_ITERATIONS.get(name, _AUTO_ITERATIONS), tuning or Tuning())
        for name in searches
    ]
    name, results, best = _trials(problem, runs, range(trials), watch or Watch())
    found = dict(zip(searches, results, strict=True))
    tests = tuple((one, other, p_value(found[one], found[other])) for one, other in combinations(searches, 2))
    return Comparison(name, found, tests, best)


def _signal_to_noise(trials: Trials) -> float:
    """Taguchi's ratio in dB, for a result that should be small."""
    return -10 * math.log10(statistics.fmean(value**2 for value in trials.values) + 1e-9)


def suggest_settings(
    problem: Problem,
    algorithm: str,
    trials: int = 5,
    iterations: int | None = None,
    tuning: Tuning | None = None,
    watch: Watch | None = None,
) -> Suggested:
    """Every row of the array may try the same number of plans, so that no population wins by size alone."""
    watch = watch or Watch()
    start = tuning or Tuning()
    factors = FACTORS[algorithm]
    plans = (iterations or PUBLISHED_ITERATIONS[algorithm]) * start.population

    def run(levels: Sequence[int]) -> _Run:
        chosen = replace(
            start, **{name: values[level] for (name, values), level in zip(factors.items(), levels, strict=False)}
        )
        return _Run(algorithm, max(1, plans // chosen.population), chosen)

    array_share = len(_L9) / (len(_L9) + 2)  # of the progress; two more runs confirm the result
    _, rows, _ = _trials(problem, [run(levels) for levels in _L9], range(trials), watch.part(0, array_share))
    ratios = [_signal_to_noise(row) for row in rows]
    effects = {
        name: tuple(
            statistics.fmean(r for r, levels in zip(ratios, _L9, strict=True) if levels[k] == level)
            for level in range(3)
        )
        for k, name in enumerate(factors)
    }
    suggested = run([effect.index(max(effect)) for effect in effects.values()])
    fresh_seeds = range(trials, 2 * trials)
    _, (before, after), _ = _trials(problem, [run([]), suggested], fresh_seeds, watch.part(array_share, 1))
    is_better = after.mean < before.mean and p_value(before, after) < SIGNIFICANT
    return Suggested(suggested.tuning, suggested.iterations, effects, before, after, is_better=is_better)
