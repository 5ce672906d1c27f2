"""Changes solved hangars as a working day does, re-plans them, and prints how much moved as Markdown.

    python -m tests.benchmarks.replans RESULTS.jsonl [--data FOLDER] [--only PATTERN] [--seeds N] [--label NAME]

FOLDER holds cases/ (workbooks). Runs that RESULTS already holds are not repeated. The base plans are kept beside it, so
that every label gets the same plans and changes; delete them only together with it. PATTERN is matched against
"hangar/kind of change". tests.benchmarks.hangars says how to measure another release.
"""

import argparse
import json
import random
import re
import statistics
import sys
import time
from bisect import bisect_right
from decimal import Decimal
from pathlib import Path

import hangar_planner
from hangar_planner import Schedule, Slot, check, measure, solve
from hangar_planner.model import what_if
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.roster import Roster
from tests.benchmarks import hangar_cases
from tests.benchmarks.hangars import checked_measures, warm_up
from tests.benchmarks.results import append_result, grouped, holds, read_results, table

LATE_ARRIVAL = "4 h late"
REFERENCE_SEEDS = (1, 2)


def finding(problem, plan, rng):
    task = rng.choice(problem.tasks)
    return what_if.finding(problem, task.id, task.group, Decimal(rng.randint(1, 4)), "Synthetic finding")


def sick_day(problem, plan, rng):
    """One crew fewer, for the shift in which some task starts."""
    task = rng.choice(problem.tasks)
    start = plan.slots[task.id].start
    shift_changes = Roster(problem).on_duty(task.group, start - DAY, start + DAY).times.tolist()
    following = bisect_right(shift_changes, start)
    return what_if.crew_change(problem, task.group, -1, shift_changes[following - 1], shift_changes[following])


def late_part(problem, plan, rng):
    task = rng.choice(problem.tasks)
    return what_if.late_part(problem, [task.id], plan.slots[task.id].start + rng.randint(2, 8) * HOUR)


def overrun(problem, plan, rng):
    return what_if.overrun(problem, plan, rng.choice(problem.tasks).id, rng.choice((30, 60, 120)))


def day_to_plan(problem, plan, rng):
    """Everything went exactly to plan until noon on one of its days."""
    days = measure(problem, plan).makespan // DAY
    return what_if.advanced(problem, plan, rng.randrange(days) * DAY + 12 * HOUR)


SMALL_CHANGES = {
    "finding": finding,
    "sick day": sick_day,
    "late part": late_part,
    "overrun": overrun,
    "day to plan": day_to_plan,
}


def changed(problem, plan, run):
    """The problem after the run's change. Its `case` is a seed, or the name of the aircraft that is late."""
    if run["change"] == LATE_ARRIVAL:
        return what_if.late_arrival(problem, run["case"], 4 * HOUR)
    rng = random.Random(f"{run['name']} {run['change']} {run['case']}")
    return SMALL_CHANGES[run["change"]](problem, plan, rng)


def base_plan(problem, name, options):
    path = options.results.with_name(f"{options.results.stem}-{name}-{options.base_seconds:g}s.json")
    if not path.exists():
        plan = solve(problem, time_limit=options.base_seconds).schedule
        path.write_text(json.dumps({"slots": dict(plan.slots), "bays": dict(plan.bays)}), encoding="utf-8")
    kept = json.loads(path.read_text(encoding="utf-8"))
    return Schedule({task: Slot(*slot[:3]) for task, slot in kept["slots"].items()}, kept["bays"])


def replan(problem, initial, **limits):
    """Releases without `replan` mend a plan with `solve`."""
    if hasattr(hangar_planner, "replan"):
        return hangar_planner.replan(problem, initial, **limits)
    return solve(problem, initial=initial, **limits)


def free_search(problem, initial, **limits):
    return solve(problem, initial=initial, stable=False, **limits)


def attempt(search, problem, initial, seconds, seed=0):
    began = time.perf_counter()
    schedule = search(problem, initial, time_limit=seconds, seed=seed).schedule
    took = time.perf_counter() - began
    lateness = checked_measures(problem, schedule).lateness
    return {"moved": len(schedule.moved_from(initial)), "lateness": lateness, "seconds": took}


def run_one(base, plan, run, options):
    problem = changed(base, plan, run)
    initial = carried_over(base, problem, plan)
    row = run | {"tasks": len(base.tasks), "before": measure(base, plan).lateness}
    row |= attempt(replan, problem, initial, run["limit"])
    if run["change"] == LATE_ARRIVAL:
        return row | {"free": attempt(free_search, problem, initial, run["limit"])}
    if row["moved"] == 0 and row["lateness"] <= row["before"]:
        return row | {"references": []}  # nothing can do better
    if not check(problem, initial) and measure(problem, initial).lateness <= row["before"]:
        return row | {"references": [{"moved": 0, "lateness": measure(problem, initial).lateness}]}
    longer = [attempt(replan, problem, initial, options.reference_seconds, seed) for seed in REFERENCE_SEEDS]
    return row | {"references": longer}


