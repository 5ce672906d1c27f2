"""The project file: every scenario, as versioned JSON. docs/project-file.md describes it."""

from __future__ import annotations

import json
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from hangar_planner.files import columns, limits
from hangar_planner.files.errors import FileError
from hangar_planner.files.locks import patiently, unreadable
from hangar_planner.files.safe_write import replacing
from hangar_planner.model.problem import Hidden, Layout, Problem, Settings
from hangar_planner.model.project import Project, Scenario
from hangar_planner.model.schedule import Schedule, Slot

ENDING = ".hangar"
_FORMAT, _VERSION = "hangar-planner-project", 2
_TAGGED: dict[str, Any] = {"datetime": datetime, "date": date, "time": time}


def save_project(path: Path, project: Project) -> None:
    document = {
        "format": _FORMAT,
        "version": _oldest_version_for(project),
        "current": project.current,
        "baseline": project.baseline,
        "source": project.source,
        "scenarios": [_scenario_out(scenario) for scenario in project.scenarios],
    }
    text = json.dumps(document, default=_tag, separators=(",", ":"))
    with replacing(path) as draft:
        draft.write_text(text, encoding="ascii")


def _oldest_version_for(project: Project) -> int:
    """Version 2 only adds what is hidden, so a project that hides nothing still opens in the first release."""
    layouts = [scenario.problem.layout for scenario in project.scenarios]
    return 2 if any(layout.hidden_in_tables or layout.hidden_in_other_sheets for layout in layouts) else 1


def load_project(path: Path) -> Project:
    try:
        if path.stat().st_size > limits.UNPACKED_BYTES:
            raise FileError(f"{path.name} is over {limits.UNPACKED_BYTES // 10**6} MB, the most that can be read.")
        document = json.loads(patiently(path.read_bytes), object_hook=_untag)
        if not isinstance(document, dict) or document.get("format") != _FORMAT:
            raise FileError(f"{path.name} is not a Hangar Planner project.")
        if document["version"] > _VERSION:
            raise FileError(f"{path.name} was saved by a newer Hangar Planner. Update the program to open it.")
        scenarios = tuple(map(_scenario_in, document["scenarios"]))
        places = range(len(scenarios))
        source = _typed(document["source"], str | None)
        return Project(scenarios, places.index(document["current"]), places.index(document["baseline"]), source)
    except OSError as error:
        raise unreadable(path, error) from None
    except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError, RecursionError) as error:
        raise FileError(f"{path.name} is cut short or damaged, and cannot be read ({error}).") from None


def _tag(value: object) -> object:
    if isinstance(value, Hidden):
        return _row_out(value)
    if isinstance(value, Decimal):
        return {"$decimal": str(value)}
    if isinstance(value, timedelta):
        return {"$seconds": value.total_seconds()}
    if isinstance(value, date | time):
        return {f"${type(value).__name__}": value.isoformat()}
    return str(value)


def _untag(entry: dict[str, Any]) -> object:
    if len(entry) != 1 or not (tag := next(iter(entry))).startswith("$"):
        return entry
    if tag in ("$decimal", "$seconds"):
        return Decimal(entry[tag]) if tag == "$decimal" else timedelta(seconds=entry[tag])
    return _TAGGED[tag[1:]].fromisoformat(entry[tag])


@cache
def _defaults(kind: Any) -> dict[str, Any]:
    return {field.name: field.default for field in fields(kind)}


def _row_out(row: Any) -> dict[str, Any]:
    defaults = _defaults(type(row))  # type: ignore[arg-type]
    return {name: value for name, value in vars(row).items() if defaults[name] is MISSING or value != defaults[name]}


def _scenario_out(scenario: Scenario) -> dict[str, Any]:
    problem, schedule = scenario.problem, scenario.schedule
    entry: dict[str, Any] = {"name": scenario.name}
    entry |= {table.field: [_row_out(row) for row in getattr(problem, table.field)] for table in columns.ROW_TABLES}
    entry["moves"] = [[*pair, minutes] for pair, minutes in problem.moves.items()]
    entry["settings"], entry["layout"] = _row_out(problem.settings), _row_out(problem.layout)
    entry["plan"] = schedule and {
        "slots": [[name, *slot] for name, slot in schedule.slots.items()],
        "bays": list(schedule.bays.items()),
    }
    return entry


_hints = cache(get_type_hints)


def _typed(value: Any, hint: Any) -> Any:
    """The value as the model holds it. A damaged file must fail here, and not later in a kernel."""
    if hint is object or type(value) is hint or (hint is float and type(value) is int):
        return value
    origin, parts = get_origin(hint), get_args(hint)
    if origin is tuple and isinstance(value, list):
        each = [parts[0]] * len(value) if parts[-1] is Ellipsis else parts
        return tuple(_typed(item, part) for item, part in zip(value, each, strict=True))
    if is_dataclass(hint) and isinstance(value, dict):
        return _row_in(hint, value)
    if origin is Literal and value in parts:
        return value
    if origin in (Union, UnionType) and (type(value) in parts or (float in parts and type(value) is int)):
        return value
    raise TypeError(f"unexpected value {value!r}"[:80])


def _row_in(kind: Any, entry: dict[str, Any]) -> Any:
    hints = _hints(kind)
    return kind(**{name: _typed(value, hints[name]) for name, value in entry.items()})


def _scenario_in(entry: dict[str, Any]) -> Scenario:
    rows: dict[str, Any] = {
        t.field: tuple(_row_in(t.row_type, row) for row in entry[t.field]) for t in columns.ROW_TABLES
    }
    moves = {(a, b): minutes for a, b, minutes in _typed(entry["moves"], tuple[tuple[str, str, int], ...])}
    problem = Problem(
        moves=moves, settings=_row_in(Settings, entry["settings"]), layout=_row_in(Layout, entry["layout"]), **rows
    )
    schedule = None
    if plan := entry["plan"]:
        slots = {name: Slot(*map(int, slot)) for name, *slot in plan["slots"]}
        schedule = Schedule(slots, dict(_typed(plan["bays"], tuple[tuple[str, str], ...])))
    return Scenario(_typed(entry["name"], str), problem, schedule)
