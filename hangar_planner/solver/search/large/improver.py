"""Improves one solution of a large scope, by annealing at two scales.

Moves of whole blocks and aircraft decide who gets the shared crews when. Annealing one block at a time packs it.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from hangar_planner.solver.decoding.scope import Scope, copy_solution
from hangar_planner.solver.decoding.shifting import as_late_as_possible
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import LATENESS, Solution, copy_of, is_valid, makespan_column, turns
from hangar_planner.solver.jit.arrays import Array, Floats, Ints, ints
from hangar_planner.solver.parameters import ANNEALING, LARGE, PIECES
from hangar_planner.solver.search.annealing.annealer import anneal, justify, start_from
from hangar_planner.solver.search.annealing.energy import Energy, WorkingClock, energy_of, new_energy, working_times
from hangar_planner.solver.search.annealing.moves import BETWEEN_AIRCRAFT
from hangar_planner.solver.search.annealing.state import effort_of, new_annealer
from hangar_planner.solver.search.annealing.whole import rounds_a_slice
from hangar_planner.solver.search.large.block_search import BlockSearch, decode_like
from hangar_planner.solver.search.large.bottlenecks import bottleneck_shares
from hangar_planner.solver.search.worker import Effort, Search, Worker

_STRICT_LATENESS = 10.0
"""The weight of lateness once there is none to save, so that the makespan is shortened without causing any."""
_EFFORTS = (0.3, 1.7)
"""Of the usual rounds for a block. Nobody knows beforehand how many it needs."""
_ONWARD_EFFORT = 0.5
"""For the blocks that follow it, which are good already."""
_URGENCY_MARGINS = 2.0
"""An aircraft's urgency fades over this many margins before its due date."""


