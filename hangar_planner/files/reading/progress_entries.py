"""Turns the rows of a status list or of labour bookings into an entry for each task."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from hangar_planner.files.errors import Finding
from hangar_planner.files.reading.progress_rows import ProgressRow
from hangar_planner.model.problem import HOUR, Task
from hangar_planner.model.progress import Status, man_hours_of, spent_hours
from hangar_planner.model.recording import Entry, Recorder
from hangar_planner.model.shifts import midnight_before
from hangar_planner.model.wording import moment


@dataclass(frozen=True)
class FileEntries:
    entries: dict[str, Entry]
    """For each task of which the file says something new."""
    left_out: list[Finding]
    rows_taken: int
    hours_read: float
    hours_new: float
    """Less those that were known, as from an earlier reading of the same bookings."""
    early_rows: int
    """Rows dated before their aircraft arrives. Their hours count, but not their times."""


def entries_of(rows: Iterable[ProgressRow], recorder: Recorder, known: Mapping[str, Entry]) -> FileEntries:
    """Adds to the `known` entries, which are not recorded yet. A task that is done stays so, and only gains hours."""
    problem = recorder.problem
    by_task = defaultdict(list)
    left_out = []
    for row in rows:
        task = problem.task_by_id[row.task]
        if reason := _objection(row, task, recorder):
            left_out.append(Finding(reason, row=row.row, samples=(task.aircraft, task.id)))
        else:
            by_task[task.id].append(row)
    entries = {}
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
        hours_new += float(entry.booked_hours) - spent_hours(task) if entry.booked_hours else 0
        early_rows.update(row.row for row in own if row.start is not None and row.start < recorder.arrival(task))
    taken = {row.row: row for own in by_task.values() for row in own}
    hours_read = float(sum(row.booked or row.spent or 0 for row in taken.values()))
    return FileEntries(entries, left_out, len(taken), hours_read, hours_new, len(early_rows))


def unmentioned(rows: Iterable[ProgressRow], recorder: Recorder) -> list[Task]:
    """The tasks that were due on the file's aircraft, and that it has no row for up to Now."""
    tasks = recorder.problem.task_by_id
    named = {row.task for row in rows if not _objection(row, tasks[row.task], recorder)}
    aircraft = {tasks[name].aircraft for name in named}
    due = (tasks[name] for name in recorder.due if name not in named)
    return [task for task in due if task.aircraft in aircraft and not task.is_milestone]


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
    rows = sorted(rows, key=lambda row: (row.start or 0, row.row))
    last = rows[-1]
    if last.hold_until is not None:
        entry = replace(entry, hold_until=last.hold_until)
    is_closed = last.status is Status.DONE and (last.closed is None or last.closed <= recorder.now)
    if last.status is None and task.id in recorder.due:  # bookings alone do not say whether it is over
        is_closed = recorder.due[task.id].actual_end is not None
    left = last.hours_left
    if last.minutes_left is not None:
        left = man_hours_of(last.minutes_left, recorder.slot(task).crews)
    has_begun = task.is_recorded or last.status is Status.STARTED or any(map(_has_work, rows))
    if left is not None and recorder.arrival(task) < recorder.now:
        has_begun |= left < man_hours_of(task.minutes(task.crews), task.crews)
    last_now = recorder.problem.settings.now or 0
    has_new_work = any(row.start is None or row.start >= last_now for row in rows if row.booked)

    if is_closed:
        said = Entry(status=Status.DONE)
    elif has_begun and left is not None:
        said = Entry.with_left(left)
    elif last.percent:
        said = Entry.with_done(last.percent)
    elif has_begun and (not task.is_recorded or has_new_work or (last.status is Status.STARTED and not last.booked)):
        said = Entry(status=Status.STARTED)
    elif task.id in recorder.due and (last.status is not None or last.booked):
        said = recorder.idle(task)
    else:
        return entry
    return _with_times(entry.restated(said), task, rows, recorder)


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
