"""Puts a file's sheets about people together, by themselves or over what a plan has."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from hangar_planner.files import columns
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.people.codes import Codes
from hangar_planner.files.reading.people.grid import Grid
from hangar_planner.files.reading.people.persons import Persons, listed_licences
from hangar_planner.files.reading.people.roster import RosterDays, RosterRows
from hangar_planner.files.reading.rows import RowReader
from hangar_planner.files.reading.survey import Survey
from hangar_planner.model.problem import Problem, Settings, Task


class PeopleReader:
    """`tables` are those whose columns are settled."""

    def __init__(self, survey: Survey, tables: list[Located], reader: RowReader) -> None:
        self._survey = survey
        self._tables = tables
        self._reader = reader
        self._known = survey.plan or Problem()
        self._codes = Codes(reader, survey.options, self._known.shift_codes)
        self.persons = Persons(reader, survey.names(), self._codes)

    def read(self, settings: Settings) -> dict[str, Any]:
        """The problem's people, shift codes and roster."""
        lists = [at for at in self._tables if at.table is columns.PEOPLE and at.filled]
        grids = [at for at in self._tables if isinstance(at, Grid)]
        self._codes.read([at for at in self._tables if at.table is columns.SHIFT_CODES])
        self.persons.read(lists)
        may_add = self._survey.plan is not None or not any(at.table is columns.PEOPLE for at in self._survey.tables)
        roster = RosterRows(self._reader, self.persons, self._codes, self._known.roster, may_add=may_add)
        roster.read(grids, RosterDays(self._reader, self._survey.options, settings, len(grids)))
        self._codes.ask_about_unknown([*lists, *grids])
        return {"people": self.persons.people, "shift_codes": self._codes.codes, "roster": roster.rows}

    def with_people_named(self, task: Task) -> Task:
        """Its pinned people as People spells them, and its licences taken apart."""
        if task.licences and not self._reader.is_export:
            task = replace(task, licences=listed_licences(task.licences))
        if task.pinned_people and self.persons.places:
            at = self._survey.tasks
            column = columns.TASKS["Pinned people"]
            named = (self.persons.named(name, at, task.row, column) for name in task.pinned_people)
            task = replace(task, pinned_people=tuple(dict.fromkeys(named)))
        return task

    def with_person_named(self, period: Any, at: Located, row: int) -> Any:
        """An absence or overtime."""
        if period.person is None:
            return period
        return replace(period, person=self.persons.named(period.person, at, row, at.table["Person"]))
