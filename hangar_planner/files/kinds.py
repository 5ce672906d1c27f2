"""The kinds of value that a column can hold: how each is read from a cell and written to one."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Container
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from hangar_planner.files import calendar_names, dates, limits, links, numbers
from hangar_planner.files.cells import Padded, Percentage, header_key, name_key, tidy
from hangar_planner.files.errors import BadValue
from hangar_planner.model import wording
from hangar_planner.model.problem import ANY, DAY, DAY_OFF, HOUR, Booking, Need, OtherGroup, Problem

Unit = Literal["minutes", "hours", "days"]
_DASHES = ("-", "–", "—", "−")


@dataclass
class Notation:
    """What a cell's meaning depends on. `notes` collects remarks on the cell in hand."""

    start: datetime | None = None
    date_order: str | None = None
    decimal_mark: str | None = None
    notes: list[str] = field(default_factory=list)
    hours_per_day: float | None = None
    weekday_languages: tuple[str, ...] = calendar_names.LANGUAGES
    now: datetime | None = None
    """Only for what is typed in the window, where a date may leave out its year."""
    task_ids: Container[str] = ()
    """For writing links, none of which may look like one of these."""

    def typed_into(self, problem: Problem) -> Notation:
        """With this problem's start and its Now."""
        start = problem.settings.start
        now = None if start is None else start + timedelta(minutes=problem.settings.now or 0)
        return replace(self, start=start, now=now, notes=[])


@dataclass(frozen=True)
class Kind:
    read: Callable[[object, Notation], Any]
    write: Callable[[Any, Notation], object] = lambda value, _: value
    choices: tuple[str, ...] = ()


def as_text(cell: object) -> str:
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M}"
    return str(cell)


def _name(cell: object, _: Notation) -> str:
    if isinstance(cell, date | time | timedelta):
        raise BadValue(f"Excel has turned this name into a date or time ({as_text(cell)}). Format the column as text.")
    return str(cell) if isinstance(cell, Padded) else as_text(cell)


def _entries(text: str) -> list[str]:
    """Those of a list, which semicolons or line breaks divide."""
    return [entry for entry in map(str.strip, re.split(r"[;\n]", text)) if entry]


def _names(cell: object, notation: Notation) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_entries(_name(cell, notation))))


def _card_numbers(cell: object, notation: Notation) -> tuple[tuple[str, int], ...]:
    cards = []
    for entry in _names(cell, notation):
        if not (found := re.fullmatch(r"(.+) ([0-9]{1,4})", entry)):
            raise BadValue(f'"{entry}" is not a group and the number of a card, such as Engines 2.')
        cards.append((found[1], int(found[2])))
    return tuple(cards)


def _number(cell: object, notation: Notation) -> float:
    value = numbers.number(cell, notation.decimal_mark)
    if abs(value) > 1e12:
        raise BadValue(f"{as_text(cell)} is too large.")
    return int(value) if value == int(value) else float(value)


def _whole(least: int, most: int) -> Callable[[object, Notation], int]:
    def read(cell: object, notation: Notation) -> int:
        value = _number(cell, notation)
        if not isinstance(value, int) or not least <= value <= most:
            raise BadValue(f"{as_text(cell)} is not a whole number from {least:,} to {most:,}.")
        return value

    return read


def _priority(cell: object, notation: Notation) -> float:
    if not 0 <= (value := _number(cell, notation)) <= 1e6:
        raise BadValue(f"{as_text(cell)} is not a number from 0 to 1,000,000.")
    return value


def _percent(cell: object, notation: Notation) -> float:
    value = _number(cell.rstrip("% ") if isinstance(cell, str) else cell, notation)
    if not 0 <= value <= 1000:
        raise BadValue(f"{as_text(cell)} is not a percentage from 0 to 1,000.")
    return round(value * 100, 9) if isinstance(cell, Percentage) else value


def _percent_done(cell: object, notation: Notation) -> Decimal:
    has_sign = isinstance(cell, str) and cell.endswith("%")
    value = numbers.number(as_text(cell).rstrip("% ") if has_sign else cell, notation.decimal_mark)
    if isinstance(cell, Percentage):
        value = value * 100
    elif 0 < value < 1 and not has_sign:
        notation.notes.append("A number below 1 is read as less than 1%. For a half, write 50 or 50%.")
    if not 0 <= value <= 100:
        raise BadValue(f"{value} is not a percentage from 0 to 100.")
    return Decimal(f"{float(value):.12g}")  # no finer than a cell can give back


