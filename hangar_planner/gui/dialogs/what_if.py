"""The what-if questions. Each adds its fields to a form, and returns how to make the changed problem and its name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from hangar_planner.files import kinds
from hangar_planner.files.errors import BadValue
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.gui.state.document import Document
from hangar_planner.model import what_if
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import DAY, HOUR, Problem, Task
from hangar_planner.model.wording import capital, count, minutes_past_midnight, moment, span

Make = Callable[[], tuple[str, Problem]]
_MOST_LISTED = 2_000


class _Context:
    """The selected task is the likeliest subject of the question."""

    def __init__(self, document: Document) -> None:
        self.problem, self.view, self.schedule = document.problem, document.view, document.schedule
        self.task: Task = (
            self.problem.task_by_id[document.selection[-1]] if document.selection else self.problem.tasks[0]
        )
        self.aircraft_word, self.group_word = capital(self.view.terms.aircraft), capital(self.view.terms.group)
        self.now = max(self.problem.settings.now or 0, self.view.extent[0] if self.view.tasks else 0)
        self.tomorrow = self.now + DAY - (self.now + minutes_past_midnight(self.problem.settings)) % DAY


def _late_arrival(form: Form, c: _Context) -> Make:
    aircraft = form.choice(c.aircraft_word, c.view.aircraft_index, c.task.aircraft)
    delay, due_moves = form.length("Arrives later by", "4 h"), form.tick("Its due date moves too")

    def make() -> tuple[str, Problem]:
        name = aircraft()
        if begun := [task.id for task in c.problem.tasks if task.aircraft == name and task.is_recorded]:
            raise EditError(
                f"{name} is already here, as work on {begun[0]} is recorded. "
                'To hold up the rest of its work, use "A part is late" or "A task overruns".'
            )
        changed = what_if.late_arrival(c.problem, name, delay(), due_moves=due_moves())
        return f"{name} arrives {span(delay())} late", changed

    return make


def _finding(form: Form, c: _Context) -> Make:
    task, group = (
        form.task("Found during", c.problem.tasks, c.task.id),
        form.choice(c.group_word, c.view.group_index, c.task.group),
    )
    hours, text = form.typed("Man-hours", kinds.MAN_HOURS, "4"), form.text("Description", "Finding")
    return lambda: (f"Finding in {task()}", what_if.finding(c.problem, task(), group(), hours(), text()))


def _overrun(form: Form, c: _Context) -> Make:
    task = form.task("Task", (t for t in c.problem.tasks if t.actual_end is None), c.task.id)
    more = form.length("Takes longer by", "2 h", is_work=True)
    return lambda: (f"{task()} overruns by {span(more())}", what_if.overrun(c.problem, c.schedule, task(), more()))


def _late_part(form: Form, c: _Context) -> Make:
    task = form.task("Needed for", (t for t in c.problem.tasks if not t.is_recorded), c.task.id)
    planned = int(c.view.start[c.view.index[c.task.id]]) if c.task.id in c.view.index else c.now
    delivery = form.moment("Arrives", c.problem, max(planned, c.now) + DAY)
    return lambda: (f"Part for {task()} is late", what_if.late_part(c.problem, [task()], delivery()))


def _crews(form: Form, c: _Context) -> Make:
    group, way = form.choice(c.group_word, c.view.group_index, c.task.group), form.choice("Change", ("loses", "gains"))
    crews = form.number("Crews", 1, 1, 999)
    start, end = form.moment("From", c.problem, c.now), form.moment("To", c.problem, c.tomorrow + DAY, kinds.END_MOMENT)
    return lambda: (
        f"{group()} {way()} {count(crews(), 'crew')}",
        what_if.crew_change(c.problem, group(), crews() * (1 if way() == "gains" else -1), start(), end()),
    )


def _overtime(form: Form, c: _Context) -> Make:
    every = f"All {c.view.terms.group_plural}"
    group, crews = (
        form.choice(c.group_word, [every, *c.view.group_index]),
        form.number("Crews", 0, 0, 999, zero="All its crews"),
    )
    first = next((int(start) for start, _ in c.view.off_duty(None) if start > c.now), c.tomorrow)
    start, end = form.moment("From", c.problem, first), form.moment("To", c.problem, first + 4 * HOUR, kinds.END_MOMENT)
    return lambda: (
        f"Overtime from {moment(c.problem.settings, start())}",
        what_if.overtime(c.problem, None if group() == every else group(), crews() or None, start(), end()),
    )


def _new_aircraft(form: Form, c: _Context) -> Make:
    name, original = form.text("Name"), form.choice("Same work as", c.view.aircraft_index, c.task.aircraft)
    arrival = form.moment("Arrival", c.problem, c.tomorrow)
    promised, due = (
        form.tick("It has a due date", True),
        form.moment("Due", c.problem, c.tomorrow + 7 * DAY, kinds.END_MOMENT),
    )
    form.tick_when_changed("It has a due date", "Due")
    return lambda: (
        f"Add {name()}",
        what_if.copied_aircraft(c.problem, original(), name(), arrival(), due() if promised() else None),
    )


def _advance(form: Form, c: _Context) -> Make:
    now = form.moment("Now", c.problem, c.now + 8 * HOUR)
    text = form.findChildren(QLineEdit)[0]
    started = form.add("Went as planned", QListWidget(minimumWidth=480, uniformItemSizes=True))

    missed: set[str] = set()

    def note(item: QListWidgetItem) -> None:
        name = item.data(Qt.ItemDataRole.UserRole)
        if item.checkState() == Qt.CheckState.Unchecked:
            missed.add(name)
        else:
            missed.discard(name)

    def list_work() -> None:
        try:
            until = now()
        except BadValue:  # still being typed
            return
        started.clear()
        due = [
            k for k in (-c.view.start).argsort().tolist() if c.view.start[k] < until and not c.view.tasks[k].is_recorded
        ]
        for k in due[:_MOST_LISTED]:
            task = c.view.tasks[k]
            state = "done" if c.view.end[k] <= until else "under way"
            item = QListWidgetItem(" · ".join(filter(None, (task.id, task.aircraft, state, task.description[:50]))))
            item.setData(Qt.ItemDataRole.UserRole, task.id)
            item.setCheckState(Qt.CheckState.Unchecked if task.id in missed else Qt.CheckState.Checked)
            started.addItem(item)
        if len(due) > _MOST_LISTED:
            started.addItem(f"…and {count(len(due) - _MOST_LISTED, 'earlier task')}, which are recorded as planned.")

    text.textChanged.connect(list_work)
    started.itemChanged.connect(note)
    list_work()
    return lambda: (
        f"Advance to {moment(c.problem.settings, now())}",
        what_if.advanced(c.problem, c.schedule, now(), missed),
    )


class Answer(NamedTuple):
    name: str
    """What to call the change."""
    problem: Problem
    in_new_scenario: bool


@dataclass(frozen=True)
class Question:
    title: str
    """With {aircraft} and {group} for this workbook's words."""
    about: str
    icon: str
    fill: Callable[[Form, _Context], Make]

    def ask(self, parent: QWidget, document: Document) -> Answer | None:
        """Shows the form. None if it is cancelled."""
        terms = document.view.terms
        form = Form(parent, self.title.format(aircraft=terms.aircraft, group=terms.group), self.about, "Try it")
        make = self.fill(form, _Context(document))
        in_new_scenario = form.tick("Try it in a new scenario")
        return form.answer(lambda: Answer(*make(), in_new_scenario()))


