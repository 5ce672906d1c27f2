"""Links with a type and a lag: how they are drawn, made, changed and removed."""

from itertools import pairwise

import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from hangar_planner import Link
from hangar_planner.gui.gantt.arrows import arrows_in_view, route
from hangar_planner.gui.gantt.layout import Layout
from hangar_planner.gui.gantt.tooltips import about_link
from hangar_planner.gui.printing.gantt_pages import paint_chart
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import edits
from tests.gui.planner import ENTER, LEFT, fill, named, press
from tests.helpers import DAY_SHIFT, plan, problem, task

CASE = problem(
    task("a", 120),
    task("b", 120, aircraft="B", group="H"),
    task("c", 120, aircraft="C", group="K", links=(Link("a", "SS", 60),)),
    task("z", aircraft="Z", group="L"),
)
STARTS = {"a": 60, "b": 300, "c": 360, "z": 540}


@pytest.fixture
def user(planner):
    planner.open(CASE, plan(CASE, **STARTS))
    return planner


def links_to(user, name):
    return user.document.problem.task_by_id[name].written_links


def drawn(user):
    return arrows_in_view(user.pane().stage, user.pane().emphasis)


def on_the_line(user):
    stretches = [(QPointF(*one), QPointF(*other)) for one, other in pairwise(drawn(user)[0].corners)]
    start, end = max(stretches, key=lambda pair: (pair[0] - pair[1]).manhattanLength())
    return (3 * start + end) / 4


@pytest.mark.parametrize("to_end", [False, True])
@pytest.mark.parametrize("from_start", [False, True])
def test_an_arrow_joins_the_right_ends_from_outside_wherever_the_bars_are(from_start, to_end):
    source = QRectF(200, 100, 80, 16)
    for target in (QRectF(x, y, 60, 16) for x in (20, 170, 200, 220, 250, 400) for y in (40, 100, 118)):
        corners = route(source, target, from_start=from_start, to_end=to_end)
        assert corners[0] == (source.left() if from_start else source.right(), source.center().y())
        assert corners[-1] == (target.right() if to_end else target.left(), target.center().y())
        assert (corners[1][0] < corners[0][0]) == from_start and (corners[-2][0] > corners[-1][0]) == to_end
        assert all(x1 == x2 or y1 == y2 for (x1, y1), (x2, y2) in pairwise(corners))


def test_the_ends_that_are_joined_give_the_type(user):
    for kind in ("FS", "SS", "FF", "SF"):
        user.click("a")
        bar = user.bar("b")
        end = QPointF(bar.right() - 3 if kind[1] == "F" else bar.left() + 3, bar.center().y())
        let_go = user.pull(user.pane().link_handle(at_start=kind[0] == "S"), end)
        assert str(user.pane().linking.caption()).startswith("✓")
        let_go()
        assert links_to(user, "b") == (Link("a", kind),) and user.starts() == STARTS
        user.key("Ctrl+Z")
        assert user.document.problem == CASE


def test_a_circle_is_refused_before_and_after_the_drop(user):
    user.click("c")
    let_go = user.pull(user.pane().link_handle(at_start=True), user.bar("a").center())
    assert str(user.pane().linking.caption()).startswith("✗ Not possible: c already has to follow a")
    let_go()
    assert "circle" in user.window.status.currentMessage() and user.document.problem == CASE


def test_a_double_click_opens_a_link_and_a_longer_lag_pushes_work_along(user):
    def lengthen(form):
        assert named(form, "Lag").text() == "1 h"
        fill(form, "Lag", "6")
        press(form, "OK")
        assert "add a unit" in form.complaint.text()
        fill(form, "Lag", "6 h")
        assert named(form, "Effect").text() == "c may start 6 h after a starts."
        press(form, "OK")

    assert "With 4 h to spare" in user.pane().tooltip_at(on_the_line(user))
    with user.answering(lengthen):
        QTest.mouseDClick(user.pane().viewport(), LEFT, pos=on_the_line(user).toPoint())
    assert links_to(user, "c") == (Link("a", "SS", 360),)
    assert user.starts()["c"] == 420 and user.document.review is not None


def test_a_link_that_shows_only_for_the_selection_can_be_clicked_and_removed(user):
    user.choose("all_links")
    assert not drawn(user)
    user.click("c")
    QTest.mouseClick(user.pane().viewport(), LEFT, pos=on_the_line(user).toPoint())
    user.pick(user.context_menu(drawn(user)[0].tag.center()), "Remove the link")
    assert links_to(user, "c") == ()


