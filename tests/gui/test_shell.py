"""The window around the plan: its toolbars, its icons, and its start and end."""

import ast
import re
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QApplication, QToolButton

from hangar_planner import gui
from hangar_planner.gui.common import icons, preferences, theme
from hangar_planner.gui.shell.window import MainWindow
from hangar_planner.gui.state.solving import Solving
from hangar_planner.places import shipped
from tests import synthetic
from tests.gui.planner import ESCAPE, fill, pause, press
from tests.helpers import problem, task

ICONS = sorted(path.stem for path in (shipped("resources") / "icons").glob("*.svg"))


def strongest_colour(icon, mode=QIcon.Mode.Normal):
    image = icon.pixmap(60, 60, mode).toImage()
    return max((image.pixelColor(x, y) for x in range(60) for y in range(0, 60, 2)), key=QColor.alpha)


def test_every_icon_draws_and_is_used(themed):
    sources = (path.read_text(encoding="utf-8") for path in Path(gui.__file__).parent.rglob("*.py"))
    texts = {node.value for text in sources for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Constant)}
    assert len(ICONS) > 40 and set(ICONS) <= texts
    for name in ICONS:
        assert strongest_colour(icons.icon(name)) == QColor(theme.current.colours.ink), name


def test_icons_follow_the_theme(planner):
    for name in ("Dark", "Light"):
        preferences.remember("theme", name)
        theme.apply()
        icon, colours = planner.window.menus.actions["open"].icon(), theme.current.colours
        assert strongest_colour(icon) == QColor(colours.ink)
        assert strongest_colour(icon, QIcon.Mode.Disabled) == QColor(colours.disabled)


def test_another_search_than_the_usual_one_shows_beside_solve_under_every_file(user):
    def shown():
        buttons = user.window.menus.toolbar.findChildren(QToolButton)
        return [one.text() for one in buttons if one.isVisible() and one.text().startswith("with ")]

    def choosing(search):
        return user.answering(lambda form: fill(form, "Search", search) or press(form, "OK"))

    assert shown() == []
    with choosing("IBA (immune-based)"):
        user.choose("search")
    user.open(problem(task("other")))
    assert shown() == ["with IBA"]
    with choosing("Auto"):
        press(user.window, "with IBA")
    assert shown() == []


@pytest.mark.parametrize("width", [911, 1366])
def test_the_search_box_and_every_button_can_be_seen(user, width):
    user.window.resize(width, 512)
    pause(50)
    user.key("Ctrl+F")
    box = QApplication.focusWidget()
    assert user.window.width() == width and box is user.space.search
    assert box.visibleRegion().boundingRect() == box.rect()
    for bar in (user.window.menus.toolbar, user.space.tools):
        offered = [action for action in bar.actions() if action.isVisible()]
        assert [action.text() for action in offered if not bar.widgetForAction(action).isVisible()] == []


def test_the_plan_holds_still_behind_a_what_if_form_although_the_gantt_loses_the_focus(planner):
    planner.open(synthetic.hangar(3, 80, 1))
    document, solving = planner.document, planner.window.solving
    solving.choose(replace(solving.choice, seconds=600.0, algorithm="ga"))
    planner.key("F5")
    planner.qtbot.waitUntil(lambda: document.schedule is not None, timeout=30_000)
    planner.pane().setFocus()
    shown = document.schedule

    def wait_for_a_better_plan(form):
        planner.qtbot.waitUntil(lambda: solving.run.waiting is not None or document.schedule != shown, timeout=30_000)
        assert document.schedule is shown
        planner.keys(ESCAPE)

    with planner.answering(wait_for_a_better_plan):
        planner.choose("progress")
    assert document.schedule != shown


def test_no_two_entries_of_a_menu_share_a_key(user):
    bar = user.window.menuBar()
    for menu in (bar, *(action.menu() for action in bar.actions())):
        keys = [key.lower() for action in menu.actions() for key in re.findall(r"&(\w)", action.text())]
        assert len(keys) == len(set(keys)), keys


def test_no_two_actions_share_a_shortcut(planner):
    keys = [key.toString() for action in planner.window.menus.actions.values() for key in action.shortcuts()]
    assert sorted(keys) == sorted(set(keys))


def test_closing_at_once_starts_no_worker(themed, monkeypatch):
    started = []
    monkeypatch.setattr(Solving, "warm_up", lambda _: started.append(True))
    window = MainWindow()
    window.show()
    window.close()
    pause(150)
    window.deleteLater()
    assert started == []
