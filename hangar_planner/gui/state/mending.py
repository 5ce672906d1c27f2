"""Brings plans up to date with an edited problem, and says what had to give way."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import facts, turns
from hangar_planner.model.carrying import carried_over
from hangar_planner.model.changes import changes_between
from hangar_planner.model.checker import check
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.project import Project
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.wording import count, listing, moment, name_of, task_name
from hangar_planner.planning import Mender
from hangar_planner.solver.errors import NoPlanError

_FEW = 24
"""For more tasks than these, a quick look is no quicker than the solver."""


class Mended(NamedTuple):
    view: PlanView
    remark: str = ""
    """For the status bar."""
    counts_pushes: bool = False
    """Whether the remark counts the tasks that gave way, and so is untrue of any later plan."""


def mended(old: PlanView, problem: Problem, placed: Mapping[str, Slot], mender: Mender | None) -> Mended:
    """The old plan under the new problem, with the tasks `placed` by hand. Only a mender pushes other work along."""
    schedule = carried_over(old.problem, problem, old.schedule)
    if schedule is None:
        return Mended(PlanView(problem, None))
    if placed:
        schedule = Schedule(dict(schedule.slots) | dict(placed), schedule.bays)
    if mender is None:
        return Mended(PlanView(problem, schedule))
    if _seems_to_fit(old, problem, placed) and (view := PlanView(problem, schedule)).is_valid:
        return Mended(view)
    try:
        valid = mender.mend(problem, schedule, placed)
    except NoPlanError as error:
        return Mended(PlanView(problem, schedule), f"No valid plan was found. {error.reasons[0]}")
    if valid is None:
        remark = "Pinned work is in the way, so the conflicts are listed. Try Repair."
        return Mended(PlanView(problem, schedule), remark)
    view = PlanView(problem, valid.schedule, valid)
    if remark := _unmet_wish(problem, placed, valid.schedule):
        return Mended(view, remark)
    remark = _what_gave_way(schedule, valid.schedule)
    return Mended(view, remark, counts_pushes=bool(remark))


def _unmet_wish(problem: Problem, placed: Mapping[str, Slot], schedule: Schedule) -> str:
    """About the first task that did not stay as it was placed, if any."""
    for name, slot in placed.items():
        if (start := schedule.slots[name].start) != slot.start:
            task, when = name_of(problem, name), moment(problem.settings, start)
            return f"{task} cannot start there, so it went to the next valid time, {when}."
    for name, slot in placed.items():
        if slot.pieces and schedule.slots[name] != slot:
            return _what_it_got(problem.task_by_id[name], slot, schedule.slots[name])
    return ""


def _seems_to_fit(old: PlanView, problem: Problem, placed: Mapping[str, Slot]) -> bool:
    """A quick look at pieces placed by hand. Mostly they are in nobody's way, and the solver is not needed."""
    if old.conflicts or len(placed) > _FEW or not any(slot.pieces for slot in placed.values()):
        return False
    changes = {name: (problem.task_by_id[name], slot) for name, slot in placed.items()}
    return changes.keys() <= old.index.keys() and not old.nearby.breaches(changes)


def _what_it_got(task: Task, wished: Slot, slot: Slot) -> str:
    people = people_of(slot.pieces)
    if lost := [person for person in people_of(wished.pieces) if person not in people]:
        others = listing(people, 4) or slot.group or task.group
        return f"{task_name(task)} could not keep {listing(lost, 3)} there, so it is with {others}."
    return f"{task_name(task)} cannot be divided like that there, so it got the nearest pieces that keep every rule."


def _what_gave_way(before: Schedule, after: Schedule) -> str:
    changes = changes_between(before, after)
    restaffed = {*changes.people, *changes.groups}.difference(changes.moved)
    counts = ((len(changes.moved), "pushed along"), (len(restaffed), "given to others"))
    words = listing(f"{count(number, 'task')} {what}" for number, what in counts if number)
    return words and f"{words}."


def with_facts(project: Project, before: Problem, after: Problem) -> Project:
    """Gives the other scenarios what has happened between these two problems, and pushes their work along.

    A plan that has conflicts already keeps its dates.
    """
    scenarios = list(project.scenarios)
    for place, scenario in enumerate(scenarios):
        if place == project.current:
            continue
        # It may have fewer crews than the scenario in which the work was recorded.
        problem, _ = turns.taking_turns(facts.carried(before, after, scenario.problem), scenario.schedule)
        schedule = carried_over(
            scenario.problem, problem, facts.with_recorded_work(project.scenario, scenario, problem)
        )
        with suppress(NoPlanError):  # its conflicts are listed when it is next shown
            was_valid = scenario.schedule is not None and not check(scenario.problem, scenario.schedule)
            if schedule is not None and was_valid and (mended := Mender().mend(problem, schedule)):
                schedule = mended.schedule
        scenarios[place] = replace(scenario, problem=problem, schedule=schedule)
    return replace(project, scenarios=tuple(scenarios))
