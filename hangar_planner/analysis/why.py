"""Why a release, a task or the plan's finish is when it is: the answer in hours, and then the chain behind it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from hangar_planner.analysis.running import Watch
from hangar_planner.analysis.why_chain import Chain, Chains, Stage
from hangar_planner.analysis.why_choices import Choices
from hangar_planner.analysis.why_periods import Kind, Period
from hangar_planner.analysis.why_words import Words, in_hours, length, work_in
from hangar_planner.model.problem import DAY, Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import count, listing, moment, period, span

_MOST_WAITS_IN_HEADLINE = 4
_MOST_WAITS_EXPLAINED = 2
_SHORTEST_RUN = 3
"""Fewer plain tasks in a row than this each keep their own entry."""
_LONG_CHAIN = 30
"""In a chain of more tasks, one that waits for less than a hundredth of the whole time counts as plain."""
_ROUTINE = (Kind.WORK, Kind.OTHER_AIRCRAFT, Kind.OFF_DUTY, Kind.MOVE)
_WHAT_TO_DO = "Drag it earlier, or choose Plan > Solve from scratch to close every such gap."


class Entry(NamedTuple):
    """One task of the chain, or a run of tasks that follow each other with no wait worth telling."""

    tasks: tuple[str, ...]
    when: str
    title: str
    why: str


@dataclass(frozen=True)
class Answer:
    headline: str
    notes: tuple[str, ...]
    parts: tuple[tuple[str, int], ...]
    """Work and each wait, with its minutes. They add up to the whole chain."""
    entries: tuple[Entry, ...]
    chain: Chain

    def as_text(self) -> str:
        entries = (f"{entry.when}: {entry.title}. {entry.why}".rstrip() for entry in self.entries)
        return "\n".join([self.headline, *self.notes, "", *entries, ""])


def _margin(minutes: int) -> str:
    """From a day on in days, as the headline and the Gantt have it."""
    return span(minutes) if minutes >= DAY else in_hours(minutes)


class Explainer:
    """For a valid plan."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem = problem
        self._slots = schedule.slots
        self._chains = Chains(problem, schedule)
        self._words = Words(problem)
        self._choices = Choices(problem, schedule, self._chains, self._words)

    def release(self, aircraft: str, watch: Watch | None = None) -> Answer:
        visit, chain = self._chains.visits[aircraft], self._chains.of_release(aircraft, watch)
        when = self._when(visit.end)
        if visit.late:
            verdict = f"Released {_margin(visit.late)} late, on {when}."
        elif visit.due is not None and visit.due > visit.end:
            verdict = f"Released on {when}, with {_margin(visit.due - visit.end)} to spare."
        elif visit.due is not None:
            verdict = f"Released just in time, on {when}."
        else:
            verdict = f"Released on {when}."
        return self._answer(verdict, chain)

    def finish(self, watch: Watch | None = None) -> Answer:
        chain = self._chains.of_finish(watch)
        return self._answer(f"The plan ends on {self._when(chain.end)}, with {self._aircraft(chain)}.", chain)

    def task(self, name: str, watch: Watch | None = None) -> Answer:
        task, chain = self._problem.task_by_id[name], self._chains.of_task(name, watch)
        title, when = self._words.task(name), self._when(chain.end)
        if task.is_recorded:
            verdict = f"{title} was started on {when}."
            if hold := task.hold(self._problem.settings.now):
                verdict += f" It is on hold until {self._when(hold[1])}."
            chain = Chain(chain.end, chain.end, (Stage(name, None, ()),))
            return self._answer(verdict, chain, self._choices.of(name))
        own = self._about(chain.stages[-1], with_order=True)
        verdict = f"{title} starts on {when}."
        if task.pinned_start is not None:
            verdict = f"{title} is pinned to {when}."
        if chain.start == chain.end:
            own = [self._why_not_before(task.aircraft, chain.start)]
        return self._answer(verdict, chain, [" ".join(own), *self._choices.of(name)])

    def _when(self, minute: int) -> str:
        return moment(self._problem.settings, minute)

    def _aircraft(self, chain: Chain) -> str:
        return self._problem.task_by_id[chain.stages[-1].task].aircraft

    def _why_not_before(self, aircraft: str, minute: int) -> str:
        if minute == self._problem.aircraft_by_name[aircraft].arrival:
            return f"That is when {aircraft} arrives."
        return "That is Now." if minute == self._problem.settings.now else "That is when the plan starts."

    def _answer(self, verdict: str, chain: Chain, own: list[str] | None = None) -> Answer:
        """`own` is given where the chain leads to a task's start, and holds the notes on that task."""
        periods = chain.periods
        waits = self._words.waits(periods)
        work = work_in(periods)
        parts = [("Work", work)] if work else []
        parts += [(f"Waiting for {thing}", length(same)) for thing, same in waits]
        headline = verdict
        if periods:
            headline += f" Of {self._whole(chain, before_a_task=own is not None)}, {self._shares(waits, work)}."
        notes = [note for note in own or () if note]
        if len(waits) > _MOST_WAITS_IN_HEADLINE + 1:
            rest = self._words.amounts(waits[_MOST_WAITS_IN_HEADLINE:])
            notes.append(f"The other waits are {listing(rest, 8)}.")
        aircraft = self._aircraft(chain)
        if own is None:
            notes += self._on_longest_waits(waits, aircraft)
        notes += self._on_kept_tasks(chain.stages if own is None else chain.stages[:-1], aircraft)
        return Answer(headline, tuple(notes), tuple(parts), tuple(self._entries(chain)), chain)

    def _whole(self, chain: Chain, *, before_a_task: bool) -> str:
        minutes = chain.end - chain.start
        amount = in_hours(minutes)
        if minutes >= 2 * DAY:
            amount = f"{round(minutes / DAY)} days ({amount})"
        if chain.start == self._problem.settings.now:
            return f"the {amount} from Now"
        return f"the {amount} before it" if before_a_task else f"its {amount}"

    def _shares(self, waits: list[tuple[str, list[Period]]], work: int) -> str:
        if not waits:
            return "all is work"
        amounts = self._words.amounts(waits)
        if len(waits) > _MOST_WAITS_IN_HEADLINE + 1:
            rest = sum(length(same) for _, same in waits[_MOST_WAITS_IN_HEADLINE:])
            amounts[_MOST_WAITS_IN_HEADLINE:] = [f"{in_hours(rest)} for other things"]
        text = listing(amounts).replace(" for ", " wait for ", 1)
        return f"{text}; {in_hours(work)} are work" if work else text

    def _on_longest_waits(self, waits: list[tuple[str, list[Period]]], aircraft: str) -> Iterator[str]:
        contested = [(thing, same) for thing, same in waits if any(one.taken_by or one.also for one in same)]
        for thing, same in contested[:_MOST_WAITS_EXPLAINED]:
            owners = self._words.owners(same, aircraft)
            taken = f" is due to work on {owners}" if owners else f" lasts {in_hours(length(same))}"
            yield " ".join([f"The wait for {thing}{taken}.", *self._words.remarks(same)])

    def _on_kept_tasks(self, stages: Sequence[Stage], aircraft: str) -> Iterator[str]:
        """Those that are later than any rule asks."""
        if kept := [self._words.task(stage.task, aircraft) for stage in stages if _is_kept(stage)]:
            yield f"Nothing holds {listing(kept, 3)}, put or kept later than need be. {_WHAT_TO_DO}"
        if early := {s.follows.by_way_of: None for s in stages if s.follows and s.follows.by_way_of is not None}:
            names = listing((self._words.task(name, aircraft) for name in early), 3)
            yield f"Work was done out of order: {names}. What follows it still waits for the work before it."

    def _entries(self, chain: Chain) -> Iterator[Entry]:
        slight = (chain.end - chain.start) // 100 if len(chain.stages) > _LONG_CHAIN else 0
        aircraft = self._aircraft(chain)

        def is_plain(stage: Stage) -> bool:
            if stage is chain.stages[-1] or _is_kept(stage) or (stage.follows and stage.follows.by_way_of):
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
                yield Entry((stage.task,), when, title, " ".join(self._about(stage, with_order=False)))

    def _period(self, start: int, end: int) -> str:
        return period(self._problem.settings, start, end) if start < end else self._when(start)

    def _run(self, stages: list[Stage], aircraft: str) -> Entry:
        names = tuple(stage.task for stage in stages)
        periods = [one for stage in stages for one in stage.periods]
        first, last = self._words.task(names[0], aircraft), self._words.task(names[-1], aircraft)
        when = self._period(self._slots[names[0]].start, self._slots[names[-1]].end)
        why = [f"{in_hours(work)} of work."] if (work := work_in(periods)) else []
        if waits := self._words.waits(periods):
            why.append(f"They wait {listing(self._words.amounts(waits))}.")
        return Entry(names, when, f"{count(len(names), 'task')} in a row, from {first} to {last}", " ".join(why))

    def _about(self, stage: Stage, *, with_order: bool) -> list[str]:
        """Sentences on one task. That it follows the one before it goes without saying, unless `with_order`."""
        words, follows, start = self._words, stage.follows, self._slots[stage.task].start
        sentences = []
        is_unusual = follows is not None and (
            follows.rule in ("out of order", "too many started") or (follows.link and not follows.link.is_plain)
        )
        if follows is not None and (with_order or is_unusual):
            sentences.append(words.order(stage))
        routine = []
        for thing, same in words.waits(one for one in stage.periods if one.end <= start):
            if same[0].cause.kind is Kind.NOTHING:
                soonest = self._when(same[0].start)
                sentences.append(
                    f"Nothing holds it: it was put or kept here, and could start on {soonest}. {_WHAT_TO_DO}"
                )
            elif same[0].cause.kind in _ROUTINE:
                routine.append((thing, same))
            else:
                sentences.append(f"It waits {in_hours(length(same))} for {words.wait(same)}.")
                sentences += [f"{detail}." for detail in dict.fromkeys(one.cause.detail for one in same) if detail]
                sentences += words.remarks(same)
        if routine:
            sentences.append(f"It waits {listing(words.amounts(routine))}.")
        during = [one for one in stage.periods if one.end > start]
        if pauses := words.waits(one for one in during if one.cause.kind is not Kind.OTHER_AIRCRAFT):
            sentences.append(f"Once begun, it stops {listing(words.amounts(pauses))}.")
        return sentences


def _is_kept(stage: Stage) -> bool:
    return any(one.cause.kind is Kind.NOTHING for one in stage.periods)
