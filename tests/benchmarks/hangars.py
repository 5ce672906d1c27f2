"""Plans several kinds of hangar over several seeds, checks every plan, and prints the spread as Markdown.

    python -m tests.benchmarks.hangars RESULTS.jsonl [--data FOLDER] [--only PATTERN] [--seeds N] [--seconds N]

FOLDER holds cases/ (workbooks). Runs that RESULTS already holds are not repeated, and the report covers all that it
holds, so longer runs improve the best known. `--seeds 0` only reports. To measure another release, put its package
alone in a folder OTHER, and give its runs a label:

    PYTHONSAFEPATH=1 PYTHONPATH=OTHER:. python -m tests.benchmarks.hangars RESULTS.jsonl --label old
"""

import argparse
import os
import re
import statistics
import sys
from pathlib import Path

import hangar_planner
from hangar_planner import check, measure, planning, solve
from hangar_planner.model.problem import HOUR
from tests.benchmarks import hangar_cases
from tests.benchmarks.results import append_result, grouped, holds, read_results, table

PEER = "CP-SAT"
SCALING_WORKERS = (1, 2, 8, 16)


def checked_measures(problem, schedule):
    violations = check(problem, schedule)
    assert not violations, violations[0]
    return measure(problem, schedule)


def warm_up():
    """Says which program is measured, and keeps loading and compiling its solver out of the first run."""
    print(f"Measuring {Path(hangar_planner.__file__).resolve().parent}", file=sys.stderr)
    solve(hangar_cases.fresh(2, 20), time_limit=0.1)


def result_row(problem, result, trace):
    """What is kept of a run. `trace` is (seconds, lateness) for each report of progress."""
    measures = checked_measures(problem, result.schedule)
    return {
        "lateness": measures.lateness,
        "makespan": measures.makespan,
        "bound": result.lateness_bound,
        "at_1s": min((lateness for at, lateness in trace if at <= 1), default=None),
        "at_5s": min((lateness for at, lateness in trace if at <= 5), default=None),
        "settled": min((at for at, lateness in trace if round(lateness, 6) <= result.lateness), default=result.seconds),
        "seconds": result.seconds,
        "aircraft": len(problem.aircraft),
    }


def solve_with_statistics(problem, **options):
    """With a tally for each search, of which releases before `planning.Search` kept none."""
    if not hasattr(planning, "Search"):
        return solve(problem, **options), {}
    result, kept = planning.Search(**options).run(problem, None)
    return result, {name: vars(tally) for name, tally in kept.searches.items()}


def run_ours(problem, run):
    trace = []
    result, searches = solve_with_statistics(
        problem,
        time_limit=run["limit"],
        iterations=run["each"] * run["workers"] if run["each"] else None,
        seed=run["seed"],
        workers=run["workers"],
        on_progress=lambda progress: trace.append((progress.seconds, progress.lateness)),
    )
    return result_row(problem, result, trace) | {"searches": searches}


def run_peer(problem, run):
    from tests.benchmarks import peers  # OR-Tools is slow to load

    first_plan = hangar_cases.first_come_plan(problem)
    schedule, bound, seconds = peers.direct_hangar(problem, first_plan, run["limit"], run["workers"] or os.cpu_count())
    if schedule is None:
        return {"lateness": None, "seconds": seconds}
    measures = checked_measures(problem, schedule)
    return {"lateness": measures.lateness, "makespan": measures.makespan, "bound": bound, "seconds": seconds}


def runs_of(name, options):
    """What tells each run from the others. It has a `limit` in seconds, or so many iterations for `each` worker."""
    timed = {"name": name, "label": options.label, "limit": options.seconds, "each": None, "workers": options.workers}
    if options.workers_scaling:
        counted = timed | {"limit": None, "each": options.iterations}
        return [counted | {"workers": n, "seed": seed} for n in SCALING_WORKERS for seed in range(options.seeds)]
    runs = [timed | {"seed": seed} for seed in range(options.seeds)]
    if runs and name.startswith(hangar_cases.ONE_CALENDAR):
        runs.append(timed | {"label": PEER})
    return runs


def shown(lateness):
    return "no plan" if lateness is None else f"{lateness:,.0f}"


def median_of(runs, field):
    """None if any of the runs had no plan yet."""
    values = [run[field] for run in runs]
    return None if None in values else statistics.median(values)


def is_near(run, best_known):
    """Within 2% of the best known lateness, or within one hour an aircraft."""
    return run["lateness"] - best_known <= max(0.02 * best_known, HOUR * run["aircraft"])


