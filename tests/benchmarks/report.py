"""Prints the solver benchmark's tables as Markdown, and draws quality against time.

python -m tests.benchmarks.report RESULTS.jsonl PLOT.png [--data FOLDER] [--seconds N]

A solver that was not run gets a dash.
"""

import argparse
import os
import re
import statistics
from collections import defaultdict
from pathlib import Path

import numpy as np

from tests.benchmarks import instances
from tests.benchmarks.results import read_results, table
from tests.benchmarks.solvers import OURS, PEERS, PUBLISHED

FRESH_SET = "fresh/mmso-6x8"
FAMILIES = {
    "MMSO, 150 to 2,000 tasks": r"/mmso-(?!25x25)",
    "Open shop": "openshop/",
    "Job shop": "^jobshop/",
    "RCPSP": "rcpsp/",
    "Flexible job shop": "flexible-jobshop/",
    "Named people": "teardown/|multi-skill/",
}
SETS = {
    "Taillard open shop": "openshop/ta",
    "Guéret-Prins": "openshop/gp",
    "Brucker": "openshop/j",
    "Job shop": "jobshop/",
    "RCPSP j120": "rcpsp/",
    "Flexible job shop": "flexible-jobshop/",
    "Teardown, without mass balance": "teardown/",
    "Multi-skill": "multi-skill/",
    "Fresh MMSO 6×8, 150 tasks": FRESH_SET,
}
NOT_RUN = {"note": "–"}


def at(run, seconds):
    return min((value for when, value in run.get("trace", ()) if when <= seconds), default=None)


def better_peer(runs):
    return min((runs[name] for name in PEERS), key=lambda run: (run.get("value", np.inf), run.get("seconds", np.inf)))


def shown(run):
    return f"{run['value']:.0f}{' ✓' * run['proven']}" if "value" in run else run["note"]


def best_values(results, folder):
    """What gaps are measured from. For the sets, this does not depend on which solvers were run."""
    best = {}
    for name, runs in results.items():
        planned = [run for run in runs.values() if "value" in run]
        if name.startswith(FRESH_SET):  # nothing is published, and a solver run alone would always match itself
            best[name] = max((run["bound"] for run in planned), default=0)
        if not best.get(name):
            best[name] = min((run["value"] for run in planned), default=np.inf)
    return best | instances.best_known(folder)


def case_rows(results):
    for name, runs in results.items():
        if name.startswith(("cases/", "fresh/")) and not name.startswith(FRESH_SET):
            auto, peer = runs["auto"], better_peer(runs)
            early = [f"{value:.0f}" if (value := at(auto, seconds)) else "–" for seconds in (0.1, 1)]
            memory = f"{auto.get('megabytes', '–')} / {peer['megabytes'] if 'value' in peer else '–'}"
            others = (shown(runs[solver]) for solver in PEERS + PUBLISHED)
            yield [
                name.replace("cases/", "").replace("/", " "),
                auto.get("bound", "–"),
                *early,
                f"**{shown(auto)}**",
                f"{auto['seconds']:.1f}" if "seconds" in auto else "–",
                *others,
                memory,
            ]


def set_rows(results, best):
    for title, prefix in SETS.items():
        names = [name for name in results if name.startswith(prefix)]
        if not names:
            continue

        def figures(pick, seconds=np.inf, names=names):
            runs = {name: pick(results[name]) for name in names}
            if all(run is NOT_RUN for run in runs.values()):
                return "–"
            gaps = [100 * (value / best[name] - 1) for name, run in runs.items() if (value := at(run, seconds))]
            if not gaps:
                return "no plan"
            missing = f", {len(names) - len(gaps)} missing" if len(gaps) < len(names) else ""
            return f"{statistics.fmean(gaps):.2f}% ({sum(gap <= 0 for gap in gaps)}){missing}"

        def proofs(pick, names=names):
            runs = [pick(results[name]) for name in names]
            return "–" if all(run is NOT_RUN for run in runs) else sum(run.get("proven", False) for run in runs)

        ours, published = (lambda runs: runs["auto"]), [figures(lambda runs, s=s: runs[s]) for s in PUBLISHED]
        yield [
            f"{title} ({len(names)})",
            figures(ours, 1),
            figures(ours, 4),
            f"**{figures(ours)}**",
            figures(better_peer),
            *published,
            f"{proofs(ours)} / {proofs(better_peer)}",
        ]


def draw(results, best, path):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    import pyqtgraph as pg
    import PySide6.QtWidgets  # noqa: F401

    from hangar_planner.model.palette import COLOURS

    app = pg.mkQApp()
    pg.setConfigOptions(background="w", foreground="#333", antialias=True)
    members = {title: [name for name in results if re.search(pattern, name)] for title, pattern in FAMILIES.items()}
    families = {title: names for title, names in members.items() if names}
    rows = (len(families) + 1) // 2
    sheet, times = pg.GraphicsLayoutWidget(size=(1000, 40 + 300 * rows)), np.geomspace(0.05, 10.5, 80)
    sheet.addItem(legend := pg.LegendItem(colCount=5), rows, 0, colspan=2)
    for place, (title, names) in enumerate(families.items()):
        plot = sheet.addPlot(place // 2, place % 2, title=f"{title} ({len(names)})")
        plot.setLogMode(x=True)
        plot.getAxis("bottom").setTicks([[(np.log10(t), f"{t:g} s") for t in (0.1, 0.3, 1, 3, 10)]])
        plot.setLabel("left", "Mean % above the best known")
        plot.setYRange(0, 30)
        for colour, (label, solvers) in zip(
            COLOURS, {"auto": OURS, "Better peer": PEERS, **{s.upper(): (s,) for s in PUBLISHED}}.items(), strict=False
        ):
            if not any("value" in results[name][solver] for name in names for solver in solvers):
                continue

            def gap(name, seconds, solvers=solvers):
                values = [at(results[name][solver], seconds) for solver in solvers]
                return min([30, *(100 * (value / best[name] - 1) for value in values if value)])

            gaps = [statistics.fmean(gap(name, seconds) for name in names) for seconds in times]
            line = plot.plot(times, gaps, pen=pg.mkPen(colour, width=3 if label == "auto" else 1.6))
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
    parser.add_argument("--seconds", type=float, default=10.0)
    options = parser.parse_args()
    results = defaultdict(lambda: dict.fromkeys(OURS + PEERS + PUBLISHED, NOT_RUN))
    for run in read_results(options.results):
        if run["limit"] == options.seconds:
            results[run["name"]][run["solver"]] = run
    best = best_values(results, options.data)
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
        if (peer := better_peer(runs)).get("value", np.inf) < runs["auto"].get("value", 0):
            print(f"Loss: {name}, {runs['auto']['value']} against {peer['value']}")
    for name, upper in instances.best_known(options.data).items():
        if name in results and results[name]["auto"].get("value", np.inf) < upper:
            print(f"Better than published: {name}, {results[name]['auto']['value']} against {upper}")
    draw(results, best, options.plot)


if __name__ == "__main__":
    main()
