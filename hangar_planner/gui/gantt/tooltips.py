"""What hovering over the Gantt says."""

from __future__ import annotations

from dataclasses import replace
from html import escape

import numpy as np

from hangar_planner.files import columns, kinds
from hangar_planner.files.writing.reports import remarks
from hangar_planner.gui.gantt.folded_rows import column_at, load_step, work_step
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, GROUP, PART, PERSON, Layout, Row
from hangar_planner.gui.gantt.summaries import Band, crew_minutes
from hangar_planner.gui.gantt.timeline import Scale
from hangar_planner.gui.state.facets import NO_PHASE
from hangar_planner.gui.state.link_words import link_sentence, what_it_allows
from hangar_planner.gui.state.plan_links import Arrow
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.gui.state.work_words import demands, who_and_when
from hangar_planner.model import headlines
from hangar_planner.model.links import TYPE_NAMES
from hangar_planner.model.measures import Visit
from hangar_planner.model.problem import DAY, HOUR, LONGEST_PLAN, WEEK
from hangar_planner.model.progress import status
from hangar_planner.model.reserve_words import hours_text, inspections_text
from hangar_planner.model.wording import capital, count, day, end_moment, listing, moment, period, span

_HOW_TO_UNFOLD = ("Tasks", "Double-click to see them")
_MOST_PIECES = 8
_MOST_LINKS = 6


def _card(title: str, facts: list[tuple[str, object]]) -> str:
    rows = (
        f"<tr><td style='padding-right:8px'>{escape(name)}</td><td>{escape(str(value)[:300])}</td></tr>"
        for name, value in facts
        if value
    )
    return f"<qt><b>{escape(title[:300])}</b><table>{''.join(rows)}</table></qt>"


def _reserve(view: PlanView, k: int) -> list[tuple[str, object]]:
    reserve = view.problem.reserves[view.tasks[k].aircraft]
    return [
        ("Reserve", "Holds room until findings are entered. It is on no shift sheet"),
        ("Left in all", f"{hours_text(reserve.minutes)} of {hours_text(reserve.expected)} man-hours"),
        ("Follows", inspections_text(reserve.inspections)),
    ]


def about_task(view: PlanView, k: int) -> str:
    task, slot, settings = view.tasks[k], view.slots[k], view.problem.settings
    start, end, crews = slot
    chosen = task.done_by(slot.group)
    worked = chosen.minutes(crews)
    if slot.pieces and not task.is_recorded:
        worked = view.roster.minutes_after(task, slot, start)
    paused = end - start - worked
    group = chosen.group if slot.group is None else f"{chosen.group}, in place of {task.group}"
    facts: list[tuple[str, object]] = [
        (capital(view.terms.aircraft), task.aircraft),
        (capital(view.terms.group), f"{group}, {count(crews, 'crew')}" if crews > 1 and not slot.pieces else group),
        (f"Or {view.terms.group}", listing(name for name in task.group_choices[1:] if name != chosen.group)),
        *(_reserve(view, k) if task.is_reserve else _progress(view, k)),
        ("Found in", task.found_in and _with_description(view, task.found_in)),
        ("Start", moment(settings, start)),
        ("End", moment(settings, end)),
        ("Work", span(worked) + (f", paused for {span(paused)}" if paused > 0 and not task.is_recorded else "")),
        *_who(view, k),
        *demands(view, k),
        *(
            (name, columns.TASKS.cell(task, columns.TASKS[name], kinds.Notation()))
            for name in ("Step", "Phase", "Zone")
        ),
        ("After", listing(map(view.named, task.after))),
        *(("May", what_it_allows(view.problem, link)) for link in task.links[:_MOST_LINKS]),
        ("", len(task.links) > _MOST_LINKS and f"and {count(len(task.links) - _MOST_LINKS, 'more link')}"),
        ("Not before", task.not_before is not None and moment(settings, task.not_before)),
        # Its progress and its links are above.
        ("Notes", remarks(view.problem, replace(chosen, actual_start=None, actual_end=None, links=()), chosen.group)),
        *((title, kinds.as_text(value)) for title, value in task.extra[:6]),
        *(("Conflict", conflict) for conflict in [c for c in view.conflicts if task.id in c.tasks][:3]),
    ]
    return _card(f"{task.id}  {task.description}", facts)


