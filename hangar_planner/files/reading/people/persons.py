"""Makes people of the rows of People and of any skills matrix, and finds them again by name."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from hangar_planner.files import kinds, limits
from hangar_planner.files.cells import name_key
from hangar_planner.files.columns import PEOPLE, Column
from hangar_planner.files.errors import BadValue
from hangar_planner.files.links import NO_ENTRY
from hangar_planner.files.reading import fields
from hangar_planner.files.reading.evidence import Names, person_key
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.people.codes import Codes
from hangar_planner.files.reading.rows import Record, RowReader
from hangar_planner.model.problem import Person

_NAME, _GROUPS, _LICENCES, _PATTERN, _PATTERN_START = PEOPLE.columns
_LISTS = (_GROUPS, _LICENCES)


def listed_licences(written: Iterable[str]) -> tuple[str, ...]:
    """Commas separate licences too, and a dash is none."""
    parts = (part.strip() for entry in written for part in entry.split(","))
    return tuple(dict.fromkeys(part for part in parts if part and part.lower() not in NO_ENTRY))


class Persons:
    """The people so far, beginning with those of a plan that the file is added to.

    What the file states about somebody replaces what the plan had, and what its sheets state adds up.
    """

    def __init__(self, reader: RowReader, names: Names, codes: Codes) -> None:
        self._reader = reader
        self._names = names
        self._codes = codes
        self._people: dict[str, Person] = {}
        self._by_key: dict[str, list[str]] = {}
        self._stated: set[tuple[str, Column]] = set()
        self.places: dict[str, tuple[Located, int]] = {}
        """Where the file first names each."""
        if names.plan:
            for person in names.plan.people:
                self._keep(person)

    @property
    def people(self) -> tuple[Person, ...]:
        return tuple(self._people.values())

    def _keep(self, person: Person) -> None:
        if person.name not in self._people:
            for key in {name_key(person.name), person_key(person.name)}:
                self._by_key.setdefault(key, []).append(person.name)
        self._people[person.name] = person

    def find(self, name: str) -> str | None:
        """The one person who is meant, whatever the case, the spacing and the order of the names."""
        if name in self._people:
            return name
        alike = self._by_key.get(name_key(name)) or self._by_key.get(person_key(name), [])
        return alike[0] if len(alike) == 1 else None

    def named(self, name: str, at: Located, row: int | None, column: Column) -> str:
        """As People spells it. A name that is nobody's is a fault."""
        found = self.find(name)
        if found is None:
            likely = (
                get_close_matches(name, self._people, n=1, cutoff=0.8) if len(self._reader.report.faults) < 50 else []
            )
            remedy = f"Is it {likely[0]}?" if likely else "Add them there, or mend the name."
            self._reader.report.fault(at.remark(f'There is nobody called "{name}" in People. {remedy}', row, column))
        elif name_key(found) != name_key(name):
            message = "A name whose parts stand in another order was read as the one in People."
            self._reader.report.note(at.remark(message, row, column))
        return found or name

    def read(self, sheets: list[Located]) -> None:
        """Beside a list of people, a matrix of ticks alone brings nobody new, as that would be a slip in a name."""
        for position, at in enumerate(sheets):
            may_add = position == 0 or _GROUPS in at.fields or self._names.plan is not None
            says_who_there_is = position == 0 and self._names.plan is None
            seen: dict[str, int] = {}
            for record in self._reader.records(at):
                if _NAME not in record.values:
                    continue
                written = record.values[_NAME].replace("\n", " ")
                if self.find(written) is None and self._is_a_count(at, record):
                    self._reader.report.note(at.remark("A total row was skipped.", record.row, None))
                    continue
                alike = self.find(written)
                if says_who_there_is and self._reader.is_export:
                    name = written  # two people whose names differ only in case stay two
                elif says_who_there_is and alike is not None and name_key(alike) != name_key(written):
                    name = written
                    message = f"{alike} and {written} are taken as two people. If they are one, remove a row."
                    self._reader.report.note(at.remark(message, record.row, _NAME))
                elif may_add and alike is None:
                    name = written
                else:
                    name = self.named(written, at, record.row, _NAME)
                if name in seen:
                    message = f"{name} is already listed in row {seen[name]}."
                    self._reader.report.fault(at.remark(message, record.row, _NAME))
                    continue
                seen[name] = record.row
                self.describe(name, at, record)
                if says_who_there_is:
                    self._keep(replace(self._people[name], row=record.row))

    def _is_a_count(self, at: Located, record: Record) -> bool:
        """A row under a matrix that counts the ticks."""
        cells = at.sheet.rows[record.row]
        counts = [cells[index] for index, field in at.used.items() if field in fields.TICKS and index in cells]
        return all(isinstance(cell, int | float) for cell in counts) and any(cell not in (0, 1) for cell in counts)

    def describe(self, name: str, at: Located, record: Record) -> None:
        """Adds the person if they are new, with whatever the row says about them."""
        if name not in self._people and len(self._people) == limits.PEOPLE:
            message = f"There are more than {limits.PEOPLE:,} people, the most that a plan may have."
            self._reader.report.fault(at.remark(message, record.row, None))
            self._reader.report.stop_if_faulty()
        if ";" in name:
            message = "A name cannot hold a semicolon, as that separates the names in a list."
            self._reader.report.fault(at.remark(message, record.row, at.table["Person"]))
        person = self._people.get(name) or Person(name=name)
        self.places.setdefault(name, (at, record.row))
        changes: dict[str, Any] = {"extra": tuple((dict(person.extra) | dict(record.extra)).items())}
        for column in _LISTS:
            changes[column.field] = self._skills(person, column, at, record)
        for column in (_PATTERN, _PATTERN_START):
            if column in at.fields and (column in record.values or (name, column) not in self._stated):
                changes[column.field] = self._once(person, column, at, record)
        self._keep(replace(person, **changes))

    def _once(self, person: Person, column: Column, at: Located, record: Record) -> object:
        """The pattern or its start, on which the file's sheets must agree."""
        value = record.values.get(column, PEOPLE.defaults[column.field])
        if column is _PATTERN:
            value = self._codes.pattern(value, at, record.row)
        if (person.name, column) in self._stated and value != getattr(person, column.field):
            message = f"An earlier row gives {person.name} another {column.name}."
            self._reader.report.fault(at.remark(message, record.row, column))
        if column in record.values:
            self._stated.add((person.name, column))
        return value

    def _skills(self, person: Person, column: Column, at: Located, record: Record) -> tuple[str, ...]:
        """Their groups or their licences. A column of ticks says nothing about any skill but its own."""
        held: list[str] = list(getattr(person, column.field))
        is_from_the_plan = (person.name, column) not in self._stated
        if column in at.fields:
            held = [] if is_from_the_plan else held
            held += self._listed(record.values.get(column, ()), column)
            self._stated.add((person.name, column))
        for skill, is_ticked in self._ticks(column, at, record).items():
            has_it = name_key(skill) in map(name_key, held)
            if is_ticked and not has_it:
                held.append(skill)
            elif not is_ticked and self._names.plan and (person.name, column) not in self._stated:
                held = [other for other in held if name_key(other) != name_key(skill)]
        return tuple(dict.fromkeys(held))

    def _listed(self, written: tuple[str, ...], column: Column) -> Iterable[str]:
        if column is _LICENCES:
            return written if self._reader.is_export else listed_licences(written)
        groups = []
        for entry in written:
            parts = [part.strip() for part in entry.replace("/", ",").split(",") if part.strip()]
            if name_key(entry) in self._names.groups or self._reader.is_export:
                groups.append(entry)
            elif any(name_key(part) in self._names.groups for part in parts):
                groups += parts
            elif entry.lower() not in NO_ENTRY:
                groups.append(entry)
        return [self._reader.spelling("groups", group) for group in groups]

    def _ticks(self, column: Column, at: Located, record: Record) -> dict[str, bool]:
        """For each skill of this kind that has a column, whether it is ticked. B1 can be a group and a licence."""
        found = {}
        for index, field in sorted(at.used.items()):
            if field not in fields.TICKS:
                continue
            skill = at.headers[index]
            if column is _GROUPS and field is fields.GROUP_TICKS:
                skill = self._reader.spelling("groups", self._names.group_called(skill) or skill)
            elif column is _GROUPS or (field is fields.GROUP_TICKS and not self._names.is_licence(skill)):
                continue
            cell = at.sheet.rows[record.row].get(index)
            with suppress(BadValue):
                found[skill] = cell is not None and bool(self._reader.value(at, record.row, index, _TICK, cell))
        return found


def _tick(cell: object, notation: kinds.Notation) -> bool:
    try:
        return kinds.as_text(cell).lower() not in NO_ENTRY and bool(fields.TICK.read(cell, notation))
    except BadValue:
        raise BadValue(f'"{kinds.as_text(cell)}" is not a tick. Write x, or leave the cell empty.') from None


_TICK = kinds.Kind(_tick)
