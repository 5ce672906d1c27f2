"""Good and different solutions of a flexible job shop, and blends of them, as in path relinking."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from hangar_planner.solver.jit.arrays import Floats, Ints
from hangar_planner.solver.parameters import FLEXIBLE, SHOP


class Candidate(NamedTuple):
    moment: Floats
    """For each node. Their order respects every link."""
    mode: Ints
    work_price: float
    """With which tabu search found it, or is to go on from it."""


class Member(NamedTuple):
    rank: tuple[int, int]
    """The makespan, and the number of critical tasks."""
    candidate: Candidate


def _distance(one: Member, other: Member) -> float:
    shift = np.abs(one.candidate.moment - other.candidate.moment).mean() / max(1, one.rank[0])
    return float((one.candidate.mode != other.candidate.mode).mean() + FLEXIBLE.timing_weight * shift)


class Pool:
    def __init__(self, random: np.random.Generator) -> None:
        self._random = random
        self._members: list[Member] = []
        self._first_spread = 0.0

    @property
    def is_full(self) -> bool:
        return len(self._members) == SHOP.pool_size

    def add(self, new: Member, progress: float) -> None:
        """In a full pool it may take the place of the worst of those near it, or with none near, of the worst of all.

        What counts as near shrinks as `progress` goes from 0 to 1, so that the pool closes in as the time runs out.
        """
        members = self._members
        if not self.is_full:
            members.append(new)
            if self.is_full:
                self._first_spread = float(np.mean([_distance(*pair) for pair in combinations(members, 2)]))
            return
        reach = FLEXIBLE.pool_distance * self._first_spread * (1 - progress)
        near = [k for k, member in enumerate(members) if _distance(new, member) <= reach]
        worst = max(near or range(len(members)), key=lambda k: members[k].rank)
        if all(new.rank <= members[k].rank for k in near or [worst]):
            members[worst] = new

    def blend(self) -> Candidate:
        """Between two members: each task at a mean of its moments there, and with the group of either."""
        random = self._random
        one, other = (self._members[k].candidate for k in random.choice(len(self._members), 2, replace=False))
        share = random.uniform(*SHOP.blend)
        price = np.sqrt(one.work_price * other.work_price) * FLEXIBLE.price_change ** random.uniform(-1, 1)
        return Candidate(
            moment=share * one.moment + (1 - share) * other.moment,
            mode=np.where(random.random(len(one.mode)) < share, one.mode, other.mode),
            work_price=float(np.clip(price, *FLEXIBLE.work_price)),
        )
