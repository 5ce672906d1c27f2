"""The changes worth trying: each eases something that the late aircraft wait for, or else the last one."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from hangar_planner.analysis.fewest_hours.finishing import Outcome
from hangar_planner.analysis.why.chain import Chains
from hangar_planner.analysis.why.periods import Kind, Period
from hangar_planner.model import edits, extra_shifts, people_what_if, what_if
from hangar_planner.model.extra_shift_offers import (
    extra_crew_offers,
    extra_person_offers,
    number_of_shifts,
    overtime_offers,
)
from hangar_planner.model.extra_shifts import ExtraShift, Offers, OvertimeLimits, Taken
from hangar_planner.model.measures import Visit, measure
from hangar_planner.model.problem import DAY, HOUR, Problem
from hangar_planner.model.roster import possible_groups
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.stand_ins import stand_in_groups
from hangar_planner.model.wording import Terms, count, day, listing, minutes_past_midnight, moment, one_line

if TYPE_CHECKING:
    from hangar_planner.solver.trials import Replay

_MOST_CHANGES = 8
_MOST_AIRCRAFT = 5
"""Whose chains are looked at."""
_MOST_GROUPS = 3
"""That are tried with one more crew."""
_MOST_REPLAYED = 16
"""Groups, and days, whose worth is judged by a replay."""
_BEST_DAYS = 2
NEEDS_NOTHING = "Another order of work, with nothing changed"
"""The name for a plan that turns out not to use the change that it was found with."""

_Thing = tuple[Kind, str]


@dataclass(frozen=True)
class Change:
    """A changed problem, and extra hours for it. Which of those are needed is found later."""

    name: str
    problem: Problem
    offers: Offers = field(default_factory=Offers)
    taken: Taken = field(default_factory=dict)
    goes_first: str | None = None
    """An aircraft to be taken before the others."""
    narrowed: Callable[[Outcome], tuple[str, Problem]] | None = None
    """Gives the name and the problem for no more of the change than a plan uses."""

    def as_used(self, outcome: Outcome) -> tuple[str, Problem]:
        return self.narrowed(outcome) if self.narrowed else (self.name, outcome.problem)


def changes(problem: Problem, plans: Sequence[Schedule], limits: OvertimeLimits, replay: Replay) -> list[Change]:
    """From the waits in these valid plans. The trials will start from the first, of which this is the replay."""
    return _Changes(problem, plans, limits, replay).found() if problem.tasks else []


def _of_concern(problem: Problem, schedule: Schedule) -> list[Visit]:
    """The aircraft that are most late, or else the last. Where ground time counts, the longest stays."""
    now = problem.settings.now or 0
    visits = [visit for visit in measure(problem, schedule).visits if visit.end > now]
    if late := [visit for visit in visits if visit.late]:
        late.sort(key=lambda visit: -visit.late * problem.aircraft_by_name[visit.aircraft].priority)
        return late[:_MOST_AIRCRAFT]
    if problem.settings.objective == "ground time":
        return sorted(visits, key=lambda visit: -visit.turnaround)[:_MOST_AIRCRAFT]
    last = max((visit.end for visit in visits), default=0)
    return [visit for visit in visits if visit.end == last][:_MOST_AIRCRAFT]


class _Changes:
    """One chain shows one bottleneck and hides the next. So this adds up several, and also replays the plan."""

    def __init__(self, problem: Problem, plans: Sequence[Schedule], limits: OvertimeLimits, replay: Replay) -> None:
        self._problem = problem
        self._plan = plans[0]
        self._limits = limits
        self._minutes: Counter[_Thing] = Counter()
        self._waits: dict[_Thing, list[Period]] = defaultdict(list)
        self._visits = _of_concern(problem, self._plan)
        for plan in plans[:1] if plans[0] == plans[-1] else plans:
            chains = Chains(problem, plan)
            for visit in _of_concern(problem, plan):
                for wait in chains.of_release(visit.aircraft).waits:
                    for cause in (wait.cause, *wait.also):
                        self._minutes[cause.kind, cause.name] += wait.end - wait.start
                        self._waits[cause.kind, cause.name].append(wait)
        last = max((visit.end for visit in self._visits), default=0)
        self._period = max(0, problem.settings.now or 0), last + DAY
        self._replay = replay
        self._copied: set[tuple[str, str]] = set()

    def found(self) -> list[Change]:
        """The likeliest of each sort come first, so that a cut leaves some of each."""
        if not self._visits:
            return []
        groups = self._binding_groups()
        sorts = [self._more_crews(groups), self._overtime(groups), self._others()]
        ranked = [(place, change) for sort in sorts for place, change in enumerate(sort)]
        return [change for _, change in sorted(ranked, key=lambda pair: pair[0])[:_MOST_CHANGES]]

    def _waited_for(self, *kinds: Kind) -> list[_Thing]:
        """The longest wait first."""
        return [thing for thing, _ in self._minutes.most_common() if thing[0] in kinds]

    def _released(self, shifts: Sequence[ExtraShift]) -> int:
        """The sum of the releases that are of concern, in a replay with these shifts."""
        played = self._replay.play(extra_shifts.rows_of(shifts))
        return sum(played.releases[visit.aircraft] if played else visit.end for visit in self._visits)

    def _binding_groups(self) -> list[str]:
        """By turns, those that the chains wait longest for, and those of which one more gains most in a replay."""
        problem = self._problem
        nobody = stand_in_groups(problem)
        by_waits = [name for _, name in self._waited_for(Kind.CREWS) if name not in nobody]
        work = Counter(group for task in problem.tasks if task.actual_end is None for group in possible_groups(task))
        likeliest_first = dict.fromkeys([*by_waits, *dict(work.most_common())])
        alike = [name for name in likeliest_first if name not in problem.members and name not in nobody]
        without, gains = self._released([]), Counter[str]()
        for group in alike[:_MOST_REPLAYED]:
            offers = extra_crew_offers(problem, group, self._period)
            gains[group] = without - self._released(offers.shifts(_all_of(offers)))
        by_replay = [name for name, _ in (+gains).most_common()]
        places = [*enumerate(by_waits), *enumerate(by_replay)]
        return list(dict.fromkeys(name for _, name in sorted(places, key=lambda pair: pair[0])))

    def _more_crews(self, groups: list[str]) -> list[Change]:
        holders = [self._one_more_holder(thing) for thing in self._waited_for(Kind.LICENCE)[:2]]
        found = [self._one_more_in(group) for group in groups[:_MOST_GROUPS]]
        found[1:1] = holders
        return [change for change in found if change is not None and change.taken]

    def _one_more_in(self, group: str) -> Change | None:
        problem = self._problem
        if group not in problem.members:
            offers, name = extra_crew_offers(problem, group, self._period), f"One more crew in {group}"
            return Change(name, problem, offers, _all_of(offers), narrowed=partial(_on_its_shifts, name))
        like = self._most_in_the_way(problem.members[group], self._waits[Kind.CREWS, group])
        return self._one_more_like(like, group, f"One more person like {like} in {group}")

    def _one_more_holder(self, licence: _Thing) -> Change | None:
        problem, waits = self._problem, self._waits[licence]
        task = problem.task_by_id[max(waits, key=lambda wait: wait.end - wait.start).task]
        kind = problem.aircraft_by_name[task.aircraft].type
        groups = {
            person.name: group
            for group in reversed(possible_groups(task))
            for person in problem.people
            if group in person.groups and person.holds(licence[1], kind)
        }
        if not groups:
            return None
        like = self._most_in_the_way(list(groups), waits)
        return self._one_more_like(like, groups[like], f"One more person with licence {licence[1]}, like {like},")

    def _most_in_the_way(self, people: Sequence[str], waits: Sequence[Period]) -> str:
        """The one of them who is at work for longest during these waits, so that a second would be on duty then."""
        during: Counter[str] = Counter()
        in_all: Counter[str] = Counter()
        for piece in (piece for slot in self._plan.slots.values() for piece in slot.pieces):
            for name in set(piece.people).intersection(people):
                in_all[name] += piece.end - piece.start
                during[name] += sum(max(0, min(piece.end, w.end) - max(piece.start, w.start)) for w in waits)
        return max(people, key=lambda name: (during[name], in_all[name]))

    def _one_more_like(self, like: str, group: str, name: str) -> Change | None:
        """None if that is tried already, as when a licence and its group lead to the same person."""
        if (like, group) in self._copied:
            return None
        self._copied.add((like, group))
        larger = people_what_if.with_stand_in(self._problem, like)
        offers = extra_person_offers(larger, like, larger.people[-1].name, group, self._period)
        narrowed = partial(_on_its_shifts, name)
        return Change(name.rstrip(","), larger, offers, _all_of(offers), narrowed=narrowed)

    def _overtime(self, groups: list[str]) -> list[Change]:
        """All that is allowed on the best days, and for the tightest group. The rest is for getting out on time."""
        problem = self._problem
        offers = overtime_offers(problem, self._period, self._limits)
        latest_first = sorted(range(len(offers)), key=lambda number: -offers[number].edge)
        staying = [number for number in latest_first if offers[number].kind is extra_shifts.Kind.STAYING_ON]
        choices = {}
        if on_best_days := self._on_best_days(offers):
            choices[f"Overtime {_on_days(problem, offers.shifts(on_best_days))}"] = on_best_days
        for group in groups[:1]:
            own = [number for number in dict.fromkeys(staying + latest_first) if self._works_for(offers[number], group)]
            choices[f"Overtime for {group}"] = offers.widened({}, own)
        return [Change(name, problem, offers, taken, narrowed=_as_overtime) for name, taken in choices.items() if taken]

    def _works_for(self, offer: extra_shifts.Offer, group: str) -> bool:
        return offer.group == group or offer.person in self._problem.members.get(group, ())

    def _on_best_days(self, offers: Offers) -> Taken:
        """Of the days around which the chains wait longest for crews to come on duty, those that gain most."""
        past_midnight = minutes_past_midnight(self._problem.settings)
        by_day: dict[int, list[int]] = defaultdict(list)
        for number, offer in enumerate(offers):
            by_day[(offer.edge + past_midnight) // DAY].append(number)
        waited: Counter[int] = Counter()
        for thing in self._waited_for(Kind.OFF_DUTY, Kind.SHIFT_END, Kind.CREWS, Kind.LICENCE):
            for wait in self._waits[thing]:
                for minute in range(wait.start, wait.end, HOUR):
                    waited[(minute + past_midnight) // DAY] += 1
        without, gains = self._released([]), Counter[int]()
        for one, _ in waited.most_common(_MOST_REPLAYED):
            gains[one] = without - self._released(offers.shifts(offers.widened({}, by_day[one])))
        return offers.widened({}, [number for one, _ in (+gains).most_common(_BEST_DAYS) for number in by_day[one]])

    def _others(self) -> list[Change]:
        """One for each of zone, part, bay and order of aircraft, by how long they are waited for. Then the next."""
        problem = self._problem
        found: dict[str, tuple[tuple[int, int], Change]] = {}
        for kind, make in ((Kind.ZONE, self._more_room), (Kind.PART, self._earlier_part), (Kind.BAY, self._more_bays)):
            for place, thing in enumerate(self._waited_for(kind)[:2]):
                change = make(thing[1])
                found.setdefault(change.name, ((place, -self._minutes[thing]), change))
        for (aircraft, other), minutes in self._held_up_by_others().most_common(1):
            change = Change(f"Take {aircraft} before {other}", problem, goes_first=aircraft)
            found[change.name] = (0, -minutes), change
        return [change for _, change in sorted(found.values(), key=lambda pair: pair[0])]

    def _held_up_by_others(self) -> Counter[tuple[str, str]]:
        tasks, minutes = self._problem.task_by_id, Counter[tuple[str, str]]()
        for wait in {wait for waits in self._waits.values() for wait in waits}:
            own = tasks[wait.task].aircraft
            for other in {tasks[name].aircraft for name in wait.taken_by} - {own}:
                minutes[own, other] += wait.end - wait.start
        return Counter(dict(sorted(minutes.items())))

    def _more_room(self, zone: str) -> Change:
        problem = self._problem
        more = min(wait.cause.short for wait in self._waits[Kind.ZONE, zone])
        zones = tuple(replace(z, crews=z.crews + more) if z.name == zone and z.crews else z for z in problem.zones)
        return Change(f"Room for {count(more, 'more crew')} in zone {zone}", replace(problem, zones=zones))

    def _more_bays(self, _: str) -> Change:
        return Change("Another bay", what_if.one_more_bay(self._problem))

    def _earlier_part(self, name: str) -> Change:
        """For all the tasks of that aircraft that wait for the same moment."""
        problem = self._problem
        task = problem.task_by_id[name]
        waiting = [
            other
            for other in problem.tasks
            if (other.not_before, other.aircraft) == (task.not_before, task.aircraft) and not other.is_recorded
        ]
        others = f" and {len(waiting) - 1} more" if len(waiting) > 1 else ""
        part = f"The part for {one_line(waiting[0].description) or waiting[0].id}{others} on {task.aircraft}"

        def delivered(when: int | None, to: Problem) -> Problem:
            return edits.with_tasks(to, (replace(one, not_before=when) for one in waiting))

        def narrowed(outcome: Outcome) -> tuple[str, Problem]:
            needed = min(outcome.schedule.slots[one.id].start for one in waiting)
            return f"{part} by {moment(problem.settings, needed)}", delivered(needed, outcome.problem)

        return Change(f"{part} sooner", delivered(None, problem), narrowed=narrowed)


def _all_of(offers: Offers) -> Taken:
    return {number: offer.most for number, offer in enumerate(offers)}


def _on_days(problem: Problem, shifts: Sequence[ExtraShift]) -> str:
    days = list(dict.fromkeys(day(problem.settings, shift.start) for shift in shifts))
    return f"on {listing(days) if len(days) <= _BEST_DAYS else count(len(days), 'day')}"


def _on_its_shifts(name: str, outcome: Outcome) -> tuple[str, Problem]:
    return f"{name} on {count(number_of_shifts(outcome.shifts), 'shift')}", outcome.problem


def _as_overtime(outcome: Outcome) -> tuple[str, Problem]:
    problem = outcome.problem
    groups = sorted({shift.group for shift in outcome.shifts})
    whose = listing(groups) if len(groups) <= 2 else f"{len(groups)} {Terms.of(problem.settings).group_plural}"
    return f"Overtime for {whose} {_on_days(problem, outcome.shifts)}", problem
