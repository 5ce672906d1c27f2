"""The view by person, and editing people, pieces and the choice of group by hand."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from hangar_planner import Absence, Group
from hangar_planner.gui.gantt.nights import night_folds
from hangar_planner.gui.printing.choice import Choice, Kind
from hangar_planner.gui.printing.gantt_pages import overview_pages
from hangar_planner.gui.printing.pictures import write_picture
from hangar_planner.gui.state.mending import mended
from hangar_planner.gui.state.plan_view import GAP, WORK, PlanView
from hangar_planner.model.checker.evidence import Evidence
from hangar_planner.model.problem import HOUR, Person
from hangar_planner.model.schedule import Piece, Schedule, Slot
from hangar_planner.planning import Mender
from tests.crew_room import PEOPLE, hours, named_plan, staffed
from tests.gui.planner import CONTROL, ENTER, LEFT, SHIFT, Key, fill, named, press
from tests.helpers import DAY_SHIFT, plan, problem, task

CASE = staffed(
    task("sign", 2 * HOUR, licences=("B1",)),
    task("check", 2 * HOUR, licences=("B1",), independent_of=("sign",)),
    task("plain", 2 * HOUR, or_groups=(("H", 90),)),
    task("long", 4 * HOUR),
    absences=[Absence(person="L2", start=18 * HOUR, end=22 * HOUR)],
)
PLAN = named_plan(CASE, sign=(6, "E1"), plain=(6, "E3"), check=(9, "E2"), long=(12, "E3", "L1"))
SHARED = problem(task("a", man_hours=6, max_crews=3), groups=[Group(name="G", crews=3)], shifts=[DAY_SHIFT])


@pytest.fixture
def user(planner):
    planner.open(CASE, PLAN)
    planner.space.panels.hide()
    planner.key("Ctrl+4")
    return planner


@pytest.fixture
def splitter(planner):
    planner.open(SHARED, plan(SHARED, a=8 * HOUR))
    planner.space.board.timeline.show_period(6 * HOUR, 18 * HOUR)
    return planner


def pieces(user, name):
    return hours(user.document.schedule.slots[name])


def hand(user, name, person, taker, pixels=0):
    """Returns the ghost's caption, and the function that lets go."""
    middle = user.seat(name, person).center()
    let_go = user.pull(middle, user.in_row_of(taker, middle.x() + pixels), "person")
    return str(user.pane("person").drag.caption()), let_go


def click_seat(user, name, person):
    QTest.mouseClick(user.pane("person").viewport(), LEFT, pos=user.seat(name, person).center().toPoint())


def at(user, hour):
    return QPointF(user.space.board.timeline.scale.x(hour * HOUR), user.bar("a").center().y())


def opened_by(user, *key):
    """No events are handled after the key, as a late change of focus would close the menu."""
    user.settle()
    user.activate()
    QTest.keyClick(user.pane("person"), *key)
    return QApplication.activePopupWidget()


def entries(menu):
    return [one.text().replace("&", "") for one in menu.actions() if one.text() and one.isVisible()]


def test_a_plan_without_people_shows_nothing_of_them(splitter):
    splitter.key("Ctrl+4")
    assert not splitter.window.menus.actions["person"].isVisible() and splitter.pane("person").isHidden()
    menu = splitter.context_menu(at(splitter, 10))
    assert not [text for text in entries(menu) if "person" in text or "crews" in text or "Join" in text]
    menu.close()

    def answer(form):
        with pytest.raises(StopIteration):
            named(form, "Or group")
        press(form, "More fields")
        fill(form, "Or group", "H: 90 min")
        press(form, "OK")

    with splitter.answering(answer):
        splitter.choose("edit")
    assert splitter.document.problem.tasks[0].or_groups == (("H", 90),)