def test_the_keyboard_adds_a_lead_in_working_time_and_removes_it(user):
    def describe(form):
        named(form, "Type").setCurrentIndex(2)
        fill(form, "Lag", "-90 min")
        named(form, "Lag counts").setCurrentIndex(1)
        press(form, "Add")

    user.document.select(["a", "b"])
    user.key("Shift+L")
    with user.answering(describe):
        QTest.keyClick(QApplication.activePopupWidget(), ENTER)
    assert links_to(user, "b") == (Link("a", "FF", -90, working=True),)
    with user.answering("Remove the link"):
        user.window.links.change(links_to(user, "b")[0], "b")
    assert user.document.problem == CASE


def test_a_drag_snaps_to_a_lag_and_a_broken_link_is_marked(user):
    user.choose("push")
    user.grab("c", -238)()
    assert user.starts()["c"] == 120 and not drawn(user)[0].is_broken
    let_go = user.grab("c", -30)
    assert "start 1 h after a starts" in str(user.pane().drag.caption())
    let_go()
    assert drawn(user)[0].is_broken and "30 min too early" in user.pane().tooltip_at(drawn(user)[0].tag.center())


def test_a_drag_says_when_the_task_will_not_stay_where_it_is_dropped(user):
    let_go = user.grab("c", -270)
    assert str(user.pane().drag.caption()).endswith("Dropped here, it goes to the next valid time.")
    let_go()
    assert user.starts()["c"] == 120
    user.choose("push")
    let_go = user.grab("c", -30)
    assert str(user.pane().drag.caption()).endswith("You can still drop it.")
    let_go()


def test_a_new_link_of_one_selected_task_asks_for_the_earlier_one(user):
    def describe(form):
        assert named(form, "Earlier task").currentText() == ""
        named(form, "Earlier task").setEditText("a · A")
        press(form, "Add")

    user.document.select(["b"])
    user.key("Shift+L")
    with user.answering(describe):
        QTest.keyClick(QApplication.activePopupWidget(), ENTER)
    assert links_to(user, "b") == (Link("a"),)


def test_the_head_of_an_arrow_to_an_end_keeps_off_the_next_bar(planner):
    case = edits.with_tasks(CASE, [task("c", 120, aircraft="B", group="K", links=(Link("a", "FF"),))])
    planner.open(case, plan(case, **STARTS | {"c": 180}))
    x, y = drawn(planner)[0].corners[-1]
    assert (
        x == pytest.approx(planner.bar("c").right(), abs=1)
        and not planner.bar("b").top() <= y <= planner.bar("b").bottom()
    )


@pytest.mark.parametrize(
    ("later", "start", "words"),
    [
        ({"links": (Link("a", "FF"),)}, 901, "With 15 h 1 min to spare, but G is off duty until then"),
        ({"after": ("a",)}, 1920, "With 15 h to spare, but G is off duty until then"),
        ({"after": ("a",)}, 1921, "With 15 h 1 min to spare<"),
        ({"after": ("a",)}, 1920, "b may start once a&#x27;s wait of 8 h is over."),
        ({"links": (Link("a", "FF"),), "actual_start": 540}, 540, "b has started, and ends 7 h too early"),
    ],
)
def test_a_link_says_how_it_stands(later, start, words):
    case = problem(task("a", wait_after=480), task("b", **later), shifts=[DAY_SHIFT])
    view = PlanView(case, plan(case, a=480, b=start))
    assert words in about_link(view, view.links.of_task(view.index["b"])[0])


def test_a_chain_is_drawn_by_its_link_and_plain_plans_show_no_more_than_before(user):
    user.choose("all_links")
    user.document.set_chain(["c", "a"])
    assert [one.arrow.link for one in drawn(user)] == [Link("a", "SS", 60)]
    plain = problem(task("a"), task("b", after=("a",)))
    user.open(plain, plan(plain, a=0, b=90))
    assert not drawn(user)


def test_paper_has_the_links_only_of_a_plan_with_typed_ones(themed):
    def printed(*links):
        case = problem(task("a"), task("b", group="H", links=links))
        view = PlanView(case, plan(case, a=0, b=120))
        image = QImage(900, 200, QImage.Format.Format_RGB32)
        image.fill(0)
        with QPainter(image) as painter:
            paint_chart(Layout.of_tasks(view, [0, 1], 18), 0, (-30, 240), 200, QRectF(image.rect()), painter)
        return image

    assert printed() == printed(Link("a")) != printed(Link("a", "SS")) != printed(Link("a", "FF"))


def test_edits_keep_each_of_several_links_apart():
    case = edits.with_link(CASE, Link("a", "FF"), "c")
    assert edits.without_link(case, Link("a", "SS", 60), "c").task_by_id["c"].links == (Link("a", "FF"),)
    assert edits.duplicates(case, ["a", "c"])[1].links == (Link("a-2", "SS", 60), Link("a-2", "FF"))
    assert edits.without_tasks(case, ["a"]).task_by_id["c"].links == ()
