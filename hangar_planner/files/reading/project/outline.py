"""Project's outline: which rows are work, and which summaries stand above them."""

from __future__ import annotations

from collections import defaultdict

from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.reading.project.records import ProjectPlan, ProjectTask
from hangar_planner.files.reading.project.remarks import Remarks

_DEEPEST = 100


class Outline:
    """`work` has the active rows that are no summaries. `above` and `under` go by `uid`."""

    def __init__(self, plan: ProjectPlan, remarks: Remarks) -> None:
        self.rows: dict[str, ProjectTask] = {}
        """Work and summaries, without what is inactive."""
        self.work: list[ProjectTask] = []
        self.above: dict[str, tuple[ProjectTask, ...]] = {}
        """Each row's summaries, from the top."""
        self.under: dict[str, list[ProjectTask]] = defaultdict(list)
        """Each summary's work, at any depth."""
        path: list[ProjectTask] = []
        for task, following in zip(plan.tasks, (*plan.tasks[1:], None), strict=False):
            while path and path[-1].level >= task.level:
                path.pop()
            if len(path) > _DEEPEST:
                message = f"The outline is more than {_DEEPEST} levels deep at task {task.id}, the limit."
                raise FileError([Remark(message, plan.sheet, task.row)])
            is_summary = (task.level == 0 and task is plan.tasks[0]) or (
                following is not None and following.level > task.level
            )
            if task.is_active and all(summary.is_active for summary in path):
                self._add(task, tuple(path), is_summary=is_summary)
            else:
                remarks.add("Inactive tasks", task.id, "They were left out, with their links.")
            path.append(task)
        self.under = dict(self.under)

    def _add(self, task: ProjectTask, path: tuple[ProjectTask, ...], *, is_summary: bool) -> None:
        self.rows[task.uid] = task
        self.above[task.uid] = path
        if not is_summary:
            self.work.append(task)
            for summary in path:
                self.under[summary.uid].append(task)
        else:
            self.under[task.uid] = []

    def is_summary(self, task: ProjectTask) -> bool:
        return task.uid in self.under

    def work_of(self, task: ProjectTask) -> list[ProjectTask]:
        """All under a summary, or the task itself."""
        return self.under.get(task.uid, [task])

    def path_of(self, task: ProjectTask) -> list[ProjectTask]:
        """The summaries above it, without the row for the whole project. The first is at level 1."""
        return [summary for summary in self.above[task.uid] if summary.level]

    def summary_at(self, level: int, task: ProjectTask) -> ProjectTask | None:
        path = self.path_of(task)
        return path[level - 1] if level <= len(path) else None

    def levels(self) -> dict[int, list[ProjectTask]]:
        """The summaries that hold work, by level."""
        found = defaultdict(list)
        for uid, work in self.under.items():
            if work and self.rows[uid].level:
                found[len(self.path_of(self.rows[uid])) + 1].append(self.rows[uid])
        return dict(sorted(found.items()))

    def holds(self, summary: ProjectTask, task: ProjectTask) -> bool:
        return any(other is summary for other in self.above[task.uid])


def title_of(summary: ProjectTask) -> str:
    return " ".join(summary.name.split()) or f"Summary {summary.id}"
