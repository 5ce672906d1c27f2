"""A plan's figures as sentences."""

from __future__ import annotations

import math
from collections.abc import Callable

from hangar_planner.model.measures import Measures, Visit
from hangar_planner.model.problem import DAY, HOUR, Problem
from hangar_planner.model.wording import Terms, moment, span


def finish(problem: Problem, measures: Measures) -> str:
    return f"All finished {moment(problem.settings, measures.makespan)}"


def punctuality(problem: Problem, measures: Measures) -> str | None:
    """None where nothing has a due date."""
    promised = [visit for visit in measures.visits if visit.due is not None]
    terms, late = Terms.of(problem.settings), sum(visit.late > 0 for visit in promised)
    if len(promised) < 2:
        return f"{promised[0].aircraft} is {margin(promised[0])}" if promised else None
    how_many = f"{len(promised) - late} of" if late else "All"
    return f"{how_many} {len(promised)} {terms.aircraft_plural} on time"


def has_left(problem: Problem, visit: Visit) -> bool:
    return problem.settings.now is not None and visit.end <= problem.settings.now


def margin(visit: Visit, say: Callable[[int], str] = span) -> str:
    """'2 h late' or '1 d early', and nothing without a due date."""
    if visit.due is None:
        return ""
    if visit.end == visit.due:
        return "just on time"
    return f"{say(abs(visit.end - visit.due))} {'late' if visit.late else 'early'}"


def quality(problem: Problem, measures: Measures, lower_bound: int, lateness_bound: float, optimal: bool) -> str:
    """How far from the best the plan can be, by the bounds on the finish and on lateness."""
    if optimal:
        return "Proven optimal"
    if measures.lateness > lateness_bound:
        return _room_for_less_lateness(problem, measures, lateness_bound)
    if problem.settings.objective == "ground time" or lower_bound <= 0:
        return "Less ground time may be possible" if lower_bound > 0 else "Not proven optimal"
    if measures.makespan <= lower_bound:
        return "No plan ends sooner"
    return f"At best, it might end {span(_rounded_up(measures.makespan - lower_bound))} sooner"


def _rounded_up(minutes: int) -> int:
    """Beyond a day, to whole hours."""
    return math.ceil(minutes / HOUR) * HOUR if minutes > DAY else minutes


def _room_for_less_lateness(problem: Problem, measures: Measures, lateness_bound: float) -> str:
    """How much of their delay the late aircraft could at best make up, without any other being made later for it."""
    priority = {visit.aircraft: problem.aircraft_by_name[visit.aircraft].priority for visit in measures.visits}
    late = [v for v in measures.visits if v.late and priority[v.aircraft] and not has_left(problem, v)]
    if not late:
        return "Not proven optimal"
    late.sort(key=lambda visit: priority[visit.aircraft])
    # The bound is on weighted minutes, which go furthest on the least important aircraft.
    weighted, minutes = measures.lateness - lateness_bound, 0.0
    for visit in late:
        saved = min(visit.late, weighted / priority[visit.aircraft])
        minutes += saved
        weighted -= saved * priority[visit.aircraft]
    sooner = min(_rounded_up(math.ceil(round(minutes, 3))), sum(visit.late for visit in late))
    who, whose = late[0].aircraft, "its"
    if len(late) > 1:
        who, whose = f"the {len(late)} late {Terms.of(problem.settings).aircraft_plural}", "their"
    return f"Not proven best: {who} could at best make up {span(sooner)} of {whose} delay"
