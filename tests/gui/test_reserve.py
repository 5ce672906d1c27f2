"""Reserve for findings, from the window."""

from hangar_planner.gui.gantt.tooltips import about_task
from tests.gui.planner import ENTER, fill, named
from tests.gui.small_plan import CASE, PLAN

CARD = "Reserve B G 1"


def turn_on(user):
    def answer(form):
        fill(form, "Findings (% of planned hours)", "50")
        assert "7 man-hours in reserve" in named(form, "Effect").text()
        user.keys(ENTER)

    user.open(CASE, PLAN)
    with user.answering(answer):
        user.choose("reserve")
    user.wait_for_solver()


def test_it_is_turned_on_in_a_form_and_given_up_for_one_aircraft(user):
    turn_on(user)
    view = user.document.view
    assert view.is_valid and view.is_reserve.sum() == 3
    assert "no shift sheet" in about_task(view, view.index[CARD])
    user.click(CARD)
    with user.answering("Give up the reserve"):
        user.choose("end_findings")
    assert {task.aircraft for task in user.document.problem.tasks if task.is_reserve} == {"A"}
    user.key("Ctrl+Z")
    assert CARD in user.document.schedule.slots


def test_it_says_why_reserve_cannot_be_changed(user):
    turn_on(user)
    said = []
    for commands in (user.window.tasks, user.window.progress):
        commands.said.connect(said.append)
    before = user.document.state
    user.click(CARD)
    for action in ("edit", "duplicate", "delete", "pin", "mark_done"):
        user.choose(action)
        assert "cannot be edited" in said.pop()
    assert user.document.state is before
