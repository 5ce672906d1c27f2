import os
import random
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from hangar_planner import NoPlanError
from hangar_planner.files.project_file import load_project
from hangar_planner.gui.analyses.scenarios import ScenariosWindow
from hangar_planner.gui.state import autosave
from hangar_planner.model.problem import DAY, HOUR
from tests import synthetic
from tests.gui.planner import fill, named, press
from tests.gui.random_edits import random_edit
from tests.gui.small_plan import CASE, PLAN
from tests.helpers import plan, problem, quick, task


@pytest.mark.parametrize(
    ("question", "fields", "came_true"),
    [
        ("late_arrival", {"Arrives later by": "10 h"}, lambda p, s: s["a"].start >= 10 * HOUR),
        ("overrun", {"Takes longer by": "1:00"}, lambda p, s: s["b"].start == 15 * HOUR),
        ("late_part", {}, lambda p, s: s["a"].start == DAY + 8 * HOUR),
        ("crews", {"Change": "gains"}, lambda p, s: s == PLAN.slots and p.overtime),
        ("overtime", {}, lambda p, s: s["b"].end == 18 * HOUR),
        ("new_aircraft", {"Name": "N"}, lambda p, s: s["N a"].start >= DAY and s["N b"].start >= s["N a"].end),
    ],
)
def test_each_what_if_re_plans_and_can_be_discarded(user, question, fields, came_true):
    def answer(form):
        for name, text in fields.items():
            fill(form, name, text)
        assert re.search(r"\d Mar|\d\d:\d\d", named(form, "Effect").text()), "it does not say what it will do"
        press(form, "Try it")

    with user.answering(answer):
        user.choose(question)
    user.wait_for_solver()
    assert came_true(user.document.problem, user.document.schedule.slots) and user.document.view.is_valid
    assert "pushed along" not in user.window.status.currentMessage()
    press(user.window, "Show changes")
    assert {row[0] for row in user.space.changes.moved.content.rows} == set(user.document.schedule.moved_from(PLAN))
    press(user.window, "Discard")
    assert (user.document.problem, user.document.schedule) == (CASE, PLAN)


def test_scenarios_are_branched_compared_saved_and_deleted(user):
    def late(form):
        fill(form, "Arrives", "2027-03-04 08:00")
        press(form, "Try it in a new scenario")
        press(form, "Try it")

    with user.answering(late):
        user.choose("late_part")
    user.wait_for_solver()
    press(user.window, "Keep")
    with user.answering(lambda form: fill(form, "Name", "R&D") or press(form, "OK")):
        user.choose("rename")
    user.choose("compare")
    window = user.window.findChild(ScenariosWindow)
    assert [row[1:4] for row in window.inputs.content.rows] == [("Tasks", "a", "Not before")]
    assert any("(+3 d)" in str(row[2]) for row in window.figures.content.rows) and len(window.board.panes) == 2
    press(window, "Close")
    user.activate()
    user.choose("baseline")
    path = user.picks(user.folder / "work.hangar")
    user.key("Ctrl+S")
    assert load_project(path) == user.document.project and not user.document.is_modified
    user.choose("drop")
    assert (user.document.problem, user.document.schedule, user.document.project.baseline) == (CASE, PLAN, 0)


def test_closing_asks_about_unsaved_work(user):
    user.key("P", user.pane())
    with user.answering("Cancel"):
        assert not user.window.close()
    path = user.picks(user.folder / "work.hangar")
    with user.answering("Save"):
        user.key("Ctrl+W")
    assert load_project(path).scenario.problem.tasks[0].pinned_start == 8 * HOUR


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_undo_and_redo_to_identical_states(planner, seed):
    case, rng, document = synthetic.hangar(2, 25, seed), random.Random(seed), planner.document
    planner.open(case, quick(case).schedule)
    failures = []
    planner.window.solving.failed.disconnect()  # its dialog would wait for an answer
    planner.window.solving.failed.connect(failures.append)
    planner.window.solving.choose(replace(planner.window.solving.choice, seconds=0.02))
    states = {document.stack.index(): document.project}
    for _ in range(30):
        before = document.stack.index()
        random_edit(planner.window, rng)
        planner.wait_for_solver()
        assert document.stack.index() - before in (0, 1)
        if failures:  # random pins and links may clash, but nothing else may go wrong, and no valid plan may be lost
            assert isinstance(failures.pop(), NoPlanError) and not document.view.is_valid
        states[document.stack.index()] = document.project
    assert len(states) > 15
    for keys in ["Ctrl+Z"] * (len(states) - 1) + ["Ctrl+Y"] * (len(states) - 1):
        planner.key(keys, planner.pane())
        assert document.project == states[document.stack.index()]
        assert (planner.pane().view.problem, planner.pane().view.schedule) == (
            document.project.scenario.problem,
            document.project.scenario.schedule,
        )


