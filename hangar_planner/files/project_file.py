"""The project file: every scenario and every issued plan, as versioned JSON. docs/project-file.md describes it."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from hangar_planner.files import limits
from hangar_planner.files.errors import FileError
from hangar_planner.files.locks import patiently, unreadable
from hangar_planner.files.project_issues import issues_in, issues_out
from hangar_planner.files.project_values import DAMAGE, details_in, details_out, part_in, part_out, tag, typed, untag
from hangar_planner.files.safe_write import replacing
from hangar_planner.model.packed_details import PackedDetails
from hangar_planner.model.problem import Problem
from hangar_planner.model.project import Project, Scenario
from hangar_planner.model.schedule import Schedule, Slot

ENDING = ".hangar"
_FORMAT, _VERSION = "hangar-planner-project", 6
_PARTS = (
    "tasks",
    "aircraft",
    "groups",
    "shifts",
    "absences",
    "overtime",
    "zones",
    "bays",
    "moves",
    "settings",
    "layout",
)
_TABLES_OF_VERSION_4 = ("people", "shift_codes", "roster")
"""Written only where they have rows."""
_TASK_FIELDS_OF_VERSION_3 = frozenset(
    {"remaining_man_hours", "done_percent", "found_in", "hold_until", "booked_hours", "bookings"}
)
_FIELDS_OF_VERSION_4 = frozenset(
    {"or_groups", "can_split", "licences", "independent_of", "can_hand_over", "pinned_people"}
    | {"person", "shortest_piece"}
)
"""Of tasks, absences, overtime and the settings. None of these had a field of such a name before."""
_FIELDS_OF_VERSION_6 = frozenset(
    {"plan_for_findings", "reserve_after", "no_more_findings", "passed_reserve", "is_reserve"}
)


def save_project(path: Path, project: Project) -> None:
    scenarios = [_scenario_out(scenario) for scenario in project.scenarios]
    version = max(map(_oldest_version_for, scenarios))
    issues = []
    # One by one, since the window stands still for as long as any one call of the encoder takes.
    for issue in issues_out(project.issues, project.scenario):
        version = max(version, _oldest_version_for_issue(issue))
        issues.append(_as_json(issue))
    text = _as_json(
        {
            "format": _FORMAT,
            "version": version,
            "current": project.current,
            "baseline": project.baseline,
            "source": project.source,
            "scenarios": scenarios,
        }
    )
    if issues:
        text = f'{text.removesuffix("}")},"issues":[{",".join(issues)}]}}'
    with replacing(path) as draft:
        draft.write_text(text, encoding="ascii")


def _as_json(value: object) -> str:
    return json.dumps(value, default=tag, separators=(",", ":"))


def _oldest_version_for(scenario: dict[str, Any]) -> int:
    """Each version only adds to the one before, so a project that uses nothing new still opens in older releases."""
    if _needs_version_6(scenario):
        return 6
    if _needs_version_5(scenario["tasks"]):
        return 5
    if "details" in (scenario["plan"] or {}) or _needs_version_4(scenario):
        return 4
    if not all(map(_TASK_FIELDS_OF_VERSION_3.isdisjoint, scenario["tasks"])):
        return 3
    return 2 if scenario["layout"].keys() & {"hidden_in_tables", "hidden_in_other_sheets"} else 1


def _oldest_version_for_issue(issue: dict[str, Any]) -> int:
    tasks = [values for _, values in (*issue.get("added", ()), *issue.get("edited", ()))]
    if _needs_version_6({"tasks": tasks, **issue.get("parts", {})}):
        return 6
    if _needs_version_5(tasks):
        return 5
    if "details" in issue or "roster" in issue or _needs_version_4({"tasks": tasks, **issue.get("parts", {})}):
        return 4
    return 3


def _needs_version_6(parts: dict[str, Any]) -> bool:
    """Of some parts of a problem, as they are written."""
    rows = [*parts["tasks"], *parts.get("aircraft", ()), parts.get("settings", {})]
    return not all(map(_FIELDS_OF_VERSION_6.isdisjoint, rows))


def _needs_version_5(tasks: list[dict[str, Any]]) -> bool:
    return any("links" in task for task in tasks)


def _needs_version_4(parts: dict[str, Any]) -> bool:
    """Of some parts of a problem, as they are written."""
    rows = [*parts["tasks"], *parts.get("absences", ()), *parts.get("overtime", ()), parts.get("settings", {})]
    return any(name in parts for name in _TABLES_OF_VERSION_4) or not all(map(_FIELDS_OF_VERSION_4.isdisjoint, rows))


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
    except DAMAGE as error:
        raise FileError(f"{path.name} is cut short or damaged, and cannot be read ({error}).") from None


def _scenario_out(scenario: Scenario) -> dict[str, Any]:
    problem = scenario.problem
    schedule = scenario.schedule
    parts = [*_PARTS, *(name for name in _TABLES_OF_VERSION_4 if getattr(problem, name))]
    entry: dict[str, Any] = {"name": scenario.name}
    values = {name: getattr(problem, name) for name in parts} | {"tasks": problem.own_tasks}
    entry |= {name: part_out(name, value) for name, value in values.items()}
    entry["plan"] = schedule and {
        "slots": [[name, *slot] for name, slot in schedule.slots.items()],
        "bays": list(schedule.bays.items()),
        **details_out(PackedDetails.of(schedule.slots.values())),
    }
    return entry


def _scenario_in(entry: dict[str, Any]) -> Scenario:
    parts = [*_PARTS, *(name for name in _TABLES_OF_VERSION_4 if name in entry)]
    problem = Problem(**{name: part_in(name, entry[name]) for name in parts})
    schedule = None
    if plan := entry["plan"]:
        plain = {name: Slot(*map(int, slot)) for name, *slot in plan["slots"]}
        slots = dict(zip(plain, details_in(plan, len(plain)).added_to(plain.values()), strict=True))
        schedule = Schedule(slots, dict(typed(plan["bays"], tuple[tuple[str, str], ...])))
    return Scenario(typed(entry["name"], str), problem, schedule)
