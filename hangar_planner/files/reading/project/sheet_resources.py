"""The resources of a Project export, and who is assigned to what: from Resource Names, or from their own sheets."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from hangar_planner.files.cells import header_key, name_key
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading.project.records import Assignment, ProjectResource, ResourceKind
from hangar_planner.files.reading.project.sheet_cells import CellReader
from hangar_planner.files.reading.project.sheet_headers import ProjectTable
from hangar_planner.files.reading.project.sheet_values import resources_in

_KINDS: dict[str, ResourceKind] = {"material": "material", "cost": "cost"}
_LIKELY_CREWS = 49
"""A bare 50 or 100 among units is a percentage."""


class SheetResources:
    """`resources` go by their `uid`, which is the key of their name. `assignments` go by the task's row."""

    def __init__(self, reader: CellReader, listed: ProjectTable | None) -> None:
        self._reader = reader
        self.resources: dict[str, ProjectResource] = {}
        self.assignments: dict[int, dict[str, Assignment]] = defaultdict(dict)
        if listed is not None:
            self._read_list(listed)

    def _read_list(self, table: ProjectTable) -> None:
        reader = self._reader
        kinds, groups = (reader.column(table, field, as_text) for field in ("Type", "Group"))
        units = reader.shares(table, "Max Units", _LIKELY_CREWS)
        for row, name in reader.column(table, "Name", as_text).items():
            if name_key(name) in self.resources:
                reader.report.note(table.remark("Of resources with one name, the first counts.", row, "Name"))
                continue
            self.resources[name_key(name)] = ProjectResource(
                uid=name_key(name),
                name=name,
                kind=_KINDS.get(header_key(kinds.get(row, "")), "work"),
                max_units=units.get(row),
                group=groups.get(row, ""),
            )

    def _assign(self, row: int, name: str, units: Fraction | None, work: int | None = None) -> None:
        uid = name_key(name)
        if uid not in self.resources:
            self.resources[uid] = ProjectResource(uid=uid, name=name, kind="material" if units is None else "work")
        self.assignments[row][uid] = Assignment(resource=uid, units=Fraction(1) if units is None else units, work=work)

    def read_names(self, tasks: ProjectTable) -> None:
        known = {resource.name for resource in self.resources.values()}
        for row, named in self._reader.column(
            tasks, "Resource Names", lambda c: resources_in(as_text(c), known)
        ).items():
            for name, units in named:
                self._assign(row, name, units)

    def read_assignments(self, table: ProjectTable, names: Mapping[int, str], rows_by_id: Mapping[str, int]) -> None:
        """Project lists them task by task, which tells apart the tasks that share a name."""
        reader = self._reader
        rows_called = defaultdict(list)
        for row, name in names.items():
            rows_called[name_key(name)].append(row)
        ids, tasks = (reader.column(table, field, as_text) for field in ("Task ID", "Task Name"))
        others = {uid for uid, resource in self.resources.items() if resource.kind != "work"}
        amounts = {row for row, cell in table.cells("Resource Name").items() if name_key(as_text(cell)) in others}
        table_of_work = table.without(amounts)  # material is counted in its own units
        units = reader.shares(table_of_work, "Units", _LIKELY_CREWS)
        work = reader.lengths(table_of_work, "Work")
        named = set(self.assignments)
        latest = 0
        for row, resource in reader.column(table, "Resource Name", as_text).items():
            fitting = rows_called.get(name_key(tasks.get(row, "")), [])
            if row in ids:
                fitting = [rows_by_id[ids[row]]] if ids[row] in rows_by_id else []
            if not fitting:
                message = "An assignment to a task that is not in the file was left out."
                reader.report.note(table.remark(message, row, "Resource Name"))
                continue
            if len(fitting) > 1 and named.intersection(fitting):
                continue  # Resource Names has said it, and leaves no doubt about the task
            if len(fitting) > 1:
                message = "Several tasks have this name, so the order of the rows decided. Export Resource Names too."
                reader.report.note(table.remark(message, row, "Task Name"))
            is_repeated = name_key(resource) in self.assignments.get(latest, ())
            latest = fitting[bisect_left(fitting, latest + is_repeated) % len(fitting)]
            minutes = work[row].minutes if row in work else None
            self._assign(latest, resource, units.get(row, Fraction(1)), minutes)
