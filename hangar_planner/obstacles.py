"""What stands in the way when a search ends without a valid plan, in the planner's words."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from hangar_planner.model.checker import Violation, check
from hangar_planner.model.naming import Naming
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.wording import day
from hangar_planner.solver.errors import cell

if TYPE_CHECKING:
    from hangar_planner.solver.engine import Engine

_MOST_CELLS = 4
_OF_ORDER = ("after", "step", "phase")
_OF_NAMES = ("people", "licence", "pinned person")
"""The solver names nobody for a task that it could not fit in, so these say nothing about the cause."""


def obstacles(problem: Problem, engine: Engine) -> list[str]:
    """Whether it is proven that no plan exists, and then what breaks a rule, with the cells that ask for it."""
    nearest = engine.shared.result.best
    assert nearest is not None
    violations = _against_a_pin(problem, engine)
    lead = []
    if not violations:
        violations = _with_causes(problem, engine.schedule(nearest))
        lead = ["The plan that came nearest has these conflicts."]
    if engine.shared.is_infeasible:
        opening = "No plan can keep every rule."
    else:
        opening = "No plan that keeps every rule was found in the time given."
    return [" ".join([opening, *lead]), *dict.fromkeys(_obstacle(problem, violation) for violation in violations)]


def _against_a_pin(problem: Problem, engine: Engine) -> list[Violation]:
    """What an impossible pin breaks even with everything else as early as it can be. So the times hold for any plan."""
    if (found := engine.impossible_pin()) is None:
        return []
    name, earliest = found
    own = [violation for violation in check(problem, earliest) if name in violation.tasks and violation.rule != "bay"]
    # Free tasks overlap each other there, which says nothing about the pin.
    fixed = {task.id for task in problem.tasks if task.is_recorded or task.pinned_start is not None}
    of_order = [v for v in own if v.rule in _OF_ORDER and v.tasks[0] == name]
    if of_order:
        return [replace(violation, message=_at_the_earliest(violation.message)) for violation in of_order]
    only_fixed = replace(earliest, slots={task: slot for task, slot in earliest.slots.items() if task in fixed})
    return [v for v in _with_causes(problem, only_fixed) if name in v.tasks and v.rule not in ("bay", "move")]


def _at_the_earliest(message: str) -> str:
    message = message.replace("which is over at", "which cannot be over before")
    return message.replace(", not sooner. That is at", ", which cannot be before")


def _with_causes(problem: Problem, schedule: Schedule) -> list[Violation]:
    """The plan's conflicts, once its unnamed tasks have people, busy or not. That shows who is in the way."""
    slots = dict(schedule.slots)
    naming = Naming(problem, slots)
    for name, slot in schedule.slots.items() if problem.people else ():
        task = problem.task_by_id[name]
        if not task.is_recorded and slot.end > slot.start and not people_of(slot.pieces):
            slots[name] = naming.slot(task, slot.start, slot.crews, group=slot.group)
            if not slots[name].pieces or slots[name].pieces[0].start != slot.start:
                slots[name] = Slot(*slots[name]).with_details(group=slot.group)
            naming.book(name, slots[name])
    violations = check(problem, replace(schedule, slots=slots))
    return [violation for violation in violations if violation.rule not in _OF_NAMES] or list(violations)


def _obstacle(problem: Problem, violation: Violation) -> str:
    tasks = [problem.task_by_id[name] for name in violation.tasks]
    if violation.rule == "bay":
        owners = {task.aircraft for task in tasks}
        on_them = [task for task in problem.tasks if task.aircraft in owners and not task.is_recorded]
        tasks = [task for task in on_them if task.pinned_start is not None]
        linked = [t for t in on_them if any(problem.task_by_id[other].aircraft != t.aircraft for other in t.follows)]
        if linked and not tasks:
            return (
                f"{violation} They need a bay each at once, "
                f"because of {', '.join(cell(t, 'After') for t in linked[:_MOST_CELLS])}."
            )
    if pins := [cell(task, "Pinned start") for task in tasks if task.pinned_start is not None and not task.is_recorded]:
        return f"{violation} Move or remove the pin on {' or '.join(pins[:_MOST_CELLS])}."
    days = [midnight for row in problem.roster for midnight, _ in row.days]
    if violation.rule in ("duration", "shift") and days:
        return (
            f"{tasks[0].id} was not fitted in before the roster ends on {day(problem.settings, max(days))}. "
            "Extend sheet Roster, or give its people a Pattern."
        )
    if violation.rule in ("duration", "shift"):
        return f"{cell(tasks[0], 'Crews')} finds no time in which its crews are on duty and free."
    return str(violation)
