import pytest

from hangar_planner import Aircraft
from hangar_planner.gui.analyses import results
from hangar_planner.model.problem import HOUR
from tests.gui.planner import Key, fill, press
from tests.helpers import DAY_SHIFT, plan, problem, rows_of, task

LATE = problem(
    task("a", 6 * HOUR),
    task("b", 4 * HOUR),
    parallel=True,
    shifts=[DAY_SHIFT],
    now=8 * HOUR,
    aircraft=[Aircraft(name="A", due=20 * HOUR)],
)


def wait_for(planner, window):
    planner.qtbot.waitUntil(lambda: window.worker is None, timeout=60_000)


@pytest.fixture
def window(planner, monkeypatch):
    monkeypatch.setattr(results, "SECONDS", 120)  # so small a search ends by itself
    planner.open(LATE, plan(LATE, a=8 * HOUR, b=14 * HOUR))
    planner.choose("advice")
    window = planner.window.analyses.windows["advice"]
    wait_for(planner, window)
    return window


def test_the_cheapest_cure_comes_first_and_another_opens_as_a_scenario(planner, window):
    cells = [(row[0], row[3]) for row in window.table.content.rows]
    assert cells == [("Overtime for G on Mon 1 Mar", "2 h"), ("One more crew in G on 1 shift", "8 h")]
    planner.qtbot.keyClick(window.table, Key.Key_Down)
    assert window.shifts.content.rows == [("Mon 1 Mar", "08:00", "16:00", 1, "8 h", "Join the shift", "G")]
    press(window, "Open as a scenario")
    assert planner.document.project.scenario.name == "One more crew in G on 1 shift"
    assert planner.document.view.is_valid and not planner.document.view.measures.lateness


def test_the_overtime_is_exported_and_applied_as_one_step_of_undo(planner, window):
    document = planner.document
    press(window, "Get it out on time")
    wait_for(planner, window)
    assert window.status.text() == "A gets out on time with 2 man-hours of overtime and 0 tasks moved."
    path = planner.picks(planner.folder / "overtime.xlsx")
    press(window, "Export…")
    assert [(row["Group"], row["Man-hours"]) for row in rows_of(path, "Extra shifts")] == [("G", 2)]
    press(window, "Apply")
    assert len(document.problem.overtime) == 1 and document.view.is_valid and not document.view.measures.lateness
    assert not window.apply_button.isEnabled() and not window.on_time_button.isEnabled()
    assert document.review.cause == "A out on time, for 2 man-hours more"
    document.stack.undo()
    assert not document.problem.overtime and window.apply_button.isEnabled()


def test_the_limits_are_obeyed(planner, window):
    fill(window, "Most overtime next to a shift", "0")
    press(window, "Get it out on time")
    wait_for(planner, window)
    assert window.status.text().startswith("No overtime within these limits was found that gets A out on time.")
    assert not window.apply_button.isEnabled()


def test_an_aircraft_that_has_left_is_not_offered(planner):
    left = problem(task("a", actual_start=0, actual_end=HOUR), now=2 * HOUR, aircraft=[Aircraft(name="A", due=0)])
    planner.open(left, plan(left, a=0))
    planner.choose("advice")
    window = planner.window.analyses.windows["advice"]
    wait_for(planner, window)
    assert not window.on_time_button.isEnabled()
