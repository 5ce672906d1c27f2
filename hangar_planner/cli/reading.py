"""Reads the file that a command is given, and says what was read, what was not, and which flag settles a question."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable

from hangar_planner.cli.messages import say
from hangar_planner.files import project_file
from hangar_planner.files.errors import MISSING_COLUMN, UNUSED_COLUMN, UNUSED_SHEET, FileError, Remark
from hangar_planner.files.numbers import HOURS_PER_DAY
from hangar_planner.files.reading import plan_as_written, read_workbook
from hangar_planner.files.reading.options import (
    AIRCRAFT_NAME,
    ANY_OTHER_CODE,
    CLOSED_STATUSES,
    CODE_MEANINGS,
    FIRST_ID,
    IMPORT_SETTINGS,
    MISSING_LINKS,
    OWN_COLUMN,
    OWN_SHEET,
    ROSTER_MONTH,
    as_list_entry,
    takes_a_list,
)
from hangar_planner.model.project import Project, Scenario
from hangar_planner.model.schedule import Schedule

_EXAMPLES = {"Error cells are empty": "yes", HOURS_PER_DAY: "8", CLOSED_STATUSES: "WORD; WORD", ROSTER_MONTH: "2027-03"}
_EXAMPLES |= {AIRCRAFT_NAME: "NAME", FIRST_ID: "NUMBER", MISSING_LINKS: "leave out"}


def read_project(options: Namespace) -> Project:
    """What `options.file` holds. Warnings and the account go to standard error."""
    return read_project_and_plan(options)[0]


def read_project_and_plan(options: Namespace) -> tuple[Project, Schedule | None]:
    """With its plan as the file has it, against which changes are counted."""
    if options.file.suffix.lower() == project_file.ENDING:
        if options.map or options.set:
            raise FileError("--map and --set are for workbooks, not for a project.")
        project = project_file.load_project(options.file)
        written = project.scenario.schedule
    else:
        imported = read_workbook(
            options.file, mapping=_joined(options.map, takes_a_list), settings=_joined(options.set, _adds_up)
        )
        say(*(f"Warning: {with_flags(warning)}" for warning in imported.warnings))
        say(*str(imported.account).splitlines())
        project = Project((Scenario(options.file.stem, imported.problem, imported.schedule),))
        written = plan_as_written(imported)
    if not project.scenario.problem.tasks:
        raise FileError([Remark("There are no tasks to plan.", "Tasks")])
    return project, written


def _joined(pairs: list[tuple[str, str]], is_list: Callable[[str], bool]) -> dict[str, str]:
    """A name that is given again adds to its list, or else replaces its value."""
    given: dict[str, str] = {}
    for name, value in pairs:
        given[name] = f"{given[name]}; {value}" if name in given and is_list(name) else value
    return given


def _adds_up(setting: str) -> bool:
    return IMPORT_SETTINGS.find(setting) in (IMPORT_SETTINGS[CODE_MEANINGS], IMPORT_SETTINGS[ROSTER_MONTH])


def _flags(flag: str, pairs: list[tuple[str, str]]) -> str:
    # A quotation mark would end the argument, and punctuation does not count in a name.
    return " or ".join('{} "{}"'.format(flag, f"{name}={value}".replace('"', "")) for name, value in pairs)


def with_flags(remark: Remark) -> str:
    """The remark, and the flags that would answer it."""
    sheet = remark.sheet or ""
    header = remark.header or ""
    prefix = "" if remark.is_about_tasks else f"{sheet}."
    if remark.asks is None:
        return str(remark)
    if remark.asks == MISSING_COLUMN:
        flags = _flags("--map", [(prefix + field, "COLUMN") for field in remark.choices])
        return f"{remark} If it has another name, use {flags}."
    if remark.asks == CODE_MEANINGS:
        code = as_list_entry(header)
        answers = remark.choices or ("HH:MM-HH:MM", "off")
        flags = _flags("--set", [(CODE_MEANINGS, f"{code}: {answer}") for answer in answers])
        return (
            f"{remark} Add it to a sheet Shift codes, or use {flags}. The code {ANY_OTHER_CODE} stands for all others."
        )
    if remark.asks == UNUSED_COLUMN:
        reading = [(prefix + field, header) for field in remark.choices]
        leaving = (OWN_COLUMN, as_list_entry((prefix or "Tasks.") + header))
    elif remark.asks == UNUSED_SHEET:
        reading = [(f"{table} sheet", as_list_entry(sheet)) for table in remark.choices]
        leaving = (OWN_SHEET, as_list_entry(sheet))
    else:
        setting = IMPORT_SETTINGS.find(remark.asks)
        choices = remark.choices or (setting and setting.kind.choices) or ("...",)
        choices = (_EXAMPLES[remark.asks],) if remark.asks in _EXAMPLES else choices
        return f"{remark} To settle it, use {_flags('--set', [(remark.asks, choice) for choice in choices])}."
    text = str(remark)
    if remark.samples:
        text += f" It holds: {'; '.join(remark.samples)}."
    if reading:
        text += f" To read it, use {_flags('--map', reading)}."
    return f"{text} To leave it, use {_flags('--map', [leaving])}."
