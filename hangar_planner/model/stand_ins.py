"""The groups that stand in where a task of Microsoft Project's needs nobody, since every task must have a group."""

from __future__ import annotations

import re
from collections import Counter

from hangar_planner.model.problem import Problem

UNASSIGNED = "Unassigned"
"""For tasks without a resource. Those with a calendar of their own are in such as "Unassigned (Nights)"."""
ELAPSED_TIME = "Elapsed time"
"""For curing and other waits, which go on round the clock."""
_NAME = re.compile(rf"{ELAPSED_TIME}|{UNASSIGNED}( \(.+\))?")


def stand_in_groups(problem: Problem) -> frozenset[str]:
    """Those whose crews are nobody, and whose hours are no man-hours.

    No file marks them. So a group counts as one if it has such a name, no people, and crews for all its tasks at once.
    """
    crews = {group.name: group.crews for group in problem.groups if _NAME.fullmatch(group.name)}
    if not crews:
        return frozenset()
    needed: Counter[str] = Counter()
    for task in problem.own_tasks:
        if task.group in crews:
            needed[task.group] += task.crews
    return frozenset(name for name in needed if needed[name] <= crews[name] and name not in problem.members)
