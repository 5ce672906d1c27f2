"""Whether a sheet holds people, shift codes, a roster or pieces. A workbook may have its own sheet of such a name."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.files import calendar_names, columns, dates
from hangar_planner.files.cells import Sheet, header_key
from hangar_planner.files.columns import Table
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import fields
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.clues.verdicts import ASK, LEAVE, READ, STOP, Verdict
from hangar_planner.files.reading.evidence import Names, Unused
from hangar_planner.files.reading.headers import Located, locate
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.people.grid import PERSON, has_days_across, locate_roster
from hangar_planner.files.reading.task_sheet import sheet_called, top_of
from hangar_planner.files.reading.unused_columns import judge_columns

_NAME, _GROUPS = columns.PEOPLE["Person"], columns.PEOPLE["Groups"]
_NO_ROSTER = f"{v.OUTDATED} {v.LEAVE} {v.OVERTIME} timesheet* booked actual*"


def locate_table(sheet: Sheet, table: Table, options: Options, names: Names) -> Located:
    """As `locate`, for a sheet that is not empty. The headers of a skills matrix are the workbook's own names."""
    if table is columns.ROSTER:
        return locate_roster(sheet, options, names)
    is_people = table is columns.PEOPLE
    located = locate(sheet, table, options, also_known=names.groups | names.licences if is_people else ())
    assert located is not None
    if is_people:
        for column in (_NAME, _GROUPS, columns.PEOPLE["Licences"]):  # "Mechanic" or "Shop" may head ticks
            index = located.fields.get(column)
            if column not in located.mapped and index is not None and _is_ticks_for_a_group(located, index, names):
                del located.fields[column]
        if names.plan:
            for index in located.headers.keys() - located.filled - located.own - located.used.keys():
                if names.group_called(located.headers[index]):  # nobody is ticked, which takes it from those who had it
                    located.continued[index] = fields.GROUP_TICKS
                elif names.is_licence(located.headers[index]):
                    located.continued[index] = fields.LICENCE_TICKS
    return located


def _is_ticks_for_a_group(located: Located, index: int, names: Names) -> bool:
    column = Unused(located, index, names)
    return names.group_called(column.header) is not None and column.is_mostly_ticks()


