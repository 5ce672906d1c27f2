import json
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest

from hangar_planner import FileError, Link, read_workbook, write_workbook
from hangar_planner.files.columns import TASKS
from hangar_planner.files.differences import differences
from hangar_planner.files.kinds import Notation
from hangar_planner.files.project_file import load_project, save_project
from hangar_planner.files.table_edits import with_cells
from hangar_planner.model.project import Project
from tests.files.version_5 import EARLIER, PLAN, PROBLEM, PROJECT
from tests.helpers import HEADER, problem, rows_of, task, workbook

FIXTURE = Path(__file__).parent / "fixtures" / "version-5.hangar"
AFTER, ID = TASKS["After"], TASKS["Task"]


@pytest.fixture
def read(tmp_path):
    def read(*rows, more=("After",), **settings):
        """Each row is an id and its further cells."""
        cells = [[*HEADER, *more], *([name, "A", "G", 60, *rest] for name, *rest in rows)]
        settings = {name.replace("_", " "): value for name, value in settings.items()}
        return read_workbook(workbook(tmp_path / "synthetic.xlsx", Tasks=cells), settings=settings)

    return read


def last_links(imported):
    return set(imported.problem.tasks[-1].written_links)


def test_after_and_before_hold_types_and_lags(read):
    imported = read(["a", None, "c FF+30 min"], ["b"], ["c", "a; b SS-1h", None], more=("After", "Before"))
    assert imported.problem.tasks[-1].after == ("a",)
    assert last_links(imported) == {Link("a"), Link("b", "SS", -60), Link("a", "FF", 30)}


def test_working_may_stand_before_the_unit(read):
    imported = read(["a"], ["b", "a SS+3 working hours; a FF+2 clock days"])
    assert last_links(imported) == {Link("a", "SS", 180, working=True), Link("a", "FF", 2880)}


@pytest.mark.parametrize(
    ("entry", "advice"),
    [
        ("P1 SS+2", "Add a unit, as in P1 SS+2 h or P1 SS+2 min."),
        ("P1 SS+soon", "Write it like P1 SS+2 h, SS-30 min or SS+8 h working."),
        ("P1 FE+1h", "Write a link to P1 like P1 SS+2 h. The types are FS, SS, FF and SF."),
        ("SF P1", "The types are FS, SS, FF and SF."),
        ("P1 start to start +2h", "The types are FS, SS, FF and SF."),
        ("P9 SS", 'There is no task "P9" for it to come after.'),
    ],
)
def test_a_mistyped_link_is_told_how_to_mend_it(read, entry, advice):
    with pytest.raises(FileError) as raised:
        read(["P1"], ["P2", entry])
    assert raised.value.findings[0].message.endswith(advice)


def test_a_csv_file_with_predecessors(tmp_path):
    (path := tmp_path / "synthetic.csv").write_text(
        "ID,Aircraft,Group,Minutes,Predecessors\n1,X,G,5,\n2,X,G,5,1SS+3h\n"
    )
    assert last_links(read_workbook(path)) == {Link("1", "SS", 180)}


def test_each_faulty_entry_is_reported_with_its_cell(read):
    with pytest.raises(FileError) as caught:
        read(["a"], ["b", "z SS+1h"], ["c", "a FS+50%"], ["d", "a FS+2 days working"])
    unknown, percent, days = sorted(caught.value.findings, key=lambda fault: fault.row)
    assert (unknown.sheet, unknown.row, unknown.column) == ("Tasks", 3, "E (After)")
    assert 'no task "z"' in unknown.message
    assert "percent" in percent.message and days.asks == "Hours per day"


def test_days_are_on_the_clock_with_a_note_unless_they_are_working_days(read):
    imported = read(["a"], ["b", "a FS+1 day; a SS+2 days working"], Hours_per_day="7.5")
    assert last_links(imported) == {Link("a", "FS", 1440), Link("a", "SS", 900, working=True)}
    assert any("24 hours a day" in note.message for note in imported.warnings)


def test_found_in_takes_no_type(read):
    with pytest.raises(FileError, match='no task "a SS"'):
        read(["a"], ["b", "a SS"], more=("Found in",))


def test_a_repeated_id_is_linked_on_each_row_and_summed_rows_keep_all_links(read):
    assert last_links(read(["a"], ["a"], ["b", "a SS"])) == {Link("a #1", "SS"), Link("a #2", "SS")}
    assert last_links(read(["a"], ["b", "a SS"], ["b", "a FF"], Sum_rows="yes")) == {Link("a", "SS"), Link("a", "FF")}


