"""What the banner, the headline, Today and the printed pages tell a planner in the morning."""

from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtWidgets import QApplication

from hangar_planner import Absence, Aircraft, Group
from hangar_planner.analysis.hours import hours_of
from hangar_planner.gui.issuing import changes_window, history_window
from hangar_planner.gui.issuing.hours_plots import HoursPlot
from hangar_planner.gui.issuing.hours_window import _verdict
from hangar_planner.gui.printing.choice import Kind
from hangar_planner.gui.state.document import Review
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.review_words import review_words
from hangar_planner.model import edits, headlines
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.project import Project, Scenario
from tests.gui.planner import ENTER, ESCAPE, TAB, fill
from tests.gui.small_plan import CASE, PLAN
from tests.gui.test_issuing import edit, issue, opened
from tests.gui.test_paper import printed, texts
from tests.helpers import DAY_SHIFT, plan, problem, task

pytestmark = pytest.mark.usefixtures("themed", "solver")

TIME = datetime(2027, 3, 1, 5, 30)


def on_paper(project, kind, **choice):
    return [" ".join(page.split()) for page in texts(printed(project, kind, **choice))]


def show_today(planner, project):
    planner.open(project.scenario.problem, project.scenario.schedule)
    planner.document.do("Issue", replace(planner.document.state, project=project))
    planner.key("Ctrl+T")
    return " ".join(cell for line in planner.space.today.notes.content.lines for cell in line.cells)


def test_too_few_crews_for_started_work_are_told_everywhere(planner):
    case = problem(
        *(task(name, 4 * HOUR, name, actual_start=8 * HOUR, remaining=2 * HOUR) for name in "abc"),
        task("tomorrow", aircraft="a"),
        groups=[Group(name="G", crews=3)],
        absences=[Absence(group="G", crews=1, start=9 * HOUR, end=DAY)],
        shifts=[DAY_SHIFT],
        now=10 * HOUR,
    )
    project = Project.of(case, plan(case, a=8 * HOUR, b=8 * HOUR, c=8 * HOUR, tomorrow=DAY + 8 * HOUR))
    sheet, next_sheet = on_paper(project, Kind.SHIFT_SHEETS)
    for text in (show_today(planner, project), sheet, *on_paper(project, Kind.STATUS)):
        assert "Too few crews" in text and "need 3 crews" in text and "On hold until" in text
    assert "Too few crews" not in next_sheet
    card = planner.space.headline.quality
    assert card.main.text() == "Too few crews in G" and "On hold until" in card.detail.text()


def test_the_owner_is_not_told_that_a_wait_is_for_a_part():
    case = problem(task("a", not_before=DAY), now=HOUR)
    (page,) = on_paper(Project.of(case, plan(case, a=DAY)), Kind.OWNER_REPORT, aircraft="A")
    assert "Work that waits" in page and "Waiting" in page and "part" not in page


def test_right_after_an_issue_work_is_behind_the_revision_before(planner):
    case = edits.with_settings(CASE, now=9 * HOUR)
    later = plan(case, a=9 * HOUR, b=15 * HOUR, c=15 * HOUR)
    project = Project.of(CASE, PLAN).issued(TIME).with_plan(case, later).issued(TIME)
    for text in (show_today(planner, project), *on_paper(project, Kind.STATUS)):
        assert "Ends 1 h later than in revision 1" in text


def test_work_on_findings_is_no_lead_and_a_lead_comes_with_the_slip():
    first = problem(task("a", 2 * HOUR), task("b", 2 * HOUR), parallel=True)
    history = Project.of(first, plan(first, a=0, b=6 * HOUR)).issued(TIME).issues
    done = task("a", 2 * HOUR, actual_start=0, actual_end=2 * HOUR)
    found = task("found", 2 * HOUR, found_in="a", actual_start=2 * HOUR, actual_end=4 * HOUR)

    def verdict(*tasks, **starts):
        case = problem(done, *tasks, parallel=True, now=4 * HOUR)
        return _verdict(hours_of("A", case, plan(case, a=0, **starts), history))

    assert "revision 1 it is on plan. " in verdict(found, first.tasks[1], found=2 * HOUR, b=6 * HOUR)
    early = replace(found, id="b", found_in=None)
    said = verdict(early, task("found", found_in="a"), b=2 * HOUR, found=DAY)
    assert "it is 2 h ahead, but its release has slipped by 17 h." in said


