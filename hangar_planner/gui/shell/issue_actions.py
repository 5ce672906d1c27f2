"""The actions that issue the plan, and look back on its issues."""

from __future__ import annotations

from hangar_planner.gui.shell import context as when
from hangar_planner.gui.shell.action import Action
from hangar_planner.gui.shell.context import Context


def _has_issues(context: Context) -> bool:
    return when.is_open(context) and bool(context.document.project.issues)


def _issue(context: Context) -> None:
    wishes = context.issuing.issue()
    if wishes is not None and wishes.saves:
        context.files.save()
    if wishes is not None and wishes.prints:
        context.exporting.print()


# fmt: off
ACTIONS = (
    Action("issue", "&Issue the plan…", _issue, when.has_plan, icon="issue", keys="Ctrl+I",
           hint="Makes this the floor's plan, under the next revision number."),
    Action("issue_changes", "&Changes since the last issue…", lambda c: c.issuing.show_changes(), _has_issues,
           icon="compare", keys="Ctrl+Shift+I", hint="All that the floor must be told, by shift."),
    Action("issue_history", "Issued p&lans…", lambda c: c.issuing.show_history(), _has_issues, icon="recent",
           hint="Every revision, with its Gantt."),
    Action("hours_curves", "Hours and &releases", lambda c: c.issuing.show_hours(), when.has_plan, icon="hours",
           hint="Hours planned, earned and spent against the first issue, and how each release has moved."),
)
# fmt: on
