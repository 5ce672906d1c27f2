"""What must be asked before an edit of the people or the roster can take effect."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from difflib import get_close_matches

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from hangar_planner.files import dates, roster_edits
from hangar_planner.files.reading.fields import means_day_off
from hangar_planner.gui.common.widgets import ask, row
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import DAY, Problem, ShiftCode
from hangar_planner.model.wording import listing, period

_A_SHIFT, _A_DAY_OFF = "A new shift", "A day off"
_KEEP_HOURS, _DAYS_OFF = "Keep their usual hours", "Make them days off"
_REMOVE_OVERTIME, _KEEP_OVERTIME = "Remove the overtime", "Keep it"
_ALIKE = 0.75
_MOST_CODES = 12
"""More are a paste in the wrong place, and would not fit on the screen."""


class Withdrawn(EditError):
    """The planner cancelled a question about a sound entry, so there is nothing in it to put right."""


def settled(parent: QWidget, before: Problem, after: Problem) -> Problem:
    """The edited problem with the planner's answers, if there was anything to ask. Raises EditError without them."""
    if after.people is before.people and after.roster is before.roster:
        return after
    after = _with_groups_meant(parent, before, after)
    after = _with_other_days(parent, before, _with_codes(parent, before, after))
    return _with_overtime_settled(parent, before, after)


def _with_groups_meant(parent: QWidget, before: Problem, after: Problem) -> Problem:
    """Asks about a person's new group that is spelled much like one of the plan's."""
    known = [group.name for group in before.groups]
    slips = {}
    for new in (name for name in after.members if name not in known):
        for alike in get_close_matches(new, known, 1, _ALIKE):
            use = f"Use {alike}"
            answer = ask(parent, f"Did you mean {alike}?", f"No task needs {new}.", use, f"Add {new}")
            if answer is None:
                raise EditError(f"No task needs {new}.")
            if answer == use:
                slips[new] = alike
    if not slips:
        return after
    people = (
        replace(person, groups=tuple(dict.fromkeys(slips.get(name, name) for name in person.groups)))
        for person in after.people
    )
    return replace(after, people=tuple(people), groups=tuple(one for one in after.groups if one.name not in slips))


def _with_codes(parent: QWidget, before: Problem, after: Problem) -> Problem:
    codes = roster_edits.unknown_codes(before, after)
    if not codes:
        return after
    unknown = f"Shift codes does not list {listing(codes)}."
    if len(codes) > _MOST_CODES:
        raise EditError(f"{unknown} Add them there first.")
    form = Form(parent, "Unknown shift code", f"{unknown} Say what {'each' if codes[1:] else 'it'} means.")
    answers = {code: _add_question(form, code, after.shift_codes) for code in codes}
    meanings = form.answer(lambda: {code: answer() for code, answer in answers.items()})
    if meanings is None:
        raise EditError(unknown)
    slips = {code: meaning for code, meaning in meanings.items() if isinstance(meaning, str)}
    new_codes = [meaning for meaning in meanings.values() if isinstance(meaning, ShiftCode)]
    after = edits.renamed(after, "shift_codes", slips) if slips else after
    return replace(after, shift_codes=(*after.shift_codes, *new_codes))


def _add_question(form: Form, code: str, known: Sequence[ShiftCode]) -> Callable[[], ShiftCode | str]:
    """Returns what reads the answer: a new code, or the name of the one that was meant."""
    meaning = QComboBox(accessibleName=f"Meaning of {code}")
    meaning.addItems([_A_SHIFT, _A_DAY_OFF])
    for other in known:
        if roster_edits.fits_a_pattern(other.name):
            meaning.addItem(f"The same as {other.name}", other.name)
    times = QLineEdit(accessibleName=f"Times of {code}", placeholderText="Its times, such as 6-14, or off")
    meaning.currentTextChanged.connect(lambda text: times.setEnabled(text == _A_SHIFT))
    both = QWidget()
    both.setLayout(row(meaning, times, grow=times))
    form.add(code, both)
    form.first_field = form.first_field or times

    def read() -> ShiftCode | str:
        if meaning.currentData() is not None:
            return str(meaning.currentData())
        if meaning.currentText() == _A_DAY_OFF or means_day_off(times.text()):
            return ShiftCode(name=code)
        hours = dates.hours_between(times.text())
        if hours is None:
            raise EditError(f"Times of {code}: write them like 06:00-14:00, or write off.")
        return ShiftCode(name=code, start=hours[0] % DAY, end=hours[1] % DAY)

    return read


def _with_other_days(parent: QWidget, before: Problem, after: Problem) -> Problem:
    people = roster_edits.taken_off_shifts(before, after)
    if not people:
        return after
    names = listing(person.name for person in people)
    patterns = {person.name: roster_edits.shifts_as_pattern(before, person) for person in people}
    answers = (_KEEP_HOURS, _DAYS_OFF) if all(patterns.values()) else (_DAYS_OFF,)
    detail = (
        "Until now they have worked their group's shifts. "
        "For somebody in the roster, an empty day is a day off unless they have a pattern."
    )
    answer = ask(parent, f"What about the other days of {names}?", detail, *answers)
    if answer is None:
        raise Withdrawn(f"The other days of {names} are not settled.")
    if answer == _DAYS_OFF:
        return after
    kept = {
        name: replace(after.person_by_name[name], pattern=pattern or (), pattern_start=None)
        for name, pattern in patterns.items()
    }
    return replace(after, people=tuple(kept.get(person.name, person) for person in after.people))


def _with_overtime_settled(parent: QWidget, before: Problem, after: Problem) -> Problem:
    """Overtime is worked whatever the roster says, so somebody on leave would still be given work."""
    rows = roster_edits.overtime_on_new_days_off(before, after)
    if not rows:
        return after
    names = listing(dict.fromkeys(str(row.person) for row in rows))
    periods = listing(f"{row.person} {period(after.settings, row.start, row.end)}" for row in rows)
    detail = f"The day is now off, but they would still be given work in this overtime: {periods}."
    answer = ask(parent, f"Remove the overtime of {names} too?", detail, _REMOVE_OVERTIME, _KEEP_OVERTIME)
    if answer is None:
        raise Withdrawn(f"The overtime of {names} is not settled.")
    if answer == _KEEP_OVERTIME:
        return after
    return replace(after, overtime=tuple(row for row in after.overtime if row not in rows))
