"""The parts of an .xlsx file that its values depend on: the list of sheets, the shared texts and the number formats.

Nothing else is read. Openpyxl's own loader checks fonts, fills, print titles and the like against the standard, and
refuses many files that Excel opens.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

from defusedxml.ElementTree import ParseError, fromstring, iterparse
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.xml.constants import SHEET_MAIN_NS

TAG = f"{{{SHEET_MAIN_NS}}}"
_STRICT = re.compile(rb"purl\.oclc\.org/ooxml/(\w+)/")
# East Asian editions of Excel use these formats by number, without stating them.
_EASTERN_FORMATS = dict.fromkeys((27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "yyyy-mm-dd") | {
    32: "h:mm",
    33: "h:mm:ss",
}


class SheetEntry(NamedTuple):
    name: str
    state: str
    part: str


class Package:
    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._names = {part_key(name): name for name in self._archive.namelist()}
        self._is_strict = self.has("_rels/.rels") and self._says_strict()
        self._main = self._linked("", "officeDocument", usually="xl/workbook.xml")
        self._workbook = self._tree(self._main)
        dates = self._workbook.find(f"{TAG}workbookPr")
        self.epoch = MAC_EPOCH if dates is not None and dates.get("date1904") in ("1", "true") else WINDOWS_EPOCH

    def has(self, part: str) -> bool:
        return part_key(part) in self._names

    def open(self, part: str) -> IO[bytes]:
        stream = self._archive.open(self._names[part_key(part)])
        if not self._is_strict:
            return stream
        with stream:  # "Strict Open XML" differs only in its namespaces
            return io.BytesIO(_STRICT.sub(rb"schemas.openxmlformats.org/\1/2006/", stream.read()))

    def elements(self, part: str) -> Iterator[Any]:
        """Each element of a large part, as it ends.

        The guarded parser takes three times as long. What it guards against must be declared before the first element,
        so it reads only that far.
        """
        with self.open(part) as stream:
            next(iterparse(stream, events=("start",)))
            stream.seek(0)
            for _, element in ElementTree.iterparse(stream):
                yield element

    def worksheets(self) -> Iterator[SheetEntry]:
        """Those with cells: no charts, dialogs or macros."""
        links = {link: (kind, part) for link, kind, part in self._links(self._main)}
        for sheet in self._workbook.iterfind(f"{TAG}sheets/{TAG}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            kind, part = links.get(link, ("worksheet", "lost"))
            if link and kind == "worksheet":
                yield SheetEntry(sheet.get("name"), sheet.get("state", "visible"), part)

    def shared_texts(self) -> list[str]:
        part = self._linked(self._main, "sharedStrings", usually="xl/sharedStrings.xml")
        texts = []
        if self.has(part):
            for element in self.elements(part):
                if element.tag == f"{TAG}si":
                    texts.append(text_of(element))
                    element.clear()
        return texts

    def number_formats(self) -> dict[int, str]:
        """The format of each cell style, by the style's number."""
        part = self._linked(self._main, "styles", usually="xl/styles.xml")
        codes = dict(BUILTIN_FORMATS) | _EASTERN_FORMATS
        if self.has(part):
            with self.open(part) as stream:
                for _, element in iterparse(stream):
                    if element.tag == f"{TAG}numFmts":
                        codes |= {int(entry.get("numFmtId")): entry.get("formatCode", "") for entry in element}
                    elif element.tag == f"{TAG}cellXfs":
                        numbers = (int(style.get("numFmtId") or 0) for style in element)
                        return {style: codes.get(number, "General") for style, number in enumerate(numbers)}
        return {}

    def custom_property(self, name: str) -> str | None:
        part = self._linked("", "custom-properties", usually="docProps/custom.xml")
        try:
            entries = self._tree(part)
        except (KeyError, ParseError):
            return None
        return next(("".join(entry.itertext()).strip() for entry in entries if entry.get("name") == name), None)

    def _says_strict(self) -> bool:
        return b"purl.oclc.org/ooxml" in self._archive.read(self._names["_rels/.rels"])

    def _tree(self, part: str) -> Any:
        with self.open(part) as stream:
            return fromstring(stream.read())

    def _links(self, source: str) -> Iterator[tuple[str, str, str]]:
        """The id, kind and target of each link from a part, or from the whole package for ""."""
        folder, name = posixpath.split(source)
        listed_in = posixpath.join(folder, "_rels", f"{name}.rels")
        if source or self.has(listed_in):
            for link in self._tree(listed_in):
                target = posixpath.join(folder, link.get("Target", "").replace("\\", "/"))
                yield link.get("Id"), link.get("Type", "").rpartition("/")[2], posixpath.normpath(target)

    def _linked(self, source: str, kind: str, *, usually: str) -> str:
        return next((part for _, found, part in self._links(source) if found == kind and self.has(part)), usually)


def part_key(name: str) -> str:
    """Equal for the spellings of a part's name that Excel takes as one."""
    return unquote(name).replace("\\", "/").lstrip("/").lower()


def text_of(element: Any) -> str:
    """A plain or formatted text, without its guide to pronunciation."""
    pieces = []
    for piece in element:
        if piece.tag == f"{TAG}t":
            pieces.append(piece.text or "")
        elif piece.tag == f"{TAG}r":
            pieces.append(piece.findtext(f"{TAG}t") or "")
    return "".join(pieces)
