"""The layout of a plan that has taken in another file: the own sheets of both, and what either had hidden."""

from __future__ import annotations

from dataclasses import replace

from hangar_planner.model.problem import Problem
from hangar_planner.model.workbook_layout import Hidden, Layout, name_of

_NAMED_ROWS = ("Tasks", "Aircraft", "Groups", "Zones", "Bays", "People", "Shift codes")
_UNNAMED_ROWS = ("Shifts", "Absences", "Overtime", "Roster")


def merged_layout(merged: Problem, first: Problem, second: Problem) -> Layout:
    """Where both have a row or an own sheet of one name, it is that of `first`. A column that either hides is hidden.

    Rows with names are hidden by name from here on, since the numbers of two files' rows no longer tell them apart.
    """
    sheets = dict.fromkeys(one.sheet for one in first.layout.hidden_in_tables + second.layout.hidden_in_tables)
    in_tables = (_hidden_in_table(sheet, merged, first, second) for sheet in sheets)
    own_sheets = dict(first.layout.other_sheets)
    hidden_in_second = tuple(one for one in second.layout.hidden_in_other_sheets if one.sheet not in own_sheets)
    return replace(
        merged.layout,
        other_sheets=tuple((dict(second.layout.other_sheets) | own_sheets).items()),
        hidden_in_tables=tuple(hidden for hidden in in_tables if hidden != Hidden(sheet=hidden.sheet)),
        hidden_in_other_sheets=first.layout.hidden_in_other_sheets + hidden_in_second,
    )


def _hidden_in_table(sheet: str, merged: Problem, first: Problem, second: Problem) -> Hidden:
    one, other = first.layout.hidden_in(sheet), second.layout.hidden_in(sheet)
    state = other.state if one.state == "visible" else one.state
    both = Hidden(sheet=sheet, state=state, columns=tuple(dict.fromkeys(one.columns + other.columns)))
    if sheet in _NAMED_ROWS:
        is_hidden = _hidden_by_name(second, sheet) | _hidden_by_name(first, sheet)
        return replace(both, row_names=tuple(name for name, hidden in is_hidden.items() if hidden))
    if sheet in _UNNAMED_ROWS:  # these keep their numbers, and come from `first` if it has any
        has_rows = getattr(first, sheet.lower()) or not getattr(merged, sheet.lower())
        return replace(both, rows=one.rows if has_rows else other.rows)
    return replace(both, row_names=tuple(dict.fromkeys(one.row_names + other.row_names)))


def _hidden_by_name(problem: Problem, sheet: str) -> dict[str, bool]:
    rows = getattr(problem, sheet.lower().replace(" ", "_"))
    places = problem.layout.hidden_in(sheet).places_among(rows)
    return {name_of(row): place in places for place, row in enumerate(rows)}
