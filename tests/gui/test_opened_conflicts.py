"""A plan that is opened with conflicts stays as it is until it is solved, and is then compared."""

from dataclasses import replace

import pytest

from hangar_planner import Aircraft
from hangar_planner.gui.analyses.scenarios import ScenariosWindow
from hangar_planner.model import edits
from tests.gui.planner import ENTER, press
from tests.helpers import plan, problem, starts, task

CASE = problem(
    task("a", 120),
    task("b", 120, aircraft="B"),
    task("c", group="H", after=("a",)),
    task("d", aircraft="B", group="K"),
    aircraft=[Aircraft(name="A"), Aircraft(name="B", due=120)],
    parallel=True,
)
STARTS = {"a": 0, "b": 0, "c": 60, "d": 0}


@pytest.fixture
def user(planner):
    planner.open(CASE, plan(CASE, **STARTS))
    return planner


def solve(user):
    press(user.space.headline, "Solve")
    user.wait_for_solver()


def test_it_says_what_is_wrong_and_an_edit_mends_nothing(user):
    assert "cannot be worked as they stand: 1 overbooking (of G) and 1 broken link. Check" in (
        user.space.headline.banner_text.text()
    )
    assert user.space.headline.punctuality.main.property("role") != "good"
    assert [row[0] for row in user.space.conflicts.table.content.rows] == ["Overbooked", "Broken link"]
    user.grab("d", 60)()
    assert user.starts() == STARTS | {"d": 60} and "came with conflicts" in user.window.status.currentMessage()


def test_neither_progress_nor_re_solving_mends_it_unasked(user):
    user.choose("follow")
    user.grab("d", 60)()
    started = edits.with_tasks(CASE, [replace(CASE.task_by_id["a"], actual_start=0)])
    user.window.editing.record("Start a", edits.with_settings(started, now=0))
    assert user.starts() == STARTS | {"d": 60} and user.window.solving.run is None


def test_solve_says_what_it_gains_over_pushing_work_along(planner):
    case = problem(task("a", 120), task("b", 120, aircraft="B"), task("c", 240, "B", "H", after=("b",)))
    planner.open(case, plan(case, a=0, b=60, c=180))
    solve(planner)
    assert "finishes 2 h sooner than pushing the old one along" in planner.space.headline.banner_text.text()
    assert "could not be worked" in planner.space.headline.banner_text.text()


@pytest.mark.parametrize(("day", "conflicts"), [(1, 2), (3, 0)])
def test_the_dates_of_a_project_file_stay_at_hand(planner, day, conflicts):
    path = planner.folder / "plan.csv"
    path.write_text(
        "ID,Name,Duration,Start,Finish,Predecessors,Resource Names,Outline Level\n"
        "1,Open,1 day,2027-03-01 08:00,2027-03-01 17:00,,Airframe,1\n"
        f"2,Close,1 day,2027-03-0{day} 08:00,2027-03-0{day} 17:00,1SS,Airframe,1\n"
    )
    with planner.answering(
        lambda dialog: (planner.qtbot.waitUntil(dialog.import_button.isEnabled), planner.keys(ENTER))
    ):
        planner.window.files.open_path(path)
    opened = planner.document.schedule
    assert len(planner.document.view.conflicts) == conflicts
    assert planner.space.conflicts.isVisible() == bool(conflicts)
    planner.key("F5")
    planner.wait_for_solver()
    main, original = planner.document.project.scenarios
    assert (original.name, original.schedule) == ("Original dates", opened) and main.schedule != opened


def test_solve_compares_and_keeps_the_old_dates(user):
    solve(user)
    words = user.space.headline.banner_text.text()
    assert words.startswith("No conflicts, instead of 2. All finished Mon 1 Mar 05:00, 3 h later than Mon 1 Mar 02:00.")
    assert "A leaves 3 h later" in words and "The old dates could not be worked" in words
    assert user.space.changes.releases.content.rows[0][:3] == ("A", "Mon 1 Mar 02:00", "Mon 1 Mar 05:00")
    press(user.space.headline, "Side by side")
    compared = user.window.findChild(ScenariosWindow)
    assert ["Conflicts", 2, 0] in compared.figures.content.rows
    compared.close()
    project = user.document.project
    assert starts(project.scenarios[project.baseline].schedule) == STARTS
    press(user.space.headline, "Discard")
    assert user.starts() == STARTS and len(user.document.project.scenarios) == 1


def test_progress_leaves_the_old_dates_alone_and_edits_push_again(user):
    solve(user)
    started = replace(CASE.task_by_id["d"], actual_start=0)
    user.window.editing.edit("Start d", edits.with_settings(edits.with_tasks(CASE, [started]), now=0))
    old = user.document.project.scenarios[1]
    assert old.problem.task_by_id["d"].is_recorded and starts(old.schedule) == STARTS
    user.grab("a", 60)()
    assert user.document.view.is_valid and user.starts()["c"] == 300


def test_many_conflicts_are_counted_by_kind_and_solved_afresh(planner):
    tasks = [task(f"t{k}", after=("t0",) * (k == 1)) for k in range(120)]
    case = problem(*tasks, parallel=True)
    planner.open(case, plan(case, **{f"t{k}": k // 2 * 120 for k in range(120)}))
    panel = planner.space.conflicts
    assert panel.kinds.content.rows == [("All", "61"), ("Overbooked", "60"), ("Broken link", "1")]
    panel.kinds.chosen.emit(2)
    panel.table.chosen.emit(0)
    assert planner.document.selection == ("t0", "t1")
    planner.window.solving.start()
    assert planner.window.solving.run.is_fresh
    planner.window.solving.abandon()
