"""Can we take this aircraft?"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from hangar_planner.analysis import newcomer_words
from hangar_planner.analysis.advice_words import other_releases
from hangar_planner.analysis.newcomer import Answer, arrivals_between, best_first, offers_for
from hangar_planner.analysis.running import Watch
from hangar_planner.analysis.why.explainer import Explainer
from hangar_planner.files import kinds
from hangar_planner.files.errors import BadValue
from hangar_planner.gui.analyses.results import ResultsWindow, search_seconds
from hangar_planner.gui.common.widgets import Label, ListTable, button, column, row
from hangar_planner.gui.dialogs.forms import moment_field, read_moment
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.solving import Solving
from hangar_planner.model import edits, merging, what_if
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import DAY, HOUR, WEEK, Problem
from hangar_planner.model.project import Scenario
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.shifts import midnight_before
from hangar_planner.model.wording import (
    capital,
    is_midnight,
    minutes_past_midnight,
    moment,
    one_line,
    rough_span,
    sooner_or_later,
)

ReadPackage = Callable[[], tuple[str, Problem] | None]
"""Asks for a file, and gives its name and its work."""
_MOST_ROWS = 7
"""Of arrivals. The tasks that would move get the rest of the window."""
_GIVE_WAY = "may give way, but leave no later"
_UP_TO_DUE_DATES = "may leave later, up to their due dates"
_IN_PLACE = "keep every task where it is"


@dataclass(frozen=True)
class _Source:
    """An aircraft whose work the newcomer has: one of a package, or else of the plan."""

    aircraft: str
    package: Problem | None = None


@dataclass(frozen=True)
class _Question:
    source: _Source
    name: str
    type: str
    first: int
    last: int
    wanted: int | None
    up_to_due_dates: bool
    in_place: bool

    def added_to(self, problem: Problem, arrival: int) -> Problem:
        """Raises EditError."""
        if self.source.package is None:
            added = what_if.copied_aircraft(problem, self.source.aircraft, self.name, arrival, None)
        else:
            added = merging.with_aircraft_of(problem, self.source.package, self.source.aircraft, self.name, arrival)
        return edits.with_aircraft(added, self.name, type=self.type) if self.type else added


class NewcomerWindow(ResultsWindow):
    starts_at_once = False

    def __init__(self, parent: QWidget, document: Document, solving: Solving, read_package: ReadPackage) -> None:
        terms, problem = document.view.terms, document.problem
        about = f"Plans one more {terms.aircraft} for each day on which it could arrive, around those that you have."
        super().__init__(parent, document, f"Can we take this {terms.aircraft}?", about)
        self._solving = solving
        self._read_package = read_package
        self._from_files: dict[str, _Source] = {}
        self._rows: list[tuple[Scenario, str]] = []
        """Each offer, with what its visit waits for."""
        self.source = QComboBox(accessibleName="Work", minimumWidth=220)
        self.name = QLineEdit(accessibleName="Name")
        self.type = QLineEdit(accessibleName="Type", placeholderText="The same")
        first = _next_arrival(problem)
        days_to_the_finish = (document.view.measures.makespan - first) // DAY
        last = first + max(WEEK - DAY, days_to_the_finish * DAY)
        self.first = moment_field(problem, first)
        self.last = moment_field(problem, midnight_before(problem.settings, last) + DAY, kinds.END_MOMENT)
        self.wanted = moment_field(problem, first + WEEK, kinds.END_MOMENT)
        self.wanted.clear()
        self.wanted.setPlaceholderText("If known")
        for field, title in ((self.first, "Arrives from"), (self.last, "Until"), (self.wanted, "Wanted by")):
            field.setAccessibleName(title)
        self.others = QComboBox(accessibleName="The others")
        self.others.addItems([_GIVE_WAY, _UP_TO_DUE_DATES, _IN_PLACE])
        self.table = ListTable("Arrivals", "Give it a name, and press Find out.")
        self.missing = Label("", "faint", wrap=True)
        self.detail = Label(wrap=True)
        self.moves = ListTable("Tasks that would move")
        self.apply_button = button("&Apply", lambda: self.apply(self._chosen()[0]))
        self.open_button = button("&Open as a scenario", lambda: self.open_scenario(self._chosen()[0]))
        from_file = button("From a file…", self._choose_file)
        work = row(Label("Work"), self.source, from_file, Label("Name"), self.name, Label("Type"), self.type)
        dates = row(Label("Arrives from"), self.first, Label("until"), self.last, Label("Wanted by"), self.wanted)
        controls = column(work, dates, row(Label("The others"), self.others, None, self.start_button("Find out")))
        body = column(self.table, self.missing, self.detail, self.moves, grow=self.moves)
        self.arrange(controls, body, [self.apply_button, self.open_button])
        self.table.fit_height(_MOST_ROWS)
        self.first_field = self.name
        self.answer_field = self.table
        self.table.selectionModel().currentRowChanged.connect(lambda _: self._show_choice())
        document.changed.connect(self._follow_plan)
        self._follow_plan()

    def _follow_plan(self) -> None:
        chosen = self.source.currentText()
        working = dict.fromkeys(task.aircraft for task in self.document.problem.own_tasks)
        self.source.clear()
        for title, source in ({f"As on {name}": _Source(name) for name in working} | self._from_files).items():
            self.source.addItem(title, source)
        self.source.setCurrentText(chosen)
        self._show_choice()

    def _choose_file(self) -> None:
        if (found := self._read_package()) is None:
            return
        file, package = found
        names = list(dict.fromkeys(task.aircraft for task in package.own_tasks))
        self._from_files = {f"{name}, in {file}": _Source(name, package) for name in names}
        self._follow_plan()
        self.source.setCurrentIndex(self.source.count() - len(names))
        if names and not self.name.text() and names[0] not in self.document.problem.aircraft_by_name:
            self.name.setText(names[0])
        self.activateWindow()

    def _question(self) -> _Question:
        """Raises BadValue or EditError."""
        problem = self.document.problem
        first = read_moment("Arrives from", self.first, problem)
        last = read_moment("Until", self.last, problem, kinds.END_MOMENT)
        wanted = None
        if self.wanted.text().strip():
            wanted = read_moment("Wanted by", self.wanted, problem, kinds.END_MOMENT)
        if first < (now := problem.settings.now or 0):
            raise EditError(f"Arrives from: it cannot be before {moment(problem.settings, now)}.")
        if last < first:
            raise EditError("Until: it cannot be before the first arrival.")
        if last > first and is_midnight(problem.settings, last):  # the end of the last day
            last -= 1
        question = _Question(
            source=self.source.currentData(),
            name=self.name.text().strip(),
            type=self.type.text().strip(),
            first=first,
            last=last,
            wanted=wanted,
            up_to_due_dates=self.others.currentText() == _UP_TO_DUE_DATES,
            in_place=self.others.currentText() == _IN_PLACE,
        )
        question.added_to(problem, first)
        return question

    def start(self) -> None:
        try:
            question = self._question()
        except (BadValue, EditError) as error:
            self.status.say(str(error), "bad")
            return
        self._solving.abandon()  # it would take the cores, and change the plan under the answer
        problem, schedule = self.document.problem, self.document.schedule

        def work(watch: Watch) -> tuple[Answer, list[str]]:
            assert schedule is not None
            arriving_at, name = partial(question.added_to, problem), question.name
            answer = offers_for(
                problem,
                schedule,
                name,
                arriving_at,
                arrivals_between(arriving_at(question.first), name, question.first, question.last),
                wanted=question.wanted,
                up_to_due_dates=question.up_to_due_dates,
                in_place=question.in_place,
                seconds=search_seconds(problem),
                watch=watch,
            )
            return answer, [Explainer(one.problem, one.schedule).release(name).headline for one in answer.offers]

        self._rows = []
        self.tables = {}
        self.table.hint = ""
        self.table.fill((), ())
        self.missing.say("")
        self._show_choice()
        self.run(work, lambda found: self._show(question, *found))

    def _show(self, question: _Question, answer: Answer, waits: list[str]) -> None:
        settings, name, wanted = self.view.problem.settings, question.name, question.wanted
        offers = answer.offers
        explained = list(zip(offers, waits, strict=True))
        for offer, why in explained:
            problem = edits.with_aircraft(offer.problem, name, due=offer.release if wanted is None else wanted)
            self._rows.append((Scenario(f"Take {name}", problem, offer.schedule), why))
        best = best_first(offers, wanted)[0]
        moved = f"Tasks of other {self.view.terms.aircraft_plural} moved"
        rows = [
            (
                moment(settings, offer.arrival),
                moment(settings, offer.release),
                rough_span(offer.ground_time),
                *([] if wanted is None else [newcomer_words.against(offer, wanted)]),
                f"{offer.moved:,}",
            )
            for offer in offers
        ]
        headers = ("Arrives", "Released", "On the ground", *([] if wanted is None else ["Against wanted"]), moved)
        tones: dict[tuple[int, int], str] = {}
        for place, offer in enumerate(offers):
            if not offer.is_searched:
                tones |= {(place, cell): "faint" for cell in range(len(headers))}
            if wanted is not None and offer.release > wanted:
                tones[place, headers.index("Against wanted")] = "bad"
        self.table.fill(headers, rows, tones)
        self.missing.say(newcomer_words.what_is_missing(answer), "faint")
        self.missing.setVisible(bool(self.missing.text()))
        self.table.fit_height(_MOST_ROWS)
        self.table.selectRow(offers.index(best))
        when = partial(kinds.write_moment, notation=kinds.Notation(settings.start))
        figures = [
            (when(one.arrival), when(one.release), one.ground_time / HOUR, one.moved, why) for one, why in explained
        ]
        self.tables = {"Arrivals": (("Arrives", "Released", "On the ground (h)", moved, "Why"), figures)}
        verdict = newcomer_words.verdict(name, offers, wanted, up_to_due_dates=question.up_to_due_dates)
        self.status.say(verdict, "bad" if wanted is not None and best.release > wanted else "")
        self._show_choice()

    def _chosen(self) -> tuple[Scenario, str]:
        return self._rows[max(0, self.table.currentIndex().row())]

    def _show_choice(self) -> None:
        self.open_button.setEnabled(bool(self._rows))
        self.apply_button.setEnabled(bool(self._rows) and self.is_up_to_date)
        if not self._rows or self.view.schedule is None:
            self.detail.say("")
            self.moves.hint = ""
            self.moves.fill((), ())
            return
        scenario, why = self._chosen()
        others = other_releases(self.view.problem, self.view.schedule, scenario, which="other ")
        self.detail.say(f"{why}\n{others}")
        self._list_moves(self.view.schedule, scenario)

    def _list_moves(self, old: Schedule, scenario: Scenario) -> None:
        """The tasks of the others that would start at another time, in the order of their starts."""
        problem, new = scenario.problem, scenario.schedule
        assert new is not None
        rows = []
        for name in sorted(new.moved_from(old), key=lambda name: old.slots[name].start):
            task, start, new_start = problem.task_by_id[name], old.slots[name].start, new.slots[name].start
            starts = moment(problem.settings, start), moment(problem.settings, new_start)
            rows.append((task.aircraft, name, *starts, sooner_or_later(new_start - start), one_line(task.description)))
        headers = (capital(self.view.terms.aircraft), "Task", "Starts", "Would start", "Moves", "Description")
        self.moves.hint = "No task of the others moves."
        self.moves.fill(headers, rows)


def _next_arrival(problem: Problem) -> int:
    """Tomorrow, at the time of day at which the last aircraft arrives."""
    last = max((aircraft.arrival or 0 for aircraft in problem.aircraft), default=0)
    tomorrow = midnight_before(problem.settings, problem.settings.now or 0) + DAY
    return tomorrow + (last + minutes_past_midnight(problem.settings)) % DAY
