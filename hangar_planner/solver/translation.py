"""From a Problem to a Network, and between Schedules and Drafts."""

from __future__ import annotations

from collections import Counter

import numpy as np

from hangar_planner.model.parking import bays_for, park
from hangar_planner.model.problem import ANY, LONGEST_PLAN, WEEK, Problem, Task
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.solver.compiled import NEVER, UNSET, Ints, filled, ints, offsets, table
from hangar_planner.solver.duty import Duties
from hangar_planner.solver.impossible import NoPlanError, cell, contradictions
from hangar_planner.solver.network import (
    CREWS,
    DUTY,
    FREE,
    NODE,
    ROOM,
    STATE,
    TIME,
    Draft,
    Network,
    close_gates,
    new_draft,
)
from hangar_planner.solver.precedence import make_graph

_Resource = tuple[str, ...]


def crews_needed(task: Task, crews: int) -> dict[str, int]:
    needs = Counter({task.group: crews})
    for group, amount in task.also_needs:
        needs[group] += amount
    return dict(needs)


def first_horizon(problem: Problem) -> int:
    """Shifts are unrolled this far at first, and further if a plan does not fit."""
    if not problem.shifts:
        return LONGEST_PLAN
    moments = [max(t.not_before or 0, t.pinned_start or 0, t.actual_end or t.actual_start or 0) for t in problem.tasks]
    latest = max(problem.settings.now or 0, *moments, *(aircraft.arrival or 0 for aircraft in problem.aircraft), 0)
    return min(LONGEST_PLAN, latest + latest // 2 + 6 * WEEK)


class Translation:
    def __init__(self, problem: Problem, old: Schedule | None, horizon: int) -> None:
        if reasons := list(contradictions(problem)):
            raise NoPlanError(reasons)
        self.problem, self.old, self.horizon = problem, old, horizon
        self.recorded = self._recorded_slots()
        self.duties = Duties(problem, 0, horizon)
        self.graph = make_graph(problem, {name: slot.end for name, slot in self.recorded.items()})
        busy = {task.aircraft for task in problem.tasks}
        self.aircraft = [aircraft for aircraft in problem.aircraft if aircraft.name in busy]
        self._aircraft_index = {aircraft.name: k for k, aircraft in enumerate(self.aircraft)}
        self._group_index = {group.name: k for k, group in enumerate(problem.groups)}
        self._at_once = {aircraft.name: problem.tasks_at_once(aircraft) for aircraft in self.aircraft}
        self._room = {zone.name: zone.crews for zone in problem.zones if zone.crews is not None}
        self._resources: dict[_Resource, int] = {("group", name): k for name, k in self._group_index.items()}
        self._values: dict[str, int] = {}
        self.net = self._network()

    def schedule(self, draft: Draft) -> Schedule:
        rows = zip(draft.start.tolist(), draft.end.tolist(), self.net.crews[draft.mode].tolist(), strict=True)
        slots = dict(zip((task.id for task in self.graph.tasks), map(Slot._make, rows), strict=False))
        if self.recorded:
            slots = {task.id: slots.get(task.id) or self.recorded[task.id] for task in self.problem.tasks}
        bays = {
            a.name: self.problem.bays[bay].name for a, bay in zip(self.aircraft, draft.bay, strict=True) if bay >= 0
        }
        return Schedule(slots, bays)

    def draft(self, schedule: Schedule) -> Draft:
        """The schedule as it stands, valid or not. A task that it lacks has an UNSET start, and a gate its leaders'."""
        net, draft = self.net, new_draft(self.net)
        missing = Slot(UNSET, UNSET, 1)
        slots = table((schedule.slots.get(task.id, missing) for task in self.graph.tasks), 3)
        first, last = net.mode_at[: net.tasks], net.mode_at[1 : net.tasks + 1] - 1
        draft.mode[: net.tasks] = (first + slots[:, 2] - net.crews[first]).clip(first, last)
        draft.start[: net.tasks], draft.end[: net.tasks] = slots[:, 0], slots[:, 1]
        close_gates(net, draft)
        bays = {bay.name: k for k, bay in enumerate(self.problem.bays)}
        for k, aircraft in enumerate(self.aircraft):
            bay = bays.get(schedule.bays.get(aircraft.name, ""), -1)
            draft.bay[k] = bay if bay >= 0 and net.fits[k, bay] else -1
        return draft

    def _recorded_slots(self) -> dict[str, Slot]:
        slots, now = {}, self.problem.settings.now
        recorded = [task for task in self.problem.tasks if task.actual_start is not None]
        first = min((task.actual_start or 0 for task in recorded), default=0)
        duties: dict[int, Duties] = {}
        for task in recorded:
            assert task.actual_start is not None
            old = self.old.slots.get(task.id) if self.old else None
            crews = old.crews if old and old.crews in task.crew_choices else task.crews
            end, resume = task.actual_end, task.actual_start if now is None else max(now, task.actual_start)
            work = (task.actual_start, task.minutes(crews)) if task.remaining is None else (resume, task.remaining)
            for last in (self.horizon, LONGEST_PLAN):
                if end is None:
                    duties[last] = duties.get(last) or Duties(self.problem, first, last)
                    end = duties[last].work_off(crews_needed(task, crews), *work)
            if end is None:
                raise NoPlanError([f"{cell(task, 'Remaining (min)')} cannot be finished: its crews are never on duty."])
            slots[task.id] = Slot(task.actual_start, end if task.actual_end is not None else max(end, resume), crews)
        return slots

    def _needs(self, task: Task) -> list[tuple[int, int, int]]:
        """(resource, amount, amount for each crew). A new rule that limits what runs at once is one more need."""
        if task.is_milestone:
            return []

        def resource(*name: str) -> int:
            return self._resources.setdefault(name, len(self._resources))

        needs = [(self._group_index[task.group], 0, 1)]
        if task.also_needs:
            needs = [(self._group_index[g], n, int(g == task.group)) for g, n in crews_needed(task, 0).items()]
        if self._at_once[task.aircraft] != ANY:
            needs.append((resource("aircraft", task.aircraft), 1, 0))
        if task.zone in self._room:
            needs.append((resource("zone", task.aircraft, task.zone), 0, 1))
        for system, value in task.requires:
            code = self._values.setdefault(value, len(self._values) + 1)
            needs.append((resource("state", task.aircraft, system), code, 0))
        return needs

    def _crew_sizes(self, task: Task, most: dict[str, int]) -> range:
        if task.max_crews is None or task.is_milestone:
            return range(task.crews, task.crews + 1)
        top = min(task.crew_choices[-1], most[task.group], self._room.get(task.zone or "", NEVER))
        return range(task.crews, max(task.crews, top) + 1)

    def _network(self) -> Network:
        graph, problem, tasks = self.graph, self.problem, self.graph.tasks
        gates = [0] * (len(graph.aircraft) - len(tasks))
        most = {group: int(levels.max()) for group, (_, levels) in self.duties.lines.items()}
        if self.horizon < LONGEST_PLAN:  # there may be overtime beyond it
            most = {group: crews + sum(row.crews or NEVER for row in problem.overtime) for group, crews in most.items()}
        sizes = [self._crew_sizes(task, most) for task in tasks]
        needs = [self._needs(task) for task in tasks]
        need_rows = table((need for row in needs for need in row), 3)
        links = table(sorted(link[:3] for link in graph.links), 3)
        aircraft = ints(self._aircraft_index[name] for name in graph.aircraft)
        nodes = ints(np.bincount(aircraft, minlength=len(self.aircraft)))
        old = self.old.slots if self.old else {}
        moves = filled((len(problem.groups), len(problem.groups)))
        for (source, target), minutes in problem.moves.items():
            if source in self._group_index and target in self._group_index:
                moves[self._group_index[source], self._group_index[target]] = minutes
        recorded_end = filled(len(self.aircraft), UNSET)
        for name, slot in self.recorded.items():
            k = self._aircraft_index[problem.task_by_id[name].aircraft]
            recorded_end[k] = max(recorded_end[k], slot.end)
        return Network(
            tasks=len(tasks),
            horizon=self.horizon,
            ground_first=problem.settings.objective == "ground time",
            aircraft=aircraft,
            group=ints([self._group_index[task.group] for task in tasks] + gates),
            release=ints(graph.release),
            pin=ints([UNSET if t.pinned_start is None else t.pinned_start for t in tasks] + [UNSET for _ in gates]),
            can_pause=ints([task.can_pause for task in tasks] + gates),
            old_start=ints([old[t.id].start if t.id in old else UNSET for t in tasks] + [UNSET for _ in gates]),
            leaders=ints(np.bincount(links[:, 1], minlength=len(aircraft))),
            follower_at=offsets(np.bincount(links[:, 0], minlength=len(aircraft))),
            follower=ints(links[:, 1]),
            wait=ints(links[:, 2]),
            mode_at=offsets([len(size) for size in sizes] + [1 for _ in gates]),
            crews=ints([crews for size in sizes for crews in size] + gates),
            minutes=ints(
                [min(t.minutes(n), LONGEST_PLAN + 1) for t, size in zip(tasks, sizes, strict=True) for n in size]
                + gates
            ),
            need_at=offsets([len(row) for row in needs] + gates),
            resource=ints(need_rows[:, 0]),
            amount=ints(need_rows[:, 1]),
            per_crew=ints(need_rows[:, 2]),
            arrival=ints(a.arrival or 0 for a in self.aircraft),
            due=ints(NEVER if a.due is None else min(a.due, NEVER) for a in self.aircraft),
            priority=np.array([a.priority for a in self.aircraft], dtype=np.float64),
            nodes=nodes,
            recorded_end=recorded_end,
            moves=moves,
            **self._profiles(Counter(need_rows[:, 0].tolist())),
            **self._routes(nodes.tolist(), moving=bool(moves.any())),
            **self._bays(),
        )

    def _history(self) -> list[tuple[Task, Slot]]:
        pairs = ((self.problem.task_by_id[name], slot) for name, slot in self.recorded.items())
        return [(task, slot) for task, slot in pairs if slot.end > slot.start and not task.is_milestone]

    def _profiles(self, uses: Counter[int]) -> dict[str, Ints]:
        booked: dict[int, list[tuple[int, int, int]]] = {}
        floor = max(0, self.problem.settings.now or 0)
        for task, slot in self._history():
            if slot.end > floor:
                working = self.duties.windows(crews_needed(task, slot.crews)).clip(max(0, slot.start), slot.end)
                for resource, amount, per_crew in self._needs(task):
                    spans = working.tolist() if resource < len(self._group_index) else [(max(0, slot.start), slot.end)]
                    used = amount + per_crew * slot.crews
                    booked.setdefault(resource, []).extend((start, end, used) for start, end in spans if start < end)
        partners: dict[str, set[str]] = {}
        for task in self.graph.tasks:
            for group in (together := crews_needed(task, 1)) if task.also_needs else ():
                partners.setdefault(group, set()).update(together)
        kinds, profiles = [], []
        for resource, (what, *name) in enumerate(self._resources):
            kinds.append({"group": CREWS, "state": STATE}.get(what, ROOM))
            size = self._at_once[name[0]] if what == "aircraft" else self._room[name[1]] if what == "zone" else 0
            times, levels = self.duties.lines[name[0]] if what == "group" else (np.zeros(1, int), np.array([size]))
            others = [self.duties.lines[group][0] for group in partners.get(name[0], ()) if what == "group"]
            edges = ints(edge for use in booked.get(resource, ()) for edge in use[:2])
            cuts = np.unique(np.concatenate([times, edges, *others]))
            profile = np.column_stack([cuts, *[levels[np.searchsorted(times, cuts, "right") - 1]] * 2])
            for start, end, used in booked.get(resource, ()):
                during = (start <= cuts) & (cuts < end)
                held = profile[during, FREE]
                # Recorded tasks that disagree on a state leave it in one that suits no other task.
                profile[during, FREE] = (
                    np.where((held == 0) | (held == used), used, -1) if what == "state" else held - used
                )
            profiles.append(profile)
        segment_at = offsets(len(profile) + 2 * uses[resource] + 2 for resource, profile in enumerate(profiles))
        segments = filled((int(segment_at[-1]), 4), 1)
        segments[:, TIME] = NEVER
        for at, profile in zip(segment_at, profiles, strict=False):
            segments[at : at + len(profile), [TIME, FREE, DUTY]] = profile
        return {
            "kind": ints(kinds),
            "segment_at": segment_at,
            "segments": segments,
            "segment_count": ints(map(len, profiles)),
        }

    def _routes(self, nodes: list[int], *, moving: bool) -> dict[str, Ints]:
        """Room for each aircraft's stops, where moves apply to it."""
        routed = [moving and self._at_once[aircraft.name] == 1 for aircraft in self.aircraft]
        visited: list[list[tuple[int, int, int]]] = [[] for _ in routed]
        for task, slot in sorted(self._history(), key=lambda pair: (pair[1].end, pair[1].start)):
            if routed[k := self._aircraft_index[task.aircraft]]:
                visited[k].append((slot.start, slot.end, self._group_index[task.group]))
        stop_at = offsets(has * (count + len(past)) for has, count, past in zip(routed, nodes, visited, strict=True))
        stops = filled((int(stop_at[-1]), 4), -1)
        for at, past in zip(stop_at, visited, strict=False):
            stops[at : at + len(past), :NODE] = table(past, 3)
        return {"stop_at": stop_at, "stops": stops, "stop_count": ints(map(len, visited))}

    def _bays(self) -> dict[str, Ints]:
        problem = self.problem
        index = {bay.name: k for k, bay in enumerate(problem.bays)}
        fits = filled((len(self.aircraft), len(index)))
        for k, aircraft in enumerate(self.aircraft):
            fits[k, [index[bay] for bay in bays_for(problem, aircraft)]] = 1
        fits *= fits.sum(axis=0, dtype=np.int32)
        stays: dict[str, tuple[int, int]] = {}
        for name, slot in self.recorded.items():
            start, end = stays.get(owner := problem.task_by_id[name].aircraft, slot[:2])
            stays[owner] = min(start, slot.start), max(end, slot.end)
        for name in stays.keys() & set(self.graph.aircraft):
            stays[name] = stays[name][0], NEVER
        parked = park(problem, stays, self.old.bays if self.old else {})
        return {"fits": fits, "parked": ints(index.get(parked.get(a.name, ""), -1) for a in self.aircraft)}
