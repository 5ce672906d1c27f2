import zipfile
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from openpyxl.chart import BarChart

from hangar_planner import ANY, FileError, read_workbook
from hangar_planner.files import limits
from tests.helpers import HEADER, changed, workbook

FIXTURES = Path(__file__).parent / "fixtures"
ROWS = [["T1", "A", "G", 30], ["T2", "A", "H", 45]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan é.xlsx"


def faults(path, **options):
    with pytest.raises(FileError) as caught:
        read_workbook(path, **options)
    return caught.value.findings


def essentials(path, **options):
    return [[t.id, t.aircraft, t.group, t.duration] for t in read_workbook(path, **options).problem.tasks]


def test_every_fault_is_reported_at_once_with_its_place(path):
    tasks = [
        [*HEADER, "After", "Crews"],
        ["T1", "A", "G", "soon"],
        ["T1", None, "G", 5],
        ["T3", "A", "G", 5, "T9"],
        ["T4", "A", "G", None],
        ["T5", "A", "G", 5, None, 0],
    ]
    workbook(path, Tasks=tasks, Moves=[["From", "G"], ["G", -4]], Shifts=[["From", "To"], ["06:00", "late"]])
    assert {(f.sheet, f.row, f.column) for f in faults(path)} == {
        ("Tasks", 2, "D (Duration (min))"),
        ("Tasks", 3, "B (Aircraft)"),
        ("Tasks", 4, "E (After)"),
        ("Tasks", 5, "D (Duration (min))"),
        ("Tasks", 6, "F (Crews)"),
        ("Moves", 2, "B (G)"),
        ("Shifts", 2, "B (To)"),
    }


def test_the_start_is_the_setting_or_the_earliest_arrival_or_none(path):
    tasks = [HEADER, *ROWS]
    aircraft = [
        ["Aircraft", "Arrival", "Due"],
        ["A", datetime(2027, 3, 2, 6), date(2027, 3, 2)],
        ["B", "2027-03-05", datetime(2027, 3, 6)],
    ]
    problem = read_workbook(workbook(path, Tasks=tasks, Aircraft=aircraft)).problem
    assert problem.settings.start == datetime(2027, 3, 2, 6)
    assert [(a.arrival, a.due) for a in problem.aircraft] == [(0, 18 * 60), (66 * 60, 90 * 60)]
    assert read_workbook(path, settings={"Start": "2027-03-02"}).problem.aircraft[0].arrival == 360
    relative = read_workbook(workbook(path, Tasks=tasks, Aircraft=[aircraft[0], ["A", 90, "Day 2 06:00"]])).problem
    assert (relative.settings.start, relative.aircraft[0].arrival, relative.aircraft[0].due) == (None, 90, 1800)


def test_a_table_under_titles_with_synonyms_merges_and_totals(path):
    rows = [
        ["Work package 7"],
        [],
        [None, "TAIL", " trade ", "Card", "MH", None, "Note", "Note"],
        [None, "OK-Ž", "Avio", 520, "1,5", "x", "a", "b"],
        [None, None, "AVIO ", "0521", 2],
        [],
        [None, "Total", None, None, 3.5],
    ]

    def format_it(book):
        book["Data"].merge_cells("B4:B5")
        book["Data"]["D4"].number_format = "0000"
        book["Data"]["XFD1048576"] = "stray"

    imported = read_workbook(changed(workbook(path, Cover=[["Prepared for the spring checks"]], Data=rows), format_it))
    assert [(t.id, t.aircraft, t.group, t.man_hours) for t in imported.problem.tasks] == [
        ("0520", "OK-Ž", "Avio", Decimal("1.5")),
        ("0521", "OK-Ž", "Avio", 2),
    ]
    assert imported.problem.tasks[0].extra == (("Column F", "x"), ("Note", "a"), ("Note (2)", "b"))
    assert any("total row" in note.message and note.row == 7 for note in imported.warnings)


def test_bookings_can_be_mapped_summed_and_given_crews_and_shifts(path):
    rows = [
        ["AC", "Job ref", "Scope", "Booked", "In"],
        ["A", "c1", "G", 1.5, "25.03.2027"],
        ["A", "c1", "G", 2],
        ["A", "c1", "H", 1],
        ["A", "c2", "G", 1],
    ]
    settings = {
        "sum rows": "yes",
        "Row order": "yes",
        "Crews": "2; H: 5",
        "Shifts": "Mon-Fri 6-14",
        "Tasks at once": "any",
        "Max crews": "2",
    }
    problem = read_workbook(
        workbook(path, List=rows), mapping={"Task": "job ref", "Man-hours": "D", "Arrival": "In"}, settings=settings
    ).problem
    assert [(t.id, t.man_hours, t.step, t.max_crews) for t in problem.tasks] == [
        ("c1 G", 3.5, 1, 2),
        ("c1 H", 1, 1, 2),
        ("c2", 1, 2, 2),
    ]
    assert [g.crews for g in problem.groups] == [2, 5] and problem.shifts[0].days == (0, 1, 2, 3, 4)
    assert (problem.settings.tasks_at_once, problem.settings.start) == (ANY, datetime(2027, 3, 25))
    assert len(read_workbook(path, mapping={"Task": "Job ref", "MH": "Booked"}).problem.task_by_id) == 4


def test_the_papers_matrix(path):
    workbook(
        path, Times=[["Minutes for each operation"], [None, "G1", "G2"], ["A1", "12, 30, 5", 7], ["A2", "-", "8;9"]]
    )
    assert [(t.aircraft, t.group, t.step, t.duration) for t in read_workbook(path).problem.tasks] == [
        ("A1", "G1", 1, 12),
        ("A1", "G1", 2, 30),
        ("A1", "G1", 3, 5),
        ("A1", "G2", 1, 7),
        ("A2", "G2", 1, 8),
        ("A2", "G2", 2, 9),
    ]


@pytest.mark.parametrize(
    ("column", "cell", "setting", "answer", "field", "value"),
    [
        ("Not before", "03/04/2027", "Date order", "day first", "not_before", 33 * 1440),
        ("Crews", "=1+1", "Error cells are empty", "yes", "crews", 1),
        ("Crews", "#REF!", "Error cells are empty", "yes", "crews", 1),
        ("Duration", 2, "Duration unit", "hours", "duration", 120),
    ],
)
def test_an_ambiguous_file_is_asked_about_and_can_be_settled(path, column, cell, setting, answer, field, value):
    known = 3 if column == "Duration" else 4
    workbook(
        path,
        Tasks=[[*HEADER[:known], column], [*ROWS[0][:known], cell]],
        Settings=[["Setting", "Value"], ["Start", "2027-03-01"]],
    )
    assert [(f.row, f.asks) for f in faults(path)] == [(2, setting)]
    assert getattr(read_workbook(path, settings={setting: answer}).problem.tasks[0], field) == value


def test_one_clear_date_settles_the_others(path):
    workbook(path, Tasks=[HEADER, *ROWS], Aircraft=[["Aircraft", "Arrival", "Due"], ["A", "03/04/2027", "03/25/2027"]])
    assert read_workbook(path).problem.settings.start == datetime(2027, 3, 4)


def test_an_unlisted_group_has_one_crew_and_a_warning(path):
    imported = read_workbook(workbook(path, Tasks=[HEADER, *ROWS], Groups=[["Group", "Crews"], ["g", 3]]))
    assert [(g.name, g.crews) for g in imported.problem.groups] == [("g", 3), ("H", 1)]
    assert any("H is not in Groups" in note.message for note in imported.warnings)


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8", "Křídlo"),
        ("utf-8-sig", "Křídlo"),
        ("utf-16", "Křídlo"),
        ("utf-16-le", "Křídlo"),
        ("cp1250", "Křídlo"),
        ("cp1252", "Crème brûlée"),
        ("cp1251", "Крыло"),
    ],
)
def test_text_files(tmp_path, separator, encoding, name):
    lines = [["Plan for March"], HEADER, ["007", "A", name, '"1,5 h"']]
    (path := tmp_path / "tasks.csv").write_bytes("\r\n".join(map(separator.join, lines)).encode(encoding))
    assert essentials(path) == [["007", "A", name, 90]]


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_older_formats_with_their_merged_and_error_cells(ending):
    path = FIXTURES / f"synthetic.{ending}"
    assert [(f.row, f.column) for f in faults(path)] == [(3, "E (Crews)")]
    assert essentials(path, settings={"Error cells are empty": "yes"}) == [
        ["0520", "A", "G", 90],
        ["T2", "A", "H", 1800],
    ]


