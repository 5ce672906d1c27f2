"""Our own Project XML opens as the plan that it was, and with what has been edited in Project."""

import copy
from dataclasses import replace
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from hangar_planner import Absence, Aircraft, FileError, Group, Link, Person, Schedule, Shift, check, read_workbook
from hangar_planner.files import columns, exports
from hangar_planner.files.project_file import load_project
from hangar_planner.files.samples import SAMPLES, UNDER_WAY
from hangar_planner.model.naming import Naming
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.project import Scenario
from hangar_planner.model.roster import Roster
from tests.files.project_trip import random_plan
from tests.helpers import DAY_SHIFT, plan, problem, quick, starts, task

CASE = problem(
    task("open", 120, step=1, wait_after=30, description="Open panels", zone="Wing"),
    task("look", 60, step=2, requires=(("Power", "off"),)),
    task("fix", man_hours=4, max_crews=2, group="H", links=(Link("look", "SS", 60, working=True),)),
    task("sign", 30, aircraft="B", after=("fix",), independent_of=("fix",), not_before=60),
    aircraft=[Aircraft(name="A", type="A320", due=2 * DAY)],
    groups=[Group(name="G"), Group(name="H", crews=2)],
    shifts=[DAY_SHIFT],
    parallel=True,
)
PLAN = plan(CASE, open=8 * HOUR, look=11 * HOUR, fix=(12 * HOUR, 2), sign=14 * HOUR)


class InProject:
    """An export, edited as Project would save it."""

    def __init__(self, path, case=CASE, schedule=PLAN):
        exports.write_data(path, Scenario("", case, schedule), allow_conflicts=True)
        self.path = path
        self.root = ElementTree.fromstring(path.read_text(encoding="utf-8").replace(" xmlns=", " was=", 1))

    def named(self, name, kind="Task"):
        return next(one for one in self.root.iter(kind) if one.findtext("Name").split()[0] == name)

    def uid(self, name, kind="Task"):
        return self.named(name, kind).findtext("UID")

    def set(self, element, **values):
        for tag, value in values.items():
            child = element.find(tag)
            (ElementTree.SubElement(element, tag) if child is None else child).text = str(value)
        return element

    def add(self, parent, tag, **values):
        return self.set(ElementTree.SubElement(parent, tag), **values)

    def link(self, earlier, later, **values):
        self.add(self.named(later), "PredecessorLink", PredecessorUID=self.uid(earlier), **values)

    def field(self, name, title):
        number = self.root.findtext(f"ExtendedAttributes/*[Alias='{title}']/FieldID")
        found = self.named(name).find(f"ExtendedAttribute[FieldID='{number}']")
        return self.add(self.named(name), "ExtendedAttribute", FieldID=number) if found is None else found

    def assignment(self, name):
        return self.root.find(f"Assignments/*[TaskUID='{self.uid(name)}']")

    def opened(self):
        ElementTree.ElementTree(self.root).write(self.path, encoding="utf-8")
        found = read_workbook(self.path)
        self.notes = " ".join(map(str, found.warnings))
        return found.problem, found.schedule


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xml"


@pytest.fixture
def file(path):
    return InProject(path)


def there_and_back(path, case, schedule):
    exports.write_data(path, Scenario("", case, schedule), allow_conflicts=True)
    found = read_workbook(path)
    assert found.warnings == ()
    return found.problem, found.schedule


def without_own_columns(case):
    tables = {table.field: getattr(case, table.field) for table in (*columns.ROW_TABLES, columns.ROSTER)}
    return replace(case, **{name: [replace(row, extra=()) for row in rows] for name, rows in tables.items()})


def test_random_plans_come_back_the_same(path):
    for seed in range(60):
        assert there_and_back(path, *random_plan(seed)) == random_plan(seed), seed


@pytest.mark.parametrize("sample", [*SAMPLES, UNDER_WAY], ids=lambda sample: sample.file)
def test_the_samples_come_back_as_the_same_valid_plan(path, sample):
    found = load_project(sample.path).scenario if sample is UNDER_WAY else read_workbook(sample.path)
    schedule = found.schedule or quick(found.problem, iterations=1).schedule
    case, again = there_and_back(path, found.problem, schedule)
    assert (case, again) == (without_own_columns(found.problem), schedule)
    assert not check(case, again)


