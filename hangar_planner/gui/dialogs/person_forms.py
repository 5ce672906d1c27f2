"""The fields of the forms about one named person: who is off sick, and who works overtime."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from hangar_planner.files import kinds
from hangar_planner.gui.common.editors import DropDown, line_of
from hangar_planner.gui.dialogs.forms import Form, moment_field, read_moment
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import DAY, HOUR, WEEK, Problem
from hangar_planner.model.shifts import DatedShift, midnight_before, own_shifts
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import listing, span

_SHIFT, _TODAY, _DAY, _UNTIL = "This shift", "Today", "That day", "Until a date"
_LOOKING_AHEAD = 4 * WEEK
_USUAL_SICKNESS = 3 * DAY
_USUAL_OVERTIME = 2 * HOUR

Chosen = Callable[[], tuple[str, Stretch]]
"""Reads the person and the period."""


def _person_field(form: Form, problem: Problem, name: str) -> tuple[QLineEdit, Callable[[], str]]:
    """A person is found by any part of their name that nobody else has."""
    box = form.add("Person", DropDown(problem.person_by_name))
    box.setCurrentIndex(list(problem.person_by_name).index(name))
    if (completer := box.completer()) is not None:
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
    line_of(box).selectAll()
    return line_of(box), lambda: _person_called(problem, box.currentText(), "Person")


def people_called(problem: Problem, typed: str, label: str) -> tuple[str, ...]:
    """Names stand between semicolons. Commas do too, unless somebody's name has one."""
    if not any("," in name for name in problem.person_by_name):
        typed = typed.replace(",", ";")
    return tuple(dict.fromkeys(_person_called(problem, part, label) for part in typed.split(";") if part.strip()))


def _person_called(problem: Problem, typed: str, label: str) -> str:
    """The one person whose name is this, or else holds it. Raises EditError with the field's label in front."""
    if typed.strip() in problem.person_by_name:
        return typed.strip()
    wanted = typed.strip().casefold()
    matches = [name for name in problem.person_by_name if wanted and wanted in name.casefold()]
    matches = [name for name in matches if name.casefold() == wanted] or matches
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise EditError(f'{label}: "{typed.strip()}" could be {listing(matches, 4)}.')
    raise EditError(f'{label}: nobody is called "{typed.strip()}".' if wanted else f"{label}: give a name.")


def _coming_shift(problem: Problem, name: str, minute: int) -> DatedShift | None:
    """The person's shift that holds this minute, or else their next."""
    return next(iter(own_shifts(problem, problem.person_by_name[name], minute, minute + _LOOKING_AHEAD)), None)


def sick_fields(form: Form, problem: Problem, name: str, since: int, now: int) -> Chosen:
    """The absence begins at `since`, which may lie on a later day than `now`."""
    _, person = _person_field(form, problem, name)
    is_today = midnight_before(problem.settings, since) == midnight_before(problem.settings, now)
    day = _TODAY if is_today else _DAY
    length = form.open_choice("For", (_SHIFT, day, _UNTIL), _SHIFT)
    start = form.moment("From", problem, since)
    likely_end = midnight_before(problem.settings, since) + _USUAL_SICKNESS
    until = form.add("Until", moment_field(problem, likely_end, kinds.END_MOMENT))
    offered = until.text()
    until.clear()

    def show_date_if_it_counts() -> None:
        if length.currentItem().text() != _UNTIL:
            until.clear()
        elif not until.text():
            until.setText(offered)

    def choose_typed_date(text: str) -> None:
        if text:
            length.setCurrentRow(length.count() - 1)

    length.currentRowChanged.connect(show_date_if_it_counts)
    until.textChanged.connect(choose_typed_date)

    def chosen() -> tuple[str, Stretch]:
        who, first = person(), start()
        if length.currentItem().text() == _UNTIL:
            return who, (first, read_moment("Until", until, problem, kinds.END_MOMENT))
        if length.currentItem().text() == day:
            midnight = midnight_before(problem.settings, first) + DAY
            shifts = own_shifts(problem, problem.person_by_name[who], first, midnight)
            return who, (first, max([midnight, *(shift.end for shift in shifts)]))
        shift = _coming_shift(problem, who, first)
        if shift is None:
            raise EditError(f"{who} has no shift in the four weeks from then.")
        return who, (max(first, shift.start), shift.end)

    return chosen


def overtime_fields(form: Form, problem: Problem, name: str, since: int) -> Chosen:
    """Until a time is typed, it follows the end of the chosen person's shift."""
    line, person = _person_field(form, problem, name)
    start = form.add("From", moment_field(problem, since))
    length = form.length("For", span(_USUAL_OVERTIME), is_work=True)
    offered = start.text()

    def follow() -> None:
        nonlocal offered
        with suppress(EditError):
            if start.text() == offered and (shift := _coming_shift(problem, person(), since)):
                offered = moment_field(problem, shift.end).text()
                start.setText(offered)

    line.textChanged.connect(follow)
    follow()

    def chosen() -> tuple[str, Stretch]:
        first = read_moment("From", start, problem)
        return person(), (first, first + length())

    return chosen
