"""What the planner chose to see of a plan: which tasks, and what their colours mean."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from hangar_planner.gui.gantt.summaries import Band, Workload, phase_bands
from hangar_planner.gui.state.facets import AIRCRAFT, GROUP, NO_PHASE, PERSON, PHASE, STATUS
from hangar_planner.gui.state.plan_view import Array, Lanes, PlanView
from hangar_planner.model import palette
from hangar_planner.model.progress import Status

Filter = Mapping[str, frozenset[str]]
"""For some facets and for PERSON, the names that are wanted. A task is shown if it has one of them in each."""

COLOUR_MEANINGS = (GROUP, AIRCRAFT, PHASE, STATUS)
LEFT_OUT = len(palette.COLOURS)
"""Stands for the colour of work that is filtered out, but still counts in its group's load."""
_STATUS_COLOURS = {Status.NOT_STARTED: 4, Status.WAITING: 1, Status.STARTED: 0, Status.DONE: 2}
_GREY = len(palette.COLOURS) - 1


class Display:
    """A plan with one meaning of colour and a filter. It keeps whatever is worked out for drawing that.

    Without a `colour_by` that suits the plan, colours mean phases, or groups where there are no phases.
    `spared` names tasks that are shown whatever the filter says.
    """

    def __init__(
        self, view: PlanView, colour_by: str = "", only: Filter | None = None, spared: Iterable[str] = ()
    ) -> None:
        self.view = view
        self.only: Filter = {by: names for by, names in (only or {}).items() if names}
        if colour_by not in COLOUR_MEANINGS or (colour_by == PHASE and not view.has_phases):
            colour_by = PHASE if view.has_phases else GROUP
        self.colour_by = colour_by
        self.matching = np.ones(len(view.tasks), bool)
        for by, names in self.only.items():
            self.matching &= self._having(by, names)
        self.shown = self.matching | view.mask(spared) if self.only else self.matching
        self._lanes: dict[str, dict[Any, Lanes]] = {}
        self._bands: dict[str, list[Band]] = {}
        self._workloads: dict[tuple[str, str], Workload] = {}

    def _having(self, by: str, names: frozenset[str]) -> Array:
        """A group's work includes the tasks that also need it."""
        if by == PERSON:
            having = np.zeros(len(self.view.tasks), bool)
            for name in names:
                having[self.view.people.tasks_of(name)] = True
            return having
        facet = self.view.facet(by)
        having = np.array([name in names for name in facet.names], bool)[facet.of_task]
        if by == GROUP:
            for group, lanes in self.view.lanes(GROUP).items():
                having[lanes.tasks] |= group in names
        return having

    @cached_property
    def colour_of(self) -> dict[str, int]:
        """The place in the palette of each group, aircraft, phase or status."""
        if self.colour_by == STATUS:
            return {status.value: _STATUS_COLOURS[status] for status in Status}
        names = self.view.facet(self.colour_by).names
        if self.colour_by == GROUP and len(names) > len(palette.COLOURS):
            return dict.fromkeys(names, _GREY) | {name: k for k, name in enumerate(self._largest_groups())}
        return {name: _GREY if name == NO_PHASE else k % len(palette.COLOURS) for k, name in enumerate(names)}

    def _largest_groups(self) -> list[str]:
        """As many as there are colours besides grey, in the order of their rows. They are stacked on one another."""
        view = self.view
        hours = np.bincount(view.group, view.planned_hours, len(view.group_index))
        largest = set(np.argsort(-hours, kind="stable")[:_GREY].tolist())
        return [name for name, k in view.group_index.items() if k in largest]

    @cached_property
    def colour(self) -> Array:
        """Each task's place in the palette."""
        facet = self.view.facet(self.colour_by)
        return np.array([self.colour_of[name] for name in facet.names], np.int64)[facet.of_task]

    def legend(self, first: float, last: float) -> list[tuple[str, str]]:
        """Names with their colours. Aircraft are many, so only those of this period are listed."""
        names = self._names_shown
        if self.colour_by == AIRCRAFT:
            present = set(self.view.present(first, last))
            names = [name for name in names if name in present]
        keys = [(name, palette.colour(self.colour_of[name])) for name in names]
        grey = [key for key in keys if self.colour_of[key[0]] == _GREY]
        if self.colour_by == GROUP and len(grey) > 1:
            return [*(key for key in keys if key not in grey), (f"{len(grey)} smaller", palette.colour(_GREY))]
        return keys

    @cached_property
    def _names_shown(self) -> list[str]:
        facet = self.view.facet(self.colour_by)
        used = {facet.names[k] for k in np.unique(facet.of_task[self.shown])}
        if self.colour_by == GROUP:  # a group that only helps others has a load in its colour
            used.update(self.owners(GROUP))
        return [name for name in facet.names if name in used]

    @cached_property
    def has_findings(self) -> bool:
        return bool((self.view.is_finding & self.shown).any())

    def lanes(self, by: str) -> dict[Any, Lanes]:
        """As the view's, for the tasks that are shown."""
        if not self.only:
            return self.view.lanes(by)
        if by not in self._lanes:
            self._lanes[by] = self.view.lanes_of(self.shown, by)
        return self._lanes[by]

    def owners(self, by: str) -> list[str]:
        """The aircraft or groups that get a row."""
        names = list(self.view.aircraft_index if by == AIRCRAFT else self.view.group_index)
        if not self.only:
            return names
        if by == GROUP and GROUP in self.only:
            spared = {self.view.group_names[k] for k in np.flatnonzero(self.shown & ~self.matching)}
            names = [name for name in names if name in self.only[GROUP] | spared]
        return [name for name in names if name in self.lanes(by)]

    @cached_property
    def people(self) -> dict[str, list[str]]:
        """Those who get a row, under their groups. A filter by person or group keeps even those who are idle."""
        view, people = self.view, self.view.people
        if not self.only:
            return people.by_group
        at_work = self.shown
        wanted = set(self.only.get(PERSON, ()))
        if PERSON not in self.only:
            wanted = {name for group in self.only.get(GROUP, ()) for name in view.problem.members.get(group, ())}
        if PERSON in self.only or GROUP in self.only:
            at_work = self.shown & ~self.matching
        wanted.update(view.problem.people[k].name for k in np.unique(people.seats.person[at_work[people.seats.task]]))
        kept = {group: [name for name in names if name in wanted] for group, names in people.by_group.items()}
        return {group: names for group, names in kept.items() if names}

    def bands(self, aircraft: str) -> list[Band]:
        """The aircraft's phases in order; none if its tasks have no phases."""
        if aircraft not in self._bands:
            lanes = self.lanes(AIRCRAFT).get(aircraft)
            self._bands[aircraft] = phase_bands(self.view, lanes.tasks, self.colour) if lanes else []
        return self._bands[aircraft]

    def workload(self, by: str, name: str) -> Workload:
        """The crews at work on an aircraft or from a group, colour by colour."""
        if (by, name) not in self._workloads:
            view, work = self.view, self.view.work
            if by == GROUP:
                own = work.group == view.group_index[name]
            else:
                counted = (view.aircraft == view.aircraft_index[name]) & self.shown
                counted &= np.isin(view.group, [view.group_index[group] for group in view.staffed_groups])
                own = counted[work.task] & (work.group == view.group[work.task])
            colours = np.where(self.shown, self.colour, LEFT_OUT)[work.task[own]]
            if by == GROUP == self.colour_by:  # also where it helps with another group's task
                colours[colours != LEFT_OUT] = self.colour_of[name]
            self._workloads[by, name] = Workload(work.start[own], work.end[own], work.crews[own], colours)
        return self._workloads[by, name]