QUESTIONS = {
    "late_arrival": Question(
        "One {aircraft} arrives late", "None of its work can start before it is here.", "late-arrival", _late_arrival
    ),
    "finding": Question(
        "A finding adds work",
        "The new task follows the one that found it, in the same zone and phase.",
        "finding",
        _finding,
    ),
    "overrun": Question("A task overruns", "Its working time grows, and what waits for it moves.", "overrun", _overrun),
    "late_part": Question(
        "A part is late",
        "The task cannot start until the part is here. An earlier pin on it is removed.",
        "part",
        _late_part,
    ),
    "crews": Question(
        "A {group} loses or gains crews",
        "For a time, in the hours that it works anyway.",
        "group",
        _crews,
    ),
    "overtime": Question(
        "Overtime",
        "Crews work in those hours of this period in which they would be off duty.",
        "overtime",
        _overtime,
    ),
    "new_aircraft": Question(
        "Another {aircraft} comes",
        "It gets a copy of the tasks of one that is in the plan.",
        "new-aircraft",
        _new_aircraft,
    ),
    "advance": Question(
        "Advance Now and record progress",
        "Work planned before Now is recorded as done or under way. "
        "Untick what did not start, which also unpins it. Correct actual times in the Tasks table.",
        "progress",
        _advance,
    ),
}
