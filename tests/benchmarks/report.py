"""Prints the solver benchmark's tables as Markdown, and draws quality against time.

python -m tests.benchmarks.report RESULTS.jsonl PLOT.png [--data FOLDER]
"""

import argparse
import os
import re
import statistics
from collections import defaultdict
from pathlib import Path

import numpy as np

from tests.benchmarks import instances
from tests.benchmarks.solvers import OURS, PEERS, PUBLISHED, read_results

FAMILIES = {
    "MMSO, 150 to 2,000 tasks": r"/mmso-(?!25x25)",
    "Open shop": "openshop/",
    "Job shop": "jobshop/",
    "RCPSP": "rcpsp/",
}
SETS = {
    "Taillard open shop": "openshop/ta",
    "Guéret-Prins": "openshop/gp",
    "Brucker": "openshop/j",
    "Job shop": "jobshop/",
    "RCPSP j120": "rcpsp/",
    "Fresh MMSO 6×8, 150 tasks": "fresh/mmso-6x8",
}


def at(run, seconds):
    return min((value for when, value in run.get("trace", ()) if when <= seconds), default=None)


def better_peer(runs):
    return min((runs[name] for name in PEERS), key=lambda run: (run.get("value", np.inf), run.get("seconds", np.inf)))


def shown(run):
    return f"{run['value']:.0f}{' ✓' * run['proven']}" if "value" in run else run["note"]


def table(headers, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (headers, ["---"] * len(headers), *rows)) + "\n"


def case_rows(results):
    for name, runs in results.items():
        if name.startswith(("cases/", "fresh/")) and not name.startswith(SETS["Fresh MMSO 6×8, 150 tasks"]):
            auto, peer = runs["auto"], better_peer(runs)
            early = [f"{value:.0f}" if (value := at(auto, seconds)) else "–" for seconds in (0.1, 1)]
            bound = auto["bound"] if auto["value"] == auto["makespan"] else "–"
            memory = f"{auto['megabytes']} / {peer['megabytes'] if 'value' in peer else '–'}"
            others = (shown(runs[solver]) for solver in PEERS + PUBLISHED)
            yield [
                name.replace("cases/", "").replace("/", " "),
                bound,
                *early,
                f"**{shown(auto)}**",
                f"{auto['seconds']:.1f}",
                *others,
                memory,
            ]


def set_rows(results, best):
    for title, prefix in SETS.items():
        names = [name for name in results if name.startswith(prefix)]
        if not names:
            continue

        def figures(pick, seconds=np.inf, names=names):
            values = {name: at(pick(results[name]), seconds) for name in names}
            gaps = [100 * (value / best[name] - 1) for name, value in values.items() if value]
            return f"{statistics.fmean(gaps):.2f}% ({sum(gap <= 0 for gap in gaps)})" if gaps else "no plan"

        ours, published = (lambda runs: runs["auto"]), [figures(lambda runs, s=s: runs[s]) for s in PUBLISHED]
        proofs = [sum(pick(results[name]).get("proven", False) for name in names) for pick in (ours, better_peer)]
        yield [
            f"{title} ({len(names)})",
            figures(ours, 1),
            figures(ours, 4),
            f"**{figures(ours)}**",
            figures(better_peer),
            *published,
            "{} / {}".format(*proofs),
        ]


def draw(results, best, path):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    import pyqtgraph as pg
    import PySide6.QtWidgets  # noqa: F401

    from hangar_planner.model.palette import COLOURS

    app = pg.mkQApp()
    pg.setConfigOptions(background="w", foreground="#333", antialias=True)
    sheet, times = pg.GraphicsLayoutWidget(size=(1000, 640)), np.geomspace(0.05, 10.5, 80)
    sheet.addItem(legend := pg.LegendItem(colCount=5), 2, 0, colspan=2)
    for place, (title, pattern) in enumerate(FAMILIES.items()):
        names = [name for name in results if re.search(pattern, name)]
        plot = sheet.addPlot(place // 2, place % 2, title=f"{title} ({len(names)})")
        plot.setLogMode(x=True)
        plot.getAxis("bottom").setTicks([[(np.log10(t), f"{t:g} s") for t in (0.1, 0.3, 1, 3, 10)]])
        plot.setLabel("left", "Mean % above the best known")
        plot.setYRange(0, 30)
        for colour, (label, solvers) in zip(
            COLOURS, {"auto": OURS, "Better peer": PEERS, **{s.upper(): (s,) for s in PUBLISHED}}.items(), strict=False
        ):

            def gap(name, seconds, solvers=solvers):
                values = [at(results[name][solver], seconds) for solver in solvers]
                return min([30, *(100 * (value / best[name] - 1) for value in values if value)])

            gaps = [statistics.fmean(gap(name, seconds) for name in names) for seconds in times] if names else []
            line = plot.plot(times[: len(gaps)], gaps, pen=pg.mkPen(colour, width=3 if label == "auto" else 1.6))
            if not place:
                legend.addItem(line, label)
    sheet.show()
    app.processEvents()
    sheet.grab().save(str(path))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("plot", type=Path)
    parser.add_argument("--data")
    options = parser.parse_args()
    results = defaultdict(dict)
    for run in read_results(options.results):
        if run["limit"] == 10:
            results[run["name"]][run["solver"]] = run
    best = {
        name: min(run["value"] for run in runs.values() if "value" in run) for name, runs in results.items()
    } | instances.best_known(options.data)
    searches = [name.upper() for name in PUBLISHED]
    print(
        table(
            [
                "Problem",
                "Bound",
                "0.1 s",
                "1 s",
                "auto",
                "Seconds",
                "CP-SAT",
                "PyJobShop",
                *searches,
                "MB, auto / peer",
            ],
            case_rows(results),
        )
    )
    print(
        table(["Set", "1 s", "4 s", "auto", "Better peer", *searches, "Proofs, auto / peer"], set_rows(results, best))
    )
    for name, runs in results.items():
        if (peer := better_peer(runs)).get("value", np.inf) < runs["auto"]["value"]:
            print(f"Loss: {name}, {runs['auto']['value']} against {peer['value']}")
    draw(results, best, options.plot)


if __name__ == "__main__":
    main()
