"""Why a release, a task or the plan's finish is when it is: the answer in hours, and then the chain behind it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from hangar_planner.analysis.running import Watch
from hangar_planner.analysis.why.chain import Chain, Chains, Stage
from hangar_planner.analysis.why.choices import Choices
from hangar_planner.analysis.why.entries import HOW_TO_CLOSE_A_GAP, Entries, Entry
from hangar_planner.analysis.why.periods import Kind, Period
from hangar_planner.analysis.why.words import Words, in_hours, length, work_in
from hangar_planner.analysis.why.workload import Workload, deciding_workload
from hangar_planner.model.problem import DAY, HOUR, Problem
from hangar_planner.model.roster import needs_in
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import hours, listing, moment, span

_MOST_WAITS_IN_HEADLINE = 4
_MOST_WAITS_EXPLAINED = 2
_MOST_AIRCRAFT_NAMED = 4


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


def _crew_hours(minutes: int) -> str:
    return hours(round(minutes / HOUR) if minutes >= 10 * HOUR else minutes / HOUR)


class Explainer:
    """Answers for one valid plan. What the answers share is worked out once."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem = problem
        self._schedule = schedule
        self._slots = schedule.slots
        self._chains = Chains(problem, schedule)
        self._words = Words(problem)
        self._entries = Entries(problem, schedule, self._words)
        self._choices = Choices(problem, schedule, self._chains, self._words)

    def release(self, aircraft: str, watch: Watch | None = None) -> Answer:
        visit, chain = self._chains.visits[aircraft], self._chains.of_release(aircraft, watch)
        when = self._when(visit.end)
        if visit.late:
            verdict = f"Released {_margin(visit.late)} late, on {when}"
        elif visit.due is not None and visit.due > visit.end:
            verdict = f"Released on {when}, with {_margin(visit.due - visit.end)} to spare"
        elif visit.due is not None:
            verdict = f"Released just in time, on {when}"
        else:
            verdict = f"Released on {when}"
        return self._of_an_end(verdict, chain)

    def finish(self, watch: Watch | None = None) -> Answer:
        chain = self._chains.of_finish(watch)
        return self._of_an_end(f"The plan ends on {self._when(chain.end)}, with {self._aircraft(chain)}", chain)

    def task(self, name: str, watch: Watch | None = None) -> Answer:
        task, chain = self._problem.task_by_id[name], self._chains.of_task(name, watch)
        title, when = self._words.task(name), self._when(chain.end)
        if task.is_recorded:
            verdict = f"{title} was started on {when}."
            if hold := task.hold(self._problem.settings.now):
                verdict += f" It is on hold until {self._when(hold[1])}."
            chain = Chain(chain.end, chain.end, (Stage(name, None, ()),))
            return self._answer(verdict, self._choices.of(name), chain)
        own = self._entries.about(chain.stages[-1], in_full=True)
        verdict = f"{title} starts on {when}."
        if task.pinned_start is not None:
            verdict = f"{title} is pinned to {when}."
        if chain.start == chain.end:
            own = [self._why_not_before(task.aircraft, chain.start)]
        shares, other_waits = self._shares(chain, before_a_task=True)
        notes = [" ".join(own), *self._choices.of(name), other_waits]
        notes += self._on_kept_tasks(chain.stages[:-1], task.aircraft)
        answer = self._answer(f"{verdict} {shares}", notes, chain)
        *earlier, last = answer.entries
        return replace(answer, entries=(*earlier, last._replace(why="")))  # the first note has said it

    def _when(self, minute: int) -> str:
        return moment(self._problem.settings, minute)

    def _aircraft(self, chain: Chain) -> str:
        return self._problem.task_by_id[chain.stages[-1].task].aircraft

    def _why_not_before(self, aircraft: str, minute: int) -> str:
        if minute == self._problem.aircraft_by_name[aircraft].arrival:
            return f"That is when {aircraft} arrives."
        return "That is Now." if minute == self._problem.settings.now else "That is when the plan starts."

    def _of_an_end(self, verdict: str, chain: Chain) -> Answer:
        """Of a release or the plan's finish. Where one thing decides it, the verdict goes on to say so."""
        aircraft = self._aircraft(chain)
        shares, other_waits = self._shares(chain, before_a_task=False)
        kept = list(self._on_kept_tasks(chain.stages, aircraft))
        if workload := deciding_workload(self._problem, self._schedule, self._chains.roster, chain):
            on_chain = f"The chain below is only what comes last. {shares}"
            notes = [*self._on_workload(workload, aircraft, chain.end), on_chain, other_waits, *kept]
            return self._answer(f"{verdict}: {self._needs_until_then(workload, aircraft, chain)}", notes, chain)
        if self._goes_task_by_task(chain):
            verdict += ": it takes one task at a time (Tasks at once)"
        notes = [other_waits, *self._on_longest_waits(self._words.waits(chain.periods), aircraft), *kept]
        return self._answer(f"{verdict}. {shares}", notes, chain)

    def _answer(self, headline: str, notes: Sequence[str], chain: Chain) -> Answer:
        parts = [(f"Waiting for {thing}", length(same)) for thing, same in self._words.waits(chain.periods)]
        if work := work_in(chain.periods):
            parts.insert(0, ("Work", work))
        return Answer(
            headline.rstrip(), tuple(filter(None, notes)), tuple(parts), tuple(self._entries.of(chain)), chain
        )

    def _needs_until_then(self, workload: Workload, aircraft: str, chain: Chain) -> str:
        whole, own = workload.by_aircraft.total(), workload.by_aircraft[aircraft]
        share = "all" if own == whole else _crew_hours(own)
        since = ""
        if workload.start == self._problem.settings.now:
            since = " from Now"
        elif workload.start > chain.start:
            since = f" from {self._when(workload.start)}"
        return (
            f"{workload.group} needs until then for {_crew_hours(whole)} of work, {share} of it on {aircraft}. "
            f"It is busy for {workload.busy:.0%} of its time on duty{since}."
        )

    def _on_workload(self, workload: Workload, aircraft: str, release: int) -> Iterator[str]:
        """Whose the rest of the work is, what would help, and when the other groups are done."""
        group = workload.group
        others = [f"{name} ({_crew_hours(n)})" for name, n in workload.by_aircraft.most_common() if name != aircraft]
        remedy = f"An earlier release takes more hours or less work for {group}"
        if others:
            yield f"The rest is on {listing(others, _MOST_AIRCRAFT_NAMED)}. {remedy}, or that {aircraft} goes first."
        else:
            yield f"{remedy}."
        tasks = (task for task in self._problem.tasks if task.aircraft == aircraft and not task.is_milestone)
        ends = [(self._slots[task.id].end, dict(needs_in(task, self._slots[task.id]))) for task in tasks]
        done = max((end for end, groups in ends if group not in groups), default=release)
        if workload.start < done < release:
            yield f"Its tasks without {group} are over by {self._when(done)}."

    def _goes_task_by_task(self, chain: Chain) -> bool:
        """Whether the chain is mostly work, on tasks that follow each other only because they may not overlap."""
        turns = sum(stage.follows is not None and stage.follows.rule == "turn" for stage in chain.stages)
        on_duty = length(period for period in chain.periods if period.cause.kind is not Kind.OFF_DUTY)
        return 2 * turns > len(chain.stages) and 2 * work_in(chain.periods) > on_duty

    def _whole(self, chain: Chain, *, before_a_task: bool) -> str:
        minutes = chain.end - chain.start
        amount = in_hours(minutes)
        if minutes >= 2 * DAY:
            amount = f"{round(minutes / DAY)} days ({amount})"
        if chain.start == self._problem.settings.now:
            return f"the {amount} from Now"
        return f"the {amount} before it" if before_a_task else f"its {amount}"

    def _shares(self, chain: Chain, *, before_a_task: bool) -> tuple[str, str]:
        """A sentence on where the chain's time goes, and one on the waits that it has no room for. Or no text."""
        if not chain.periods:
            return "", ""
        whole = self._whole(chain, before_a_task=before_a_task)
        waits = self._words.waits(chain.periods)
        if not waits:
            return f"Of {whole}, all is work.", ""
        rest = []
        if len(waits) > _MOST_WAITS_IN_HEADLINE + 1:
            waits, rest = waits[:_MOST_WAITS_IN_HEADLINE], waits[_MOST_WAITS_IN_HEADLINE:]
        # Nights are often the longest wait, but only follow from the others.
        waits.sort(key=lambda wait: wait[1][0].cause.kind is Kind.OFF_DUTY)
        amounts = self._words.amounts(waits)
        other_waits = ""
        if rest:
            amounts.append(f"{in_hours(sum(length(same) for _, same in rest))} for other things")
            other_waits = f"The other waits are {listing(self._words.amounts(rest), 8)}."
        amounts[0] = f"{in_hours(length(waits[0][1]))} wait for {waits[0][0]}"
        text = listing(amounts)
        if work := work_in(chain.periods):
            text += f"; {in_hours(work)} are work on the chain"
        return f"Of {whole}, {text}.", other_waits

    def _on_longest_waits(self, waits: list[tuple[str, list[Period]]], aircraft: str) -> Iterator[str]:
        contested = [(thing, same) for thing, same in waits if any(one.taken_by or one.also for one in same)]
        for thing, same in contested[:_MOST_WAITS_EXPLAINED]:
            owners = self._words.owners(same, aircraft)
            taken = f" is due to work on {owners}" if owners else f" lasts {in_hours(length(same))}"
            yield " ".join(
                [f"The wait for {thing}{taken}.", *self._words.remarks(same), *self._words.on_other_types(same[0])]
            )

    def _on_kept_tasks(self, stages: Sequence[Stage], aircraft: str) -> Iterator[str]:
        """Those that are later than any rule asks."""
        if kept := [self._words.task(stage.task, aircraft) for stage in stages if stage.is_kept]:
            yield f"Nothing holds {listing(kept, 3)}, put or kept later than need be. {HOW_TO_CLOSE_A_GAP}"
        if early := {s.follows.by_way_of: None for s in stages if s.follows and s.follows.by_way_of is not None}:
            names = listing((self._words.task(name, aircraft) for name in early), 3)
            yield f"Work was done out of order: {names}. What follows it still waits for the work before it."
