"""What the window shows and says is so."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest

from hangar_planner import Aircraft, Bay, Group, Schedule, Slot
from hangar_planner.gui.analyses.risk import chance
from hangar_planner.gui.state.document import Review
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import palette, what_if
from hangar_planner.model.problem import HOUR
from tests import synthetic
from tests.gui.planner import LEFT, fill, press
from tests.helpers import plan, problem, task

SHARED = problem(
    task("a", man_hours=6, max_crews=3),
    task("b", aircraft="B", group="H"),
    groups=[Group(name="G", crews=3)],
    bays=[Bay(name="North"), Bay(name="South")],
)


def test_swapped_bays_and_crew_sizes_are_listed_as_changes(planner):
    before = Schedule({"a": Slot(0, 3 * HOUR, 2), "b": Slot(0, HOUR)}, {"A": "North", "B": "South"})
    after = Schedule({"a": Slot(0, 2 * HOUR, 3), "b": Slot(0, HOUR)}, {"A": "South", "B": "North"})
    planner.open(SHARED, after)
    planner.document.set_review(Review(before, PlanView(SHARED, before).measures, print))
    press(planner.window, "Show changes")
    assert planner.space.headline.banner_text.text() == (
        "A leaves 1 h sooner. 0 tasks moved, 1 crew size changed and 2 bays changed."
    )
    changes = planner.space.changes
    assert [(row[0], row[3]) for row in changes.moved.content.rows] == [("a", "3 crews instead of 2")]
    assert [row[2] for row in changes.releases.content.rows] == [
        "1 h sooner, South instead of North",
        "North instead of South",
    ]


def test_started_work_keeps_its_max_crews_and_its_crews_at_work_even_from_scratch(planner):
    schedule = Schedule({"a": Slot(0, 2 * HOUR, 3), "b": Slot(0, HOUR)}, {"A": "North", "B": "South"})
    planner.open(SHARED, schedule)
    for now in (HOUR // 2, HOUR + 30, 3 * HOUR):
        planner.window.editing.what_if("Advance", what_if.advanced(planner.document.problem, schedule, now))
        planner.wait_for_solver()
        planner.choose("fresh")
        planner.wait_for_solver()
        begun = planner.document.problem.tasks[0]
        assert (begun.actual_start, begun.crews, begun.max_crews) == (0, 1, 3)
        assert planner.document.view.is_valid and planner.document.schedule.slots == schedule.slots


def test_a_group_shows_the_work_that_also_needs_it(planner):
    case = problem(
        task("a", 2 * HOUR, also_needs=(("Inspector", 1),)),
        task("own", aircraft="B", group="Inspector", not_before=400),
    )
    planner.open(case, plan(case, a=0, own=400))
    pane = planner.pane()
    row = next(row for row in pane.rows.rows if row.owner == "Inspector")
    point = planner.bar("a").center()
    point.setY(pane.stage.y(row.top + row.height / 2))
    corner = point.toPoint()
    corner.setX(int(planner.bar("a").right()) - 8)
    assert pane.viewport().grab().toImage().pixelColor(corner) == QColor(palette.colour(0))
    assert "with Inspector" in pane.tooltip_at(point)
    QTest.mouseClick(pane.viewport(), LEFT, pos=point.toPoint())
    assert planner.document.selection == ("a",)
    end = point + QPointF(planner.pixels(HOUR), 0)
    planner.pull(point, end)()
    assert planner.starts()["a"] == HOUR and planner.document.problem == case


def test_the_plot_of_a_search_that_is_over_at_once_has_sane_axes(planner):
    planner.open(problem(*(task(name) for name in "abcde")))
    planner.key("F5")
    planner.wait_for_solver()
    plot = planner.space.solver.plot
    for measure, value in (("Lateness, times priority", 0), ("Time to finish", 5 * HOUR)):
        fill(planner.window, "What to plot", measure)
        (first, last), (low, high) = plot.viewRange()
        assert value - 30 < low < value < high < value + 30 and -0.1 < first <= 0 < 1 <= last


def test_the_plot_says_that_lateness_is_weighted_and_why_a_mean_may_be_below_the_best(planner):
    case = synthetic.hangar(3, 20, 1)
    planner.open(replace(case, aircraft=[replace(a, due=a.arrival or 0, priority=2) for a in case.aircraft]))
    solving, panel = planner.window.solving, planner.space.solver
    solving.choose(replace(solving.choice, algorithm="iba", iterations=3))
    planner.key("F5")
    planner.wait_for_solver()
    assert panel.measure.currentText() == "Lateness, times priority"
    fill(planner.window, "What to plot", "Time to finish")
    assert "Grey: the mean" in panel.key.text() and "chosen by lateness first" in panel.key.text()


def test_a_proof_is_of_lateness_and_the_finish_only(planner):
    planner.open(problem(task("a"), aircraft=[Aircraft(name="A", due=2 * HOUR)]))
    planner.key("F5")
    planner.wait_for_solver()
    assert planner.space.headline.quality.detail.text() == "No plan that is on time finishes sooner"
    assert planner.space.headline.finish.detail.text().endswith("1 task, 1 aircraft, 1 group")


def test_answers_about_one_file_do_not_stay_open_beside_another(user):
    user.choose("searches")
    user.activate()
    user.open(SHARED)
    assert not user.window.analyses.windows


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0%"), (0.004, "under 1%"), (0.5, "50%"), (0.996, "over 99%"), (1, "100%")]
)
def test_a_chance_is_not_rounded_to_a_certainty(share, text):
    assert chance(share) == text


def test_the_headline_of_one_aircraft_gives_its_due_date_under_its_margin(planner):
    case = replace(problem(task("a")), aircraft=(Aircraft(name="A", due=3 * HOUR),))
    planner.open(case, plan(case, a=0))
    card = planner.space.headline.punctuality
    assert (card.main.text(), card.detail.text()) == ("A is 2 h early", "Due Mon 1 Mar 03:00")
