"""The forms that turn reserve for findings on and off."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QWidget

from hangar_planner.files import columns, kinds
from hangar_planner.files.errors import BadValue
from hangar_planner.gui.common.notation import local_notation
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.model import edits
from hangar_planner.model.problem import Problem
from hangar_planner.model.reserve_words import about_reserve, hours_text
from hangar_planner.model.wording import Terms, capital

_USUAL_PERCENT = 35
_ON = "Hold reserve for the findings to come"
_AFTER = columns.SETTINGS["Reserve after"]


def ask_for_reserve(parent: QWidget, problem: Problem) -> Problem | None:
    """The percentage is given to the groups, so that it holds for aircraft that come later too."""
    terms = Terms.of(problem.settings)
    about = (
        "Reserve stands in for findings until you enter them, so that the dates allow for that work. "
        f"The percentage goes to every {terms.group}. In the tables, each {terms.group} and {terms.aircraft} can have "
        "its own Findings (%), and the two add up."
    )
    form = Form(parent, "Plan for findings", about)
    is_on = form.tick(_ON, value=True)
    label = "Findings (% of planned hours)"
    shown = _shared_percent(problem)
    percent = form.add(label, QLineEdit(shown, placeholderText="As in the tables"), "Heavy checks often see 30 to 50.")
    after = QLineEdit("; ".join(problem.settings.reserve_after), placeholderText="The inspections, found by name")
    form.add(_AFTER.name, after, _AFTER.help)

    def make() -> Problem:
        if not is_on():
            return edits.with_settings(problem, plan_for_findings=False)
        groups = problem.groups
        if text := percent.text().strip():
            try:
                findings = kinds.PERCENT.read(text, local_notation())
            except BadValue as error:
                raise BadValue(f"{label}: {error}") from None
            groups = tuple(replace(group, findings=findings) for group in groups)
        names = tuple(filter(None, map(str.strip, after.text().split(";"))))
        settings = replace(problem.settings, plan_for_findings=True, reserve_after=names)
        return replace(problem, groups=groups, settings=settings)

    form.foretell(lambda: " ".join(about_reserve(make())) or "The plan holds no reserve.")
    return form.answer(make)


def _shared_percent(problem: Problem) -> str:
    """The one that all groups have, or a usual one where no table has any. Otherwise empty."""
    percents = {group.findings for group in problem.groups}
    if percents == {None} and all(aircraft.findings is None for aircraft in problem.aircraft):
        return str(_USUAL_PERCENT)
    shared = percents.pop() if len(percents) == 1 else None
    return "" if shared is None else f"{shared:g}"


def ask_where_findings_are_in(parent: QWidget, problem: Problem, likeliest: str | None) -> str | None:
    """One of the aircraft that still hold reserve."""
    about = "Its reserve is given up. To take that back, clear No more findings in its row of the table."
    form = Form(parent, "No more findings", about, "Give up the reserve")
    names = [name for name, reserve in problem.reserves.items() if reserve.cards]
    chosen = form.choice(capital(Terms.of(problem.settings).aircraft), names, likeliest)
    form.foretell(lambda: f"That frees {hours_text(problem.reserves[chosen()].minutes)} man-hours.")
    return form.answer(chosen)
