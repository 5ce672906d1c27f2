"""Reads a planner's file into a problem and, where it holds one, the current plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from hangar_planner.files.cells import Book
from hangar_planner.files.errors import Finding
from hangar_planner.files.reading.importer import Importer
from hangar_planner.files.reading.options import Options
from hangar_planner.files.sources import load_book
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule


@dataclass(frozen=True)
class Imported:
    problem: Problem
    schedule: Schedule | None
    warnings: tuple[Finding, ...]


def read_workbook(
    path: str | PathLike[str], *, mapping: Mapping[str, str] | None = None, settings: Mapping[str, str] | None = None
) -> Imported:
    """Reads a workbook or CSV file. `mapping` and `settings` are the command line's `--map` and `--set`.

    Raises FileError with every fault in the file.
    """
    options = Options.parse(mapping or {}, settings or {})
    return read_book(load_book(Path(path), options.encoding), options)


def read_book(book: Book, options: Options) -> Imported:
    importer = Importer(book, options)
    problem, schedule = importer.read()
    return Imported(problem, schedule, importer.report.notes)
