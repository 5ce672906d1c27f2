"""Project XML as records, its calendars as duty, and the files that are refused."""

import random
from datetime import date, datetime, timedelta
from fractions import Fraction

import pytest

from hangar_planner import Absence, FileError, Group, Overtime, Person, Problem, Settings, Shift
from hangar_planner.files import carried, limits
from hangar_planner.files.reading.project.records import Constraint, ProjectLink, Worker
from hangar_planner.files.reading.project.xml_calendars import STANDARD_DAY, Calendar, Recurs, SpecialDays
from hangar_planner.files.reading.project.xml_duty import duty_of
from hangar_planner.files.reading.project.xml_plan import read_xml
from hangar_planner.files.sources import load_book, project_xml
from hangar_planner.files.working_days import ALL_DAY, Days
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.roster import Roster
from tests.synthetic import MONDAY

NIGHT, MORNING = (22 * HOUR, DAY), (0, 6 * HOUR)
NIGHTS = Calendar(week=((NIGHT,), *[(MORNING, NIGHT)] * 4, (MORNING,), ()))


def element(tag, *children, **values):
    plain = "".join(f"<{name}>{value}</{name}>" for name, value in values.items())
    return f"<{tag}>{plain}{''.join(children)}</{tag}>"


def document(*parts):
    return f'<Project xmlns="{project_xml.NAMESPACE}">{"".join(parts)}</Project>'


def task(uid, *children, **values):
    return element("Task", *children, **{"UID": uid, "ID": uid, "Name": f"Card {uid}", "Duration": "PT8H"} | values)


def period(first, last):
    return element("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")


def times(start, end):
    return element("WorkingTimes", element("WorkingTime", FromTime=f"{start}:00", ToTime=f"{end}:00"))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xml"


@pytest.fixture
def read(path):
    def plan_of(*parts):
        path.write_text(document(*parts), encoding="utf-8")
        return read_xml(load_book(path))

    return plan_of


def test_every_kind_of_lag(read):
    lags = [(1, 9600, 7), (3, -300, 4), (0, 14400, 40), (2, 50, 19), (1, -25, 52)]
    links = (element("PredecessorLink", PredecessorUID=1, Type=a, LinkLag=b, LagFormat=c) for a, b, c in lags)
    assert read(element("Tasks", task(1), task(2, *links))).tasks[1].links == (
        ProjectLink("1", "FS", 960),
        ProjectLink("1", "SS", -30, is_elapsed=True),
        ProjectLink("1", "FF", 1440, is_elapsed=True),
        ProjectLink("1", "SF", percent=50),
        ProjectLink("1", "FS", is_elapsed=True, percent=-25),
    )


def test_what_has_no_place_is_listed(read):
    plan = read(
        element("ScheduleFromStart", "0"),
        element(
            "Tasks",
            task(1, element("Baseline", Number=1), Cost=500, Priority=900, Recurring=1),
            task(2, IsNull=1),
            task(3, ExternalTask=1, Finish="2027-03-05T17:00:00"),
            task(4, element("PredecessorLink", PredecessorUID=2), Active=0, Cost=0, Priority=500),
        ),
        element("Resources", element("Resource", UID=0), element("Resource", UID=1, Name="Paint", StandardRate=9)),
        element("Assignments", element("Assignment", TaskUID=1, ResourceUID=1, Units=0.5, WorkContour=2)),
    )
    first, external, last = plan.tasks
    assert first.assignments[0].units == Fraction(1, 2) and not last.is_active and last.links == ()
    assert (external.duration, external.constraint) == (0, Constraint.START_NO_EARLIER_THAN)
    notes = "\n".join(map(str, plan.notes))
    for words in ("back from its finish", "1 blank row", "Costs are not planned, and were left out: task 1."):
        assert words in notes
    for words in ("Baselines", "priority", "recurring", "contour", "another project", "task 4.", "Rates"):
        assert words in notes


def test_custom_fields_and_a_split(read):
    titles = [(1, "Text1", "Zone"), (2, "Flag1", "Critical"), (3, "Number1", "ATA")]
    fields = [element("ExtendedAttribute", FieldID=a, FieldName=b, Alias=c) for a, b, c in titles]
    values = [element("ExtendedAttribute", FieldID=a, Value=b) for a, b in ((1, "0"), (2, "1"), (3, "32.00"))]
    blocks = (
        element(
            "TimephasedData", Type=1, Start=f"2027-03-0{day}", Finish=f"2027-03-0{day + 1}", Value=f"PT{hours}H0M0S"
        )
        for day, hours in ((1, 8), (2, 0), (3, 8))
    )
    [card] = read(
        element("ExtendedAttributes", *fields),
        element("Tasks", task(1, *values, Notes="Two men")),
        element("Assignments", element("Assignment", *blocks, TaskUID=1, ResourceUID=-65535)),
    ).tasks
    assert dict(card.fields) == {"Notes": "Two men", "Zone": "0", "Critical": "yes", "ATA": 32}
    assert card.splits == tuple((datetime(2027, 3, day, 8), datetime(2027, 3, day, 17)) for day in (1, 3))


