"""The problems that the benchmarks run on: workbooks, public sets, and fresh synthetic ones."""

import csv
import re
from pathlib import Path

from hangar_planner import ANY, Group, Problem, Settings, Task, read_workbook
from tests import synthetic

SETS = ("openshop", "jobshop", "rcpsp")
_LEFT_OUT = re.compile(r"^hangar-|^heavy-|-people$")
"""Hangars have a benchmark of their own, and the program has no rules for named people."""


def _numbers(path):
    return iter(map(int, path.read_text(encoding="ascii").split()))


def open_shop(path):
    numbers = _numbers(path)
    jobs, machines = next(numbers), next(numbers)
    return Problem(
        tasks=[
            Task(id=f"J{job}-{k}", aircraft=f"J{job}", group=f"M{k}", duration=next(numbers))
            for job in range(jobs)
            for k in range(machines)
        ]
    )


def job_shop(path):
    numbers = _numbers(path)
    jobs, machines = next(numbers), next(numbers)
    return Problem(
        tasks=[
            Task(id=f"J{job}-{k}", aircraft=f"J{job}", group=f"M{next(numbers)}", duration=next(numbers), phase=k)
            for job in range(jobs)
            for k in range(machines)
        ]
    )


def project(path):
    """Patterson format. An activity's first resource is its group, and the others are what it also needs."""
    numbers = _numbers(path)
    activities, resources = next(numbers), next(numbers)
    groups = [Group(name=f"R{k}", crews=next(numbers)) for k in range(resources)]
    rows, after = [], [[] for _ in range(activities)]
    for activity in range(activities):
        duration = next(numbers)
        needs = [(group.name, amount) for group in groups if (amount := next(numbers))]
        rows.append((duration, needs or [("Nobody", 1)]))
        for _ in range(next(numbers)):
            after[next(numbers) - 1].append(f"A{activity}")
    return Problem(
        tasks=[
            Task(
                id=f"A{k}",
                aircraft="Project",
                group=needs[0][0],
                crews=needs[0][1],
                also_needs=tuple(needs[1:]),
                duration=duration,
                after=tuple(after[k]),
            )
            for k, (duration, needs) in enumerate(rows)
        ],
        groups=[*groups, Group(name="Nobody", crews=activities)],
        settings=Settings(tasks_at_once=ANY),
    )


def catalogue(folder):
    """Names such as cases/x, openshop/x and fresh/mmso-6x8-150-1. `folder` holds cases/ and data/, or is None."""
    names = [f"fresh/mmso-6x8-150-{seed}" for seed in range(101, 111)]
    names += ["fresh/mmso-10x10-400-101", "fresh/mmso-16x16-1200-101"]
    if folder is not None:
        workbooks = sorted(Path(folder, "cases").glob("*.xlsx"))
        names += [f"cases/{path.stem}" for path in workbooks if not _LEFT_OUT.search(path.stem)]
        for kind in SETS:
            names += [f"{kind}/{p.stem}" for p in sorted(Path(folder, "data", kind).glob("*.*")) if p.suffix != ".csv"]
    return names


def load(folder, name):
    kind, stem = name.split("/")
    if kind == "fresh":
        return synthetic.mmso(*map(int, re.findall(r"\d+", stem)))
    if kind == "cases":
        return read_workbook(Path(folder, "cases", f"{stem}.xlsx")).problem
    path = next(Path(folder, "data", kind).glob(f"{stem}.*"))
    return {"openshop": open_shop, "jobshop": job_shop, "rcpsp": project}[kind](path)


def best_known(folder):
    known = {}
    for kind in SETS if folder else ():
        with Path(folder, "data", kind, "optima.csv").open(encoding="ascii") as rows:
            known |= {f"{kind}/{row['name']}": int(row["upper"]) for row in csv.DictReader(rows)}
    return known
