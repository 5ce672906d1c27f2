"""The user's own columns and sheets in an export: what was hidden stays hidden, and what is shown can be read."""

import json
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest

from hangar_planner import read_workbook, write_workbook
from hangar_planner.files.project_file import load_project, save_project
from hangar_planner.model import merging
from hangar_planner.model.project import Project
from hangar_planner.model.workbook_layout import Hidden, Layout
from tests.helpers import HEADER, changed, plan, problem, task, workbook

HIDING = problem(
    task("a", row=2, extra=(("Rate", 95),)),
    task("b", group="H", row=3, extra=(("Rate", 80),)),
    moves={("G", "H"): 5},
    extra=(("Margin", 0.2),),
    layout=Layout(
        other_sheets=(("Rates", ((1, 1, "Grade"), (1, 2, "Pay"), (3, 1, "One"), (3, 2, 41.5))),),
        hidden_in_tables=(
            Hidden(sheet="Tasks", columns=("Rate",), rows=(3,)),
            Hidden(sheet="Groups", state="hidden"),
            Hidden(sheet="Moves", columns=("H",), rows=(7,), row_names=("G",)),
            Hidden(sheet="Settings", rows=(9,), row_names=("Margin",)),
        ),
        hidden_in_other_sheets=(Hidden(sheet="Rates", state="veryHidden", columns=(2,), rows=(3,)),),
    ),
)


@pytest.fixture
def exported(tmp_path):
    def write(case, schedule=None):
        write_workbook(tmp_path / "out.xlsx", case, schedule)
        return openpyxl.load_workbook(tmp_path / "out.xlsx")

    return write


def hidden_in(book):
    """For each sheet that hides anything: its state, its hidden headers, and the first cells of its hidden rows."""
    found = {}
    for sheet in book:
        headers = [sheet[f"{letter}1"].value for letter, column in sheet.column_dimensions.items() if column.hidden]
        rows = [sheet.cell(number, 1).value for number, row in sheet.row_dimensions.items() if row.hidden]
        if headers or rows or sheet.sheet_state != "visible":
            found[sheet.title] = (sheet.sheet_state, headers, rows)
    return found


def with_own_sheets(**sheets):
    return problem(task("a"), layout=Layout(other_sheets=tuple(sheets.items())))


def test_what_was_hidden_stays_hidden_wherever_it_moves(exported):
    reordered = replace(HIDING, tasks=HIDING.tasks[::-1])
    assert hidden_in(exported(reordered, plan(HIDING, a=0, b=100))) == {
        "Tasks": ("visible", ["Rate"], ["b"]),
        "Groups": ("hidden", [], []),
        "Moves": ("visible", ["H"], ["G"]),
        "Settings": ("visible", [], ["Margin"]),
        "Rates": ("veryHidden", ["Pay"], ["One"]),
    }


def test_it_is_still_hidden_after_a_file_is_read_exported_and_read_again(exported, tmp_path):
    exported(read_workbook(Path(__file__).parent / "fixtures" / "hidden.ods").problem)
    assert hidden_in(exported(read_workbook(tmp_path / "out.xlsx").problem)) == {
        "Tasks": ("visible", ["Rate"], ["b"]),
        "Groups": ("hidden", [], []),
        "Rates": ("hidden", [], []),
    }


def test_a_row_of_the_same_number_from_another_sheet_is_not_hidden(exported):
    more = replace(HIDING, tasks=(*HIDING.tasks, task("c", row=2), task("d", row=3)))
    assert hidden_in(exported(more))["Tasks"][2] == ["b"]


@pytest.mark.parametrize("hidden", [["Tasks"], ["Tasks", "Aircraft", "Groups", "Settings"]])
def test_a_workbook_opens_on_a_sheet_that_is_shown(exported, hidden):
    layout = Layout(hidden_in_tables=tuple(Hidden(sheet=name, state="hidden") for name in hidden))
    assert exported(problem(task("a"), layout=layout)).active.sheet_state == "visible"


