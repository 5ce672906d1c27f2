"""Our own exports open again and mean the same, whoever saved them last. The fixtures are synthetic."""

from datetime import date
from pathlib import Path

import pytest

from hangar_planner import FileError, Shift, check, read_workbook, write_workbook
from hangar_planner.files import exports
from hangar_planner.model.project import Scenario
from tests.helpers import HEADER, changed, plan, problem, task, workbook

FIXTURES = Path(__file__).parent / "fixtures"
MONDAY = date(2027, 3, 1)


def drop_properties(book):
    book.custom_doc_props.props.clear()


@pytest.mark.parametrize("name", ["version-1-own-parts.xlsx", "version-1-own-parts-no-plan.xlsx"])
def test_own_columns_and_sheets_of_an_earlier_export_stay_the_users_own(name):
    imported = read_workbook(FIXTURES / name)
    case = imported.problem
    assert [(t.id, t.group, t.after) for t in case.tasks] == [("A", "G", ()), ("B", "G,H", ())]
    assert case.tasks[1].extra == (("Dependencies", "A"), ("Status", "Open"))
    assert [(s.start, s.end, len(s.days)) for s in case.shifts] == [(540, 300, 7)]
    assert [a.group for a in case.absences] == [None] and case.aircraft[0].due == 1440
    assert [name for name, _ in case.layout.other_sheets] == ["Holidays", "About"]
    assert imported.schedule is None or not check(case, imported.schedule)
    assert {"Dependencies", "Status", "Team"} <= {note.header for note in imported.warnings}


@pytest.mark.parametrize("ending", ["ods", "xls"])
def test_midnight_stays_midnight_in_an_export_that_libreoffice_saved(ending):
    imported = read_workbook(FIXTURES / f"midnight-export.{ending}")
    case = imported.problem
    assert (case.aircraft[0].due, case.absences[0].end, case.layout.other_sheets) == (1440, 1440, ())
    assert imported.schedule.slots["A"].start == 1440 and not check(case, imported.schedule) and not imported.warnings


def test_reports_are_known_by_their_shape_and_the_users_sheets_by_theirs(tmp_path):
    case = problem(task("a"))
    write_workbook(path := tmp_path / "plan.xlsx", case, plan(case, a=0))
    assert read_workbook(changed(path, drop_properties)).problem.layout.other_sheets == ()
    own = workbook(path, Tasks=[HEADER, ["a", "A", "G", 5]], Summary=[["Maintenance plan"]], Gantt=[["mine"]])
    assert [name for name, _ in read_workbook(own).problem.layout.other_sheets] == ["Summary", "Gantt"]


@pytest.mark.parametrize("has_properties", [True, False])
def test_no_answer_is_asked_for_again(tmp_path, has_properties):
    rows = [["a", "A", "G", 1, None, "Open", 7], ["b", "A", "G,H", 1, "a", "Held", 8], ["c", "A", "G", 1, None, "Done"]]
    source = workbook(
        tmp_path / "source.xlsx",
        Tasks=[[*HEADER[:3], "Days", "Links", "Status", "Step"], *rows],
        Shifts=[["Hari", "From", "To", "Team"], ["Sat", 9, 5, "Blue"]],
        Holidays=[["Date"], [MONDAY]],
        Leave=[["From", "To"], [MONDAY, MONDAY]],
        Zones=[["A map of the hangar"]],
    )
    mapping = {"Own columns": "Step; Shifts.Team", "After": "", "Own sheets": "Leave; Zones", "Days": "Hari"}
    settings = {"Start": "2027-03-01", "Hours per day": "8", "Joined groups": "keep", "Shift clock": "24 hours"}
    case = read_workbook(source, mapping=mapping, settings=settings).problem
    path = tmp_path / "plan.xlsx"
    for _ in range(2):
        write_workbook(path, case, plan(case, a=7740, b=8220))
        again = read_workbook(path if has_properties else changed(path, drop_properties))
        assert again.warnings == () and again.account.is_in_our_words
        assert [(t.id, t.duration, t.step) for t in again.problem.tasks] == [("a", 480, None), ("b", 480, None)]
        assert (again.problem.shifts, again.problem.absences) == (case.shifts, case.absences)
        assert [name for name, _ in again.problem.layout.other_sheets] == ["Leave", "Own Zones", "Closed tasks"]
        case = again.problem


def test_a_column_of_ours_that_was_renamed_in_an_export_still_counts(tmp_path):
    case = problem(task("a"), shifts=[Shift(start=480, end=960, days=(5,))])
    write_workbook(path := tmp_path / "plan.xlsx", case)
    changed(path, lambda book: next(c for c in book["Shifts"][1] if c.value == "Days").__setattr__("value", "Weekdays"))
    assert read_workbook(path).problem == case


def test_the_csv_export_says_to_open_the_workbook(tmp_path):
    case = problem(task("a"))
    exports.write_data(path := tmp_path / "plan.csv", Scenario("", case, plan(case, a=0)))
    with pytest.raises(FileError, match="Open the exported workbook") as caught:
        read_workbook(path)
    assert [finding.asks for finding in caught.value.findings] == [None]


def test_a_saved_plan_that_runs_ahead_through_work_done_out_of_order_keeps_every_rule(tmp_path):
    done = task("Close", 120, group="H", after=("Inspect",), actual_start=420, actual_end=540)
    case = problem(task("Inspect", 480), done, task("Release", 0, after=("Close",)), now=600, parallel=True)
    write_workbook(path := tmp_path / "plan.xlsx", case, plan(case, Inspect=600, Close=420, Release=600))
    imported = read_workbook(path)
    assert not check(imported.problem, imported.schedule) and "out of order" in imported.warnings[0].message
