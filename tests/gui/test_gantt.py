"""Reading the Gantt: summaries, colours, the filter, going to a time, and folded nights."""

import random
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from hangar_planner import Aircraft, Bay, Group, Shift
from hangar_planner.gui.common.colours import LIGHT
from hangar_planner.gui.gantt import axis, folded_rows, names
from hangar_planner.gui.gantt.display import Display
from hangar_planner.gui.gantt.nights import night_folds
from hangar_planner.gui.gantt.timeline import Scale
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import palette
from hangar_planner.model.problem import DAY, HOUR, Overtime
from tests.gui.planner import CONTROL, ENTER, LEFT, Key, press
from tests.helpers import DAY_SHIFT, plan, problem, task

MORNING, NOW = 8 * HOUR, DAY + 10 * HOUR
CASE = problem(
    task("open", 8 * HOUR, phase="Open", zone="Wing", actual_start=MORNING, actual_end=16 * HOUR),
    task("look", 8 * HOUR, phase="Inspect", zone="Wing", actual_start=DAY + MORNING, remaining=6 * HOUR),
    task("test", 4 * HOUR, phase="Inspect", group="H", zone="Tail", also_needs=(("Inspector", 1),)),
    task("hose", 4 * HOUR, phase="Repair", found_in="look", not_before=2 * DAY),
    task("wash", 4 * HOUR, aircraft="B", group="H"),
    task("last", 4 * HOUR, aircraft="B"),
    aircraft=[Aircraft(name="A", due=3 * DAY + 12 * HOUR), Aircraft(name="B")],
    groups=[Group(name="G", crews=2), Group(name="H", crews=2), Group(name="Inspector")],
    shifts=[DAY_SHIFT],
    bays=[Bay(name="North"), Bay(name="South")],
    phases=("Open", "Inspect", "Repair"),
    now=NOW,
    parallel=True,
)
STARTS = {
    "open": MORNING,
    "look": DAY + MORNING,
    "test": NOW,
    "hose": 2 * DAY + MORNING,
    "wash": 2 * DAY + 10 * HOUR,
    "last": 9 * DAY + MORNING,
}
PLAN = plan(CASE, {"A": "North", "B": "South"}, **STARTS)


@pytest.fixture
def user(planner):
    planner.open(CASE, PLAN)
    planner.space.panels.hide()
    planner.settle()
    assert planner.document.view.is_valid
    return planner


def choose(user, *texts):
    menu = next(menu for menu in user.window.findChildren(QMenu) if menu.title() == "&View")
    menu.popup(user.window.mapToGlobal(QPoint(20, 20)))
    user.pick(menu, *texts)
    user.settle()


def row_of(user, mode, owner):
    return next(row for row in user.pane(mode).rows.rows if row.owner == owner)


def place(user, mode, owner, minute, above_foot=14):
    row, stage = row_of(user, mode, owner), user.pane(mode).stage
    return QPointF(stage.scale.x(minute), stage.y(row.top + row.height) - above_foot)


def colour_at(user, mode, point):
    return user.pane(mode).viewport().grab(QRectF(point, point + QPointF(1, 1)).toRect()).toImage().pixelColor(0, 0)


def written(monkeypatch, module, paint):
    """The text and the area of each line that the module writes meanwhile."""
    lines, write = [], module.write

    def noting(painter, area, text, *more):
        width = write(painter, area, text, *more)
        lines.append((text, QRectF(area.left(), area.top(), width, area.height())))
        return width

    with monkeypatch.context() as patch:
        patch.setattr(module, "write", noting)
        paint()
    return lines


