"""What the man-hour plan comes to, in a few sentences."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hangar_planner.model.man_hours import GroupWeek
from hangar_planner.model.measures import measure
from hangar_planner.model.problem import Problem, Settings
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.stand_ins import stand_in_groups
from hangar_planner.model.wording import Terms, count, day, hours, listing, moment

_MOST_TOLD = 3


def about_shortfalls(problem: Problem, schedule: Schedule, weeks: Sequence[GroupWeek]) -> str:
    """Which groups are short, when and by how much, or else which is the busiest; and what the figures do not show.

    A shortfall is only the least that is missing, so late aircraft are never passed over.
    """
    settings, terms = problem.settings, Terms.of(problem.settings)
    late = [visit for visit in measure(problem, schedule).visits if visit.late]
    names = listing((visit.aircraft for visit in late), _MOST_TOLD)
    are_late = f"{names} {'is' if len(late) == 1 else 'are'} late"
    sentences = []
    if unplanned := sum(task.id not in schedule.slots for task in problem.tasks):
        sentences.append(f"This leaves out {count(unplanned, 'task')} not yet in the plan: Solve first.")
    if short := [week for week in weeks if week.shortfall]:
        sentences += _short_groups(settings, short)
        now = settings.now or 0
        if overdue := [visit.aircraft for visit in late if visit.due is not None and visit.due <= now < visit.end]:
            sentences.append(f"All work left on {listing(overdue, _MOST_TOLD)} counts as short, as it is overdue.")
        elif late:
            sentences.append(f"{are_late}, and may need more than these hours to be on time.")
    elif late:
        sentences.append(
            f"{are_late}, although no {terms.group} is short of hours in all: they are not there when the work "
            "is ready, or it waits for something else. Explain > Why here? says which."
        )
    else:
        sentences.append(f"No {terms.group} is short of hours.")
    busiest = max(weeks, key=lambda week: week.load or 0, default=None)
    if not short and busiest is not None and busiest.load:
        when = day(settings, busiest.start)
        sentences.append(f"The busiest is {busiest.group}, at {busiest.load:.0%} in the week from {when}.")
    return " ".join([*sentences, *_on_the_counting(problem, weeks)])


def _on_the_counting(problem: Problem, weeks: Sequence[GroupWeek]) -> Iterator[str]:
    if above := dict.fromkeys(week.group for week in weeks if week.planned - week.overbooked > week.available + 0.5):
        yield f"Recorded work can include idle time, which gives {listing(above)} more hours than are on duty."
    if any(len(person.groups) > 1 for person in problem.people):
        yield f"People in several {Terms.of(problem.settings).group_plural} count as available to each."
    stand_ins = stand_in_groups(problem)
    if any(task.group in stand_ins and not task.is_milestone for task in problem.tasks):
        yield f"Left out, as nobody is assigned to their tasks: {listing(sorted(stand_ins))}."


def _short_groups(settings: Settings, short: Sequence[GroupWeek]) -> list[str]:
    """A sentence for each group, the shortest of hours first."""
    by_group: dict[str, list[GroupWeek]] = defaultdict(list)
    for week in short:
        by_group[week.group].append(week)
    totals = {group: sum(week.shortfall for week in own) for group, own in by_group.items()}
    groups = sorted(totals, key=lambda group: -totals[group])
    sentences = []
    for group in groups[:_MOST_TOLD]:
        own = by_group[group]
        if len(own) == 1:
            sentences.append(f"{group} is short by {_shortfall(settings, own[0])}.")
        elif len(own) <= _MOST_TOLD:
            each = listing(_shortfall(settings, week) for week in own)
            sentences.append(f"{group} is short by {hours(totals[group])}: {each}.")
        else:
            first = _shortfall(settings, own[0])
            sentences.append(f"{group} is short by {hours(totals[group])} over {len(own)} weeks, first by {first}.")
    if others := groups[_MOST_TOLD:]:
        sentences.append(f"Also short: {listing(others)}.")
    return sentences


def _shortfall(settings: Settings, week: GroupWeek) -> str:
    amount = hours(max(0.1, week.shortfall))
    if week.lacking_by is None or week.overbooked > week.lacking:
        return f"{amount} through overbooking in the week from {day(settings, week.start)}"
    return f"{amount} before {moment(settings, week.lacking_by)}"
