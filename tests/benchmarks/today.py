"""How Today and a day's shift sheets grow from 2,000 to 20,000 tasks.

python -m tests.benchmarks.today
"""

import statistics
from datetime import datetime

from hangar_planner import solve
from hangar_planner.analysis.running import Watch
from hangar_planner.files.project_file import save_project
from hangar_planner.gui.common.workers import Worker
from hangar_planner.gui.printing.choice import Choice, Kind
from hangar_planner.gui.printing.preview import stamp_of
from hangar_planner.gui.printing.printouts import Printouts
from hangar_planner.model.problem import DAY
from hangar_planner.model.project import Project
from hangar_planner.model.shifts import midnight_before
from tests import synthetic
from tests.benchmarks.report import table
from tests.benchmarks.window import timed
from tests.gui.real_window import real_window, run_until


def figures(window, problem, folder):
    project = Project.of(problem, solve(problem, time_limit=1).schedule).issued(datetime.now())
    save_project(folder / "plan.hangar", project)
    document, week = window.document, window.workspace.today.week
    document.stack.setClean()
    window.files.open_path(folder / "plan.hangar")

    def shown(act, *arguments):
        return timed(lambda: (act(*arguments), window.repaint()))

    found = {"Opening Today": shown(window.workspace.switch_today)}
    found["Finding what decides a release, in the background"] = timed(lambda: run_until(lambda: not Worker.running))
    cells = [week.model().index(column % 3, column) for column in range(1, 8)]
    found["Another shift, median"] = statistics.median(shown(week.setCurrentIndex, cell) for cell in cells)
    found["Another week"] = shown(week.turn, 1)
    day = midnight_before(problem.settings, 3 * DAY)
    printouts = Printouts(document.view, stamp_of(document), document.project)
    choice = Choice(kind=Kind.SHIFT_SHEETS, days=(day, day + DAY))
    found["A day's shift sheets as PDF"] = timed(
        lambda: printouts.lay_out(choice, Watch()).write_pdf(folder / "sheets.pdf", Watch())
    )
    return found


def main():
    with real_window() as (window, folder):
        small, large = (figures(window, synthetic.hangar(aircraft, 400, 1), folder) for aircraft in (5, 50))
    rows = [[name, f"{small[name]:,.0f}", f"{large[name]:,.0f}", f"{large[name] / small[name]:.1f}"] for name in small]
    print(table(["Milliseconds", "2,000", "20,000", "Ratio"], rows))


if __name__ == "__main__":
    main()
