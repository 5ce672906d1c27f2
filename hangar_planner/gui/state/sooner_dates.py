"""Whether one plan has clearly sooner dates than another, and what it costs, in a planner's words."""

from __future__ import annotations

from hangar_planner.model.changes import Changes
from hangar_planner.model.measures import Measures
from hangar_planner.model.problem import HOUR
from hangar_planner.model.wording import Terms, count, listing, sooner_or_later, span

_CLEAR_MINUTES = HOUR
_CLEAR_SHARE = 0.01
"""Of the time until all is finished. With nothing late, an hour off a plan of months is not worth a question."""
_CLEAR_IN_HAND = 4 * HOUR
"""Half a shift. Time in hand is worth less than lateness."""
_MOST_NAMED = 3


def cut_short(parts: list[str], rest: str) -> list[str]:
    """At most three parts. Where there are more, the last is their number, at least 2, and the words `rest`."""
    if len(parts) <= _MOST_NAMED:
        return parts
    return [*parts[: _MOST_NAMED - 1], f"{len(parts) - _MOST_NAMED + 1:,} {rest}"]


def is_clear_gain(first: Measures, second: Measures, now: int) -> bool:
    """Whether the second plan gains enough to be offered."""
    if second.lateness > first.lateness:
        return False
    if not first.lateness:
        return first.makespan - second.makespan >= max(_CLEAR_MINUTES, _CLEAR_SHARE * (first.makespan - now))
    pairs = zip(first.visits, second.visits, strict=True)
    return second.lateness < first.lateness and any(old.late - new.late >= _CLEAR_MINUTES for old, new in pairs)


def keeps_clearly_more_in_hand(first: Measures, second: Measures) -> bool:
    """Whether the second plan is no later, and its aircraft together leave clearly sooner although on time in both."""
    return second.lateness <= first.lateness and first.ground_time - second.ground_time >= _CLEAR_IN_HAND


def gains(first: Measures, second: Measures, terms: Terms) -> str:
    """The sentences on what is sooner in the second plan, beginning with the aircraft that it makes less late."""
    sooner = [(old, new) for old, new in zip(first.visits, second.visits, strict=True) if new.end < old.end]
    sooner.sort(key=lambda pair: (pair[1].late - pair[0].late, pair[1].end - pair[0].end))
    parts = []
    for old, new in sooner:
        text = f"{new.aircraft} leaves {sooner_or_later(new.end - old.end)}"
        if new.late:
            text += f" (still {span(new.late)} late)"
        elif old.late:
            text += " (then on time)"
        parts.append(text)
    words = f"{listing(cut_short(parts, f'more {terms.aircraft_plural} leave sooner'))}."
    if second.makespan < first.makespan:
        words += f" All is finished {span(first.makespan - second.makespan)} sooner."
    return words


def delays(first: Measures, second: Measures) -> str:
    """The aircraft that leave later in the second plan, beginning with those that it makes late or later still."""
    delayed = [(old, new) for old, new in zip(first.visits, second.visits, strict=True) if new.end > old.end]
    delayed.sort(key=lambda pair: (pair[0].late - pair[1].late, pair[0].end - pair[1].end))
    parts = []
    for old, new in delayed:
        text = f"{new.aircraft} {sooner_or_later(new.end - old.end)}"
        if new.late:
            text += f" (then {span(new.late)} late)"
        elif new.due is not None:
            text += " (still on time)"
        parts.append(text)
    return listing(cut_short(parts, "others later"))


def price(first: Changes, second: Changes) -> str:
    """'143 tasks move instead of 3 and 1 bay changes': whatever the second plan has more of.

    Both are counted from the same earlier plan.
    """
    parts = []
    for noun, one, many, old, new in (
        ("task", "moves", "move", first.moved, second.moved),
        ("crew size", "changes", "change", first.crews, second.crews),
        ("bay", "changes", "change", first.bays, second.bays),
        ("task", "goes to another group", "go to another group", first.groups, second.groups),
        ("task", "goes to other people", "go to other people", first.people, second.people),
    ):
        if len(new) > len(old):
            instead = f" instead of {len(old):,}" if old else ""
            parts.append(f"{count(len(new), noun)} {one if len(new) == 1 else many}{instead}")
    return listing(parts) or "no more tasks change than in the first"
