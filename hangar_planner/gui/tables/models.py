"""The three kinds of sheet as table models: rows, the moves and the settings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QObject

from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.errors import FileError
from hangar_planner.files.writing.inputs import arrangement
from hangar_planner.gui.common.notation import local_notation
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.tables.sheet_model import Cells, SheetModel
from hangar_planner.model import wording
from hangar_planner.model.problem import Problem, Task

_PLAN_COLUMNS = ("Start", "End")


class RowsModel(SheetModel):
    can_grow = True

    def __init__(
        self, table: Table, parent: QObject, view: PlanView, commit: Callable[[SheetModel, Cells], bool]
    ) -> None:
        super().__init__(table.name, parent, view, commit)
        self.table = table
        self.shows_all = table is not columns.TASKS
        self._pasted: list[Column | str] = []
        self._columns: list[Column | str | int] = []
        """A column of ours, one of the user's own, or the place in a slot of a column that shows the plan."""

    @property
    def rows(self) -> Sequence[Any]:
        return getattr(self.view.problem, self.table.field)  # type: ignore[no-any-return]

    def size(self) -> int:
        return len(self.rows)

    def arrange(self) -> list[str]:
        problem, table, terms = self.view.problem, self.table, self.view.terms
        used = arrangement(table, self.rows, problem)
        if table is columns.TASKS:
            used += [table["Description"]]
        ours = [c for c in table.columns if c in used or (self.shows_all and c.kind is not kinds.HOURS)]
        self._columns = [*ours, *(column for column in used if isinstance(column, str))]
        if table is columns.TASKS and self.view.schedule is not None:
            self._columns[4:4] = [0, 1]
        words = {"Aircraft": wording.capital(terms.aircraft), "Group": wording.capital(terms.group)}
        return [
            _PLAN_COLUMNS[c] if isinstance(c, int) else c if isinstance(c, str) else words.get(c.name, c.name)
            for c in self._columns
        ]

    def described(self, row: int | None, column: int) -> Column | None:
        found = self._columns[column]
        return found if isinstance(found, Column) else None

    def is_editable(self, column: int) -> bool:
        return column >= len(self._columns) or not isinstance(self._columns[column], int)

    def columns_for(self, headers: Sequence[str]) -> list[int] | None:
        """A pasted column that is not shown gets a place after those that are."""
        shown = dict(zip(self.titles, self._columns, strict=True))
        found = [self.table.find(title) or shown.get(title, title) for title in map(str.strip, headers)]
        if sum(isinstance(column, Column) for column in found) < 2:
            return None
        self._pasted = [column for column in found if not isinstance(column, int) and column not in self._columns]
        return [[*self._columns, *self._pasted].index(column) for column in found]

    def tone(self, row: int, column: int) -> str | None:
        task = self.rows[row]
        k = self.view.index.get(task.id) if isinstance(task, Task) else None
        return "bad" if k is not None and self.view.in_conflict[k] else super().tone(row, column)

    def cell(self, row: int, column: int) -> object:
        which, values, notation = (
            self._columns[column],
            self.rows[row],
            kinds.Notation(self.view.problem.settings.start),
        )
        if isinstance(which, int):
            slot = self.view.schedule.slots.get(values.id) if self.view.schedule else None
            return slot and kinds.write_moment(slot[which], notation)
        if isinstance(which, str):
            return dict(values.extra).get(which)
        value = getattr(values, which.field)
        return (
            None
            if value is None or value in ((), "") or (which.field == "wait_after" and not value)
            else which.kind.write(value, notation)
        )

    def edited(self, cells: Cells) -> Problem:
        changes: dict[int, dict[Column | str, str]] = {}
        targets, self._pasted = [*self._columns, *self._pasted], []
        for (row, column), text in cells.items():
            if column >= len(targets):
                raise FileError("That is more columns than the table has from here. Nothing was pasted.")
            texts = changes.setdefault(
                self.order[row] if row < len(self.order) else self.size() + row - len(self.order), {}
            )
            if column >= 0 and not isinstance(which := targets[column], int):
                texts[which] = text
        self.added.update(changes)
        return table_edits.with_cells(self.view.problem, self.table, changes, local_notation())


class MovesModel(SheetModel):
    def size(self) -> int:
        return len(self.view.problem.groups)

    def arrange(self) -> list[str]:
        return ["From", *self.view.group_index]

    def described(self, row: int | None, column: int) -> Column | None:
        return Column("Move", "", kinds.MINUTES, columns.MOVES_HELP)

    def cell(self, row: int, column: int) -> object:
        problem = self.view.problem
        return (
            problem.moves.get((problem.groups[row].name, problem.groups[column - 1].name), 0)
            if column
            else problem.groups[row].name
        )

    def edited(self, cells: Cells) -> Problem:
        names = list(self.view.group_index)
        changes = {(names[self.order[row]], names[column - 1]): text for (row, column), text in cells.items() if column}
        return table_edits.with_moves(self.view.problem, changes, local_notation())


class SettingsModel(SheetModel):
    def size(self) -> int:
        return len(columns.SETTINGS.columns)

    def arrange(self) -> list[str]:
        return ["Setting", "Value", "Meaning"]

    def described(self, row: int | None, column: int) -> Column | None:
        return None if row is None else columns.SETTINGS.columns[row]

    def is_editable(self, column: int) -> bool:
        return column == 1

    def show(self, view: PlanView) -> bool:
        return (view.problem is not self.view.problem or not self.titles) and super().show(view)

    def cell(self, row: int, column: int) -> object:
        setting, settings = columns.SETTINGS.columns[row], self.view.problem.settings
        value = getattr(settings, setting.field)
        shown = None if value is None else setting.kind.write(value, kinds.Notation(settings.start))
        return (setting.name, shown, setting.help)[column]

    def edited(self, cells: Cells) -> Problem:
        changes = {
            columns.SETTINGS.columns[self.order[row]]: text for (row, column), text in cells.items() if column == 1
        }
        return table_edits.with_settings(self.view.problem, changes, local_notation())