def test_a_folded_aircraft_shows_its_phases_progress_bay_and_dates(user, monkeypatch):
    pane = user.pane("aircraft")
    user.space.board.timeline.show_period(0, 3 * DAY)
    press(user.window, "Fold away nights")
    labels = [text for text, _ in written(monkeypatch, folded_rows, pane.viewport().grab)]
    assert labels == ["Repair", "Inspect · 17%", "✓ Open", "4 h"]
    pane.lay_out()  # or the names would come from the last frame
    facts = " ".join(text for text, _ in written(monkeypatch, names, pane.viewport().grab))
    assert all(fact in facts for fact in ("42% done · North", "Release Wed 3 Mar 12:00", "due Thu 4 Mar 12:00"))
    band = place(user, "aircraft", "A", DAY + 12 * HOUR)
    assert pane.task_at(band) is None and "2 tasks, 12.0 man-hours" in pane.tooltip_at(band)
    assert "4.0 man-hours" in pane.tooltip_at(place(user, "aircraft", "B", 2 * DAY + 12 * HOUR))


def test_a_folded_group_shows_its_load_against_its_crews(user):
    pane, minute = user.pane(), DAY + 12 * HOUR
    assert "1 of 2 crews at work" in pane.tooltip_at(place(user, "group", "H", minute))
    near_top = 0.8 * row_of(user, "group", "H").height
    filled = [
        colour_at(user, "group", place(user, "group", group, minute + 40, height)) == QColor(palette.colour(1))
        for group, height in (("H", 4), ("H", near_top), ("Inspector", near_top))
    ]
    assert filled == [True, False, True]


def test_cards_appear_on_unfolding_or_zooming_in_and_can_be_dragged(user):
    QTest.mouseDClick(user.pane().viewport(), LEFT, pos=place(user, "group", "H", 3 * DAY).toPoint())
    assert [row.is_summary for row in user.pane().rows.rows] == [True, False, True]
    choose(user, "Go to", "Wed 3 Mar", "The whole day")
    assert not any(row.is_summary for mode in ("aircraft", "group") for row in user.pane(mode).rows.rows)
    user.grab("wash", HOUR, "aircraft")()
    assert user.starts()["wash"] == STARTS["wash"] + HOUR
    user.key("Ctrl+0")
    assert [row.is_summary for row in user.pane().rows.rows] == [True, False, True]


def test_plain_plans_keep_their_bars_and_a_busy_hangar_does_not():
    def keeps_bars(**more):
        case = problem(*(task(f"t{k}") for k in range(50)), **more)
        return PlanView(case, plan(case, **{f"t{k}": 60 * k for k in range(50)})).keeps_bars

    assert keeps_bars() and not keeps_bars(parallel=True)


@pytest.mark.parametrize("how", ["selected", "found", "chain", "conflict", "moved"])
def test_a_task_that_matters_shows_in_its_folded_row(user, how):
    document = user.document
    assert user.pane().task_at(user.bar("hose").center()) is None
    if how == "selected":
        document.select(["hose"])
    elif how == "found":
        document.set_matches(("hose",))
    elif how == "chain":
        document.set_chain(["hose"])
    else:
        if how == "conflict":
            user.choose("push")
        user.type("Tasks", 3, "Not before", "2027-03-03 09:00")
        document.select(())
        user.choose("fold")
    for mode in ("aircraft", "group"):
        middle = user.bar("hose", mode).center()
        assert user.pane(mode).row_at(middle).is_summary
        assert user.pane(mode).task_at(middle) == document.view.index["hose"]
        assert colour_at(user, mode, middle) == QColor(palette.colour(2))


def test_keys_reach_the_cards_of_folded_rows_and_leave_one_row_open(user):
    user.pane().setFocus()
    user.activate()
    user.keys(Key.Key_Right, Key.Key_Down, Key.Key_Right)
    assert user.document.selection == ("wash",) and user.pane().opened == {"H"}
    user.keys((Key.Key_Right, CONTROL), ENTER, Key.Key_Space)
    assert user.starts()["wash"] > STARTS["wash"] and not user.pane().opened


@pytest.mark.parametrize(("meaning", "name"), [("Group", "H"), ("Aircraft", "A"), ("Status", "Not started")])
def test_a_colour_means_the_same_in_every_view(user, meaning, name):
    choose(user, "Colour", meaning)
    user.choose("unfold")
    colour = QColor(dict(user.space.board.display.legend(0, 10 * DAY))[name])
    for mode in ("aircraft", "group"):
        assert colour_at(user, mode, user.bar("test", mode).bottomRight() - QPointF(4, 2)) == colour
    assert [pane.has_legend for pane in user.space.board.panes] == [True, False, False, False]
    user.key("Ctrl+1")
    assert user.pane().has_legend


