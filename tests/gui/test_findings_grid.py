"""The cells of the Findings window keep what is typed, and its columns follow the plan."""

from PySide6.QtWidgets import QApplication

from hangar_planner.files import finding_cells as cells
from tests.gui.planner import CONTROL, ENTER, TAB, Key, press
from tests.helpers import problem, task

CASE = problem(task("a", group="MECH-INT"), task("b", group="MECH"))


def test_a_whole_name_is_not_completed_to_a_longer_one(planner):
    planner.open(CASE)

    def answer(window):
        planner.keys("a", TAB, TAB, TAB, "MECH", TAB, "2", ENTER)
        press(window, "Add and re-plan")

    with planner.answering(answer):
        planner.choose("findings")
    assert planner.document.problem.tasks[-1].group == "MECH"


def test_a_finding_follows_the_part_of_its_card_that_is_done(planner):
    done = task("c1 MECH", group="MECH", actual_start=0, actual_end=60)
    planner.open(problem(task("c1 MECH-INT", group="MECH-INT"), done, now=60))

    def answer(window):
        planner.keys("c1", TAB, TAB, TAB, "MECH-INT", TAB, "2", ENTER)
        press(window, "Add and re-plan")

    with planner.answering(answer):
        planner.choose("findings")
    finding = planner.document.problem.tasks[-1]
    assert (finding.id, finding.found_in) == ("c1-F1", "c1 MECH")


def test_columns_that_the_plan_does_not_use_stay_away_until_something_is_pasted_into_them(planner):
    planner.open(CASE)
    states = cells.FINDINGS.columns.index(cells.STATES)

    def answer(window):
        assert window.grid.isColumnHidden(states)
        QApplication.clipboard().setText("a\t\tDent\t\t2\t2027-03-03 08:00\n")
        planner.keys((Key.Key_V, CONTROL))
        assert window.findings[0].not_before is not None
        QApplication.clipboard().setText("Found in\tHours\tStates\nb\t1\tPower: off\n")
        planner.keys((Key.Key_V, CONTROL))
        assert not window.grid.isColumnHidden(states)
        press(window, "Add and re-plan")

    with planner.answering(answer):
        planner.choose("findings")
