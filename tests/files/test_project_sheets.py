"""Project's Excel and CSV exports. The plans are synthetic."""

import random
from datetime import datetime, timedelta

import pytest

from hangar_planner import FileError, Link, check, read_workbook, write_workbook
from hangar_planner.cli import main
from hangar_planner.files.exports import write_data
from hangar_planner.model.project import Scenario
from tests.helpers import quick, workbook

ENTRY = """\
Task Mode,Task Name,Duration,Start,Finish,Predecessors,Resource Names
Auto Scheduled,OK-ABC C-check,5 days,Mon 3/1/27,Fri 3/5/27,,
Auto Scheduled,   Open,4 hrs,Mon 3/1/27,Mon 3/1/27,,"Airframe[200%],Inspector"
Auto Scheduled,   Look,0.5 days,Mon 3/1/27,Mon 3/1/27,2,Inspector
Auto Scheduled,   Cure,2 edays,Mon 3/1/27,Wed 3/3/27,3,
Auto Scheduled,   Close,1 day?,Fri 3/5/27,Fri 3/5/27,"3FS+3 days,4",Airframe
"""
SIMPLE = "ID,Name,Duration,Predecessors,Resource Names"


@pytest.fixture
def read(tmp_path):
    def read(text, mapping=None, **settings):
        (path := tmp_path / "plan.csv").write_text(text, encoding="utf-8")
        return read_workbook(path, mapping=mapping, settings={k.replace("_", " "): v for k, v in settings.items()})

    return read


def starts(imported):
    start = imported.problem.settings.start
    return {name: f"{start + timedelta(minutes=slot.start):%a %H:%M}" for name, slot in imported.schedule.slots.items()}


def said(imported):
    return "\n".join(map(str, imported.warnings))


def test_the_entry_table_opens_with_its_outline_links_and_dates(read):
    imported = read(ENTRY)
    tasks = imported.problem.task_by_id
    assert {name: task.duration for name, task in tasks.items()} == {"2": 240, "3": 240, "4": 2880, "5": 480}
    assert {task.aircraft for task in tasks.values()} == {"OK-ABC C-check"}
    assert (tasks["2"].group, tasks["2"].crews, tasks["2"].also_needs) == ("Airframe", 2, (("Inspector", 1),))
    assert tasks["5"].written_links == (Link("4"), Link("3", "FS", 1440, working=True))
    assert starts(imported) == {"2": "Mon 08:00", "3": "Mon 13:00", "4": "Mon 17:00", "5": "Fri 08:00"}
    assert check(imported.problem, imported.schedule) == ()


@pytest.mark.parametrize("first_id", [0, 1, 41])
def test_rows_without_a_header_or_ids_are_numbered_as_their_links_show(read, first_id):
    days = ["Mon 3/1/27", "Tue 3/2/27", "Wed 3/3/27", "Thu 3/4/27"]
    rows = [f"Job\t1 day\t{day}\t{day}\t{first_id + n - 1 if n else ''}\tG" for n, day in enumerate(days)]
    tasks = read("\n".join(rows)).problem.tasks
    assert [task.id for task in tasks] == [str(first_id + n) for n in range(4)]
    assert [task.after for task in tasks[1:]] == [(task.id,) for task in tasks[:-1]]


def test_the_three_tables_of_an_excel_export(tmp_path):
    start = "March 1, 2027 8:00 AM"
    path = workbook(
        tmp_path / "export.xlsx",
        Task_Table=[
            ["ID", "Active", "Name", "Duration", "Start_Date", "Actual_Start", "Outline_Level", "Cost"],
            [0, "Yes", "Hangar", "1 day", start, "NA", 0],
            [1, "Yes", "Wash", "1 day", start, "NA", 1, 12.5],
            [2, "Yes", None, None, None, None, 1],
            [3, "Yes", "Wash", "1 day", start, "NA", 1],
            [4, "No", "Paint", "1 day", start, "NA", 1],
        ],
        Resource_Table=[
            ["ID", "Name", "Type", "Max_Units", "Standard_Rate"],
            [1, "Cleaners", "Work", "300%", "$10.00/hr"],
            [2, "Soap", "Material"],
        ],
        Assignment_Table=[
            ["Task_Name", "Resource_Name", "Work", "Units"],
            ["Wash", "Cleaners", "16 hrs", "200%"],
            ["Wash", "Soap", "2 kg", "2 kg"],
            ["Wash", "Cleaners", "16 hrs", 2],
        ],
    )
    imported = read_workbook(path, settings={"Aircraft name": "OK-ABC"})
    assert [(t.id, t.aircraft, t.group, t.crews) for t in imported.problem.tasks] == [
        ("1", "OK-ABC", "Cleaners", 2),
        ("3", "OK-ABC", "Cleaners", 2),
    ]
    assert imported.problem.tasks[0].extra == (("Cost", 12.5),)
    assert {violation.tasks[0] for violation in check(imported.problem, imported.schedule)} <= {"1", "3"}
    assert check(imported.problem, imported.schedule) and not check(imported.problem, quick(imported.problem).schedule)
    assert all(words in said(imported) for words in ("Standard_Rate", "Soap", "Inactive tasks: ID 4", "without a task"))


