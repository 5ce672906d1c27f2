import gc
import threading

import pytest
from PySide6.QtWidgets import QApplication

from hangar_planner.gui.common import theme
from hangar_planner.gui.common.workers import Worker
from tests.gui.planner import Planner
from tests.gui.small_plan import CASE, PLAN


def python_threads():
    """Python lists a QThread as a dummy, for ever; Worker.running accounts for those."""
    return {thread for thread in threading.enumerate() if not thread.name.startswith("Dummy")}


@pytest.fixture(scope="session")
def themed(qapp, tmp_path_factory):
    """It runs before any test has its own home, and must not take the theme of whoever runs the tests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HANGAR_PLANNER_HOME", str(tmp_path_factory.mktemp("home")))
        theme.apply()


@pytest.fixture(autouse=True)
def garbage_is_collected_between_tests():
    """As in the program, and for its reason: a Qt object that is freed in a worker's thread can crash."""
    gc.disable()
    yield
    gc.collect(1)
    gc.enable()


@pytest.fixture
def planner(qtbot, themed, solver, monkeypatch, tmp_path):
    """A user at a fresh window. Fails the test if closing that leaves a thread behind."""
    threads = python_threads()
    user = Planner(qtbot, monkeypatch, tmp_path)
    yield user
    user.leave()
    assert not Worker.running and python_threads() <= threads
    assert QApplication.activeModalWidget() is None


@pytest.fixture
def user(planner):
    planner.open(CASE, PLAN)
    planner.document.select(["a"])
    return planner
