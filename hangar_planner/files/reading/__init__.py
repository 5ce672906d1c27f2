"""Reads a planner's file into a problem and, where it holds one, the current plan.

`survey` settles what each sheet and column is: by name (`headers`), then by what it holds (`unused_columns`,
`unused_sheets`). `importer` reads the rows, with `people` for the roster and `plan` for the current plan, and `account`
says what was used.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from hangar_planner.files.cells import Book
from hangar_planner.files.errors import Finding
from hangar_planner.files.reading.account import Account, account_of
from hangar_planner.files.reading.importer import Importer
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.own_export import with_mark
from hangar_planner.files.reading.survey import Survey, survey_of
from hangar_planner.files.sources import load_book
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule, Slot


@dataclass(frozen=True)
class Imported:
    problem: Problem
    schedule: Schedule | None
    warnings: tuple[Finding, ...]
    account: Account
    _as_written: Mapping[str, Slot] = field(default_factory=dict, repr=False, compare=False)


def read_workbook(
    path: str | PathLike[str], *, mapping: Mapping[str, str] | None = None, settings: Mapping[str, str] | None = None
) -> Imported:
    """Reads a workbook or CSV file. `mapping` and `settings` are the command line's `--map` and `--set`.

    Raises FileError with every fault in the file.
    """
    options = Options.parse(mapping or {}, settings or {})
    book = open_book(Path(path), options.encoding)
    return read_book(book, survey_of(book, options))


def open_book(path: Path, encoding: str | None = None) -> Book:
    return with_mark(load_book(path, encoding), path)


def read_book(book: Book, survey: Survey) -> Imported:
    """For a survey of people, the problem is its plan's with those added."""
    importer = Importer(book, survey)
    if survey.plan is None:
        problem, schedule = importer.read()
    else:
        problem, schedule = importer.read_people(survey.plan), None
    account = account_of(survey, problem, importer.date_order_used)
    return Imported(problem, schedule, importer.report.notes, account, importer.as_written)


def plan_as_written(imported: Imported) -> Schedule | None:
    """Its plan with the people and groups that the file names, also where a task had to be given to others."""
    if imported.schedule is None:
        return None
    return Schedule({**imported.schedule.slots, **imported._as_written}, imported.schedule.bays)
