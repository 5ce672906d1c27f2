"""The schedule as CSV that Excel opens safely."""

from __future__ import annotations

import csv
from pathlib import Path

from hangar_planner.files.kinds import as_text
from hangar_planner.files.safe_write import replacing
from hangar_planner.files.sources.delimited import FORMULA_STARTS
from hangar_planner.files.writing.reports import PlanRows, names_on


def defused(cell: object) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula. Our own reader takes it off again."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(FORMULA_STARTS) else cell
    return "" if cell is None else as_text(cell)


def write_csv(path: Path, plan: PlanRows) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        has_people = bool(plan.problem.people)
        further = {"Revision": plan.revision} if plan.revision else {}
        writer.writerow([*plan.schedule_headers, *(["People"] if has_people else []), *further])
        for row, (_, slot) in zip(plan.schedule_rows(), plan.rows, strict=True):
            if has_people:
                row.append(names_on(slot))
            writer.writerow(map(defused, [*row, *further.values()]))
