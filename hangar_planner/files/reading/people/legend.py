"""What a legend on a roster's sheet says about its codes. It is only ever proposed, as it is free text."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from hangar_planner.files import dates
from hangar_planner.files.cells import Sheet
from hangar_planner.files.kinds import as_text
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.fields import HOURS_PATTERN, means_day_off

_MOST_CELLS = 4
"""In a row of a legend that is a table: the code, its name, from and to."""
_NOT_AT_WORK = f"{v.LEAVE} holiday* rest free frei training course krank*"


class Meaning(NamedTuple):
    """`answer` is times or "off", and empty where the `words` do not settle it."""

    words: str
    answer: str


def legend_on(sheet: Sheet, codes: Collection[str]) -> dict[str, Meaning]:
    """For those of the codes that the sheet explains, as in "E = 06:00-14:00, AL = leave" or in a row for each."""
    found: dict[str, Meaning] = {}
    for cells in sheet.rows.values():
        texts = [as_text(cells[index]) for index in sorted(cells)]
        for code, words in _explanations(texts, codes):
            if code not in found or not found[code].answer:
                found[code] = Meaning(words, _answer_in(words))
    return found


def is_legend(texts: list[str], codes: Collection[str]) -> bool:
    """Whether a row with these cells explains any of the codes."""
    return any(_answer_in(words) for _, words in _explanations(texts, codes))


def says_day_off(code: str) -> bool:
    """Whether the code explains itself, as OFF and Leave do."""
    return means_day_off(code) or _answer_in(code) == "off"


def _explanations(texts: list[str], codes: Collection[str]) -> Iterator[tuple[str, str]]:
    if 1 < len(texts) <= _MOST_CELLS and texts[0] in codes and not any(text in codes for text in texts[1:]):
        yield texts[0], re.sub(r"(?<=:\d\d) (?=\d)", "-", " ".join(texts[1:]))
        return
    for part in (part for text in texts if len(text) > 4 for part in re.split(r"[,;|\n]|\s{2,}", text)):
        entry = re.fullmatch(r"(?:\w+: )??([^\s=:]+)(?: ?[=:] ?| [-–] | (?=\d))([^=]+)", part.strip())
        if entry and entry[1] in codes:
            yield entry[1], entry[2]


def _answer_in(words: str) -> str:
    times = [found[0] for found in re.finditer(HOURS_PATTERN, words, re.IGNORECASE)]
    if len(times) == 1 and dates.hours_between(times[0]):
        return times[0]
    is_off = v.has(words, _NOT_AT_WORK) and not v.has(words, "half") and not any(map(str.isdigit, words))
    return "off" if is_off else ""
