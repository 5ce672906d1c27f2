"""The box that finds tasks on the Gantt."""

from __future__ import annotations

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from hangar_planner.gui.state.document import Document
from hangar_planner.model.problem import Problem
from hangar_planner.model.wording import count


class SearchBox(QLineEdit):
    """Lights the tasks that hold every word typed, and steps through them on Enter."""

    said = Signal(str)
    left = Signal()
    """Esc or Tab asks for the keys to go to the Gantt. Esc ends the search too, and neither touches the selection."""

    def __init__(self, document: Document) -> None:
        super().__init__(placeholderText="Find tasks", clearButtonEnabled=True, accessibleName="Find tasks")
        self.setFixedWidth(160)
        self.setToolTip(
            "Any words from a task's id, description, aircraft, group, zone or your own columns. "
            "Enter goes to the next, and Esc to the Gantt."
        )
        self._document = document
        self._searched: Problem | None = None
        self._texts: dict[str, str] = {}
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

    def _follow(self) -> None:
        if self.text() and self._searched is not self._document.problem:
            self._later.start()

    def _find(self) -> None:
        self._later.stop()
        problem, words = self._document.problem, self.text().casefold().split()
        if not words:
            return self._document.set_matches(None)
        if self._searched is not problem:
            facts = (
                (t.id, t.description, t.aircraft, t.group, t.zone or "", *(str(value) for _, value in t.extra))
                for t in problem.tasks
            )
            self._searched, self._texts = problem, {row[0]: " ".join(row).casefold() for row in facts}
        found = [name for name, text in self._texts.items() if all(word in text for word in words)]
        view = self._document.view
        found.sort(
            key=lambda name: (
                name.casefold().split() != words,
                view.start[view.index[name]] if name in view.index else 0,
            )
        )
        self._document.set_matches(tuple(found))
        return self.said.emit(
            f"{count(len(found), 'task')} found." + " Enter goes to the next, and Esc to the Gantt." * bool(found)
        )

    def _next(self) -> None:
        self._find()
        if matches := self._document.matches:
            current = self._document.selection[-1:]
            place = matches.index(current[0]) + 1 if current and current[0] in matches else 0
            self._document.select([matches[place % len(matches)]], reveal=True)
