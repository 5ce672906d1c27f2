import csv
import errno
import json
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from hangar_planner import Aircraft, FileError, NoPlanError, check, read_workbook, write_workbook
from hangar_planner.files import columns, exports
from hangar_planner.files.differences import differences
from hangar_planner.files.project_file import load_project, save_project
from hangar_planner.files.samples import SAMPLES, TEMPLATE
from hangar_planner.model.project import Project, Scenario
from tests.files import version_1
from tests.helpers import HEADER, changed, plan, problem, quick, rows_of, task, workbook
from tests.tiny import random_problem
from tests.tools.make_samples import PROBLEMS

FIXTURES = Path(__file__).parent / "fixtures"
CASE = problem(task("a"), task("b", 1380, after=("a",)), aircraft=[Aircraft(name="A", due=3000)])
PLAN = plan(CASE, a=0, b=60)
HOSTILE = ["=1+1", "+SUM(A1)", "@x", "-2", "#N/A", "<b>&amp;</b>", "bell\x07 _x0007_", "0520", "two\r\nlines"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out é.xlsx"


def test_any_plan_comes_back_the_same_from_a_workbook_and_a_project(path, solver):
    for seed in range(25):
        case = random_problem(seed, tasks=8)
        try:
            schedule = quick(case, 2).schedule
        except NoPlanError:
            schedule = None
        write_workbook(path, case, schedule)
        back = read_workbook(path)
        assert (back.problem, back.schedule) == (case, schedule)
        save_project(path.with_suffix(".hangar"), project := Project.of(back.problem, schedule))
        assert load_project(path.with_suffix(".hangar")) == project


def test_the_contracts_sheets_with_real_dates(path):
    write_workbook(path, CASE, PLAN)
    midnight = datetime(2027, 3, 2)
    assert rows_of(path, "Schedule")[1] == {
        "Task": "b",
        "Aircraft": "A",
        "Group": "G",
        "Description": None,
        "Crews": 1,
        "Start": datetime(2027, 3, 1, 1),
        "End": midnight,
        "Start (min)": 60,
        "End (min)": 1440,
    }
    assert rows_of(path, "Visits") == [
        {
            "Aircraft": "A",
            "Bay": None,
            "Start": datetime(2027, 3, 1),
            "End": midnight,
            "Due": datetime(2027, 3, 3, 2),
            "Late (min)": 0,
        }
    ]
    assert rows_of(path, "Work - G")[1]["Work (h:mm)"] == timedelta(hours=23)
    book = openpyxl.load_workbook(path)
    assert (book["Schedule"].freeze_panes, book["Schedule"].auto_filter.ref) == ("B2", "A1:I3")
    assert "1 d 2 h early" in [cell for row in book["Summary"].values for cell in row]


def test_the_users_own_columns_sheets_and_units_are_given_back(path, tmp_path):
    tasks = [["Ref", "Aircraft", "Group", "Duration (h)", "Seen"], ["r1", "A", "G", 1.5, datetime(2026, 1, 2, 3)]]
    imported = read_workbook(workbook(tmp_path / "in.xlsx", Tasks=tasks, Summary=[["mine", 4]]))
    write_workbook(path, imported.problem, plan(imported.problem, T1=0))
    again = read_workbook(path)
    write_workbook(path, again.problem, again.schedule)
    assert rows_of(path, "Tasks") == [{"Task": "T1", **dict(zip(*tasks, strict=True))}]
    book = openpyxl.load_workbook(path)
    assert list(book["Own Summary"].values) == [("mine", 4)] and len(book.sheetnames) == len(set(book.sheetnames)) == 12


@pytest.mark.parametrize(
    ("sheet", "cell", "value"), [("Tasks", "D2", 61), ("Aircraft", "C2", datetime(2027, 3, 4, 5)), ("Groups", "B2", 2)]
)
def test_one_changed_cell_is_exactly_one_difference(path, sheet, cell, value):
    write_workbook(path, CASE, PLAN)
    assert differences(CASE, read_workbook(path).problem) == []
    changed(path, lambda book: book[sheet].__setitem__(cell, value))
    assert [difference.sheet for difference in differences(CASE, read_workbook(path).problem)] == [sheet]


def test_a_start_changed_in_the_schedule_takes_its_end_along(path):
    write_workbook(path, CASE, PLAN)
    changed(path, lambda book: book["Schedule"].__setitem__("F3", datetime(2027, 3, 1, 0, 59)))
    back = read_workbook(path)
    assert back.schedule.slots["b"] == (59, 1439, 1) and check(back.problem, back.schedule)


def test_text_stays_text_in_every_format(path):
    case = problem(
        *(task(f"t{k}", description=text, extra=(("=Own", text),)) for k, text in enumerate(HOSTILE)),
        task("=A1", group="=G/[x]"),
    )
    scenario = Scenario("", case, plan(case, **{one.id: 60 * k for k, one in enumerate(case.tasks)}))
    for ending in (".xlsx", ".csv", ".xml"):
        exports.write_data(path.with_suffix(ending), scenario)
    assert read_workbook(path).problem == case
    assert {cell.data_type for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row} <= {
        "s",
        "n",
        "d",
        "inlineStr",
    }
    with path.with_suffix(".csv").open(encoding="utf-8-sig", newline="") as file:
        assert not any(cell.startswith(tuple("=+-@")) for row in csv.reader(file) for cell in row)
    names = [name.text for name in ElementTree.parse(path.with_suffix(".xml")).iterfind(".//{*}Task/{*}Name")]
    assert "t5 <b>&amp;</b>" in names


def test_conflicts_are_never_written_without_saying_so(path):
    with pytest.raises(FileError, match="breaks a rule"):
        write_workbook(path, CASE, plan(CASE, a=0, b=0))
    assert not path.exists()
    write_workbook(path, CASE, plan(CASE, a=0, b=0), allow_conflicts=True)
    assert "NOT A VALID PLAN" in openpyxl.load_workbook(path)["Summary"]["A2"].value


@pytest.mark.parametrize(
    ("where", "error", "words"),
    [
        ("os.fsync", OSError(errno.ENOSPC, ""), "disk is full"),
        ("pathlib.Path.replace", PermissionError(), "open in Excel"),
        ("pathlib.Path.touch", OSError(errno.EROFS, ""), "read-only"),
    ],
)
def test_a_failed_write_leaves_the_old_file_whole(path, monkeypatch, where, error, words):
    def fail(*_, **__):
        raise error

    old = workbook(path, Tasks=[HEADER]).read_bytes()
    monkeypatch.setattr(where, fail)
    with pytest.raises(FileError, match=words):
        write_workbook(path, CASE, PLAN)
    assert path.read_bytes() == old and list(path.parent.iterdir()) == [path]


def test_files_of_format_version_1_still_open_whole():
    project, exported = load_project(FIXTURES / "version-1.hangar"), read_workbook(FIXTURES / "version-1.xlsx")
    assert [scenario.name for scenario in project.scenarios] == ["Main plan", "Unplanned"]
    assert (project.current, project.baseline, project.source) == (1, 0, "source.xlsx")
    planned, unplanned = project.scenarios
    assert planned.problem == unplanned.problem == exported.problem == version_1.PROBLEM
    assert planned.schedule == exported.schedule == version_1.PLAN and unplanned.schedule is None
    assert dict(planned.problem.layout.columns)["Tasks"][-2:] == ("Pessimistic (min)", "Seen")
    assert not check(planned.problem, planned.schedule)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda d: d.update(version=99), "newer"),
        (lambda d: d.update(format="x"), "not a Hangar"),
        (lambda d: d.update(current=9), "damaged"),
        (lambda d: d["scenarios"][0]["tasks"][0].update(duration="x"), "damaged"),
    ],
)
def test_a_project_that_cannot_be_read_says_why(tmp_path, change, words):
    document = json.loads((FIXTURES / "version-1.hangar").read_text(encoding="ascii"))
    change(document)
    (path := tmp_path / "x.hangar").write_text(json.dumps(document), encoding="ascii")
    with pytest.raises(FileError, match=words):
        load_project(path)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file)
