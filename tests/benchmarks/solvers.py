"""Runs every solver on every problem, each in a process of its own, and checks every plan.

    python -m tests.benchmarks.solvers RESULTS.jsonl [--data FOLDER] [--only PATTERN] [--solvers LIST] [--seconds N]

FOLDER holds cases/ (workbooks) and data/ (the public sets). Runs that RESULTS already holds are not repeated.
"""

import argparse
import contextlib
import json
import re
import subprocess
import sys
import time
from pathlib import Path

import psutil

from hangar_planner import check, measure, solve
from hangar_planner.planning import cores
from tests.benchmarks import instances
from tests.benchmarks.results import append_result, read_results

OURS, PUBLISHED, PEERS = ("auto",), ("iba", "ga", "pso"), ("cp-sat", "pyjobshop")
_PATIENCE = 20
"""Seconds that a run may take beyond its limit, to load and to build its model."""


def run_one(problem, solver, seconds):
    """`trace` is (seconds, the first objective that is not zero) for each improvement."""
    if solver in PEERS:
        from tests.benchmarks import peers

        try:
            schedule, bound, trace, took = (peers.direct if solver == "cp-sat" else peers.pyjobshop)(
                problem, seconds, cores()
            )
        except peers.CannotModel as reason:
            return {"note": str(reason)}
        if schedule is None:
            return {"note": "no plan"}
        proven = bound >= trace[-1][1]
        if problem.shifts:  # it counted in working minutes
            trace, bound = [(trace[-1][0], measure(problem, schedule).makespan)], 0
    else:
        seen = {}
        result = solve(
            problem,
            algorithm=solver,
            time_limit=seconds,
            on_progress=lambda p: seen.setdefault(p.lateness or p.makespan, p.seconds),
        )
        schedule, bound, took, proven = result.schedule, result.lower_bound, result.seconds, result.optimal
        trace = [(at, value) for value, at in seen.items()]
    assert not check(problem, schedule), check(problem, schedule)[0]
    measures = measure(problem, schedule)
    return {
        "value": measures.lateness or measures.makespan,
        "makespan": measures.makespan,
        "bound": round(bound),
        "proven": proven,
        "seconds": took,
        "trace": trace,
    }


def launch(options, name, solver):
    command = [
        sys.executable,
        "-m",
        __spec__.name,
        "-",
        "--only",
        name,
        "--solvers",
        solver,
        "--seconds",
        str(options.seconds),
    ]
    return psutil.Popen(command + (["--data", options.data] if options.data else []), stdout=subprocess.PIPE)


def collect(processes, seconds):
    """Each one's result, with the peak memory of it and its children together."""
    peaks, until = [0] * len(processes), time.monotonic() + seconds + _PATIENCE
    while any(process.poll() is None for process in processes) and time.monotonic() < until:
        for k, process in enumerate(processes):
            with contextlib.suppress(psutil.Error):
                peaks[k] = max(peaks[k], sum(one.memory_info().rss for one in (process, *process.children())))
        time.sleep(0.1)
    for process, peak in zip(processes, peaks, strict=True):
        if process.poll() is None:
            process.kill()
            yield {"note": "no plan"}
        else:
            assert process.returncode == 0
            yield json.load(process.stdout) | {"megabytes": round(peak / 1e6)}


def run_batch(options, batch):
    results = collect([launch(options, name, solver) for name, solver in batch], options.seconds)
    for (name, solver), result in zip(batch, results, strict=True):
        append_result(options.results, {"name": name, "solver": solver, "limit": options.seconds} | result)
        print(name, solver, result.get("value", result.get("note")), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--data")
    parser.add_argument("--only", default="")
    parser.add_argument("--solvers", default=",".join(OURS + PEERS + PUBLISHED))
    parser.add_argument("--seconds", type=float, default=10.0)
    options = parser.parse_args()
    if options.results == Path("-"):
        return print(json.dumps(run_one(instances.load(options.data, options.only), options.solvers, options.seconds)))
    done = {(row["name"], row["solver"]) for row in read_results(options.results) if row["limit"] == options.seconds}
    names = [name for name in instances.catalogue(options.data) if re.search(options.only, name)]
    for solver in options.solvers.split(","):
        runs = [(name, solver) for name in names if (name, solver) not in done]
        together = cores() if solver in PUBLISHED else 1  # the published searches use one core each
        for first in range(0, len(runs), together):
            run_batch(options, runs[first : first + together])
    return None


if __name__ == "__main__":
    main()
