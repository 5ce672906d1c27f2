"""The rows' IDs and their links. Rows that are copied from Project come without their IDs."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from hangar_planner.files.errors import BadValue
from hangar_planner.files.kinds import as_text
from hangar_planner.files.links import LinkReader, PercentLink, UnknownTask
from hangar_planner.files.reading.options import MISSING_LINKS
from hangar_planner.files.reading.project.records import ProjectLink
from hangar_planner.files.reading.project.sheet_cells import CellReader
from hangar_planner.files.reading.project.sheet_headers import ProjectTable
from hangar_planner.files.reading.project.sheet_values import row_numbers

_LINKED_ID = re.compile(r"(?:^|[,;])\s*(\d{1,6})(?=\s*(?:$|[,;]|[A-Z]{2}))")
_A_LONG_WEEKEND = timedelta(days=4)


def likely_first_id(table: ProjectTable, starts: Mapping[int, datetime], finishes: Mapping[int, datetime]) -> int:
    """1, unless the links fit the rows and their dates better with another numbering.

    The row for the whole project is 0, and a part of a plan begins anywhere. Most links come from the row above.
    """
    rows = table.rows
    first = min(rows)
    pairs = [
        (row, int(n)) for row, cell in table.cells("Predecessors").items() for n in _LINKED_ID.findall(as_text(cell))
    ]
    from_row_above = Counter(earlier - (row - 1 - first) for row, earlier in pairs)

    def fit(first_id: int) -> int:
        score = 0
        for row, earlier in pairs:
            other = first + earlier - first_id
            if other == row or other not in rows:
                score -= 2
            elif row in starts and other in finishes:
                score += timedelta(0) <= starts[row] - finishes[other] <= _A_LONG_WEEKEND
        return score

    return max((1, 0, *(number for number, _ in from_row_above.most_common(3) if number > 1)), key=fit)


def links_by_row(table: ProjectTable, ids: Mapping[int, str], reader: CellReader) -> dict[int, list[ProjectLink]]:
    """From the first of Predecessors, Unique ID Predecessors and Successors that the table has."""
    links = defaultdict(list)
    if "Predecessors" in table.fields:
        for row, _, link in _links_under("Predecessors", table, ids, reader):
            links[row].append(link)
    elif "Unique ID Predecessors" in table.fields:
        unique = reader.column(table, "Unique ID", row_numbers)
        for row, other, link in _links_under("Unique ID Predecessors", table, unique, reader):
            links[row].append(replace(link, earlier=ids[other]))
    else:
        for row, other, link in _links_under("Successors", table, ids, reader):
            links[other].append(replace(link, earlier=ids[row]))
    return links


def _links_under(
    field: str, table: ProjectTable, ids: Mapping[int, str], reader: CellReader
) -> Iterator[tuple[int, int, ProjectLink]]:
    """Each with its own row and the row that it names."""
    rows = {name: row for row, name in ids.items()}
    parser, report = LinkReader(rows, reader.units), reader.report
    for row, text in reader.column(table, field, row_numbers).items():
        if re.fullmatch(r"\d+\.\d+", text) and text not in rows:
            message = (
                f"Excel has made the number {text} of this list, and may have dropped a 0. Type it with a ; between."
            )
            report.fault(table.finding(message, row, field))
            continue
        for entry in parser.entries(text) if row in ids else ():
            try:
                link = parser.link(entry)
            except UnknownTask as error:
                if "\\" in entry:
                    report.note(table.finding("A link to another project was left out.", row, field))
                elif not error.name.isdecimal():
                    report.fault(table.finding(f'"{entry}" is not a link. Write it like 4 or 4FS+2 days.', row, field))
                elif reader.options.drops_missing_links:
                    report.note(table.finding("A link to a row that is not here was left out.", row, field))
                else:
                    message = (
                        f"There is no task {error.name} among these rows. It may have been hidden or filtered out in "
                        "Project. A link to a task that is already in your plan can be added afterwards."
                    )
                    report.fault(table.finding(message, row, field, MISSING_LINKS))
            except BadValue as error:
                report.fault(table.finding(str(error), row, field, error.asks))
            else:
                plain = ProjectLink(link.earlier, link.type, is_elapsed=not link.working)
                if isinstance(link, PercentLink):
                    yield row, rows[link.earlier], replace(plain, percent=link.percent)
                else:
                    yield row, rows[link.earlier], replace(plain, lag=link.lag)
