"""The changes between two plans as a table, with a heading for each shift."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from hangar_planner.analysis.issue_changes.by_shift import Choice, Line, Section
from hangar_planner.analysis.revision import Comparison, latest_places
from hangar_planner.gui.printing.tables import Column, Table
from hangar_planner.model.problem import Settings
from hangar_planner.model.project import Project
from hangar_planner.model.wording import Terms, capital, count

EVERYBODY = "All"


def change_headers(settings: Settings) -> tuple[str, ...]:
    terms = Terms.of(settings)
    return capital(terms.group), "Task", capital(terms.aircraft), "Description", "Change"


def change_cells(line: Line) -> tuple[str, ...]:
    change = line.change
    return line.group or EVERYBODY, change.task, change.aircraft, change.description, line.text


def under_headings(settings: Settings, lines: Sequence[Line]) -> Iterator[str | Line]:
    """Each shift's lines after their heading, such as 'Next 24 hours · Tue 2 Mar, late, 14:00-22:00'."""
    for (section, shift), own in groupby(lines, key=lambda line: (line.section, line.shift)):
        yield f"{section.value} · {shift.label(settings)}" if shift else section.value
        yield from own


def change_table(title: str, subtitle: str, settings: Settings, lines: Sequence[Line]) -> Table:
    group, task, aircraft, description, change = change_headers(settings)
    columns = [
        Column(group, 110),
        Column(task, 130),
        Column(aircraft, 160, is_tight=True),
        Column(description, 270),
        Column(change, 510),
    ]
    rows = [row if isinstance(row, str) else change_cells(row) for row in under_headings(settings, lines)]
    return Table(title, columns, rows, subtitle)


def latest_changes_table(project: Project, group: str | None = None, aircraft: str | None = None) -> Table | None:
    """To go with the shift sheets: what is new for the next 24 hours and for the whole plan, if anything is."""
    if not project.issues:
        return None
    comparison = Comparison.of(project, *latest_places(project))
    lines = comparison.changes.lines(Choice(group=group, aircraft=aircraft))
    # The releases come first, or they would be on the last of several pages.
    news = [line for section in (Section.GENERAL, Section.NEXT) for line in lines if line.section is section]
    if not news:
        return None
    about = [*filter(None, (group, aircraft)), "The whole plan, and the next 24 hours"]
    if later := len({line.change for line in lines if line.section is Section.LATER}):
        about.append(f"Not listed: {count(later, 'later change')}")
    return change_table(comparison.title, " · ".join(about), comparison.changes.problem.settings, news)
