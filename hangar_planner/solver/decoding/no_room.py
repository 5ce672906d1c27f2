"""Why a task fits nowhere even by itself, in the planner's words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from hangar_planner.model.problem import HOUR, WEEK, Task
from hangar_planner.model.wording import count, hours, licence_for, listing, moment, span
from hangar_planner.solver.errors import cell
from hangar_planner.solver.instance.duties import Line, crews_needed, windows
from hangar_planner.solver.instance.independence import worked_on
from hangar_planner.solver.instance.people import Names, Staffing
from hangar_planner.solver.instance.translation import Translation

_ROSTERS = "(sheets People, Roster and Absences)"


def why_no_room(translation: Translation, node: int, ready: int) -> str:
    """For a node that cannot be done from this moment on, even if any people may do any part of it."""
    task = translation.graph.tasks[node]
    if lagging := [link for link in task.links if link.working and link.lag > _time_on_duty(translation, task.group)]:
        return (
            f"{cell(task, 'After')} has a lag of {hours(lagging[0].lag / HOUR)} of working time, "
            f"but {task.group} is never on duty for that long (sheets Groups, Shifts and Absences)."
        )
    ready = min(ready, translation.instance.horizon - 1)
    reason = next(_Reasons(translation, task, ready).in_order())
    if others := task.group_choices[1:]:
        return f"{reason} Nor can {listing(others)} do it (column Or group)."
    return reason


def _time_on_duty(translation: Translation, group: str) -> int:
    return int(np.diff(translation.duties.windows({group: 1})).sum())


class _Reasons:
    """With the task's own group and its most crews, since with more of them more licences can be held."""

    def __init__(self, translation: Translation, task: Task, ready: int) -> None:
        self._translation = translation
        self._problem = translation.problem
        self._task = task
        self._ready = ready
        self._since = f" from {moment(self._problem.settings, ready)} on" if ready else ""
        staffings = (translation.qualifications.staffing(task, crews) for crews in task.crew_choices)
        self._staffings = [staffing for staffing in staffings if staffing in translation.people.number and staffing]

    def in_order(self) -> Iterator[str]:
        """The plainest first. There is always one."""
        if self._staffings:
            yield from self._qualifications(self._staffings[-1])
        yield from self._crews()
        if self._staffings:
            yield from self._never_together(self._staffings[0])
        yield from self._too_little_time()

    def _qualifications(self, staffing: Staffing) -> Iterator[str]:
        task, people = self._task, self._translation.people
        eligible = self._translation.qualifications.eligible(staffing)
        groups = listing(crews_needed(task, 1))
        kind = self._problem.aircraft_by_name[task.aircraft].type
        for licence, holders in zip(task.licences, staffing.holders, strict=True):
            wanted = licence_for(licence, kind)
            needs = f"{cell(task, 'Licence')} needs {wanted}, but"
            if not staffing.roles:
                yield f"{needs} only named people can hold a licence, and sheet People has nobody in {groups}."
            elif not holders:
                yield f"{needs} nobody holds that (sheet People, column Licences)."
            elif not holders & eligible:
                yield f"{needs} nobody in {groups} holds that; only {listing(sorted(holders))} (sheet People)."
        for name in sorted(staffing.required - eligible):
            yield f"{cell(task, 'Pinned people')} is pinned to {name}, who is not in {groups} (sheet People)."
        if len(staffing.required) > staffing.size:
            takes = count(staffing.size, "person")
            yield f"{cell(task, 'Pinned people')} is pinned to {listing(sorted(staffing.required))}, but takes {takes}."
        if any(people.suffice(one, people.names) for one in self._staffings):
            return
        members = self._translation.qualifications.members
        fewest = self._staffings[0]
        if len(eligible) < fewest.size or any(len(members[group]) < seats for group, seats in fewest.roles):
            wants = listing(f"{seats} of {group}" for group, seats in fewest.roles)
            column = "Also needs" if len(fewest.roles) > 1 else "Crews"
            there = listing(sorted(eligible))
            yield f"{cell(task, column)} needs {wants} at once, but has only {there} (sheet People)."
        if not task.licences and not staffing.required:
            yield f"{cell(task, 'Also needs')} needs {groups} at once, but they share too many people (sheet People)."
        column = "Licence" if task.licences else "Pinned people"
        wants = listing([*task.licences, *sorted(staffing.required)])
        takes = listing(f"{seats} of {group}" for group, seats in staffing.roles)
        yield f"{cell(task, column)} needs {wants}, but takes only {takes}, who cannot cover all that (sheet People)."

    def _crews(self) -> Iterator[str]:
        task = self._task
        for group, amount in crews_needed(task, task.crews).items():
            times, levels = self._translation.duties.lines[group]
            if (most := int(levels[np.searchsorted(times, self._ready, "right") - 1 :].max())) < amount:
                column = "Crews" if group == task.group and task.crews > most else "Also needs"
                there = {0: "none is", 1: "only 1 is"}.get(most, f"at most {most} are")
                is_named = group in self._problem.members
                sheets = _ROSTERS if is_named else "(sheets Groups, Shifts and Absences)"
                yield (
                    f"{cell(task, column)} needs {count(amount, 'person' if is_named else 'crew')} of {group}, but "
                    f"{there} ever on duty{self._since} {sheets}."
                )

    def _lengths(self, lines: list[tuple[Line, int]]) -> np.ndarray:
        """Of the stretches ahead in which each line is at least its amount."""
        return np.diff(windows(lines).clip(self._ready)).ravel()

    def _lines(self) -> list[tuple[Line, int]]:
        task, duties, people = self._task, self._translation.duties, self._translation.people
        lines = [(duties.lines[group], amount) for group, amount in crews_needed(task, task.crews).items()]
        for staffing in self._staffings[:1]:
            lines.append((people.could_staff(staffing, duties.attendance.times, people.on_duty(duties)), 1))
        return lines

    def _never_together(self, staffing: Staffing) -> Iterator[str]:
        if self._lengths(self._lines()).any():
            return
        task, duties, qualifications = self._task, self._translation.duties, self._translation.qualifications
        eligible = qualifications.eligible(staffing)
        wants: dict[str, tuple[str, tuple[Line, int]]] = {}

        def add(column: str, what: str, names: Names, amount: int = 1) -> None:
            who = listing(sorted(names), most=3).replace(" and ", " or " if amount == 1 else " and ")
            wants[f"{what} ({who})" if what else who] = column, (duties.count_of(names), amount)

        for name in sorted(staffing.required):
            add("Pinned people", "", frozenset([name]))
        for licence, holders in zip(task.licences, staffing.holders, strict=True):
            add("Licence", f"a holder of {licence}", holders & eligible)
        for group, amount in crews_needed(task, task.crews).items():
            if group in qualifications.members:
                add("Also needs", f"{amount} of {group}", qualifications.members[group], amount)
            else:
                wants[f"{count(amount, 'crew')} of {group}"] = "Also needs", (duties.lines[group], amount)
        for size in (1, 2):
            for some in combinations(wants, size):
                if not self._lengths([wants[one][1] for one in some]).any():
                    never = "who is never on duty" if size == 1 else "but they are never on duty together"
                    place = cell(task, wants[some[0]][0])
                    yield f"{place} needs {' and '.join(some)}, {never}{self._since} {_ROSTERS}."
        column = next(iter(wants.values()))[0]
        yield (
            f"{cell(task, column)} needs {listing(wants)}, but people who could cover all that are never on duty "
            f"together{self._since} {_ROSTERS}."
        )

    def _too_little_time(self) -> Iterator[str]:
        task, lines = self._task, self._lines()
        lengths = self._lengths(lines)
        if not lengths.any():
            groups = listing(crews_needed(task, 1))
            yield f"{cell(task, 'Also needs')} needs {groups} together, but their shifts never overlap{self._since}."
        if not task.can_pause and lengths.max() < task.minutes(task.crews):
            yield (
                f"{cell(task, 'Can pause')} takes {span(task.minutes(task.crews))} in one piece, but the longest "
                f"that its crews are on duty without a break is {span(int(lengths.max()))} "
                f"{_ROSTERS if self._staffings else '(sheet Shifts)'}."
            )
        column = "Man-hours" if task.duration is None else "Duration (min)"
        horizon, last = self._translation.instance.horizon, int(windows(lines)[-1, 1])
        if self._staffings and self._problem.roster and last < horizon // 2:
            yield (
                f"{cell(task, column)} cannot be finished by {moment(self._problem.settings, last)}, and after that "
                "the roster has nobody who can do it. Extend sheet Roster, or give its people a Pattern."
            )
        years = horizon // (52 * WEEK)
        yield f"{cell(task, column)} finds too little working time{self._since} to end within {years} years."


