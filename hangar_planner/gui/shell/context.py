"""What an action may work on, and the conditions under which actions are offered."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from hangar_planner.gui.commands.analyses import Analyses
from hangar_planner.gui.commands.exporting import Exporting
from hangar_planner.gui.commands.files import Files
from hangar_planner.gui.commands.help import Help
from hangar_planner.gui.commands.issuing import Issuing
from hangar_planner.gui.commands.links import Links
from hangar_planner.gui.commands.pieces import Pieces
from hangar_planner.gui.commands.planning import Planning
from hangar_planner.gui.commands.progress import Progress
from hangar_planner.gui.commands.scenarios import Scenarios
from hangar_planner.gui.commands.tasks import Tasks
from hangar_planner.gui.shell.workspace import Workspace
from hangar_planner.gui.state.document import Document
from hangar_planner.gui.state.editing import Editing
from hangar_planner.gui.state.solving import Solving


@dataclass(frozen=True, kw_only=True)
class Context:
    """The parts of one window. Actions and menus know these, and not the window itself."""

    document: Document
    solving: Solving
    editing: Editing
    workspace: Workspace
    files: Files
    exporting: Exporting
    tasks: Tasks
    links: Links
    pieces: Pieces
    planning: Planning
    progress: Progress
    issuing: Issuing
    scenarios: Scenarios
    analyses: Analyses
    help: Help
    quit: Callable[[], object]


Condition = Callable[[Context], bool]


def always(context: Context) -> bool:
    return True


def is_open(context: Context) -> bool:
    """False on the start page."""
    return context.document.state.project is not None


def has_tasks(context: Context) -> bool:
    return bool(context.document.problem.tasks)


def has_plan(context: Context) -> bool:
    return bool(context.document.view.tasks)


def has_reserve(context: Context) -> bool:
    return any(reserve.cards for reserve in context.document.problem.reserves.values())


def has_bays(context: Context) -> bool:
    return bool(context.document.problem.bays)


def has_people(context: Context) -> bool:
    return bool(context.document.problem.people)


def has_work_ahead(context: Context) -> bool:
    """The task that was selected last has."""
    return context.pieces.has_work_ahead


def is_split(context: Context) -> bool:
    return context.pieces.is_split


def has_conflicts(context: Context) -> bool:
    return bool(context.document.view.conflicts)


def has_selection(context: Context) -> bool:
    return bool(context.document.selection)


def has_several_selected(context: Context) -> bool:
    return len(context.document.selection) > 1


def has_scenarios(context: Context) -> bool:
    return is_open(context) and len(context.document.project.scenarios) > 1


def is_not_baseline(context: Context) -> bool:
    return is_open(context) and context.document.project.current != context.document.project.baseline


def has_review(context: Context) -> bool:
    return context.document.review is not None


def is_solving(context: Context) -> bool:
    return context.solving.run is not None


def can_solve(context: Context) -> bool:
    return has_tasks(context) and not is_solving(context)


def can_undo(context: Context) -> bool:
    return context.document.stack.canUndo()


def can_redo(context: Context) -> bool:
    return context.document.stack.canRedo()
