"""Columns and sheets with names that are not ours: read where certain, asked about where they may matter, else left."""

from datetime import date, datetime, time

import pytest

from hangar_planner import FileError, read_workbook, write_workbook
from hangar_planner.files.errors import UNUSED_COLUMN, UNUSED_SHEET
from tests.helpers import HEADER, changed, workbook

HEAD = ["Task", "Aircraft", "Group", "Duration (h)"]
TASKS = [HEAD, ["A", "X", "G", 8], ["B", "Y", "H", 4]]
START = [["Setting", "Value"], ["Start", "2027-03-01"]]
MONDAY, TUESDAY = date(2027, 3, 1), date(2027, 3, 2)


@pytest.fixture
def read(tmp_path):
    def read(mapping=None, settings=None, **sheets):
        path = workbook(tmp_path / "synthetic.xlsx", **{"Tasks": TASKS, "Settings": START} | sheets)
        return read_workbook(path, mapping=mapping, settings=settings)

    return read


def tasks_with(header, *cells):
    return [[*row, cell] for row, cell in zip(TASKS, (header, *cells), strict=True)]


def questions(imported):
    return [(note.asks, note.header or note.sheet) for note in imported.warnings if note.asks]


def stops(read, **arguments):
    with pytest.raises(FileError) as caught:
        read(**arguments)
    return caught.value.findings


@pytest.mark.parametrize(
    ("header", "cell"), [("Weekdays", "Sat"), ("Day of week", "Saturday"), ("Wochentage", "Sa"), ("Jours", "sam.")]
)
def test_weekdays_under_another_header(read, header, cell):
    imported = read(Shifts=[[header, "From", "To"], [cell, "08:00", "16:00"]])
    assert imported.problem.shifts[0].days == (5,)
    assert f"{header} as Days" in str(imported.account) and not questions(imported)


@pytest.mark.parametrize(
    "days", ["Mon Tue Wed Thu Fri Sat Sun", "Mo Di Mi Do Fr Sa So", "M T W T F S S", "lun mar mer jeu ven sam dim"]
)
def test_a_column_of_ticks_for_each_weekday(read, days):
    rows = [["08:00", "16:00", None, "x", None, None, None, "X"], ["06:00", "14:00", 1, 0, 0, 0, 0, 0, True]]
    shifts = read(Shifts=[["From", "To", *days.split()], *rows]).problem.shifts
    assert [shift.days for shift in shifts] == [(1, 5), (0, 6)]


@pytest.mark.parametrize(
    ("sheet", "header", "cell"),
    [
        ("Shifts", "Days off", "Sat; Sun"),
        ("Shifts", "Hari", "Sat"),
        ("Shifts", "Weekdays", "1-5"),
        ("Shifts", "Date", TUESDAY),
        ("Shifts", "Mon", 3),
        ("Shifts", "Team", "Blue"),
        ("Shifts", "Kumpulan", "G"),
        ("Absences", "Kumpulan", "H"),
        ("Absences", "Employee", "Mechanic 7"),
        ("Absences", "Tail", "X"),
    ],
)
def test_what_would_widen_a_rule_stops_until_it_is_called_the_users_own(read, sheet, header, cell):
    period = ["08:00", "16:00"] if sheet == "Shifts" else [MONDAY, MONDAY]
    sheets = {sheet: [["From", "To", header], [*period, cell]]}
    (question,) = stops(read, **sheets)
    assert (question.asks, question.sheet, question.header) == (UNUSED_COLUMN, sheet, header) and question.samples
    left = read({"Own column": f"{sheet}.{header}"}, **sheets)
    assert not questions(left) and f"Not used: {header}" in str(left.account)


def test_any_sheet_and_its_columns_can_be_mapped(read):
    sheets = {"Blatt 2": [["Hari", "a", "b"], ["Sat", "08:00", "16:00"]]}
    mapping = {"Shifts sheet": "Blatt 2", "Blatt 2.Days": "Hari", "Shifts.From": "a", "Shifts.To": "C"}
    (shift,) = read(mapping, **sheets).problem.shifts
    assert (shift.days, shift.start, shift.end) == ((5,), 480, 960)
    for wrong, words in (({"Shifts sheet": "Rota"}, "no sheet"), ({"Blatt 2.Days": "Hari"}, "Map the sheet too")):
        assert words in stops(read, mapping=wrong, **sheets)[0].message


