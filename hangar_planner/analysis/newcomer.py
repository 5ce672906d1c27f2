"""Can we take this aircraft? Its earliest release that makes no other later, for each day on which it could arrive.

Every day gets a first fit into the room that is left, which is quick. The most promising days then get a search.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from hangar_planner.analysis.running import Watch
from hangar_planner.analysis.timed_search import Timer, nearer_to, releases_of, searched, sharing_the_time
from hangar_planner.model import edits
from hangar_planner.model.checker import check
from hangar_planner.model.problem import DAY, HOUR, Problem
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.shifts import has_shifts, midnight_before
from hangar_planner.model.wording import Terms, day
from hangar_planner.planning import Mender, cores
from hangar_planner.solver.errors import NoPlanError

_MINUTES_A_MOVE = 1
"""By which the release must be sooner for each task of the others that moves."""
_LENIENT, _STRICT = 3.0, 1000.0
"""The other aircraft's priority, against the newcomer's 1. A high one draws the search away from the newcomer, so it
is used only where the low one has made another aircraft late."""
_FITTING_SHARE = 0.3
"""Of the time. Days that it does not reach are left out."""
_FEWEST_FITTED = 5
_FITS_A_SEARCH = 20
"""A search is worth making only in the time of so many first fits."""
_NIGHT_ENDS = 8 * HOUR
"""A night shift that ends by then does not make a working day."""


@dataclass(frozen=True)
class Offer:
    """A valid plan with the newcomer, in which no other aircraft is released later than is allowed."""

    arrival: int
    release: int
    problem: Problem
    schedule: Schedule
    moved: int
    """Tasks of the other aircraft."""
    is_searched: bool
    """Otherwise it is a first fit, which a search would probably better."""

    @property
    def ground_time(self) -> int:
        return self.release - self.arrival


@dataclass(frozen=True)
class Answer:
    offers: list[Offer]
    """In the order of their arrivals. There is at least one."""
    refused: dict[int, str]
    """The arrivals that have no plan, each with the reason."""
    untried: int
    """Days for which there was no time."""


def best_first(offers: Iterable[Offer], wanted: int | None) -> list[Offer]:
    """The shortest stays of those that meet the wanted release, and then those that come nearest to it."""

    def rank(offer: Offer) -> tuple[int, int, int]:
        too_late = 0 if wanted is None else max(0, offer.release - wanted)
        return too_late, offer.ground_time, offer.release

    return sorted(offers, key=rank)


def soonest(offers: Iterable[Offer]) -> Offer:
    """The earliest release, with the latest arrival that has it."""
    return min(offers, key=lambda offer: (offer.release, offer.ground_time))


def arrivals_between(problem: Problem, name: str, first: int, last: int) -> list[int]:
    """Daily at the first one's time, but not on days on which no group of this aircraft works, unless all are such."""
    groups = {task.group for task in problem.tasks if task.aircraft == name and not task.is_milestone}
    groups = {group for group in groups if has_shifts(problem, group)} or groups
    roster = Roster(problem)

    def is_open(arrival: int) -> bool:
        midnight = midnight_before(problem.settings, arrival)
        begins = min(max(arrival, midnight + _NIGHT_ENDS), midnight + DAY // 2)
        return any(roster.on_duty(group, begins, midnight + DAY).levels.any() for group in groups)

    every_day = list(range(first, last + 1, DAY))
    return list(filter(is_open, every_day)) or every_day


def offers_for(
    problem: Problem,
    schedule: Schedule,
    name: str,
    arriving_at: Callable[[int], Problem],
    arrivals: Sequence[int],
    *,
    wanted: int | None = None,
    up_to_due_dates: bool = False,
    in_place: bool = False,
    seconds: float = 11,
    watch: Watch | None = None,
) -> Answer:
    """For a valid plan. `arriving_at` gives the problem with the aircraft of this name added.

    With `up_to_due_dates`, the others may be later as long as they are on time. With `in_place`, none of their tasks
    moves. Raises NoPlanError where the newcomer fits nowhere.
    """
    watch = watch or Watch()
    watch.ready_solver()
    timer = Timer.of(seconds, watch.cancel)
    allowed = releases_of(problem, schedule)
    if up_to_due_dates:
        allowed = {other: max(end, problem.aircraft_by_name[other].due or end) for other, end in allowed.items()}
    visits: dict[int, _Visit] = {}
    fitting, began = timer.part(_FITTING_SHARE), time.monotonic()
    for arrival in _spread_out(arrivals):
        if len(visits) >= _FEWEST_FITTED and not fitting.left:
            break
        visits[arrival] = _Visit(arriving_at(arrival), schedule, name, allowed, in_place=in_place)
        visits[arrival].fit_in()
        watch.tell(min(_FITTING_SHARE, 1 - timer.left / seconds))
    spent = time.monotonic() - began
    searching = Timer.of(timer.left - spent / 2, watch.cancel)  # the rest is for checking each day's last plan
    rounds = max(1, int(searching.left * len(visits) / (_FITS_A_SEARCH * spent + 1e-3)))
    chosen = _most_promising(visits, wanted)[: max(2, rounds * cores())]
    sharing_the_time(_Visit.search, chosen, searching, watch.part(_FITTING_SHARE, 1))
    # A plan for one arrival may serve another too. So coming earlier never means leaving later.
    found = sorted((visit.best for visit in visits.values() if visit.best), key=_price)
    for visit in visits.values():
        visit.borrow_from(found)
    refused = {arrival: visits[arrival].refusal for arrival in sorted(visits) if visits[arrival].best is None}
    if not found:
        raise NoPlanError(list(refused.values())[:1])
    offers = [offer for arrival in sorted(visits) if (offer := visits[arrival].best)]
    return Answer(offers, refused, untried=len(arrivals) - len(visits))


def _spread_out(arrivals: Sequence[int]) -> list[int]:
    """The first and the last, and then ever finer steps between them, so that any beginning covers the range."""
    places = sorted(range(len(arrivals)), key=lambda place: (0 < place < len(arrivals) - 1, -(place & -place)))
    return [arrivals[place] for place in places]


def _most_promising(visits: Mapping[int, _Visit], wanted: int | None) -> list[_Visit]:
    """The best arrival, the soonest release, the next best, and last those that the first fit did not take."""
    ranked = best_first((visit.best for visit in visits.values() if visit.best), wanted)
    if ranked:
        ranked.insert(1, soonest(ranked))
    return [visits[arrival] for arrival in dict.fromkeys([*(offer.arrival for offer in ranked), *visits])]


def _price(offer: Offer) -> tuple[int, int]:
    return offer.release + _MINUTES_A_MOVE * offer.moved, offer.moved


def _refusal(problem: Problem, name: str, arrival: int, allowed: Mapping[str, int]) -> str:
    """Where no obstacle is known: what may be to blame. Aircraft that have left by its arrival are not."""
    told = f"No plan was found that takes {name}"
    if any(release > arrival for release in allowed.values()):
        told += f" and makes no other {Terms.of(problem.settings).aircraft} later"
    days = [midnight for row in problem.roster for midnight, _ in row.days]
    if days and not all(person.pattern for person in problem.people):
        told += f". The roster ends on {day(problem.settings, max(days))}, which may be too soon for it"
    return f"{told}."


class _Visit:
    """The plans for one arrival. `allowed` is the latest release of each other aircraft."""

    def __init__(
        self, problem: Problem, old: Schedule, name: str, allowed: Mapping[str, int], *, in_place: bool
    ) -> None:
        self._problem = problem
        self._old = old
        self._name = name
        self._allowed = allowed
        self._in_place = in_place
        self._arrival = problem.aircraft_by_name[name].arrival or 0
        self._is_searched = False
        self.best: Offer | None = None
        self.refusal = _refusal(problem, name, self._arrival, allowed)

    def _guarded(self, due: int, priority_of_others: float) -> Problem:
        """The problem in which the others are due at their limits, so that its lateness is what is to be minimised."""
        aircraft = (
            replace(one, due=due, priority=1)
            if one.name == self._name
            else replace(one, due=self._allowed.get(one.name), priority=priority_of_others)
            for one in self._problem.aircraft
        )
        return replace(self._problem, aircraft=tuple(aircraft))

    def _delays_nobody(self, schedule: Schedule) -> bool:
        releases = releases_of(self._problem, schedule)
        return all(releases[other] <= limit for other, limit in self._allowed.items())

    def _consider(self, schedule: Schedule, *, is_searched: bool = False) -> None:
        """Makes it the best if its release is worth its moves, it keeps every rule, and no other is too late."""
        release, moved = releases_of(self._problem, schedule)[self._name], len(schedule.moved_from(self._old))
        offer = Offer(self._arrival, release, self._problem, schedule, moved, is_searched or self._is_searched)
        if (self._in_place and moved) or (self.best is not None and _price(offer) >= _price(self.best)):
            return
        if self._delays_nobody(schedule) and not check(self._problem, schedule):
            self.best = offer

    def _with_the_old_places(self, schedule: Schedule) -> Schedule:
        return Schedule({**schedule.slots, **self._old.slots}, {**schedule.bays, **self._old.bays})

    def _consider_in_place(self, schedule: Schedule) -> None:
        """The old crews, people and bays come first, where the newcomer leaves them free."""
        self._consider(self._with_the_old_places(schedule))
        self._consider(schedule)

    def borrow_from(self, offers: Iterable[Offer]) -> None:
        """Considers the plans for other arrivals, of which the cheapest come first."""
        own = [task.id for task in self._problem.tasks if task.aircraft == self._name]
        for offer in offers:
            if self.best is not None and _price(offer) >= _price(self.best):
                return
            if all(offer.schedule.slots[name].start >= self._arrival for name in own):
                self._consider(offer.schedule, is_searched=offer.is_searched)

    def fit_in(self) -> None:
        """The old plan with the newcomer's work in the room that is left, without a search."""
        try:
            filled = Mender().mend(self._guarded(self._arrival, _STRICT), self._old)
        except NoPlanError as error:  # as when the roster ends before the work could
            self.refusal = error.reasons[0]
            return
        if filled is not None:
            self._consider_in_place(filled.schedule)

    def search(self, timer: Timer) -> None:
        """First the others stay as they are. Then they may give way."""
        self._is_searched = True
        if self.best is not None:
            self.best = replace(self.best, is_searched=True)
        self._search_in_place(timer.part(1 if self._in_place else 0.45))
        if not self._in_place:
            self._search_with_moves(timer)

    def _start(self) -> Schedule:
        return self._old if self.best is None else self.best.schedule

    def _search_in_place(self, timer: Timer) -> None:
        problem, old = self._guarded(self._arrival, _STRICT), self._old.slots
        waiting = (task for task in problem.own_tasks if task.id in old and not task.is_recorded)
        pinned = edits.with_tasks(problem, (replace(task, pinned_start=old[task.id].start) for task in waiting))
        # Pins do not say who does the work, so the search may miss the old plan.
        if (found := searched(pinned, self._start(), timer)) is not None:
            self._consider_in_place(found)

    def _search_with_moves(self, timer: Timer) -> None:
        for priority in (_LENIENT, _STRICT):
            found = searched(self._guarded(self._arrival, priority), self._start(), timer.part(0.6))
            if found is None:
                return
            if self._delays_nobody(found):
                release = releases_of(self._problem, found)[self._name]
                self._consider(found)
                if timer.left and (self.best is None or release < self.best.release or self.best.moved):
                    wished = self._with_the_old_places(found)
                    self._consider(nearer_to(wished, self._guarded(release, _STRICT), found, timer))
                return
            if not timer.left:
                return
