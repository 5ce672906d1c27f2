"""The rows' IDs and their links. Rows that are copied from Project come without their IDs."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterator, Mapping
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


def likely_first_id(
    table: ProjectTable, starts: Mapping[int, datetime], finishes: Mapping[int, datetime], open_ids: Container[str]
) -> int:
    """1, unless the links fit the rows and their dates better with another numbering.

    The row for the whole project is 0, and a part of a plan begins anywhere. Most links come from the row above.
    `open_ids` are those of the open plan's tasks, which the rows may follow too.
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
            if other == row or (other not in rows and str(earlier) not in open_ids):
                score -= 2
            elif row in starts and other in finishes:
                score += timedelta(0) <= starts[row] - finishes[other] <= _A_LONG_WEEKEND
        return score

    return max((1, 0, *(number for number, _ in from_row_above.most_common(3) if number > 1)), key=fit)


def links_by_row(
    table: ProjectTable, ids: Mapping[int, str], open_ids: Collection[str], reader: CellReader
) -> dict[int, list[ProjectLink]]:
    """From the first of Predecessors, Unique ID Predecessors and Successors that the table has.

    Only Predecessors can name one of the `open_ids`.
    """
    links = defaultdict(list)
    if "Predecessors" in table.fields:
        for row, link in _links_under("Predecessors", table, {*ids.values(), *open_ids}, reader):
            links[row].append(link)
    elif "Unique ID Predecessors" in table.fields:
        id_of = {unique: ids[row] for row, unique in reader.column(table, "Unique ID", row_numbers).items()}
        for row, link in _links_under("Unique ID Predecessors", table, id_of, reader):
            links[row].append(replace(link, earlier=id_of[link.earlier]))
    else:
        row_of = {name: row for row, name in ids.items()}
        for row, link in _links_under("Successors", table, row_of, reader):
            links[row_of[link.earlier]].append(replace(link, earlier=ids[row]))
    return links


def _links_under(
    field: str, table: ProjectTable, names: Collection[str], reader: CellReader
) -> Iterator[tuple[int, ProjectLink]]:
    """Each with its row. `names` are the numbers that the column may hold."""
    parser = LinkReader(names, reader.units)
    report = reader.report
    for row, text in reader.column(table, field, row_numbers).items():
        if re.fullmatch(r"\d+\.\d+", text) and text not in names:
            message = (
                f"Excel has made the number {text} of this list, and may have dropped a 0. Type it with a ; between."
            )
            report.fault(table.remark(message, row, field))
            continue
        for entry in parser.entries(text):
            try:
                link = parser.link(entry)
            except UnknownTask as error:
                if "\\" in entry:
                    report.note(table.remark("A link to another project was left out.", row, field))
                elif not error.name.isdecimal():
                    report.fault(table.remark(f'"{entry}" is not a link. Write it like 4 or 4FS+2 days.', row, field))
                elif reader.options.drops_missing_links:
                    report.note(table.remark("A link to a row that is not here was left out.", row, field))
                else:
                    message = f"There is no task {error.name} here. It may have been hidden or filtered out in Project."
                    report.fault(table.remark(message, row, field, MISSING_LINKS))
            except BadValue as error:
                report.fault(table.remark(str(error), row, field, error.asks))
            else:
                plain = ProjectLink(link.earlier, link.type, is_elapsed=not link.working)
                if isinstance(link, PercentLink):
                    yield row, replace(plain, percent=link.percent)
                else:
                    yield row, replace(plain, lag=link.lag)
