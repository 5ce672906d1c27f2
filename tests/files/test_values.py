import random
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest

from hangar_planner.files import columns, dates, kinds
from hangar_planner.files.errors import BadValue
from tests.synthetic import MONDAY


def read(kind, cell, **notation):
    return kind.read(cell, kinds.Notation(**{"start": MONDAY} | notation))


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        (90, 90),
        ("90", 90),
        (89.2, 90),
        ("1:30", 90),
        ("30:00", 1800),
        ("01:30:00", 90),
        ("1h 30m", 90),
        ("1h30", 90),
        ("1,5 h", 90),
        ("90 min", 90),
        ("PT30H00M00S", 1800),
        (time(1, 30), 90),
        (timedelta(hours=30), 1800),
        (datetime(1900, 1, 1, 6), 1800),
        (datetime(1904, 1, 2, 6), 1800),
        ("1 200", 1200),
        ("1,200.0", 1200),
    ],
)
def test_durations(cell, minutes):
    assert read(kinds.MINUTES, cell) == minutes


def test_hours_and_man_hours_lose_nothing_to_binary_fractions():
    assert [read(kinds.HOURS, cell) for cell in ("1,5", 1 / 6, 1 / 3, "1:30")] == [90, 10, 20, 90]
    assert read(kinds.MAN_HOURS, 0.1 + 0.2) == Decimal("0.3")
    assert 39.999 < read(kinds.MAN_HOURS, "0:40") * 60 <= 40


@pytest.mark.parametrize(
    "cell",
    [
        datetime(2027, 3, 25, 14, 29, 59, 999_000),
        "2027-03-25 14:30",
        "2027-03-25T14:30:00",
        "25.03.2027 14:30",
        "25/03/27 14:30",
        "3/25/2027 2:30 PM",
        "25 Mar 2027 14:30",
        "25-Mar-27 14:30",
        "March 25, 2027 14:30",
        "Thu 25 Mar 2027 14:30",
    ],
)
def test_dates(cell):
    assert MONDAY + timedelta(minutes=read(kinds.MOMENT, cell)) == datetime(2027, 3, 25, 14, 30)


def test_a_date_alone_is_the_days_start_but_a_due_dates_end():
    cells = (date(2027, 3, 2), "2027-03-02", datetime(2027, 3, 2), "2027-03-02 00:00")
    assert [read(kinds.MOMENT, cell) for cell in cells] == [1440] * 4
    assert [read(kinds.END_MOMENT, cell) for cell in cells] == [2880, 2880, 1440, 1440]


@pytest.mark.parametrize(
    ("kind", "cell", "asks"), [(kinds.MOMENT, "03/04/2027", "Date order"), (kinds.MINUTES, "1,250", "Decimal mark")]
)
def test_what_is_ambiguous_is_asked(kind, cell, asks):
    with pytest.raises(BadValue) as caught:
        read(kind, cell)
    assert caught.value.asks == asks
    assert read(kind, cell, date_order=dates.DAY_FIRST, decimal_mark=".") != read(
        kind, cell, date_order=dates.MONTH_FIRST, decimal_mark=","
    )


@pytest.mark.parametrize(
    ("kind", "cell"),
    [
        (kinds.MINUTES, -1),
        (kinds.MINUTES, "2 d"),
        (kinds.MINUTES, True),
        (kinds.MINUTES, float("nan")),
        (kinds.MINUTES, 1e300),
        (kinds.MINUTES, date(2027, 5, 1)),
        (kinds.CREWS, 1.5),
        (kinds.MOMENT, "31.02.2027"),
        (kinds.MOMENT, 46447),
        (kinds.MOMENT, "2027-03-01T06:00Z"),
        (kinds.MOMENT, "2207-03-01"),
        (kinds.DAYS, "Funday"),
        (kinds.TIME_OF_DAY, "25:00"),
        (kinds.STATES, "Power: on; power: off"),
        (kinds.YES_NO, "maybe"),
    ],
)
def test_what_is_wrong_is_refused(kind, cell):
    with pytest.raises(BadValue):
        read(kind, cell)


def test_lists():
    assert read(kinds.DAYS, "Fri-Mon; wed") == (0, 2, 4, 5, 6)
    assert read(kinds.NEEDS, "Inspector; Tail dock x2; Box 3") == (("Inspector", 1), ("Tail dock", 2), ("Box 3", 1))


