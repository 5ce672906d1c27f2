"""What no valid plan can beat."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.bounds.relaxation import Relaxation
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance.features import ALL_LINKS, RULES_OF_A_HANGAR, Feature
from hangar_planner.solver.jit.arrays import UNSET

SUPPORTS = RULES_OF_A_HANGAR | Feature.GROUP_CHOICE | Feature.PEOPLE | Feature.SPLITTING | ALL_LINKS
"""For the relaxations. With any other feature, only the decoder's own earliest times count."""


@dataclass(frozen=True)
class Bounds:
    """The defaults claim nothing."""

    lateness: float = 0
    makespan: int = UNSET
    """Holds for every valid plan."""
    second: int = UNSET
    """On the second objective, for the plans with the least lateness."""

    def joined(self, other: Bounds) -> Bounds:
        """The stronger of each."""
        return Bounds(
            max(self.lateness, other.lateness), max(self.makespan, other.makespan), max(self.second, other.second)
        )


def lower_bounds(prepared: Prepared) -> Bounds:
    instance = prepared.instance
    if not len(instance.due):
        return Bounds(0, 0, 0)
    if prepared.suits(SUPPORTS):
        relaxation = Relaxation(prepared)
        completion, makespan, lateness = relaxation.completion, relaxation.makespan, relaxation.lateness
    else:
        completion = instance.recorded_end.astype(np.int64)
        np.maximum.at(completion, instance.aircraft, prepared.earliest.end)
        makespan = int(completion.max())
        lateness = round(float(instance.priority @ (completion - instance.due).clip(0)), 6)
    ground_time = int((completion - instance.arrival).sum())
    return Bounds(lateness, makespan, ground_time if instance.ground_time_first else makespan)
