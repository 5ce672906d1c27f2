"""Reads a planner's file into a problem and, where it holds one, the current plan.

`survey` settles what each sheet and column is: by name (`headers`), then by what it holds (`unused_columns`,
`unused_sheets`). `importer` reads the rows, with `people` for the roster and `plan` for the current plan, and `account`
says what was used. A plan of Microsoft Project's takes another way, through `project`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from hangar_planner.files.cells import Book
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.reading.account import Account, account_of
from hangar_planner.files.reading.importer import Importer
from hangar_planner.files.reading.options import PROJECT_SETTINGS, Options
from hangar_planner.files.reading.own_export import with_mark
from hangar_planner.files.reading.project.reader import is_from_project, translation_of
from hangar_planner.files.reading.project.sheet_headers import summaries_read_as_work
from hangar_planner.files.reading.project.translation import Translation, with_given_settings
from hangar_planner.files.reading.project.xml_own import is_own_export, read_own_export
from hangar_planner.files.reading.report import Report
from hangar_planner.files.reading.survey import Survey, survey_of
from hangar_planner.files.sources import load_book
from hangar_planner.files.sources.project_xml import ProjectXml
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule, Slot


@dataclass(frozen=True)
class Imported:
    problem: Problem
    schedule: Schedule | None
    warnings: tuple[Remark, ...]
    account: Account
    _as_written: Mapping[str, Slot] = field(default_factory=dict, repr=False, compare=False)


def read_workbook(
    path: str | PathLike[str], *, mapping: Mapping[str, str] | None = None, settings: Mapping[str, str] | None = None
) -> Imported:
    """Reads a workbook or CSV file. `mapping` and `settings` are the command line's `--map` and `--set`.

    Raises FileError with every fault in the file.
    """
    options = Options.parse(mapping or {}, settings or {})
    return read_as_it_is(open_book(Path(path), options.encoding), options)


def open_book(path: Path, encoding: str | None = None) -> Book:
    book = with_mark(load_book(path, encoding), path)
    book.title = path.stem
    return book


def read_as_it_is(book: Book, options: Options, plan: Problem | None = None) -> Imported:
    """As a plan of Project's or as a workbook, whichever it is. With a `plan`, for people to add to that."""
    if plan is not None and isinstance(book, ProjectXml):
        raise FileError("This is a Microsoft Project plan, not a list of people or a roster. Use File > Open for it.")
    if isinstance(book, ProjectXml) and is_own_export(book):
        return _own_xml(book, options)
    if plan is None and is_from_project(book, options):
        report = Report(book.notes)
        return translated(translation_of(book, options, report), report)
    imported = read_book(book, survey_of(book, options, plan))
    idle = [column.name for column in PROJECT_SETTINGS if getattr(options, column.field) is not None]
    notes = (Remark(f"The setting {name} is for a plan of Microsoft Project, and has no effect here.") for name in idle)
    summaries = summaries_read_as_work(book) if plan is None and options.from_project is None else []
    return replace(imported, warnings=(*imported.warnings, *notes, *summaries))


def translated(translation: Translation, report: Report) -> Imported:
    result = translation.result()
    account = Account(result.lines, is_in_our_words=False, is_complete=False, guessed_crews=result.guessed_crews)
    return Imported(result.problem, result.schedule, report.notes, account)


def _own_xml(book: ProjectXml, options: Options) -> Imported:
    problem, schedule, notes = read_own_export(book)
    given = {column: text for column, text in options.settings.items() if column.field != "start"}
    if given:
        problem = replace(problem, settings=with_given_settings(problem.settings, replace(options, settings=given)))
    if options != Options(settings=given, encoding=options.encoding, date_order=options.date_order):
        notes.append(Remark("This is the program's own export, so Start and the import's options have no effect."))
    line = Remark("Read as this program's own export to Microsoft Project.")
    return Imported(problem, schedule, (*book.notes, *notes), Account((line,), is_in_our_words=True, is_complete=False))


def read_book(book: Book, survey: Survey) -> Imported:
    """For a survey of people, the problem is its plan's with those added."""
    importer = Importer(book, survey)
    if survey.plan is None:
        problem, schedule = importer.read()
    else:
        problem = importer.read_people(survey.plan)
        schedule = None
    account = account_of(survey, problem, importer.date_order_used)
    return Imported(problem, schedule, importer.report.notes, account, importer.as_written)


def plan_as_written(imported: Imported) -> Schedule | None:
    """Its plan with the people and groups that the file names, also where a task had to be given to others."""
    if imported.schedule is None:
        return None
    return Schedule({**imported.schedule.slots, **imported._as_written}, imported.schedule.bays)
