"""Giving up hours for as long as one order of work still meets the deadlines.

Whole groups, days and shifts go first, and then single crews and half hours.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from hangar_planner.analysis.fewest_hours.goal import Found, Goal
from hangar_planner.analysis.fewest_hours.worked import worked_in_replay
from hangar_planner.analysis.timed_search import Timer
from hangar_planner.model.extra_shifts import STEP, Offer, Taken
from hangar_planner.model.problem import DAY, Overtime
from hangar_planner.model.schedule import Schedule

if TYPE_CHECKING:
    from hangar_planner.solver.trials import Played


def cut_down(goal: Goal, order: Schedule, taken: Taken, timer: Timer) -> Found | None:
    """As few of these hours as the plan's order of work needs. None if even all of them do not meet the goal."""
    replay = goal.replay_of(order)
    for in_place in (False, True):
        cutting = _Cutting(goal, partial(replay.play, in_place=in_place), timer)
        if cutting.accepts(taken):
            return cutting.run()
    return None


class _Cutting:
    def __init__(self, goal: Goal, play: Callable[[list[Overtime]], Played | None], timer: Timer) -> None:
        self._goal = goal
        self._offers = goal.offers
        self._play = play
        self._timer = timer
        self._taken: Taken
        self._played: Played

    def accepts(self, taken: Taken) -> bool:
        """Whether these hours meet the goal. If so the search goes on from them."""
        played = self._play(self._goal.rows(taken))
        if played is None or not self._goal.is_met(played.releases):
            return False
        self._taken = taken
        self._played = played
        return True

    def run(self) -> Found:
        self._drop_unworked()
        self._give_up(self._batches(lambda offer: offer.group))
        self._give_up(self._batches(lambda offer: offer.edge // DAY))
        self._give_up(self._batches(lambda offer: offer.shift))
        self._drop_unworked()
        for batch in self._batches(lambda offer: offer.shift):
            if len(batch) > 1:
                self._give_up([[number] for number in sorted(batch, reverse=True)])
        for batch in self._batches(lambda offer: offer.shift):
            self._shorten(batch)
            if len(batch) > 1:
                for number in batch:
                    self._shorten([number])
        return Found(self._taken, self._played.schedule())

    def _drop_unworked(self) -> None:
        if (worked := worked_in_replay(self._offers, self._taken, self._played)) != self._taken:
            self.accepts(worked)

    def _batches(self, key: Callable[[Offer], Hashable]) -> list[list[int]]:
        """The offers that are taken, by key, and the dearest first."""
        batches: dict[Hashable, list[int]] = defaultdict(list)
        for number in self._taken:
            batches[key(self._offers[number])].append(number)
        return sorted(batches.values(), key=lambda batch: -sum(self._taken[number] for number in batch))

    def _give_up(self, batches: Sequence[Sequence[int]]) -> None:
        """Each batch that the goal can do without. After a success it tries twice as many at once."""
        at = 0
        size = 1
        while at < len(batches) and self._timer.left:
            gone = {number for batch in batches[at : at + size] for number in batch}
            if self.accepts({number: minutes for number, minutes in self._taken.items() if number not in gone}):
                at += size
                size *= 2
            elif size > 1:
                size = 1
            else:
                at += 1

    def _shorten(self, numbers: Sequence[int]) -> None:
        """By bisection, after one step less has shown that there is something to gain."""
        least = max(self._offers[number].least for number in numbers)
        lengths = range(least, max(self._taken[number] for number in numbers), STEP)
        low, high = 0, len(lengths)
        middle = high - 1
        while low < high and self._timer.left:
            if self.accepts(self._taken | {k: min(self._taken[k], lengths[middle]) for k in numbers}):
                high = middle
            else:
                low = middle + 1
            middle = (low + high) // 2