@pytest.mark.parametrize(("header", "cell"), [("Team", "H"), ("Team", "Paint"), ("Abteilung", "H"), ("Who", "H")])
def test_whose_absence_it_is(read, header, cell):
    (absence,) = read(Absences=[[header, "From", "To", "People"], [cell, MONDAY, MONDAY, 2]]).problem.absences
    assert (absence.group, absence.crews) == (cell, 2)


@pytest.mark.parametrize(
    "headers",
    [
        ["Arrival date", "Arrival time", "Due date", "Due time"],
        ["Arrival", "Time", "Due", "Time"],
        ["Arrival", None, "Due", None],
        ["Ankunftsdatum", "Ankunftszeit", "Deadline", "Uhrzeit"],
    ],
)
def test_a_time_of_day_beside_its_date(read, headers):
    aircraft = [["Aircraft", *headers], ["X", date(2027, 3, 3), time(14), "2027-03-03", "18:00"]]
    problem = read(Aircraft=aircraft, Settings=START[:1]).problem
    assert problem.settings.start == datetime(2027, 3, 3, 14)
    assert (problem.aircraft[0].arrival, problem.aircraft[0].due) == (0, 240)


@pytest.mark.parametrize("times", [("Start time", "End time"), ("From", "To")])
def test_some_hours_of_one_day(read, times):
    (absence,) = read(Absences=[["Date", *times], [TUESDAY, "08:00", "12:00"]]).problem.absences
    assert (absence.start, absence.end) == (1920, 2160)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Holidays", [["From", "To"], [MONDAY, MONDAY]]),
        ("Public holidays 2027", [["Date", "Name"], [MONDAY, "Founders' Day"]]),
        ("Feiertage", [["Von", "Bis", "Grund"], ["01.03.2027", "01.03.2027", "Inventur"]]),
        ("Days off", [["From", "To"], [MONDAY, MONDAY]]),
        ("Jours fériés", [[MONDAY]]),
        ("Absences", [["Group", "From", "To", "Reason"], [None, MONDAY, None, "Total shutdown"]]),
        ("Absences", [["Group", "From", "To"], [], [None, "2027-03-01"], [], ["Agreed with the works council"]]),
    ],
)
def test_holidays(read, name, rows):
    assert [(a.group, a.start, a.end) for a in read(**{name: rows}).problem.absences] == [(None, 0, 1440)]


def test_holidays_do_not_stop_a_plan_without_dates(read):
    assert questions(read(Holidays=[["Date"], [MONDAY]], Settings=START[:1])) == [(UNUSED_SHEET, "Holidays")]


def test_a_guess_that_leads_to_faults_can_be_taken_back(read):
    rows = [["From", "To"], [date(2027, 3, 9), MONDAY]]
    assert [fault.asks for fault in stops(read, Holidays=rows)] == [UNUSED_SHEET, None]
    assert not read({"Own sheet": "Holidays"}, Holidays=rows).problem.absences


def test_holidays_add_to_the_absences(read):
    imported = read(Absences=[["Group", "From", "To"], ["G", TUESDAY, TUESDAY]], Holidays=[["Date"], [MONDAY]])
    assert [(a.group, a.start) for a in imported.problem.absences] == [("G", 1440), (None, 0)]


def test_sheets_that_may_be_ours_are_asked_about_and_not_read(read):
    period = [["From", "To"], [MONDAY, MONDAY]]
    people = [["Name", "From", "To"], ["Mechanic 7", MONDAY, MONDAY]]
    imported = read(**{"Old holidays": period, "Leave": people, "Sheet3": [["Trade", "Staff"], ["G", 4]]})
    assert questions(imported) == [(UNUSED_SHEET, name) for name in ("Sheet3", "Old holidays", "Leave")]
    assert not imported.problem.absences and imported.problem.groups[0].crews == 1
    assert stops(read, Holidays=people)[0].asks == UNUSED_SHEET
    assert not questions(read({"Own sheet": "Leave"}, Leave=people))


def test_other_sheets_under_other_names(read):
    problem = read(
        Teams=[["Team", "Headcount"], ["G", 4]],
        Fleet=[["Reg", "ETA"], ["X", TUESDAY]],
        Schichten=[["Tage", "Von", "Bis"], ["Mo-Di", "06:00", "14:00"]],
    ).problem
    assert (problem.groups[0].crews, problem.aircraft[0].arrival, problem.shifts[0].days) == (4, 1440, (0, 1))


