"""Finding bays for stays whose times are already settled."""

from __future__ import annotations

from collections.abc import Mapping

from hangar_planner.model.problem import Aircraft, Problem

_MOST_TRIES = 20_000


def bays_for(problem: Problem, aircraft: Aircraft) -> list[str]:
    """The bays that the aircraft may stand in, those that suit the fewest types first."""
    suited = [bay for bay in problem.bays if bay.takes(aircraft) and aircraft.bay in (None, bay.name)]
    return [bay.name for bay in sorted(suited, key=lambda bay: len(bay.fits) or float("inf"))]


def park(problem: Problem, stays: Mapping[str, tuple[int, int]], wishes: Mapping[str, str]) -> dict[str, str]:
    """A bay for each stay with no two in one bay at once, wished-for bays first.

    Where none is found, the stays that do not fit share a bay; the checker then says so.
    """
    choices = {}
    for name in stays:
        aircraft = problem.aircraft_by_name[name]
        suited = bays_for(problem, aircraft) or [bay.name for bay in problem.bays if bay.name == aircraft.bay]
        if suited:
            choices[name] = sorted(suited, key=lambda bay: bay != wishes.get(name))
    names = sorted(choices, key=lambda name: (len(choices[name]) > 1, stays[name]))
    parked: dict[str, str] = {}

    def free_bays(name: str) -> list[str]:
        start, end = stays[name]
        taken = {bay for other, bay in parked.items() if stays[other][0] < end and start < stays[other][1]}
        return [bay for bay in choices[name] if bay not in taken]

    untried: list[list[str]] = []
    for _ in range(_MOST_TRIES):
        if len(parked) == len(names):
            return parked
        if len(untried) == len(parked):
            untried.append(free_bays(names[len(parked)]))
        if untried[-1]:
            parked[names[len(parked)]] = untried[-1].pop(0)
        elif parked:
            untried.pop()
            parked.popitem()
        else:
            break
    parked.clear()
    for name in names:
        parked[name] = (free_bays(name) or choices[name])[0]
    return parked
