"""What a sheet with a name that is not ours may be, by its name and what it holds together."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from hangar_planner.files import columns
from hangar_planner.files.cells import Sheet, name_key
from hangar_planner.files.columns import Table
from hangar_planner.files.dates import is_date
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import fields
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.clues.verdicts import ASK, LEAVE, READ, STOP, Verdict
from hangar_planner.files.reading.evidence import Names, Unused
from hangar_planner.files.reading.headers import Located, locate, missing_columns
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.task_sheet import top_of
from hangar_planner.files.reading.unused_columns import judge_columns
from hangar_planner.files.reading.vocabulary import Hint, hint

_NAMES = {
    columns.ABSENCES: f"{v.HOLIDAYS} {v.LEAVE}",
    columns.OVERTIME: v.OVERTIME,
    columns.SHIFTS: v.SHIFTS,
    columns.GROUPS: f"{v.GROUP} crews capacity manpower staffing kapazitat*",
    columns.AIRCRAFT: f"{v.AIRCRAFT} arrivals inputs",
    columns.ZONES: v.ZONE,
    columns.BAYS: v.BAY,
    columns.SETTING_ROWS: v.SETTINGS,
    fields.MOVES: v.MOVES,
}
_BESIDE = f"{v.HOLIDAYS_BESIDE} time times work working plan pattern* heures horas"


class Guess(NamedTuple):
    table: Table
    verdict: Verdict


def guess_table(sheet: Sheet, names: Names, present: set[Table], options: Options) -> Guess | None:
    """The table that the sheet most looks like, among those that the workbook lacks. Absences may be on several."""
    top = top_of(sheet)
    said = {table: hint(sheet.name, words, beside=_BESIDE) for table, words in _NAMES.items()}
    guesses = []
    for table in sorted(_NAMES, key=lambda table: -said[table]):
        is_named_otherwise = said[table] < max(said.values()) == Hint.WHOLLY
        if not is_named_otherwise and (table not in present or table is columns.ABSENCES):
            guesses.append(Guess(table, _verdict(top, table, said[table], names, options)))
    best = max(guesses, key=lambda guess: guess.verdict, default=None)
    if best is None or best.verdict is LEAVE:
        return None
    return best._replace(verdict=ASK) if sheet.hidden else best


def is_about_staffing(sheet: Sheet, names: Names) -> bool:
    """Whether it lists tasks, in a workbook with people, under a name or a header that speaks of who may do them."""
    if not names.people or sheet.hidden or v.has(sheet.name, v.OUTDATED):
        return False
    rows = [list(map(as_text, cells.values())) for cells in top_of(sheet).rows.values()]
    first = next((place for place, texts in enumerate(rows) if names.tasks.intersection(map(name_key, texts))), None)
    if first is None:
        return False
    titles = [sheet.name, *(text for texts in rows[:first] for text in texts)]
    words = f"licen* {v.INDEPENDENT} {v.SPLIT} {v.CONTRACTOR} handover*"
    return any(v.has(title, words) or hint(title, v.SECOND, v.INSPECTION) for title in titles)


def _verdict(sheet: Sheet, table: Table, said: Hint, names: Names, options: Options) -> Verdict:
    if table is fields.MOVES:
        return _by_name(said) if _is_square_of_groups(sheet, names) else LEAVE
    located = locate(sheet, table, replace(options, mapped=tuple(options.mapped_on(sheet.name, fields.MOVES))))
    assert located is not None
    if table in (columns.ABSENCES, columns.OVERTIME) and not names.people:
        located.fields.pop(table["Person"], None)
    if said or table in (columns.GROUPS, columns.AIRCRAFT, columns.SHIFTS):
        judge_columns(located, names)
    is_whole = not missing_columns(located) and _holds(located, said, names)
    is_in_doubt = bool(located.faults) or any(note.asks for note in located.notes)
    if table is columns.ABSENCES and said:
        # A list of holidays names the days, but a list of leave names people, who are no groups.
        is_holidays = hint(sheet.name, v.HOLIDAYS, beside=_BESIDE) is Hint.WHOLLY
        has_people = any(v.has(title, f"{v.PERSON} name") for title in located.headers.values())
        has_people = has_people and table["Person"] not in located.fields
        is_shutdown = v.has(sheet.name, v.SHUTDOWNS) and not v.has(sheet.name, v.OUTDATED)
        if is_whole and is_shutdown and not is_holidays:
            return STOP
        if is_whole and not is_in_doubt and (is_holidays or not has_people):
            return _by_name(said)
        if any(is_date(cell) for cells in sheet.rows.values() for cell in cells.values()):
            return STOP if is_holidays else ASK
    if table is columns.GROUPS and said and not missing_columns(located) and is_in_doubt:
        return ASK
    if not is_whole:
        return LEAVE
    if located.is_rota and table["Group"] not in located.fields:
        return ASK
    return ASK if is_in_doubt else _by_name(said)


def _by_name(said: Hint) -> Verdict:
    return READ if said is Hint.WHOLLY else ASK


def _holds(located: Located, said: Hint, names: Names) -> bool:
    """Whether the values are those of the table, and say something that would steer the plan."""
    table = located.table

    def under(name: str) -> Unused | None:
        index = located.fields.get(table[name])
        return Unused(located, index, names) if index in located.filled else None

    def has_any(*wanted: str) -> bool:
        return any(map(under, wanted))

    if table in (columns.ABSENCES, columns.OVERTIME):
        start = under("From")
        is_plain = said > Hint.NONE or (table is columns.ABSENCES and has_any("To"))
        return start is not None and start.is_dates() and is_plain
    if located.is_rota:
        cells = (cell for day in fields.DAY_COLUMNS for cell in located.cells(located.fields.get(day)).values())
        return any(re.fullmatch(fields.HOURS_PATTERN, as_text(cell), re.IGNORECASE) for cell in cells)
    if table is columns.SHIFTS:
        times = [under("From"), under("To")]
        is_weekly = has_any("Days", "Group") or located.has_day_columns or said is Hint.WHOLLY
        return is_weekly and all(time is not None and time.reads_as(table["From"].kind) for time in times)
    first = under(table.columns[0].name)
    if first is None:
        return False
    if table is columns.SETTING_ROWS:
        return has_any("Value") and any(columns.SETTINGS.find(as_text(cell)) for cell in first.values)
    if table is columns.BAYS:
        return said is Hint.WHOLLY and has_any("Fits")
    if len(set(first.cells.values())) < len(first.cells):
        return False
    if table is columns.AIRCRAFT:
        return first.is_aircraft() and has_any("Arrival", "Due")
    return (first.is_groups() if table is columns.GROUPS else first.is_zones()) and has_any("Crews")


def _is_square_of_groups(sheet: Sheet, names: Names) -> bool:
    def groups_among(cells: list[object]) -> set[str]:
        return {name_key(as_text(cell)) for cell in cells} & names.groups

    down = groups_among([cells[min(cells)] for cells in sheet.rows.values()])
    return any(len(down & groups_among(list(cells.values()))) > 1 for cells in list(sheet.rows.values())[:5])
