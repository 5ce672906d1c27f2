"""Small helpers for writing Project XML. Project insists on the order of elements, which is that of the arguments."""

from __future__ import annotations

from datetime import timedelta
from xml.etree.ElementTree import Element, SubElement

from hangar_planner.files.carried import A_MONDAY, NOT_XML
from hangar_planner.model.problem import HOUR, Settings


def fill(element: Element, **children: object) -> Element:
    """Adds a child for each value but None."""
    for tag, value in children.items():
        if isinstance(value, int):
            SubElement(element, tag).text = str(int(value))
        elif value is not None:
            SubElement(element, tag).text = NOT_XML.sub(" ", str(value))
    return element


def add(parent: Element, tag: str, **children: object) -> Element:
    return fill(SubElement(parent, tag), **children)


def length(minutes: int) -> str:
    return f"PT{minutes // HOUR}H{minutes % HOUR}M0S"


def moment(settings: Settings, minute: int | None) -> str | None:
    if minute is None:
        return None
    return ((settings.start or A_MONDAY) + timedelta(minutes=minute)).isoformat()
