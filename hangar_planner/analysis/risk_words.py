"""What a risk run means for a planner: the date that can be promised, and why it is later than the plan's."""

from __future__ import annotations

from hangar_planner.analysis.risk import PROMISE, Loss, Outlook, Risk
from hangar_planner.analysis.why.words import Words
from hangar_planner.model.problem import HOUR, Problem
from hangar_planner.model.reserve_words import hours_text
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import moment, rough_span, span

_NARROW_MARGIN = 2 * HOUR
_NOTABLE_SHARE = 0.2
"""Of the mean delay. A single task that explains less is not named."""


def chance(share: float) -> str:
    """Rounding never makes a certainty of what did not happen in every run, or in none."""
    if 0.99 < share < 1:
        return "over 99%"
    if 0 < share < 0.01:
        return "under 1%"
    return f"{share:.0%}"


def promise(problem: Problem, name: str, outlook: Outlook) -> str:
    """'OK-TSA can be promised for Fri 5 Mar 14:00, 8 h after the plan: 80 of 100 runs were done by then.'"""
    date = outlook.percentile(PROMISE)
    against = f"{rough_span(date - outlook.planned)} after the plan" if date > outlook.planned else "within the plan"
    return (
        f"{name} can be promised for {moment(problem.settings, date)}, {against}: "
        f"{PROMISE} of 100 runs were done by then."
    )


def causes(problem: Problem, schedule: Schedule, risk: Risk, outlook: Outlook) -> list[str]:
    """Sentences on why an aircraft's runs end later than its plan. None where they hardly do."""
    if outlook.percentile(PROMISE) - outlook.planned < HOUR:
        return []
    delay = float((outlook.ends - outlook.planned).clip(0).mean())

    def matters(loss: Loss) -> bool:
        return loss.share * loss.minutes >= _NOTABLE_SHARE * delay

    sentences = []
    if risk.findings_share:
        sentences.append(f"Findings add {risk.findings_share:.0%} to the work in the plan.")
    if reserve := _reserve_minutes(problem, risk, outlook):
        sentences.append(
            f"Its {hours_text(reserve)} man-hours of reserve stand for findings, which are more in some runs."
        )
    if outlook.missed_shift and matters(outlook.missed_shift):
        sentences.append(_about_a_shift(problem, schedule, outlook.missed_shift))
    if outlook.missed_turn and matters(outlook.missed_turn):
        sentences.append(_about_a_turn(problem, outlook.missed_turn))
    if not sentences:
        sentences.append(
            "No single task is the cause. Many have no time to spare, so overruns add up, "
            "while time saved on one task is lost in waiting for another."
        )
    if outlook.cost_of_any_order >= HOUR:
        sentences.append(
            "The date needs the crews to keep to the plan's order: if each free crew takes whatever card is ready, "
            f"it is about {rough_span(outlook.cost_of_any_order)} later."
        )
    return sentences


def caveat(risk: Risk) -> str | None:
    """A sentence where the runs are later than the plan even without any overrun."""
    if risk.pessimism < HOUR:
        return None
    return (
        "These dates err on the late side: a run shares out people less well than the plan, "
        f"which alone makes a release up to {rough_span(risk.pessimism)} later."
    )


def source_of_findings(problem: Problem) -> str | None:
    """Where the runs get their findings from, if that leaves no task to a percentage for the whole hangar."""
    groups = {group.name for group in problem.groups if group.findings is not None}
    aircraft = {one.name for one in problem.aircraft if one.findings is not None}
    if not all(task.group in groups or task.aircraft in aircraft for task in problem.own_tasks):
        return None
    if problem.settings.plan_for_findings:
        return "Findings vary around the plan's reserve."
    return "Findings are added as in the tables."


def _reserve_minutes(problem: Problem, risk: Risk, outlook: Outlook) -> int:
    return sum(reserve.minutes for name, reserve in problem.reserves.items() if risk.aircraft.get(name) is outlook)


def _about_a_shift(problem: Problem, schedule: Schedule, loss: Loss) -> str:
    task = Words(problem).task(loss.task)
    margin = loss.shift_end - schedule.slots[loss.task].end
    planned = f"{span(margin)} before" if margin else "just as"
    cause = "the delays before it add up, and " if margin > _NARROW_MARGIN else ""
    return (
        f"It hangs on a shift's end. {task} is planned to end {planned} its crews go off duty "
        f"at {moment(problem.settings, loss.shift_end)}. In {chance(loss.share)} of the runs {cause}it misses that, "
        f"which costs about {rough_span(loss.minutes)}."
    )


def _about_a_turn(problem: Problem, loss: Loss) -> str:
    task = Words(problem).task(loss.task)
    return (
        f"It hangs on the order of work. {task} fits closely between other tasks that need the "
        f"same crews or room. In {chance(loss.share)} of the runs it misses its turn, "
        f"which costs about {rough_span(loss.minutes)}."
    )