@pytest.mark.parametrize("header", ["Dependencies", "Vorgänger", "Prerequisite tasks", "Prédécesseurs", "Blocked by"])
def test_links_under_another_header(read, header):
    assert [task.after for task in read(Tasks=tasks_with(header, "-", "A")).problem.tasks] == [(), ("A",)]


def test_links_the_other_way_over_several_columns_or_in_doubt(read):
    assert [task.after for task in read(Tasks=tasks_with("Successors", "B", None)).problem.tasks] == [(), ("A",)]
    spread = [[*HEAD, "Pred 1", "Pred 2"], *TASKS[1:], ["C", "X", "G", 1, "A", "B"]]
    assert read(Tasks=spread).problem.tasks[2].after == ("A", "B")
    (question,) = stops(read, Tasks=tasks_with("Links", None, "A"))
    assert question.choices == ("After", "Before")
    assert read({"After": "Links"}, Tasks=tasks_with("Links", None, "A")).problem.tasks[1].after == ("A",)
    assert questions(read(Tasks=tasks_with("Parent", None, "A"))) == [(UNUSED_COLUMN, "Parent")]


def test_small_numbers_are_links_only_under_a_header_that_says_so(read):
    def numbered(header):
        return read(Tasks=[[*HEAD, header], [1, "X", "G", 8], [2, "X", "G", 4, 1]])

    assert numbered("Dependencies").problem.tasks[1].after == ("1",)
    for header in ("Required", "Xyzzy"):
        assert numbered(header).problem.tasks[1].after == () and questions(numbered(header))


def test_a_time_beside_a_date_that_has_its_own_is_something_else(read):
    tasks = [[*HEAD, "Actual start", "Time"], [*TASKS[1], "2027-03-01 06:00", "02:30"]]
    assert read(Tasks=tasks).problem.tasks[0].actual_start == 360


def test_ids_under_another_header_are_found_by_the_links_to_them(read):
    tasks = [["Aufgabe", *HEAD[1:], "Vorgänger"], TASKS[1], [*TASKS[2], "A"]]
    assert [(task.id, task.after) for task in read(Tasks=tasks).problem.tasks] == [("A", ()), ("B", ("A",))]


def test_settings_and_the_types_of_bays_are_not_dropped_for_their_headers(read):
    assert read(Settings=[["Einstellung", "Wert"], START[1]]).problem.settings.start == datetime(2027, 3, 1)
    sheets = {"Aircraft": [["Aircraft", "Type"], ["X", "A320"]], "Bays": [["Bay", "Takes"], ["North", "A320"]]}
    assert stops(read, **sheets)[0].choices == ("Fits",)


def test_a_lag_is_read_under_any_header_but_never_guessed(read):
    assert "no lag that can be read" in stops(read, Tasks=tasks_with("Predecessors", None, "A FS+2"))[0].message
    assert stops(read, Tasks=tasks_with("Dependencies", None, "A FS+2"))[0].header == "Dependencies"
    assert read(Tasks=tasks_with("Dependencies", None, "A FS+2h")).problem.tasks[1].links[0].lag == 120


@pytest.mark.parametrize(
    "column",
    [
        ("Status", "Closed", "Open"),
        ("Card state", "Signed off", "In work"),
        ("Estado", "Cerrada", "Abierta"),
        ("% Complete", "100%", "40%"),
        ("Progress", 1, 0.4),
        ("Done", "x", None),
        ("Actual finish", MONDAY, None),
    ],
)
def test_a_closed_task_is_not_planned_and_not_lost(read, column):
    problem = read(Tasks=tasks_with(*column)).problem
    assert [task.id for task in problem.tasks] == ["B"]
    assert (2, 1, "A") in dict(problem.layout.other_sheets)["Closed tasks"]


def test_the_order_holds_through_a_closed_task(read):
    rows = [["A", "X", "G", 1, None, "Open"], ["B", "X", "G", 1, "A", "Done"], ["C", "X", "G", 1, "B", "Open"]]
    tasks = read(Tasks=[[*HEAD, "After", "Status"], *rows]).problem.tasks
    assert [(task.id, task.after) for task in tasks] == [("A", ()), ("C", ("A",))]