def test_awkward_texts_long_lists_and_unplanned_tasks_come_back(path):
    many = [task(f"card {k:04} of the work package", 10, phase=1 + k // 40) for k in range(80)]
    odd = task(
        " a; b ",
        aircraft="Ž\x01 " * 100,
        group="G [1], x2",
        description="two\nlines <&> " + "é" * 300,
        after=tuple(one.id for one in many),
        extra=(("Price", "secret"),),
    )
    case = problem(*many, odd, task("later"), aircraft=[Aircraft(name="Not yet here")], start=None)
    schedule = plan(case, **{one.id: 10 * k for k, one in enumerate([*many, odd])})
    assert there_and_back(path, case, schedule) == (without_own_columns(case), schedule)
    assert "secret" not in path.read_text(encoding="utf-8")


def test_a_moved_date_and_changed_durations_come_in(file):
    file.set(file.named("sign"), Start="2027-03-02T09:00:00", Finish="2027-03-02T09:30:00")
    file.set(file.named("look"), Duration="PT6H0M0S")
    file.set(file.named("fix"), Duration="PT3H0M0S")
    file.set(file.named("open"), Finish="2027-03-01T10:15:00")
    case, schedule = file.opened()
    assert [one.duration or one.man_hours for one in case.tasks] == [135, 360, Decimal(6), 30]
    assert schedule == plan(case, open=8 * HOUR, look=11 * HOUR, fix=(12 * HOUR, 2), sign=DAY + 9 * HOUR)
    assert schedule.slots["look"].end == DAY + 9 * HOUR


def test_links_are_added_changed_and_removed(file):
    file.link("open", "sign", Type=1, LinkLag=900, LagFormat=4)
    file.set(file.named("fix").find("PredecessorLink"), Type=0, LinkLag=-600, LagFormat=5)
    file.named("sign").remove(file.named("sign").find("PredecessorLink"))
    tasks = file.opened()[0].task_by_id
    assert tasks["sign"].written_links == (Link("open", lag=60),)  # after its wait of 30
    assert tasks["fix"].written_links == (Link("look", "FF", -60, working=True),)
    assert tasks["look"].written_links == () and file.notes == ""


def test_a_lag_in_per_cent_becomes_fixed(file):
    file.link("look", "sign", Type=3, LinkLag=200, LagFormat=19)
    assert file.opened()[0].tasks[3].links == (Link("look", "SS", 120, working=True),) and "per cent" in file.notes


def test_a_removed_link_that_a_step_gives_is_said_to_hold(file):
    file.named("look").remove(file.named("look").find("PredecessorLink"))
    assert file.opened()[0] == CASE and "holds until that field is changed" in file.notes


def test_a_link_from_a_summary_binds_all_under_it(file):
    file.link("A", "sign", Type=1)
    assert set(file.opened()[0].task_by_id["sign"].after) == {"open", "look", "fix"}


def test_a_second_link_between_two_tasks_that_project_drops_is_put_back(path):
    case = problem(task("a"), task("b", links=(Link("a", "SS"), Link("a", "FF", 30))), parallel=True)
    file = InProject(path, case, plan(case, a=0, b=30))
    tightest, other = file.named("b").findall("PredecessorLink")
    assert tightest.findtext("Type") == "0"
    file.named("b").remove(other)
    assert file.opened()[0] == case and "put back" in file.notes


def test_a_deleted_task_is_gone_with_every_mention(file):
    file.root.find("Tasks").remove(file.named("fix"))
    case, schedule = file.opened()
    assert list(schedule.slots) == list(case.task_by_id) == ["open", "look", "sign"]
    assert (case.tasks[2].after, case.tasks[2].independent_of) == ((), ()) and "lost 1 task" in file.notes


def test_new_and_copied_tasks_come_in(file):
    tasks = file.root.find("Tasks")
    tasks.append(file.set(copy.deepcopy(file.named("sign")), UID=49, ID=49))
    for uid, name in ((50, "Paint the door"), (51, "Sweep")):
        file.add(
            tasks, "Task", UID=uid, ID=uid, Name=name, OutlineLevel=2, Duration="PT2H", Start="2027-03-02T08:00:00"
        )
    file.add(file.root.find("Resources"), "Resource", UID=9, Name="Painters", MaxUnits=3)
    file.add(file.root.find("Assignments"), "Assignment", TaskUID=50, ResourceUID=9, Units=2)
    file.link("sign", "Paint")
    case, schedule = file.opened()
    twin, paint, sweep = case.tasks[4:]
    assert twin == replace(CASE.tasks[3], id="sign (2)")
    assert paint == task("P50", 120, "B", "Painters", description="Paint the door", crews=2, after=("sign",))
    assert schedule.slots["P50"] == (DAY + 8 * HOUR, DAY + 10 * HOUR, 2)
    assert Group(name="Painters", crews=3) in case.groups
    assert sweep.group == "Unassigned" and "Unassigned: Sweep" in file.notes


def test_names_fields_constraints_and_deadlines_come_in(file):
    file.set(file.field("open", "Zone"), Value="Tail")
    file.set(file.field("open", "Requires"), Value="Jacks: on")
    file.set(file.field("fix", "Task"), Value="mend")
    file.set(file.named("sign"), ConstraintType=2, ConstraintDate="2027-03-01T14:00:00", Name="sign Release")
    file.set(file.named("look"), ConstraintType=1, Notes="Bring a torch")
    file.set(file.named("A"), Deadline="2027-03-02T00:00:00", Name="OK-ABC")
    case, _ = file.opened()
    first, _, _, last = case.tasks
    assert first == replace(CASE.tasks[0], aircraft="OK-ABC", zone="Tail", requires=(("Jacks", "on"),))
    assert (last.description, last.pinned_start, last.not_before) == ("Release", 14 * HOUR, None)
    assert last.after == last.independent_of == ("mend",)
    assert set(case.aircraft) == {Aircraft(name="OK-ABC", type="A320", due=DAY), Aircraft(name="B")}
    assert "As Late As Possible" in file.notes and "note in Project was left out: look" in file.notes


def test_a_field_that_cannot_be_read_is_named_with_its_task(file):
    file.set(file.field("look", "Step"), Value="soon")
    with pytest.raises(FileError, match=r'Task 3 "look", Step: .*soon'):
        file.opened()


def test_progress_comes_in(file):
    file.set(file.root, StatusDate="2027-03-01T11:30:00")
    file.set(file.named("open"), PercentComplete=100, ActualStart="2027-03-01T08:10:00")
    file.set(file.named("look"), PercentComplete=25, ActualStart="2027-03-01T11:00:00", RemainingDuration="PT45M")
    case, schedule = file.opened()
    assert (case.settings.now, case.tasks[1].remaining) == (690, 45)
    assert (schedule.slots["open"], schedule.slots["look"]) == ((490, 600, 1), (660, 735, 1))


def test_other_resources_and_units_come_in(file):
    file.set(file.assignment("look"), ResourceUID=file.uid("H", "Resource"), Units=2)
    file.set(file.assignment("fix"), Units=1)
    file.set(file.named("H", "Resource"), MaxUnits=4)
    case, schedule = file.opened()
    assert (case.tasks[1].group, case.tasks[1].crews, case.groups[1].crews) == ("H", 2, 4)
    assert case.tasks[2] == CASE.tasks[2] and schedule.slots["fix"] == (12 * HOUR, 16 * HOUR, 1)


def test_a_task_goes_to_the_person_who_was_given_it(path):
    case = problem(task("a"), people=[Person(name=name, groups=("G",)) for name in ("M01", "M02")])
    file = InProject(path, case, Schedule({"a": Naming(case, {}).slot(case.tasks[0], 0, 1, wish=["M01"])}))
    file.set(file.assignment("a"), ResourceUID=file.uid("M02", "Resource"))
    again, schedule = file.opened()
    assert again == case and people_of(schedule.slots["a"].pieces) == ("M02",)


def test_a_new_holiday_and_a_new_week_come_in(file):
    holiday = file.add(file.add(file.named("Hangar", "Calendar"), "Exceptions"), "Exception", DayWorking=0)
    file.add(holiday, "TimePeriod", FromDate="2027-03-03T00:00:00", ToDate="2027-03-03T23:59:00")
    file.set(file.named("H", "Calendar").find("WeekDays/WeekDay"), DayWorking=0)
    case, _ = file.opened()
    assert case.absences == tuple(Absence(group=group, start=2 * DAY, end=3 * DAY) for group in "GH")
    assert case.shifts == (DAY_SHIFT, Shift(group="H", days=(0, 1, 2, 3, 4, 5), start=8 * HOUR, end=16 * HOUR))


def test_a_holiday_that_one_group_works_after_all_comes_in(path):
    file = InProject(path, replace(CASE, absences=[Absence(start=2 * DAY, end=3 * DAY)]))
    worked = copy.deepcopy(file.named("Hangar", "Calendar").find("Exceptions"))
    times = file.add(file.set(worked[0], DayWorking=1), "WorkingTimes")
    file.add(times, "WorkingTime", FromTime="08:00:00", ToTime="18:00:00")
    file.named("H", "Calendar").append(worked)
    roster = Roster(file.opened()[0])
    assert [roster.on_duty(group, 2 * DAY, 3 * DAY).area() for group in "GH"] == [0, 2 * 10 * HOUR]


def test_damaged_records_leave_what_project_shows(file):
    file.set(file.field("look", "Hangar Planner 1"), Value='{"task":{"id":1')
    case, schedule = file.opened()
    assert replace(case.task_by_id["look"], after=()) == CASE.tasks[1] and schedule == PLAN
    assert "damaged" in file.notes


def test_without_its_note_the_file_is_read_like_any_other(file):
    file.set(file.root.find("Tasks/Task"), Notes="Gone")
    case, schedule = file.opened()
    assert starts(schedule) == starts(PLAN)
    assert [aircraft.name for aircraft in case.aircraft] == ["A", "B"] and "lost or damaged" in file.notes


def test_an_export_of_a_later_version_is_refused(file):
    note = file.root.find("Tasks/Task/Notes")
    mark, *lines = note.text.splitlines()
    note.text = mark + "".join(lines).replace('"version":1', '"version":2')
    with pytest.raises(FileError, match="newer Hangar Planner"):
        file.opened()


def test_an_export_of_an_earlier_version_keeps_its_ids_and_is_free_to_move(path):
    def row(uid, name, level, hour):
        times = f"<Start>2027-03-01T{hour}:00:00</Start><Duration>PT1H0M0S</Duration>"
        named = f"<UID>{uid}</UID><ID>{uid}</ID><Name>{name}</Name>"
        return f"<Task>{named}<Manual>1</Manual><OutlineLevel>{level}</OutlineLevel>{times}</Task>"

    calendar = "<Calendar><UID>1</UID><Name>24 Hours</Name><IsBaseCalendar>1</IsBaseCalendar></Calendar>"
    rows = row(1, "Left", 1, 10) + row(2, "T7 Open panels", 2, 14) + row(3, "Right", 1, 10) + row(4, "T8", 2, 15)
    path.write_text(f"<Project><Calendars>{calendar}</Calendars><Tasks>{rows}</Tasks></Project>", encoding="ascii")
    found = read_workbook(path)
    case = found.problem
    assert [(one.id, one.aircraft, one.description) for one in case.tasks] == [
        ("T7", "Left", "Open panels"),
        ("T8", "Right", ""),
    ]
    assert [one.not_before or case.aircraft_by_name[one.aircraft].arrival for one in case.tasks] == [10 * HOUR] * 2
    assert "earlier Hangar Planner" in str(found.warnings[0])


def test_a_person_who_was_deleted_in_project_leaves_their_tasks_and_pins(path):
    people = [Person(name=name, groups=("G",)) for name in ("M01", "M02")]
    case = problem(task("a", pinned_people=("M01",)), people=people)
    file = InProject(path, case, Schedule({"a": Naming(case, {}).slot(case.tasks[0], 0, 1)}))
    file.root.find("Resources").remove(file.named("M01", "Resource"))
    file.root.find("Assignments").remove(file.assignment("a"))
    again, schedule = file.opened()
    assert again.tasks[0].pinned_people == () and people_of(schedule.slots["a"].pieces) == ("M02",)
    assert not check(again, schedule)


def test_an_export_says_which_own_columns_it_leaves_out(path):
    noted = problem(task("a", extra=(("Outline", "Check > Open"), ("Notes", "Mind the seal"))))
    assert exports.what_is_left_out(path, noted).endswith("Outline and Notes.")
    assert not exports.what_is_left_out(path, CASE)
    assert not exports.what_is_left_out(path.with_suffix(".xlsx"), noted)


def test_a_holiday_keeps_its_name_and_a_shared_calendar_names_no_group(path):
    holiday = Absence(start=2 * DAY, end=3 * DAY, extra=(("Project holiday", "Spring"),))
    file = InProject(path, replace(CASE, absences=(holiday, Absence(group="H", start=3 * DAY, end=4 * DAY))))
    assert file.named("Hangar", "Calendar").findtext("Exceptions/Exception/Name") == "Spring"
    uid = file.named("fix").findtext("CalendarUID")
    assert file.root.findtext(f"Calendars/*[UID='{uid}']/Name") == "Task hours 1"
