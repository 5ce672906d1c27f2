"""Links as they are typed under After, and as Microsoft Project writes its predecessors."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

from hangar_planner.files import limits, numbers
from hangar_planner.files.cells import name_key
from hangar_planner.files.errors import BadValue
from hangar_planner.model.links import link_text
from hangar_planner.model.problem import DAY, HOUR, WEEK, Link, LinkType

NO_ENTRY = ("-", "–", "—", "none", "n/a", "na", "nil")
"""What people write where a list is empty."""

_TYPES: dict[str, LinkType] = {"FS": "FS", "SS": "SS", "FF": "FF", "SF": "SF"}
_TRANSLATED_TYPES: dict[str, LinkType] = {
    **dict.fromkeys(("EA", "FD", "FC", "TI"), "FS"),
    **dict.fromkeys(("AA", "DD", "CC", "II"), "SS"),
    **dict.fromkeys(("EE", "TT"), "FF"),
    **dict.fromkeys(("AE", "DF", "CF", "IT"), "SF"),
}
"""Of Project in German, French, Spanish and Portuguese. They count only after a row number."""
_TYPE_BY_CODE = _TYPES | _TRANSLATED_TYPES

_SPELLINGS = {
    "minute": "m min mins minute minutes minuten minuto minutos",
    "hour": "h hr hrs hour hours std stunde stunden heure heures hora horas",
    "day": "d dy dys day days t tag tage j jour jours día días dia dias",
    "week": "w wk wks week weeks woche wochen sem semaine semaines semana semanas",
    "month": "mo mon mons month months monat monate mois mes meses",
    "%": "%",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_ELAPSED_PREFIXES = ("e", "f")
"""As in 2 edays, and the German 2 fTage."""
_CLOCK_MINUTES = {"minute": 1, "hour": HOUR, "day": DAY, "week": WEEK, "month": 30 * DAY}

_SIGNS = "+-−–"
_LONGEST_LAG_TEXT = 60
_AMOUNT = r"([0-9]+(?:[.,][0-9]+)*|[.,][0-9]+) ?([ef]?%|[^\W\d_]+)\.? ?"
_AMOUNTS = re.compile(f"(?:{_AMOUNT}){{1,3}}")
_CLOCK = re.compile(r"([0-9]+):([0-5][0-9])")
_TIME_WORD = re.compile(r" ?\(?(working|elapsed|clock)(?: time)?\)?$")
_TIME_WORD_FIRST = re.compile(r"([0-9.,]+) ?(working|elapsed|clock) ([^\W\d_]+)")
"""As in 3 working hours."""
_BARE_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")


@dataclass(frozen=True, kw_only=True)
class LagUnits:
    """What a lag's units mean. Where the length of a working day is needed and not given, it is asked for."""

    hours_per_day: float | None = None
    decimal_mark: str | None = None
    as_in_project: bool = False
    """A lag is then working time unless its unit is an elapsed one, and working weeks and months have a length."""
    days_per_week: float = 5
    days_per_month: float = 20


class PercentLink(NamedTuple):
    """A link whose lag is a share of the earlier task's duration, which no plan can hold as it is."""

    earlier: str
    type: LinkType
    percent: Fraction
    working: bool

    def with_duration(self, minutes: int) -> Link:
        """The link with a fixed lag, for an earlier task that takes so long."""
        return Link(self.earlier, self.type, _whole_minutes(self.percent * minutes / 100), self.working)


class UnknownTask(BadValue):
    """An entry names no task. `name` is the id in it, and `advice` is empty or sentences to append to the message."""

    def __init__(self, name: str, advice: str = "") -> None:
        super().__init__(f'There is no task "{name}".{advice}')
        self.name = name
        self.advice = advice


class _Parts(NamedTuple):
    """One way to cut an entry. `code` is its type as it was written, and `lag` begins with its sign."""

    name: str
    code: str
    lag: str


class _Lag(NamedTuple):
    """`amounts` are numbers as they were written, each with its unit. `working` is None where nothing says."""

    amounts: list[tuple[str, str]]
    working: bool | None


