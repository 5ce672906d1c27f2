"""The roster as it is kept: a row for each person and a column for each day."""

from __future__ import annotations

import calendar

from hangar_planner.files import columns, kinds, limits, own_parts
from hangar_planner.files.writing.looks import HEADER, QUIET_HEADER, ROSTER_DAY, Look, Styled
from hangar_planner.files.writing.sheets import BookWriter, column_of, hide
from hangar_planner.model.attendance import Attendance
from hangar_planner.model.problem import Problem, Settings

_CODE = Look(align="center")
_NAME_WIDTH, _DAY_WIDTH = 16, 12


def write_roster(book: BookWriter, problem: Problem) -> None:
    """Only what overrides the patterns, so that these still hold when the export is opened again."""
    attendance = Attendance(problem)
    notation = kinds.Notation(problem.settings.start)
    days = _days_to_write({attendance.day_of(day) for row in problem.roster for day, _ in row.days})
    own = list(dict.fromkeys(title for row in problem.roster for title, _ in row.extra))
    book.own_parts.update(own_parts.column_code(columns.ROSTER.name, title) for title in own)
    name_width = max(_NAME_WIDTH, *(len(row.person) + 2 for row in problem.roster))
    sheet = book.sheet(columns.ROSTER.name, [name_width, *[_DAY_WIDTH] * (len(days) + len(own))], frozen="B2")
    sheet.sheet_properties.pageSetUpPr.fitToPage = False  # a year would not fit across one page
    sheet.print_title_rows = "1:1"
    sheet.print_title_cols = "A:A"
    sheet.print_options.gridLines = True
    sheet.oddHeader.left.text = "&A"
    sheet.oddHeader.left.size = 14
    for number in range(2, 2 + len(days)):
        column_of(sheet, number).number_format = "@"  # so that 6-14, typed in an empty cell, does not become a date

    def heading(day: int) -> Styled:
        look = QUIET_HEADER if is_weekend(problem.settings, day) else HEADER
        date = kinds.DATE.write(attendance.midnight(day), notation)
        return Styled(date, look._replace(number_format=ROSTER_DAY, align="center"))

    dates = map(heading, days)
    book.append(sheet, [Styled("Person", HEADER), *dates, *(Styled(title, HEADER) for title in own)])
    hidden = problem.layout.hidden_in(columns.ROSTER.name)
    hidden_rows = hidden.places_among(problem.roster)
    for place, row in enumerate(problem.roster):
        codes = {attendance.day_of(day): Styled(code, _CODE) for day, code in row.days}
        cells = [row.person, *map(codes.get, days), *map(dict(row.extra).get, own)]
        book.append(sheet, cells, hidden=place in hidden_rows)
    hide(sheet, hidden, ["Person", *[""] * len(days), *own])


def is_weekend(settings: Settings, day: int) -> bool:
    """Days count from the plan's first, which is a Monday in a plan without dates."""
    first_weekday = settings.start.weekday() if settings.start else 0
    return (first_weekday + day) % 7 >= calendar.SATURDAY


def _days_to_write(filled: set[int]) -> list[int]:
    """Every day from the first to the last, unless that is more than can be read."""
    days = range(min(filled, default=0), max(filled, default=0) + 1)
    return list(days) if len(days) <= limits.ROSTER_DAYS else sorted(filled)
