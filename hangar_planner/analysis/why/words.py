"""The waits of a chain in a planner's words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from hangar_planner.analysis.why.chain import Stage
from hangar_planner.analysis.why.periods import Cause, Kind, Period
from hangar_planner.model.links import link_words
from hangar_planner.model.problem import HOUR, Problem
from hangar_planner.model.roster import most_on_shift
from hangar_planner.model.wording import count, listing, shortened, span

_LONGEST_DESCRIPTION = 48
_MOST_OWNERS = 4
_WORTH_TELLING = 0.1
"""Of a wait, the least share for which a second thing in the way is named."""
_WAITS_FOR = {
    Kind.OTHER_AIRCRAFT: "work on {}",
    Kind.LICENCE: "somebody with licence {}",
    Kind.PERSON: "{}",
    Kind.ZONE: "room in zone {}",
    Kind.TASKS_AT_ONCE: "a free place on {} (Tasks at once)",
    Kind.STATE: "the state {}",
    Kind.SHIFT_END: "a shift long enough for work that cannot pause",
    Kind.PART: "a part",
    Kind.BAY: "bay {}",
    Kind.ARRIVAL: "{} to arrive",
    Kind.CURING: "curing",
    Kind.LAG: "the lag of a link",
    Kind.MOVE: "moves",
    Kind.PUT_ASIDE: "work that is put aside",
    Kind.HOLD: "a hold to end",
    Kind.PIN: "a pinned start",
    Kind.RECORDED: "work on record to begin",
    Kind.NOTHING: "no reason",
}


def in_hours(minutes: int) -> str:
    """'45 min', '31 h' or '8 h 30'. Never days, so that the parts of a whole can be compared."""
    whole, rest = divmod(minutes, HOUR)
    if not whole:
        return f"{rest} min"
    return f"{whole:,} h {rest:02}" if rest else f"{whole:,} h"


def length(periods: Iterable[Period]) -> int:
    return sum(period.end - period.start for period in periods)


def work_in(periods: Iterable[Period]) -> int:
    return length(period for period in periods if period.cause.kind is Kind.WORK)


class Words:
    """Names tasks and waits for one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._tasks = problem.task_by_id
        self._is_single = cache(self._has_one_crew)

    def task(self, name: str, seen_from: str | None = None) -> str:
        """'Inspect wing (T4)', and its aircraft where that is another than `seen_from`."""
        task = self._tasks[name]
        description = shortened(task.description, _LONGEST_DESCRIPTION)
        text = f"{description} ({name})" if description else name
        if task.is_reserve:  # its id is none that the planner knows
            text = f"{description} ({task.group})"
        return text if seen_from in (None, task.aircraft) else f"{text} on {task.aircraft}"

    def thing(self, cause: Cause) -> str:
        """What follows 'waits for'."""
        if cause.kind is Kind.OFF_DUTY:
            return cause.detail or cause.absence or "an absence"
        if cause.kind is Kind.BAY and cause.name.casefold().startswith("bay"):
            return cause.name
        if cause.kind is not Kind.CREWS:
            return _WAITS_FOR[cause.kind].format(cause.name)
        if self._is_single(cause.name):
            return f"the one {cause.name}"
        return f"{cause.name} {'staff' if cause.name in self._problem.members else 'crews'}"

    def waits(self, periods: Iterable[Period]) -> list[tuple[str, list[Period]]]:
        """The periods that are not work, by what they wait for, the longest wait first."""
        found: dict[str, list[Period]] = {}
        for period in periods:
            if period.cause.kind is not Kind.WORK:
                found.setdefault(self.thing(period.cause), []).append(period)
        return sorted(found.items(), key=lambda wait: length(wait[1]), reverse=True)

    def amounts(self, waits: Iterable[tuple[str, list[Period]]]) -> list[str]:
        """'31 h for the one Inspector', for each."""
        return [f"{in_hours(length(periods))} for {thing}" for thing, periods in waits]

    def wait(self, periods: Sequence[Period]) -> str:
        """'the one Inspector, taken by Inspect wing (T4)', for one task's periods with one cause."""
        text = self.thing(periods[0].cause)
        aircraft = self._tasks[periods[0].task].aircraft
        takers = list(dict.fromkeys(name for period in reversed(periods) for name in reversed(period.taken_by)))
        if not takers:
            return text
        if periods[0].cause.kind is Kind.BAY:
            return f"{text}, taken by {self._tasks[takers[0]].aircraft}"
        verb = "prevented" if periods[0].cause.kind is Kind.STATE else "taken"
        more = f" and {count(len(takers) - 1, 'other task')}" if len(takers) > 1 else ""
        return f"{text}, {verb} by {self.task(takers[0], aircraft)}{more}"

    def owners(self, periods: Sequence[Period], aircraft: str) -> str:
        """Whose work has the thing meanwhile, the most first: 'work on B, on C and on A itself'."""
        shares: Counter[str] = Counter()
        for period in periods:
            for name in period.taken_by:
                shares[self._tasks[name].aircraft] += (period.end - period.start) // len(period.taken_by)
        names = (f"{name} itself" if name == aircraft else name for name, _ in shares.most_common())
        return listing(names, _MOST_OWNERS)

    def remarks(self, periods: Sequence[Period]) -> list[str]:
        """Sentences on a wait for one thing: the absences behind it, and what else is in the way at the same time."""
        absences: Counter[str] = Counter()
        others: Counter[str] = Counter()
        for period in periods:
            if period.cause.absence and period.cause.kind is not Kind.OFF_DUTY:
                absences[period.cause.absence] += period.end - period.start
            others.update({self.thing(cause): period.end - period.start for cause in period.also})

        def share(minutes: int) -> str:
            return "all of that" if minutes == length(periods) else f"{in_hours(minutes)} of that"

        sentences = [f"For {share(minutes)}, the cause is {absence}." for absence, minutes in absences.most_common(2)]
        for thing, minutes in others.most_common(2):
            if minutes == length(periods):
                sentences.append(f"All that time, it also waits for {thing}.")
            elif minutes >= _WORTH_TELLING * length(periods):
                sentences.append(f"Within the same hours, it also waits {in_hours(minutes)} for {thing}.")
        return sentences

    def on_other_types(self, wait: Period) -> list[str]:
        """Who seems to hold the licence that is waited for, but has it only for other types of aircraft."""
        problem, licence = self._problem, wait.cause.name
        own_type = problem.aircraft_by_name[self._tasks[wait.task].aircraft].type
        if wait.cause.kind is not Kind.LICENCE or not own_type:
            return []
        types = {aircraft.type for aircraft in problem.aircraft}
        lacking = (person for person in problem.people if not person.holds(licence, own_type))
        names = [person.name for person in lacking if any(person.holds(licence, other) for other in types)]
        return [f"The {licence} of {listing(names, 4)} does not cover the {own_type}."] if names else []

    def order(self, stage: Stage) -> str:
        """Why it comes after the task before it in the chain. Empty if it follows none."""
        follows = stage.follows
        if follows is None:
            return ""
        aircraft = self._tasks[stage.task].aircraft
        earlier = self.task(follows.task, aircraft)
        if follows.by_way_of is not None:
            between = self.task(follows.by_way_of, aircraft)
            return f"It is kept after {earlier}, because {between}, which comes between them, was done out of order."
        if follows.rule == "too many started":
            return f"It is kept after {earlier}, because more tasks are under way than Tasks at once allows."
        if follows.rule == "turn":
            return f"It comes after {earlier}, as {aircraft} has one task at a time."
        cure = self._tasks[follows.task].wait_after
        if follows.link is not None and follows.link.from_start:
            cure = 0
        curing = f", counting that task's wait of {span(cure)}" if cure else ""
        if follows.link is not None and not follows.link.is_plain:
            return f"It may {link_words(follows.link, earlier)}{curing}."
        rank = {"step": ", the step before it", "phase": ", the last of an earlier phase"}.get(follows.rule, "")
        return f"It follows {earlier}{rank}{curing}."

    def _has_one_crew(self, group: str) -> bool:
        if group in self._problem.members:
            return len(self._problem.members[group]) == 1
        return most_on_shift(self._problem, group) == 1
