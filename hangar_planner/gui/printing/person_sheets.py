"""A list for each person, to hand out."""

from __future__ import annotations

from collections.abc import Iterator

from hangar_planner.analysis.running import Watch
from hangar_planner.gui.printing.choice import Choice
from hangar_planner.gui.printing.paper import Page
from hangar_planner.gui.printing.shift_sheets import card_columns, card_row, chosen_shifts, morning_after
from hangar_planner.gui.printing.tables import Entry, Table, flowing_pages, table_pages
from hangar_planner.model.briefing import Briefing
from hangar_planner.model.person_work import PersonShift
from hangar_planner.model.problem import DAY, Person
from hangar_planner.model.shift_work import Card
from hangar_planner.model.shifts import DatedShift, hours_between
from hangar_planner.model.wording import day, listing


def person_sheets(briefing: Briefing, choice: Choice, watch: Watch) -> Iterator[Page]:
    """For those who are on duty or have work in the chosen time. What is done or over is left off."""
    people = [person for person in briefing.people.people(choice.group) if choice.person in (None, person.name)]
    hangar_shifts = chosen_shifts(briefing.work, choice) if choice.shift else []
    tables = []
    for number, person in enumerate(people):
        watch.tell(number / len(people))
        shifts = [
            one for one in _shifts_of(briefing, person, choice, hangar_shifts) if one.shift.end > briefing.work.now
        ]
        if any(one.on_duty or one.cards for one in shifts):
            tables.append(_list(briefing, person, shifts))
    if choice.shares_pages and tables:
        yield from flowing_pages("Who does what", _about(briefing, choice), tables)
    else:
        for table in tables:
            yield from table_pages(table)


def _shifts_of(
    briefing: Briefing, person: Person, choice: Choice, hangar_shifts: list[DatedShift]
) -> list[PersonShift]:
    work = briefing.work
    if choice.shift is None:
        shifts = briefing.people.beginning(person, *(choice.days or (work.first - DAY, work.last + 1)))
        if morning := morning_after(choice):
            next_day = briefing.people.beginning(person, morning[0], morning[0] + DAY)
            called_in = {row.start for row in work.problem.overtime if row.person == person.name}
            shifts += [one for one in next_day if one.shift.start in called_in]
        return shifts
    own = (one for shift in hangar_shifts for one in briefing.people.during(person, shift))
    return list({one.shift: one for one in own}.values())


def _about(briefing: Briefing, choice: Choice) -> str:
    first, last = choice.days or (briefing.work.first, briefing.work.last + 1)
    days = dict.fromkeys(day(briefing.work.problem.settings, minute) for minute in (first, last - 1))
    return " · ".join(filter(None, (choice.group, " to ".join(days), choice.shift)))


def _list(briefing: Briefing, person: Person, shifts: list[PersonShift]) -> Table:
    problem = briefing.work.problem
    columns = card_columns(problem, reader=person.name)
    rows: list[Entry] = []
    for work in shifts:
        rows.append(f"{work.shift.label(problem.settings)}: {briefing.people.summary(work)}")
        for entry in work.in_order() if work.cards else ():
            if not isinstance(entry, Card):
                cells = ["", hours_between(problem.settings, *entry), "Free"]
                rows.append(cells + [""] * (len(columns) - len(cells)))
            elif not entry.is_done:
                rows.append(card_row(briefing, entry))
    about = " · ".join(filter(None, (listing(person.groups), listing(person.licences))))
    return Table(person.name, columns, rows, about)
