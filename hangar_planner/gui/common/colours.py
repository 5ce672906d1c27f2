"""The two sets of colours. Paper always takes the light one."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    band: str
    line: str
    ink: str
    faint: str
    disabled: str
    accent: str
    on_accent: str
    tint: str
    selection: str
    good: str
    bad: str


# fmt: off
LIGHT = Colours("#F4F6F9", "#FFFFFF", "#E9EDF2", "#D5DBE3", "#1B2430", "#5A6676", "#A5AEBA",
                "#1660C4", "#FFFFFF", "#DFEBFB", "#BBD6FA", "#14753C", "#C22B21")
DARK = Colours("#171B21", "#20262E", "#2C343F", "#3A4451", "#E6EAF0", "#A0ABBA", "#5E6977",
               "#6AAAFF", "#0C1624", "#24384F", "#2F5484", "#5CCB8A", "#FF8078")
# fmt: on
