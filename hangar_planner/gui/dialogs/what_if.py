"""The what-if questions. Each adds its fields to a form, and returns how to make the change that they describe."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QWidget

from hangar_planner.files import dates, kinds
from hangar_planner.files.errors import BadValue
from hangar_planner.files.reading.fields import HOURS_PATTERN
from hangar_planner.gui.dialogs import person_forms
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.gui.dialogs.shift_picker import ShiftPicker
from hangar_planner.gui.state.document import Document
from hangar_planner.model import effects, people_what_if, turns, what_if
from hangar_planner.model.edits import EditError
from hangar_planner.model.pieces import between, people_of
from hangar_planner.model.problem import DAY, HOUR, WEEK, Problem, Settings, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.shifts import DatedShift, midnight_before
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import capital, count, moment, span


class Change(NamedTuple):
    name: str
    problem: Problem
    effect: str
    """What it does, in hours and dates."""
    who_waits: str = ""
    """The started tasks that it puts on hold, in a sentence."""

    def foretold(self) -> str:
        return f"{self.effect} {self.who_waits}".strip()


Make = Callable[[], Change]


class _Context:
    """The selected task is the likeliest subject of the question, unless a person and a minute were pointed at."""

    def __init__(self, document: Document, person: str | None = None, minute: int | None = None) -> None:
        self.problem, self.view, self.schedule = document.problem, document.view, document.schedule
        self.task: Task = (
            self.problem.task_by_id[document.selection[-1]] if document.selection else self.problem.tasks[0]
        )
        self.aircraft_word, self.group_word = capital(self.view.terms.aircraft), capital(self.view.terms.group)
        self.now = max(self.problem.settings.now or 0, self.view.extent[0] if self.view.tasks else 0)
        self.tomorrow = midnight_before(self.problem.settings, self.now) + DAY
        slot = self.schedule.slots.get(self.task.id) if self.schedule else None
        self.group = (slot and slot.group) or self.task.group
        self.since = self.now if minute is None else max(minute, self.problem.settings.now or 0)
        self._person = person
        self._on_task = people_of(between(slot.pieces, self.now, slot.end)) if slot and document.selection else ()

    def person(self) -> str:
        """Where nobody was pointed at, one who is on the selected task, or else on duty."""
        if self._person is not None:
            return self._person
        attendance = Roster(self.problem).attendance
        likely = (*self._on_task, *attendance.names(attendance.at(self.since)))
        return next((name for name in likely if name in self.problem.person_by_name), self.problem.people[0].name)


def _late_arrival(form: Form, context: _Context) -> Make:
    aircraft = form.choice(context.aircraft_word, context.view.aircraft_index, context.task.aircraft)
    delay = form.length("Arrives later by", "4 h")
    due_moves = form.tick("Its due date moves too")

    def make() -> Change:
        name = aircraft()
        if begun := [task.id for task in context.problem.tasks if task.aircraft == name and task.is_recorded]:
            raise EditError(
                f"{name} is already here, as work on {begun[0]} is recorded. "
                'To hold up the rest of its work, use "A part is late" or "A task overruns".'
            )
        changed = what_if.late_arrival(context.problem, name, delay(), due_moves=due_moves())
        return Change(
            f"{name} arrives {span(delay())} late", changed, effects.of_late_arrival(context.problem, changed, name)
        )

    return make


def _overrun(form: Form, context: _Context) -> Make:
    task = form.task("Task", (t for t in context.problem.own_tasks if t.actual_end is None), context.task.id)
    more = form.length("Takes longer by", "2 h", is_work=True)

    def make() -> Change:
        changed = what_if.overrun(context.problem, context.schedule, task(), more())
        effect = effects.of_overrun(changed, context.schedule, task(), more())
        changed, who_waits = turns.taking_turns(changed, context.schedule)
        return Change(f"{task()} overruns by {span(more())}", changed, effect, who_waits)

    return make


def _late_part(form: Form, context: _Context) -> Make:
    waiting = [one for one in context.problem.own_tasks if not one.is_recorded]
    likeliest = waiting[0].id if context.task.is_recorded and waiting else context.task.id
    task = form.task("Needed for", waiting, likeliest)
    planned = int(context.view.start[context.view.index[likeliest]]) if likeliest in context.view.index else context.now
    delivery = form.moment("Arrives", context.problem, max(planned, context.now) + DAY)
    return lambda: Change(
        f"Part for {task()} is late",
        what_if.late_part(context.problem, [task()], delivery()),
        effects.of_late_part(context.problem, context.schedule, task(), delivery()),
    )


def _crews(form: Form, context: _Context, ways: tuple[str, ...] = ("loses", "gains")) -> Make:
    names = [name for name in context.view.staffed_groups if len(ways) > 1 or name not in context.problem.members]
    likeliest = context.group if context.group in names else names[0]
    groups = form.open_choice(context.group_word, names, likeliest)
    way = form.choice("Change", ways) if len(ways) > 1 else lambda: ways[0]
    crews = form.number("Crews", 1, 1, 999)
    picker = form.add(
        "Shifts", ShiftPicker(context.problem, context.now, context.view.extent[1]), "Drag, or hold Ctrl, for several."
    )
    picker.show_group(likeliest)
    groups.currentTextChanged.connect(picker.show_group)
    hours = form.add("Hours", QLineEdit(placeholderText="The whole shift, or a part such as 10:00-14:00"))

    def make() -> Change:
        group = groups.currentItem().text()
        shifts = picker.chosen()
        if not shifts:
            raise EditError("Shifts: select at least one.")
        parts = [part for shift in shifts for part in _within(shift, hours.text().strip(), context.problem.settings)]
        parts = [(max(start, context.problem.settings.now or 0), end) for start, end in parts]
        if not (parts := [(start, end) for start, end in parts if start < end]):
            raise EditError("Hours: these lie outside the selected shifts, or before Now.")
        number = crews() if way() == "gains" else -crews()
        changed = what_if.crew_change_in(context.problem, group, number, parts)
        name = f"{group} {way()} {count(crews(), 'crew')}"
        effect = f"{count(len(shifts), 'shift')}: {effects.of_other_duty(context.problem, changed)}"
        if len(changed.people) > len(context.problem.people):
            effect += " They are added to People, without licences."
        changed, who_waits = turns.taking_turns(changed, context.schedule)
        return Change(name, changed, effect, who_waits)

    return make


def _off_sick(form: Form, context: _Context, words: str = "is off sick") -> Make:
    chosen = person_forms.sick_fields(form, context.problem, context.person(), context.since, context.now)

    def make() -> Change:
        name, period = chosen()
        changed = people_what_if.away(context.problem, name, *period)
        effect = effects.of_person_away(context.problem, context.schedule, changed.absences[-1])
        changed, who_waits = turns.taking_turns(changed, context.schedule)
        return Change(f"{name} {words}", changed, effect, who_waits)

    return make


def _person_overtime(form: Form, context: _Context) -> Make:
    chosen = person_forms.overtime_fields(form, context.problem, context.person(), context.since)

    def make() -> Change:
        name, period = chosen()
        changed = people_what_if.overtime(context.problem, name, *period)
        effect = effects.of_other_duty(context.problem, changed)
        at_a_stretch = people_what_if.longest_stretch(changed, name, period)
        if period[1] - period[0] < at_a_stretch < DAY:
            effect += f" With their shift, that is {span(at_a_stretch)} at a stretch."
        return Change(f"{name} works overtime", changed, effect)

    return make


def _within(shift: DatedShift, hours: str, settings: Settings) -> list[Stretch]:
    """The shift cut to these times of day, on each day that it touches. Some of the parts may be empty."""
    if not hours:
        return [(shift.start, shift.end)]
    found = re.fullmatch(HOURS_PATTERN, hours, re.IGNORECASE)
    try:
        since, until = map(dates.time_of_day, found.groups() if found else ("", ""))
    except BadValue:
        raise BadValue("Hours: write them like 10:00-14:00, or leave them empty.") from None
    if until <= since:
        until += DAY
    days = range(midnight_before(settings, shift.start) - DAY, shift.end, DAY)
    return [(max(shift.start, midnight + since), min(shift.end, midnight + until)) for midnight in days]


def _overtime(form: Form, context: _Context) -> Make:
    every = f"All {context.view.terms.group_plural}"
    group = form.choice(context.group_word, [every, *context.view.staffed_groups])
    crews = form.number("Crews", 0, 0, 999, zero="All its crews")
    first = next((int(start) for start, _ in context.view.off_duty(None) if start > context.now), context.tomorrow)
    start = form.moment("From", context.problem, first)
    end = form.moment("To", context.problem, first + 4 * HOUR, kinds.END_MOMENT)

    def make() -> Change:
        changed = what_if.overtime(
            context.problem, None if group() == every else group(), crews() or None, start(), end()
        )
        name = f"Overtime from {moment(context.problem.settings, start())}"
        return Change(name, changed, effects.of_other_duty(context.problem, changed))

    return make


def _new_aircraft(form: Form, context: _Context) -> Make:
    name = form.text("Name")
    original = form.choice("Same work as", context.view.aircraft_index, context.task.aircraft)
    arrival = form.moment("Arrival", context.problem, context.tomorrow)
    promised = form.tick("It has a due date", True)
    due = form.moment("Due", context.problem, context.tomorrow + WEEK, kinds.END_MOMENT)
    form.tick_when_changed("It has a due date", "Due")

    def make() -> Change:
        changed = what_if.copied_aircraft(context.problem, original(), name(), arrival(), due() if promised() else None)
        return Change(f"Add {name()}", changed, effects.of_new_aircraft(changed, name()))

    return make


def ask_who_is_away(parent: QWidget, document: Document) -> Change | None:
    """An absence as a fact, and no what-if: of a person where there are any. None if the form is cancelled."""
    context, problem = _Context(document), document.problem
    if problem.people:
        form = _absence_form(parent)
        make = _off_sick(form, context, "is away")
        switched: list[bool] = []
        if any(group not in problem.members for group in document.view.staffed_groups):
            other = form.buttons.addButton("Crews without names…", QDialogButtonBox.ButtonRole.ResetRole)
            other.clicked.connect(lambda: switched.append(True))
            other.clicked.connect(form.reject)
        change = _answer(form, make)
        if not switched:
            return change
    form = _absence_form(parent)
    return _answer(form, _crews(form, context, ("loses",)))


def _absence_form(parent: QWidget) -> Form:
    return Form(parent, "Someone is away", "This is recorded in every scenario, and Discard keeps it.", "Record")


def _answer(form: Form, make: Make) -> Change | None:
    form.foretell(lambda: make().foretold())
    return form.answer(make)


class Answer(NamedTuple):
    change: Change
    in_new_scenario: bool


@dataclass(frozen=True)
class Question:
    title: str
    """With {aircraft} and {group} for this workbook's words."""
    about: str
    icon: str
    fill: Callable[[Form, _Context], Make]
    needs_people: bool = False

    def ask(
        self, parent: QWidget, document: Document, person: str | None = None, minute: int | None = None
    ) -> Answer | None:
        """Shows the form, for this person from this minute on if it is about one. None if it is cancelled."""
        terms = document.view.terms
        form = Form(parent, self.title.format(aircraft=terms.aircraft, group=terms.group), self.about, "Try it")
        make = self.fill(form, _Context(document, person, minute))
        in_new_scenario = form.tick("Try it in a new scenario")
        form.foretell(lambda: make().foretold())
        return form.answer(lambda: Answer(make(), in_new_scenario()))


