from datetime import datetime
from decimal import Decimal

import pytest

from hangar_planner import Group, read_workbook, write_workbook
from hangar_planner.files import kinds
from hangar_planner.files.errors import BadValue
from hangar_planner.files.reading.cards import Cards
from hangar_planner.files.reading.progress_columns import likeliest_sheet
from hangar_planner.files.reading.progress_entries import entries_of, says_nothing_new, unmentioned
from hangar_planner.files.reading.progress_rows import read_rows
from hangar_planner.files.sources import load_book
from hangar_planner.model import edits
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.progress import spent_hours
from hangar_planner.model.recording import Entry, Recorder
from tests.helpers import DAY_SHIFT, plan, problem, task, workbook

CASE = problem(
    task("0520 A", man_hours=4),
    task("0520 B", man_hours=4, aircraft="B"),
    task("T3", man_hours=6, description="3210-01"),
    task("T4", man_hours=2, description="3210-01", group="H"),
    groups=[Group(name="G", crews=3)],
    shifts=[DAY_SHIFT],
    parallel=True,
)
PLAN = plan(CASE, **dict.fromkeys(CASE.task_by_id, 8 * HOUR))
BOOKINGS = ["AC", "WO/TC", "Closing date", "Start Date", "Start Time", "End Date", "End Time", "Duration", "Scope"]
FIRST = ["A", 520, "01.03.2027", "01.03.2027", "09:00", "01.03.2027", "10:30", 1.5, "G"]
SECOND = ["A", "3210-01", None, "01.03.2027", "11:00", "01.03.2027", "13:00", 2, "G"]
THIRD = ["A", "3210-01", None, "01.03.2027", "14:00", "01.03.2027", "15:00", 1, "G"]


def read(path, case=CASE):
    """The recorded tasks, the rows left out by their numbers, and the rows that were read."""
    cards = Cards(case)
    rows = read_rows(likeliest_sheet(load_book(path), cards), cards, kinds.Notation(case.settings.start))
    recorder = Recorder(case, carried_over(CASE, case, PLAN), DAY + 8 * HOUR)
    found = entries_of(rows, recorder, {})
    return recorder.recorded(found.entries), {row.row: row.message for row in rows.left_out + found.left_out}, rows


def bookings(tmp_path, *rows):
    return workbook(tmp_path / "bookings.xlsx", Export=[["Labour report"], [], BOOKINGS, *rows])


def test_bookings_give_hours_times_and_what_is_closed(tmp_path):
    recorded, left_out, rows = read(bookings(tmp_path, FIRST, FIRST, SECOND))
    closed, begun = recorded.task_by_id["0520 A"], recorded.task_by_id["T3"]
    assert (closed.actual_start, closed.actual_end, closed.booked_hours) == (9 * HOUR, 10 * HOUR + 30, 3)
    assert (begun.actual_start, begun.actual_end, begun.remaining_man_hours) == (11 * HOUR, None, 4)
    assert not left_out and [one.id for one in unmentioned(rows, Recorder(CASE, PLAN, DAY))] == ["T4"]


def test_the_same_or_an_overlapping_file_counts_no_hour_twice(tmp_path):
    once, *_ = read(bookings(tmp_path, FIRST, FIRST, SECOND))
    assert read(bookings(tmp_path, FIRST, FIRST, SECOND), once)[0] == once
    later, *_ = read(bookings(tmp_path, SECOND, THIRD), once)
    assert [spent_hours(one) for one in later.tasks] == [3, 0, 3, 0]
    totals = workbook(tmp_path / "totals.xlsx", List=[["Task", "Status", "Actual hours"], ["T3", "Started", 3.5]])
    assert spent_hours(read(totals, later)[0].task_by_id["T3"]) == 3.5


def test_two_files_that_are_read_before_recording_add_up(tmp_path):
    recorder, entries = Recorder(CASE, PLAN, DAY), {}
    for rows in ([SECOND], [THIRD], [SECOND, THIRD]):
        entries |= entries_of(read(bookings(tmp_path, *rows))[2], recorder, entries).entries
    begun = recorder.recorded(entries).task_by_id["T3"]
    assert (begun.actual_start, begun.booked_hours, begun.remaining_man_hours) == (11 * HOUR, 3, 3)


def test_each_row_that_is_left_out_is_listed_with_its_reason(tmp_path):
    rows = [
        FIRST,
        ["Z", *FIRST[1:]],
        ["A", "nope", *FIRST[2:]],
        [*SECOND[:-1], None],
        [*SECOND[:3], "05.03.2027", *SECOND[4:]],
        [*SECOND[:7], "lots", "G"],
        [None, *FIRST[1:]],
    ]
    _, left_out, _ = read(bookings(tmp_path, *rows))
    reasons = ['no aircraft "Z"', 'no task "nope"', "T3 and T4", "after Now", "lots", "A and B"]
    assert sorted(left_out) == list(range(5, 11))
    assert all(reason in left_out[row] for row, reason in enumerate(reasons, 5))


