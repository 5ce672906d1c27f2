"""A link from a summary's finish, or to its start, binds all its tasks. Any other link binds the one found here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime

from hangar_planner.files.reading.project.records import ProjectTask


class SummaryLinks:
    def __init__(self, under: Mapping[str, Sequence[ProjectTask]]) -> None:
        """`under` has each summary's work, by the summary's `uid`."""
        self._under = under
        self._first: dict[str, ProjectTask] = {}
        self._last: dict[str, ProjectTask] = {}

    def first_under(self, summary: str) -> ProjectTask:
        """The task that stands for its start: by the file's dates, or else the first that follows no other in it."""
        if summary not in self._first:
            work = self._under[summary]
            inside = {task.uid for task in work}

            def turn(task: ProjectTask) -> tuple[datetime, bool]:
                return task.start or datetime.max, any(link.earlier in inside for link in task.links)

            self._first[summary] = min(work, key=turn)
        return self._first[summary]

    def last_under(self, summary: str) -> ProjectTask:
        """The task that a link to its finish holds back."""
        if summary not in self._last:
            self._last[summary] = max(reversed(self._under[summary]), key=lambda task: task.finish or datetime.min)
        return self._last[summary]
