"""Two aircraft in a hangar with two shifts, which the tests of Today and of the printed pages start from."""

from hangar_planner import Aircraft, Shift
from hangar_planner.model.problem import DAY, HOUR
from tests.helpers import plan, problem, task

CASE = problem(
    task("wiring", 12 * HOUR, "XX-ONE", "Avionics", description="Repair the wiring loom"),
    task("panel", 2 * HOUR, "XX-ONE", "Airframe", description="Close the panel"),
    task("radio", 3 * HOUR, "XX-TWO", "Avionics", description="Test the radio"),
    task("skin", 4 * HOUR, "XX-TWO", "Airframe", description="Inspect the skin"),
    aircraft=[Aircraft(name="XX-ONE", due=2 * DAY), Aircraft(name="XX-TWO")],
    shifts=[Shift(start=6 * HOUR, end=14 * HOUR), Shift(start=14 * HOUR, end=22 * HOUR)],
    parallel=True,
)
PLAN = plan(CASE, wiring=6 * HOUR, panel=6 * HOUR, skin=8 * HOUR, radio=DAY + 15 * HOUR)
