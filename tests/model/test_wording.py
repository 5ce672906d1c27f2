"""Ends, periods and tasks as a planner names them."""

from datetime import datetime

import pytest

from hangar_planner.model.problem import DAY, HOUR, Settings
from hangar_planner.model.wording import end_moment, period, task_name
from tests.helpers import task

DATED = Settings(start=datetime(2027, 3, 1, 6))
TUESDAY = 18 * HOUR


def test_an_end_at_midnight_is_the_day_that_it_ends():
    assert end_moment(DATED, TUESDAY) == "Mon 1 Mar"
    assert end_moment(DATED, TUESDAY + 1) == "Tue 2 Mar 00:01"
    assert end_moment(Settings(), 3 * DAY) == "Day 3"


@pytest.mark.parametrize(
    ("start", "end", "text"),
    [
        (0, HOUR, "Mon 1 Mar 06:00 – 07:00"),
        (0, DAY, "Mon 1 Mar 06:00 – Tue 2 Mar 06:00"),
        (0, TUESDAY, "Mon 1 Mar 06:00 – midnight"),
        (0, TUESDAY + DAY, "Mon 1 Mar 06:00 – the end of Tue 2 Mar"),
        (TUESDAY, TUESDAY + DAY, "Tue 2 Mar all day"),
        (TUESDAY, TUESDAY + 3 * DAY, "Tue 2 Mar – Thu 4 Mar"),
        (TUESDAY, TUESDAY, "Tue 2 Mar 00:00 – 00:00"),
    ],
)
def test_a_period_never_names_a_day_that_it_does_not_touch(start, end, text):
    assert period(DATED, start, end) == text


@pytest.mark.parametrize(
    ("name", "description", "text"),
    [
        ("12", "Remove\nthe seats", "Remove the seats (12)"),
        ("1.2.3", "Jack", "Jack (1.2.3)"),
        ("12", "long " * 20, "long " * 7 + "long… (12)"),
        ("12", "", "12"),
        ("T-12", "Jack", "T-12"),
    ],
)
def test_a_task_with_a_bare_number_is_named_by_its_description(name, description, text):
    assert task_name(task(name, description=description)) == text
