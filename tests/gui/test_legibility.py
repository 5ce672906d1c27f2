"""What keeps a crowded plan readable: links behind bars, colours, names that fit, and groups that are nobody."""

from datetime import datetime

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetrics

from hangar_planner import Aircraft, Group, Link, Overtime, Shift
from hangar_planner.gui.common.widgets import Label
from hangar_planner.gui.gantt.arrows import arrows_in_view
from hangar_planner.gui.gantt.display import Display
from hangar_planner.gui.gantt.layout import Layout
from hangar_planner.gui.gantt.nights import night_folds
from hangar_planner.gui.state.document import Proof, Review
from hangar_planner.gui.state.link_words import link_name
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.review_words import review_words
from hangar_planner.model.problem import DAY, HOUR
from tests.gui.planner import pause
from tests.helpers import plan, problem, task


def test_a_link_passes_behind_a_bar_unless_its_task_is_selected(planner):
    case = problem(
        task("a"),
        task("between", 5 * HOUR, aircraft="B", group="H"),
        task("c", aircraft="C", group="K", links=(Link("a", "FS", 1),)),
    )
    planner.open(case, plan(case, a=0, between=0, c=4 * HOUR))
    pane = planner.pane()

    def picture():
        return pane.viewport().grab(planner.bar("between").adjusted(2, 2, -2, -2).toRect()).toImage()

    (arrow,) = arrows_in_view(pane.stage, pane.emphasis)
    (x, top), (_, bottom) = arrow.corners[1:3]
    assert QRectF(x, top, 1, bottom - top).intersects(planner.bar("between"))
    with_links = picture()
    planner.choose("all_links")
    assert picture() == with_links
    planner.document.select(["c"])
    assert picture() != with_links


def test_many_links_wait_until_the_bars_are_wide_enough(planner):
    links = [(), *((Link(f"t{k}", "FS", 1),) for k in range(29))]
    case = problem(*(task(f"t{k}", 10, links=links[k]) for k in range(30)), task("far", group="H", aircraft="B"))
    planner.open(case, plan(case, far=3 * DAY, **{f"t{k}": 11 * k for k in range(30)}))
    pane = planner.pane()
    assert not arrows_in_view(pane.stage, pane.emphasis)
    planner.space.board.timeline.show_period(0, 6 * HOUR)
    assert len(arrows_in_view(pane.stage, pane.emphasis)) == 29


def test_of_many_groups_the_largest_have_colours_of_their_own():
    case = problem(*(task(f"t{k}", 10 + k, aircraft=f"A{k}", group=f"G{k}") for k in range(15)))
    display = Display(PlanView(case, plan(case, **{f"t{k}": 0 for k in range(15)})))
    names, colours = zip(*display.legend(0, DAY), strict=True)
    assert names == (*(f"G{k}" for k in range(4, 15)), "4 smaller") and len(set(colours)) == 12


def test_a_group_that_is_nobody_has_no_crews_no_man_hours_and_no_say_in_the_nights():
    case = problem(
        task("paint"),
        task("cure", DAY, group="Elapsed time"),
        groups=[Group(name="G"), Group(name="Elapsed time")],
        shifts=[Shift(group="G", days=(0, 1, 2, 3, 4), start=8 * HOUR, end=16 * HOUR)],
    )
    view = PlanView(case, plan(case, paint=8 * HOUR, cure=9 * HOUR))
    assert Layout.of(view, "group", 20).rows[1].note == "needs nobody"
    assert Display(view).workload("aircraft", "A").between(np.array([0, 3 * DAY])).sum() == HOUR
    night = [16 * HOUR, DAY + 8 * HOUR]
    assert night in view.off_duty(None).tolist() and night in night_folds(view).stretches.tolist()


