"""What one annealing search keeps between its rounds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.decoding.serial import Choices, Decoder, new_choices, new_decoder
from hangar_planner.solver.instance.features import Feature
from hangar_planner.solver.instance.solution import Solution, new_solution
from hangar_planner.solver.jit.arrays import Array, Ints, filled
from hangar_planner.solver.jit.random_numbers import Rng
from hangar_planner.solver.jit.structs import Struct
from hangar_planner.solver.parameters import ANNEALING, PIECES, PLACEMENTS_AN_ITERATION
from hangar_planner.solver.search.worker import Effort, Worker

TRIES, GAINS = range(2)


@dataclass(frozen=True, eq=False)
class Annealer(Struct):
    """It serves any scope of its instance."""

    decoder: Decoder
    choices: Choices
    current: Solution
    trial: Solution
    backward: Solution
    """The last backward pass, in mirrored time."""
    best: Solution
    slack: Ints
    """For each task, how much later it was in the backward pass that led to `current`."""
    deadline: Ints
    """For each aircraft, where a backward pass starts."""
    block: Ints
    block_size: Ints
    counts: Array
    rng: Rng
    halt: Ints
    has_detours: bool
    has_group_choice: bool
    has_people: bool
    has_splits: bool
    may_overtake: bool
    """Whether some rounds place tasks before the predecessors that they may overtake."""
    may_hold: bool
    """Whether tasks are now and then held back, so that split work can wrap itself around them."""
    # As in `parameters.Pieces`
    splitting_share: float
    least_split_share: float
    team_memory: float
    fixed_team_memory: float
    """For tasks that cannot be handed over."""
    restaffing_share: float


def new_annealer(worker: Worker, *, seeks_splits: bool = True) -> Annealer:
    """Unless it `seeks_splits`, it only keeps those that a solution has."""
    prepared = worker.prepared
    instance = prepared.instance
    is_tiny = instance.task_count <= PIECES.free_up_to_tasks
    remembers_teams = is_tiny or not instance.can_hand_over[: instance.task_count].all()
    decoder = new_decoder(instance)
    decoder.timetable.reopens_splits[0] = 1
    return Annealer(
        decoder=decoder,
        choices=new_choices(instance),
        current=new_solution(instance),
        trial=new_solution(instance),
        backward=new_solution(instance),
        best=new_solution(instance),
        slack=filled(len(instance.aircraft)),
        deadline=filled(len(instance.due)),
        block=prepared.blocks.of,
        block_size=prepared.blocks.size,
        counts=np.zeros(2, np.int64),
        rng=worker.new_rng(),
        halt=worker.shared.budget.halt,
        has_detours=prepared.has(Feature.DETOURS),
        has_group_choice=prepared.has(Feature.GROUP_CHOICE),
        has_people=prepared.has(Feature.PEOPLE),
        has_splits=prepared.has(Feature.SPLITTING),
        may_overtake=prepared.has(Feature.OVERTAKING) and instance.task_count <= ANNEALING.overtaking_up_to_tasks,
        splitting_share=(1.0 if is_tiny else PIECES.splitting_share) * seeks_splits,
        least_split_share=0.5 if is_tiny else PIECES.least_split_share,
        may_hold=prepared.has(Feature.SPLITTING) and is_tiny,
        team_memory=PIECES.team_memory * is_tiny,
        fixed_team_memory=PIECES.team_memory,
        restaffing_share=PIECES.restaffing_share * remembers_teams,
    )


def effort_of(annealer: Annealer, search: str) -> Effort:
    """What it has done since it was last asked."""
    placements = annealer.decoder.timetable.placements
    effort = Effort(search, int(placements[0]) / PLACEMENTS_AN_ITERATION, *annealer.counts.tolist())
    placements[0] = 0
    annealer.counts[:] = 0
    return effort