def test_each_person_has_a_row_under_their_group_with_their_duty_and_load(user):
    pane, x = user.pane("person"), user.space.board.timeline.scale.x
    assert [row.label for row in pane.rows.rows] == ["G", "E1", "E2", "E3", "L1", "L2", "H", "H1"]
    assert pane.rows.row_of["E3"].note == "50% busy"
    assert "B1" in pane.tooltip_at(user.in_row_of("E1", 40))
    assert "Until Mon 1 Mar 14:00" in pane.tooltip_at(user.in_row_of("L2", x(10 * HOUR)))
    assert "14:00 – 16:00: L1" in pane.tooltip_at(user.seat("long", "E3").center())
    about = pane.tooltip_at(user.seat("check", "E2").center())
    assert "B1 (held by E2)" in about and "sign (by E1)" in about
    user.space.board.timeline.show_period(6 * HOUR, 22 * HOUR)
    x, image = user.space.board.timeline.scale.x, pane.viewport().grab().toImage()
    off, on = (image.pixelColor(user.in_row_of("L2", x(hour * HOUR)).toPoint()) for hour in (10.2, 15.2))
    assert off != on and "Away" in pane.tooltip_at(user.in_row_of("L2", x(19 * HOUR)))
    assert [22 * HOUR, 30 * HOUR] in night_folds(user.document.view).stretches.tolist()
    QTest.mouseClick(pane.viewport(), LEFT, pos=QPointF(40, pane.stage.y(5)).toPoint())
    assert [row.label for row in pane.rows.rows] == ["G", "H", "H1"]


def test_somebody_at_work_for_another_group_is_not_idle_in_this_one():
    people = [Person(name="both", groups=("G", "H"))]
    case = staffed(task("a", HOUR), task("b", 3 * HOUR, group="H"), people=people)
    view = PlanView(case, named_plan(case, a=(0,), b=(1,)))
    assert [load.utilisation for load in view.loads.values()] == [1, 1]


def test_people_can_be_found_and_filtered(user):
    user.key("Ctrl+F")
    user.keys("e3", ENTER)
    assert set(user.document.matches) == {"plain", "long"}
    user.pick(user.context_menu(user.in_row_of("L1", 40), "person"), "Show only the work of L1")
    assert list(user.pane("person").rows.row_of) == ["L1"]
    assert user.space.board.banner.label.text() == "Only L1: 1 of 4 tasks"


def test_the_view_by_person_is_printed_and_pictured(user):
    pages = overview_pages(user.document.view, Choice(kind=Kind.OVERVIEW))
    assert [page.title for page in pages][-1] == "Overview by person"
    write_picture(user.folder / "plan.svg", user.document.project.scenario)
    assert "H1" in (user.folder / "plan.svg").read_text(encoding="utf-8")


def test_a_piece_dragged_to_a_free_person_is_theirs_until_undone(user):
    caption, let_go = hand(user, "long", "L1", "L2", pixels=9)
    assert caption == "✓ long to L2"
    let_go()
    assert pieces(user, "long") == [(12, 14, "E3"), (14, 16, "L2")] and user.document.problem == CASE
    user.key("Ctrl+Z")
    assert user.document.schedule == PLAN


def test_the_red_ghost_says_why_not_and_the_drop_changes_nothing(user):
    for taker, why in {
        "E3": "E3 lacks licence B1.",
        "L1": "L1 is off duty at Mon 1 Mar 09:00.",
        "H1": "H1 is not in G.",
    }.items():
        caption, let_go = hand(user, "check", "E2", taker)
        assert caption == f"✗ Not possible: check to {taker}\n{why}"
        let_go()
        assert user.document.schedule == PLAN and why in user.window.status.currentMessage()


def test_a_drop_onto_somebody_busy_swaps_if_both_can_and_else_pushes_along(user):
    caption, let_go = hand(user, "plain", "E3", "E1")
    assert caption == "⚠ plain to E1\nE1 is busy with sign. You can still drop it."
    let_go()
    assert pieces(user, "plain") == [(6, 8, "E1")] and user.document.view.is_valid
    user.key("Ctrl+Z")
    hand(user, "plain", "E3", "E2")[1]()
    user.document.select(["check"])
    user.keys(Key.Key_Delete)
    caption, let_go = hand(user, "plain", "E2", "E1")
    assert caption == "✓ plain to E1, and sign to E2"
    let_go()
    assert (pieces(user, "plain"), pieces(user, "sign")) == ([(6, 8, "E1")], [(6, 8, "E2")])