class LinkReader:
    """Reads links to the tasks with these ids. `notes` collects remarks, for the caller to take."""

    def __init__(self, ids: Collection[str], units: LagUnits | None = None) -> None:
        self._ids = ids
        self._units = units or LagUnits()
        self.notes: list[str] = []

    def read(self, text: str) -> list[Link | PercentLink]:
        """All the links in a cell. Raises BadValue, which is an UnknownTask if only the id is wrong."""
        return [self.link(entry) for entry in self.entries(text)]

    def entries(self, text: str) -> Iterator[str]:
        """The entries of a list, which is divided by semicolons, or else by commas or spaces."""
        for part in filter(None, map(str.strip, re.split(r"[;\n]", text))):
            if part in self._ids or self.is_link(part):
                yield part
            elif part.lower() not in NO_ENTRY:
                words = part.replace(",", " ").split()
                listed = self._between_commas(part)
                is_spaced = all(map(self.is_link, words)) and not all(map(self.is_link, listed))
                yield from words if is_spaced else listed

    def is_link(self, entry: str) -> bool:
        """Whether it names a task, with nothing beside that but a type and something like a lag."""
        parts = self._parts(entry)
        return parts is not None and (not parts.lag or _lag_in(parts.lag) is not None)

    def tasks_in(self, text: str) -> list[str]:
        """The ids in a list that can only be one of links, or else none. 1-2h may well be a length of time."""
        found = [self._parts(entry) for entry in self.entries(text)]
        certain = [one.name for one in found if one and (not one.lag or (one.code and _lag_in(one.lag)))]
        return certain if len(certain) == len(found) else []

    def link(self, entry: str) -> Link | PercentLink:
        if entry in self._ids:
            return Link(entry)
        parts = self._parts(entry)
        if parts is None:
            name = _name_in(entry)
            raise UnknownTask(name, self._advice_on(name))
        kind = _TYPE_BY_CODE.get(parts.code.upper(), "FS")
        if not parts.lag:
            return Link(parts.name, kind)
        lag = _lag_in(parts.lag)
        if lag is None:
            advice = f"Write it like {parts.name} {kind}+2 h, {kind}-30 min or {kind}+8 h working."
            if _BARE_NUMBER.fullmatch(parts.lag[1:].strip()):
                advice = f"Add a unit, as in {entry} h or {entry} min."
            raise BadValue(f'"{entry}" has no lag that can be read. {advice}')
        sign = 1 if parts.lag[0] == "+" else -1
        if sign < 0 and not parts.code:
            self.notes.append(f'"{entry}" is no task\'s id, and was read as a link to {parts.name} with a lead.')
        working = self._units.as_in_project if lag.working is None else lag.working
        amounts = [(Fraction(numbers.number(text, self._units.decimal_mark)), unit) for text, unit in lag.amounts]
        if amounts[0][1] == "%":
            return PercentLink(parts.name, kind, sign * amounts[0][0], working)
        if lag.working is None and not working:
            self._check_clock_units(entry, {unit for _, unit in amounts})
        minutes = Fraction(0)
        for amount, unit in amounts:
            minutes += amount * (self._working_minutes(unit, entry) if working and amount else _CLOCK_MINUTES[unit])
        if minutes > limits.MINUTES:
            raise BadValue(f'The lag in "{entry}" is longer than {limits.YEARS} years, the most that can be planned.')
        return Link(parts.name, kind, _whole_minutes(sign * minutes), working)

    def fixed_link(self, entry: str) -> Link:
        """As `link`, but refuses a percentage."""
        link = self.link(entry)
        if isinstance(link, PercentLink):
            example = f"{link.earlier} {link.type}+2 h"
            raise BadValue(f'"{entry}" has a lag in percent. Give it as a length of time, like {example}.')
        return link

    def task_called(self, name: str) -> str | None:
        """This id, or the only one that differs from it by no more than case and spacing."""
        if name in self._ids:
            return name
        alike = self._alike.get(name_key(name), ())
        return alike[0] if len(alike) == 1 else None

    @cached_property
    def _alike(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name in self._ids:
            found[name_key(name)].append(name)
        return found

    def _advice_on(self, unknown: str) -> str:
        """Where one of its words is a task's id, the rest was probably meant as a type."""
        words = unknown.replace("+", " +").split()
        name = next(filter(None, map(self.task_called, words[:2] + words[-1:])), None)
        if name is None:
            return ""
        return f" Write a link to {name} like {name} SS+2 h. The types are FS, SS, FF and SF."

    def _parts(self, entry: str) -> _Parts | None:
        """An exact id goes first, then an exact id with a type in capitals, and then what is only alike."""
        if entry in self._ids:
            return _Parts(entry, "", "")
        cuts = list(_cuts(entry))
        if cuts and cuts[0].code.isupper() and cuts[0].name in self._ids:
            return cuts[0]
        for parts in (_Parts(entry, "", ""), *cuts):
            if (name := self.task_called(parts.name)) is not None:
                return parts._replace(name=name)
        return None

    def _between_commas(self, text: str) -> list[str]:
        """A comma within a lag, as in 4FS+1,5 days, divides nothing."""
        entries: list[str] = []
        for part in text.split(","):
            is_decimal = bool(entries) and part[:1].isdigit() and entries[-1] not in self._ids
            if is_decimal and _ends_in_a_lag(joined := f"{entries[-1]},{part.rstrip()}"):
                entries[-1] = joined
            elif part.strip():
                entries.append(part.strip())
        return entries

    def _check_clock_units(self, entry: str, units: set[str]) -> None:
        """For a lag that is clock time only because it does not say."""
        if "month" in units:
            raise BadValue(f'The lag in "{entry}" is in months, which differ in length. Write it in days.')
        if units & {"day", "week"}:
            self.notes.append('A lag in days counts 24 hours a day, on the clock, unless it says "working".')

    def _working_minutes(self, unit: str, entry: str) -> Fraction:
        units = self._units
        if unit in ("minute", "hour"):
            return Fraction(_CLOCK_MINUTES[unit])
        if unit != "day" and not units.as_in_project:
            raise BadValue(f'The lag in "{entry}" is in working {unit}s, whose length is not known. Write it in hours.')
        if units.hours_per_day is None:
            message = f'The lag in "{entry}" is in working {unit}s, and nothing says how many hours a working day has.'
            raise BadValue(f"{message} It can also be written in hours.", numbers.HOURS_PER_DAY)
        days = {"day": 1, "week": units.days_per_week, "month": units.days_per_month}[unit]
        return Fraction(str(days)) * numbers.working_day(units.hours_per_day, entry)


def write_links(links: Iterable[Link], ids: Container[str]) -> str:
    """Text that reads back as these links, in a plan with these ids."""
    return "; ".join(_written(link, ids) for link in links)


def _written(link: Link, ids: Container[str]) -> str:
    """Where the usual spelling is some task's id, the lag is spelled out, with leading zeros if need be."""
    text = link_text(link)
    zeros = ""
    while text in ids and not link.is_plain:
        lag = f"{'-' if link.lag < 0 else '+'}{zeros}{abs(link.lag)} min"
        text = f"{link.earlier} {link.type}{lag}{' working' if link.working else ''}"
        zeros += "0"
    return text


def _cuts(entry: str) -> Iterator[_Parts]:
    """The ways to read an entry as an id with a type, a lag or both. The one with a type comes first."""
    sign = max(map(entry.rfind, _SIGNS))
    stem = entry[:sign].rstrip()
    lag = entry[sign:]
    has_lag = sign > 0 and _lag_in(lag) is not None
    if not has_lag and (typed := _with_type(entry, "")):
        yield typed
    if sign > 0 and (typed := _with_type(stem, lag)):
        yield typed
    # Without a type, A-1 is an id that is not known, and not A with a faulty lead.
    if has_lag or (sign > 0 and lag[0] == "+" and "," not in lag and lag[1:].lstrip()[:1].isdigit()):
        yield _Parts(stem, "", lag)


def _with_type(text: str, lag: str) -> _Parts | None:
    name = text[:-2].rstrip()
    code = text[-2:]
    if name and (code.upper() in _TYPES or (code.upper() in _TRANSLATED_TYPES and name.isdigit())):
        return _Parts(name, code, lag)
    return None


def _ends_in_a_lag(text: str) -> bool:
    sign = max(map(text.rfind, _SIGNS))
    return sign > 0 and _lag_in(text[sign:]) is not None


def _name_in(entry: str) -> str:
    """The id in an entry that names no known task. CROSS is not taken for CRO with a type."""
    for parts in _cuts(entry):
        is_set_apart = parts.name[-1:].isdigit() or entry[len(parts.name)] == " "
        if parts.code and (parts.lag or is_set_apart):
            return parts.name
    return entry


def _lag_in(signed: str) -> _Lag | None:
    """None unless all that follows the sign is a length of time or a percentage."""
    if len(signed) > _LONGEST_LAG_TEXT:
        return None
    text = " ".join(signed[1:].lower().split()).removesuffix("?")  # Project marks an estimate so
    if turned := _TIME_WORD_FIRST.fullmatch(text):
        text = turned.expand(r"\1 \3 \2")
    working = None
    if said := _TIME_WORD.search(text):
        working = said[1] == "working"
        text = text[: said.start()]
    if clock := _CLOCK.fullmatch(text):
        return _Lag([(clock[1], "hour"), (clock[2], "minute")], working)
    if not _AMOUNTS.fullmatch(text):
        return None
    amounts = []
    for number, word in re.findall(_AMOUNT, text):
        if word not in _UNITS and word.startswith(_ELAPSED_PREFIXES) and not working:
            word = word[1:]
            working = False
        if word not in _UNITS:
            return None
        amounts.append((number, _UNITS[word]))
    if len(amounts) > 1 and any(unit == "%" for _, unit in amounts):
        return None
    return _Lag(amounts, working)


def _whole_minutes(minutes: Fraction) -> int:
    """Rounded so that the later task waits no less. A third of an hour, as in 0.33333333 h, has no exact decimal."""
    if abs(minutes - round(minutes)) < Fraction(1, 1000):
        return round(minutes)
    return ceil(minutes)
