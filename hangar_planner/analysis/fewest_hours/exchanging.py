"""A local search over the hours and the order of work together.

Each trial gives up some overtime, or adds some where the work is urgent, and has the replay rearrange the work for
those hours. It is kept if the hours worked plus a price on missing the deadlines are no more than before. The price
rises while the deadlines are missed and falls while they are met, so that the search keeps near the border between
the two, where the fewest hours are. That is known as strategic oscillation.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from hangar_planner.analysis.fewest_hours.goal import Found, Goal
from hangar_planner.analysis.fewest_hours.worked import worked_in_replay
from hangar_planner.analysis.timed_search import Timer
from hangar_planner.model.extra_shifts import STEP, Kind, Taken
from hangar_planner.model.problem import DAY, HOUR

if TYPE_CHECKING:
    from hangar_planner.solver.trials import Demand, Played

_FIRST_PRICE, _LEAST_PRICE, _MOST_PRICE = 3.0, 0.02, 30.0
"""In minutes of overtime for a man-minute of overrun."""
_PRICE_STEP = 1.015
"""The factor by which it changes with each trial."""
_FIRST_MARGIN = 0.25
"""For the overrun. Time in hand is worth having at first, and less as the hours become few."""
_MARGIN_HALVES_AFTER = 200
"""Trials."""
_GIVING_UP_IF_MET, _GIVING_UP_IF_MISSED = 0.7, 0.4
"""The share of trials that give hours up."""
_TELLS_EVERY = 25
"""Trials."""
_NEARBY = 4 * HOUR
"""An offer so far from some urgent work is less likely to be tried for it, by the factor e."""
_LENGTHS = (2 * HOUR, 4 * HOUR, 4 * HOUR, DAY)
"""To which overtime beside a shift is widened, within the limits."""

_Item = TypeVar("_Item")


class Exchange:
    """One thread's search. `finds` are ever cheaper ways to meet the goal, as far as a replay can tell."""

    def __init__(self, goal: Goal, random: np.random.Generator, among: Iterable[int]) -> None:
        """It takes up no offers but those `among` these numbers."""
        self._goal = goal
        self._offers = goal.offers
        self._random = random
        self._last_edge = max((offer.edge for offer in goal.offers), default=0)
        self._shifts: dict[str, dict[tuple[Kind, int], list[int]]] = defaultdict(lambda: defaultdict(list))
        """For each group, the offers of its crews or people by kind and edge."""
        for number in sorted(among):
            offer = goal.offers[number]
            for group in goal.problem.person_by_name[offer.person].groups if offer.person else [offer.group]:
                self._shifts[group][offer.kind, offer.edge].append(number)
        self._trials = 0
        self.finds: list[Found] = []

    def run(self, start: Found, patience: int, timer: Timer, tell: Callable[[], None] = lambda: None) -> None:
        """Goes on from hours that need not meet the goal, until so many trials in a row bring no cheaper find.

        It calls `tell` now and then, for showing progress.
        """
        goal = self._goal
        replay = goal.replay_of(start.schedule)
        rows = goal.rows(start.taken)
        played = replay.play(rows, in_place=True)
        if played is None or not goal.is_met(played.releases):
            played = replay.play(rows) or played
        if played is None:
            return
        taken = worked_in_replay(self._offers, start.taken, played)
        best: tuple[Taken, Played] | None = None
        fewest = min((found.minutes for found in self.finds), default=np.inf)
        price = _FIRST_PRICE
        ends_at = self._trials + patience
        while True:
            is_met = goal.is_met(played.releases)
            if is_met and sum(taken.values()) < fewest:
                best = taken, played
                fewest = sum(taken.values())
                ends_at = self._trials + patience
            if self._trials >= ends_at or not fewest or not timer.left:
                break
            self._trials += 1
            if self._trials % _TELLS_EVERY == 0:
                tell()
            price = max(_LEAST_PRICE, price / _PRICE_STEP) if is_met else min(_MOST_PRICE, price * _PRICE_STEP)
            offered = self._changed(taken, played, _GIVING_UP_IF_MET if is_met else _GIVING_UP_IF_MISSED)
            if (trial := replay.rearrange(played, goal.rows(offered), self._random)) is None:
                continue
            worked = worked_in_replay(self._offers, offered, trial)
            margin = _FIRST_MARGIN / (1 + self._trials / _MARGIN_HALVES_AFTER)
            saved = sum(taken.values()) - sum(worked.values())
            if saved >= price * (trial.overrun(margin) - played.overrun(margin)):
                taken, played = worked, trial
        if best is not None:
            self.finds.append(Found(best[0], best[1].schedule()))

    def _any(self, items: Sequence[_Item], odds: Iterable[float] | None = None) -> _Item:
        weights = np.ones(len(items)) if odds is None else np.fromiter(odds, float)
        return items[self._random.choice(len(items), p=weights / weights.sum())]

    def _changed(self, taken: Taken, played: Played, giving_up: float) -> Taken:
        if taken and self._random.random() < giving_up:
            return self._with_fewer(taken)
        return self._with_more(taken, played)

    def _with_fewer(self, taken: Taken) -> Taken:
        """A shift is shortened, loses some crews, or is given up: alone, for all groups, or with those around it."""
        offers = self._offers
        some = offers[self._any(list(taken), taken.values())]
        gone = [number for number in taken if offers[number].shift == some.shift]
        way = self._any(["shift", "shift", "shorter", "crews", "all groups", "days"])
        if way == "shorter":
            length = self._any(range(0, max(taken[number] for number in gone), STEP))
            return taken | {number: min(taken[number], max(length, offers[number].least)) for number in gone}
        if way == "crews":
            gone = self._random.permutation(gone)[: 1 + self._random.integers(max(1, len(gone) // 2))].tolist()
        elif way == "all groups":
            gone = [k for k in taken if (offers[k].kind, offers[k].edge) == (some.kind, some.edge)]
        elif way == "days":
            gone = [k for k in taken if offers[k].group == some.group and abs(offers[k].edge - some.edge) <= DAY]
        return {number: taken[number] for number in taken.keys() - gone}

    def _with_more(self, taken: Taken, played: Played) -> Taken:
        """Near an urgent task: for that task, for all of its group, or for the urgent work of all groups."""
        if (urgent := played.urgent_task(self._last_edge + DAY, self._random)) is None:
            return taken
        moment, demand = urgent
        if not (groups := [group for group in demand.crews if group in self._shifts]):
            return taken
        group = self._any(groups)
        shifts = list(self._shifts[group])
        distances = np.array([abs(edge - moment) for _, edge in shifts])
        kind, edge = self._any(shifts, np.exp((distances.min() - distances) / _NEARBY))
        way = self._any(["task", "group", "most urgent", "urgent"])
        if way == "group":
            demand.crews[group] = len(self._offers)
        elif way == "task":
            demand.crews.update({name: len(taken.keys() & self._offers_at(name, kind, edge)) for name in groups})
        else:
            demand = played.urgent_work(edge, most_slack=1 if way == "most urgent" else 3)
        return self._offers.widened(taken, self._offers_for(demand, kind, edge, taken), most=self._any(_LENGTHS))

    def _offers_at(self, group: str, kind: Kind, edge: int) -> list[int]:
        """Those of the group's nearest shift, since groups need not begin and end together."""
        shifts = self._shifts.get(group, {})
        edges = [own for own_kind, own in shifts if own_kind is kind and abs(own - edge) <= _NEARBY]
        return shifts[kind, min(edges, key=lambda own: abs(own - edge))] if edges else []

    def _offers_for(self, demand: Demand, kind: Kind, edge: int, taken: Taken) -> list[int]:
        """So many of each group: first those who are asked already, and then the people who are on the work."""
        numbers = []
        for group, crews in demand.crews.items():
            own = self._random.permutation(self._offers_at(group, kind, edge)).tolist()
            own.sort(key=lambda number: (number not in taken, self._offers[number].person not in demand.people))
            numbers += own[:crews]
        return numbers