def test_giving_work_away_can_be_discarded_if_it_moves_other_work(planner):
    case = staffed(task("a", 2 * HOUR), task("b", 2 * HOUR, pinned_people=("E1",)))
    planner.open(case, before := named_plan(case, a=(6, "E2"), b=(6,)))
    planner.key("Ctrl+4")
    hand(planner, "a", "E2", "E1")[1]()
    assert pieces(planner, "b") == [(8, 10, "E1")]
    assert planner.pane("person").emphasis.former_places == {"E2": [(360, 480)], "E1": [(360, 480)]}
    press(planner.window, "Discard")
    assert planner.document.schedule == before


def test_a_drop_that_would_end_with_somebody_else_is_refused(user, monkeypatch):
    mend = Mender.mend
    monkeypatch.setattr(Mender, "mend", lambda mender, case, *_: mend(mender, case, PLAN))
    steps = user.document.stack.count()
    hand(user, "plain", "E3", "E1")[1]()
    assert user.document.stack.count() == steps and user.document.review is None
    assert user.window.status.currentMessage() == (
        "plain stays as it was. E1 is busy with sign, and no way was found to free them."
    )


def test_a_pin_that_delays_a_release_can_be_discarded_and_who_cannot_be_pinned_says_why(user):
    user.document.select(["check"])
    user.window.pieces.fill_pins(menu := QMenu())
    others = menu.actions()[-1].menu()
    others.aboutToShow.emit()
    offered = {action.text(): action for action in others.actions()}
    assert not offered["E3\tlacks licence B1"].isEnabled()
    offered["L1"].trigger()
    assert user.space.headline.banner_text.text().startswith("Pin L1 to check. ")
    assert not user.window.status.currentMessage()
    press(user.window, "Discard")
    assert (user.document.problem, user.document.schedule) == (CASE, PLAN)


def test_the_menu_of_groups_says_what_each_choice_does(planner):
    case = replace(CASE, groups=(*CASE.groups, Group(name="K")))
    planner.open(case, PLAN)
    planner.document.select(["plain"])
    planner.window.tasks.fill_groups(menu := QMenu())
    assert {action.text(): action.isChecked() for action in menu.actions()} == {
        "G": True,
        "H\tmay do it too": False,
        "K\treplaces its Group": False,
    }


def test_many_people_get_all_the_room_and_work_without_names_is_still_found(planner):
    people = [*PEOPLE, *(replace(PEOPLE[0], name=f"X{k}") for k in range(8))]
    case = staffed(task("a"), task("bought", group="K"), people=people)
    planner.open(case, named_plan(case, a=(6,), bought=(6,)))
    planner.key("Ctrl+4")
    assert planner.space.views == {"person"} and planner.pane("person").rows.rows[-1].label == "K"
    assert planner.pane("person").rows.row_of["E1"].licences == ("B1",)
    planner.key("Ctrl+4")
    assert planner.space.views == {"aircraft", "group"}
    planner.key("Ctrl+4")
    planner.key("Ctrl+F")
    planner.keys("bought", ENTER)
    assert planner.pane().isVisible() and planner.window.menus.actions["group"].isChecked()
    planner.window.pieces.fill_takers(menu := QMenu())
    assert entries(menu) == ["bought is done by K, which has no named people"]


def test_a_time_of_day_is_enough_to_split_at(splitter):
    def answer(form):
        fill(form, "Split at", "15:00")
        press(form, "Split")
        assert form.complaint.text() == "Split at: nobody works on it at 15:00."
        fill(form, "Split at", "9:30")
        press(form, "Split")

    splitter.click("a")
    with splitter.answering(answer):
        splitter.choose("split")
    assert pieces(splitter, "a") == [(8, 9.5, 1), (9.5, 14, 1)]


def test_a_task_with_people_is_stretched_and_one_is_added_in_a_row(user):
    edge = user.seat("sign", "E1").center() + QPointF(user.pixels(HOUR) - 2, 0)
    user.pull(edge, edge + QPointF(user.pixels(HOUR), 0), "person")()
    assert pieces(user, "sign") == [(6, 9, "E1")]
    menu = user.context_menu(user.in_row_of("E2", user.space.board.timeline.scale.x(12 * HOUR)), "person")
    with user.answering("Add"):
        user.pick(menu, "Add a task here")
    assert [piece[2:] for piece in pieces(user, "T5")] == [("E2",)] and user.document.view.is_valid


