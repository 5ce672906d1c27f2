"""Whether the plan is the one that the floor has."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime

from hangar_planner.model import wording
from hangar_planner.model.issues import Issue
from hangar_planner.model.problem import HOUR
from hangar_planner.model.project import Project


def issue_time(time: datetime) -> str:
    """'Thu 4 Mar 06:10'."""
    return f"{wording.STYLE.day(time.date())} {wording.STYLE.clock(time.hour * HOUR + time.minute)}"


@dataclass(frozen=True)
class Revision:
    """How a plan stands to the last issue. As text, it is what a printed page says of that."""

    issue: Issue | None = None
    is_changed: bool = False

    def __str__(self) -> str:
        if self.issue is None:
            return "Not issued"
        if self.is_changed:
            return f"Changed since revision {self.issue.revision} of {issue_time(self.issue.time)}"
        return f"Revision {self.issue.revision}, issued {issue_time(self.issue.time)}"


def revision_of(project: Project) -> Revision:
    """For the current scenario."""
    issue, scenario = project.issues.last, project.scenario
    if issue is None:
        return Revision()
    return Revision(issue, is_changed=(issue.problem, issue.schedule) != (scenario.problem, scenario.schedule))
