"""How to search, and how much of a plan may change."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QWidget

from hangar_planner.gui.dialogs.forms import Form
from hangar_planner.gui.state.solving import SearchChoice
from hangar_planner.model import edits
from hangar_planner.model.problem import HOUR, Problem
from hangar_planner.solver.options import Tuning

SEARCH_NAMES = {"auto": "Auto", "iba": "IBA (immune-based)", "ga": "GA (genetic)", "pso": "PSO (particle swarm)"}
# Each setting's label, its largest value, and the searches that use it.
TUNING_FIELDS = {
    "population": ("Population", 10_000, ("iba", "ga", "pso")),
    "crossover": ("Crossover rate", 1, ("iba", "ga")),
    "mutation": ("Mutation rate", 1, ("iba", "ga")),
    "memory": ("Memory, as a share of the population", 1, ("iba",)),
    "similarity": ("Too alike for the memory above", 1, ("iba",)),
    "c1": ("Pull to a particle's own best (c1)", 10, ("pso",)),
    "c2": ("Pull to the swarm's best (c2)", 10, ("pso",)),
    "inertia": ("Inertia", 2, ("pso",)),
}


def short_name(search: str) -> str:
    """'IBA' for 'iba'."""
    return SEARCH_NAMES[search].split()[0]


def choose_search(parent: QWidget, choice: SearchChoice) -> SearchChoice | None:
    about = (
        "Auto gives the best plans. The other three are the published searches, "
        "with their published settings to begin with."
    )
    form = Form(parent, "Search settings", about)
    search = form.add("Search", QComboBox())
    search.addItems(list(SEARCH_NAMES.values()))
    iterations = form.number(
        "Iterations", choice.iterations, 0, 10**9, zero="The usual number", help="The time limit holds too."
    )
    seed = form.number(
        "Seed", choice.seed, 0, 10**9, help="With one core and a number of iterations, a seed repeats a run exactly."
    )
    workers = form.number("Cores", choice.workers, 0, 256, zero="All")
    boxes = {}
    for name, (label, most, _) in TUNING_FIELDS.items():
        whole = name == "population"
        box = boxes[name] = form.add(
            label, QDoubleSpinBox(decimals=0 if whole else 4, singleStep=10 if whole else 0.05)
        )
        box.setRange(2 if whole else 0, most)

    def show(tuning: Tuning) -> None:
        for name, box in boxes.items():
            box.setValue(getattr(tuning, name))

    def algorithm() -> str:
        return list(SEARCH_NAMES)[search.currentIndex()]

    def offer() -> None:
        for name, box in boxes.items():
            form.fields.setRowVisible(box, algorithm() in TUNING_FIELDS[name][2])
        form.adjustSize()

    def make() -> SearchChoice:
        values: dict[str, Any] = {name: box.value() for name, box in boxes.items()}
        tuning = Tuning(**values | {"population": int(values["population"])})
        return replace(
            choice, algorithm=algorithm(), iterations=iterations(), seed=seed(), workers=workers(), tuning=tuning
        )

    form.buttons.addButton("Published settings", form.buttons.ButtonRole.ResetRole).clicked.connect(
        lambda: show(Tuning())
    )
    show(choice.tuning)
    search.setCurrentText(SEARCH_NAMES[choice.algorithm])
    search.currentIndexChanged.connect(offer)
    offer()
    return form.answer(make)


def choose_stability(parent: QWidget, choice: SearchChoice, problem: Problem) -> tuple[SearchChoice, Problem] | None:
    settings = problem.settings
    form = Form(
        parent,
        "Keeping the plan stable",
        "How much Solve and a re-plan may disturb the plan that the floor already knows.",
    )
    stable = form.tick("Of equally good plans, Solve moves the fewest tasks", choice.stable)
    cost = form.number(
        "Minutes that each move must save", round(settings.change_cost), 0, 10**6, zero="As usual",
        help="More means fewer changes and worse dates. Usually a re-plan asks for about 2, and Solve for any gain.",
    )  # fmt: skip
    frozen = form.tick("Freeze the near future", settings.frozen_until is not None)
    until = form.moment(
        "Frozen until",
        problem,
        (settings.now or 0) + 8 * HOUR if settings.frozen_until is None else settings.frozen_until,
    )
    form.tick_when_changed("Freeze the near future", "Frozen until")
    return form.answer(
        lambda: (
            replace(choice, stable=stable()),
            edits.with_settings(problem, change_cost=cost(), frozen_until=until() if frozen() else None),
        )
    )
