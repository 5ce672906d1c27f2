"""What the bounds prove, and that a new rule cannot make them, or a search, claim too much."""

import pytest

from hangar_planner import Aircraft, Group, solve
from hangar_planner.model.problem import HOUR
from hangar_planner.solver import bounds
from hangar_planner.solver.bounds import lower_bounds
from hangar_planner.solver.decoding.prepared import Prepared
from hangar_planner.solver.instance import resources
from hangar_planner.solver.instance.features import NO_FEATURES, RULES_OF_A_HANGAR, Feature
from hangar_planner.solver.instance.instance import ROOM
from hangar_planner.solver.search.exact import cpsat
from hangar_planner.solver.search.shop.layout import as_shop
from tests.helpers import problem, quick, task


def test_the_bound_adds_up_phases_that_each_have_their_own_bottleneck():
    tasks = [task(f"{group}{k}", group=group, phase=phase) for phase, group in enumerate("GHK") for k in range(5)]
    case = problem(*tasks, parallel=True, aircraft=[Aircraft(name="A", due=600)])
    result = solve(case, algorithm="ga", iterations=1)
    assert (result.lower_bound, result.lateness_bound) == (result.makespan, result.lateness) == (900, 300)


def test_aircraft_that_are_each_on_time_alone_cannot_all_be_on_time_with_one_group():
    aircraft = [Aircraft(name=name, due=5 * HOUR, priority=n) for name, n in (("A", 1), ("B", 3), ("C", 2))]
    tasks = [task(f"{one.name}{k}", aircraft=one.name) for one in aircraft for k in range(5)]
    result = quick(problem(*tasks, aircraft=aircraft))
    assert (result.lateness_bound, result.lateness, result.optimal) == (2 * 5 * HOUR + 10 * HOUR, 20 * HOUR, True)


def add_noise_rule(monkeypatch, feature):
    """As docs/architecture.md has it: each task makes a noise of 3, and an aircraft can bear 6."""

    def noise(_):
        def needs(one):
            yield resources.Need(resources.Resource(("noise", one.aircraft), ROOM, 6, feature), amount=3)

        return needs

    monkeypatch.setattr(resources, "RULES", (*resources.RULES, noise))


@pytest.mark.parametrize(("crews", "shortest"), [(1, 16 * HOUR), (2, 8 * HOUR), (4, 8 * HOUR)])
def test_a_weighted_resource_is_kept_and_gets_a_true_bound(crews, shortest, monkeypatch):
    add_noise_rule(monkeypatch, NO_FEATURES)
    result = quick(problem(*(task(f"t{k}") for k in range(16)), groups=[Group(name="G", crews=crews)], parallel=True))
    assert (result.makespan, result.lower_bound) == (shortest, shortest)


def test_a_feature_that_nothing_has_opted_in_to_is_left_to_the_decoder(monkeypatch):
    case = problem(*(task(f"t{k}") for k in range(5)))
    known = Prepared(case)
    assert as_shop(known) is not None and lower_bounds(known).makespan == 5 * HOUR
    add_noise_rule(monkeypatch, Feature.SPLITTING)
    monkeypatch.setattr(bounds, "SUPPORTS", RULES_OF_A_HANGAR)
    unknown = Prepared(case)
    assert as_shop(unknown) is None and not cpsat.suits(unknown, unknown.first)
    result = quick(case)
    assert (result.makespan, result.lower_bound, result.optimal) == (5 * HOUR, HOUR, False)