@pytest.mark.parametrize(
    ("path", "shown"),
    [
        (("Aircraft", "B"), {"wash", "last"}),
        (("Group", "Inspector"), {"test"}),
        (("Zone", "Wing"), {"open", "look"}),
        (("Phase", "Inspect"), {"look", "test"}),
        (("Status", "Waiting"), {"hose"}),
        (("Planned or found", "Findings"), {"hose"}),
    ],
)
def test_a_filter_is_obvious_and_one_click_clears_it(user, path, shown):
    board, tasks = user.space.board, user.document.view.tasks
    user.key("Ctrl+A", user.pane())
    choose(user, "Filter", *path)
    for mode in ("aircraft", "group"):
        assert {tasks[k].id for k in np.flatnonzero(user.pane(mode).rows.lane)} == shown
    assert set(user.document.selection) == shown
    assert board.banner.isVisible() and f"{len(shown)} of 6 tasks" in board.banner.label.text()
    press(board, "Clear filter")
    assert board.banner.isHidden() and user.pane().rows.lane.all()


def test_filters_combine_and_a_task_that_is_looked_for_still_shows(user):
    board = user.space.board
    choose(user, "Filter", "Aircraft", "B")
    choose(user, "Filter", "Phase", "Open")
    board.repaint()
    user.key("Right", user.pane())
    assert not user.pane().rows.rows and not user.document.selection
    user.document.select(["hose"], reveal=True)
    assert user.pane().task_at(user.bar("hose").center()) == user.document.view.index["hose"]
    assert "0 of 6 tasks, and also hose" in board.banner.label.text()
    user.open(replace(CASE, bays=()))
    assert not board.display.only


def test_an_edit_does_not_filter_the_selected_task_away(user):
    choose(user, "Filter", "Group", "H")
    user.document.select(["wash"], reveal=True)
    user.pick(user.context_menu(user.bar("wash").center()), "Give to", "G")
    assert user.pane().row_at(user.bar("wash").center()).owner == "G"
    assert "1 of 6 tasks, and also wash" in user.space.board.banner.label.text()


