"""Times, spans and lists as a planner says them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from hangar_planner.model.problem import DAY, HOUR, Problem, Settings, Task

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_LONGEST_NAME = 40
_IRREGULAR = {"aircraft": "aircraft", "person": "people", "child": "children", "equipment": "equipment"}


def span(minutes: int) -> str:
    """'45 min', '3 h 20 min', '2 d 4 h'."""
    days, rest = divmod(abs(minutes), DAY)
    parts = [f"{n} {unit}" for n, unit in ((days, "d"), (rest // HOUR, "h"), (rest % HOUR, "min")) if n]
    return ("-" if minutes < 0 else "") + (" ".join(parts) or "0 min")


def rough_span(minutes: int) -> str:
    """From a day on, to the nearest hour."""
    return span(minutes if abs(minutes) < DAY else round(minutes / HOUR) * HOUR)


def hours(amount: float) -> str:
    """Man-hours: '32 h', '1.5 h', '1,200 h'."""
    return f"{amount:,.1f}".removesuffix(".0") + " h"


def sooner_or_later(minutes: int) -> str:
    return f"{span(abs(minutes))} {'later' if minutes > 0 else 'sooner'}" if minutes else "no change"


def clock(minutes: int) -> str:
    return f"{minutes // HOUR:02}:{minutes % HOUR:02}"


def times_as_code(start: int, end: int) -> str:
    """'22:00-06:00', as a roster or a pattern holds a shift that has no code."""
    return f"{clock(start % DAY)}-{clock(end % DAY)}"


def licence_for(licence: str, aircraft_type: str | None) -> str:
    """'B1 for the A320', unless there is no type or the licence names it."""
    if aircraft_type and not licence.endswith(aircraft_type):
        return f"{licence} for the {aircraft_type}"
    return licence


@dataclass
class DateStyle:
    """How dates are shown. The window puts the user's own style here; files never depend on it."""

    day: Callable[[date], str] = lambda when: f"{WEEKDAYS[when.weekday()]} {when.day} {MONTHS[when.month - 1]}"
    clock: Callable[[int], str] = clock


STYLE = DateStyle()


def minutes_past_midnight(settings: Settings) -> int:
    """Of the plan's start."""
    return 0 if settings.start is None else settings.start.hour * HOUR + settings.start.minute


def day(settings: Settings, minute: int) -> str:
    if settings.start is None:
        return f"Day {minute // DAY + 1}"
    return STYLE.day((settings.start + timedelta(minutes=minute)).date())


def moment(settings: Settings, minute: int) -> str:
    """'Tue 2 Mar 14:00', or 'Day 2 14:00' in a plan without dates."""
    return f"{day(settings, minute)} {STYLE.clock((minute + minutes_past_midnight(settings)) % DAY)}"


def is_midnight(settings: Settings, minute: int) -> bool:
    return (minute + minutes_past_midnight(settings)) % DAY == 0


def last_day(settings: Settings, end: int) -> str:
    """The day on which something ends. Midnight belongs to the day before."""
    return day(settings, end - 1)


def end_moment(settings: Settings, end: int) -> str:
    """For a due date or the end of an absence: as `moment`, but midnight is the day that it ends, as it is typed."""
    return last_day(settings, end) if is_midnight(settings, end) else moment(settings, end)


def period(settings: Settings, start: int, end: int) -> str:
    """'Tue 2 Mar 14:00 – 16:30', with the end's day only where that is another. Whole days have no times."""
    first = day(settings, start)
    if end <= start or not is_midnight(settings, end):
        return f"{moment(settings, start)} – {moment(settings, end).removeprefix(f'{first} ')}"
    last = last_day(settings, end)
    if is_midnight(settings, start):
        return f"{first} all day" if last == first else f"{first} – {last}"
    return f"{moment(settings, start)} – {'midnight' if last == first else f'the end of {last}'}"


def plural(word: str) -> str:
    if word.lower() in _IRREGULAR:
        return _IRREGULAR[word.lower()]
    if word.endswith("y") and word[-2:-1] not in "aeiou":
        return word[:-1] + "ies"
    return word + ("es" if word.endswith(("s", "x", "ch", "sh")) else "s")


def count(number: int, word: str) -> str:
    return f"{number:,} {word if number == 1 else plural(word)}"


def one_line(text: str) -> str:
    """Descriptions from a maintenance system often hold line breaks and runs of spaces."""
    return " ".join(text.split())


def shortened(text: str, most: int) -> str:
    """On one line, in at most so many letters. Dots show where it is cut."""
    line = one_line(text)
    return line if len(line) <= most else line[: most - 1].rstrip() + "…"


def is_known_by_description(task: Task) -> bool:
    """Whether its id is a bare number, as from Microsoft Project, which tells a planner less than its description."""
    return bool(task.description) and task.id.replace(".", "").isdigit()


def task_name(task: Task) -> str:
    """'T12', or 'Remove the seats (12)'."""
    return f"{shortened(task.description, _LONGEST_NAME)} ({task.id})" if is_known_by_description(task) else task.id


def card_number(task: Task, written: str | None = None) -> str:
    """Its id, or else `written`, without the aircraft and group that an import adds to tell one card's rows apart."""
    return (written or task.id).removesuffix(f" {task.group}").removesuffix(f" {task.aircraft}")


def name_of(problem: Problem, task_id: str) -> str:
    """As `task_name`, by an id, which need not be a task's."""
    task = problem.task_by_id.get(task_id)
    return task_id if task is None else task_name(task)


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
