"""What a planner adds to a file that we wrote is judged as in any other workbook. The fixtures are synthetic."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from hangar_planner import FileError, read_workbook, write_workbook
from hangar_planner.files.samples import SAMPLES, TEMPLATE
from hangar_planner.model.workbook_layout import Layout
from tests.helpers import DAY_SHIFT, changed, problem, task

FIXTURES = Path(__file__).parent / "fixtures"
OWN_HOLIDAYS = Layout(other_sheets=(("Holidays", ((1, 1, "Date"), (2, 1, date(2027, 3, 9)))),))


def with_sheet(name, *rows):
    def change(book):
        sheet = book[name] if name in book else book.create_sheet(name)
        for row in rows:
            sheet.append(row)

    return change


def with_column(name, *cells):
    def change(book):
        column = book[name].max_column + 1
        for row, cell in enumerate(cells, 1):
            book[name].cell(row, column, cell)

    return change


@pytest.fixture(params=["recorded", "not recorded"])
def export(request, tmp_path):
    """It has an own column and an own sheet that look like rules, and more own columns than one property holds."""
    notes = tuple((f"Note {number}", "text") for number in range(30))
    tasks = task("a", extra=notes), task("b", extra=(("Dependencies", "a"),))
    write_workbook(path := tmp_path / "plan.xlsx", problem(*tasks, shifts=[DAY_SHIFT], layout=OWN_HOLIDAYS))
    if request.param == "not recorded":
        changed(path, lambda book: book.custom_doc_props.props.pop())
    return path


def test_only_the_added_column_and_sheet_are_read(export):
    changed(export, with_column("Tasks", "Actual finish", date(2027, 3, 2)))
    changed(export, with_column("Tasks", "Started", date(2027, 3, 1)))
    changed(export, with_sheet("Feiertage", ["Datum"], [date(2027, 3, 3)]))
    case = read_workbook(export).problem
    assert [(one.actual_end, one.after) for one in case.tasks] == [(1440, ()), (None, ())]
    assert [absence.start for absence in case.absences] == [2880]


def test_an_added_column_stops_where_a_rule_would_be_dropped(export):
    with pytest.raises(FileError) as caught:
        read_workbook(changed(export, with_column("Tasks", "Xyzzy", None, "a")))
    assert [fault.header for fault in caught.value.findings] == ["Xyzzy"]


def test_a_shift_typed_into_an_export_is_questioned(export):
    with pytest.raises(FileError, match="clock of 12 hours"):
        read_workbook(changed(export, with_sheet("Shifts", [None, "Sat", 9, 5])))


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_the_record_survives_libreoffice(ending):
    """An export with the own sheet Holidays, to which Feiertage was added."""
    case = read_workbook(FIXTURES / f"export-with-additions.{ending}").problem
    assert [absence.start for absence in case.absences] == [2880] and case.tasks[1].after == ()


def test_a_sheet_added_to_an_export_of_the_first_release_is_read(tmp_path):
    path = shutil.copy(FIXTURES / "version-1-own-parts.xlsx", tmp_path)
    before = read_workbook(path).problem.absences
    after = read_workbook(changed(path, with_sheet("Feiertage", ["Datum"], [date(2027, 3, 3)]))).problem.absences
    assert len(after) == len(before) + 1


@pytest.mark.parametrize("sample", [SAMPLES[1], TEMPLATE], ids=lambda sample: sample.file)
def test_additions_to_a_sample_and_to_the_template(tmp_path, sample):
    path = shutil.copy(sample.path, tmp_path)
    changed(path, with_sheet("Holidays", ["Date"], [date(2027, 3, 3)]))
    changed(path, lambda book: "Shifts" in book or with_sheet("Shifts", ["Group", "Days", "From", "To"])(book))
    changed(path, with_sheet("Shifts", [None, None, "08:00", "16:00"]))
    changed(path, with_column("Shifts", "Weekdays", "Sat"))
    case = read_workbook(path, settings={"Start": "2027-03-01"}).problem
    assert [shift.days for shift in case.shifts] == [(5,)] and [absence.start for absence in case.absences] == [2880]
