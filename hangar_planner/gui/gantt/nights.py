"""Which stretches of time are folded away as nights, and how that squeezes the time axis."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from hangar_planner.gui.state.plan_view import Array, PlanView
from hangar_planner.model.problem import DAY, HOUR
from hangar_planner.model.roster import Roster
from hangar_planner.model.steps import Steps, stretches_where
from hangar_planner.model.wording import minutes_past_midnight

_SQUEEZE = 1 / 16
"""A folded night keeps this much of its width, so that its work can still be seen and every minute has a place."""
_DEAD_OF_NIGHT, _LONGEST_NIGHT, _SHORTEST_FOLD = 2 * HOUR, 14 * HOUR, 3 * HOUR
_FAR = 1e9


class Folds:
    """Maps minutes to squeezed minutes and back. `stretches` are rows of (start, end), in order and apart."""

    def __init__(self, stretches: Array) -> None:
        self.stretches = stretches
        self._minutes = np.concatenate([[-_FAR], stretches.ravel(), [_FAR]])
        lengths = np.diff(self._minutes)
        lengths[1::2] *= _SQUEEZE
        self._squeezed = np.concatenate([[0], lengths.cumsum()]) - _FAR
        first, last = stretches[0, 0], stretches[-1, 1]
        self.share_left = float((self.squeezed(last) - self.squeezed(first)) / (last - first))
        """How wide a long period is, against its width without folds."""

    def squeezed(self, minute: Any) -> Any:
        return np.interp(minute, self._minutes, self._squeezed)

    def minute(self, squeezed: Any) -> Any:
        return np.interp(squeezed, self._squeezed, self._minutes)

    def hide(self, minute: float) -> bool:
        """Whether the minute lies in a fold."""
        return bool(np.searchsorted(self._minutes, minute, "right") % 2 == 0)


def night_folds(view: PlanView) -> Folds | None:
    """Hours when nobody is on duty, and night shifts that are thinner than the day. None if there are neither.

    A night with overtime stays open.
    """
    problem = view.problem
    first, last = view.surroundings
    if not problem.groups or not view.has_time_off:
        return None
    shifts_only = replace(problem, tasks=(), absences=(), overtime=())
    usual = _everyone(Roster(shifts_only), view.staffed_groups, first, last)
    actual = _everyone(view.roster, view.staffed_groups, first, last)
    lengths = np.diff(usual.times, append=last)
    until_dead_of_night = (_DEAD_OF_NIGHT - usual.times - minutes_past_midnight(problem.settings)) % DAY
    is_night = (until_dead_of_night < lengths) & (lengths <= _LONGEST_NIGHT) & (usual.levels < usual.levels.max())
    times = np.union1d(usual.times, actual.times)
    at_night = Steps(usual.times, is_night.astype(np.int64)).at(times) > 0
    folded = (actual.at(times) == 0) | (at_night & (actual.at(times) <= usual.at(times)))
    stretches = [(start, end) for start, end in stretches_where(times, folded) if end - start >= _SHORTEST_FOLD]
    return Folds(np.array(stretches)) if stretches else None


def _everyone(roster: Roster, groups: list[str], first: int, last: int) -> Steps:
    """The crews on duty in these groups together, with a step only where that number changes."""
    duties = [roster.on_duty(group, first, last) for group in groups]
    times = np.unique(np.concatenate([duty.times for duty in duties]))
    levels = np.sum([duty.at(times) for duty in duties], axis=0)
    changes = np.diff(levels, prepend=-1) != 0
    return Steps(times[changes], levels[changes])
