"""The sheets that show the plan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from hangar_planner.files import columns, kinds
from hangar_planner.files.writing.looks import HEADER, HEADING, NAVY, PLAIN, RED, TITLE, Look, Styled
from hangar_planner.files.writing.sheets import BookWriter, new_book
from hangar_planner.model import headlines, shift_work
from hangar_planner.model.checker import Violation
from hangar_planner.model.load import loads
from hangar_planner.model.measures import measure
from hangar_planner.model.pieces import people_of, worked
from hangar_planner.model.problem import DAY, HOUR, Problem, Task
from hangar_planner.model.reserve_words import about_reserve
from hangar_planner.model.roster import Roster
from hangar_planner.model.schedule import Piece, Schedule, Slot
from hangar_planner.model.shifts import midnight_before
from hangar_planner.model.stand_ins import stand_in_groups
from hangar_planner.model.steps import Stretch
from hangar_planner.model.wording import Terms, capital, count, span

_PIECE_HEADERS = ("Task", "Group", "Start", "End", "Start (min)", "End (min)", "Crews", "People")
_LATE, _LEFT = Look(ink=RED, bold=True), Look(align="left")


class PlanRows:
    """A plan's tasks in order of their start, each as the group chosen does it."""

    def __init__(self, problem: Problem, schedule: Schedule, revision: str = "") -> None:
        self.revision = revision
        self.problem = problem
        self.schedule = schedule
        self.roster = Roster(problem)
        self.measures = measure(problem, schedule)
        self.terms = Terms.of(problem.settings)
        slots = schedule.slots
        placed = ((task.done_by(slots[task.id].group), slots[task.id]) for task in problem.tasks if task.id in slots)
        self.rows: list[tuple[Task, Slot]] = sorted(placed, key=lambda row: row[1][:2])
        self.has_reserve = any(task.is_reserve for task, _ in self.rows)
        self.notation = kinds.Notation(problem.settings.start)

    @cached_property
    def pieces(self) -> dict[str, tuple[Piece, ...]]:
        """By task, whether the plan holds them or they follow from the shifts."""
        return {task.id: self.roster.pieces(task, slot) for task, slot in self.rows}

    @cached_property
    def stretches(self) -> dict[str, list[Stretch]]:
        """By task, when anybody works on it."""
        return {name: worked(pieces) for name, pieces in self.pieces.items()}

    def when(self, minute: int | None) -> object:
        return None if minute is None else kinds.write_moment(minute, self.notation)

    def due(self, minute: int | None) -> object:
        """For people to read: the end of a day is that day, as it was typed, and not 00:00 of the next."""
        if minute is not None and minute == midnight_before(self.problem.settings, minute):
            return kinds.DATE.write(minute - DAY, self.notation)
        return self.when(minute)

    @property
    def schedule_headers(self) -> tuple[str, ...]:
        return (*columns.SCHEDULE_HEADERS, "Reserve") if self.has_reserve else columns.SCHEDULE_HEADERS

    def schedule_rows(self) -> Iterator[list[object]]:
        for task, (start, end, crews) in self.rows:
            times = [self.when(start), self.when(end), start, end]
            row = [task.id, task.aircraft, task.group, task.description or None, crews, *times]
            if self.has_reserve:
                row.append("yes" if task.is_reserve else None)
            yield row

    def by_group(self) -> dict[str, list[tuple[Task, Slot]]]:
        """Each group's work, including tasks of other groups that also need it. Reserve is nobody's work yet."""
        work = defaultdict(list)
        for task, slot in (row for row in self.rows if not row[0].is_reserve):
            for group in dict.fromkeys((task.group, *(name for name, _ in task.also_needs))):
                work[group].append((task, slot))
        return {group.name: work[group.name] for group in self.problem.groups if group.name in work}


def as_list(people: Sequence[str]) -> str | None:
    return "; ".join(people) or None


def names_on(slot: Slot) -> str | None:
    """Everybody who works on the task, as a list for one cell."""
    return as_list(people_of(slot.pieces))


def status(task: Task) -> str:
    if task.is_recorded:
        return "Under way" if task.actual_end is None else "Done"
    return "" if task.pinned_start is None else "Pinned"


def remarks(problem: Problem, task: Task, group: str) -> str:
    """The task's status, and what the group should know beside its description."""
    return "; ".join(filter(None, [status(task), *shift_work.remarks(problem, task, group)]))


def write_schedule(book: BookWriter, plan: PlanRows) -> None:
    book.table(columns.SCHEDULE.name, plan.schedule_headers, plan.schedule_rows(), tab=NAVY)


def write_pieces(book: BookWriter, plan: PlanRows) -> None:
    rows = (
        [name, group, plan.when(start), plan.when(end), start, end, crews, as_list(people)]
        for name, pieces in plan.pieces.items()
        for group, start, end, crews, people in pieces
    )
    book.table(columns.PIECES.name, _PIECE_HEADERS, rows, tab=NAVY)


def write_visits(book: BookWriter, plan: PlanRows) -> None:
    rows = (
        [
            v.aircraft,
            v.bay,
            plan.when(v.start),
            plan.when(v.end),
            plan.when(v.due),
            Styled(v.late, _LATE if v.late else PLAIN),
        ]
        for v in plan.measures.visits
    )
    book.table(columns.VISITS.name, columns.VISIT_HEADERS, rows, tab=NAVY)