@pytest.mark.parametrize(
    ("to_closed", "from_closed", "links"),
    [
        ("a FS+1h", "b", {Link("a", "FS", 60)}),
        ("a SS", "b", {Link("a", "SS")}),
        ("a", "b FF+2h", {Link("a", "FF")}),
        ("a", "b SS", {Link("a")}),
        ("a FF", "b", {Link("a")}),
        ("a FF", "b SS", set()),
    ],
)
def test_the_order_runs_on_through_a_closed_task(read, to_closed, from_closed, links):
    rows = ["a", None, "Open"], ["b", to_closed, "Closed"], ["c", from_closed, "Open"]
    imported = read(*rows, more=("After", "Status"))
    assert last_links(imported) == links
    assert any("lag after a closed task" in note.message for note in imported.warnings) == ("+" in from_closed)


def test_an_export_opens_as_the_same_plan(tmp_path):
    write_workbook(path := tmp_path / "plan.xlsx", PROBLEM, PLAN)
    written = [row["After"] for row in rows_of(path, "Tasks")]
    assert written == [None, "open SS; open FF+30 min", "open; look FS-15 min", "seal SF+2 h working"]
    imported = read_workbook(path)
    assert (imported.problem.tasks, imported.schedule) == (PROBLEM.tasks, PLAN)


def test_a_link_that_looks_like_another_id_survives_an_export(tmp_path):
    case = problem(task("a"), task("a SS"), task("b", links=(Link("a", "SS"),)), task("c", after=("a SS",)))
    write_workbook(path := tmp_path / "plan.xlsx", case)
    assert read_workbook(path).problem.tasks == case.tasks


def test_version_5_opens_whole():
    project = load_project(FIXTURE)
    assert project == PROJECT and project.issues.last.problem.tasks == EARLIER.tasks


def test_a_project_takes_version_5_only_for_links_even_if_only_an_issue_has_them(tmp_path):
    def version(project):
        save_project(path := tmp_path / "x.hangar", project)
        assert load_project(path) == project
        return json.loads(path.read_bytes())["version"]

    plain = replace(PROBLEM, tasks=[replace(one, links=()) for one in PROBLEM.tasks])
    when = datetime(2027, 3, 1, 5)
    assert version(Project.of(plain, PLAN)) == 1
    assert version(Project.of(PROBLEM, PLAN)) == 5
    assert version(Project.of(PROBLEM, PLAN).issued(when).with_plan(plain, PLAN)) == 5


@pytest.mark.parametrize("damage", ['"type":"XX"', '"type":5', '"kind":"SS"'])
def test_a_damaged_link_is_found_on_opening(damage, tmp_path):
    (path := tmp_path / "x.hangar").write_text(FIXTURE.read_text().replace('"type":"SS"', damage))
    with pytest.raises(FileError, match="damaged"):
        load_project(path)


def test_a_changed_link_is_a_difference():
    assert differences(EARLIER, PROBLEM) == [("Tasks", "look", "After", "open SS+20 min", "open SS; open FF+30 min")]


def typed(case, changes):
    return with_cells(case, TASKS, changes, Notation())


def test_typing_replaces_all_links_and_other_edits_keep_them():
    assert typed(PROBLEM, {2: {AFTER: "LOOK ss+1,5h"}}).tasks[2].written_links == (Link("look", "SS", 90),)
    assert typed(PROBLEM, {2: {AFTER: ""}}).tasks[2].written_links == ()
    renamed = typed(PROBLEM, {1: {ID: "see"}})
    assert renamed.tasks[1].links == PROBLEM.tasks[1].links
    assert renamed.tasks[2].written_links == (Link("open"), Link("see", "FS", -15))


def test_pasted_rows_may_link_to_each_other():
    minutes = TASKS["Duration (min)"]
    rows = {4: {ID: "x", minutes: "5", AFTER: "y FF"}, 5: {ID: "y", minutes: "5", AFTER: "open"}}
    assert typed(PROBLEM, rows).task_by_id["x"].links == (Link("y", "FF"),)


@pytest.mark.parametrize(
    ("text", "message"),
    [("watch SS", "circle"), ("open FF", "after itself"), ("nobody SS", 'no task "nobody"'), ("look+2", "no lag")],
)
def test_a_table_refuses_a_link_that_cannot_hold(text, message):
    with pytest.raises(FileError, match=f"row 1, column After: .*{message}"):
        typed(PROBLEM, {0: {AFTER: text}})


def test_a_table_refuses_a_circle_through_phases():
    with pytest.raises(FileError, match="b already has to follow a"):
        typed(problem(task("a", phase=1), task("b", phase=2)), {0: {AFTER: "b SS"}})
