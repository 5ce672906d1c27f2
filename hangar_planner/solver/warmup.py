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
from hangar_planner.model.problem import Person, Problem, Task
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.solver.bounds import lower_bounds
from hangar_planner.solver.budget import Budget
from hangar_planner.solver.decoding.hand_overs import refit
from hangar_planner.solver.decoding.in_place import advanced, book_all, postponed, tidied
from hangar_planner.solver.decoding.placing import find_counted_room, new_timetable
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.profiles import ANY_MODE, lay_out
from hangar_planner.solver.decoding.scope import clear, copy_solution
from hangar_planner.solver.decoding.shifting import without_ending_later
from hangar_planner.solver.incumbent import Incumbent
from hangar_planner.solver.instance.links import keeps_links
from hangar_planner.solver.instance.solution import is_better
from hangar_planner.solver.jit.arrays import ints
from hangar_planner.solver.jit.cache import CACHE
from hangar_planner.solver.options import Tuning
from hangar_planner.solver.replanning.disturbance import ByPrice, replanning_prices
from hangar_planner.solver.replanning.searches import Repairs
from hangar_planner.solver.search.annealing.energy import energy_of, new_energy, working_clock
from hangar_planner.solver.search.annealing.state import new_annealer
from hangar_planner.solver.search.annealing.whole import annealing
from hangar_planner.solver.search.exact.enumeration import try_everything
from hangar_planner.solver.search.published import searches as published
from hangar_planner.solver.search.shop import dispatch, tabu
from hangar_planner.solver.search.shop.flexible.layout import as_flexible_shop
from hangar_planner.solver.search.shop.flexible.search import flexible_search
from hangar_planner.solver.search.shop.layout import as_shop
from hangar_planner.solver.search.splitting import Splitting
from hangar_planner.solver.search.worker import Shared, Stage, Worker
from hangar_planner.solver.simulation import Simulation

_UNUSED_FOR = 30 * 24 * 3600
"""Seconds after which the kernels of another version are deleted."""
_loaded = threading.Event()
_lock = threading.Lock()
_PROBLEM = Problem(
    tasks=tuple(Task(id=group, aircraft="A", group=group, duration=1) for group in "GH"),
    moves={("G", "H"): 1, ("H", "G"): 1},
)
_WITH_PEOPLE = Problem(tasks=_PROBLEM.tasks, people=(Person(name="P", groups=("G",)),))
_WITH_A_CHOICE = Problem(tasks=(Task(id="G", aircraft="A", group="G", duration=1, or_groups=(("H", 1),)),))
_PLAN = Schedule({"G": Slot(0, 1), "H": Slot(2, 3)})


def _worker(problem: Problem = _PROBLEM, plan: Schedule | None = _PLAN) -> Worker:
    incumbent = Incumbent()
    shared = Shared(Prepared(problem, plan), Budget(None, 1, lambda: False), incumbent, incumbent)
    shared.offer(shared.prepared.first)
    return Worker(shared, seed=0)


def _annealing() -> None:
    worker = _worker()
    prepared, annealer = worker.prepared, new_annealer(worker)
    next(annealing(worker, Stage(worker), prepared.first))
    without_ending_later(prepared, prepared.first)
    energy_of(prepared.scope, new_energy(working_clock(prepared), 1), prepared.first)
    copy_solution(prepared.scope, prepared.first, annealer.trial)
    is_better(prepared.first.cost, prepared.first.cost)
    timetable = annealer.decoder.timetable
    clear(prepared.scope, prepared.scope.forward, timetable)
    find_counted_room(prepared.instance, timetable, 0, ANY_MODE, 0, 0)
    lay_out(prepared.instance, timetable, annealer.trial, 0, 0, 0)
    lower_bounds(prepared)
    keeps_links(prepared.instance.predecessors, prepared.first.start, prepared.first.end)
    simulation = Simulation(_PROBLEM, _PLAN)
    simulation.play(ints([simulation.planned]))
    for algorithm in ("iba", "pso"):
        published.run(_worker().shared, algorithm, 0, Tuning(population=2), lambda _: None)


def _pieces() -> None:
    staffed = Prepared(_WITH_PEOPLE)
    people = staffed.translation.people
    people.best_team(people.staffings[0], ["P"])
    people.suffice(people.staffings[0], ["P"])
    next(Splitting(_worker()).improve(_worker().best))
    postponed(staffed.scope, tidied(staffed.scope, staffed.first))
    advanced(staffed.scope, staffed.first, 1)
    timetable, solution = new_timetable(staffed.instance), staffed.first
    book_all(staffed.scope, timetable, solution, staffed.scope.tasks)
    refit(staffed.instance, timetable, solution, solution, ints([]), solution.pieces, solution.piece_count)


def _repair_and_shops() -> None:
    worker = _worker()
    prepared = worker.prepared
    prices = replanning_prices(prepared)
    next(Repairs(worker, prices).settle(prepared.first, lambda: True))
    try_everything(worker.shared, ByPrice(prices).cheapest)
    ByPrice(prices)(prepared.first)
    shop = as_shop(prepared)
    assert shop is not None
    dispatcher, searcher = dispatch.new_dispatcher(shop, worker.new_rng()), tabu.new_tabu(shop, worker.new_rng())
    dispatch.tune(dispatcher, 1, 1.0)
    dispatch.anneal(dispatcher, 1, 1.0, 1.0)
    tabu.load(searcher, prepared.order)
    tabu.search(searcher, 1, 1, 0)


def _flexible_shop() -> None:
    worker = _worker(_WITH_A_CHOICE, None)
    shop = as_flexible_shop(worker.prepared)
    assert shop is not None
    next(flexible_search(worker, shop, Stage(worker)))


_PARTS = {"pieces and annealing": (_pieces, _annealing), "repair and shops": (_repair_and_shops, _flexible_shop)}
"""Between them they call every kernel that Python calls. The two take about as long as each other to compile."""


def _run(part: str) -> None:
    for step in _PARTS[part]:
        step()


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
            for part in _PARTS:
                _run(part)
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
    _run(child.receive(requests))
