"""Keeps together what is read as one word, in text that wraps."""

from __future__ import annotations

import re

_AMOUNT = re.compile(r"\d h \d\d\b|\d (?:h|min)\b")
_HYPHEN_OF_A_REGISTRATION = re.compile(r"(?<=[A-Z0-9])-(?=[A-Z])")


def unbroken(text: str) -> str:
    """So that no line ends within '8 h 30' or 'G-HPAA'."""
    text = _AMOUNT.sub(lambda amount: amount[0].replace(" ", "\N{NO-BREAK SPACE}"), text)
    return _HYPHEN_OF_A_REGISTRATION.sub("-\N{WORD JOINER}", text)
