"""A sheet for each group and shift, to take onto the floor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hangar_planner.analysis.running import Watch
from hangar_planner.gui.printing.choice import Choice
from hangar_planner.gui.printing.paper import Page
from hangar_planner.gui.printing.tables import Aside, Cell, Column, Entry, Marked, Table, TickBox, table_pages
from hangar_planner.model.briefing import Briefing, Note, Scope
from hangar_planner.model.person_work import OwnCard
from hangar_planner.model.problem import Problem
from hangar_planner.model.shift_work import Card, GroupShift, ShiftWork
from hangar_planner.model.shifts import DatedShift, shifts_between
from hangar_planner.model.wording import Terms, capital

_MOST_NOTES = 4


def shift_sheets(briefing: Briefing, choice: Choice, watch: Watch) -> Iterator[Page]:
    """Shift by shift, so that each shift's sheets come out as one pile. What is done or over is left off."""
    shifts = chosen_shifts(briefing.work, choice)
    printed = set()
    for number, shift in enumerate(shifts):
        watch.tell(number / len(shifts))
        for work in briefing.work.during(shift, choice.group):
            cards = [card for card in work.cards if not card.is_done and choice.aircraft in (None, card.task.aircraft)]
            if cards and (work.group, work.shift) not in printed:
                printed.add((work.group, work.shift))
                yield from table_pages(_sheet(briefing, replace(work, cards=tuple(cards)), choice.aircraft))


def chosen_shifts(work: ShiftWork, choice: Choice) -> list[DatedShift]:
    """The hangar's, without those that are over."""
    if choice.days is None:
        shifts = shifts_between(work.problem, work.first, work.last + 1)
    else:
        shifts = [shift for shift in shifts_between(work.problem, *choice.days) if shift.start >= choice.days[0]]
    return [shift for shift in shifts if choice.shift in (None, shift.name) and shift.end > work.now]


def card_columns(problem: Problem, group: str | None = None, reader: str | None = None) -> list[Column]:
    """For a group's sheet, or for the own list of the person who is the `reader`."""
    aircraft = Column(capital(Terms.of(problem.settings).aircraft), 80)
    first = [Column("", 24), Column("Time", 92), Column("Task", 122), aircraft]
    if reader is not None:
        return [*first, Column("Description", 260), Column("Zone", 80), Column("Handover", 220), Column("Remarks", 222)]
    if group in problem.members:
        named = [Column("Who", 130), Column("Handover", 200), Column("Remarks", 180)]
        return [*first, Column("Description", 210), Column("Zone", 70), *named]
    alike = [Column("Crews", 52), Column("Handover", 146), Column("Remarks", 220)]
    return [*first, Column("Description", 270), Column("Zone", 94), *alike]


def note_lines(notes: Sequence[Note]) -> list[str]:
    """Where they do not all fit, late aircraft are kept first, and then cards without slack."""
    rest = []
    if len(notes) > _MOST_NOTES:
        rest = [f"and {len(notes) - _MOST_NOTES + 1:,} more"]
        notes = sorted(notes, key=lambda note: (not note.is_bad, bool(note.task)))[: _MOST_NOTES - 1]
    return [*(f"{note.subject}: {note.text}" for note in notes), *rest]


def _sheet(briefing: Briefing, work: GroupShift, aircraft: str | None) -> Table:
    settings = briefing.work.problem.settings
    columns = card_columns(briefing.work.problem, work.group)
    scope = Scope(work.shift, work.group, aircraft)
    asides = []
    for topic in (briefing.behind(scope), briefing.waits(scope), briefing.away(scope), briefing.movements(scope)):
        if lines := note_lines(topic.notes):
            asides.append(Aside(topic.title, lines))
    short = briefing.short_of_crews(scope)
    rows: list[Entry] = [Aside(short.title, [note.text], "bad") for note in short.notes]
    rows += [card_row(briefing, card) for card in work.cards]
    if idle := briefing.people.idle(work):
        asides.insert(0, Aside("Nothing to do", [", ".join(idle)]))
    if asides:
        rows += ["Also on this shift", *asides]
    subtitle = briefing.work.summary(work)
    if aircraft is not None:
        subtitle = f"Only {aircraft} · {subtitle}"
    title = f"{work.group} · {briefing.work.usual_shift(work).label(settings)}"
    return without_empty_zones(Table(title, columns, rows, subtitle))


def without_empty_zones(table: Table) -> Table:
    """For a table under `card_columns`. Where no card has a zone, the description gets that room."""
    place = [column.title for column in table.columns].index("Description") + 1
    if any(row[place] for row in table.rows if isinstance(row, list)):
        return table
    columns = list(table.columns)
    zone = columns.pop(place)
    description = columns[place - 1]
    columns[place - 1] = Column(description.title, description.width + zone.width)
    rows = [row[:place] + row[place + 1 :] if isinstance(row, list) else row for row in table.rows]
    return replace(table, columns=columns, rows=rows)


def card_row(briefing: Briefing, card: Card) -> list[Cell]:
    """Its cells under `card_columns`."""
    task = card.task
    name: Cell = task.id
    remarks = card.remarks(briefing.work.problem)
    if isinstance(card, OwnCard) and (others := card.others(briefing.work.problem.settings)):
        remarks.insert(0, f"together with {others}")
    notes: Cell = "; ".join(remarks)
    if briefing.decides_a_release(task):
        name = Marked(task.id, "bad")
        notes = Marked("; ".join(["Decides a release", *remarks]), "bad")
    hours = card.hours(briefing.work.problem.settings)
    cells: list[Cell] = [TickBox(), hours, name, task.aircraft, task.description, task.zone or ""]
    if not isinstance(card, OwnCard):
        cells.append(card.who if card.group in briefing.work.problem.members else str(card.crews))
    return [*cells, card.handover, notes]
