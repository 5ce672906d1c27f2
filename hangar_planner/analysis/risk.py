"""How sure the dates are: the plan played many times with uncertain working times and unplanned findings."""

from __future__ import annotations

from collections.abc import Sequence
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
    from hangar_planner.solver.simulation import Runs, Simulation

DEFAULT_RUNS, DEFAULT_SPREAD = 1_000, 20.0
_TASKS_WITH_FINDINGS = 0.3
_DECIDERS = 10
_LEAST_TRIAL_RUNS = 4
_TRIAL_SHARE = 0.1
"""Of the progress that is shown."""
PROMISE = 80
"""The percentile that is taken as a date that can be promised."""


@dataclass(frozen=True)
class Loss:
    """In this `share` of the runs, a task on the way to the release loses about so many minutes beyond any overrun."""

    task: str
    share: float
    minutes: int
    shift_end: int
    """Of the shift in which the plan ends it."""


@dataclass(frozen=True)
class Outlook:
    """`ends` holds the last end in every run."""

    planned: int
    ends: NDArray[Any]
    due: int | None = None
    deciders: tuple[tuple[str, float], ...] = ()
    """Tasks, and the share of runs in which each was on the chain that set the release."""
    missed_shift: Loss | None = None
    missed_turn: Loss | None = None
    """The task that loses most by not being over when its shift ends, and by finding its crews taken."""
    cost_of_any_order: int = 0
    """The minutes by which the release is later on average if crews do not keep to the plan's order."""

    def percentile(self, percent: int) -> int:
        return int(np.percentile(self.ends, percent, method="inverted_cdf"))

    @property
    def on_time(self) -> float:
        return 1.0 if self.due is None else float((self.ends <= self.due).mean())


@dataclass(frozen=True)
class Risk:
    """The outlook for the whole plan's finish, and for each aircraft's release."""

    finish: Outlook
    aircraft: dict[str, Outlook]
    pessimism: int = 0
    """The most minutes by which a release is later than planned in a run in which no task takes longer.

    A run gives out people and splits work without a search, which can be worse than how the plan did it.
    """
    any_ready_card: bool = False
    """Whether a free crew takes the next ready card in the runs, and not only one that holds up no earlier card."""
    findings_share: float = 0
    """The work that findings add on average, as a share of the planned."""


class _WorkingTimes:
    """Working times from a triangle around the planned one, plus findings of random size on some of the tasks.

    Where reserve stands for the findings, its size varies instead.
    """

    def __init__(
        self, problem: Problem, tasks: list[Task], planned: NDArray[Any], spread: float, findings: float
    ) -> None:
        self._planned = planned.astype(float)
        self._low, self._high = self._planned * (1 - spread / 100), self._planned * (1 + spread / 100)
        self._allowance = np.zeros(len(planned))
        self._reserve = np.flatnonzero([task.is_reserve for task in tasks])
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
            is_in_reserve = bool(given) and problem.settings.plan_for_findings
            if not is_in_reserve and not problem.aircraft_by_name[task.aircraft].no_more_findings:
                self._allowance[node] = (sum(given) if given else findings) / 100

    @property
    def findings_share(self) -> float:
        return float(self._allowance @ self._planned / max(1.0, self._planned.sum()))

    def draw(self, random: np.random.Generator, runs: int) -> NDArray[Any]:
        low, planned, high = self._low, self._planned, self._high
        luck = random.random((runs, len(planned)))
        shorter = low + np.sqrt(luck * (high - low) * (planned - low))
        longer = high - np.sqrt((1 - luck) * (high - low) * (high - planned))
        minutes = np.where(luck * (high - low) < planned - low, shorter, longer)
        if self._allowance.any():
            found = random.random(luck.shape) < _TASKS_WITH_FINDINGS
            minutes += found * random.exponential(1, luck.shape) * planned * self._allowance / _TASKS_WITH_FINDINGS
        if len(self._reserve):
            minutes[:, self._reserve] *= random.exponential(1, (runs, len(self._reserve)))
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
    (ends,) = simulation.play(minutes[np.newaxis]).completions
    return max(0, *(int(end) - planned[aircraft.name] for aircraft, end in zip(simulation.aircraft, ends, strict=True)))


def _batch(simulation: Simulation) -> int:
    """Runs that take some hundredths of a second."""
    return max(1, min(100, 40_000 // max(1, len(simulation.tasks))))


def _drawn(simulation: Simulation, times: _WorkingTimes, seed: Sequence[int], runs: int) -> NDArray[Any]:
    minutes = times.draw(np.random.default_rng([number % 2**64 for number in seed]), runs)
    return np.asarray(np.minimum(minutes, simulation.longest), np.int32)


def _cost_of_any_order(simulation: Simulation, times: _WorkingTimes, seed: int, watch: Watch) -> NDArray[Any]:
    """For each aircraft, how much later it leaves on average if a free crew takes any ready card. From a few runs."""
    minutes = _drawn(simulation, times, [seed, -1], max(_LEAST_TRIAL_RUNS, _batch(simulation)))

    def mean_release(any_ready_card: bool) -> NDArray[Any]:
        mean: NDArray[Any] = simulation.play(minutes, any_ready_card=any_ready_card).completions.mean(axis=0)
        return mean

    in_order, in_any_order = on_all_cores(mean_release, [False, True], watch)
    return in_any_order - in_order  # type: ignore[no-any-return]


def _play(
    simulation: Simulation, times: _WorkingTimes, planned: dict[str, int], runs: int, seed: int, watch: Watch
) -> Risk:
    """The floor works in whichever of the two ways does better here. It cannot know that for each run beforehand."""
    cost_of_any_order = _cost_of_any_order(simulation, times, seed, watch.part(0, _TRIAL_SHARE))
    any_ready_card = bool(cost_of_any_order.sum() < 0)
    batch = _batch(simulation)

    def play(first: int) -> Runs:
        minutes = _drawn(simulation, times, [seed, first], min(batch, runs - first))
        return simulation.play(minutes, any_ready_card=any_ready_card)

    played = on_all_cores(play, range(0, runs, batch), watch.part(_TRIAL_SHARE, 1))
    ends = np.concatenate([one.completions for one in played])
    counts = np.sum([one.decided for one in played], axis=0)
    shift_losses = np.sum([one.shift_losses for one in played], axis=0)
    turn_losses = np.sum([one.turn_losses for one in played], axis=0)

    def worst(losses: NDArray[Any], own: NDArray[Any]) -> Loss | None:
        if not losses[own].any():
            return None
        node = own[losses[own, 1].argmax()]
        count, minutes = losses[node].tolist()
        return Loss(simulation.tasks[node].id, count / runs, round(minutes / count), int(simulation.shift_ends[node]))

    outlooks = {}
    for k, aircraft in enumerate(simulation.aircraft):
        own = np.flatnonzero((simulation.aircraft_of == k) & (counts > 0) & (simulation.planned > 0))
        top = own[np.lexsort((-simulation.planned[own], -counts[own]))][:_DECIDERS]
        outlooks[aircraft.name] = Outlook(
            planned[aircraft.name],
            ends[:, k],
            aircraft.due,
            deciders=tuple((simulation.tasks[node].id, int(counts[node]) / runs) for node in top),
            missed_shift=worst(shift_losses, own),
            missed_turn=worst(turn_losses, own),
            cost_of_any_order=0 if any_ready_card else round(cost_of_any_order[k]),
        )
    finish = Outlook(max(planned.values()), ends.max(axis=1))
    return Risk(finish, outlooks, any_ready_card=any_ready_card, findings_share=times.findings_share)
