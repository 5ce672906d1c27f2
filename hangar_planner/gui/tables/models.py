"""The three kinds of sheet as table models: rows, the moves and the settings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QObject

from hangar_planner.files import columns, kinds, table_edits
from hangar_planner.files.columns import Column, Table
from hangar_planner.files.writing.inputs import arrangement, header_of
from hangar_planner.files.writing.reports import names_on
from hangar_planner.gui.common.notation import as_shown, end_cell, local_notation
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.tables.sheet_model import Entries, Key, SheetModel
from hangar_planner.model import wording
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Slot


class _Planned(Enum):
    """The columns of Tasks that show the plan, by their titles."""

    START = "Start"
    END = "End"
    GROUP = "Given to"
    PEOPLE = "People"

    def of(self, task: Task, slot: Slot | None) -> int | str | None:
        if slot is None:
            return None
        if self is _Planned.GROUP:
            return (slot.group or task.group) if task.or_groups else None
        if self is _Planned.PEOPLE:
            return names_on(slot)
        return slot.start if self is _Planned.START else slot.end


_PLAN_COLUMNS_AT = 4
_AFTER = columns.TASKS["After"]
_MOVE = Column("Move", "", kinds.MINUTES, columns.MOVES_HELP)


class RowsModel(SheetModel):
    """A key is a Column of ours, the title of one of the user's own, or a column that shows the plan."""

    can_grow = True

    def __init__(self, table: Table, parent: QObject, view: PlanView) -> None:
        super().__init__(table.name, parent, view)
        self.table = table
        if table.columns[0].field in ("id", "name"):
            self.name_key = table.columns[0]
        self.shows_all = table is not columns.TASKS

    @property
    def rows(self) -> Sequence[Any]:
        return columns.rows_of(self.view.problem, self.table)

    def size(self) -> int:
        return len(self.rows)

    def identities(self) -> Sequence[object]:
        first = self.table.columns[0].field
        return list(map(attrgetter(first), self.rows)) if first in ("id", "name") else self.rows

    def number_of(self, row: int) -> int:
        return table_edits.row_number(self.rows, row)

    def arrange(self) -> dict[Key, str]:
        table, terms = self.table, self.view.terms
        used = arrangement(table, self.rows, self.view.problem)
        if table is columns.TASKS:
            used += [table["Description"]]
        words = {"Aircraft": wording.capital(terms.aircraft), "Group": wording.capital(terms.group)}
        shown: list[tuple[Key, str]] = [
            (column, words.get(column.name, column.name))
            for column in table.columns
            if column in used or self._is_offered(column)
        ]
        ours = [key for key, _ in shown if isinstance(key, Column) and key.since > 1]
        shown += [(title, header_of(title, ours)) for title in used if isinstance(title, str)]
        if table is columns.TASKS and self.view.schedule is not None:
            shown[_PLAN_COLUMNS_AT:_PLAN_COLUMNS_AT] = [(key, key.value) for key in self._plan_columns()]
        return dict(shown)

    def _is_offered(self, column: Column) -> bool:
        """Whether it is shown although it is empty."""
        if column.field == "person":
            return bool(self.view.problem.people)
        return self.shows_all and column.kind is not kinds.HOURS

    def _plan_columns(self) -> list[_Planned]:
        problem = self.view.problem
        keys = [_Planned.START, _Planned.END]
        if problem.has_choice_of_group:
            keys.append(_Planned.GROUP)
        if problem.people:
            keys.append(_Planned.PEOPLE)
        return keys

    def described(self, row: int | None, key: Key) -> Column | None:
        return key if isinstance(key, Column) else None

    def is_editable(self, key: Key) -> bool:
        return not isinstance(key, _Planned)

    def why_fixed(self, key: Key) -> str:
        if key is _Planned.PEOPLE:
            return "People shows the plan. To choose who does it, fill in Pinned people under All columns."
        if key is _Planned.GROUP:
            return "Given to shows the plan's choice among Group and Or group. To settle it, change those."
        return "Start and End show the plan. To set a start, drag the task, or fill in Pinned start under All columns."

    def suggested(self, key: Key) -> str:
        if self.table is not columns.TASKS or not isinstance(key, Column):
            return ""
        return table_edits.next_task(self.view.problem).get(key.field, "")

    def keys_for(self, headers: Sequence[str]) -> list[Key] | None:
        """Any header that is not known becomes a column of the user's own."""
        shown = dict(zip(self.titles, self.keys, strict=True))
        own = {title: key for title, key in shown.items() if isinstance(key, str)}
        found = [
            own.get(title) or self.table.find(title) or shown.get(title, title) for title in map(str.strip, headers)
        ]
        return found if sum(isinstance(key, Column) for key in found) >= 2 else None

    def tone(self, row: int, key: Key) -> str | None:
        k = self.view.index.get(self.rows[row].id) if self.table is columns.TASKS else None
        return "bad" if k is not None and self.view.in_conflict[k] else super().tone(row, key)

    def cell(self, row: int, key: Key) -> object:
        return self._written(key, self._values(key, [self.rows[row]])[0])

    def column_texts(self, key: Key) -> Iterable[str]:
        values = self._values(key, self.rows)
        # Most columns repeat a few values, and each is worded only once.
        texts = {value: value if type(value) is str else as_shown(self._written(key, value)) for value in set(values)}
        return map(texts.__getitem__, values)

    def _values(self, key: Key, rows: Sequence[Any]) -> list[Any]:
        if key is columns.GROUPS["Crews"]:  # a group of people has one crew for each, whatever its row says
            members = self.view.problem.members
            return [len(members[group.name]) if group.name in members else group.crews for group in rows]
        if key is _AFTER:
            notation = kinds.Notation(task_ids=self.view.problem.task_by_id)
            return [self.table.cell(task, _AFTER, notation) for task in rows]
        if isinstance(key, Column):
            return list(map(attrgetter(key.field), rows))
        if isinstance(key, _Planned):
            slots = self.view.schedule.slots if self.view.schedule else {}
            return [key.of(task, slots.get(task.id)) for task in rows]
        return [dict(row.extra).get(key) for row in rows]

    def _written(self, key: Key, value: Any) -> object:
        if value is None or isinstance(key, str) or key is _AFTER:
            return value
        notation = kinds.Notation(self.view.problem.settings.start)
        if not isinstance(key, Column):
            return value if isinstance(value, str) else kinds.write_moment(value, notation)
        if value in ((), "") or (key.field == "wait_after" and not value):
            return None
        if key.kind is kinds.END_MOMENT:
            return end_cell(value, self.view.problem.settings)
        return key.kind.write(value, notation)

    def edited(self, entries: Entries) -> Problem:
        changes = {
            row: {key: text for key, text in texts.items() if isinstance(key, Column | str)}
            for row, texts in entries.items()
        }
        return table_edits.with_cells(self.view.problem, self.table, changes, local_notation())