def test_no_text_makes_a_parser_crash_and_what_is_read_writes_back_the_same():
    rng = random.Random(1)
    pieces = [
        *"0123456789" * 2,
        *".,:;-/ +eEhmdxT%",
        "2027",
        "Mar",
        "min",
        "Day ",
        "PT",
        "pm",
        "٣",
        "²",
        "−",
        "\n",
        "Mon",
        "any",
        "9" * 30,
        "é",
    ]
    every_kind = {column.kind for table in (*columns.ROW_TABLES, columns.SETTINGS) for column in table.columns}
    understood = 0
    for _ in range(2_500):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 7))).strip() or "0"
        for kind in every_kind:
            notation = kinds.Notation(rng.choice((None, MONDAY)), dates.DAY_FIRST, ".")
            try:
                value = kind.read(text, notation)
            except BadValue:
                continue
            understood += 1
            # Links are read as text, since only the tasks' ids tell what they are. They have a test of their own.
            assert kind is kinds.LINKS or kind.read(kind.write(value, notation), notation) == value, text
    assert understood > 10_000


@pytest.mark.parametrize(
    "cell",
    [
        "Mo 01 Mrz 2027 06:00",
        "Montag, 1. März 2027 06:00",
        "lun. 01 mars 2027 06:00",
        "lunes, 1 de marzo de 2027 6:00 a. m.",
        "segunda-feira, 1 de março de 2027 06:00",
        "ma 01 mrt 2027 06:00",
        "pon. 01 mar 2027 06:00",
        "po 01 III 2027 06:00",
        "ma 01 maalis 2027 6.00",
        "Pzt 01 Mar 2027 06:00",
        "Пн 01 мар 2027 06:00",
        "Mo 01.03.2027 06:00",
    ],
)
def test_dates_as_excel_writes_them_in_other_languages(cell):
    assert read(kinds.MOMENT, cell) == 360


@pytest.mark.parametrize(
    ("cell", "month", "day"),
    [("mar 06 abr 2027", 4, 6), ("Mar 6, 2027", 3, 6), ("mar. 06 juil. 2027", 7, 6), ("Mi 01 Dez 2027", 12, 1)],
)
def test_a_weekday_is_told_from_a_month_of_the_same_name(cell, month, day):
    assert dates.calendar_moment(cell, None) == date(2027, month, day)


def test_weekdays_in_other_languages_are_read_only_where_they_are_certain():
    texts = ("Mo-Fr", "Sa, So", "lundi à jeudi", "Sat Sun", "sáb y dom")
    assert [read(kinds.DAYS, text) for text in texts] == [(0, 1, 2, 3, 4), (5, 6), (0, 1, 2, 3), (5, 6), (5, 6)]
    with pytest.raises(BadValue, match="different languages"):
        read(kinds.DAYS, "Di")
    assert read(kinds.DAYS, "Di", weekday_languages=dates.weekday_languages(["Di", "Mi-Fr"])) == (1,)


def test_a_day_of_work_has_the_hours_that_the_planner_gives_it():
    in_days = kinds.in_unit(kinds.HOURS, "days")
    assert [read(in_days, cell, hours_per_day=7.5) for cell in (2, "0,5", "3 h", "1 day?")] == [900, 225, 180, 450]
    assert read(kinds.in_unit(kinds.WAIT, "days"), 2) == 2880
    for kind, cell in ((in_days, 3), (kinds.MINUTES, "3 days")):
        with pytest.raises(BadValue) as caught:
            read(kind, cell)
        assert caught.value.asks == "Hours per day"


def test_a_date_is_read_as_the_program_shows_it():
    notation = kinds.Notation(datetime(2026, 12, 28))
    for shown in (
        "Mon 4 Jan 08:00",
        "Mon Jan 4 8:00\N{NARROW NO-BREAK SPACE}AM",
        "Mo. 4 Jan. 08:00",
        "lun. 4 janv. 08:00",
    ):
        assert kinds.MOMENT.read(shown, notation) == (7 * 24 + 8) * 60
    assert kinds.MOMENT.read("Tue 29 Dec", notation) == 24 * 60
    with pytest.raises(BadValue, match="weekday"):
        kinds.MOMENT.read("Wed 4 Jan 08:00", notation)
