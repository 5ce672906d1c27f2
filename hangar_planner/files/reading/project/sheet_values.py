"""Values as Project writes them into a sheet: `2 edays`, `Mon 3/1/27`, `Airframe[200%],Inspector`."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable
from datetime import date, datetime, time
from fractions import Fraction
from typing import NamedTuple

from openpyxl.utils.datetime import from_excel

from hangar_planner.files import calendar_names, dates, numbers
from hangar_planner.files.cells import Percentage, header_key
from hangar_planner.files.errors import BadValue
from hangar_planner.files.kinds import as_text
from hangar_planner.files.links import LagUnits, LinkReader
from hangar_planner.files.reading.project.records import Constraint

NOTHING = frozenset({"na", "<na>", "n/a", "nv", "nc", "nod", "nd"})
"""What Project writes for a date that is not set, in its several languages."""
_MODES = {"auto": False, "planificationauto": False, "programadaauto": False, "agendadaauto": False}
_MODES |= {"manu": True, "planificationmanu": True, "programadamanu": True, "agendadamanu": True}
_YES = {"yes", "ja", "oui", "sí", "si", "sim", "true", "1"}
_NO = {"no", "nein", "non", "não", "false", "0"}
_CONSTRAINTS = {header_key(constraint.name): constraint for constraint in Constraint}
_CONSTRAINTS |= {"".join(word[0] for word in one.name.lower().split("_")): one for one in Constraint}
_CONSTRAINTS |= {str(constraint.value): constraint for constraint in Constraint}
_WITH_UNITS = re.compile(r"(?P<name>.*?) ?\[(?P<units>[^\[\]]*)\]")


class Length(NamedTuple):
    minutes: int
    is_elapsed: bool = False
    is_estimated: bool = False


class NamedResource(NamedTuple):
    """`units` is None for an amount of material or money, as in Sealant[2 kg]."""

    name: str
    units: Fraction | None = Fraction(1)


def length(text: str, units: LagUnits) -> Length:
    """Project writes a duration just as it writes a lag, so it is read as one."""
    try:
        link = LinkReader(("0",), units).fixed_link(f"0FS+{text}")
    except BadValue as error:
        if error.asks:
            raise
        raise BadValue(f'"{text}" is not a duration that can be planned. Write it like 3 days or 4 hrs.') from None
    return Length(link.lag, is_elapsed=bool(link.lag) and not link.working, is_estimated=text.endswith("?"))


def is_duration(cell: object) -> bool:
    """Whether it is a number with one of Project's units."""
    if not isinstance(cell, str) or ":" in cell or not cell.strip()[:1].isdigit():
        return False
    try:
        length(as_text(cell), LagUnits(hours_per_day=8, decimal_mark=".", as_in_project=True))
    except BadValue:
        return False
    return True


def is_manual(cell: object) -> bool | None:
    """None for what is no task mode."""
    key = header_key(cell)
    is_short = len(as_text(cell).split()) <= 2 and (key in ("auto", "manual") or re.search("sched|plan|ada", key))
    return next((manual for word, manual in _MODES.items() if is_short and key.startswith(word)), None)


def row_numbers(cell: object) -> str:
    """An ID or a list of links. Some programs write the number 2 as 2.0."""
    return re.sub(r"^([0-9]+)\.0$", r"\1", as_text(cell))


def yes_or_no(cell: object) -> bool:
    word = as_text(cell).casefold()
    if word not in _YES | _NO:
        raise BadValue(f'"{as_text(cell)}" is not Yes or No.')
    return word in _YES


def constraint(cell: object) -> Constraint:
    if (found := _CONSTRAINTS.get(header_key(as_text(cell)))) is None:
        raise BadValue(f'"{as_text(cell)}" is not one of Project\'s constraints, such as Start No Earlier Than.')
    return found


def share(cell: object, *, counts_in_percent: bool = False) -> Fraction:
    """1 for 100%. A bare number is a share too, unless the column `counts_in_percent`."""
    text = as_text(cell)
    if text.endswith("%"):
        # 1,000% has its thousands marked, and 33,5% its decimals.
        amount = Fraction(numbers.number(re.sub(r"[.,](?=\d{3}\b)", "", text.rstrip("% ")))) / 100
    else:
        amount = Fraction(numbers.number(cell))
        if counts_in_percent and not isinstance(cell, Percentage):
            amount /= 100
    if amount < 0:
        raise BadValue(f"{text} is negative.")
    return amount


def resources_in(text: str, known: Container[str] = ()) -> list[NamedResource]:
    """Project divides the list by the computer's list separator, which no name can hold."""
    separator = ";" if ";" in text else ","
    parts = [text] if text in known else re.split(rf"{separator}(?![^\[]{{0,30}}\])", text)
    found = []
    for part in filter(None, map(str.strip, parts)):
        with_units = _WITH_UNITS.fullmatch(part) if part.endswith("]") and part.count("[") == 1 else None
        if with_units is None:
            if "[" in part or "]" in part or part.endswith(("...", "…")):
                raise BadValue(f'"{part}" is cut short or not a resource. Write it like Airframe[200%],Inspector')
            found.append(NamedResource(part))
        elif re.fullmatch(r"-?[\d.,]+ ?%?", with_units["units"]):
            found.append(NamedResource(with_units["name"], share(with_units["units"])))
        else:
            found.append(NamedResource(with_units["name"], None))
    return found


def moment(cell: object, order: str | None) -> datetime:
    """A day alone is given as its midnight."""
    found = dates.calendar_moment(_in_a_usual_form(cell), order)
    if found is None or not 1950 <= found.year <= 2200:
        raise BadValue(f'"{as_text(cell)}" is not a date. In Project, choose a date format that shows the year.')
    return found if isinstance(found, datetime) else datetime.combine(found, time())


def _in_a_usual_form(cell: object) -> object:
    """Project also writes Mar 1 '27 and, in some countries, 2027 March 01. Excel may leave its number for a day."""
    if re.fullmatch(r"[3-6][0-9]{4}(\.[0-9]+)?", as_text(cell)):
        return from_excel(float(as_text(cell)))
    if not isinstance(cell, str):
        return cell
    text = re.sub(r"'(?=\d\d\b)", "20", as_text(cell))
    return re.sub(r"^(\d{4}) ([^\W\d]+\.?) (\d\d?)\b", r"\3 \2 \1", text)


def date_order_of(cells: Iterable[object]) -> str | None:
    """The order of day and month that these prove, by a day above 12 or by their weekdays."""
    texts = {as_text(cell) for cell in cells if isinstance(cell, str)}
    proven = set(filter(None, map(dates.date_order_in, texts)))
    if not proven:
        proven = {order for order in (dates.DAY_FIRST, dates.MONTH_FIRST) if all(_fits(t, order) for t in texts)}
    return proven.pop() if len(proven) == 1 else None


def _fits(text: str, order: str) -> bool:
    """Whether it names no other weekday than the one that it falls on when it is read in this order."""
    name = calendar_names.folded(text).partition(" ")[0].rstrip(".,")
    named = {calendar_names.weekday(name, language) for language in calendar_names.LANGUAGES} - {None}
    try:
        day = dates.calendar_moment(text, order)
    except BadValue:
        return True
    return not named or not isinstance(day, date) or day.weekday() in named
