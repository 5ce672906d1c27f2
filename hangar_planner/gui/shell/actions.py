"""Every action, with its words, its icon, its keys, and what must be so for it to be offered."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QAction, QKeySequence

from hangar_planner.files import exports
from hangar_planner.gui.common import preferences, theme
from hangar_planner.gui.common.widgets import menu_text, tip
from hangar_planner.gui.dialogs.what_if import QUESTIONS
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, LOAD
from hangar_planner.gui.gantt.plan_board import MODES

if TYPE_CHECKING:
    from hangar_planner.gui.shell.window import MainWindow

Standard = QKeySequence.StandardKey
OTHER_EXPORTS = (".pdf", ".png", ".svg", ".csv", ".xml")
_HINTS = {
    "import": "Choose the columns, units and crews yourself.",
    "package": "Brings in another file's tasks beside these.",
    "update": "Takes a newer version of the tasks, and keeps pins and progress.",
    "save": "Saves every scenario in one project file.",
    "export": "Writes a workbook to circulate.",
    "pin": "A pinned task keeps its start in every re-solve.",
    "push": "On: later work moves so that an edited plan stays valid. Off: it stays, and conflicts are listed.",
    "follow": "Each edit restarts the solver from the current plan. Dragged tasks are pinned.",
    "solve": "Improves the plan, starting from the current one.",
    "fresh": "Ignores the current plan. Pins and progress hold.",
    "stop": "Keeps the best plan so far.",
    "why": "What a task waits for, back to the root cause.",
    "panels": "Shows or hides the tables and lists below the Gantt.",
}


class _Entry(NamedTuple):
    text: str
    """With {aircraft} and {group} for the open workbook's words."""
    needs: str
    icon: str


