"""The answers to "What would help most?" and "Get it out on time", as a planner says them."""

from __future__ import annotations

from collections.abc import Sequence

from hangar_planner.analysis.advice import Advice, Suggestion
from hangar_planner.analysis.on_time import OnTime
from hangar_planner.analysis.timed_search import releases_of
from hangar_planner.model.changes import moved_releases
from hangar_planner.model.extra_shift_offers import number_of_shifts
from hangar_planner.model.extra_shifts import ExtraShift
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import Problem
from hangar_planner.model.project import Scenario
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import capital, count, hours, listing, moment, sooner_or_later, span


def man_hours(amount: float) -> str:
    """'12.5 man-hours'."""
    return hours(amount).removesuffix("h") + ("man-hour" if amount == 1 else "man-hours")


def _cost(extra_hours: float, moved: int) -> str:
    return listing([*([f"{man_hours(extra_hours)} more"] if extra_hours else []), f"{count(moved, 'task')} moved"])


def _gain(suggestion: Suggestion) -> str:
    scenario = suggestion.scenario
    assert scenario.schedule is not None
    if suggestion.lateness_saved <= 0:
        saved = span(suggestion.minutes_saved)
        is_by_finish = scenario.problem.settings.objective == "finish"
        return f"finishes all work {saved} sooner" if is_by_finish else f"saves {saved} of ground time"
    if measure(scenario.problem, scenario.schedule).lateness:
        is_weighted = any(aircraft.priority != 1 for aircraft in scenario.problem.aircraft)
        saved = f"saves {span(round(suggestion.lateness_saved))} of lateness"
        return f"{saved}, weighted by priority" if is_weighted else saved
    return "cures all the lateness"


def _best_of(clear: Sequence[Suggestion]) -> str:
    """The largest gain. That is often the dearest too, so the one that gains most for each man-hour follows."""
    if not clear:
        return ""
    best = clear[0]
    told = f"{best.scenario.name}. It {_gain(best)}, for {_cost(best.man_hours, best.moved)}."
    if any(_gain(one) == _gain(best) for one in clear[1:]):
        told += " Of those that gain as much, it has the lowest sum of man-hours and tasks moved."

    def gain_an_hour(one: Suggestion) -> float:
        return (one.lateness_saved if best.lateness_saved > 0 else one.minutes_saved) / one.man_hours

    thriftiest = max((one for one in clear if one.man_hours), key=gain_an_hour, default=best)
    if best.man_hours and thriftiest is not best:
        told += f" Most for each man-hour: {thriftiest.scenario.name}."
    return told


def still_late(advice: Advice) -> list[str]:
    """The aircraft that have yet to leave, and are late even with the change that gains most."""
    clear = [one for one in (*advice.suggestions, advice.by_solving) if one and one.is_clear]
    scenario = clear[0].scenario if clear else advice.baseline
    assert scenario.schedule is not None
    now = scenario.problem.settings.now or 0
    visits = measure(scenario.problem, scenario.schedule).visits
    return [visit.aircraft for visit in visits if visit.late and visit.end > now]


def verdict(advice: Advice) -> str:
    """What a plain Solve would gain, then the change that gains most, and what to ask if that leaves lateness."""
    best = _best_of([one for one in advice.suggestions if one.is_clear])
    if advice.by_solving is None:
        told = f"Gains most of those tried: {best}" if best else "No change that was tried brings a clear gain."
    else:
        further = f"Gains most on top of that: {best}" if best else "No change brings a clear gain on top of that."
        told = f"Solve alone {_gain(advice.by_solving)}, with nothing changed. {further}"
    if late := still_late(advice):
        told += f' That leaves {listing(late, 3)} late. "Get it out on time" tries more overtime, and may do better.'
    return told


def without_a_gain(advice: Advice) -> str:
    """The changes that gained no more than a search can by luck."""
    names = [one.scenario.name for one in advice.suggestions if not one.is_clear]
    return f"Tried without a clear gain: {'; '.join(names)}." if names else ""


def on_time_verdict(answer: OnTime) -> str:
    """Whether it gets out on time and at what cost, or else how near it gets and what is in the way."""
    name, shifts = answer.aircraft, answer.outcome.shifts
    if not answer.was_late:
        return f"{name} is on time already."
    cost = f"no overtime, by another order of work that moves {count(answer.moved, 'task')}"
    if shifts:
        cost = f"{man_hours(answer.man_hours)} of overtime and {count(answer.moved, 'task')} moved"
    if not answer.late:
        return f"{name} gets out on time with {cost}."
    refusal = f"No overtime within these limits was found that gets {name} out on time."
    if answer.late == answer.was_late:
        return f"{refusal} It stays {span(answer.late)} late. {answer.obstacle}"
    return (
        f"{refusal} With {cost}, it is {span(answer.late)} late in place of {span(answer.was_late)}. {answer.obstacle}"
    )


def other_releases(problem: Problem, schedule: Schedule, scenario: Scenario, which: str = "") -> str:
    """How the scenario's releases differ from those of this plan. `which` goes before the word release."""
    assert scenario.schedule is not None
    before, after = releases_of(problem, schedule), releases_of(problem, scenario.schedule)
    changes = []
    for name in moved_releases(before, after, problem):
        remarks = [sooner_or_later(after[name] - before[name])]
        if (due := problem.aircraft_by_name[name].due) is not None:
            remarks.append(_against_due_date(due - after[name]))
        changes.append(f"{name} {moment(problem.settings, after[name])} ({', '.join(remarks)})")
    if not changes:
        return f"No {which}release changes."
    return capital(f"{which}releases: {listing(changes)}.")


def _against_due_date(in_hand: int) -> str:
    if in_hand < 0:
        return f"{span(-in_hand)} late"
    return f"on time with {span(in_hand) if in_hand else 'nothing'} in hand"


def who(shift: ExtraShift) -> str:
    """The group, with its people if they have names."""
    return f"{shift.group}: {', '.join(shift.people)}" if shift.people else shift.group


def total_of(shifts: Sequence[ExtraShift]) -> str:
    how_many = count(number_of_shifts(shifts), "extra shift")
    return f"{how_many}, {man_hours(sum(shift.man_hours for shift in shifts))} in all"