@pytest.mark.parametrize(
    "start",
    ["Mon 3/1/27", "Mon 01/03/27", "Mo 01.03.27", "Mar 1 '27", "1 March 2027 08:00", "2027 March 01 8:00 AM", "46447"],
)
def test_dates_as_project_writes_them(read, start):
    imported = read(f"{SIMPLE},Start\n1,Job,1 day,,G,{start}")
    assert imported.problem.settings.start == datetime(2027, 3, 1) and starts(imported) == {"1": "Mon 08:00"}


def test_a_date_that_could_be_read_two_ways_is_asked_about(read):
    with pytest.raises(FileError) as caught:
        read(f"{SIMPLE},Start\n1,Job,1 day,,G,3/1/27")
    assert caught.value.findings[0].asks == "Date order"


def test_a_german_export(read):
    text = "Nr.;Vorgangsname;Dauer;Vorgänger;Ressourcennamen\n1;Auf;1,5 Tage;;Zelle[200%]\n2;Zu;4 Std.;1AA+1 fTag;Zelle"
    first, second = read(text).problem.tasks
    assert (first.duration, first.crews, second.duration, second.links) == (720, 2, 240, (Link("1", "SS", 1440),))


def test_the_hours_in_a_day_lengthen_durations_lags_and_shifts(read):
    problem = read(f"{SIMPLE}\n1,A,1 wk,,G\n2,B,2 edays,,\n3,C,1 day,1FS+1 day,G", Hours_per_day="10").problem
    assert [task.duration for task in problem.tasks] == [3000, 2880, 600] and problem.tasks[2].links[0].lag == 600
    assert sum(shift.end - shift.start for shift in problem.shifts if shift.group is None) == 600


def test_the_working_week_is_found_from_the_dates(read):
    rows = "1,A,20 hrs,,G,2027-03-05 06:00,2027-03-06 14:00\n2,B,16 hrs,1,G,2027-03-06 14:00,2027-03-07 18:00"
    imported = read(f"{SIMPLE},Start,Finish\n{rows}")
    assert "Mon-Sun 06:00-18:00" in said(imported) and "another time" not in said(imported)
    assert check(imported.problem, imported.schedule) == ()


def test_progress_without_actual_dates_goes_by_the_planned_ones(read):
    rows = "1,A,1 day,,G,Mon 3/1/27,100%\n2,B,2 days,1,G,Tue 3/2/27,25%"
    done, begun = read(f"{SIMPLE},Start,% Complete\n{rows}", Now="2027-03-03").problem.tasks
    assert (done.actual_start, done.actual_end, begun.actual_start, begun.remaining) == (480, 1020, 1920, 720)


def test_each_fault_names_its_cell(read):
    with pytest.raises(FileError) as caught:
        read(f"{SIMPLE}\n1,A,soon,,G\n2,B,1 day,9,G[2\n3,C,-1 day,1XX,G")
    assert {(fault.row, fault.column[0]) for fault in caught.value.findings} == {
        (2, "C"),
        (3, "D"),
        (3, "E"),
        (4, "C"),
        (4, "D"),
    }


def test_links_to_rows_that_were_not_exported_can_be_left_out(read):
    imported = read(f'{SIMPLE}\n1,A,1 day,,G\n2,B,1 day,"1,9",G', Missing_links="leave out")
    assert imported.problem.tasks[1].after == ("1",) and "left out" in said(imported)


def test_a_table_with_aircraft_and_groups_means_what_it_meant(read):
    text = "ID,Task Name,Aircraft,Resource Names,Duration,Predecessors\n1,A,X,G,2 hrs,\n2,B,X,G,1 hr,1FS+2h"
    ordinary = read(text, {"Group": "Resource Names"}).problem
    assert ordinary.tasks[1].links == (Link("1", "FS", 120),) and not ordinary.shifts
    from_project = read(text).problem
    assert from_project.tasks[1].links[0].working and from_project.tasks[1].aircraft == "X"
    with pytest.raises(FileError, match="no column Group"):
        read(text, From_Project="no")


