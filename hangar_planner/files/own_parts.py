"""An export's record of the user's own columns and sheets that it was written with, so that later ones can be told.

It is kept in document properties, which Excel and LibreOffice carry into xlsx, xls and ods. A part is recorded by a
checksum of its name: that is plain ASCII in each of these formats, and does not show the names of hidden parts.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable

from hangar_planner.files.cells import header_key
from hangar_planner.files.columns import MARK
from hangar_planner.model.problem import Problem

_CODES_A_PROPERTY = 24  # Excel cuts a property at 255 characters
_PROPERTY = re.compile(rb"own parts (\d+) of (\d+):([ 0-9a-f]*)\.")


def sheet_code(name: str) -> str:
    return _checksum(header_key(name))


def column_code(table: str, header: str) -> str:
    return _checksum(f"{table}.{header_key(header)}")


def idle_group_code(name: str) -> str:
    """For a name that only shifts, absences or overtime give as their group, so that those rows have no effect."""
    return _checksum(f"group: {header_key(name)}")


def calendar_code(problem: Problem) -> str:
    """For when the groups are on duty, so that pieces which were written for other shifts can be told."""
    weekly = [(row.group, row.days, row.start, row.end, row.crews) for row in problem.shifts]
    periods = [
        [(row.group, row.start, row.end, row.crews) for row in rows] for rows in (problem.absences, problem.overtime)
    ]
    crews = sorted((group.name, group.crews) for group in problem.groups)
    return _checksum(f"calendar: {problem.settings.start} {weekly} {periods} {crews}")


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode()):08x}"


def as_properties(codes: Iterable[str]) -> dict[str, str]:
    """By name. There is one even for no codes, as that too is worth knowing."""
    ordered = sorted(codes)
    starts = range(0, max(1, len(ordered)), _CODES_A_PROPERTY)
    properties = {}
    for number, start in enumerate(starts, 1):
        listed = " ".join(ordered[start : start + _CODES_A_PROPERTY])
        properties[f"{MARK} parts {number}"] = f"own parts {number} of {len(starts)}:{listed}."
    return properties


def recorded_in(properties: bytes) -> frozenset[str] | None:
    """The codes in the raw text of a file's properties, or None unless the whole record is there."""
    found = _PROPERTY.findall(properties)
    if not found or len({number for number, _, _ in found}) != int(found[0][1]):
        return None
    return frozenset(code for _, _, listed in found for code in listed.decode().split())
