"""Turns the rows of a status list or of labour bookings into an entry for each task."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from hangar_planner.files.errors import Remark
from hangar_planner.files.reading.progress_rows import ProgressRow, ProgressRows
from hangar_planner.model.problem import HOUR, Task
from hangar_planner.model.progress import Status, man_hours_of, planned_hours, spent_hours, waits_until
from hangar_planner.model.recording import Entry, Recorder
from hangar_planner.model.shifts import midnight_before
from hangar_planner.model.wording import hours, listing, moment

_ENOUGH_TO_CLOSE = 0.5
"""The share of its hours that must be booked on a task, for the plan's word that it is done to count."""
_ALL_BOOKED = 0.95
"""The share of its hours at which a task counts as fully booked. Bookings are rounded."""
_FAR_TOO_MUCH = 2
"""So many times a task's hours, and at least so many hours more."""
_MOST_PEOPLE = 4
"""A booking may be for a team, and so hold up to so many times the hours from its start to its end."""


@dataclass(frozen=True)
class FileEntries:
    entries: dict[str, Entry]
    """For each task of which the file says something new."""
    left_out: list[Remark]
    rows_taken: int
    hours_read: float
    hours_new: float
    """Less those that were known, as from an earlier reading of the same bookings."""
    early_rows: int
    """Rows dated before their aircraft arrives. Their hours count, but not their times."""
    doubts: dict[str, str]
    """What the planner should check, for each task of which there is anything."""
    unchanged: list[str]
    """The tasks whose rows change nothing."""


def entries_of(read: ProgressRows, recorder: Recorder, known: Mapping[str, Entry]) -> FileEntries:
    """Adds to the `known` entries, which are not recorded yet. A task that is done stays so, and only gains hours."""
    problem = recorder.problem
    by_task = defaultdict(list)
    left_out = []
    refused = dict(read.refused)
    booked_later = set()
    for row in read.rows:
        task = problem.task_by_id[row.task]
        if reason := _objection(row, task, recorder):
            if row.booked:
                booked_later.add(task.id)
            else:
                refused[task.id] = row.row
            left_out.append(Remark(reason, row=row.row, samples=(task.aircraft, task.id)))
        else:
            by_task[task.id].append(row)
    entries = {}
    doubts = {name: f"Row {row} was left out: check its state" for name, row in refused.items()}
    for name in sorted(booked_later.intersection(recorder.due).difference(by_task, known, refused)):
        entries[name] = recorder.idle(problem.task_by_id[name])
        doubts[name] = "Booked only after Now, so nothing was done by then"
    hours_new = 0.0
    early_rows: set[int] = set()
    for name, own in by_task.items():
        task, earlier = problem.task_by_id[name], known.get(name, Entry())
        if earlier.bookings is not None:
            task = replace(task, booked_hours=earlier.booked_hours, bookings=earlier.bookings)
        entry = _with_hours(earlier, task, own)
        if task.actual_end is None:
            entry = _with_progress(entry, task, own, recorder)
        if entry != earlier:
            entries[name] = entry
        reasons = (_doubt_of_state(task, entry, own, recorder), _doubt_of_hours(task, entry, own, recorder))
        if doubt := ". ".join(filter(None, reasons)):
            doubts[name] = doubt
        hours_new += float(entry.booked_hours) - spent_hours(task) if entry.booked_hours else 0
        early_rows.update(row.row for row in own if row.start is not None and row.start < recorder.arrival(task))
    taken = {row.row: row for own in by_task.values() for row in own}
    hours_read = float(sum(row.booked or row.spent or 0 for row in taken.values()))
    unchanged = [name for name in by_task if name not in entries]
    return FileEntries(entries, left_out, len(taken), hours_read, hours_new, len(early_rows), doubts, unchanged)


def says_nothing_new(read: ProgressRows, recorder: Recorder) -> bool:
    """Whether all that the file says is recorded already, as when it is read a second time."""
    problem = recorder.problem
    if problem.settings.now is None or not read.rows:
        return False
    last = Recorder(problem, recorder.schedule, problem.settings.now)
    found = entries_of(read, last, {})
    if found.rows_taken < entries_of(read, recorder, {}).rows_taken:
        return False

    def state(task: Task) -> tuple[object, ...]:
        left = last.as_chosen(task).minutes_left(last.slot(task).crews)
        return task.is_recorded, task.actual_end is None, left, spent_hours(task), task.hold(last.now), task.not_before

    tasks = ((problem.task_by_id[name], entry) for name, entry in found.entries.items())
    return all(state(last.entered(task, entry)) == state(last.entered(task, Entry())) for task, entry in tasks)


