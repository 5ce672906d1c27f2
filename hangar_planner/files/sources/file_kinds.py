"""Tells what a file is by what it holds, whatever its name says."""

from __future__ import annotations

import io
import re
import zipfile
from contextlib import suppress
from pathlib import Path

import olefile

from hangar_planner.files import limits
from hangar_planner.files.errors import FileError
from hangar_planner.files.sources import blind_spots, code_pages, project_xml, xml_2003
from hangar_planner.files.sources.xlsx_package import part_key

_OTHER_BINARY_FILES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"\x09\x00\x04\x00": "a sheet from Excel 2",
    b"\x09\x02\x06\x00": "a sheet from Excel 3",
    b"\x09\x04\x06\x00": "a sheet from Excel 4",
}
_OTHER_TEXT_FILES = {
    r"\{\\rtf": "a text document",
    r"ID;P.*\s+[BCFOP];[A-Z]": "a SYLK file",
    r"TABLE\s+0,1\s": "a DIF file",
    r"(?s)<.*<office:document": "a flat OpenDocument file",
    r"<": "a web page without a table, or an XML document that is not from Microsoft Project",
}
_PROJECT_ENDINGS = (".mpp", ".mpt", ".mpx")
_PROJECT_STREAMS = ("Props14", "Props12", "Props9", "   114", "   112", "   19", "   1")
"""What Project's versions keep at the top of their files."""
_PROTECTED = "is protected by a password. Open it in Excel, save a copy without the password, and open that."


def kind_of(path: Path, data: bytes) -> str:
    """One of xlsx, xlsb, xls, ods, xml, project, html, mhtml and text.

    Any other file is refused, and named for what it is.
    """
    if not data.strip():
        raise FileError(f"{path.name} is empty.")
    if path.suffix.lower() not in _PROJECT_ENDINGS:
        return _kind_by_content(path, data)
    with suppress(FileError):
        if (kind := _kind_by_content(path, data)) != "text":
            return kind
    raise _in_projects_own_format(path)


def _kind_by_content(path: Path, data: bytes) -> str:
    if re.match(rb"PK[\x01-\x08]", data):
        return _zip_kind(path, data)
    if data.startswith(olefile.MAGIC):
        return _office_kind(path, data)
    for magic, what in _OTHER_BINARY_FILES.items():
        if data.startswith(magic):
            raise _not_a_workbook(path, what)
    return _text_kind(path, data)


def too_large(path: Path) -> FileError:
    return FileError(f"{path.name} is too large: it unpacks to over {limits.UNPACKED_BYTES // 10**6} MB, the limit.")


def _not_a_workbook(path: Path, what: str) -> FileError:
    return FileError(f"{path.name} is {what}, not a workbook. If Excel opens it, save it there as .xlsx.")


def _in_projects_own_format(path: Path) -> FileError:
    return FileError(
        f"{path.name} is a Microsoft Project file in Project's own format, which cannot be read here. Open it in "
        'Project, choose File > Save As, set "Save as type" to "XML Format (*.xml)", and open that file.'
    )


def _text_kind(path: Path, data: bytes) -> str:
    beginning = data[:1_000_000].decode(code_pages.stated_encoding(data) or "utf-8", errors="replace")
    beginning = beginning.removeprefix("\ufeff").lstrip()
    if beginning.startswith("<") and project_xml.is_project_xml(beginning[:20_000]):
        return "project"
    if re.match(r"MPX[,;].*[,;]\d\.\d", beginning[:200]):
        raise _in_projects_own_format(path)
    if len(data) > limits.TEXT_FILE_BYTES:
        raise FileError(f"The file is over {limits.TEXT_FILE_BYTES // 10**6} MB, the most for a text file.")
    if re.match(r"([\w-]+:.*\n([ \t].*\n)*){0,20}MIME-Version:", beginning[:4000], re.IGNORECASE):
        return "mhtml"
    if beginning.startswith("<"):
        if xml_2003.NAMESPACE in beginning[:4000] and re.search(r"<(\w+:)?Workbook\s", beginning[:4000]):
            return "xml"
        if re.search(r"<t[dh][\s>]|<frameset", beginning, re.IGNORECASE):
            return "html"
    for pattern, what in _OTHER_TEXT_FILES.items():
        if re.match(pattern, beginning[:4000]):
            raise _not_a_workbook(path, what)
    return "text"


def _office_kind(path: Path, data: bytes) -> str:
    try:
        with olefile.OleFileIO(io.BytesIO(data)) as container:
            is_workbook = container.exists("Workbook") or container.exists("Book")
            protected = container.exists("EncryptedPackage") or (is_workbook and blind_spots.xls_has_password(data))
            is_from_project = any(map(container.exists, _PROJECT_STREAMS))
    except Exception:
        raise FileError(f"{path.name} is cut short or damaged, or else {_PROTECTED}") from None
    if is_from_project:
        raise _in_projects_own_format(path)
    if protected:
        raise FileError(f"{path.name} {_PROTECTED}")
    if not is_workbook:
        raise FileError(f"{path.name} is an Office document of another kind, not a workbook.")
    return "xls"


def _zip_kind(path: Path, data: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = {part_key(name) for name in archive.namelist()}
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                raise too_large(path)
            if "content.xml" in names and b"spreadsheet" in archive.read("mimetype"):
                if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                    raise FileError(f"{path.name} {_PROTECTED}")
                return "ods"
    except FileError:
        raise
    except Exception:
        raise FileError(f"{path.name} is cut short or damaged, perhaps by an unfinished copy or download.") from None
    if "encrypted-package" in names:
        raise FileError(f"{path.name} {_PROTECTED}")
    if "xl/workbook.bin" in names:
        return "xlsb"
    if any(name.startswith("xl/") for name in names):
        return "xlsx"
    if any(name.endswith(".iwa") for name in names):
        raise FileError(f"{path.name} is a document of Apple's Numbers. Export it from there as an Excel workbook.")
    what = "a Word document" if "word/document.xml" in names else "a zip archive"
    raise FileError(f"{path.name} is {what}, not a workbook.")
