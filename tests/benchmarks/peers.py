"""What a planner could pick instead: a direct OR-Tools CP-SAT model, and PyJobShop.

Neither can pause a task by the crews on duty. Where all groups share one shift pattern they are given the problem in
working minutes, which is exact; other calendars with pauses they are not asked to solve. `direct` and `pyjobshop`
shorten the makespan of a shop or a project. `direct_hangar` has a hangar's rules, and lateness comes first.
"""

import itertools
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ortools.sat.python import cp_model

from hangar_planner.model.parking import bays_for
from hangar_planner.model.problem import ANY, WEEK
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Schedule
from tests.benchmarks.working_week import WorkingWeek

_MOST_PAIRS = 500_000


class CannotModel(Exception):
    pass


class Mode(NamedTuple):
    group: str
    crews: int
    minutes: int
    needs: dict
    """The amount of each resource."""


@dataclass
class Flat:
    """A problem as resources with capacities, and tasks with modes."""

    problem: object
    modes: list = field(default_factory=list)
    capacity: dict = field(default_factory=dict)
    away: list = field(default_factory=list)
    links: list = field(default_factory=list)
    routes: dict = field(default_factory=lambda: defaultdict(list))

    def schedule(self, starts, modes):
        roster, slots = Roster(self.problem), {}
        for task, start, mode in zip(self.problem.tasks, starts, modes, strict=True):
            clock = (
                roster.finish(task.done_by(mode.group), mode.crews, 0, start + 1) - 1 if self.problem.shifts else start
            )
            slots[task.id] = roster.slot(task, clock, mode.crews, mode.group)
        return Schedule(slots)


def chained_aircraft(problem):
    """Those whose tasks each come after the one before. To limit their tasks at once would only slow a solver down."""
    chained, last = set(problem.aircraft_by_name), {}
    for task in problem.tasks:
        if task.aircraft in last and last[task.aircraft] not in task.after:
            chained.discard(task.aircraft)
        last[task.aircraft] = task.id
    return chained


def with_modes(problem):
    """The resources and each task's modes, with nothing yet about their order."""
    if problem.people:
        raise CannotModel("cannot model")
    flat = Flat(problem, capacity={group.name: group.crews for group in problem.groups})
    room = {zone.name: zone.crews for zone in problem.zones if zone.crews is not None}
    unlimited = set() if problem.moves else chained_aircraft(problem)
    for listed in problem.tasks:
        at_once, modes = problem.tasks_at_once(problem.aircraft_by_name[listed.aircraft]), []
        ways = [listed.done_by(group) for group in listed.group_choices]
        for task, crews in ((way, crews) for way in ways for crews in way.crew_choices):
            needs = dict(needs_of(task, crews))
            if at_once != ANY and task.aircraft not in unlimited:
                needs[task.aircraft,], flat.capacity[task.aircraft,] = 1, at_once
            if task.zone in room:
                needs[task.aircraft, task.zone], flat.capacity[task.aircraft, task.zone] = crews, room[task.zone]
            if all(amount <= flat.capacity[resource] for resource, amount in needs.items()):
                modes.append(Mode(task.group, crews, task.minutes(crews), needs))
        flat.modes.append(modes)
    return flat


def gates(problem):
    """For each two steps or phases that follow each other, the numbers of the tasks before and of those after."""
    ladders = defaultdict(lambda: defaultdict(list))
    for k, task in enumerate(problem.tasks):
        for ladder, rung in (((task.aircraft, task.group), task.step), (task.aircraft, problem.phase_rank(task))):
            if rung is not None:
                ladders[ladder][rung].append(k)
    for rungs in ladders.values():
        for lower, higher in itertools.pairwise(sorted(rungs)):
            yield rungs[lower], rungs[higher]


def links(problem):
    index = {task.id: k for k, task in enumerate(problem.tasks)}
    return [(index[other], k) for k, task in enumerate(problem.tasks) for other in task.after]


