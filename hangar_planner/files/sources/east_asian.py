"""Tells whether bytes are Chinese, Japanese or Korean text, whose code pages take two bytes for a character.

Each page keeps its language's everyday characters in a few blocks. Text in another page mostly falls outside them.
"""

from __future__ import annotations

import re
from typing import NamedTuple

_EVERYDAY = {
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x97].|\x98[\x40-\x72]",
    "cp950": rb"[\xa1\xa4-\xc5].|\xc6[\x40-\x7e]",
}
_RUN = re.compile(r"[^\x00-\x7f\uff61-\uff9f]+")  # narrow katakana are single bytes, which any page would fit
_MOST_RUNS = 400
_POSSIBLE, _LIKELY, _CLEAR_LEAD = 0.5, 0.8, 0.2
_ENOUGH_ALONE, _ENOUGH_AGAINST_OTHERS, _ENOUGH_HANGUL = 4, 8, 16


class Reading(NamedTuple):
    """`share` is that of everyday characters among the `characters` different ones."""

    page: str
    share: float
    characters: int
    example: str


def possible_readings(data: bytes) -> list[Reading]:
    """The likeliest first."""
    readings = filter(None, (_reading(data, page) for page in _EVERYDAY))
    return sorted((reading for reading in readings if reading.share >= _POSSIBLE), key=lambda reading: -reading.share)


def is_first_certain(readings: list[Reading]) -> bool:
    best, *others = readings
    if best.share < _LIKELY:
        return False
    if not others:
        return best.characters >= _ENOUGH_ALONE
    # Korean always fits the Chinese blocks too, but Chinese of some length does not keep to the Korean ones.
    if best.page == "cp949" and best.share == 1 and best.characters >= _ENOUGH_HANGUL:
        return True
    return best.characters >= _ENOUGH_AGAINST_OTHERS and best.share - others[0].share >= _CLEAR_LEAD


def _reading(data: bytes, page: str) -> Reading | None:
    try:
        text = data.decode(page)
    except UnicodeError:
        return None
    runs: dict[str, None] = {}
    characters: set[str] = set()
    everyday: set[str] = set()
    for run in _RUN.finditer(text):
        characters.update(run[0])
        if not _may_be_accented_letters(run, page):
            runs[run[0]] = None
            everyday.update(one for one in run[0] if re.fullmatch(_EVERYDAY[page], one.encode(page, "replace")))
        if len(runs) >= _MOST_RUNS:
            break
    if not runs:
        return None
    return Reading(page, len(everyday) / len(characters), len(characters), max(runs, key=len)[:12])


def _may_be_accented_letters(run: re.Match[str], page: str) -> bool:
    """An accented letter and the letter after it can pass for one character."""
    before, after = run.string[run.start() - 1 : run.start()], run.string[run.end() : run.end() + 1]
    is_in_a_word = before.islower() or after.isalpha()
    all_end_in_ascii = all(character.encode(page, "replace")[-1] < 0x80 for character in run[0])
    if len(run[0]) == 1:
        return is_in_a_word or all_end_in_ascii
    return all_end_in_ascii and (is_in_a_word or before.isalpha())