def test_a_status_in_unknown_words_is_asked_about(read):
    coded = tasks_with("Status", "CL", "OP")
    assert questions(read(Tasks=coded)) == [(UNUSED_COLUMN, "Status")]
    for mapping in ({"Status": "Status"}, {}):
        assert [task.id for task in read(mapping, {"Closed statuses": "CL"}, Tasks=coded).problem.tasks] == ["B"]
    panels = read(Tasks=tasks_with("Panel", "Closed", "Open"))
    assert len(panels.problem.tasks) == 2 and questions(panels)


@pytest.mark.parametrize(
    "headers", [("Actual Start", "Actual Finish"), ("Started", "Completed"), ("Ist-Beginn", "Ist-Ende")]
)
def test_when_work_really_ended(read, headers):
    tasks = [[*HEAD, *headers], [*TASKS[1], "2027-03-01 00:00", "2027-03-01 03:00"], TASKS[2]]
    assert [(t.actual_start, t.actual_end) for t in read(Tasks=tasks).problem.tasks] == [(0, 180), (None, None)]


@pytest.mark.parametrize("header", ["Duration (days)", "Dauer (Tage)", "Days"])
@pytest.mark.parametrize("is_mapped_as_hours", [False, True])
def test_days_need_the_hours_in_a_day(read, header, is_mapped_as_hours):
    arguments = {"Tasks": [[*HEAD[:3], header], ["A", "X", "G", 3]]}
    arguments["mapping"] = {"Duration (h)": header} if is_mapped_as_hours else {}
    assert [fault.asks for fault in stops(read, **arguments)] == ["Hours per day"]
    assert read(settings={"Hours per day": "7.5"}, **arguments).problem.tasks[0].duration == 1350
    assert read(Settings=[*START, ["Hours per day", 8]], **arguments).problem.tasks[0].duration == 1440


def test_weeks_are_not_taken_for_hours(read):
    tasks = [[*HEAD[:3], "Duration (weeks)"], ["A", "X", "G", 3]]
    assert "weeks" in stops(read, mapping={"Duration (h)": "D"}, Tasks=tasks)[0].message


def test_a_wait_counts_in_the_unit_of_its_header(read):
    assert read(Tasks=tasks_with("Cure time (h)", 1.5, None)).problem.tasks[0].wait_after == 90


def test_harmless_columns_and_sheets_are_only_named_in_the_account(read):
    own = ["Qty", "ATA", "Notes", "Status", "Created", "Priority", "Cost", "Planner"]
    rows = [
        [1, "X", "G", 8, 2, 32, "see 2", "Open", MONDAY, 2, 10.5, "Planner 1"],
        [2, "Y", "H", 4, 3, 21, "Sat only?", "Open", MONDAY, 1, 3, "Planner 2"],
        [3, "Y", "H", 4, 1, 21, None, None, TUESDAY, 1, 3, "Planner 2"],
    ]
    imported = read(
        Tasks=[[*HEAD, *own], *rows],
        Aircraft=[["Aircraft", "Due", "Operator", "Built"], ["X", TUESDAY, "Air 1", date(2009, 5, 1)], ["Y"]],
        Groups=[["Group", "Crews", "Cost centre"], ["G", 1, 4711], ["H", 1, 4712]],
        Shifts=[["Shift", "From", "To", "Allowance"], ["Early", "06:00", "14:00", 12.5]],
        Absences=[["From", "To", "Reason", "Approved by"], [TUESDAY, TUESDAY, "Stocktaking", "Manager 1"]],
        Revisions=[["Date", "Change"], [MONDAY, "First issue"]],
    )
    assert imported.warnings == ()
    account = str(imported.account)
    assert all(name in account.split("Not used")[1] for name in own) and "Sheets not used: Revisions." in account
    assert len(account.splitlines()) == 8


@pytest.mark.parametrize("name", ["Airframe,Inspector", "Airframe + Inspector", "airframe/Inspector"])
def test_a_group_that_joins_other_groups(read, name):
    tasks = [HEAD, ["A", "X", "Airframe", 8], ["B", "Y", name, 8]]
    assert [(fault.row, fault.asks) for fault in stops(read, Tasks=tasks)] == [(3, "Joined groups")]
    split = read(None, {"Joined groups": "split"}, Tasks=tasks).problem.tasks[1]
    assert (split.group, split.also_needs) == ("Airframe", (("Inspector", 1),))
    assert read(None, {"Joined groups": "keep"}, Tasks=tasks).problem.tasks[1].group == name
    assert read(Tasks=tasks, Groups=[["Group"], [name], ["Airframe"]]).problem.tasks[1].group == name


