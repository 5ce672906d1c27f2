"""Random tiny problems under any mix of rules, and a brute force that knows nothing of the solver or the checker.

Every time is a multiple of a unit of four hours, so that trying each unit tries every start that matters.
"""

import itertools
import random
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import cache

from hangar_planner import ANY, Absence, Aircraft, Bay, Group, Link, Overtime, Problem, Settings, Shift, Task, Zone

UNIT, PER_DAY = 240, 6
RULES = (
    "moves",
    "crews",
    "shifts",
    "absences",
    "dates",
    "links",
    "phases",
    "needs",
    "zones",
    "states",
    "bays",
    "pins",
    "progress",
)


def random_problem(seed, tasks=4, rules=None, aircraft=2):
    rng = random.Random(seed)
    on = set(rng.sample(RULES, rng.randint(1, 7)) if rules is None else rules)
    names, groups, reach = [f"A{k}" for k in range(aircraft)], ["G", "H", "K"], max(4, tasks // 2)

    def maybe(rule, chance, value, otherwise=None):
        return value if rule in on and rng.random() < chance else otherwise

    def units(low, high):
        return rng.randint(low, high) * UNIT

    rows, now = [], maybe("progress", 0.9, units(1, 3))
    for k in range(tasks):
        shared = maybe("crews", 0.4, True)
        task = Task(
            id=f"T{k}",
            aircraft=rng.choice(names),
            group=rng.choice(groups),
            duration=None if shared else 0 if rng.random() < 0.07 else units(1, 2),
            man_hours=Decimal(8) if shared else None,
            crews=1 if shared else maybe("crews", 0.2, 2, 1),
            max_crews=2 if shared else None,
            step=k // 2 if rng.random() < 0.5 else None,
            phase=maybe("phases", 0.7, k * 3 // tasks),
            after=maybe("links", 0.4, (f"T{rng.randrange(k)}",), ()) if k else (),
            wait_after=maybe("links", 0.3, UNIT, 0),
            not_before=maybe("dates", 0.2, units(1, reach)),
            also_needs=maybe("needs", 0.4, ((rng.choice(groups), 1),), ()),
            zone=maybe("zones", 0.8, "Z"),
            requires=maybe("states", 0.7, (("Power", rng.choice(("on", "off"))),), ()),
            can_pause=maybe("shifts", 0.3, False, True),
            pinned_start=maybe("pins", min(0.25, 1.5 / tasks), units(0, 2 * reach + k)),
        )
        if "progress" in on and rng.random() < min(0.3, 3 / tasks):
            start = units(-1, max(0, (now or UNIT) // UNIT - 1))
            done = rng.random() < 0.5
            task = replace(
                task,
                actual_start=start,
                actual_end=start + UNIT if done else None,
                remaining=None if done else units(1, 2),
            )
        rows.append(task)
    parallel = bool(on & {"zones", "states", "crews"})
    return Problem(
        tasks=rows,
        aircraft=[
            Aircraft(
                name=name,
                type=rng.choice("NW"),
                arrival=maybe("dates", 0.5, units(0, 2)),
                due=maybe("dates", 0.7, units(2, 2 * reach)),
                priority=rng.randint(1, 3),
                tasks_at_once=rng.choice((1, 2, ANY, ANY)) if parallel else 1,
            )
            for name in names
        ],
        groups=[
            Group(name=name, crews=rng.randint(2, 3) if on & {"crews", "needs", "zones", "states"} else 1)
            for name in groups
        ],
        moves={
            pair: rng.choice((0, 0, 1, 1, 4)) * UNIT for pair in itertools.product(groups, repeat=2) if "moves" in on
        },
        shifts=[
            Shift(start=units(0, 1), end=units(4, 5)),
            Shift(group="H", start=5 * UNIT, end=units(2, 3)),
            Shift(group="H", days=(0, 2, 5), start=2 * UNIT, end=4 * UNIT, crews=1),
        ]
        * ("shifts" in on),
        absences=[
            Absence(
                group=rng.choice([None, *groups]),
                start=(at := units(0, 4)),
                end=at + units(1, 2),
                crews=rng.choice((None, 1)),
            )
        ]
        * ("absences" in on),
        overtime=[Overtime(group="G", start=(at := units(0, 5)), end=at + units(1, 2), crews=1)]
        * maybe("absences", 0.3, 1, 0),
        zones=[Zone(name="Z", crews=2)] * ("zones" in on),
        bays=[Bay(name="Big"), Bay(name="Small", fits=("N",))][: rng.randint(1, 2) * ("bays" in on)],
        settings=Settings(
            start=rng.choice((None, datetime(2027, 3, 3, 4))),
            now=now,
            objective=maybe("dates", 0.3, "ground time", "finish"),
        ),
    )


def with_typed_links(problem, seed, *, unit=UNIT, reach=None, working=True):
    """With links of every type, each from a task that stands at most `reach` rows higher up."""
    rng = random.Random(seed)
    tasks = list(problem.tasks)
    for k, task in enumerate(tasks):
        above = tasks[max(0, k - (reach or k)) : k]
        links = [
            Link(
                rng.choice(above).id,
                rng.choice(("FS", "SS", "FF", "SF")),
                rng.choice((-3, -1, 0, 0, 1, 2)) * unit,
                working and rng.random() < 0.4,
            )
            for _ in range(rng.choice((0, 1, 1, 2)) if k else 0)
        ]
        tasks[k] = replace(task, links=tuple(links))
    return replace(problem, tasks=tasks)


class Oracle:
    """The rules, unit by unit. A plan maps each id to (start, end, crews) in units."""

    def __init__(self, problem):
        self.p = problem
        self.duty = cache(self._duty)
        self.place = cache(self._place)
        self.recorded = {}
        for task in problem.tasks:
            if task.is_recorded:
                start = task.actual_start // UNIT
                resume = start if problem.settings.now is None else max(start, problem.settings.now // UNIT)
                end = (
                    task.actual_end // UNIT
                    if task.actual_end is not None
                    else self._end(task, task.crews, resume, task.remaining // UNIT)
                )
                self.recorded[task.id] = (start, end, task.crews)

    def _duty(self, group, unit):
        p, start = self.p, self.p.settings.start
        clock = unit + (start.weekday() * PER_DAY + start.hour // 4 if start else 0)
        size = next(g.crews for g in p.groups if g.name == group)
        shifts = [s for s in p.shifts if s.group == group] or [s for s in p.shifts if s.group is None]
        crews = 0 if shifts else size
        for shift in shifts:
            since = (clock - shift.start // UNIT) % PER_DAY
            if (
                since < ((shift.end - shift.start) // UNIT % PER_DAY or PER_DAY)
                and (clock - since) // PER_DAY % 7 in shift.days
            ):
                crews += size if shift.crews is None else shift.crews
        for rows, sign, everyone in ((p.overtime, 1, size), (p.absences, -1, 99)):
            for row in rows:
                if row.group in (None, group) and row.start <= unit * UNIT < row.end:
                    crews += sign * (everyone if row.crews is None else row.crews)
        return max(0, crews)

    def _takes(self, task, crews, group):
        return crews * (task.group == group) + sum(n for name, n in task.also_needs if name == group)

    def _works(self, task, crews, unit):
        return all(self.duty(g.name, unit) >= self._takes(task, crews, g.name) for g in self.p.groups)

    def _end(self, task, crews, start, units):
        working = (unit + 1 for unit in range(start, start + 200) if self._works(task, crews, unit))
        return next(itertools.islice(working, units - 1, None), None) if units else start

    def _place(self, name, start, crews):
        """The slot, or None if the task by itself may not start here."""
        task, p = self.p.task_by_id[name], self.p
        units = task.minutes(crews) // UNIT
        end = self._end(task, crews, start, units)
        floor = max(0, p.settings.now or 0, task.not_before or 0, p.aircraft_by_name[task.aircraft].arrival or 0)
        if end is None or start * UNIT < floor or task.pinned_start not in (None, start * UNIT):
            return None
        if units and (not self._works(task, crews, start) or (not task.can_pause and end - start != units)):
            return None
        return start, end, crews

    def _must_follow(self, one, other):
        def lower(a, b):
            return a is not None and b is not None and a < b

        same = one.aircraft == other.aircraft
        ordered = same and (lower(one.phase, other.phase) or (one.group == other.group and lower(one.step, other.step)))
        return not other.is_recorded and (ordered or one.id in other.after)

    def _keeps_links(self, plan, earlier, later):
        for link in () if later.is_recorded else later.links:
            if link.earlier != earlier.id:
                continue
            since = plan[earlier.id][0] if link.type[0] == "S" else plan[earlier.id][1] + earlier.wait_after // UNIT
            until = plan[later.id][0 if link.type[1] == "S" else 1]
            between = range(min(since, until), max(since, until))
            counted = sum(not link.working or self.duty(later.group, unit) > 0 for unit in between)
            if (counted if since <= until else -counted) * UNIT < link.lag:
                return False
        return True

    def _fits(self, plan, name):
        """Whether the task agrees with the others in the plan on every rule but moves and bays."""
        tasks = self.p.task_by_id
        task, (start, end, crews) = tasks[name], plan[name]
        for other, (first, last, _) in plan.items():
            if self._must_follow(tasks[other], task) and start < last + tasks[other].wait_after // UNIT:
                return False
            if self._must_follow(task, tasks[other]) and first < end + task.wait_after // UNIT:
                return False
            if not (self._keeps_links(plan, tasks[other], task) and self._keeps_links(plan, task, tasks[other])):
                return False
        limit = self.p.tasks_at_once(self.p.aircraft_by_name[task.aircraft]) or 99
        for unit in range(start, end):
            running = [(tasks[n], c) for n, (s, e, c) in plan.items() if s <= unit < e and not tasks[n].is_milestone]
            own = [(t, c) for t, c in running if t.aircraft == task.aircraft]
            if len(own) > limit or (task.requires and any(t.requires not in ((), task.requires) for t, _ in own)):
                return False
            if self.p.zones and task.zone and sum(c for t, c in own if t.zone) > self.p.zones[0].crews:
                return False
            for group in (
                g.name for g in self.p.groups if self._takes(task, crews, g.name) and self._works(task, crews, unit)
            ):
                if sum(self._takes(t, c, group) for t, c in running if self._works(t, c, unit)) > self.duty(
                    group, unit
                ):
                    return False
        return True

    def _moves_kept(self, plan):
        for aircraft in (a for a in self.p.aircraft if self.p.tasks_at_once(a) == 1):
            own = [t for t in self.p.tasks if t.aircraft == aircraft.name and not t.is_milestone]
            for one, other in itertools.pairwise(sorted(own, key=lambda t: (plan[t.id][1], plan[t.id][0]))):
                gap = (plan[other.id][0] - plan[one.id][1]) * UNIT
                if gap < self.p.moves.get((one.group, other.group), 0) and not (one.is_recorded and other.is_recorded):
                    return False
        return True

    def _stays(self, plan):
        stays = {}
        for name, (start, end, _) in plan.items():
            first, last = stays.get(owner := self.p.task_by_id[name].aircraft, (start, end))
            stays[owner] = min(first, start), max(last, end)
        return stays

    def _bays_kept(self, plan, bays):
        stays, begun = self._stays(plan), {self.p.task_by_id[name].aircraft for name in self.recorded}
        return not any(
            bays[a] == bays[b] and max(stays[a][0], stays[b][0]) < min(stays[a][1], stays[b][1]) and not {a, b} <= begun
            for a, b in itertools.combinations(stays, 2)
        )

    def parkings(self):
        suited = [[bay.name for bay in self.p.bays if bay.takes(a)] for a in self.p.aircraft]
        return [dict(zip(self.p.aircraft_by_name, choice, strict=True)) for choice in itertools.product(*suited)]

    def is_valid(self, plan, bays):
        planned = [name for name in plan if name not in self.recorded]
        each = all(
            plan[name] == self.place(name, plan[name][0], plan[name][2]) and self._fits(plan, name) for name in planned
        )
        return each and self._moves_kept(plan) and (not self.p.bays or self._bays_kept(plan, bays))

    def cost(self, plan):
        ends = {self.p.aircraft_by_name[name]: end * UNIT for name, (_, end) in self._stays(plan).items()}
        lateness = sum(a.priority * max(0, end - a.due) for a, end in ends.items() if a.due is not None)
        return lateness, max(ends.values(), default=0), sum(end - (a.arrival or 0) for a, end in ends.items())

    def best(self, rank, horizon=30):
        """The least `rank(lateness, makespan, ground time)` of any valid plan, or None."""
        if any(end is None for _, end, _ in self.recorded.values()):
            return None
        todo = sorted((t for t in self.p.tasks if not t.is_recorded), key=lambda t: t.pinned_start is None)
        options = [
            [s for crews in t.crew_choices for start in range(horizon) if (s := self.place(t.id, start, crews))]
            for t in todo
        ]
        parkings, found = self.parkings(), [None]

        def extend(plan, k):
            if found[0] is not None and rank(*self.cost(plan)) >= found[0]:
                return
            if k == len(todo):
                if self._moves_kept(plan) and (
                    not self.p.bays or any(self._bays_kept(plan, bays) for bays in parkings)
                ):
                    found[0] = rank(*self.cost(plan))
                return
            for slot in options[k]:
                if self._fits(longer := plan | {todo[k].id: slot}, todo[k].id):
                    extend(longer, k + 1)

        if all(options):
            extend(dict(self.recorded), 0)
        return found[0]
