"""The rows of our own export as the file now has them, each with the record that it was exported with."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import overload

from hangar_planner.files import carried
from hangar_planner.files.errors import Remark
from hangar_planner.files.project_values import DAMAGE
from hangar_planner.files.reading.project.records import Constraint, ProjectTask
from hangar_planner.files.reading.project.xml_plan import XmlReader
from hangar_planner.files.sources.project_xml import ProjectXml
from hangar_planner.model.wording import count, listing

_NO_AIRCRAFT = "Aircraft"


@dataclass(eq=False)
class OwnRow:
    """A task, a summary task or a gate."""

    shown: ProjectTask
    texts: dict[str, str]
    """Its custom fields."""
    aircraft: str = ""
    record: carried.TaskRecord | None = None
    """None for a row that is no task of ours."""
    exported_aircraft: str | None = None
    """Of an aircraft's summary task."""
    is_gate: bool = False
    """It stands between two steps or phases, to save links."""
    above: list[OwnRow] = field(default_factory=list, repr=False)
    """The summary tasks that it is under."""
    below: list[OwnRow] = field(default_factory=list, repr=False)
    """The work under a summary task."""

    @property
    def uid(self) -> str:
        return self.shown.uid

    @property
    def title(self) -> str:
        return self.shown.name[:40] or f"row {self.shown.id}"


class OwnFile:
    """`work` has the rows that are tasks here, in their old order and new ones last. `aircraft` has the summaries."""

    def __init__(self, book: ProjectXml, record: carried.PlanRecord) -> None:
        self._reader = XmlReader(book, is_own_export=True)
        self.record = record
        self.plan = self._reader.plan
        self.calendars = self._reader.calendars
        self.start = record.problem.settings.start or carried.A_MONDAY
        self.faults: list[Remark] = []
        self._noted: dict[str, dict[str, None]] = defaultdict(dict)
        self.rows = {task.uid: self._row(task) for task in self.plan.tasks if task.uid != "0"}
        self.aircraft: list[OwnRow] = []
        self.work: list[OwnRow] = []
        self._follow_outline()
        self.work.sort(key=lambda row: (len(row.uid), row.uid))
        exported = {row.record.task.id for row in self.work if row.record}
        self.deleted = max(0, record.tasks - len(exported))

    @overload
    def minute(self, moment: datetime) -> int: ...
    @overload
    def minute(self, moment: datetime | None) -> int | None: ...
    def minute(self, moment: datetime | None) -> int | None:
        return None if moment is None else (moment - self.start) // timedelta(minutes=1)

    def note(self, message: str, name: str) -> None:
        """The names that share a message are listed after it."""
        self._noted[message][name] = None

    def note_constraint(self, row: OwnRow) -> None:
        """For one that is not taken over."""
        if row.shown.constraint is not Constraint.AS_SOON_AS_POSSIBLE:
            kind = row.shown.constraint.name.replace("_", " ").title()
            self.note(f"The constraint {kind} has no meaning here, and was left out", row.title)

    def fault(self, row: OwnRow, field_name: str, message: str) -> None:
        self.faults.append(Remark(f"{self._reader.rows[row.uid].place}, {field_name}: {message}"))

    def notes(self) -> Iterator[Remark]:
        yield from self.plan.notes
        if self.deleted:
            yield Remark(f"The file has lost {count(self.deleted, 'task')} since it was exported.")
        for message, names in self._noted.items():
            yield Remark(f"{message}: {listing(names)}.")

    def _row(self, task: ProjectTask) -> OwnRow:
        element = self._reader.rows[task.uid]
        row = OwnRow(task, self._reader.texts_of(element))
        try:
            entry = carried.unpacked(row.texts, element.text("Notes")) or {}
            row.is_gate = "gate" in entry
            if "aircraft" in entry:
                row.exported_aircraft = str(entry["aircraft"])
            if "task" in entry:
                row.record = carried.TaskRecord.of(entry)
        except DAMAGE:
            self.note("The fields named Hangar Planner are damaged, so only Project's own were read", row.title)
        known = (*carried.RECORD_FIELDS, *(column.name for column in carried.SHOWN_COLUMNS))
        for title in row.texts.keys() - known:
            self.note("Custom fields that were added in Project were left out", title)
        note = carried.without_record(element.text("Notes"))
        if note and carried.checksum(note.split()) != (row.record and row.record.shown.note):
            self.note("What was written into a task's note in Project was left out", row.title)
        return row

    def _follow_outline(self) -> None:
        """A summary task at the top is an aircraft, unless it only gathers some of ours."""
        rows = list(self.rows.values())
        above: list[OwnRow] = []
        aircraft = next((row.shown.name for row in rows if row.exported_aircraft), _NO_AIRCRAFT)
        for place, row in enumerate(rows):
            above = [one for one in above if one.shown.level < row.shown.level]
            row.above = above
            is_summary = place + 1 < len(rows) and rows[place + 1].shown.level > row.shown.level
            if not row.shown.is_active:
                self.note("Inactive tasks were left out", row.title)
            elif is_summary or row.exported_aircraft is not None:
                above = [*above, row]
            elif not row.is_gate:
                if above:
                    aircraft = self._aircraft_of(above)
                else:
                    self.note("A task under no summary task was given to the aircraft above it", row.title)
                row.aircraft = aircraft
                self.work.append(row)
                for summary in above:
                    summary.below.append(row)
        for row in rows:
            if row.below and not row.aircraft:
                self.note("A summary task is no work here, and only its links were kept", row.title)

    def _aircraft_of(self, above: list[OwnRow]) -> str:
        summary = next((row for row in reversed(above) if row.exported_aircraft is not None), above[0])
        if not summary.aircraft:
            exported = summary.exported_aircraft or ""
            name = exported if summary.shown.name == carried.as_shown(exported) else summary.shown.name
            summary.aircraft = name or _NO_AIRCRAFT
            self.aircraft.append(summary)
        return summary.aircraft
