"""The chain of an answer to Why, told task by task."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from hangar_planner.analysis.why.chain import Chain, Stage
from hangar_planner.analysis.why.periods import Kind
from hangar_planner.analysis.why.words import Words, in_hours, length, work_in
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import count, listing, moment, period

_SHORTEST_RUN = 3
"""Fewer plain tasks in a row than this each keep their own entry."""
_LONG_CHAIN = 30
"""In a chain of more tasks, one that waits for less than a hundredth of the whole time counts as plain."""
_ROUTINE = (Kind.WORK, Kind.OTHER_AIRCRAFT, Kind.OFF_DUTY, Kind.MOVE)
HOW_TO_CLOSE_A_GAP = "Drag it earlier, or choose Plan > Solve from scratch to close every such gap."


class Entry(NamedTuple):
    """One task of the chain, or a run of tasks that follow each other with no wait worth telling."""

    tasks: tuple[str, ...]
    when: str
    title: str
    why: str


class Entries:
    def __init__(self, problem: Problem, schedule: Schedule, words: Words) -> None:
        self._problem = problem
        self._slots = schedule.slots
        self._words = words

    def of(self, chain: Chain) -> Iterator[Entry]:
        slight = (chain.end - chain.start) // 100 if len(chain.stages) > _LONG_CHAIN else 0
        aircraft = self._problem.task_by_id[chain.stages[-1].task].aircraft

        def is_plain(stage: Stage) -> bool:
            if stage is chain.stages[-1] or stage.is_kept or (stage.follows and stage.follows.by_way_of):
                return False
            return length(one for one in stage.periods if one.cause.kind not in _ROUTINE) <= slight

        for plain, run in groupby(chain.stages, is_plain):
            stages = list(run)
            if plain and len(stages) >= _SHORTEST_RUN:
                yield self._run(stages, aircraft)
                continue
            for stage in stages:
                slot, title = self._slots[stage.task], self._words.task(stage.task, aircraft)
                when = self._period(slot.start, slot.end)
                yield Entry((stage.task,), when, title, " ".join(self.about(stage, in_full=False)))

    def _period(self, start: int, end: int) -> str:
        return period(self._problem.settings, start, end) if start < end else moment(self._problem.settings, start)

    def _run(self, stages: list[Stage], aircraft: str) -> Entry:
        names = tuple(stage.task for stage in stages)
        periods = [one for stage in stages for one in stage.periods]
        first, last = self._words.task(names[0], aircraft), self._words.task(names[-1], aircraft)
        when = self._period(self._slots[names[0]].start, self._slots[names[-1]].end)
        why = [f"{in_hours(work)} of work."] if (work := work_in(periods)) else []
        if waits := self._words.waits(periods):
            why.append(f"They wait {listing(self._words.amounts(waits))}.")
        return Entry(names, when, f"{count(len(names), 'task')} in a row, from {first} to {last}", " ".join(why))

    def about(self, stage: Stage, *, in_full: bool) -> list[str]:
        """Sentences on one task. Only `in_full` do they say what would be the same for many tasks of a chain."""
        words, follows = self._words, stage.follows
        start = self._slots[stage.task].start
        sentences = []
        is_unusual = follows is not None and (
            follows.rule in ("out of order", "too many started") or (follows.link and not follows.link.is_plain)
        )
        if follows is not None and (in_full or is_unusual):
            sentences.append(words.order(stage))
        routine = []
        for thing, same in words.waits(one for one in stage.periods if one.end <= start):
            if same[0].cause.kind is Kind.NOTHING:
                soonest = moment(self._problem.settings, same[0].start)
                sentences.append(
                    f"Nothing holds it: it was put or kept here, and could start on {soonest}. {HOW_TO_CLOSE_A_GAP}"
                )
            elif same[0].cause.kind in _ROUTINE:
                routine.append((thing, same))
            else:
                sentences.append(f"It waits {in_hours(length(same))} for {words.wait(same)}.")
                sentences += [f"{detail}." for detail in dict.fromkeys(one.cause.detail for one in same) if detail]
                sentences += words.remarks(same)
                if in_full:
                    sentences += words.on_other_types(same[0])
        if routine:
            sentences.append(f"It waits {listing(words.amounts(routine))}.")
        during = [one for one in stage.periods if one.end > start]
        if pauses := words.waits(one for one in during if one.cause.kind is not Kind.OTHER_AIRCRAFT):
            sentences.append(f"Once begun, it stops {listing(words.amounts(pauses))}.")
        return sentences
