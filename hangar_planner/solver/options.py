"""What can be chosen about a search. Loads nothing heavy, so the window and `--help` can use it at once."""

from __future__ import annotations

from dataclasses import dataclass

ALGORITHMS = ("auto", "iba", "ga", "pso")
DEFAULT_SECONDS = 10.0
PUBLISHED_ITERATIONS = {"iba": 800, "ga": 800, "pso": 4_000}


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """Settings of IBA, GA and PSO. The first five default to the published values; the paper gives no others."""

    population: int = 150
    crossover: float = 0.6878
    mutation: float = 0.1
    c1: float = 1.2
    c2: float = 1.2
    inertia: float = 0.729
    memory: float = 0.1
    """IBA's memory set, as a share of the population."""
    similarity: float = 0.9
    """The memory drops a member that has more than this share of its positions in common with a better one."""

    def __post_init__(self) -> None:
        for name in vars(self).keys() - {"population"}:  # a whole number would have the kernels compiled again
            object.__setattr__(self, name, float(getattr(self, name)))
        shares = (self.crossover, self.mutation, self.memory, self.similarity)
        if (
            self.population < 2
            or not all(0 <= share <= 1 for share in shares)
            or min(self.c1, self.c2, self.inertia) < 0
        ):
            raise ValueError(
                "The population is at least 2, rates and shares are from 0 to 1, and weights are not negative."
            )
