"""Files that Excel, a virus scanner or OneDrive holds. Windows' refusals are simulated."""

from pathlib import Path

import pytest

from hangar_planner import FileError, read_workbook, write_workbook
from hangar_planner.cli import main
from hangar_planner.files import locks
from hangar_planner.files.project_file import load_project
from hangar_planner.files.safe_write import ensure_writable
from tests.helpers import HEADER, problem, task, workbook

CASE = problem(task("a"))


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The seconds that would have been waited."""
    waited = []
    monkeypatch.setattr(locks, "on_windows", lambda: True)
    monkeypatch.setattr(locks, "sleep", waited.append)
    return waited


@pytest.fixture
def path(tmp_path):
    return workbook(tmp_path / "plan.xlsx", Tasks=[HEADER, ["old", "A", "G", 5]])


def refuse(monkeypatch, method, held=lambda _: True, times=10**6):
    usual, refusals = getattr(Path, method), iter(range(times))

    def sometimes(self, *arguments, **named):
        if held(self) and next(refusals, None) is not None:
            raise PermissionError(13, "Permission denied")
        return usual(self, *arguments, **named)

    monkeypatch.setattr(Path, method, sometimes)


@pytest.mark.parametrize("method", ["replace", "open", "unlink"])
def test_a_file_that_is_held_for_a_moment_is_written(path, monkeypatch, method):
    refuse(monkeypatch, method, times=5)
    ensure_writable(path)
    write_workbook(path, CASE)
    assert read_workbook(path).problem == CASE and list(path.parent.iterdir()) == [path]


def test_a_file_that_stays_held_is_given_up_after_a_second(path, monkeypatch, pauses):
    refuse(monkeypatch, "replace")
    with pytest.raises(FileError, match=r"open in Excel.*old file is unchanged"):
        write_workbook(path, CASE)
    assert sum(pauses) == pytest.approx(1)


@pytest.mark.parametrize("held", ["plan.xlsx", "out.xlsx"])
def test_an_input_or_output_that_is_open_in_excel_is_said_before_searching(path, monkeypatch, capsys, held):
    output = workbook(path.with_name("out.xlsx"), Tasks=[HEADER])
    monkeypatch.setattr("hangar_planner.solver.warmup.prepare", lambda *_: pytest.fail("It began to search."))
    refuse(monkeypatch, "open", lambda file: file.name == held)
    assert main(["solve", str(path), "-o", str(output)]) == 2
    said = capsys.readouterr().err
    assert held in said and "open in Excel" in said and "Permission denied" not in said


def test_a_held_project_says_so_too(path, monkeypatch):
    refuse(monkeypatch, "open")
    with pytest.raises(FileError, match="another program"):
        load_project(path)


def test_a_folder_that_takes_no_files_is_found_early_though_windows_calls_it_writable(path, monkeypatch):
    refuse(monkeypatch, "touch")
    with pytest.raises(FileError, match="folder is read-only"):
        ensure_writable(path.with_name("new.xlsx"))


def test_a_marker_left_by_excel_counts_only_where_there_are_no_locks(path, monkeypatch):
    path.with_name(f"~${path.name}").touch()
    ensure_writable(path)
    monkeypatch.setattr(locks, "on_windows", lambda: False)
    with pytest.raises(FileError, match="open in Excel"):
        ensure_writable(path)
