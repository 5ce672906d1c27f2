"""Seeded generators of synthetic problems, for tests, benchmarks and the samples."""

import math
import random
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from hangar_planner import Link, Person, ShiftCode
from hangar_planner.model.problem import (
    ANY,
    DAY,
    HOUR,
    Absence,
    Aircraft,
    Bay,
    Group,
    Problem,
    Settings,
    Shift,
    Task,
    Zone,
)

MONDAY = datetime(2027, 3, 1)
WEEKDAYS = (0, 1, 2, 3, 4)


def floor_moves(groups, rng, least=5, reach=30):
    """Walking times between places on a floor."""
    spots = {group: (rng.random(), rng.random()) for group in groups}
    return {(a, b): least + round(reach * math.dist(spots[a], spots[b])) for a in groups for b in groups if a != b}


def mmso(aircraft, groups, tasks, seed):
    """The published problem: chains of random length, and moves."""
    rng = random.Random(seed)
    names = [f"G{k + 1}" for k in range(groups)]
    cells = [(f"AC{a + 1}", group) for a in range(aircraft) for group in names]
    lengths = dict.fromkeys(cells, int(tasks >= len(cells)))
    for cell in rng.choices(cells, k=tasks - sum(lengths.values())):
        lengths[cell] += 1
    rows = [(a, group, step + 1) for (a, group), length in lengths.items() for step in range(length)]
    return Problem(
        tasks=[
            Task(id=f"T{k + 1}", aircraft=a, group=group, step=step, duration=rng.randint(10, 99))
            for k, (a, group, step) in enumerate(rows)
        ],
        moves=floor_moves(names, rng),
        settings=Settings(start=MONDAY),
    )


def hangar(aircraft, cards, seed):
    """Checks of so many cards each, under every rule of a hangar."""
    rng = random.Random(seed)
    crews = {"Airframe": 8, "Engines": 6, "Cabin": 6, "Avionics": 4, "Gear": 4, "NDT": 2}
    zones = {"Cockpit": 2, "Cabin": 6, "Hold": 3, "Left wing": 4, "Right wing": 4, "Tail": 3}
    stay = cards * 22
    visits = [
        Aircraft(
            name=f"AC{a + 1}",
            type="Wide" if a % 4 == 3 else "Narrow",
            arrival=6 * HOUR + a * stay // 2,
            due=6 * HOUR + a * stay // 2 + stay,
            priority=rng.randint(1, 3),
        )
        for a in range(aircraft)
    ]
    tasks = []
    for visit in visits:
        own = []
        for _ in range(cards):
            hours = Decimal(max(2, min(400, round(10 * rng.lognormvariate(0.4, 1.1))))) / 10
            phase = rng.choices((1, 2, 3, 4), (1, 8, 2, 1))[0]
            peers = [task.id for task in own[-30:] if task.phase == phase]
            own.append(
                Task(
                    id=f"T{len(tasks) + len(own) + 1}",
                    aircraft=visit.name,
                    group=rng.choices(list(crews), crews.values())[0],
                    man_hours=hours,
                    max_crews=min(4, int(hours) // 2) if hours >= 4 else None,
                    phase=phase,
                    zone=rng.choice(list(zones)),
                    after=(rng.choice(peers),) if peers and rng.random() < 0.25 else (),
                    wait_after=240 if rng.random() < 0.02 else 0,
                    not_before=visit.arrival + stay // 4 if phase > 1 and rng.random() < 0.01 else None,
                    also_needs=(("Inspector", 1),) if rng.random() < 0.05 else (),
                    requires=((rng.choice(("Power", "Jacks")), rng.choice(("on", "off"))),) * (rng.random() < 0.15),
                    can_pause=hours > 4 or rng.random() > 0.08,
                )
            )
        tasks += own
    crews["Inspector"] = 2
    shifts = [Shift(group=group, start=6 * HOUR, end=14 * HOUR) for group in crews]
    shifts += [
        Shift(group=g, days=WEEKDAYS, start=14 * HOUR, end=22 * HOUR, crews=max(2, n - 2)) for g, n in crews.items()
    ]
    return Problem(
        tasks=tasks,
        aircraft=visits,
        groups=[Group(name=name, crews=size) for name, size in crews.items()],
        shifts=[*shifts, Shift(group="Avionics", days=WEEKDAYS, start=22 * HOUR, end=6 * HOUR, crews=1)],
        absences=[Absence(group="Cabin", start=2 * DAY, end=4 * DAY, crews=2), Absence(start=7 * DAY, end=8 * DAY)],
        zones=[Zone(name=name, crews=size) for name, size in zones.items()],
        bays=[Bay(name="North"), Bay(name="Middle", fits=("Narrow",)), Bay(name="South", fits=("Narrow",))],
        settings=Settings(start=MONDAY, tasks_at_once=ANY),
    )


def with_people(problem, number):
    """The same work for about so many people, who rotate through early and late shifts. Half hold a licence."""
    share = number / sum(group.crews for group in problem.groups)
    people = [
        Person(
            name=f"{group.name[:3].upper()}{k + 1}",
            groups=(group.name,),
            licences=("B1",) * (k % 2),
            pattern=tuple("EELL--"),
            pattern_start=k // 2 * 2 * DAY,
        )
        for group in problem.groups
        for k in range(round(group.crews * share))
    ]
    codes = [ShiftCode(name="E", start=6 * HOUR, end=14 * HOUR), ShiftCode(name="L", start=14 * HOUR, end=22 * HOUR)]
    tasks = [replace(task, licences=("B1",)) if k % 5 == 0 else task for k, task in enumerate(problem.tasks)]
    return replace(problem, tasks=tasks, people=people, shift_codes=codes)


def linked_check(tasks, seed):
    """One check as it is planned in Microsoft Project: office hours, and links of every type with working lags."""
    rng = random.Random(seed)
    crews = {"Airframe": 5, "Engines": 3, "Cabin": 4, "Avionics": 2, "Inspector": 1}
    width = round(2 * math.sqrt(tasks))

    def link(earlier):
        kind = rng.choices(("FS", "SS", "FF", "SF"), (60, 20, 18, 2))[0]
        hours = rng.choice((1, 2, 4, 8)) * rng.choices((0, 1, -1), (2, 1, 1 if kind == "FS" else 0))[0]
        return Link(f"T{earlier}", kind, (hours or kind == "SF") * HOUR, working=True)

    rows = []
    for number in range(tasks):
        group = rng.choices(list(crews)[:-1], list(crews.values())[:-1])[0]
        near = range(max(0, number - width), number)
        rows.append(
            Task(
                id=f"T{number}",
                aircraft="AC1",
                group=group,
                duration=rng.choice((1, 2, 2, 3, 4, 4, 6, 8, 16)) * HOUR,
                crews=rng.choice((1, 1, 2)),
                also_needs=(("Inspector", 1),) * (rng.random() < 0.08),
                links=tuple(map(link, rng.sample(near, min(len(near), rng.choice((1, 2, 2, 3)))))),
            )
        )
    return Problem(
        tasks=rows,
        groups=[Group(name=name, crews=size) for name, size in crews.items()],
        shifts=[Shift(days=WEEKDAYS, start=start * HOUR, end=(start + 4) * HOUR) for start in (8, 13)],
        settings=Settings(start=MONDAY, tasks_at_once=ANY),
    )
