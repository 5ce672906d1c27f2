"""What the command line accepts."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hangar_planner import __version__
from hangar_planner.solver.options import ALGORITHMS

_COMMANDS = {
    "solve": "plan a workbook and write the result",
    "replan": "mend the file's Schedule after a change, moving as little as pays",
    "check": "judge the file's Schedule against every rule",
    "compare": "run seeded trials of each search, and test the differences",
    "risk": "simulate the plan with uncertain working times",
    "samples": "copy the sample workbooks and the empty template to a folder",
}


def _between(kind: type[int | float], least: float, most: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            if least <= (value := kind(text)) <= most:
                return value
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{text} is not a {'whole ' * (kind is int)}number from {least:,} to {most:,}")

    return read


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" has no =')
    return name.strip(), value.strip()


def _algorithms(text: str) -> list[str]:
    names = list(dict.fromkeys(text.lower().replace(",", " ").replace(";", " ").split()))
    if not names or not set(names) <= set(ALGORITHMS):
        raise argparse.ArgumentTypeError(f"list some of {','.join(ALGORITHMS)}")
    return names


def _add_search_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "-o", "--output", type=Path, required=True, help="ends in .xlsx, .pdf, .png, .svg, .csv, .xml or .hangar"
    )
    command.add_argument(
        "--time-limit", type=_between(float, 0, 10**7), metavar="SECONDS", help="for the search; auto's default is 10"
    )
    command.add_argument(
        "--iterations", type=_between(int, 0, 10**9), metavar="N", help="with one worker, the run repeats exactly"
    )
    command.add_argument("--workers", type=_between(int, 1, 256), metavar="N", help="default: every core")
    command.add_argument("--algorithm", choices=ALGORITHMS, default="auto", type=str.lower)
    command.add_argument("--fresh", action="store_true", help="ignore the file's Schedule, and plan from scratch")


def parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="hangar-planner",
        usage="%(prog)s [FILE] | %(prog)s COMMAND ...",
        description="Plans aircraft maintenance. Without a command it opens the window, on FILE if one is given.",
        epilog="Exit status: 0 done; 1 no feasible plan, or a plan that breaks a rule; 2 input that cannot be read.",
    )
    parser.add_argument("--version", action="version", version=f"Hangar Planner {__version__}")
    if not words or (len(words) == 1 and words[0] not in _COMMANDS and not words[0].startswith("-")):
        file = Path(words[0]) if words else None
        if file is not None and not file.exists():
            parser.error(f"{file} is neither a file nor one of the commands {', '.join(_COMMANDS)}")
        return argparse.Namespace(command=None, file=file)
    commands = parser.add_subparsers(dest="command", required=True, prog="hangar-planner", metavar="COMMAND")
    solve, replan, check, compare, risk, samples = (
        commands.add_parser(n, help=text, description=text) for n, text in _COMMANDS.items()
    )
    samples.add_argument("folder", type=Path)
    for command in (solve, replan, check, compare, risk):
        command.add_argument("file", type=Path, help="a workbook, a CSV file or a project")
        command.add_argument("--json", action="store_true", help="print one JSON object")
        pairs: dict[str, Any] = {"action": "append", "type": _pair, "default": []}
        command.add_argument(
            "--map",
            metavar="FIELD=COLUMN",
            help="say what a column or sheet is: Shifts.Days=Weekdays, Absences sheet=Holidays, Own column=Notes",
            **pairs,
        )
        command.add_argument("--set", metavar="SETTING=VALUE", help="a plan or import setting", **pairs)
    count = _between(int, 1, 10**9)
    for command in (solve, replan):
        _add_search_options(command)
    compare.add_argument("--trials", type=count, default=50, metavar="N")
    compare.add_argument("--iterations", type=count, metavar="N", help="default: the published numbers")
    compare.add_argument("--algorithms", type=_algorithms, default="iba,ga,pso,auto", metavar="LIST")
    risk.add_argument("--runs", type=_between(int, 1, 10**6), default=1_000, metavar="N")
    risk.add_argument(
        "--spread", type=_between(float, 0, 100), default=20, metavar="PERCENT", help="either way; default 20"
    )
    risk.add_argument(
        "--findings", type=_between(float, 0, 1000), default=0, metavar="PERCENT", help="unplanned work; default 0"
    )
    for command in (solve, replan, risk):
        command.add_argument("--seed", type=int, default=0, metavar="N")
    return parser.parse_args(words)
