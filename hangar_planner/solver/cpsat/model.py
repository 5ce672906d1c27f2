"""The CP-SAT model, one method for each rule. It runs in the child process, and loads neither numba nor Qt."""

from __future__ import annotations

import math
import os
import threading
from collections import defaultdict
from itertools import combinations, pairwise
from types import SimpleNamespace
from typing import IO, Any

from ortools.sat.python import cp_model

from hangar_planner import child

_STATE = 2  # as in solver.network, which would load numba


class Model:
    """`net` holds a Network's fields as lists, with None for a moment that is not set."""

    def __init__(self, net: SimpleNamespace) -> None:
        self.net, self.cp = net, cp_model.CpModel()
        self.nodes = range(len(net.aircraft))
        self.start: list[Any] = []
        self.end: list[Any] = []
        self.modes: list[list[tuple[int, Any, Any]]] = []
        """For each node: (mode, whether it is chosen, its interval)."""
        self.bays: list[dict[int, Any]] = [{} for _ in net.due]
        self.nodes_of = [[node for node in self.nodes if net.aircraft[node] == a] for a in range(len(net.due))]
        self._tasks()
        self.last_end = [self._last_end(aircraft) for aircraft in range(len(net.due))]
        self._links()
        self._resources()
        self._moves()
        self._bays()
        self._objective()

    def _variable(self, low: int, high: int, hint: int) -> Any:
        variable = self.cp.new_int_var(low, max(low, high), "")
        self.cp.add_hint(variable, hint)
        return variable

    def _flag(self, hint: bool) -> Any:
        return self._variable(0, 1, int(hint))

    def _hinted_end(self, node: int) -> int:
        return int(self.net.hint["start"][node] + self.net.minutes[self.net.hint["mode"][node]])

    def _tasks(self) -> None:
        net, cp = self.net, self.cp
        for node in self.nodes:
            pin, modes = net.pin[node], range(net.mode_at[node], net.mode_at[node + 1])
            low, high = (net.earliest[node], net.horizon - net.minutes[modes[-1]]) if pin is None else (pin, pin)
            start = self._variable(low, high, net.hint["start"][node])
            options = []
            for mode in modes:
                minutes = net.minutes[mode]
                chosen = self._flag(mode == net.hint["mode"][node]) if len(modes) > 1 else True
                options.append((mode, chosen, cp.new_optional_fixed_size_interval_var(start, minutes, chosen, "")))
                if minutes:
                    starts = [[first, last - minutes] for first, last in net.windows[mode] if last - first >= minutes]
                    cp.add_linear_expression_in_domain(start, cp_model.Domain.from_intervals(starts)).only_enforce_if(
                        chosen
                    )
            end = start + net.minutes[modes[0]]
            if len(modes) > 1:
                cp.add_exactly_one(chosen for _, chosen, _ in options)
                end = self._variable(low, net.horizon, self._hinted_end(node))
                cp.add(end == start + sum(net.minutes[mode] * chosen for mode, chosen, _ in options))
            self.start.append(start)
            self.end.append(end)
            self.modes.append(options)

    def _last_end(self, aircraft: int) -> tuple[Any, int]:
        """The variable, and its hint."""
        net, recorded = self.net, self.net.recorded_end[aircraft]
        hint = max([self._hinted_end(node) for node in self.nodes_of[aircraft]] + [recorded] * (recorded is not None))
        if not self.nodes_of[aircraft]:
            return recorded, hint
        last = self._variable(recorded or 0, net.horizon, hint)
        for node in self.nodes_of[aircraft]:
            self.cp.add(last >= self.end[node])
        return last, hint

    def _links(self) -> None:
        net = self.net
        for node in self.nodes:
            for k in range(net.follower_at[node], net.follower_at[node + 1]):
                self.cp.add(self.start[net.follower[k]] >= self.end[node] + net.wait[k])

    def _resources(self) -> None:
        net, cp = self.net, self.cp
        uses = defaultdict(list)
        for node in self.nodes:
            for k in range(net.need_at[node], net.need_at[node + 1]):
                for mode, _, interval in self.modes[node]:
                    uses[net.resource[k]].append((interval, net.amount[k] + net.per_crew[k] * net.crews[mode]))
        for resource, wanted in uses.items():
            first = net.segment_at[resource]
            rows = net.segments[first : first + net.segment_count[resource] + 1]
            spans = [
                (now[0], min(then[0], net.horizon), now[1]) for now, then in pairwise(rows) if now[0] < net.horizon
            ]
            if net.kind[resource] == _STATE:
                fixed = [(cp.new_fixed_size_interval_var(a, b - a, ""), value) for a, b, value in spans if value]
                for (one, value), (other, other_value) in combinations(wanted + fixed, 2):
                    if value != other_value:
                        cp.add_no_overlap([one, other])
                continue
            most = max((free for _, _, free in spans), default=0)
            wanted += [
                (cp.new_fixed_size_interval_var(a, b - a, ""), most - max(0, f)) for a, b, f in spans if f < most
            ]
            amounts = [amount for _, amount in wanted]
            if 2 * min(amounts) > most >= max(amounts):
                cp.add_no_overlap(interval for interval, _ in wanted)
            else:
                cp.add_cumulative([interval for interval, _ in wanted], amounts, max(0, most))

    def _moves(self) -> None:
        """Every pair keeps its distance. That is exact unless a detour can be quicker than a direct move."""
        net, cp = self.net, self.cp
        for aircraft, nodes in enumerate(self.nodes_of):
            if net.stop_at[aircraft] == net.stop_at[aircraft + 1]:
                continue
            route = [
                (self.start[node], self.end[node], net.group[node], net.hint["start"][node])
                for node in nodes
                if net.minutes[net.mode_at[node]]
            ]
            past = [
                (s, e, group, s) for s, e, group, _ in net.stops[net.stop_at[aircraft] :][: net.stop_count[aircraft]]
            ]
            # Recorded stops may break the moves among themselves, so only the last of those that are over binds.
            over = [stop for stop in past if stop[1] <= min((net.release[node] for node in nodes), default=0)]
            past = over[-1:] + past[len(over) :]
            for one, other in [*combinations(route, 2), *((a, b) for a in route for b in past)]:
                there, back = net.moves[one[2]][other[2]], net.moves[other[2]][one[2]]
                if there or back:
                    first = self._flag(one[3] < other[3])
                    cp.add(other[0] >= one[1] + there).only_enforce_if(first)
                    cp.add(one[0] >= other[1] + back).only_enforce_if(~first)

    def _bays(self) -> None:
        net, cp = self.net, self.cp
        stays = defaultdict(list)
        for aircraft, nodes in enumerate(self.nodes_of if net.fits and net.fits[0] else ()):
            if net.parked[aircraft] >= 0:
                continue
            last, last_hint = self.last_end[aircraft]
            first_hint = min(net.hint["start"][node] for node in nodes)
            first, length = (
                self._variable(0, net.horizon, first_hint),
                self._variable(0, net.horizon, last_hint - first_hint),
            )
            for node in nodes:
                cp.add(first <= self.start[node])
            for bay in (bay for bay, fits in enumerate(net.fits[aircraft]) if fits):
                here = self.bays[aircraft][bay] = self._flag(bay == net.hint["bay"][aircraft])
                stays[bay].append(cp.new_optional_interval_var(first, length, last, here, ""))
                for other in (other for other, parked in enumerate(net.parked) if parked == bay):
                    cp.add(first >= self.last_end[other][0]).only_enforce_if(here)
            cp.add_exactly_one(self.bays[aircraft].values())
        for intervals in stays.values():
            cp.add_no_overlap(intervals)

    def _objective(self) -> None:
        net, cp = self.net, self.cp
        lateness: Any = 0
        for (last, hint), due, priority in zip(self.last_end, net.due, net.priority, strict=True):
            if due is not None and priority:
                late = self._variable(0, net.horizon - due, max(0, hint - due))
                cp.add(late >= last - due)
                lateness += priority * late
        if net.ground_first:
            second = sum(last for last, _ in self.last_end) - sum(net.arrival)
        else:
            second = self._variable(net.least_makespan, net.horizon, max(hint for _, hint in self.last_end))
            for last, _ in self.last_end:
                cp.add(second >= last)
        objective = lateness * net.weight + second
        cp.add(objective <= net.best[0] * net.weight + net.best[1])
        if net.goal == "moved":
            moved = []
            for node in (node for node in self.nodes if net.old_start[node] is not None):
                moved.append(self._flag(net.hint["start"][node] != net.old_start[node]))
                cp.add(self.start[node] == net.old_start[node]).only_enforce_if(~moved[-1])
            objective = sum(moved)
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
            "mode": [next(mode for mode, chosen, _ in modes if self.boolean_value(chosen)) for modes in model.modes],
            "bay": [next((bay for bay, here in bays.items() if self.value(here)), -1) for bays in model.bays],
        }
        self.say("plan", plan)


def serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    child.send(replies, "ready")
    if (request := child.receive(requests)) is None:
        return

    def end_with_parent() -> None:
        requests.read()
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    net = SimpleNamespace(**request)
    model, solver = Model(net), cp_model.CpSolver()
    reporter = _Reporter(model, replies)
    solver.parameters.num_workers = net.cores
    solver.parameters.random_seed = net.seed
    solver.parameters.catch_sigint_signal = False
    solver.parameters.linearization_level = 0
    solver.parameters.use_dynamic_precedence_in_disjunctive = True
    solver.best_bound_callback = reporter.bound
    optimal = solver.solve(model.cp, reporter) == cp_model.OPTIMAL
    if optimal:
        reporter.bound(solver.objective_value)
    reporter.say("done", optimal)
