"""Reads findings that are typed or pasted in rows, as a workbook's cells are read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hangar_planner.files import kinds
from hangar_planner.files.cells import is_blank
from hangar_planner.files.columns import TASKS, Column, Table
from hangar_planner.files.errors import BadValue, FileError, Remark
from hangar_planner.files.reading.cards import Cards
from hangar_planner.files.table_edits import Cells
from hangar_planner.model.edits import EditError
from hangar_planner.model.findings import FindingCard, likeliest_source, with_finding
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import most_on_shift
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import Terms

# fmt: off
FOUND_IN = Column("Found in", "found_in", kinds.NAME, "The id or card number of the task that found it.",
                  "Found during;Source;Source task;Source card;Origin;Originating card;Parent;Raised on;Routine card")
CARD = Column("Card number", "id", kinds.NAME, "Its own id. Made up if empty.",
              f"Task;Finding;Finding no;NRC;NRC no;Non-routine;{TASKS['Task'].synonyms}")
DESCRIPTION = replace(TASKS["Description"], synonyms=f"Defect;Discrepancy;{TASKS['Description'].synonyms}")
GROUP = replace(TASKS["Group"], help="Who does it. If empty, the group that found it.")
HOURS = replace(TASKS["Man-hours"], help="The work that it takes.",
                synonyms=f"Hours;Hrs;Est hours;{TASKS['Man-hours'].synonyms}")
PHASE = replace(TASKS["Phase"], help="If empty, the first later phase that is still open when it can be done.")
STATES = replace(TASKS["Requires"], name="States", synonyms="Requires")
PART_DATE = replace(TASKS["Not before"], name="Part date", help="When its part comes, if it needs one.",
                    synonyms="Not before;Part due;Part ETA;Parts ETA;Parts date;Part;Parts;ETA")
AIRCRAFT = replace(TASKS["Aircraft"], help="Needed only where the card that found it is on several.")
LICENCE = replace(TASKS["Licence"], help="What somebody on it must hold, such as B1.")
INDEPENDENT = replace(TASKS["Independent of"], help="Tasks whose people may not do it, as for a second inspection.")
PEOPLE = replace(TASKS["Crews"], name="People", help="How many work on it together. 1 if empty.",
                 synonyms=f"Crews;Men;Persons;{TASKS['Crews'].synonyms}")
# fmt: on
FINDINGS = Table("Findings", "", Task, (FOUND_IN, CARD, DESCRIPTION, GROUP, HOURS, PHASE, STATES, PART_DATE, AIRCRAFT))
_WITH_PEOPLE = replace(FINDINGS, columns=(*FINDINGS.columns, LICENCE, INDEPENDENT, PEOPLE))


def table_for(problem: Problem) -> Table:
    """The columns that a finding has in this problem."""
    return _WITH_PEOPLE if problem.people else FINDINGS


def header_of(cells: Sequence[str], table: Table = FINDINGS) -> list[Column | None] | None:
    """The column of each cell, if this pasted row is a header."""
    found = [table.find(cell) if cell.strip() else None for cell in cells]
    known = [column for column in found if column is not None]
    if len(known) < 2 or not any(column in known for column in (FOUND_IN, HOURS)):
        return None
    return [None if column in found[:place] else column for place, column in enumerate(found)]


class FindingRows:
    def __init__(self, problem: Problem, schedule: Schedule | None, notation: kinds.Notation) -> None:
        self._problem = problem
        self._schedule = schedule
        self._cells = Cells(problem, notation)
        self._cards = Cards(problem)

    def added(self, rows: Mapping[int, Mapping[Column, str]]) -> tuple[Problem, dict[int, Task], list[Remark]]:
        """The problem with each row that is right, the task of each such row, and a fault for each other."""
        problem = self._problem
        tasks, faults = {}, []
        for number, texts in rows.items():
            try:
                card = self._card(texts, problem)
                problem = with_finding(problem, self._schedule, card)
            except FileError as error:
                faults.append(replace(error.findings[0], row=number))
            except EditError as error:
                column = CARD if card.id in problem.task_by_id else PHASE
                faults.append(Remark(str(error), row=number, column=column.name))
            else:
                tasks[number] = problem.own_tasks[-1]
        return problem, tasks, faults

    def _card(self, texts: Mapping[Column, str], so_far: Problem) -> FindingCard:
        """`so_far` has the findings of the rows above, of which this one may be independent."""
        values: dict[Column, Any] = {}
        for column in dict.fromkeys((AIRCRAFT, *_WITH_PEOPLE.columns)):
            try:
                text = texts.get(column, "")
                if column is INDEPENDENT:
                    values[column] = self._independent_of(text, so_far, values[FOUND_IN])
                    continue
                value = None if is_blank(text) else self._cells.read(_WITH_PEOPLE, column, text)
                values[column] = self._checked(column, value, values)
            except BadValue as error:
                raise FileError([Remark(str(error), column=column.name)]) from None
        return FindingCard(
            found_in=values[FOUND_IN],
            man_hours=values[HOURS],
            id=values[CARD],
            group=values[GROUP],
            description=values[DESCRIPTION] or "",
            phase=values[PHASE],
            requires=values[STATES] or (),
            part_date=values[PART_DATE],
            licences=values[LICENCE] or (),
            independent_of=values[INDEPENDENT],
            crews=values[PEOPLE] or 1,
        )

    def _independent_of(self, text: str, so_far: Problem, found_in: str) -> tuple[str, ...]:
        """A card number is looked for on the finding's aircraft."""
        aircraft = so_far.task_by_id[found_in].aircraft
        names = filter(None, (name.strip() for name in text.split(";")))
        return tuple(name if name in so_far.task_by_id else self._cards.find(name, aircraft)[0].id for name in names)

    def _check_licences(self, licences: Sequence[str], source: Task, group: str) -> None:
        problem = self._problem
        kind = problem.aircraft_by_name[source.aircraft].type
        people = [problem.person_by_name[name] for name in problem.members.get(group, ())]
        other_types = {row.type for row in problem.aircraft if row.type and row.type != kind}
        for licence in licences:
            if kind and any(licence.casefold().endswith(f" {other.casefold()}") for other in other_types):
                raise BadValue(f"{licence} is for another type, as {source.aircraft} is of type {kind}.")
            if not any(person.holds(licence, kind) for person in people):
                raise BadValue(f"Nobody in {group} holds {licence} for {source.aircraft}.")

    def _checked(self, column: Column, value: Any, earlier: Mapping[Column, Any]) -> Any:
        problem = self._problem
        if column is FOUND_IN:
            if value is None:
                raise BadValue("Name the task that found it.")
            return likeliest_source(self._cards.find(value, earlier[AIRCRAFT])).id
        if column is HOURS and not value:
            raise BadValue("Give its man-hours.")
        if column is GROUP and value is not None and all(group.name != value for group in problem.groups):
            raise BadValue(f'There is no {Terms.of(problem.settings).group} "{value}".')
        if column is LICENCE and value:
            source = problem.task_by_id[earlier[FOUND_IN]]
            self._check_licences(value, source, earlier[GROUP] or source.group)
        if column is PEOPLE and value:
            group = earlier[GROUP] or problem.task_by_id[earlier[FOUND_IN]].group
            if value > 1 and value > (most := most_on_shift(problem, group)):
                raise BadValue(f"{group} has at most {most} on duty at once.")
        if column is PHASE and isinstance(value, str) and value not in problem.settings.phases:
            raise BadValue(f'"{value}" is not a number or a name in the Phases setting.')
        return value
