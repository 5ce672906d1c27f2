"""Where the actions are shown: the menus, the two toolbars and the Gantt's context menu."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolButton, QWidget

from hangar_planner.gui.common import preferences, theme
from hangar_planner.gui.common.toolbar import ToolBar
from hangar_planner.gui.common.widgets import Label, menu_text
from hangar_planner.gui.dialogs.what_if import QUESTIONS
from hangar_planner.gui.gantt.layout import Row
from hangar_planner.gui.shell import issue_actions, progress_actions, view_actions
from hangar_planner.gui.shell.action_list import OTHER_EXPORTS
from hangar_planner.gui.shell.actions import Actions
from hangar_planner.gui.shell.context import Context
from hangar_planner.gui.shell.controls import ScenarioBox, SearchControls

# Names of actions, submenus and widgets. A bar is a dividing line; in a toolbar, a star shows the words too.
_ON_TASKS = "edit mark_done pin duplicate delete | link links groups"
_MENUS = {
    "&File": "new open recent import | package update add_people | save save_as | "
    "export exports print template | close quit",
    "&Edit": f"undo redo | keep discard changes | add {_ON_TASKS} | all find | push follow",
    "&View": view_actions.MENU,
    "&Plan": "solve fresh stop repair | people | stability search",
    "&Morning": f"today | {progress_actions.MENU} | {issue_actions.MENU} | print print_status print_report",
    "&What if": " ".join(QUESTIONS),
    "&Scenario": "branch scenarios rename baseline drop | compare",
    "E&xplain": "why advice risk",
    "&Tools": "searches",
    "&Help": "manual about",
}
_MAIN_BAR = (
    "open* save* export* | undo redo | solve* stop* limits | today* what_if explain space scenario branch compare"
)
_STEPS = {"progress": "Progress", "findings": "Findings", "away": "Who is away", "issue": "Issue", "print": "Print"}
"""The morning in order: each action, with its words in Today."""


class Menus:
    """Fills the window's menu bar and toolbars. Call `refresh` whenever what is on offer may have changed."""

    def __init__(self, window: QMainWindow, context: Context) -> None:
        self._window = window
        self._context = context
        self.actions = Actions(window, context)
        self._controls: dict[str, QWidget] = {
            "limits": SearchControls(context),
            "scenario": ScenarioBox(context),
        }
        self._submenus = {
            "links": self._changing("Rem&ove a link", context.tasks.fill_links),
            "groups": self._changing("&Give to", context.tasks.fill_groups),
            "recent": self._changing("Open &recent", self._fill_recent),
            "themes": self._changing("&Theme", self._fill_themes),
            "scenarios": self._changing("&Switch to", self._fill_scenarios),
        }
        for name, (title, fill) in view_actions.SUBMENUS.items():
            self._submenus[name] = self._changing(title, partial(fill, context))
        self._submenus["exports"] = self._menu("Export as", " ".join(OTHER_EXPORTS))
        menus = {title: self._menu(title, names) for title, names in _MENUS.items()}
        for menu in menus.values():
            window.menuBar().addMenu(menu)
        self._submenus |= {"what_if": menus["&What if"], "explain": menus["E&xplain"]}
        self.toolbar = ToolBar("Main")
        window.addToolBar(self.toolbar)
        self._fill_bar(self.toolbar, _MAIN_BAR)
        self._fill_bar(context.workspace.tools, view_actions.BAR)
        self._fill_steps(context.workspace.today.steps)
        self.toolbar.widgetForAction(self.actions["solve"]).setObjectName("primary")

    def refresh(self) -> None:
        self.actions.refresh()
        document = self._context.document
        for name, offered in (
            ("links", document.selection),
            ("groups", document.selection),
            ("scenarios", document.state.project),
        ):
            self._submenus[name].setEnabled(bool(offered))

    def context_menu(self, place: QPoint, row: Row | None, minute: int) -> None:
        """For a right click on the Gantt, at this place on the screen, in this row and at this time."""
        menu = self._menu("", f"{_ON_TASKS} | findings why what_if |" if self._context.document.selection else "")
        menu.addAction(self.actions["add"].icon(), "Add a task here…", lambda: self._context.tasks.add(row, minute))
        menu.addAction(self.actions["fit"])
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(place)

    def today_menu(self, place: QPoint) -> None:
        """For a right click on the selected cards of Today."""
        menu = self._menu("", "edit mark_done pin findings | why" if self._context.document.selection else "")
        progress_actions.add_people(self._context, menu)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(place)

    def _fill_steps(self, bar: ToolBar) -> None:
        """Each step is a button of its own, since it has other words than its action has in the menu."""
        bar.addWidget(Label("Your morning: ", "faint"))
        for number, (name, words) in enumerate(_STEPS.items(), 1):
            action = self.actions[name]
            step = QAction(action.icon(), f"{number}. {words}", bar)
            step.triggered.connect(action.trigger)
            action.changed.connect(partial(_follow, step, action))
            _follow(step, action)
            bar.add_button(step, with_words=True)

    def _menu(self, title: str, names: str) -> QMenu:
        menu = QMenu(title, self._window)
        for name in names.split():
            if name == "|":
                menu.addSeparator()
            elif name in self._submenus:
                menu.addMenu(self._submenus[name])
            else:
                menu.addAction(self.actions[name])
        return menu

    def _changing(self, title: str, fill: Callable[[QMenu], None]) -> QMenu:
        menu = QMenu(title, self._window)

        def refill() -> None:
            self._context.workspace.tables.finish_row()
            menu.clear()
            fill(menu)

        menu.aboutToShow.connect(refill)
        return menu

    def _fill_bar(self, bar: ToolBar, names: str) -> None:
        for name in names.split():
            if name == "|":
                bar.addSeparator()
            elif name == "space":
                (space := QWidget()).setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
                bar.addWidget(space)
            elif name in self._controls:
                bar.addWidget(self._controls[name])
            elif menu := self._submenus.get(name):
                title = menu.title().replace("&", "")
                opener = QToolButton(text=f"{title} ▾", accessibleName=title, focusPolicy=Qt.FocusPolicy.TabFocus)
                opener.setMenu(menu)
                opener.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
                bar.addWidget(opener)
            else:
                bar.add_button(self.actions[name.rstrip("*")], with_words=name.endswith("*"))

    def _fill_recent(self, menu: QMenu) -> None:
        for name in preferences.recall("recent", []):
            menu.addAction(menu_text(name), partial(self._context.files.open_path, Path(name)))
        if menu.isEmpty():
            menu.addAction("No files yet").setEnabled(False)

    def _fill_themes(self, menu: QMenu) -> None:
        def choose(index: int) -> None:
            preferences.remember("theme", theme.CHOICES[index])
            theme.apply()

        _fill_choices(menu, theme.CHOICES, preferences.recall("theme", theme.CHOICES[0]), choose)

    def _fill_scenarios(self, menu: QMenu) -> None:
        project = self._context.document.project
        _fill_choices(
            menu, [one.name for one in project.scenarios], project.scenario.name, self._context.scenarios.switch
        )


def _follow(step: QAction, action: QAction) -> None:
    step.setEnabled(action.isEnabled())
    step.setIcon(action.icon())
    step.setToolTip(action.toolTip())


def _fill_choices(menu: QMenu, names: Sequence[str], current: str, choose: Callable[[int], None]) -> None:
    for index, name in enumerate(names):
        action = menu.addAction(menu_text(name), partial(choose, index))
        action.setCheckable(True)
        action.setChecked(name == current)
