import openpyxl

from hangar_planner import read_workbook, write_workbook
from hangar_planner.model.problem import HOUR
from tests.helpers import plan, problem, rows_of, task


def test_a_work_list_begins_with_open_work(tmp_path):
    done, started = task("done", actual_start=0, actual_end=HOUR), task("started", actual_start=HOUR)
    case = problem(done, started, task("open"), now=90)
    write_workbook(tmp_path / "plan.xlsx", case, plan(case, done=0, started=HOUR, open=2 * HOUR))
    assert [row["Task"] for row in rows_of(tmp_path / "plan.xlsx", "Work - G")] == ["started", "open", "done"]


def test_each_page_of_the_gantt_sheet_has_its_own_axis_and_whole_bars(tmp_path):
    case = problem(*(task(f"t{n}", 2 * HOUR) for n in range(100)))
    write_workbook(path := tmp_path / "plan.xlsx", case, plan(case, **{f"t{n}": 2 * HOUR * n for n in range(100)}))
    sheet = openpyxl.load_workbook(path)["Gantt"]
    tops = [cell.row for cell in sheet["A"] if str(cell.value).startswith("One column is ")]
    assert [one.id + 1 for one in sheet.row_breaks.brk] == tops[1:] and len(tops) == 5
    assert [sheet.cell(top, 1).value[14:] for top in tops] == ["6 h", "2 h", "2 h", "2 h", "30 min"]
    widths = {row[0].value: sum(cell.fill.fill_type == "solid" for cell in row[3:]) for row in sheet.rows}
    assert [widths[f"t{n}"] for n in range(100)] == [1] * 90 + [4] * 10
    assert read_workbook(path).problem.layout.other_sheets == ()
