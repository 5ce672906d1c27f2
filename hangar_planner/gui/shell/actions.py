"""Makes Qt actions of the declared ones, and keeps their words, icons and states true."""

from __future__ import annotations

from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from hangar_planner.gui.common import theme
from hangar_planner.gui.common.icons import icon
from hangar_planner.gui.common.widgets import menu_text, tip
from hangar_planner.gui.shell.action import Action, Standard
from hangar_planner.gui.shell.action_list import ACTIONS
from hangar_planner.gui.shell.context import Context


class Actions(dict[str, QAction]):
    """By name. Their keys work anywhere in `owner`."""

    def __init__(self, owner: QWidget, context: Context) -> None:
        super().__init__()
        self._context = context
        for declared in ACTIONS:
            action = QAction(owner, checkable=declared.is_on is not None, statusTip=declared.hint)
            if isinstance(declared.keys, Standard):
                action.setShortcuts(declared.keys)
            else:
                action.setShortcuts([QKeySequence(key) for key in declared.keys.split()])
            action.triggered.connect(partial(self._run, declared))
            owner.addAction(action)
            self[declared.name] = action
        self.paint_icons()
        self.refresh()

    def _run(self, declared: Action) -> None:
        self._context.workspace.tables.finish_row()  # or Save and Solve would miss what has just been typed
        if declared.offered(self._context):
            declared.run(self._context)
        if declared.is_on is not None:
            self.refresh()

    def paint_icons(self) -> None:
        """In the current theme's colours."""
        for declared in ACTIONS:
            if declared.icon:
                self[declared.name].setIcon(icon(declared.icon))
        # Solve stands on a coloured button, and that ink would not show in a menu.
        self["solve"].setIcon(icon("solve", theme.current.colours.on_accent))
        self["solve"].setIconVisibleInMenu(False)

    def refresh(self) -> None:
        """Offers, ticks and words each action as the context now stands."""
        document = self._context.document
        words = {
            "aircraft": menu_text(document.view.terms.aircraft),
            "group": menu_text(document.view.terms.group),
            "undo": _after_colon(document.stack.undoText()),
            "redo": _after_colon(document.stack.redoText()),
        }
        for declared in ACTIONS:
            action = self[declared.name]
            action.setVisible(declared.shown(self._context))
            action.setEnabled(declared.offered(self._context))
            if declared.is_on is not None:
                action.setChecked(declared.is_on(self._context))
            text = declared.text.format(**words)
            if text != action.text():
                _reword(action, text)


def _after_colon(step: str) -> str:
    return f": {step}" if step else ""


def _reword(action: QAction, text: str) -> None:
    plain = "&".join(part.replace("&", "") for part in text.split("&&")).rstrip("…")
    action.setText(text)
    action.setIconText(plain)
    if keys := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
        plain += f" ({keys})"
    action.setToolTip(tip(f"{plain}. {action.statusTip()}".rstrip(". ")))