def _length(cell: object, notation: Notation, unit: int, *, days: bool = False) -> Fraction:
    minutes = numbers.stated_minutes(cell, notation.decimal_mark, days=days, hours_per_day=notation.hours_per_day)
    if minutes is None:
        minutes = Fraction(numbers.number(cell, notation.decimal_mark)) * unit
    if minutes < 0:
        raise BadValue(f"{as_text(cell)} is negative; a length of time is 0 or more.")
    if minutes > limits.MINUTES:
        raise BadValue(f"{as_text(cell)} is longer than {limits.YEARS} years, the longest that can be planned.")
    return minutes


def _minutes(unit: int, *, days: bool = False) -> Callable[[object, Notation], int]:
    def read(cell: object, notation: Notation) -> int:
        if type(cell) is int and 0 <= cell * unit <= limits.MINUTES:
            return cell * unit
        minutes = _length(cell, notation, unit, days=days)
        if round(minutes) and abs(minutes - round(minutes)) < 1e-6:  # a third of an hour has no exact decimal
            return round(minutes)
        if minutes.denominator != 1:
            notation.notes.append("Times that are not whole minutes are rounded up.")
        return math.ceil(minutes)

    return read


def _man_hours(cell: object, notation: Notation) -> Decimal:
    hours = _length(cell, notation, HOUR) / HOUR
    if isinstance(cell, int | float):
        return numbers.number(cell)
    # Cut, not rounded: 0:40 must not come out a hair above 40 minutes and be rounded up to 41.
    return Decimal(math.floor(hours * 10**9)) / 10**9


def in_unit(kind: Kind, unit: Unit) -> Kind:
    """The same kind of length, for a column whose header says that its bare numbers count in this unit."""

    def read(cell: object, notation: Notation) -> Any:
        if not isinstance(cell, str | int | float):
            return kind.read(cell, notation)
        if numbers.stated_minutes(cell, notation.decimal_mark, days=True) is not None:
            return kind.read(cell, notation)
        amount = numbers.number(cell, notation.decimal_mark)
        if amount < 0:
            raise BadValue(f"{as_text(cell)} is negative; a length of time is 0 or more.")
        if unit == "days" and kind is not WAIT and amount:
            numbers.working_day(notation.hours_per_day, "The time")
        return kind.read(f"{amount:.9f} {unit}" if amount else 0, replace(notation, decimal_mark="."))

    return Kind(read, kind.write)


def _moment(*, day_ends: bool = False, far: bool = False) -> Kind:
    def read(cell: object, notation: Notation) -> int:
        minute = dates.relative_moment(cell, day_ends=day_ends)
        dated = dates.with_year(dates.in_nearest_year(cell, notation.now), notation.start)
        found = dates.calendar_moment(dated, notation.date_order) if minute is None else None
        if found is not None and found.year > 1904:
            if notation.start is None:
                raise BadValue("This is a date, but the plan has none to count from. Add a Start setting.", "Start")
            if not isinstance(found, datetime):
                found = datetime.combine(min(found, date(9999, 12, 30)), time()) + timedelta(days=day_ends)
            minute = (found - notation.start) // timedelta(minutes=1)
        elif minute is None and notation.start is not None:
            other_way = ", or format it as a date" if notation.now is None else " or 1 Mar 06:00"
            raise BadValue(f'"{as_text(cell)}" is not a date. Write it like 2027-03-01 06:00{other_way}.')
        elif minute is None:
            try:
                stated = numbers.stated_minutes(cell, notation.decimal_mark, days=True)
                minute = round(stated) if stated is not None else _whole(-(10**9), 10**9)(cell, notation)
            except BadValue:
                message = f'"{as_text(cell)}" is not a date, a number of minutes or a time like Day 2 06:00.'
                raise BadValue(message) from None
            if minute > 10**9:  # could not be written back as a day
                raise BadValue(f"{as_text(cell)} is too far from the plan's start.")
            if stated is None and 40_000 < minute < 60_000:
                notation.notes.append("Numbers here are read as minutes. If they are dates, format them as dates.")
        if abs(minute) > limits.MINUTES and not (far and minute > 0):
            raise BadValue(f"{as_text(cell)} is more than {limits.YEARS} years from the plan's start.")
        return minute

    return Kind(read, write_moment)


