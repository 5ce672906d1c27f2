import random
from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest

from hangar_planner import Absence, Group, Overtime, Problem, Settings, Shift, Task
from hangar_planner.model.problem import DAY, HOUR, WEEK
from hangar_planner.model.roster import Roster
from hangar_planner.model.shifts import shift_at, shifts_between

TUESDAY = Settings(start=datetime(2027, 3, 2))
TASKS = [Task(id=group, aircraft="A", group=group, duration=60) for group in ("Airframe", "Avionics")]


def hours(since, until, group=None, crews=None, **more):
    return Shift(start=int(since * HOUR), end=int(until * HOUR), group=group, crews=crews, **more)


def names(shifts, group=None, **more):
    problem = Problem(tasks=TASKS, shifts=shifts, settings=TUESDAY, **more)
    found = shifts_between(problem, 0, DAY, group)
    return [shift.name_and_hours(TUESDAY) for shift in found if shift.start >= 0]


@pytest.mark.parametrize(
    ("shifts", "expected"),
    [
        ([], ["all day"]),
        ([hours(7, 19), hours(19, 7)], ["day, 07:00-19:00", "night, 19:00-07:00"]),
        ([hours(6, 14.5), hours(14, 22.5)], ["early, 06:00-14:00", "late, 14:00-22:30"]),
        ([hours(8, 12), hours(13, 17)], ["day, 08:00-17:00"]),
        ([hours(6, 14), hours(14, 22, crews=0)], ["early, 06:00-14:00"]),
        ([hours(6, 14, "Airframe")], ["early, 06:00-14:00", "night, 14:00-06:00"]),
    ],
)
def test_shifts_are_named_as_a_planner_would(shifts, expected):
    assert names(shifts) == expected


def test_the_hours_of_most_crews_set_the_pattern_and_a_group_keeps_its_own():
    shifts = [hours(6, 14, "Airframe", 5), hours(14, 22, "Airframe", 3), hours(8, 17, "Avionics", 1)]
    assert names(shifts) == ["early, 06:00-14:00", "late, 14:00-22:00"]
    assert names(shifts, "Avionics") == ["day, 08:00-17:00"]


def test_equipment_and_absences_change_no_shift():
    shifts = [hours(6, 14, "Airframe"), hours(6, 14, "Avionics")]
    assert names(shifts, groups=[Group(name="Dock")], absences=[Absence(start=0, end=DAY)]) == ["early, 06:00-14:00"]


def test_overtime_lengthens_a_shift_or_is_its_own():
    overtime = [Overtime(start=14 * HOUR, end=16 * HOUR, group="Airframe"), Overtime(start=20 * HOUR, end=23 * HOUR)]
    assert names([hours(6, 14)], overtime=overtime) == ["early, 06:00-16:00", "overtime, 20:00-23:00"]
    assert names([hours(6, 14)], "Avionics", overtime=overtime) == ["early, 06:00-14:00", "overtime, 20:00-23:00"]


def test_a_night_belongs_to_the_day_it_begins_and_a_gap_to_the_next_shift():
    settings = Settings(start=datetime(2027, 3, 2, 6))
    problem = Problem(tasks=TASKS, shifts=[hours(22, 6, days=(1,))], settings=settings)
    assert shift_at(problem, 20 * HOUR).label(settings) == "Tue 2 Mar, night, 22:00-06:00"
    assert shift_at(problem, DAY).label(settings) == "Tue 9 Mar, night, 22:00-06:00"


@pytest.mark.parametrize("seed", range(40))
def test_every_minute_on_duty_is_in_one_shift_whatever_period_is_asked_for(seed):
    dice = random.Random(seed)
    groups = [None, "Airframe", "Avionics"]
    rows = [
        hours(dice.randrange(48) / 2, dice.randrange(48) / 2, dice.choice(groups), dice.randrange(4), days=days)
        for days in (tuple(dice.sample(range(7), dice.randint(1, 7))) for _ in range(dice.randrange(6)))
    ]
    starts = dice.sample(range(0, WEEK, HOUR), 2)
    overtime = [Overtime(start=at, end=at + dice.choice([2, 9, 40]) * HOUR, group=dice.choice(groups)) for at in starts]
    settings = Settings(start=datetime(2027, 3, dice.randint(1, 7), dice.randrange(24)))
    problem = Problem(tasks=TASKS, shifts=rows, overtime=overtime, settings=settings)
    minutes = np.arange(0, WEEK, 30)
    for group in groups:
        shifts = shifts_between(problem, 0, WEEK, group)
        assert all(one.start < one.end <= other.start for one, other in pairwise(shifts))
        assert all(shift_at(problem, shift.end - 1, group) == shift for shift in shifts)
        for name in [group] if group else groups[1:]:
            on_duty = minutes[Roster(problem).on_duty(name, 0, WEEK).at(minutes) > 0]
            assert all(any(shift.start <= minute < shift.end for shift in shifts) for minute in on_duty.tolist())
