"""The project file: every scenario and every issued plan, as versioned JSON. docs/project-file.md describes it."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from hangar_planner.files import columns, limits
from hangar_planner.files.errors import FileError
from hangar_planner.files.locks import patiently, unreadable
from hangar_planner.files.project_issues import issues_in, issues_out
from hangar_planner.files.project_values import part_in, part_out, tag, typed, untag
from hangar_planner.files.safe_write import replacing
from hangar_planner.model.problem import Problem
from hangar_planner.model.project import Project, Scenario
from hangar_planner.model.schedule import Schedule, Slot

ENDING = ".hangar"
_FORMAT, _VERSION = "hangar-planner-project", 3
_PARTS = (*(table.field for table in columns.ROW_TABLES), "moves", "settings", "layout")
_TASK_FIELDS_OF_VERSION_3 = frozenset(
    {"remaining_man_hours", "done_percent", "found_in", "hold_until", "booked_hours", "bookings"}
)


def save_project(path: Path, project: Project) -> None:
    scenarios = [_scenario_out(scenario) for scenario in project.scenarios]
    text = _as_json(
        {
            "format": _FORMAT,
            "version": _oldest_version_for(project, scenarios),
            "current": project.current,
            "baseline": project.baseline,
            "source": project.source,
            "scenarios": scenarios,
        }
    )
    if project.issues:
        # One by one, since the window stands still for as long as any one call of the encoder takes.
        issues = ",".join(map(_as_json, issues_out(project.issues, project.scenario)))
        text = f'{text.removesuffix("}")},"issues":[{issues}]}}'
    with replacing(path) as draft:
        draft.write_text(text, encoding="ascii")


def _as_json(value: object) -> str:
    return json.dumps(value, default=tag, separators=(",", ":"))


def _oldest_version_for(project: Project, scenarios: list[dict[str, Any]]) -> int:
    """Each version only adds to the one before, so a project that uses nothing new still opens in older releases."""
    tasks = (task for scenario in scenarios for task in scenario["tasks"])
    if project.issues or not all(map(_TASK_FIELDS_OF_VERSION_3.isdisjoint, tasks)):
        return 3
    layouts = [scenario.problem.layout for scenario in project.scenarios]
    return 2 if any(layout.hidden_in_tables or layout.hidden_in_other_sheets for layout in layouts) else 1


def load_project(path: Path) -> Project:
    try:
        if path.stat().st_size > limits.UNPACKED_BYTES:
            raise FileError(f"{path.name} is over {limits.UNPACKED_BYTES // 10**6} MB, the most that can be read.")
        document = json.loads(patiently(path.read_bytes), object_hook=untag)
        if not isinstance(document, dict) or document.get("format") != _FORMAT:
            raise FileError(f"{path.name} is not a Hangar Planner project.")
        if document["version"] > _VERSION:
            raise FileError(f"{path.name} was saved by a newer Hangar Planner. Update the program to open it.")
        scenarios = tuple(map(_scenario_in, document["scenarios"]))
        places = range(len(scenarios))
        current = places.index(document["current"])
        return Project(
            scenarios,
            current,
            baseline=places.index(document["baseline"]),
            source=typed(document["source"], str | None),
            issues=issues_in(document.get("issues", []), scenarios[current]),
        )
    except OSError as error:
        raise unreadable(path, error) from None
    except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError, RecursionError) as error:
        raise FileError(f"{path.name} is cut short or damaged, and cannot be read ({error}).") from None


def _scenario_out(scenario: Scenario) -> dict[str, Any]:
    schedule = scenario.schedule
    entry: dict[str, Any] = {"name": scenario.name}
    entry |= {name: part_out(name, getattr(scenario.problem, name)) for name in _PARTS}
    entry["plan"] = schedule and {
        "slots": [[name, *slot] for name, slot in schedule.slots.items()],
        "bays": list(schedule.bays.items()),
    }
    return entry


def _scenario_in(entry: dict[str, Any]) -> Scenario:
    problem = Problem(**{name: part_in(name, entry[name]) for name in _PARTS})
    schedule = None
    if plan := entry["plan"]:
        slots = {name: Slot(*map(int, slot)) for name, *slot in plan["slots"]}
        schedule = Schedule(slots, dict(typed(plan["bays"], tuple[tuple[str, str], ...])))
    return Scenario(typed(entry["name"], str), problem, schedule)
