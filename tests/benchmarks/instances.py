"""The problems that the benchmarks run on: workbooks, public sets, and fresh synthetic ones."""

import csv
import json
import re
from pathlib import Path

from hangar_planner import ANY, Group, Problem, Settings, Task, read_workbook
from hangar_planner.model.problem import Absence, Person, Zone
from tests import synthetic

_LEFT_OUT = re.compile(r"^hangar-|^heavy-")
"""Hangars have a benchmark of their own."""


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


def flexible_jobshop(path):
    """An operation's first option is its group, and the others are its choice of group."""
    header, rest = path.read_text(encoding="ascii").split("\n", 1)
    numbers = iter(map(int, rest.split()))
    tasks = []
    for job in range(int(header.split()[0])):
        for k in range(next(numbers)):
            (group, duration), *others = [(f"M{next(numbers)}", next(numbers)) for _ in range(next(numbers))]
            tasks.append(
                Task(
                    id=f"J{job}-{k}",
                    aircraft=f"J{job}",
                    group=group,
                    duration=duration,
                    or_groups=tuple(others) if duration else (),
                    after=(f"J{job}-{k - 1}",) if k else (),
                )
            )
    return Problem(tasks=tasks)


def teardown(path):
    """One unit is a minute, and the balance of mass is left out. A Licence cannot ask for more than one holder."""
    data = json.loads(path.read_text(encoding="utf-8"))
    operations, technicians = data["operations"], data["resources"]
    if any(wanted["quantity"] != 1 for operation in operations for wanted in operation["requirements"]):
        raise ValueError(f"{path.name} asks for several holders of one licence.")
    return Problem(
        tasks=[
            Task(
                id=f"T{operation['id']}",
                aircraft="B737",
                group="Technicians",
                duration=operation["duration"],
                crews=operation["occupancy"],
                zone=f"Z{operation['location']}",
                after=tuple(f"T{other}" for other in operation["precedences"]),
                licences=tuple(wanted["item"] for wanted in operation["requirements"]),
                can_pause=False,
                can_hand_over=False,
            )
            for operation in operations
        ],
        people=[
            Person(name=one["name"], groups=("Technicians",), licences=tuple(one["categories"])) for one in technicians
        ],
        absences=[
            Absence(person=one["name"], start=away["start"], end=away["end"])
            for one in technicians
            for away in one["unavailable"]
        ],
        zones=[
            Zone(name=f"Z{place['id']}", crews=min(place["capacity"], len(technicians))) for place in data["locations"]
        ],
        settings=Settings(tasks_at_once=ANY),
    )


def multi_skill(path):
    """MiniZinc data. Skills are groups: a task's first is its group, and the others are what it also needs."""
    text = re.sub(r"%.*", "", path.read_text(encoding="ascii")).replace("true", "1").replace("false", "0")
    fields = dict(re.findall(r"(\w+)\s*=([^;]*);", text))

    def rows(name):
        return [row for part in fields[name].split("|") if (row := list(map(int, re.findall(r"\d+", part))))]

    links = list(zip(*rows("pred"), *rows("succ"), strict=True))
    tasks = []
    for number, (duration, wanted) in enumerate(zip(*rows("dur"), rows("sreq"), strict=True), 1):
        needs = [(f"S{skill}", people) for skill, people in enumerate(wanted, 1) if people]
        (group, crews), *others = needs or [("Nobody", 1)]
        tasks.append(
            Task(
                id=f"A{number}",
                aircraft="Project",
                group=group,
                crews=crews,
                also_needs=tuple(others),
                duration=duration,
                after=tuple(f"A{earlier}" for earlier, later in links if later == number),
                can_hand_over=False,
            )
        )
    return Problem(
        tasks=tasks,
        groups=[Group(name="Nobody", crews=len(tasks))],
        people=[
            Person(name=f"P{number}", groups=tuple(f"S{skill}" for skill, has in enumerate(skills, 1) if has))
            for number, skills in enumerate(rows("mastery"), 1)
        ],
        settings=Settings(tasks_at_once=ANY),
    )


SETS = {
    "openshop": open_shop,
    "jobshop": job_shop,
    "rcpsp": project,
    "flexible-jobshop": flexible_jobshop,
    "teardown": teardown,
    "multi-skill": multi_skill,
}
"""The reader for each folder of data/."""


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
    path = next(path for path in Path(folder, "data", kind).iterdir() if path.stem == stem)
    return SETS[kind](path)


def best_known(folder):
    known = {}
    for kind in SETS if folder else ():
        with Path(folder, "data", kind, "optima.csv").open(encoding="ascii") as rows:
            known |= {f"{kind}/{row['name']}": int(row["upper"]) for row in csv.DictReader(rows)}
    return known