def timed_lines(rows):
    """The report's lines for one hangar: one for each label, limit and number of workers."""
    best_known = min((row["lateness"] for row in rows if row["lateness"] is not None), default=None)
    peer = {(row["limit"], row["workers"]): shown(row["lateness"]) for row in rows if row["label"] == PEER}
    ours = [row for row in rows if row["label"] != PEER and not row["each"]]
    for (name, label, limit, workers), runs in grouped(ours, "name", "label", "limit", "workers").items():
        values = [run["lateness"] for run in runs]
        yield [
            name,
            label if workers is None else f"{label}, workers: {workers}",
            f"{limit:g}",
            shown(max(run["bound"] for run in runs)),
            shown(best_known),
            shown(min(values)),
            f"**{shown(statistics.median(values))}**",
            shown(max(values)),
            f"{sum(is_near(run, best_known) for run in runs)} of {len(runs)}",
            shown(median_of(runs, "at_1s")) if limit >= 1 else "–",
            shown(median_of(runs, "at_5s")) if limit >= 5 else "–",
            f"{median_of(runs, 'settled'):.1f} / {max(run['settled'] for run in runs):.1f}",
            shown(median_of(runs, "makespan")),
            peer.get((limit, workers), "–"),
        ]


def scaling_lines(rows):
    for (name, label, each), runs in grouped([row for row in rows if row["each"]], "name", "label", "each").items():
        cells = dict.fromkeys(SCALING_WORKERS, "–")
        for (workers,), alike in grouped(runs, "workers").items():
            worst = max(run["lateness"] for run in alike)
            cells[workers] = f"{shown(median_of(alike, 'lateness'))} / {shown(worst)}"
        yield [name, label, each, *cells.values()]


def search_lines(rows):
    """What each search cost and brought in a run, on average."""
    timed = [row for row in rows if row.get("searches") and not row["each"]]
    for (label, limit), runs in grouped(timed, "label", "limit").items():
        total = sum(tally["seconds"] for run in runs for tally in run["searches"].values())
        for name in sorted({name for run in runs for name in run["searches"]}):
            tallies = [run["searches"][name] for run in runs if name in run["searches"]]
            means = [f"{sum(t[field] for t in tallies) / len(runs):,.0f}" for field in ("tries", "gains", "records")]
            yield [label, f"{limit:g}", name, f"{sum(t['seconds'] for t in tallies) / total:.0%}", *means]


def report(rows):
    if searches := list(search_lines(rows)):
        print("For each search: its share of the time, its tries in a run, those that gained, and the best plans.\n")
        print(table(["Label", "Limit", "Search", "Time", "Tries", "Gains", "Records"], searches))
    by_hangar = grouped(rows, "name")
    if lines := [line for own in by_hangar.values() for line in timed_lines(own)]:
        print("Minutes of lateness. Near: within 2% of the best known, or one hour an aircraft. 1 s, 5 s and makespan")
        print("are medians. Settled: the second in which lateness reached its final value, median / worst.\n")
        headers = ["Hangar", "Label", "Seconds", "Bound", "Best known", "Best", "Median", "Worst", "Near"]
        print(table([*headers, "1 s", "5 s", "Settled", "Makespan", PEER], lines))
    if lines := list(scaling_lines(rows)):
        print("Minutes of lateness by the number of workers, with equal work each: median / worst.\n")
        print(table(["Hangar", "Label", "Iterations each", *SCALING_WORKERS], lines))
    for (name,), own in by_hangar.items():
        planned = [row for row in own if row["lateness"] is not None]
        for row in planned:
            if any(other["lateness"] < round(row["bound"], 6) for other in planned):
                print(f"False bound: {name}, {row['label']}, {row['bound']} is above a plan's lateness")


def parser_of_runs(description):
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("results", type=Path)
    parser.add_argument("--data", metavar="FOLDER")
    parser.add_argument("--only", default="", metavar="PATTERN")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10.0)
    return parser


def main():
    parser = parser_of_runs(__doc__)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--label", default="current")
    parser.add_argument("--workers-scaling", action="store_true", help="1, 2, 8 and 16 workers, with equal work each")
    parser.add_argument("--iterations", type=int, default=200, help="for each worker, with --workers-scaling")
    options = parser.parse_args()
    done = read_results(options.results)
    warm_up()
    for name, make in hangar_cases.catalogue(options.data).items():
        runs = [run for run in runs_of(name, options) if not holds(done, run)]
        if not runs or not re.search(options.only, name):
            continue
        problem = make()
        for run in runs:
            row = run | (run_peer(problem, run) if run["label"] == PEER else run_ours(problem, run))
            append_result(options.results, row)
            print(name, row["label"], shown(row["lateness"]), f"{row['seconds']:.1f} s", file=sys.stderr)
    report(read_results(options.results))


if __name__ == "__main__":
    main()
