"""What the planner asks to have printed."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from hangar_planner.model.steps import Stretch


class Kind(Enum):
    """The values name the files."""

    SHIFT_SHEETS = "shift sheets"
    PERSON_LISTS = "people"
    STATUS = "status"
    OWNER_REPORT = "report"
    OVERVIEW = "overview"
    TASKS = "Gantt"
    WHOLE_PLAN = "plan"


@dataclass(frozen=True, kw_only=True)
class Choice:
    """None means all."""

    kind: Kind
    days: Stretch | None = None
    """From one midnight to another. The status is for the first of these days."""
    shift: str | None = None
    """By its name, such as 'late'."""
    group: str | None = None
    aircraft: str | None = None
    person: str | None = None
    shares_pages: bool = False
    """People's lists follow each other, and do not each begin a page."""
    lists_changes: bool = False
    """After the shift sheets, what is new in the revision."""
    lists_open_work: bool = False
    """In an owner's report."""

    @property
    def is_narrowed(self) -> bool:
        return (self.days, self.group, self.aircraft) != (None, None, None)
