"""Compiles the kernels before the search's clock starts.

The first time, other processes compile into the cache: two are quicker than one, they can be stopped at any moment,
and they leave this process's interpreter free for the window.
"""

from __future__ import annotations

import shutil
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO

from hangar_planner import child
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.solver import bounds, methods
from hangar_planner.solver.compiled import ints, new_dice
from hangar_planner.solver.general.builder import score
from hangar_planner.solver.general.exhaustive import try_everything
from hangar_planner.solver.general.parts import book_all
from hangar_planner.solver.general.walk import energy, new_walk
from hangar_planner.solver.jit.cache import CACHE
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import mirrored, new_board, new_draft
from hangar_planner.solver.options import Tuning
from hangar_planner.solver.published import searches
from hangar_planner.solver.race import Race
from hangar_planner.solver.replay import mark_deciders
from hangar_planner.solver.shop import dispatch, tabu
from hangar_planner.solver.shop.layout import as_shop
from hangar_planner.solver.translation import Translation, first_horizon

_UNUSED_FOR = 30 * 24 * 3600
_loaded = threading.Event()
_lock = threading.Lock()
_PROBLEM = Problem(
    tasks=tuple(Task(id=group, aircraft="A", group=group, duration=1) for group in "GH"),
    moves={("G", "H"): 1, ("H", "G"): 1},
)


def _general() -> None:
    job, race = Job(_PROBLEM, Schedule({"G": Slot(0, 1)})), Race(None, None, lambda: False)
    next(methods.squeezing(job, race, new_dice(0), job.first, holding=True))
    energy(new_walk(job.net, job.back, new_dice(0), race.halt, detours=False, change_cost=0), job.first, False)
    race.offer(job.first)
    score(job.net, job.board, job.first, 0.0)
    book_all(job.net, job.board, job.first, job.order)
    try_everything(job, race, proofs=True)


def _shop() -> None:
    translation = Translation(_PROBLEM, None, first_horizon(_PROBLEM))
    net, order = translation.net, ints(translation.graph.order)
    shop = as_shop(translation, mirrored(net))
    assert shop is not None
    dispatcher, searcher = dispatch.new_dispatcher(shop, new_dice(0)), tabu.new_tabu(shop, new_dice(0))
    dispatch.tune(dispatcher, 1, 1.0)
    dispatch.anneal(dispatcher, 1, 1.0, 1.0)
    tabu.load(searcher, order)
    tabu.search(searcher, 1, 1, 0)
    bounds.lower_bounds(net, order, bounds.earliest(net, order))
    mark_deciders(net, new_board(net), new_draft(net), order, order.copy(), order.copy())
    for algorithm in ("iba", "pso"):
        searches.run(Job(_PROBLEM, None), Race(None, 1, lambda: False), algorithm, 0, Tuning(population=2))


_PARTS = {"general": _general, "shop": _shop}


def needs_compiling() -> bool:
    return not _loaded.is_set() and (CACHE is None or not (CACHE / "ready").exists())


def prepare(cancelled: Callable[[], bool] = lambda: False) -> bool:
    """False if it was cancelled before the kernels were ready."""
    while not _lock.acquire(timeout=0.02):
        if cancelled():
            return False
    try:
        if needs_compiling() and CACHE is not None and not _compile_elsewhere(cancelled):
            return False
        if not _loaded.is_set():
            for part in _PARTS.values():
                part()
            _mark_cache()
            _loaded.set()
        return True
    finally:
        _lock.release()


def _compile_elsewhere(cancelled: Callable[[], bool]) -> bool:
    processes = []
    try:
        for part in _PARTS:
            processes.append(child.start(__name__))
            child.send(processes[-1].stdin, part)
        while any(process.poll() is None for process in processes):
            if cancelled():
                return False
            time.sleep(0.02)
    except OSError:
        return True  # this process compiles them instead
    finally:
        for process in processes:
            child.end(process)
    return True


def _mark_cache() -> None:
    with suppress(OSError):
        if CACHE is not None:
            (CACHE / "ready").touch()
            for marker in CACHE.parent.glob("kernels-*/ready"):
                if marker.stat().st_mtime < time.time() - _UNUSED_FOR:
                    shutil.rmtree(marker.parent, ignore_errors=True)


def serve(requests: IO[bytes], _: IO[bytes]) -> None:
    _PARTS[child.receive(requests)]()
