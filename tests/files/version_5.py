"""What fixtures/version-5.hangar means: links of every type, in the plan and in an issue before it."""

from datetime import datetime

from hangar_planner import Link
from hangar_planner.model import edits
from hangar_planner.model.project import Project
from tests.helpers import plan, problem, task

PROBLEM = problem(
    task("open", wait_after=10),
    task("look", group="H", links=(Link("open", "SS"), Link("open", "FF", 30))),
    task("seal", group="I", after=("open",), links=(Link("look", "FS", -15),)),
    task("watch", group="J", links=(Link("seal", "SF", 120, working=True),)),
    parallel=True,
)
PLAN = plan(PROBLEM, open=0, look=40, seal=85, watch=145)
EARLIER = edits.with_tasks(PROBLEM, [task("look", group="H", links=(Link("open", "SS", 20),))])
PROJECT = Project.of(EARLIER, PLAN).issued(datetime(2027, 3, 1, 5, 50)).with_plan(PROBLEM, PLAN)
