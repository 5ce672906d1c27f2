"""The box that finds tasks on the Gantt."""

from __future__ import annotations

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from hangar_planner.gui.state.document import Document
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Task
from hangar_planner.model.schedule import Slot
from hangar_planner.model.wording import count


def _words_of(task: Task, slot: Slot | None) -> str:
    words = [task.id, task.description, task.aircraft, task.group, task.zone or "", *task.licences]
    words += [str(value) for _, value in task.extra]
    if slot is not None:
        words += [slot.group or "", *people_of(slot.pieces)]
    return " ".join(words).casefold()


class SearchBox(QLineEdit):
    """Lights the tasks that hold every word typed, and steps through them on Enter."""

    said = Signal(str)
    found = Signal(list)
    person_found = Signal(str)
    left = Signal()
    """Esc or Tab asks for the keys to go to the Gantt. Esc ends the search too, and neither touches the selection."""

    def __init__(self, document: Document) -> None:
        super().__init__(placeholderText="Find tasks", clearButtonEnabled=True, accessibleName="Find tasks")
        self.setFixedWidth(160)
        self.setToolTip(
            "Any words from a task's id, description, aircraft, group, people, zone or your own columns. "
            "Enter goes to the next, and Esc to the Gantt."
        )
        self._document = document
        self._searched: tuple[object, object] = (None, None)
        self._texts: dict[str, str] = {}
        self._person: str | None = None
        self._later = QTimer(self, singleShot=True, interval=120)
        self._later.timeout.connect(self._find)
        self.textChanged.connect(lambda _: self._later.start())
        self.returnPressed.connect(self._next)
        document.opened.connect(self.clear)
        document.changed.connect(self._follow)

    def begin(self) -> None:
        """Takes the keys, so that typing replaces the last search."""
        self.setFocus()
        self.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.clear()
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        if forwards and self._document.matches:
            self.left.emit()
            return True
        return super().focusNextPrevChild(forwards)

    def _is_out_of_date(self) -> bool:
        """Only a plan with people or a choice of group adds words to its tasks."""
        problem, schedule = self._searched
        if problem is not self._document.problem:
            return True
        has_choices = self._document.problem.people or self._document.problem.has_choice_of_group
        return bool(has_choices) and schedule is not self._document.schedule

    def _follow(self) -> None:
        if self.text() and self._is_out_of_date():
            self._later.start()

    def _find(self) -> None:
        self._later.stop()
        view, words = self._document.view, self.text().casefold().split()
        if not words:
            return self._document.set_matches(None)
        if self._is_out_of_date():
            slots = view.schedule.slots if view.schedule else {}
            self._texts = {task.id: _words_of(task, slots.get(task.id)) for task in view.problem.tasks}
            self._searched = view.problem, view.schedule
        found = [name for name, text in self._texts.items() if all(word in text for word in words)]
        # A whole name means that person, though P1 is also a part of P10.
        person = next((one.name for one in view.problem.people if one.name.casefold().split() == words), None)
        self._person = person
        if person is not None:
            theirs = {view.tasks[k].id for k in view.people.tasks_of(person)}
            found = [name for name in found if name in theirs or name.casefold().split() == words]
            self.person_found.emit(person)
        found.sort(
            key=lambda name: (
                name.casefold().split() != words,
                view.start[view.index[name]] if name in view.index else 0,
            )
        )
        self._document.set_matches(tuple(found))
        self.found.emit(found)
        return self.said.emit(
            f"{count(len(found), 'task')} found." + " Enter goes to the next, and Esc to the Gantt." * bool(found)
        )

    def _next(self) -> None:
        self._find()
        if matches := self._document.matches:
            current = self._document.selection[-1:]
            place = matches.index(current[0]) + 1 if current and current[0] in matches else 0
            self._document.select([matches[place % len(matches)]], reveal=True)
            if self._person is not None:  # the task may have led to the row of somebody else on it
                self.person_found.emit(self._person)
