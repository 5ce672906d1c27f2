from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from hangar_planner import FileError, check, read_workbook, write_workbook
from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.model import edits, merging, progress, what_if
from hangar_planner.model.problem import HOUR
from hangar_planner.model.roster import Roster
from tests.helpers import changed, plan, problem, rows_of, task, workbook
from tests.synthetic import MONDAY

HEADER = ["Task", "Aircraft", "Group", "Man-hours", "Actual start"]
CASE = problem(
    task("a", man_hours=4, actual_start=0, done_percent=25, booked_hours=3, bookings=((10, Decimal("1.25")),)),
    task("b", man_hours=4, crews=2, group="H", actual_start=0, remaining_man_hours=1.5, hold_until=5 * HOUR),
    task("f", found_in="a"),
    now=HOUR,
    parallel=True,
)


def read(tmp_path, titles, *rows):
    return read_workbook(workbook(tmp_path / "in.xlsx", Tasks=[HEADER + titles, *rows]))


def typed(case, row, title, text):
    return table_edits.with_cells(case, columns.TASKS, {row: {columns.TASKS[title]: text}}, kinds.Notation())


@pytest.mark.parametrize(("cell", "shown"), [(55, "General"), ("55%", "General"), ("55,0 %", "@"), (0.55, "0%")])
def test_percent_done_is_read_however_it_is_written(tmp_path, cell, shown):
    path = workbook(tmp_path / "in.xlsx", Tasks=[[*HEADER, "Done (%)"], ["a", "A", "G", 10, 0, cell]])
    changed(path, lambda book: setattr(book["Tasks"]["F2"], "number_format", shown))
    assert read_workbook(path).problem.tasks[0].minutes_left(1) == 270


@pytest.mark.parametrize(("title", "cell"), [("Done (%)", 101), ("Found in", "x"), ("Found in", "a")])
def test_a_bad_cell_is_named(tmp_path, title, cell):
    with pytest.raises(FileError) as error:
        read(tmp_path, [title], ["a", "A", "G", 1, 0, cell])
    assert (error.value.findings[0].row, error.value.findings[0].column) == (2, f"F ({title})")


def test_ticks_under_done_are_still_a_status(tmp_path):
    found = read(tmp_path, ["Done"], ["a", "A", "G", 1, None, "x"], ["b", "A", "G", 1])
    assert list(found.problem.task_by_id) == ["b"]


def test_a_finding_keeps_the_id_of_a_source_that_is_closed(tmp_path):
    rows = [["a", "A", "G", 1, None, 100], ["b", "A", "G", 1, 0, 100], ["f", "A", "G", 1, None, 0, "a"]]
    tasks = read(tmp_path, ["Done (%)", "Found in"], *rows).problem.task_by_id
    assert list(tasks) == ["b", "f"] and tasks["f"].follows == () and tasks["f"].extra[0][1] == "a"


def test_found_in_means_the_card_of_the_same_aircraft(tmp_path):
    found = read(tmp_path, ["Found in"], ["c", "A", "G", 1], ["c", "B", "G", 1], ["f", "B", "G", 1, None, "c"])
    assert found.problem.task_by_id["f"].follows == ("c B",)


def test_the_columns_survive_an_export(tmp_path):
    write_workbook(tmp_path / "out.xlsx", CASE)
    assert read_workbook(tmp_path / "out.xlsx").problem == CASE


def test_an_export_of_version_2_opens_whole():
    assert read_workbook(Path(__file__).parent / "fixtures" / "version-2.xlsx").problem == CASE


@pytest.mark.parametrize("mark", ["export 1", "template 1"])
def test_an_older_file_keeps_its_own_columns_through_an_export(tmp_path, mark):
    own = (("Found in", "Zone 3"), ("Done (%)", 100), ("Remaining man-hours", "a few"))
    case, path = problem(task("a", actual_start=0, extra=own), task("b")), tmp_path / "old.xlsx"
    write_workbook(path, case)
    assert read_workbook(path).problem == case and rows_of(path, "Tasks")[0].items() >= set(own)

    def make_older(book):
        book.custom_doc_props.props = [book.custom_doc_props[columns.MARK]]
        book.custom_doc_props[columns.MARK].value = mark

    assert read_workbook(changed(path, make_older)).problem.tasks == case.tasks
    assert read_workbook(path, mapping={"Done (%)": "Done (%)"}).problem.tasks[0].done_percent == 100


def test_an_own_column_and_ours_of_the_same_name_stay_apart(tmp_path):
    write_workbook(tmp_path / "out.xlsx", problem(task("a"), task("f", found_in="a", extra=(("Found in", "Wing"),))))
    finding = read_workbook(tmp_path / "out.xlsx").problem.tasks[1]
    assert (finding.found_in, finding.extra) == ("a", (("Found in (own)", "Wing"),))


def test_the_checker_counts_what_is_left_and_the_hold():
    case = replace(CASE, groups=[replace(group, crews=2) for group in CASE.groups])
    schedule = plan(case, a=0, b=0, f=4 * HOUR)
    assert [schedule.slots[name].end for name in "ab"] == [4 * HOUR, 5 * HOUR + 45] and not check(case, schedule)
    assert Roster(case).stretches(case.tasks[1], schedule.slots["b"]) == [(0, HOUR), (5 * HOUR, 5 * HOUR + 45)]
    assert [violation.rule for violation in check(case, plan(case, a=0, b=0, f=3 * HOUR))] == ["after"]


def test_edits_keep_found_in_and_progress_right():
    assert typed(CASE, 0, "Task", "z").task_by_id["f"].found_in == "z"
    assert edits.without_tasks(CASE, ["a"]).task_by_id["f"].found_in is None
    source, finding = edits.duplicates(CASE, ["a", "f"])
    assert source == task("a-2", man_hours=4) and finding.found_in == "a-2"
    assert "N f" not in what_if.copied_aircraft(CASE, "A", "N", 0, None).task_by_id
    assert typed(CASE, 1, "Done (%)", "50%").tasks[1].minutes_left(2) == HOUR
    with pytest.raises(FileError, match="not started"):
        typed(CASE, 2, "Done (%)", "50")
    with pytest.raises(edits.EditError):
        edits.linked(CASE, "f", "a")


def test_an_update_from_the_original_file_keeps_progress_and_findings():
    original = replace(CASE, tasks=[edits.as_new_work(one) for one in CASE.tasks[:2]])
    assert merging.updated(CASE, original).tasks == CASE.tasks
    closing = task("z", after=("f",), not_before=9 * HOUR)
    updated = merging.updated(edits.with_tasks(CASE, [closing]), edits.with_tasks(original, [task("z")]))
    assert updated.task_by_id["z"] == closing


def test_spent_hours_keep_their_dates():
    assert progress.spending(CASE, "A") == [(10, 1.25), (HOUR, 1.75)]
    earlier = edits.counted_from(CASE, MONDAY - timedelta(hours=1))
    assert progress.spending(earlier, "A") == [(70, 1.25), (2 * HOUR, 1.75)]
