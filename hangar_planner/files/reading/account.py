"""The account that ends every import: which sheets and columns were used for what, and which were not used."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from hangar_planner.files import columns
from hangar_planner.files.cells import Sheet, header_key
from hangar_planner.files.errors import Remark
from hangar_planner.files.reading import fields
from hangar_planner.files.reading.headers import Located
from hangar_planner.files.reading.matrix import locate_moves
from hangar_planner.files.reading.people.grid import Grid
from hangar_planner.files.reading.survey import Survey
from hangar_planner.files.reading.tasks import TIME_LEFT
from hangar_planner.model.attendance import shifts_of
from hangar_planner.model.problem import Problem
from hangar_planner.model.wording import count, listing

_MOST_NAMES = 30
_SOLVE_NEXT = "Once everybody is added, press Solve. Until then a plan is only mended, and may be far from the best."
# These follow from the start and the crews, or repeat what Tasks and Aircraft say.
_DERIVED = ("Aircraft", "Group", "Description", "Start", "End", "Start (min)", "End (min)", "Due", "Late (min)")


@dataclass(frozen=True)
class Account:
    """`lines` has a line for each sheet that was used, one for those that were not, and the `assumptions`."""

    lines: tuple[Remark, ...]
    is_in_our_words: bool
    """Every sheet and column that was used goes by our own name for it."""
    is_complete: bool
    """Every sheet and column that holds anything was used."""
    assumptions: str = ""
    """The defaults that shape the plan most, where the file leaves them to apply, and the date order."""
    guessed_crews: tuple[str, ...] = ()
    """The groups whose number of crews neither the file nor a setting gives."""

    def __str__(self) -> str:
        return "\n".join(f"Sheet {line.sheet}. {line.message}" if line.sheet else line.message for line in self.lines)


def account_of(survey: Survey, problem: Problem, date_order_used: str) -> Account:
    tables = [at for at in survey.tables if at.filled or at is survey.tasks]
    lines = [_line(at, problem, survey) for at in tables]
    if survey.moves and len(survey.moves.rows) > 1:
        lines.append(Remark("Used as the moves between groups.", survey.moves.name))
    if survey.unused:
        lines.append(Remark(f"Sheets not used: {listing((sheet.name for sheet in survey.unused), _MOST_NAMES)}."))
    guessed_crews = _groups_without_crews(survey, problem)
    if assumptions := f"{_assumptions(survey, problem, guessed_crews)} {date_order_used}".strip():
        lines.append(Remark(assumptions))
    if survey.plan is not None:
        lines.insert(0, Remark(_SOLVE_NEXT))
    is_renamed = any(_other_names(at) for at in tables) or not all(
        _has_our_name(at) for at in tables if at is not survey.tasks
    )
    is_complete = not survey.unused and not any(map(_unused, tables))
    return Account(
        tuple(lines),
        is_in_our_words=not is_renamed,
        is_complete=is_complete,
        assumptions=assumptions,
        guessed_crews=guessed_crews,
    )


def _working_groups(problem: Problem) -> list[str]:
    return list(dict.fromkeys(group for task in problem.own_tasks for group in task.group_choices))


def _groups_without_crews(survey: Survey, problem: Problem) -> tuple[str, ...]:
    """Those of alike crews, if nothing at all gives numbers of crews."""
    has_groups = any(at.table is columns.GROUPS for at in survey.tables)
    is_stated = has_groups or survey.options.crews or any(shift.crews is not None for shift in problem.shifts)
    if is_stated or survey.plan is not None:
        return ()
    return tuple(group for group in _working_groups(problem) if group not in problem.members)


def _assumptions(survey: Survey, problem: Problem, guessed_crews: tuple[str, ...]) -> str:
    if survey.plan is not None:
        return ""
    assumed = []
    at_once = columns.SETTINGS["Tasks at once"]
    is_stated = at_once in survey.options.settings or at_once.name in survey.settings_given
    sizes = Counter(task.aircraft for task in problem.own_tasks)
    if not is_stated and any(one.tasks_at_once is None and sizes[one.name] > 1 for one in problem.aircraft):
        assumed.append("an aircraft takes one task at a time (the setting Tasks at once)")
    if guessed_crews and problem.members:
        assumed.append(f"one crew for {listing(guessed_crews)} (no Groups)")
    elif guessed_crews:
        assumed.append("each group has one crew (no Groups)")
    rostered = {row.person for row in problem.roster} | {person.name for person in problem.people if person.pattern}
    free = (group for group in _working_groups(problem) if rostered.isdisjoint(problem.members.get(group, ())))
    if unrostered := [group for group in free if not shifts_of(problem.shifts, group)]:
        who = listing(unrostered) if problem.shifts or rostered else "every group"
        assumed.append(f"work goes on round the clock for {who} (no Shifts)")
    return f"Assumed: {'; '.join(assumed)}." if assumed else ""


def _has_our_name(at: Located) -> bool:
    return header_key(at.sheet.name).rstrip("s") == header_key(at.table.name).rstrip("s")


def _other_names(at: Located) -> set[int]:
    if at.table is fields.MATRIX:
        return set()
    named = {index: field for index, field in at.used.items() if field is not fields.DAY}
    return {index for index, field in named.items() if header_key(at.headers[index]) != header_key(field.name)}


def _unused(at: Located) -> list[str]:
    titles = [at.headers[index] for index in sorted(at.filled - at.used.keys())]
    if at.table in fields.PLAN_TABLES:
        return [title for title in titles if title not in _DERIVED]
    return titles


def _without_effect(at: Located, problem: Problem) -> list[int]:
    """The columns that say what a started task has left, but are filled only for tasks that have not started."""
    if at.table.name != columns.TASKS.name:
        return []
    unstarted = {task.row for task in problem.own_tasks if not task.is_recorded}
    stated = (at.fields[column] for column in TIME_LEFT if column in at.fields)
    return sorted(index for index in stated if index in at.filled and at.cells(index).keys() <= unstarted)


def _use_of(header: str, field: columns.Column, *, is_renamed: bool) -> str:
    for ours, opposite in fields.OPPOSITES.items():
        if field is opposite:
            return f"{header} as the opposite of {ours.name}"
    return f"{header} as {field.name}" if is_renamed else header


def _line(at: Located, problem: Problem, survey: Survey) -> Remark:
    if at.table is fields.MATRIX:
        return Remark("Used as Tasks, with aircraft down the side and groups across the top.", at.sheet.name)
    renamed = _other_names(at)
    idle = _without_effect(at, problem)
    used = [
        _use_of(at.headers[index], field, is_renamed=index in renamed)
        for index, field in sorted(at.used.items())
        if index in at.filled and index not in idle and field is not fields.DAY
    ]
    if isinstance(at, Grid) and at.period:
        used.append(at.period)
    if at.table is columns.SETTING_ROWS:
        used = survey.settings_given
    role = "" if _has_our_name(at) else f" as {at.table.name}"
    if at.table in fields.PLAN_TABLES:
        role = " as the current plan"
    message = f"Used{role}: {', '.join(used) or 'nothing'}."
    if idle:
        message += f" Of no effect without an Actual start: {listing(at.headers[index] for index in idle)}."
    if unused := _unused(at):
        message += f" Not used: {listing(unused, _MOST_NAMES)}."
    if at.table in (columns.SCHEDULE, columns.VISITS) and at.filled - at.used.keys():
        message += " A change in its other columns has no effect."
    return Remark(message, at.sheet.name)


def notes_on_hidden_parts(survey: Survey) -> Iterator[Remark]:
    """What steers the plan although the planner cannot see it in Excel."""
    for at in survey.tables:
        if at.filled or at.table is fields.MATRIX:
            used = at.headers if at.table is fields.MATRIX else at.filled.intersection(at.used)
            yield from _hidden(at.sheet, at.row, [at.headers[i] for i in sorted(at.sheet.hidden_columns) if i in used])
    if survey.moves:
        header = locate_moves(survey.moves).headers
        yield from _hidden(survey.moves, 0, [str(header.get(i, i)) for i in sorted(survey.moves.hidden_columns)])


def _hidden(sheet: Sheet, header_row: int, titles: list[str]) -> Iterator[Remark]:
    if sheet.hidden:
        yield Remark("This sheet is hidden, but is used and steers the plan.", sheet.name)
    if rows := [str(number) for number in sorted(sheet.hidden_rows) if number > header_row]:
        message = f"Used although hidden or filtered out: {count(len(rows), 'row')} ({listing(rows)})."
        yield Remark(message, sheet.name)
    if titles:
        yield Remark(f"Used although hidden: {count(len(titles), 'column')} ({listing(titles)}).", sheet.name)
