"""Random tiny problems with people, split work and a choice of group, and a brute force for them.

It is written from the manual's rules, and knows nothing of the solver or the checker. It goes through time in units of
four hours, and tries everything that each task could do in each. It knows no moves and no bays.
"""

import itertools
import random
from dataclasses import replace
from functools import cache

from hangar_planner import Absence, Overtime, Person, RosterRow, ShiftCode
from hangar_planner.model.problem import DAY
from tests.tiny import RULES, UNIT, Oracle, random_problem

NEW_RULES = ("people", "rosters", "licences", "independence", "same people", "pinned people", "split", "or group")
CODES = (
    ShiftCode(name="D", start=UNIT, end=4 * UNIT),
    ShiftCode(name="N", start=4 * UNIT, end=UNIT),
    ShiftCode(name="X"),
)


def with_new_rules(case, seed, rules=None, people=4):
    """One of `tests.tiny`'s problems, with some of the new rules on top."""
    rng = random.Random(-seed - 1)
    on = set(rng.sample(NEW_RULES, rng.randint(1, 5)) if rules is None else rules)
    has_people = bool(on - {"split", "or group"})
    first_midnight = -case.settings.start.hour * 60 if case.settings.start else 0

    def maybe(rule, chance, value, otherwise=()):
        return value if rule in on and rng.random() < chance else otherwise

    staff = [
        Person(
            name=f"P{k}",
            groups=("GH" if k % 4 == 0 else "HG" if k % 4 == 1 else rng.choice(("G", "H", "GH", "GK"))),
            licences=maybe("licences", 0.7, rng.choice((("B1",), ("B2",), ("B1", "B2"), ("B1 N", "B2 W")))),
            pattern=maybe("rosters", 0.7, rng.choice(("D", "DD-", "DN", "NDX", "DDN"))),
            pattern_start=maybe("rosters", 0.3, first_midnight + DAY, None),
        )
        for k in range(people * has_people)
    ]
    staff = [replace(one, groups=tuple(one.groups), pattern=tuple(one.pattern)) for one in staff]
    tasks = []
    for number, task in enumerate(case.tasks):
        members = [one.name for one in staff if task.group in one.groups]
        other = rng.choice([group for group in "GHK" if group != task.group])
        changes = {
            "or_groups": maybe("or group", 0.6, ((other, rng.choice((None, UNIT, 3 * UNIT))),)),
            "can_split": maybe("split", 0.7, True, None),
            "can_hand_over": maybe("same people", 0.6, False, True),
        }
        if members:
            changes["licences"] = maybe("licences", 0.5, rng.choice((("B1",), ("B2",), ("B1", "B2"))))
            changes["pinned_people"] = maybe("pinned people", min(0.4, 3 / len(case.tasks)), (rng.choice(members),))
            if number:
                other_task = case.tasks[rng.randrange(number)].id
                changes["independent_of"] = maybe("independence", min(0.5, 4 / len(case.tasks)), (other_task,))
        tasks.append(replace(task, **changes))

    def a_while(kind):
        start = rng.randint(0, 5) * UNIT
        return (kind(person=rng.choice(staff).name, start=start, end=start + rng.randint(1, 3) * UNIT),)

    days = ((first_midnight, rng.choice(("N", "-", "08:00-20:00"))), (first_midnight + DAY, "D"))
    return replace(
        case,
        tasks=tasks,
        people=staff,
        shift_codes=CODES * ("rosters" in on),
        roster=maybe("rosters", 0.6, (RosterRow(person=f"P{people - 1}", days=days),)),
        absences=case.absences + (a_while(Absence) if staff and rng.random() < 0.5 else ()),
        overtime=case.overtime + (a_while(Overtime) if staff and rng.random() < 0.3 else ()),
    )


