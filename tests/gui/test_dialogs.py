"""Every dialog opens with a field in focus, accepts on Enter and cancels on Esc."""

import ast
import importlib
import pkgutil
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QMessageBox, QPushButton

from hangar_planner import gui
from hangar_planner.gui.analyses.results import ResultsWindow
from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.gui.dialogs.manual import Manual
from hangar_planner.gui.dialogs.reserve_form import ask_where_findings_are_in
from hangar_planner.gui.shell.action_list import ACTIONS
from hangar_planner.gui.tables import questions
from hangar_planner.model.edits import EditError, with_aircraft, with_settings
from hangar_planner.model.problem import HOUR, Link, Person
from tests.gui.planner import CONTROL, ENTER, ESCAPE, LEFT, Key, named
from tests.gui.printer import print_into
from tests.helpers import HEADER, workbook
from tests.synthetic import MONDAY

MODULES = [importlib.import_module(found.name) for found in pkgutil.walk_packages(gui.__path__, f"{gui.__name__}.")]


def dialog_classes():
    return {
        kind
        for module in MODULES
        for kind in vars(module).values()
        if isinstance(kind, type) and issubclass(kind, QDialog) and kind.__module__ == module.__name__
    }


def places_that_make_a_form():
    return {
        (Path(module.__file__), node.lineno)
        for module in MODULES
        for node in ast.walk(ast.parse(Path(module.__file__).read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == Form.__name__
    }


def is_waiting(dialog):
    """It has no field, and stays until its work has ended. `test_paper.py` cancels one."""
    return dialog.__name__ == "_Waiting"


class Visitor:
    """Presses one key in the first dialog that an action opens, and Esc in any that follow."""

    def __init__(self, user):
        self.user, self.classes, self.faults = user, set(), []

    def open_dialogs(self):
        shown = (widget for widget in QApplication.topLevelWidgets() if widget.isVisible())
        return [widget for widget in shown if isinstance(widget, QDialog) and not is_waiting(type(widget))]

    def visit(self, action, key, begin=None):
        """`begin` opens a dialog that no action does."""
        visited, timer = [], QTimer(interval=5)

        def look():
            for dialog in (dialog for dialog in self.open_dialogs() if dialog not in visited):
                visited.append(dialog)
                try:
                    self.check(dialog, key if len(visited) == 1 else ESCAPE)
                except Exception as fault:
                    self.faults.append(f"{action}, {key.name}: {fault}")
                if dialog in self.open_dialogs():
                    dialog.close()

        timer.timeout.connect(look)
        timer.start()
        begin() if begin else self.user.choose(action)
        look()
        timer.stop()
        self.user.activate()
        return bool(visited)

    def check(self, dialog, key):
        self.classes.update(type(dialog).__mro__)
        dialog.activateWindow()
        self.user.qtbot.waitUntil(lambda: QApplication.activeWindow() is dialog)
        focus = QApplication.focusWidget()
        assert focus is not None and focus.window() is dialog, "nothing has the focus"
        if isinstance(focus, QPushButton):
            assert focus.isDefault(), f"{focus.text()} has the focus"
            assert isinstance(dialog, QMessageBox | ResultsWindow), "a button has the focus, and no field"
        if key == ESCAPE:
            self.check_cancels(dialog)
        elif type(dialog).__module__.startswith(gui.__name__) or isinstance(dialog, QMessageBox):
            self.check_accepts(dialog)

    def check_cancels(self, dialog):
        endings = []
        dialog.finished.connect(endings.append)
        self.user.keys(ESCAPE)
        assert endings and endings != [QDialog.DialogCode.Accepted], "Esc did not cancel"

    def check_accepts(self, dialog):
        if isinstance(dialog, Manual):
            return  # there is nothing to accept
        (main,) = (button for button in dialog.findChildren(QPushButton) if button.isDefault())
        assert main.text().replace("&", "") != "Cancel", "Enter cancels"
        self.user.qtbot.waitUntil(main.isEnabled)
        field = getattr(QApplication.focusWidget(), "accessibleName", str)()
        self.user.keys({"Name": "Another", "Times of X": "6-14"}.get(field, ""))
        pressed, is_analysis = [], isinstance(dialog, ResultsWindow)
        main.clicked.connect(lambda: pressed.append(dialog.worker if is_analysis else not dialog.isVisible()))
        self.user.keys(ENTER)
        assert pressed and all(pressed), "Enter did not accept"


def test_every_dialog_has_a_field_in_focus_accepts_on_enter_and_cancels_on_escape(user, monkeypatch):
    forms, make_form = set(), Form.__init__

    def noting_the_caller(*arguments):
        caller = sys._getframe(1)
        forms.add((Path(caller.f_code.co_filename), caller.f_lineno))
        make_form(*arguments)

    monkeypatch.setattr(Form, "__init__", noting_the_caller)
    print_into(user.folder / "printer.pdf", monkeypatch)
    document, visitor = user.document, Visitor(user)
    user.window.solving.choose(replace(user.window.solving.choice, seconds=0.05))
    project = document.project.issued(MONDAY).branched(document.project.scenario)
    start = replace(document.state, project=project.branched(project.scenario))
    other = user.folder / "other.xlsx"

    def start_over(action=""):
        document.do("Start over", start)
        document.select(["a"])
        if action == "add_people":
            user.picks(workbook(other, People=[["Person", "Groups"], ["M-1", "G"]]))
        else:
            user.picks(workbook(other, Tasks=[HEADER, ["n", "N", "G", 30]]))

    for action in (declared.name for declared in ACTIONS if declared.name != "quit"):
        start_over(action)
        if user.window.menus.actions[action].isEnabled() and visitor.visit(action, ESCAPE):
            assert document.state is start, action
            start_over(action)
            visitor.visit(action, ENTER)
    header = ["ID", "Name", "Duration", "Predecessors", "Resource Names", "Outline Level"]
    for key in (ESCAPE, ENTER):
        start_over()
        document.stack.setClean()
        user.picks(workbook(other, Task_Table=[header, [1, "Open", "1 day", None, "G", 1]]))
        assert visitor.visit("open", key)
    assert visitor.faults == []
    assert {kind for kind in dialog_classes() if not is_waiting(kind)} - visitor.classes == set()
    QApplication.clipboard().setText("Task\tHours\tMine\nn\t1\tx")

    reserving = with_settings(with_aircraft(project.scenario.problem, "A", findings=30), plan_for_findings=True)

    def use_an_unknown_code():
        people = [Person(name="M-1", groups=("G",), pattern=("X",))]
        with suppress(EditError):
            questions.settled(user.window, document.problem, replace(document.problem, people=people))

    for key in (ESCAPE, ENTER):
        start_over()
        assert visitor.visit("unknown code", key, use_an_unknown_code)
        assert visitor.visit("paste", key, user.table("Tasks").paste_asked.emit)
        assert visitor.visit("link", key, lambda: user.window.links.change(Link("a"), "b"))
        assert visitor.visit("no more findings", key, lambda: ask_where_findings_are_in(user.window, reserving, "A"))
    assert not visitor.faults
    assert places_that_make_a_form() - forms == set()


def test_what_is_typed_into_a_task_that_was_double_clicked_is_kept_on_enter(user):
    def man_hours(form):
        assert QApplication.focusWidget() is named(form, "Duration (min)")
        user.keys(Key.Key_Tab, "2", ENTER)

    with user.answering(man_hours):
        QTest.mouseDClick(user.pane().viewport(), LEFT, pos=user.bar("a").center().toPoint())
    assert user.document.problem.tasks[0].minutes(1) == 2 * HOUR


def test_enter_accepts_a_form_from_a_drop_down_whose_list_is_open(user):
    def group(form):
        named(form, "Group").setFocus()
        user.keys((Key.Key_A, CONTROL), "H")
        assert QApplication.activePopupWidget()
        user.keys(ENTER)

    with user.answering(group):
        user.choose("edit")
    assert user.document.problem.tasks[0].group == "H"


def test_the_man_hours_of_a_new_task_are_not_overruled_by_the_suggested_duration(user):
    with user.answering(lambda form: user.keys("Look", Key.Key_Tab, Key.Key_Tab, "3", ENTER)):
        user.choose("add")
    added = user.document.problem.tasks[-1]
    assert (added.description, added.minutes(1)) == ("Look", 3 * HOUR)
