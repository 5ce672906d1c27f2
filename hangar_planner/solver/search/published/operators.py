"""The standard operators that we chose where the paper names none."""

from __future__ import annotations

from hangar_planner.solver.jit.arrays import Floats, Ints, copy
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.random_numbers import Rng, pick, uniform

_TOP_SPEED = 0.5
"""Half the range of the first positions, so that a particle cannot leave the swarm in one step."""


@inlined
def _swap_two(permutation: Ints, rng: Rng) -> None:
    one, other = pick(rng, len(permutation)), pick(rng, len(permutation))
    permutation[one], permutation[other] = permutation[other], permutation[one]


@inlined
def _cross(child: Ints, donor: Ints, where: Ints, rng: Rng) -> None:
    """Partially mapped crossover (Goldberg and Lingle 1985). It keeps the positions, which the encoding reads."""
    for position in range(len(child)):
        where[child[position]] = position
    one, other = pick(rng, len(child)), pick(rng, len(child))
    for position in range(min(one, other), max(one, other) + 1):
        old, new = child[position], donor[position]
        child[where[new]], where[old] = old, where[new]
        child[position], where[new] = new, position


@inlined
def _tournament(count: int, rng: Rng) -> int:
    return min(pick(rng, count), pick(rng, count))


@kernel
def breed(ranked: Ints, children: Ints, crossover: float, mutation: float, spare: Ints, rng: Rng) -> None:
    """`ranked` holds the parents, best first."""
    for k in range(len(children)):
        copy(ranked[_tournament(len(ranked), rng)], children[k])
        if uniform(rng) < crossover:
            _cross(children[k], ranked[_tournament(len(ranked), rng)], spare, rng)
        if uniform(rng) < mutation:
            _swap_two(children[k], rng)


@kernel
def clone(memory: Ints, clones: Ints, rng: Rng) -> None:
    """The better a member of the memory, the more clones it gets and the less they are changed."""
    for k in range(len(clones)):
        rank = int(len(memory) * (k / len(clones)) ** 2)
        copy(memory[rank], clones[k])
        for _ in range(1 + pick(rng, 1 + 3 * rank // len(memory))):
            _swap_two(clones[k], rng)


@kernel
def remember(ranked: Ints, kept: Ints, similarity: float) -> int:
    """Fills `kept` with the best members that are not too like a better one that is kept, and returns how many."""
    count = 0
    for member in range(len(ranked)):
        distinct = count < len(kept)
        for k in range(count if distinct else 0):
            same = 0
            for position in range(ranked.shape[1]):
                same += ranked[member, position] == ranked[kept[k], position]
            if same > similarity * ranked.shape[1]:
                distinct = False
                break
        if distinct:
            kept[count] = member
            count += 1
    return count


@kernel
def fly(
    place: Floats, speed: Floats, own_best: Floats, leader: int, inertia: float, c1: float, c2: float, rng: Rng
) -> None:
    """One step of the swarm (Kennedy and Eberhart 1995), with an inertia weight."""
    for particle in range(len(place)):
        for k in range(place.shape[1]):
            here = place[particle, k]
            pull = c1 * uniform(rng) * (own_best[particle, k] - here) + c2 * uniform(rng) * (own_best[leader, k] - here)
            speed[particle, k] = min(_TOP_SPEED, max(-_TOP_SPEED, inertia * speed[particle, k] + pull))
            place[particle, k] = here + speed[particle, k]
