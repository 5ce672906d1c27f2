"""Says once, for all the tasks that it concerns, what could not be kept as it was and what was done about it."""

from __future__ import annotations

from hangar_planner.files.errors import Finding
from hangar_planner.model.wording import listing


class Remarks:
    def __init__(self) -> None:
        self._cases: dict[tuple[str, str], dict[str, None]] = {}

    def add(self, what: str, name: str, done: str) -> None:
        """`name` is that of one case, such as a task's id. `done` is a whole sentence."""
        self._cases.setdefault((what, done), {})[name] = None

    @property
    def findings(self) -> list[Finding]:
        return [Finding(f"{what}: {listing(names)}. {done}") for (what, done), names in self._cases.items()]
