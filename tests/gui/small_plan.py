"""Three tasks on two aircraft, which most of the window's tests start from."""

from hangar_planner import Aircraft, Group
from hangar_planner.model.problem import DAY, HOUR
from tests.helpers import DAY_SHIFT, plan, problem, task

CASE = problem(
    task("a", 6 * HOUR),
    task("b", 4 * HOUR, after=("a",), group="H"),
    task("c", 4 * HOUR, aircraft="B"),
    aircraft=[Aircraft(name="A", due=DAY + 12 * HOUR)],
    groups=[Group(name="G"), Group(name="H")],
    shifts=[DAY_SHIFT],
)
PLAN = plan(CASE, a=8 * HOUR, b=14 * HOUR, c=14 * HOUR)