def test_work_dragged_along_a_row_stays_with_that_person(user):
    press(user.window, "Push work along")
    caption, let_go = hand(user, "plain", "E3", "E3", user.pixels(5 * HOUR))
    assert "E3 is busy with long." in caption
    let_go()
    assert pieces(user, "plain") == [(11, 13, "E3")]
    user.space.show_panel(user.space.conflicts)
    assert user.space.conflicts.table.content.rows[0][0] == "Double booking"


def test_the_keys_give_a_piece_away(user):
    click_seat(user, "plain", "E3")
    user.keys(Key.Key_Right, (Key.Key_Up, CONTROL), ENTER)
    assert pieces(user, "long") == [(12, 14, "E2"), (14, 16, "L1")]
    menu = opened_by(user, Key.Key_G)
    assert entries(menu)[:4] == [
        "In place of E2, Mon 1 Mar 12:00 – 14:00",
        "E1\tis free",
        "E3\tis free",
        "L1\tis off duty at Mon 1 Mar 12:00",
    ]
    QTest.keyClick(menu, ENTER)
    assert pieces(user, "long")[0] == (12, 14, "E1")


def test_a_re_solve_keeps_the_person_who_was_given_the_work(user):
    user.choose("follow")
    hand(user, "plain", "E3", "E2")[1]()
    user.wait_for_solver()
    assert pieces(user, "plain") == [(6, 8, "E2")] and user.document.problem == CASE


def test_a_person_is_pinned_and_unpinned(user):
    user.pick(user.context_menu(user.seat("long", "E3").center(), "person"), "Pin a person", "E3")
    assert pieces(user, "long") == [(12, 14, "E3"), (30, 32, "E3")]
    assert user.pane("person").rows.has_pinned_person.sum() == 2
    QTest.keyClick(opened_by(user, Key.Key_P, SHIFT), ENTER)
    assert user.document.problem == CASE and user.document.view.is_valid


def test_a_drag_to_a_group_among_its_choices_chooses_it_and_it_stays_chosen(user):
    pane, middle = user.pane(), user.bar("plain").center()
    user.pull(middle, QPointF(middle.x(), pane.stage.y(pane.rows.rows[1].top) + 8))()
    assert pieces(user, "plain") == [(6, 7.5, "H1")] and user.document.problem == CASE
    assert pane.row_at(user.bar("plain").center()).owner == "H"
    user.grab("plain", HOUR)()
    assert pieces(user, "plain") == [(7, 8.5, "H1")]
    press(user.window, "Push work along")
    user.key("Ctrl+D")
    assert pieces(user, "plain-2") == [(8.5, 10, "H1")] and user.document.view.is_valid


def test_the_review_lists_who_has_taken_over(user):
    away = Absence(person="L1", start=0, end=22 * HOUR)
    user.window.editing.edit("Away", replace(CASE, absences=(away,)))
    user.space.show_panel(user.space.changes)
    assert [row[3] for row in user.space.changes.moved.content.rows if row[0] == "long"] == ["L2 instead of L1"]


def test_a_task_is_split_moved_given_more_crews_and_joined_with_the_mouse(splitter):
    user = splitter
    user.pick(user.context_menu(at(user, 10)), "Split here, at Mon 1 Mar 10:00")
    let_go = user.pull(at(user, 12), at(user, 13))
    assert str(user.pane().drag.caption()) == "✓ This piece of a to Mon 1 Mar 11:00"
    let_go()
    user.pick(user.context_menu(at(user, 12)), "Number of crews", "2 crews")
    assert pieces(user, "a") == [(8, 10, 1), (11, 13, 2)] and user.document.view.is_valid
    drawn = user.document.view.segments
    assert list(zip(drawn.kind, drawn.crews, strict=True)) == [(WORK, 1), (GAP, 0), (WORK, 2)]
    user.pull(at(user, 9), at(user, 10))()
    assert pieces(user, "a") == [(9, 11, 1), (12, 14, 2)]
    user.pick(user.context_menu(at(user, 10)), "Join")
    assert user.document.schedule.slots["a"] == (9 * HOUR, 12 * HOUR, 2) and user.document.problem == SHARED
    for _ in range(5):
        user.key("Ctrl+Z")
    assert user.document.schedule == plan(SHARED, a=8 * HOUR) and user.document.problem == SHARED


