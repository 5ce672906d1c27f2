"""How the solver says that it has no plan."""

from __future__ import annotations

from collections.abc import Iterable

from hangar_planner.model.problem import Task

_MOST_REASONS = 30


class NoPlanError(Exception):
    """No plan that keeps every rule exists, or none was found. `reasons` say why, and name the cells."""

    def __init__(self, reasons: Iterable[str]) -> None:
        self.reasons = tuple(reasons)
        lines = list(self.reasons[:_MOST_REASONS])
        if len(self.reasons) > _MOST_REASONS:
            lines.append(f"And {len(self.reasons) - _MOST_REASONS:,} more.")
        super().__init__("\n".join(lines))


def cell(task: Task, column: str) -> str:
    """The task's id, and where in the workbook the planner finds this column of it."""
    return f"{task.id} (Tasks, {f'row {task.row}, ' if task.row else ''}column {column})"
