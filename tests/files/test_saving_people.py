"""People, pieces and chosen groups in the project file and in each kind of export."""

import csv
import json
import random
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from hangar_planner import Absence, Piece, RosterRow, Schedule, Slot, check, read_workbook, write_workbook
from hangar_planner.files import exports
from hangar_planner.files.errors import FileError
from hangar_planner.files.project_file import load_project, save_project
from hangar_planner.model import edits
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.project import Project, Scenario
from tests.files.test_issued_plans import issued_plans, with_history
from tests.files.test_project_xml import texts
from tests.files.version_4 import MIDNIGHT, PLAN, PROBLEM, PROJECT, slot
from tests.helpers import DAY_SHIFT, changed, plan, problem, rows_of, task

FIXTURES = Path(__file__).parent / "fixtures"
TIME = datetime(2027, 3, 1, 5, 50)


@pytest.fixture
def export(tmp_path):
    def write(ending, case=PROBLEM, schedule=PLAN):
        exports.write_data(tmp_path / f"plan{ending}", Scenario("", case, schedule))
        return tmp_path / f"plan{ending}"

    return write


def test_project_4_and_export_3_open_whole():
    assert load_project(FIXTURES / "version-4.hangar") == PROJECT
    imported = read_workbook(FIXTURES / "version-3.xlsx")
    assert (imported.problem, imported.schedule) == (PROBLEM, PLAN) and not check(PROBLEM, PLAN)


@pytest.mark.parametrize("version", [2, 3])
def test_a_licence_added_to_a_template_is_ours_only_from_template_3(version, tmp_path):
    def fill(book):
        sheet = book["Tasks"]
        headers = [cell.value for cell in sheet[1]]
        if "Licence" not in headers:
            headers.append(sheet.cell(1, len(headers) + 1, "Licence").value)
        cells = {"Aircraft": "A", "Group": "G", "Duration (min)": 5, "Licence": "B1"}
        sheet.append([cells.get(header) for header in headers])

    (path := tmp_path / "filled.xlsx").write_bytes((FIXTURES / f"template-{version}.xlsx").read_bytes())
    (one,) = read_workbook(changed(path, fill)).problem.tasks
    assert (one.licences, one.extra) == ((("B1",), ()) if version == 3 else ((), (("Licence", "B1"),)))


def test_a_project_takes_version_4_for_anything_new_even_if_only_an_issue_has_it(tmp_path):
    def version(project):
        save_project(tmp_path / "x.hangar", project)
        assert load_project(tmp_path / "x.hangar") == project
        return json.loads((tmp_path / "x.hangar").read_bytes())["version"]

    plain, times = problem(task("a")), Schedule({"a": Slot(0, 60)})
    fields = {"or_groups": (("H", 5),), "can_split": False, "licences": ("B1",), "independent_of": ("a",),
              "can_hand_over": False, "pinned_people": ("M01",)}  # fmt: skip
    cases = [problem(task(name, **{field: value})) for field, value in fields.items() for name in "ab"]
    cases += [replace(plain, **{table: getattr(PROBLEM, table)}) for table in ("people", "shift_codes", "roster")]
    cases += [replace(plain, **{table: getattr(PROBLEM, table)}) for table in ("absences", "overtime")]
    cases += [edits.with_settings(plain, can_split=True), edits.with_settings(plain, shortest_piece=5)]
    plans = [(case, Schedule({})) for case in cases] + [(plain, Schedule({"a": slot(Piece("G", 0, 60))}))]
    assert version(Project.of(plain, times)) == 1
    for new in plans:
        assert version(Project.of(*new)) == version(Project.of(*new).issued(TIME).with_plan(plain, times)) == 4


@pytest.mark.parametrize("seed", range(5))
def test_every_issue_comes_back_with_its_pieces_and_its_roster(seed, tmp_path):
    rng, plans = random.Random(seed), [(PROBLEM, PLAN)]
    for _ in range(10):
        case, schedule = plans[-1]
        days = tuple((MIDNIGHT + day * DAY, rng.choice("EL-")) for day in sorted(rng.sample(range(-3, 6), 4)))
        rows = [*case.roster, RosterRow(person=rng.choice(case.people).name, days=days[: rng.randrange(5)])]
        starts = sorted(rng.sample(range(-99, 99), rng.randint(1, 3)))
        pieces = (Piece(rng.choice("GQ"), at, at + 1, 2, tuple(rng.sample("xyz", rng.randrange(3)))) for at in starts)
        other = rng.choice([Slot(0, 5), slot(*pieces, group=rng.choice([None, "Q"]))])
        case = replace(case, roster=rng.sample(rows, rng.randint(len(rows) - 1, len(rows))))
        plans.append((case, Schedule(schedule.slots | {rng.choice(case.tasks).id: other})))
    save_project(tmp_path / "x.hangar", with_history(plans))
    project = load_project(tmp_path / "x.hangar")
    assert issued_plans(project) == plans[:-1] and project.scenario.schedule == plans[-1][1]


@pytest.mark.parametrize(
    "damage",
    [{"details": [9, -1, 0]}, {"details": [0, -1, 1, 0, 0]}, {"details": [0, 7, 0]}, {"names": []}, {"roster": [5]}],
)
def test_damaged_pieces_are_found_on_opening(damage, tmp_path):
    document = json.loads((FIXTURES / "version-4.hangar").read_bytes())
    document["issues"][0] |= damage
    (path := tmp_path / "x.hangar").write_text(json.dumps(document), encoding="ascii")
    with pytest.raises(FileError, match="damaged"):
        load_project(path)


