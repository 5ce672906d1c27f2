import os
import random
import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDialog

from hangar_planner import Aircraft, Group, read_workbook
from hangar_planner.files.project_file import load_project
from hangar_planner.gui import autosave
from hangar_planner.gui.panels import advice
from hangar_planner.gui.panels.scenarios import ScenariosWindow
from hangar_planner.gui.plan_view import PlanView
from hangar_planner.gui.printing.pages import handover_lines
from hangar_planner.model.problem import DAY, HOUR, Shift
from tests import synthetic
from tests.gui.planner import fill, named, press
from tests.gui.random_edits import random_edit
from tests.helpers import DAY_SHIFT, HEADER, plan, problem, quick, rows_of, task, workbook

CASE = problem(
    task("a", 6 * HOUR),
    task("b", 4 * HOUR, after=("a",), group="H"),
    task("c", 4 * HOUR, aircraft="B"),
    aircraft=[Aircraft(name="A", due=DAY + 12 * HOUR)],
    groups=[Group(name="G"), Group(name="H")],
    shifts=[DAY_SHIFT],
)
PLAN = plan(CASE, a=8 * HOUR, b=14 * HOUR, c=14 * HOUR)


@pytest.fixture
def user(planner):
    planner.open(CASE, PLAN)
    planner.document.select(["a"])
    return planner


@pytest.mark.parametrize(
    ("question", "fields", "came_true"),
    [
        ("late_arrival", {"Arrives later by": "10 h"}, lambda p, s: s["a"].start >= 10 * HOUR),
        ("finding", {"Man-hours": "1,5"}, lambda p, s: s["a"].end <= s["a-F1"].start < s["b"].start),
        ("overrun", {"Takes longer by": "1:00"}, lambda p, s: s["b"].start == 15 * HOUR),
        ("late_part", {}, lambda p, s: s["a"].start == DAY + 8 * HOUR),
        ("crews", {"Change": "gains"}, lambda p, s: s["c"].end <= DAY + 10 * HOUR and p.overtime),
        ("overtime", {}, lambda p, s: s["b"].end == 18 * HOUR),
        ("new_aircraft", {"Name": "N"}, lambda p, s: s["N a"].start >= DAY and s["N b"].start >= s["N a"].end),
        (
            "advance",
            {},
            lambda p, s: (p.tasks[0].actual_end, p.tasks[1].remaining, s) == (14 * HOUR, 2 * HOUR, PLAN.slots),
        ),
    ],
)
def test_each_what_if_re_solves_and_can_be_discarded(user, question, fields, came_true):
    def answer(form):
        for name, text in fields.items():
            fill(form, name, text)
        press(form, "Try it")

    with user.answering(answer):
        user.choose(question)
    user.wait_for_solver()
    assert came_true(user.document.problem, user.document.schedule.slots) and user.document.view.is_valid
    press(user.window, "Show changes")
    assert {row[0] for row in user.space.changes.moved.content.rows} == set(user.document.schedule.moved_from(PLAN))
    press(user.window, "Discard")
    assert (user.document.problem, user.document.schedule) == (CASE, PLAN)


def test_scenarios_are_branched_compared_saved_and_deleted(user):
    def late(form):
        named(form, "Arrives").setDate(QDate(2027, 3, 4))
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
    planner.window.solving.failed.disconnect()
    planner.window.solving.choose(replace(planner.window.solving.choice, seconds=0.02))
    states = {document.stack.index(): document.project}
    for _ in range(30):
        before = document.stack.index()
        random_edit(planner.window, rng)
        planner.wait_for_solver()
        assert document.stack.index() - before in (0, 1)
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
from hangar_planner.gui.window import MainWindow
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


def test_a_foreign_file_is_mapped_with_a_preview_and_the_mapping_remembered(planner):
    rows = [["Reg", "Our WO", "Skill", "Duration booked"], ["A", "7", "G", 1.5], ["A", "7", "G", 2], ["A", "8", "H", 1]]
    planner.picks(workbook(planner.folder / "theirs.xlsx", List=rows))

    def first_time(dialog):
        planner.qtbot.waitUntil(lambda: "no unit" in dialog.verdict.text())
        assert not dialog.import_button.isEnabled()
        fill(dialog, "Duration unit", "man-hours")
        fill(dialog, "Crews", "4")
        next_time(dialog)

    def next_time(dialog):
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        assert [row[0] for row in dialog.preview.content.rows] == ["7", "8"]
        press(dialog, "Import")

    for answer in (first_time, next_time):
        with planner.answering(answer):
            planner.key("Ctrl+O")
        assert ([t.man_hours for t in planner.document.problem.tasks], planner.document.problem.groups[0].crews) == (
            [3.5, 1],
            4,
        )


