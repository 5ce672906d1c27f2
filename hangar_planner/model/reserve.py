"""Makes the reserve: cards that stand in for the findings that are still to come.

Files hold the cards' ids and times, but not the cards. So how they are named, sized and ordered is part of the file
formats, and a change here can make a saved plan invalid.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from math import ceil

from hangar_planner.model.attendance import shifts_of
from hangar_planner.model.inspections import Inspections, Phase, find_inspections, man_minutes, work_of
from hangar_planner.model.problem import HOUR, Aircraft, CardNumber, Group, OtherGroup, Problem, Task

ID_PREFIX = "Reserve "
_CARD_MINUTES = 4 * HOUR
_MOST_CARDS = 50
"""For one aircraft and group. Beyond that, the cards grow."""


@dataclass(kw_only=True)
class Reserve:
    """Of one aircraft."""

    inspections: Inspections
    expected: int
    """The man-minutes of findings that the percentages give."""
    has_lapsed: bool
    cards: list[Task] = field(default_factory=list)
    """What is left of them. Empty once the reserve has lapsed."""
    numbers: dict[str, CardNumber] = field(default_factory=dict)
    """Of the cards, by their id."""
    drawn_on: list[CardNumber] = field(default_factory=list)
    """The cards that findings have used up, wholly or in part."""

    @property
    def minutes(self) -> int:
        return sum(card.minutes(1) for card in self.cards)


def make_reserves(problem: Problem, tasks: Sequence[Task]) -> dict[str, Reserve]:
    """For each aircraft on which findings are expected. `tasks` are the planner's own."""
    on_aircraft: dict[str, list[Task]] = defaultdict(list)
    for task in tasks:
        on_aircraft[task.aircraft].append(task)
    taken = {task.id for task in tasks}
    without_crews = {group.name for group in problem.groups if not _has_crews(problem, group)}
    reserves = {}
    for aircraft in problem.aircraft:
        own = on_aircraft[aircraft.name]
        substitutes = {group: _substitutes(group, own, without_crews) for group in without_crews}
        expected = _expected_minutes(problem, aircraft, own)
        expected = {group: minutes for group, minutes in expected.items() if substitutes.get(group) != ()}
        if not expected:
            continue
        inspections = find_inspections(problem.settings, [task for task in own if task.found_in is None])
        all_done = all(task.actual_end is not None for task in own)
        has_lapsed = aircraft.no_more_findings or all_done or inspections.is_closing_up
        reserve = Reserve(inspections=inspections, expected=sum(expected.values()), has_lapsed=has_lapsed)
        reserves[aircraft.name] = reserve
        findings = [task for task in own if task.found_in is not None]
        for group in () if has_lapsed else expected:
            found = _whole(work_of(task for task in findings if task.group == group))
            _add_cards(reserve, aircraft, group, _sizes(expected[group]), found, taken)
        reserve.cards = [
            replace(card, or_groups=substitutes[card.group]) if card.group in substitutes else card
            for card in reserve.cards
        ]
    return reserves


def _has_crews(problem: Problem, group: Group) -> bool:
    """Whether it has any people, or any crew on some shift or overtime."""
    shifts = shifts_of(problem.shifts, group.name)
    overtime = [row for row in problem.overtime if row.group in (None, group.name) and row.person is None]
    if any(group.name in person.groups for person in problem.people) or (group.crews and not shifts):
        return True
    sizes = [row.crews for row in shifts] + [row.crews for row in overtime]
    return any(group.crews if size is None else size for size in sizes)


def _substitutes(group: str, tasks: Sequence[Task], without_crews: set[str]) -> tuple[OtherGroup, ...]:
    """Those that do the tasks of a group without crews, and so its reserve too. Without any, it can have none."""
    others = (other for task in tasks if task.group == group for other, _ in task.or_groups)
    return tuple((other, None) for other in dict.fromkeys(others) if other not in without_crews)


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


def _add_cards(reserve: Reserve, aircraft: Aircraft, group: str, sizes: list[int], found: int, taken: set[str]) -> None:
    """The minutes `found` use up the passed cards, and then the others from the first. Adds the ids to `taken`."""
    passed = {number for name, number in aircraft.passed_reserve if name == group}
    to_use_up = max(0, found - sum(size for number, size in enumerate(sizes, 1) if number in passed))
    sources = reserve.inspections.sources_for(group)
    for number, size in enumerate(sizes, 1):
        name = f"{ID_PREFIX}{aircraft.name} {group} {number}"
        while name in taken:
            name += "*"
        taken.add(name)
        if number in passed:
            continue
        used = min(size, to_use_up)
        to_use_up -= used
        if used:
            reserve.drawn_on.append((group, number))
        if used < size:
            first = (number - 1) * len(sources) // len(sizes)
            after = sources[first : max(first + 1, number * len(sources) // len(sizes))]
            reserve.cards.append(
                _card(name, aircraft.name, group, size - used, reserve.inspections.reserve_phase, after)
            )
            reserve.numbers[name] = (group, number)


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
