"""Seeded random numbers for kernels, by xorshift64* (Vigna 2016). Numba's own generator cannot be kept per search."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from hangar_planner.solver.jit.compiling import inlined

Rng = NDArray[np.uint64]
"""A generator's state."""


def new_rng(*seed: int) -> Rng:
    return np.random.SeedSequence([number % 2**64 for number in seed]).generate_state(1, np.uint64) | np.uint64(1)


@inlined
def uniform(rng: Rng) -> float:
    """From 0 up to, but not including, 1."""
    state = rng[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    rng[0] = state
    return float((state * np.uint64(2685821657736338717)) >> np.uint64(11)) / 9007199254740992.0


@inlined
def pick(rng: Rng, count: int) -> int:
    """One of 0 to `count` - 1."""
    return int(uniform(rng) * count)


@inlined
def coin(rng: Rng) -> bool:
    """True half of the time."""
    return uniform(rng) < 0.5


@inlined
def log_uniform(rng: Rng, low: float, high: float) -> float:
    """Between two positive numbers, with every order of magnitude as likely."""
    return float(low * (high / low) ** uniform(rng))


@inlined
def tolerance(rng: Rng, temperature: float) -> float:
    """How much worse a solution may be and still be accepted, by the Metropolis rule."""
    return -temperature * math.log(1 - uniform(rng))
