"""What naming people costs, and what splitting gains, against the same work without. Prints Markdown.

    python -m tests.benchmarks.people RESULTS.jsonl [--data FOLDER] [--only PATTERN] [--seeds N] [--seconds N]

FOLDER holds cases/ (workbooks). Runs that RESULTS already holds are not repeated. Each run has a process of its own, so
that its memory is its own.
"""

import multiprocessing
import re
import resource
import statistics
import sys
import time
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from hangar_planner import Group, Shift, Slot, read_workbook, solve
from hangar_planner.model import edits
from hangar_planner.model.attendance import Attendance
from hangar_planner.model.problem import DAY
from hangar_planner.model.roster import Roster
from tests import synthetic
from tests.benchmarks.hangars import checked_measures, parser_of_runs, warm_up
from tests.benchmarks.results import append_result, grouped, holds, read_results, table


def with_alike_crews(problem):
    """Each person counts for their first group, and no licence matters. For rosters that are the same every day."""
    attendance = Attendance(problem)
    there = Counter(
        (person.groups[0], start, end)
        for person in problem.people
        for start, end in attendance.rostered(person, 0, DAY)
        if start >= 0
    )
    return replace(
        problem,
        people=(),
        groups=[Group(name=group.name) for group in problem.groups],
        shifts=[Shift(group=group, start=start, end=end % DAY, crews=n) for (group, start, end), n in there.items()],
    )


def catalogue(folder):
    def case(name):
        return read_workbook(Path(folder, "cases", f"{name}.xlsx")).problem

    def split(problem):
        return edits.with_settings(problem, can_split=True)

    fresh = {
        "fresh 4x300": lambda: synthetic.hangar(4, 300, 101),
        "fresh 4x300, Can split": lambda: split(synthetic.hangar(4, 300, 101)),
        "20,000 tasks, 300 people": lambda: synthetic.with_people(synthetic.hangar(50, 400, 1), 300),
    }
    workbooks = {
        "heavy-4x80-people": lambda: case("heavy-4x80-people"),
        "heavy-4x80-people, alike crews": lambda: with_alike_crews(case("heavy-4x80-people")),
        "hangar-5x400": lambda: case("hangar-5x400"),
        "hangar-5x400, Can split": lambda: split(case("hangar-5x400")),
    }
    return workbooks | fresh if folder else fresh


def pieces_beyond_pauses(problem, schedule):
    """For each task on average: one, and one more for each stop or change of crews that no shift's end explains."""
    roster, further = Roster(problem), 0
    for task in problem.tasks:
        own = [piece for piece in schedule.slots[task.id].pieces if piece.group == task.group]
        for one, following in pairwise(own):
            if one.end < following.start:
                further += bool(roster.staffable(task, Slot(one.end, following.start, task.crews)))
            else:
                further += not roster.attendance.as_set(one.people) & ~roster.attendance.at(one.end)
    return 1 + further / len(problem.tasks)


def measured(folder, run):
    problem = catalogue(folder)[run["name"]]()
    warm_up()
    began, first_plan = time.perf_counter(), []

    def note_the_first(progress):
        if not first_plan:
            progress.schedule()
            first_plan.append(time.perf_counter() - began)

    result = solve(problem, time_limit=run["limit"], seed=run["seed"], on_progress=note_the_first)
    measures = checked_measures(problem, result.schedule)
    return {
        "lateness": measures.lateness,
        "ground_time": measures.ground_time,
        "first_plan": first_plan[0],
        "pieces": pieces_beyond_pauses(problem, result.schedule),
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    }


def report(rows):
    def line(name, runs):
        def of(field):
            return [run[field] for run in runs]

        lateness = (f"{pick(of('lateness')):,.0f}" for pick in (min, statistics.median, max))
        worst = f"{max(of('pieces')):.2f}", f"{max(of('first_plan')):.1f}", max(of("megabytes"))
        return [name, len(runs), " / ".join(lateness), f"{statistics.median(of('ground_time')):,.0f}", *worst]

    headers = ["Work", "Seeds", "Lateness: best / median / worst", "Ground time", "Pieces", "First plan (s)", "MB"]
    print(table(headers, [line(name, runs) for (name,), runs in grouped(rows, "name").items()]))


def main():
    options = parser_of_runs(__doc__).parse_args()
    done = read_results(options.results)
    names = [name for name in catalogue(options.data) if re.search(options.only, name)]
    for run in ({"name": name, "limit": options.seconds, "seed": s} for name in names for s in range(options.seeds)):
        if not holds(done, run):
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                row = run | pool.apply(measured, (options.data, run))
            append_result(options.results, row)
            print(row, file=sys.stderr)
    report(read_results(options.results))


if __name__ == "__main__":
    main()
