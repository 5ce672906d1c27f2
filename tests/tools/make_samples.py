"""Writes sample_data/. Every name and figure in it is made up.

python -m tests.tools.make_samples [FILE]...
"""

import random
import sys
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from hangar_planner import ANY, Absence, Aircraft, Bay, Group, Problem, Settings, Shift, Task, Zone, write_workbook
from hangar_planner.files.project_file import save_project
from hangar_planner.files.samples import SAMPLES, TEMPLATE, UNDER_WAY
from hangar_planner.files.writing.template import write_template
from hangar_planner.model.problem import DAY, HOUR, Overtime, Person, RosterRow, ShiftCode
from hangar_planner.model.workbook_layout import Layout
from tests.synthetic import WEEKDAYS, floor_moves
from tests.tools.lived_in import lived_in

START = datetime(2027, 3, 1, 6)
MIDNIGHT = -START.hour * HOUR
PHASES = ("Dock", "Open", "Inspect", "Repair", "Close and test", "Release")
ABOUT = Layout(other_sheets=(("About", ((1, 1, "Synthetic sample data. Every name and figure is made up."),)),))

# ATA chapter and section, item, group, zones, and the state that work on it needs.
ITEMS = [
    ("21-51", "air-conditioning pack", "Airframe", ("Belly",), None),
    ("23-11", "HF antenna coupler", "Avionics", ("Tail",), ("Power", "off")),
    ("24-32", "main battery", "Avionics", ("Cockpit",), ("Power", "off")),
    ("25-21", "passenger seat tracks", "Cabin", ("Cabin",), None),
    ("25-31", "galley inserts", "Cabin", ("Cabin",), None),
    ("25-62", "escape slides", "Cabin", ("Cabin",), None),
    ("25-52", "cargo liners", "Cabin", ("Belly",), None),
    ("26-21", "engine fire bottle", "Engines", ("Engine 1", "Engine 2"), None),
    ("27-51", "flap track", "Airframe", ("Left wing", "Right wing"), None),
    ("27-21", "rudder actuator", "Airframe", ("Tail",), None),
    ("28-11", "fuel tank access", "Airframe", ("Left wing", "Right wing"), ("Power", "off")),
    ("32-11", "main gear strut", "Landing gear", ("Gear bays",), ("Jacks", "on")),
    ("32-42", "brake unit", "Landing gear", ("Gear bays",), ("Jacks", "on")),
    ("32-21", "nose gear steering", "Landing gear", ("Gear bays",), None),
    ("33-51", "emergency lighting", "Avionics", ("Cabin",), ("Power", "on")),
    ("34-11", "pitot-static system", "Avionics", ("Cockpit",), ("Power", "on")),
    ("38-31", "waste system", "Cabin", ("Belly",), None),
    ("49-11", "APU", "Engines", ("Tail",), None),
    ("52-11", "passenger door", "Structures", ("Cabin",), None),
    ("53-10", "fuselage skin", "Structures", ("Belly", "Tail"), None),
    ("57-20", "wing spar", "Structures", ("Left wing", "Right wing"), ("Jacks", "off")),
    ("72-21", "fan blades", "Engines", ("Engine 1", "Engine 2"), None),
    ("78-31", "thrust reverser", "Engines", ("Engine 1", "Engine 2"), None),
    ("79-21", "oil filter", "Engines", ("Engine 1", "Engine 2"), None),
]


