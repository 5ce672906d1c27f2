"""Whether one more aircraft can be taken, in a planner's words."""

from __future__ import annotations

from collections.abc import Sequence

from hangar_planner.analysis.newcomer import Offer
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import DAY
from hangar_planner.model.wording import Terms, moment, rough_span


def best_of(offers: Sequence[Offer], wanted: int | None) -> Offer:
    """The shortest stay of those that meet the wanted release. Where none does, the one that comes nearest."""
    in_time = [offer for offer in offers if wanted is None or offer.release <= wanted]
    if not in_time:
        return min(offers, key=lambda offer: (offer.release, offer.ground_time))
    return min(in_time, key=lambda offer: (offer.ground_time, offer.release))


def against(offer: Offer, wanted: int) -> str:
    if offer.release == wanted:
        return "just in time"
    return f"{rough_span(abs(offer.release - wanted))} {'late' if offer.release > wanted else 'to spare'}"


def verdict(name: str, offers: Sequence[Offer], wanted: int | None, *, up_to_due_dates: bool) -> str:
    settings, best = offers[0].problem.settings, best_of(offers, wanted)
    others = f"no other {Terms.of(settings).aircraft} {'becomes late or later' if up_to_due_dates else 'leaves later'}"
    visit = (
        f"{name} can arrive {moment(settings, best.arrival)} and be released {moment(settings, best.release)}, "
        f"after {rough_span(best.ground_time)}, while {others}."
    )
    if wanted is not None and best.release > wanted:
        return f"Not by {moment(settings, wanted)}: at best it is {against(best, wanted)}. {visit}"
    begins = next(one.start for one in measure(best.problem, best.schedule).visits if one.aircraft == name)
    if begins - best.arrival >= DAY:
        visit += f" Its work begins only {moment(settings, begins)}, so it could come later."
    first = min(offers, key=lambda offer: (offer.release, offer.ground_time))
    if first.release < best.release:
        visit += (
            f" Its earliest release is {moment(settings, first.release)}, "
            f"if it arrives by {moment(settings, first.arrival)}."
        )
    return visit if wanted is None else f"Yes. {visit}"
