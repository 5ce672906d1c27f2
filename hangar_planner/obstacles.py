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
    violations, lead = _against_a_pin(problem, engine)
    if not violations:
        violations = _with_causes(problem, engine.schedule(nearest))
        lead = "The plan that came nearest has these conflicts."
    if engine.shared.is_infeasible:
        opening = "No plan can keep every rule."
    else:
        opening = "No plan that keeps every rule was found in the time given."
    return [f"{opening} {lead}".rstrip(), *dict.fromkeys(_obstacle(problem, violation) for violation in violations)]


def _against_a_pin(problem: Problem, engine: Engine) -> tuple[list[Violation], str]:
    """What an impossible pin breaks in any plan, and a sentence to lead up to that where it needs one."""
    if (found := engine.impossible_pin()) is None:
        return [], ""
    name, earliest = found
    if of_order := [one for one in check(problem, earliest) if one.rule in _OF_ORDER and one.tasks[0] == name]:
        return of_order, "A pin is too soon, even with all the work before it as early as it can be."
    # Free tasks overlap each other in that plan, which says nothing about the pin.
    fixed = {task.id for task in problem.tasks if task.is_recorded or task.pinned_start is not None}
    only_fixed = replace(earliest, slots={task: slot for task, slot in earliest.slots.items() if task in fixed})
    violations = _with_causes(problem, only_fixed)
    return [one for one in violations if name in one.tasks and one.rule not in ("bay", "move")], ""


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
    """The conflict, with the cell to change where one is to blame."""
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
