"""How writing and opening Project XML grow from 2,000 to 20,000 tasks, beside opening the same plan as a workbook.

python -m tests.benchmarks.project_xml
"""

import re
import tempfile
import time
from pathlib import Path

from hangar_planner import read_workbook, solve
from hangar_planner.files import exports
from hangar_planner.model.project import Scenario
from tests import synthetic
from tests.benchmarks.report import table

_EMPTY_VALUES = "".join(f"<Unused{number}>0</Unused{number}>\n" for number in range(65))
"""Project writes about so many for each task, and for each assignment, that say nothing."""


def seconds(act, *arguments):
    began = time.process_time()
    act(*arguments)
    return time.process_time() - began


def as_from_project(export, path):
    """Without the records that make it our own, and as wordy as Project's files are."""
    text = re.sub(r"(?s)<(ExtendedAttribute|Notes)>.*?</\1>", "", export.read_text(encoding="utf-8"))
    path.write_text(re.sub("(?=</Task>|</Assignment>)", _EMPTY_VALUES, text), encoding="utf-8")
    return path


def figures(problem, folder):
    scenario = Scenario("", problem, solve(problem, time_limit=1).schedule)
    export, workbook = folder / "plan.xml", folder / "plan.xlsx"
    exports.write_data(workbook, scenario)
    return {
        "Writing Project XML": seconds(exports.write_data, export, scenario),
        "Opening that export": seconds(read_workbook, export),
        "Opening it as Project would write it": seconds(read_workbook, as_from_project(export, folder / "other.xml")),
        "Opening the exported workbook": seconds(read_workbook, workbook),
    }


def main():
    with tempfile.TemporaryDirectory() as folder:
        small, large = (figures(synthetic.hangar(aircraft, 400, 1), Path(folder)) for aircraft in (5, 50))
    rows = [[name, f"{small[name]:.1f}", f"{large[name]:.1f}", f"{large[name] / small[name]:.1f}"] for name in small]
    print(table(["Seconds of CPU", "2,000", "20,000", "Ratio"], rows))


if __name__ == "__main__":
    main()