def test_a_file_is_named_for_what_it_is(path):
    whole = workbook(path, Tasks=[HEADER, *ROWS]).read_bytes()
    protected = (FIXTURES / "protected.xlsx").read_bytes()
    for content, words in (
        (whole[:900], "cut short"),
        (b"%PDF-1.7", "PDF"),
        (b"", "empty"),
        (b"<html>", "web page"),
        (protected, "password"),
        (bytes(range(9)) * 9, "neither a workbook"),
    ):
        path.write_bytes(content)
        assert words in faults(path)[0].message
    (misnamed := path.with_suffix(".xls")).write_bytes(whole)
    assert essentials(misnamed) == ROWS and "Despite its name" in read_workbook(misnamed).warnings[0].message
    assert "no file" in faults(path.with_name("gone.xlsx"))[0].message


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("ROWS", "rows"),
        ("TASKS", "tasks"),
        ("CELLS", "cells"),
        ("COLUMNS", "columns"),
        ("GROUPS", "groups"),
        ("UNPACKED_BYTES", "too large"),
    ],
)
def test_each_limit_is_refused_by_name(path, monkeypatch, limit, words):
    workbook(path, Tasks=[HEADER, *ROWS])
    monkeypatch.setattr(limits, limit, path.stat().st_size + 1 if limit == "UNPACKED_BYTES" else 1)
    assert words in faults(path)[0].message