def test_the_banner_and_the_issue_dialog_name_the_step_and_the_releases(user):
    issue(user)
    edit(user, "c", duration=5 * HOUR)
    assert user.space.headline.banner_text.text() == "Edit. B leaves 1 h later. 0 tasks moved."

    def read(dialog):
        assert dialog.about.text().startswith("B leaves 1 h later. ")
        dialog.reject()

    with user.answering(read):
        user.key("Ctrl+I")


def test_the_banner_names_a_newcomer_and_leads_reordered_work_with_the_net_result():
    aircraft = [Aircraft(name="A", due=HOUR), Aircraft(name="B", due=HOUR)]
    case = problem(task("a", 2 * HOUR), task("b", aircraft="B"), aircraft=aircraft)
    before = plan(case, a=0, b=2 * HOUR)

    def words(cause, case, **starts):
        return review_words(Review(before, measure(case, before), print, cause), PlanView(case, plan(case, **starts)))

    assert words("G loses 1 crew", case, b=0, a=5 * HOUR) == (
        "G loses 1 crew. In all, 3 h more lateness. "
        "Work was reordered: A leaves 5 h later (6 h late) and B leaves 2 h sooner. 2 tasks moved."
    )
    more = problem(*case.tasks, task("n", aircraft="N"), aircraft=[*aircraft, Aircraft(name="N", due=HOUR)])
    assert words("Add N", more, a=0, b=2 * HOUR, n=3 * HOUR) == (
        "Add N. N leaves Mon 1 Mar 04:00, 3 h late. No other release changes. 0 tasks moved."
    )


def test_a_late_aircraft_is_named_first_and_then_those_that_leave_soonest():
    aircraft = [Aircraft(name="D", due=9 * HOUR)]
    case = problem(*(task(name, aircraft=name, group=name) for name in "ABCDE"), aircraft=aircraft)
    before = plan(case, A=0, B=0, C=0, D=8 * HOUR, E=0)
    after = plan(case, A=7 * HOUR, B=2 * HOUR, C=5 * HOUR, D=9 * HOUR, E=DAY)
    assert review_words(Review(before, measure(case, before), print), PlanView(case, after)) == (
        "D leaves 1 h later (1 h late), B leaves 2 h later and 3 more releases change. 5 tasks moved."
    )
    history = Project.of(case, before).issued(TIME).with_plan(case, after).issued(TIME).issues
    assert history_window._rows(history, case)[0][3] == "D 1 h later (1 h late), B 2 h later, C 5 h later and 2 more"


def test_the_releases_of_an_issue_wrap_within_the_window(planner):
    names = [f"A long registration {n}" for n in range(4)]
    case = problem(*(task(name, aircraft=name, group=name) for name in names))
    first = Project.of(case, plan(case, **dict.fromkeys(names, 0))).issued(TIME)
    show_today(planner, first.with_plan(case, plan(case, **dict.fromkeys(names, DAY))).issued(TIME))
    table = opened(planner, "issue_history", "history").table
    planner.qtbot.waitUntil(lambda: table.rowHeight(0) > table.rowHeight(1) > 0)
    assert table.horizontalScrollBar().maximum() == 0


def test_the_status_page_uses_its_room_before_it_leaves_anything_out():
    behind = [task(f"b{n}", group=f"G{n}") for n in range(18)]
    waiting = [task(f"w{n}", group=f"G{n}", not_before=3 * DAY) for n in range(12)]
    case = problem(*behind, *waiting, parallel=True, now=HOUR)
    starts = {each.id: each.not_before or 0 for each in case.tasks}
    (page,) = on_paper(Project.of(case, plan(case, **starts)), Kind.STATUS)
    assert set(starts) <= set(page.split()) and " more" not in page


