from datetime import datetime, timedelta

import pytest
from PySide6.QtCore import QLocale

from hangar_planner.gui.application import follow_locale
from hangar_planner.model import wording
from tests.gui.planner import fill, press
from tests.helpers import problem, task, workbook
from tests.synthetic import MONDAY


@pytest.fixture
def living_in(monkeypatch):
    before = QLocale()
    for name in ("day", "clock"):
        monkeypatch.setattr(wording.STYLE, name, getattr(wording.STYLE, name))
    yield lambda name: (QLocale.setDefault(QLocale(name)), follow_locale(QLocale()))
    QLocale.setDefault(before)


@pytest.mark.parametrize(
    ("locale", "typed", "hours", "in_a_table", "in_a_sentence"),
    [
        ("en_US", "3/4/2027 14:30", "1.25", "3/4/2027 2:30 PM", "Thu Mar 4 2:30 PM"),
        ("en_GB", "4/3/2027 14:30", "1.25", "04/03/2027 14:30", "Thu 4 Mar 14:30"),
        ("de_DE", "4.3.2027 14:30", "1,25", "04.03.2027 14:30", "Do. 4 März 14:30"),
        ("C", "2027-03-04 14:30", "1.25", "2027-03-04 14:30", "Thu 4 Mar 14:30"),
    ],
)
def test_dates_and_numbers_are_typed_and_shown_the_users_way(
    planner, living_in, locale, typed, hours, in_a_table, in_a_sentence
):
    living_in(locale)
    planner.open(problem(task("a", man_hours=2, not_before=60)))
    planner.type("Tasks", 0, "Not before", typed)
    planner.type("Tasks", 0, "Man-hours", hours)
    (edited,) = planner.document.problem.tasks
    assert MONDAY + timedelta(minutes=edited.not_before) == datetime(2027, 3, 4, 14, 30)
    assert edited.minutes(1) == 75
    sheet = planner.table("Tasks").sheet
    assert [sheet.index(0, sheet.titles.index(title)).data() for title in ("Not before", "Man-hours")] == [
        in_a_table,
        hours,
    ]
    assert wording.moment(planner.document.problem.settings, edited.not_before) == in_a_sentence


@pytest.mark.parametrize(("locale", "start"), [("en_GB", datetime(2027, 3, 1)), ("en_US", datetime(2027, 1, 3))])
def test_a_start_typed_into_the_import_dialog_is_the_users_date_and_not_the_files(planner, living_in, locale, start):
    living_in(locale)
    rows = [["Reg", "Skill", "Duration", "Not before"], ["A", "G", 2, "3/25/2027"]]
    planner.picks(workbook(planner.folder / "theirs.xlsx", List=rows))

    def answer(dialog):
        fill(dialog, "Duration unit", "hours")
        fill(dialog, "Start", "1/3/2027")
        planner.qtbot.waitUntil(dialog.import_button.isEnabled)
        press(dialog, "Import")

    with planner.answering(answer):
        planner.key("Ctrl+O")
    imported = planner.document.problem
    assert imported.settings.start == start
    assert start + timedelta(minutes=imported.tasks[0].not_before) == datetime(2027, 3, 25)
