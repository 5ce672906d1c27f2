"""The links of a plan, as arrows between its planned tasks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hangar_planner.model.links import cleared, tied_moment
from hangar_planner.model.problem import Link, Task
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Slot


class Arrow(NamedTuple):
    """Between two tasks, by their places in the plan. Without a link it shows a step, or a wait in a chain."""

    earlier: int
    later: int
    link: Link | None = None


class PlanLinks:
    """`index` gives each planned task's place in `tasks` and `slots`. Nothing is worked out until it is asked for."""

    def __init__(self, tasks: Sequence[Task], slots: Sequence[Slot], index: Mapping[str, int], roster: Roster) -> None:
        self._tasks = tasks
        self._slots = slots
        self._index = index
        self._roster = roster

    @cached_property
    def has_typed(self) -> bool:
        """Whether any link has a type or a lag."""
        return any(task.links for task in self._tasks)

    @cached_property
    def pairs(self) -> NDArray[Any]:
        """Rows of (earlier, later), one for each two tasks that are linked."""
        index = self._index
        pairs = [(index[name], k) for k, task in enumerate(self._tasks) for name in task.follows if name in index]
        return np.array(pairs, np.int64).reshape(-1, 2)

    @cached_property
    def _followers(self) -> dict[int, list[int]]:
        found = defaultdict(list)
        for earlier, later in self.pairs.tolist():
            found[earlier].append(later)
        return dict(found)

    def between(self, earlier: int, later: int) -> list[Arrow]:
        name = self._tasks[earlier].id
        return [Arrow(earlier, later, link) for link in self._tasks[later].all_links if link.earlier == name]

    def of_task(self, k: int) -> list[Arrow]:
        """The links that lead to the task, and then those that leave it."""
        index = self._index
        arrows = [Arrow(index[link.earlier], k, link) for link in self._tasks[k].all_links if link.earlier in index]
        return arrows + [arrow for later in self._followers.get(k, ()) for arrow in self.between(k, later)]

    def in_chain(self, earlier: int, later: int) -> Arrow:
        """Of the links between two tasks of a chain, the one with the least to spare."""
        return min(self.between(earlier, later), key=self.spare, default=Arrow(earlier, later))

    def allowed(self, arrow: Arrow) -> int:
        """The first moment at which the arrow's link lets the later task start, or end."""
        earlier, later, link = arrow
        assert link is not None
        return cleared(self._roster, link, self._tasks[earlier], self._slots[earlier], self._tasks[later])

    def spare(self, arrow: Arrow) -> int:
        """Minutes by which the later task comes after what the link asks."""
        assert arrow.link is not None
        return tied_moment(arrow.link, self._slots[arrow.later]) - self.allowed(arrow)

    def is_spare_off_duty(self, arrow: Arrow) -> bool:
        """Whether the later task could come no sooner, as its group is off duty from what the link asks until then."""
        assert arrow.link is not None
        first_minute_over = self._roster.after_duty(self._tasks[arrow.later].group, self.allowed(arrow), 1)
        slot = self._slots[arrow.later]
        return first_minute_over >= (slot.end if arrow.link.to_end else slot.start + 1)

    def is_broken(self, arrow: Arrow) -> bool:
        """A link to a task that has started asks nothing."""
        return arrow.link is not None and not self._tasks[arrow.later].is_recorded and self.spare(arrow) < 0

    def tight_shifts(self, k: int) -> list[tuple[bool, int]]:
        """For each of the task's links: whether it ties the task's end, and the shift that leaves nothing to spare.

        A lag in working time to a later task is left out, as it is not as long at every hour.
        """
        shifts = []
        for arrow in self.of_task(k):
            assert arrow.link is not None
            if arrow.later == k:
                shifts.append((arrow.link.to_end, -self.spare(arrow)))
            elif not arrow.link.working:
                shifts.append((not arrow.link.from_start, self.spare(arrow)))
        return shifts
