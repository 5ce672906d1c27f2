"""The actions that record what has happened on the floor."""

from __future__ import annotations

from hangar_planner.gui.shell.action import Action

MENU = ""
ACTIONS: tuple[Action, ...] = ()