def why_no_team(translation: Translation, node: int) -> str:
    """For a node that those on duty could staff, were it not for hand-overs or independence."""
    problem, people, qualifications = translation.problem, translation.people, translation.qualifications
    task, row = translation.graph.tasks[node], translation.instance.team_row[node]
    barred = set(people.names_in(translation.instance.barred[row].tolist())) if row >= 0 else set()
    staffing = qualifications.staffing(task, task.crews)
    in_the_way = barred & qualifications.eligible(staffing) if staffing else set()
    if staffing is not None and in_the_way and not people.suffice(staffing, set(people.names) - barred):
        return _not_independent(translation, task, staffing, barred)
    if task.can_hand_over and in_the_way:
        return (
            f"{cell(task, 'Independent of')} must be done without {listing(sorted(in_the_way))}, but the others "
            f"who can do it are not on duty for long enough {_ROSTERS}. With Can split it could wait."
        )
    if task.can_hand_over:
        others = listing(problem.independence[task.id])
        return (
            f"{cell(task, 'Independent of')} must share nobody with {others}, but no way was found to do it that "
            f"leaves enough people for {others}. Add people, or set Can hand over to no."
        )
    way = "" if task.can_pause else " in one piece"
    return (
        f"{cell(task, 'Can hand over')} takes {span(task.minutes(task.crew_choices[-1]))}{way} with the same people, "
        f"but no people who can do it are on duty together for that long {_ROSTERS}."
    )