def test_a_calendar_inherits_its_week_its_work_weeks_and_exceptions_of_both_styles(read):
    old_style = element("WeekDay", period("2027-03-02", "2027-03-03"), DayType=0, DayWorking=0)
    short_friday = element("WeekDays", element("WeekDay", times("06:00", "12:00"), DayType=6, DayWorking=1))
    work_weeks = element("WorkWeeks", element("WorkWeek", period("2027-03-08", "2027-03-14"), short_friday))
    night = element("WeekDay", times("22:00", "06:00"), DayType=7, DayWorking=1)
    extra = element("Exception", period("2027-03-03", "2027-03-03"), times("07:00", "09:00"), DayWorking=1)
    plan = read(
        element(
            "Calendars",
            element("Calendar", element("WeekDays", night), element("Exceptions", extra), UID=2, BaseCalendarUID=1),
            element("Calendar", element("WeekDays", old_style), work_weeks, UID=1, IsBaseCalendar=1),
            element("Calendar", UID=3, BaseCalendarUID=3),
        ),
        element("Resources", element("Resource", UID=1, Name="Line", CalendarUID=2)),
    )
    hours = {day: plan.resources[0].calendar.hours_on(date(2027, 3, day)) for day in (2, 3, 5, 6, 7, 11, 12)}
    assert hours == {
        2: (),
        3: ((420, 540),),
        5: STANDARD_DAY,
        6: (NIGHT,),
        7: (MORNING,),
        11: STANDARD_DAY,
        12: ((360, 720),),
    }


@pytest.mark.parametrize(
    ("rule", "days"),
    [
        ({"recurs": Recurs.EVERY_FEW_DAYS, "every": 40}, ["03-03", "04-12", "05-22"]),
        ({"recurs": Recurs.WEEKLY, "every": 6, "weekdays": (0, 4)}, ["03-05", "04-12", "04-16", "05-24", "05-28"]),
        ({"recurs": Recurs.MONTHLY_BY_DATE, "month_day": 31}, ["03-31", "04-30", "05-31"]),
        ({"recurs": Recurs.MONTHLY_BY_POSITION, "every": 2, "weekdays": (4,), "position": 4}, ["03-26", "05-28"]),
        ({"recurs": Recurs.YEARLY_BY_POSITION, "month": 5, "weekdays": (0,)}, ["05-03"]),
        ({"recurs": Recurs.YEARLY_BY_DATE, "month": 5, "month_day": 8}, ["05-08"]),
    ],
)
def test_recurring_exceptions(rule, days):
    special = SpecialDays(date(2027, 3, 3), date(2027, 5, 31), **rule)
    assert [f"{day:%m-%d}" for day in Days(MONDAY, 0, 365 * DAY).dates if special.holds(day)] == days


def test_a_night_is_one_shift_and_a_holiday_one_row_for_everybody():
    holiday = (SpecialDays(date(2027, 3, 2), date(2027, 3, 3)),)
    saturday = (SpecialDays(date(2027, 3, 6), date(2027, 3, 6), hours=((420, 780),)),)
    usual = Calendar(exceptions=holiday + saturday)
    nights = Calendar(week=NIGHTS.week, exceptions=holiday)
    workers = [Worker(name="Day", calendar=usual), Worker(name="Night", calendar=nights)]
    duty = duty_of(usual, workers, MONDAY, MONDAY + timedelta(days=30))
    assert duty.shifts[2:] == (Shift(group="Night", days=(0, 1, 2, 3, 4), start=22 * HOUR, end=6 * HOUR),)
    assert duty.absences == (Absence(start=DAY, end=3 * DAY),)
    assert duty.overtime == (Overtime(group="Day", start=5 * DAY + 420, end=5 * DAY + 780),)


def test_availability_changes_the_crews_on_duty():
    days = [MONDAY + timedelta(days=number) for number in range(5)]
    periods = ((None, days[1], Fraction(2)), (days[1], days[2], Fraction(1, 2)), (days[3], None, Fraction(3)))
    duty = duty_of(Calendar(), [Worker(name="G", calendar=Calendar(), crews=2, availability=periods)], MONDAY, days[4])
    case = Problem(
        groups=[Group(name="G", crews=2)], shifts=duty.shifts, absences=duty.absences, overtime=duty.overtime
    )
    mornings = [day * DAY + 9 * HOUR for day in range(4)]
    assert list(Roster(case).on_duty("G", 0, 5 * DAY).at(mornings)) == [2, 1, 0, 3]


