"""The man-hour plan as a table."""

from __future__ import annotations

from collections.abc import Sequence

from hangar_planner.files import columns, kinds
from hangar_planner.files.writing.looks import NAVY, RED, Look, Styled
from hangar_planner.files.writing.reports import PlanRows
from hangar_planner.files.writing.sheets import BookWriter
from hangar_planner.model.man_hours import GroupWeek, man_hour_plan
from hangar_planner.model.problem import Settings

_HOURS = Look(number_format="#,##0.0")
_SHORT = _HOURS._replace(fill=RED, bold=True)
_SHARE = Look(number_format="0%")


def man_hours_table(settings: Settings, weeks: Sequence[GroupWeek]) -> tuple[list[str], list[list[object]]]:
    """Headers and rows. Reserve and work for other groups have a column only where there is any."""
    notation = kinds.Notation(settings.start)
    further = {
        "Of planned: reserve (h)": [week.reserve for week in weeks],
        "Of available: for other groups (h)": [week.lent for week in weeks],
    }
    further = {title: amounts for title, amounts in further.items() if any(amounts)}
    rows: list[list[object]] = [
        [
            week.group,
            kinds.write_moment(week.start, notation),
            kinds.write_moment(week.end, notation),
            Styled(week.available, _HOURS),
            Styled(week.planned, _HOURS),
            Styled(week.shortfall, _SHORT if week.shortfall else _HOURS),
            Styled(week.load, _SHARE),
            week.start,
            week.end,
            *(Styled(amounts[place], _HOURS) for amounts in further.values()),
        ]
        for place, week in enumerate(weeks)
    ]
    return [*columns.MAN_HOURS_HEADERS, *further], rows


def write_man_hours(book: BookWriter, plan: PlanRows) -> None:
    weeks = man_hour_plan(plan.problem, plan.pieces, plan.roster)
    book.table(columns.MAN_HOURS_SHEET, *man_hours_table(plan.problem.settings, weeks), tab=NAVY)
