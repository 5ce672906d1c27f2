"""What would help most, and what gets one aircraft out on time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QComboBox, QWidget

from hangar_planner.analysis.advice import Advice, Suggestion, advise
from hangar_planner.analysis.advice_words import (
    man_hours,
    on_time_verdict,
    other_releases,
    still_late,
    total_of,
    verdict,
    who,
    without_a_gain,
)
from hangar_planner.analysis.on_time import OnTime, get_out_on_time
from hangar_planner.files import kinds
from hangar_planner.gui.analyses.overtime_limits import OvertimeLimitsForm
from hangar_planner.gui.analyses.results import ResultsWindow, search_seconds
from hangar_planner.gui.common.widgets import Label, ListTable, button, column, row
from hangar_planner.gui.state.document import Document
from hangar_planner.model import wording
from hangar_planner.model.extra_shifts import ExtraShift
from hangar_planner.model.problem import DAY
from hangar_planner.model.project import Scenario
from hangar_planner.model.wording import capital, hours, sooner_or_later, span

_MOST_ROWS = 7
"""Of suggestions. The shifts get the rest of the window."""


class _Choice(NamedTuple):
    """What can be applied or opened."""

    scenario: Scenario
    shifts: Sequence[ExtraShift]


class AdviceWindow(ResultsWindow):
    """Ranks changes by what they gain, with their costs, or lists the overtime that one aircraft needs."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        about = "Each change is taken from what the plan waits for, and is really planned."
        super().__init__(parent, document, "What would help most?", about)
        self._choices: list[_Choice] = []
        self.late_aircraft = QComboBox(accessibleName="Late aircraft")
        self.late_aircraft.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.on_time_button = button("&Get it out on time", self.start_on_time)
        self.limits = OvertimeLimitsForm()
        self.table = ListTable("Suggestions", "Press Find what helps.")
        self.in_vain = Label("", "faint", wrap=True)
        self.detail = Label(wrap=True)
        self.shifts = ListTable("Extra shifts", wrap=True)
        self.apply_button = button("&Apply", self._apply)
        self.open_button = button("&Open as a scenario", self._open)
        questions = row(self.start_button("&Find what helps"), None, self.late_aircraft, self.on_time_button)
        body = column(self.table, self.in_vain, self.detail, self.shifts, grow=self.shifts)
        self.arrange(column(questions, self.limits), body, [self.apply_button, self.open_button])
        self.first_field = self.main_button  # the table is greyed while the answer is worked out
        self.answer_field = self.table
        self.table.fit_height(_MOST_ROWS)
        self.table.selectionModel().currentRowChanged.connect(lambda _: self._show_choice())
        self.table.doubleClicked.connect(lambda _: self._open())
        document.changed.connect(self._follow_plan)
        self._follow_plan()

    def _follow_plan(self) -> None:
        view, chosen = self.document.view, self.late_aircraft.currentData()
        now = view.problem.settings.now or 0
        late = [visit for visit in view.measures.visits if visit.late and visit.end > now]
        self.late_aircraft.clear()
        for visit in sorted(late, key=lambda visit: -visit.late):
            self.late_aircraft.addItem(f"{visit.aircraft}, {span(visit.late)} late", visit.aircraft)
        if not late:
            self.late_aircraft.addItem(f"No {view.terms.aircraft} is late")
        self.late_aircraft.setCurrentIndex(max(0, self.late_aircraft.findData(chosen)))
        self.late_aircraft.setEnabled(bool(late))
        self.on_time_button.setEnabled(bool(late))
        self.limits.for_people.setVisible(bool(view.problem.people))
        self._enable_buttons()

    def start(self) -> None:
        problem, schedule = self.document.problem, self.document.schedule
        seconds, limits = search_seconds(problem), self.limits.limits()
        self._clear()
        self.run(lambda watch: schedule and advise(problem, schedule, seconds, watch, limits), self._show_advice)

    def start_on_time(self) -> None:
        problem, schedule = self.document.problem, self.document.schedule
        seconds, limits, name = search_seconds(problem), self.limits.limits(), self.late_aircraft.currentData()
        self._clear()
        self.run(
            lambda watch: schedule and get_out_on_time(problem, schedule, name, limits, seconds, watch),
            self._show_on_time,
        )

    def _clear(self) -> None:
        """An earlier answer may be about another plan, and must not be applied to this one."""
        self._choices = []
        self.tables = {}
        self.table.hint = ""
        self.table.fill((), ())
        self.in_vain.say("")
        self._show_choice()

    def _show_advice(self, advice: Advice) -> None:
        found = [*filter(None, [advice.by_solving]), *advice.suggestions]  # solving again costs nothing
        clear = [one for one in found if one.is_clear]
        problem = self.view.problem
        is_weighted = any(aircraft.priority != 1 for aircraft in problem.aircraft)
        first = "Lateness saved × priority" if is_weighted else "Lateness saved"
        second = "Ground time saved" if problem.settings.objective == "ground time" else "Finishes sooner"
        self._choices = [_Choice(one.scenario, one.shifts) for one in clear]
        titles = ("Change", f"{first} (min)", f"{second} (min)", "Extra man-hours", "Tasks moved", "A real gain")
        self.tables = {"Suggestions": (titles, [_exported(one) for one in found])}
        self._add_shifts_to_export()
        self._fill_suggestions(clear, first)
        self.in_vain.say(without_a_gain(advice), "faint")
        self.status.say(verdict(advice), "good" if clear and not still_late(advice) else "")

    def _fill_suggestions(self, clear: Sequence[Suggestion], lateness_title: str) -> None:
        """Lateness has a column only where some is saved."""
        columns = {"Change": [one.scenario.name for one in clear]}
        if any(one.lateness_saved for one in clear):
            columns[lateness_title] = [span(round(one.lateness_saved)) for one in clear]
        if self.view.problem.settings.objective == "ground time":
            columns["Ground time saved"] = [span(one.minutes_saved) for one in clear]
        else:
            columns["All work ends"] = [_finish(one.minutes_saved) for one in clear]
        columns["Extra man-hours"] = [hours(one.man_hours) for one in clear]
        columns["Tasks moved"] = [f"{one.moved:,}" for one in clear]
        self.table.fill(tuple(columns), list(zip(*columns.values(), strict=True)))
        figures = sum(self.table.columnWidth(place) for place in range(1, len(columns) - 1))
        last = self.table.fontMetrics().horizontalAdvance("Tasks moved") + 40
        self.table.setColumnWidth(0, max(240, self.table.width() - figures - last))
        self.table.fit_height(_MOST_ROWS)
        self.table.setVisible(bool(clear))
        self.table.selectRow(0)

    def _show_on_time(self, answer: OnTime) -> None:
        outcome, text = answer.outcome, on_time_verdict(answer)
        name = f"{answer.aircraft} out {'sooner' if answer.late else 'on time'}"
        if answer.late < answer.was_late:
            self._choices = [_Choice(Scenario(name, outcome.problem, outcome.schedule), outcome.shifts)]
        self.tables = {"Answer": (("Answer",), [(text,)])}
        self._add_shifts_to_export()
        self.table.hide()
        self._show_choice()
        self.status.say(text, "bad" if answer.late else "good")

    def _add_shifts_to_export(self) -> None:
        notation = kinds.Notation(self.view.problem.settings.start)
        titles = ("Change", capital(self.view.terms.group), "People", "What", "From", "To", "Crews", "Man-hours")
        rows = [
            (
                choice.scenario.name,
                shift.group,
                "; ".join(shift.people),
                shift.kind.value,
                kinds.write_moment(shift.start, notation),
                kinds.write_moment(shift.end, notation),
                shift.crews,
                shift.man_hours,
            )
            for choice in self._choices
            for shift in choice.shifts
        ]
        self.tables["Extra shifts"] = titles, rows

    def _choice(self) -> _Choice | None:
        if not self._choices:
            return None
        return self._choices[max(0, self.table.currentIndex().row())]

    def _show_choice(self) -> None:
        choice, view = self._choice(), self.view
        self._enable_buttons()
        if choice is None or view.schedule is None:
            self.detail.say("")
            self.shifts.hint = ""
            self.shifts.fill((), ())
            return
        text = other_releases(view.problem, view.schedule, choice.scenario)
        self.detail.say(f"{text} {total_of(choice.shifts)}:" if choice.shifts else text)
        self.shifts.hint = "It needs no extra shifts."
        how_many = "People" if all(shift.people for shift in choice.shifts) else "Crews"
        headers = ("Day", "From", "To", how_many, "Man-hours", "What", "Who")
        self.shifts.fill(headers, [self._shift_cells(shift) for shift in choice.shifts])

    def _shift_cells(self, shift: ExtraShift) -> tuple[object, ...]:
        settings = self.view.problem.settings
        past_midnight = wording.minutes_past_midnight(settings)
        times = (wording.STYLE.clock((minute + past_midnight) % DAY) for minute in (shift.start, shift.end))
        day = wording.day(settings, shift.start)
        return day, *times, shift.crews, hours(shift.man_hours), shift.kind.value, who(shift)

    def _enable_buttons(self) -> None:
        """Applying an answer about an earlier plan would undo whatever has been changed since."""
        has_choice = self._choice() is not None
        self.open_button.setEnabled(has_choice)
        self.apply_button.setEnabled(has_choice and self.is_up_to_date)

    def _apply(self) -> None:
        if choice := self._choice():
            extra = sum(shift.man_hours for shift in choice.shifts)
            self.apply(choice.scenario, f"{man_hours(extra)} more" if extra else "")

    def _open(self) -> None:
        if choice := self._choice():
            self.open_scenario(choice.scenario)


def _finish(minutes_saved: int) -> str:
    return sooner_or_later(-minutes_saved) if minutes_saved else "as before"


def _exported(one: Suggestion) -> tuple[object, ...]:
    """Costs are worked out only for a clear gain."""
    costs = (one.man_hours, one.moved, "yes") if one.is_clear else (None, None, "no")
    return one.scenario.name, one.lateness_saved, one.minutes_saved, *costs
