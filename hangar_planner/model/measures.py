"""How good a plan is."""

from __future__ import annotations

from dataclasses import dataclass

from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule


@dataclass(frozen=True, kw_only=True)
class Visit:
    """An aircraft's stay, from its first start to its last end."""

    aircraft: str
    bay: str | None
    start: int
    end: int
    due: int | None
    late: int
    turnaround: int


@dataclass(frozen=True, kw_only=True)
class Measures:
    lateness: float
    makespan: int
    ground_time: int
    visits: tuple[Visit, ...]


def measure(problem: Problem, schedule: Schedule) -> Measures:
    """The three objectives and each aircraft's visit, over the tasks that the plan holds."""
    first: dict[str, int] = {}
    last: dict[str, int] = {}
    for task in problem.tasks:
        if slot := schedule.slots.get(task.id):
            first[task.aircraft] = min(slot.start, first.get(task.aircraft, slot.start))
            last[task.aircraft] = max(slot.end, last.get(task.aircraft, slot.end))
    visits = tuple(
        Visit(
            aircraft=aircraft.name,
            bay=schedule.bays.get(aircraft.name),
            start=first[aircraft.name],
            end=last[aircraft.name],
            due=aircraft.due,
            late=0 if aircraft.due is None else max(0, last[aircraft.name] - aircraft.due),
            turnaround=last[aircraft.name] - (aircraft.arrival or 0),
        )
        for aircraft in problem.aircraft
        if aircraft.name in last
    )
    lateness = round(sum(problem.aircraft_by_name[visit.aircraft].priority * visit.late for visit in visits), 6)
    return Measures(
        lateness=int(lateness) if lateness == int(lateness) else lateness,
        makespan=max(last.values(), default=0),
        ground_time=sum(visit.turnaround for visit in visits),
        visits=visits,
    )


def ranking(problem: Problem, measures: Measures) -> tuple[float, int, int]:
    """The objectives in the order in which this problem minimises them."""
    if problem.settings.objective == "ground time":
        return measures.lateness, measures.ground_time, measures.makespan
    return measures.lateness, measures.makespan, measures.ground_time