def test_a_project_keeps_it_and_takes_version_2_only_for_that(tmp_path):
    path = tmp_path / "plan.hangar"
    for case, version in ((HIDING, 2), (replace(HIDING, layout=Layout()), 1)):
        save_project(path, Project.of(case, None))
        assert json.loads(path.read_bytes())["version"] == version
        assert load_project(path).scenario.problem.layout == case.layout
    assert (
        load_project(Path(__file__).parent / "fixtures" / "version-2.hangar").scenario.problem.layout == HIDING.layout
    )


def test_every_date_has_room(exported):
    moment = datetime(2027, 9, 29, 23, 59)
    tasks = [task(f"t{k}", extra=(("Seen", moment if k == 400 else None),)) for k in range(401)]
    own = (("Notes", ((1, 1, "Text"), (500, 2, moment), (2, 40, moment.date()))),)
    book = exported(problem(*tasks, layout=Layout(other_sheets=own)))
    for sheet, letter in (("Tasks", "E"), ("Notes", "B"), ("Notes", "AN")):
        assert book[sheet].column_dimensions[letter].width > len("Wed 29 Sep 2027 23:59")


def test_every_kind_of_value_keeps_its_kind(exported):
    values = [1, True, 1.25, 1e-7, " x ", datetime(2027, 3, 1, 6, 1), time(6), timedelta(hours=30), date(2027, 3, 1)]
    book = exported(with_own_sheets(Mine=tuple((2, column, value) for column, value in enumerate(values, 1))))
    back = [cell.value for cell in book["Mine"][2]]
    assert back == [*values[:-1], datetime(2027, 3, 1)] and back[1] is True and back[0] is not True


def test_a_reader_that_trusts_the_stated_size_gets_every_row(tmp_path):
    write_workbook(tmp_path / "out.xlsx", HIDING)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx", read_only=True)
    assert [row[0] for row in book["Tasks"].values] == ["Task", "a", "b"] and book["Tasks"].max_column == 5
    book.close()


def test_names_that_excel_refuses_are_changed(exported):
    cell = ((1, 1, "x"),)
    names = exported(with_own_sheets(**{"history": cell, "Own History": cell, "🛠" * 20: cell})).sheetnames
    assert names[-3:] == ["Own history", "Own History (2)", "🛠" * 15]


def test_a_hidden_column_of_moves_stays_hidden(exported, tmp_path):
    tasks, moves = [HEADER, ["a", "A", "G", 5], ["b", "A", "H", 5]], [["Walks"], ["From", "G", "h"], ["G", 0, 5]]
    path = workbook(tmp_path / "in.xlsx", Tasks=tasks, Moves=moves)
    changed(path, lambda book: book["Moves"].column_dimensions.group("C", hidden=True))
    assert hidden_in(exported(read_workbook(path).problem)) == {"Moves": ("visible", ["H"], [])}


def other_file(aircraft):
    """Its b is shown, in the row where the open plan hides b, and its c is hidden."""
    tasks = [
        task(name, aircraft=aircraft, row=row, extra=(("Cost", 1), ("Rate", 2))) for row, name in enumerate("cbna", 2)
    ]
    layout = Layout(
        other_sheets=(("Prices", ((1, 1, 7),)),),
        hidden_in_tables=(Hidden(sheet="Tasks", columns=("Cost",), rows=(2,)),),
        hidden_in_other_sheets=(Hidden(sheet="Prices", state="hidden"),),
    )
    return problem(*tasks, layout=layout)


@pytest.mark.parametrize(
    ("merge", "aircraft", "rows"), [(merging.with_package, "B", ["b", "B c"]), (merging.updated, "A", ["c"])]
)
def test_what_either_file_hid_is_hidden_after_merging(exported, merge, aircraft, rows):
    hidden = hidden_in(exported(merge(HIDING, other_file(aircraft))))
    assert (sorted(hidden["Tasks"][1]), hidden["Tasks"][2]) == (["Cost", "Rate"], rows)
    assert (hidden["Prices"][0], hidden["Rates"][0], hidden["Moves"][1]) == ("hidden", "veryHidden", ["H"])