def unmentioned(read: ProgressRows, recorder: Recorder) -> list[Task]:
    """The tasks that were due on the file's aircraft, and that it has no row for."""
    tasks = recorder.problem.task_by_id
    aircraft = {tasks[row.task].aircraft for row in read.rows if not _objection(row, tasks[row.task], recorder)}
    named = {row.task for row in read.rows}.union(read.refused)
    due = (tasks[name] for name in recorder.due if name not in named)
    return [task for task in due if task.aircraft in aircraft and not task.is_milestone]


def _doubt_of_state(task: Task, entry: Entry, rows: list[ProgressRow], recorder: Recorder) -> str:
    """What speaks against the state that these rows gave. Empty if nothing does."""
    last = max(rows, key=_order)
    statements = [row for row in rows if not row.booked]
    if len({(row.status, row.is_held, row.percent, row.hours_left, row.minutes_left) for row in statements}) > 1:
        return f"Rows {listing((str(row.row) for row in statements), 3)} disagree: row {last.row} counts"
    if mistyped := next((row for row in rows if row.unknown_status), None):
        return f'"{mistyped.unknown_status}" is not understood: the rest of row {mistyped.row} counts'
    if task.actual_end is not None:
        is_open = last.status not in (None, Status.DONE) and not last.booked
        return "Open in the file, but done earlier: it stays done" if is_open else ""
    if last.status is Status.DONE and (0 < (last.percent or 0) < 100 or last.hours_left or last.minutes_left):
        return "Closed, but with work left: taken as done"
    held_until = entry.hold_until or waits_until(task)
    if last.is_held and (held_until or 0) <= recorder.now:
        return "On hold without a date: give one in the grid (H)"
    booked, whole = _booked(task, entry), planned_hours(recorder.as_chosen(task))
    if last.status is None and entry.status is Status.STARTED and _is_over_in_plan(task, recorder):
        return f"Left open, with {hours(booked)} of {hours(whole)} booked"
    return ""


def _doubt_of_hours(task: Task, entry: Entry, rows: list[ProgressRow], recorder: Recorder) -> str:
    """What speaks against the hours that these rows add. Empty if nothing does, or if they add none."""
    if not entry.booked_hours:
        return ""
    booked, whole = _booked(task, entry), planned_hours(recorder.as_chosen(task))
    reasons = []
    if booked > max(whole * _FAR_TOO_MUCH, whole + _FAR_TOO_MUCH):
        reasons.append(f"{hours(booked)} booked on a task of {hours(whole)}")
    alike = defaultdict(list)
    for row in rows:
        if row.booked or row.spent:
            alike[row.first_alike].append(str(row.row))
        length = _minutes_from_start_to_end(row, recorder)
        if row.booked and length is not None and row.booked * HOUR > (length + 1) * _MOST_PEOPLE:
            reasons.append(f"Row {row.row} books {hours(float(row.booked))} within {hours(length / HOUR)}")
    for same in alike.values():
        if len(same) > max(task.crew_choices):  # people who work together book alike
            reasons.append(f"Rows {listing(same, 3)} are the same, and each counts")
    return ". ".join(reasons[:3])


def _minutes_from_start_to_end(row: ProgressRow, recorder: Recorder) -> int | None:
    """None unless it has both, in that order. An end without a time of day says too little."""
    if row.start is None or row.end is None or row.end < row.start:
        return None
    if row.end == midnight_before(recorder.problem.settings, row.end):
        return None
    return row.end - row.start


def _order(row: ProgressRow) -> tuple[int, int]:
    return row.start or 0, row.row


def _booked(task: Task, entry: Entry) -> float:
    return max(float(entry.booked_hours or 0), spent_hours(task))


def _is_over_in_plan(task: Task, recorder: Recorder) -> bool:
    return task.id in recorder.due and recorder.due[task.id].actual_end is not None


def _has_work(row: ProgressRow) -> bool:
    return row.start is not None or any((row.booked, row.spent, row.percent))


def _objection(row: ProgressRow, task: Task, recorder: Recorder) -> str:
    settings = recorder.problem.settings
    latest = max((m for m in (row.start, None if row.booked else row.end) if m is not None), default=None)
    if latest is not None and latest > recorder.now:
        return f"It is dated {moment(settings, latest)}, which is after Now."
    has_begun = _has_work(row) or row.status in (Status.STARTED, Status.DONE)
    if has_begun and not task.is_recorded and recorder.arrival(task) >= recorder.now:
        return f"{task.aircraft} is not here until {moment(settings, recorder.arrival(task))}."
    return ""


