"""Tells the planner how much reserve there is, and what was taken for the inspections that it follows."""

from __future__ import annotations

import re
from collections import defaultdict

from hangar_planner.model.inspections import Inspections, phase_text, work_of
from hangar_planner.model.problem import HOUR, Problem
from hangar_planner.model.reserve import Reserve
from hangar_planner.model.wording import count, listing

NO_PERCENTAGES = (
    "Plan for findings is on, but no aircraft or group with work has a Findings (%), so there is no reserve."
)
_CALLED_A_FINDING = re.compile(r"\W*(finding|nrc|non.?routine)\b", re.IGNORECASE)


def about_reserve(problem: Problem) -> list[str]:
    """Some sentences. None while the setting is off."""
    if not problem.settings.plan_for_findings:
        return []
    if not problem.reserves:
        return [NO_PERCENTAGES]
    left = sum(reserve.minutes for reserve in problem.reserves.values())
    expected = sum(reserve.expected for reserve in problem.reserves.values())
    amount = f"The plan holds {hours_text(left)} man-hours in reserve for findings"
    if left < expected:
        amount += f", of {hours_text(expected)} expected"
    following: dict[str, list[str]] = defaultdict(list)
    lapsed, unmatched = [], []
    for name, reserve in problem.reserves.items():
        if reserve.has_lapsed:
            lapsed.append(name)
        elif reserve.cards:
            following[inspections_text(reserve.inspections)].append(name)
            if problem.settings.reserve_after and not reserve.inspections.is_as_set:
                unmatched.append(name)
    sentences = [f"{amount}."]
    sentences += [f"On {listing(names, 3)} it follows {what}." for what, names in following.items()]
    if unmatched:
        sentences.append(f"The setting Reserve after names no work on {listing(unmatched, 3)}.")
    if unphased := [name for name, one in problem.reserves.items() if one.cards and one.inspections.phase is None]:
        sentences.append(f"Closing up does not wait for it on {listing(unphased, 3)}, for want of phases.")
    if inspected := [name for name, one in problem.reserves.items() if _is_mostly_unused(one)]:
        sentences.append(
            f"Most inspections are done on {listing(inspected, 3)}. If their findings are all in, use No more findings."
        )
    working = dict.fromkeys(task.aircraft for task in problem.own_tasks)
    if without := [name for name in working if name not in problem.reserves]:
        sentences.append(f"There is none on {listing(without, 3)}, for want of a Findings (%).")
    if lapsed:
        sentences.append(f"No more findings are expected on {listing(lapsed, 3)}.")
    return sentences + _about_findings_among_the_tasks(problem)


def _is_mostly_unused(reserve: Reserve) -> bool:
    """Whether most of it is left although most inspections are done, as when it is turned on late in a check."""
    inspections = reserve.inspections.tasks
    done = sum(task.actual_end is not None for task in inspections)
    return 2 * done > len(inspections) and 2 * reserve.minutes > reserve.expected


def _about_findings_among_the_tasks(problem: Problem) -> list[str]:
    """The cards of an earlier check include its findings, which reserve would count a second time."""
    holding = {name for name, reserve in problem.reserves.items() if reserve.cards}
    tasks = [
        task
        for task in problem.own_tasks
        if task.aircraft in holding and task.found_in is None and _CALLED_A_FINDING.match(task.description)
    ]
    if not tasks:
        return []
    return [
        f"It comes on top of {count(len(tasks), 'task')} of {hours_text(int(work_of(tasks)))} man-hours described as "
        "findings already. Lower the percentage, or fill in their Found in, so that these do not count twice."
    ]


def inspections_text(inspections: Inspections) -> str:
    if inspections.phase is not None:
        phase = f"phase {phase_text(inspections.phase)}"
        return phase if inspections.are_recognised else f"{phase}, which was taken for the inspections"
    if inspections.is_as_set:
        return "the tasks that Reserve after names"
    if inspections.are_recognised:
        return "the tasks whose description or group names an inspection"
    return "each group's own tasks, as their names do not tell the inspections"


def hours_text(minutes: int) -> str:
    return f"{minutes / HOUR:,.1f}".removesuffix(".0")


def about_passed_reserve(before: Problem, after: Problem) -> str:
    """What recording progress has taken from the reserve. Empty if nothing."""
    gone = {
        name: reserve.minutes - after.reserves[name].minutes
        for name, reserve in before.reserves.items()
        if name in after.reserves and after.reserves[name].minutes < reserve.minutes
    }
    if not gone:
        return ""
    return f"{hours_text(sum(gone.values()))} man-hours of reserve have lapsed unused, on {listing(gone, 3)}."
