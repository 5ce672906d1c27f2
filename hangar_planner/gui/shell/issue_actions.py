"""The actions that issue the plan, and look back on its issues."""

from __future__ import annotations

from hangar_planner.gui.shell.action import Action

MENU = ""
ACTIONS: tuple[Action, ...] = ()