def _with_hours(entry: Entry, task: Task, rows: list[ProgressRow]) -> Entry:
    """A booking is known by its start and its hours. Two people may book alike, so the larger count of each stands."""
    dated = Counter((row.start, row.booked) for row in rows if row.start is not None and row.booked)
    bookings = tuple(sorted((Counter(task.bookings) | dated).elements()))
    in_file = sum((row.booked or row.spent or Decimal(0) for row in rows), Decimal(0))
    total = max(in_file, sum((hours for _, hours in bookings), Decimal(0)), task.booked_hours or Decimal(0))
    if not total or (total == task.booked_hours and len(bookings) == len(task.bookings)):
        return entry
    return replace(entry, booked_hours=total, bookings=bookings)


def _with_progress(entry: Entry, task: Task, rows: list[ProgressRow], recorder: Recorder) -> Entry:
    """Where rows differ, the latest counts."""
    rows = sorted(rows, key=_order)
    last = rows[-1]
    if last.hold_until is not None:
        entry = replace(entry, hold_until=last.hold_until)
    is_closed = last.status is Status.DONE and (last.closed is None or last.closed <= recorder.now)
    if last.status is None:  # bookings alone do not say whether it is over
        is_closed = _is_over_in_plan(task, recorder)
        if any(row.booked or row.spent for row in rows):
            is_closed &= entry.booked_hours is not None
            is_closed &= _booked(task, entry) >= planned_hours(recorder.as_chosen(task)) * _ENOUGH_TO_CLOSE
    elif _is_open_only_for_others(last, task, entry, recorder):
        is_closed = True
    left = last.hours_left
    if last.minutes_left is not None:
        left = man_hours_of(last.minutes_left, recorder.slot(task).crews)
    has_begun = task.is_recorded or last.status is Status.STARTED or any(map(_has_work, rows))
    if left is not None and recorder.arrival(task) < recorder.now:
        has_begun |= left < man_hours_of(recorder.as_chosen(task).minutes(task.crews), task.crews)
    last_now = recorder.problem.settings.now or 0
    has_new_work = any(row.start is None or row.start >= last_now for row in rows if row.booked)
    has_new_work |= entry.booked_hours is not None and any(row.spent for row in rows)

    if is_closed:
        said = Entry(status=Status.DONE)
    elif has_begun and left is not None:
        said = Entry.with_left(left)
    elif last.percent:
        said = Entry.with_done(last.percent)
    elif has_begun and (not task.is_recorded or has_new_work or (last.status is Status.STARTED and not last.booked)):
        said = Entry(status=Status.STARTED)
    elif task.id in recorder.due and (last.status is not None or last.booked or last.spent):
        said = recorder.idle(task)
    else:
        return entry
    return _with_times(entry.with_state_of(said), task, rows, recorder)


def _is_open_only_for_others(row: ProgressRow, task: Task, entry: Entry, recorder: Recorder) -> bool:
    """Whether this part of a shared card has all its hours booked, while another group's is still to come."""
    says_more = row.is_held or row.percent or row.hours_left or row.minutes_left
    if row.status is not Status.NOT_STARTED or says_more or not (row.booked or row.spent):
        return False
    others = (recorder.problem.task_by_id[name] for name in row.other_parts)
    is_awaited = any(other.actual_end is None and not _is_over_in_plan(other, recorder) for other in others)
    return is_awaited and _booked(task, entry) >= planned_hours(recorder.as_chosen(task)) * _ALL_BOOKED


def _with_times(entry: Entry, task: Task, rows: list[ProgressRow], recorder: Recorder) -> Entry:
    """Only those within the aircraft's visit. A day without a time says less than the plan does."""

    def usable(minutes: Iterable[int | None]) -> list[int]:
        known = (minute for minute in minutes if minute is not None and minute >= recorder.arrival(task))
        settings = recorder.problem.settings
        return [min(minute, recorder.now) for minute in known if minute != midnight_before(settings, minute)]

    starts = usable(row.start for row in rows)
    ends = usable(row.end for row in rows) or usable(row.closed for row in rows)
    if not ends and starts and rows[-1].booked:
        ends = usable([starts[-1] + int(rows[-1].booked * HOUR)])
    if starts:
        starts += [minute for minute in (task.actual_start, entry.start) if minute is not None]
    end = max(ends, default=None) if entry.status is Status.DONE else None
    return replace(entry, start=min(starts, default=None), end=end)
