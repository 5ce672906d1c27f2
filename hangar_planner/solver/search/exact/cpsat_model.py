"""The model for OR-Tools CP-SAT, one method for each rule. It runs in the child process."""

from __future__ import annotations

import math
import os
import threading
from collections import defaultdict
from itertools import combinations
from typing import IO, Any

from ortools.sat.python import cp_model

from hangar_planner import child
from hangar_planner.solver.search.exact.cpsat_request import Node, Request


def _hinted_end(node: Node) -> int:
    return node.hinted_start + node.modes[node.hinted_mode].minutes


class Model:
    """Every variable has a hint, so that the search begins at the incumbent."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.cp = cp_model.CpModel()
        self.start: list[Any] = []
        self.end: list[Any] = []
        self.modes: list[list[tuple[Any, Any]]] = []
        """For each node and mode: whether it is chosen, and its interval."""
        self.bays: list[dict[int, Any]] = [{} for _ in request.aircraft]
        self._nodes_of: list[list[int]] = [[] for _ in request.aircraft]
        for number, node in enumerate(request.nodes):
            self._nodes_of[node.aircraft].append(number)
            self._add_node(node)
        self._completions = [self._completion(aircraft) for aircraft in range(len(request.aircraft))]
        self._links()
        self._resources()
        self._moves()
        self._bays()
        self._objective()

    def _variable(self, low: int, high: int, hint: int) -> Any:
        variable = self.cp.new_int_var(low, max(low, high), "")
        self.cp.add_hint(variable, hint)
        return variable

    def _flag(self, *, hint: bool) -> Any:
        return self._variable(0, 1, int(hint))

    def _add_node(self, node: Node) -> None:
        cp, horizon = self.cp, self.request.horizon
        low, high = node.earliest_start, horizon - min(mode.minutes for mode in node.modes)
        if node.pin is not None:
            low = high = node.pin
        start = self._variable(low, high, node.hinted_start)
        has_choice = len(node.modes) > 1
        options = []
        for number, (minutes, _, windows) in enumerate(node.modes):
            chosen = self._flag(hint=number == node.hinted_mode) if has_choice else True
            options.append((chosen, cp.new_optional_fixed_size_interval_var(start, minutes, chosen, "")))
            if minutes:
                starts = [[first, last - minutes] for first, last in windows if last - first >= minutes]
                on_duty = cp.add_linear_expression_in_domain(start, cp_model.Domain.from_intervals(starts))
                on_duty.only_enforce_if(chosen)
        end = start + node.modes[0].minutes
        if has_choice:
            cp.add_exactly_one(chosen for chosen, _ in options)
            end = self._variable(low, horizon, _hinted_end(node))
            lengths = (mode.minutes * chosen for mode, (chosen, _) in zip(node.modes, options, strict=True))
            cp.add(end == start + sum(lengths))
        self.start.append(start)
        self.end.append(end)
        self.modes.append(options)

    def _completion(self, aircraft: int) -> tuple[Any, int]:
        """The variable, and its hint."""
        nodes, recorded = self._nodes_of[aircraft], self.request.aircraft[aircraft].recorded_end
        ends = [_hinted_end(self.request.nodes[node]) for node in nodes]
        hint = max(ends if recorded is None else [*ends, recorded])
        if not nodes:
            return recorded, hint
        completion = self._variable(recorded or 0, self.request.horizon, hint)
        for node in nodes:
            self.cp.add(completion >= self.end[node])
        return completion, hint

    def _links(self) -> None:
        for start, end, node in zip(self.start, self.end, self.request.nodes, strict=True):
            if node.earliest_end:
                self.cp.add(end >= node.earliest_end)
            for link in node.successors:
                held = self.end if link.to_end else self.start
                self.cp.add(held[link.later] >= (start if link.from_start else end) + link.lag)

    def _resources(self) -> None:
        cp = self.cp
        uses = defaultdict(list)
        for node, options in zip(self.request.nodes, self.modes, strict=True):
            for mode, (_, interval) in zip(node.modes, options, strict=True):
                for resource, amount in mode.needs:
                    uses[resource].append((interval, amount))

        def fixed(start: int, end: int) -> Any:
            return cp.new_fixed_size_interval_var(start, end - start, "")

        for resource, wanted in uses.items():
            is_state, spans = self.request.resources[resource]
            if is_state:
                wanted += [(fixed(start, end), value) for start, end, value in spans if value]
                for (one, value), (other, other_value) in combinations(wanted, 2):
                    if value != other_value:
                        cp.add_no_overlap([one, other])
                continue
            most = max((free for _, _, free in spans), default=0)
            wanted += [(fixed(start, end), most - max(0, free)) for start, end, free in spans if free < most]
            intervals, amounts = zip(*wanted, strict=True)
            if 2 * min(amounts) > most >= max(amounts):
                cp.add_no_overlap(intervals)
            else:
                cp.add_cumulative(intervals, amounts, max(0, most))

    def _moves(self) -> None:
        """Every pair keeps its distance. That is exact unless a detour can be quicker than a direct move."""
        cp, nodes, moves = self.cp, self.request.nodes, self.request.moves
        for aircraft, own in zip(self.request.aircraft, self._nodes_of, strict=True):
            if aircraft.recorded_stops is None:
                continue
            route = [
                (self.start[k], self.end[k], nodes[k].group, nodes[k].hinted_start)
                for k in own
                if nodes[k].modes[0].minutes
            ]
            past = [(start, end, group, start) for start, end, group in aircraft.recorded_stops]
            # Recorded stops may break the moves among themselves, so only the last of those that are over binds.
            over = [stop for stop in past if stop[1] <= min((nodes[k].earliest_start for k in own), default=0)]
            past = over[-1:] + past[len(over) :]
            pairs = [*combinations(route, 2), *((stop, recorded) for stop in route for recorded in past)]
            for (start, end, group, hint), (other_start, other_end, other_group, other_hint) in pairs:
                there, back = moves[group][other_group], moves[other_group][group]
                if there or back:
                    is_first = self._flag(hint=hint < other_hint)
                    cp.add(other_start >= end + there).only_enforce_if(is_first)
                    cp.add(start >= other_end + back).only_enforce_if(~is_first)

    def _bays(self) -> None:
        cp, request = self.cp, self.request
        stays = defaultdict(list)
        for number, (aircraft, own) in enumerate(zip(request.aircraft, self._nodes_of, strict=True)):
            if aircraft.parked >= 0 or not aircraft.bays:
                continue
            completion, hinted_completion = self._completions[number]
            hinted_entry = min(request.nodes[node].hinted_start for node in own)
            entry = self._variable(0, request.horizon, hinted_entry)
            length = self._variable(0, request.horizon, hinted_completion - hinted_entry)
            for node in own:
                cp.add(entry <= self.start[node])
            for bay in aircraft.bays:
                is_here = self.bays[number][bay] = self._flag(hint=bay == aircraft.hinted_bay)
                stays[bay].append(cp.new_optional_interval_var(entry, length, completion, is_here, ""))
                for other, (other_completion, _) in zip(request.aircraft, self._completions, strict=True):
                    if other.parked == bay:
                        cp.add(entry >= other_completion).only_enforce_if(is_here)
            cp.add_exactly_one(self.bays[number].values())
        for intervals in stays.values():
            cp.add_no_overlap(intervals)

    def _objective(self) -> None:
        cp, request = self.cp, self.request
        lateness: Any = 0
        for aircraft, (completion, hint) in zip(request.aircraft, self._completions, strict=True):
            if aircraft.due is not None and aircraft.priority:
                late = self._variable(0, request.horizon - aircraft.due, max(0, hint - aircraft.due))
                cp.add(late >= completion - aircraft.due)
                lateness += aircraft.priority * late
        if request.ground_time_first:
            arrivals = sum(aircraft.arrival for aircraft in request.aircraft)
            second = sum(completion for completion, _ in self._completions) - arrivals
        else:
            second = self._variable(request.least_makespan, request.horizon, max(hint for _, hint in self._completions))
            for completion, _ in self._completions:
                cp.add(second >= completion)
        objective = lateness * request.lateness_weight + second
        cp.add(objective <= request.best)
        cp.minimize(objective)


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model, replies: IO[bytes]) -> None:
        super().__init__()
        self._model, self._replies, self._lock = model, replies, threading.Lock()

    def say(self, what: str, value: object) -> None:
        with self._lock:
            child.send(self._replies, (what, value))

    def bound(self, value: float) -> None:
        self.say("bound", math.ceil(value - 1e-6))

    def on_solution_callback(self) -> None:
        model = self._model
        plan = {
            "start": [self.value(start) for start in model.start],
            "mode": [
                next(k for k, (chosen, _) in enumerate(modes) if self.boolean_value(chosen)) for modes in model.modes
            ],
            "bay": [next((bay for bay, here in bays.items() if self.value(here)), -1) for bays in model.bays],
        }
        self.say("plan", plan)


def serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    """Answers one request with ("plan", choices) and ("bound", value) as they come, and then ("done", optimal)."""
    child.send(replies, "ready")
    if (request := child.receive(requests)) is None:
        return

    def end_with_parent() -> None:
        requests.read()
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    model = Model(request)
    solver = cp_model.CpSolver()
    reporter = _Reporter(model, replies)
    solver.parameters.num_workers = request.cores
    solver.parameters.random_seed = request.seed
    solver.parameters.catch_sigint_signal = False
    solver.parameters.linearization_level = 0  # the linear relaxation of such a model is too weak to pay
    solver.parameters.use_dynamic_precedence_in_disjunctive = True
    solver.best_bound_callback = reporter.bound
    optimal = solver.solve(model.cp, reporter) == cp_model.OPTIMAL
    if optimal:
        reporter.bound(solver.objective_value)
    reporter.say("done", optimal)
