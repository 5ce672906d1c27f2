"""A checked plan, laid out as arrays for drawing. Uses no Qt, so the solver's thread can prepare it."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hangar_planner.gui.state import facets
from hangar_planner.gui.state.people_view import PeopleView
from hangar_planner.gui.state.plan_links import Arrow, PlanLinks
from hangar_planner.model.checker import Violation, judge
from hangar_planner.model.checker.evidence import Evidence
from hangar_planner.model.checker.nearby import Nearby
from hangar_planner.model.crew_shortage import Shortage, shortages
from hangar_planner.model.giving import Giving
from hangar_planner.model.load import Load, loads
from hangar_planner.model.measures import measure
from hangar_planner.model.naming import Naming
from hangar_planner.model.pieces import own_crews, parts_of
from hangar_planner.model.placing import Placing
from hangar_planner.model.problem import WEEK, Problem, Task
from hangar_planner.model.progress import earned_hours, planned_hours
from hangar_planner.model.record_warnings import RecordWarning, record_warnings
from hangar_planner.model.roster import Roster, most_on_shift, needs_in
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.stand_ins import stand_in_groups
from hangar_planner.model.steps import Steps, columns_of, stretches_where
from hangar_planner.model.wording import Terms, listing, name_of

Array = NDArray[Any]
WORK, PAUSE, MOVE, MILESTONE, GAP = range(5)
"""A gap lies between the pieces of a task that may split, and frees its crews for other work."""
_FEW_TASKS = 40
"""So many bars can be read on one screen, and need no summary."""


class Segments(NamedTuple):
    """What is drawn for the tasks: stretches of work, the pauses between them, and the moves that follow."""

    task: Array
    start: Array
    end: Array
    kind: Array
    crews: Array
    """Where a task changes its crew size, that of each stretch of work. Otherwise 0."""


class Work(NamedTuple):
    """Each stretch in which so many crews of a group work on a task, also for groups under Also needs."""

    task: Array
    group: Array
    start: Array
    end: Array
    crews: Array


class Lanes(NamedTuple):
    """Some tasks, each with its lane among `depth` lanes in which none overlap."""

    tasks: Array
    lane: Array
    depth: int


class PlanView:
    """A problem and its plan, with the conflicts and figures. The arrays hold one entry for each planned task."""

    def __init__(self, problem: Problem, schedule: Schedule | None, valid: Evidence | None = None) -> None:
        """`valid` is the same plan, where the checker has already passed it."""
        self.problem, self.schedule, self.roster = problem, schedule, Roster(problem)
        self.terms = Terms.of(problem.settings)
        self._plan = plan = schedule or Schedule({})
        evidence = valid or Evidence(problem, plan, self.roster)
        self.conflicts: tuple[Violation, ...] = () if valid or schedule is None else judge(evidence)
        self.measures = measure(problem, plan)
        self.tasks: list[Task] = [task for task, _ in evidence.placed]
        self.slots: list[Slot] = [slot for _, slot in evidence.placed]
        self.index = {task.id: k for k, task in enumerate(self.tasks)}
        self.start, self.end, self.crews = columns_of(self.slots, 3)
        self.aircraft_index = {aircraft.name: k for k, aircraft in enumerate(problem.aircraft)}
        self.group_index = {group.name: k for k, group in enumerate(problem.groups)}
        self.aircraft = np.array([self.aircraft_index[task.aircraft] for task in self.tasks], np.int64)
        self.group_names = [slot.group or task.group for task, slot in evidence.placed]
        """The group that does each task, which may have been chosen in place of its own."""
        self.group = np.array([self.group_index[name] for name in self.group_names], np.int64)
        self.done = np.array([task.actual_end is not None for task in self.tasks], bool)
        self.pinned = np.array([task.pinned_start is not None and not task.is_recorded for task in self.tasks], bool)
        self.has_pinned_people = np.array([bool(t.pinned_people) and not t.is_recorded for t in self.tasks], bool)
        self.is_finding = np.array([task.found_in is not None for task in self.tasks], bool)
        self.is_reserve = np.array([task.is_reserve for task in self.tasks], bool)
        self.in_conflict = self.mask(name for conflict in self.conflicts for name in conflict.tasks)
        self._stretches = evidence.stretches
        self.segments = self._segments()
        self._lanes: dict[str, dict[Any, Lanes]] = {}
        self._facets: dict[str, facets.Facet] = {}
        self._off_duty: dict[str | None, Array] = {}

    @property
    def is_valid(self) -> bool:
        return self.schedule is not None and not self.conflicts and bool(self.tasks)

    def prepared(self) -> PlanView:
        """With what the window will want next already worked out."""
        _ = self.loads, self.lanes("group"), self.lanes("aircraft"), self.share_done
        if not self.keeps_bars:
            _ = self.work, self.facet(facets.PHASE), self.usual_crews
        if self.links.has_typed:
            _ = self.links.pairs
        if self.problem.people:
            _ = self.people.utilisation, self.record_warnings
        return self

    def named(self, *ids: str) -> str:
        """These tasks for a sentence, cut short beyond three."""
        return listing((name_of(self.problem, name) for name in ids), 3)

    def mask(self, names: Iterable[str]) -> Array:
        """True for each planned task that is named."""
        chosen = np.zeros(len(self.tasks), bool)
        chosen[[self.index[name] for name in names if name in self.index]] = True
        return chosen

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The time that 'fit' shows: all the work, and due dates that are not far beyond it."""
        if not self.tasks:
            return 0, 24 * 60
        first, last = int(self.start.min()), int(self.end.max())
        dues = [a.due for a in self.problem.aircraft if a.due is not None and a.due < last + (last - first) // 4]
        return first, max([last, first + 30, *dues])

    @property
    def surroundings(self) -> tuple[int, int]:
        """The time for which shifts are drawn."""
        return self.extent[0] - 4 * WEEK, self.extent[1] + 4 * WEEK

    @property
    def has_time_off(self) -> bool:
        """Whether anybody can ever be off duty."""
        problem = self.problem
        return bool(problem.shifts or problem.absences or problem.roster or any(one.pattern for one in problem.people))

    @cached_property
    def usual_crews(self) -> dict[str, int]:
        """The most that each group of alike crews has on duty, without overtime."""
        return {
            name: most_on_shift(self.problem, name) for name in self.group_index if name not in self.problem.members
        }

    @cached_property
    def stand_ins(self) -> frozenset[str]:
        """The groups of tasks that need nobody."""
        return stand_in_groups(self.problem)

    @cached_property
    def staffed_groups(self) -> list[str]:
        """Those whose crews are somebody. All of them, where no other is."""
        return [name for name in self.group_index if name not in self.stand_ins] or list(self.group_index)

    @cached_property
    def people(self) -> PeopleView:
        placed = list(zip(self.tasks, self.slots, strict=True))
        return PeopleView(self.problem, placed, self.roster.attendance, self.surroundings)

    @cached_property
    def placing(self) -> Placing:
        return Placing(self.problem, self.roster, Naming(self.problem, self._plan.slots, self.roster))

    @cached_property
    def giving(self) -> Giving:
        return Giving(self.problem, self._plan.slots, self.roster, self.placing)

    @cached_property
    def usual_length(self) -> float:
        return float(np.median(self.end - self.start)) if self.tasks else 0.0

    def facet(self, by: str) -> facets.Facet:
        if by not in self._facets:
            self._facets[by] = facets.facet(by, self.problem, self.tasks, self.group_names)
        return self._facets[by]

    @cached_property
    def has_phases(self) -> bool:
        return any(task.phase is not None for task in self.tasks)

    @cached_property
    def keeps_bars(self) -> bool:
        """Whether folded rows show bars and no summary: in a small plan, or where aircraft take one task at a time."""
        one_at_a_time = all(self.problem.tasks_at_once(aircraft) == 1 for aircraft in self.problem.aircraft)
        return not self.has_phases and (one_at_a_time or len(self.tasks) <= _FEW_TASKS)

    @cached_property
    def planned_hours(self) -> Array:
        return np.array([planned_hours(task) for task in self.tasks], float)

    @cached_property
    def earned_hours(self) -> Array:
        placed = zip(self.tasks, self.slots, strict=True)
        return np.array([earned_hours(one, slot.crews, slot.group) if one.is_recorded else 0 for one, slot in placed])

    @cached_property
    def share_done(self) -> dict[str, float]:
        """For each aircraft."""
        return {name: self.share_done_of(lanes.tasks) for name, lanes in self.lanes("aircraft").items()}

    def share_done_of(self, tasks: Array) -> float:
        """By man-hours. It is 1 only when every one of these tasks is done, milestones too. Reserve adds none."""
        if self.done[tasks].all():
            return 1.0
        planned = self.planned_hours[tasks] @ ~self.is_reserve[tasks]
        return min(0.99, self.earned_hours[tasks].sum() / planned) if planned else 0.0

    @cached_property
    def work(self) -> Work:
        rows: list[tuple[int, int, int, int, int]] = []
        for k, (task, slot) in enumerate(zip(self.tasks, self.slots, strict=True)):
            for piece in slot.pieces:
                rows.append((k, self.group_index[piece.group], piece.start, piece.end, piece.crews))
            for group, amount in () if slot.pieces else needs_in(task, slot):
                for start, end in self._stretches[task.id]:
                    rows.append((k, self.group_index[group], start, end, amount))
        return Work(*columns_of(rows, 5))

    @cached_property
    def loads(self) -> dict[str, Load]:
        return loads(self.problem, self._plan, self.roster, self._stretches)

    @cached_property
    def overbooked(self) -> dict[str, Steps]:
        """For each group, the crews that are planned beyond those on duty. Empty unless that is a conflict."""
        excess = {}
        for group, load in self.loads.items() if any(one.rule == "crews" for one in self.conflicts) else ():
            times = np.union1d(load.used.times, load.on_duty.times)
            excess[group] = Steps(times, (load.used.at(times) - load.on_duty.at(times)).clip(0))
        return excess

    @cached_property
    def shortages(self) -> list[Shortage]:
        return shortages(self.problem, self._plan, self.roster)

    @cached_property
    def record_warnings(self) -> list[RecordWarning]:
        return record_warnings(self.problem, self._plan, self.roster)

    @cached_property
    def nearby(self) -> Nearby:
        return Nearby(self.problem, self._plan, self.roster)

    @cached_property
    def links(self) -> PlanLinks:
        return PlanLinks(self.tasks, self.slots, self.index, self.roster)

    def present(self, first: float, last: float) -> list[str]:
        """The aircraft that are being worked on at some time between these minutes."""
        return [visit.aircraft for visit in self.measures.visits if visit.end >= first and visit.start <= last]

    def links_of(self, name: str) -> list[Arrow]:
        """The task's links, and the arrows from and to its neighbouring steps."""
        k, task = self.index[name], self.problem.task_by_id[name]
        links = self.links.of_task(k)
        if task.step is not None:
            on_aircraft = np.flatnonzero(self.aircraft == self.aircraft[k]).tolist()
            chain = [other for other in on_aircraft if self.tasks[other].group == task.group]
            steps = {other: step for other in chain if (step := self.tasks[other].step) is not None}
            lower = max((step for step in steps.values() if step < task.step), default=None)
            higher = min((step for step in steps.values() if step > task.step), default=None)
            links += [Arrow(other, k) for other, step in steps.items() if step == lower]
            links += [Arrow(k, other) for other, step in steps.items() if step == higher]
        return links

    def off_duty(self, group: str | None) -> Array:
        """Rows of (start, end) around the plan in which the group, or with None every group, has nobody on duty."""
        if group not in self._off_duty:
            first, last = self.surroundings
            names = self.staffed_groups if group is None else [group]
            duties = [self.roster.on_duty(name, first, last) for name in names if self.has_time_off]
            times = np.unique(np.concatenate([[first], *(duty.times for duty in duties)]))
            idle = np.all([duty.at(times) == 0 for duty in duties] or [[False]], axis=0)
            self._off_duty[group] = np.array(stretches_where(times, idle), np.int64).reshape(-1, 2)
        return self._off_duty[group]

    def lanes(self, by: str) -> dict[Any, Lanes]:
        """Tasks side by side in time get lanes of their own, within each group, aircraft, (aircraft, zone) or
        (aircraft, phase). A group's lanes hold the tasks that also need it, too."""
        if by not in self._lanes:
            members = defaultdict(list)
            starts, ends = self.start.tolist(), self.end.tolist()
            for k in np.lexsort((-self.end, self.start)).tolist():
                task = self.tasks[k]
                if by == "group":
                    members[own := self.group_names[k]].append(k)
                    for group, _ in task.also_needs:
                        if group != own and not task.is_milestone:
                            members[group].append(k)
                elif by == "aircraft":
                    members[task.aircraft].append(k)
                else:
                    members[task.aircraft, getattr(task, by)].append(k)
            self._lanes[by] = {key: stacked(tasks, starts, ends) for key, tasks in members.items()}
        return self._lanes[by]

    def lanes_of(self, shown: Array, by: str) -> dict[Any, Lanes]:
        """The same for only some tasks, which need fewer lanes."""
        starts, ends = self.start.tolist(), self.end.tolist()
        members = {key: lanes.tasks[shown[lanes.tasks]].tolist() for key, lanes in self.lanes(by).items()}
        return {key: stacked(tasks, starts, ends) for key, tasks in members.items() if tasks}

    def _segments(self) -> Segments:
        rows: list[tuple[int, int, int, int, int]] = []
        for k, (task, slot) in enumerate(zip(self.tasks, self.slots, strict=True)):
            start, end, _ = slot
            stretches = self._stretches[task.id]
            if len(slot.pieces) > 1 and self.problem.may_split(task):
                rows += _segments_of_split_work(k, task.done_by(slot.group), slot)
            elif stretches == [(start, end)]:
                rows.append((k, start, end, WORK, 0))
            elif end <= start:
                rows.append((k, start, start, MILESTONE, 0))
            elif task.actual_end is not None and (not stretches or (stretches[0][0], stretches[-1][1]) != (start, end)):
                rows.append((k, start, end, WORK, 0))  # done outside the shifts, so they say nothing about it
            else:
                for first, last in stretches:
                    if start < first:
                        rows.append((k, start, first, PAUSE, 0))
                    rows.append((k, first, last, WORK, 0))
                    start = last
                if start < end:
                    rows.append((k, start, end, PAUSE, 0))
        if self.problem.moves:
            rows += self._moves()
        return Segments(*columns_of(rows, 5))

    def _moves(self) -> Iterator[tuple[int, int, int, int, int]]:
        """From group to group, of the aircraft that take one task at a time."""
        single = np.array([self.problem.tasks_at_once(aircraft) == 1 for aircraft in self.problem.aircraft], bool)
        is_on_a_route = (self.end > self.start) & single[self.aircraft]
        route = np.lexsort((self.end, self.aircraft))
        ends = self.end.tolist()
        for one, other in pairwise(route[is_on_a_route[route]].tolist()):
            minutes = self.problem.moves.get((self.group_names[one], self.group_names[other]))
            if minutes and self.tasks[one].aircraft == self.tasks[other].aircraft:
                yield one, ends[one], ends[one] + minutes, MOVE, 0


def _segments_of_split_work(k: int, task: Task, slot: Slot) -> list[tuple[int, int, int, int, int]]:
    parts = parts_of(slot.pieces)
    sizes = [own_crews(task, part) for part in parts]
    changes_size = len(set(sizes)) > 1
    rows, until = [], slot.start
    for part, crews in zip(parts, sizes, strict=True):
        if until < part.start:
            rows.append((k, until, part.start, GAP, 0))
        rows.append((k, part.start, part.end, WORK, crews if changes_size else 0))
        until = part.end
    return rows


def stacked(tasks: list[int], starts: list[int], ends: list[int]) -> Lanes:
    """`tasks` are places in the two lists of times, in order of their starts."""
    if all(ends[one] <= starts[other] for one, other in pairwise(tasks)):
        return Lanes(np.array(tasks), np.zeros(len(tasks), int), 1)
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    lanes = []
    for k in tasks:
        while busy and busy[0][0] <= starts[k]:
            heapq.heappush(free, heapq.heappop(busy)[1])
        lanes.append(heapq.heappop(free) if free else len(busy))
        heapq.heappush(busy, (ends[k], lanes[-1]))
    # A milestone takes no room, so it needs no lane of its own.
    lane = np.array([0 if ends[k] == starts[k] else place for k, place in zip(tasks, lanes, strict=True)])
    return Lanes(np.array(tasks), lane, int(lane.max()) + 1)
