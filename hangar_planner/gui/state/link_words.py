"""A link between two tasks, in a planner's words."""

from __future__ import annotations

from hangar_planner.model.links import link_text, link_words, wait_before
from hangar_planner.model.problem import Link, Problem


def type_and_lag(link: Link) -> str:
    """'SS+2 h', and nothing for a plain link."""
    return link_text(link).removeprefix(link.earlier).strip()


def link_name(link: Link, later: str) -> str:
    """'T4 → T7', or 'T4 → T7 (SS+2 h)'."""
    pair = f"{link.earlier} → {later}"
    return pair if link.is_plain else f"{pair} ({type_and_lag(link)})"


def link_sentence(problem: Problem, link: Link, later: str) -> str:
    """'T7 may start 2 h after T4 starts.' An id that is a bare number is called a task."""
    subject = f"Task {later}" if later.isdigit() else later
    earlier = f"task {link.earlier}" if link.earlier.isdigit() else link.earlier
    return f"{subject} may {link_words(link, earlier, wait=wait_before(problem, link))}."
