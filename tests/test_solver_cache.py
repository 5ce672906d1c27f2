"""The compiled solver's cache, as Windows and the stand-alone programs meet it."""

import os
import sys
import tempfile

import numba
import pytest

from hangar_planner.solver.jit import cache


def double(number):
    return 2 * number


def cached_double():
    dispatcher = numba.njit(double)
    cache.keep_compiled(dispatcher)
    assert dispatcher(21) == 42
    return dispatcher


def test_two_stand_alone_programs_share_what_is_compiled(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "CACHE", tmp_path / "kernels")
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    hits = []
    for name in ("console", "window", "console"):
        (tmp_path / name).write_text(name)
        monkeypatch.setattr(sys, "executable", str(tmp_path / name))
        hits.append(cached_double().stats.cache_hits.total())
    assert hits == [0, 1, 1]


def test_an_unwritable_folder_is_given_up_at_the_first_refusal(tmp_path, monkeypatch):
    tries = []

    def refuse(path, *_, **__):
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setenv("HANGAR_PLANNER_CACHE", str(tmp_path))
    with monkeypatch.context() as windows:
        windows.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("On Windows this tries for hours."))
        windows.setattr(os, "open", refuse)
        assert cache.writable_folder() is None
    assert len(tries) == 1


def test_a_cache_that_cannot_be_saved_does_not_stop_the_solver(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "CACHE", tmp_path / "kernels")
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("On Windows this tries for hours."))
    dispatcher = numba.njit(double)
    cache.keep_compiled(dispatcher)
    monkeypatch.setattr(os, "replace", lambda *_: os.close(-1))
    assert dispatcher(4) == 8
    assert not list(tmp_path.rglob("*.nbc"))
