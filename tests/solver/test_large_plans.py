"""The steps that only large problems take, on small ones."""

import pytest

from hangar_planner import Aircraft, Bay, Group, check
from hangar_planner.model.problem import HOUR
from hangar_planner.solver import bays
from hangar_planner.solver.job import Job
from tests.helpers import plan, problem, task


@pytest.mark.parametrize(("fits", "bay", "free"), [((), "South", 0), (("Wide",), "North", 5 * HOUR)])
def test_an_aircraft_does_not_wait_for_its_bay_beside_an_empty_one_that_fits(fits, bay, free):
    case = problem(
        task("a", 5 * HOUR),
        task("b", 5 * HOUR, aircraft="B", group="H"),
        task("c", HOUR, aircraft="C"),
        aircraft=[Aircraft(name="C", type="Wide")],
        bays=[Bay(name="North"), Bay(name="South", fits=fits)],
    )
    job = Job(case, None)
    draft = job.translation.draft(plan(case, {"A": "North", "B": "North", "C": "South"}, a=0, b=5 * HOUR, c=6 * HOUR))
    waiting = [aircraft.name for aircraft in job.translation.aircraft].index("B")
    draft.bay[:] = bays.roomiest(job.net, draft, waiting)
    swapped = job.translation.schedule(draft)
    assert (swapped.bays["B"], bays.free_from(job.net, draft, waiting)) == (bay, free) and not check(case, swapped)


def test_a_task_takes_only_the_crews_that_its_phase_needs():
    case = problem(
        task("short", man_hours=4, max_crews=4, phase=1),
        task("long", man_hours=24, max_crews=4, phase=1),
        task("other", 30 * HOUR, group="H", phase=1),
        task("alone", man_hours=4, max_crews=4, phase=2),
        groups=[Group(name="G", crews=4)],
        parallel=True,
    )
    job = Job(case, None)
    assert job.net.crews[job.blocks.lean_modes()][:4].tolist() == [1, 2, 1, 4]