class SheetJudge:
    """Gives a verdict on a sheet as one of `columns.NEWER_TABLES`, given what has been found so far.

    `is_expected` says that the file is meant to hold people: it is being added to a plan, or has a Roster sheet.
    """

    def __init__(self, options: Options, names: Names, *, is_expected: bool, is_ours: bool) -> None:
        self._options = options
        self._names = names
        self._is_expected = is_expected
        self._is_ours = is_ours

    def verdict(self, sheet: Sheet, table: Table) -> Verdict:
        judges = {
            columns.PEOPLE: self._as_people,
            columns.SHIFT_CODES: self._as_shift_codes,
            columns.ROSTER: self._as_roster,
            columns.PIECES: self._as_pieces,
        }
        is_named = sheet_called([sheet], table.name) is not None
        verdict = judges[table](top_of(sheet), is_named=is_named)
        is_in_doubt = not is_named and (sheet.hidden or v.has(sheet.name, v.OUTDATED))
        return min(verdict, ASK) if is_in_doubt else verdict

    def _located(self, sheet: Sheet, table: Table) -> Located:
        """Without answers that were given about another sheet of this table."""
        options = replace(self._options, mapped=tuple(self._options.mapped_on(sheet.name, fields.MOVES)))
        located = locate_table(sheet, table, options, self._names)
        if table in (columns.PEOPLE, columns.SHIFT_CODES):
            judge_columns(located, self._names)
        return located

    def _as_people(self, sheet: Sheet, *, is_named: bool) -> Verdict:
        names = self._names
        is_said = is_named or v.has(sheet.name, f"{v.STAFF} {v.SKILLS}")
        if not (is_said or names.people or names.plan) or v.has(sheet.name, f"{v.LEAVE} {v.OVERTIME}"):
            return LEAVE
        if not is_named and (has_days_across(sheet) or self._is_short_roster(sheet)):
            return LEAVE
        located = self._located(sheet, columns.PEOPLE)
        if _NAME not in located.fields:
            return ASK if is_named and names.plan else LEAVE
        if not is_said and _lists_other_things(located, located.fields[_NAME], names):
            return LEAVE
        is_as_written = (
            self._is_ours or self._is_expected or not located.filled or _has_our_header(located, _GROUPS.name)
        )
        if is_named and is_as_written and _has_our_header(located, _NAME.name):
            return READ
        has_ticks = not located.fields.keys().isdisjoint(fields.TICKS)
        listed = located.fields.get(_GROUPS)
        has_groups = fields.GROUP_TICKS in located.fields or bool(listed and Unused(located, listed, names).is_groups())
        has_more = has_ticks or any(columns.PEOPLE[name] in located.fields for name in ("Licences", "Pattern"))
        is_of_known_people = Unused(located, located.fields[_NAME], names).is_people()
        # Names and trades alone may be a list of whom to ring, and would leave each group with one crew.
        is_meant = has_more or self._is_expected or bool(names.licences) or _has_our_header(located, _NAME.name)
        is_meant = is_meant or _has_our_header(located, _GROUPS.name)
        if is_named and ((has_groups and is_meant) or is_of_known_people or names.plan):
            return READ
        if is_of_known_people and (has_ticks or (has_more and (is_said or names.plan))):
            return READ
        if has_groups and (names.plan or (is_said and self._is_expected and not names.people)):
            return READ
        has_licences = fields.LICENCE_TICKS in located.fields or columns.PEOPLE["Licences"] in located.fields
        is_about_skills = v.has(sheet.name, v.SKILLS) and (is_of_known_people or has_groups)
        if names.speaks_of_licences and not names.plan and (is_about_skills or (is_said and has_licences)):
            return STOP
        return ASK if is_said and (has_groups or (is_named and has_more)) else LEAVE

    def _is_short_roster(self, sheet: Sheet) -> bool:
        """A row of dates may as well be somebody's licences, with the days on which they expire."""
        return not v.has(sheet.name, v.SKILLS) and bool(locate_roster(sheet, self._options, self._names).blocks)

    def _as_shift_codes(self, sheet: Sheet, *, is_named: bool) -> Verdict:
        has_people = bool(self._names.people or self._names.plan)
        if not is_named and (not has_people or not v.has(sheet.name, v.LEGEND) or has_days_across(sheet)):
            return LEAVE
        located = self._located(sheet, columns.SHIFT_CODES)
        if is_named:
            return READ if has_people or all(_has_our_header(located, c.name) for c in located.table.columns) else LEAVE
        has_times = fields.CODE_HOURS in located.fields or located.table["From"] in located.fields
        return READ if has_times and located.table["Code"] in located.fields else LEAVE

    def _as_roster(self, sheet: Sheet, *, is_named: bool) -> Verdict:
        names = self._names
        has_people = bool(names.people or names.plan)
        if is_named and has_people:
            return READ
        if not is_named and not has_people and not (v.has(sheet.name, v.ROSTER) and has_days_across(sheet)):
            return LEAVE
        grid = locate_roster(sheet, self._options, names)
        if is_named and not grid.filled:
            return READ
        if not grid.blocks or PERSON not in grid.fields:
            return LEAVE
        if not has_people:
            return ASK
        if _lists_other_things(grid, grid.fields[PERSON], names):
            return LEAVE
        if not names.plan and not Unused(grid, grid.fields[PERSON], names).is_people():
            return LEAVE
        if v.has(sheet.name, _NO_ROSTER):
            return ASK
        is_said = v.has(sheet.name, v.ROSTER) or any(map(calendar_names.month, v.words_in(sheet.name)))
        entries = {as_text(cell) for index in grid.continued for cell in grid.cells(index).values()}
        has_codes = any(entry in names.shift_codes or dates.hours_between(entry) for entry in entries)
        return READ if is_said or has_codes or names.plan else ASK

    def _as_pieces(self, sheet: Sheet, *, is_named: bool) -> Verdict:
        if not is_named or not self._names.has_schedule:
            return LEAVE
        found = {column.name for column in self._located(sheet, columns.PIECES).fields}
        has_times = {"Start", "End"} <= found or {"Start (min)", "End (min)"} <= found
        return READ if has_times and {"Task", "Group"} <= found else LEAVE


def _lists_other_things(located: Located, index: int, names: Names) -> bool:
    """Whether a sheet that is added to a plan has tasks or aircraft in the column that was taken for names."""
    plan = names.plan
    if plan is None:
        return False
    if sheet_called([located.sheet], columns.TASKS.name):
        return True
    header = located.headers.get(index, "")
    if v.has(header, f"{v.PERSON} {v.STAFF}") or Unused(located, index, names).is_people():
        return False
    if v.has(header, f"{v.TASK} {v.AIRCRAFT}"):
        return True
    values = [as_text(cell) for cell in located.cells(index).values()]
    return 2 * sum(value in plan.task_by_id or value in plan.aircraft_by_name for value in values) > len(values)


def _has_our_header(located: Located, name: str) -> bool:
    index = located.fields.get(located.table[name])
    return index is not None and header_key(located.headers[index]) == header_key(name)
