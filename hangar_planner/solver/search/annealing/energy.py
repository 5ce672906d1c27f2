"""A solution's cost as one number with a slope, for annealing.

The objectives themselves are flat: nothing changes until the very last task ends sooner, and then a minute can save a
night. So the energy also counts time in working minutes, the tasks that end nearly last, and the gates on the way.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from hangar_planner.model.problem import DAY
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.decoding.scope import Scope
from hangar_planner.solver.instance.instance import crews_on_duty
from hangar_planner.solver.instance.solution import BREACH, LATENESS, UNTIDY, Solution
from hangar_planner.solver.jit.arrays import NEVER, Array, Floats, Ints, ints, last_at_or_before
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.structs import Struct

BREACH_WEIGHT = 1e3
_IDLE_RATE = 0.1
"""A minute in which nobody is on duty still counts this much, since curing goes on in it."""
_NEGLIGIBLE = 6.0
"""Beyond so many times its scale, an exponential term is left out."""
_LONGEST_BREAK = 3 * DAY
"""Tasks that end longer before the last are not even looked at."""


@dataclass(frozen=True, eq=False)
class WorkingClock(Struct):
    """Runs at full speed while the most crews are on duty, and slower with fewer."""

    times: Ints
    """One column: the moments at which its rate changes."""
    reading: Floats
    rate: Floats


def working_clock(prepared: Prepared) -> WorkingClock:
    instance = prepared.instance
    times, on_duty = crews_on_duty(instance, np.arange(len(instance.moves)))
    is_within = times < instance.horizon
    times, on_duty = times[is_within], on_duty[is_within]
    rate = _IDLE_RATE + (1 - _IDLE_RATE) * on_duty / max(1, on_duty.max())
    reading = np.concatenate([[0.0], np.cumsum(np.diff(times) * rate[:-1])])
    return WorkingClock(ints(times).reshape(-1, 1), reading, rate)


def working_times(clock: WorkingClock, moments: Array) -> Floats:
    """The clock's readings."""
    times = clock.times[:, 0]
    k = (np.searchsorted(times, moments, "right") - 1).clip(0)
    return clock.reading[k] + (moments - times[k]) * clock.rate[k]  # type: ignore[no-any-return]


def clock_time(clock: WorkingClock, readings: Floats) -> Floats:
    """The moments at which the clock has these readings."""
    k = (np.searchsorted(clock.reading, readings, "right") - 1).clip(0)
    return clock.times[k, 0] + (readings - clock.reading[k]) / clock.rate[k]  # type: ignore[no-any-return]


@inlined
def working_time(clock: WorkingClock, moment: int) -> float:
    k = last_at_or_before(clock.times, 0, 0, len(clock.rate), moment)
    return float(clock.reading[k] + (moment - clock.times[k, 0]) * clock.rate[k])


@dataclass(frozen=True, eq=False)
class Energy(Struct):
    """The weights, which are floats, and working space. `parameters` gives the reasons for them."""

    clock: WorkingClock
    gate_weight: Floats
    """For each aircraft, of the working time of each of its gates."""
    task_weight: Floats
    """For each task, of the working time of its end. Empty for none."""
    guidance: Floats
    """One number, which scales `task_weight` and `crew`. Those only guide the search, and may fade as it ends."""
    crowd: Floats
    lateness: float = 0.0
    working_lateness: float = 0.0
    margin: float = 1.0
    makespan: float = 0.0
    completions: float = 0.0
    """Of their sum, in working time like the makespan."""
    softness: float = 0.0
    """An aircraft's completion is a soft maximum of its tasks' ends at this scale, or the plain one at 0."""
    crew: float = 0.0
    breaks: float = 0.0
    """Of each break of a task that may split."""


def new_energy(clock: WorkingClock, aircraft: int, task_weight: Floats | None = None, **weights: float) -> Energy:
    floats = {name: float(weight) for name, weight in weights.items()}
    return Energy(
        clock=clock,
        gate_weight=np.zeros(aircraft),
        task_weight=np.zeros(0) if task_weight is None else task_weight,
        guidance=np.ones(1),
        crowd=np.zeros(aircraft),
        **floats,
    )


@inlined
def _count_crowds(scope: Scope, energy: Energy, solution: Solution) -> None:
    """For each aircraft, how many tasks end about last. Each counts less the sooner it ends."""
    for node in scope.tasks:
        aircraft = scope.forward.instance.aircraft[node]
        end = solution.end[node] + scope.exit_lag[node]
        last = solution.completion[aircraft]
        if last - end < _LONGEST_BREAK:
            lead = (working_time(energy.clock, last) - working_time(energy.clock, end)) / energy.softness
            if lead < _NEGLIGIBLE:
                energy.crowd[aircraft] += math.exp(-lead)


@inlined
def _softplus(value: float, scale: float) -> float:
    """The value where it is well above 0, and 0 where it is well below."""
    if value > _NEGLIGIBLE * scale:
        return value
    return scale * math.log1p(math.exp(value / scale))


@kernel
def energy_of(scope: Scope, energy: Energy, solution: Solution) -> float:
    """In minutes. The solution must have been evaluated in this scope."""
    instance = scope.forward.instance
    total = BREACH_WEIGHT * solution.cost[BREACH] + energy.lateness * solution.cost[LATENESS]
    for aircraft in scope.aircraft:
        energy.crowd[aircraft] = 0.0
    if energy.softness > 0:
        _count_crowds(scope, energy, solution)
    makespan = -math.inf
    for aircraft in scope.aircraft:
        completion = working_time(energy.clock, solution.completion[aircraft])
        completion += energy.softness * math.log(max(1.0, energy.crowd[aircraft]))
        makespan = max(makespan, completion)
        total += energy.completions * completion
        if energy.working_lateness > 0 and instance.due[aircraft] < NEVER:
            over = completion - working_time(energy.clock, instance.due[aircraft])
            total += energy.working_lateness * instance.priority[aircraft] * _softplus(over, energy.margin)
    for gate in scope.gates:
        total += energy.gate_weight[instance.aircraft[gate]] * working_time(energy.clock, solution.end[gate])
    if solution.cost[UNTIDY] > 0:
        for node in scope.tasks:
            total += energy.breaks * solution.breaks[node] * instance.can_split[node]
    guiding = 0.0
    if len(energy.task_weight) > 0:
        for node in scope.tasks:
            guiding += energy.task_weight[node] * working_time(energy.clock, solution.end[node])
    if energy.crew > 0:
        for node in scope.tasks:
            guiding += energy.crew * (instance.crews[solution.mode[node]] - instance.crews[instance.mode_at[node]])
    return float(total + energy.makespan * makespan + energy.guidance[0] * guiding)
