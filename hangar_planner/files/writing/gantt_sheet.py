"""The plan as coloured cells: a row for each task, a column for each stretch of time.

On one time axis a long plan would shrink its tasks to dots and its print to nothing. So the sheet is a series of
pages, each with an axis that covers just its own rows. Where there are several, the first gives an overview.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from openpyxl.formatting.rule import Rule
from openpyxl.styles import Border, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from hangar_planner.files import columns
from hangar_planner.files.writing.looks import HEADER, NAVY, QUIET_HEADER, Look, Styled
from hangar_planner.files.writing.reports import PlanRows, names_on
from hangar_planner.files.writing.sheets import BookWriter
from hangar_planner.model import wording
from hangar_planner.model.measures import Visit
from hangar_planner.model.palette import colour
from hangar_planner.model.problem import DAY, HOUR, WEEK, Settings
from hangar_planner.model.steps import Stretch

# So many fill an A4 page at nearly their full size.
_COLUMNS, _LINES = 48, 31
_MOST_BREAKS = 1_026
"""Excel's limit."""
_COLUMNS_A_LABEL = {5: 6, 10: 6, 15: 4, 30: 4, HOUR: 4, 2 * HOUR: 6, 3 * HOUR: 4, 4 * HOUR: 6}
"""For each length of a column that is short enough for clock times."""
_STEPS = (*_COLUMNS_A_LABEL, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, WEEK, 4 * WEEK, 52 * WEEK)
_COLUMNS_A_DATE = 6
_DATE, _CLOCK = Look(size=10, bold=True), Look(size=9)
_RESERVE = Look(fill="#C9CED6")


class _Line(NamedTuple):
    names: Sequence[object]
    stretches: Sequence[Stretch]
    bar: Look


class _Page(NamedTuple):
    lines: Sequence[_Line]
    period: Stretch


class _Axis:
    """The finest columns that hold the period, beginning at a round time."""

    def __init__(self, settings: Settings, period: Stretch) -> None:
        self._settings = settings
        self._offset = wording.minutes_past_midnight(settings)
        start, end = period
        for step in _STEPS:
            self.step = step
            self._first = start - (start + self._offset) % min(DAY, step * _COLUMNS_A_LABEL.get(step, 4))
            if end - self._first <= step * _COLUMNS:
                break
        self._starts = range(self._first, max(end, start + 1), self.step)[:_COLUMNS]

    def dates(self) -> list[object]:
        """A label runs on over the empty cells to its right, so it needs some."""
        days = [(minute + self._offset) // DAY for minute in self._starts]
        begins = [place for place, day in enumerate(days) if place == 0 or day != days[place - 1]]
        if self.step < 6 * HOUR and len(begins) > 1 and begins[1] < _COLUMNS_A_DATE:
            del begins[0]  # it would crowd out the date of the first whole day
        cells: list[object] = [None] * len(days)
        free_from = 0
        for place in begins:
            if place >= free_from:
                cells[place] = Styled(wording.day(self._settings, self._starts[place]), _DATE)
                free_from = place + _COLUMNS_A_DATE
        return cells

    def clocks(self) -> list[object]:
        cells: list[object] = [None] * len(self._starts)
        if every := _COLUMNS_A_LABEL.get(self.step):
            cells[::every] = [Styled(wording.clock((at + self._offset) % DAY), _CLOCK) for at in self._starts[::every]]
        return cells

    def bar(self, line: _Line) -> list[object]:
        # The blank keeps a long description from running on into the bars.
        cells: list[object] = [" ", *[None] * (len(self._starts) - 1)]
        for start, end in line.stretches:
            first = max(0, (start - self._first) // self.step)
            last = min(len(cells) - 1, (max(start, end - 1) - self._first) // self.step)
            cells[first : last + 1] = [Styled(None, line.bar)] * (last + 1 - first)
        return cells


def write_gantt(book: BookWriter, plan: PlanRows) -> None:
    headings = [("Task", 17), (wording.capital(plan.terms.group), 13), ("Description", 34)]
    if plan.problem.people:
        headings.append(("People", 24))
    widths = [*(width for _, width in headings), *[1.8] * (_COLUMNS + _COLUMNS_A_DATE)]
    sheet = book.sheet(columns.GANTT_SHEET, widths, frozen=f"{get_column_letter(len(headings) + 1)}1", tab=NAVY)
    sheet.sheet_view.showGridLines = False
    sheet.page_margins.top = sheet.page_margins.bottom = 0.75
    pages = list(_task_pages(plan))
    if len(pages) != 1:
        pages = [*_overview(plan), *pages]
    titles = [Styled(title, HEADER) for title, _ in headings]
    rows = 0
    for number, page in enumerate(pages):
        if 0 < number <= _MOST_BREAKS:
            sheet.row_breaks.append(Break(id=rows))
        axis = _Axis(plan.problem.settings, page.period)
        scale = Styled(f"One column is {wording.span(axis.step)}", _CLOCK)
        book.append(sheet, [scale, *[None] * (len(titles) - 1), *axis.dates()])
        book.append(sheet, [*titles, *axis.clocks()])
        for line in page.lines:
            book.append(sheet, [*line.names, *axis.bar(line)])
        book.append(sheet, [])
        rows += len(page.lines) + 3
    # A line under each row leads the eye to its bar. One rule does that without a style for every empty cell.
    style = DifferentialStyle(border=Border(bottom=Side("thin", color="D5DBE3")))
    line_below = Rule("expression", dxf=style, formula=['$A1<>""'])
    sheet.conditional_formatting.add(f"A1:{get_column_letter(len(titles) + _COLUMNS)}{rows}", line_below)


def _visit_line(plan: PlanRows, visit: Visit) -> _Line:
    texts = [visit.aircraft, visit.bay, f"released {wording.moment(plan.problem.settings, visit.end)}"]
    if plan.problem.people:
        texts.append(None)
    return _Line([Styled(text, QUIET_HEADER) for text in texts], [(visit.start, visit.end)], Look(fill=NAVY))


def _overview(plan: PlanRows) -> Iterator[_Page]:
    lines = [_visit_line(plan, visit) for visit in plan.measures.visits]
    for first in range(0, max(1, len(lines)), _LINES):
        yield _Page(lines[first : first + _LINES], _period_of(lines))


def _task_pages(plan: PlanRows) -> Iterator[_Page]:
    """An aircraft begins a new page unless all its tasks fit on the last."""
    looks = {group.name: Look(fill=colour(place)) for place, group in enumerate(plan.problem.groups)}
    work = defaultdict(list)
    for task, slot in plan.rows:
        names: list[object] = [task.id, Styled(task.group, looks[task.group]), task.description or None]
        if plan.problem.people:
            names.append(names_on(slot))
        stretches = plan.stretches[task.id] or [(slot.start, slot.end)]
        work[task.aircraft].append(_Line(names, stretches, _RESERVE if task.is_reserve else looks[task.group]))
    lines: list[_Line] = []
    tasks: list[_Line] = []
    for visit in plan.measures.visits:
        own = work[visit.aircraft]
        for first in range(0, len(own), _LINES - 1):
            more = own[first : first + _LINES - 1]
            if len(lines) + 1 + len(more) > _LINES:
                yield _Page(lines, _period_of(tasks))
                lines = []
                tasks = []
            lines += [_visit_line(plan, visit), *more]
            tasks += more
    if lines:
        yield _Page(lines, _period_of(tasks))


def _period_of(lines: Sequence[_Line]) -> Stretch:
    first = min((line.stretches[0][0] for line in lines), default=0)
    return first, max((line.stretches[-1][1] for line in lines), default=0)
