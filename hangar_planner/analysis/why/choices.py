"""Why a task is with another group than its own, and why it is split."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from hangar_planner.analysis.why.chain import Chains
from hangar_planner.analysis.why.words import Words
from hangar_planner.model.checker.nearby import Nearby
from hangar_planner.model.pieces import own_crews, parts_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Schedule, Slot
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import count, moment, period

_MOST_SPLITS_TOLD = 3


class Choices:
    def __init__(self, problem: Problem, schedule: Schedule, chains: Chains, words: Words) -> None:
        self._problem = problem
        self._schedule = schedule
        self._roster = chains.roster
        self._shortages = chains.shortages
        self._words = words

    def of(self, name: str) -> list[str]:
        """Sentences on an open task. Mostly none."""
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

    def _about_own_group(self, task: Task, slot: Slot) -> str:
        trial = self._roster.slot(task, slot.start, task.crews)
        work = self._roster.stretches(task, trial)
        if not work or work[0][0] > slot.start or (len(work) > 1 and not task.can_pause):
            return f"{task.group} does not have the crews for it on duty then"
        if lacking := self._lacking(task, task.crews, work):
            return f"With {task.group} it would wait for {lacking}"
        if self._problem.moves:
            breaches = Nearby(self._problem, self._schedule, self._roster).breaches({task.id: (task, trial)})
            if any(breach.rule == "move" for breach in breaches):
                return f"With {task.group} there would be no time for the move"
        soonest = min(trial.end, self._roster.slot(task, slot.start, task.crew_choices[-1]).end)
        if soonest > slot.end:
            return f"With {task.group} it would not end before {moment(self._problem.settings, soonest)}"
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
                first = stop[0][0]
                text = f"It is put aside {period(settings, first, after.start)}"
                if lacking := self._lacking(chosen, task.crews, [(first, first + 1)]):
                    yield f"{text}. At first it waits for {lacking}."
                else:
                    yield f"{text}, although crews are free for it at first."
            elif has != had:
                text = f"From {moment(settings, after.start)} it has {count(has, 'crew')} in place of {had}"
                then = after.start, after.start + 1
                if has < had and not self._roster.staffable(chosen, Slot(*then, has + 1)):
                    yield f"{text}, as no more are on duty."
                elif has < had and (lacking := self._lacking(chosen, has + 1, [then])):
                    yield f"{text}: with more it would wait for {lacking}."
                else:
                    yield f"{text}."

    def _lacking(self, task: Task, crews: int, work: list[Stretch]) -> str:
        """The first thing that keeps so many crews from working on it at these times, if anything does."""
        shortages = self._shortages.of(task, crews, (work[0][0], work[-1][1]), work)
        first = min(shortages, key=lambda shortage: shortage.start, default=None)
        return "" if first is None else self._words.wait([first])