@pytest.mark.parametrize("top", [0, 1])
def test_summaries_are_not_work_even_beside_aircraft_and_groups(read, top):
    rows = f"1,Open,2 hrs,X,,{top}\n2,Panel,2 hrs,X,G,{top + 1}\n3,Wash,1 hr,X,H,{top}"
    tasks = read(f"ID,Task Name,Duration,Aircraft,Trade,Outline Level\n{rows}").problem.tasks
    assert [(task.id, task.aircraft, task.group) for task in tasks] == [("2", "X", "G"), ("3", "X", "H")]


def test_settings_apply_to_our_own_xml(read, tmp_path):
    imported = read(ENTRY)
    write_data(tmp_path / "ours.xml", Scenario("Plan", imported.problem, imported.schedule))
    again = read_workbook(tmp_path / "ours.xml", settings={"Now": "2027-03-02"})
    assert (again.problem.settings.now, again.schedule) == (1440, imported.schedule)


def test_damaged_cells_give_a_plan_or_a_fault(read):
    dice = random.Random(1)
    header = [
        *SIMPLE.split(","),
        "Start",
        "Finish",
        "Outline Level",
        "% Complete",
        "Constraint Type",
        "Constraint Date",
    ]
    header += ["Deadline", "Actual Finish", "Work", "Active", "Task Mode"]
    day = "Mon 3/1/27"
    odd = ["", "NA", "0", "1", "2", "-1", "1e9", "3 edays", "9999 wks", "100%", "2SF-50%", "G[0%]", "G[1e5%],H", "No"]
    odd += ["Must Finish On", "SNLT", "Manually Scheduled", "1 Jan 2199", "2027-03-07 23:59", "#N/A", "²", "1:30", ";"]
    opened = 0
    for _ in range(300):
        rows = [
            [str(n), "Job", "1 day", str(n - 1 or ""), "G", day, day, "1", "0%", "", day, *[""] * 5] for n in (1, 2, 3)
        ]
        for _ in range(dice.randint(1, 3)):
            dice.choice(rows)[dice.randrange(len(header))] = dice.choice(odd)
        try:
            imported = read("\n".join("\t".join(cells) for cells in (header, *rows)))
        except FileError as error:
            assert all(fault.message for fault in error.findings)
        else:
            opened += 1
            assert {one.rule for one in check(imported.problem, imported.schedule)}.isdisjoint({"unknown", "progress"})
    assert 50 < opened < 250


def test_the_command_line_lists_conflicts_and_compares(tmp_path, capsys):
    (path := tmp_path / "plan.csv").write_text(f"{SIMPLE},Start\n1,A,1 day,,G,Mon 3/1/27\n2,B,1 day,,G,Mon 3/1/27")
    assert main(["check", str(path)]) == 1
    out, err = capsys.readouterr()
    assert "G needs 2 crews" in out and '--set "Aircraft name=NAME"' in err
    assert main(["solve", str(path), "-o", str(tmp_path / "out.xlsx"), "--iterations", "9", "--workers", "1"]) == 0
    assert "later than the file's plan (Mon 1 Mar 17:00)" in capsys.readouterr().out


def test_what_was_read_survives_our_own_workbook(read, tmp_path):
    imported = read(ENTRY.replace("Names\n", "Names,Status\n").replace(",Airframe\n", ",Airframe,Complete\n"))
    write_workbook(tmp_path / "ours.xlsx", imported.problem, imported.schedule)
    again = read_workbook(tmp_path / "ours.xlsx")
    assert (again.problem, again.schedule) == (imported.problem, imported.schedule)
    assert not any(warning.asks for warning in again.warnings)


def test_a_sheet_with_a_group_in_every_row_is_all_work_whatever_its_outline(tmp_path):
    path = tmp_path / "ours.csv"
    rows = ["ID,Aircraft,Group,Name,Duration,Outline Level", "1,A,Mech,Open,2 h,1", "2,A,Mech,Look,3 h,2"]
    path.write_text("\n".join(rows), encoding="utf-8")
    assert [(task.id, task.duration) for task in read_workbook(path).problem.tasks] == [("1", 120), ("2", 180)]
    assert any("From Project = yes" in note.message for note in read_workbook(path).warnings)
    assert [task.id for task in read_workbook(path, settings={"From Project": "yes"}).problem.tasks] == ["2"]
