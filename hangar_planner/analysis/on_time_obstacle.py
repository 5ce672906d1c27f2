"""What keeps an aircraft late even with all the overtime that is allowed."""

from __future__ import annotations

from collections import Counter

from hangar_planner.analysis.why.chain import Chains
from hangar_planner.analysis.why.periods import Kind
from hangar_planner.model.problem import Problem
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import listing, moment, one_line, rough_span

_FIRM_WAITS = {
    Kind.PART: "{task} waits for its part until {until}",
    Kind.BAY: "it waits for bay {name} until {until}",
    Kind.ARRIVAL: "it does not arrive until {until}",
    Kind.PIN: "{task} is pinned to {until}",
    Kind.HOLD: "{task} is on hold until {until}",
    Kind.OTHER_AIRCRAFT: "{task} waits for work on {name} until {until}",
}
_SPENT = {
    Kind.WORK: "of work that goes one task after another",
    Kind.CREWS: "waiting for {name}",
    Kind.LICENCE: "waiting for licence {name}",
    Kind.PERSON: "waiting for {name}",
    Kind.ZONE: "waiting for room in zone {name}",
    Kind.STATE: "waiting for {name}",
    Kind.TASKS_AT_ONCE: "waiting for its own other tasks",
    Kind.OFF_DUTY: "with the crews off duty",
    Kind.SHIFT_END: "with the crews off duty",
    Kind.CURING: "of curing",
    Kind.LAG: "of lags",
    Kind.MOVE: "of moves",
}


def in_the_way(problem: Problem, schedule: Schedule, aircraft: str) -> str:
    """Sentences on the last wait that no crews can shorten, and on where the time goes after it in this plan."""
    settings, visit = problem.settings, problem.aircraft_by_name[aircraft]
    now, arrival, due = settings.now or 0, visit.arrival or 0, visit.due or 0
    if due <= now:
        return "Its due date has passed."
    periods = Chains(problem, schedule).of_release(aircraft).periods
    since, opening = now, "At best"
    if firm := next((period for period in reversed(periods) if period.cause.kind in _FIRM_WAITS), None):
        task, since = problem.task_by_id[firm.task], firm.end
        wait = _FIRM_WAITS[firm.cause.kind].format(
            task=one_line(task.description) or task.id, name=firm.cause.name, until=moment(settings, since)
        )
        opening = f"In the way: {wait}. After that"
    elif now < arrival < due:
        opening = f"It arrives {moment(settings, arrival)}, {rough_span(due - arrival)} before it is due. At best"
    elif due <= arrival:
        return f"It does not arrive until {moment(settings, arrival)}."
    spent: Counter[str] = Counter()
    for period in periods:
        if period.cause.kind in _SPENT and period.start >= since:
            spent[_SPENT[period.cause.kind].format(name=period.cause.name)] += period.end - period.start
    rest = listing(f"{rough_span(minutes)} {words}" for words, minutes in spent.most_common(3))
    return f"{opening} it has {rest or 'no more work'}."
