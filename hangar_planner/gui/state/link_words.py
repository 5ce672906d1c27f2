"""A link between two tasks, in a planner's words."""

from __future__ import annotations

from hangar_planner.model.links import link_text, link_words, wait_before
from hangar_planner.model.problem import Link, Problem
from hangar_planner.model.wording import capital, name_of


def type_and_lag(link: Link) -> str:
    """'SS+2 h', and nothing for a plain link."""
    return link_text(link).removeprefix(link.earlier).strip()


def link_name(problem: Problem, link: Link, later: str) -> str:
    """'T4 → T7', or 'T4 → T7 (SS+2 h)'."""
    pair = " → ".join(name_of(problem, name) for name in (link.earlier, later))
    return pair if link.is_plain else f"{pair} ({type_and_lag(link)})"


def what_it_allows(problem: Problem, link: Link) -> str:
    """'start 2 h after T4 starts'."""
    return link_words(link, _in_a_sentence(problem, link.earlier), wait=wait_before(problem, link))


def link_sentence(problem: Problem, link: Link, later: str) -> str:
    """'T7 may start 2 h after T4 starts.'"""
    subject = _in_a_sentence(problem, later)
    return f"{capital(subject) if later.isdigit() else subject} may {what_it_allows(problem, link)}."


def _in_a_sentence(problem: Problem, name: str) -> str:
    """A bare number would be misread beside a length of time, so it is called a task."""
    text = name_of(problem, name)
    return f"task {text}" if text.isdigit() else text
