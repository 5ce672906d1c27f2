"""What fixtures/version-6.hangar and version-4.xlsx mean: reserve on an aircraft with phases, and on one without."""

from datetime import datetime

from hangar_planner import Aircraft, Group, Schedule, Slot
from hangar_planner.model.project import Project
from tests.helpers import problem, task

PROBLEM = problem(
    task("look", 1200, phase="Inspect"),
    task("close", phase="Close"),
    task("crack", 90, found_in="look", phase=1.5),
    task("panel", 600, "B", "H", description="Inspect the panel"),
    task("sign", 120, "B", "H", after=("panel",)),
    aircraft=[Aircraft(name="A", findings=40, passed_reserve=(("G", 1),)), Aircraft(name="B")],
    groups=[Group(name="G", findings=10), Group(name="H", findings=25)],
    phases=("Inspect", "Close"),
    plan_for_findings=True,
)
PLAN = Schedule(
    {
        "look": Slot(0, 1200),
        "close": Slot(1680, 1740),
        "crack": Slot(1200, 1290),
        "panel": Slot(0, 600),
        "sign": Slot(780, 900),
        "Reserve A G 2": Slot(1290, 1530),
        "Reserve A G 3": Slot(1530, 1680),
        "Reserve B H 1": Slot(600, 780),
    }
)
PROJECT = Project.of(PROBLEM, PLAN).issued(datetime(2027, 3, 1, 5, 50))
