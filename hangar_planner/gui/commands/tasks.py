"""What can be done to the selected tasks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from hangar_planner.gui.common.widgets import menu_text
from hangar_planner.gui.dialogs.task_form import edit_task
from hangar_planner.gui.gantt.dragging import MOVE, Drag
from hangar_planner.gui.gantt.layout import AIRCRAFT, GROUP, PART, Row
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import HOUR, Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Slot
from hangar_planner.model.wording import capital, count, listing

_MOST_LISTED = 25


def _named(names: tuple[str, ...] | list[str]) -> str:
    return names[0] if len(names) == 1 else count(len(names), "task")


class Tasks(QObject):
    """Each command is one edit, and so one step of undo."""

    said = Signal(str)

    def __init__(self, window: QWidget, document: Document, editing: Editing) -> None:
        super().__init__(window)
        self._window, self._document, self._editing = window, document, editing

    @property
    def _chosen(self) -> list[Task]:
        return [self._document.problem.task_by_id[name] for name in self._document.selection]

    def drop(self, drag: Drag) -> None:
        landed = {name: drag.landing(name) for name in drag.names}
        problem = self._document.problem
        changed = [task for name, (task, _) in landed.items() if task is not problem.task_by_id[name]]
        text = f"Move {_named(drag.names)}" if drag.grip == MOVE else f"Change the length of {drag.held}"
        self._editing.edit(
            text,
            edits.with_tasks(problem, changed) if changed else problem,
            {n: slot for n, (_, slot) in landed.items()},
        )

    def add(self, row: Row | None = None, minute: int | None = None) -> None:
        """From a context menu, the new task takes the row's aircraft or group, and starts where the menu was opened."""
        problem, terms = self._document.problem, self._document.view.terms
        like = next(iter(self._chosen or problem.tasks[-1:]), None)
        task = Task(
            id=next(edits.free_names(problem.task_by_id, "T", len(problem.tasks) + 1)),
            aircraft=row.owner
            if row and row.kind in (AIRCRAFT, PART)
            else like.aircraft
            if like
            else f"{capital(terms.aircraft)} 1",
            group=row.owner if row and row.kind == GROUP else like.group if like else f"{capital(terms.group)} 1",
            duration=HOUR,
        )
        if answer := edit_task(self._window, problem, task):
            changed, name = answer
            added = changed.task_by_id[name]
            by_hand = (
                minute is not None and self._document.schedule and not added.is_recorded and added.pinned_start is None
            )
            self._editing.edit(
                f"Add {name}",
                changed,
                {name: Roster(changed).slot(added, minute, added.crews)} if by_hand and minute is not None else {},
            )
            self._document.select([name], reveal=True)

    def edit(self) -> None:
        if self._chosen and (answer := edit_task(self._window, self._document.problem, self._chosen[-1])):
            self._editing.edit(f"Edit {answer[1]}", answer[0])
            self._document.select([answer[1]])

    def duplicate(self) -> None:
        """A copy goes straight behind its original."""
        document, originals = self._document, self._document.selection
        copies = edits.duplicates(document.problem, originals)
        problem, slots = (
            edits.with_tasks(document.problem, copies),
            document.schedule.slots if document.schedule else {},
        )
        placed: dict[str, Slot] = {}
        if not self._editing.pushes:
            roster = Roster(problem)
            placed = {
                c.id: roster.slot(c, slots[name].end, c.crews)
                for name, c in zip(originals, copies, strict=True)
                if name in slots
            }
        self._editing.edit(f"Duplicate {_named(originals)}", problem, placed)
        document.select((copy.id for copy in copies), reveal=True)

    def delete(self) -> None:
        names = self._document.selection
        self._editing.edit(f"Delete {_named(names)}", edits.without_tasks(self._document.problem, names))

    def pin(self) -> None:
        """Unpins if all are pinned already."""
        document = self._document
        tasks = [task for task in self._chosen if not task.is_recorded and task.id in document.view.index]
        if not tasks or document.schedule is None:
            return self.said.emit("Only a planned task that has not started can be pinned.")
        unpin, slots = all(task.pinned_start is not None for task in tasks), document.schedule.slots
        changed = (replace(task, pinned_start=None if unpin else slots[task.id].start) for task in tasks)
        return self._editing.edit(
            f"{'Unpin' if unpin else 'Pin'} {_named([t.id for t in tasks])}",
            edits.with_tasks(document.problem, changed),
        )

    def link(self, *names: str) -> None:
        """Each follows the one before; by default the selected tasks, in the order in which they were selected."""
        problem, names = self._document.problem, names or self._document.selection
        try:
            for earlier, later in pairwise(names):
                problem = edits.linked(problem, earlier, later)
        except EditError as error:
            return self.said.emit(str(error))
        return self._editing.edit(f"Link {listing(names, 3)}", problem)

    def fill_links(self, menu: QMenu) -> None:
        chosen, problem = set(self._document.selection), self._document.problem
        links = [
            (earlier, task.id)
            for task in problem.tasks
            for earlier in task.follows
            if earlier in chosen or task.id in chosen
        ]

        def remove(some: list[tuple[str, str]]) -> Callable[[], None]:
            def act() -> None:
                changed: Problem = self._document.problem
                for link in some:
                    changed = edits.unlinked(changed, *link)
                self._editing.edit(f"Remove {count(len(some), 'link')}", changed)

            return act

        for link in links[:_MOST_LISTED]:
            menu.addAction(menu_text(f"{link[0]} → {link[1]}"), remove([link]))
        if len(links) > 1:
            menu.addAction(f"All {len(links):,}", remove(links))
        if not links:
            menu.addAction("No links").setEnabled(False)

    def fill_groups(self, menu: QMenu) -> None:
        def move(group: str) -> Callable[[], None]:
            def act() -> None:
                changed = (replace(task, group=group) for task in self._chosen)
                self._editing.edit(
                    f"Give {_named(self._document.selection)} to {group}",
                    edits.with_tasks(self._document.problem, changed),
                )

            return act

        for group in self._document.view.group_index:
            menu.addAction(menu_text(group), move(group))
