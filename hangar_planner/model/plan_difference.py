"""What turns one plan into another, so that many similar plans take little more room than one."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from hangar_planner.model.packed_details import PackedDetails
from hangar_planner.model.problem import Problem, RosterRow, Task
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.workbook_layout import Layout

PARTS = tuple(part.name for part in fields(Problem) if part.compare and part.name not in ("tasks", "roster"))
"""All that a problem means, but for the two tables that are too large to be kept whole."""
_TASK_FIELDS = tuple(part.name for part in fields(Task) if part.compare)
_UNPLANNED = Slot(0, 0, 0)


@dataclass(frozen=True, kw_only=True)
class PlanDifference:
    """Leads from a plan, the base, to another, the target. Places are those among the target's tasks, from 0."""

    parts: Mapping[str, Any] = field(default_factory=dict)
    """The target's settings, and its tables other than the tasks and the roster, where they differ."""
    dropped: tuple[str, ...] = ()
    """The tasks that only the base has."""
    added: tuple[tuple[int, Task], ...] = ()
    """The tasks that only the target has, each after its place."""
    order: tuple[str, ...] = ()
    """The tasks that both have, if the target has them in another order."""
    edited: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """For each task, the fields that differ."""
    slots: array[int] = field(default_factory=lambda: array("q"))
    """The place, start, end and crews of each slot that differs, in one run. No crews means no slot."""
    details: PackedDetails = field(default_factory=PackedDetails)
    """The chosen groups and the pieces of those slots."""
    bays: Mapping[str, str] | None = None
    roster: tuple[RosterRow | int, ...] | None = None
    """The target's roster, if it differs. A row that the base has too is given by its place there."""

    def ids_after(self, ids: Iterable[str]) -> list[str]:
        """The target's task ids, given those of the base."""
        dropped = set(self.dropped)
        result = list(self.order) or [name for name in ids if name not in dropped]
        for place, task in self.added:
            result.insert(place, task.id)
        return result


def edited_fields(base: Task, target: Task) -> dict[str, Any]:
    """The target's values, where they are not the base's."""
    if base is target or base == target:
        return {}
    return {name: getattr(target, name) for name in _TASK_FIELDS if getattr(base, name) != getattr(target, name)}


def difference(base: Problem, base_plan: Schedule, target: Problem, target_plan: Schedule) -> PlanDifference:
    known = base.task_by_id
    added, edited = [], {}
    slots = array("q")
    changed_slots = []
    for place, task in enumerate(target.tasks):
        if task.id not in known:
            added.append((place, task))
        elif values := edited_fields(known[task.id], task):
            edited[task.id] = values
        slot = target_plan.slots.get(task.id)
        if slot != base_plan.slots.get(task.id) or task.id not in known:
            slots.extend((place, *(slot or _UNPLANNED)))
            changed_slots.append(slot or _UNPLANNED)
    order = tuple(name for name in target.task_by_id if name in known)
    if order == tuple(name for name in known if name in target.task_by_id):
        order = ()
    return PlanDifference(
        parts={name: getattr(target, name) for name in PARTS if getattr(target, name) != getattr(base, name)},
        dropped=tuple(name for name in known if name not in target.task_by_id),
        added=tuple(added),
        order=order,
        edited=edited,
        slots=slots,
        details=PackedDetails.of(changed_slots),
        bays=None if target_plan.bays == base_plan.bays else target_plan.bays,
        roster=_roster_difference(base.roster, target.roster),
    )


def _roster_difference(base: Sequence[RosterRow], target: Sequence[RosterRow]) -> tuple[RosterRow | int, ...] | None:
    if base == target:
        return None
    places = {row.person: place for place, row in enumerate(base)}
    return tuple(
        places[row.person] if row.person in places and base[places[row.person]] == row else row for row in target
    )


def rebuilt(base: Problem, base_plan: Schedule, differences: Iterable[PlanDifference]) -> tuple[Problem, Schedule]:
    """Where the differences lead, one after another. Rows and slots that none of them touches are the base's own."""
    ids = list(base.task_by_id)
    tasks = dict(base.task_by_id)
    slots = dict(base_plan.slots)
    bays = base_plan.bays
    roster = base.roster
    parts: dict[str, Any] = {}
    edits: dict[str, dict[str, Any]] = {}
    for step in differences:
        ids = step.ids_after(ids)
        parts.update(step.parts)
        for _, task in step.added:
            tasks[task.id] = task
            edits.pop(task.id, None)
        for name, values in step.edited.items():
            edits.setdefault(name, {}).update(values)
        plain = map(Slot, step.slots[1::4], step.slots[2::4], step.slots[3::4])
        for place, slot in zip(step.slots[::4], step.details.added_to(plain), strict=True):
            slots[ids[place]] = slot
        if step.roster is not None:
            roster = tuple(roster[row] if isinstance(row, int) else row for row in step.roster)
        if step.bays is not None:
            bays = step.bays
    rows = tuple(replace(tasks[name], **edits[name]) if name in edits else tasks[name] for name in ids)
    planned = {name: slots[name] for name in ids if slots.get(name, _UNPLANNED).crews}
    return replace(base, tasks=rows, roster=roster, layout=Layout(), **parts), Schedule(planned, bays)
