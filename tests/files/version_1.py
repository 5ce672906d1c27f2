"""What fixtures/version-1.hangar and fixtures/version-1.xlsx mean: a value in every column that version 1 has."""

from datetime import datetime
from decimal import Decimal

from hangar_planner import ANY, Problem, Schedule, Settings, Shift, Task
from hangar_planner.model.problem import Absence, Aircraft, Bay, Group, Overtime, Zone
from hangar_planner.model.schedule import Slot

PROBLEM = Problem(
    tasks=(
        Task(id="done", aircraft="A", group="G", duration=60, step=1, phase="Open", actual_start=0, actual_end=30),
        Task(id="begun", aircraft="A", group="G", duration=60, step=2, wait_after=10, actual_start=30, remaining=30),
        Task(
            id="shared",
            aircraft="A",
            group="G",
            description="Synthetic é",
            man_hours=Decimal("2.5"),
            crews=2,
            max_crews=3,
            phase="Shut",
            after=("begun",),
            not_before=420,
            also_needs=(("H", 1),),
            zone="Z",
            requires=(("Power", "off"),),
            can_pause=False,
            pinned_start=480,
            optimistic=60,
            pessimistic=120,
            extra=(("Seen", datetime(2026, 1, 2, 3)),),
        ),
    ),
    aircraft=(
        Aircraft(name="A", type="A320", arrival=0, due=2000, priority=1.5, tasks_at_once=2, bay="N", findings=10),
    ),
    groups=(Group(name="G", crews=3, findings=5), Group(name="H")),
    moves={("G", "H"): 5},
    shifts=(Shift(start=360, end=840, group="G", days=(0, 1), crews=3),),
    absences=(Absence(start=900, end=960, group="H", crews=1),),
    overtime=(Overtime(start=840, end=900, group="G", crews=1),),
    zones=(Zone(name="Z", crews=3),),
    bays=(Bay(name="N", fits=("A320",)),),
    settings=Settings(
        start=datetime(2027, 3, 1),
        now=120,
        tasks_at_once=ANY,
        phases=("Open", "Shut"),
        objective="ground time",
        frozen_until=500,
        change_cost=2,
        aircraft_label="person; people",
        group_label="room",
    ),
)
PLAN = Schedule({"done": Slot(0, 30, 1), "begun": Slot(30, 390, 1), "shared": Slot(480, 530, 3)}, {"A": "N"})