def write_moment(minute: int, notation: Notation) -> datetime | str:
    if notation.start is None:
        return f"Day {minute // DAY + 1} {wording.clock(minute % DAY)}"
    return notation.start + timedelta(minutes=minute)


def _write_date(minute: int, notation: Notation) -> date | str:
    """Without a time, where the moment is a midnight."""
    moment = write_moment(minute, notation)
    if isinstance(moment, str):
        return moment.removesuffix(" 00:00")
    return moment.date() if moment.time() == time() else moment


def _bookings(cell: object, notation: Notation) -> tuple[Booking, ...]:
    bookings = []
    for part in _entries(as_text(cell)):
        when, sign, hours = part.partition("=")
        if not sign:
            raise BadValue(f'"{part}" is not a booking. Write it like 2027-03-01 06:00 = 1.5')
        plain = replace(notation, decimal_mark=".")
        bookings.append((MOMENT.read(when.strip(), notation), _man_hours(hours.strip(), plain)))
    return tuple(bookings)


def _write_bookings(bookings: tuple[Booking, ...], notation: Notation) -> str:
    return "; ".join(f"{as_text(write_moment(minute, notation))} = {hours:f}" for minute, hours in bookings)


def _start(cell: object, notation: Notation) -> datetime:
    found = dates.calendar_moment(dates.with_year(cell, notation.start), notation.date_order)
    if found is None or not 1950 <= found.year <= 2200:
        raise BadValue(f'"{as_text(cell)}" is not a date to start a plan on. Write it like 2027-03-01 06:00.')
    return found if isinstance(found, datetime) else datetime.combine(found, time())


def _write_days(days: tuple[int, ...], _: Notation) -> str:
    if len(days) > 2 and days[-1] - days[0] == len(days) - 1:
        return f"{wording.WEEKDAYS[days[0]]}-{wording.WEEKDAYS[days[-1]]}"
    return "; ".join(wording.WEEKDAYS[day] for day in days)


def _needs(cell: object, notation: Notation) -> tuple[Need, ...]:
    total: dict[str, int] = {}
    for part in _entries(_name(cell, notation)):
        found = re.fullmatch(r"(.+?)(?: [xX]| ?[×*]) ?(\d{1,9})", part, re.ASCII)
        group, amount = (found[1].strip(), _whole(1, limits.CREWS)(int(found[2]), notation)) if found else (part, 1)
        total[group] = total.get(group, 0) + amount
    return tuple(total.items())


def _write_needs(needs: tuple[Need, ...], _: Notation) -> str:
    # A name that itself ends like a count needs its count spelled out.
    return "; ".join(f"{name} x{n}" if n > 1 or re.search(r"[xX×*] ?\d+$", name) else name for name, n in needs)


def _other_groups(cell: object, notation: Notation) -> tuple[OtherGroup, ...]:
    times: dict[str, int | None] = {}
    for part in _names(cell, notation):
        group = part
        minutes = None
        if found := re.fullmatch(r"(.+?)\s*:\s*([-.,]?\d.*)", part):
            group = found[1]
            minutes = MINUTES.read(found[2], notation)
            if not minutes:
                raise BadValue(f"{group} is given no time at all. Write it like {group}: 90 min")
            if numbers.stated_minutes(found[2], notation.decimal_mark, days=True) is None:
                notation.notes.append("A time without a unit is read as minutes.")
        if times.setdefault(group, minutes) != minutes:
            raise BadValue(f"{group} is given two different times.")
    return tuple(times.items())


def _write_other_groups(groups: tuple[OtherGroup, ...], _: Notation) -> str:
    return "; ".join(group if minutes is None else f"{group}: {minutes} min" for group, minutes in groups)


def _roster_entry(cell: object, notation: Notation) -> str:
    """A shift code as it was typed, or times in the one spelling that the model knows."""
    if isinstance(cell, date | time | timedelta):
        raise BadValue(f"The cell holds a date or one time ({as_text(cell)}). Write a code, or times like 06:00-14:00.")
    text = _name(cell, notation)
    if hours := dates.hours_between(text):
        return wording.times_as_code(*hours)
    return DAY_OFF if text in _DASHES else text


def _pattern(cell: object, notation: Notation) -> tuple[str, ...]:
    codes = re.findall(r"[^\s;,]+", _name(cell, notation))
    if not codes:
        raise BadValue(f'"{cell}" is not a pattern. Write one shift code a day, like D D N N - - - -')
    return tuple(DAY_OFF if code in _DASHES else code for code in codes)