def test_the_first_card_shortens_its_words_and_keeps_the_news(planner):
    names = ["G-KLMA A320 C-check in the north hangar", "EI-RTB B737 C-check in the south hangar"]
    case = problem(
        task("a", 2 * HOUR, aircraft=names[0]),
        task("b", 3 * HOUR, aircraft=names[1], group="H"),
        aircraft=[Aircraft(name=name, due=HOUR) for name in names],
    )
    planner.open(case, plan(case, a=0, b=0))
    pause(20)
    detail = planner.space.headline.punctuality.detail
    assert detail.text() == f"Late: {names[1]} by 2 h, and 1 more" and f"{names[0]} is 1 h late" in detail.toolTip()


def test_a_due_day_is_shown_as_it_was_typed(planner):
    case = problem(task("a"), aircraft=[Aircraft(name="A", due=2 * DAY)])
    planner.open(case, plan(case, a=0))
    planner.space.show_panel(planner.space.figures)
    assert planner.space.headline.punctuality.detail.text() == "Due Tue 2 Mar"
    assert "Tue 2 Mar" in planner.space.figures.visits.content.rows[0]


def test_a_wrapping_label_keeps_a_registration_on_one_line(themed):
    label = Label("leaves G-HPAA", wrap=True)
    metrics = QFontMetrics(label.font())
    assert label.heightForWidth(metrics.horizontalAdvance("G-H")) == label.heightForWidth(
        metrics.horizontalAdvance("G-HPAA") + 4
    )
    assert label.text() == "leaves G-HPAA"


def test_a_link_between_numbered_tasks_is_named_by_their_descriptions():
    case = problem(task("1", description="Jack"), task("2", description="Swing", after=("1",)))
    assert link_name(case, Link("1"), "2") == "Jack (1) → Swing (2)"


def test_a_groups_row_gives_its_usual_crews_whatever_the_overtime():
    case = problem(
        task("a", phase=1),
        groups=[Group(name="G", crews=3)],
        overtime=[Overtime(group="G", start=0, end=HOUR, crews=3)],
    )
    assert Layout.of(PlanView(case, plan(case, a=0)), "group", 20).rows[0].note.startswith("3 crews")


def test_an_aircraft_that_has_left_is_not_said_to_be_late_still(planner):
    case = problem(
        task("a", 2 * HOUR, actual_start=0, actual_end=2 * HOUR),
        task("b", aircraft="B"),
        aircraft=[Aircraft(name="A", due=HOUR), Aircraft(name="B", due=DAY)],
        now=3 * HOUR,
    )
    planner.open(case, plan(case, a=0, b=3 * HOUR))
    assert planner.space.headline.punctuality.detail.text() == "A left 1 h late"


def test_the_banner_tells_of_a_missed_deadline_only_when_it_gets_worse():
    case = problem(task("a", extra=(("Finish by", datetime(2027, 3, 1, 1)),)))
    before = PlanView(case, plan(case, a=2 * HOUR))
    review = Review(before.schedule, before.measures, print)
    assert "deadline" in review_words(review, PlanView(case, plan(case, a=3 * HOUR)))
    assert "deadline" not in review_words(review, PlanView(case, plan(case, a=HOUR)))


def test_a_dropped_bar_stays_in_sight_in_whatever_lane_it_gets(planner):
    crowd = [task(f"t{k}", 5 * HOUR, phase=1) for k in range(30)]
    case = problem(task("a", 2 * HOUR, phase=1), *crowd, groups=[Group(name="G", crews=31)], parallel=True)
    planner.open(case, plan(case, a=0, **{one.id: 3 * HOUR for one in crowd}))
    planner.choose("unfold")
    planner.grab("a", 4 * HOUR)()
    assert planner.starts()["a"] > 3 * HOUR
    assert planner.pane().viewport().rect().contains(planner.bar("a").center().toPoint())


def test_lateness_that_cannot_be_less_comes_before_a_sooner_finish(planner):
    case = problem(
        task("a", 2 * HOUR), task("b", aircraft="B"), aircraft=[Aircraft(name="A", due=HOUR), Aircraft(name="B")]
    )
    planner.open(case, plan(case, a=0, b=5 * HOUR))
    planner.document.learn(Proof(planner.document.problem, lower_bound=3 * HOUR, lateness_bound=HOUR))
    planner.document.changed.emit()
    assert planner.space.headline.quality.main.text() == "No plan is less late"
