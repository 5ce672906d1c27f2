"""Bringing another file's work into the open plan."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from hangar_planner.model import edits
from hangar_planner.model.edits import EditError
from hangar_planner.model.holidays import with_holidays_for_additions
from hangar_planner.model.links import with_links
from hangar_planner.model.merging_layouts import merged_layout
from hangar_planner.model.problem import Aircraft, Group, Problem, RosterRow, Settings, Task
from hangar_planner.model.progress import NO_TIME_LEFT, NO_WORK_DONE
from hangar_planner.model.wording import listing


def _on_one_clock(current: Problem, incoming: Problem) -> tuple[Problem, Problem]:
    start = min(filter(None, (current.settings.start, incoming.settings.start)), default=None)
    if start != current.settings.start:
        current = edits.counted_from(current, start)
    return current, edits.counted_from(incoming, start)


def _joined(first: tuple[Any, ...], second: tuple[Any, ...]) -> tuple[Any, ...]:
    known = {row.name for row in first}
    return first + tuple(row for row in second if row.name not in known)


def with_package(current: Problem, package: Problem) -> Problem:
    """Adds the package's aircraft and tasks. Where both describe a group, zone or bay, the open plan's stands.

    So the package's people come along only for groups that are new to the plan.
    """
    busy = {task.aircraft for task in current.own_tasks}
    if both := sorted(busy & {task.aircraft for task in package.own_tasks}):
        raise EditError(f"The plan already has work for {listing(both)}. Use Update from file to bring it up to date.")
    current, package = _on_one_clock(current, package)
    taken = set(current.task_by_id)
    ids = {t.id: t.id for t in package.own_tasks}
    if not taken.isdisjoint(ids):
        taken.update(ids)
        for task in package.own_tasks:
            wish = f"{task.aircraft} {task.id}"
            ids[task.id] = wish if wish not in taken else next(edits.free_names(taken, f"{wish}-", 2))
            taken.add(ids[task.id])
    package = _renamed(package, ids)
    if package.settings.can_split and not current.settings.can_split:
        package = edits.with_tasks(
            package, (replace(t, can_split=True) for t in package.own_tasks if t.can_split is None)
        )
    own_limit = package.settings.tasks_at_once if package.settings.tasks_at_once != Settings().tasks_at_once else None
    arrivals = tuple(replace(a, tasks_at_once=own_limit) if a.tasks_at_once is None else a for a in package.aircraft)
    known = {group.name for group in current.groups}
    new_shifts = (replace(shift, row=None) for shift in package.shifts if shift.group and shift.group not in known)
    merged = replace(
        current,
        tasks=(*current.own_tasks, *(replace(task, row=None) for task in package.own_tasks)),
        aircraft=_joined(
            tuple(a for a in current.aircraft if a.name in busy or a.name not in package.aircraft_by_name), arrivals
        ),
        groups=_joined(current.groups, package.groups),
        zones=_joined(current.zones, package.zones),
        bays=_joined(current.bays, package.bays),
        shifts=current.shifts + tuple(new_shifts),
        moves=dict(package.moves) | dict(current.moves),
        settings=replace(
            current.settings, phases=tuple(dict.fromkeys(current.settings.phases + package.settings.phases))
        ),
    )
    merged = _with_new_people(merged, package, known)
    return replace(merged, layout=merged_layout(merged, current, package))


def with_aircraft_of(current: Problem, package: Problem, original: str, name: str, arrival: int) -> Problem:
    """Adds one aircraft of the package under this name, with none of its work begun.

    The plan keeps its own start, its own bays and the move times between its own groups.
    """
    if not name or name in current.aircraft_by_name:
        raise EditError("Give it a name that is not in use yet.")
    package = edits.without_tasks(package, {task.id for task in package.own_tasks if task.aircraft != original})
    known = {group.name for group in current.groups}
    package = replace(
        edits.counted_from(package, current.settings.start),
        aircraft=(package.aircraft_by_name[original],),
        bays=(),
        moves={pair: minutes for pair, minutes in package.moves.items() if not known.issuperset(pair)},
    )
    package = edits.with_tasks(package, map(edits.as_new_work, package.own_tasks))
    package = edits.renamed(package, "aircraft", {original: name})
    package = edits.with_aircraft(package, name, arrival=arrival, due=None, bay=None)
    return with_holidays_for_additions(current, with_package(current, package))


def _with_new_people(merged: Problem, package: Problem, known_groups: set[str]) -> Problem:
    """Those of the package's groups that the plan did not have, with their roster, absences and overtime."""
    people = dict(merged.person_by_name)
    for person in package.people:
        if groups := tuple(group for group in person.groups if group not in known_groups):
            known = people.get(person.name) or replace(person, groups=(), row=None)
            people[person.name] = replace(known, groups=(*known.groups, *groups))
    new = people.keys() - merged.person_by_name.keys()
    left_out = {name for task in package.own_tasks for name in task.pinned_people} - people.keys()
    merged = edits.without_people(merged, left_out) if left_out else merged
    if new:
        listed = {code.name for code in merged.shift_codes}
        both = (code.name for code in package.shift_codes if code.name in listed)
        if differing := [code for code in both if merged.hours_of(code) != package.hours_of(code)]:
            raise EditError(
                f"The plan has other times for the shift code {listing(differing)}. Rename it in one of them."
            )
        merged = replace(merged, shift_codes=_joined(merged.shift_codes, package.shift_codes))
    theirs: dict[str, Any] = {
        name: (*getattr(merged, name), *(replace(row, row=None) for row in getattr(package, name) if row.person in new))
        for name in ("roster", "absences", "overtime")
    }
    return replace(merged, people=tuple(people.values()), **theirs)


