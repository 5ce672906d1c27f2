"""One link in a form: its two tasks, its type and its lag."""

from __future__ import annotations

from typing import NamedTuple

from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QLineEdit, QWidget

from hangar_planner.files import kinds, numbers
from hangar_planner.files.errors import BadValue
from hangar_planner.gui.common.notation import local_notation
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.gui.state.link_words import link_name, link_sentence
from hangar_planner.model import edits
from hangar_planner.model.links import TYPE_NAMES, lag_text
from hangar_planner.model.problem import Link, LinkType, Problem
from hangar_planner.model.wording import Terms

_MEANINGS: dict[LinkType, str] = {
    "FS": "starts after the earlier one ends",
    "SS": "starts after the earlier one starts",
    "FF": "ends after the earlier one ends",
    "SF": "ends after the earlier one starts",
}
_TYPES = {f"{TYPE_NAMES[code]} ({code}): {meaning}": code for code, meaning in _MEANINGS.items()}
_CLOCK = "Clock time, nights and weekends too"


class LinkEdit(NamedTuple):
    text: str
    """For its step of undo."""
    problem: Problem


def _read_lag(typed: str, *, is_working: bool) -> int:
    """Minutes, below 0 for a lead."""
    size, notation = typed.lstrip("+-−– "), local_notation()
    if typed in ("", "0"):
        return 0
    try:
        minutes = numbers.stated_minutes(size, notation.decimal_mark, days=not is_working)
        if minutes is not None:
            lag: int = kinds.WAIT.read(size, notation)
            return -lag if typed[0] in "-−–" else lag
    except BadValue as error:
        if error.asks == numbers.HOURS_PER_DAY:
            raise BadValue("Lag: a day of work can have any length. Give the hours, such as 8 h.") from None
        if "working" in typed.lower():
            raise BadValue('Lag: give only a length, such as 3 h. Choose working time under "Lag counts".') from None
        raise BadValue(f'Lag: "{typed}" cannot be a lag. Write it like 45 min, 2 h or -30 min.') from None
    raise BadValue(f"Lag: add a unit, such as {typed} min or {typed} h.")


def edit_link(parent: QWidget, problem: Problem, link: Link, later: str, *, is_new: bool = False) -> LinkEdit | None:
    """The problem with the link to `later` changed or removed. A new one is only what the form begins with."""
    form = Form(parent, "Add a link" if is_new else "Link", "", "Add" if is_new else "OK")
    form.setMinimumWidth(540)
    earlier_task = form.task("Earlier task", problem.own_tasks, link.earlier)
    if link.earlier == later and (box := form.findChild(QComboBox)):  # only the later task is known yet
        box.setCurrentIndex(-1)
    later_task = form.task("Later task", problem.own_tasks, later)
    chosen_type = form.choice("Type", _TYPES, next(text for text, code in _TYPES.items() if code == link.type))
    lag = form.add("Lag", QLineEdit(f"{'-' * (link.lag < 0)}{lag_text(link.lag)}" if link.lag else ""))
    lag.setPlaceholderText("None. Or such as 2 h, or -30 min for a lead")
    working = f"Working time of the later task's {Terms.of(problem.settings).group}"
    counted_in = form.choice("Lag counts", (_CLOCK, working), working if link.working else _CLOCK)
    if not is_new:
        form.first_field = lag
    without = problem if is_new else edits.without_link(problem, link, later)

    def wished() -> Link:
        is_working = counted_in() == working
        minutes = _read_lag(lag.text().strip(), is_working=is_working)
        return Link(earlier_task(), _TYPES[chosen_type()], minutes, is_working)

    def effect() -> str:
        new = wished()
        if new.earlier == later_task():
            raise edits.EditError("Choose two different tasks.")
        return link_sentence(problem, new, later_task())

    def make() -> LinkEdit:
        new, name = wished(), later_task()
        if not is_new and (new, name) == (link, later):
            return LinkEdit("", problem)
        return LinkEdit(f"Link {link_name(problem, new, name)}", edits.with_link(without, new, name))

    removal: list[LinkEdit] = []

    def remove() -> None:
        removal.append(LinkEdit(f"Remove the link {link_name(problem, link, later)}", without))
        form.reject()

    if not is_new:
        form.buttons.addButton("&Remove the link", QDialogButtonBox.ButtonRole.ResetRole).clicked.connect(remove)
    form.foretell(effect)
    return form.answer(make) or next(iter(removal), None)