class Improver:
    """`solution` may hold more than the scope. `offer` is told of the best solution now and then."""

    def __init__(
        self, worker: Worker, scope: Scope, clock: WorkingClock, offer: Callable[[Solution], object] = lambda _: None
    ) -> None:
        self.scope = scope
        self._worker = worker
        self._prepared = prepared = worker.prepared
        self._instance = prepared.instance
        self._random = worker.random
        self._clock = clock
        self._offer = offer
        self._annealer = new_annealer(worker, seeks_splits=False)
        self._bottleneck_shares = bottleneck_shares(prepared) * (len(scope.aircraft) > 1)
        self.block_search = BlockSearch(worker, clock, self._bottleneck_shares)
        self._for_lateness, self._for_second = self._energies()
        self._least_lateness = worker.shared.target.lateness if scope is prepared.scope else 0.0
        self._gate_count = np.bincount(self._instance.aircraft[scope.gates], minlength=len(self._instance.due))
        self._whole_work = self._block_work = 0.0
        blocks = prepared.blocks
        self.blocks = [
            members
            for block in np.unique(blocks.of[scope.tasks])
            if len(members := blocks.tasks[block][scope.is_member[blocks.tasks[block]] > 0])
        ]
        """The tasks of each, aircraft by aircraft and phase by phase."""
        self.owners = ints(self._instance.aircraft[tasks[0]] for tasks in self.blocks)
        self._sizes = np.array([len(tasks) for tasks in self.blocks])
        self._promise = np.ones(len(self.blocks))

    def _energies(self) -> tuple[Energy, Energy]:
        typical, aircraft = self._prepared.typical_minutes, len(self._instance.due)
        for_lateness = new_energy(
            self._clock,
            aircraft,
            LARGE.bottleneck_weight * self._bottleneck_shares,
            lateness=LARGE.lateness_weight,
            working_lateness=LARGE.working_lateness_weight,
            margin=LARGE.margin * typical,
            completions=LARGE.spare_weight,
            breaks=PIECES.break_cost * typical,
            softness=LARGE.softness * typical,
            crew=LARGE.crew_cost * typical,
        )
        makespan, completions = 1.0, ANNEALING.third_weight / len(self.scope.aircraft)
        if self._prepared.has(Feature.GROUND_TIME):
            makespan, completions = ANNEALING.third_weight, 1.0
        for_second = new_energy(
            self._clock,
            aircraft,
            lateness=_STRICT_LATENESS,
            makespan=makespan,
            completions=completions,
            breaks=PIECES.break_cost * typical,
            softness=LARGE.block_softness * typical,
        )
        return for_lateness, for_second

    def is_about_lateness(self, solution: Solution) -> bool:
        """A part of the instance hands its crews and bays on to the rest, so there every completion counts."""
        is_part = self.scope is not self._prepared.scope
        return bool(solution.cost[LATENESS] > self._least_lateness) or (
            is_part and self._prepared.has(Feature.DUE_DATES)
        )

    def urgency(self, solution: Solution) -> Floats:
        """For each aircraft, about what a minute sooner is worth."""
        instance = self._instance
        if self.is_about_lateness(solution):
            goal, worth = instance.due, instance.priority
        elif self._prepared.has(Feature.GROUND_TIME):
            return np.ones(len(instance.due))
        else:
            goal, worth = np.full(len(instance.due), solution.cost[makespan_column(instance)]), np.ones(1)
        spare = working_times(self._clock, goal) - working_times(self._clock, solution.completion)
        fading = np.exp(-spare.clip(0) / (_URGENCY_MARGINS * LARGE.margin * self._prepared.typical_minutes))
        return LARGE.least_urgency + worth * fading  # type: ignore[no-any-return]

    def _energy_near(self, solution: Solution, urgency: Floats) -> Energy:
        """The energy by which to judge solutions that are like this one."""
        energy = self._for_lateness if self.is_about_lateness(solution) else self._for_second
        energy.gate_weight[:] = LARGE.gate_weight * urgency / self._gate_count.clip(1)
        return energy

    def rank_of(self, solution: Solution) -> tuple[float, ...]:
        """By which to compare solutions that have little in common. Lower is better."""
        if not self.is_about_lateness(solution):
            return (0, *solution.cost.tolist())
        return 1, energy_of(self.scope, self._energy_near(solution, self._instance.priority), solution)

    def decoded(self, base: Solution, key: Array, like: Solution, bay: Ints, justifications: int) -> Solution:
        """A copy of `base` in which the scope is planned in this order, with the modes and splits of `like`."""
        annealer, floor = self._annealer, self.scope.earliest_start
        decode_like(annealer, self.scope, like, key=self._untied(key), bay=bay, floor=floor, into=annealer.trial)
        start_from(annealer, self.scope, annealer.trial)
        energy = self._energy_near(annealer.trial, self.urgency(annealer.trial))
        justify(annealer, self.scope, energy, BETWEEN_AIRCRAFT, justifications)
        self._offer(annealer.best)
        solution = copy_of(base)
        copy_solution(self.scope, annealer.current, solution)
        return solution

    def _untied(self, key: Array) -> Array:
        """Of equal keys, the predecessor's becomes the lower."""
        return key + self._prepared.rank / (2 * len(key))

    def taken_up(self, solution: Solution, justifications: int) -> Solution:
        """A copy with its pieces, which may be changed."""
        return self.decoded(solution, turns(self._instance, solution), solution, solution.bay, justifications)

    def effort(self, name: str, *, gained: bool = False) -> Effort:
        """The work on the whole scope since it was last asked, as one try."""
        return Effort(name, effort_of(self._annealer, name).iterations, tries=1, gains=int(gained))

    def improve(self, solution: Solution, cooled: Callable[[], float], until: Callable[[], bool]) -> Search:
        """Changes the solution in place. `cooled` says how far the temperature has fallen, from 0 to 1."""
        while not until():
            ratio = LARGE.last_temperature / LARGE.first_temperature
            temperature = self._prepared.typical_minutes * LARGE.first_temperature * ratio ** cooled()
            guidance = max(LARGE.least_guidance, 1 - cooled() / LARGE.guidance_until)
            self._for_lateness.guidance[0] = self.block_search.energy.guidance[0] = guidance
            urgency = self.urgency(solution)
            is_wholes_turn = self._whole_work <= LARGE.whole_share * (self._whole_work + self._block_work)
            if is_wholes_turn or not is_valid(solution) or self._sizes.max() < 2:
                effort = self._anneal_whole(solution, urgency, temperature)
                self._whole_work += effort.iterations
                yield effort
            else:
                for effort in self._replan_block(solution, urgency, temperature):
                    self._block_work += effort.iterations
                    yield effort

    def _anneal_whole(self, solution: Solution, urgency: Floats, temperature: float) -> Effort:
        annealer, scope = self._annealer, self.scope
        start_from(annealer, scope, solution)
        energy = self._energy_near(solution, urgency)
        anneal(annealer, scope, energy, BETWEEN_AIRCRAFT, rounds_a_slice(scope), temperature)
        copy_solution(scope, annealer.current, solution)
        self._offer(annealer.best)
        return effort_of(annealer, "moves between aircraft")

    def _replan_block(self, solution: Solution, urgency: Floats, temperature: float) -> Search:
        """Anneals one block, either in the room that the other aircraft can spare or ahead of the less urgent ones."""
        random, owner_of = self._random, self._instance.aircraft
        odds = urgency[self.owners] * np.sqrt(self._sizes) * (self._sizes > 1) * self._promise
        block = int(random.choice(len(odds), p=odds / odds.sum()))
        aircraft = self.owners[block]
        keeps_place = np.arange(len(urgency)) != aircraft
        goes_ahead = len(self.scope.aircraft) > 1 and random.random() < LARGE.ahead_share
        if goes_ahead:
            name = "a block ahead of the rest"
            plan = copy_of(solution)
            keeps_place &= (urgency > urgency[aircraft]) & (random.random() < 0.5)
            head_start = LARGE.head_start * self._prepared.typical_minutes * 3 ** random.uniform(-1, 1)
            # Tasks with slack wait for their turn, so that they do not take what other aircraft urgently need.
            slack_used = min(1.0, random.uniform(0, 2))
        else:
            name = "a block among the rest"
            plan = self._making_room(solution, block, urgency)
            head_start, slack_used = 0.5, 0.0
        key = turns(self._instance, plan) - head_start * (keeps_place[owner_of] & goes_ahead)
        blocks = [block]
        if random.random() < LARGE.onward_share:
            blocks += [later for later in range(block + 1, len(odds)) if self.owners[later] == aircraft]
        standing = self.scope.tasks[keeps_place[owner_of[self.scope.tasks]]]
        for each in blocks:
            tasks = self.blocks[each]
            slack = yield from self.block_search.shorten(
                self.scope,
                plan,
                tasks,
                standing=standing,
                not_before=self._bay_free_from(solution, aircraft),
                effort=random.uniform(*_EFFORTS) * (1 if each == block else _ONWARD_EFFORT),
                name=name,
            )
            key[tasks] = turns(self._instance, plan)[tasks] + slack_used * slack - head_start
        trial = self.decoded(solution, key, plan, solution.bay, LARGE.justifications if goes_ahead else 1)
        energy = self._energy_near(solution, urgency)
        gain = energy_of(self.scope, energy, solution) - energy_of(self.scope, energy, trial)
        if gain >= temperature * math.log(1 - random.random()):
            copy_solution(self.scope, trial, solution)
        has_gained = gain > LARGE.last_temperature * self._prepared.typical_minutes
        self._promise[block] = (
            1.0 if has_gained else max(LARGE.least_promise, self._promise[block] * LARGE.promise_kept)
        )
        yield self.effort(name, gained=has_gained)

    def _making_room(self, solution: Solution, block: int, urgency: Floats) -> Solution:
        """The solution with the work that comes after the block, or is less urgent, as late as costs nothing."""
        instance, scope, annealer = self._instance, self.scope, self._annealer
        aircraft, completion = self.owners[block], solution.completion
        end = solution.end[self.blocks[block]].max()
        deadlines = completion.copy()
        if not instance.ground_time_first:
            deadlines = np.maximum(completion, np.minimum(instance.due, completion[scope.aircraft].max()))
            deadlines[aircraft] = completion[aircraft]
        late = as_late_as_possible(self._prepared, scope, annealer.decoder, solution, deadlines)
        gives_way = (completion > end) & ((completion > completion[aircraft]) | (urgency < urgency[aircraft]))
        pushed = gives_way[instance.aircraft] | ((instance.aircraft == aircraft) & (solution.start >= end))
        pushed[self.blocks[block]] = pushed[instance.task_count :] = False
        floor = np.where(pushed, np.maximum(late.start, scope.earliest_start), scope.earliest_start)
        spread = copy_of(solution)
        decode_like(annealer, scope, solution, key=self._untied(late.start), bay=solution.bay, floor=floor, into=spread)
        return spread if is_valid(spread) else copy_of(solution)

    def _bay_free_from(self, solution: Solution, aircraft: int) -> int:
        bay = solution.bay[aircraft]
        if bay < 0 or self._instance.parked[aircraft] >= 0:
            return 0
        gone = (solution.bay == bay) & (solution.completion <= solution.first_start[aircraft])
        gone[aircraft] = False
        return int(solution.completion[gone].max(initial=0))
