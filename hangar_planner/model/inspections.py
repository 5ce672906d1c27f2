"""Tells which of an aircraft's work is its inspections, and so where reserve for findings belongs."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from hangar_planner.model.problem import HOUR, Settings, Task

Phase = float | str
_INSPECTING = re.compile(r"\b(insp|ndt\b|gvi\b|dvi\b|sdi\b|borescop|examin|survey|crack test)", re.IGNORECASE)
_REPAIRING = re.compile(r"\b(repair|rectif|finding|defect|non.?routine|rework|fix)", re.IGNORECASE)
_CLOSING = re.compile(r"\b(clos(e|ing)|final|release|sign.?off)", re.IGNORECASE)
_LEAST_SHARE = 0.05
"""Of an aircraft's tasks. Where fewer are named as inspections, the names do not tell which are."""


@dataclass(frozen=True, kw_only=True)
class Inspections:
    """What was taken for one aircraft's inspections: a `phase`, or else some tasks."""

    tasks: tuple[Task, ...]
    are_recognised: bool
    """False where neither the setting nor any name points to them."""
    is_as_set: bool
    """Whether they are what the setting Reserve after names."""
    phase: Phase | None = None
    reserve_phase: Phase | None = None
    """The phase of the repairs, or a number between that of the inspections and the next."""
    final_task: str | None = None
    """Without phases, the task that follows all others. It follows the reserve too."""
    is_closing_up: bool = False
    """Whether work that comes after the reserve has begun."""

    def sources_for(self, group: str) -> tuple[str, ...]:
        """The ids of the tasks that a group's reserve is linked to: its own inspections if it has any."""
        if self.phase is not None:
            return ()
        own = [task for task in self.tasks if task.group == group]
        return tuple(task.id for task in own or self.tasks)


def man_minutes(task: Task) -> Decimal:
    """Its planned work."""
    if task.duration is not None:
        return Decimal(task.duration * task.crews)
    return (task.man_hours or Decimal()) * HOUR


def phase_text(phase: Phase) -> str:
    return phase if isinstance(phase, str) else f"{phase:g}"


def find_inspections(settings: Settings, tasks: Sequence[Task]) -> Inspections:
    """Among one aircraft's tasks, of which none is a finding or reserve."""
    by_rank: dict[float, list[Task]] = defaultdict(list)
    for task in tasks:
        if isinstance(task.phase, str):
            if task.phase in settings.phases:  # any other is refused when the problem is solved
                by_rank[settings.phases.index(task.phase) + 1].append(task)
        elif task.phase is not None:
            by_rank[task.phase].append(task)
    if by_rank:
        return _among_phases(settings, dict(sorted(by_rank.items())))
    return _among_tasks(settings, tasks)


def work_of(tasks: Iterable[Task]) -> Decimal:
    """In man-minutes."""
    return sum(map(man_minutes, tasks), Decimal())


def _names_inspection(text: str) -> bool:
    """A final inspection finds nothing that there would be time to repair."""
    return bool(_INSPECTING.search(text)) and not _CLOSING.search(text)


def _is_inspection(task: Task) -> bool:
    return _names_inspection(f"{task.description} {task.group}")


def _named_in_setting(settings: Settings, tasks: Sequence[Task]) -> list[Task]:
    """Those of a phase that Reserve after names. Failing that: by their id, their group or their description."""
    names = {name.casefold() for name in settings.reserve_after}
    if not names:
        return []
    of_phases = [task for task in tasks if task.phase is not None and phase_text(task.phase).casefold() in names]
    return of_phases or [
        task
        for task in tasks
        if task.id.casefold() in names
        or task.group.casefold() in names
        or any(name in task.description.casefold() for name in names)
    ]


def _among_phases(settings: Settings, phases: dict[float, list[Task]]) -> Inspections:
    """`phases` holds the tasks by rank, in order."""
    ranks = list(phases)
    stated = {task.id for task in _named_in_setting(settings, [task for rank in ranks for task in phases[rank]])}
    as_set = [rank for rank in ranks if any(task.id in stated for task in phases[rank])]
    by_name = [rank for rank in ranks if _names_inspection(str(phases[rank][0].phase))]
    before_last = ranks[:-1] or ranks
    if as_set:
        rank = as_set[-1]
    elif by_name:
        rank = max(by_name, key=lambda one: work_of(phases[one]))
    else:
        described = {one: work_of(task for task in phases[one] if _names_inspection(task.description)) for one in ranks}
        rank = max(before_last, key=lambda one: (described[one], work_of(phases[one])))

    later = [other for other in ranks if other > rank]
    reserve_phase: Phase | None
    if later and _is_for_repairs(phases[later[0]], is_last=len(later) == 1):
        reserve_rank = later[0]
        reserve_phase = phases[reserve_rank][0].phase
    else:
        reserve_rank = (rank + min([rank + 1, *later])) / 2
        reserve_phase = reserve_rank
    return Inspections(
        tasks=tuple(phases[rank]),
        are_recognised=bool(as_set or by_name),
        is_as_set=bool(as_set),
        phase=phases[rank][0].phase,
        reserve_phase=reserve_phase,
        is_closing_up=any(task.is_recorded for other in later if other > reserve_rank for task in phases[other]),
    )


def _is_for_repairs(tasks: Sequence[Task], *, is_last: bool) -> bool:
    """Of the phase that follows the inspections."""
    phase = tasks[0].phase
    if isinstance(phase, str):
        return bool(_REPAIRING.search(phase))
    closing = (task for task in tasks if _CLOSING.search(task.description))
    return not is_last and 2 * work_of(closing) < work_of(tasks)


def _among_tasks(settings: Settings, tasks: Sequence[Task]) -> Inspections:
    stated = _named_in_setting(settings, tasks)
    by_name = [task for task in tasks if _is_inspection(task)]
    if len(by_name) < _LEAST_SHARE * len(tasks):
        by_name = []
    recognised = stated or by_name
    final = _final_task(tasks)
    if final is not None and (final in stated or recognised == [final]):
        final = None
    return Inspections(
        tasks=tuple(task for task in recognised or tasks if task is not final),
        are_recognised=bool(recognised),
        is_as_set=bool(stated),
        final_task=final.id if final else None,
        is_closing_up=final is not None and final.is_recorded,
    )


def _final_task(tasks: Sequence[Task]) -> Task | None:
    """The one that links lead to from all the others."""
    followed = {name for task in tasks for name in task.follows}
    ends = [task for task in tasks if task.id not in followed]
    return ends[0] if len(ends) == 1 and len(tasks) > 1 else None
