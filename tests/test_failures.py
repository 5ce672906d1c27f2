"""A failure in a child process or at start always reaches the log. Windows is simulated."""

import ctypes
import io
import os
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from hangar_planner import FileError, child, launch, read_workbook
from hangar_planner.files.sources import legacy
from hangar_planner.gui import application
from hangar_planner.places import user_folder

XLS = Path(__file__).parent / "files" / "fixtures" / "synthetic.xls"


def logged():
    path = user_folder() / "errors.log"
    return path.read_text(encoding="utf-8") if path.exists() else ""


def run_child(fate, **options):
    process = child.start("tests.doomed_child", **options)
    child.send(process.stdin, fate)
    reply = child.receive(process.stdout)
    child.end(process)
    return reply


@pytest.fixture(autouse=True)
def children_find_the_tests(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent.parent))


@pytest.mark.parametrize(
    ("fate", "words"),
    [
        ("raises", "RuntimeError: the gear fell off"),
        ("aborts", "doomed_child.py"),
        pytest.param("is killed by the system", "status -9", marks=pytest.mark.skipif(os.name == "nt", reason="POSIX")),
    ],
)
def test_a_child_that_dies_is_logged_without_its_caller_doing_anything(fate, words):
    assert run_child(fate) is None
    assert "tests.doomed_child ended unexpectedly" in logged() and words in logged()


@pytest.mark.parametrize("fate", ["finishes", "lingers"])
def test_a_child_that_ends_or_is_ended_leaves_no_entry(fate):
    assert run_child(fate) == "done" and logged() == ""


def test_a_talkative_child_is_not_held_up_and_its_last_words_are_kept():
    assert run_child("warns", warns_harmlessly=True) == "done" and logged() == ""
    assert run_child("warns") == "done"
    assert "a last warning" in logged() and len(logged()) < 30_000


def test_a_child_that_cannot_start_is_logged_and_the_xls_reader_says_so(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    with pytest.raises(FileError, match="could not be started"):
        read_workbook(XLS)
    assert "legacy could not be started" in logged()


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("import no_such_library", r"stopped unexpectedly.*errors\.log"),
        ("raise MemoryError", "too large"),
        ("import time; time.sleep(60)", "given up after"),
    ],
)
def test_a_dead_xls_reader_is_named_rightly(monkeypatch, code, words):
    monkeypatch.setattr(child, "_BOOT", code)
    monkeypatch.setattr(legacy, "_SECONDS", 0.2 if "sleep" in code else 30)
    with pytest.raises(FileError, match=words):
        read_workbook(XLS)


def start_window(sabotage):
    code = f"import os, sys\nfrom hangar_planner import launch\n{sabotage}\nsys.exit(launch.main())"
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120, check=False)


@pytest.mark.parametrize(
    ("sabotage", "status", "words"),
    [
        ("sys.modules['PySide6'] = None", 2, "PySide6"),
        ("from hangar_planner.gui import application; application.MainWindow = lambda: 1 / 0", 3, "division by zero"),
    ],
)
def test_an_error_before_the_window_is_said_and_logged(sabotage, status, words):
    result = start_window(sabotage)
    assert result.returncode == status and words in result.stderr and "errors.log" in result.stderr
    assert "Traceback" not in result.stderr and "Traceback" in logged() and words in logged()


def test_a_crash_before_the_window_is_logged():
    start_window("from hangar_planner.gui import application; application.set_up = lambda _: os.abort()")
    assert "Fatal Python error" in logged() and "application.py" in logged()


@pytest.fixture
def message_box(monkeypatch):
    """As under hangar-planner-window on Windows, which has no console."""
    windows = Mock()
    monkeypatch.setattr(ctypes, "windll", windows, raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(sys, "argv", ["hangar-planner-window"])
    return windows.user32.MessageBoxW


@pytest.mark.parametrize("broken", ["hangar_planner.cli.arguments.parse", "hangar_planner.gui.application.prepare"])
def test_without_a_console_the_error_is_shown_in_a_box(message_box, monkeypatch, broken):
    monkeypatch.setattr(broken, Mock(side_effect=OSError("blocked by policy")))
    monkeypatch.setattr(sys, "stderr", None)
    assert launch.main() == 3
    message_box.assert_called_once()
    assert "blocked by policy" in message_box.call_args.args[1] and "blocked by policy" in logged()


def test_without_a_console_a_missing_file_is_shown_in_a_box(message_box, monkeypatch):
    sys.argv.append("moved away.xlsx")
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    with pytest.raises(SystemExit):
        launch.main()
    assert "moved away.xlsx" in message_box.call_args.args[1]


def test_on_windows_threads_take_turns_in_whole_milliseconds(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert int(application.switch_interval() * 1000) >= 1
