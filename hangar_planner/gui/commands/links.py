"""Making, changing and removing the links between tasks."""

from __future__ import annotations

from functools import partial
from itertools import pairwise

from PySide6.QtWidgets import QMenu

from hangar_planner.gui.commands.edit_commands import EditCommands
from hangar_planner.gui.common.widgets import menu_text
from hangar_planner.gui.dialogs.link_form import edit_link
from hangar_planner.gui.state.link_words import link_name
from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import Link
from hangar_planner.model.wording import count

_MOST_LISTED = 25
_Tie = tuple[Link, str]
"""A link, and the id of the later task."""


class Links(EditCommands):
    """Each command is one edit, and so one step of undo."""

    def link_selected(self) -> None:
        """Each starts once the one that was selected before it ends."""
        problem, names = self._document.problem, self._document.selection
        try:
            for earlier, later in pairwise(names):
                problem = edits.linked(problem, earlier, later)
        except EditError as error:
            return self.said.emit(str(error))
        return self._editing.edit(f"Link {self._document.view.named(*names)}", problem)

    def add(self, link: Link, later: str) -> None:
        problem = self._document.problem
        if link in problem.task_by_id[later].all_links:
            return self.said.emit(f"The link {link_name(problem, link, later)} is there already.")
        try:
            problem = edits.with_link(problem, link, later)
        except EditError as error:
            return self.said.emit(str(error))
        return self._editing.edit(f"Link {link_name(problem, link, later)}", problem)

    def change(self, link: Link, later: str) -> None:
        if self._refuses_reserve([later]):
            return
        if link in self._document.problem.task_by_id[later].written_links:
            self._ask(link, later, is_new=False)
        else:
            self.said.emit(f"{later} was found in {link.earlier}, and so follows it. Change Found in, in its form.")

    def remove(self, ties: list[_Tie]) -> None:
        if self._refuses_reserve(later for _, later in ties):
            return
        problem = self._document.problem
        for link, later in ties:
            problem = edits.without_link(problem, link, later)
        self._editing.edit(f"Remove {count(len(ties), 'link')}", problem)

    def fill_changes(self, menu: QMenu) -> None:
        """The form for a new link begins with the last two tasks that were selected."""
        names = self._document.selection[-2:]
        menu.addAction("New link…", partial(self._ask, Link(names[0]), names[-1], is_new=True))
        menu.addSeparator()
        for tie in self._of_selection()[:_MOST_LISTED]:
            menu.addAction(menu_text(f"{link_name(self._document.problem, *tie)}…"), partial(self.change, *tie))

    def fill_removals(self, menu: QMenu) -> None:
        ties = self._of_selection()
        for tie in ties[:_MOST_LISTED]:
            menu.addAction(menu_text(link_name(self._document.problem, *tie)), partial(self.remove, [tie]))
        if len(ties) > 1:
            menu.addAction(f"All {len(ties):,}", partial(self.remove, ties))
        if not ties:
            menu.addAction("No links").setEnabled(False)

    def _of_selection(self) -> list[_Tie]:
        chosen = set(self._document.selection)
        return [
            (link, task.id)
            for task in self._document.problem.own_tasks
            if task.id in chosen or not chosen.isdisjoint(task.follows)
            for link in task.all_links
            if task.id in chosen or link.earlier in chosen
        ]

    def _ask(self, link: Link, later: str, *, is_new: bool) -> None:
        if self._refuses_reserve([link.earlier, later]):
            return
        with self._editing.holding():
            if answer := edit_link(self._window, self._document.problem, link, later, is_new=is_new):
                self._editing.edit(answer.text, answer.problem)