def write_summary(book: BookWriter, plan: PlanRows, conflicts: Sequence[Violation]) -> None:
    problem = plan.problem
    measures = plan.measures
    terms = plan.terms
    sheet = book.sheet(columns.SUMMARY_SHEET, (28, 24, 24, 24, 24, 24), tab=NAVY)
    sheet.sheet_view.showGridLines = False
    lines: list[list[object]] = [[Styled("Maintenance plan", TITLE)]]
    if plan.revision:
        lines.append([Styled(plan.revision, HEADING)])
    if conflicts:
        lines.append([Styled(f"NOT A VALID PLAN: it has {count(len(conflicts), 'conflict')}, listed below.", _LATE)])
    lines += [[Styled(text, HEADING)] for text in (headlines.punctuality(problem, measures),) if text]
    lines += [
        [],
        ["All finished", Styled(plan.when(measures.makespan), _LEFT)],
        ["From the plan's start", span(measures.makespan)],
        ["Lateness, times priority", span(round(measures.lateness))],
        ["Time on the ground, in all", span(measures.ground_time)],
        ["Tasks", Styled(sum(not task.is_reserve for task, _ in plan.rows), _LEFT)],
    ]
    lines += [[sentence] for sentence in about_reserve(problem)]
    lines += [
        [],
        [
            Styled(title, HEADER)
            for title in (capital(terms.aircraft), "First start", "Released", "Due", "Against due", "Turnaround (h:mm)")
        ],
    ]
    for visit in measures.visits:
        times = [Styled(cell, _LEFT) for cell in (plan.when(visit.start), plan.when(visit.end), plan.due(visit.due))]
        # Excel cannot show a negative time, so a difference that may be one goes as words.
        turnaround = timedelta(minutes=visit.turnaround) if visit.turnaround >= 0 else span(visit.turnaround)
        lines.append(
            [
                visit.aircraft,
                *times,
                Styled(headlines.margin(visit), _LATE if visit.late else PLAIN),
                Styled(turnaround, _LEFT),
            ]
        )
    lines += [
        [],
        [
            Styled(title, HEADER)
            for title in (capital(terms.group), "Crew hours at work", "Crew hours on duty", "Utilisation")
        ],
    ]
    hours = Look(number_format="#,##0.0", align="left")
    share = Look(number_format="0%", align="left")
    stand_ins = stand_in_groups(problem)
    for group, load in loads(problem, plan.schedule, plan.roster, plan.stretches).items():
        if group in stand_ins:
            continue
        figures = [Styled(steps.area() / HOUR, hours) for steps in (load.used, load.on_duty)]
        lines.append([group, *figures, Styled(load.utilisation, share)])
    if conflicts:
        lines += [[], [Styled("Conflicts", _LATE)]]
        lines += [[conflict.message] for conflict in conflicts]
    for line in lines:
        book.append(sheet, line)


def write_work_lists(book: BookWriter, plan: PlanRows) -> None:
    """Open work comes first, and what is done follows it. A group of people has a column for their names."""
    aircraft = capital(plan.terms.aircraft)
    stand_ins = stand_in_groups(plan.problem)
    for group, work in plan.by_group().items():
        if group in stand_ins and all(task.is_milestone for task, _ in work):
            continue
        has_people = group in plan.problem.members
        lines = [line for task, slot in work for line in _work_lines(task, slot, group)]
        lines.sort(key=lambda line: (line.task.actual_end is not None, line.piece.start))
        rows = (
            [
                task.id, plan.when(piece.start), plan.when(piece.end), task.aircraft, task.description or None,
                task.zone, piece.crews, *([as_list(piece.people)] if has_people else []), timedelta(minutes=minutes),
                "; ".join(filter(None, [which, remarks(plan.problem, task, group)])) or None,
            ]
            for task, piece, minutes, which in lines
        )  # fmt: skip
        who = ("Crews", "People") if has_people else ("Crews",)
        headers = ("Task", "Start", "End", aircraft, "Description", "Zone", *who, "Work (h:mm)", "Remarks")
        book.table(columns.WORK_LIST_PREFIX + group, headers, rows, tab="#009E73")


class _WorkLine(NamedTuple):
    task: Task
    piece: Piece
    minutes: int
    which: str = ""


def _work_lines(task: Task, slot: Slot, group: str) -> list[_WorkLine]:
    """One for each of the group's pieces where people are named or work is split, and else one for the task."""
    pieces = [piece for piece in slot.pieces if piece.group == group]
    if not pieces:
        crews = slot.crews if task.group == group else dict(task.also_needs)[group]
        return [_WorkLine(task, Piece(group, slot.start, slot.end, crews), task.minutes(slot.crews))]
    return [
        _WorkLine(task, piece, piece.end - piece.start, f"Piece {number} of {len(pieces)}" if len(pieces) > 1 else "")
        for number, piece in enumerate(pieces, 1)
    ]


def write_tables(path: Path, tables: dict[str, tuple[Sequence[str], Sequence[Sequence[object]]]]) -> None:
    """Any results, as a workbook with one sheet for each (headers, rows)."""
    with new_book(path, "results 1") as book:
        for name, (headers, rows) in tables.items():
            book.table(name, headers, rows)