def test_an_unfolded_row_is_as_tall_as_the_time_in_view_needs(planner):
    case = problem(*(task(f"t{k}", phase=1) for k in range(9)), groups=[Group(name="G", crews=8)], parallel=True)
    planner.open(case, plan(case, **{f"t{k}": 0 for k in range(8)}, t8=10 * DAY))
    heights = []
    for start in (0, 10 * DAY):
        planner.space.board.timeline.show_period(start, start + 8 * HOUR)
        heights.append(planner.pane().rows.height // planner.pane().unit)
    assert heights == [8, 1] and planner.pane().task_at(planner.bar("t8").center()) == 8


def test_a_plan_under_way_opens_around_now_and_goes_to_a_shift_and_back(user):
    timeline = user.space.board.timeline

    def in_view():
        return timeline.scale.first, timeline.scale.last

    around_now = in_view()
    assert 0 < around_now[0] < NOW < around_now[1] < 6 * DAY
    choose(user, "Go to", "Wed 10 Mar", "Day, 08:00")
    assert in_view() == pytest.approx((9 * DAY + MORNING, 9 * DAY + 16 * HOUR), abs=10)
    user.key("N", user.pane())
    assert NOW - 8 * HOUR < in_view()[0] < NOW < in_view()[1] < NOW + 8 * HOUR
    user.key("Ctrl+0")
    choose(user, "Go to", "Now")
    assert in_view() == around_now


def test_dragging_and_linking_go_across_folded_nights(user):
    press(user.window, "Fold away nights")
    user.choose("unfold")
    scale = user.space.board.timeline.scale
    assert scale.x(3 * DAY + MORNING) - scale.x(2 * DAY + 16 * HOUR) < user.pixels(2 * HOUR)
    start, target = user.bar("wash").center(), 3 * DAY + 9 * HOUR
    user.pull(start, start + QPointF(scale.x(target) - scale.x(STARTS["wash"]), 0))()
    assert user.starts()["wash"] == target
    assert "Thu 4 Mar 09:00" in user.pane().tooltip_at(user.bar("wash").center())
    user.click("hose")
    user.pull(user.pane().link_handle(), user.bar("wash").center())()
    assert user.document.problem.task_by_id["wash"].after == ("hose",)


def test_a_plan_without_dates_folds_its_nights_too(planner):
    case = problem(task("a"), task("b"), shifts=[DAY_SHIFT], start=None)
    planner.open(case, plan(case, a=MORNING, b=30 * DAY + MORNING))
    press(planner.window, "Fold away nights")
    days = axis.axis_ticks(case.settings, planner.space.board.timeline.scale, planner.pane().stage.font)[1]
    assert days[-1].minute >= 28 * DAY and days[-1].label.endswith(str(days[-1].minute // DAY + 1))


def test_a_thin_night_shift_folds_but_not_a_night_of_overtime():
    case = problem(
        task("a"),
        groups=[Group(name="G", crews=4)],
        shifts=[Shift(start=6 * HOUR, end=22 * HOUR), Shift(start=22 * HOUR, end=6 * HOUR, crews=1)],
        overtime=[Overtime(start=DAY + 22 * HOUR, end=2 * DAY + 6 * HOUR)],
    )
    folds = night_folds(PlanView(case, plan(case, a=0)))
    assert [folds.hide(minute) for minute in (12 * HOUR, DAY, 2 * DAY, 3 * DAY)] == [False, True, False, True]
    round_the_clock = replace(case, shifts=())
    assert night_folds(PlanView(round_the_clock, plan(round_the_clock, a=0))) is None


def test_at_any_zoom_the_axis_is_true_and_no_flag_covers_a_label(qapp, monkeypatch):
    case, rng = replace(CASE, settings=replace(CASE.settings, frozen_until=NOW + 5 * HOUR)), random.Random(1)
    view, image = PlanView(case, PLAN), QImage(1200, 36, QImage.Format.Format_RGB32)
    for _ in range(60):
        scale = Scale(0, 10 ** rng.uniform(-2.3, 0.5), 200, 1200, rng.choice([None, night_folds(view)]))
        scale = scale.placing(NOW, x := rng.uniform(201, 1199))
        assert scale.x(NOW) == pytest.approx(x, abs=0.01) and scale.minute(x) == pytest.approx(NOW, abs=0.01)

        def paint(scale=scale):
            with QPainter(image) as painter:
                axis.paint_axis(painter, view, scale, QRectF(image.rect()), LIGHT, qapp.font())

        lines = written(monkeypatch, axis, paint)
        texts = [text for text, _ in lines]
        assert "Now" in texts and ("Frozen until 15:00" in texts) == (scale.last >= NOW + 5 * HOUR)
        assert not any(one.intersects(other) for k, (_, one) in enumerate(lines) for _, other in lines[:k])


def test_a_finding_is_marked_and_tooltips_tell_progress(user):
    user.choose("unfold")
    corner = QPointF(-3, 1)
    marked = [
        colour_at(user, "group", user.bar(name).topRight() + corner).lightness() < 60 for name in ("hose", "wash")
    ]
    assert marked == [True, False]
    assert "Found in</td><td>look" in user.pane().tooltip_at(user.bar("hose").center())
    assert "Started, 25% done, 6 h left" in user.pane().tooltip_at(user.bar("look").center())


def test_a_load_adds_up_to_the_work_whatever_the_colours_and_the_filter():
    view, edges = PlanView(CASE, PLAN), np.arange(-DAY, 11 * DAY, 97)
    for display in (Display(view), Display(view, "status", {"zone": frozenset({"Wing"})})):
        for group, load in view.loads.items():
            assert display.workload("group", group).between(edges).sum() == pytest.approx(load.used.area())