def test_a_shift_from_nine_to_five(read):
    def end(**settings):
        return read(None, {name.replace("_", " "): text for name, text in settings.items()}).problem.shifts[0].end / 60

    assert stops(read, settings={"Shifts": "Mon-Fri 9-5"})[0].asks == "Shift clock"
    assert stops(read, Shifts=[["From", "To"], [9, 5]])[0].row == 2
    assert end(Shifts="Mon-Fri 9-5", Shift_clock="12 hours") == end(Shifts="Mon-Fri 9am-5pm") == 17
    assert end(Shifts="Mon-Fri 9-5", Shift_clock="24 hours") == end(Shifts="22-5") == 5
    in_full = read(Shifts=[["From", "To"], ["06:00", "02:00"]])
    assert in_full.problem.shifts[0].end == 120 and questions(in_full) == [("Shift clock", "Shifts")]


@pytest.mark.parametrize("order", [("After", None, "A"), ("Step", 1, 2), ("Phase", 1, 2)])
def test_work_out_of_order_or_after_now_is_noted(read, order):
    head = [*HEAD, order[0], "Actual start", "Actual end"]
    tasks = [head, ["A", "X", "G", 8, order[1]], ["B", "X", "G", 2, order[2], "2027-03-01 07:00", "2027-03-01 09:00"]]
    (note,) = read(None, {"Now": "2027-03-01 10:00"}, Tasks=tasks).warnings
    assert note.row == 3 and "B was done out of order, as A" in note.message
    assert "recorded after Now" in read(None, {"Now": "2027-03-01 08:00"}, Tasks=tasks).warnings[0].message


@pytest.mark.parametrize(
    ("ids", "aircraft", "made"), [((10, 10), "XY", ["10 X", "10 Y"]), ((1.1, 1.10), "XX", ["1.1 #1", "1.1 #2"])]
)
def test_a_repeated_id_is_lengthened(read, ids, aircraft, made):
    imported = read(Tasks=[HEAD, *([one, name, "G", 1] for one, name in zip(ids, aircraft, strict=True))])
    assert [task.id for task in imported.problem.tasks] == made and made[1] in imported.warnings[0].message


def test_the_sheet_with_the_mapped_column_holds_the_tasks(tmp_path):
    bookings = [["Aircraft", "Scope", "WO/TC", "Duration Full"], ["X", "G", "A", 2]]
    path = workbook(tmp_path / "synthetic.xlsx", Bookings=bookings, task=[["WO/TC", "Type"], ["A", "TC"]])
    assert read_workbook(path, mapping={"Man-hours": "Duration Full"}).problem.tasks[0].man_hours == 2
    faults = stops(read_workbook, path=path, mapping={"Man-hours": "Booked"})
    assert len(faults) <= 3 and any(fault.choices == ("task",) for fault in faults)


@pytest.mark.parametrize("shown", ["#NV", "#WERT!", "#¡VALOR!", "#N/D", "#NOM?", "#ЗНАЧ!", "#N/B", "Err:502", "#####"])
def test_error_cells_in_any_language(tmp_path, shown):
    path = tmp_path / "synthetic.csv"
    path.write_text(f"Task;Aircraft;Group;Duration (h);Zone\n#1;A;{shown};1,5;#2 engine\n", encoding="utf-8")
    assert [(f.column, f.asks) for f in stops(read_workbook, path=path)] == [("C (Group)", "Error cells are empty")]