def test_the_samples_are_what_their_script_makes(sample):
    imported = read_workbook(sample.path)
    assert imported.problem == PROBLEMS[sample]() and imported.warnings == ()


def test_the_template_is_empty_has_every_column_and_its_examples_plan(path, solver):
    book = openpyxl.load_workbook(TEMPLATE.path)
    assert read_workbook(TEMPLATE.path).problem.tasks == ()
    assert all([cell.value for cell in book[t.name][1]] == [c.name for c in t.columns] for t in columns.ROW_TABLES)
    assert any(rule.formula1 == '"yes,no"' for rule in book["Tasks"].data_validations.dataValidation)
    help_rows = list(book["Help"].values)
    first = next(k for k, row in enumerate(help_rows) if row[:2] == ("Task", "Aircraft"))
    assert quick(read_workbook(workbook(path, Tasks=help_rows[first : first + 4])).problem).makespan == 870


def test_the_summary_shows_a_due_day_as_that_day(path):
    case = problem(task("a"), aircraft=[Aircraft(name="A", due=2 * 1440)])
    write_workbook(path, case, plan(case, a=0))
    (due,) = [row[3] for row in openpyxl.load_workbook(path)["Summary"].iter_rows() if row[0].value == "A"]
    assert due.value == case.settings.start + timedelta(days=1) and "h" not in due.number_format
