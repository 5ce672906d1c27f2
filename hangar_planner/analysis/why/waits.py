"""Divides the time in which a task is ready, but not at work, among the things that keep it from starting."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise

from hangar_planner.analysis.why.periods import Cause, Kind, Period
from hangar_planner.analysis.why.shortages import Shortages
from hangar_planner.model.pieces import own_crews, parts_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.roster import Roster, fixed_team
from hangar_planner.model.schedule import Slot
from hangar_planner.model.steps import Stretch, clipped, united, without

_NARROWEST_FIRST = (Kind.PERSON, Kind.LICENCE)
"""Of things that are in the way equally long, these say more than that their group is busy."""


class _WorkingTime:
    """Counts only the minutes in these stretches."""

    def __init__(self, stretches: list[Stretch]) -> None:
        self._stretches = stretches
        self._before = [0, *accumulate(end - start for start, end in stretches)]

    def first_start_reaching(self, moment: int, minutes: int) -> int:
        """The earliest start from which so many working minutes last beyond the moment."""
        k = max(0, bisect_right(self._stretches, moment, key=lambda stretch: stretch[0]) - 1)
        start, end = self._stretches[k]
        worked = max(0, self._before[k] + max(0, min(moment, end) - start) - minutes + 1)
        k = min(bisect_right(self._before, worked), len(self._stretches)) - 1
        return self._stretches[k][0] + worked - self._before[k]


class Waits:
    """A minute counts for whatever a start in that minute would run into, at once or before the task is over.

    So a gap that is too short for the task counts for the thing that ends the gap.
    """

    def __init__(self, problem: Problem, roster: Roster, shortages: Shortages) -> None:
        self._problem = problem
        self._roster = roster
        self._shortages = shortages

    def before(self, task: Task, slot: Slot, ready: int) -> list[Period]:
        """From when it is ready until it starts."""
        window = ready, slot.start
        if ready >= slot.start:
            return []
        if task.is_milestone:
            return [Period(*window, task.id, Cause(Kind.NOTHING))]
        chosen, fewest, crews = task.done_by(slot.group), slot.crews, slot.crews
        if self._problem.may_split(task):
            fewest = task.crews
            crews = own_crews(chosen, parts_of(self._roster.pieces(task, slot))[0])
        minutes = chosen.minutes(crews)
        working = self._staffable(chosen, range(fewest, crews + 1), window)
        periods = list(self._time_off(chosen, fewest, without([window], working)))
        shortages = list(self._shortages.of(chosen, crews, window, working))
        if not task.can_pause:
            too_short = Cause(Kind.SHIFT_END, chosen.group)
            shortages += [Period(end, end + 1, task.id, too_short) for _, end in working if end < slot.start]
        for period in _divided(task, working, shortages, minutes):
            kinds = {cause.kind for cause in (period.cause, *period.also)}
            if kinds == {Kind.NOTHING}:
                period = self._shortages.people.own_team(chosen, crews, period[:2], minutes) or period
            elif not task.can_hand_over and kinds.isdisjoint((Kind.CREWS, *_NARROWEST_FIRST)):
                team = self._shortages.people.own_team(chosen, crews, period[:2], minutes)
                period = period._replace(also=(*period.also, team.cause)) if team else period
            periods.append(period)
        return sorted(periods, key=lambda period: period.start)

    def within(self, task: Task, slot: Slot, window: Stretch, work: Cause) -> list[Period]:
        """Its work and its pauses, in this part of its slot."""
        if window[0] >= window[1]:
            return []
        if task.actual_end is not None:
            return [Period(*window, task.id, work)]
        worked = clipped(self._roster.stretches(task, slot), *window)
        periods = [Period(*stretch, task.id, work) for stretch in worked]
        pauses = without([window], worked)
        if hold := task.hold(self._problem.settings.now):
            periods += [Period(*stretch, task.id, Cause(Kind.HOLD)) for stretch in clipped(pauses, *hold)]
            pauses = without(pauses, [hold])
        chosen, team = task.done_by(slot.group), fixed_team(task, slot)
        crews = task.crews if self._problem.may_split(task) else slot.crews
        for pause in pauses:
            working = self._staffable(chosen, range(crews, slot.crews + 1), pause, team)
            periods += self._time_off(chosen, crews, without([pause], working), team)
            shortages = list(self._shortages.of(chosen, crews, pause, working))
            for period in _divided(task, working, shortages, minutes=1):
                if period.cause.kind is Kind.NOTHING:
                    period = period._replace(cause=Cause(Kind.PUT_ASIDE))
                periods.append(period)
        return sorted(periods, key=lambda period: period.start)

    def _staffable(self, task: Task, sizes: range, window: Stretch, team: tuple[str, ...] = ()) -> list[Stretch]:
        """With any of these numbers of crews. Two people may bring licences that no one person holds."""
        return united(one for crews in sizes for one in self._roster.staffable(task, Slot(*window, crews), team))

    def _time_off(self, task: Task, crews: int, off: list[Stretch], team: tuple[str, ...] = ()) -> Iterator[Period]:
        for stretch in off:
            yield from self._shortages.duty.time_off(task, crews, stretch, team)


def _divided(task: Task, working: list[Stretch], shortages: list[Period], minutes: int) -> Iterator[Period]:
    """The working time, by what is in the way. Of several things, the first is the one that is so for longest."""
    parts = list(_in_the_way(working, shortages, minutes))
    blocking: Counter[tuple[Kind, str]] = Counter()
    for (start, end), things in parts:
        blocking.update({_thing(one): end - start for one in things})
    lacking: Counter[tuple[Kind, str]] = Counter()
    for one in shortages:
        lacking[_thing(one)] += one.end - one.start

    def weight(one: Period) -> tuple[int, bool, int]:
        return blocking[_thing(one)], one.cause.kind in _NARROWEST_FIRST, lacking[_thing(one)]

    periods = []
    for stretch, things in parts:
        things.sort(key=weight, reverse=True)
        first = things[0] if things else Period(*stretch, task.id, Cause(Kind.NOTHING))
        periods.append(Period(*stretch, task.id, first.cause, tuple(one.cause for one in things[1:]), first.taken_by))
    return joined(periods)


def _thing(shortage: Period) -> tuple[Kind, str]:
    return shortage.cause.kind, shortage.cause.name


def _in_the_way(
    working: list[Stretch], shortages: list[Period], minutes: int
) -> Iterator[tuple[Stretch, list[Period]]]:
    """Parts of the working time, each with the worst shortage of every thing that a start in it would meet."""
    clock = _WorkingTime(working)
    met_from: dict[int, list[Period]] = defaultdict(list)
    for one in shortages:
        met_from[clock.first_start_reaching(one.start, minutes)].append(one)
    starts, ends = {start for start, _ in working}, {end for _, end in working}
    met: list[Period] = []
    is_working = False
    for start, end in pairwise(sorted({*starts, *ends, *met_from, *(one.end for one in shortages)})):
        met = [one for one in (*met, *met_from.get(start, ())) if one.end > start]
        is_working = start in starts or (is_working and start not in ends)
        if is_working:
            by_thing: dict[tuple[Kind, str], list[Period]] = defaultdict(list)
            for one in met:
                by_thing[_thing(one)].append(one)
            yield (start, end), [_worst(same) for same in by_thing.values()]


def _worst(shortages: list[Period]) -> Period:
    """The first of them, as large as the largest. An absence is to blame only if it is so for all."""
    first = min(shortages, key=lambda one: one.start)
    absence = first.cause.absence if all(one.cause.absence for one in shortages) else ""
    short = max(one.cause.short for one in shortages)
    return first._replace(cause=first.cause._replace(short=short, absence=absence))


def _says(period: Period) -> tuple[str, Cause, tuple[Cause, ...]]:
    return period.task, period.cause, period.also


def joined(periods: Iterable[Period]) -> Iterator[Period]:
    """With each run of periods that follow at once, and say the same, made one."""
    last: Period | None = None
    for one in periods:
        if last is not None and last.end == one.start and _says(last) == _says(one):
            last = last._replace(end=one.end, taken_by=tuple(dict.fromkeys((*last.taken_by, *one.taken_by))))
            continue
        if last is not None:
            yield last
        last = one
    if last is not None:
        yield last
