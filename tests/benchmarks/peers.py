"""What a planner could pick instead: a direct OR-Tools CP-SAT model, and PyJobShop.

Neither can pause a task by the crews on duty. Where all groups share one shift pattern they are given the problem in
working minutes, which is exact; other calendars with pauses, and bays, they are not asked to solve.
"""

import itertools
from collections import defaultdict
from dataclasses import dataclass, field

from ortools.sat.python import cp_model

from hangar_planner.model.problem import ANY
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Schedule

_MOST_PAIRS = 500_000


class CannotModel(Exception):
    pass


@dataclass
class Flat:
    """A problem as resources with capacities, and tasks with modes of (crews, minutes, {resource: amount})."""

    problem: object
    modes: list = field(default_factory=list)
    capacity: dict = field(default_factory=dict)
    away: list = field(default_factory=list)
    links: list = field(default_factory=list)
    routes: dict = field(default_factory=lambda: defaultdict(list))

    def schedule(self, starts, crews):
        roster, slots = Roster(self.problem), {}
        for task, start, size in zip(self.problem.tasks, starts, crews, strict=True):
            clock = roster.finish(needs_of(task, size), 0, start + 1) - 1 if self.problem.shifts else start
            slots[task.id] = roster.slot(task, clock, size)
        return Schedule(slots)


def flatten(problem):
    tasks = problem.tasks
    uneven = any(shift.group or shift.crews for shift in problem.shifts) or (problem.shifts and problem.absences)
    pausing = any(task.can_pause if problem.absences else not task.can_pause for task in tasks)
    if uneven or problem.bays or ((problem.absences or problem.shifts) and pausing):
        raise CannotModel("cannot model")
    flat = Flat(problem, capacity={group.name: group.crews for group in problem.groups})
    room, index = {zone.name: zone.crews for zone in problem.zones}, {task.id: k for k, task in enumerate(tasks)}
    ladders = defaultdict(lambda: defaultdict(list))
    for k, task in enumerate(tasks):
        at_once, modes = problem.tasks_at_once(problem.aircraft_by_name[task.aircraft]), []
        for crews in task.crew_choices:
            needs = dict(needs_of(task, crews))
            if at_once != ANY:
                needs[task.aircraft,], flat.capacity[task.aircraft,] = 1, at_once
            if task.zone in room:
                needs[task.aircraft, task.zone], flat.capacity[task.aircraft, task.zone] = crews, room[task.zone]
            if all(amount <= flat.capacity[resource] for resource, amount in needs.items()):
                modes.append((crews, task.minutes(crews), needs))
        flat.modes.append(modes)
        flat.links += [(index[other], k) for other in task.after]
        for ladder, rung in (((task.aircraft, task.group), task.step), (task.aircraft, task.phase)):
            if rung is not None:
                ladders[ladder][rung].append(k)
        if problem.moves and at_once == 1:
            flat.routes[task.aircraft].append(k)
    for rungs in ladders.values():
        for lower, higher in itertools.pairwise(sorted(rungs)):
            flat.links += itertools.product(rungs[lower], rungs[higher])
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


def direct(problem, seconds, workers):
    """No-overlap and cumulative, with moves as pairwise disjunctions. Returns (plan, bound, trace, time)."""
    flat, model, tasks = flatten(problem), cp_model.CpModel(), problem.tasks
    horizon = sum(modes[0][1] for modes in flat.modes) + max(problem.moves.values(), default=0) * len(tasks)
    horizon += max((end for _, _, end, _ in flat.away), default=0)
    starts, ends, choices, uses = [], [], [], defaultdict(list)
    for modes in flat.modes:
        start = model.new_int_var(0, horizon, "")
        chosen = [model.new_bool_var("") for _ in modes] if len(modes) > 1 else [1]
        if len(modes) > 1:
            model.add_exactly_one(chosen)
        for (_, minutes, needs), present in zip(modes, chosen, strict=True):
            interval = model.new_optional_fixed_size_interval_var(start, minutes, present, "")
            for resource, amount in needs.items() if minutes else ():
                uses[resource].append((interval, amount))
        starts.append(start)
        ends.append(start + sum(mode[1] * present for mode, present in zip(modes, chosen, strict=True)))
        choices.append(chosen)
    for group, start, end, crews in flat.away:
        uses[group].append((model.new_fixed_size_interval_var(start, end - start, ""), crews))
    for resource, wanted in uses.items():
        intervals, amounts = zip(*wanted, strict=True)
        capacity = flat.capacity[resource]
        model.add_no_overlap(intervals) if capacity == 1 else model.add_cumulative(intervals, amounts, capacity)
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
    crews = [
        next(mode[0] for mode, present in zip(modes, chosen, strict=True) if solver.value(present))
        for modes, chosen in zip(flat.modes, choices, strict=True)
    ]
    return flat.schedule(map(solver.value, starts), crews), solver.best_objective_bound, trace.points, solver.wall_time


def pyjobshop(problem, seconds, workers):
    import pyjobshop as shop

    flat, model = flatten(problem), shop.Model()
    resources = {
        name: model.add_machine() if size == 1 else model.add_renewable(size) for name, size in flat.capacity.items()
    }
    job, tasks, crews = model.add_job(), [], []

    def add_mode(task, minutes, needs):
        demands = [0 if flat.capacity[name] == 1 else amount for name, amount in needs.items()]
        model.add_mode(task, [resources[name] for name in needs], minutes, demands)

    for modes in flat.modes:
        tasks.append(model.add_task(job))
        for size, minutes, needs in modes:
            add_mode(tasks[-1], minutes, needs)
            crews.append(size)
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
    plan = flat.schedule((one.start for one in placed), (crews[one.mode] for one in placed)) if placed else None
    return plan, result.lower_bound, trace.points, result.runtime
