"""Who works on a task and when, in the planner's words."""

from __future__ import annotations

from hangar_planner.gui.state.plan_view import PlanView
from hangar_planner.model.pieces import Part, own_crews, parts_of, people_of
from hangar_planner.model.problem import Task
from hangar_planner.model.wording import count, listing, period


def who_and_when(view: PlanView, k: int) -> list[tuple[str, str]]:
    """(period, who) for each stretch of the work. None where the task is unsplit and has nobody named."""
    slot = view.slots[k]
    task = view.tasks[k].done_by(slot.group)
    return [(period(view.problem.settings, part.start, part.end), _who(task, part)) for part in parts_of(slot.pieces)]


def _who(task: Task, part: Part) -> str:
    own = [piece for piece in part.pieces if piece.group == task.group]
    words = [listing(people_of(own)) or count(own_crews(task, part), "crew")]
    for piece in (piece for piece in part.pieces if piece.group != task.group):
        words.append(f"{listing(piece.people) or count(piece.crews, 'crew')} of {piece.group}")
    return ", with ".join(words)


def demands(view: PlanView, k: int) -> list[tuple[str, str]]:
    """(what, words) for all that the task asks of its people."""
    task, problem = view.tasks[k], view.problem
    facts = [
        ("Licence", listing(_with_holders(view, k, licence) for licence in task.licences)),
        ("Independent of", "; ".join(_with_people(view, name) for name in problem.independence.get(task.id, ())[:4])),
        ("Pinned people", listing(task.pinned_people)),
        ("Hand-over", "" if task.can_hand_over else "The same people from start to end"),
    ]
    return [(what, words) for what, words in facts if words]


def _with_holders(view: PlanView, k: int, licence: str) -> str:
    problem = view.problem
    kind = problem.aircraft_by_name[view.tasks[k].aircraft].type
    team = (problem.person_by_name.get(name) for name in people_of(view.slots[k].pieces))
    holders = [person.name for person in team if person is not None and person.holds(licence, kind)]
    return f"{licence} (held by {listing(holders, 3)})" if holders else licence


def _with_people(view: PlanView, name: str) -> str:
    people = people_of(view.slots[view.index[name]].pieces) if name in view.index else ()
    return f"{name} (by {listing(people, 3)})" if people else name


def in_one_line(view: PlanView, k: int, most: int = 3) -> str:
    """All of the above, with at most so many stretches."""
    stretches = [f"{when}: {who}" for when, who in who_and_when(view, k)]
    if len(stretches) > most:
        stretches[most - 1 :] = [f"and {count(len(stretches) - most + 1, 'more piece')}"]
    chosen = [f"With {view.group_names[k]}"] if view.slots[k].group else []
    return " · ".join([*chosen, *stretches, *(f"{what}: {words}" for what, words in demands(view, k))])
