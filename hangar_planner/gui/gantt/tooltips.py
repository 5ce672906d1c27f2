"""What hovering over the Gantt says."""

from __future__ import annotations

from html import escape

import numpy as np

from hangar_planner.files import columns, kinds
from hangar_planner.files.writing.reports import remarks
from hangar_planner.gui.gantt.layout import AIRCRAFT, BAY, LOAD, PART, Layout, Row
from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model import headlines
from hangar_planner.model.wording import capital, count, listing, moment, span


def _card(title: str, facts: list[tuple[str, object]]) -> str:
    rows = (
        f"<tr><td style='padding-right:8px'>{escape(name)}</td><td>{escape(str(value)[:300])}</td></tr>"
        for name, value in facts
        if value
    )
    return f"<qt><b>{escape(title[:300])}</b><table>{''.join(rows)}</table></qt>"


def about_task(view: PlanView, k: int) -> str:
    task, settings, crews = view.tasks[k], view.problem.settings, int(view.crews[k])
    start, end = int(view.start[k]), int(view.end[k])
    paused = end - start - task.minutes(crews)
    facts: list[tuple[str, object]] = [
        (capital(view.terms.aircraft), task.aircraft),
        (capital(view.terms.group), f"{task.group}, {count(crews, 'crew')}" if crews > 1 else task.group),
        ("Start", moment(settings, start)),
        ("End", moment(settings, end)),
        (
            "Work",
            span(task.minutes(crews)) + (f", paused for {span(paused)}" if paused > 0 and not task.is_recorded else ""),
        ),
        *(
            (name, columns.TASKS.cell(task, columns.TASKS[name], kinds.Notation()))
            for name in ("Step", "Phase", "Zone")
        ),
        ("After", listing(task.after)),
        ("Not before", task.not_before is not None and moment(settings, task.not_before)),
        ("Notes", remarks(task, task.group)),
        *((title, kinds.as_text(value)) for title, value in task.extra[:6]),
        *(("Conflict", conflict) for conflict in [c for c in view.conflicts if task.id in c.tasks][:3]),
    ]
    return _card(f"{task.id}  {task.description}", facts)


def about_row(layout: Layout, row: Row, minute: int | None) -> str:
    """`minute` is None over the row's name."""
    view, settings = layout.view, layout.view.problem.settings
    visit = layout.visits.get(row.owner) if row.kind in (AIRCRAFT, PART) and minute is None else None
    if row.kind == BAY and minute is not None:
        visit = next((v for v in view.measures.visits if v.bay == row.owner and v.start <= minute < v.end), None)
    if visit is not None:
        due = visit.due is not None and f"{moment(settings, visit.due)} ({headlines.margin(visit)})"
        times = [("First start", moment(settings, visit.start)), ("Released", moment(settings, visit.end))]
        return _card(visit.aircraft, [*times, ("Due", due), ("Turnaround", span(visit.turnaround)), ("Bay", visit.bay)])
    if row.kind == LOAD and minute is not None:
        load = view.loads[row.owner]
        used, on_duty = (int(steps.at(np.array([minute]))[0]) for steps in (load.used, load.on_duty))
        return _card(row.owner, [(moment(settings, minute), f"{used} of {count(on_duty, 'crew')} at work")])
    return "" if minute is not None else _card(row.label, [("", row.note)])
