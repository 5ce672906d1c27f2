"""A sheet for each group and shift, to take onto the floor."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hangar_planner.analysis.running import Watch
from hangar_planner.gui.printing.choice import Choice
from hangar_planner.gui.printing.paper import Page
from hangar_planner.gui.printing.tables import Aside, Cell, Column, Entry, Marked, Table, TickBox, table_pages
from hangar_planner.model.briefing import Briefing, Scope
from hangar_planner.model.shift_work import Card, GroupShift, ShiftWork, remarks
from hangar_planner.model.shifts import DatedShift, shifts_between
from hangar_planner.model.wording import Terms, capital

_MOST_NOTES = 4


def shift_sheets(briefing: Briefing, choice: Choice, watch: Watch) -> Iterator[Page]:
    """Shift by shift, so that each shift's sheets come out as one pile. What is done or over is left off."""
    shifts = _chosen_shifts(briefing.work, choice)
    printed = set()
    for number, shift in enumerate(shifts):
        watch.tell(number / len(shifts))
        for work in briefing.work.during(shift, choice.group):
            cards = [card for card in work.cards if not card.is_done and choice.aircraft in (None, card.task.aircraft)]
            if cards and (work.group, work.shift) not in printed:
                printed.add((work.group, work.shift))
                yield from table_pages(_sheet(briefing, replace(work, cards=tuple(cards)), choice.aircraft))


def _chosen_shifts(work: ShiftWork, choice: Choice) -> list[DatedShift]:
    if choice.days is None:
        shifts = shifts_between(work.problem, work.first, work.last + 1)
    else:
        shifts = [shift for shift in shifts_between(work.problem, *choice.days) if shift.start >= choice.days[0]]
    return [shift for shift in shifts if choice.shift in (None, shift.name) and shift.end > work.now]


def _sheet(briefing: Briefing, work: GroupShift, aircraft: str | None) -> Table:
    settings = briefing.work.problem.settings
    columns = (
        Column("", 24),
        Column("Time", 92),
        Column("Task", 122),
        Column(capital(Terms.of(settings).aircraft), 80),
        Column("Description", 270),
        Column("Zone", 94),
        Column("Crews", 52),
        Column("Handover", 146),
        Column("Remarks", 220),
    )
    scope = Scope(work.shift, work.group, aircraft)
    asides = []
    for topic in (briefing.behind(scope), briefing.waits(scope), briefing.away(scope), briefing.movements(scope)):
        lines = [f"{note.subject}: {note.text}" for note in topic.notes]
        if len(lines) > _MOST_NOTES:
            lines[_MOST_NOTES - 1 :] = [f"and {len(lines) - _MOST_NOTES + 1:,} more"]
        if lines:
            asides.append(Aside(topic.title, lines))
    short = briefing.short_of_crews(scope)
    rows: list[Entry] = [Aside(short.title, [note.text], "bad") for note in short.notes]
    rows += [_row(briefing, card) for card in work.cards]
    if asides:
        rows += ["Also on this shift", *asides]
    subtitle = briefing.work.summary(work)
    if aircraft is not None:
        subtitle = f"Only {aircraft} · {subtitle}"
    return Table(f"{work.group} · {work.shift.label(settings)}", columns, rows, subtitle)


def _row(briefing: Briefing, card: Card) -> list[Cell]:
    task = card.task
    name: Cell = task.id
    notes: Cell = "; ".join(remarks(task, card.group))
    if briefing.decides_a_release(task):
        name = Marked(task.id, "bad")
        notes = Marked("; ".join(["Decides a release", *remarks(task, card.group)]), "bad")
    hours = card.hours(briefing.work.problem.settings)
    return [
        TickBox(), hours, name, task.aircraft, task.description, task.zone or "", str(card.crews), card.handover, notes
    ]  # fmt: skip
