"""How sure the dates are: the plan played many times with uncertain working times and unplanned findings."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hangar_planner.analysis.running import Watch, on_all_cores
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Schedule
from hangar_planner.solver.errors import NoPlanError

if TYPE_CHECKING:
    from hangar_planner.solver.simulation import Simulation

DEFAULT_RUNS, DEFAULT_SPREAD = 1_000, 20.0
_TASKS_WITH_FINDINGS = 0.3
_DECIDERS = 10


@dataclass(frozen=True)
class Outlook:
    """`ends` holds the last end in every run."""

    planned: int
    ends: NDArray[Any]
    due: int | None = None
    deciders: tuple[tuple[str, float], ...] = ()
    """Tasks, and the share of runs in which each was on the chain that set the release."""

    def percentile(self, percent: int) -> int:
        return int(np.percentile(self.ends, percent, method="inverted_cdf"))

    @property
    def on_time(self) -> float:
        return 1.0 if self.due is None else float((self.ends <= self.due).mean())


@dataclass(frozen=True)
class Risk:
    finish: Outlook
    aircraft: dict[str, Outlook]
    pessimism: int = 0
    """The most minutes by which a release is later than planned in a run in which no task takes longer.

    A run gives out people and splits work without a search, which can be worse than how the plan did it.
    """


class _WorkingTimes:
    """Working times from a triangle around the planned one, plus findings of random size on some of the tasks."""

    def __init__(
        self, problem: Problem, tasks: list[Task], planned: NDArray[Any], spread: float, findings: float
    ) -> None:
        self._planned = planned.astype(float)
        self._low, self._high = self._planned * (1 - spread / 100), self._planned * (1 + spread / 100)
        self._allowance = np.zeros(len(planned))
        of_group = {group.name: group.findings for group in problem.groups}
        for node, task in enumerate(tasks):
            # The columns are for the task's own Crews; with more crews they shrink as its time does.
            # So they do with another group, and for the rest of a task that has started.
            scale = planned[node] / max(1, problem.task_by_id[task.id].minutes(task.crews))
            if task.optimistic is not None:
                self._low[node] = min(planned[node], task.optimistic * scale)
            if task.pessimistic is not None:
                self._high[node] = max(planned[node], task.pessimistic * scale)
            given = [
                share
                for share in (problem.aircraft_by_name[task.aircraft].findings, of_group[task.group])
                if share is not None
            ]
            self._allowance[node] = (sum(given) if given else findings) / 100

    def draw(self, random: np.random.Generator, runs: int) -> NDArray[Any]:
        low, planned, high = self._low, self._planned, self._high
        luck = random.random((runs, len(planned)))
        shorter = low + np.sqrt(luck * (high - low) * (planned - low))
        longer = high - np.sqrt((1 - luck) * (high - low) * (high - planned))
        minutes = np.where(luck * (high - low) < planned - low, shorter, longer)
        if self._allowance.any():
            found = random.random(luck.shape) < _TASKS_WITH_FINDINGS
            minutes += found * random.exponential(1, luck.shape) * planned * self._allowance / _TASKS_WITH_FINDINGS
        return np.maximum(np.rint(minutes), planned > 0)  # type: ignore[no-any-return]


def simulate(
    problem: Problem,
    schedule: Schedule,
    *,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    spread: float = DEFAULT_SPREAD,
    findings: float = 0,
    watch: Watch | None = None,
) -> Risk:
    """For a valid plan. `spread` and `findings` are percentages, used where the workbook gives none of its own."""
    from hangar_planner.solver.simulation import OutOfTime, Simulation

    watch = watch or Watch()
    watch.ready_solver()
    planned = {visit.aircraft: visit.end for visit in measure(problem, schedule).visits}
    simulation: Simulation | None = Simulation(problem, schedule)
    while simulation is not None:
        times = _WorkingTimes(problem, simulation.tasks, simulation.planned, spread, findings)
        try:
            risk = _play(simulation, times, planned, runs, seed, watch)
            if (spread or findings) and any(slot.pieces for slot in schedule.slots.values()):
                return replace(risk, pessimism=_pessimism(simulation, planned))
            return risk
        except OutOfTime:
            simulation = simulation.with_later_horizon()
    raise NoPlanError(["In some runs a task outlasts the hours in which its crews are ever on duty."])


def _pessimism(simulation: Simulation, planned: dict[str, int]) -> int:
    """One task is a minute shorter, since a run with the very same times simply is the plan."""
    minutes = simulation.planned.copy()
    if minutes.max(initial=0) <= 1:
        return 0
    minutes[minutes.argmax()] -= 1
    (ends,), _ = simulation.play(minutes[np.newaxis])
    return max(0, *(int(end) - planned[aircraft.name] for aircraft, end in zip(simulation.aircraft, ends, strict=True)))


def _play(
    simulation: Simulation, times: _WorkingTimes, planned: dict[str, int], runs: int, seed: int, watch: Watch
) -> Risk:
    batch = max(1, min(100, 40_000 // max(1, len(simulation.tasks))))

    def play(first: int) -> tuple[NDArray[Any], NDArray[Any]]:
        minutes = times.draw(np.random.default_rng([seed % 2**64, first]), min(batch, runs - first))
        return simulation.play(np.minimum(minutes, simulation.longest).astype(np.int32))

    played = on_all_cores(play, range(0, runs, batch), watch)
    ends, counts = np.concatenate([ends for ends, _ in played]), np.sum([counts for _, counts in played], axis=0)
    outlooks = {}
    for k, aircraft in enumerate(simulation.aircraft):
        own = np.flatnonzero((simulation.aircraft_of == k) & (counts > 0) & (simulation.planned > 0))
        top = own[np.lexsort((-simulation.planned[own], -counts[own]))][:_DECIDERS]
        deciders = tuple((simulation.tasks[node].id, int(counts[node]) / runs) for node in top)
        outlooks[aircraft.name] = Outlook(planned[aircraft.name], ends[:, k], aircraft.due, deciders)
    return Risk(Outlook(max(planned.values()), ends.max(axis=1)), outlooks)
