"""Runs CP-SAT in a process of its own. Whatever happens to it there, the other searches and the incumbent go on."""

from __future__ import annotations

import contextlib
import logging
import threading
import time
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from hangar_planner import child
from hangar_planner.solver.bounds import Bounds
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.serial import new_choices
from hangar_planner.solver.instance.duties import crews_needed
from hangar_planner.solver.instance.features import RULES_OF_A_HANGAR, Feature
from hangar_planner.solver.instance.instance import FREE, NODE, STATE, TIME, profile, slowest_minutes
from hangar_planner.solver.instance.links import FROM_START, TO_END
from hangar_planner.solver.instance.solution import LATENESS, SECOND, Solution
from hangar_planner.solver.jit.arrays import NEVER, UNSET
from hangar_planner.solver.parameters import EXACT
from hangar_planner.solver.search.exact.cpsat_request import Aircraft, Link, Mode, Node, Request, Resource
from hangar_planner.solver.search.worker import Shared

SUPPORTS = RULES_OF_A_HANGAR | Feature.GROUP_CHOICE | Feature.TYPED_LINKS | Feature.OVERTAKING
"""But only while no task can pause, and no move depends on a choice of group, which `suits` works out."""
MODULE = f"{__package__}.cpsat_model"
_PRIORITY_SCALE = 100
"""CP-SAT counts in whole numbers, so priorities may have two decimals."""


def suits(prepared: Prepared, best: Solution) -> bool:
    """Whether OR-Tools is installed, and the model can hold the instance and is not too large. `best` is valid."""
    instance = prepared.instance
    stops = np.diff(instance.stop_at).astype(np.int64)
    is_small = instance.task_count <= EXACT.cpsat_tasks and stops @ stops <= 2 * EXACT.cpsat_pairs
    scaled = instance.priority * _PRIORITY_SCALE
    if not (is_small and prepared.suits(SUPPORTS) and (scaled == np.round(scaled)).all() and find_spec("ortools")):
        return False
    if prepared.has(Feature.GROUP_CHOICE) and prepared.has(Feature.MOVES):
        return False
    if (horizon := _horizon(prepared, best)) is None:
        return False
    return not any(
        instance.can_pause[node] and mode.minutes > 1 and len(mode.windows) > 1
        for node in range(instance.task_count)
        for mode in _modes(prepared, node, horizon)
    )


def run(shared: Shared, seed: int, cores: int, is_wanted: Callable[[], bool]) -> None:
    """Offers its solutions and proves its bounds, until it has finished or is no longer wanted."""
    try:
        process = child.start(MODULE)
    except OSError:
        logging.getLogger(__name__).warning("CP-SAT could not be started", exc_info=True)
        return
    finished = threading.Event()

    def watch() -> None:
        while is_wanted() and not finished.wait(0.005):
            pass
        process.kill()

    watcher = threading.Thread(target=watch, name="exact search watcher")
    watcher.start()
    try:
        with contextlib.suppress(OSError):  # it was killed, or died
            if child.receive(process.stdout) == "ready":
                _converse(shared, process, seed, cores)
    finally:
        finished.set()
        watcher.join()
        child.end(process)


def _is_exact(prepared: Prepared) -> bool:
    """Otherwise the model forbids some valid plans, and its bounds prove nothing."""
    fixes_bays = (prepared.instance.parked >= 0).any() or prepared.has_timeless_aircraft
    return not prepared.has(Feature.DETOURS) and not (prepared.has(Feature.BAYS) and fixes_bays)


def _horizon(prepared: Prepared, best: Solution) -> int | None:
    """A moment by which some best solution is over, if one can be told."""
    instance = prepared.instance
    if not prepared.has(Feature.DUE_DATES) and not prepared.has(Feature.GROUND_TIME):
        return int(best.cost[SECOND])
    if prepared.problem.shifts:
        return None
    changes = instance.recorded.segments[:, TIME]
    moments = (changes[changes < instance.horizon], instance.earliest_start, instance.pin, instance.recorded_end)
    quiet_from = max(one.max() for one in (*moments, instance.earliest_end))
    moving = int(instance.moves.max()) * (instance.task_count + 1)
    horizon = int(quiet_from + slowest_minutes(instance).sum() + instance.successors.lag.clip(0).sum() + moving)
    return horizon if horizon < instance.horizon else None


def _modes(prepared: Prepared, node: int, horizon: int) -> list[Mode]:
    instance, translation = prepared.instance, prepared.translation
    if node >= instance.task_count:
        return [Mode(0, [], [])]
    modes = []
    first = instance.earliest_start[node]
    for mode in range(instance.mode_at[node], instance.mode_at[node + 1]):
        task = translation.graph.tasks[node].done_by(prepared.problem.groups[instance.group[mode]].name)
        crews = crews_needed(task, int(instance.crews[mode]))
        windows = translation.duties.windows(crews).clip(first, max(horizon, first))
        own = slice(instance.need_at[mode], instance.need_at[mode + 1])
        needs = list(zip(instance.resource[own].tolist(), instance.amount[own].tolist(), strict=True))
        modes.append(Mode(int(instance.minutes[mode]), needs, windows[windows[:, 0] < windows[:, 1]].tolist()))
    return modes