def test_a_status_list_gives_states_and_its_planned_hours_and_dates_are_not_taken_for_bookings(tmp_path):
    path = tmp_path / "status.csv"
    path.write_text(
        "Card;Reg;Status;% complete;Hours left;Hours;Start;On hold until\n"
        "0520;A;Closed;;;4;2027-03-01 08:00;\n"
        "0520;B;Open;;;4;2027-03-01 08:00;2027-03-04\n"
        "T3;A;In progress;25%;;6;2027-03-01 08:00;\n"
        "T4;A;In progress;;0,5;2;2027-03-01 08:00;\n"
    )
    (done, waiting, quarter, nearly), left_out = read(path)[0].tasks, read(path)[1]
    assert done.actual_end == 12 * HOUR and (waiting.is_recorded, waiting.not_before) == (False, 3 * DAY)
    assert (quarter.minutes_left(1), nearly.minutes_left(1)) == (270, 30)
    assert not left_out and not any(map(spent_hours, (done, waiting, quarter, nearly)))


@pytest.mark.parametrize(("title", "cells"), [("Done", ["x", None]), ("Progress", [1, 0]), ("Done (%)", [100, 0])])
def test_ticks_and_shares_say_what_is_done(tmp_path, title, cells):
    path = workbook(tmp_path / "list.xlsx", List=[["Task", title], ["T3", cells[0]], ["T4", cells[1]]])
    assert [one.is_recorded and one.actual_end is not None for one in read(path)[0].tasks[2:]] == [True, False]


def test_an_unknown_status_and_an_ambiguous_date_are_not_guessed(tmp_path):
    rows = [["Task", "Status", "Actual start"], ["T3", "ZX", None], ["T4", "Started", "01/03/2027 09:00"]]
    _, left_out, found = read(workbook(tmp_path / "list.xlsx", List=rows))
    assert list(left_out) == [2, 3] and found.asks == {"Date order"}


def test_bookings_from_before_the_visit_count_only_as_hours(tmp_path):
    old = [*FIRST[:2], None, datetime(2018, 5, 1), "09:00", None, None, 1.5, "G"]
    begun = read(bookings(tmp_path, old))[0].tasks[0]
    assert (begun.actual_start, begun.booked_hours) == (8 * HOUR, Decimal("1.5"))


def doubts(path, case=CASE):
    return entries_of(read(path, case)[2], Recorder(case, PLAN, DAY + 8 * HOUR), {})


def booked(card, hours, start="2027-03-01 09:00"):
    return [card, start, hours]


def plain_bookings(tmp_path, *rows):
    return workbook(tmp_path / "hours.xlsx", List=[["Task", "Start Date", "Duration"], *rows])


def test_few_booked_hours_close_no_task_and_far_too_many_are_flagged(tmp_path):
    path = plain_bookings(tmp_path, booked("T3", 2), booked("T4", 80), booked("0520 A", 3.5))
    assert [one.actual_end is None for one in read(path)[0].tasks] == [False, False, True, False]
    assert doubts(path).doubts == {"T3": "Left open, with 2 h of 6 h booked", "T4": "80 h booked on a task of 2 h"}


def test_a_negative_booking_cancels_its_twin(tmp_path):
    rows = [booked("T3", 4), booked("T3", 1), booked("T3", -4, "2027-03-01 15:00"), booked("T4", "-1.5")]
    recorded, left_out, _ = read(plain_bookings(tmp_path, *rows))
    assert spent_hours(recorded.task_by_id["T3"]) == 1
    assert (left_out[2], left_out[4]) == ("Row 4 cancels it.", "It cancels row 2.") and "1.5 h" in left_out[5]


def test_a_file_that_was_read_before_says_nothing_new_and_closes_nothing_a_day_later(tmp_path):
    path = plain_bookings(tmp_path, booked("T3", 4))
    rows = read(path)[2]
    first = Recorder(CASE, PLAN, 13 * HOUR)
    once = first.recorded(entries_of(rows, first, {}).entries)
    later = Recorder(once, carried_over(CASE, once, PLAN), 2 * DAY)
    assert says_nothing_new(rows, later)
    assert later.recorded(entries_of(rows, later, {}).entries).task_by_id["T3"].actual_end is None
    assert not says_nothing_new(read(plain_bookings(tmp_path, booked("T3", 1, "2027-03-02 09:00")))[2], later)


