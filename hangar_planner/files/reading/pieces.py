"""Reads the Pieces sheet, and tells for which tasks it still holds."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from hangar_planner.files.columns import PIECES, Column
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.rows import RowReader
from hangar_planner.model.pieces import joined, own_crews, parts_of, people_of, worked
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster, needs_of
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.model.steps import without
from hangar_planner.model.wording import listing

_TASK, _GROUP = PIECES["Task"], PIECES["Group"]
_MOST_NAMED = 20


class Planned(NamedTuple):
    """A task's row of the Schedule. `group` is None for its own, and `end` is None where it is not read."""

    task: Task
    start: int
    crews: int
    end: int | None = None
    group: str | None = None
    unknown_group: str | None = None
    """What the row has under Group, if there is no such group."""


def time_columns(problem: Problem, located: Located) -> tuple[Column, Column]:
    """The start and end to read: the dates where the plan has any, else the minutes. The other two are put aside."""
    dated = located.table["Start"], located.table["End"]
    counted = located.table["Start (min)"], located.table["End (min)"]
    reads_dates = dated[0] in located.fields and (problem.settings.start or counted[0] not in located.fields)
    for column in counted if reads_dates else dated:
        located.fields.pop(column, None)
    return dated if reads_dates else counted


class StoredPieces:
    """With people, splitting or a choice of group, pieces `are_in_use` and are read as they stand.

    Without, they follow from the start and the shifts, so that a changed duration or shift moves the end. Only those
    that show a split are then kept, for the checker to refuse.
    """

    def __init__(self, problem: Problem, reader: RowReader, *, has_new_calendar: bool) -> None:
        """`has_new_calendar`: who is on duty has changed since the pieces were written, so a stop proves no split."""
        self._problem = problem
        self._reader = reader
        self._has_new_calendar = has_new_calendar
        self._located: Located | None = None
        self._pieces: dict[str, list[Piece]] = defaultdict(list)
        self._first_rows: dict[str, int] = {}
        self.restaffed: dict[str, Slot] = {}
        """The tasks that were laid out again with other people or another group, each as the file has it."""
        self.groups = {group.name for group in problem.groups}
        self.are_in_use = bool(problem.people) or any(
            task.or_groups or problem.may_split(task) for task in problem.tasks
        )

    def __contains__(self, name: str) -> bool:
        return name in self._pieces

    def read(self, located: Located, person_called: Callable[[str], str | None]) -> None:
        """A name that is nobody's is kept for the checker, so that somebody can be taken out of People and replaced."""
        start, end = time_columns(self._problem, located)
        self._located = located
        for record in self._reader.records(located if self.are_in_use else _with_repeated_tasks(located)):
            values = record.values
            if record.faulty or values[_TASK] not in self._problem.task_by_id:
                continue
            if missing := [column for column in (start, end) if column not in values]:
                self._reader.report.fault(
                    located.remark(f"{missing[0].name} is empty, but is needed.", record.row, missing[0])
                )
            elif values[end] < values[start]:
                self._reader.report.fault(located.remark("The piece ends before it starts.", record.row, end))
            elif values[end] > values[start]:
                written = values.get(PIECES["People"], ()) if self._problem.people else ()
                people = tuple(person_called(name) or name for name in written)
                crews = values.get(PIECES["Crews"], len(people) or 1)
                self._pieces[values[_TASK]].append(Piece(values[_GROUP], values[start], values[end], crews, people))
                self._first_rows.setdefault(values[_TASK], record.row)

    def as_it_was(self, row: Planned) -> Slot | None:
        """The task's slot as its pieces have it, whether or not the Schedule agrees."""
        pieces = [piece for piece in self._pieces.get(row.task.id, ()) if piece.group in self.groups]
        if not any(piece.people for piece in pieces):
            return None
        start = row.start if row.start == row.task.actual_start else min(piece.start for piece in pieces)
        return Slot(start, max(piece.end for piece in pieces), row.crews).with_details(pieces=pieces)

    def slot(self, row: Planned, roster: Roster) -> Slot | None:
        """None unless the task has pieces that hold."""
        if row.task.id not in self._pieces:
            return None
        pieces = self._pieces[row.task.id]
        end = max(piece.end for piece in pieces) if row.end is None else row.end
        if not self._agrees(row, end, pieces):
            return None
        slot = Slot(row.start, end, row.crews).with_details(group=row.group, pieces=pieces)
        if not self.are_in_use:
            return slot if self._is_split(row.task, slot, roster) else None
        if any(piece.people for piece in pieces):
            return slot
        unsplit = roster.slot(row.task, row.start, row.crews, row.group)
        if unsplit.end == end and joined(roster.pieces(row.task, unsplit)) == joined(pieces):
            return unsplit
        return slot

    def note_new_layout(self, row: Planned, slot: Slot) -> None:
        """Says so if the task's pieces were put aside for `slot`, and who has it now if that has changed."""
        name = row.task.id
        was = self.as_it_was(row)
        if self._located is None or not self.are_in_use or name not in self:
            return
        has_unknown_group = any(piece.group not in self.groups for piece in self._pieces[name])
        if was is None and not self._problem.may_split(row.task) and not has_unknown_group:
            return
        message = "A task whose pieces no longer agree with its row in Schedule was laid out again from its start."
        if was is not None and set(people_of(was.pieces)) != set(people_of(slot.pieces)):
            self.restaffed[name] = slot.with_details(group=slot.group, pieces=was.pieces)
            before, now = listing(people_of(was.pieces)), listing(people_of(slot.pieces)) or "nobody"
            if len(self.restaffed) <= _MOST_NAMED:
                message = f"{name} was laid out again to agree with Schedule, and went from {before} to {now}."
            else:
                message = "A further task was laid out again to agree with Schedule, and went to other people."
        self._reader.report.note(self._located.remark(message, self._first_rows[name], None))

    def _agrees(self, row: Planned, end: int, pieces: list[Piece]) -> bool:
        """Recorded work may begin and end at a time when nobody is on duty."""
        task = row.task.done_by(row.group)
        groups = {piece.group for piece in pieces}
        if task.group not in groups or not groups <= self.groups:
            return False
        parts = parts_of(pieces)
        if row.start == task.actual_start:
            return row.start <= parts[0].start and parts[-1].end <= end
        largest = max(own_crews(task, part) for part in parts)
        return (parts[0].start, parts[-1].end, largest) == (row.start, end, row.crews)

    def _is_split(self, task: Task, slot: Slot, roster: Roster) -> bool:
        """A change in its number of crews, or a stop while they are on duty."""
        needed = {group for group, _ in needs_of(task, slot.crews)}
        if task.is_recorded or {piece.group for piece in slot.pieces} != needed:
            return False
        if len({own_crews(task, part) for part in parts_of(slot.pieces)}) > 1:
            return True
        return not self._has_new_calendar and bool(without(roster.staffable(task, slot), worked(slot.pieces)))


def _with_repeated_tasks(located: Located) -> Located:
    """Only the tasks that have several rows for one group, since no other can be split."""
    task = located.fields[_TASK]
    group = located.fields[_GROUP]
    rows = located.sheet.rows
    pieces = Counter((cells.get(task), cells.get(group)) for cells in rows.values())
    repeated = {name for (name, _), number in pieces.items() if number > 1}
    kept = {number: cells for number, cells in rows.items() if cells.get(task) in repeated}
    return replace(located, sheet=replace(located.sheet, rows=kept))
