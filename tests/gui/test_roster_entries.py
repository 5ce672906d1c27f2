"""Pasting under day numbers, and the questions that an entry about people raises."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.files.people_books import days_of, read
from tests.gui.planner import CONTROL, ENTER, Key, fill, press


@pytest.fixture
def user(planner):
    people = [["Person", "Groups", "Pattern"], ["M-1", "Mechanics", "U"], ["V-1", "Avionics", "U"]]
    planner.open(read(People=people).problem)
    planner.choose("people")
    planner.activate()
    return planner


def paste_on_10_march(user, text):
    view = user.table("Roster")
    view.go_to(1, 10)
    QApplication.clipboard().setText(text)
    user.qtbot.keyClick(view, Key.Key_V, CONTROL)
    return days_of(user.document.problem)


@pytest.mark.parametrize(
    "text",
    [
        "\t15\t16\nV-1\tE\tL",
        "15\t16\nE\tL",
        "Staff no\tTrade\t15\t16\tDays\nAVIONICS\nV-1\tAvionics\tE\tL\t22",
        "Roster March 2027\n\tMon\tTue\nName\t15\t16\nV-1\tE\tL",
    ],
)
def test_day_numbers_say_where_a_paste_goes(user, text):
    assert paste_on_10_march(user, text) == {"V-1": {15: "E", 16: "L"}}
    assert user.document.stack.undoText() == "Paste in Roster (V-1, Mon 15 Mar to Tue 16 Mar)"


def test_a_title_names_the_month(user):
    assert paste_on_10_march(user, "April 2027\n\t1\t2\nV-1\tE\tL") == {"V-1": {32: "E", 33: "L"}}


@pytest.mark.parametrize(
    "text", ["\tSat 15\tSun 16\nV-1\tE\tL", "\t15\t19\t12\nV-1\tE\tL\tE", "\t15\t16\nV-1\tE\tL\n\t1\t2\nV-1\tL\tL"]
)
def test_days_in_doubt_are_not_pasted(user, text):
    assert paste_on_10_march(user, text) == {}


def test_off_answers_what_a_code_means(user):
    def answer(dialog):
        fill(dialog, "Times of SICK", "off")
        press(dialog, "OK")

    user.table("Roster").go_to(0, 1)
    with user.answering(answer):
        user.keys("SICK", ENTER)
    assert user.document.problem.knows_code("SICK") and user.document.problem.hours_of("SICK") is None


def test_a_misspelt_group_is_asked_about(user):
    view = user.table("People")
    assert view.sheet.headerData(0, Qt.Orientation.Vertical) == 2  # as in the file
    view.go_to(1, 1)
    with user.answering("Use Mechanics"):
        user.keys("Mehcanics", ENTER)
    problem = user.document.problem
    assert problem.people[1].groups == ("Mechanics",)
    assert [group.name for group in problem.groups] == ["Mechanics", "Avionics"]
