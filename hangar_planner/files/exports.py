"""Which kind of export a file's ending asks for."""

from __future__ import annotations

from pathlib import Path

from hangar_planner.files import project_file
from hangar_planner.files.errors import FileError
from hangar_planner.files.writing import conflicts_in, write_export
from hangar_planner.files.writing.csv_file import write_csv
from hangar_planner.files.writing.project_xml import write_project_xml
from hangar_planner.files.writing.reports import PlanRows
from hangar_planner.model.problem import Problem
from hangar_planner.model.project import Project, Scenario
from hangar_planner.model.wording import listing

KINDS = {
    ".xlsx": "Excel workbook",
    ".pdf": "PDF: Gantt and shift sheets",
    ".png": "PNG picture of the Gantt",
    ".svg": "SVG drawing of the Gantt",
    ".csv": "CSV table of the schedule",
    ".xml": "Microsoft Project XML",
    project_file.ENDING: "Hangar Planner project",
}
PICTURES = (".pdf", ".png", ".svg")
"""These are drawn by the window's own painter, so they are written from `gui`."""


def kind_of(path: Path) -> str:
    if path.suffix.lower() not in KINDS:
        raise FileError(f"{path.name} has no ending that can be written. These can: {listing(KINDS, 9)}.")
    return path.suffix.lower()


def what_is_left_out(path: Path, problem: Problem) -> str:
    """Sentences to show with an export to this file, or nothing if it loses nothing that the planner would expect."""
    own_columns = dict.fromkeys(title for task in problem.own_tasks for title, _ in task.extra)
    if kind_of(path) != ".xml" or not own_columns:
        return ""
    return (
        "Project XML gets one summary for each aircraft and new row numbers. "
        f"It leaves out your own columns, which a workbook keeps: {listing(own_columns)}."
    )


def write_data(path: Path, scenario: Scenario, *, allow_conflicts: bool = False, revision: str = "") -> None:
    """`revision` says which issue the plan is, for the file to carry."""
    kind = kind_of(path)
    problem = scenario.problem
    schedule = scenario.schedule
    if kind == ".xlsx":
        write_export(path, problem, schedule, allow_conflicts=allow_conflicts, revision=revision)
    elif kind == project_file.ENDING:
        project_file.save_project(path, Project((scenario,)))
    elif schedule is None:
        raise FileError("There is no plan to export yet. Solve first.")
    else:
        conflicts_in(problem, schedule, allowed=allow_conflicts)
        (write_csv if kind == ".csv" else write_project_xml)(path, PlanRows(problem, schedule, revision))
