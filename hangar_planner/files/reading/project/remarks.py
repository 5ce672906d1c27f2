"""Says once, for all the tasks that it concerns, what could not be kept as it was and what was done about it."""

from __future__ import annotations

from hangar_planner.files.errors import Remark
from hangar_planner.model.wording import listing


class Remarks:
    def __init__(self) -> None:
        self._cases: dict[tuple[str, str], dict[str, None]] = {}

    def add(self, what: str, name: str, done: str) -> None:
        """`name` is that of one case, such as a task's id. `done` is a whole sentence."""
        self._cases.setdefault((what, done), {})[name] = None

    @property
    def findings(self) -> list[Remark]:
        return [Remark(f"{what}: {_listed(list(names))}. {done}") for (what, done), names in self._cases.items()]


def _listed(names: list[str]) -> str:
    """A bare 3 could be taken for three of them."""
    if not names[0].isdecimal():
        return listing(names)
    return f"{'IDs' if names[1:] else 'ID'} {listing(sorted(names, key=lambda name: (len(name), name)))}"
