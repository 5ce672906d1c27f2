"""Collects all that is wrong or worth saying about one file, so that the user sees it at once."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from hangar_planner.files.errors import FileError, Remark


def _question(remark: Remark) -> tuple[str | None, ...]:
    """All the columns of a matrix have one unit."""
    return remark.asks, remark.sheet, None if remark.asks == "Duration unit" else remark.column, remark.header


class Report:
    """A fault stops the import at the next `stop_if_faulty`, and a note does not. A question is asked once."""

    def __init__(self, notes: list[Remark]) -> None:
        self.faults: list[Remark] = []
        self._asked: set[tuple[str | None, ...]] = set()
        self._notes = [(note, 1) for note in notes]
        self._places: dict[tuple[str, str | None, str | None], int] = {}

    def fault(self, remark: Remark) -> None:
        # Each error cell is a fault of its own; the other questions have one answer for the whole column.
        if remark.asks in (None, "Error cells are empty") or self.is_new_question(remark):
            self.faults.append(remark)
            self._asked.add(_question(remark))

    def put_off(self, question: str, *, until: str) -> None:
        """Drops a question while another is open whose answer may settle it."""
        if any(fault.asks == until for fault in self.faults):
            self.faults = [fault for fault in self.faults if fault.asks != question]

    def is_new_question(self, remark: Remark) -> bool:
        return remark.asks is not None and _question(remark) not in self._asked

    def note(self, remark: Remark) -> None:
        """A note that repeats down a column is given once, with a count."""
        place = self._places.setdefault((remark.message, remark.sheet, remark.column), len(self._notes))
        if place == len(self._notes):
            self._notes.append((remark, 0))
        self._notes[place] = (self._notes[place][0], self._notes[place][1] + 1)

    def note_all(self, findings: Iterable[Remark]) -> None:
        for remark in findings:
            self.note(remark)

    @property
    def notes(self) -> tuple[Remark, ...]:
        return tuple(
            replace(note, message=f"{note.message} (This row and {times - 1:,} more.)")
            if times > 1 and note.sheet
            else note
            for note, times in self._notes
        )

    def stop_if_faulty(self) -> None:
        if self.faults:
            sheets = {sheet: rank for rank, sheet in enumerate(dict.fromkeys(fault.sheet for fault in self.faults))}
            raise FileError(sorted(self.faults, key=lambda fault: (sheets[fault.sheet], fault.row or 0)))
