"""Says what a Project XML file holds that the records of a plan have no place for, and what was done about it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from hangar_planner.files.errors import Remark
from hangar_planner.files.reading.project.xml_values import Values
from hangar_planner.model.wording import count, listing

_USUAL_PRIORITY = "500"
_FLAT_OR_SPLIT = ("", "8")


def on_project(project: Values, blank_rows: int) -> Iterator[Remark]:
    if not project.flag("ScheduleFromStart", default=True):
        yield Remark("The project is scheduled back from its finish date. Here work is planned from its start.")
    if blank_rows:
        yield Remark(f"Left out: {count(blank_rows, 'blank row')}.")


def on_tasks(
    tasks: Mapping[str, Values], assignments: Mapping[str, Sequence[Values]], resources: Mapping[str, Values]
) -> Iterator[Remark]:
    """All three are by unique id, and the assignments by their task's. A value of 0 is not in an element's entry."""

    def has(*tags: str) -> Callable[[Values], bool]:
        return lambda row: not row.entry.keys().isdisjoint(tags)

    def is_set(tag: str) -> Callable[[Values], bool]:
        return lambda row: row.flag(tag)

    def assigned(test: Callable[[Values], bool]) -> Callable[[Values], bool]:
        return lambda row: any(map(test, assignments.get(row.text("UID"), ())))

    def has_lost_link(row: Values) -> bool:
        return any(link.text("PredecessorUID") not in tasks for link in row.each("PredecessorLink"))

    def has_lost_resource(row: Values) -> bool:
        uid = row.text("ResourceUID")
        return uid not in resources and uid not in ("", "0") and not uid.startswith("-")

    tests: dict[str, Callable[[Values], bool]] = {
        "Costs are not planned, and were left out": has("Cost", "FixedCost", "ActualCost"),
        "Baselines were left out, and the current dates were read": has("Baseline"),
        "A task's priority has no effect here, where only aircraft have one": (
            lambda row: row.text("Priority") not in ("", _USUAL_PRIORITY)
        ),
        "A levelling delay is part of the dates read, but does not bind a new plan": has("LevelingDelay"),
        "Work is spread evenly here, so its contour was left out": assigned(
            lambda row: row.text("WorkContour") not in _FLAT_OR_SPLIT
        ),
        "All on a task start together here, so an assignment's delay was left out": assigned(
            has("Delay", "LevelingDelay")
        ),
        "Overtime work counts as ordinary work, and adds no hours on duty": has("OvertimeWork"),
        "Each occurrence of a recurring task is a task of its own": is_set("Recurring"),
        "A task of another project is a milestone on the day that it finishes": is_set("ExternalTask"),
        "An inserted project has only the rows that this file holds": is_set("IsSubproject"),
        "A link from a blank row, or from a task that is not in this file, was left out": has_lost_link,
        "An assignment of a resource that is not in this file was left out": assigned(has_lost_resource),
        "Outline codes were left out": has("OutlineCode"),
        "Hyperlinks were left out": has("HyperlinkAddress"),
        "Physical % Complete was left out, and % Complete was read": has("PhysicalPercentComplete"),
        "A task keeps to the hours of its resources, although Project is told to ignore those": is_set(
            "IgnoreResourceCalendar"
        ),
    }
    rows = [row for uid, row in tasks.items() if uid != "0"]
    for message, test in tests.items():
        if found := [row.text("ID") or row.text("UID") for row in rows if test(row)]:
            yield Remark(f"{message}: {'tasks' if len(found) > 1 else 'task'} {listing(found)}.")


def on_resources(resources: Iterable[Values], *, is_own_export: bool) -> Iterator[Remark]:
    """The notes in our own export only repeat what its records hold."""
    rows = list(resources)
    tags = {
        "Rates and costs per use are not planned, and were left out": ("StandardRate", "OvertimeRate", "CostPerUse")
    }
    if not is_own_export:
        tags["The notes and custom fields of resources were left out"] = ("Notes", "ExtendedAttribute", "OutlineCode")
    for message, unused in tags.items():
        if found := [row.text("Name") for row in rows if not row.entry.keys().isdisjoint(unused)]:
            yield Remark(f"{message}: {listing(found)}.")