def flatten(problem):
    tasks = problem.tasks
    uneven = any(shift.group or shift.crews for shift in problem.shifts) or (problem.shifts and problem.absences)
    pausing = any(task.can_pause if problem.absences else not task.can_pause for task in tasks)
    unknown_routes = problem.moves and any(task.or_groups for task in tasks)
    if uneven or unknown_routes or problem.bays or ((problem.absences or problem.shifts) and pausing):
        raise CannotModel("cannot model")
    flat = with_modes(problem)
    flat.links = links(problem)
    for before, after in gates(problem):
        flat.links += itertools.product(before, after)
    for k, task in enumerate(tasks):
        if problem.moves and problem.tasks_at_once(problem.aircraft_by_name[task.aircraft]) == 1:
            flat.routes[task.aircraft].append(k)
    flat.away = [(row.group, row.start, row.end, row.crews) for row in problem.absences]
    if sum(len(route) ** 2 for route in flat.routes.values()) > 2 * _MOST_PAIRS:
        raise CannotModel("too large")
    return flat


class Trace(cp_model.CpSolverSolutionCallback):
    def __init__(self):
        super().__init__()
        self.points = []

    def on_solution_callback(self):
        self.points.append((self.wall_time, round(self.objective_value)))


def add_tasks(model, flat, horizon):
    """No-overlap and cumulative. Returns each task's start, its end, and whether each of its modes is chosen."""
    starts, ends, choices, uses = [], [], [], defaultdict(list)
    for modes in flat.modes:
        start = model.new_int_var(0, horizon, "")
        chosen = [model.new_bool_var("") for _ in modes] if len(modes) > 1 else [1]
        if len(modes) > 1:
            model.add_exactly_one(chosen)
        for (_, _, minutes, needs), present in zip(modes, chosen, strict=True):
            interval = model.new_optional_fixed_size_interval_var(start, minutes, present, "")
            for resource, amount in needs.items() if minutes else ():
                uses[resource].append((interval, amount))
        starts.append(start)
        ends.append(start + sum(mode.minutes * present for mode, present in zip(modes, chosen, strict=True)))
        choices.append(chosen)
    for group, start, end, crews in flat.away:
        uses[group].append((model.new_fixed_size_interval_var(start, end - start, ""), crews))
    for resource, wanted in uses.items():
        intervals, amounts = zip(*wanted, strict=True)
        capacity = flat.capacity[resource]
        model.add_no_overlap(intervals) if capacity == 1 else model.add_cumulative(intervals, amounts, capacity)
    return starts, ends, choices


def modes_chosen(solver, flat, choices):
    return [
        next(mode for mode, present in zip(modes, chosen, strict=True) if solver.value(present))
        for modes, chosen in zip(flat.modes, choices, strict=True)
    ]


def direct(problem, seconds, workers):
    """Moves are pairwise disjunctions. Returns (plan, bound, trace, time)."""
    flat, model, tasks = flatten(problem), cp_model.CpModel(), problem.tasks
    horizon = sum(modes[0].minutes for modes in flat.modes) + max(problem.moves.values(), default=0) * len(tasks)
    horizon += max((end for _, _, end, _ in flat.away), default=0)
    starts, ends, choices = add_tasks(model, flat, horizon)
    for earlier, later in flat.links:
        model.add(starts[later] >= ends[earlier])
    for route in flat.routes.values():
        for a, b in itertools.combinations(route, 2):
            there, back = (problem.moves.get((tasks[x].group, tasks[y].group), 0) for x, y in ((a, b), (b, a)))
            if there or back:
                first = model.new_bool_var("")
                model.add(starts[b] >= ends[a] + there).only_enforce_if(first)
                model.add(starts[a] >= ends[b] + back).only_enforce_if(~first)
    makespan = model.new_int_var(0, horizon, "")
    model.add_max_equality(makespan, ends)
    model.minimize(makespan)
    solver, trace = cp_model.CpSolver(), Trace()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    if solver.solve(model, trace) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, 0, [], solver.wall_time
    modes = modes_chosen(solver, flat, choices)
    return flat.schedule(map(solver.value, starts), modes), solver.best_objective_bound, trace.points, solver.wall_time


def direct_hangar(problem, first_plan, seconds, workers):
    """Least lateness, then least makespan, with one calendar for all groups. Returns (plan, lateness bound, time).

    CP-SAT is slow to find any plan of a hangar, so it is given a valid one to start from, outside its time. The plan
    is None if the time ran out before it had taken that up.
    """
    hangar, solver = HangarModel(problem), cp_model.CpSolver()
    hangar.start_from(first_plan)
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    status = solver.solve(hangar.model)
    if status == cp_model.UNKNOWN:
        return None, 0, solver.wall_time
    assert status in (cp_model.OPTIMAL, cp_model.FEASIBLE), solver.status_name(status)
    return hangar.schedule(solver), solver.best_objective_bound // hangar.lateness_weight, solver.wall_time


