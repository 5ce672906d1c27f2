import pytest

from hangar_planner import Aircraft
from hangar_planner.model.problem import DAY, HOUR
from tests.gui.planner import Key, fill, press
from tests.gui.small_plan import CASE, PLAN
from tests.helpers import HEADER, plan, problem, rows_of, task, workbook


@pytest.fixture
def window(user):
    user.choose("newcomer")
    return user.window.analyses.windows["newcomer"]


def answered(user, window):
    user.qtbot.waitUntil(lambda: window.worker is None, timeout=60_000)
    return window.table.content.rows


def test_a_copy_is_planned_for_each_day_by_keyboard_and_applied_as_one_step_of_undo(user, window):
    fill(window, "Name", "N")
    fill(window, "Arrives from", "2027-03-02 08:00")
    fill(window, "Until", "2027-03-03")
    fill(window, "Wanted by", "2027-03-03")
    user.qtbot.keyClick(window.name, Key.Key_Return)
    assert [row[2:] for row in answered(user, window)] == [
        ("1 d 4 h", "12 h to spare", "0"),
        ("1 d 2 h", "10 h late", "0"),
    ]
    assert window.status.text().startswith("Yes. N can arrive") and "for nights" in window.detail.text()
    path = user.picks(user.folder / "arrivals.xlsx")
    press(window, "Export…")
    assert [row["On the ground (h)"] for row in rows_of(path, "Arrivals")] == [28, 26]
    press(window, "Apply")
    added = user.document.problem.aircraft_by_name["N"]
    assert (added.arrival, added.due) == (DAY + 8 * HOUR, 3 * DAY) and user.document.view.is_valid
    assert not window.apply_button.isEnabled()
    user.document.stack.undo()
    assert (user.document.problem, user.document.schedule) == (CASE, PLAN)


def test_a_package_from_a_file_opens_as_a_scenario(user, window):
    user.picks(workbook(user.folder / "package.xlsx", Tasks=[HEADER, ["p", "OK-P", "H", 120]]))
    press(window, "From a file…")
    assert (window.source.currentText(), window.name.text()) == ("OK-P, in package.xlsx", "OK-P")
    press(window, "Find out")
    assert len(answered(user, window)) == 7
    press(window, "Open as a scenario")
    assert user.document.project.scenario.name == "Take OK-P" and user.document.view.is_valid
    assert user.document.problem.aircraft_by_name["OK-P"].due == user.document.schedule.slots["p"].end


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"Name": "A"}, "a name that is not in use"),
        ({"Name": "N", "Until": "2027-02-01"}, "Until: it cannot be before"),
        ({"Name": "N", "Wanted by": "soon"}, "Wanted by"),
    ],
)
def test_a_faulty_question_is_refused_in_words(window, fields, complaint):
    for name, text in fields.items():
        fill(window, name, text)
    press(window, "Find out")
    assert complaint in window.status.text() and window.worker is None and not window.apply_button.isEnabled()


def test_the_tasks_that_would_move_are_listed_unless_the_others_stay_in_place(planner):
    case = problem(task("a", 120, description="Wash"), aircraft=[Aircraft(name="A", due=10 * HOUR)])
    planner.open(case, plan(case, a=HOUR))
    planner.choose("newcomer")
    window = planner.window.analyses.windows["newcomer"]
    for name, text in {"Name": "N", "Arrives from": "2027-03-01 00:00", "Until": "2027-03-01 00:00"}.items():
        fill(window, name, text)
    found = []
    for _ in range(2):
        planner.qtbot.keyClick(window.others, Key.Key_Down)
        press(window, "Find out")
        found.append((answered(planner, window)[0][2], window.moves.content.rows))
    moved = ("A", "a", "Mon 1 Mar 01:00", "Mon 1 Mar 02:00", "1 h later", "Wash")
    assert found == [("2 h", [moved]), ("5 h", [])]
