"""Random plans to send to Microsoft Project and back."""

import random
from dataclasses import replace

from hangar_planner import Link, Schedule
from hangar_planner.model.naming import Naming
from hangar_planner.model.pieces import later_by
from tests.tiny import UNIT, random_problem
from tests.tiny_people import with_new_rules


def random_plan(seed):
    """Any mix of rules, with typed links. The tasks are laid out anyhow, so the plan need not be valid."""
    rng = random.Random(seed)
    case = random_problem(seed, tasks=7)
    if seed % 2:
        case = with_new_rules(case, seed)
    tasks = list(case.tasks)
    for _ in range(rng.randrange(6)):
        earlier, later = sorted(rng.sample(range(len(tasks)), 2))
        lag = rng.choice((0, 0, 30, UNIT, -UNIT))
        link = Link(tasks[earlier].id, rng.choice(("FS", "SS", "FF", "SF")), lag, working=rng.random() < 0.4)
        tasks[later] = replace(tasks[later], links=(*tasks[later].links, link))
    case = replace(case, tasks=tasks)
    naming, slots = Naming(case, {}), {}
    for task in case.tasks:
        start = task.actual_start if task.is_recorded else rng.randrange(20) * UNIT
        slot = naming.slot(task, start, rng.choice(task.crew_choices), group=rng.choice(task.group_choices))
        if slot.pieces and case.may_split(task) and not task.is_recorded:
            again = later_by(slot, slot.end - slot.start + UNIT)
            pieces = (*slot.pieces, *again.pieces)
            slot = slot._replace(end=again.end).with_details(group=slot.group, pieces=pieces)
        slots[task.id] = slot
    bays = {aircraft.name: rng.choice(case.bays).name for aircraft in case.aircraft if case.bays}
    return case, Schedule(slots, bays)