QUESTIONS = {
    "late_arrival": Question(
        "One {aircraft} arrives late", "None of its work can start before it is here.", "late-arrival", _late_arrival
    ),
    "overrun": Question("A task overruns", "Its working time grows, and what waits for it moves.", "overrun", _overrun),
    "late_part": Question(
        "A part is late",
        "The task cannot start until the part is here. An earlier pin on it is removed.",
        "part",
        _late_part,
    ),
    "off_sick": Question(
        "A person is off sick",
        "The re-plan first tries to give their work to other people, without moving any.",
        "clinic",
        _off_sick,
        needs_people=True,
    ),
    "person_overtime": Question(
        "A person works overtime",
        "They stay on after their shift, or come in when they would be off. Any gain comes as a second choice.",
        "overtime",
        _person_overtime,
        needs_people=True,
    ),
    "crews": Question(
        "A {group} loses or gains crews",
        "On the shifts that you select.",
        "group",
        _crews,
    ),
    "overtime": Question(
        "Overtime",
        "Crews work in all those hours of this period in which they would be off duty, nights too.",
        "overtime",
        _overtime,
    ),
    "new_aircraft": Question(
        "Another {aircraft} comes",
        "It gets a copy of the tasks of one that is in the plan, without its findings. Others may become late.",
        "new-aircraft",
        _new_aircraft,
    ),
}