def test_doubtful_rows_of_a_status_list_are_flagged_and_a_refused_row_counts_as_mentioned(tmp_path):
    rows = [["0520 A", "Closed"], ["0520 A", "Open"], ["0520 B", "Closed", 40], ["T3", "Awaiting parts"], ["T4", "ZX"]]
    path = workbook(tmp_path / "list.xlsx", List=[["Task", "Status", "Done (%)"], *rows])
    assert doubts(path).doubts == {
        "0520 A": "Rows 2 and 3 disagree: row 3 counts",
        "0520 B": "Closed, but with work left: taken as done",
        "T3": "On hold without a date: give one in the grid (H)",
        "T4": "Row 6 was left out: check its state",
    }
    assert not unmentioned(read(path)[2], Recorder(CASE, PLAN, DAY))
    assert "T3" in entries_of(read(path)[2], Recorder(CASE, PLAN, HOUR), {}).unchanged


def test_progress_without_a_start_is_not_called_used_and_a_closed_card_is_called_closed(tmp_path):
    header = ["Task", "Aircraft", "Group", "Man-hours", "Status", "Remaining man-hours"]
    rows = [header, ["T1", "A", "G", 2, "Closed"], ["T2", "A", "G", 4, "Open", 1]]
    opened = read_workbook(workbook(tmp_path / "mine.xlsx", Tasks=rows))
    assert "Status. Of no effect without an Actual start: Remaining man-hours." in str(opened.account)
    assert any("Read progress from a file" in note.message for note in opened.warnings)
    with pytest.raises(BadValue, match="was closed"):
        Cards(opened.problem).find("T1")


def test_our_own_export_is_a_status_list(tmp_path):
    entries = {"T3": Entry.with_left(Decimal(2)), "T4": Entry.with_done(Decimal(0))}
    recorded = Recorder(CASE, PLAN, DAY + 8 * HOUR).recorded(entries)
    write_workbook(tmp_path / "out.xlsx", recorded)
    assert read(tmp_path / "out.xlsx")[0] == recorded


def test_a_row_with_a_mistyped_status_counts_where_it_says_how_far_the_task_is(tmp_path):
    path = workbook(tmp_path / "list.xlsx", List=[["Task", "Status", "Done (%)"], ["T3", "in progres", 50]])
    assert read(path)[0].task_by_id["T3"].minutes_left(1) == 3 * HOUR
    assert doubts(path).doubts == {"T3": '"in progres" is not understood: the rest of row 2 counts'}


def test_far_too_many_hours_are_flagged_on_a_task_that_is_done(tmp_path):
    done = Recorder(CASE, PLAN, DAY).recorded({})
    assert doubts(plain_bookings(tmp_path, booked("T3", 80)), done).doubts == {"T3": "80 h booked on a task of 6 h"}


def test_a_booking_far_longer_than_its_times_and_a_repeated_row_are_flagged(tmp_path):
    assert doubts(bookings(tmp_path, FIRST, FIRST, [*THIRD[:7], 8, "G"])).doubts == {
        "0520 A": "Rows 4 and 5 are the same, and each counts",
        "T3": "Row 6 books 8 h within 1 h",
    }
    two_people = [[*BOOKINGS, "Badge"], [*FIRST, "x"], [*FIRST, "y"]]
    assert not doubts(workbook(tmp_path / "two.xlsx", List=two_people)).doubts


def test_only_what_is_typed_may_leave_out_the_year():
    in_file = kinds.Notation(CASE.settings.start)
    with pytest.raises(BadValue, match="not a date"):
        kinds.MOMENT.read("9 Mar 10:00", in_file)
    december = in_file.typed_into(edits.with_settings(CASE, now=300 * DAY))
    assert kinds.write_moment(kinds.MOMENT.read("9 Jan 10:00", december), in_file) == datetime(2028, 1, 9, 10)


def test_the_column_that_names_a_task_in_most_rows_is_the_card(tmp_path):
    case = problem(*(task(name, aircraft=name[0], extra=(("Card key", f"k{name}"),)) for name in ("A1", "B1", "B2")))
    rows = [["Card key", "Our card", "Status"], ["kA1", "A1", "Open"], ["kB1", "A1", "Open"], [None, "A1", "Open"]]
    at = likeliest_sheet(load_book(workbook(tmp_path / "list.xlsx", List=rows)), Cards(case))
    assert {column.name: at.headers[index] for column, index in at.fields.items()}["Task"] == "Our card"


@pytest.mark.parametrize(("other_start", "is_done"), [(DAY + 9 * HOUR, True), (8 * HOUR, False)])
def test_a_booked_part_is_done_while_its_card_is_open_for_a_part_to_come(tmp_path, other_start, is_done):
    case = edits.with_tasks(CASE, [task("T3", man_hours=6, description="3210-01", max_crews=3)])
    cards = Cards(case)
    book = load_book(bookings(tmp_path, SECOND, SECOND, SECOND))
    rows = read_rows(likeliest_sheet(book, cards), cards, kinds.Notation(case.settings.start))
    recorder = Recorder(case, plan(case, T3=8 * HOUR, T4=other_start), DAY + 8 * HOUR)
    found = entries_of(rows, recorder, {})
    assert (recorder.recorded(found.entries).task_by_id["T3"].actual_end is not None) == is_done
    assert not found.doubts
