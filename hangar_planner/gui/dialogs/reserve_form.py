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
    """The problem with the setting and the percentage as they were entered."""
    terms = Terms.of(problem.settings)
    about = (
        "Reserve stands in for findings until you enter them, so that the dates allow for that work. "
        f"Each {terms.aircraft} and {terms.group} can have its own Findings (%) in its table. The two add up."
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
        aircraft = problem.aircraft
        if text := percent.text().strip():
            try:
                findings = kinds.PERCENT.read(text, local_notation())
            except BadValue as error:
                raise BadValue(f"{label}: {error}") from None
            aircraft = tuple(replace(one, findings=findings) for one in aircraft)
        names = tuple(filter(None, map(str.strip, after.text().split(";"))))
        settings = replace(problem.settings, plan_for_findings=True, reserve_after=names)
        return replace(problem, aircraft=aircraft, settings=settings)

    form.foretell(lambda: " ".join(about_reserve(make())) or "The plan holds no reserve.")
    return form.answer(make)


def _shared_percent(problem: Problem) -> str:
    """The one that all aircraft have, or a usual one where no table has any. Otherwise empty."""
    percents = {aircraft.findings for aircraft in problem.aircraft}
    if percents == {None} and all(group.findings is None for group in problem.groups):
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
