"""Adds the work that inspections find, in a phase in which it holds up as little as it can."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.problem import Link, Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import card_number, listing, task_name

_SHORT_PHASE = 3
"""A last phase of up to so many cards is taken to be the release and nothing else."""
_MOST_NAMED = 4


@dataclass(frozen=True, kw_only=True)
class FindingCard:
    """A finding as it is entered. Without an id, a group or a phase, it gets the likeliest."""

    found_in: str
    man_hours: Decimal
    id: str | None = None
    group: str | None = None
    description: str = ""
    phase: float | str | None = None
    requires: tuple[tuple[str, str], ...] = ()
    part_date: int | None = None
    licences: tuple[str, ...] = ()
    independent_of: tuple[str, ...] = ()
    crews: int = 1


def likeliest_source(parts: Sequence[Task]) -> Task:
    """Of the parts of one card, that which found something: one that is done, or else begun, or else the first."""
    return min(parts, key=lambda part: (part.actual_end is None, not part.is_recorded))


def with_finding(problem: Problem, schedule: Schedule | None, card: FindingCard) -> Problem:
    """The finding is the last task, on the aircraft and in the zone of the task that found it, and has its Max crews.

    What waits by a link for that task's end, such as closing up, waits in the same way for the finding's, and so does
    the aircraft's final card if the finding is in the last phase. A task that has begun, or must come before the
    finding, does not wait. Without phases, later tasks of the chain then wait in its place.
    """
    source = problem.task_by_id[card.found_in]
    edits.refuse_reserve([source])
    if card.id in problem.task_by_id:
        raise EditError(f'There is a task "{card.id}" already.')
    finding = Task(
        id=card.id or next(edits.free_names(problem.task_by_id, f"{card_number(source)}-F")),
        aircraft=source.aircraft,
        group=card.group or source.group,
        description=card.description,
        man_hours=card.man_hours,
        crews=card.crews,
        found_in=source.id,
        zone=source.zone,
        requires=card.requires,
        not_before=card.part_date,
        licences=card.licences,
        independent_of=card.independent_of,
    )
    if finding.group == source.group and source.duration is None and not problem.people:
        finding = replace(finding, max_crews=source.max_crews)  # with people, the planner says how many
    phase = _later_phase(problem, schedule, finding) if card.phase is None else card.phase
    finding = replace(finding, phase=phase)
    rank, source_rank = problem.phase_rank(finding), problem.phase_rank(source)
    if rank is not None and source_rank is not None and rank < source_rank:
        raise EditError(f"It cannot be in an earlier phase than {source.id}, which found it.")
    if rank == source_rank and finding.group == source.group:
        finding = replace(finding, step=source.step)
    problem = edits.with_tasks(problem, [finding])

    final = _final_cards(problem, schedule, finding) if rank is not None else _next_by_links(problem, source)
    unstarted = (task for task in problem.own_tasks if not task.is_recorded)
    followers = [task for task in unstarted if task.id in final or _links_from_end(task, source.id)]
    leaders = edits.leaders_of(problem, finding.id) if followers else set()
    waiting = [_waiting_for(problem, task, finding, final) for task in followers if task.id not in leaders]
    return edits.with_tasks(problem, waiting) if waiting else problem


def what_waits(problem: Problem, finding: Task) -> str:
    """Sentences on what waits for this finding, what would if it had not begun, and a source that has not started."""
    unstarted = [task for task in problem.own_tasks if not task.is_recorded]
    waiting = [task_name(task) for task in unstarted if _links_from_end(task, finding.id)]
    on_aircraft = [task for task in unstarted if task.aircraft == finding.aircraft]
    steps = [task.step for task in on_aircraft if task.group == finding.group and task.step is not None]
    if finding.step is not None and any(step > finding.step for step in steps):
        waiting.append(f"the later steps of {finding.group}")
    rank = problem.phase_rank(finding)
    if rank is not None and any(other is not None and other > rank for other in map(problem.phase_rank, on_aircraft)):
        waiting.append("the later phases")
    told = f"Only the release waits for {finding.id}."
    if waiting:
        told = f"Waiting for {finding.id}: {listing(waiting, _MOST_NAMED)}."
    if begun := [task_name(task) for task in _begun_after(problem, finding.found_in)]:
        told += f" Begun already, and so not waiting: {listing(begun, _MOST_NAMED)}."
    source = problem.task_by_id[finding.found_in or ""]
    if not source.is_recorded:
        told += f" The finding itself waits for {task_name(source)}, which has not started."
    return told


def _begun_after(problem: Problem, source: str | None) -> list[Task]:
    """The tasks that have begun and follow its end by links, the nearest first."""
    followers: dict[str | None, list[Task]] = defaultdict(list)
    for task in (task for task in problem.own_tasks if task.is_recorded):
        for link in (link for link in task.written_links if not link.from_start):
            followers[link.earlier].append(task)
    begun: dict[str, Task] = {}
    waiting = deque(followers[source])
    while waiting:
        task = waiting.popleft()
        if task.id not in begun:
            begun[task.id] = task
            waiting += followers[task.id]
    return list(begun.values())


def _links_from_end(task: Task, source: str | None) -> list[Link]:
    if source not in task.follows:
        return []
    return [link for link in task.written_links if link.earlier == source and not link.from_start]


def _waiting_for(problem: Problem, task: Task, finding: Task, final_cards: set[str]) -> Task:
    """The second inspection of the task that found it must be independent of the repair too."""
    links = [replace(link, earlier=finding.id) for link in _links_from_end(task, finding.found_in)]
    if task.id in final_cards:
        links.append(Link(finding.id))
    task = replace(task, links=(*task.links, *links))
    if finding.found_in in problem.independence.get(task.id, ()):
        return replace(task, independent_of=(*task.independent_of, finding.id))
    return task


def _final_cards(problem: Problem, schedule: Schedule | None, finding: Task) -> set[str]:
    """The ids of the cards that end the visit, if the finding is in their phase, where only a link holds them back."""
    rank = problem.phase_rank(finding)
    assert rank is not None
    cards = [task for task in problem.own_tasks if task.aircraft == finding.aircraft and task.found_in is None]
    ranks = {task.id: problem.phase_rank(task) for task in cards}
    if any(other is not None and other > rank for other in ranks.values()):
        return set()
    last_phase = [task for task in cards if ranks[task.id] == rank]
    if len(last_phase) <= _SHORT_PHASE:
        return {task.id for task in last_phase}
    slots = schedule.slots if schedule else {}
    ends = {task.id: slots[task.id].end for task in last_phase if task.id in slots and not task.is_recorded}
    last_end = max(ends.values(), default=0)
    return {name for name, end in ends.items() if end == last_end}


def _next_by_links(problem: Problem, source: Task) -> set[str]:
    """Without phases: the ids of the tasks that wait in place of those after the source, if all of those have begun.

    Along a single chain that is the next task. Where the chain forks, a finding would hold up the whole check, so it
    is the cards that end it.
    """
    followers: dict[str, list[Task]] = defaultdict(list)
    for task in problem.own_tasks:
        for earlier in dict.fromkeys(link.earlier for link in task.written_links if not link.from_start):
            if task.aircraft == source.aircraft:
                followers[earlier].append(task)
    following = followers[source.id]
    if not all(task.is_recorded for task in following):
        return set()
    seen = {source.id}
    while len(following) == 1 and following[0].is_recorded and following[0].id not in seen:
        seen.add(following[0].id)
        following = followers[following[0].id]
    if len(following) == 1:
        return {following[0].id}
    ends = set()
    waiting = list(following)
    while waiting:
        task = waiting.pop()
        if task.id not in seen:
            seen.add(task.id)
            waiting += followers[task.id]
            if _ends_the_work(task, followers):
                ends.add(task.id)
    return ends


def _ends_the_work(task: Task, followers: Mapping[str, list[Task]]) -> bool:
    """Whether nothing follows it, or only a milestone such as the release does."""
    later = followers.get(task.id, [])
    return all(other.is_milestone and not followers.get(other.id) for other in later)


def _is_only_the_release(problem: Problem, aircraft: str, last_rank: float) -> bool:
    cards = (task for task in problem.own_tasks if task.aircraft == aircraft and task.found_in is None)
    return 0 < sum(problem.phase_rank(task) == last_rank for task in cards) <= _SHORT_PHASE


def _later_phase(problem: Problem, schedule: Schedule | None, finding: Task) -> float | str | None:
    """The first phase after its source's that the plan leaves open until the finding can be done. Else the last.

    A last phase that is only the release waits for the finding anyway. In it, the finding would wait for all the
    closing up as well, so it goes into the phase before.
    """
    assert finding.found_in is not None
    source = problem.task_by_id[finding.found_in]
    source_rank = problem.phase_rank(source)
    if source_rank is None:
        return None
    slots = schedule.slots if schedule else {}
    phases: dict[float, float | str | None] = {}
    ends: dict[float, int] = {}
    for task in problem.tasks:  # with the reserve, whose room the finding is to take
        rank = problem.phase_rank(task) if task.aircraft == source.aircraft else None
        if rank is not None and rank > source_rank:
            phases[rank] = task.phase
            if task.id in slots:
                ends[rank] = max(ends.get(rank, 0), slots[task.id].end)
    if not phases:
        return source.phase
    found = slots[source.id].end + source.wait_after if source.id in slots else 0
    ready = max(found, problem.settings.now or 0, finding.not_before or 0)
    done = Roster(problem).slot(finding, ready, finding.crews).end
    if len(phases) > 1 and _is_only_the_release(problem, source.aircraft, max(phases)):
        del phases[max(phases)]
    still_open = [rank for rank in phases if ends.get(rank, done) >= done]
    return phases[min(still_open, default=max(phases))]
