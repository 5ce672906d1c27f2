"""Issuing the plan from the window, and looking back."""

from dataclasses import replace
from datetime import timedelta

import pytest
from PySide6.QtTest import QTest

from hangar_planner import Absence, Group, Schedule
from hangar_planner.files.project_file import load_project
from hangar_planner.files.samples import UNDER_WAY
from hangar_planner.gui.common.workers import Worker
from hangar_planner.model import edits
from hangar_planner.model.problem import DAY, HOUR
from tests.gui.planner import ENTER, ESCAPE, LEFT, Key, fill, named, press
from tests.gui.printed import text_of
from tests.gui.small_plan import CASE, PLAN
from tests.helpers import plan, problem, rows_of, task


def issue(user, *keys):
    with user.answering(lambda _: user.keys(*keys, ENTER)):
        user.key("Ctrl+I")


def edit(user, name, **changes):
    case = user.document.problem
    user.window.editing.edit("Edit", edits.with_tasks(case, [replace(case.task_by_id[name], **changes)]))


def settled(user, window):
    user.qtbot.waitUntil(lambda: window.is_up_to_date, timeout=20_000)
    return window


def opened(user, action, name):
    user.choose(action)
    return settled(user, getattr(user.window.issuing, name))


def click_row(table, row):
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, 0)).center())


def revisions(user):
    return [summary.revision for summary in user.document.project.issues.summaries]


@pytest.fixture
def sample(planner):
    press(planner.window, UNDER_WAY.title)
    return planner


def test_an_issue_is_numbered_saved_and_undone_and_its_number_is_not_used_again(user):
    assert not user.window.menus.actions["issue_changes"].isEnabled()
    path = user.picks(user.folder / "plan.hangar")
    user.key("Ctrl+S")
    issue(user, "For Monday")
    saved = load_project(path).issues.last
    assert (saved.revision, saved.note, saved.schedule) == (1, "For Monday", PLAN) and not user.document.is_modified
    edit(user, "a", description="New words")
    issue(user)
    user.key("Ctrl+Z")
    assert revisions(user) == [1]
    user.qtbot.waitUntil(lambda: "Revision 2 is withdrawn" in user.window.status.currentMessage())
    issue(user)
    assert revisions(user) == [1, 3] and len(load_project(path).issues) == 2


def test_conflicts_and_an_open_question_are_not_issued_unasked(user):
    edit(user, "a", duration=7 * HOUR)
    with user.answering(lambda _: user.keys(ESCAPE)):
        user.key("Ctrl+I")
    assert user.document.review is not None and revisions(user) == []
    with user.answering("Keep and issue"):
        user.key("Ctrl+I")
    assert user.document.review is None and user.document.project.issues.last.problem.tasks[0].duration == 7 * HOUR

    user.open(CASE, Schedule(PLAN.slots | plan(CASE, c=8 * HOUR).slots))
    with user.answering("Cancel"):
        user.key("Ctrl+I")
    assert revisions(user) == []
    with user.answering("Issue with the conflicts", "Issue"):
        user.key("Ctrl+I")
    assert revisions(user) == [1]


def test_a_re_plan_is_waited_for_and_a_long_search_is_stopped_only_if_the_planner_agrees(sample):
    solving, case = sample.window.solving, sample.document.problem
    solving.choose(replace(solving.choice, seconds=0.2, workers=1))
    sample.window.editing.what_if("Strike", replace(case, absences=[Absence(start=4 * DAY, end=5 * DAY)]))
    with sample.answering("Keep and issue"):
        sample.choose("issue")
    assert solving.run is None and sample.document.project.issues.last.schedule is sample.document.schedule

    solving.choose(replace(solving.choice, seconds=300))
    case = edits.with_aircraft(sample.document.problem, case.aircraft[-1].name, due=DAY)
    sample.window.editing.edit("Hopeless", case)
    sample.choose("solve")
    with sample.answering("Cancel"):
        sample.choose("issue")
    assert solving.run is not None and revisions(sample) == [1, 2, 3, 4]
    with sample.answering("Stop and go on", lambda _: sample.keys(ENTER)):
        sample.choose("issue")
    assert solving.run is None and revisions(sample) == [1, 2, 3, 4, 5]


def test_a_re_plan_that_ends_behind_an_open_dialog_is_shown_once_that_closes(user):
    solving, ends = user.window.solving, []
    solving.ended.connect(ends.append)
    user.window.editing.what_if("Strike", replace(CASE, absences=[Absence(start=0, end=DAY)]))
    with user.window.editing.holding():
        user.qtbot.waitUntil(lambda: solving.run.worker not in Worker.running, timeout=60_000)
    assert solving.run is None and len(ends) == 1 and user.document.schedule == ends[0].schedule


@pytest.mark.parametrize("moved_since", ["a", "b"])
def test_a_re_plan_spares_the_task_that_stands_as_it_was_issued(planner, moved_since):
    case = problem(task("a"), task("b"), groups=[Group(name="G", crews=2)], parallel=True)
    planner.open(case, plan(case, **{"a": 0, "b": 0, moved_since: 3 * HOUR}))
    issue(planner)
    editing = planner.window.editing
    editing.edit("Move", case, plan(case, **{moved_since: 0}).slots)
    editing.edit("Another start", edits.counted_from(case, case.settings.start - timedelta(hours=1)))
    known = planner.document.schedule
    editing.record("Sick", replace(planner.document.problem, absences=[Absence(start=0, end=DAY, crews=1)]))
    planner.wait_for_solver()
    assert planner.document.schedule.moved_from(known) == (moved_since,)


