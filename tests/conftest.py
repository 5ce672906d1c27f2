import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import pytest


@pytest.fixture(autouse=True)
def own_user_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HANGAR_PLANNER_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session")
def solver():
    """Compiles once, so that no test's own waiting includes it."""
    from hangar_planner.solver import warmup

    warmup.prepare()
