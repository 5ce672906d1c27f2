"""The forms that steer the solver: the what-if questions, the search settings and the plan's stability."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from hangar_planner.gui.dialogs import search_form
from hangar_planner.gui.dialogs.what_if import QUESTIONS, Question
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.state.solving import Solving
from hangar_planner.model.shifts import own_shifts

_USE_THE_HOURS = "A re-plan moves little. Where the extra hours give clearly sooner dates, a second choice follows."


class Planning:
    def __init__(self, window: QWidget, document: Document, solving: Solving, editing: Editing) -> None:
        self._window = window
        self._document = document
        self._solving = solving
        self._editing = editing

    def what_if(self, question: Question, person: str | None = None, minute: int | None = None) -> None:
        with self._editing.holding():
            answer = question.ask(self._window, self._document, person, minute)
            if answer is not None:
                before = self._document.problem
                self._editing.what_if(answer.change.name, answer.change.problem, branch=answer.in_new_scenario)
                if answer.change.who_waits:
                    self._editing.said.emit(answer.change.who_waits)
                elif len(answer.change.problem.overtime) > len(before.overtime):
                    self._editing.said.emit(_USE_THE_HOURS)

    def off_sick(self, person: str, minute: int | None = None) -> None:
        """Asks for how long, beginning with their shift that holds this minute, or else with Now."""
        if minute is not None:
            problem = self._document.problem
            shifts = own_shifts(problem, problem.person_by_name[person], minute, minute + 1)
            minute = shifts[0].start if shifts else minute
        self.what_if(QUESTIONS["off_sick"], person, minute)

    def overtime_for(self, person: str, minute: int | None = None) -> None:
        """Offers it after their shift that holds this minute, or else Now."""
        self.what_if(QUESTIONS["person_overtime"], person, minute)

    def choose_search(self) -> None:
        if choice := search_form.choose_search(self._window, self._solving.choice):
            self._solving.choose(choice)

    def choose_stability(self) -> None:
        if answer := search_form.choose_stability(self._window, self._solving.choice, self._document.problem):
            choice, problem = answer
            self._solving.choose(choice)
            self._editing.edit("Change the stability settings", problem)