def test_a_task_is_split_moved_and_joined_with_the_keys(splitter):
    user = splitter
    user.click("a")
    with user.answering("Split"):
        user.keys("s")
    user.pane().setFocus()
    user.keys(Key.Key_Left, Key.Key_Right, (Key.Key_Right, CONTROL), ENTER)
    first, second = pieces(user, "a")
    assert first == (8, 11, 1) and second[0] > 11
    user.keys("j")
    assert user.document.schedule == plan(SHARED, a=8 * HOUR)


def test_the_roster_has_the_gantts_room_while_it_is_in_front(user):
    user.table("Tasks")
    usual = user.space.panels.height()
    user.table("Roster")
    assert user.space.panels.height() == user.space.below.height() and not user.space.board.isVisible()
    user.space.show_panel(user.space.conflicts)
    user.settle()
    assert user.space.panels.height() == usual and user.pane().isVisible()


@pytest.mark.parametrize("keys", ["Ctrl+2", "Ctrl+0", "Ctrl+F", "F4", "F6"])
def test_a_key_for_the_gantt_brings_it_back_from_behind_the_roster(user, keys):
    user.table("Roster")
    user.key(keys)
    assert user.pane().isVisible()


def test_a_tall_window_has_the_roster_below_the_gantt(user):
    user.table("Roster")
    user.window.resize(1366, 1000)
    user.qtbot.waitUntil(user.pane().isVisible)
    assert min(user.space.below.sizes()) > 350


def test_why_there_is_no_plan_stays_in_sight_until_something_is_changed(planner):
    planner.open(staffed(task("a", licences=("B1",)), task("b", 9 * HOUR, can_pause=False, can_hand_over=False)))
    with planner.answering(lambda dialog: dialog.reject()):
        planner.choose("solve")
    assert planner.space.empty.text().startswith("No valid plan was found. b ")
    planner.window.editing.edit("Mend", CASE)
    assert planner.space.empty.text().startswith("Press Solve")


def test_picking_the_group_that_already_does_a_task_changes_nothing(planner):
    started = task("plain", 2 * HOUR, or_groups=(("H", 90),), actual_start=6 * HOUR)
    case = staffed(started, task("other", or_groups=(("H", None),)), now=7 * HOUR)
    by_h = {
        "plain": Slot(360, 450).with_details(group="H", pieces=[Piece("H", 360, 450, 1, ("H1",))]),
        "other": Slot(480, 540).with_details(group="H", pieces=[Piece("H", 480, 540, 1, ("H1",))]),
    }
    planner.open(case, Schedule(by_h))
    steps = planner.document.stack.count()
    planner.document.select(by_h)
    planner.window.tasks.fill_groups(menu := QMenu())
    next(action for action in menu.actions() if action.isChecked()).trigger()
    assert planner.document.problem == case and planner.document.stack.count() == steps


def test_a_task_that_falls_back_to_its_own_crews_says_so():
    case = staffed(task("a", group="K", or_groups=(("H", None),)))
    back = named_plan(case, a=(6,))
    not_in_h = back.slots["a"].with_details(group="H", pieces=[Piece("H", 360, 420, 1, ("E1",))])
    mender = SimpleNamespace(mend=lambda *_: Evidence(case, back))
    remark = mended(PlanView(case, back), case, {"a": not_in_h}, mender).remark
    assert remark == "a could not keep E1 there, so it is with K."


def test_a_plan_without_people_has_its_usual_views_after_one_with_many(planner):
    case = staffed(task("a"), people=[*PEOPLE, *(replace(PEOPLE[0], name=f"X{k}") for k in range(8))])
    planner.open(case, named_plan(case, a=(6,)))
    planner.key("Ctrl+4")
    planner.open(SHARED, plan(SHARED, a=8 * HOUR))
    assert planner.pane("aircraft").isVisible() and planner.pane("group").isVisible()


def test_the_keys_stay_on_the_gantt_when_their_view_is_hidden(user):
    user.pane("person").setFocus()
    user.key("Ctrl+4")
    assert user.window.focusWidget() is user.pane("aircraft")
