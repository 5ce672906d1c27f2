"""The ways in which each task can be done: a group and a crew size, with the time and the needs that follow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hangar_planner.model.problem import LONGEST_PLAN, Problem, Task
from hangar_planner.solver.instance.duties import Duties, last_horizon
from hangar_planner.solver.instance.instance import ROOM
from hangar_planner.solver.instance.people import People, Qualifications, Staffing
from hangar_planner.solver.instance.pools import Pools
from hangar_planner.solver.instance.resources import Resources
from hangar_planner.solver.instance.teams import NOBODY
from hangar_planner.solver.jit.arrays import NEVER, Ints, ints, offsets, owners, table


class _Run(NamedTuple):
    """Modes of one node whose needs differ only by what each crew takes."""

    node: int
    task: Task
    sizes: range
    staffing: Staffing | None


class Modes:
    """`started` are the tasks under way, with their crews. The rests on a `full` aircraft need no place there."""

    def __init__(
        self,
        problem: Problem,
        tasks: Sequence[Task],
        started: Sequence[tuple[Task, int]],
        *,
        full: Collection[str],
        duties: Duties,
        qualifications: Qualifications,
    ) -> None:
        self._problem = problem
        self._tasks = tasks
        self._full = full
        self._qualifications = qualifications
        self._most = _most_crews(problem, duties)
        self._room = {zone.name: zone.crews for zone in problem.zones if zone.crews is not None}
        self._runs = [run for node, task in enumerate(tasks) for run in self._runs_of(node, task)]
        work = self._expected_work() if problem.people else {}
        for task, crews in started:
            if (staffing := qualifications.staffing(task, crews)) is not None:
                work.setdefault(staffing, 0.0)
        self.people = People(problem, qualifications, work)
        self._pools = Pools(self.people, qualifications, duties)
        self.resources = Resources(problem)
        self.first_word = len(self.resources.known)
        for word in self._pools.words():
            self.resources.number(word)

    def _runs_of(self, node: int, listed: Task) -> Iterator[_Run]:
        for group in listed.group_choices:
            task = listed.done_by(group)
            sizes = self._crew_sizes(task)
            if self._qualifications.staffing(task, task.crews) is None:
                yield _Run(node, task, sizes, None)
                continue
            for size in sizes:
                yield _Run(node, task, range(size, size + 1), self._qualifications.staffing(task, size))

    def _crew_sizes(self, task: Task) -> range:
        """Without the sizes that its group or zone could never take."""
        if task.max_crews is None or task.is_milestone:
            return range(task.crews, task.crews + 1)
        top = min(task.crew_choices[-1], self._most[task.group], self._room.get(task.zone or "", NEVER))
        return range(task.crews, max(task.crews, top) + 1)

    def _expected_work(self) -> dict[Staffing, float]:
        """The minutes of each staffing if every task were done in its first mode."""
        work: dict[Staffing, float] = defaultdict(float)
        last_node = -1
        for node, task, sizes, staffing in self._runs:
            if staffing is not None:
                work[staffing] += task.minutes(sizes[0]) * (node != last_node)
            last_node = node
        return work

    def needs(self, task: Task, crews: int) -> list[tuple[int, int, int]]:
        """As `Resources.needs`, with the pools of people that it takes with so many crews."""
        return self._needs_with(task, self._qualifications.staffing(task, crews))

    def _needs_with(self, task: Task, staffing: Staffing | None) -> list[tuple[int, int, int]]:
        return self.resources.needs(task, self._pools.needs(staffing) if staffing else ())

    def _needs_of(self, run: _Run) -> list[tuple[int, int, int]]:
        needs = self._needs_with(run.task, run.staffing)
        if run.task.is_recorded and run.task.aircraft in self._full:
            return [need for need in needs if self.resources.known[need[0]].kind != ROOM]
        return needs

    def arrays(self, gates: int) -> dict[str, Any]:
        """The instance's arrays about modes. A gate has one that needs nothing."""
        runs, tasks = self._runs, len(self._tasks)
        run_of_mode = owners(offsets([len(run.sizes) for run in runs] + [1] * gates))

        def of_each_mode(of_each_run: list[int], of_a_gate: int = 0) -> Ints:
            return ints(of_each_run + [of_a_gate] * gates)[run_of_mode]

        node = ints([run.node for run in runs] + list(range(tasks, tasks + gates)))[run_of_mode]
        crews = ints([size for run in runs for size in run.sizes] + [0] * gates)
        minutes = ints(
            [min(run.task.minutes(size), LONGEST_PLAN + 1) for run in runs for size in run.sizes] + [0] * gates
        )
        group_number = {group.name: number for number, group in enumerate(self._problem.groups)}
        staffings = [self.people.number[run.staffing] if run.staffing else NOBODY for run in runs]
        shared_work = of_each_mode([self._shared_work(run.task) for run in runs])
        is_shared = shared_work > 0
        extra_crews = crews - of_each_mode([run.task.crews for run in runs])
        return {
            "mode_at": offsets(np.bincount(node, minlength=tasks + gates)),
            "group": of_each_mode([group_number[run.task.group] for run in runs]),
            "crews": crews,
            "minutes": minutes,
            "work": ints(np.where(is_shared, shared_work, minutes)),
            "pace": ints(np.where(is_shared, crews, 1)),
            "leanest": ints(np.arange(len(crews)) - extra_crews * is_shared),
            "staffing": of_each_mode(staffings, of_a_gate=NOBODY),
            **self._need_arrays(run_of_mode, crews, gates),
        }

    def _need_arrays(self, run_of_mode: Ints, crews: Ints, gates: int) -> dict[str, Ints]:
        """The needs are worked out once for a run, and then scaled to the crews of each of its modes."""
        needs = [self._needs_of(run) for run in self._runs]
        run_need_at = offsets([len(own) for own in needs] + [0] * gates)
        need_at = offsets(np.diff(run_need_at)[run_of_mode])
        mode = owners(need_at)
        place_in_mode = np.arange(len(mode)) - need_at[mode]
        rows = table((need for own in needs for need in own), 3)
        resource, amount, per_crew = rows[run_need_at[run_of_mode[mode]] + place_in_mode].T
        return {"need_at": need_at, "resource": ints(resource), "amount": ints(amount + per_crew * crews[mode])}

    def _shared_work(self, task: Task) -> int:
        """In minutes of one crew, for man-hours that may be split. Otherwise 0."""
        if task.duration is None and self._problem.may_split(task):
            return min(task.minutes(1), NEVER)
        return 0


def _most_crews(problem: Problem, duties: Duties) -> dict[str, int]:
    """For each group, no fewer than are ever on duty at once."""
    most = {group: int(levels.max()) for group, (_, levels) in duties.lines.items()}
    if duties.attendance.times[-1] < last_horizon(problem):  # there may be more beyond the horizon
        beyond = sum(row.crews or NEVER for row in problem.overtime)
        most = {group: crews + beyond for group, crews in most.items()}
        most |= {group: len(names) for group, names in problem.members.items()}
    return most