def test_an_update_shows_its_differences_and_a_package_is_added(user):
    user.key("P", user.pane())
    user.picks(workbook(user.folder / "new.xlsx", Tasks=[HEADER, ["a", "A", "G", 300], ["b", "A", "H", 240]]))
    with user.answering(
        lambda dialog: (
            ("Tasks", "a", "Duration (min)", "360", "300") in dialog.table.content.rows and press(dialog, "Update")
        )
    ):
        user.choose("update")
    assert (user.document.problem.tasks[0].duration, user.document.problem.tasks[0].pinned_start) == (300, 8 * HOUR)
    user.picks(workbook(user.folder / "more.xlsx", Tasks=[HEADER, ["a", "N", "G", 30]]))
    with user.answering("Add"):
        user.choose("package")
    assert "N a" in user.starts() and user.document.view.is_valid


def test_the_source_workbook_is_not_replaced_unasked(user):
    before = (user.folder / "source.xlsx").read_bytes()
    with user.answering("Cancel"):
        user.key("Ctrl+E")
    assert (user.folder / "source.xlsx").read_bytes() == before


def test_pdf_and_print_preview(user):
    path = user.picks(user.folder / "floor.pdf")
    with user.answering("Export"):
        user.choose(".pdf")
    assert path.read_bytes().count(b"/Type /Page\n") == 6
    with user.answering("Preview", QDialog.reject):
        user.choose("print")
    assert read_workbook(user.folder / "source.xlsx").schedule == user.document.schedule


def test_handover_sheets_split_work_by_shift_and_midnight_ends_the_day():
    case = problem(task("a", 12 * HOUR), shifts=[DAY_SHIFT, Shift(start=16 * HOUR, end=0)])
    schedule = plan(case, a=12 * HOUR)
    sheets = handover_lines(PlanView(case, schedule), "G", [(case.tasks[0], schedule.slots["a"])])
    assert [(title, lines[0][6:]) for title, lines in sheets] == [
        ("Mon 1 Mar, 08:00 to 16:00", ["12:00", "16:00", "hand over with 8 h left"]),
        ("Mon 1 Mar, 16:00 to 24:00", ["16:00", "24:00", "taken over"]),
    ]


def test_why_here_explains_and_highlights_the_chain(user):
    user.click("c")
    user.key("F4")
    user.qtbot.waitUntil(lambda: user.document.chain == ("c", "a"))
    assert user.space.why.sentence.text() == "c waits for crews of G, busy with a."
    path = user.picks(user.folder / "why.xlsx")
    press(user.space.why, "Export…")
    assert {row["Task"]: row["Slack (min)"] for row in rows_of(path, "Slack")} == {"a": 0, "b": 0, "c": 0}
    user.key("F4")
    assert user.pane().emphasis.dimmed is None


def finished(user, name):
    window = user.window.results[name]
    user.qtbot.waitUntil(lambda: window.worker is None, timeout=60_000)
    window.repaint()
    return window


def test_a_suggestion_opens_as_a_scenario(user, monkeypatch):
    monkeypatch.setattr(advice, "SECONDS", 0.3)
    user.choose("advice")
    press(finished(user, "advice"), "Open as a scenario")
    assert "overtime" in user.document.project.scenario.name and user.document.view.measures.makespan == 18 * HOUR


def test_risk_is_shown_cancelled_and_exported(user):
    user.choose("risk")
    window = finished(user, "risk")
    path = user.picks(user.folder / "risk.xlsx")
    press(window, "Export…")
    first = rows_of(path, "Releases")[0]
    assert first["P50"] <= first["P80"] <= first["P95"] and 0.9 < first["Chance on time"] <= 1
    window.runs.setValue(100_000)
    press(window, "Simulate")
    press(window, "Cancel")
    assert window.status.text() == "Cancelled."


def test_searches_are_compared_and_settings_suggested(user):
    user.choose("searches")
    window = user.window.results["searches"]
    for box in (window.trials, window.iterations):
        box.setValue(2)
    press(window, "Compare")
    press(finished(user, "searches"), "Open the best plan")
    assert [row[0] for row in window.table.content.rows] == ["IBA", "GA", "PSO", "Auto"] and len(
        window.tests.content.rows
    ) == 6
    assert len(user.document.project.scenarios) == 2 and user.document.view.is_valid
    press(window, "Suggest settings")
    press(finished(user, "searches"), "Use these settings")
    assert user.window.solving.choice.algorithm == "iba"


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