def test_random_calendars_give_groups_and_people_exactly_their_working_time():
    choices = [(), STANDARD_DAY, ALL_DAY, (NIGHT,), (MORNING,), (MORNING, NIGHT), ((360, 840),)]
    for seed in range(60):
        rng = random.Random(seed)
        start = MONDAY + timedelta(days=rng.randrange(7))
        days = Days(start, 0, 20 * DAY)

        def any_calendar(rng=rng, days=days):
            special = (SpecialDays(*sorted(rng.sample(days.dates, 2)), rng.choice(choices)) for _ in range(2))
            week = rng.choice([tuple(rng.choices(choices, k=7)), NIGHTS.week, (ALL_DAY,) * 7, ((),) * 7])
            return Calendar(week=week, exceptions=tuple(special)[: rng.randrange(3)])

        usual = any_calendar()
        workers = [
            Worker(name=name, calendar=rng.choice([usual, any_calendar()]), is_person=name in "PQ") for name in "GHPQ"
        ]
        duty = duty_of(usual, workers, start, start + timedelta(days=20))
        case = Problem(
            groups=[Group(name=name) for name in "GH"],
            people=[Person(name=name, groups=("K",), pattern=duty.patterns.get(name, [()])[0]) for name in "PQ"],
            shifts=duty.shifts,
            absences=duty.absences,
            overtime=duty.overtime,
            settings=Settings(start=start),
        )
        for worker in workers:
            on_duty = carried.duty_of(carried.Resource(worker.name, worker.is_person), case, Roster(case), days)
            assert on_duty == worker.calendar.stretches(days), (seed, worker.name)


def test_every_bad_value_is_named_with_its_task_and_field(read):
    with pytest.raises(FileError) as refusal:
        read(
            element("Tasks", task(1, Duration="soon", Start="May"), task(2, ConstraintType=9), task(3, UID=2)),
            element("Assignments", element("Assignment", TaskUID=1, ResourceUID=1, Units="NaN")),
            element("Resources", element("Resource", UID=1, Name="Line")),
        )
    assert {str(finding).split(":")[0] for finding in refusal.value.findings} == {
        'Task 1 "Card 1", Duration',
        'Task 1 "Card 1", Start',
        'Task 2 "Card 2", ConstraintType',
        'Task 3 "Card 3", UID',
        'An assignment of task 1 "Card 1", Units',
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "windows-1251", "shift_jis"])
def test_other_encodings_in_pieces_of_any_size(path, encoding, monkeypatch):
    monkeypatch.setattr(project_xml, "_CHUNK_BYTES", 61)
    text = document(element("Title", "План"), element("Tasks", *(task(uid, Name="Шасси") for uid in range(1, 9))))
    path.write_bytes(f'<?xml version="1.0" encoding="{encoding}"?>\n{text}'.encode(encoding))
    plan = read_xml(load_book(path))
    assert (plan.name, [one.name for one in plan.tasks]) == ("План", ["Шасси"] * 8)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('<!DOCTYPE Project [<!ENTITY a "b">]>' + document(element("Title", "&a;")), "DOCTYPE or entities"),
        (document(element("Tasks", task(1)))[:-20], "cut short"),
        (document("<Tasks><Task></Tasks>"), "damaged"),
        (document("<a>" * 40).removesuffix("</Project>"), "nested more than 30 deep"),
        (document(element("Tasks", task(1, "<a>" * 40 + "</a>" * 40), task(2))), "nested more than 30 deep"),
        (document(element("Resources", "<Resource/>" * (limits.RESOURCES + 1))), "over 10,000 resources"),
        (document("<a/>" * 30_000), "over 10,000 XML elements"),
        ('<?xml version="1.0" encoding="rot13"?>' + document(), "not valid rot13 text"),
        ("<Invoice><Project/></Invoice>", "XML document that is not from Microsoft Project"),
        ("MPX,Microsoft Project for Windows,4.0,ANSI\r\n", "Save As"),
    ],
    ids=range(10),
)
def test_refusals(path, content, words, monkeypatch):
    monkeypatch.setattr(limits, "XML_ELEMENTS", 10_000)
    path.write_text(content, encoding="ascii")
    with pytest.raises(FileError, match=words):
        load_book(path)


def compound_file(stream):
    """The smallest that holds an empty stream of this name."""

    def numbers(*values, size=4):
        return b"".join(value.to_bytes(size, "little", signed=True) for value in values)

    def entry(name, kind, child):
        title = f"{name}\0".encode("utf-16-le")
        head = title.ljust(64, b"\0") + numbers(len(title), size=2) + bytes([kind, 1]) + numbers(-1, -1, child)
        return head.ljust(116, b"\0") + numbers(-2, 0, 0)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(16) + numbers(62, 3, -2, 9, 6, 0, 0, 0, size=2)
    header += numbers(0, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    directory = entry("Root Entry", 5, 1) + entry(stream, 2, -1)
    return header.ljust(512, b"\xff") + numbers(-3, -2).ljust(512, b"\xff") + directory.ljust(512, b"\0")


@pytest.mark.parametrize(
    ("name", "content"),
    [("plan.xls", compound_file("Props14")), ("plan.mpp", compound_file("Other")[:600]), ("plan.MPT", b"\x01\x02")],
    ids=range(3),
)
def test_a_file_in_projects_own_format_is_named_with_how_to_save_it(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(FileError, match=r"is a Microsoft Project file.*Save As.*XML"):
        load_book(tmp_path / name)