def tiny_problem(seed, rules=None):
    """Three tasks, of which at most one has started and none is done."""
    rng = random.Random(seed)
    old_rules = [rule for rule in RULES if rule not in ("moves", "bays")]
    case = random_problem(seed, tasks=3, rules=rng.sample(old_rules, rng.randint(1, 4)))
    started = next((task for task in case.tasks if task.is_recorded and task.actual_end is None), None)
    tasks = [
        task if task is started else replace(task, actual_start=None, actual_end=None, remaining=None)
        for task in case.tasks
    ]
    tasks = [replace(task, duration=UNIT) if task.is_milestone else task for task in tasks]
    case = with_new_rules(replace(case, tasks=tasks), seed, rules)
    # What a started task was given so far is in the plan, which these problems lack.
    plain = {"or_groups": (), "can_hand_over": True, "max_crews": None, "pinned_start": None, "independent_of": ()}
    case = replace(case, settings=replace(case.settings, now=case.settings.now or 0))
    return replace(case, tasks=[replace(task, **plain) if task.is_recorded else task for task in case.tasks])


class PeopleOracle:
    """A way of working is (own crews, pairs of a group and a person), for one minute or longer."""

    def __init__(self, problem):
        self.p = problem
        self.now = problem.settings.now or 0
        self.alike = Oracle(replace(problem, tasks=(), absences=[a for a in problem.absences if not a.person],
                                    overtime=[o for o in problem.overtime if not o.person]))  # fmt: skip
        self.members = {g.name: [one for one in problem.people if g.name in one.groups] for g in problem.groups}
        self.ways = cache(self._ways)
        self.crews = cache(self._crews)

    def _is_on_duty(self, person, minute):
        p, start = self.p, self.p.settings.start
        if any(row.person == person.name and row.start <= minute < row.end for row in p.absences):
            return False
        if any(row.person == person.name and row.start <= minute < row.end for row in p.overtime):
            return True
        offset = start.hour * 60 if start else 0
        rostered = {
            (day + offset) // DAY: code for row in p.roster if row.person == person.name for day, code in row.days
        }
        hours = {code.name: (code.start, code.end) for code in p.shift_codes} | {"08:00-20:00": (480, 1200)}
        shifts = [s for s in p.shifts if s.group == person.groups[0]] or [s for s in p.shifts if s.group is None]
        if not (person.pattern or rostered or shifts):
            return True
        for day in ((minute + offset) // DAY - 1, (minute + offset) // DAY):
            if person.pattern or rostered:
                since = day - ((person.pattern_start or 0) + offset) // DAY
                usual = person.pattern[since % len(person.pattern)] if person.pattern else "-"
                spans = [hours.get(rostered.get(day, usual), (None, None))]
            else:
                spans = [(s.start, s.end) for s in shifts if (day + (start.weekday() if start else 0)) % 7 in s.days]
            clock = minute + offset - day * DAY
            if any(a is not None and a <= clock < (b if b > a else b + DAY) for a, b in spans):
                return True
        return False

    def _crews(self, group, unit):
        if not self.members[group]:
            return self.alike.duty(group, unit)
        away = [a for a in self.alike.p.absences if a.group in (None, group) and a.start <= unit * UNIT < a.end]
        there = sum(self._is_on_duty(one, unit * UNIT) for one in self.members[group])
        return max(0, there - sum(a.crews or 99 for a in away))

    def needs(self, task, group, crews):
        both = [(group, crews), *task.also_needs]
        return {name: sum(n for other, n in both if other == name) for name, _ in both}

    def own_time(self, task, group):
        return task.remaining if task.is_recorded else dict(task.or_groups).get(group) or task.duration

    def sizes(self, task, group):
        return task.crew_choices if self.own_time(task, group) is None else [task.crews]

    def _ways(self, name, group, crews, unit):
        """Every way in which those on duty could staff it with nothing else to do."""
        task = self.p.task_by_id[name]
        needs = self.needs(task, group, crews)
        if any(self.crews(other, unit) < amount for other, amount in needs.items()):
            return []
        kind = self.p.aircraft_by_name[task.aircraft].type
        each = [
            itertools.combinations([(g, one) for one in self.members[g] if self._is_on_duty(one, unit * UNIT)], amount)
            for g, amount in needs.items()
            if self.members[g]
        ]
        found = []
        for teams in itertools.product(*each):
            people = [one for team in teams for _, one in team]
            held = {licence for one in people for licence in one.licences}
            is_licensed = not self.p.people or all({licence, f"{licence} {kind}"} & held for licence in task.licences)
            if len(set(people)) == len(people) and is_licensed and set(task.pinned_people) <= {p.name for p in people}:
                found.append((crews, frozenset((g, one.name) for team in teams for g, one in team)))
        return found

    def may_split(self, task):
        return bool(task.can_split and task.can_pause)

    def may_rest(self, task, group, last_way, unit):
        """Whether a task that has begun may do nothing in this unit."""
        if self.may_split(task):
            return True
        ways = self.ways(task.id, group, last_way[0], unit)
        if not task.can_hand_over:
            ways = [way for way in ways if _people(way) == _people(last_way)]
        return (task.can_pause or task.is_recorded) and not ways

    def may_go_on(self, task, last_way, way):
        keeps_size = self.may_split(task) or way[0] == last_way[0]
        return keeps_size and (task.can_hand_over or _people(way) == _people(last_way))

    def fit_together(self, under_way, unit):
        """For (task, group, its way or None, its last crew size) of each task that has begun and not ended."""
        working = [(task, group, way) for task, group, way, _ in under_way if way]
        people = [person for *_, way in working for person in _people(way)]
        if len(set(people)) < len(people):
            return False
        for other in self.members:
            if sum(self.needs(task, group, way[0]).get(other, 0) for task, group, way in working) > self.crews(
                other, unit
            ):
                return False
        for aircraft in self.p.aircraft:
            own = [entry for entry in under_way if entry[0].aircraft == aircraft.name]
            in_zone = sum(size for task, _, way, size in own if task.zone and (way or not self.may_split(task)))
            states = {task.requires for task, *_ in own if task.requires}
            is_crowded = self.p.zones and in_zone > self.p.zones[0].crews
            if len(own) > (self.p.tasks_at_once(aircraft) or 99) or len(states) > 1 or is_crowded:
                return False
        return True

    def may_start(self, task, minute, ends):
        arrival = self.p.aircraft_by_name[task.aircraft].arrival
        if minute < max(self.now, task.not_before or 0, arrival or 0) or task.pinned_start not in (None, minute):
            return False
        leaders = [other for other in self.p.tasks if self.alike._must_follow(other, task)]
        return all(other.id in ends and ends[other.id] + other.wait_after <= minute for other in leaders)

    def are_independent(self, people):
        return not any(people[t.id] & people[other] for t in self.p.tasks for other in t.independent_of)

    def cost(self, ends):
        last = {a: max(ends[t.id] for t in self.p.tasks if t.aircraft == a.name) for a in self.p.aircraft
                if any(t.aircraft == a.name for t in self.p.tasks)}  # fmt: skip
        lateness = sum(a.priority * max(0, end - a.due) for a, end in last.items() if a.due is not None)
        return lateness, max(last.values()), sum(end - (a.arrival or 0) for a, end in last.items())

    def first_minute(self, task):
        return max(self.now, task.actual_start, 0)

    def costs(self, horizon=18):
        """(lateness, makespan, ground time) of every valid plan in whole units."""
        tasks = self.p.tasks
        # For each task: its group, the work left, its last way, everybody who was on it, and its end.
        states = {tuple((t.group, t.remaining, (t.crews, frozenset()), frozenset(), None) if t.is_recorded else None
                        for t in tasks)}  # fmt: skip
        found = set()
        for unit in range(self.now // UNIT, horizon):
            following = set()
            for state in states:
                ends = {task.id: own[4] for task, own in zip(tasks, state, strict=True) if own and own[4] is not None}
                for steps in itertools.product(
                    *(self._steps(t, own, ends, unit) for t, own in zip(tasks, state, strict=True))
                ):
                    under_way = [(t, own[0], way, own[2][0]) for t, (own, way) in zip(tasks, steps, strict=True)
                                 if own and t.id not in ends]  # fmt: skip
                    people = {t.id: own[3] if own else frozenset() for t, (own, _) in zip(tasks, steps, strict=True)}
                    if self.fit_together(under_way, unit) and self.are_independent(people):
                        following.add(tuple(own for own, _ in steps))
            over = {state for state in following if all(own and own[4] is not None for own in state)}
            found |= {self.cost({task.id: own[4] for task, own in zip(tasks, state, strict=True)}) for state in over}
            states = following - over
            if found and unit >= min(cost[1] for cost in found) // UNIT + 2:  # later plans are seldom better
                break
        return found

    def _steps(self, task, own, ends, unit):
        """Each (state after this unit, way of working in it)."""
        if own and own[4] is not None:
            return [(own, None)]
        steps = []
        if own is None and (task.pinned_start is None or task.pinned_start > unit * UNIT):
            steps.append((None, None))
        if own and (
            self.may_rest(task, own[0], own[2], unit) or (task.is_recorded and unit * UNIT < task.actual_start)
        ):
            steps.append((own, None))
        if own is None and not self.may_start(task, unit * UNIT, ends):
            return steps
        if task.is_recorded and unit * UNIT < task.actual_start:
            return steps
        is_watched = task.independent_of or any(task.id in other.independent_of for other in self.p.tasks)
        for group in [own[0]] if own else [task.group, *dict(task.or_groups)]:
            time = self.own_time(task, group)
            left = own[1] if own else time or int(60 * task.man_hours)
            for way in (way for crews in self.sizes(task, group) for way in self.ways(task.id, group, crews, unit)):
                rest = left - UNIT * (1 if time else way[0])
                if rest >= 0 and (not own or self.may_go_on(task, own[2], way)):
                    people = (own[3] if own else frozenset()) | (_people(way) if is_watched else frozenset())
                    kept = way if not task.can_hand_over and rest else (way[0], frozenset())
                    steps.append(((group, rest, kept, people, None if rest else (unit + 1) * UNIT), way))
        return steps

    def is_valid(self, slots, pieces):
        """For any minutes. `pieces` has those of each task. It does not know the shortest piece."""
        edges = sorted({edge for own in pieces.values() for piece in own for edge in piece[1:3]} | {self.now}
                       | set(range(0, max(slot.end for slot in slots.values()), UNIT)))  # fmt: skip
        ends = {name: slot.end for name, slot in slots.items()}
        last, done, people = {}, dict.fromkeys(slots, 0), dict.fromkeys(slots, frozenset())
        for start, end in itertools.pairwise(edge for edge in edges if edge >= self.now):
            under_way = []
            for task in (task for task in self.p.tasks if slots[task.id].start <= start < slots[task.id].end):
                slot, group = slots[task.id], slots[task.id].group or task.group
                now = [piece for piece in pieces[task.id] if piece.start <= start < piece.end]
                way = None
                if now:
                    crews = sum(piece.crews for piece in now) - sum(amount for _, amount in task.also_needs)
                    way = crews, frozenset((piece.group, person) for piece in now for person in piece.people)
                    is_whole = {piece.group: piece.crews for piece in now} == self.needs(task, group, crews)
                    is_possible = crews in self.sizes(task, group) and way in self.ways(
                        task.id, group, crews, start // UNIT
                    )
                    if not (is_whole and is_possible and self.may_go_on(task, last.get(task.id, way), way)):
                        return False
                    last[task.id] = way
                    people[task.id] |= _people(way)
                    done[task.id] += (end - start) * (1 if self.own_time(task, group) else crews)
                elif (task.id not in last and not task.is_recorded) or not self.may_rest(
                    task, group, last.get(task.id, (slot.crews, frozenset())), start // UNIT
                ):
                    return False
                under_way.append((task, group, way, last.get(task.id, (slot.crews,))[0]))
            if not self.fit_together(under_way, start // UNIT):
                return False
        for task in self.p.tasks:
            group = slots[task.id].group or task.group
            time = self.own_time(task, group)
            if not 0 <= done[task.id] - (time or 60 * task.man_hours) < (1 if time else last[task.id][0]):
                return False
            if not task.is_recorded and not self.may_start(task, slots[task.id].start, ends):
                return False
        return self.are_independent(people)


def _people(way):
    return frozenset(person for _, person in way[1])