class MovesModel(SheetModel):
    """A key is the name of the group that is moved to, or None for the first column."""

    def size(self) -> int:
        return len(self.view.problem.groups)

    def identities(self) -> Sequence[object]:
        return list(self.view.group_index)

    def arrange(self) -> dict[Key, str]:
        return {None: "From", **{name: name for name in self.view.group_index}}

    def described(self, row: int | None, key: Key) -> Column | None:
        return _MOVE

    def is_editable(self, key: Key) -> bool:
        return key is not None

    def why_fixed(self, key: Key) -> str:
        return f"Names are changed in the {wording.capital(self.view.terms.group_plural)} table."

    def cell(self, row: int, key: Key) -> object:
        source = self.view.problem.groups[row].name
        return source if key is None else self.view.problem.moves.get((source, str(key)), 0)

    def edited(self, entries: Entries) -> Problem:
        names = list(self.view.group_index)
        changes = {(names[row], str(key)): text for row, texts in entries.items() for key, text in texts.items()}
        return table_edits.with_moves(self.view.problem, changes, local_notation())


class SettingsModel(SheetModel):
    """A key is the column's title."""

    def size(self) -> int:
        return len(columns.SETTINGS.columns)

    def identities(self) -> Sequence[object]:
        return columns.SETTINGS.columns

    def arrange(self) -> dict[Key, str]:
        return {title: title for title in ("Setting", "Value", "Meaning")}

    def described(self, row: int | None, key: Key) -> Column | None:
        return None if row is None else columns.SETTINGS.columns[row]

    def is_editable(self, key: Key) -> bool:
        return key == "Value"

    def why_fixed(self, key: Key) -> str:
        return "Only the Value column can be changed."

    def cell(self, row: int, key: Key) -> object:
        setting, settings = columns.SETTINGS.columns[row], self.view.problem.settings
        if key != "Value":
            return setting.name if key == "Setting" else setting.help
        value = getattr(settings, setting.field)
        return None if value is None else setting.kind.write(value, kinds.Notation(settings.start))

    def edited(self, entries: Entries) -> Problem:
        changes = {columns.SETTINGS.columns[row]: texts["Value"] for row, texts in entries.items()}
        return table_edits.with_settings(self.view.problem, changes, local_notation())