def test_hidden_parts_that_steer_the_plan_are_named_and_all_are_remembered(tmp_path):
    def hide(book):
        book["Tasks"].row_dimensions[3].hidden = True
        book["Tasks"].column_dimensions["D"].hidden = book["Tasks"].column_dimensions["E"].hidden = True
        book["Groups"].sheet_state = book["Rates"].sheet_state = "hidden"

    sheets = {"Tasks": tasks_with("Rate", 95, 80), "Groups": [["Group"], ["G"], ["H"]], "Rates": [["Grade 1", 41]]}
    imported = read_workbook(changed(workbook(tmp_path / "synthetic.xlsx", **sheets), hide))
    assert [str(note) for note in imported.warnings] == [
        "Sheet Tasks: Used although hidden or filtered out: 1 row (3).",
        "Sheet Tasks: Used although hidden: 1 column (Duration (h)).",
        "Sheet Groups: This sheet is hidden, but is used and steers the plan.",
    ]
    layout = imported.problem.layout
    assert [(h.sheet, h.state, h.columns, h.rows) for h in layout.hidden_in_tables + layout.hidden_in_other_sheets] == [
        ("Tasks", "visible", ("Duration (h)", "Rate"), (3,)),
        ("Groups", "hidden", (), ()),
        ("Rates", "hidden", (), ()),
    ]


@pytest.mark.parametrize(("cell", "groups"), [("G; H", ["G", "H"]), ("G und H", ["G", "H"]), ("All", [None])])
def test_an_absence_of_several_groups_or_of_all(read, cell, groups):
    imported = read(Absences=[["Group", "From", "To"], [cell, MONDAY, MONDAY]])
    assert [absence.group for absence in imported.problem.absences] == groups and cell in imported.warnings[0].message


@pytest.mark.parametrize("cell", ["土", "月曜日~金曜日", "周一至周五", "토, 일"])
def test_east_asian_weekdays_stop_the_import(read, cell):
    assert stops(read, Shifts=[["From", "To", "Xyzzy"], ["08:00", "16:00", cell]])[0].header == "Xyzzy"


def test_a_time_written_as_digits_beside_a_date_is_asked_about(read):
    assert stops(read, Aircraft=[["Aircraft", "Arrival", "Time"], ["X", TUESDAY, 1400]])[0].header == "Time"
    assert stops(read, Aircraft=[["Aircraft", "Arrival", "Xyzzy"], ["X", TUESDAY, 1400]])[0].header == "Xyzzy"
    imported = read(Aircraft=[["Aircraft", "Arrival", "Xyzzy"], ["X", TUESDAY, 150]])
    assert questions(imported) == [(UNUSED_COLUMN, "Xyzzy")]


@pytest.mark.parametrize("joined", ["G|H", "G e H"])
def test_other_ways_to_join_groups(read, joined):
    assert stops(read, Tasks=[*TASKS, ["C", "Z", joined, 1]])[0].asks == "Joined groups"


def test_closed_statuses_with_commas_and_those_that_match_nothing(read):
    tasks = [[*HEAD, "Status"], *([name, "X", "G", 1, name] for name in ("Deferred", "N/A", "Parked"))]
    imported = read(None, {"Closed statuses": "Deferred, N/A, Gone"}, Tasks=tasks)
    assert [task.id for task in imported.problem.tasks] == ["Parked"]
    still_open, unmatched = (note.message for note in imported.warnings[:2])
    assert "Parked" in still_open and '"Gone"' in unmatched


def test_a_link_to_a_task_that_was_closed_says_so(read, tmp_path):
    tasks = [[*HEAD, "After", "Status"], [*TASKS[1], None, "Closed"], [*TASKS[2], None, "Open"]]
    write_workbook(path := tmp_path / "export.xlsx", read(Tasks=tasks).problem)
    changed(path, lambda book: book["Tasks"].append(["C", "X", "G", 1, "A"]))
    assert '"A" is closed' in stops(read_workbook, path=path)[0].message


def test_lists_of_aircraft_or_shifts_are_not_taken_for_a_matrix_of_tasks(tmp_path):
    sheets = {
        "Flugzeuge": [["Kennzeichen", "Ankunft", "Termin"], ["X", "01.03.2027", "05.03.2027"]],
        "Schichten": [["Tage", "Von", "Bis"], ["Mo-Fr", "07:00", "15:00"]],
        "Aufgaben": [["Kennzeichen", "Tätigkeit", "Gewerk", "Dauer (h)"], ["X", "Öffnen", "Zelle", 2]],
    }
    imported = read_workbook(workbook(tmp_path / "synthetic.xlsx", **sheets))
    assert [(t.aircraft, t.group, t.description) for t in imported.problem.tasks] == [("X", "Zelle", "Öffnen")]
    assert not imported.warnings and len([line for line in imported.account.lines if line.sheet]) == 3
    sheets["Aufgaben"][0] = ["p", "q", "r", "s"]
    faults = stops(read_workbook, path=workbook(tmp_path / "synthetic.xlsx", **sheets))
    assert any(fault.asks == "Sheet" for fault in faults)


