"""Gives up the reserve whose time has gone by unused.

Planned again after each Now, it would push the closing up back by a day every morning, and the aircraft never out.
"""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.reserve import Reserve
from hangar_planner.model.schedule import Schedule


def with_passed_reserve(problem: Problem, schedule: Schedule) -> Problem:
    """For a problem with its progress up to Now, and the plan that was worked to.

    A card stays if its inspections ended too late for it, as the findings that it stands for were not known yet.
    """
    now = problem.settings.now or 0
    aircraft = dict(problem.aircraft_by_name)
    for name, reserve in problem.reserves.items():
        starts = {card.id: schedule.slots[card.id].start for card in reserve.cards if card.id in schedule.slots}
        due = (card for card in reserve.cards if starts.get(card.id, now) < now)
        passed = [reserve.numbers[card.id] for card in due if _could_start(problem, reserve, card, starts[card.id])]
        if passed:
            # Findings count against passed cards first, which would else bring back those that they have used up.
            groups = {group for group, _ in passed}
            passed += [number for number in reserve.drawn_on if number[0] in groups]
            known = aircraft[name].passed_reserve
            aircraft[name] = replace(aircraft[name], passed_reserve=tuple(sorted({*known, *passed})))
    if aircraft == problem.aircraft_by_name:
        return problem
    return replace(problem, aircraft=tuple(aircraft.values()))


def _could_start(problem: Problem, reserve: Reserve, card: Task, start: int) -> bool:
    sources = [problem.task_by_id[name] for name in card.after] or reserve.inspections.tasks
    return all(task.actual_end is not None and task.actual_end <= start for task in sources)
