"""A what-if re-plans, and then offers sooner dates for more moves without taking them."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from hangar_planner import Aircraft, check
from hangar_planner.gui.common.workers import Worker, wait_for
from hangar_planner.gui.state import sooner_dates
from hangar_planner.gui.state.replanning import replanned
from hangar_planner.model import edits
from hangar_planner.model.changes import Changes
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.wording import Terms
from tests import synthetic
from tests.gui.planner import TAB, Key, fill, pause, press
from tests.helpers import plan, problem, quick, task

# One crew does A's only task and then B's three. When A arrives late, either it waits for all of B, or B gives way.
CASE = problem(
    task("a", HOUR),
    task("b1", 2 * HOUR, aircraft="B"),
    task("b2", 2 * HOUR, aircraft="B", after=("b1",)),
    task("b3", 2 * HOUR, aircraft="B", after=("b2",)),
    aircraft=[Aircraft(name="A", due=HOUR), Aircraft(name="B", due=DAY)],
    change_cost=500,
)
PLAN = plan(CASE, a=0, b1=HOUR, b2=3 * HOUR, b3=5 * HOUR)
FIRST = {"a": 7 * HOUR, "b1": HOUR, "b2": 3 * HOUR, "b3": 5 * HOUR}
SECOND = {"a": HOUR, "b1": 2 * HOUR, "b2": 4 * HOUR, "b3": 6 * HOUR}
ALT_C = (Key.Key_C, Qt.KeyboardModifier.AltModifier)


def arrive_late(planner):
    with planner.answering(lambda form: fill(form, "Arrives later by", "1 h") or press(form, "Try it")):
        planner.choose("late_arrival")
    planner.wait_for_solver()


@pytest.fixture
def offered(planner):
    planner.open(CASE, PLAN)
    arrive_late(planner)
    planner.wait_for_second_choice()
    assert planner.space.headline.offer.isVisible()
    return planner


def test_the_offer_names_its_price_and_is_taken_and_given_back_under_one_review(offered):
    offer, document = offered.space.headline.offer, offered.document
    assert offered.starts() == FIRST and offered.window.status.activity.text().startswith("Re-planned in")
    assert offer.text.text() == (
        "Second choice: A leaves 6 h sooner (still 1 h late). It makes B 1 h later (still on time). "
        "For that, 4 tasks move instead of 1."
    )
    steps = document.stack.count()
    press(offered.window, "Show second choice")
    assert offered.starts() == SECOND and offered.space.headline.banner_text.text().count("4 tasks moved")
    assert document.problem.settings.change_cost == 500 and document.stack.count() == steps
    offered.keys(ALT_C)
    offered.qtbot.waitUntil(lambda: offered.starts() == FIRST)
    offered.space.headline.review_buttons[-1].setFocus()
    offered.keys(TAB)
    assert QApplication.focusWidget() is offer.button
    offered.keys(Key.Key_Space)
    assert offered.starts() == SECOND
    press(offered.window, "Discard")
    assert (document.problem, document.schedule) == (CASE, PLAN) and not offer.isVisible()
    offered.key("Ctrl+Y")
    assert offered.starts() == SECOND and not offer.isVisible()


def test_a_lifted_wait_moves_nothing_but_offers_to_bring_a_late_aircraft_forward(planner):
    waiting = problem(task("a", HOUR, not_before=DAY), aircraft=[Aircraft(name="A", due=5 * HOUR)])
    lifted = edits.with_tasks(waiting, [task("a", HOUR)])
    planner.open(waiting, plan(waiting, a=DAY))
    planner.window.editing.record("The part has come", lifted)
    assert "Solve may find sooner dates" in planner.window.status.currentMessage()
    planner.wait_for_second_choice()
    assert planner.starts() == {"a": DAY} and "(then on time)" in planner.space.headline.offer.text.text()
    press(planner.window, "Show second choice")
    assert planner.starts() == {"a": 0}
    press(planner.window, "Discard")
    assert planner.starts() == {"a": DAY} and planner.document.problem == lifted


@pytest.mark.parametrize(
    "act",
    [
        lambda user: press(user.window, "Keep"),
        lambda user: user.key("Ctrl+Z"),
        lambda user: user.key("F5"),
        lambda user: user.type("Tasks", 0, "Description", "x"),
        lambda user: user.open(CASE, PLAN),
    ],
    ids=["keep", "undo", "solve", "edit", "open"],
)
def test_the_offer_goes_with_whatever_comes_next(offered, act):
    act(offered)
    offered.wait_for_solver()
    assert not offered.space.headline.offer.isVisible() and offered.window.solving.second_choice.offer is None
    assert offered.starts() != SECOND


def test_a_replan_that_gives_away_an_aircrafts_time_in_hand_offers_to_keep_it(planner):
    aircraft = [Aircraft(name="A", due=DAY), Aircraft(name="B", due=DAY), Aircraft(name="C", due=DAY)]
    case = problem(*CASE.tasks, task("c", 20 * HOUR, aircraft="C", group="H"), aircraft=aircraft)
    planner.open(case, plan(case, a=0, b1=HOUR, b2=3 * HOUR, b3=5 * HOUR, c=0))
    arrive_late(planner)
    planner.wait_for_second_choice()
    assert planner.starts() == FIRST | {"c": 0}
    assert planner.space.headline.offer.text.text().startswith("Second choice: A leaves 6 h sooner. It makes B 1 h")
    press(planner.window, "Show second choice")
    assert planner.starts() == SECOND | {"c": 0}


@pytest.mark.parametrize(("change_cost", "first_start"), [(0, HOUR), (5, 31 * HOUR)])
def test_no_aircraft_stands_a_day_longer_to_spare_a_few_moves_unless_moves_have_a_price(change_cost, first_start):
    behind = [task(f"b{k}", 10 * HOUR, aircraft="B") for k in range(3)]
    elsewhere = task("c", 50 * HOUR, aircraft="C", group="H")
    case = problem(task("a", not_before=HOUR), *behind, elsewhere, change_cost=change_cost)
    unmended = plan(case, a=0, b0=HOUR, b1=11 * HOUR, b2=21 * HOUR, c=0)
    result = replanned(case, unmended, None, iterations=200, workers=1)
    assert result.schedule.slots["a"].start == first_start and not check(case, result.schedule)
    assert result.moved == len(result.schedule.moved_from(unmended))


def test_nothing_is_offered_that_would_move_frozen_work(planner):
    planner.open(edits.with_settings(CASE, frozen_until=6 * HOUR), PLAN)
    arrive_late(planner)
    planner.wait_for_second_choice()
    assert planner.starts() == FIRST and not planner.space.headline.offer.isVisible()
    assert "1 task moved, with the plan frozen until " in planner.space.headline.banner_text.text()


def test_the_search_gives_way_to_other_work_and_ends_with_the_review(planner):
    case = synthetic.hangar(3, 80, 1)
    planner.open(case, quick(case, 1).schedule)
    planner.window.solving.choose(replace(planner.window.solving.choice, workers=1))
    planner.window.editing.what_if("Cost", edits.with_settings(case, change_cost=1))
    planner.wait_for_solver()
    second_choice = planner.window.solving.second_choice

    def next_search(earlier):
        planner.qtbot.waitUntil(lambda: second_choice._worker not in (None, earlier))
        return second_choice._worker

    search = next_search(None)
    assert "Looking for a second choice" in planner.window.status.activity.text()
    assert wait_for(planner.window, "Other work", search.watch.cancel.is_set)
    again = next_search(search)
    press(planner.window, "Keep")
    assert again.watch.cancel.is_set() and "Looking" not in planner.window.status.activity.text()
    planner.qtbot.waitUntil(lambda: not Worker.running)
    pause(250)
    assert second_choice.offer is None and not second_choice.is_searching


def test_only_a_clear_gain_is_offered_and_its_price_is_told_truly():
    def measures(due, a, b):
        aircraft = [Aircraft(name="A", due=due, priority=3), Aircraft(name="B", due=due)]
        case = problem(task("a"), task("b", aircraft="B", group="H"), aircraft=aircraft)
        return measure(case, plan(case, a=a, b=b))

    late = measures(HOUR, 120, 0)
    assert not sooner_dates.is_clear_gain(late, measures(HOUR, 61, 0), 0)
    assert sooner_dates.is_clear_gain(late, measures(HOUR, 60, 30), 0)
    assert sooner_dates.delays(late, measures(HOUR, 60, 30)) == "B 30 min later (then 30 min late)"
    assert sooner_dates.is_clear_gain(measures(None, 120, 0), measures(None, 60, 0), 0)
    assert not sooner_dates.is_clear_gain(measures(None, 30 * DAY, 0), measures(None, 30 * DAY - HOUR, 0), 0)
    fewer = sooner_dates.price(Changes(("a", "b"), (), ()), Changes(("a",), (), ("A", "B")))
    assert fewer == "2 bays change"
    assert sooner_dates.gains(measures(3 * HOUR, 180, 120), measures(3 * HOUR, 120, 0), Terms.of(CASE.settings)) == (
        "A leaves 1 h sooner (then on time) and B leaves 2 h sooner. All is finished 1 h sooner."
    )
    assert sooner_dates.cut_short(list("ABCD"), "more aircraft") == ["A", "B", "2 more aircraft"]


def test_the_headline_shows_the_whole_lateness_bound_in_a_narrow_window_and_explains_it(offered):
    offered.window.resize(911, 512)
    offered.settle()
    label = offered.space.headline.quality.sentence
    assert label.isVisible() and label.text() == "Not proven best: A could at best make up 6 h of its delay"
    assert label.heightForWidth(label.width()) <= label.height() and "a limit, not a plan" in label.toolTip()
    label.say("Not proven best: the 12 late aircraft could at best make up 1 d 9 h 30 min of their delay")
    offered.qtbot.waitUntil(lambda: label.heightForWidth(label.width()) <= label.height())


def test_an_edit_that_makes_an_aircraft_late_has_a_second_choice_too(planner):
    case = edits.with_aircraft(CASE, "A", due=7 * HOUR)
    planner.open(case, plan(case, b1=0, b2=2 * HOUR, b3=4 * HOUR, a=6 * HOUR))
    planner.window.editing.edit("Edit b1", edits.with_tasks(case, [task("b1", 3 * HOUR, aircraft="B")]))
    assert planner.starts()["a"] == 7 * HOUR
    planner.wait_for_second_choice()
    assert "(then on time)" in planner.space.headline.offer.text.text()
