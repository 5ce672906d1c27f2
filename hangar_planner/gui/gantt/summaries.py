"""What a folded row shows in place of its tasks: an aircraft's phases, and crews at work over time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hangar_planner.gui.state.facets import NO_PHASE, PHASE
from hangar_planner.gui.state.plan_view import Array, PlanView
from hangar_planner.model.steps import Steps


@dataclass(frozen=True, eq=False)
class Band:
    """One phase of one aircraft, or its work that has no phase."""

    name: str
    tasks: Array
    start: int
    end: int
    share_done: float
    shares: tuple[tuple[int, float], ...]
    """Each colour of its tasks, with its share of the man-hours. Those that mostly come first are first."""
    share_of_reserve: float = 0


def phase_bands(view: PlanView, tasks: Array, colour: Array) -> list[Band]:
    """For the tasks of one aircraft. Where work was done out of turn, a band begins as the one before it ends."""
    phases = view.facet(PHASE)
    bands: list[Band] = []
    for place in np.unique(phases.of_task[tasks]).tolist():
        own, name = tasks[phases.of_task[tasks] == place], phases.names[place]
        start, end = int(view.start[own].min()), int(view.end[own].max())
        if name != NO_PHASE:
            start = min(end, max([start, *(band.end for band in bands)]))
        hours = np.bincount(colour[own], view.planned_hours[own] + 1e-6)  # a phase may be all milestones
        usual_start = np.bincount(colour[own], view.start[own]) / np.bincount(colour[own]).clip(1)
        shares = tuple((k, hours[k] / hours.sum()) for k in np.argsort(usual_start).tolist() if hours[k])
        reserve = float(view.planned_hours[own] @ view.is_reserve[own] / hours.sum())
        bands.append(Band(name, own, start, end, view.share_done_of(own), shares, reserve))
    return [] if [band.name for band in bands] == [NO_PHASE] else bands


class Workload:
    """Stretches of work, added up for each of their colours so that any period is quick to look up."""

    def __init__(self, starts: Array, ends: Array, crews: Array, colours: Array) -> None:
        self.colours, column = np.unique(colours, return_inverse=True)
        self._times, place = np.unique(np.concatenate([[0], starts, ends]), return_inverse=True)
        changes = np.zeros((len(self._times), len(self.colours)))
        np.add.at(changes, (place[1:], np.tile(column, 2)), np.concatenate([crews, -crews]))
        self._levels = changes.cumsum(axis=0)
        self._totals = np.zeros_like(changes)
        self._totals[1:] = (self._levels[:-1] * np.diff(self._times)[:, None]).cumsum(axis=0)

    def between(self, edges: Array) -> Array:
        """Crew-minutes, with a row for each period between two edges and a column for each of `colours`."""
        edges = np.maximum(edges, self._times[0])
        place = np.searchsorted(self._times, edges, "right") - 1
        return np.diff(self._totals[place] + self._levels[place] * (edges - self._times[place])[:, None], axis=0)


def crew_minutes(crews: Steps, edges: Array) -> Array:
    """For each period between two edges."""
    if len(crews.times) < 2:
        return np.zeros(len(edges) - 1)
    totals = np.concatenate([[0], np.cumsum(np.diff(crews.times) * crews.levels[:-1])])
    return np.diff(np.interp(edges, crews.times, totals))
