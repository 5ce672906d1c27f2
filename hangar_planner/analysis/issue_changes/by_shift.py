"""Changes in the order in which the floor needs them: by shift and group, with the next 24 hours first."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from hangar_planner.analysis.issue_changes.change import Change, Kind, Stint
from hangar_planner.model.problem import DAY, WEEK, Problem, Settings
from hangar_planner.model.shifts import DatedShift, hours_between, shift_at, shifts_between
from hangar_planner.model.wording import count, listing, moment, period

_MOST_STINTS_TOLD = 4


class Section(Enum):
    """In the order of the list. The values are the planner's words."""

    NEXT = "Next 24 hours"
    GENERAL = "Whole plan"
    LATER = "Later"
    PAST = "Already past"


class Line(NamedTuple):
    """One change, as one group is told of it for one shift. Without a group it is for everybody."""

    section: Section
    shift: DatedShift | None
    group: str
    change: Change
    work: str = ""
    """A sentence on who works when, for a task that is divided in another way."""

    @property
    def text(self) -> str:
        return f"{self.change.text} {self.work}".rstrip()


@dataclass(frozen=True, kw_only=True)
class Choice:
    """Which lines are wanted. None means any."""

    when: Section | DatedShift | None = None
    group: str | None = None
    aircraft: str | None = None
    kind: Kind | None = None
    words: str = ""

    def admits(self, change: Change) -> bool:
        """Whatever its time and group."""
        if self.aircraft not in (None, change.aircraft) or (self.kind is not None and self.kind not in change.kinds):
            return False
        if not self.words:
            return True
        names = (*change.groups, *(stint.who for stint in change.stints))
        text = " ".join((change.task, change.aircraft, change.description, change.text, *names)).casefold()
        return all(word in text for word in self.words.casefold().split())


def _within(stints: Iterable[Stint], shift: DatedShift) -> list[Stint]:
    inside = (stint for stint in stints if stint.start < shift.end and shift.start < stint.end)
    return [Stint(max(start, shift.start), min(end, shift.end), who) for start, end, who in inside]


def _work_on(settings: Settings, change: Change, shift: DatedShift) -> str:
    if not change.stints:
        return ""
    own = _within(change.stints, shift)
    if own == _within(change.former_stints, shift):
        return "This shift's part stays as it was."
    told = (f"{hours_between(settings, start, end)} {who}" for start, end, who in own)
    return f"This shift: {'; '.join(told) or 'no work on it any more'}."


def _work_ahead(settings: Settings, change: Change) -> str:
    if not change.stints:
        return ""
    heading, since = "Still to come", change.stints[0].start
    if change.other_hours and since < change.other_hours[0][0] < change.stints[-1].end:
        since = change.other_hours[0][0]
        heading = f"As it was until {moment(settings, since)}, then"
    told = [f"{period(settings, max(start, since), end)} {who}" for start, end, who in change.stints if end > since]
    if len(told) > _MOST_STINTS_TOLD:
        told[_MOST_STINTS_TOLD - 1 :] = [f"{len(told) - _MOST_STINTS_TOLD + 1} more"]
    return f"{heading}: {'; '.join(told)}."


class ChangesByShift:
    """A change is listed under each shift of the next 24 hours that it touches, so that those lists are complete.

    Any other change is listed once for each of its groups, under the first shift that it touches.
    """

    def __init__(self, problem: Problem, changes: Iterable[Change]) -> None:
        self.problem = problem
        self.changes = list(changes)
        self._now = problem.settings.now or 0
        last = max((end for change in self.changes for _, end in change.periods), default=self._now)
        # The margin gives a shift to a moment that falls between two.
        self._shifts = shifts_between(problem, self._now, max(last, self._now) + WEEK)
        self._shifts = self._shifts or [shift_at(problem, self._now)]
        self._starts = [shift.start for shift in self._shifts]
        self._ends = [shift.end for shift in self._shifts]
        self._touched = {change: self._places_touched(change) for change in self.changes}
        group_order = {group.name: place for place, group in enumerate(problem.groups, 1)} | {"": 0}
        section_order = {section: place for place, section in enumerate(Section)}

        def order(line: Line) -> tuple[object, ...]:
            start = line.shift.start if line.shift else 0
            times = [first for first, last in line.change.periods if last >= start or line.shift is None]
            group = group_order.get(line.group, len(group_order))
            return section_order[line.section], start, group, line.group, bool(line.change.task), min(times, default=0)

        self._order = order
        self._all = sorted((line for change in self.changes for line in self._lines_of(change)), key=order)

    @property
    def shifts(self) -> list[DatedShift]:
        """Those that any change touches."""
        return [self._shifts[place] for place in sorted(set().union(*self._touched.values()))]

    def lines(self, choice: Choice | None = None) -> list[Line]:
        """For one shift, all that touches it. For one group, also what is for everybody."""
        choice = choice or Choice()
        lines = self._all
        if isinstance(choice.when, DatedShift):
            lines = sorted(self._lines_in(choice.when), key=self._order)
        elif choice.when is not None:
            lines = [line for line in lines if line.section is choice.when]
        if choice.group is not None:
            lines = [line for line in lines if line.group in ("", choice.group)]
        return [line for line in lines if choice.admits(line.change)]

    def summary(self) -> str:
        """'5 changes in the next 24 hours, 7 later and 2 already past'."""
        if not self.changes:
            return "No changes"
        sections = Counter({line.change: line.section for line in self._all}.values())
        soon = count(sections[Section.NEXT], "change") if sections[Section.NEXT] else "No change"
        others = {Section.LATER: "later", Section.GENERAL: "to the whole plan", Section.PAST: "already past"}
        rest = (f"{sections[section]:,} {words}" for section, words in others.items() if sections[section])
        return listing([f"{soon} in the next 24 hours", *rest])

    def _places_touched(self, change: Change) -> list[int]:
        """Among the shifts from Now on. A time between two shifts counts for the later one."""
        places: set[int] = set()
        for start, end in change.periods:
            if end > self._now or start >= self._now:
                first = min(bisect_right(self._ends, max(start, self._now)), len(self._shifts) - 1)
                places.update(range(first, max(first + 1, bisect_left(self._starts, end))))
        return sorted(places)

    def _section_of(self, shift: DatedShift) -> Section:
        return Section.NEXT if shift.start < self._now + DAY else Section.LATER

    def _lines_of(self, change: Change) -> list[Line]:
        touched = [self._shifts[place] for place in self._touched[change]]
        soon = [shift for shift in touched if self._section_of(shift) is Section.NEXT]
        places: list[tuple[Section, DatedShift | None]]
        if soon:
            places = [(Section.NEXT, shift) for shift in soon]
        elif not change.periods or (change.aircraft and not change.task):  # a new release is news at any distance
            places = [(Section.GENERAL, None)]
        elif touched:
            places = [(Section.LATER, touched[0])]
        else:
            places = [(Section.PAST, None)]
        lines = []
        for section, shift in places:
            if soon and shift:
                work = _work_on(self.problem.settings, change, shift)
            else:
                work = _work_ahead(self.problem.settings, change)
            lines += [Line(section, shift, group, change, work) for group in change.groups or ("",)]
        return lines

    def _lines_in(self, shift: DatedShift) -> list[Line]:
        if shift not in self._shifts:
            return []
        place = self._shifts.index(shift)
        changes = (change for change, places in self._touched.items() if place in places)
        return [
            Line(self._section_of(shift), shift, group, change, _work_on(self.problem.settings, change, shift))
            for change in changes
            for group in change.groups or ("",)
        ]
