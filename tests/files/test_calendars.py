"""Rotas, head counts, people's leave and overtime, as planners write them."""

from datetime import date, datetime

import pytest

from hangar_planner import Absence, Group, Shift, read_workbook, write_workbook
from hangar_planner.files.errors import UNUSED_COLUMN, UNUSED_SHEET
from hangar_planner.files.samples import SAMPLES
from hangar_planner.model import what_if
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.roster import most_on_shift
from tests.files.test_meanings import MONDAY, START, TASKS, TUESDAY, questions, stops
from tests.helpers import changed, problem, task, workbook

WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri"]
GROUPS = [["Group", "Crews"], ["G", 5], ["H", 1]]
THREE_BY_DAY = [["Group", "From", "To", "Crews"], ["G", "08:00", "16:00", 3]]


@pytest.fixture
def read(tmp_path):
    def read(mapping=None, settings=None, **sheets):
        path = workbook(tmp_path / "synthetic.xlsx", **{"Tasks": TASKS, "Settings": START} | sheets)
        return read_workbook(path, mapping=mapping, settings=settings)

    return read


def said(imported):
    return " ".join(note.message for note in imported.warnings)


@pytest.mark.parametrize("header", ["Name", "Employee", "Staff no", "Mitarbeiter", "Technician name"])
@pytest.mark.parametrize("name", ["Mechanic 7", "M. Day"])
def test_one_persons_leave_does_not_stop_the_group(read, tmp_path, header, name):
    rows = [["Trade", "From", "To", header], ["G", MONDAY, TUESDAY, name], [None, TUESDAY, TUESDAY, "Easter Tuesday"]]
    (question,) = stops(read, Groups=GROUPS, Absences=rows)
    assert (question.header, question.choices) == (header, ("One person",))
    answered = read({"Absences.One person": header}, Groups=GROUPS, Absences=rows).problem
    assert [(a.group, a.crews) for a in answered.absences] == [("G", 1), (None, None)]
    write_workbook(tmp_path / "export.xlsx", answered)
    again = read_workbook(tmp_path / "export.xlsx")
    assert again.problem == answered and not again.warnings


def test_leave_on_a_mapped_sheet_without_a_group_or_known_only_by_its_reason(read):
    leave = [["Name", "Trade", "First day", "Last day"], ["Mechanic 7", "G", MONDAY, MONDAY]]
    assert stops(read, mapping={"Absences sheet": "Leave"}, Leave=leave)[0].header == "Name"
    leave.append(["Mechanic 8", None, MONDAY, MONDAY])
    (fault,) = stops(read, mapping={"Absences sheet": "Leave", "Leave.One person": "Name"}, Leave=leave)
    assert fault.row == 3 and "which group" in fault.message
    sick = [["Group", "From", "To", "Reason"], ["G", MONDAY, MONDAY, "Mechanic 7 sick"], ["H", MONDAY, MONDAY, "Sick"]]
    (note,) = read(Groups=GROUPS, Absences=sick).warnings
    assert "all of G is away" in note.message


def test_names_beside_stated_crews_are_harmless(read):
    assert not read(Absences=[["Name", "Group", "From", "To", "Crews"], ["Fitter 2", "G", MONDAY, MONDAY, 1]]).warnings


def test_a_rota_with_hours_under_the_weekdays(read):
    rota = [["Trade", *WEEK], ["G", "08:00-16:00", "OFF", "08:00-16:00", "22:00-06:00"], ["H", "off"]]
    imported = read(Rota=rota).problem
    assert [(s.days, s.start, s.end) for s in imported.shifts if s.group == "G"] == [
        ((0, 2), 480, 960),
        ((3,), 1320, 360),
    ]
    assert most_on_shift(imported, "H") == 0
    assert stops(read, Rota=[rota[0], ["G", "9-5"]])[0].asks == "Shift clock"
    assert stops(read, Shifts=[["Name", *rota[0]], ["Mechanic 7", *rota[1]]])[0].choices == ("One person",)


