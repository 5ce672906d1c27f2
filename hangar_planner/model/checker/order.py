"""Rules about what comes before what."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from hangar_planner.model.checker.evidence import Evidence, Placed, Violation
from hangar_planner.model.links import cleared, link_words, tied_moment
from hangar_planner.model.problem import LONGEST_PLAN, Link
from hangar_planner.model.wording import span, task_name


def _cleared(placed: Placed) -> int:
    return placed[1].end + placed[0].wait_after


def _follows(plan: Evidence, rule: str, why: str, earlier: Placed, later: Placed) -> Iterator[Violation]:
    (first, _), (second, slot) = earlier, later
    if slot.start < _cleared(earlier) and not second.is_recorded:
        wait = f" and its wait of {span(first.wait_after)}" if first.wait_after else ""
        message = (
            f"{task_name(second)} starts at {plan.when(slot.start)}, but must follow {task_name(first)}{why}{wait}, "
            f"which is over at {plan.when(_cleared(earlier))}."
        )
        yield Violation(rule, message, (second.id, first.id), slot.start)


def links(plan: Evidence) -> Iterator[Violation]:
    tasks, slots = plan.tasks, plan.schedule.slots
    for task, slot in plan.planned:
        for other in task.follows:
            if other not in plan.problem.task_by_id:
                yield Violation("after", f"{task_name(task)} comes after {other}, which is not a task.", (task.id,))
        for other in task.must_end_first:
            if other in slots and other in tasks:
                yield from _follows(plan, "after", "", (tasks[other], slots[other]), (task, slot))
        for link in task.links:
            if link.earlier in slots and link.earlier in tasks:
                yield from _keeps_link(plan, link, (task, slot))


def _keeps_link(plan: Evidence, link: Link, later: Placed) -> Iterator[Violation]:
    task, slot = later
    earlier = plan.tasks[link.earlier]
    allowed = cleared(plan.roster, link, earlier, plan.schedule.slots[earlier.id], task)
    if (moment := tied_moment(link, slot)) >= allowed:
        return
    when = f"That is at {plan.when(allowed)}"
    if allowed - moment > LONGEST_PLAN // 2:
        when = f"{task.group} is never on duty for that long"
    verb = "ends" if link.to_end else "starts"
    words = link_words(link, task_name(earlier), wait=earlier.wait_after)
    message = f"{task_name(task)} {verb} at {plan.when(moment)}, but may {words}, not sooner. {when}."
    yield Violation("after", message, (task.id, earlier.id), slot.start)


def _ladders(plan: Evidence, rule: str, rungs: Iterable[tuple[object, float | None, Placed]]) -> Iterator[Violation]:
    """Within each ladder, every lower rung must be cleared before a higher one starts."""
    ladders: dict[object, dict[float, list[Placed]]] = defaultdict(lambda: defaultdict(list))
    for ladder, rung, placed in rungs:
        if rung is not None:
            ladders[ladder][rung].append(placed)
    for tasks_on in ladders.values():
        latest: Placed | None = None
        over = -math.inf
        for rung in sorted(tasks_on):
            for placed in tasks_on[rung]:
                if placed[1].start < over and latest is not None:
                    yield from _follows(plan, rule, f" (an earlier {rule})", latest, placed)
            for placed in tasks_on[rung]:
                if _cleared(placed) > over:
                    latest, over = placed, _cleared(placed)


def steps(plan: Evidence) -> Iterator[Violation]:
    return _ladders(plan, "step", (((p[0].aircraft, p[0].group), p[0].step, p) for p in plan.placed))


def phases(plan: Evidence) -> Iterator[Violation]:
    return _ladders(plan, "phase", ((p[0].aircraft, plan.problem.order_rank(p[0]), p) for p in plan.placed))


def moves(plan: Evidence) -> Iterator[Violation]:
    problem = plan.problem
    for name in plan.by_aircraft if problem.moves else ():
        if problem.tasks_at_once(problem.aircraft_by_name[name]) != 1:
            continue
        route = sorted(plan.occupying(name), key=lambda placed: (placed[1].end, placed[1].start))
        for (first, left), (second, reached) in pairwise(route):
            source, target = left.group or first.group, reached.group or second.group
            needed, gap = problem.moves.get((source, target), 0), reached.start - left.end
            if 0 <= gap < needed and not (first.is_recorded and second.is_recorded):
                message = (
                    f"{name} needs {span(needed)} to get from {task_name(first)} ({source}) "
                    f"to {task_name(second)} ({target}), but has {span(gap)}."
                )
                yield Violation("move", message, (second.id, first.id), left.end)