def _roster_over(older: tuple[RosterRow, ...], newer: tuple[RosterRow, ...]) -> tuple[RosterRow, ...]:
    """The newer one decides for its people from its first day to its last. Other days and people stay."""
    days = [day for row in newer for day, _ in row.days]
    first, last = min(days, default=0), max(days, default=-1)
    rows = {row.person: row for row in older}
    for row in newer:
        known = rows[row.person].days if row.person in rows else ()
        kept = [(day, code) for day, code in known if not first <= day <= last]
        rows[row.person] = replace(row, days=tuple(sorted((*kept, *row.days))))
    return tuple(rows.values())


def _renamed(problem: Problem, ids: dict[str, str]) -> Problem:
    """With each task under its new id."""
    tasks = tuple(replace(edits.relinked(task, ids), id=ids[task.id]) for task in problem.own_tasks)
    return replace(problem, tasks=tasks)


def _with_what_is_known(task: Task, old: Task) -> Task:
    """The file's task, with the pin and the progress that only the open plan has."""
    kept = [name for name in ("pinned_start", "found_in", "booked_hours") if getattr(task, name) is None]
    kept += [name for name in ("bookings", "pinned_people") if not getattr(task, name)]
    if old.is_recorded and (not task.is_recorded or (old.actual_end is not None and task.actual_end is None)):
        kept += NO_WORK_DONE
    elif old.is_recorded and task.actual_end is None:
        if task.minutes_left(task.crews) is None:
            kept += NO_TIME_LEFT
        if task.hold_until is None:
            kept.append("hold_until")
    return replace(task, **{name: getattr(old, name) for name in kept})


def _with_known_reserve(row: Any, old: Any) -> Any:
    """The file's aircraft or group, with what only the open plan says of its findings."""
    if row.findings is None:
        row = replace(row, findings=old.findings)
    if isinstance(row, Aircraft):
        no_more = row.no_more_findings or old.no_more_findings
        row = replace(row, no_more_findings=no_more, passed_reserve=row.passed_reserve or old.passed_reserve)
    return row


def updated(current: Problem, newer: Problem) -> Problem:
    """The file's tasks replace those with the same id, and keep the pins and progress that the file does not state.

    Aircraft that the file has no work for stay as they are, and so do findings and whatever it says nothing about.
    """
    current, newer = _on_one_clock(current, newer)
    own_findings = {task.id for task in current.own_tasks if task.found_in and task.id not in newer.task_by_id}
    states_part_dates = "Not before" in dict(newer.layout.columns).get("Tasks", ())
    states_part_dates |= any(task.not_before is not None for task in newer.own_tasks)
    tasks = []
    for task in newer.own_tasks:
        if old := current.task_by_id.get(task.id):
            task = _with_what_is_known(task, old)
            if to_findings := [link for link in old.written_links if link.earlier in own_findings]:
                task = with_links(task, (*task.written_links, *to_findings))
            inspected = (name for name in old.independent_of if name in own_findings)
            task = replace(task, independent_of=(*task.independent_of, *inspected))
            if not states_part_dates:
                task = replace(task, not_before=old.not_before)
        tasks.append(task)
    covered = {task.aircraft for task in newer.own_tasks}
    dropped = [
        task.id
        for task in current.own_tasks
        if task.aircraft in covered and task.id not in newer.task_by_id and not task.is_recorded and not task.found_in
    ]
    sheets = dict(newer.layout.columns)

    def described(
        sheet: str, new: tuple[Any, ...], old: tuple[Any, ...], kind: type[Aircraft | Group]
    ) -> tuple[Any, ...]:
        stated = {row.name: row for row in new if row != kind(name=row.name) or (sheet in sheets and row.row)}
        return _joined(tuple(_with_known_reserve(stated.get(row.name, row), row) for row in old), new)

    stated = {name: value for name, value in vars(newer.settings).items() if value != getattr(Settings(), name)}
    stated["now"] = max((now for now in (current.settings.now, newer.settings.now) if now is not None), default=None)
    merged = replace(
        edits.without_tasks(edits.with_tasks(current, tasks), dropped),
        aircraft=described("Aircraft", newer.aircraft, current.aircraft, Aircraft),
        groups=described("Groups", newer.groups, current.groups, Group),
        settings=replace(current.settings, **stated),
        shift_codes=_joined(newer.shift_codes, current.shift_codes),
        roster=_roster_over(current.roster, newer.roster),
        **{
            name: getattr(newer, name) or getattr(current, name)
            for name in ("moves", "shifts", "absences", "overtime", "zones", "bays", "people")
        },
    )
    if gone := current.person_by_name.keys() - merged.person_by_name.keys():
        merged = edits.without_people(merged, gone)
    return replace(merged, layout=merged_layout(merged, newer, current))
