"""The actions that change how the plan is shown."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QMenu

from hangar_planner.gui.gantt import menus
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, PERSON
from hangar_planner.gui.shell import context as when
from hangar_planner.gui.shell.action import Action
from hangar_planner.gui.shell.context import Condition, Context

SUBMENUS: dict[str, tuple[str, Callable[[Context, QMenu], None]]] = {
    "colours": ("&Colour", lambda c, menu: menus.fill_colours(c.workspace.board, menu)),
    "filter": ("Fi&lter", lambda c, menu: menus.fill_filter(c.workspace.board, menu)),
    "go_to": ("&Go to", lambda c, menu: menus.fill_times(c.workspace.board, menu)),
    "splits": ("&Split unfolded rows", lambda c, menu: menus.fill_splits(c.workspace.board, menu)),
}
"""By name: the title, and what fills the menu each time that it opens."""
_ZOOM_STEP = 1.6


def _view(mode: str, text: str, offered: Condition, *, icon: str, keys: str) -> Action:
    return Action(
        mode,
        text,
        lambda c: c.workspace.switch_view(mode),
        offered,
        icon=icon,
        keys=keys,
        is_on=lambda c: mode in c.workspace.views,
    )


def _on_the_gantt(action: Action) -> Action:
    """Its effect shows on the Gantt, so it brings that into sight."""

    def run(context: Context) -> None:
        context.workspace.show_gantt()
        action.run(context)

    return replace(action, run=run)


def _has_now(context: Context) -> bool:
    return when.has_plan(context) and context.document.problem.settings.now is not None


def _has_shifts(context: Context) -> bool:
    return when.has_plan(context) and context.document.view.has_time_off


# fmt: off
_SWITCHES = (
    _view(AIRCRAFT, "By {aircraft}", when.has_plan, icon="aircraft", keys="Ctrl+1"),
    _view(GROUP, "By {group}", when.has_plan, icon="group", keys="Ctrl+2"),
    replace(_view(BAY, "By bay", when.has_plan, icon="bay", keys="Ctrl+3"), shown=when.has_bays),
    replace(_view(PERSON, "By person", when.has_plan, icon="person", keys="Ctrl+4"), shown=when.has_people),
    Action("panels", "&Panels", lambda c: c.workspace.switch_panels(), when.is_open, icon="panels", keys="F6",
           is_on=lambda c: not c.workspace.panels.isHidden(),
           hint="Shows or hides the tables and lists below the Gantt."),
)
_WITHIN_THE_GANTT = (
    Action("now", "Go to &Now", lambda c: c.workspace.board.go_to_now(), _has_now, keys="N"),
    Action("nights", "Fold &away nights", lambda c: c.workspace.board.switch_nights(), _has_shifts, icon="night",
           is_on=lambda c: c.workspace.board.folds_nights,
           hint="Squeezes days off, and nights with few crews or none, so that the working hours have the room."),
    Action("all_links", "All lin&ks", lambda c: c.workspace.board.switch_links(), when.has_plan, icon="link",
           is_on=lambda c: c.workspace.board.shows_all_links,
           hint="Draws the links in unfolded rows, once few enough are in view. Off: only those of selected tasks."),
    Action("unfold", "&Unfold all rows", lambda c: c.workspace.board.unfold(), when.has_plan, icon="unfold"),
    Action("fold", "F&old all rows", lambda c: c.workspace.board.fold(), when.has_plan, icon="fold"),
    Action("zoom_in", "Zoom &in", lambda c: c.workspace.board.timeline.zoom(_ZOOM_STEP), when.has_plan,
           icon="zoom-in", keys="Ctrl++ Ctrl+="),
    Action("zoom_out", "&Zoom out", lambda c: c.workspace.board.timeline.zoom(1 / _ZOOM_STEP), when.has_plan,
           icon="zoom-out", keys="Ctrl+-"),
    Action("fit", "&Fit the whole plan", lambda c: c.workspace.board.timeline.fit(), when.has_plan, icon="fit",
           keys="Ctrl+0"),
)
# fmt: on

ACTIONS = (*_SWITCHES, *map(_on_the_gantt, _WITHIN_THE_GANTT))