class HangarModel:
    """An exact model in working minutes. Waits and lateness, which run on through a pause, are in clock minutes."""

    def __init__(self, problem):
        self._refuse_other_rules(problem)
        self.problem = problem
        self.model = cp_model.CpModel()
        self.flat = with_modes(problem)
        self.week = WorkingWeek(problem)
        self.horizon = self._one_by_one()
        self.lateness_weight = self.horizon + 1
        self.starts, self.ends, self.choices = add_tasks(self.model, self.flat, self.horizon)
        self.tasks_of = defaultdict(list)
        for k, task in enumerate(problem.tasks):
            self.tasks_of[task.aircraft].append(k)
        self.leaves = {name: self._latest(self.ends[k] for k in own) for name, own in self.tasks_of.items()}
        self._add_timing()
        self._add_order()
        self._add_states()
        self.parked = self._add_bays()
        self._add_objective()

    def start_from(self, plan):
        """CP-SAT takes up a hint at once only if it covers every variable, so it first works out the others."""
        for task, start, modes, chosen in zip(
            self.problem.tasks, self.starts, self.flat.modes, self.choices, strict=True
        ):
            slot = plan.slots[task.id]
            self.model.add_hint(start, self.week.worked_by(slot.start))
            if len(modes) > 1:
                self.model.add_hint(chosen[[mode.crews for mode in modes].index(slot.crews)], 1)
        solver = cp_model.CpSolver()
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        assert solver.solve(self.model) == cp_model.OPTIMAL, "The model refuses a valid plan."
        self.model.clear_hints()
        for index, value in enumerate(solver.response_proto.solution):
            self.model.add_hint(self.model.get_int_var_from_proto_index(index), value)

    def schedule(self, solver):
        plan = self.flat.schedule(map(solver.value, self.starts), modes_chosen(solver, self.flat, self.choices))
        return Schedule(plan.slots, {name: bay for (name, bay), there in self.parked.items() if solver.value(there)})

    @staticmethod
    def _refuse_other_rules(problem):
        roster = Roster(problem)
        unmodelled = (
            any(shift.group for shift in problem.shifts) or problem.absences or problem.overtime,
            any(set(roster.on_duty(group.name, 0, WEEK).levels) - {0, group.crews} for group in problem.groups),
            any(task.is_milestone or task.is_recorded or task.pinned_start is not None for task in problem.tasks),
            any(aircraft.priority % 1 for aircraft in problem.aircraft),
            any(task.or_groups for task in problem.tasks),
            problem.moves or problem.settings.objective != "finish",
        )
        if any(unmodelled):
            raise CannotModel("cannot model")

    def _earliest(self, task):
        arrival = self.problem.aircraft_by_name[task.aircraft].arrival
        return self.week.worked_by(max(0, arrival or 0, task.not_before or 0, self.problem.settings.now or 0))

    def _one_by_one(self):
        """Long enough to do one task at a time, even if each that cannot pause waits a week for a long shift."""
        tasks = self.problem.tasks
        work = sum(task.minutes(task.crews) + task.wait_after for task in tasks)
        return max(map(self._earliest, tasks)) + work + self.week.minutes * sum(not task.can_pause for task in tasks)

    def _new_minute(self):
        return self.model.new_int_var(0, self.horizon, "")

    def _latest(self, minutes):
        latest = self._new_minute()
        self.model.add_max_equality(latest, list(minutes))
        return latest

    def _clock_end(self, end):
        """Work ends when its last minute does, which may be long before the next working minute begins."""
        return self.week.clock(self.model, end - 1, self.horizon) + 1

    def _add_timing(self):
        for k, task in enumerate(self.problem.tasks):
            self.model.add(self.starts[k] >= self._earliest(task))
            if not task.can_pause:
                lengths = zip((mode.minutes for mode in self.flat.modes[k]), self.choices[k], strict=True)
                self.week.keep_in_one_piece(self.model, self.starts[k], lengths, self.horizon)

    def _cleared(self, task, end):
        """A working minute by which the task and its wait are over."""
        if not task.wait_after:
            return end
        cleared = self._new_minute()
        self.model.add(cleared >= end)  # implied, but CP-SAT finds it slowly through the clock
        self.model.add(self.week.clock(self.model, cleared, self.horizon) >= self._clock_end(end) + task.wait_after)
        return cleared

    def _add_order(self):
        cleared = list(map(self._cleared, self.problem.tasks, self.ends))
        for earlier, later in links(self.problem):
            self.model.add(self.starts[later] >= cleared[earlier])
        for before, after in gates(self.problem):
            gate = self._latest(cleared[k] for k in before)
            for k in after:
                self.model.add(self.starts[k] >= gate)

    def _add_states(self):
        wishes = defaultdict(list)
        for k, task in enumerate(self.problem.tasks):
            for system, value in task.requires:
                wishes[task.aircraft, system].append((k, value))
        for same_system in wishes.values():
            for (a, one), (b, other) in itertools.combinations(same_system, 2):
                if one != other:
                    first = self.model.new_bool_var("")
                    self.model.add(self.starts[b] >= self.ends[a]).only_enforce_if(first)
                    self.model.add(self.starts[a] >= self.ends[b]).only_enforce_if(~first)

    def _add_bays(self):
        """Returns, for each aircraft and each bay that suits it, whether it stands there."""
        model, parked, stays = self.model, {}, defaultdict(list)
        for name, own in self.tasks_of.items() if self.problem.bays else ():
            enters, length = self._new_minute(), self._new_minute()
            model.add_min_equality(enters, [self.starts[k] for k in own])
            bays = bays_for(self.problem, self.problem.aircraft_by_name[name])
            for bay in bays:
                there = parked[name, bay] = model.new_bool_var("")
                stays[bay].append(model.new_optional_interval_var(enters, length, self.leaves[name], there, ""))
            model.add_exactly_one(parked[name, bay] for bay in bays)
        for in_one_bay in stays.values():
            model.add_no_overlap(in_one_bay)
        return parked

    def _add_objective(self):
        last_moment = (self.horizon // self.week.minutes + 1) * WEEK
        lateness = 0
        for name, leaves in self.leaves.items():
            aircraft = self.problem.aircraft_by_name[name]
            if aircraft.due is not None:
                late = self.model.new_int_var(0, max(0, last_moment - aircraft.due), "")
                self.model.add_max_equality(late, [0, self._clock_end(leaves) - aircraft.due])
                lateness += int(aircraft.priority) * late
        self.model.minimize(self.lateness_weight * lateness + self._latest(self.leaves.values()))


def pyjobshop(problem, seconds, workers):
    import pyjobshop as shop

    flat, model = flatten(problem), shop.Model()
    resources = {
        name: model.add_machine() if size == 1 else model.add_renewable(size) for name, size in flat.capacity.items()
    }
    job, tasks, all_modes = model.add_job(), [], []

    def add_mode(task, minutes, needs):
        demands = [0 if flat.capacity[name] == 1 else amount for name, amount in needs.items()]
        model.add_mode(task, [resources[name] for name in needs], minutes, demands)

    for modes in flat.modes:
        tasks.append(model.add_task(job))
        for mode in modes:
            add_mode(tasks[-1], mode.minutes, mode.needs)
        all_modes += modes
    for earlier, later in flat.links:
        model.add_end_before_start(tasks[earlier], tasks[later])
    for aircraft, route in flat.routes.items():
        for a, b in itertools.permutations(route, 2):
            if minutes := problem.moves.get((problem.tasks[a].group, problem.tasks[b].group)):
                model.add_setup_time(resources[aircraft,], tasks[a], tasks[b], minutes)
    for group, start, end, size in flat.away:
        add_mode(model.add_task(earliest_start=start, latest_start=start), end - start, {group: size})
    # Its makespan would count the absences too, so the work's own job is what is shortened.
    model.set_objective(**{"weight_total_flow_time" if flat.away else "weight_makespan": 1})

    trace, solve = Trace(), cp_model.CpSolver.solve
    cp_model.CpSolver.solve = lambda solver, built: solve(solver, built, trace)  # it takes no callback of its own
    try:
        result = model.solve(time_limit=seconds, display=False, num_workers=workers)
    finally:
        cp_model.CpSolver.solve = solve
    placed = result.best.tasks[: len(tasks)]
    plan = flat.schedule((one.start for one in placed), (all_modes[one.mode] for one in placed)) if placed else None
    return plan, result.lower_bound, trace.points, result.runtime