KILLED = """
import sys
from PySide6.QtWidgets import QApplication
from hangar_planner.gui.shell.window import MainWindow
from pathlib import Path
app = QApplication([])
window = MainWindow()
window.files.open_path(Path(sys.argv[1]))
window.document.select(["c"])
window.tasks.delete()
app.exec()
"""


def test_work_comes_back_after_the_process_is_killed(user):
    with subprocess.Popen([sys.executable, "-c", KILLED, user.folder / "source.xlsx"], env=os.environ) as process:
        try:
            user.qtbot.waitUntil(lambda: any(user.folder.glob("home/autosave/*.hangar")), timeout=60_000)
            assert autosave.orphans() == []
        finally:
            process.kill()
    user.key("Ctrl+W")
    press(user.window, "Recover")
    assert (
        list(user.document.problem.task_by_id) == ["a", "b"] and user.document.is_modified and autosave.orphans() == []
    )


def test_search_and_stability_settings(user):
    def search(form):
        fill(form, "Search", "GA (genetic)")
        named(form, "Population").setValue(20)
        press(form, "OK")

    with user.answering(search, lambda form: press(form, "Freeze the near future") or press(form, "OK")):
        user.choose("search")
        user.choose("stability")
    choice = type(user.window.solving.choice).recalled()
    assert (choice.algorithm, choice.tuning.population, user.document.problem.settings.frozen_until) == (
        "ga",
        20,
        8 * HOUR,
    )


def test_a_what_if_stays_close_to_the_plan_before_it_and_not_to_the_pushed_one(planner):
    tasks = [task(name, aircraft=name) for name in "abcd"]
    case = problem(*tasks, task("long", 6 * HOUR, aircraft="E", group="H"))
    planner.open(case, plan(case, a=0, b=HOUR, c=2 * HOUR, d=3 * HOUR, long=0))

    def answer(form):
        fill(form, "Arrives later by", "30 min")
        press(form, "Try it")

    with planner.answering(answer):
        planner.choose("late_arrival")
    planner.wait_for_solver()
    assert planner.starts() == {"a": 4 * HOUR, "b": HOUR, "c": 2 * HOUR, "d": 3 * HOUR, "long": 0}


def test_entering_frozen_until_is_enough_to_freeze(user):
    with user.answering(lambda form: fill(form, "Frozen until", "2027-03-02 00:00") or press(form, "OK")):
        user.choose("stability")
    assert user.document.problem.settings.frozen_until == DAY


def test_the_count_of_pushed_tasks_goes_with_the_plan_that_it_was_about(user):
    status = user.window.status
    user.grab("a", 2 * HOUR)()
    assert "pushed along" in status.currentMessage()
    user.key("Ctrl+Z")
    assert status.currentMessage() == ""
    user.window.editing.re_solves = True
    user.grab("a", 2 * HOUR)()
    user.wait_for_solver()
    assert "pushed along" not in status.currentMessage()
    press(user.window, "Discard")
    assert "your own move stays" in status.currentMessage()


def test_an_aircraft_whose_work_has_begun_cannot_arrive_late(planner):
    case = problem(task("a", actual_start=0, actual_end=HOUR), task("b"), now=HOUR)
    planner.open(case, plan(case, a=0, b=HOUR))

    def answer(form):
        press(form, "Try it")
        assert "already here, as work on a is recorded" in form.complaint.text()
        press(form, "Cancel")

    with planner.answering(answer):
        planner.choose("late_arrival")
    assert planner.document.problem == case
