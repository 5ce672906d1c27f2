import os
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if "WINDIR" in os.environ:  # there the offscreen platform finds no fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))

import pytest


def pytest_configure(config):
    """Where the tests run in several processes, the solver is compiled before they start, and not in each of them."""
    if getattr(config.option, "numprocesses", None):
        from hangar_planner.solver import warmup

        warmup.prepare()


@pytest.fixture(autouse=True)
def own_user_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HANGAR_PLANNER_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session")
def solver():
    """Compiles once, so that no test's own waiting includes it."""
    from hangar_planner.solver import warmup

    warmup.prepare()
