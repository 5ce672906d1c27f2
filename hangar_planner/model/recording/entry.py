"""What the planner, or a file, says of one task."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal

from hangar_planner.model.problem import LONGEST_PLAN, Booking
from hangar_planner.model.progress import Status

LIFTED = -LONGEST_PLAN
"""As an entry's `hold_until`, it lifts a hold wherever Now is put."""


@dataclass(frozen=True, kw_only=True)
class Entry:
    """What is known of one task. Whatever is None follows from the plan."""

    status: Status | None = None
    hours_left: Decimal | None = None
    """In man-hours."""
    percent: Decimal | None = None
    hold_until: int | None = None
    """A time up to Now lifts a hold."""
    start: int | None = None
    end: int | None = None
    booked_hours: Decimal | None = None
    bookings: tuple[Booking, ...] | None = None
    people: tuple[str, ...] | None = None
    """Who did it, or who is on it if it is under way."""
    is_correction: bool = False
    """Those on a task that is under way have not just taken over: they have been on it in place of the plan's."""

    @classmethod
    def with_left(cls, hours: Decimal) -> Entry:
        return cls(status=Status.STARTED, hours_left=hours) if hours else cls(status=Status.DONE)

    @classmethod
    def with_done(cls, percent: Decimal) -> Entry:
        if percent == 0:
            return cls(status=Status.NOT_STARTED)
        return cls(status=Status.DONE) if percent == 100 else cls(status=Status.STARTED, percent=percent)

    def with_state_of(self, newer: Entry) -> Entry:
        """With the newer one's word on how far the work has come. Times, bookings, people and the hold stay."""
        return replace(self, status=newer.status, hours_left=newer.hours_left, percent=newer.percent)