def test_strict_open_xml(path, tmp_path):
    with (
        zipfile.ZipFile(workbook(tmp_path / "usual.xlsx", Tasks=[HEADER, *ROWS])) as usual,
        zipfile.ZipFile(path, "w") as strict,
    ):
        for name in usual.namelist():
            text = usual.read(name)
            for part in (b"spreadsheetml", b"officeDocument"):
                text = text.replace(b"schemas.openxmlformats.org/%s/2006/" % part, b"purl.oclc.org/ooxml/%s/" % part)
            strict.writestr(name, text)
    assert essentials(path) == ROWS


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1252", "Ábel Søren Muñoz"), ("cp1251", "Двигатель APU"), ("cp1250", "Těsnění křídla")]
)
def test_accents_within_latin_words_are_not_taken_for_another_script(tmp_path, encoding, name):
    path = tmp_path / "tasks.csv"
    path.write_bytes(f'Aircraft, Group, Description, Duration (min)\nA, G, "{name}, left", 5\n'.encode(encoding))
    assert read_workbook(path).problem.tasks[0].description == f"{name}, left"


def test_a_full_stop_or_wide_letters_make_no_new_group(path):
    rows = [[f"T{k}", "A", group, 5] for k, group in enumerate(("Insp", "Insp.", "\uff29nsp"))]
    imported = read_workbook(workbook(path, Tasks=[HEADER, *rows]))
    assert [group.name for group in imported.problem.groups] == ["Insp"] and len(imported.warnings) == 2


def test_a_chart_sheet_and_print_areas_are_passed_over(path):
    def decorate(book):
        book.create_chartsheet("Chart", 0).add_chart(BarChart())
        book["Tasks"].print_area, book["Tasks"].print_title_rows = "A1:D3", "1:1"

    assert essentials(changed(workbook(path, Tasks=[HEADER, *ROWS]), decorate)) == ROWS


def test_a_due_date_among_the_tasks_is_noted_until_it_is_mapped(path):
    workbook(path, Tasks=[[*HEADER, "Due"], [*ROWS[0], 600]])
    kept, mapped = read_workbook(path), read_workbook(path, mapping={"Due": "Due"})
    assert kept.problem.aircraft[0].due is None and kept.problem.tasks[0].extra == (("Due", 600),)
    assert [note.column for note in kept.warnings if "is not used" in note.message] == ["E (Due)"]
    assert mapped.problem.aircraft[0].due == 600
    assert not any("does not steer" in note.message for note in mapped.warnings)
