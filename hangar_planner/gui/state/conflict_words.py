"""What is said of a plan that came with conflicts, and of the plan that takes its place."""

from __future__ import annotations

from collections import Counter

from hangar_planner.gui.state.document import Review
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.sooner_dates import cut_short
from hangar_planner.model import headlines
from hangar_planner.model.deadlines import deadline_words
from hangar_planner.model.measures import Measures
from hangar_planner.model.problem import HOUR
from hangar_planner.model.wording import capital, count, listing, moment, rough_span

_RULE_NAMES = {
    "crews": "Overbooked",
    "after": "Broken link",
    "missing": "No dates",
    "shift": "Outside shifts",
    "zone": "Crowded zone",
    "people": "Named people",
    "person": "Double booking",
    "independence": "Second inspection",
    "hand over": "Hand-over",
    "split": "Can split",
    "group": "Or group",
}
"""Where the checker's short name would not tell the planner."""
_COUNTED = {
    "person": "double booking",
    "after": "broken link",
    "zone": "crowded zone",
}
_WHAT_TO_DO = "Solve finds the best dates that keep every rule, and compares the two. Repair only pushes work later."


def rule_name(rule: str) -> str:
    return _RULE_NAMES.get(rule, capital(rule))


def what_is_wrong(view: PlanView) -> str:
    """The kinds of conflict, with the groups that are most overbooked, and what to do about them."""
    if len(view.conflicts) == 1:
        return f"These dates cannot be worked as they stand. {view.conflicts[0].message} {_WHAT_TO_DO}"
    numbers = Counter(conflict.rule for conflict in view.conflicts)
    parts = []
    if overbookings := numbers.pop("crews", 0):
        excess = Counter({group: steps.area() for group, steps in view.overbooked.items()})
        groups = listing((group for group, minutes in excess.most_common() if minutes), 3)
        parts.append(f"{count(overbookings, 'overbooking')} (of {groups})")
    if missing := numbers.pop("missing", 0):
        parts.append(f"{count(missing, 'task')} without dates")
    parts += [count(numbers.pop(rule), noun) for rule, noun in _COUNTED.items() if rule in numbers]
    if numbers:
        parts.append(count(numbers.total(), "other conflict" if parts else "conflict"))
    check = f" Check the crews in the {capital(view.terms.group_plural)} table." if overbookings else ""
    return f"These dates cannot be worked as they stand: {listing(parts)}.{check} {_WHAT_TO_DO}"


def _shift(minutes: int) -> str:
    return f"{rough_span(abs(minutes))} {'later' if minutes > 0 else 'sooner'}"


def _lateness(measures: Measures) -> str:
    minutes = sum(visit.late for visit in measures.visits)
    return rough_span(minutes) if minutes else "none"


def comparison(review: Review, view: PlanView, lower_bound: int) -> str:
    """The valid plan in `view` against the one with conflicts. No valid plan can end before `lower_bound`."""
    old, new, settings = review.measures, view.measures, view.problem.settings
    finish = f"{headlines.finish(view.problem, new)}, as before"
    if new.makespan != old.makespan:
        shift = _shift(new.makespan - old.makespan)
        finish = f"{headlines.finish(view.problem, new)}, {shift} than {moment(settings, old.makespan)}"
    sentences = [review.cause, f"No conflicts, instead of {review.conflicts:,}", finish]
    released = {visit.aircraft: visit.end for visit in old.visits}
    shifts = {visit.aircraft: visit.end - released.get(visit.aircraft, visit.end) for visit in new.visits}
    if len(shifts) > 1:
        moved = sorted(filter(shifts.get, shifts), key=lambda name: -abs(shifts[name]))
        releases = [f"{name} leaves {_shift(shifts[name])}" for name in moved]
        sentences.append(listing(cut_short(releases, "more releases change")) or "No release changes")
    if _lateness(old) != _lateness(new):
        sentences.append(f"Lateness in all: {_lateness(new)}, instead of {_lateness(old)}")
    if view.schedule is not None:
        sentences.append(deadline_words(view.problem, view.schedule))
    if lower_bound > old.makespan:
        sentences.append("The old dates could not be worked, and no plan that keeps every rule finishes by then")
    elif any(minutes > 0 for minutes in shifts.values()):
        sentences.append("The old dates could not be worked as they stood")
    if review.finish_if_pushed is not None and review.finish_if_pushed - new.makespan >= HOUR:
        gain = rough_span(review.finish_if_pushed - new.makespan)
        sentences.append(f"This plan finishes {gain} sooner than pushing the old one along would")
    return " ".join(f"{sentence}." for sentence in sentences if sentence)
