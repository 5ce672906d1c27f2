"""Works the window as a planner does, with real mouse and key events."""

from contextlib import contextmanager

from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QFileDialog, QWidget

from hangar_planner import write_workbook
from hangar_planner.gui.shell.window import MainWindow

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
Key, CONTROL, SHIFT = Qt.Key, Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
ENTER, TAB, ESCAPE = Key.Key_Return, Key.Key_Tab, Key.Key_Escape


def pause(milliseconds):
    """QTest.qWait keeps the interpreter to itself, which starves the workers."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def named(parent, name):
    return next(w for w in parent.findChildren(QWidget) if w.accessibleName() == name and w.isVisible())


def press(parent, text):
    """Clicks the visible button with this text or name."""
    buttons = [
        b
        for b in parent.findChildren(QAbstractButton)
        if b.isVisible() and text in (b.text().replace("&", ""), b.accessibleName())
    ]
    assert buttons and buttons[0].isEnabled(), text
    QTest.mouseClick(buttons[0], LEFT, pos=QPoint(10, buttons[0].height() // 2))


def fill(parent, name, text):
    field = named(parent, name)
    if isinstance(field, QComboBox) and not field.isEditable():
        assert field.findText(text) >= 0, text
        return field.setCurrentText(text)
    line = field.lineEdit() if isinstance(field, QComboBox) else field
    line.selectAll()
    QTest.keyClick(line, Qt.Key.Key_Backspace)
    return QTest.keyClicks(line, text)


class Planner:
    def __init__(self, qtbot, monkeypatch, folder):
        self.qtbot, self.monkeypatch, self.folder = qtbot, monkeypatch, folder
        self.window = MainWindow()
        self.document, self.space = self.window.document, self.window.workspace
        self.window.showNormal()
        self.window.resize(1366, 740)
        self.activate()
        qtbot.waitUntil(lambda: self.window.solving.is_ready, timeout=120_000)

    def activate(self):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def leave(self):
        """Closes without saving, also where a failed test has left a row half typed or a list open."""
        self.space.tables.finish_row()
        self.document.stack.setClean()
        self.window.close()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def settle(self):
        QTest.qWait(5)
        self.follow_closed_dialog()

    def follow_closed_dialog(self):
        """Does what a window manager would. On a slow machine, any reading or writing shows a dialog for a moment."""
        window = QApplication.activeModalWidget() or self.window
        if QApplication.activeWindow() is None and window.isVisible():
            window.activateWindow()
            self.qtbot.waitUntil(lambda: QApplication.activeWindow() is not None)

    def key(self, keys, widget=None):
        self.activate()
        QTest.keySequence(widget or QApplication.focusWidget() or self.window, keys)
        self.settle()

    def keys(self, *keys):
        """Types text and presses keys. They go wherever the system would send them, as to an open drop-down list."""
        for key in keys:
            for one in key if isinstance(key, str) else [key]:
                self.follow_closed_dialog()
                window = (QApplication.activeModalWidget() or QApplication.activeWindow()).windowHandle()
                if isinstance(one, str):
                    QTest.sendKeyEvent(QTest.KeyAction.Click, window, Qt.Key(ord(one.upper())), one, NO_KEYS)
                else:
                    QTest.keyClick(window, *(one if isinstance(one, tuple) else [one]))
            self.settle()

    def choose(self, action):
        assert self.window.menus.actions[action].isEnabled(), action
        self.window.menus.actions[action].trigger()
        self.settle()

    @contextmanager
    def answering(self, *answers):
        """Each answer is called with the next dialog, or is the text of the button to press in it."""
        waiting, failures, busy = list(answers), [], []

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in busy or type(dialog).__name__ == "_Waiting":
                return
            busy.append(dialog)
            try:
                answer = waiting.pop(0)
                dialog.activateWindow()
                self.qtbot.waitUntil(lambda: QApplication.activeWindow() is dialog)
                press(dialog, answer) if isinstance(answer, str) else answer(dialog)
                assert not dialog.isVisible(), "the dialog is still open"
            except BaseException as error:
                failures.append(error)
                dialog.reject()
            busy.remove(dialog)

        timer = QTimer(interval=10)
        timer.timeout.connect(look)
        timer.start()
        try:
            yield
            self.qtbot.waitUntil(lambda: not waiting or bool(failures), timeout=20_000)
        finally:
            timer.stop()
        if failures:
            raise failures[0]
        self.activate()

    def picks(self, path):
        """What the next file dialog returns. The system's own dialog cannot be driven."""
        for name in ("getOpenFileName", "getSaveFileName"):
            self.monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))
        return path

    def open(self, problem, schedule=None):
        write_workbook(self.picks(self.folder / "source.xlsx"), problem, schedule, allow_conflicts=True)
        self.document.stack.setClean()
        self.key("Ctrl+O")
        assert self.document.problem == problem

    def wait_for_solver(self):
        self.qtbot.waitUntil(lambda: self.window.solving.run is None, timeout=60_000)
        self.settle()

    def wait_for_second_choice(self):
        self.qtbot.waitUntil(lambda: not self.window.solving.second_choice.is_searching, timeout=60_000)
        self.settle()

    def starts(self):
        return {name: slot.start for name, slot in self.document.schedule.slots.items()}

    def pane(self, mode="group"):
        return self.space.board.by[mode]

    def bar(self, name, mode="group"):
        return self.pane(mode).stage.bar(self.document.view.index[name])

    def seat(self, name, person, place=0):
        """The bar of one of this person's pieces of the task, in the view by person."""
        pane, k = self.pane("person"), self.document.view.index[name]
        own = [bar for bar, task in enumerate(pane.rows.bars.task) if task == k and pane.rows.person_of(bar) == person]
        return pane.stage.area_of(own[place])

    def in_row_of(self, person, x):
        pane = self.pane("person")
        row = pane.rows.row_of[person]
        return QPointF(x, pane.stage.y(row.top) + row.height / 2)

    def pixels(self, minutes):
        return minutes * self.space.board.timeline.scale.pixels_a_minute

    def click(self, name, keys=NO_KEYS, mode="group"):
        QTest.mouseClick(self.pane(mode).viewport(), LEFT, keys, self.bar(name, mode).center().toPoint())

    def pull(self, start, end, mode="group", keys=NO_KEYS):
        """Presses and moves, and returns the function that lets go."""
        viewport = self.pane(mode).viewport()
        QTest.mousePress(viewport, LEFT, keys, start.toPoint())
        for point in ((start + end) / 2, end):
            place = QPointF(viewport.mapToGlobal(point.toPoint()))
            QApplication.sendEvent(
                viewport, QMouseEvent(QEvent.Type.MouseMove, point, place, Qt.MouseButton.NoButton, LEFT, keys)
            )
        viewport.repaint()
        return lambda: QTest.mouseRelease(viewport, LEFT, keys, end.toPoint())

    def grab(self, name, minutes, mode="group"):
        middle = self.bar(name, mode).center()
        return self.pull(middle, middle + QPointF(self.pixels(minutes), 0), mode)

    def context_menu(self, point, mode="group"):
        self.settle()  # the window regains the focus from an earlier menu, which would close this one
        viewport = self.pane(mode).viewport()
        QTest.mouseClick(viewport, Qt.MouseButton.RightButton, pos=point.toPoint())
        QApplication.sendEvent(
            viewport,
            QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point.toPoint(), viewport.mapToGlobal(point.toPoint())),
        )
        return QApplication.activePopupWidget()

    def pick(self, menu, *texts):
        for text in texts:
            action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(text))
            inner = action.menu()
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
            if inner is not None:
                self.qtbot.waitUntil(inner.isVisible)
            menu = inner

    def table(self, name):
        self.space.show_panel(self.space.tables)
        self.space.tables.turn_to(name)
        self.settle()
        return self.space.tables.current

    def cell(self, table, row, title):
        view = self.table(table)
        index = view.sheet.index(row, view.sheet.titles.index(title))
        view.scrollTo(index)
        QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
        return view

    def type(self, table, row, title, text):
        self.cell(table, row, title)
        self.activate()
        self.keys(Key.Key_F2, text, ENTER)
