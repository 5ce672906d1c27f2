"""The standard operators that we chose where the paper names none."""

from __future__ import annotations

from hangar_planner.solver.compiled import Dice, Floats, Ints, chance, copy, inlined, kernel, pick


@inlined
def _swap_two(permutation: Ints, dice: Dice) -> None:
    one, other = pick(dice, len(permutation)), pick(dice, len(permutation))
    permutation[one], permutation[other] = permutation[other], permutation[one]


@inlined
def _cross(child: Ints, donor: Ints, where: Ints, dice: Dice) -> None:
    """Partially mapped crossover. It keeps values in their positions, which is what the encoding reads."""
    for position in range(len(child)):
        where[child[position]] = position
    one, other = pick(dice, len(child)), pick(dice, len(child))
    for position in range(min(one, other), max(one, other) + 1):
        old, new = child[position], donor[position]
        child[where[new]], where[old] = old, where[new]
        child[position], where[new] = new, position


@inlined
def _tournament(count: int, dice: Dice) -> int:
    return min(pick(dice, count), pick(dice, count))


@kernel
def breed(ranked: Ints, children: Ints, crossover: float, mutation: float, spare: Ints, dice: Dice) -> None:
    """`ranked` holds the parents, best first."""
    for k in range(len(children)):
        copy(ranked[_tournament(len(ranked), dice)], children[k])
        if chance(dice) < crossover:
            _cross(children[k], ranked[_tournament(len(ranked), dice)], spare, dice)
        if chance(dice) < mutation:
            _swap_two(children[k], dice)


@kernel
def clone(memory: Ints, clones: Ints, dice: Dice) -> None:
    """The better a member of the memory, the more clones it gets and the less they are changed."""
    for k in range(len(clones)):
        rank = int(len(memory) * (k / len(clones)) ** 2)
        copy(memory[rank], clones[k])
        for _ in range(1 + pick(dice, 1 + 3 * rank // len(memory))):
            _swap_two(clones[k], dice)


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
    place: Floats, speed: Floats, own_best: Floats, leader: int, inertia: float, c1: float, c2: float, dice: Dice
) -> None:
    for particle in range(len(place)):
        for k in range(place.shape[1]):
            here = place[particle, k]
            pull = c1 * chance(dice) * (own_best[particle, k] - here) + c2 * chance(dice) * (own_best[leader, k] - here)
            speed[particle, k] = min(0.5, max(-0.5, inertia * speed[particle, k] + pull))
            place[particle, k] = here + speed[particle, k]
