"""Judges a plan against every rule. It shares no code with the solver, so a fault in one shows in the other."""

from __future__ import annotations

from hangar_planner.model.checker import capacity, order, people, pieces, timing
from hangar_planner.model.checker.evidence import Evidence, Violation
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule

__all__ = ["Violation", "check", "judge"]

RULES = (
    timing.progress,
    timing.groups,
    timing.crew_sizes,
    timing.working_time,
    pieces.pieces,
    timing.earliest_starts,
    timing.pins,
    order.links,
    order.steps,
    order.phases,
    order.moves,
    capacity.crews,
    capacity.tasks_at_once,
    capacity.zones,
    capacity.states,
    capacity.bays,
    people.names,
    people.one_thing_at_a_time,
    people.qualifications,
    people.hand_overs,
    people.independence,
)


def check(problem: Problem, schedule: Schedule) -> tuple[Violation, ...]:
    """Every breach of a rule; none for a valid plan."""
    return judge(Evidence(problem, schedule))


def judge(evidence: Evidence, *, whole: bool = True) -> tuple[Violation, ...]:
    """A part of a plan is not expected to hold every task."""
    rules = (timing.completeness, *RULES) if whole else RULES
    return tuple(violation for rule in rules for violation in rule(evidence))
