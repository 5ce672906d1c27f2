"""The actions that record what has happened on the floor."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QMenu

from hangar_planner.gui.common.widgets import menu_text
from hangar_planner.gui.shell import context as when
from hangar_planner.gui.shell.action import Action
from hangar_planner.gui.shell.context import Context

# fmt: off
ACTIONS = (
    Action("progress", "&Record progress…", lambda c: c.progress.record(), when.has_plan, icon="progress",
           keys="Ctrl+R", hint="Moves Now on. Say what did not go to plan, and the rest is recorded as planned."),
    Action("read_progress", "Read pro&gress from a file…", lambda c: c.progress.read_file(), when.has_plan,
           hint="A status list or labour bookings."),
    Action("mark_done", "Mark do&ne", lambda c: c.progress.mark_done(),
           lambda c: when.has_plan(c) and when.has_selection(c), icon="done", keys="D",
           hint="The selected tasks are finished by Now."),
    Action("findings", "&Findings…", lambda c: c.progress.add_findings(), when.has_tasks, icon="finding",
           keys="Ctrl+Shift+F", hint="Type or paste the work that inspections have found."),
    Action("reserve", "Plan for fin&dings…", lambda c: c.progress.plan_for_findings(), when.has_tasks,
           hint="Holds reserve for the work that inspections will find, so that the dates allow for it."),
    Action("end_findings", "No mor&e findings…", lambda c: c.progress.end_findings(), when.has_reserve,
           shown=when.has_reserve, hint="Gives up the reserve that is left on one visit."),
    Action("away", "Someone is &away…", lambda c: c.progress.add_absence(), when.has_tasks, icon="group",
           keys="Ctrl+Shift+A", hint="Somebody is sick, or there are fewer crews on some shifts."),
)
# fmt: on
_MOST_LISTED = 2
"""More people get a submenu each."""


def add_what_ifs_about(context: Context, menu: QMenu, person: str, minute: int | None) -> None:
    """For their shift that holds this minute."""
    menu.addAction(f"{menu_text(person)} is off sick…", partial(context.planning.off_sick, person, minute))
    menu.addAction(f"{menu_text(person)} works overtime…", partial(context.planning.overtime_for, person, minute))


def add_people(context: Context, menu: QMenu) -> None:
    """What can be done about each person on the line of Today that was clicked."""
    today = context.workspace.today
    if (line := today.pointed_at) is None:
        return
    for name in (name for name in line.people if name in context.document.problem.person_by_name):
        shown = menu_text(name)
        if len(line.people) > _MOST_LISTED:
            own = menu.addMenu(shown)
        else:
            own = menu
            menu.addSeparator()
        add_what_ifs_about(context, own, name, line.minute)
        own.addAction(f"Show the list of {shown}", partial(today.show_person, name))
