"""Recorded work: where it lies, who carries it on, and what is left to plan of it."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from hangar_planner.model.pieces import as_it_went, joined, last_team, own_crews, parts_of
from hangar_planner.model.problem import HOUR, Problem, Task
from hangar_planner.model.schedule import Piece, Schedule, Slot
from hangar_planner.solver.errors import NoPlanError, cell
from hangar_planner.solver.instance.duties import Duties, crews_needed, last_horizon, windows, work_off
from hangar_planner.solver.instance.people import Qualifications
from hangar_planner.solver.instance.started_teams import StartedTeams, people_for
from hangar_planner.solver.jit.arrays import NEVER, Array

_ATTEMPTS = 3
"""At naming the started tasks' people so that nobody is on two of them."""


class Rest(NamedTuple):
    """A started task that may split, and so is planned on from Now."""

    task: Task
    """With only the work that is left, its group chosen, and `not_before` where it can go on."""
    past: list[Piece]


class History:
    """`slots` holds the recorded tasks that stay as they are. Crew sizes, groups and people come from the old plan."""

    def __init__(self, problem: Problem, old: Schedule | None, horizon: int, qualifications: Qualifications) -> None:
        self._problem = problem
        self._old = old.slots if old else {}
        self._qualifications = qualifications
        self._horizons = horizon, last_horizon(problem)
        recorded = [self._as_planned(task) for task in problem.tasks if task.is_recorded]
        self._first = min((task.actual_start or 0 for task, _ in recorded), default=0)
        self._duties: dict[int, Duties] = {}
        self._open: dict[object, Array] = {}
        self._people = people_for(problem, qualifications, recorded)
        self.slots = {task.id: self._done(task, crews) for task, crews in recorded if task.actual_end is not None}
        self.rests: dict[str, Rest] = {}
        self.guessed_teams: set[str] = set()
        """Started tasks that cannot be handed over, and whose people had to be chosen. Others might end them sooner."""
        started = []
        for task, crews in (pair for pair in recorded if pair[0].actual_end is None):
            if problem.may_split(task) and (rest := self._rest(task, crews)) is not None:
                self.rests[task.id] = rest
            else:
                started.append((task, crews))
        # Those that can least choose their people come first, and then those that found nobody free.
        started.sort(key=lambda pair: (pair[0].can_hand_over, not pair[0].pinned_people, -len(pair[0].licences)))
        for _ in range(_ATTEMPTS):
            naming = StartedTeams(problem, self._old, qualifications, self._people)
            self.slots |= {task.id: self._started(naming, task, crews) for task, crews in started}
            if not naming.overbooked:
                break
            short = [pair for pair in started if pair[0].id in naming.overbooked]
            started = short + [pair for pair in started if pair[0].id not in naming.overbooked]

    def _as_planned(self, task: Task) -> tuple[Task, int]:
        planned = self._old.get(task.id)
        if planned is not None and planned.group in task.group_choices:
            task = task.done_by(planned.group)
        return task, planned.crews if planned and planned.crews in task.crew_choices else task.crews

    def _detailed(self, task: Task, slot: Slot, pieces: list[Piece]) -> Slot:
        is_own = task.group == self._problem.task_by_id[task.id].group
        return slot.with_details(group=None if is_own else task.group, pieces=pieces)

    def _now(self, task: Task) -> int:
        assert task.actual_start is not None
        now = self._problem.settings.now
        return task.actual_start if now is None else max(now, task.actual_start)

    def _team(self, task: Task, crews: int) -> tuple[str, ...]:
        """Who must carry on a task that cannot be handed over, as far as the old plan says."""
        planned = self._old.get(task.id)
        if task.can_hand_over or planned is None:
            return ()
        staffing, team = self._qualifications.staffing(task, crews), last_team(planned.pieces)
        can_do_it = staffing is not None and len(team) == staffing.size and self._people.suffice(staffing, team)
        return team if can_do_it else ()

    def _unrolled(self, last: int) -> Duties:
        if last not in self._duties:
            self._duties[last] = Duties(self._problem, self._first, last)
        return self._duties[last]

    def _windows(self, task: Task, crews: int, last: int, team: tuple[str, ...] = ()) -> Array:
        """Rows of (start, end) in which those on duty could staff it."""
        duties, needs = self._unrolled(last), crews_needed(task, crews)
        staffing = self._qualifications.staffing(task, crews)
        if staffing is None:
            return duties.windows(needs)
        if (key := (last, tuple(needs.items()), staffing, team)) not in self._open:
            lines = [(duties.lines[group], amount) for group, amount in needs.items()]
            could_staff = self._people.could_staff(staffing, duties.attendance.times, self._people.on_duty(duties))
            self._open[key] = windows([*lines, (could_staff, 1), (duties.count_of(team), len(team))])
        return self._open[key]

    def _past(self, task: Task, crews: int, until: int) -> list[Piece]:
        assert task.actual_start is not None
        on_duty = _within(self._windows(task, crews, self._horizons[0]), task.actual_start, until)
        needs = list(crews_needed(task, crews).items())
        return as_it_went(self._old.get(task.id), (task.actual_start, until), on_duty, needs)

    def _done(self, task: Task, crews: int) -> Slot:
        assert task.actual_start is not None and task.actual_end is not None
        slot, planned = Slot(task.actual_start, task.actual_end, crews), self._old.get(task.id)
        if planned is None or not planned.pieces:
            return self._detailed(task, slot, [])
        return self._detailed(task, slot, self._past(task, crews, task.actual_end))

    def _rest(self, task: Task, crews: int) -> Rest | None:
        """None if no work is left."""
        hold = task.hold(self._problem.settings.now)
        past = self._past(task, crews, self._now(task))
        is_shared = task.duration is None and task.remaining is None
        left = task.minutes_left(1 if is_shared else crews)
        if left is None:
            done = ((p.end - p.start) * (own_crews(task, p) if is_shared else 1) for p in parts_of(past) if not hold)
            left = task.minutes(1) - sum(done)
        if left <= 0:
            return None
        rest = replace(
            task,
            or_groups=(),
            requires=(),  # links stand for them
            pinned_start=None,
            not_before=hold[1] if hold else self._now(task),
            pinned_people=(*task.pinned_people, *self._team(task, crews)),
        )
        if is_shared:
            # Rounded down, so that rounding up to minutes gives exactly what is left.
            return Rest(replace(rest, man_hours=Decimal(left * 10**9 // HOUR) / 10**9), past)
        return Rest(replace(rest, duration=left, crews=crews), past)

    def _end(self, task: Task, crews: int, team: tuple[str, ...], since: int, minutes: int) -> tuple[int, int]:
        """When so many minutes are worked off, or NEVER, and the horizon that was needed to tell."""
        for last in self._horizons:
            if (end := work_off(self._windows(task, crews, last, team), since, minutes)) is not None:
                return end, last
        return NEVER, self._horizons[-1]

    def _started(self, naming: StartedTeams, task: Task, crews: int) -> Slot:
        assert task.actual_start is not None
        now, hold = self._now(task), task.hold(self._problem.settings.now)
        resumes = hold[1] if hold else now
        left = 0 if self._problem.may_split(task) else task.minutes_left(crews)
        since = task.actual_start if left is None and not hold else resumes
        minutes = task.minutes(crews) if left is None else left
        staffing = self._qualifications.staffing(task, crews)
        team = self._team(task, crews)
        end, last = self._end(task, crews, team, since, minutes)
        if staffing is not None and not task.can_hand_over and (not team or end == NEVER):
            self.guessed_teams.add(task.id)
            eligible = self._qualifications.eligible(staffing)
            ends = {name: self._end(task, crews, (name,), since, minutes)[0] for name in eligible}
            team = naming.soonest_team(task, staffing, resumes, ends)
            end, last = self._end(task, crews, team, since, minutes)
        if end == NEVER:
            who = "its crews are never on duty" if staffing is None else "nobody who can do it is on duty for that long"
            raise NoPlanError([f"{cell(task, 'Remaining (min)')} cannot be finished: {who}."])
        slot, planned = Slot(task.actual_start, max(resumes, end), crews), self._old.get(task.id)
        if staffing is None and not (planned and planned.pieces) and not self._problem.may_split(task):
            return self._detailed(task, slot, [])
        ahead = _within(self._windows(task, crews, last, team), resumes, slot.end)
        if staffing is None:
            pieces = [Piece(group, *span, n) for span in ahead for group, n in crews_needed(task, crews).items()]
        else:
            pieces = naming.pieces(task, crews, ahead, team, self._unrolled(last).attendance)
        return self._detailed(task, slot, joined([*self._past(task, crews, now), *pieces]))


def _within(open_times: Array, first: int, last: int) -> list[tuple[int, int]]:
    rows = open_times.clip(first, max(first, last))
    return [(start, end) for start, end in rows[rows[:, 0] < rows[:, 1]].tolist()]