@pytest.mark.parametrize("version", [1, 3])
def test_an_older_project_keeps_its_own_licence_and_people_through_two_exports(version, export):
    old = load_project(FIXTURES / f"version-{version}-own-people.hangar").scenario
    assert not old.problem.people and not old.problem.tasks[0].licences and not old.problem.settings.can_split
    assert dict(old.problem.tasks[0].extra)["Licence"] == "B1"
    again = old
    for _ in range(2):
        again = read_workbook(export(".xlsx", again.problem, again.schedule))
        assert (again.problem, again.schedule) == (old.problem, old.schedule)
    sheets = dict(old.problem.layout.other_sheets)
    sheets["Own Pieces"] = sheets.pop("Pieces")
    assert dict(again.problem.layout.other_sheets) == sheets


def test_own_parts_stay_apart_from_ours_of_the_same_name(export):
    old = load_project(FIXTURES / "version-1-own-people.hangar").scenario.problem
    case = replace(old, people=PROBLEM.people[2:], absences=[*old.absences, Absence(start=0, end=5, person="007")])
    again = read_workbook(export(".xlsx", edits.with_settings(case, can_split=True), None)).problem
    assert again.people == case.people and [row.person for row in again.absences] == [None, "007"]
    assert again.settings.extra == (("Can split (own)", "yes"),) and again.settings.can_split
    assert [name for name, _ in again.layout.other_sheets] == ["Own People", "Roster", "Pieces"]


@pytest.mark.parametrize("start", [PROBLEM.settings.start, PROBLEM.settings.start - timedelta(hours=31), None])
def test_an_export_reopens_as_the_same_problem_and_plan(start, export):
    case = edits.counted_from(replace(PROBLEM, roster=[*PROBLEM.roster, RosterRow(person="=M02")]), start)
    schedule = PLAN if start == PROBLEM.settings.start else None
    again = read_workbook(export(".xlsx", case, schedule))
    assert (again.problem, again.schedule) == (case, schedule)


def test_a_plain_export_has_pieces_for_pauses_and_helpers_and_nothing_else_new(export):
    case = problem(task("a", 10 * HOUR, also_needs=(("H", 1),)), task("gate", 0), shifts=[DAY_SHIFT])
    path = export(".xlsx", case, plan(case, a=8 * HOUR, gate=0))
    header, *rows = openpyxl.load_workbook(path)["Pieces"].values
    assert header == ("Task", "Group", "Start", "End", "Start (min)", "End (min)", "Crews", "People")
    assert [(*row[:2], *row[4:]) for row in rows] == [
        ("a", group, *times, 1, None) for times in ((480, 960), (1920, 2040)) for group in "GH"
    ]
    assert not {"People", "Shift codes", "Roster"} & set(openpyxl.load_workbook(path).sheetnames)
    assert "People" not in rows_of(path, "Work - G")[0] and "Licence" not in rows_of(path, "Tasks")[0]


def test_the_reports_name_the_people_and_the_group_chosen(export):
    path = export(".xlsx")
    assert {row["Task"]: (row["Group"], row["Crews"]) for row in rows_of(path, "Schedule")} == {
        "fit": ("G", 2), "look": ("Q", 1), "wash": ("Contractor", 1), "plain": ("Contractor", 1),
    }  # fmt: skip
    assert [(row["People"], row["Work (h:mm)"], row["Remarks"][:12]) for row in rows_of(path, "Work - G")] == [
        ("M01; =M02", timedelta(hours=2), "Piece 1 of 2"),
        ("M01", timedelta(hours=1), "Piece 2 of 2"),
    ]
    assert rows_of(path, "Work - Contractor")[0]["Work (h:mm)"] == timedelta(minutes=90)
    book = openpyxl.load_workbook(path)
    assert ("fit", "G", None, "M01; =M02") in [row[:4] for row in book["Gantt"].values]
    assert [cell.value for cell in book["Roster"][1]][1:] == [datetime(2027, 3, day) for day in (1, 2, 3, 4)]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.rows for cell in row)
    with export(".csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["Task"]: row["People"] for row in csv.DictReader(file)}["fit"] == "M01; =M02"


def test_project_xml_has_people_as_resources_and_a_split_as_work_over_time(export):
    root = ElementTree.parse(export(".xml")).getroot()
    resources = {one.findtext("{*}UID"): texts(one, "Name", "Group") for one in root.iterfind(".//{*}Resource")}
    assert list(resources.values()) == [["Contractor", None], ["M01", "G; Q"], ["=M02", "G"], ["007", "Q"]]
    work = {}
    for one in root.iterfind(".//{*}Assignment"):
        over_time = [part.findtext("{*}Value") for part in one.iterfind("{*}TimephasedData")]
        work.setdefault(resources[one.findtext("{*}ResourceUID")][0], (one.findtext("{*}Work"), over_time))
    assert work["M01"] == ("PT3H0M0S", ["PT2H0M0S", "PT0H0M0S", "PT1H0M0S"])
    assert work["=M02"] == ("PT2H0M0S", []) and work["Contractor"] == ("PT1H30M0S", [])


def test_steps_link_by_a_task_s_own_group_whoever_does_it(export):
    case = problem(task("a", step=1, or_groups=(("H", None),)), task("b", step=2))
    schedule = Schedule({"a": Slot(0, 60).with_details(group="H"), "b": Slot(60, 120)})
    assert len(list(ElementTree.parse(export(".xml", case, schedule)).iterfind(".//{*}PredecessorLink"))) == 1


def test_an_empty_roster_row_is_written_with_a_date(tmp_path):
    case = replace(PROBLEM, roster=[RosterRow(person="007")])
    write_workbook(tmp_path / "x.xlsx", case)
    assert read_workbook(tmp_path / "x.xlsx").problem == case