def cards_for(aircraft, items, rng):
    tasks = []

    def add(code, text, group, phase, hours, **more):
        hours = Decimal(max(1, round(2 * hours))) / 2
        most = min(3, int(hours) // 3) if hours >= 6 else None
        name = f"{aircraft.name[-2:]}-{code}-{len(tasks) + 1:03}"
        tasks.append(
            Task(
                id=name,
                aircraft=aircraft.name,
                group=group,
                description=text,
                phase=phase,
                man_hours=hours,
                max_crews=most,
                **more,
            )
        )
        return (name,)

    add("10-11", "Dock, earth and make safe", "Airframe", "Dock", 3, can_pause=False, crews=2)
    for code, item, group, zones, state in items:
        place = {"zone": rng.choice(zones)}
        states = {"requires": (state,) if state else ()}
        if rng.random() < 0.45:
            add(code, f"Open access to {item}", group, "Open", rng.uniform(1, 4), **place)
            add(code, f"Close access to {item}", group, "Close and test", rng.uniform(1, 4), **place)
        seen = add(code, f"Inspect {item}", group, "Inspect", rng.lognormvariate(1.5, 0.6), **place, **states)
        if group in ("Structures", "Landing gear", "Engines") and rng.random() < 0.35:
            add(
                code, f"Crack test of {item}", "NDT", "Inspect", rng.uniform(2, 5), after=seen, can_pause=False, **place
            )
        if rng.random() < 0.5:
            part = aircraft.arrival + rng.randint(30, 44) * HOUR if rng.random() < 0.08 else None
            cure = 4 * HOUR if group == "Structures" else 0
            verb = "Repair and seal" if cure else rng.choice(("Replace", "Overhaul", "Service"))
            add(
                code,
                f"{verb} {item}",
                group,
                "Repair",
                rng.lognormvariate(1.8, 0.6),
                not_before=part,
                wait_after=cure,
                **place,
                **states,
            )
            if rng.random() < 0.4:
                add(
                    code,
                    f"Test {item}",
                    group,
                    "Close and test",
                    rng.uniform(1, 3),
                    also_needs=(("Inspector", 1),),
                    can_pause=False,
                    **place,
                )
    closing = tuple(task.id for task in tasks if task.phase == "Close and test" and task.group == "Engines")
    run = add(
        "71-00",
        "Engine ground run",
        "Engines",
        "Close and test",
        4,
        crews=2,
        can_pause=False,
        after=closing,
        requires=(("Power", "on"), ("Jacks", "off")),
    )
    add("05-00", "Final inspection and release", "Inspector", "Release", 2, after=run)
    return tasks


def fortnight():
    checks = [
        ("XX-ALA", "A320", 0, 4.7, 1, 38),
        ("XX-BRB", "B737", 1, 6.4, 2, 30),
        ("XX-CWC", "A330", 3, 10.7, 3, 54),
        ("XX-DND", "A320", 7, 12.3, 1, 32),
        ("XX-EGE", "B737", 9, 14, 2, 26),
    ]
    return hangar(checks, random.Random(7))


def hangar(checks, rng):
    """Each check is the aircraft, its type, the days of its arrival and due date, its priority and its items."""
    aircraft = [
        Aircraft(name=n, type=kind, arrival=round(day * DAY), due=round(due * 24) * HOUR, priority=priority)
        for n, kind, day, due, priority, _ in checks
    ]
    crews = {
        "Airframe": 4,
        "Engines": 4,
        "Avionics": 4,
        "Cabin": 4,
        "Landing gear": 3,
        "Structures": 3,
        "NDT": 1,
        "Inspector": 1,
    }
    late = [
        Shift(group=g, days=WEEKDAYS, start=14 * HOUR, end=22 * HOUR, crews=max(1, n - 1)) for g, n in crews.items()
    ]
    return Problem(
        tasks=[
            task
            for one, check in zip(aircraft, checks, strict=True)
            for task in cards_for(one, rng.choices(ITEMS, k=check[-1]), rng)
        ],
        aircraft=aircraft,
        groups=[Group(name=name, crews=size) for name, size in crews.items()],
        shifts=[
            *(Shift(group=g, start=6 * HOUR, end=14 * HOUR) for g in crews),
            *late,
            Shift(group="Avionics", days=WEEKDAYS, start=22 * HOUR, end=6 * HOUR, crews=1),
        ],
        absences=[Absence(group="Engines", start=8 * DAY, end=10 * DAY, crews=1, extra=(("Reason", "Type course"),))],
        zones=[
            Zone(name=name, crews=2 if name == "Cockpit" else 6 if name == "Cabin" else 3)
            for name in sorted({z for item in ITEMS for z in item[3]})
        ],
        bays=[
            Bay(name="Bay 1 (wide)"),
            Bay(name="Bay 2", fits=("A320", "B737")),
            Bay(name="Bay 3", fits=("A320", "B737")),
        ],
        settings=Settings(start=START, tasks_at_once=ANY, phases=PHASES),
        layout=ABOUT,
    )


def chains(owners, work, total, minutes, rng):
    """`total` tasks in chains: `work` lists each group's steps, and everyone takes the first few of them."""
    lengths = {(owner, group): int(total >= len(owners) * len(work)) for owner in owners for group in work}
    while sum(lengths.values()) < total:
        cell = rng.choice(list(lengths))
        lengths[cell] = min(lengths[cell] + 1, len(work[cell[1]]))
    rows = [(owner, group, step) for (owner, group), length in lengths.items() for step in range(length)]
    return [
        Task(
            id=f"T{k:03}",
            aircraft=owner,
            group=group,
            description=work[group][step],
            step=step + 1,
            duration=rng.randint(*minutes),
        )
        for k, (owner, group, step) in enumerate(rows, 1)
    ]


def six_by_eight():
    rng = random.Random(11)
    work = {
        "Engines": ("Borescope", "Change oil filter", "Check chip detectors", "Lubricate fan blades", "Leak check"),
        "Avionics": (
            "Download fault log",
            "Test radios",
            "Test pitot-static",
            "Load navigation data",
            "Test recorders",
        ),
        "Landing gear": ("Check tyres", "Measure brake wear", "Service struts", "Grease gear", "Swing gear"),
        "Hydraulics": ("Sample fluid", "Change filters", "Check accumulators", "Bleed system", "Pressure test"),
        "Structures": ("Inspect skin", "Inspect doors", "Treat corrosion", "Renew sealant", "Touch up paint"),
        "Cabin": ("Check seats", "Check oxygen", "Service galleys", "Service lavatories", "Deep clean"),
        "Fuel": ("Drain sumps", "Test pumps", "Check vents", "Calibrate gauges", "Leak check"),
        "Electrical": ("Test batteries", "Inspect wiring", "Test generators", "Test lighting", "Check bonding"),
    }
    tasks = chains([f"XX-{name}" for name in ("ALA", "BRB", "CWC", "DND", "EGE", "FKF")], work, 150, (15, 95), rng)
    return Problem(tasks=tasks, moves=floor_moves(list(work), rng), settings=Settings(start=START), layout=ABOUT)


def clinic():
    rng = random.Random(5)
    rooms = {
        "Blood lab": ("Laboratory", "Blood draw", "Glucose test", "Second draw"),
        "Sample room": ("Laboratory", "Urine sample", "Throat swab", "Breath test"),
        "X-ray": ("Imaging", "Chest X-ray", "Spine X-ray", "Bone density"),
        "Ultrasound": ("Imaging", "Abdomen scan", "Thyroid scan", "Carotid scan"),
        "ECG": ("Heart and lungs", "Resting ECG", "Exercise ECG", "Recovery ECG"),
        "Lung function": ("Heart and lungs", "Spirometry", "Peak flow", "Oxygen saturation"),
        "Eye room": ("Senses", "Visual acuity", "Eye pressure", "Retina photo"),
        "Hearing booth": ("Senses", "Ear inspection", "Audiogram", "Speech test"),
    }
    tasks = chains(
        [f"Visitor {k:02}" for k in range(1, 16)], {room: items[1:] for room, items in rooms.items()}, 150, (4, 18), rng
    )
    return Problem(
        tasks=[replace(task, extra=(("Examination", rooms[task.group][0]),)) for task in tasks],
        moves=floor_moves(list(rooms), rng, least=1, reach=4),
        settings=Settings(start=START.replace(hour=8), aircraft_label="person", group_label="room"),
        layout=ABOUT,
    )


def three_days_in():
    checks = [
        ("XX-FKF", "A320", 0, 5.4, 1, 40),
        ("XX-GLG", "A330", 0, 8.4, 3, 56),
        ("XX-HMH", "B737", 2, 9.4, 2, 30),
        ("XX-JNJ", "A320", 7, 12.4, 1, 32),
    ]
    return lived_in(hangar(checks, random.Random(3)), days=3)


# The staff code's ending, the groups and the licences of each member of a shift team.
TEAM = [
    ("M1", ("Airframe", "Landing gear"), ("B1",)),
    ("M2", ("Airframe", "Landing gear"), ("B1 A320",)),
    ("M3", ("Airframe", "Structures", "Cabin"), ()),
    ("E1", ("Engines",), ("B1 A320", "B1 B737")),
    ("E2", ("Engines", "Landing gear"), ()),
    ("V1", ("Avionics",), ("B2",)),
    ("C1", ("Cabin",), ()),
    ("Q1", ("Inspector", "Airframe", "NDT"), ("B1", "C")),
]
DAY_STAFF = [
    ("S1", ("Structures",), ("B1",)),
    ("S2", ("Structures",), ()),
    ("N1", ("NDT",), ()),
    ("V2", ("Avionics",), ("B2 A320",)),
]
CRITICAL = ("27-51", "27-21", "32-42", "79-21")
"""Work on these must be inspected again, by somebody else."""


def staff():
    """Four teams take turns at two days and two nights, so that one is always there. Specialists work weekdays."""
    rotating = [
        Person(
            name=f"{team}-{code}",
            groups=groups,
            licences=licences,
            pattern=tuple("DDNN----"),
            pattern_start=2 * turn * DAY + MIDNIGHT,
        )
        for turn, team in enumerate("ABCD")
        for code, groups, licences in TEAM
    ]
    weekdays = [Person(name=f"W-{c}", groups=g, licences=held, pattern=tuple("WWWWW--")) for c, g, held in DAY_STAFF]
    return rotating + weekdays


def for_people(task):
    """The task with what it asks of people, followed by its second inspection if it needs one."""
    verb = task.description.split()[0]
    if verb == "Inspect" and task.group in ("Airframe", "Engines", "Landing gear", "Avionics"):
        task = replace(task, licences=("B2" if task.group == "Avionics" else "B1",))
    elif verb == "Final":
        task = replace(task, licences=("C",))
    elif verb == "Engine":
        task = replace(task, licences=("B1",), can_hand_over=False)
    if task.group == "Cabin" and task.phase == "Repair":
        task = replace(task, or_groups=(("Contractor", None),))
    if task.max_crews:
        task = replace(task, can_split=True)
    if task.phase != "Repair" or not any(code in task.id for code in CRITICAL):
        return [task]
    second = Task(
        id=f"{task.id}B",
        aircraft=task.aircraft,
        group="Inspector",
        description=f"Second inspection of {task.description.split(maxsplit=1)[1]}",
        phase=task.phase,
        duration=45,
        zone=task.zone,
        after=(task.id,),
        licences=("B1",),
        independent_of=(task.id,),
    )
    return [replace(task, licences=("B1",)), second]


def rotating_roster():
    checks = [
        ("XX-PAP", "A320", 0, 3.5, 1, 30),
        ("XX-RBR", "B737", 1, 5.5, 2, 28),
        ("XX-SCS", "A320", 3, 9.5, 1, 32),
        ("XX-TDT", "B737", 6, 11, 1, 26),
    ]
    base = hangar(checks, random.Random(15))
    people = staff()
    sizes = {group.name: sum(group.name in person.groups for person in people) for group in base.groups}
    changes = {
        "A-M2": {8: "AL", 9: "AL", 10: "AL", 11: "AL"},
        "B-C1": {2: "TR", 3: "TR"},
        "C-M2": {8: "D", 9: "D"},
        "D-V1": {1: "-", 2: "D"},
        "W-N1": {5: "08:00-12:00"},
    }
    return replace(
        base,
        tasks=[one for task in base.tasks for one in for_people(task)],
        groups=[*(Group(name=name, crews=size) for name, size in sizes.items()), Group(name="Contractor", crews=2)],
        shifts=[Shift(group="Contractor", days=WEEKDAYS, start=8 * HOUR, end=16 * HOUR)],
        absences=[Absence(person="W-S2", start=3 * DAY, end=3 * DAY + 6 * HOUR, extra=(("Reason", "Safety course"),))],
        overtime=[Overtime(person="W-S1", start=DAY + 10 * HOUR, end=DAY + 13 * HOUR)],
        bays=base.bays[1:],
        people=people,
        shift_codes=[
            ShiftCode(name="D", start=6 * HOUR, end=18 * HOUR, extra=(("Meaning", "Day"),)),
            ShiftCode(name="N", start=18 * HOUR, end=6 * HOUR, extra=(("Meaning", "Night"),)),
            ShiftCode(name="W", start=7 * HOUR, end=16 * HOUR, extra=(("Meaning", "Weekday hours"),)),
            ShiftCode(name="AL", extra=(("Meaning", "Annual leave"),)),
            ShiftCode(name="TR", extra=(("Meaning", "Training"),)),
        ],
        roster=[
            RosterRow(person=name, days=tuple((day * DAY + MIDNIGHT, code) for day, code in days.items()))
            for name, days in changes.items()
        ],
    )


PROBLEMS = dict(zip(SAMPLES, (fortnight, six_by_eight, clinic, rotating_roster), strict=True))

if __name__ == "__main__":
    writers = {sample.file: lambda path, make=make: write_workbook(path, make()) for sample, make in PROBLEMS.items()}
    writers[UNDER_WAY.file] = lambda path: save_project(path, three_days_in())
    writers[TEMPLATE.file] = write_template
    for name in sys.argv[1:] or writers:
        writers[name](TEMPLATE.path.with_name(name))
