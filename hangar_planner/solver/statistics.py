"""Which search earns its time."""

from __future__ import annotations

import threading
from collections import defaultdict
from dataclasses import dataclass


@dataclass
class Tally:
    seconds: float = 0.0
    """Summed over the workers."""
    tries: int = 0
    gains: int = 0
    """Tries that gave a better solution than the one they started from."""
    records: int = 0
    """Times that it improved the incumbent."""


class Statistics:
    """A tally for each search by its name. Any thread may add to it."""

    def __init__(self) -> None:
        self.searches: dict[str, Tally] = defaultdict(Tally)
        self._lock = threading.Lock()

    def add(self, search: str, *, seconds: float, tries: int, gains: int, records: int) -> None:
        with self._lock:
            tally = self.searches[search]
            tally.seconds += seconds
            tally.tries += tries
            tally.gains += gains
            tally.records += records
