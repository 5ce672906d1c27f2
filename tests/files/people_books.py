"""A small synthetic workbook with people, and short ways to read it."""

from datetime import date, datetime

import pytest

from hangar_planner import FileError
from hangar_planner.files.cells import Book, Sheet
from hangar_planner.files.reading import read_book
from hangar_planner.files.reading.options import Options
from hangar_planner.files.reading.survey import survey_of
from hangar_planner.model.problem import DAY

MARCH = [date(2027, 3, day) for day in range(1, 32)]
SHEETS = {
    "Tasks": [
        ["Task", "Aircraft", "Group", "Duration (min)", "Licence", "Independent of"],
        ["a", "A", "Mechanics", 60, "B1"],
        ["b", "A", "Avionics", 60, None, "a"],
    ],
    "Settings": [["Setting", "Value"], ["Start", datetime(2027, 3, 1)]],
    "People": [["Person", "Groups", "Licences"], ["M-1", "Mechanics", "B1"], ["V-1", "Avionics; Mechanics"]],
    "Shift codes": [["Code", "From", "To"], ["E", "06:00", "14:00"], ["L", "14:00", "22:00"], ["U"]],
}


def book_of(sheets):
    book = Book([Sheet(name) for name, rows in sheets.items() if rows is not None])
    for sheet in book.sheets:
        for number, row in enumerate(sheets[sheet.name], 1):
            sheet.add(number, enumerate(row, 1))
    return book


def read(sheets=None, mapping=None, settings=None, **more):
    """The small workbook with these sheets as well or instead. None leaves one out."""
    book = book_of(SHEETS | (sheets or {}) | more)
    return read_book(book, survey_of(book, Options.parse(mapping or {}, settings or {})))


def added(plan, settings=None, **sheets):
    book = book_of(sheets)
    return read_book(book, survey_of(book, Options.parse({}, settings or {}), plan))


def faults(*arguments, **more):
    with pytest.raises(FileError) as raised:
        read(*arguments, **more)
    return raised.value.findings


def place(finding):
    return finding.sheet, finding.row, finding.column


def days_of(problem):
    """For each person, the roster's entries by their day, where 1 is the plan's first."""
    return {row.person: {day // DAY + 1: code for day, code in row.days} for row in problem.roster}


def said(imported):
    return "\n".join(map(str, imported.warnings))
