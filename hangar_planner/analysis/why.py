"""Why a task starts when it does, found by trying it earlier and asking the checker what breaks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from hangar_planner.analysis.running import Watch
from hangar_planner.analysis.why_people import People, Wait
from hangar_planner.model.checker import Violation
from hangar_planner.model.checker.nearby import Nearby
from hangar_planner.model.links import cleared, link_words, tied_moment
from hangar_planner.model.pieces import own_crews, parts_of
from hangar_planner.model.problem import LONGEST_PLAN, WEEK, Problem, Task
from hangar_planner.model.roster import Roster, needs_in, needs_of
from hangar_planner.model.schedule import Piece, Schedule, Slot
from hangar_planner.model.steps import Stretch, clipped
from hangar_planner.model.wording import count, moment, period, span

# A task can be held by several rules at once. The ones that no reshuffle could lift are named first.
_FIRMEST_FIRST = (
    "arrival",
    "not before",
    "now",
    "start",
    "after",
    "step",
    "phase",
    "bay",
    "move",
    "tasks at once",
    "state",
    "zone",
    "crews",
)
_BY_THE_CLOCK = _FIRMEST_FIRST[: _FIRMEST_FIRST.index("after")]
_WHILE_AT_WORK = ("zone", "crews")
_MOST_SPLITS_TOLD = 3


@dataclass(frozen=True)
class Reason:
    """`rule` is the checker's name for what holds the task, or 'pin', 'progress', 'shift' or 'nothing'.

    It is 'hand over' or 'split' where the task could start sooner only with other people or with fewer crews at first.
    """

    task: str
    rule: str
    sentence: str
    blocker: str | None = None
    tried: int | None = None
    """An earlier start that breaks that rule."""


def _pieces_of(task: Task, crews: int, stretches: Sequence[Stretch]) -> list[Piece]:
    return [Piece(group, *stretch, amount) for stretch in stretches for group, amount in needs_of(task, crews)]


def _cure(task: Task) -> str:
    return f" and its wait of {span(task.wait_after)}" if task.wait_after else ""


def _would(wait: Wait) -> str:
    return wait.told().replace("waits", "would wait", 1)


class Explainer:
    """For a valid plan."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem, self._schedule, self._roster = problem, schedule, Roster(problem)
        self._nearby = Nearby(problem, schedule, self._roster)
        self._people = People(problem, schedule, self._roster)
        self._known: dict[str, Reason] = {}

    def last_task(self, aircraft: str | None = None) -> str | None:
        """The task that decides an aircraft's release, or the whole plan's end."""
        own = (task.id for task in self._problem.tasks if aircraft in (None, task.aircraft))
        return max(own, key=lambda name: self._schedule.slots[name][1::-1], default=None)

    def chain(self, name: str, watch: Watch | None = None) -> list[Reason]:
        """From the task back to the root cause."""
        reasons: dict[str, Reason] = {}
        start = max(1, self._schedule.slots[name].start)
        task: str | None = name
        while task is not None and task not in reasons:
            reasons[task] = self.reason(task)
            if watch is not None:
                watch.tell(min(1.0, max(0.0, 1 - self._schedule.slots[task].start / start)))
            task = reasons[task].blocker
        return list(reasons.values())

    def reason(self, name: str) -> Reason:
        if name not in self._known:
            self._known[name] = self._find(self._problem.task_by_id[name], self._schedule.slots[name])
        return self._known[name]

    def choices(self, name: str) -> list[str]:
        """Sentences on why an open task is with another group than its own, and why it is split. Mostly none."""
        task, slot = self._problem.task_by_id[name], self._schedule.slots[name]
        sentences = []
        if slot.group is not None and not task.is_recorded:
            sentences.append(f"It went to {slot.group}. {self._about_own_group(task, slot)}.")
        if self._problem.may_split(task) and task.actual_end is None:
            splits = list(self._splits(task, slot))
            sentences += splits[:_MOST_SPLITS_TOLD]
            if len(splits) > _MOST_SPLITS_TOLD:
                sentences.append(f"It is split in {count(len(splits) - _MOST_SPLITS_TOLD, 'more place')}.")
        return sentences

    def _when(self, minute: int) -> str:
        return moment(self._problem.settings, minute)

    def _find(self, task: Task, slot: Slot) -> Reason:
        if task.is_recorded:
            text = f"{task.id} was started at {self._when(slot.start)}"
            if hold := task.hold(self._problem.settings.now):
                text += f", and is on hold until {self._when(hold[1])}"
            return Reason(task.id, "progress", f"{text}.")
        if task.pinned_start is not None:
            return Reason(task.id, "pin", f"{task.id} is pinned to {self._when(slot.start)}.")
        chosen = task.done_by(slot.group)
        crews = task.crews if self._problem.may_split(task) else slot.crews
        manned = self._previous_manned_start(chosen, slot, crews)
        then = ""
        for tried in dict.fromkeys([slot.start - 1, slot.start - 1 if manned is None else manned]):
            if wait := self._wait_from(task, slot, tried, crews):
                return Reason(task.id, wait.rule, f"{task.id} {wait.told(then)}.", wait.blocker, tried)
            then = f", and then for {self._shift_awaited(chosen, slot, crews)}"
        if manned is not None and (wait := self._kept_whole(task, slot, manned)):
            return Reason(task.id, wait.rule, f"{task.id} {wait.told()}.", wait.blocker)
        if manned is None:
            missing = self._people.missing_from_duty(chosen, crews, slot.start - 1)
            which = f"with {missing}" if missing else "that can do it"
            return Reason(task.id, "shift", f"{task.id} waits for the first shift {which}.", None, slot.start - 1)
        return Reason(
            task.id,
            "nothing",
            f"Nothing holds {task.id}: it was put or kept here, and could start earlier.",
            None,
            manned,
        )

    def _shift_awaited(self, task: Task, slot: Slot, crews: int) -> str:
        if missing := self._people.missing_from_duty(task, crews, slot.start - 1):
            return f"a shift with {missing}"
        return "its crews' shift" if task.can_pause else "a shift that it fits into"

    def _wait_from(self, task: Task, slot: Slot, tried: int, crews: int) -> Wait | None:
        """What stands in the way of this earlier start with so many crews, whoever were to do it."""
        chosen = task.done_by(slot.group)
        if task.can_pause and (slot.pieces or self._problem.may_split(task)):
            sooner = self._roster.staffable(chosen, Slot(tried, tried + 1, crews))
            pieces = [*_pieces_of(chosen, crews, sooner), *self._roster.pieces(task, slot)]
            trial = Slot(tried, slot.end, slot.crews).with_details(group=slot.group, pieces=pieces)
            end = self._end_with_a_minute_less(task, slot) if sooner and task.links else slot.end
        else:
            trial = self._roster.slot(task, tried, crews, slot.group)
            sooner = clipped(self._roster.stretches(task, trial), tried, slot.start)
            end = trial.end
        wait = self._wait(task, trial, crews, sooner, _FIRMEST_FIRST)
        if wait is not None and wait.rule in _BY_THE_CLOCK:
            return wait
        return self._wait_by_link(task, Slot(tried, end, crews)) or wait

    def _end_with_a_minute_less(self, task: Task, slot: Slot) -> int:
        """Where its work would end, if the last minute of that were done before its start."""
        work = clipped(self._roster.stretches(task, slot), slot.start, slot.end - 1)
        return work[-1][1] if work else slot.end - 1

    def _wait_by_link(self, task: Task, trial: Slot) -> Wait | None:
        """For a task that has links with a type or a lag: the one of all its links that the trial misses by most."""
        if not task.links:
            return None
        tasks, slots = self._problem.task_by_id, self._schedule.slots
        allowed = {
            link: cleared(self._roster, link, tasks[link.earlier], slots[link.earlier], task) for link in task.all_links
        }
        link = max(allowed, key=lambda link: allowed[link] - tied_moment(link, trial))
        if tied_moment(link, trial) >= allowed[link]:
            return None
        earlier, when = tasks[link.earlier], self._when(allowed[link])
        if link.is_plain:
            return Wait("after", f"waits for its predecessor {earlier.id}{_cure(earlier)}", earlier.id)
        event = link_words(link).partition(" ")[2]
        if not link.lag:
            event = f"when {event.removeprefix('once ')}"
        if earlier.wait_after and not link.from_start:
            event += f", counting that task's wait of {span(earlier.wait_after)}"
        waits = "waits so as not to end before" if link.to_end else "waits until"
        return Wait("after", f"{waits} {when}, which is {event}", earlier.id)

    def _wait(
        self, task: Task, trial: Slot, crews: int, new_work: Sequence[Stretch], rules: Sequence[str]
    ) -> Wait | None:
        """The firmest of these rules that the trial breaks. A lack of named people says more than one of crews."""
        breaches = [breach for breach in self._nearby.breaches({task.id: (task, trial)}) if breach.rule in rules]
        firmest = min(breaches, key=lambda breach: _FIRMEST_FIRST.index(breach.rule), default=None)
        if firmest is None or firmest.rule == "crews":
            lack = self._people.lack(task.done_by(trial.group), crews, new_work)
            if lack or firmest is None:
                return lack
        blocker, words = self._waits_for(task.done_by(trial.group), self._schedule.slots[task.id], firmest)
        return Wait(firmest.rule, words, blocker)

    def _kept_whole(self, task: Task, slot: Slot, tried: int) -> Wait | None:
        """For a task that could start then, but not with the crews or the people that it begins with."""
        chosen, crews = task.done_by(slot.group), slot.crews
        if self._problem.may_split(task):
            crews = own_crews(chosen, parts_of(self._roster.pieces(task, slot))[0])
            fewer = "With fewer crews at first, it could begin sooner"
            if not self._roster.staffable(chosen, Slot(tried, tried + 1, crews)):
                return Wait("split", f"waits for a shift with {count(crews, 'crew')} for it", None, fewer)
            if wait := self._wait_from(task, slot, tried, crews):
                return Wait("split", wait.words, wait.blocker, fewer)
        until = tried + 1 if task.can_pause else min(slot.start, tried + chosen.minutes(crews))
        return self._people.own_team(chosen, slot, crews, (tried, until))

    def _about_own_group(self, task: Task, slot: Slot) -> str:
        trial = self._roster.slot(task, slot.start, task.crews)
        work = self._roster.stretches(task, trial)
        if not work or work[0][0] > slot.start or (len(work) > 1 and not task.can_pause):
            missing = self._people.missing_from_duty(task, task.crews, slot.start)
            return f"{task.group} would need {missing or 'more crews'} on duty then"
        if wait := self._wait(task, trial, task.crews, work, ("move", *_WHILE_AT_WORK)):
            return f"With {task.group} it {_would(wait)}"
        soonest = self._roster.slot(task, slot.start, task.crew_choices[-1]).end
        if min(soonest, trial.end) > slot.end:
            return f"With {task.group} it would not end before {self._when(min(soonest, trial.end))}"
        return f"{task.group} has crews free for it then too: it was put or kept there"

    def _splits(self, task: Task, slot: Slot) -> Iterator[str]:
        """A sentence for each stop that is more than a pause, and for each change in its crews, from Now on."""
        chosen, settings = task.done_by(slot.group), self._problem.settings
        for before, after in pairwise(parts_of(slot.pieces)):
            if after.start < (settings.now or 0):
                continue
            had, has = own_crews(chosen, before), own_crews(chosen, after)
            since = max(before.end, settings.now or 0)
            if stop := self._roster.staffable(chosen, Slot(since, after.start, task.crews)):
                text = f"It is put aside {period(settings, stop[0][0], after.start)}"
                if wait := self._wait_at(task, slot, stop[0][0], task.crews):
                    yield f"{text}. At first it {wait.told()}."
                else:
                    yield f"{text}, although crews are free for it at first."
            elif has != had:
                text = f"From {self._when(after.start)} it has {count(has, 'crew')} in place of {had}"
                if has < had and not self._roster.staffable(chosen, Slot(after.start, after.start + 1, has + 1)):
                    yield f"{text}, as no more are on duty."
                elif has < had and (wait := self._wait_at(task, slot, after.start, has + 1)):
                    yield f"{text}: with more it {_would(wait)}."
                else:
                    yield f"{text}."

    def _wait_at(self, task: Task, slot: Slot, minute: int, crews: int) -> Wait | None:
        """What keeps so many crews from working on it in this minute of its slot."""
        work = [(minute, minute + 1)]
        pieces = _pieces_of(task.done_by(slot.group), crews, work)
        trial = Slot(minute, minute + 1, crews).with_details(group=slot.group, pieces=pieces)
        return self._wait(replace(task, actual_start=None), trial, crews, work, _WHILE_AT_WORK)

    def _previous_manned_start(self, task: Task, slot: Slot, crews: int) -> int | None:
        """The latest earlier start at which its crews are on duty, for long enough if it cannot pause."""
        if task.is_milestone:
            return slot.start - 1
        needed = 1 if task.can_pause else task.minutes(crews)
        for first in (max(-WEEK, slot.start - 2 * WEEK), max(-WEEK, slot.start - LONGEST_PLAN)):
            for start, end in reversed(self._roster.stretches(task, Slot(first, slot.start - 1 + needed, crews))):
                if end - start >= needed:
                    return end - needed
        return None

    def _waits_for(self, task: Task, slot: Slot, breach: Violation) -> tuple[str | None, str]:
        tasks, slots, rule = self._problem.task_by_id, self._schedule.slots, breach.rule
        others = [tasks[name] for name in breach.tasks if name != task.id]
        if not others:
            arrival = self._problem.aircraft_by_name[task.aircraft].arrival
            return None, {
                "arrival": f"waits for {task.aircraft} to arrive at {self._when(arrival or 0)}",
                "not before": f"waits for its part or Not before, at {self._when(task.not_before or 0)}",
                "zone": f"waits for room that zone {task.zone} does not have",
                "crews": "waits for more crews to be on duty",
                "now": "cannot start before Now",
            }.get(rule, "cannot start before the plan does")
        # Of the tasks in its way, the one whose end let it start.
        other = max(others, key=lambda t: (slots[t.id].end <= slot.start, slots[t.id].end))
        cure = _cure(other)
        theirs = dict(needs_in(other, slots[other.id]))
        shared = [group for group, _ in needs_of(task, 1) if group in theirs] or [task.group]
        clash = next((f"{s} to be {v}" for s, v in task.requires if dict(other.requires).get(s, v) != v), "")
        return other.id, {
            "after": f"waits for its predecessor {other.id}{cure}",
            "step": f"waits for the step before it, {other.id}{cure}",
            "phase": f"waits for {other.id}, the last of an earlier phase{cure}",
            "bay": f"waits for {other.aircraft} to leave bay {self._schedule.bays.get(task.aircraft)} after {other.id}",
            "move": f"waits for the move from {slots[other.id].group or other.group} after {other.id}",
            "tasks at once": f"waits for {task.aircraft} to be free of {other.id}",
            "state": f"waits for {clash}, which {other.id} prevents",
            "zone": f"waits for room in zone {task.zone}, taken by {other.id}",
            "crews": f"waits for crews of {shared[0]}, busy with {other.id}",
        }[rule]
