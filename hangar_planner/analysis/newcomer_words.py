"""Whether one more aircraft can be taken, in a planner's words."""

from __future__ import annotations

from collections.abc import Sequence

from hangar_planner.analysis.newcomer import Answer, Offer, best_first, soonest
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import DAY
from hangar_planner.model.wording import Terms, count, day, end_moment, listing, moment, rough_span


def against(offer: Offer, wanted: int) -> str:
    if offer.release == wanted:
        return "just in time"
    return f"{rough_span(abs(offer.release - wanted))} {'late' if offer.release > wanted else 'to spare'}"


def verdict(name: str, offers: Sequence[Offer], wanted: int | None, *, up_to_due_dates: bool) -> str:
    settings, best = offers[0].problem.settings, best_first(offers, wanted)[0]
    others = f"no other {Terms.of(settings).aircraft} {'becomes late or later' if up_to_due_dates else 'leaves later'}"
    visit = (
        f"{name} can arrive {moment(settings, best.arrival)} and be released {moment(settings, best.release)}, "
        f"after {rough_span(best.ground_time)}, while {others}."
    )
    if wanted is not None and best.release > wanted:
        return f"Not by {end_moment(settings, wanted)}: at best it is {against(best, wanted)}. {visit}"
    begins = next(one.start for one in measure(best.problem, best.schedule).visits if one.aircraft == name)
    if begins - best.arrival >= DAY:
        visit += f" Its work begins only {moment(settings, begins)}, so it could come later."
    first = soonest(offers)
    if first.release < best.release:
        visit += (
            f" Its earliest release is {moment(settings, first.release)}, "
            f"if it arrives by {moment(settings, first.arrival)}."
        )
    return visit if wanted is None else f"Yes. {visit}"


def what_is_missing(answer: Answer) -> str:
    """The days that have no row, and the rows that are only a first fit."""
    settings, sentences = answer.offers[0].problem.settings, []
    if answer.refused:
        days = listing((day(settings, arrival) for arrival in answer.refused), most=3)
        sentences.append(f"There is no plan for {days}: {next(iter(answer.refused.values()))}")
    if answer.untried:
        sentences.append(f"There was no time for {count(answer.untried, 'day')} between these.")
    if not all(offer.is_searched for offer in answer.offers):
        sentences.append("Grey rows are a first fit. Ask about fewer days to have one of them searched.")
    return " ".join(sentences)
