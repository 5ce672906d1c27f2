"""Times, spans and lists as a planner says them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta

from hangar_planner.model.problem import DAY, HOUR, Settings

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_IRREGULAR = {"aircraft": "aircraft", "person": "people", "child": "children", "equipment": "equipment"}


def span(minutes: int) -> str:
    """'45 min', '3 h 20 min', '2 d 4 h'."""
    days, rest = divmod(abs(minutes), DAY)
    parts = [f"{n} {unit}" for n, unit in ((days, "d"), (rest // HOUR, "h"), (rest % HOUR, "min")) if n]
    return ("-" if minutes < 0 else "") + (" ".join(parts) or "0 min")


def clock(minutes: int) -> str:
    return f"{minutes // HOUR:02}:{minutes % HOUR:02}"


def day(settings: Settings, minute: int) -> str:
    if settings.start is None:
        return f"Day {minute // DAY + 1}"
    date = settings.start + timedelta(minutes=minute)
    return f"{WEEKDAYS[date.weekday()]} {date.day} {MONTHS[date.month - 1]}"


def moment(settings: Settings, minute: int) -> str:
    """'Tue 2 Mar 14:00', or 'Day 2 14:00' in a plan without dates."""
    midnight = 0 if settings.start is None else settings.start.hour * HOUR + settings.start.minute
    return f"{day(settings, minute)} {clock((minute + midnight) % DAY)}"


def plural(word: str) -> str:
    if word.lower() in _IRREGULAR:
        return _IRREGULAR[word.lower()]
    if word.endswith("y") and word[-2:-1] not in "aeiou":
        return word[:-1] + "ies"
    return word + ("es" if word.endswith(("s", "x", "ch", "sh")) else "s")


def count(number: int, word: str) -> str:
    return f"{number:,} {word if number == 1 else plural(word)}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def listing(names: Iterable[str], most: int = 6) -> str:
    """'A, B and C', cut short with 'and 12 more'."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


@dataclass(frozen=True)
class Terms:
    """What this workbook calls an aircraft and a group."""

    aircraft: str
    aircraft_plural: str
    group: str
    group_plural: str

    @classmethod
    def of(cls, settings: Settings) -> Terms:
        def forms(label: str, default: str) -> tuple[str, str]:
            one, _, many = (part.strip() for part in label.partition(";"))
            return one or default, many or plural(one or default)

        return cls(*forms(settings.aircraft_label, "aircraft"), *forms(settings.group_label, "group"))
