"""Plans with links of every type, against CP-SAT on the same plan in working hours. Prints Markdown.

    python -m tests.benchmarks.links RESULTS.jsonl [--only PATTERN] [--seeds N] [--seconds N]

Each seed is another synthetic problem. Runs that RESULTS already holds are not repeated.
"""

import re
import statistics
import sys

from ortools.sat.python import cp_model

from hangar_planner import solve
from hangar_planner.model.problem import HOUR
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.planning import cores
from tests import synthetic
from tests.benchmarks.hangars import checked_measures, parser_of_runs, warm_up
from tests.benchmarks.results import append_result, grouped, holds, read_results, table

SIZES = (30, 250, 2000)


def by_cp_sat(problem, seconds):
    """The working hours to the last end, or None, and a bound. With one calendar and working lags this is exact."""
    model = cp_model.CpModel()
    hours = {task.id: task.duration // HOUR for task in problem.tasks}
    horizon = sum(hours.values()) + sum(abs(link.lag) // HOUR for task in problem.tasks for link in task.links)
    start = {name: model.new_int_var(0, horizon, "") for name in hours}
    finish = model.new_int_var(0, horizon, "")
    uses = {group.name: [] for group in problem.groups}
    for task in problem.tasks:
        model.add(finish >= start[task.id] + hours[task.id])
        for link in task.all_links:
            since = start[link.earlier] + (0 if link.from_start else hours[link.earlier])
            model.add(start[task.id] + (hours[task.id] if link.to_end else 0) >= since + link.lag // HOUR)
        for group, crews in needs_of(task, task.crews):
            uses[group].append((model.new_fixed_size_interval_var(start[task.id], hours[task.id], ""), crews))
    for group in problem.groups:
        model.add_cumulative([use for use, _ in uses[group.name]], [n for _, n in uses[group.name]], group.crews)
    model.minimize(finish)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = cores()
    has_plan = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if has_plan else None, solver.best_objective_bound


def working_hours(problem, minute):
    duty = Roster(problem).on_duty("Inspector", 0, minute)
    return duty.area() / HOUR


def measured(run):
    problem = synthetic.linked_check(int(run["name"].split()[0]), run["seed"])
    result = solve(problem, time_limit=run["limit"])
    ours = working_hours(problem, checked_measures(problem, result.schedule).makespan)
    peer, peer_bound = by_cp_sat(problem, run["limit"])
    return {"ours": ours, "peer": peer, "bound": max(peer_bound, working_hours(problem, result.lower_bound))}


def report(rows):
    def gap(runs, solver):
        gaps = [100 * (run[solver] / run["bound"] - 1) for run in runs if run[solver] is not None]
        missing = f", {len(runs) - len(gaps)} without a plan" if len(gaps) < len(runs) else ""
        return f"{statistics.fmean(gaps):.1f}%{missing}" if gaps else "no plan"

    def line(name, runs):
        wins = sum(run["peer"] is None or run["ours"] < run["peer"] for run in runs)
        losses = sum(run["peer"] is not None and run["ours"] > run["peer"] for run in runs)
        return [name, gap(runs, "ours"), gap(runs, "peer"), f"{wins} / {len(runs) - wins - losses} / {losses}"]

    lines = [line(name, runs) for (name,), runs in grouped(rows, "name").items()]
    print(table(["Work", "auto", "CP-SAT", "auto shorter / equal / longer"], lines))


def main():
    options = parser_of_runs(__doc__).parse_args()
    done = read_results(options.results)
    warm_up()
    names = [name for size in SIZES if re.search(options.only, name := f"{size} tasks")]
    for run in ({"name": name, "limit": options.seconds, "seed": s} for name in names for s in range(options.seeds)):
        if not holds(done, run):
            append_result(options.results, row := run | measured(run))
            print(row, file=sys.stderr)
    report(read_results(options.results))


if __name__ == "__main__":
    main()
