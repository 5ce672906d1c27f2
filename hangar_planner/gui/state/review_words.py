"""What the banner says of a change that waits for Keep or Discard."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from hangar_planner.gui.state.document import Review
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.sooner_dates import cut_short
from hangar_planner.model import headlines
from hangar_planner.model.changes import Changes, changes_ahead, changes_between, moved_releases
from hangar_planner.model.deadlines import deadline_words, missed_deadlines
from hangar_planner.model.measures import Visit
from hangar_planner.model.pieces import coming_and_going
from hangar_planner.model.problem import Problem
from hangar_planner.model.progress import frozen_until
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.wording import count, listing, moment, rough_span, sooner_or_later, span

_MOST_SWAPS = 3


def review_words(review: Review, view: PlanView) -> str:
    """What was done, what became of the releases, and how much work moved."""
    assert view.schedule is not None
    before = {visit.aircraft: visit for visit in review.measures.visits}
    known = [visit for visit in view.measures.visits if visit.aircraft in before]
    newcomers = [_release_of(visit, view.problem) for visit in view.measures.visits if visit.aircraft not in before]
    released = {name: visit.end for name, visit in before.items()}
    moves = f"{_change_words(review.schedule, view.schedule, view)}{_freeze(view.problem)}"
    releases = release_moves(released, view) or ("No other release changes" if newcomers else "No release changes")

    sentences = [review.cause, listing(cut_short(newcomers, "more are new"))]
    is_any_sooner = any(visit.end < released[visit.aircraft] for visit in known)
    if review.cause and is_any_sooner and _is_reordered(view.problem, review.schedule, view.schedule):
        # Named alone, a sooner release would seem to be the gift of a lost crew or a late part.
        sentences += [_net_result(before, known), f"Work was reordered: {releases}", moves]
    else:
        sentences += [releases, moves]
    if _misses_more(view.problem, review.schedule, view.schedule):
        sentences.append(deadline_words(view.problem, view.schedule))
    sentences.append(_price_of_discarding(review, view.schedule))
    return " ".join(f"{sentence}." for sentence in sentences if sentence)


def _misses_more(problem: Problem, before: Schedule, after: Schedule) -> bool:
    """Whether a task's deadline is missed by more than it was. Today tells of the others."""
    known = missed_deadlines(problem, before)
    return any(minutes > known.get(name, 0) for name, minutes in missed_deadlines(problem, after).items())


def _price_of_discarding(review: Review, kept: Schedule) -> str:
    """Empty unless Discard changes more tasks than Keep, which nobody would expect of it."""
    if review.if_discarded is None:
        return ""
    keeping = len(changes_between(review.schedule, kept).tasks)
    discarding = len(changes_between(review.schedule, review.if_discarded).tasks)
    if discarding <= keeping:
        return ""
    return "Discard would change more tasks than Keep, as what you recorded stays"


def _change_words(before: Schedule, after: Schedule, view: PlanView) -> str:
    """Where work has only changed hands, it says to whom."""
    changes = changes_between(before, after)
    if changes.moved or not (changes.people or changes.groups):
        return changes_ahead(view.problem, before, after)
    sentences = ["No task moved"]
    if changes.people:
        swaps = [_swap(view.named(name), before.slots[name], after.slots[name]) for name in changes.people]
        sentences.append(f"{count(len(swaps), 'task')} went to other people: {listing(swaps, _MOST_SWAPS)}")
    if changes.groups:
        swaps = [
            f"{view.named(name)} to {after.slots[name].group or view.problem.task_by_id[name].group}"
            for name in changes.groups
        ]
        sentences.append(
            f"{count(len(swaps), 'task')} went to another {view.terms.group}: {listing(swaps, _MOST_SWAPS)}"
        )
    if others := Changes((), changes.crews, changes.bays, pieces=changes.pieces):
        sentences.append(listing(others.besides_moves()))
    return ". ".join(sentences)


def _swap(name: str, was: Slot, slot: Slot) -> str:
    """'T4 to B', or 'T4 without A' if nobody new comes to it."""
    coming, going = coming_and_going(was.pieces, slot.pieces)
    if coming:
        return f"{name} to {' + '.join(coming)}"
    return f"{name} without {' + '.join(going)}"


def release_moves(before: Mapping[str, int], view: PlanView) -> str:
    """'A leaves 5 h later (3 h late) and B leaves 1 h sooner', against the releases `before`."""
    after = {visit.aircraft: visit.end for visit in view.measures.visits}
    parts = [f"{name} leaves {move}" for name, move in moved_releases(before, after, view.problem).items()]
    return listing(cut_short(parts, "more releases change"))


def _release_of(visit: Visit, problem: Problem) -> str:
    release = f"{visit.aircraft} leaves {moment(problem.settings, visit.end)}"
    return ", ".join(filter(None, (release, headlines.margin(visit, rough_span))))


def _net_result(before: Mapping[str, Visit], visits: list[Visit]) -> str:
    if later := sum(visit.late - before[visit.aircraft].late for visit in visits):
        return f"In all, {span(abs(later))} {'more' if later > 0 else 'less'} lateness"
    if longer := sum(visit.end - before[visit.aircraft].end for visit in visits):
        return f"In all, the releases are {sooner_or_later(longer)}"
    return "In all, no time is lost or gained"


def _is_reordered(problem: Problem, before: Schedule, after: Schedule) -> bool:
    """Whether any group now starts one task ahead of another that used to come first."""
    starts = defaultdict(list)
    for task in problem.tasks:
        if task.id in before.slots and task.id in after.slots:
            starts[after.slots[task.id].group or task.group].append(
                (before.slots[task.id].start, after.slots[task.id].start)
            )
    return any(second < first for pairs in starts.values() for (_, first), (_, second) in pairwise(sorted(pairs)))


def _freeze(problem: Problem) -> str:
    """A freeze that is still ahead can be why a change costs so much."""
    until = frozen_until(problem.settings)
    if until is None:
        return ""
    return f", with the plan frozen until {moment(problem.settings, until)}"
