from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from tests.gui.planner import press
from tests.helpers import rows_of


def test_why_here_explains_and_highlights_the_chain(user):
    user.click("c")
    user.key("F4")
    user.qtbot.waitUntil(lambda: user.document.chain == ("c",))
    assert "Of the 14 h before it, 6 h wait for the one G and 8 h for nights." in " ".join(
        user.space.why.sentence.text().split()
    )
    user.qtbot.waitUntil(lambda: "It has no slack." in user.space.why.text.toPlainText())
    with user.qtbot.waitSignal(user.document.reveal) as revealed:
        user.qtbot.keyClick(user.space.why.text, Qt.Key.Key_Tab)
        user.qtbot.keyClick(user.space.why.text, Qt.Key.Key_Return)
    assert revealed.args == ["c"]
    press(user.space.why, "Copy")
    assert "for the one G, taken by a on A" in QGuiApplication.clipboard().text()
    path = user.picks(user.folder / "why.xlsx")
    press(user.space.why, "Export…")
    assert sum(row["Minutes"] for row in rows_of(path, "Time")) == user.document.schedule.slots["c"].start
    assert {row["Task"]: row["Slack (min)"] for row in rows_of(path, "Slack")} == {"a": 0, "b": 0, "c": 0}
    press(user.window, "Close Why here?")
    assert user.pane().emphasis.dimmed is None


def test_f4_goes_to_an_open_why_and_escape_closes_it(user):
    user.pane().setFocus()
    user.key("F4")
    assert user.space.why.isVisible() and user.pane().hasFocus()
    user.key("F4")
    assert user.space.why.isVisible() and user.space.why.subject.hasFocus()
    user.keys(Qt.Key.Key_Escape)
    assert not user.space.why.isVisible() and user.pane("aircraft").hasFocus()


def finished(user, name):
    window = user.window.analyses.windows[name]
    user.qtbot.waitUntil(lambda: window.worker is None, timeout=60_000)
    window.repaint()
    return window


def test_risk_is_shown_cancelled_and_exported(user):
    user.choose("risk")
    window = finished(user, "risk")
    path = user.picks(user.folder / "risk.xlsx")
    press(window, "Export…")
    first = rows_of(path, "Releases")[0]
    assert first["P50"] <= first["P80"] <= first["P95"] and 0.9 < first["Chance on time"] <= 1
    window.runs.setValue(100_000)
    press(window, "Simulate")
    press(window, "Cancel")
    assert window.status.text() == "Cancelled."


def test_searches_are_compared_and_settings_suggested(user):
    user.choose("searches")
    window = user.window.analyses.windows["searches"]
    for box in (window.trials, window.iterations):
        box.setValue(2)
    press(window, "Compare")
    press(finished(user, "searches"), "Open the best plan")
    assert [row[0] for row in window.table.content.rows] == ["IBA", "GA", "PSO", "Auto"] and len(
        window.tests.content.rows
    ) == 6
    assert len(user.document.project.scenarios) == 2 and user.document.view.is_valid
    press(window, "Suggest settings")
    press(finished(user, "searches"), "Use these settings")
    assert user.window.solving.choice.algorithm == "iba"


def test_the_man_hour_plan_is_shown_by_group_and_exported(user):
    user.choose("man_hours")
    window = finished(user, "man_hours")
    groups = [group.name for group in user.document.problem.groups]
    assert [cells[0] for cells in window.table.content.rows] == groups
    assert window.status.text().startswith("No group is short of hours. The busiest is")
    user.qtbot.keyClick(window.table, Qt.Key.Key_Home, Qt.KeyboardModifier.ControlModifier)
    user.qtbot.keyClick(window.table, Qt.Key.Key_Down)
    assert window.plot.getAxis("left").labelText == f"{groups[1]}, hours"
    path = user.picks(user.folder / "hours.xlsx")
    press(window, "Export…")
    assert sum(row["Planned (h)"] for row in rows_of(path, "Man-hour plan")) > 0