def _not_independent(translation: Translation, task: Task, staffing: Staffing, barred: set[str]) -> str:
    problem, qualifications = translation.problem, translation.qualifications
    eligible = qualifications.eligible(staffing)
    wanted = [
        (f"holder of {name}", holders & eligible) for name, holders in zip(task.licences, staffing.holders, strict=True)
    ]
    wanted += [(f"member of {group}", qualifications.members[group]) for group, _ in staffing.roles]
    what, names = next(((what, names) for what, names in wanted if names <= barred), ("", eligible & barred))
    others = problem.independence[task.id]
    done = [other for other in others if names & set(worked_on(problem, translation.history, other))]
    who = listing(sorted(names))
    if what and len(names) == 1:
        who = f"{who}, the only {what},"
    elif what:
        who = f"every {what} ({who})"
    if done:
        return (
            f"{cell(task, 'Independent of')} must share nobody with {listing(done)}, but {who} worked on that. "
            "Nobody can inspect their own work."
        )
    pair = sorted((task.id, *others))
    stating = next(
        problem.task_by_id[name] for name in pair if set(problem.task_by_id[name].independent_of) & set(pair)
    )
    return (
        f"{cell(stating, 'Independent of')} must share nobody with {listing(n for n in pair if n != stating.id)}, but "
        f"{who} is needed for each. Nobody can inspect their own work."
    )


def short_rosters(translation: Translation) -> Iterator[str]:
    """For each group of people whose own work is more than all the hours that the roster gives it."""
    problem, now = translation.problem, max(0, translation.problem.settings.now or 0)
    work: dict[str, int] = defaultdict(int)
    for task in translation.graph.tasks:
        if len(task.group_choices) == 1:
            work[task.group] += task.minutes(1) * (1 if task.duration is None else task.crews)
    for group in problem.members if problem.roster else ():
        times, levels = translation.duties.lines[group]
        on_duty = int(np.diff(times.clip(now)) @ levels[:-1])
        if 0 < on_duty < work[group]:
            last = moment(problem.settings, int(times[-1]))
            yield (
                f"{group} has {hours(work[group] / HOUR)} of work left, but its people are on duty for only "
                f"{hours(on_duty / HOUR)} more, until {last}. Extend sheet Roster, or give them a Pattern."
            )
