"""The plan as coloured cells: a row for each task, a column for each stretch of time."""

from __future__ import annotations

from collections import defaultdict

from hangar_planner.files import columns
from hangar_planner.files.writing.looks import HEADER, NAVY, Look, Styled
from hangar_planner.files.writing.reports import PlanRows
from hangar_planner.files.writing.sheets import Book
from hangar_planner.model import wording
from hangar_planner.model.palette import colour
from hangar_planner.model.problem import DAY, HOUR, WEEK

_MOST_COLUMNS = 96
_STEPS = (5, 10, 15, 30, HOUR, 2 * HOUR, 4 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, WEEK, 4 * WEEK, 52 * WEEK)


def write_gantt(book: Book, plan: PlanRows) -> None:
    settings = plan.problem.settings
    first, last = min((slot.start for _, slot in plan.rows), default=0), plan.measures.makespan
    step = next((step for step in _STEPS if (last - first) / step <= _MOST_COLUMNS), _STEPS[-1])
    midnight = wording.minutes_past_midnight(settings)
    label_every = 6 if step in (5, 10, 4 * HOUR, 2 * HOUR) else 4
    first -= (first + midnight) % min(DAY, step * label_every)
    starts = range(first, max(last, first + 1), step)
    sheet = book.sheet(columns.GANTT_SHEET, [16, 16, 34] + [1.9] * len(starts), frozen="D3", tab=NAVY)
    sheet.print_title_rows, sheet.sheet_view.showGridLines = "1:2", False

    # A label runs on over the empty cells to its right.
    small = Look(size=9, bold=True)
    days: list[object] = []
    labelled = -99
    for k, minute in enumerate(starts):
        new_day = k == 0 or (minute + midnight) // DAY != (minute - step + midnight) // DAY
        labelled = k if new_day and k - labelled >= 6 else labelled
        days.append(Styled(wording.day(settings, minute), small) if labelled == k else None)
    clocks = [
        Styled(wording.clock((minute + midnight) % DAY), Look(size=8))
        if k % label_every == 0 and step * label_every < DAY
        else None
        for k, minute in enumerate(starts)
    ]
    book.append(sheet, [Styled(f"One column is {wording.span(step)}", Look(size=9)), None, None, *days])
    book.append(
        sheet,
        [*(Styled(title, HEADER) for title in ("Task", wording.capital(plan.terms.group), "Description")), *clocks],
    )

    def bar(stretches: list[tuple[int, int]], look: Look) -> list[object]:
        covered = {
            k
            for start, end in stretches
            for k in range((start - first) // step, (max(start, end - 1) - first) // step + 1)
        }
        painted = Styled(None, look)
        return [painted if k in covered else None for k in range(max(covered, default=-1) + 1)]

    looks = {group.name: Look(fill=colour(k)) for k, group in enumerate(plan.problem.groups)}
    work = defaultdict(list)
    for task, slot in plan.rows:
        work[task.aircraft].append((task, slot))
    band = Look(fill="#DDE4EE", bold=True)
    for visit in plan.measures.visits:
        about = [
            Styled(text, band)
            for text in (visit.aircraft, visit.bay, f"released {wording.moment(settings, visit.end)}")
        ]
        book.append(sheet, [*about, *bar([(visit.start, visit.end)], Look(fill=NAVY))])
        for task, slot in work[visit.aircraft]:
            stretches = plan.roster.stretches(task, slot) or [(slot.start, slot.end)]
            # The blank keeps a long description from running on into the bars.
            cells = bar(stretches, looks[task.group])
            book.append(
                sheet,
                [task.id, Styled(task.group, looks[task.group]), task.description or None, cells[0] or " ", *cells[1:]],
            )
