"""Whether one plan has clearly sooner dates than another, and what it costs, in a planner's words."""

from __future__ import annotations

from hangar_planner.model.changes import Changes
from hangar_planner.model.measures import Measures
from hangar_planner.model.problem import HOUR
from hangar_planner.model.wording import count, listing, sooner_or_later, span

_CLEAR_MINUTES = HOUR
_CLEAR_SHARE = 0.01
"""Of the time until all is finished. With nothing late, an hour off a plan of months is not worth a question."""
_MOST_NAMED = 3


def clear_gain(first: Measures, second: Measures, now: int) -> str:
    """What the second plan gains, such as 'XX-CWC 8 h sooner'. Empty if that is too little to offer."""
    if second.lateness > first.lateness:
        return ""
    if not first.lateness:
        sooner = first.makespan - second.makespan
        is_clear = sooner >= max(_CLEAR_MINUTES, _CLEAR_SHARE * (first.makespan - now))
        return f"all finished {span(sooner)} sooner" if is_clear else ""
    if second.lateness == first.lateness:
        return ""
    gains = [
        (new.end - old.end, new.aircraft)
        for old, new in zip(first.visits, second.visits, strict=True)
        if old.late - new.late >= _CLEAR_MINUTES
    ]
    return listing((f"{name} {sooner_or_later(by)}" for by, name in sorted(gains)), _MOST_NAMED)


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
    if len(parts) > _MOST_NAMED:
        parts[_MOST_NAMED - 1 :] = [f"{count(len(parts) - _MOST_NAMED + 1, 'other')} later"]
    return listing(parts)


def further_changes(first: Changes, second: Changes) -> str:
    """'140 more tasks move and 1 more bay changes'. Both are counted from the same earlier plan."""
    moves = _difference(len(second.moved) - len(first.moved), "task", "move")
    crews = _difference(len(second.crews) - len(first.crews), "crew size", "change")
    bays = _difference(len(second.bays) - len(first.bays), "bay", "change")
    return listing(filter(None, (moves or "no more tasks move", crews, bays)))


def _difference(number: int, noun: str, verb: str) -> str:
    if not number:
        return ""
    things = count(abs(number), f"{'more' if number > 0 else 'fewer'} {noun}")
    return f"{things} {verb}s" if abs(number) == 1 else f"{things} {verb}"