def about_link(view: PlanView, arrow: Arrow) -> str:
    assert arrow.link is not None
    link, earlier, later = arrow.link, view.tasks[arrow.earlier], view.tasks[arrow.later]
    facts: list[tuple[str, object]] = [
        ("Type", TYPE_NAMES[link.type]),
        ("From", _with_description(view, earlier.id)),
        ("To", _with_description(view, later.id)),
        _how_it_stands(view, arrow),
        ("Change", "Double-click it"),
    ]
    return _card(link_sentence(view.problem, link, later.id), facts)


def _how_it_stands(view: PlanView, arrow: Arrow) -> tuple[str, object]:
    later, spare = view.tasks[arrow.later], view.links.spare(arrow)
    is_open_end = arrow.link is not None and arrow.link.to_end and later.actual_end is None
    if later.is_recorded and is_open_end and spare < 0:
        return "Now", f"{later.id} has started, and ends {span(-spare)} too early. Put it on hold to keep the link"
    if later.is_recorded:
        return "Now", f"{later.id} has started, so the link no longer holds it"
    if spare < -LONGEST_PLAN // 2:
        return "Broken", f"{later.group} is never on duty for that long"
    if spare < 0:
        return "Broken", f"{later.id} is {span(-spare)} too early"
    if spare > 1 and view.links.is_spare_off_duty(arrow):
        return "Kept", f"With {span(spare)} to spare, but {later.group} is off duty until then"
    return "Kept", f"With {span(spare) if spare else 'nothing'} to spare"


def _who(view: PlanView, k: int) -> list[tuple[str, object]]:
    pieces = who_and_when(view, k)
    if len(pieces) == 1:
        return [("Who", pieces[0][1])]
    lines = [f"{when}: {who}" for when, who in pieces[:_MOST_PIECES]]
    if len(pieces) > _MOST_PIECES:
        lines.append(f"and {count(len(pieces) - _MOST_PIECES, 'more piece')}")
    return [("" if place else "Pieces", line) for place, line in enumerate(lines)]


def _with_description(view: PlanView, name: str) -> str:
    task = view.problem.task_by_id.get(name)
    return f"{name}  {task.description}" if task else name


def _progress(view: PlanView, k: int) -> list[tuple[str, object]]:
    task, settings = view.tasks[k], view.problem.settings
    text = status(task, settings.now).value
    left = task.done_by(view.slots[k].group).minutes_left(int(view.crews[k]))
    if task.is_recorded and task.actual_end is None and left is not None:
        text += f", {view.share_done_of(np.array([k])):.0%} done, {span(left)} left"
    hold = task.hold(settings.now)
    return [("Progress", text), ("On hold until", hold and moment(settings, hold[1]))]


def about_name(layout: Layout, row: Row) -> str:
    """Over the name of a row."""
    if row.kind in (AIRCRAFT, PART) and (visit := layout.visits.get(row.owner)):
        return _about_visit(layout.view, visit)
    if row.kind == PERSON:
        return _about_person(layout.view, row.owner, [])
    return _card(row.label, [("", row.note)])


def _about_person(view: PlanView, name: str, more: list[tuple[str, object]]) -> str:
    person, people = view.problem.person_by_name[name], view.people
    at_work, on_duty = (
        minutes[people.index[name]] / HOUR for minutes in (people.minutes_at_work, people.minutes_on_duty)
    )
    facts: list[tuple[str, object]] = [
        *more,
        (capital(view.terms.group_plural if len(person.groups) > 1 else view.terms.group), listing(person.groups)),
        ("Licences", ", ".join(person.licences) or "None"),
        ("Pattern", " ".join(person.pattern)),
        ("Load", f"{at_work:,.1f} of {on_duty:,.1f} hours on duty, in {count(len(people.tasks_of(name)), 'task')}"),
        *((title, kinds.as_text(value)) for title, value in person.extra[:4]),
    ]
    return _card(name, facts)


