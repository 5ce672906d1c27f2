"""What a link with a type and a lag asks of a plan, and how to say it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from hangar_planner.model.problem import HOUR, Link, Problem, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Slot
from hangar_planner.model.wording import span

TYPE_NAMES = {"FS": "Finish to start", "SS": "Start to start", "FF": "Finish to finish", "SF": "Start to finish"}


def with_links(task: Task, links: Iterable[Link]) -> Task:
    """The task with these in place of all that it has under After."""
    return replace(task, after=(), links=tuple(links))


def tied_moment(link: Link, later: Slot) -> int:
    """The later task's start or end, whichever the link holds back."""
    return later.end if link.to_end else later.start


def cleared(roster: Roster, link: Link, earlier: Task, slot: Slot, later: Task) -> int:
    """The first moment at which the link lets the later task start, or end. `slot` is the earlier task's.

    A lag from a task's end counts from when its Wait after is over.
    """
    moment = slot.start if link.from_start else slot.end + earlier.wait_after
    if link.working:
        return roster.after_duty(later.group, moment, link.lag)
    return moment + link.lag


def wait_before(problem: Problem, link: Link) -> int:
    """The Wait after of the link's earlier task, if the plan has that task."""
    earlier = problem.task_by_id.get(link.earlier)
    return earlier.wait_after if earlier else 0


def is_reached(link: Link, earlier: Task) -> bool:
    """Whether the earlier task is on record as having got to the point that the link leaves from."""
    return earlier.is_recorded if link.from_start else earlier.actual_end is not None


def is_out_of_order(link: Link, earlier: Task, later: Task) -> bool:
    """Whether the later task is on record as past the point at which it should still wait. A lead excuses that."""
    has_passed = later.actual_end is not None if link.to_end else later.is_recorded
    return has_passed and link.lag >= 0 and not is_reached(link, earlier)


def lag_text(minutes: int) -> str:
    """'2 h' or '90 min', without the sign. Never days, whose length in working time would be in doubt."""
    size = abs(minutes)
    return f"{size} min" if size % HOUR else f"{size // HOUR} h"


def link_text(link: Link) -> str:
    """As it is written under After: 'T4', 'T4 SS', 'T4 FF+30 min' or 'T4 FS+16 h working'."""
    if link.is_plain:
        return link.earlier
    lag = f"{'+' if link.lag > 0 else '-'}{lag_text(link.lag)}" if link.lag else ""
    return f"{link.earlier} {link.type}{lag}{' working' if link.working else ''}"


def link_words(link: Link, earlier: str | None = None, *, wait: int = 0) -> str:
    """What the later task may do: 'start 2 h after T4 starts'.

    `earlier` stands in for that task's id, and `wait` is its Wait after.
    """
    verb = "end" if link.to_end else "start"
    event = f"{earlier or link.earlier} {'starts' if link.from_start else 'ends'}"
    if wait and not link.from_start:
        event = f"{earlier or link.earlier}'s wait of {span(wait)} is over"
    if not link.lag:
        return f"{verb} once {event}"
    lag = f"{lag_text(link.lag)} of working time" if link.working else span(abs(link.lag))
    return f"{verb} {lag} {'after' if link.lag > 0 else 'before'} {event}"
