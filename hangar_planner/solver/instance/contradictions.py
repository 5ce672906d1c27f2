"""Faults in single rows that leave a problem without any plan, in the planner's words."""

from __future__ import annotations

from collections.abc import Iterator

from hangar_planner.model.parking import bays_for
from hangar_planner.model.problem import Problem
from hangar_planner.model.wording import listing
from hangar_planner.solver.errors import cell
from hangar_planner.solver.instance.teams import WORD


def contradictions(problem: Problem) -> Iterator[str]:
    """A sentence for each fault, which names its cell."""
    room = {zone.name: zone.crews for zone in problem.zones if zone.crews is not None}
    for task in problem.tasks:
        if isinstance(task.phase, str) and task.phase not in problem.settings.phases:
            yield f'{cell(task, "Phase")} is in phase "{task.phase}", which the Phases setting does not name.'
        if task.is_recorded:
            continue
        for other in task.follows:
            if other not in problem.task_by_id:
                yield f'{cell(task, "After")} comes after "{other}", but there is no such task.'
        for other in task.independent_of if problem.people else ():
            if other not in problem.task_by_id:
                yield f'{cell(task, "Independent of")} is independent of "{other}", but there is no such task.'
        for name in task.pinned_people if problem.people else ():
            if name not in problem.person_by_name:
                yield f'{cell(task, "Pinned people")} is pinned to "{name}", who is not in sheet People.'
        if problem.people and max(len(task.licences), len(task.also_needs) + 1) > WORD:
            yield f"{cell(task, 'Licence')} needs more than {WORD} licences or groups, which is the most that one can."
        if task.zone in room and task.crews > room[task.zone] and not task.is_milestone:
            yield (
                f"{cell(task, 'Crews')} takes {task.crews} crews, "
                f"but zone {task.zone} has room for {room[task.zone]} (sheet Zones)."
            )
    codes = [(f"{one.name} (People, column Pattern)", code) for one in problem.people for code in set(one.pattern)]
    codes += [(f"{row.person} (Roster)", code) for row in problem.roster for code in {code for _, code in row.days}]
    for place, code in sorted(codes):
        if not problem.knows_code(code):
            yield f'{place} has the shift code "{code}", which is not in sheet Shift codes.'
    busy = {task.aircraft for task in problem.tasks}
    begun = {task.aircraft for task in problem.tasks if task.is_recorded}
    bays = {bay.name: bay for bay in problem.bays}
    for aircraft in problem.aircraft if bays else ():
        if (
            aircraft.name not in busy
            or bays_for(problem, aircraft)
            or (aircraft.name in begun and aircraft.bay in bays)
        ):
            continue
        place = f"{aircraft.name} (Aircraft, {f'row {aircraft.row}, ' if aircraft.row else ''}column"
        kind = f"is of type {aircraft.type}" if aircraft.type else "has no type"
        if aircraft.bay is None:
            yield f"{place} Type) {kind}, and no bay fits that (sheet Bays, column Fits)."
        elif aircraft.bay not in bays:
            yield f"{place} Bay) is fixed to bay {aircraft.bay}, which is not in sheet Bays."
        else:
            yield f"{place} Bay) {kind}, but is fixed to {aircraft.bay}, which fits {listing(bays[aircraft.bay].fits)}."
