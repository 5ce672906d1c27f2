"""How two problems differ, cell by cell."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from hangar_planner.files import columns, kinds
from hangar_planner.files.columns import Table
from hangar_planner.model.edits import counted_from
from hangar_planner.model.problem import Problem, Row, ShiftCode
from hangar_planner.model.wording import count, day

_MOST_DAYS_LISTED = 5
"""For one person. A new month is one change, and not thirty."""


class Difference(NamedTuple):
    sheet: str
    row: str
    column: str
    old: str
    new: str


def differences(old: Problem, new: Problem) -> list[Difference]:
    """Tasks are matched by id and other rows by name. A row without a name is either there or not."""
    aligned = counted_from(new, old.settings.start) if old.settings.start != new.settings.start else new
    notation = kinds.Notation(old.settings.start, task_ids=old.task_by_id.keys() | new.task_by_id.keys())
    found: list[Difference] = []
    duration = columns.duration_column(old)
    for table in columns.ROW_TABLES:
        if table is columns.TASKS:  # in the one unit that the planner sees
            table = replace(table, columns=tuple(c for c in table.columns if c.field != "duration" or c is duration))
        found += _rows(table, getattr(old, table.field), getattr(aligned, table.field), notation)
    found += _roster(old, aligned)
    for pair in dict.fromkeys([*old.moves, *new.moves]):
        if (was := old.moves.get(pair, 0)) != (now := new.moves.get(pair, 0)):
            found.append(Difference(columns.MOVES_SHEET, *pair, str(was), str(now)))
    settings = replace(aligned.settings, start=new.settings.start)
    changes = _cells(columns.SETTINGS, "", old.settings, settings, notation)
    return found + [change._replace(row=change.column, column="Value") for change in changes]


def _roster(old: Problem, new: Problem) -> Iterator[Difference]:
    before, after = ({row.person: dict(row.days) for row in problem.roster} for problem in (old, new))
    for name in dict.fromkeys([*before, *after]):
        was, now = before.get(name, {}), after.get(name, {})
        days = sorted({midnight for midnight, _ in was.items() ^ now.items()})
        if len(days) > _MOST_DAYS_LISTED:
            period = f"from {day(old.settings, days[0])} to {day(old.settings, days[-1])}"
            verb = "added" if was.keys().isdisjoint(days) else "changed"
            yield Difference(columns.ROSTER.name, name, "", "", f"{count(len(days), 'day')} {verb}, {period}")
        elif days:
            for at in days:
                yield Difference(columns.ROSTER.name, name, day(old.settings, at), was.get(at, ""), now.get(at, ""))
        elif name not in after:
            yield Difference(columns.ROSTER.name, name, "", "present", "removed")
        elif name not in before:
            yield Difference(columns.ROSTER.name, name, "", "", "added")


def _shown(table: Table, row: Row, notation: kinds.Notation) -> dict[str, str]:
    cells = {c.name: table.cell(row, c, notation) for c in table.columns} | dict(row.extra)
    return {name: kinds.as_text(cell) for name, cell in cells.items() if cell is not None}


def _cells(table: Table, name: str, old: Row, new: Row, notation: kinds.Notation) -> Iterator[Difference]:
    was, now = _shown(table, old, notation), _shown(table, new, notation)
    for column in dict.fromkeys([*was, *now]):
        if was.get(column) != now.get(column):
            yield Difference(table.name, name, column, was.get(column, ""), now.get(column, ""))


def _rows(table: Table, old: tuple[Any, ...], new: tuple[Any, ...], notation: kinds.Notation) -> Iterator[Difference]:
    def whole(row: Row) -> str:
        text = ", ".join(_shown(table, row, notation).values())
        return f"{text}, a day off" if isinstance(row, ShiftCode) and row.start is None else text

    key = table.columns[0].field
    if key not in ("id", "name"):
        removed, added = (list((Counter(a) - Counter(b)).elements()) for a, b in ((old, new), (new, old)))
        if len(removed) == len(added):
            for was, now in zip(removed, added, strict=True):
                yield from _cells(table, whole(was), was, now, notation)
        else:
            yield from (Difference(table.name, whole(row), "", "present", "removed") for row in removed)
            yield from (Difference(table.name, whole(row), "", "", "added") for row in added)
        return
    before, after = ({getattr(row, key): row for row in rows} for rows in (old, new))
    for name in dict.fromkeys([*before, *after]):
        if name not in after:
            yield Difference(table.name, name, "", whole(before[name]), "removed")
        elif name not in before:
            yield Difference(table.name, name, "", "", f"added: {whole(after[name])}")
        elif before[name] is not after[name] and before[name] != after[name]:
            yield from _cells(table, name, before[name], after[name], notation)
