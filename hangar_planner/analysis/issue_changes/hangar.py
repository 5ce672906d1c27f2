"""What is different about the aircraft, about who is on duty, and about the hangar's rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from hangar_planner.analysis.issue_changes.change import Change, Kind, Plans, Remark
from hangar_planner.analysis.issue_changes.people import roster_changes
from hangar_planner.files import columns, kinds
from hangar_planner.model import wording
from hangar_planner.model.measures import Visit, measure
from hangar_planner.model.problem import Absence, Aircraft, Overtime, Person, Shift
from hangar_planner.model.wording import capital, count, span


def hangar_changes(plans: Plans) -> Iterator[Change]:
    yield from _aircraft_changes(plans)
    yield from _duty_changes(plans)
    yield from roster_changes(plans)
    for table in (columns.GROUPS, *columns.PEOPLE_TABLES, columns.ZONES, columns.BAYS):
        yield from _named_row_changes(plans, table)
    yield from _rule_changes(plans)


def _aircraft_changes(plans: Plans) -> Iterator[Change]:
    old_visits = {visit.aircraft: visit for visit in measure(plans.old, plans.old_schedule).visits}
    new_visits = {visit.aircraft: visit for visit in measure(plans.new, plans.new_schedule).visits}
    for name in {**plans.new.aircraft_by_name, **plans.old.aircraft_by_name}:
        was, now = plans.old.aircraft_by_name.get(name), plans.new.aircraft_by_name.get(name)
        old, new = old_visits.get(name), new_visits.get(name)
        remarks: list[Remark] = []
        moments: list[int] = []
        if now is None:
            remarks.append((Kind.REMOVED, "Taken out of the plan"))
        elif was is None:
            remarks.append((Kind.ADDED, _new_aircraft(plans, now, new)))
        else:
            for sentence, affected in _dates(plans, was, now, old, new):
                remarks.append((Kind.DATES, sentence))
                moments += affected
            if old and new and old.bay != new.bay:
                remarks.append((Kind.BAY, f"Stands in {new.bay or 'no bay'} instead of {old.bay or 'no bay'}"))
                moments.append(max(plans.now, new.start))
            worded = {"arrival", "due", "bay"} if old and new and old.bay != new.bay else {"arrival", "due"}
            worded.add("passed_reserve")  # no news for the floor
            remarks += [(Kind.DETAILS, text) for text in plans.other_cells(columns.AIRCRAFT, was, now, worded)]
            remarks += plans.renaming("aircraft", name)
        if remarks:
            yield Change(remarks=tuple(remarks), aircraft=name, periods=tuple((at, at) for at in moments))


def _new_aircraft(plans: Plans, aircraft: Aircraft, visit: Visit | None) -> str:
    text = f"New, arriving {plans.moment(aircraft.arrival or 0)}"
    if visit is not None:
        text += f" and released {plans.moment(visit.end)}"
    if visit is not None and visit.bay:
        text += f", in {visit.bay}"
    return text


def _dates(
    plans: Plans, was: Aircraft, now: Aircraft, old: Visit | None, new: Visit | None
) -> Iterator[tuple[str, list[int]]]:
    """Each sentence with the moments that it speaks of."""
    dates = (("Arrives", was.arrival, now.arrival, plans.moment), ("Due", was.due, now.due, plans.end_moment))
    for verb, before, after, when in dates:
        if before is not None and after is not None:
            if before != after:
                yield f"{verb} {plans.moved(before, after, when)}", [before, after]
        elif after is not None:
            yield f"{verb} {when(after)}, where it had no date", [after]
        elif before is not None:
            yield f"No longer {verb.lower()} {when(before)}", [before]
    if old and new and old.end != new.end:
        sentence = f"Released {plans.moved(old.end, new.end)}"
        if new.late:
            sentence += f". It is then {span(new.late)} late"
        elif new.due is not None:
            sentence += ". It is then on time" if old.late else ". It is still on time"
        yield sentence, [old.end, new.end]


def _duty_changes(plans: Plans) -> Iterator[Change]:
    """These rows have no name, so an edited one is one withdrawn and one added."""
    for table in (columns.ABSENCES, columns.OVERTIME, columns.SHIFTS):
        before, after = Counter(getattr(plans.old, table.field)), Counter(getattr(plans.new, table.field))
        for prefix, rows in (("", after - before), ("Withdrawn: ", before - after)):
            for row in rows.elements():
                sentence = prefix + _duty(plans, row)
                yield Change(
                    remarks=((Kind.DUTY, sentence if _person_of(row) else capital(sentence)),),
                    description=", ".join(kinds.as_text(value) for _, value in row.extra if value is not None),
                    groups=_groups_told_of(plans, row),
                    periods=() if isinstance(row, Shift) else ((row.start, row.end),),
                )


def _person_of(row: Absence | Overtime | Shift) -> str | None:
    return None if isinstance(row, Shift) else row.person


def _groups_told_of(plans: Plans, row: Absence | Overtime | Shift) -> tuple[str, ...]:
    name = _person_of(row) or ""
    if person := plans.new.person_by_name.get(name) or plans.old.person_by_name.get(name):
        return person.groups
    return (row.group,) if row.group else ()


def _duty(plans: Plans, row: Absence | Overtime | Shift) -> str:
    crews = "all crews" if row.crews is None else count(row.crews, "crew")
    if isinstance(row, Shift):
        days = kinds.DAYS.write(row.days, kinds.Notation())
        return f"shift on {days} from {wording.STYLE.clock(row.start)} to {wording.STYLE.clock(row.end)} with {crews}"
    period = f"from {plans.moment(row.start)} to {plans.moment_after(row.start, row.end)}"
    if row.person is not None:
        return f"{row.person} {'away' if isinstance(row, Absence) else 'on overtime'} {period}"
    return f"{crews} away {period}" if isinstance(row, Absence) else f"overtime for {crews} {period}"


def _named_row_changes(plans: Plans, table: columns.Table) -> Iterator[Change]:
    before: dict[str, Any] = {row.name: row for row in getattr(plans.old, table.field)}
    after: dict[str, Any] = {row.name: row for row in getattr(plans.new, table.field)}
    kind = Kind.RULES if table in (columns.ZONES, columns.BAYS) else Kind.DUTY
    for name in after | before:
        if name not in before:
            sentences = [f"{name} is new in {table.name}"]
        elif name not in after:
            sentences = [f"{name} is no longer in {table.name}"]
        else:
            is_in_step = table is columns.PEOPLE and _is_in_step(plans, before[name], after[name])
            cells = plans.other_cells(table, before[name], after[name], {"pattern_start"} if is_in_step else ())
            sentences = [f"{name}, {text}" for text in cells]
        remarks = [(kind, text) for text in sentences]
        remarks += plans.renaming(table.field, name)
        groups = [name] if table is columns.GROUPS else []
        if table is columns.PEOPLE:
            groups = [group for rows in (after, before) if name in rows for group in rows[name].groups]
        if remarks:
            yield Change(remarks=tuple(remarks), groups=tuple(dict.fromkeys(groups)))


def _is_in_step(plans: Plans, was: Person, now: Person) -> bool:
    """Whether their patterns begin on the same days, however that is written."""
    day_of = plans.new_roster.attendance.day_of
    return (day_of(was.pattern_start or 0) - day_of(now.pattern_start or 0)) % (len(now.pattern) or 1) == 0


def _rule_changes(plans: Plans) -> Iterator[Change]:
    old, new = plans.old, plans.new
    sentences = list(plans.other_cells(columns.SETTINGS, old.settings, new.settings, {"now"}))
    # Any other change of the start leaves every date as it was.
    if plans.issued_start is None and new.settings.start is not None:
        sentences.append(f"The plan now has dates, and starts {plans.moment(0)}")
    elif plans.issued_start is not None and new.settings.start is None:
        sentences.append("The plan no longer has dates")
    for sentence in sentences:
        yield Change(remarks=((Kind.RULES, sentence),))
    for pair in {**new.moves, **old.moves}:
        was, now = old.moves.get(pair, 0), new.moves.get(pair, 0)
        if was != now:
            sentence = f"The move from {pair[0]} to {pair[1]} takes {span(now)} instead of {span(was)}"
            yield Change(remarks=((Kind.RULES, sentence),), groups=tuple(dict.fromkeys(pair)))