def test_the_curves_stay_below_the_label_of_now(qtbot):
    case = problem(task("a", 10 * HOUR, actual_start=0, remaining=HOUR), now=9 * HOUR)
    project = Project.of(case, plan(case, a=0)).issued(TIME)
    hours = hours_of("A", case, project.scenario.schedule, project.issues)
    qtbot.addWidget(plot := HoursPlot())
    plot.resize(680, 440)
    plot.show_hours(hours, case.settings)
    plot.show()
    plot.grab()
    (label,) = (item.label for item in plot.getPlotItem().items if hasattr(item, "label"))
    assert plot.getViewBox().mapSceneToView(label.sceneBoundingRect().bottomLeft()).y() > hours.issued.total


def test_a_long_remark_stops_short_of_what_the_solver_is_doing(user):
    status = user.window.status
    status.activity.say("Looking for a second choice…")
    status.say("A long remark. " * 40)
    user.settle()
    assert status.remark.text() == status.currentMessage() and "A long remark" in status.remark.toolTip()
    assert status.width() / 2 < status.remark.geometry().right() < status.activity.x()


def test_the_room_for_a_better_plan_is_given_in_hours():
    case = problem(task("a", 10 * HOUR))
    measures = measure(case, plan(case, a=0))
    assert headlines.quality(case, measures, 9 * HOUR, 0, False) == "At best, it might end 1 h sooner"


def test_long_remarks_on_today_wrap(planner):
    needs = {"also_needs": (("Inspector", 1),), "requires": (("Hydraulics", "off"), ("Electrical power", "off"))}
    case = problem(task("a", description="A long description " * 5, can_pause=False, **needs), task("b", group="H"))
    show_today(planner, Project.of(case, plan(case, a=0, b=HOUR)))
    cards = planner.space.today.cards
    rows = {line.task: row for row, line in reversed(list(enumerate(cards.content.lines)))}
    assert cards.rowHeight(rows["a"]) >= cards.rowHeight(rows["b"]) + cards.fontMetrics().height()


@pytest.mark.parametrize("key", [ESCAPE, TAB])
def test_a_found_task_is_marked_done_from_the_keys(planner, key):
    case = problem(task("KF-1", actual_start=0, remaining=HOUR), task("other", aircraft="B", group="H"), now=HOUR)
    planner.open(case, plan(case, **{"KF-1": 0, "other": HOUR}))
    planner.key("Ctrl+F")
    planner.keys("kf-1", ENTER, key)
    assert QApplication.focusWidget() in planner.space.board.panes and planner.document.selection == ("KF-1",)
    planner.key("D")
    assert planner.document.problem.task_by_id["KF-1"].actual_end == HOUR


def test_a_long_list_of_changes_is_filtered_once_the_typing_pauses(user):
    user.monkeypatch.setattr(changes_window, "_MANY_CHANGES", 0)
    issue(user)
    edit(user, "c", duration=5 * HOUR)
    window = opened(user, "issue_changes", "changes")
    fill(window, "Search", "no such words")
    assert window.lines
    user.qtbot.waitUntil(lambda: not window.lines)


def test_started_work_takes_turns_in_a_scenario_with_fewer_crews(planner):
    two = problem(task("a", 4 * HOUR), task("b", 4 * HOUR, "B"), groups=[Group(name="G", crews=2)])
    one = replace(two, groups=[Group(name="G")])
    planner.open(one, plan(one, a=0, b=4 * HOUR))
    document = planner.document
    branched = document.project.branched(Scenario("Two crews", two, plan(two, a=0, b=0)))
    document.do("Branch", replace(document.state, project=branched))
    begun = [replace(each, actual_start=0, remaining=3 * HOUR) for each in two.tasks]
    planner.window.editing.record("Progress", edits.with_settings(edits.with_tasks(two, begun), now=HOUR))
    holds = [[each.hold_until for each in scenario.problem.tasks] for scenario in document.project.scenarios]
    assert holds == [[None, 4 * HOUR], [None, None]]