def runs_of(name, problem, options):
    common = {"name": name, "label": options.label, "base": options.base_seconds}
    for change in SMALL_CHANGES:
        for seed in range(options.seeds):
            yield common | {"change": change, "case": seed, "limit": options.seconds}
    for aircraft in problem.aircraft:
        yield common | {"change": LATE_ARRIVAL, "case": aircraft.name, "limit": options.late_seconds}


def fewest_moves(rows):
    """The fewest known to absorb one change, by any label or reference. None if all of them add lateness."""
    attempts = [one for row in rows for one in (row, *row["references"])]
    return min((one["moved"] for one in attempts if one["lateness"] <= rows[0]["before"]), default=None)


def seconds_of(runs):
    seconds = [run["seconds"] for run in runs]
    return f"{statistics.median(seconds):.2f} / {max(seconds):.2f}"


def small_change_lines(rows):
    compared = []
    for same_change in grouped(rows, "name", "base", "change", "case").values():
        compared += [row | {"fewest": fewest_moves(same_change)} for row in same_change]
    for (change, label, limit), runs in sorted(grouped(compared, "change", "label", "limit").items()):
        absorbable = [run for run in runs if run["fewest"] is not None]
        excesses = [run["moved"] - run["fewest"] for run in absorbable if run["lateness"] <= run["before"]]
        yield [
            change,
            label,
            f"{limit:g}",
            len(runs),
            len(absorbable),
            len(excesses),
            f"**{sum(excess <= 2 for excess in excesses)}**",
            max(excesses, default="–"),
            max(run["moved"] for run in runs),
            seconds_of(runs),
        ]


def late_arrival_line(row):
    return [
        f"{row['name']}, {row['case']}",
        row["label"],
        f"{row['limit']:g}",
        f"**{row['moved'] / row['tasks']:.0%}**",
        f"{row['free']['moved'] / row['tasks']:.0%}",
        f"{row['before']:,.0f}",
        f"**{row['lateness']:,.0f}**",
        f"{row['free']['lateness']:,.0f}",
        f"{row['seconds']:.2f}",
    ]


def report(rows):
    if small := [row for row in rows if row["change"] != LATE_ARRIVAL]:
        print("A change is absorbed if it adds no lateness, and can be if any run or reference did so. The excess is")
        print("the tasks that it then moved beyond the fewest known. Seconds are median / worst.\n")
        headers = ["Change", "Label", "Limit", "Cases", "Can be absorbed", "Absorbed", "Within two moves"]
        print(table([*headers, "Worst excess", "Most moved", "Seconds"], small_change_lines(small)))
    if late := [row for row in rows if row["change"] == LATE_ARRIVAL]:
        print("An aircraft arrives 4 h late. The free search has as long, and may move anything.\n")
        headers = ["Aircraft", "Label", "Limit", "Moved", "Moved, free", "Lateness before", "After", "After, free"]
        print(table([*headers, "Seconds"], sorted(map(late_arrival_line, late))))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("results", type=Path)
    parser.add_argument("--data", metavar="FOLDER")
    parser.add_argument("--only", default="", metavar="PATTERN")
    parser.add_argument("--seeds", type=int, default=3, help="small changes of each kind, for each hangar")
    parser.add_argument("--label", default="current")
    parser.add_argument("--seconds", type=float, default=0.3, help="for a small change")
    parser.add_argument("--late-seconds", type=float, default=2.0, help="for a late arrival")
    parser.add_argument("--reference-seconds", type=float, default=1.5, help="for each longer re-plan")
    parser.add_argument("--base-seconds", type=float, default=10.0, help="for each base plan")
    options = parser.parse_args()
    problems = {"fresh-5x400": hangar_cases.fresh(5, 400)}
    if options.data:
        problems |= {name: hangar_cases.workbook(options.data, name) for name in ("hangar-5x400", "heavy-4x80")}
    done = read_results(options.results)
    warm_up()
    for name, problem in problems.items():
        for run in runs_of(name, problem, options):
            if re.search(options.only, f"{name}/{run['change']}") and not holds(done, run):
                row = run_one(problem, base_plan(problem, name, options), run, options)
                append_result(options.results, row)
                print(name, row["change"], row["case"], f"moved {row['moved']}", file=sys.stderr)
    report(read_results(options.results))


if __name__ == "__main__":
    main()
