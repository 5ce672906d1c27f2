"""The tasks that must share nobody, as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.solver.instance.history import History
from hangar_planner.solver.instance.people import People
from hangar_planner.solver.instance.teams import NOBODY
from hangar_planner.solver.jit.arrays import Ints, filled, ints, offsets


def worked_on(problem: Problem, history: History, name: str) -> tuple[str, ...]:
    """Who is known to work, or to have worked, on a recorded task. Nobody for any other."""
    task = problem.task_by_id[name]
    if not task.is_recorded:
        return ()
    pieces = history.rests[name].past if name in history.rests else history.slots[name].pieces
    return (*people_of(pieces), *task.pinned_people)


def independence_arrays(
    problem: Problem, tasks: Sequence[Task], history: History, people: People, mode_at: Ints, staffing: Ints
) -> dict[str, Any]:
    """The instance's `team_row`, `partner_at`, `partners` and `barred`."""
    node_of = {task.id: node for node, task in enumerate(tasks) if task.id in problem.independence}
    team_row = filled(len(mode_at) - 1, -1)
    team_row[list(node_of.values())] = range(len(node_of))
    known = {
        name: {p for other in problem.independence[name] for p in worked_on(problem, history, other)}
        for name in node_of
    }
    found: dict[tuple[tuple[int, ...], frozenset[str]], set[str]] = {}

    def indispensable(name: str) -> set[str]:
        """Those without whom no mode of it could be staffed."""
        numbers = tuple(staffing[mode_at[node_of[name]] : mode_at[node_of[name] + 1]].tolist())
        if NOBODY in numbers:
            return set()
        if (key := (numbers, frozenset(known[name]))) not in found:
            found[key] = people.indispensable([people.staffings[n] for n in numbers], set(people.names) - key[1])
        return found[key]

    partners = [[other for other in problem.independence[name] if other in node_of] for name in node_of]
    barred = filled((len(node_of), people.words))
    for row, name in enumerate(node_of):
        names = known[name].union(*map(indispensable, partners[row]))
        if tasks[node_of[name]].is_recorded:  # who has begun it may carry on, whatever else is history
            names -= set(worked_on(problem, history, name))
        barred[row] = people.as_set(names)
    return {
        "team_row": team_row,
        "partner_at": offsets([len(own) for own in partners]),
        "partners": ints(node_of[other] for own in partners for other in own),
        "barred": barred,
    }