def _duty_at(view: PlanView, name: str, minute: int) -> tuple[str, object]:
    settings, attendance = view.problem.settings, view.roster.attendance
    for start, end in view.people.absences.get(name, ()):
        if start <= minute < end:
            return "Away", period(settings, start, end)
    duty = attendance.on_duty(view.problem.person_by_name[name], minute - WEEK, minute + WEEK)
    if not (ahead := [stretch for stretch in duty if stretch[1] > minute]):
        return "Off duty", "For a week or more"
    start, end = ahead[0]
    if start > minute:
        return "Off duty", f"Until {moment(settings, start)}"
    return "On duty", "Around the clock" if end - start >= WEEK else period(settings, start, end)


def about_moment(layout: Layout, row: Row, scale: Scale, minute: int) -> str:
    """Over a part of a row where there is no task."""
    view = layout.view
    if row.kind == BAY:
        there = (v for v in view.measures.visits if v.bay == row.owner and v.start <= minute < v.end)
        return next((_about_visit(view, visit) for visit in there), "")
    if row.kind == PERSON:
        return _about_person(view, row.owner, [_duty_at(view, row.owner, minute)])
    if not row.is_summary:
        return ""
    if row.kind == GROUP:
        load = _load_at(view, row.owner, load_step(scale), minute)
        if row.owner in view.stand_ins:
            load = ("Crews", "Its tasks need nobody")
        return _card(row.owner, [load] if row.is_open else [load, _HOW_TO_UNFOLD])
    if bands := layout.display.bands(row.owner):
        reach = 2 / scale.pixels_a_minute
        near = [band for band in bands if band.start - reach <= minute <= band.end + reach]
        near.sort(key=lambda band: (band.name == NO_PHASE, not band.start <= minute < band.end))
        return _about_band(view, row.owner, near[0]) if near else ""
    start, end = column_at(view.problem.settings, work_step(scale), minute)
    hours = layout.display.workload(AIRCRAFT, row.owner).between(np.array([start, end])).sum() / HOUR
    return _card(row.owner, [(_days(view, start, end), f"{hours:,.1f} man-hours"), _HOW_TO_UNFOLD]) if hours else ""


def _days(view: PlanView, start: int, end: int) -> str:
    return " to ".join(dict.fromkeys(day(view.problem.settings, minute) for minute in (start, end - 1)))


def _about_visit(view: PlanView, visit: Visit) -> str:
    settings = view.problem.settings
    facts: list[tuple[str, object]] = [
        ("Done", f"{view.share_done[visit.aircraft]:.0%} of the man-hours"),
        ("First start", moment(settings, visit.start)),
        ("Released", moment(settings, visit.end)),
        ("Due", visit.due is not None and f"{end_moment(settings, visit.due)} ({headlines.margin(visit)})"),
        ("Turnaround", span(visit.turnaround)),
        ("Bay", visit.bay),
    ]
    return _card(visit.aircraft, facts)


def _about_band(view: PlanView, aircraft: str, band: Band) -> str:
    settings, tasks = view.problem.settings, band.tasks
    reserve = float(view.planned_hours[tasks] @ view.is_reserve[tasks])
    facts: list[tuple[str, object]] = [
        ("Start", moment(settings, int(view.start[tasks].min()))),
        ("End", moment(settings, band.end)),
        ("Work", f"{count(len(tasks), 'task')}, {view.planned_hours[tasks].sum():,.1f} man-hours"),
        ("Done", f"{count(int(view.done[tasks].sum()), 'task')}, {band.share_done:.0%} of the man-hours"),
        ("Findings", int(view.is_finding[tasks].sum())),
        ("Reserve", reserve and f"{reserve:,.0f} man-hours"),
        _HOW_TO_UNFOLD,
    ]
    return _card(f"{aircraft}: {band.name}", facts)


def _load_at(view: PlanView, group: str, step: int, minute: int) -> tuple[str, object]:
    load, settings = view.loads[group], view.problem.settings
    if step < DAY:
        used, on_duty = (int(steps.at(np.array([minute]))[0]) for steps in (load.used, load.on_duty))
        unit = "person" if group in view.problem.members else "crew"
        return moment(settings, minute), f"{used} of {count(on_duty, unit)} at work"
    edges = column_at(settings, step, minute)
    used, on_duty = (crew_minutes(steps, np.array(edges))[0] / HOUR for steps in (load.used, load.on_duty))
    return _days(view, *edges), f"{used:,.0f} of {on_duty:,.0f} man-hours at work"
