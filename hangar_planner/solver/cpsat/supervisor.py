"""Runs CP-SAT in a process of its own. Whatever happens to it there, the race and its best plan go on."""

from __future__ import annotations

import contextlib
import logging
import threading
from collections.abc import Callable
from dataclasses import fields
from typing import Any, Literal

import numpy as np

from hangar_planner import child
from hangar_planner.solver.bounds import Bounds
from hangar_planner.solver.compiled import NEVER, UNSET
from hangar_planner.solver.general.builder import build
from hangar_planner.solver.job import Job
from hangar_planner.solver.network import LATENESS, SECOND, TIME, new_board, new_choices, new_draft
from hangar_planner.solver.race import Race
from hangar_planner.solver.translation import crews_needed

Goal = Literal["objective", "moved"]
MODULE = "hangar_planner.solver.cpsat.model"

_MOST_TASKS, _MOST_PAIRS = 250, 3_000


def _horizon(job: Job, race: Race) -> int | None:
    """A moment by which some best plan is over, if one can be told."""
    net = job.net
    assert race.best is not None
    if not job.has_due_dates and not net.ground_first:
        return int(race.best.cost[SECOND])
    if job.problem.shifts:
        return None
    changes = net.segments[:, TIME]
    quiet = max(changes[changes < net.horizon].max(), net.release.max(), net.pin.max(), net.recorded_end.max())
    work = net.minutes[net.mode_at[:-1]].sum() + net.wait.sum() + int(net.moves.max()) * (net.tasks + 1)
    return int(quiet + work) if quiet + work < net.horizon else None


def _windows(job: Job, horizon: int) -> list[list[list[int]]]:
    """For each mode, the stretches in which its crews are on duty."""
    net, duties = job.net, job.translation.duties
    found = []
    for node, task in enumerate(job.translation.graph.tasks):
        for crews in net.crews[net.mode_at[node] : net.mode_at[node + 1]].tolist():
            spans = duties.windows(crews_needed(task, crews)).clip(net.release[node], max(horizon, net.release[node]))
            found.append(spans[spans[:, 0] < spans[:, 1]].tolist())
    return found


def suits(job: Job, race: Race) -> bool:
    """The model has no pauses, and takes moves pair by pair."""
    net = job.net
    routed = np.diff(net.stop_at).astype(np.int64)
    if net.tasks > _MOST_TASKS or routed @ routed > 2 * _MOST_PAIRS or (horizon := _horizon(job, race)) is None:
        return False
    may_pause = np.repeat(net.can_pause, np.diff(net.mode_at)) * net.minutes > 1
    whole_priorities = (net.priority * 100 == np.round(net.priority * 100)).all()
    return whole_priorities and not any(
        len(s) > 1 and pause for s, pause in zip(_windows(job, horizon), may_pause, strict=False)
    )


def _is_exact(job: Job) -> bool:
    """Otherwise the model forbids some valid plans, and its bounds prove nothing."""
    net = job.net
    return not job.has_detours and not (net.fits.size and ((net.parked >= 0).any() or job.has_timeless_aircraft))


def run(job: Job, race: Race, goal: Goal, seed: int, cores: int, wanted: Callable[[], bool], *, proofs: bool) -> bool:
    """Searches while it is wanted. True if it proved that the race's plan is the best for the goal."""
    try:
        process = child.start(MODULE)
    except OSError:
        logging.getLogger(__name__).warning("CP-SAT could not be started", exc_info=True)
        return False
    finished = threading.Event()

    def watch() -> None:
        while wanted() and not finished.wait(0.005):
            pass
        process.kill()

    watcher = threading.Thread(target=watch, name="exact search watcher")
    watcher.start()
    try:
        with contextlib.suppress(OSError):  # it was killed, or died
            if child.receive(process.stdout) == "ready":
                return _converse(job, race, goal, seed, cores, process, proofs and _is_exact(job)) and _is_exact(job)
        return False
    finally:
        finished.set()
        watcher.join()
        child.end(process)


def _converse(job: Job, race: Race, goal: Goal, seed: int, cores: int, process: Any, proofs: bool) -> bool:
    net, best, horizon = job.net, race.best, _horizon(job, race)
    assert best is not None and horizon is not None
    request = {field.name: np.asarray(getattr(net, field.name)).tolist() for field in fields(net)}
    scale = 1 if (net.priority == np.round(net.priority)).all() else 100
    # One minute of lateness outweighs any value of the second objective, which is never below `least`.
    least = min(0, race.bounds.second)
    weight = horizon * len(net.due) - int(net.arrival.clip(max=0).sum()) + 1 - least
    request |= {
        "horizon": horizon,
        "windows": _windows(job, horizon),
        "earliest": job.earliest.ready.tolist(),
        "priority": np.round(net.priority * scale).astype(int).tolist(),
        "due": [None if due == NEVER else due for due in net.due.tolist()],
        "pin": [None if pin == UNSET else pin for pin in net.pin.tolist()],
        "old_start": [None if start == UNSET else start for start in net.old_start.tolist()],
        "recorded_end": [None if end == UNSET else end for end in net.recorded_end.tolist()],
        "hint": {"start": best.start.tolist(), "mode": best.mode.tolist(), "bay": best.bay.tolist()},
        "best": (round(best.cost[LATENESS] * scale), int(best.cost[SECOND])),
        "least_makespan": race.bounds.makespan,
        "weight": weight,
        "goal": goal,
        "seed": seed % 2**31,
        "cores": cores,
    }
    child.send(process.stdin, request)
    board, choices, draft = new_board(net), new_choices(net), new_draft(net)
    while message := child.receive(process.stdout):
        what, value = message
        if what == "plan":
            # Built again by our own builder, so that a fault in the model cannot become an invalid plan.
            choices.key[:], choices.mode[:], choices.bay[:] = value["start"], value["mode"], value["bay"]
            stays = (choices.key == net.old_start) | (job.has_detours & (choices.key > 0))
            choices.home[:] = np.where(net.pin != UNSET, net.pin, np.where(stays, choices.key, UNSET))
            build(net, board, choices, draft)
            race.offer(draft)
        elif what == "bound" and proofs and goal == "objective":
            assert race.best is not None
            lateness, second = divmod(value - least, weight) if job.has_due_dates else (0, value - least)
            settled = race.best.cost[LATENESS] * scale <= lateness + 1e-6
            plain = not job.has_due_dates and not net.ground_first
            race.prove(
                Bounds(lateness / scale, second + least if plain else UNSET, second + least if settled else UNSET)
            )
        elif what == "done":
            return bool(value) and not race.change_cost and (goal == "moved" or not proofs or race.meets(race.bounds))
    return False
