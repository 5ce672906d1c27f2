"""The model's values as the JSON of a project file, and back."""

from __future__ import annotations

from array import array
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from sys import intern
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from hangar_planner.model.packed_details import PackedDetails
from hangar_planner.model.problem import DAY, Link, Problem, RosterRow
from hangar_planner.model.workbook_layout import Hidden

DAMAGE = (ValueError, TypeError, LookupError, ArithmeticError, AttributeError, RecursionError)
"""What reading damaged JSON raises."""
_TAGGED: dict[str, Any] = {"datetime": datetime, "date": date, "time": time}


def tag(value: object) -> object:
    """Stands in for a value that JSON lacks."""
    if isinstance(value, Hidden | Link):
        return row_out(value)
    if isinstance(value, Decimal):
        return {"$decimal": str(value)}
    if isinstance(value, timedelta):
        return {"$seconds": value.total_seconds()}
    if isinstance(value, date | time):
        return {f"${type(value).__name__}": value.isoformat()}
    return str(value)


def untag(entry: dict[str, Any]) -> object:
    if len(entry) != 1 or not (key := next(iter(entry))).startswith("$"):
        return entry
    if key in ("$decimal", "$seconds"):
        return Decimal(entry[key]) if key == "$decimal" else timedelta(seconds=entry[key])
    return _TAGGED[key[1:]].fromisoformat(entry[key])


@cache
def _defaults(kind: Any) -> dict[str, Any]:
    return {field.name: field.default for field in fields(kind)}


def row_out(row: Any) -> dict[str, Any]:
    """Its fields, less those at their default."""
    defaults = _defaults(type(row))  # type: ignore[arg-type]
    entry = {name: value for name, value in vars(row).items() if defaults[name] is MISSING or value != defaults[name]}
    if isinstance(row, RosterRow) and row.days:
        entry["days"] = _runs_of(row.days)
    return entry


def _runs_of(days: tuple[tuple[int, str], ...]) -> list[list[Any]]:
    """Each run of days in a row as its first midnight, followed by its codes."""
    runs: list[list[Any]] = []
    expected = None
    for day, code in days:
        if day != expected:
            runs.append([day])
        runs[-1].append(code)
        expected = day + DAY
    return runs


def _days_of(runs: list[list[Any]]) -> tuple[tuple[int, str], ...]:
    return tuple(
        (typed(first, int) + place * DAY, intern(code)) for first, *codes in runs for place, code in enumerate(codes)
    )


_hints = cache(get_type_hints)


def typed(value: Any, hint: Any) -> Any:
    """The value as the model holds it. A damaged file must fail here, and not later in a kernel."""
    if hint is object or type(value) is hint or (hint is float and type(value) is int):
        return value
    origin = get_origin(hint)
    parts = get_args(hint)
    if origin is tuple and isinstance(value, list):
        each = [parts[0]] * len(value) if parts[-1] is Ellipsis else parts
        return tuple(typed(item, part) for item, part in zip(value, each, strict=True))
    if is_dataclass(hint) and isinstance(value, dict):
        return row_in(hint, value)
    if origin is Literal and value in parts:
        return value
    if origin in (Union, UnionType) and (type(value) in parts or (float in parts and type(value) is int)):
        return value
    raise TypeError(f"unexpected value {value!r}"[:80])


def fields_in(kind: Any, entry: dict[str, Any]) -> dict[str, Any]:
    """Some fields of a row of this kind."""
    hints = _hints(kind)
    return {name: typed(value, hints[name]) for name, value in entry.items()}


def row_in(kind: Any, entry: dict[str, Any]) -> Any:
    if kind is RosterRow:
        others = {name: value for name, value in entry.items() if name != "days"}
        return RosterRow(days=_days_of(entry.get("days", [])), **fields_in(kind, others))
    return kind(**fields_in(kind, entry))


def details_out(details: PackedDetails) -> dict[str, Any]:
    """The keys that stand beside a list of slots. None, where no slot has details."""
    return {"names": details.names, "details": details.numbers.tolist()} if details else {}


def details_in(entry: dict[str, Any], slots: int) -> PackedDetails:
    """For a list of so many slots."""
    details = PackedDetails(typed(entry.get("names", []), tuple[str, ...]), array("q", entry.get("details", [])))
    if not details.fits(slots):
        raise ValueError("the pieces do not fit the plan")
    return details


def part_out(name: str, part: Any) -> Any:
    """One field of a problem: a table, the moves, the settings or the layout."""
    if name == "moves":
        return [[*pair, minutes] for pair, minutes in part.items()]
    if isinstance(part, tuple):
        return [row_out(row) for row in part]
    return row_out(part)


def part_in(name: str, entry: Any) -> Any:
    if name == "moves":
        return {(a, b): minutes for a, b, minutes in typed(entry, tuple[tuple[str, str, int], ...])}
    return typed(entry, _hints(Problem)[name])
