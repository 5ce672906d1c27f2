"""One page for the morning meeting, however large the hangar."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from hangar_planner.gui.printing.paper import BODY, Page
from hangar_planner.gui.printing.tables import Cell, Column, Marked, Share, Table, height_of, paint_within
from hangar_planner.model import headlines, wording
from hangar_planner.model.briefing import Briefing, Scope, Topic
from hangar_planner.model.measures import Visit, measure
from hangar_planner.model.problem import DAY, WEEK
from hangar_planner.model.shift_work import ShiftWork
from hangar_planner.model.shifts import ALL_DAY, DatedShift, shift_at
from hangar_planner.model.standing import Standing, by_phase, tasks_by_aircraft
from hangar_planner.model.wording import Terms, capital, end_moment, moment, rough_span

_ROOM_FOR_AIRCRAFT, _GAP = 300, 14
_COLUMN_WIDTH = (BODY.width() - 2 * _GAP) / 2


class Forecast(NamedTuple):
    """The releases that an earlier issue gave."""

    revision: int
    releases: Mapping[str, int]

    def move_of(self, visit: Visit) -> str:
        if visit.aircraft not in self.releases:
            return "new"
        minutes = visit.end - self.releases[visit.aircraft]
        if not minutes:
            return "no change"
        return f"{rough_span(abs(minutes))} {'later' if minutes > 0 else 'sooner'}"


def status_page(briefing: Briefing, midnight: int, earlier: Forecast | None) -> Page:
    """For the 24 hours from the first shift of the day that begins at `midnight`."""
    work = briefing.work
    problem, settings = work.problem, work.problem.settings
    first_shift = shift_at(problem, midnight)
    if first_shift.start < midnight:
        first_shift = shift_at(problem, first_shift.end)
    start = first_shift.start if first_shift.start < midnight + DAY else midnight
    scope = Scope(DatedShift(start, start + DAY, ALL_DAY))

    measures = measure(problem, work.schedule)
    facts = [f"The 24 hours from {moment(settings, start)}", headlines.punctuality(problem, measures)]
    if settings.now is not None:
        facts.append(f"Progress as of {moment(settings, settings.now)}")
    aircraft = _aircraft_table(work, measures.visits, start, earlier)
    title = f"Hangar status · {wording.day(settings, midnight)}"
    return Page(title, " · ".join(filter(None, facts)), partial(_paint, aircraft, briefing.topics(scope)))


def _aircraft_table(work: ShiftWork, visits: Sequence[Visit], start: int, earlier: Forecast | None) -> Table:
    """Those that are not yet released and begin within a week, by their release."""
    problem, settings = work.problem, work.problem.settings
    tasks = tasks_by_aircraft(problem, work.schedule)
    rows: list[list[Cell]] = []
    for visit in sorted(visits, key=lambda visit: visit.end):
        standing = Standing.of(tasks[visit.aircraft], work.schedule)
        if visit.start >= start + WEEK or (visit.end <= start and (standing.is_done or start > work.now)):
            continue
        phases = by_phase(problem, work.schedule, tasks[visit.aircraft])
        stage = next((name for name, phase in phases.items() if phase.end > max(start, work.now)), "")
        if visit.start > max(start, work.now):
            stage = f"Begins {moment(settings, visit.start)}"
        rows.append(
            [
                Marked(visit.aircraft),
                visit.bay or "",
                stage,
                Share(standing.share_done),
                f"{standing.tasks - standing.tasks_done:,}",
                moment(settings, visit.end),
                "" if visit.due is None else end_moment(settings, visit.due),
                Marked(headlines.margin(visit, rough_span), "bad" if visit.late else "good"),
                "" if earlier is None else earlier.move_of(visit),
            ]
        )
    terms = Terms.of(settings)
    columns = (
        Column(capital(terms.aircraft), 100),
        Column("Bay", 95, is_tight=True),
        Column("Stage", 175, is_tight=True),
        Column("Done", 110),
        Column("Open cards", 90),
        Column("Release", 130),
        Column("Due", 130),
        Column("Against due", 135),
        Column("" if earlier is None else f"Since revision {earlier.revision}", 135),
    )
    return Table(f"{capital(terms.aircraft_plural)} in work, or beginning within a week", columns, rows)


def _paint(aircraft: Table, topics: Sequence[Topic], painter: QPainter) -> None:
    """The topics stand in two columns, with the waits in the shorter one."""
    top = paint_within(painter, QRectF(0, BODY.top(), BODY.width(), _ROOM_FOR_AIRCRAFT), aircraft) + _GAP
    *rare, deciding, behind, waits, away, movements = topics
    columns = ([*rare, behind], [movements, away, deciding])
    min(columns, key=lambda column: sum(map(_room_for, column))).append(waits)
    for left, column in zip((0, _COLUMN_WIDTH + 2 * _GAP), columns, strict=True):
        y = top
        for place, topic in enumerate(column):
            # Each topic below keeps what it needs, up to an equal share.
            share = (BODY.bottom() - y) / (len(column) - place)
            kept = sum(min(share, _room_for(below)) for below in column[place + 1 :])
            area = QRectF(left, y, _COLUMN_WIDTH, BODY.bottom() - y - kept)
            y = paint_within(painter, area, _table_of(topic), topic.if_empty) + _GAP / 2


def _room_for(topic: Topic) -> float:
    return height_of(_table_of(topic), _COLUMN_WIDTH) + _GAP


def _table_of(topic: Topic) -> Table:
    rows: list[list[Cell]] = [
        [Marked(note.subject, "bad" if note.is_bad else "ink"), note.text] for note in topic.notes
    ]
    return Table(topic.title, (Column("", 125), Column("", 410)), rows)