def test_the_account_names_the_defaults_that_shape_the_plan(read):
    tasks, shifts = [*TASKS, ["C", "X", "H", 1]], [["Group", "From", "To"], ["G", "08:00", "16:00"]]
    last = str(read(Tasks=tasks, Shifts=shifts).account).splitlines()[-1]
    assert "one task at a time" in last and "round the clock for H" in last
    assert "Assumed" not in str(read(None, {"Tasks at once": "1", "Shifts": "8-16", "Crews": "1"}, Tasks=tasks).account)


def test_a_row_that_is_there_twice_is_noted(read):
    assert [note.row for note in read(Tasks=[*TASKS, TASKS[2]]).warnings if "same as" in note.message] == [4]


def test_a_priority_beside_a_due_date_and_the_date_of_a_part_are_asked_about(read):
    tasks = [[*HEAD, "Due", "Priority", "Parts ETA"], [*TASKS[1], TUESDAY, 3, MONDAY], [*TASKS[2], TUESDAY, 1]]
    assert [note.choices for note in read(Tasks=tasks).warnings] == [("Due",), ("Priority",), ("Not before",)]


def test_an_ambiguous_arrival_asks_for_the_date_order_alone_and_the_account_names_the_answer(read):
    sheets = {
        "Tasks": [HEADER, ["a", "A", "G", 60]],
        "Aircraft": [["Aircraft", "Arrival", "Due"], ["A", "01/03/2027", "03/03/2027"]],
    }
    with pytest.raises(FileError) as refusal:
        read(**sheets)
    assert {fault.asks for fault in refusal.value.findings} == {"Date order"}
    for order, day in (("day first", "1 March"), ("month first", "3 January")):
        account = read(None, {"Date order": order}, **sheets).account
        assert f'Dates were read {order}: "01/03/2027" is {day}.' in str(account)


def test_a_task_that_needs_more_crews_than_its_group_has_is_warned_of(read):
    tasks = [[*HEADER, "Crews"], ["a", "A", "G", 60, 2]]
    imported = read(Tasks=tasks)
    assert [(note.row, note.column) for note in imported.warnings if "needs 2 crews" in note.message] == [
        (2, "E (Crews)")
    ]
    assert "each group has one crew" in str(imported.account)
    assert not read(None, {"Crews": "2"}, Tasks=tasks).warnings


def test_dates_of_parts_among_other_words_are_asked_about(read):
    tasks = [[*HEADER, "Parts ETA"], ["a", "A", "G", 60, "02/03/2027"], ["b", "A", "G", 60, "TBC"]]
    assert [note.choices for note in read(Tasks=tasks).warnings] == [("Not before",)]


CHECK_DATES = {"Arrival": "WP start", "Due": "WP end"}


def bookings(*times):
    rows = [[f"T{k}", "X", "G", 1, *pair, "02.03.2027", "20.03.2027"] for k, pair in enumerate(times)]
    return [[*HEAD, "Start Time", "End Time", "WP start", "WP end"], *rows]


def test_the_times_of_bookings_are_not_those_of_the_aircraft(read):
    imported = read(CHECK_DATES, Tasks=bookings(("06:50", "07:20"), ("08:00", "09:30")))
    (aircraft,) = imported.problem.aircraft
    assert (aircraft.arrival, aircraft.due) == (24 * 60, 20 * 24 * 60)
    assert not questions(imported)


def test_a_time_that_all_rows_of_an_aircraft_share_goes_with_its_date(read):
    (aircraft,) = read(CHECK_DATES, Tasks=bookings(("06:00", "18:00"), ("06:00", "18:00"))).problem.aircraft
    assert (aircraft.arrival, aircraft.due) == (30 * 60, (19 * 24 + 18) * 60)


def test_a_second_arrival_is_reported_once_with_the_row_of_the_first(read):
    rows = [[f"T{k}", "X", "G", 1, day] for k, day in enumerate((MONDAY, TUESDAY, TUESDAY))]
    with pytest.raises(FileError, match="Row 2 gives X another Arrival") as caught:
        read({"Arrival": "In"}, Tasks=[[*HEAD, "In"], *rows])
    assert str(caught.value).count("another Arrival") == 1
