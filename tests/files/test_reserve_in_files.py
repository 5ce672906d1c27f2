"""Reserve is never stored as tasks, and every kind of file opens with the same plan."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from hangar_planner import check, read_workbook, write_workbook
from hangar_planner.files import columns
from hangar_planner.files.project_file import load_project, save_project
from hangar_planner.files.writing.project_xml import write_project_xml
from hangar_planner.files.writing.reports import PlanRows
from hangar_planner.model.reserve_words import NO_PERCENTAGES
from tests.files.version_6 import PLAN, PROBLEM, PROJECT
from tests.helpers import HEADER, changed, rows_of, workbook

FIXTURES = Path(__file__).with_name("fixtures")


def test_saved_files_keep_their_meaning():
    project, book = load_project(FIXTURES / "version-6.hangar"), read_workbook(FIXTURES / "version-4.xlsx")
    for opened in (project.scenario, project.issues.last, book):
        assert (opened.problem, opened.schedule) == (PROBLEM, PLAN)
    assert not check(PROBLEM, PLAN) and not book.warnings


def test_a_project_opens_again(tmp_path):
    save_project(tmp_path / "x.hangar", PROJECT)
    assert load_project(tmp_path / "x.hangar").scenario == PROJECT.scenario
    assert '"version":6' in (tmp_path / "x.hangar").read_text()


def test_an_export_marks_it_in_the_schedule_and_keeps_it_from_the_tasks_and_work_lists(tmp_path):
    path = tmp_path / "x.xlsx"
    write_workbook(path, PROBLEM, PLAN)
    marked = [row["Task"] for row in rows_of(path, "Schedule") if row["Reserve"] == "yes"]
    assert marked == ["Reserve B H 1", "Reserve A G 2", "Reserve A G 3"]
    assert len(rows_of(path, "Tasks")) == 5 and len(rows_of(path, "Work - G")) == 3
    opened = read_workbook(path)
    assert (opened.problem, opened.schedule, list(opened.warnings)) == (PROBLEM, PLAN, [])


def test_project_xml_opens_again(tmp_path):
    write_project_xml(tmp_path / "x.xml", PlanRows(PROBLEM, PLAN))
    opened = read_workbook(tmp_path / "x.xml")
    assert (opened.problem, opened.schedule, list(opened.warnings)) == (PROBLEM, PLAN, [])


@pytest.mark.parametrize("version", [1, 2, 3])
def test_in_an_older_export_the_setting_is_the_users_own(tmp_path, version):
    def add_setting(book):
        book["Settings"].append(["Plan for findings", "yes"])

    path = changed(Path(shutil.copy(FIXTURES / f"version-{version}.xlsx", tmp_path)), add_setting)
    assert openpyxl.load_workbook(path).custom_doc_props[columns.MARK].value == f"export {version}"
    opened = read_workbook(path).problem
    write_workbook(tmp_path / "again.xlsx", opened, None)
    for settings in (opened.settings, read_workbook(tmp_path / "again.xlsx").problem.settings):
        assert not settings.plan_for_findings and ("Plan for findings", "yes") in settings.extra


def test_the_setting_without_percentages_is_noted(tmp_path):
    settings = [["Setting", "Value"], ["Plan for findings", "yes"]]
    path = workbook(tmp_path / "x.xlsx", Tasks=[HEADER, ["a", "A", "G", 60]], Settings=settings)
    assert [note.message for note in read_workbook(path).warnings] == [NO_PERCENTAGES]
