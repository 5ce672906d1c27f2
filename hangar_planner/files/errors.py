"""What can be wrong with a file, said so that a planner can find and mend it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

MISSING_COLUMN, UNUSED_COLUMN, UNUSED_SHEET = "Columns", "Unused column", "Unused sheet"
"""What a remark can ask beside a setting: which column holds a field, and what a column or a sheet is."""
COLUMN_NOT_USED, SHEET_NOT_USED = "This column is not used. ", "This sheet is not used. "
"""How the last two begin."""


@dataclass(frozen=True)
class Remark:
    """A fault or a note. `asks` names the import setting that would settle it, or one of the three questions above.

    A question about a column has its `header`, and one about a shift code has the code there.
    `choices` are the fields or tables that the column or sheet may be,
    or the field that has no column. `samples` are some of the values in question.
    """

    message: str
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    asks: str | None = None
    header: str | None = None
    choices: tuple[str, ...] = ()
    samples: tuple[str, ...] = ()
    is_about_tasks: bool = False

    def __str__(self) -> str:
        parts = (("Sheet", self.sheet), ("row", self.row), ("column", self.column))
        place = ", ".join(f"{name} {value}" for name, value in parts if value is not None)
        return f"{place}: {self.message}" if place else self.message


class FileError(Exception):
    """A file cannot be read or written. `findings`, a public name, holds a remark for every reason."""

    def __init__(self, findings: str | Iterable[Remark]) -> None:
        self.findings = (Remark(findings),) if isinstance(findings, str) else tuple(findings)
        super().__init__("\n".join(map(str, self.findings)))


class BadValue(ValueError):
    """One cell cannot be understood. Whoever catches it knows which cell."""

    def __init__(self, message: str, asks: str | None = None) -> None:
        super().__init__(message)
        self.asks = asks
