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
from hangar_planner.model.problem import HOUR, Problem
from hangar_planner.model.shift_work import Card, GroupShift, ShiftWork
from hangar_planner.model.shifts import DatedShift, begins_with_overtime, shifts_between
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import Terms, capital

_MOST_NOTES = 4
_MORNING = 12 * HOUR


def shift_sheets(briefing: Briefing, choice: Choice, watch: Watch) -> Iterator[Page]:
    """Shift by shift, so that each shift's sheets come out as one pile. What is done or over is left off."""
    printed = set()
    for work in _chosen_work(briefing.work, choice, watch):
        cards = [card for card in work.cards if not card.is_done and choice.aircraft in (None, card.task.aircraft)]
        if choice.group is None and work.group in briefing.work.stand_ins and all(c.task.is_milestone for c in cards):
            continue  # there is no work on it, and nobody to hand it to
        has_reserve = choice.aircraft is None and briefing.reserve.note(work)
        if (cards or has_reserve) and (work.group, work.shift) not in printed:
            printed.add((work.group, work.shift))
            yield from table_pages(_sheet(briefing, work, cards, choice.aircraft))


def _chosen_work(work: ShiftWork, choice: Choice, watch: Watch) -> Iterator[GroupShift]:
    shifts = chosen_shifts(work, choice)
    for number, shift in enumerate(shifts):
        watch.tell(number / len(shifts))
        yield from work.during(shift, choice.group)
    if morning := morning_after(choice):
        for shift in shifts_between(work.problem, *morning):
            own = (one for one in work.during(shift, choice.group) if morning[0] <= one.shift.start < morning[1])
            yield from (one for one in own if begins_with_overtime(work.problem, one.shift))


def morning_after(choice: Choice) -> Stretch | None:
    """After whole days. A shift that begins with overtime then is printed too, as its own day's sheets come late."""
    if choice.days is None or choice.shift is not None:
        return None
    return choice.days[1], choice.days[1] + _MORNING


def chosen_shifts(work: ShiftWork, choice: Choice) -> list[DatedShift]:
    """The hangar's, without those that are over."""
    if choice.days is None:
        shifts = shifts_between(work.problem, work.first, work.last + 1)
    else:
        shifts = [shift for shift in shifts_between(work.problem, *choice.days) if shift.start >= choice.days[0]]
    return [shift for shift in shifts if choice.shift in (None, shift.name) and shift.end > work.now]


def card_columns(problem: Problem, group: str | None = None, reader: str | None = None) -> list[Column]:
    """For a group's sheet, or for the own list of the person who is the `reader`."""
    columns = [
        Column("", 24),
        Column("Time", 92),
        Column("Task", 160, is_tight=True),
        Column(capital(Terms.of(problem.settings).aircraft), 160, is_tight=True),
        Column("Description", 260),
        Column("Zone", 100, is_tight=True),
    ]
    remarks = Column("Remarks", 200, is_tight=True)
    if reader is not None:
        return [*columns, Column("Handover", 220), remarks]
    if group in problem.members:
        return [*columns, Column("Who", 130), Column("Handover", 200), remarks]
    return [*columns, Column("Crews", 60, is_tight=True), Column("Handover", 120), remarks]


def note_lines(notes: Sequence[Note]) -> list[str]:
    """Where they do not all fit, late aircraft are kept first, and then cards without slack."""
    rest = []
    if len(notes) > _MOST_NOTES:
        rest = [f"and {len(notes) - _MOST_NOTES + 1:,} more"]
        notes = sorted(notes, key=lambda note: (not note.is_bad, bool(note.task)))[: _MOST_NOTES - 1]
    return [*(f"{note.subject}: {note.text}" for note in notes), *rest]


def _sheet(briefing: Briefing, work: GroupShift, cards: list[Card], aircraft: str | None) -> Table:
    columns = card_columns(briefing.work.problem, work.group)
    scope = Scope(work.shift, work.group, aircraft)
    asides = []
    overtime = briefing.overtime(scope)
    if overtime.notes:  # never cut short, as it is how people learn when to come
        asides.append(Aside(overtime.title, [f"{note.subject}: {note.text}" for note in overtime.notes]))
    for about in (briefing.behind, briefing.waits, briefing.away, briefing.movements):
        topic = about(scope)
        if lines := note_lines(topic.notes):
            asides.append(Aside(topic.title, lines))
    short = briefing.short_of_crews(scope)
    rows: list[Entry] = [Aside(short.title, [note.text], "bad") for note in short.notes]
    rows += [card_row(briefing, card) for card in cards]
    if idle := briefing.people.idle(work):
        asides.insert(0, Aside("Nothing to do", [", ".join(idle)]))
    if aircraft is None and (reserve := briefing.reserve.note(work)):
        asides.insert(0, Aside("Reserve", reserve))
    if asides:
        rows += ["Also on this shift", *asides]
    subtitle = briefing.work.summary(replace(work, cards=tuple(cards)))
    if aircraft is not None:
        subtitle = f"Only {aircraft} · {subtitle}"
    return Table(briefing.work.heading(work), columns, rows, subtitle)


def card_row(briefing: Briefing, card: Card) -> list[Cell]:
    """Its cells under `card_columns`."""
    task = card.task
    number = briefing.work.card_numbers[task.id]
    name: Cell = number
    remarks = card.remarks(briefing.work.problem)
    if isinstance(card, OwnCard) and (others := card.others(briefing.work.problem.settings)):
        remarks.insert(0, f"together with {others}")
    notes: Cell = "; ".join(remarks)
    if briefing.decides_a_release(task):
        name = Marked(number, "bad")
        notes = Marked("; ".join(["Decides a release", *remarks]), "bad")
    hours = card.hours(briefing.work.problem.settings)
    cells: list[Cell] = [TickBox(), hours, name, task.aircraft, task.description, task.zone or ""]
    if not isinstance(card, OwnCard):
        cells.append(briefing.work.staff_of(card))
    return [*cells, card.handover, notes]
