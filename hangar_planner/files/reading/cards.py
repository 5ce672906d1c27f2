"""Finds the tasks that another system means by a card number, whose ids may have been lengthened on import."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable

from hangar_planner.files.cells import header_key, name_key
from hangar_planner.files.errors import BadValue
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import vocabulary
from hangar_planner.files.reading.closed_tasks import closed_in
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.wording import Terms, card_number, listing


class Cards:
    """A card is looked for among the ids, then in own columns headed like a card number, then as a description."""

    def __init__(self, problem: Problem) -> None:
        self._terms = Terms.of(problem.settings)
        self._aircraft = {header_key(name): name for name in problem.aircraft_by_name}
        self._aircraft |= {name: name for name in problem.aircraft_by_name}
        self._closed = set(map(_key, closed_in(problem.layout)))
        titles = {title for task in problem.own_tasks for title, _ in task.extra}
        numbered = {title for title in titles if vocabulary.has(title, vocabulary.TASK)}
        self._known: list[dict[str, list[Task]]] = [defaultdict(list) for _ in range(4)]
        for task in problem.own_tasks:
            own = [as_text(cell) for title, cell in task.extra if title in numbered]
            ways = ([task.id], _as_first_written(task), own, [task.description])
            for known, names in zip(self._known, ways, strict=True):
                for key in {_key(name) for name in names if name}:
                    known[key].append(task)

    def knows(self, card: str) -> bool:
        return any(_key(card) in known for known in self._known)

    def aircraft_called(self, written: str) -> str:
        """Its name in the plan, whatever the case and punctuation. Raises BadValue if there is none."""
        name = self._aircraft.get(written) or self._aircraft.get(header_key(written))
        if name is None:
            raise BadValue(f'There is no {self._terms.aircraft} "{written}" in the plan.')
        return name

    def find(self, card: str, aircraft: str | None = None, group: str | None = None) -> list[Task]:
        """The card's tasks on one aircraft, and only the group's if it has any. Raises BadValue for none."""
        name = aircraft and self.aircraft_called(aircraft)
        for known in self._known:
            tasks = [task for task in known.get(_key(card), ()) if not name or task.aircraft == name]
            if not tasks:
                continue
            tasks = [task for task in tasks if task.id == card] or tasks
            if len(owners := dict.fromkeys(task.aircraft for task in tasks)) > 1:
                raise BadValue(f'"{card}" is a task of {listing(owners)}. Say which {self._terms.aircraft} is meant.')
            key = name_key(group or "")
            own = [task for task in tasks if name_key(task.group) == key]
            return own or [task for task in tasks if key in map(name_key, task.group_choices)] or tasks
        if _key(card) in self._closed:
            raise BadValue(f'"{card}" was closed before the plan was made, so it is not in the plan.')
        raise BadValue(f'{name} has no task "{card}".' if name else f'There is no task "{card}".')


def _key(card: str) -> str:
    """Excel drops the zeros in front of a number."""
    key = name_key(card)
    return key.lstrip("0") if key.isdigit() else key


def _as_first_written(task: Task) -> Iterable[str]:
    """Its id without what an import or a copy adds to tell rows apart: the aircraft, the group and a number."""
    card = card_number(task, re.sub(r" #\d+$", "", task.id))
    return (card, card.removeprefix(f"{task.aircraft} "))
