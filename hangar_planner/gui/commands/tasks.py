"""What can be done to the selected tasks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu

from hangar_planner.gui.commands.edit_commands import EditCommands
from hangar_planner.gui.common.widgets import menu_text
from hangar_planner.gui.dialogs.task_form import edit_task
from hangar_planner.gui.gantt.dragging import MOVE, Drag
from hangar_planner.gui.gantt.layout import AIRCRAFT, GROUP, PART, PERSON, Row
from hangar_planner.gui.gantt.menus import add_switch
from hangar_planner.gui.state.editing import Gift
from hangar_planner.gui.state.work_words import in_one_line
from hangar_planner.model import edits
from hangar_planner.model.naming import Naming
from hangar_planner.model.problem import HOUR, Task
from hangar_planner.model.schedule import Slot
from hangar_planner.model.wording import capital, count, name_of


class Tasks(EditCommands):
    """Each command is one edit, and so one step of undo."""

    @property
    def _chosen(self) -> list[Task]:
        return [self._document.problem.task_by_id[name] for name in self._document.selection]

    def _named(self, names: Sequence[str]) -> str:
        return self._document.view.named(*names) if len(names) == 1 else count(len(names), "task")

    def drop(self, drag: Drag) -> None:
        held = drag.view.named(drag.held)
        text = f"Move {self._named(drag.names)}" if drag.grip == MOVE else f"Change the length of {held}"
        gift = None
        if drag.person is not None:
            text = f"Give {held} to {drag.person}"
            gift = Gift(drag.held, drag.person, drag.offer.busy_with if drag.offer else ())
        if not self._editing.place(text, drag.landings(), is_move=gift is None or bool(drag.minutes), gift=gift):
            return
        self._document.point_at(drag.spot_after())
        if drag.seat is not None and drag.offer is not None:
            self._say_swap(drag.held, drag.seat.person, drag.offer)

    def add(self, row: Row | None = None, minute: int | None = None) -> None:
        """From a context menu, the new task takes the row's aircraft, group or person, and starts at that minute."""
        problem, terms = self._document.problem, self._document.view.terms
        like = next(iter(self._chosen or problem.own_tasks[-1:]), None)
        aircraft = like.aircraft if like else f"{capital(terms.aircraft)} 1"
        group = like.group if like else f"{capital(terms.group)} 1"
        wish = []
        if row is not None and row.kind in (AIRCRAFT, PART):
            aircraft = row.owner
        elif row is not None and row.kind == GROUP:
            group = row.owner
        elif row is not None and row.kind == PERSON:
            group = problem.person_by_name[row.owner].groups[0]
            wish = [row.owner]
        name = next(edits.free_names(problem.task_by_id, "T", len(problem.own_tasks) + 1))
        if answer := edit_task(self._window, problem, Task(id=name, aircraft=aircraft, group=group, duration=HOUR)):
            changed, name = answer
            added, schedule, placed = changed.task_by_id[name], self._document.schedule, {}
            if minute is not None and schedule and not added.is_recorded and added.pinned_start is None:
                placed[name] = Naming(changed, schedule.slots).slot(added, minute, added.crews, wish=wish)
            self._editing.edit(f"Add {name}", changed, placed)
            self._document.select([name], reveal=True)

    def edit(self) -> None:
        if not self._chosen or self._refuses_reserve(self._document.selection[-1:]):
            return
        task, view = self._chosen[-1], self._document.view
        details = in_one_line(view, view.index[task.id], most=6) if task.id in view.index else ""
        if answer := edit_task(self._window, view.problem, task, details):
            self._editing.edit(f"Edit {name_of(*answer)}", answer[0])
            self._document.select([answer[1]])

    def duplicate(self) -> None:
        """A copy goes straight behind its original."""
        document, originals = self._document, self._own_selection()
        if not originals:
            return
        copies = edits.duplicates(document.problem, originals)
        problem = edits.with_tasks(document.problem, copies)
        slots = document.schedule.slots if document.schedule else {}
        placed: dict[str, Slot] = {}
        if not self._editing.pushes:
            naming = Naming(problem, slots)
            for name, copy in zip(originals, copies, strict=True):
                if (original := slots.get(name)) is not None:
                    group = original.group if original.group in copy.group_choices else None
                    placed[copy.id] = naming.slot(copy, original.end, copy.crews, group=group, was=original)
                    naming.book(copy.id, placed[copy.id])
        self._editing.edit(f"Duplicate {self._named(originals)}", problem, placed)
        document.select((copy.id for copy in copies), reveal=True)

    def delete(self) -> None:
        if names := self._own_selection():
            self._editing.edit(f"Delete {self._named(names)}", edits.without_tasks(self._document.problem, names))

    def pin(self) -> None:
        """Unpins if all are pinned already."""
        document = self._document
        own = [document.problem.task_by_id[name] for name in self._own_selection()]
        if not own:
            return None
        tasks = [task for task in own if not task.is_recorded and task.id in document.view.index]
        if not tasks or document.schedule is None:
            return self.said.emit("Only a planned task that has not started can be pinned.")
        unpin, slots = all(task.pinned_start is not None for task in tasks), document.schedule.slots
        changed = (replace(task, pinned_start=None if unpin else slots[task.id].start) for task in tasks)
        return self._editing.edit(
            f"{'Unpin' if unpin else 'Pin'} {self._named([t.id for t in tasks])}",
            edits.with_tasks(document.problem, changed),
        )

    def fill_groups(self, menu: QMenu) -> None:
        """The present group is ticked. In a plan with a choice of group, each other says what picking it does."""
        view, chosen = self._document.view, self._chosen
        present = {self._group_doing(task) for task in chosen}
        has_choices = view.problem.has_choice_of_group
        for group in view.group_index:
            text, is_present = group, present == {group}
            if has_choices and not is_present:
                is_choice = all(group in task.group_choices and not task.is_recorded for task in chosen)
                text += "\tmay do it too" if is_choice else f"\treplaces its {capital(view.terms.group)}"
            add_switch(menu, menu_text(text), partial(self._give_to, group), is_on=is_present)

    def _group_doing(self, task: Task) -> str:
        view = self._document.view
        return view.group_names[view.index[task.id]] if task.id in view.index else task.group

    def _give_to(self, group: str) -> None:
        """A group under a task's Or group is chosen for it. Any other becomes the task's own."""
        if self._refuses_reserve(self._document.selection):
            return
        view, changed, placed = self._document.view, [], {}
        for task in self._chosen:
            if self._group_doing(task) == group:
                continue
            if task.or_groups and not task.is_recorded and task.id in view.index:
                moved, placed[task.id] = view.placing.moved(task, view.slots[view.index[task.id]], 0, group)
                changed.append(moved)
            else:
                changed.append(replace(task, group=group))
        text = f"Give {self._named(self._document.selection)} to {group}"
        self._editing.edit(text, edits.with_tasks(view.problem, changed), placed)
