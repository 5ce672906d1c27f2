"""A user's script that uses every name, argument, flag and JSON key that release 1.0.0 (0efc88d) documents.

It is never edited. If it fails, the program has broken its promise, and the program is what must change.
It writes its files, all synthetic, to the working folder.
"""

import dataclasses
import json
import subprocess
import sys
import threading
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import hangar_planner as hp

FIGURES = ("lateness", "makespan", "ground_time", "lower_bound", "lateness_bound", "seconds", "iterations")
OWN_HEADERS = "Job no,Machine,Who,Effort,Colour\nA,XA-ABC,Gear,2,red\nB,XA-ABC,Gear,1,blue\n"


def raised(kind, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except kind as error:
        return error
    raise AssertionError(f"{function.__name__} did not raise {kind.__name__}")


def are_numbers(values):
    return all(isinstance(value, int | float) and not isinstance(value, bool) for value in values)


def small_problem():
    return hp.Problem(
        tasks=[
            hp.Task(id="open", aircraft="XA-ABC", group="Airframe", duration=90),
            hp.Task(id="gear", aircraft="XA-ABC", group="Gear", man_hours=12, max_crews=3, after=("open",)),
        ],
        groups=[hp.Group(name="Gear", crews=3)],
        shifts=[hp.Shift(start=6 * 60, end=14 * 60)],
        settings=hp.Settings(tasks_at_once=hp.ANY),
    )


def problem_with_every_field():
    return hp.Problem(
        tasks=[
            hp.Task(id="done", aircraft="A", group="G", duration=60, actual_start=360, actual_end=420),
            hp.Task(id="begun", aircraft="A", group="G", duration=120, actual_start=420, remaining=30),
            hp.Task(
                id="all",
                aircraft="A",
                group="G",
                description="Every field",
                duration=None,
                man_hours=4,
                crews=1,
                max_crews=2,
                step=1,
                phase="Repair",
                after=("begun",),
                wait_after=15,
                not_before=500,
                also_needs=(("H", 1),),
                zone="Wing",
                requires=(("Power", "off"),),
                can_pause=False,
                pinned_start=600,
                actual_start=None,
                actual_end=None,
                remaining=None,
                optimistic=100,
                pessimistic=300,
            ),
            hp.Task(id="last", aircraft="A", group="H", duration=30, phase="Close"),
        ],
        aircraft=[
            hp.Aircraft(name="A", type="A320", arrival=0, due=700, priority=2, tasks_at_once=2, bay="1", findings=10)
        ],
        groups=[hp.Group(name="G", crews=2, findings=20), hp.Group(name="H", crews=1)],
        shifts=[hp.Shift(start=360, end=840, days=(0, 1, 2, 3, 4), group="G", crews=2)],
        absences=[hp.Absence(start=2000, end=2100, group="G", crews=1)],
        overtime=[hp.Overtime(start=840, end=900, group="G", crews=1)],
        zones=[hp.Zone(name="Wing", crews=2)],
        bays=[hp.Bay(name="1", fits=("A320",))],
        moves={("G", "H"): 5},
        settings=hp.Settings(
            start=datetime(2027, 3, 1),
            now=480,
            tasks_at_once=1,
            phases=("Repair", "Close"),
            objective="finish",
            frozen_until=490,
            change_cost=1,
            aircraft_label="ship; ships",
            group_label="trade",
        ),
    )


def values():
    problem = small_problem()
    plan = hp.solve(problem).schedule
    assert plan.slots["gear"] == hp.Slot(start=450, end=690, crews=3)
    start, end, crews = plan.slots["gear"]
    assert (start, end, crews) == (plan.slots["gear"].start, plan.slots["gear"].end, plan.slots["gear"].crews)
    assert dict(plan.bays) == {}
    assert problem.tasks[1].after == ("open",)
    late = replace(problem, aircraft=[hp.Aircraft(name="XA-ABC", arrival=420)])
    assert hp.solve(late, initial=plan).moved == 2
    assert hp.solve(late, initial=plan, stable=False).makespan == 750
    raised(dataclasses.FrozenInstanceError, setattr, problem, "tasks", ())

    early = hp.Schedule(slots={"open": hp.Slot(360, 450, 1), "gear": hp.Slot(400, 640, 3)}, bays={})
    (violation,) = hp.check(problem, early)
    assert isinstance(violation, hp.Violation)
    assert isinstance(violation.rule, str)
    assert "gear" in violation.message
    assert set(violation.tasks) == {"open", "gear"}
    assert violation.minute == 400
    raised(hp.FileError, hp.write_workbook, "conflict.xlsx", problem, early)
    hp.write_workbook("conflict.xlsx", problem, schedule=early, allow_conflicts=True)

    circle = replace(problem, tasks=[replace(problem.tasks[0], after=("gear",)), problem.tasks[1]])
    reasons = raised(hp.NoPlanError, hp.solve, circle).reasons
    assert "gear" in " ".join(reasons)
    assert issubclass(hp.Cancelled, Exception)


def every_field():
    problem = problem_with_every_field()
    result = hp.solve(problem, iterations=100, workers=1)
    assert (result.makespan, result.lateness, result.ground_time) == (765, 130, 765)
    assert result.schedule.bays["A"] == "1"
    measures = hp.measure(problem, result.schedule)
    assert (measures.lateness, measures.makespan, measures.ground_time) == (130, 765, 765)
    (visit,) = measures.visits
    assert (visit.aircraft, visit.bay, visit.start, visit.end) == ("A", "1", 360, 765)
    assert (visit.due, visit.late, visit.turnaround) == (700, 65, 765)
    hp.write_workbook("every.xlsx", problem, result.schedule)
    again = hp.read_workbook("every.xlsx")
    assert dict(again.schedule.slots) == dict(result.schedule.slots)
    assert not hp.check(again.problem, again.schedule)
    hp.write_workbook("no-plan.xlsx", problem)
    assert hp.read_workbook("no-plan.xlsx").schedule is None


def reading():
    Path("own.csv").write_text(OWN_HEADERS, encoding="utf-8")
    mapping = {"Task": "Job no", "Aircraft": "Machine", "Group": "C", "Man-hours": "Effort"}
    imported = hp.read_workbook("own.csv", mapping=mapping, settings={"Start": "2027-03-01"})
    assert [task.id for task in imported.problem.tasks] == ["A", "B"]
    assert imported.problem.settings.start == datetime(2027, 3, 1)
    assert imported.schedule is None
    assert all(str(warning) for warning in imported.warnings)

    Path("bad.csv").write_text("Task,Aircraft,Group,Duration (min)\nA,X,G,60\nB,X,G,soon\n", encoding="utf-8")
    (finding,) = raised(hp.FileError, hp.read_workbook, "bad.csv").findings
    assert "soon" in finding.message
    assert finding.sheet
    assert finding.row == 3
    assert finding.column


def searching():
    imported = hp.read_workbook("samples/hangar-6x8.xlsx")
    problem = imported.problem
    result = hp.solve(problem, initial=imported.schedule, time_limit=0.5)
    assert isinstance(result, hp.Result)
    assert not hp.check(problem, result.schedule)
    assert are_numbers(getattr(result, name) for name in (*FIGURES, "moved"))
    assert result.lower_bound <= result.makespan
    assert isinstance(result.optimal, bool)
    assert isinstance(result.stop_reason, str)

    tuning = hp.Tuning(population=20, crossover=0.7, mutation=0.1, memory=0.1, similarity=0.9, c1=1, c2=1, inertia=0.7)
    for algorithm in ("auto", "iba", "ga", "pso"):
        reports = []
        options = {"algorithm": algorithm, "iterations": 5, "seed": 7, "workers": 1, "tuning": tuning}
        result = hp.solve(problem, on_progress=reports.append, cancel=threading.Event(), **options)
        assert hp.solve(problem, **options).schedule == result.schedule
        last = reports[-1]
        assert isinstance(last, hp.Progress)
        assert are_numbers(getattr(last, name) for name in (*FIGURES, "fraction"))
        assert algorithm == "auto" or are_numbers([last.mean_makespan, last.mean_lateness])
        assert not hp.check(problem, last.schedule())

    cancel = threading.Event()
    stopped = hp.solve(problem, algorithm="pso", iterations=10**8, on_progress=lambda _: cancel.set(), cancel=cancel)
    assert stopped.stop_reason == "cancelled"
    assert not hp.check(problem, stopped.schedule)
    assert "PySide6" not in sys.modules


def run(*words, status=0):
    done = subprocess.run([sys.executable, "-m", "hangar_planner", *words], capture_output=True, text=True, check=False)
    assert done.returncode == status, (words, done.returncode, done.stderr)
    return json.loads(done.stdout) if "--json" in words else done.stdout


def solve_and_check_commands():
    options = ["--time-limit", "5", "--iterations", "20", "--seed", "7", "--workers", "1", "--algorithm", "iba"]
    solved = run("solve", "samples/hangar-6x8.xlsx", "-o", "plan.xlsx", *options, "--fresh", "--json")
    keys = ("makespan", "lower_bound", "lateness", "ground_time", "moved", "seconds", "iterations")
    assert are_numbers(solved[key] for key in keys)
    assert isinstance(solved["optimal"], bool)
    assert solved["stop_reason"] == "iteration limit"
    checked = run("check", "plan.xlsx", "--json")
    assert checked["valid"] is True
    assert (checked["makespan"], checked["lateness"], checked["violations"]) == (solved["makespan"], 0, [])

    own = ["--map", "Aircraft=Machine", "--map", "Group=Who", "--map", "Man-hours=Effort", "--set", "Start=2027-03-01"]
    assert run("solve", "own.csv", "-o", "own.hangar", *own, "--json")["makespan"] == 180
    assert run("check", "own.hangar", "--json")["makespan"] == 180
    run("solve", "every.xlsx", "-o", "floor.pdf", "--time-limit", "0.5", "--set", "Frozen until=2027-03-03")
    assert Path("floor.pdf").read_bytes().startswith(b"%PDF")

    broken = run("check", "conflict.xlsx", "--json", status=1)
    assert broken["valid"] is False
    assert {"rule", "message", "tasks", "minute"} <= broken["violations"][0].keys()
    assert all(isinstance(line, str) for line in run("solve", "bad.csv", "-o", "no.xlsx", "--json", status=2)["errors"])
    run("solve", "--no-such-flag", status=2)


def compare_and_risk_commands():
    options = ["--trials", "3", "--iterations", "5", "--algorithms", "iba,ga", "--json"]
    compared = run("compare", "samples/clinic-health-checks.xlsx", *options)
    assert compared["measure"] == "makespan"
    for name in ("iba", "ga"):
        trials = compared["algorithms"][name]
        assert are_numbers([trials["best"], trials["mean"], trials["sd"], trials["seconds"], *trials["values"]])
        assert len(trials["values"]) == 3
    (test,) = compared["tests"]
    assert {test["a"], test["b"]} == {"iba", "ga"}
    assert 0 <= test["p"] <= 1

    risk = run("risk", "every.xlsx", "--runs", "50", "--seed", "1", "--spread", "15", "--findings", "30", "--json")
    for outlook in (risk, risk["aircraft"]["A"]):
        assert are_numbers([outlook["planned"]])
        assert outlook["p50"] <= outlook["p80"] <= outlook["p95"]
    assert 0 <= risk["aircraft"]["A"]["on_time"] <= 1


if __name__ == "__main__":
    run("samples", "samples")
    assert Path("samples/template.xlsx").exists()
    assert Path("samples/hangar-fortnight.xlsx").exists()
    values()
    every_field()
    reading()
    searching()
    print("python")
    solve_and_check_commands()
    compare_and_risk_commands()
    print("command-line")