class Actions(dict[str, QAction]):
    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window = window
        self._entries: dict[str, _Entry] = {}
        for declare in (self._file, self._edit, self._plan, self._view):
            declare()
        self.paint_icons()

    def _add(
        self,
        name: str,
        text: str,
        act: Callable[[], object],
        needs: str = "",
        icon: str = "",
        keys: Standard | str = "",
    ) -> None:
        action = self[name] = QAction(self._window)
        self._entries[name] = _Entry(text, needs, icon)
        action.setShortcuts(keys if isinstance(keys, Standard) else [QKeySequence(key) for key in keys.split()])
        action.setStatusTip(_HINTS.get(name, ""))
        action.triggered.connect(lambda: act())
        self._window.addAction(action)

    def _switch(self, name: str, on: bool, text: str, act: Callable[[bool], object], *more: str) -> None:
        self._add(name, text, lambda: act(self[name].isChecked()), *more)
        self[name].setCheckable(True)
        self[name].setChecked(on)

    def _file(self) -> None:
        add, files, exporting = self._add, self._window.files, self._window.exporting
        add("new", "&New plan", files.new, "", "file-plus-outline", Standard.New)
        add("open", "&Open…", files.open, "", "folder-open-outline", Standard.Open)
        add("import", "&Import with options…", partial(files.open, with_dialog=True))
        add("package", "&Add a work package…", files.add_package, "open")
        add("update", "&Update from file…", files.update, "open")
        add("save", "&Save", files.save, "open", "content-save-outline", Standard.Save)
        add("save_as", "Save as…", files.save_as, "open", "", "Ctrl+Shift+S")
        add("export", "&Export…", exporting.export, "open", "microsoft-excel", "Ctrl+E")
        for ending in OTHER_EXPORTS:
            add(ending, f"{exports.KINDS[ending]}…", partial(exporting.export, ending), "plan")
        add("print", "&Print…", exporting.print, "plan", "printer-outline", Standard.Print)
        add("template", "Save the empty &template…", files.save_template)
        add("close", "&Close", files.close, "open", "", "Ctrl+W")
        add("quit", "E&xit", self._window.close, "", "", "Ctrl+Q")
        add("manual", "&Manual", self._window.open_manual, "", "book-open-outline", "F1")
        add("about", "&About", self._window.about)

    def _edit(self) -> None:
        add, tasks, document, editing = self._add, self._window.tasks, self._window.document, self._window.editing
        add("undo", "&Undo", document.stack.undo, "undo", "undo", Standard.Undo)
        add("redo", "&Redo", document.stack.redo, "redo", "redo", "Ctrl+Y Ctrl+Shift+Z")
        add("add", "&Add a task…", tasks.add, "open", "plus", "Ins")
        add("edit", "&Edit task…", tasks.edit, "selection", "pencil-outline")
        add("duplicate", "&Duplicate", tasks.duplicate, "selection", "content-copy", "Ctrl+D")
        add("delete", "De&lete", tasks.delete, "selection", "delete-outline", "Del")
        add("pin", "&Pin or unpin", tasks.pin, "selection", "pin-outline", "P")
        add("link", "Lin&k in the order selected", tasks.link, "several", "link-variant", "L")
        add("all", "Select all", lambda: document.select(document.problem.task_by_id), "tasks", "", Standard.SelectAll)
        add("find", "&Find", self._window.focus_search, "tasks", "magnify", Standard.Find)

        def switch(_: bool) -> None:
            editing.switch(pushes=self["push"].isChecked(), re_solves=self["follow"].isChecked())

        self._switch("push", editing.pushes, "Push work along", switch, "open", "arrow-expand-right")
        self._switch("follow", editing.re_solves, "Re-solve as I edit", switch, "open", "autorenew")

    def _plan(self) -> None:
        add, window, solving, scenarios = self._add, self._window, self._window.solving, self._window.scenarios
        add("solve", "&Solve", solving.start, "idle", "play", "F5")
        add("fresh", "Solve from s&cratch", partial(solving.start, fresh=True), "idle", "", "Ctrl+F5")
        add("stop", "S&top", solving.stop, "solving", "stop", "Shift+F5")
        add("repair", "&Repair conflicts", window.editing.repair, "conflicts", "wrench-outline", "F7")
        add("stability", "&Keeping the plan stable…", window.choose_stability, "open")
        add("search", "Search s&ettings…", window.choose_search, "", "tune")
        for name, question in QUESTIONS.items():
            add(name, f"{question.title}…", partial(window.ask_what_if, name), "tasks", question.icon)
        add("branch", "&New scenario…", scenarios.branch, "open", "source-branch", "Ctrl+B")
        add("rename", "&Rename…", scenarios.rename, "open")
        add("baseline", "Make this the &baseline", scenarios.make_baseline, "other")
        add("drop", "&Delete this scenario", scenarios.delete, "scenarios")
        add("compare", "&Compare scenarios…", scenarios.compare, "scenarios", "compare-horizontal")
        self._switch("why", False, "&Why here?", window.workspace.why.setVisible, "open", "help-circle-outline", "F4")
        add("advice", "What would &help most?", partial(window.open_results, "advice"), "plan", "lightbulb-on-outline")
        add("risk", "How &sure is the date?", partial(window.open_results, "risk"), "plan", "chart-bell-curve")
        add("searches", "&Which search is best?", partial(window.open_results, "searches"), "tasks", "flask-outline")

    def _view(self) -> None:
        add, space, board = self._add, self._window.workspace, self._window.workspace.board
        shown = preferences.recall("views", [AIRCRAFT, GROUP])
        for mode, text, *more in (
            (AIRCRAFT, "By {aircraft}", "plan", "airplane", "Ctrl+1"),
            (GROUP, "By {group}", "plan", "account-group-outline", "Ctrl+2"),
            (BAY, "By bay", "bays", "warehouse", "Ctrl+3"),
            (LOAD, "Load", "plan", "chart-bar", "Ctrl+4"),
        ):
            self._switch(mode, mode in shown, text, partial(self._switch_view, mode), *more)
        add("unfold", "&Unfold all rows", partial(board.unfold, True), "plan", "unfold-more-horizontal")
        add("fold", "F&old all rows", partial(board.unfold, False), "plan", "unfold-less-horizontal")
        add("zoom_in", "Zoom &in", partial(board.timeline.zoom, 1.6), "plan", "magnify-plus-outline", "Ctrl++ Ctrl+=")
        add("zoom_out", "Zoom ou&t", partial(board.timeline.zoom, 1 / 1.6), "plan", "magnify-minus-outline", "Ctrl+-")
        add("fit", "&Fit the whole plan", board.timeline.fit, "plan", "fit-to-screen-outline", "Ctrl+0")
        self._switch("panels", True, "&Panels", space.panels.setVisible, "open", "dock-bottom", "F6")

    def _switch_view(self, mode: str, _: bool) -> None:
        modes = [one for one in MODES if self[one].isChecked()]
        if any(self[one].isEnabled() for one in modes):
            preferences.remember("views", modes)
            self.refresh()
        else:
            self[mode].setChecked(True)  # the last view stays

    def paint_icons(self) -> None:
        for name, entry in self._entries.items():
            if entry.icon:
                self[name].setIcon(theme.icon(entry.icon, theme.current.colours.on_accent if name == "solve" else None))
        self["solve"].setIconVisibleInMenu(False)

    def refresh(self) -> None:
        document, space, running = self._window.document, self._window.workspace, self._window.solving.run is not None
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
        steps = {"undo": stack.undoText(), "redo": stack.redoText()}
        for name, entry in self._entries.items():
            action = self[name]
            action.setEnabled(met[entry.needs])
            if action.text() != (
                text := f"{entry.text}: {steps[name]}" if steps.get(name) else entry.text.format(**words)
            ):
                action.setText(text)
                action.setIconText(text.replace("&&", "\0").replace("&", "").replace("\0", "&").rstrip("…"))
                keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
                action.setToolTip(
                    tip(f"{action.iconText()}{f' ({keys})' * bool(keys)}. {action.statusTip()}".rstrip(". "))
                )
        space.split.setEnabled(met["plan"])
        self["panels"].setChecked(not space.panels.isHidden())
        modes = {mode for mode in MODES if self[mode].isChecked() and (mode != BAY or met["bays"])}
        space.board.show_views(modes or {AIRCRAFT})
