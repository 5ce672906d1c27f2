"""The elements of a Microsoft Project XML file, as text. `reading.project` gives them their meaning."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from sys import intern
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from hangar_planner.files import limits
from hangar_planner.files.cells import Book
from hangar_planner.files.collector import collector_paused
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.sources import code_pages

NAMESPACE = "http://schemas.microsoft.com/project"
TEXT_FIELD_IDS = (*range(188743731, 188743747, 3), *range(188743747, 188743751), *range(188743997, 188744017))
"""Project's numbers for a task's custom fields Text1 to Text30."""
Entry = dict[str, Any]
"""An element's children by their tags: the text of a plain one, and a list of entries for those with children."""

_CHUNK_BYTES = 500_000
_MOST_ROWS = {
    "Task": limits.ROWS + limits.AIRCRAFT,
    "Resource": limits.RESOURCES,
    "Assignment": limits.PIECES,
    "Calendar": limits.RESOURCES,
    "ExtendedAttribute": limits.RESOURCES,
}
_TABLES = {f"{row}s": row for row in _MOST_ROWS}
# Project writes about a hundred values for each task and assignment. Most are these, and say nothing.
_NOTHING = frozenset({"0", "0.0", "0.00", "false", "PT0H0M0S"})
_SAYS_SOMETHING_AT_ZERO = frozenset(
    "UID ID Name Notes Value Type Active Duration RemainingDuration Work RemainingWork OutlineLevel Units MaxUnits "  # noqa: SIM905
    "AvailableUnits TaskUID ResourceUID PredecessorUID DayType DayWorking ScheduleFromStart MonthItem MonthPosition "
    "Month Group Alias".split()
)


@dataclass
class ProjectXml(Book):
    """It has no sheets. `project` has the plain values at the top, and `rows` the entries by tag, such as "Task"."""

    name: str = ""
    project: Entry = field(default_factory=dict)
    rows: dict[str, list[Entry]] = field(default_factory=lambda: {row: [] for row in _MOST_ROWS})


def is_project_xml(beginning: str) -> bool:
    """Some programs leave the namespace out."""
    root = re.search(r"<(?![?!])(\w+:)?([\w.-]+)([^>]*)", re.sub(r"(?s)<!--.*?(-->|$)", "", beginning))
    if root is None or root[2] != "Project":
        return False
    return NAMESPACE in root[3] or ("xmlns" not in root[3] and bool(re.search("<(Tasks|SaveVersion)>", beginning)))


@collector_paused()
def load(name: str, data: bytes, encoding: str | None) -> ProjectXml:
    """Parses piece by piece, so that only one piece at a time is held as a tree."""
    if data.count(b"<") > 2 * limits.XML_ELEMENTS:
        raise FileError(f"{name} is too large: it has over {limits.XML_ELEMENTS:,} XML elements, the limit.")
    builder = TreeBuilder()
    holder = builder.start("file", {})
    parser = _parser_for(builder)
    book = ProjectXml([], name=name)
    try:
        for text in _pieces_of(data, encoding):
            parser.feed(text)
            if len(holder):
                _take_finished(holder[0], book, is_at_end=False)
    except DefusedXmlException:
        raise FileError(f"{name} has a DOCTYPE or entities, which Project never writes. It was not read.") from None
    except ParseError as error:
        raise FileError(f"{name} is damaged and cannot be read ({error}). Save it again from Project.") from None
    try:
        parser.close()
    except ParseError:
        raise FileError(f"{name} is cut short, perhaps by an unfinished copy or download.") from None
    _take_finished(holder[0], book, is_at_end=True)
    return book


def _parser_for(builder: TreeBuilder) -> Any:
    """defusedxml's own handlers for elements are written in Python, and would take five times as long."""
    parser = DefusedXMLParser(target=object(), forbid_dtd=True)
    expat = parser.parser
    expat.ordered_attributes = False
    expat.StartElementHandler = builder.start
    expat.EndElementHandler = builder.end
    expat.CharacterDataHandler = builder.data
    return parser


def _pieces_of(data: bytes, encoding: str | None) -> Iterator[str]:
    encoding = encoding or code_pages.stated_encoding(data) or _declared_encoding(data)
    try:
        b"<".decode(encoding, errors="ignore")  # refuses the codecs that are not for text
        chunks = (data[at : at + _CHUNK_BYTES] for at in range(0, len(data), _CHUNK_BYTES))
        decoder = codecs.getincrementaldecoder(encoding)()
        yield decoder.decode(next(chunks)).removeprefix("\ufeff").lstrip()
        yield from map(decoder.decode, chunks)
    except (UnicodeError, LookupError):
        raise FileError([Remark(f"The file is not valid {encoding} text.", asks="Encoding")]) from None


def _declared_encoding(data: bytes) -> str:
    """A declaration that can be read byte by byte is not in UTF-16, whatever it says."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]{1,40})", data[:1000])
    if declared is None or declared[1].lower().startswith(b"utf"):
        return "utf-8"
    return declared[1].decode()


def _take_finished(root: Element, book: ProjectXml, *, is_at_end: bool) -> None:
    """Moves all out of the tree but for the last row of the last table, which the parser may still be filling."""
    _check_depth(root)
    for child in root[:]:
        is_open = child is root[-1] and not is_at_end
        finished = child[:-1] if is_open else child[:]
        if row := _TABLES.get(_local(child.tag)):
            book.rows[row] += [_entry(element, 3) for element in finished if _local(element.tag) == row]
            if len(book.rows[row]) > _MOST_ROWS[row]:
                limit = limits.TASKS if row == "Task" else _MOST_ROWS[row]
                raise FileError(f"{book.name} has over {limit:,} {row.lower()}s, the limit.")
        elif not is_open and not finished and child.text:
            book.project[_local(child.tag)] = child.text.strip()
        del child[: len(finished)]
    del root[:-1]


def _check_depth(element: Element) -> None:
    for _ in range(limits.XML_DEPTH):
        if not len(element):
            return
        element = element[-1]
    raise _too_deep()


def _too_deep() -> FileError:
    return FileError(f"The file's elements are nested more than {limits.XML_DEPTH} deep, the limit.")


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


def _entry(element: Element, depth: int) -> Entry:
    if depth >= limits.XML_DEPTH:
        raise _too_deep()
    entry: Entry = {}
    for child in element:
        tag = child.tag.rpartition("}")[2]
        if len(child):
            if not isinstance(entry.get(tag), list):
                entry[tag] = []
            entry[tag].append(_entry(child, depth + 1))
        elif (text := child.text) and (text not in _NOTHING or tag in _SAYS_SOMETHING_AT_ZERO):
            entry.setdefault(intern(tag), text)
    return entry
