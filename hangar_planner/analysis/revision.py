"""Whether the plan is the one that the floor has, and how it differs."""

from __future__ import annotations

from dataclasses import dataclass
from weakref import ref

from hangar_planner.analysis.issue_changes import changes_since
from hangar_planner.analysis.issue_changes.by_shift import ChangesByShift
from hangar_planner.analysis.issue_changes.change import date_and_time
from hangar_planner.model.issues import Issue
from hangar_planner.model.project import Project


@dataclass(frozen=True)
class Revision:
    """How a plan stands to the last issue. As text, it is what a printed page says of that."""

    issue: Issue | None = None
    is_changed: bool = False

    def __str__(self) -> str:
        if self.issue is None:
            return "Not issued"
        if self.is_changed:
            return f"Changed since revision {self.issue.revision} of {date_and_time(self.issue.time)}"
        return f"Revision {self.issue.revision}, issued {date_and_time(self.issue.time)}"


_last_answer: list[tuple[ref[Project], bool]] = []
"""The status bar, Today and the printed pages all ask about the same project."""


def revision_of(project: Project) -> Revision:
    """For the current scenario. It has changed if the list of changes has anything in it."""
    issue, scenario = project.issues.last, project.scenario
    if issue is None:
        return Revision()
    for asked, is_changed in _last_answer:
        if asked() is project:
            return Revision(issue, is_changed)
    is_changed = any(changes_since(issue, scenario.problem, scenario.schedule))
    _last_answer[:] = [(ref(project), is_changed)]
    return Revision(issue, is_changed)


@dataclass(frozen=True)
class Comparison:
    """The changes from one issue to a later one or, where `until` is None, to the plan as it is now."""

    since: Issue
    until: Issue | None
    changes: ChangesByShift

    @classmethod
    def of(cls, project: Project, since: int = -1, until: int | None = None) -> Comparison:
        """The issues are given by their places in the history."""
        earlier = project.issues[since]
        later = None if until is None else project.issues[until]
        plan = later or project.scenario
        return cls(earlier, later, ChangesByShift(plan.problem, changes_since(earlier, plan.problem, plan.schedule)))

    @property
    def title(self) -> str:
        if self.until is None:
            return f"Changes since revision {self.since.revision}"
        return f"Changes from revision {self.since.revision} to revision {self.until.revision}"


def latest_places(project: Project) -> tuple[int, int | None]:
    """What to compare for the latest news. Right after an issue nothing is new, so then it is what that brought."""
    last = len(project.issues) - 1
    if last > 0 and not revision_of(project).is_changed:
        return last - 1, last
    return last, None


def issue_to_compare(project: Project) -> Issue | None:
    """The one against which work counts as behind: the last or, for a plan that is that issue, the one before."""
    if not project.issues:
        return None
    return project.issues[latest_places(project)[0]]
