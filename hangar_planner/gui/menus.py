"""Every action, with its words, icon, keys and the condition for it, and the menus and toolbars that show them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from hangar_planner.files import exports
from hangar_planner.gui import preferences, theme
from hangar_planner.gui.dialogs.what_if import QUESTIONS
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, LOAD, Row
from hangar_planner.gui.widgets import menu_text, tip
from hangar_planner.gui.workspace import stretch

if TYPE_CHECKING:
    from hangar_planner.gui.window import MainWindow

Standard = QKeySequence.StandardKey


@dataclass(frozen=True)
class _Entry:
    text: str
    """With {aircraft} and {group} for the open workbook's words."""
    icon: str
    needs: str


class Menus:
    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self.actions: dict[str, QAction] = {}
        self._entries: dict[str, _Entry] = {}
        self._declare()
        self._arrange()
        self.paint_icons()

    def _add(
        self,
        name: str,
        text: str,
        act: Callable[..., object],
        needs: str = "",
        icon: str = "",
        keys: Any = None,
        *,
        on: bool | None = None,
        hint: str = "",
    ) -> None:
        """With `on` it is a switch, and `act` is told its new position."""
        action = self.actions[name] = QAction(text, self._window, checkable=on is not None, checked=bool(on))
        self._entries[name] = _Entry(text, icon, needs)
        if isinstance(keys, Standard):
            action.setShortcuts(keys)
        elif keys:
            action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.setStatusTip(hint)
        action.triggered.connect((lambda: act()) if on is None else (lambda: act(action.isChecked())))
        self._window.addAction(action)

    def _declare(self) -> None:
        w, add = self._window, self._add
        files, tasks, scenarios, solving, editing, board = (
            w.files,
            w.tasks,
            w.scenarios,
            w.solving,
            w.editing,
            w.workspace.board,
        )
        # fmt: off
        add("new", "&New plan", files.new, "", "file-plus-outline", Standard.New)
        add("open", "&Open…", files.open, "", "folder-open-outline", Standard.Open)
        add("import", "&Import with options…", partial(files.open, with_dialog=True), hint="Choose the columns, units and crews yourself.")
        add("package", "&Add a work package…", files.add_package, "open", hint="Brings in another file's tasks beside these.")
        add("update", "&Update from file…", files.update, "open", hint="Takes a newer version of the tasks, and keeps pins and progress.")
        add("save", "&Save", files.save, "open", "content-save-outline", Standard.Save, hint="Saves every scenario in one project file.")
        add("save_as", "Save as…", files.save_as, "open", "", "Ctrl+Shift+S")
        add("export", "&Export…", w.exporting.export, "open", "microsoft-excel", "Ctrl+E", hint="Writes a workbook to circulate.")
        for ending in (".pdf", ".png", ".svg", ".csv", ".xml"):
            add(ending, f"{exports.KINDS[ending]}…", partial(w.exporting.export, ending), "plan")
        add("print", "&Print…", w.exporting.print, "plan", "printer-outline", Standard.Print)
        add("template", "Save the empty &template…", files.save_template)
        add("close", "&Close", files.close, "open", "", "Ctrl+W")
        add("quit", "E&xit", w.close, "", "", "Ctrl+Q")
        add("undo", "&Undo", w.document.stack.undo, "undo", "undo", Standard.Undo)
        add("redo", "&Redo", w.document.stack.redo, "redo", "redo", "Ctrl+Y Ctrl+Shift+Z")
        add("add", "&Add a task…", tasks.add, "open", "plus", "Ins")
        add("edit", "&Edit task…", tasks.edit, "selection", "pencil-outline")
        add("duplicate", "&Duplicate", tasks.duplicate, "selection", "content-copy", "Ctrl+D")
        add("delete", "De&lete", tasks.delete, "selection", "delete-outline", Standard.Delete)
        add("pin", "&Pin or unpin", tasks.pin, "selection", "pin-outline", "P", hint="A pinned task keeps its start in every re-solve.")
        add("link", "Lin&k in the order selected", tasks.link, "several", "link-variant", "L")
        add("all", "Select all", lambda: w.document.select(w.document.problem.task_by_id), "tasks", "", Standard.SelectAll)
        add("find", "&Find", w.focus_search, "tasks", "magnify", Standard.Find)
        add("push", "Push work along", lambda on: editing.switch(pushes=on, re_solves=editing.re_solves), "open", "arrow-expand-right",
            on=editing.pushes, hint="On: after an edit, later work moves so that the plan stays valid. Off: it stays, and conflicts are listed.")
        add("follow", "Re-solve as I edit", lambda on: editing.switch(pushes=editing.pushes, re_solves=on), "open", "autorenew",
            on=editing.re_solves, hint="Each edit restarts the solver from the current plan. Dragged tasks are pinned.")
        add("solve", "&Solve", solving.start, "idle", "play", "F5", hint="Improves the plan, starting from the current one.")
        add("fresh", "Solve from s&cratch", partial(solving.start, fresh=True), "idle", "", "Ctrl+F5", hint="Ignores the current plan. Pins and progress hold.")
        add("stop", "S&top", solving.stop, "solving", "stop", "Shift+F5", hint="Keeps the best plan so far.")
        add("repair", "&Repair conflicts", editing.repair, "conflicts", "wrench-outline", "F7")
        add("stability", "&Keeping the plan stable…", w.choose_stability, "open")
        add("search", "Search s&ettings…", w.choose_search, "", "tune")
        for name, question in QUESTIONS.items():
            add(name, f"{question.title}…", partial(w.ask_what_if, name), "tasks", question.icon)
        add("branch", "&New scenario…", scenarios.branch, "open", "source-branch", "Ctrl+B")
        add("rename", "&Rename…", scenarios.rename, "open")
        add("baseline", "Make this the &baseline", scenarios.make_baseline, "other")
        add("drop", "&Delete this scenario", scenarios.delete, "scenarios")
        add("compare", "&Compare scenarios…", scenarios.compare, "scenarios", "compare-horizontal")
        add("why", "&Why here?", w.workspace.why.setVisible, "open", "help-circle-outline", "F4", on=False, hint="What a task waits for, back to the root cause.")
        add("advice", "What would &help most?", partial(w.open_results, "advice"), "plan", "lightbulb-on-outline")
        add("risk", "How &sure is the date?", partial(w.open_results, "risk"), "plan", "chart-bell-curve-cumulative")
        add("searches", "&Which search is best?", partial(w.open_results, "searches"), "tasks", "flask-outline")
        shown = preferences.recall("views", [AIRCRAFT, GROUP])
        views = ((AIRCRAFT, "By {aircraft}", "airplane"), (GROUP, "By {group}", "account-group-outline"), (BAY, "By bay", "warehouse"), (LOAD, "Load", "chart-bar"))
        for number, (mode, text, icon) in enumerate(views, 1):
            add(mode, text, partial(self._switch_view, mode), "bays" if mode == BAY else "plan", icon, f"Ctrl+{number}", on=mode in shown)
        add("unfold", "&Unfold all rows", partial(board.unfold, True), "plan", "unfold-more-horizontal")
        add("fold", "F&old all rows", partial(board.unfold, False), "plan", "unfold-less-horizontal")
        add("zoom_in", "Zoom &in", partial(board.timeline.zoom, 1.6), "plan", "magnify-plus-outline", "Ctrl++ Ctrl+=")
        add("zoom_out", "Zoom ou&t", partial(board.timeline.zoom, 1 / 1.6), "plan", "magnify-minus-outline", "Ctrl+-")
        add("fit", "&Fit the whole plan", board.timeline.fit, "plan", "fit-to-screen-outline", "Ctrl+0")
        add("panels", "&Panels", w.workspace.panels.setVisible, "open", "dock-bottom", "F6", on=True, hint="Shows or hides the tables and lists below the Gantt.")
        add("manual", "&Manual", w.open_manual, "", "book-open-outline", "F1")
        add("about", "&About", w.about)
        # fmt: on

    def _menu(self, title: str, items: Sequence[str | QMenu | None]) -> QMenu:
        """None is a dividing line."""
        menu = QMenu(title, self._window)
        for item in items:
            menu.addSeparator() if item is None else menu.addMenu(item) if isinstance(item, QMenu) else menu.addAction(
                self.actions[item]
            )
        return menu

    def _changing(self, title: str, fill: Callable[[QMenu], None]) -> QMenu:
        menu = QMenu(title, self._window)

        def refill() -> None:
            menu.clear()
            fill(menu)

        menu.aboutToShow.connect(refill)
        return menu

    def _arrange(self) -> None:
        w, menu = self._window, self._menu
        self._links, self._groups = (
            self._changing("Remove a link", w.tasks.fill_links),
            self._changing("Give to", w.tasks.fill_groups),
        )
        self._on_tasks: list[str | QMenu | None] = [
            "edit",
            "pin",
            "duplicate",
            "delete",
            None,
            "link",
            self._links,
            self._groups,
        ]
        self.what_if, explain = menu("&What if", list(QUESTIONS)), menu("E&xplain", ["why", "advice", "risk"])
        other_exports = menu("Export as", [".pdf", ".png", ".svg", ".csv", ".xml"])
        recent, looks = self._changing("Open &recent", self._fill_recent), self._changing("&Theme", self._fill_themes)
        for one in (
            menu(
                "&File",
                [
                    "new",
                    "open",
                    recent,
                    "import",
                    None,
                    "package",
                    "update",
                    None,
                    "save",
                    "save_as",
                    None,
                    "export",
                    other_exports,
                    "print",
                    "template",
                    None,
                    "close",
                    "quit",
                ],
            ),
            menu("&Edit", ["undo", "redo", None, "add", *self._on_tasks, None, "all", "find", None, "push", "follow"]),
            menu(
                "&View",
                [
                    AIRCRAFT,
                    GROUP,
                    BAY,
                    LOAD,
                    None,
                    "unfold",
                    "fold",
                    None,
                    "zoom_in",
                    "zoom_out",
                    "fit",
                    None,
                    "panels",
                    looks,
                ],
            ),
            menu("&Plan", ["solve", "fresh", "stop", "repair", None, "stability", "search"]),
            self.what_if,
            menu(
                "&Scenario",
                [
                    "branch",
                    self._changing("&Switch to", self._fill_scenarios),
                    "rename",
                    "baseline",
                    "drop",
                    None,
                    "compare",
                ],
            ),
            explain,
            menu("&Tools", ["searches"]),
            menu("&Help", ["manual", "about"]),
        ):
            w.menuBar().addMenu(one)
        self.toolbar = w.addToolBar("Main")
        self.toolbar.setObjectName("main")
        self.toolbar.setMovable(False)
        self.toolbar.setIconSize(QSize(20, 20))
        self.toolbar.toggleViewAction().setVisible(False)
        self._fill_bar(
            self.toolbar,
            [
                "open",
                "save",
                "export",
                None,
                "undo",
                "redo",
                None,
                "solve",
                "stop",
                w.patience,
                None,
                self.what_if,
                explain,
                stretch(),
                w.scenario_box,
                "branch",
                "compare",
            ],
            worded={"open", "save", "export", "solve", "stop"},
        )
        self.toolbar.widgetForAction(self.actions["solve"]).setObjectName("primary")
        worded = {AIRCRAFT, GROUP, BAY, LOAD, "push", "follow"}
        self._fill_bar(
            w.workspace.tools,
            [
                AIRCRAFT,
                GROUP,
                BAY,
                LOAD,
                None,
                w.workspace.split,
                "unfold",
                "fold",
                None,
                "zoom_out",
                "zoom_in",
                "fit",
                None,
                "push",
                "follow",
                stretch(),
                w.search,
                "panels",
            ],
            worded,
        )

    def _fill_bar(self, bar: QToolBar, items: Sequence[Any], worded: set[str]) -> None:
        for item in items:
            if item is None:
                bar.addSeparator()
            elif isinstance(item, str | QMenu):
                action = self.actions[item] if isinstance(item, str) else item.menuAction()
                bar.addAction(action) if isinstance(item, str) else bar.addWidget(
                    QToolButton(text=item.title().replace("&", "") + " ▾")
                )
                button = bar.widgetForAction(bar.actions()[-1])
                assert isinstance(button, QToolButton)
                button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
                button.setAccessibleName(action.text().replace("&", ""))
                if isinstance(item, QMenu):
                    button.setMenu(item)
                    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
                elif item in worded:
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            else:
                bar.addWidget(item)

    def _fill_recent(self, menu: QMenu) -> None:
        for name in preferences.recall("recent", []):
            menu.addAction(menu_text(name), partial(self._window.files.open_path, Path(name)))
        if menu.isEmpty():
            menu.addAction("No files yet").setEnabled(False)

    def _fill_choices(self, menu: QMenu, names: Sequence[str], current: int, choose: Callable[[int], None]) -> None:
        for index, name in enumerate(names):
            action = menu.addAction(menu_text(name), partial(choose, index))
            action.setCheckable(True)
            action.setChecked(index == current)

    def _fill_themes(self, menu: QMenu) -> None:
        def choose(index: int) -> None:
            preferences.remember("theme", theme.CHOICES[index])
            theme.apply()

        chosen = preferences.recall("theme", theme.CHOICES[0])
        self._fill_choices(menu, theme.CHOICES, theme.CHOICES.index(chosen) if chosen in theme.CHOICES else 0, choose)

    def _fill_scenarios(self, menu: QMenu) -> None:
        if (project := self._window.document.state.project) is not None:
            self._fill_choices(
                menu, [scenario.name for scenario in project.scenarios], project.current, self._window.scenarios.switch
            )

    def _switch_view(self, mode: str, _: bool) -> None:
        modes = [one for one in (AIRCRAFT, GROUP, BAY, LOAD) if self.actions[one].isChecked()]
        if not any(self.actions[one].isEnabled() for one in modes):
            return self.actions[mode].setChecked(True)  # the last view stays
        preferences.remember("views", modes)
        return self.refresh()

    def context_menu(self, place: QPoint, row: Row | None, minute: int) -> None:
        selected = bool(self._window.document.selection)
        menu = self._menu("", [*self._on_tasks, None, "why", self.what_if, None] if selected else [])
        menu.addAction(self.actions["add"].icon(), "Add a task here…", lambda: self._window.tasks.add(row, minute))
        menu.addAction(self.actions["fit"])
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(place)

    def paint_icons(self) -> None:
        for name, entry in self._entries.items():
            if entry.icon:
                self.actions[name].setIcon(
                    theme.icon(entry.icon, theme.current.colours.on_accent if name == "solve" else None)
                )
        self.actions["solve"].setIconVisibleInMenu(False)

    def refresh(self) -> None:
        document, running = self._window.document, self._window.solving.run is not None
        project, view, stack = document.state.project, document.view, document.stack
        met = {
            "": True,
            "open": project is not None,
            "tasks": bool(view.problem.tasks),
            "idle": bool(view.problem.tasks) and not running,
            "solving": running,
            "plan": bool(view.tasks),
            "bays": bool(view.tasks and view.problem.bays),
            "conflicts": bool(view.conflicts),
            "selection": bool(document.selection),
            "several": len(document.selection) > 1,
            "scenarios": project is not None and len(project.scenarios) > 1,
            "other": project is not None and project.current != project.baseline,
            "undo": stack.canUndo(),
            "redo": stack.canRedo(),
        }
        words = {"aircraft": menu_text(view.terms.aircraft), "group": menu_text(view.terms.group)}
        for name, entry in self._entries.items():
            action = self.actions[name]
            step = {"undo": stack.undoText(), "redo": stack.redoText()}.get(name)
            text = f"{entry.text}: {step}" if step else entry.text.format(**words)
            action.setEnabled(met[entry.needs])
            if action.text() != text or not action.data():
                action.setText(text)
                action.setData(True)
                keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
                action.setToolTip(
                    tip(f"{action.iconText()}{f' ({keys})' if keys else ''}. {action.statusTip()}".rstrip(". "))
                )
        for menu in (self._links, self._groups):
            menu.setEnabled(met["selection"])
        self._window.workspace.split.setEnabled(met["plan"])
        self.actions["panels"].setChecked(not self._window.workspace.panels.isHidden())
        modes = {
            mode
            for mode in (AIRCRAFT, GROUP, BAY, LOAD)
            if self.actions[mode].isChecked() and (mode != BAY or met["bays"])
        }
        self._window.workspace.board.show_views(modes or {AIRCRAFT})