def _node(prepared: Prepared, node: int, horizon: int, hint: Solution) -> Node:
    instance = prepared.instance
    links = instance.successors
    return Node(
        aircraft=int(instance.aircraft[node]),
        group=int(instance.group[instance.mode_at[node]]),
        earliest_start=int(prepared.earliest.ready[node]),
        earliest_end=int(instance.earliest_end[node]),
        pin=None if instance.pin[node] == UNSET else int(instance.pin[node]),
        modes=_modes(prepared, node, horizon),
        successors=[
            Link(int(links.other[k]), int(links.lag[k]), bool(links.kind[k] & FROM_START), bool(links.kind[k] & TO_END))
            for k in range(links.at[node], links.at[node + 1])
        ],
        hinted_start=int(hint.start[node]),
        hinted_mode=int(hint.mode[node] - instance.mode_at[node]),
    )


def _resource(prepared: Prepared, resource: int, horizon: int) -> Resource:
    segments = profile(prepared.instance, resource)
    segments = segments[segments[:, TIME] < horizon]
    starts = segments[:, TIME].tolist()
    spans = list(zip(starts, [*starts[1:], horizon], segments[:, FREE].tolist(), strict=False))
    return Resource(bool(prepared.instance.kind[resource] == STATE), spans)


def _aircraft(prepared: Prepared, aircraft: int, scale: int, hint: Solution) -> Aircraft:
    instance = prepared.instance
    route = instance.recorded.stops[instance.stop_at[aircraft] : instance.stop_at[aircraft + 1]]
    return Aircraft(
        arrival=int(instance.arrival[aircraft]),
        due=None if instance.due[aircraft] == NEVER else int(instance.due[aircraft]),
        priority=round(instance.priority[aircraft] * scale),
        recorded_end=None if instance.recorded_end[aircraft] == UNSET else int(instance.recorded_end[aircraft]),
        recorded_stops=route[: instance.recorded.stop_count[aircraft], :NODE].tolist() if len(route) else None,
        bays=np.flatnonzero(instance.fits[aircraft]).tolist(),
        parked=int(instance.parked[aircraft]),
        hinted_bay=int(hint.bay[aircraft]),
    )


def _converse(shared: Shared, process: child.Process, seed: int, cores: int) -> None:
    prepared, instance, best = shared.prepared, shared.prepared.instance, shared.best_dates.best
    assert best is not None
    horizon = _horizon(prepared, best)
    assert horizon is not None
    scale = 1 if (instance.priority == np.round(instance.priority)).all() else _PRIORITY_SCALE
    # One minute of lateness outweighs any value of the second objective, which is never below `least`.
    least = min(0, shared.target.second)
    weight = horizon * len(instance.due) - int(instance.arrival.clip(max=0).sum()) + 1 - least
    request = Request(
        horizon=horizon,
        nodes=[_node(prepared, node, horizon, best) for node in range(len(instance.aircraft))],
        resources=[_resource(prepared, resource, horizon) for resource in range(len(instance.kind))],
        aircraft=[_aircraft(prepared, aircraft, scale, best) for aircraft in range(len(instance.due))],
        moves=instance.moves.tolist(),
        ground_time_first=bool(instance.ground_time_first),
        least_makespan=shared.target.makespan,
        lateness_weight=weight,
        best=round(best.cost[LATENESS] * scale) * weight + int(best.cost[SECOND]),
        seed=seed % 2**31,
        cores=cores,
    )
    child.send(process.stdin, request)
    began = time.perf_counter()
    solutions = records = 0
    while (message := child.receive(process.stdout)) and message[0] != "done":
        what, value = message
        if what == "plan":
            solutions += 1
            records += shared.offer(_decoded(prepared, value))
        elif _is_exact(prepared):
            lateness, second = divmod(value - least, weight) if prepared.has(Feature.DUE_DATES) else (0, value - least)
            shared.prove(_bounds(shared, lateness / scale, second + least))
    seconds = (time.perf_counter() - began) * cores
    shared.statistics.add("CP-SAT", seconds=seconds, tries=solutions, gains=records, records=records)


def _decoded(prepared: Prepared, plan: dict[str, list[int]]) -> Solution:
    """Made again by our own decoder, so that a fault in the model cannot become an invalid plan."""
    instance = prepared.instance
    choices = new_choices(instance)
    choices.key[:] = plan["start"]
    choices.mode[:] = instance.mode_at[:-1] + plan["mode"]
    choices.bay[:] = plan["bay"]
    # A task that slipped into a gap could break the route, or take the room of one that overtakes it.
    if prepared.has(Feature.DETOURS) or prepared.has(Feature.OVERTAKING):
        choices.anchor[:] = plan["start"]
    choices.overtakes[0] = prepared.must_go_by_time
    return prepared.decode(choices)


def _bounds(shared: Shared, lateness: float, second: int) -> Bounds:
    """What a bound on the weighted objective says about each part of it."""
    prepared, best = shared.prepared, shared.best_dates.best
    assert best is not None
    is_lateness_settled = best.cost[LATENESS] <= lateness + 1e-6
    is_only_makespan = not prepared.has(Feature.DUE_DATES) and not prepared.has(Feature.GROUND_TIME)
    return Bounds(lateness, second if is_only_makespan else UNSET, second if is_lateness_settled else UNSET)
