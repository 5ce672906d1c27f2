"""Where the actions are shown: the menus, the two toolbars and the Gantt's context menu."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolButton, QWidget

from hangar_planner.gui.common import preferences, theme
from hangar_planner.gui.common.toolbar import ToolBar
from hangar_planner.gui.common.widgets import Label, menu_text
from hangar_planner.gui.dialogs.what_if import QUESTIONS
from hangar_planner.gui.gantt.layout import PERSON, Row
from hangar_planner.gui.shell import progress_actions, view_actions
from hangar_planner.gui.shell.action_list import OTHER_EXPORTS
from hangar_planner.gui.shell.actions import Actions
from hangar_planner.gui.shell.context import Context
from hangar_planner.gui.shell.controls import ScenarioBox, SearchControls
from hangar_planner.gui.state.link_words import link_name
from hangar_planner.model.problem import Link
from hangar_planner.model.wording import minutes_past_midnight, moment

# Names of actions, submenus and widgets. A bar is a dividing line; in a toolbar, a star shows the words too.
_ON_TASKS = "edit mark_done pin duplicate delete | link link_forms links groups takers pins"
_QUESTIONS = " ".join(QUESTIONS)
_MENUS = {
    "&File": "new open recent import | package update add_people | save save_as | "
    "export exports print template | close quit",
    "&Edit": f"undo redo | keep discard changes | add {_ON_TASKS} | split join sizes | all find",
    "&View": "aircraft group person bay | colours filter go_to now | unfold fold splits nights all_links | "
    "zoom_in zoom_out fit | panels themes",
    "&Plan": "solve fresh stop repair | people reserve end_findings | push follow stability",
    "&Morning": "today | progress read_progress mark_done findings away | issue issue_changes issue_history | print",
    "&What if": f"{_QUESTIONS} newcomer | branch scenarios compare | rename baseline drop",
    "E&xplain": "why advice risk | man_hours hours_curves",
    "&Tools": "search searches",
    "&Help": "manual about",
}
_MAIN_BAR = (
    "open* save* export* print | undo redo | solve* stop* limits | today* why* advice* space scenario branch compare"
)
_GANTT_BAR = (
    "aircraft* group* person* bay* | colours filter go_to | unfold fold nights zoom_out zoom_in fit "
    "| push* follow* space panels"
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
            "links": self._changing("Rem&ove a link", context.links.fill_removals),
            "groups": self._changing("&Give to", context.tasks.fill_groups),
            "recent": self._changing("Open &recent", self._fill_recent),
            "themes": self._changing("&Theme", self._fill_themes),
            "scenarios": self._changing("&Switch to scenario", self._fill_scenarios),
        }
        self._submenus["sizes"] = self._changing("Num&ber of crews", context.pieces.fill_crews)
        for name, title, keys, fill_choices in (
            ("link_forms", "Add or change a link", "Shift+L", context.links.fill_changes),
            ("takers", "Give to a person", "G", context.pieces.fill_takers),
            ("pins", "Pin a person", "Shift+P", context.pieces.fill_pins),
        ):
            self._submenus[name] = self._changing(f"{title}\t{keys}", fill_choices)
            QShortcut(QKeySequence(keys), window).activated.connect(partial(self._open_at_piece, name))
        for name, (title, fill) in view_actions.SUBMENUS.items():
            self._submenus[name] = self._changing(title, partial(fill, context))
        self._submenus["exports"] = self._menu("Export as", " ".join(OTHER_EXPORTS))
        self._submenus["what_if"] = self._menu("&What if", _QUESTIONS)
        for title, names in _MENUS.items():
            window.menuBar().addMenu(self._menu(title, names))
        self.toolbar = ToolBar("Main")
        window.addToolBar(self.toolbar)
        self._fill_bar(self.toolbar, _MAIN_BAR)
        self._fill_bar(context.workspace.tools, _GANTT_BAR)
        self._fill_steps(context.workspace.today.steps)
        self.toolbar.widgetForAction(self.actions["solve"]).setObjectName("primary")

    def refresh(self) -> None:
        self.actions.refresh()
        document = self._context.document
        for name, offered in (
            ("link_forms", document.selection),
            ("links", document.selection),
            ("groups", document.selection),
            ("scenarios", document.state.project),
        ):
            self._submenus[name].setEnabled(bool(offered))
        pieces, has_people = self._context.pieces, bool(document.problem.people)
        for name, is_shown in (("takers", has_people), ("pins", has_people), ("sizes", pieces.may_split)):
            self._submenus[name].menuAction().setVisible(is_shown)
            self._submenus[name].setEnabled(is_shown and pieces.has_work_ahead)
        self._submenus["groups"].setTitle(
            f"&Give to another {menu_text(document.view.terms.group)}" if has_people else "&Give to"
        )

    def _open_at_piece(self, name: str) -> None:
        """Opens a submenu by its key, with its first choice ready for Enter."""
        menu = self._submenus[name]
        if menu.isEnabled():
            menu.popup(self._context.workspace.board.place_for_menu())
            if first := next((one for one in menu.actions() if one.isEnabled() and not one.menu()), None):
                menu.setActiveAction(first)

    def context_menu(self, place: QPoint, row: Row | None, minute: int) -> None:
        """For a right click on the Gantt, at this place on the screen, in this row and at this time."""
        menu = self._menu("", "")
        if self._context.document.selection:
            self._add_entries(menu, f"{_ON_TASKS} |")
            self._add_split(menu, minute)
            self._add_entries(menu, "join sizes | findings why what_if |")
        if row is not None and row.kind == PERSON:
            self._add_person_entries(menu, row.owner, minute)
        menu.addAction(self.actions["add"].icon(), "Add a task here…", lambda: self._context.tasks.add(row, minute))
        menu.addAction(self.actions["fit"])
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(place)

    def link_menu(self, place: QPoint, link: Link, later: str) -> None:
        """For a right click on a link."""
        menu, links = self._menu("", ""), self._context.links
        name = menu_text(link_name(self._context.document.problem, link, later))
        menu.addAction(self.actions["edit"].icon(), f"Change the link {name}…", partial(links.change, link, later))
        menu.addAction(self.actions["delete"].icon(), "Remove the link", partial(links.remove, [(link, later)]))
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(place)

    def _add_split(self, menu: QMenu, minute: int) -> None:
        """At the round time nearest to the pointer, if that is on the task."""
        document, split = self._context.document, self.actions["split"]
        step, settings = self._context.workspace.board.timeline.scale.step(4), document.problem.settings
        midnight = minutes_past_midnight(settings)
        minute = round((minute + midnight) / step) * step - midnight
        slot = document.view.slots[document.view.index[document.spot.task]] if document.spot else None
        if split.isEnabled() and slot is not None and slot.start < minute < slot.end:
            text = f"Split here, at {moment(settings, minute)}"
            menu.addAction(split.icon(), text, partial(self._context.pieces.split_at, minute))
        else:
            menu.addAction(split)

    def _add_person_entries(self, menu: QMenu, person: str, minute: int) -> None:
        board, name = self._context.workspace.board, menu_text(person)
        progress_actions.add_what_ifs_about(self._context, menu, person, minute)
        if board.display.only.get(PERSON) != frozenset({person}):
            menu.addAction(f"Show only the work of {name}", partial(board.show_only, PERSON, person))
        menu.addSeparator()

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
        self._add_entries(menu, names)
        return menu

    def _add_entries(self, menu: QMenu, names: str) -> None:
        for name in names.split():
            if name == "|":
                menu.addSeparator()
            elif name in self._submenus:
                menu.addMenu(self._submenus[name])
            else:
                menu.addAction(self.actions[name])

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
