"""Makes the reserve: cards that stand in for the findings that are still to come.

Files hold the cards' ids and times, but not the cards. So how they are named, sized and ordered is part of the file
formats, and a change here can make a saved plan invalid.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from math import ceil

from hangar_planner.model.inspections import Inspections, Phase, find_inspections, man_minutes
from hangar_planner.model.problem import HOUR, Aircraft, Problem, Task

ID_PREFIX = "Reserve "
_CARD_MINUTES = 4 * HOUR
_MOST_CARDS = 50
"""For one aircraft and group. Beyond that, the cards grow."""


@dataclass(frozen=True, kw_only=True)
class Reserve:
    """Of one aircraft."""

    inspections: Inspections
    expected: int
    """The man-minutes of findings that the percentages give."""
    cards: tuple[Task, ...]
    """What is left of them. None once the reserve has lapsed."""
    has_lapsed: bool

    @property
    def minutes(self) -> int:
        return sum(card.minutes(1) for card in self.cards)


def make_reserves(problem: Problem, tasks: Sequence[Task]) -> dict[str, Reserve]:
    """For each aircraft on which findings are expected. `tasks` are the planner's own."""
    on_aircraft: dict[str, list[Task]] = defaultdict(list)
    for task in tasks:
        on_aircraft[task.aircraft].append(task)
    taken = {task.id for task in tasks}
    reserves = {}
    for aircraft in problem.aircraft:
        own = on_aircraft[aircraft.name]
        expected = _expected_minutes(problem, aircraft, own)
        if not expected:
            continue
        inspections = find_inspections(problem.settings, [task for task in own if task.found_in is None])
        all_done = all(task.actual_end is not None for task in own)
        has_lapsed = aircraft.no_more_findings or all_done or inspections.is_closing_up
        cards: list[Task] = []
        if not has_lapsed:
            for group, minutes in expected.items():
                cards += _cards(own, group, minutes, inspections, taken)
        reserves[aircraft.name] = Reserve(
            inspections=inspections, expected=sum(expected.values()), cards=tuple(cards), has_lapsed=has_lapsed
        )
    return reserves


def _whole(minutes: Decimal) -> int:
    return int(minutes.to_integral_value(ROUND_HALF_UP))


def _expected_minutes(problem: Problem, aircraft: Aircraft, tasks: Sequence[Task]) -> dict[str, int]:
    """By group. The aircraft's percentage and the group's add up."""
    planned: dict[str, Decimal] = defaultdict(Decimal)
    for task in tasks:
        if task.found_in is None:
            planned[task.group] += man_minutes(task)
    expected = {}
    for group in problem.groups:
        if group.name in planned:
            percent = Decimal(str(aircraft.findings or 0)) + Decimal(str(group.findings or 0))
            expected[group.name] = _whole(planned[group.name] * percent / 100)
    return {group: minutes for group, minutes in expected.items() if minutes > 0}


def _sizes(minutes: int) -> list[int]:
    """All alike but the last, so that an edit which changes the planned hours a little changes one card."""
    size = _CARD_MINUTES * ceil(minutes / (_CARD_MINUTES * _MOST_CARDS))
    number = max(1, (minutes + size // 2) // size)
    return [size] * (number - 1) + [minutes - size * (number - 1)]


def _cards(
    tasks: Sequence[Task], group: str, expected: int, inspections: Inspections, taken: set[str]
) -> Iterator[Task]:
    """One group's cards on the aircraft of these tasks, used up from the first. Adds their ids to `taken`."""
    aircraft = tasks[0].aircraft
    findings = (task for task in tasks if task.found_in is not None and task.group == group)
    to_use_up = _whole(sum(map(man_minutes, findings), Decimal()))
    sources = inspections.sources_for(group)
    sizes = _sizes(expected)
    for place, size in enumerate(sizes):
        name = f"{ID_PREFIX}{aircraft} {group} {place + 1}"
        while name in taken:
            name += "*"
        taken.add(name)
        used = min(size, to_use_up)
        to_use_up -= used
        if used < size:
            first = place * len(sources) // len(sizes)
            last = max(first + 1, (place + 1) * len(sources) // len(sizes))
            yield _card(name, aircraft, group, size - used, inspections.reserve_phase, sources[first:last])


@lru_cache(maxsize=20_000)
def _card(name: str, aircraft: str, group: str, minutes: int, phase: Phase | None, after: tuple[str, ...]) -> Task:
    """Cached, so that a card which an edit leaves alone stays the very same row, as the planner's own do."""
    return Task(
        id=name,
        aircraft=aircraft,
        group=group,
        description="Reserve for findings",
        duration=minutes,
        phase=phase,
        after=after,
        is_reserve=True,
    )