def test_the_list_of_changes_follows_the_plan_and_shows_what_an_issue_brought(user):
    issue(user)
    window = opened(user, "issue_changes", "changes")
    assert window.summary.text() == "No changes" and not window.print_button.isEnabled()
    edit(user, "c", description="Wash")
    assert settled(user, window).table.content.rows[1] == ("G", "c", "B", "Wash", "New description.")
    click_row(window.table, 1)
    QTest.keyClick(window.table, ENTER)
    assert user.document.selection == ("c",) and window.isVisible()
    press(window, "Close")
    issue(user)
    assert opened(user, "issue_changes", "changes").windowTitle() == "Changes from revision 1 to revision 2"
    assert {line.change.task for line in window.lines} == {"c"}
    user.document.stack.undo()
    assert settled(user, window).windowTitle() == "Changes since revision 1"
    user.document.stack.undo()
    user.document.stack.undo()
    assert not settled(user, window).isVisible()


def test_what_is_filtered_is_what_is_printed_and_exported(sample):
    window = opened(sample, "issue_changes", "changes")
    everything = window.lines
    group = next(line.group for line in everything if line.change.task)
    fill(window, "When", "Next 24 hours")
    fill(window, "Group", group)
    wanted = [line for line in everything if line.section.value == "Next 24 hours" and line.group in ("", group)]
    assert window.lines == wanted and 0 < len(wanted) < len(everything)
    path = sample.picks(sample.folder / "changes.xlsx")
    press(window, "Export…")
    assert [(row["Task"] or "", row["Change"]) for row in rows_of(path, "Changes")] == [
        (line.change.task, line.change.text) for line in wanted
    ]
    path = sample.picks(sample.folder / "changes.pdf")
    with text_of(sample.monkeypatch) as pages, sample.answering("Save as PDF…"):
        press(window, "Print…")
    printed = " ".join(pages[0])
    assert path.exists() and f"Only Next 24 hours · {group}" in printed and "Changed since revision 3" in printed
    tasks = {line.change.task for line in everything} - {""}
    assert tasks & set(pages[0]) == {line.change.task for line in wanted} - {""}
    fill(window, "Search", "no such words")
    assert not window.lines and not window.export_button.isEnabled()


def test_an_earlier_issue_is_looked_at_compared_and_opened_as_a_scenario(sample):
    history = sample.document.project.issues
    window = opened(sample, "issue_history", "history")
    assert [row[0] for row in window.table.content.rows] == [3, 2, 1]
    click_row(window.table, 1)
    assert settled(sample, window).pane.view.schedule == history[1].schedule != history[2].schedule
    press(window, "What it changed…")
    assert settled(sample, sample.window.issuing.changes).windowTitle() == "Changes from revision 1 to revision 2"
    QTest.keyClick(window.table, Key.Key_Down)
    assert not settled(sample, window).changes_button.isEnabled()
    press(window, "Open as a scenario")
    project = sample.document.project
    assert [one.name for one in project.scenarios] == ["Main plan", "Revision 1"] and project.issues is history
    assert sample.document.schedule == history[0].schedule and sample.document.view.is_valid


def test_hours_and_releases_are_plotted_for_the_aircraft_chosen(sample):
    case, history = sample.document.problem, sample.document.project.issues
    window = opened(sample, "hours_curves", "hours")
    click_row(named(window, "Hours"), 1)
    name, planned, earned, spent, *_ = settled(sample, window).table.content.rows[1]
    drawn = {item.name(): item.getData() for item in window.hours.listDataItems()}
    assert list(drawn) == ["Planned in revision 1", "Earned", "Planned from now", "Spent"]
    assert [round(hours[-1]) for _, hours in drawn.values()][1:] == [earned, planned, spent]
    assert drawn["Earned"][0][-1] == 3 * DAY and window.verdict.text().startswith(f"{name} has earned {earned} of")
    releases = [one[name] for one in history.releases(case)] + [sample.document.view.measures.visits[1].end]
    assert window.releases.listDataItems()[0].getData()[1].tolist() == releases
    path = sample.picks(sample.folder / "hours.xlsx")
    press(window, "Export…")
    assert round(rows_of(path, f"Hours of {name}")[-1]["Planned from now (h)"]) == planned


def test_hours_are_plotted_before_any_issue_or_progress(user):
    window = opened(user, "hours_curves", "hours")
    assert [item.name() for item in window.hours.listDataItems()] == ["Planned from now"]
    assert "A has earned 0 of 10 man-hours. Issue the plan" in window.verdict.text()


def test_saving_the_sample_asks_where_and_leaves_the_programs_own_copy(sample):
    shipped, path = UNDER_WAY.path.read_bytes(), sample.picks(sample.folder / "mine.hangar")
    issue(sample)
    sample.key("Ctrl+S")
    assert len(load_project(path).issues) == 4 and UNDER_WAY.path.read_bytes() == shipped