def _states(cell: object, notation: Notation) -> tuple[tuple[str, str], ...]:
    states: dict[str, tuple[str, str]] = {}
    for part in _names(cell, notation):
        system, _, value = (piece.strip() for piece in part.partition(":"))
        if not system or not value:
            raise BadValue(f'"{part}" is not a state. Write it like Power: off; Jacks: on.')
        if name_key(states.setdefault(name_key(system), (system, value))[1]) != name_key(value):
            raise BadValue(f"{system} is given two different values.")
    return tuple(states.values())


def _phase(cell: object, notation: Notation) -> float | str:
    try:
        return _number(cell, notation)
    except BadValue:
        return _name(cell, notation)


def choice(meanings: dict[str, Any], *offered: str) -> Kind:
    """One of a few words. `offered` are the spellings that are written and suggested."""
    by_key = {header_key(word) or word: value for word, value in meanings.items()}

    def read(cell: object, _: Notation) -> Any:
        if (key := header_key(as_text(cell)) or as_text(cell)) not in by_key:
            raise BadValue(f'"{as_text(cell)}" is not {" or ".join(offered)}.')
        return by_key[key]

    return Kind(read, lambda value, _: next(word for word in offered if meanings[word] == value), offered)


def _at_once(cell: object, notation: Notation) -> int:
    if header_key(cell) in ("any", "unlimited", "nolimit"):
        return ANY
    try:
        return _whole(1, limits.CREWS)(cell, notation)
    except BadValue:
        raise BadValue(f'"{as_text(cell)}" is not a whole number from 1, or the word any.') from None


TEXT = Kind(lambda cell, _: cell if isinstance(cell, str) else as_text(cell))
AS_IT_IS = Kind(lambda cell, _: cell)
NAME = Kind(_name)
NAMES = Kind(_names, lambda names, _: "; ".join(names))
LINKS = Kind(_names, lambda written, notation: links.write_links(written, notation.task_ids))
"""Read as far as its entries. What each means depends on the ids there are, and is for `links.LinkReader` to say."""
NUMBER = Kind(_number)
PRIORITY = Kind(_priority)
PERCENT = Kind(_percent)
PERCENT_DONE = Kind(_percent_done, lambda percent, _: float(percent))
BOOKINGS = Kind(_bookings, _write_bookings)
CREWS = Kind(_whole(1, limits.CREWS))
CREWS_OR_NONE = Kind(_whole(0, limits.CREWS))
MINUTES = Kind(_minutes(1))
HOURS = Kind(_minutes(HOUR), lambda minutes, _: minutes / HOUR)
WAIT = Kind(_minutes(1, days=True))
MINUTE_NUMBER = Kind(_whole(-10 * limits.MINUTES, 10 * limits.MINUTES))
MAN_HOURS = Kind(_man_hours, lambda hours, _: float(hours))
MOMENT = _moment()
PLANNED_MOMENT = _moment(far=True)
END_MOMENT = _moment(day_ends=True, far=True)
DATE = Kind(MOMENT.read, _write_date)
MOMENTS = (MOMENT, PLANNED_MOMENT, END_MOMENT, DATE)
START = Kind(_start)
TIME_OF_DAY = Kind(lambda cell, _: dates.time_of_day(cell) % DAY, lambda minutes, _: wording.clock(minutes))
DAYS = Kind(lambda cell, notation: dates.weekdays(as_text(cell), notation.weekday_languages), _write_days)
CARD_NUMBERS = Kind(_card_numbers, lambda cards, _: "; ".join(f"{group} {number}" for group, number in cards))
NEEDS = Kind(_needs, _write_needs)
OTHER_GROUPS = Kind(_other_groups, _write_other_groups)
ROSTER_ENTRY = Kind(_roster_entry)
PATTERN = Kind(_pattern, lambda codes, _: " ".join(codes))
STATES = Kind(_states, lambda states, _: "; ".join(f"{system}: {value}" for system, value in states))
PHASE = Kind(_phase)
AT_ONCE = Kind(_at_once, lambda limit, _: "any" if limit == ANY else limit)
YES_NO = choice(
    {"yes": True, "y": True, "true": True, "1": True, "no": False, "n": False, "false": False, "0": False}, "yes", "no"
)
OBJECTIVE = choice({"finish": "finish", "makespan": "finish", "ground time": "ground time"}, "finish", "ground time")