def test_numbers_under_the_weekdays_are_asked_about_once(read):
    rows = [["Group", "From", "To", *WEEK], ["G", "08:00", "16:00", 1, 2, 2, 2, 0], ["H", "08:00", "16:00", 3]]
    assert [fault.asks for fault in stops(read, Shifts=rows)] == ["Weekday numbers"]
    crews = read(None, {"Weekday numbers": "crews"}, Shifts=rows).problem.shifts
    assert [(s.days, s.crews) for s in crews] == [((0,), 1), ((1, 2, 3), 2), ((0,), 3)]
    ticks = read(None, {"Weekday numbers": "ticks"}, Shifts=rows).problem.shifts
    assert [(s.days, s.crews) for s in ticks[:2]] == [((0,), None), ((1, 2, 3), None)]


def test_no_weekday_is_offered_unless_all_can_be_read(read):
    faults = stops(read, Shifts=[["From", "To", *WEEK], ["08:00", "16:00", "x", "early", "late", "x", "x"]])
    assert len(faults) == 5 and not any(fault.choices for fault in faults)


def test_overtime_that_counts_for_less_than_it_seems_is_noted(read):
    overtime = [["Group", "From", "To"], ["G", datetime(2027, 3, 2, 16), datetime(2027, 3, 2, 20)]]
    assert "not the 3 of its shifts" in said(read(Shifts=THREE_BY_DAY, Overtime=overtime))
    assert not read(Shifts=THREE_BY_DAY, Overtime=overtime, Groups=GROUPS).warnings
    assert "is not worked during the absence" in said(read(Overtime=overtime, Holidays=[["Date"], [TUESDAY]]))


@pytest.mark.parametrize(("listed", "staying"), [(1, 3), (6, None)])
def test_all_crews_stay_on_where_the_shifts_hold_their_number(listed, staying):
    case = problem(task("a"), groups=[Group(name="G", crews=listed)], shifts=[Shift(start=480, end=960, crews=3)])
    assert [row.crews for row in what_if.overtime(case, "G", None, 16 * HOUR, 20 * HOUR).overtime] == [staying]


def test_breaks_head_counts_and_shutdowns_are_asked_about(read):
    shifts = [["From", "To", "Break (min)"], ["08:00", "16:30", 30]]
    imported = read(Shifts=shifts, Manpower=[["Trade", "Available"], ["G", 2]])
    assert questions(imported) == [(UNUSED_COLUMN, "Break (min)"), (UNUSED_SHEET, "Manpower")]
    assert stops(read, **{"Plant shutdown": [["From", "To"], [MONDAY, TUESDAY]]})[0].choices == ("Absences",)


def test_a_time_in_digits_is_read_with_its_date(read):
    rows = [["Aircraft", "Arrival", "STA"], ["X", MONDAY, 1400], ["Y", MONDAY, 835]]
    assert stops(read, Aircraft=rows)[0].choices == ("Arrival time",)
    mapping = {"Aircraft.Arrival time": "STA"}
    assert [one.arrival for one in read(mapping, Aircraft=rows).problem.aircraft] == [840, 515]
    faulty = [[*rows[0], "Due"], ["X", MONDAY, 8.3, TUESDAY]]
    assert [fault.column for fault in stops(read, mapping=mapping, Aircraft=faulty, Settings=START[:1])] == ["C (STA)"]


def test_groups_listed_in_an_export_count_unless_it_was_written_so(tmp_path):
    idle = Absence(group="H; G", start=0, end=DAY)
    path = tmp_path / "export.xlsx"
    write_workbook(path, problem(task("a"), task("b", group="H"), absences=[idle]))
    changed(path, lambda book: [book["Absences"].append(row) for row in absence_rows(book, "G and H", "All")])
    assert [absence.group for absence in read_workbook(path).problem.absences] == ["H; G", "G", "H", None]


def absence_rows(book, *groups):
    header = [cell.value for cell in book["Absences"][1]]
    day = date(2027, 3, 9)
    return [[{"Group": group, "From": day, "To": day}.get(title) for title in header] for group in groups]


def test_groups_listed_in_a_sample_count(tmp_path):
    path = tmp_path / "sample.xlsx"
    path.write_bytes(SAMPLES[0].path.read_bytes())
    changed(path, lambda book: book["Absences"].append(*absence_rows(book, "All")))
    assert read_workbook(path).problem.absences[-1].group is None
